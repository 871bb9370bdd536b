//! GLPK's report (`-o`) and raw solution (`-w`), which HiGHS also writes as styles 3 and 2.
//!
//! ```text
//! Problem:                                    c Problem:
//! Columns:    59 (59 integer, 0 binary)       c Status:     INTEGER OPTIMAL
//! Status:     INTEGER OPTIMAL                 s mip 24 59 o 10
//! Objective:  obj = 10 (MINimum)              i 1 7
//!    No. Column name   Activity  ...          j 1 10
//!      1 X24      *          10  ...          e o f
//! ```

use super::scan;
use super::{Family, Read, SolutionSheet};
use crate::solution::Claim;

pub(super) const FAMILY: Family = Family {
    recognises: |text| {
        ["Problem:", "c Problem:", "s mip ", "s bas ", "s ipt "]
            .iter()
            .any(|start| text.starts_with(start))
    },
    read,
    full_output: "use `glpsol -w FILE` and not `-o FILE`; with HiGHS, the default solution style",
};

fn read(sheet: &mut SolutionSheet) -> Read {
    let is_report = sheet.text.trim_start().starts_with('P');
    let complete = if is_report { report(sheet)? } else { raw(sheet)? };
    // HiGHS stops after the header when it has no values.
    let failed = matches!(sheet.claim, Claim::Infeasible | Claim::NoSolution);
    sheet.require_end(complete || failed, "its last column")
}

/// Returns whether every column was there.
fn report(sheet: &mut SolutionSheet) -> Read<bool> {
    let mut lines = sheet.lines();
    for line in lines.by_ref().take_while(|line| !line.contains("Column name")) {
        match line.split_once(':') {
            Some(("Columns", count)) => _ = sheet.declare_columns(count)?,
            Some(("Status", status)) => sheet.set_status(status),
            Some(("Objective", rest)) => sheet.set_objective(rest.rsplit('=').next().unwrap_or("")),
            _ => {}
        }
    }
    let mut lines = lines.skip_while(|line| line.starts_with('-'));
    let mut entries = 0;
    while let Some(line) = lines.next() {
        let mut words = line.split_ascii_whitespace().peekable();
        let Some(name) = words.next_if(|word| scan::is_index(word)).and_then(|_| words.next())
        else {
            break;
        };
        // A long name has the line to itself.
        if words.peek().is_none() {
            let Some(rest) = lines.next() else { break };
            words = rest.split_ascii_whitespace().peekable();
        }
        words.next_if(|word| matches!(*word, "*" | "B" | "NL" | "NU" | "NF" | "NS"));
        let value = words.next().unwrap_or(line);
        // The MathProg model has its own names, and the MPS file's order.
        if name.starts_with("Flow[") {
            sheet.put_at(entries, name, value)?;
        } else {
            sheet.put(name, value)?;
        }
        entries += 1;
    }
    Ok(sheet.declared_columns.is_some_and(|columns| entries >= columns))
}

/// Returns whether every column was there.
fn raw(sheet: &mut SolutionSheet) -> Read<bool> {
    // A basic solution has each column's status before its value.
    let mut before_value = 0;
    for line in sheet.lines() {
        let mut words = line.split_ascii_whitespace();
        match words.next() {
            Some("c") if words.next() == Some("Status:") => {
                sheet.set_status(line.split_once(':').unwrap_or_default().1);
            }
            Some("c" | "i" | "e") => {}
            Some("s") => {
                before_value = usize::from(words.next() == Some("bas"));
                let (Some(columns), Some(objective)) = (words.nth(1), words.next_back()) else {
                    return Err(sheet.expected("`s KIND ROWS COLUMNS STATUS OBJECTIVE`", line));
                };
                sheet.expect_positions(columns)?;
                sheet.set_objective(objective);
            }
            Some("j") if sheet.nameless => {
                let number = words.next().and_then(|word| word.parse::<usize>().ok());
                let entry = number.and_then(|n| n.checked_sub(1)).zip(words.nth(before_value));
                let (position, value) =
                    entry.ok_or_else(|| sheet.expected("`j COLUMN VALUE`", line))?;
                sheet.put_at(position, line, value)?;
            }
            _ => return Err(sheet.expected("a line of GLPK's raw solution format", line)),
        }
    }
    Ok(sheet.declared_columns == Some(sheet.last.listed))
}
