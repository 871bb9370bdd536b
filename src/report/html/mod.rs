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

pub use self::pages::{Page, page};
use self::tables::Style;
use self::terms::bin_noun;
use super::bar::Colours;
use super::plan::Plan;
use super::svg::{Colour, escape};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"#;

pub(super) fn write(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    write_head(f, plan)?;
    write_header(f, plan)?;
    write_purchases(f, plan)?;
    tables::write(f, plan, "Left out", &plan.left_out(), Style::Grouped)?;
    tables::write(f, plan, "Extras", &plan.extras(), Style::Grouped)?;
    patterns::write(f, plan, &Colours::new(plan))?;
    tables::write(f, plan, "Offcuts to keep", &plan.offcut_list(), Style::Checklist)?;
    tables::write(f, plan, "Checklist of parts", &plan.parts(), Style::Checklist)?;
    tables::write(f, plan, "Totals per group", &plan.group_totals(), Style::Plain)?;
    writeln!(f, "<footer>Planned with arcpack {}</footer>", env!("CARGO_PKG_VERSION"))?;
    labels::write(f, plan)?;
    writeln!(f, "</body>\n</html>")
}

fn write_purchases(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    let uses_stock = plan.setups().any(|it| plan.instance.bins[it.pattern.bin].quantity.is_some());
    let buy = if uses_stock { "What to buy or take from stock" } else { "What to buy" };
    tables::write(f, plan, buy, &plan.purchases(), Style::Grouped)
}

fn write_head(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    writeln!(f, "{HEAD}\n<title>{}</title>", escape(&plan.title()))?;
    write!(f, "<style>\n{}", include_str!("style.css"))?;
    for index in 0..Colour::COUNT {
        writeln!(f, ".c{index} {{ background-color: {}; }}", Colour::nth(index).pale())?;
    }
    writeln!(f, "</style>\n</head>\n<body>")
}

fn write_header(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    for warning in &plan.warnings {
        writeln!(f, r#"<p class="warning"><b>Warning:</b> {}</p>"#, escape(warning))?;
    }
    writeln!(f, "<h1>{}</h1>", escape(&plan.title()))?;
    writeln!(f, r#"<p class="verdict">{}</p>"#, escape(&plan.verdict(bin_noun(plan))))?;
    let mut notes = plan.remarks();
    if !plan.sections.is_empty() {
        notes.extend(plan.summary());
    }
    let settings = plan.settings();
    if !settings.is_empty() {
        notes.push(format!("With {}", settings.join(", ")));
    }
    notes.iter().try_for_each(|note| writeln!(f, r#"<p class="note">{}</p>"#, escape(note)))
}
