//! The plan as a page to print and take to the saw: one file, with no script and no link.
//!
//! Users' text appears only as character data, through [`escape`], and never in an attribute.

use std::fmt::{self, Formatter};

use rust_decimal::Decimal;

use super::drawing::{self, draw};
use super::phrases::LEGEND;
use super::plan::{CutSheet, PanelPlan};
use crate::instance::Instance;
use crate::report::html::{
    self, MOST_LABELS, Page, Style, pages_of, ticks, write_label, write_rows, write_table,
};
use crate::report::svg::{Canvas, escape};
use crate::report::words::{self, counted};
use crate::solution::{Packing, Rectangle};

/// A longer list of cuts is set in two columns.
const MOST_ROWS: usize = 4;
/// A pattern with more rows of cuts than this may run over the end of a page.
const ROWS_ON_A_PAGE: usize = 60;
/// The heading and the drawing of a pattern count as so many lines of a long plan.
const DRAWING_LINES: usize = 10;

const DRAWING_LEGEND: &str = "Black discs number the cuts, and letters name the panels that the \
    first cuts give. A piece has its size as it lies, and an arrow if it has a grain. Waste is hatched.";

pub(super) fn write(f: &mut Formatter, plan: &PanelPlan) -> fmt::Result {
    write_top(f, plan, true)?;
    write_table(f, plan, "Left out", &plan.left_out(), Style::Grouped)?;
    write_patterns(f, plan, plan.span())?;
    write_table(f, plan, "Offcuts to keep", &plan.offcut_list(&plan.offcuts()), Style::Checklist)?;
    write_table(f, plan, "Checklist of parts", &plan.parts(), Style::Checklist)?;
    write_table(f, plan, "Totals per group", &plan.group_totals(), Style::Plain)?;
    html::write_footer(f)?;
    write_labels(f, plan)
}

/// As [`html::page`], for sheets.
pub(in crate::report) fn page(instance: &Instance, packing: &Packing, page: usize) -> Page {
    let mut plan = PanelPlan::of_sheets(instance, packing);
    let lines = |it: &CutSheet| DRAWING_LINES + it.sawing.steps.len() + it.pattern.layout.len();
    let (page_of, count, is_whole) =
        pages_of(instance, plan.sheets_in_order().into_iter().map(lines));
    if is_whole {
        return Page { html: fmt::from_fn(|f| write(f, &plan)).to_string(), count, is_whole };
    }
    let (top, span) = (fmt::from_fn(|f| write_top(f, &plan, page == 0)).to_string(), plan.span());
    plan.retain(|sheet| page_of[sheet.number - 1] == page);
    let rest =
        fmt::from_fn(|f| write_patterns(f, &plan, span).and_then(|()| write_labels(f, &plan)));
    Page { html: format!("{top}{rest}"), count, is_whole }
}

fn write_top(f: &mut Formatter, plan: &PanelPlan, has_purchases: bool) -> fmt::Result {
    html::write_head(f, &plan.title(), include_str!("style.css"))?;
    let settings = format!("With {}", plan.settings().join(", "));
    let notes = [plan.remarks(), plan.summary(), vec![settings]].concat();
    html::write_titles(f, &plan.warnings, &plan.title(), &plan.verdict("sheet"), &notes)?;
    if !has_purchases {
        return Ok(());
    }
    let buy = html::heading_of_purchases(plan.instance, plan.packing);
    write_table(f, plan, buy, &plan.purchases(), Style::Grouped)
}

fn write_patterns(f: &mut Formatter, plan: &PanelPlan, span: Decimal) -> fmt::Result {
    for (at, section) in plan.sections.iter().enumerate() {
        html::write_section_heading(f, plan, section)?;
        if at == 0 {
            writeln!(f, r#"<p class="note legend">{DRAWING_LEGEND} {LEGEND}</p>"#)?;
        }
        section.setups.iter().try_for_each(|sheet| write_card(f, plan, sheet, span))?;
    }
    Ok(())
}

fn write_card(f: &mut Formatter, plan: &PanelPlan, sheet: &CutSheet, span: Decimal) -> fmt::Result {
    let (number, steps) = (sheet.number, &sheet.sawing.steps);
    let long = if steps.len() > ROWS_ON_A_PAGE { " long" } else { "" };
    // The heading of its group may be pages away.
    let group = sheet.pattern.group(plan.instance).map(|it| format!(", {}", words::text(it)));
    let heading = escape(&(plan.stock_of(sheet) + &group.unwrap_or_default()));
    writeln!(f, r#"<section class="pattern sheet{long}"><header>"#)?;
    writeln!(f, "<h3><span>Pattern {number}</span> {heading}</h3>")?;
    writeln!(f, "{}</header>", ticks(sheet.pattern.count.into()))?;
    let mut canvas = Canvas::default();
    let height = draw(&mut canvas, [0.0; 2], plan, sheet, span);
    f.write_str(&canvas.finish(&format!("Pattern {number}"), drawing::WIDTH, height))?;
    let (account, trimming) = (escape(&plan.account(sheet)), plan.trimming(sheet));
    let trimming = trimming.map(|first| format!(" <b>{}</b>", escape(&first)));
    writeln!(f, r#"<p class="note">{account}.{}</p>"#, trimming.unwrap_or_default())?;
    writeln!(f, r#"<div class="steps">"#)?;
    for steps in steps.chunks(steps.len().div_ceil(2).max(MOST_ROWS)) {
        write_rows(f, plan, &plan.cut_list(steps), Style::Plain)?;
    }
    writeln!(f, "</div></section>")
}

/// A label per piece and offcut in the order of cutting, or per item and pattern if there are
/// too many. They end the page.
fn write_labels(f: &mut Formatter, plan: &PanelPlan) -> fmt::Result {
    if plan.totals.pieces > 0 {
        let in_bundles = plan.totals.pieces.max(plan.totals.bins) > MOST_LABELS;
        html::write_labels_heading(f, in_bundles)?;
        plan.setups().try_for_each(|sheet| write_labels_of(f, plan, sheet, in_bundles))?;
        writeln!(f, "</div>\n</section>")?;
    }
    writeln!(f, "</body>\n</html>")
}

fn write_labels_of(
    f: &mut Formatter,
    plan: &PanelPlan,
    sheet: &CutSheet,
    in_bundles: bool,
) -> fmt::Result {
    let (instance, CutSheet { number, pattern, .. }) = (plan.instance, sheet);
    let line = |text: &str| format!("<small>{}</small>", escape(text));
    let source = pattern.group(instance).into_iter().chain(instance.name.as_deref());
    let source: String = source.map(|text| line(&words::text(text))).collect();
    let piece = |f: &mut Formatter, item: usize, sides: &[Decimal], place: &str| {
        let grain = (!instance.may_turn(item))
            .then(|| format!("↔ grain along {}", instance.show(0, sides[0])));
        let banding = instance.items[item]
            .banding
            .as_ref()
            .map(|it| if it.contains(':') { it.clone() } else { format!("Banding: {it}") });
        let details: String = grain.into_iter().chain(banding).map(|it| line(&it)).collect();
        let name = escape(&words::item(instance, item));
        write_label(f, &name, &escape(&plan.size(sides)), &(details + &source), place)
    };
    let offcuts = |f: &mut Formatter, place: &str| {
        let mut kept = sheet.cutting.leftovers.iter().filter(|it| plan.is_offcut(it));
        let size = |it: &Rectangle| escape(&plan.size(&[it.length, it.width]));
        kept.try_for_each(|it| write_label(f, "<em>Offcut</em>", &size(it), &source, place))
    };
    if in_bundles {
        let pieces = |each: u64| counted(u128::from(each) * u128::from(pattern.count), "piece");
        let place = |each: u64| format!("Pattern {number}, {}", pieces(each));
        for it in &pattern.items {
            piece(f, it.item, &instance.items[it.item].options[it.option], &place(it.count))?;
        }
        return offcuts(f, &place(1));
    }
    for copy in 1..=pattern.count {
        let place = format!("Pattern {number}, sheet {copy} of {}", pattern.count);
        for it in sheet.sawing.pieces.iter().map(|&at| &pattern.layout[at]) {
            piece(f, it.item, &plan.sides_of(it), &place)?;
        }
        offcuts(f, &place)?;
    }
    Ok(())
}
