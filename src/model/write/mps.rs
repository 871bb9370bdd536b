//! The MPS format, free or fixed, in the forms that all solvers read alike.

use std::sync::Arc;

use super::document::ModelFile;
use super::mps_arcs;
use super::names::Names;
use super::text::{Digits, ShortText, Text};
use crate::error::{Error, Result};
use crate::model::program::{Program, Relation, Span, for_each_span};

/// Where the six fields of a fixed line start, counted from 0.
const FIELDS: [usize; 6] = [1, 4, 14, 24, 39, 49];
const FIXED_NAME: usize = 8;
const FIXED_NUMBER: usize = 12;

/// How the columns of an integer model are declared to be integers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Integers {
    /// By the bound `UI`, or `LI 0` if there is none. PuLP knows neither.
    ByBounds,
    /// By `MARKER` lines, in free MPS only. Most solvers take a marked column without a bound for
    /// binary, so it gets the bound `PL`.
    ByMarkers,
}

/// `integers` is `None` for a continuous model.
pub(super) fn document<'a, const FIXED: bool, N: Names + 'a>(
    program: &'a Program,
    names: N,
    integers: Option<Integers>,
) -> Result<ModelFile<'a>> {
    if FIXED {
        ensure_fixed_width(program)?;
    }
    let is_marked = integers == Some(Integers::ByMarkers);
    let mut document = ModelFile::default();
    // CBC reads free MPS only with that word after a name.
    document.text(if FIXED { "NAME          ARCPACK\n" } else { "NAME ARCPACK FREE\n" });
    rows::<FIXED>(&mut document, program, names);
    document.text(if is_marked { "COLUMNS\n M 'MARKER' 'INTORG'\n" } else { "COLUMNS\n" });
    let name = |row| ShortText::of(|text| _ = text.put(b" ").row_name(program.row(row).name));
    let plain: Arc<[ShortText]> = (0..program.rows()).map(name).collect();
    let quick_blocks = program.blocks.iter().filter(|_| N::ARE_PLAIN && !FIXED);
    let mut blocks = quick_blocks.clone();
    for_each_span!(program, span => {
        columns::<FIXED>(&mut document, program, span, names, plain.clone());
        document.shortcut(blocks.next().and_then(|block| mps_arcs::entries(block, &plain)));
    });
    if is_marked {
        document.text(" M 'MARKER' 'INTEND'\n");
    }
    right_hand_sides::<FIXED>(&mut document, program, names);
    document.text("BOUNDS\n");
    let (mut blocks, bound) = (quick_blocks, |upper| kind_and_bound(upper, integers));
    for_each_span!(program, span => {
        bounds::<FIXED>(&mut document, span, names, integers);
        document.shortcut(blocks.next().and_then(|block| mps_arcs::bounds(block, bound)));
    });
    document.text("ENDATA\n");
    Ok(document)
}

fn rows<'a, const FIXED: bool>(
    document: &mut ModelFile<'a>,
    program: &'a Program,
    names: impl Names + 'a,
) {
    document.text(if FIXED { "ROWS\n N  Z\n" } else { "ROWS\n N Z\n" });
    document.each(program.rows(), 10, move |at, text| {
        let (row, line) = (program.row(at), Line::<FIXED>::new(text));
        text.put(match row.relation {
            Relation::AtLeast => b" G",
            Relation::Equal => b" E",
            Relation::AtMost => b" L",
        });
        names.row(line.before(1, text).put(b" "), at, row.name).put(b"\n");
    });
}

fn columns<'a, const FIXED: bool>(
    document: &mut ModelFile<'a>,
    program: &'a Program,
    span: impl Span + 'a,
    names: impl Names + 'a,
    plain_rows: Arc<[ShortText]>,
) {
    document.columns(span.columns(), if FIXED { 80 } else { 40 }, move |column, digits, text| {
        let mut entries = Entries::<FIXED, _> { names, column, digits, open: None };
        let cost = span.column(column).cost;
        span.entries(
            column,
            #[inline(always)]
            |row, coefficient| {
                text.short(
                    #[inline(always)]
                    |text| {
                        entries.begin(
                            text,
                            #[inline(always)]
                            |text| _ = names.spaced_row(text, row, &plain_rows[row]),
                        );
                        match coefficient {
                            1 => text.put(b" 1"),
                            -1 => text.put(b" -1"),
                            _ => text.put(b" ").integer(coefficient),
                        };
                        entries.end(text);
                    },
                );
            },
        );
        if let Some(cost) = cost {
            entries.begin(text, |text| _ = text.put(b" Z"));
            text.put(b" ").show(program.written_cost(cost));
            entries.end(text);
        }
        if entries.open.is_some() {
            text.put(b"\n");
        }
    });
}

fn right_hand_sides<'a, const FIXED: bool>(
    document: &mut ModelFile<'a>,
    program: &'a Program,
    names: impl Names + 'a,
) {
    // SCIP and CBC need the heading even if nothing follows.
    document.text("RHS\n");
    document.each(program.rows(), 1, move |at, text| {
        let (row, line) = (program.row(at), Line::<FIXED>::new(text));
        if row.rhs != 0 {
            line.before(1, text).put(b" R");
            names.row(line.before(2, text).put(b" "), at, row.name);
            line.before(3, text).put(b" ").integer(row.rhs).put(b"\n");
        }
    });
}

fn bounds<'a, const FIXED: bool>(
    document: &mut ModelFile<'a>,
    span: impl Span + 'a,
    names: impl Names + 'a,
    integers: Option<Integers>,
) {
    document.columns(span.columns(), if FIXED { 28 } else { 16 }, move |column, digits, text| {
        let Some((kind_and_set, bound)) = kind_and_bound(span.column(column).upper, integers)
        else {
            if integers.is_some() {
                names.column(text.put(b" PL B "), column, digits).put(b"\n");
            }
            return;
        };
        text.short(
            #[inline(always)]
            |text| {
                let line = Line::<FIXED>::new(text);
                names.column(line.before(2, text.put(kind_and_set)).put(b" "), column, digits);
                line.before(3, text).put(b" ").natural(bound).put(b"\n");
            },
        );
    });
}

/// How the bound of a column with this `upper` one starts, and its number, if it has one.
#[inline(always)]
fn kind_and_bound(
    upper: Option<u64>,
    integers: Option<Integers>,
) -> Option<(&'static [u8; 5], u64)> {
    match (upper, integers) {
        (Some(upper), Some(Integers::ByBounds)) => Some((b" UI B", upper)),
        (Some(upper), _) => Some((b" UP B", upper)),
        (None, Some(Integers::ByBounds)) => Some((b" LI B", 0)),
        (None, _) => None,
    }
}

/// The alignment of one data line. Every field is written with the space before it.
#[derive(Clone, Copy)]
struct Line<const FIXED: bool> {
    start: usize,
}

impl<const FIXED: bool> Line<FIXED> {
    #[inline(always)]
    fn new(text: &Text) -> Self {
        Self { start: text.len() }
    }

    /// Moves on to the space before `field`.
    #[inline(always)]
    fn before<'t, 'b>(self, field: usize, text: &'t mut Text<'b>) -> &'t mut Text<'b> {
        if FIXED { text.pad(self.start + FIELDS[field] - 1) } else { text }
    }
}

/// A column's entries, two to a line: only CBC reads a third.
struct Entries<const FIXED: bool, N> {
    names: N,
    column: usize,
    digits: Digits,
    /// The line that has one entry so far.
    open: Option<Line<FIXED>>,
}

impl<const FIXED: bool, N: Names> Entries<FIXED, N> {
    /// Writes an entry up to its value. `row` writes a space and the name of its row.
    #[inline(always)]
    fn begin(&mut self, text: &mut Text, row: impl FnOnce(&mut Text)) {
        if let Some(line) = self.open.take() {
            row(line.before(4, text));
            line.before(5, text);
        } else {
            let line = *self.open.insert(Line::new(text));
            self.names.column(line.before(1, text).put(b" "), self.column, self.digits);
            row(line.before(2, text));
            line.before(3, text);
        }
    }

    #[inline(always)]
    fn end(&self, text: &mut Text) {
        if self.open.is_none() {
            text.put(b"\n");
        }
    }
}

fn ensure_fixed_width(program: &Program) -> Result<()> {
    let (mut least, mut most) = (0, 0);
    let mut texts = Vec::new();
    for index in 0..program.columns() {
        let column = program.column(index);
        most = most.max(column.upper.unwrap_or(0));
        program.entries(index, |_, coefficient| {
            (least, most) = (least.min(coefficient), most.max(coefficient.unsigned_abs()));
        });
        let cost = column.cost.map(|cost| program.written_cost(cost).to_string());
        texts.extend(cost.filter(|cost| cost.len() > FIXED_NUMBER));
    }
    for rhs in (0..program.rows()).map(|row| program.row(row).rhs) {
        (least, most) = (least.min(rhs), most.max(rhs.unsigned_abs()));
    }
    texts.extend([least.to_string(), most.to_string()]);
    let number = texts.into_iter().find(|number| number.len() > FIXED_NUMBER);
    let name = format!("X{:x}", program.columns().max(program.rows()) - 1);
    match number.or((name.len() > FIXED_NAME).then_some(name)) {
        Some(text) => Err(Error::limit(format!("`{text}` is too wide for a field of fixed MPS"))
            .help("write free MPS or LP, which have no such limit")),
        None => Ok(()),
    }
}
