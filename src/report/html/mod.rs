//! The plan as a page to print and take to the saw: one file, with no script and no link.
//!
//! Users' text appears only as character data, through [`escape`], and never in an attribute.

mod cuts;
mod labels;
mod pages;
mod patterns;
mod tables;
mod terms;

use std::fmt::{self, Formatter};

pub(super) use self::labels::{MOST_LABELS, write_label, write_labels_heading};
pub(super) use self::pages::pages_of;
pub use self::pages::{Page, page};
pub(super) use self::patterns::write_section_heading;
pub(super) use self::tables::{Style, write_rows, write_table};
use self::terms::bin_noun;
pub(super) use self::terms::ticks;
use super::bar::Colours;
use super::plan::Plan;
use super::svg::{Colour, escape};
use crate::instance::Instance;
use crate::solution::Packing;

/// How every page of ours starts. Its policy lets a browser load nothing else.
pub(crate) const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"#;

pub(super) fn write(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    write_header(f, plan)?;
    write_purchases(f, plan)?;
    write_table(f, plan, "Left out", &plan.left_out(), Style::Grouped)?;
    write_table(f, plan, "Extras", &plan.extras(), Style::Grouped)?;
    patterns::write(f, plan, &Colours::new(plan))?;
    write_table(f, plan, "Offcuts to keep", &plan.offcut_list(&plan.offcuts()), Style::Checklist)?;
    write_table(f, plan, "Checklist of parts", &plan.parts(), Style::Checklist)?;
    write_table(f, plan, "Totals per group", &plan.group_totals(), Style::Plain)?;
    write_footer(f)?;
    labels::write(f, plan)?;
    writeln!(f, "</body>\n</html>")
}

fn write_purchases(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    let buy = heading_of_purchases(plan.instance, plan.packing);
    write_table(f, plan, buy, &plan.purchases(), Style::Grouped)
}

pub(super) fn heading_of_purchases(instance: &Instance, packing: &Packing) -> &'static str {
    let uses_stock = packing.patterns.iter().any(|it| instance.bins[it.bin].quantity.is_some());
    match uses_stock {
        _ if instance.cover => "Bins covered",
        true => "What to buy or take from stock",
        false => "What to buy",
    }
}

fn write_header(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    let colour =
        |index| format!(".c{index} {{ background-color: {}; }}\n", Colour::nth(index).pale());
    write_head(f, &plan.title(), &(0..Colour::COUNT).map(colour).collect::<String>())?;
    let mut notes = plan.remarks();
    if !plan.sections.is_empty() {
        notes.extend(plan.summary());
    }
    let settings = plan.settings();
    if !settings.is_empty() {
        notes.push(format!("With {}", settings.join(", ")));
    }
    write_titles(f, &plan.warnings, &plan.title(), &plan.verdict(bin_noun(plan)), &notes)
}

/// Starts the page, with the common style sheet and then its `own_style`.
pub(super) fn write_head(f: &mut Formatter, title: &str, own_style: &str) -> fmt::Result {
    writeln!(f, "{HEAD}\n<title>{}</title>", escape(title))?;
    writeln!(f, "<style>\n{}{own_style}</style>\n</head>\n<body>", include_str!("style.css"))
}

pub(super) fn write_titles(
    f: &mut Formatter,
    warnings: &[String],
    title: &str,
    verdict: &str,
    notes: &[String],
) -> fmt::Result {
    for warning in warnings {
        writeln!(f, r#"<p class="warning"><b>Warning:</b> {}</p>"#, escape(warning))?;
    }
    writeln!(f, "<h1>{}</h1>", escape(title))?;
    writeln!(f, r#"<p class="verdict">{}</p>"#, escape(verdict))?;
    notes.iter().try_for_each(|note| writeln!(f, r#"<p class="note">{}</p>"#, escape(note)))
}

pub(super) fn write_footer(f: &mut Formatter) -> fmt::Result {
    writeln!(f, "<footer>Planned with arcpack {}</footer>", env!("CARGO_PKG_VERSION"))
}
