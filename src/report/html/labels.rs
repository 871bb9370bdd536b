//! Labels to cut out and put on the pieces and the offcuts, in the order in which they are cut.

use std::fmt::{self, Formatter};

use super::terms::{bin_noun, length};
use crate::report::plan::{Plan, Run, Setup};
use crate::report::svg::escape;
use crate::report::words::{self, counted};

/// A plan with more pieces has a label per bundle: the pieces of one item from one pattern.
pub const MOST_LABELS: u128 = 2_000;

pub(super) fn write(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    if !plan.may_be_cut() || plan.totals.pieces == 0 {
        return Ok(());
    }
    let in_bundles = plan.totals.pieces.max(plan.totals.bins) > MOST_LABELS;
    write_labels_heading(f, in_bundles)?;
    for section in &plan.sections {
        let job = plan.instance.name.as_deref();
        let line = |text: &str| format!("<small>{}</small>", escape(&words::text(text)));
        let labels =
            Labels { plan, source: section.group.into_iter().chain(job).map(line).collect() };
        for setup in &section.setups {
            if in_bundles { labels.per_bundle(f, setup)? } else { labels.per_piece(f, setup)? }
        }
    }
    writeln!(f, "</div>\n</section>")
}

/// Opens the section of the labels, and its grid.
pub fn write_labels_heading(f: &mut Formatter, in_bundles: bool) -> fmt::Result {
    let heading = if in_bundles { "Labels, one for each bundle" } else { "Labels" };
    writeln!(f, "<section class=\"labels\">\n<h2>{heading}</h2>\n<div>")
}

/// All the texts are markup.
pub fn write_label(
    f: &mut Formatter,
    name: &str,
    size: &str,
    details: &str,
    place: &str,
) -> fmt::Result {
    writeln!(f, "<p><span>{name}</span><b>{size}</b>{details}<small>{place}</small></p>")
}

struct Labels<'a> {
    plan: &'a Plan<'a>,
    /// The group and the job, as markup.
    source: String,
}

impl Labels<'_> {
    fn per_piece(&self, f: &mut Formatter, setup: &Setup) -> fmt::Result {
        let each_piece = |run: &Run| -> Vec<usize> {
            run.items.iter().flat_map(|(&item, &count)| (0..count).map(move |_| item)).collect()
        };
        let mut items: Vec<_> = setup.runs.iter().map(|run| each_piece(run).into_iter()).collect();
        let (number, count, noun) = (setup.number, setup.count(), bin_noun(self.plan));
        for bin in 1..=count {
            let place = format!("Pattern {number}, {noun} {bin} of {count}");
            for (run, items) in setup.runs.iter().zip(&mut items) {
                let mut in_bin = items.take(run.count as usize);
                in_bin.try_for_each(|item| self.piece(f, run, item, &place))?;
            }
            self.offcut(f, setup, &place)?;
        }
        Ok(())
    }

    fn per_bundle(&self, f: &mut Formatter, setup: &Setup) -> fmt::Result {
        let place = |count: u128| format!("Pattern {}, {}", setup.number, counted(count, "piece"));
        for run in &setup.runs {
            run.items.iter().try_for_each(|(&item, &n)| self.piece(f, run, item, &place(n)))?;
        }
        self.offcut(f, setup, &place(setup.count()))
    }

    fn piece(&self, f: &mut Formatter, run: &Run, item: usize, place: &str) -> fmt::Result {
        let name = escape(&words::piece(self.plan.instance, item, run.option));
        write_label(f, &name, &length(self.plan, run.size[0]), &self.source, place)
    }

    fn offcut(&self, f: &mut Formatter, setup: &Setup, place: &str) -> fmt::Result {
        if !setup.waste.is_offcut {
            return Ok(());
        }
        let size = length(self.plan, setup.waste.leftover);
        write_label(f, "<em>Offcut</em>", &size, &self.source, place)
    }
}
