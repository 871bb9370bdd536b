//! What `lp_solve` prints, which may follow statistics or a listing of the model.
//!
//! ```text
//! Value of objective function: 10.00000000    `-i` repeats from here for each improvement
//!
//! Actual values of the variables:
//! X1                              2
//!
//! Actual values of the constraints:           `-S4` then repeats the names with other numbers
//! ```

use memchr::memmem;

use super::scan::{self, ColumnValue};
use super::{Family, Read, SolutionSheet};
use crate::solution::Claim;

pub(super) const FAMILY: Family = Family {
    recognises: |text| {
        let last = text.trim_end().rsplit(['\n', '\r']).next().unwrap_or_default();
        STATUSES.contains(&last) || memmem::find(text.as_bytes(), OBJECTIVE.as_bytes()).is_some()
    },
    read,
    full_output: "lp_solve prints 6 digits, and no values below `-S2`; \
                  HiGHS, SCIP and `glpsol -w` print every digit",
};

const OBJECTIVE: &str = "Value of objective function:";
const VALUES: &str = "Actual values of the variables";

const STATUSES: [&str; 8] = [
    "Suboptimal solution",
    "This problem is infeasible",
    "This problem is unbounded",
    "The B&B routine failed",
    "lp_solve failed",
    "Out of memory",
    "User aborted",
    "Timeout",
];

fn read(sheet: &mut SolutionSheet) -> Read {
    let mut in_values = false;
    let mut has_objective = false;
    for line in sheet.lines() {
        if let Some(objective) = line.strip_prefix(OBJECTIVE) {
            sheet.next_point();
            sheet.set_objective(objective);
            (in_values, has_objective) = (false, true);
        } else if line.starts_with(VALUES) {
            in_values = true;
        } else if STATUSES.contains(&line) {
            sheet.set_status(line);
        } else if in_values {
            let mut words = line.split_ascii_whitespace();
            let is_column = words.next().is_some_and(scan::is_column);
            in_values = is_column || words.next().and_then(ColumnValue::parse).is_some();
            if in_values {
                sheet.put_pair(line)?;
            }
        }
    }
    // lp_solve names every outcome but this one.
    if has_objective && sheet.claim == Claim::Silent {
        sheet.set_status("optimal");
    }
    Ok(())
}
