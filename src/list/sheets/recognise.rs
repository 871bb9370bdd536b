//! Whether a job is one of sheets, where its options do not say.
//!
//! | The items have two sides, and the stock has | The job is read as |
//! |---|---|
//! | Two sides, in the shape of a sheet | Sheets |
//! | Two sides that could also be boards, or a vector's dimensions | Sheets, with a question |
//! | Narrow boards in the widths of the items | Bars |
//! | Only a length, or a further measure such as a weight | Bars or vectors, with a question |

use std::collections::HashMap;

use rust_decimal::Decimal;

use crate::instance::unit::{Amount, Measure};
use crate::list::columns::List;
use crate::list::pairs::{are_rolls, ask_both, count_in_stock};
use crate::list::vocabulary::Term;
use crate::options::ColumnRole::{Dimension, Group, Ignore, Size, Width};
use crate::options::ReadOptions;

/// A piece could as well be turned if its width is at least this part of its length.
const SQUAT: f64 = 0.25;
/// Stock that is narrower than this part of its length is a board rather than a sheet.
const NARROWEST_SHEET: f64 = 0.2;

/// Whether the items are rectangles to cut from sheets. Raises the doubt, if there is one.
pub fn are_sheets(items: &mut List, bins: Option<&List>, options: &ReadOptions) -> bool {
    if options.gives("layout") {
        return options.gives_sheets();
    }
    if items.first(Width).or(bins.and_then(|bins| bins.first(Width))).is_some() {
        return true;
    }
    let is_answered = |list: &List| list.first(Size).or(list.first(Dimension)).is_some();
    let Some(sides) = items.named_sides().filter(|_| !is_answered(items)) else { return false };
    if are_rolls(items, bins) || !sides.iter().all(|&side| items.is_numeric(side)) {
        return false;
    }
    let is_sure = match bins {
        Some(bins) => (bins.named_sides().filter(|_| !is_answered(bins)))
            .and_then(|stocked| judge_stock(items, sides, bins, stocked)),
        None if options.capacity.len() == 2 => Some(false),
        // Only a cell such as `600x400` gives a list more columns than its header has.
        None => (sides[1] >= items.table.head.cells.len()).then_some(true),
    };
    if is_sure == Some(false) {
        let length = items.table.title(sides[0]);
        let says = format!("and {length} make rectangles, and are read as cut from sheets");
        let doubt = items.doubt_about(sides[1], &says);
        let doubt = doubt.or("a side of a panel", "layout", "sheets");
        items.raise(doubt.or("the width of a bar, or a size that adds up", "layout", "vectors"));
    }
    is_sure.is_some()
}

/// Whether stock with two sides is sure to be sheets; `None` if it is more likely something else.
fn judge_stock(items: &List, sides: [usize; 2], bins: &List, stocked: [usize; 2]) -> Option<bool> {
    let has = |list: &List, own: [usize; 2], term| {
        (0..list.columns.len())
            .any(|at| list.term(at) == term && list.is_numeric(at) && !own.contains(&at))
    };
    let limits = |term| has(bins, stocked, term) || has(bins, stocked, Term::Capacity);
    let mut loads = [Term::Weight, Term::Volume, Term::Height].into_iter();
    if loads.any(|term| has(items, sides, term) && limits(term)) {
        return None;
    }
    let [length, width] = stocked.map(|side| greatest(bins, side));
    let is_broad = length.min(width) >= NARROWEST_SHEET * length.max(width);
    let (found, lacking) = count_in_stock(items, sides[1], bins, stocked[1]);
    let may_be_boards = lacking == 0 || (found > 0 && greatest(items, sides[1]) >= width);
    let is_named = items.term(sides[1]) != Term::Unknown;
    (is_broad || found == 0).then_some(is_broad && is_named && !may_be_boards)
}

fn greatest(list: &List, column: usize) -> f64 {
    list.sampled().filter_map(|row| list.table.estimate(row, column)).fold(0.0, f64::max)
}

/// In a job that is read as bars or as vectors, asks about a second side that may make rectangles.
pub fn ask_if_not_bars(items: &mut List, bins: Option<&List>, options: &ReadOptions) {
    let length = items.dimensions[0];
    let Some(width) = second_side(items).filter(|&at| !items.columns[at].is_answered) else {
        return;
    };
    let role = items.role(width).unwrap_or(Ignore);
    let of_bins = bins.and_then(|bins| Some((bins, second_side(bins)?)));
    let has_sections = bins.is_some_and(|bins| {
        let is_section = |at| matches!(bins.term(at), Term::Size | Term::Profile | Term::Section);
        bins.with_role(Group).into_iter().any(is_section)
    });
    let may_turn = greatest(items, width) >= SQUAT * greatest(items, length)
        || items.term(length) != Term::Length;
    let are_bars = match of_bins {
        _ if role == Dimension => false,
        // The length of a roll is in metres, and its width is not.
        _ if items.context.has_rolls => items.header(width).unit != items.header(length).unit,
        Some((bins, stocked)) => matches!(count_in_stock(items, width, bins, stocked), (_, 0)),
        None => has_sections || !(items.profile(width).varies || may_turn),
    };
    if are_bars || items.has_enough_doubts() {
        return;
    }
    let fate = match role {
        Dimension => "both are read as adding up in a bin",
        _ => "pieces that differ in it are read as cut from different bars",
    };
    let says = format!("and {} make rectangles, but {fate}", items.table.title(length));
    let mut roles = vec![role];
    // A capacity in the options has its number of dimensions, which no answer changes.
    roles.extend((role != Dimension || bins.is_some()).then_some(Ignore));
    roles.extend((role != Dimension && may_turn && of_bins.is_none()).then_some(Size));
    items.columns[width].is_sure = true;
    ask_both(items, width, of_bins, &says, &roles);
    // Narrow pieces that have one width per material are bars, and that doubt is dropped later.
    if role == Group && !may_turn && follows_material(items, width) {
        return;
    }
    let doubt = items.warnings.pop().map(|doubt| match usual_sheet(&options.capacity) {
        Some(sheet) => {
            doubt.or("a side of a panel, for sheets of a size like this", "capacity", sheet)
        }
        None => doubt.or("a side of a panel to cut from sheets", "layout", "sheets"),
    });
    items.warnings.extend(doubt);
}

/// Whether the rows that agree in the other columns of the group agree in `width` too.
fn follows_material(items: &List, width: usize) -> bool {
    let (mut others, mut seen) = (items.with_role(Group), HashMap::new());
    others.retain(|&at| at != width);
    items.table.rows.iter().all(|row| {
        let material: Vec<_> = others.iter().map(|&at| row.cells[at].text()).collect();
        *seen.entry(material).or_insert(row.cells[width].text()) == row.cells[width].text()
    })
}

/// `2440x1220` for a capacity of `2440`: most sheets are half as wide as they are long.
fn usual_sheet(capacity: &[String]) -> Option<String> {
    let [length] = capacity else { return None };
    let length = Amount::parse(length, None).ok()?;
    let (width, unit) =
        (length.number / Decimal::TWO, length.measure().map_or("", Measure::symbol));
    Some(format!("{}x{}{unit}", length.number, width.normalize()))
}

/// The used column that makes a rectangle with the size: a width, or else a length or a height.
fn second_side(list: &List) -> Option<usize> {
    let first = list.dimensions[0];
    let is_side = |term| matches!(term, Term::Length | Term::Width | Term::Height);
    let is_used = |&at: &usize| {
        at != first && list.is_numeric(at) && matches!(list.role(at), Some(Group | Dimension))
    };
    let used = || (0..list.columns.len()).filter(is_used);
    if list.header(first).key == "x" {
        return used().find(|&at| list.header(at).key == "y");
    }
    let others = [Term::Width, Term::Length, Term::Height].into_iter();
    let mut others = others.filter(|&term| is_side(list.term(first)) && term != list.term(first));
    others.find_map(|term| used().find(|&at| list.term(at) == term))
}
