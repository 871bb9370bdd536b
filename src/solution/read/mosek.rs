//! MOSEK's `.int`, `.sol` and `.bas` files, as its manual lays them out.
//!
//! ```text
//! NAME                : MODEL
//! PROBLEM STATUS      : PRIMAL_FEASIBLE
//! SOLUTION STATUS     : INTEGER_OPTIMAL
//! PRIMAL OBJECTIVE    : 1.0e+01
//! VARIABLES                                   after a like table of CONSTRAINTS
//! INDEX   NAME   AT  ACTIVITY   LOWER LIMIT ...
//! 1       X1     SB  2.0e+00    0.0e+00     ...
//! ```

use super::scan;
use super::{Family, Read, SolutionSheet};
use crate::solution::Claim;

pub(super) const FAMILY: Family = Family {
    recognises: |text| {
        text.strip_prefix("NAME").is_some_and(|rest| rest.trim_start().starts_with(':'))
    },
    read,
    full_output: "give MOSEK's `.int` file, which holds the integer solution",
};

fn read(sheet: &mut SolutionSheet) -> Read {
    let mut lines = sheet.lines();
    for line in lines.by_ref().take_while(|&line| line != "VARIABLES") {
        let Some((key, value)) = line.split_once(':') else { continue };
        match key.trim_end() {
            "PROBLEM STATUS" | "SOLUTION STATUS" if sheet.claim != Claim::Infeasible => {
                sheet.set_status(value);
            }
            "PRIMAL OBJECTIVE" => sheet.set_objective(value),
            _ => {}
        }
    }
    let has_table = lines.next().is_some();
    for line in lines.take_while(|line| line.starts_with(|c: char| c.is_ascii_digit())) {
        let mut words = line.split_ascii_whitespace().skip_while(|word| scan::is_index(word));
        let entry = words.next().zip(words.nth(1));
        let missing = || sheet.expected("an index, a name, a status and a value", line);
        let (name, value) = entry.ok_or_else(missing)?;
        sheet.put(name, value)?;
    }
    let failed = matches!(sheet.claim, Claim::Infeasible | Claim::NoSolution);
    sheet.require_end(has_table || failed, "its variables")
}
