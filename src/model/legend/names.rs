//! The names of columns and rows.
//!
//! A plain name is a letter and a number, as in `X1f` or `B0`. A readable name adds a label to it,
//! as in `X1f_ridge`. The plain name in front keeps every name unique and valid in every solver
//! whatever the user's text, and finds the column even where a solver cuts long names short.
//! The totals of a block have names of their own, such as `pieces_1`.

use std::fmt::{self, Display, Formatter};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{LegendKind, Meaning};
use crate::model::Model;

/// No name is longer.
pub(in crate::model) const LONGEST_NAME: usize = 40;
/// The most characters that a name takes from a name of the user's.
const LONGEST_WORD: usize = 18;

impl Model {
    /// The name of a column in the model's files.
    ///
    /// # Panics
    ///
    /// May panic if there is no such column.
    pub fn column_name(&self, column: usize) -> impl Display {
        fmt::from_fn(move |f| match self.program.total(column) {
            Some(total) => write!(f, "{total}"),
            None => self.write_name(f, format_args!("X{column:x}"), || self.column_meaning(column)),
        })
    }

    pub(in crate::model) fn row_name(&self, row: usize) -> impl Display {
        fmt::from_fn(move |f| {
            self.write_name(f, self.program.row(row).name, || self.row_meaning(row))
        })
    }

    fn write_name<'a>(
        &self,
        f: &mut Formatter,
        plain: impl Display,
        meaning: impl FnOnce() -> Meaning<'a>,
    ) -> fmt::Result {
        if !self.options.readable_names {
            return write!(f, "{plain}");
        }
        let meaning = meaning();
        let words = [plain.to_string()].into_iter().chain(self.label(&meaning));
        write!(f, "{:.LONGEST_NAME$}", words.collect::<Vec<_>>().join("_"))
    }

    /// The words of a label: its kind, its single bin, its item and option, and its bin type.
    fn label(&self, meaning: &Meaning) -> impl Iterator<Item = String> {
        use LegendKind::*;
        let (instance, origin) = (&self.instance, &self.origin);
        // The letter of a row gives its kind, and a column is a piece unless it says otherwise.
        let is_implied = matches!(
            meaning.kind,
            Piece | Demand | Stock | Flow | Symmetry | Capacity | Link | Conflict
        );
        let item = self.item_of(meaning).map(|item| origin.items[item][0]);
        let has_options = item.is_some_and(|item| instance.items[item].options.len() > 1);
        let option = meaning.incarnation.filter(|_| has_options).map(|at| origin.options[at]);
        let bin = meaning.bin.map(|bin| origin.bins[bin][0]);
        let words = [
            (!is_implied).then(|| meaning.kind.word().to_owned()),
            meaning.bin_number.map(|number| format!("bin{}", number + 1)),
            item.map(|item| word(instance.items[item].name.as_deref(), "item", item)),
            option.map(|option| format!("o{}", option + 1)),
            bin.map(|bin| word(instance.bins[bin].name.as_deref(), "type", bin)),
        ];
        words.into_iter().flatten()
    }
}

/// The ASCII letters and digits of the user's `name`, without accents and with `_` between its
/// words. If it has none, the `noun` with the number of its `position`.
fn word(name: Option<&str>, noun: &str, position: usize) -> String {
    let name: String = name.unwrap_or_default().nfkd().filter(|&c| !is_combining_mark(c)).collect();
    let parts = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty());
    let mut word = parts.collect::<Vec<_>>().join("_");
    word.truncate(LONGEST_WORD);
    if word.is_empty() { format!("{noun}{}", position + 1) } else { word }
}
