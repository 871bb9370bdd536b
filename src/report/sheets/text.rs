//! The report for a terminal: the verdict, what to buy, each pattern with its cuts, and the totals.

use std::fmt::{self, Formatter};

use super::plan::{CutSheet, PanelPlan};
use crate::report::table::{Align, Table};
use crate::report::text::{write_opening, write_sections, write_tables};
use crate::report::words;

pub(super) fn write(f: &mut Formatter, plan: &PanelPlan) -> fmt::Result {
    write_opening(f, plan, "sheet")?;
    writeln!(f, "With {}", plan.settings().join(", "))?;
    write_tables(f, &[plan.purchases(), plan.left_out()])?;
    if plan.sections.is_empty() {
        return Ok(());
    }
    write_sections(f, plan, write_sheet)?;
    write_tables(f, &[plan.offcut_list(&plan.offcuts()), plan.group_totals()])?;
    writeln!(f, "\n{}", plan.summary().join("\n"))
}

fn write_sheet(f: &mut Formatter, plan: &PanelPlan, sheet: &CutSheet) -> fmt::Result {
    writeln!(f, "\nPattern {}: {}; {}", sheet.number, plan.stock_of(sheet), plan.account(sheet))?;
    plan.trimming(sheet).iter().try_for_each(|first| writeln!(f, "    {first}"))?;
    let mut pieces =
        Table::new(&[("Pieces", Align::Right), ("Size", Align::Right), ("Part", Align::Left)]);
    for placement in &sheet.pattern.items {
        let size = plan.size(&plan.instance.items[placement.item].options[placement.option]);
        pieces.row(&[
            placement.count.to_string(),
            size,
            words::item(plan.instance, placement.item),
        ]);
    }
    for table in [pieces, plan.cut_list(&sheet.sawing.steps)].iter().filter(|it| !it.is_empty()) {
        writeln!(f)?;
        table.to_string().lines().try_for_each(|line| writeln!(f, "    {line}"))?;
    }
    Ok(())
}
