//! HiGHS's own styles. Styles 2 and 3 are [GLPK's](super::glpk).
//!
//! ```text
//! raw (0), sparse (4)     pretty (1)                              old raw (-1)
//! Model status            Columns                                 59 24 : Number of columns ...
//! Optimal                 Index Status Lower Upper Primal ...     T Primal solution
//! Objective 10                0     BS     0    35     10 ... X1  Columns
//! # Columns 59            Rows                                    10
//! X1 2                    Model status: Optimal                   Rows
//! ```
//!
//! The file of improving solutions repeats the raw style from `Objective` on.

use super::scan;
use super::{Family, Read, SolutionSheet};
use crate::solution::Claim;

pub(super) const FAMILY: Family = Family {
    recognises: |text| style(text).is_some(),
    read: |sheet| style(sheet.text).map_or(Ok(()), |read| read(sheet)),
    full_output: "use HiGHS's default solution style, `write_solution_style = 0`",
};

fn style(text: &str) -> Option<fn(&mut SolutionSheet) -> Read> {
    let mut lines = scan::lines(text);
    match lines.next()? {
        "Model status" => Some(raw),
        "Columns" => Some(pretty),
        line if line.contains(" : Number of columns") => Some(old_raw),
        line if line.starts_with("Objective ") && lines.next()?.starts_with("# Col") => Some(raw),
        _ => None,
    }
}

fn raw(sheet: &mut SolutionSheet) -> Read {
    let mut lines = sheet.lines();
    let mut complete = false;
    while let Some(line) = lines.next() {
        if line == "Model status" {
            sheet.set_status(lines.next().unwrap_or_default());
        } else if line == "None" {
            complete = true;
        } else if let Some(objective) = line.strip_prefix("Objective ") {
            sheet.next_point();
            sheet.set_objective(objective);
            complete = false;
        } else if let Some(count) = line.strip_prefix("# Columns ") {
            // The sparse style counts its non-zeros, with a minus sign.
            let entries = sheet.declare_columns(count.trim_start_matches('-'))?;
            if count.starts_with('-') || count.ends_with("sparse") {
                sheet.declared_columns = None;
            }
            let mut listed = 0;
            for line in lines.by_ref().take(entries) {
                sheet.put_pair(line)?;
                listed += 1;
            }
            complete = listed == entries;
        } else if line.starts_with("# Rows") || line.starts_with("# Dual") {
            // Duals and the basis follow, under the same headings and names.
            break;
        }
    }
    sheet.require_end(complete, "its last column")
}

fn pretty(sheet: &mut SolutionSheet) -> Read {
    let mut lines = sheet.lines().skip(2);
    let mut entries = 0;
    for line in lines.by_ref().take_while(|&line| line != "Rows") {
        let mut words = line.split_ascii_whitespace();
        let name = words.next_back().unwrap_or(line);
        // Any cell but the index and the two bounds may be blank.
        if let Some(value) = words.filter(|word| word.parse::<f64>().is_ok()).nth(3) {
            sheet.put(name, value)?;
        }
        entries += 1;
    }
    for line in lines {
        match line.split_once(':') {
            Some(("Model status", status)) => sheet.set_status(status),
            Some(("Objective value", objective)) => sheet.set_objective(objective),
            _ => {}
        }
    }
    sheet.declared_columns = Some(entries);
    sheet.require_end(sheet.claim != Claim::Silent, "the model status")
}

fn old_raw(sheet: &mut SolutionSheet) -> Read {
    let mut lines = sheet.lines();
    sheet.expect_positions(lines.next().unwrap_or_default())?;
    if lines.next().is_some_and(|line| line.starts_with("F Primal")) {
        return Ok(());
    }
    let values = lines.skip_while(|&line| line != "Columns").skip(1);
    for line in values.take_while(|&line| line != "Rows") {
        sheet.put_next(line.split_ascii_whitespace().next().unwrap_or(line))?;
    }
    sheet.require_end(sheet.declared_columns == Some(sheet.last.listed), "its last column")
}
