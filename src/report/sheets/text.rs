//! The report for a terminal: the verdict, what to buy, each pattern with its cuts, and the totals.

use std::fmt::{self, Formatter};

use super::plan::{CutSheet, PanelPlan};
use crate::report::table::{Align, Table};
use crate::report::text::{write_group_heading, write_warnings};
use crate::report::words;

pub(super) fn write(f: &mut Formatter, plan: &PanelPlan) -> fmt::Result {
    write_warnings(f, &plan.warnings)?;
    if let Some(name) = &plan.instance.name {
        write!(f, "{}: ", words::text(name))?;
    }
    writeln!(f, "{}", plan.verdict())?;
    plan.remarks().iter().try_for_each(|remark| writeln!(f, "{remark}"))?;
    writeln!(f, "With {}", plan.settings().join(", "))?;
    write_tables(f, "", [plan.purchases(), plan.left_out()])?;
    if plan.sections.is_empty() {
        return Ok(());
    }
    for section in &plan.sections {
        if plan.has_groups {
            write_group_heading(f, section.group)?;
        }
        section.sheets.iter().try_for_each(|sheet| write_sheet(f, plan, sheet))?;
    }
    write_tables(f, "", [plan.offcut_list(), plan.group_totals()])?;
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
    write_tables(f, "    ", [pieces, plan.cut_list(&sheet.sawing.steps)])
}

/// Each table that has rows, after an empty line.
fn write_tables(f: &mut Formatter, indent: &str, tables: [Table; 2]) -> fmt::Result {
    for table in tables.iter().filter(|table| !table.is_empty()) {
        writeln!(f)?;
        table.to_string().lines().try_for_each(|line| writeln!(f, "{indent}{line}"))?;
    }
    Ok(())
}
