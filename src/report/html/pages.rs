//! A long plan a part at a time, since a browser lays out a whole one in minutes.

use std::fmt;

use super::{labels, patterns, write_header, write_purchases};
use crate::instance::Instance;
use crate::report::bar::Colours;
use crate::report::plan::{Plan, Setup};
use crate::solution::Packing;

/// About so many lines of patterns make a page.
const LINES: usize = 1_500;
/// The heading and the bar of a pattern count as so many lines.
const CARD_LINES: usize = 6;

/// One page of the HTML report.
#[derive(Debug)]
pub struct Page {
    /// A document of its own.
    pub html: String,
    /// The number of pages.
    pub count: usize,
    /// Whether this is the whole report. The pages of a long one have the patterns and their labels,
    /// but not the lists of parts and of offcuts.
    pub is_whole: bool,
}

/// The page of each pattern of so many `lines`, the number of pages, and whether one holds the
/// whole report.
pub fn pages_of(
    instance: &Instance,
    lines: impl Iterator<Item = usize>,
) -> (Vec<usize>, usize, bool) {
    let mut before = 0;
    let place = |own: usize| {
        let page = before / LINES;
        before += own.min(LINES);
        page
    };
    let page_of: Vec<usize> = lines.map(place).collect();
    let count = page_of.last().map_or(1, |last| last + 1);
    (page_of, count, count == 1 && instance.items.len() <= LINES)
}

/// The page `page` of the HTML report, from 0.
pub fn page(instance: &Instance, packing: &Packing, page: usize) -> Page {
    if instance.is_sheets() {
        return crate::report::sheets::page(instance, packing, page);
    }
    let instance = &instance.with_capacity(packing.objective);
    let mut plan = Plan::new(instance, packing);
    let lines =
        |setup: &Setup| CARD_LINES + setup.runs.iter().map(|run| run.items.len()).sum::<usize>();
    let (page_of, count, is_whole) = pages_of(instance, plan.setups().map(lines));
    if is_whole {
        let html = fmt::from_fn(|f| super::write(f, &plan)).to_string();
        return Page { html, count, is_whole: true };
    }
    let top = fmt::from_fn(|f| {
        write_header(f, &plan)?;
        if page == 0 { write_purchases(f, &plan) } else { Ok(()) }
    })
    .to_string();
    plan.retain(|setup| page_of[setup.number - 1] == page);
    let rest = fmt::from_fn(|f| {
        patterns::write(f, &plan, &Colours::new(&plan))?;
        labels::write(f, &plan)
    });
    Page { html: format!("{top}{rest}</body>\n</html>\n"), count, is_whole: false }
}
