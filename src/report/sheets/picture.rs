//! The plan as one SVG picture: what to buy, each sheet to scale above its cuts, and the parts.

use std::fmt::{self, Formatter};

use super::drawing::draw;
use super::phrases::LEGEND;
use super::plan::PanelPlan;
use crate::report::poster::{GAP, HEADING, LINE, MARGIN, NOTE, Poster, ROOM};
use crate::report::words;

pub(super) fn write(f: &mut Formatter, plan: &PanelPlan) -> fmt::Result {
    let facts = [vec![plan.verdict("sheet")], plan.settings()].concat();
    let mut poster = Poster::new(&plan.warnings, plan.title(), &facts, &plan.remarks());
    poster.tables([plan.purchases(), plan.left_out()]);
    if !plan.sections.is_empty() {
        poster.y += GAP;
        NOTE.wrap(LEGEND, ROOM).into_iter().for_each(|line| poster.paragraph(NOTE, &[line]));
    }
    let span = plan.span();
    for section in &plan.sections {
        if plan.has_groups {
            poster.group_heading(&words::group(section.group));
        }
        for sheet in &section.setups {
            poster.y += LINE;
            poster.paragraph(
                HEADING,
                &[format!("Pattern {}: {}", sheet.number, plan.stock_of(sheet))],
            );
            let notes: Vec<String> =
                [plan.account(sheet)].into_iter().chain(plan.trimming(sheet)).collect();
            poster.paragraph(NOTE, &notes);
            poster.y += draw(&mut poster.canvas, [MARGIN, poster.y], plan, sheet, span) - GAP;
            poster.tables([plan.cut_list(&sheet.sawing.steps)]);
        }
    }
    poster.y += GAP;
    poster.tables([plan.parts(), plan.offcut_list(&plan.offcuts()), plan.group_totals()]);
    f.write_str(&poster.finish(&plan.summary()))
}
