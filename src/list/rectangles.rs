//! Lists of rectangles, such as the panels of a cabinet.
//!
//! A rectangle is no vector, since lengths and widths do not both add up on a sheet. Nor is its
//! width a material, since pieces of several widths share a sheet. Either reading gives a wrong
//! plan for panels, so it is taken only if the user says so, or the stock has the pieces' widths.

use super::columns::List;
use super::pairs::{ask_both, count_in_stock};
use super::vocabulary::Term;
use crate::options::ColumnRole::{Dimension, Group, Ignore, Size};

/// A piece could as well be turned if its width is at least this part of its length.
const SQUAT: f64 = 0.25;

/// Asks about the second side of the items, if they may be rectangles.
pub(super) fn ask(items: &mut List, bins: Option<&mut List>) {
    let length = items.dimensions[0];
    let Some(width) = second_side(items) else { return };
    let role = items.role(width).unwrap_or(Ignore);
    let of_bins = bins.as_deref().and_then(|bins| Some((bins, second_side(bins)?)));
    let has_sections = bins.as_deref().is_some_and(|bins| {
        let is_section = |at| matches!(bins.term(at), Term::Size | Term::Profile | Term::Section);
        bins.with_role(Group).into_iter().any(is_section)
    });
    let greatest = |column| {
        items.sampled().filter_map(|row| items.table.estimate(row, column)).fold(0.0, f64::max)
    };
    let may_turn =
        greatest(width) >= SQUAT * greatest(length) || items.term(length) != Term::Length;
    let are_bars = match of_bins {
        _ if role == Dimension => false,
        // The length of a roll is in metres, and its width is not.
        _ if items.context.has_rolls => items.header(width).unit != items.header(length).unit,
        Some((bins, stocked)) => matches!(count_in_stock(items, width, bins, stocked), (_, 0)),
        None => has_sections || !(items.profile(width).varies || may_turn),
    };
    if are_bars {
        return;
    }
    let fate = match role {
        Dimension => "both are read as adding up in a bin",
        _ => "pieces that differ in it are cut from different bars",
    };
    let says = format!(
        "and {} make rectangles, and laying them out on sheets is not supported; {fate}",
        items.table.title(length)
    );
    let mut roles = vec![role];
    // A capacity in the options has its number of dimensions, which no answer changes.
    roles.extend((role != Dimension || bins.is_some()).then_some(Ignore));
    roles.extend((role != Dimension && may_turn && of_bins.is_none()).then_some(Size));
    let fellow = of_bins.map(|it| it.1);
    items.columns[width].is_sure = true;
    ask_both(items, width, bins.as_deref().zip(fellow), &says, &roles);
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
