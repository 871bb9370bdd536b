//! How the LP and MPS writers spell names. Each writer is compiled once for each way, so that plain
//! names cost no look-up.

use super::text::{Digits, ShortText, Text};
use crate::model::legend::names::LONGEST_NAME;
use crate::model::{Model, RowName};

pub(super) trait Names: Copy + Sync {
    /// Even the longest terms of an LP file then stay within the 1,022 characters that CBC reads
    /// safely.
    const TERMS_PER_LINE: usize;
    /// Whether the names follow from the numbers.
    const ARE_PLAIN: bool;

    /// Writes the name of `column`, whose number has these `digits`.
    fn column<'t, 'b>(
        self,
        text: &'t mut Text<'b>,
        column: usize,
        digits: Digits,
    ) -> &'t mut Text<'b>;

    /// Writes the name of `row`, whose plain name is `plain`.
    fn row<'t, 'b>(self, text: &'t mut Text<'b>, row: usize, plain: RowName) -> &'t mut Text<'b>;

    /// Writes a space and the name of `row`. `plain` is the same for its plain name.
    fn spaced_row<'t, 'b>(
        self,
        text: &'t mut Text<'b>,
        row: usize,
        plain: &ShortText,
    ) -> &'t mut Text<'b>;
}

/// Names such as `X1f`, which follow from the numbers.
#[derive(Clone, Copy)]
pub(super) struct PlainNames;

impl Names for PlainNames {
    const TERMS_PER_LINE: usize = 16;
    const ARE_PLAIN: bool = true;

    #[inline(always)]
    fn column<'t, 'b>(self, text: &'t mut Text<'b>, _: usize, digits: Digits) -> &'t mut Text<'b> {
        text.digits(b"X", digits)
    }

    #[inline(always)]
    fn row<'t, 'b>(self, text: &'t mut Text<'b>, _: usize, plain: RowName) -> &'t mut Text<'b> {
        text.row_name(plain)
    }

    #[inline(always)]
    fn spaced_row<'t, 'b>(
        self,
        text: &'t mut Text<'b>,
        _: usize,
        plain: &ShortText,
    ) -> &'t mut Text<'b> {
        text.word(plain)
    }
}

/// Any other names, each made once.
pub(super) struct NameList {
    columns: Vec<Box<str>>,
    rows: Vec<Box<str>>,
}

impl NameList {
    /// The bytes that the list of `model` takes at most; `None` if it has plain names.
    pub fn memory(model: &Model) -> Option<usize> {
        let each = size_of::<Box<str>>() + crate::control::heap(LONGEST_NAME);
        let is_needed = model.options.readable_names || model.is_block();
        is_needed.then(|| each * (model.column_count() + model.row_count()))
    }

    pub fn of(model: &Model) -> Self {
        let columns = (0..model.column_count()).map(|it| model.column_name(it).to_string().into());
        let rows = (0..model.row_count()).map(|it| model.row_name(it).to_string().into());
        Self { columns: columns.collect(), rows: rows.collect() }
    }
}

impl Names for &NameList {
    const TERMS_PER_LINE: usize = 8;
    const ARE_PLAIN: bool = false;

    fn column<'t, 'b>(self, text: &'t mut Text<'b>, column: usize, _: Digits) -> &'t mut Text<'b> {
        text.str(&self.columns[column])
    }

    fn row<'t, 'b>(self, text: &'t mut Text<'b>, row: usize, _: RowName) -> &'t mut Text<'b> {
        text.str(&self.rows[row])
    }

    fn spaced_row<'t, 'b>(
        self,
        text: &'t mut Text<'b>,
        row: usize,
        _: &ShortText,
    ) -> &'t mut Text<'b> {
        text.put(b" ").str(&self.rows[row])
    }
}
