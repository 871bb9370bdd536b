//! Each pattern as a card that no page break divides: its bar to scale, and its cuts in order.

use std::fmt::{self, Formatter};

use rust_decimal::Decimal;

use super::cuts;
use super::terms::{bin_noun, ticks};
use crate::report::bar::{Bar, Colours, DrawnRun, Segment};
use crate::report::phrases::fill;
use crate::report::plan::{Plan, Run, Section, Setup};
use crate::report::svg::escape;
use crate::report::words::{self, counted, vector};

/// The most names in the heading of a pattern, or on a piece.
const MOST_NAMES: usize = 2;

pub(super) fn write(f: &mut Formatter, plan: &Plan, colours: &Colours) -> fmt::Result {
    let cards = Cards { plan, colours, longest: plan.longest_bin() };
    for (at, section) in plan.sections.iter().enumerate() {
        write_section_heading(f, plan, section)?;
        if at == 0 && plan.may_be_cut() {
            cards.write_legend(f)?;
        }
        section.setups.iter().try_for_each(|setup| cards.write_card(f, setup))?;
    }
    Ok(())
}

pub(in crate::report) fn write_section_heading<S>(
    f: &mut Formatter,
    plan: &Plan<S>,
    section: &Section<S>,
) -> fmt::Result {
    if !plan.has_groups {
        let heading = if plan.instance.balance.is_some() { "Bins" } else { "Patterns" };
        return writeln!(f, "<h2>{heading}</h2>");
    }
    let group = escape(&words::group(section.group));
    let bins = counted(section.totals.bins, plan.instance.wording().bin);
    let pieces = counted(section.totals.pieces, "piece");
    writeln!(f, "<h2>Patterns: {group} <small>{bins}, {pieces}</small></h2>")
}

struct Cards<'a> {
    plan: &'a Plan<'a>,
    colours: &'a Colours<'a>,
    /// In one dimension, the capacity that spans the page.
    longest: Decimal,
}

impl Cards<'_> {
    fn write_legend(&self, f: &mut Formatter) -> fmt::Result {
        let has_trim = self.plan.setups().any(|setup| !setup.waste.trim.is_zero());
        let kerf = match (self.plan.instance.kerf.is_zero(), has_trim) {
            (true, _) => "",
            (false, false) => " Keep the blade to the right of that mark.",
            (false, true) => {
                " Keep the blade to the right of that mark, but to the left of the mark that says \
                 “start at”: the first piece begins there."
            }
        };
        let noun = bin_noun(self.plan);
        writeln!(
            f,
            r#"<p class="note legend">Each cut is measured from the left end of the whole {noun} to where a piece ends.{kerf}</p>"#
        )
    }

    fn write_card(&self, f: &mut Formatter, setup: &Setup) -> fmt::Result {
        let instance = self.plan.instance;
        let capacity = escape(&vector(instance, &instance.bins[setup.pattern.bin].capacity));
        let bins = escape(&words::abridged(&words::bins(instance, &setup.bins), MOST_NAMES));
        let bins = if bins.is_empty() { bins } else { format!(" <small>({bins})</small>") };
        let (number, count) = (setup.number, counted(setup.count(), bin_noun(self.plan)));
        writeln!(f, r#"<section class="pattern"><header>"#)?;
        // The heading of its group may be pages away.
        let group =
            setup.pattern.group(instance).map(|it| format!(", {}", escape(&words::text(it))));
        let group = group.unwrap_or_default();
        if self.plan.is_balanced() {
            writeln!(f, "<h3><span>{}</span></h3>", escape(&self.plan.balanced_bin(setup)))?;
        } else {
            writeln!(
                f,
                "<h3><span>Pattern {number}</span> {count} of {capacity}{group}{bins}</h3>"
            )?;
        }
        writeln!(f, "{}</header>", ticks(setup.count()))?;
        if self.plan.is_one_dimensional() {
            self.write_cut_bar(f, setup)?;
        } else {
            self.write_gauges(f, setup)?;
        }
        cuts::write(f, self.plan, self.colours, setup)?;
        writeln!(f, "</section>")
    }

    fn write_cut_bar(&self, f: &mut Formatter, setup: &Setup) -> fmt::Result {
        let bar = Bar::new(self.plan, setup, 0, self.longest);
        self.write_bar(f, &bar, setup.waste.is_offcut)?;
        let account = escape(&self.plan.account(setup));
        writeln!(
            f,
            r#"<p class="account" style="min-width:{:.2}%">{account}</p>"#,
            100.0 * bar.width
        )
    }

    /// A slim bar per dimension, each to its own scale.
    fn write_gauges(&self, f: &mut Formatter, setup: &Setup) -> fmt::Result {
        let instance = self.plan.instance;
        writeln!(f, r#"<div class="gauges">"#)?;
        for (d, &capacity) in instance.bins[setup.pattern.bin].capacity.iter().enumerate() {
            let name = escape(&words::dimension(instance, d));
            let load = escape(&fill(instance, d, setup.pattern.load[d], capacity));
            write!(f, "<div><p>{name} <small>{load}</small></p>")?;
            self.write_bar(f, &Bar::new(self.plan, setup, d, capacity), false)?;
            writeln!(f, "</div>")?;
        }
        writeln!(f, "</div>")
    }

    /// The list under a bar says all that it shows, so screen readers skip it.
    fn write_bar(&self, f: &mut Formatter, bar: &Bar, is_offcut: bool) -> fmt::Result {
        let block = |f: &mut Formatter, class: &str, span: Segment, label: &str| {
            let (left, width) = (100.0 * span.start, 100.0 * span.width);
            write!(
                f,
                r#"<div class="{class}" style="left:{left:.2}%;width:{width:.2}%">{label}</div>"#
            )
        };
        write!(f, r#"<div class="bar" aria-hidden="true">"#)?;
        let whole = Segment { start: 0.0, width: bar.width };
        block(f, if is_offcut { "whole" } else { "whole hatched" }, whole, "")?;
        block(f, "kerf", bar.cut, "")?;
        for DrawnRun { run, whole, pieces } in &bar.runs {
            let class = format!("piece c{}", self.colours.index(run));
            let (one, all) = self.labels(run);
            pieces.iter().try_for_each(|&piece| block(f, &class, piece, &one))?;
            if pieces.is_empty() {
                block(f, &format!("{class} striped"), *whole, &all)?;
            }
        }
        if is_offcut {
            block(f, "offcut", bar.leftover, "<b>keep</b>")?;
        }
        bar.unusable.iter().try_for_each(|&span| block(f, "trim", span, ""))?;
        writeln!(f, "</div>")
    }

    /// The label on one piece of `run`, and that on a block of them all. Gauges have none.
    fn labels(&self, run: &Run) -> (String, String) {
        if !self.plan.is_one_dimensional() {
            return Default::default();
        }
        let size = escape(&self.plan.instance.show(0, run.size[0]));
        let name = escape(&words::abridged(&words::pieces(self.plan.instance, run), MOST_NAMES));
        (format!("<b>{size}<small>{name}</small></b>"), format!("<b>{} × {size}</b>", run.count))
    }
}
