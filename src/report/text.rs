//! The report for a terminal: warnings, the verdict, what to buy, each pattern, and the totals.

use std::fmt::{self, Formatter};

use unicode_width::UnicodeWidthStr;

use super::plan::{Plan, Setup};
use super::table::Table;
use super::words::{self, counted, vector};
use crate::error::printable;

/// Lists of names wrap at this column.
const WIDTH: usize = 100;

pub(super) fn write(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    write_opening(f, plan, "bin")?;
    if plan.lacks_kerf() {
        writeln!(f, "No kerf: the cuts are taken to remove nothing")?;
    }
    write_tables(f, &[plan.purchases(), plan.left_out(), plan.extras()])?;
    if plan.sections.is_empty() {
        return Ok(());
    }
    write_sections(f, plan, write_setup)?;
    write_tables(f, &[plan.offcut_list(&plan.offcuts()), plan.group_totals()])?;
    writeln!(f, "\n{}", plan.summary().join("\n    "))
}

/// The warnings, the verdict in which a bin is called `bin`, and the remarks.
pub(super) fn write_opening<S>(f: &mut Formatter, plan: &Plan<S>, bin: &str) -> fmt::Result {
    write_warnings(f, &plan.warnings)?;
    if let Some(name) = &plan.instance.name {
        write!(f, "{}: ", words::text(name))?;
    }
    writeln!(f, "{}", plan.verdict(bin))?;
    plan.remarks().iter().try_for_each(|remark| writeln!(f, "{remark}"))
}

/// Every set-up, under the heading of its group if there are groups.
pub(super) fn write_sections<'a, S>(
    f: &mut Formatter,
    plan: &Plan<'a, S>,
    write_setup: impl Fn(&mut Formatter, &Plan<'a, S>, &S) -> fmt::Result,
) -> fmt::Result {
    for section in &plan.sections {
        if plan.has_groups {
            let name = words::group(section.group);
            writeln!(f, "\n{name}\n{}", "-".repeat(name.width().min(WIDTH)))?;
        }
        section.setups.iter().try_for_each(|setup| write_setup(f, plan, setup))?;
    }
    Ok(())
}

/// Each table that has rows, after an empty line.
pub(super) fn write_tables(f: &mut Formatter, tables: &[Table]) -> fmt::Result {
    tables.iter().filter(|table| !table.is_empty()).try_for_each(|table| write!(f, "\n{table}"))
}

pub(super) fn write_warnings(f: &mut Formatter, warnings: &[String]) -> fmt::Result {
    warnings.iter().try_for_each(|warning| writeln!(f, "Warning: {}", printable(warning)))?;
    if warnings.is_empty() { Ok(()) } else { writeln!(f) }
}

fn write_setup(f: &mut Formatter, plan: &Plan, setup: &Setup) -> fmt::Result {
    let instance = plan.instance;
    let capacity = vector(instance, &instance.bins[setup.pattern.bin].capacity);
    let bins = words::bins(instance, &setup.bins);
    if plan.is_balanced() {
        write!(f, "\n{}:", plan.balanced_bin(setup))?;
    } else {
        let name = if let [name] = &bins[..] { format!(" ({name})") } else { String::new() };
        let count = counted(setup.count(), "bin");
        write!(f, "\nPattern {}: {count} of {capacity}{name},", setup.number)?;
    }
    writeln!(f, " {}", plan.account(setup))?;
    if bins.len() > 1 {
        write_names(f, "    in ", &bins)?;
    }
    if setup.runs.is_empty() {
        return writeln!(f, "    empty");
    }
    let cells: Vec<[String; 2]> =
        setup.runs.iter().map(|run| [run.count.to_string(), vector(instance, run.size)]).collect();
    let [counts, sizes] = [0, 1].map(|at| cells.iter().fold(0, |w, row| row[at].width().max(w)));
    for (run, [count, size]) in setup.runs.iter().zip(&cells) {
        let padding = " ".repeat(sizes - size.width());
        let lead = format!("    {count:>counts$} x {size}{padding}  ");
        write_names(f, &lead, &words::pieces(instance, run))?;
    }
    Ok(())
}

/// All of `names` after `lead`, in as many lines as they need.
fn write_names(f: &mut Formatter, lead: &str, names: &[String]) -> fmt::Result {
    let indent = lead.width();
    let mut column = indent;
    f.write_str(lead)?;
    for (at, name) in names.iter().enumerate() {
        if at > 0 && column + name.width() + 3 > WIDTH.max(indent + WIDTH / 2) {
            write!(f, ",\n{}", " ".repeat(indent))?;
            column = indent;
        } else if at > 0 {
            f.write_str(", ")?;
            column += 2;
        }
        f.write_str(name)?;
        column += name.width();
    }
    writeln!(f)
}
