//! SCIP's solutions and MIP starts.
//!
//! ```text
//! solution status: optimal solution found     only from the shell
//! objective value:         10                 or `no solution available`
//! X1                        2   (obj:0)
//! ```

use super::{Family, Read, SolutionSheet};
use crate::solution::Claim;

pub(super) const FAMILY: Family = Family {
    recognises: |text| [STATUS, OBJECTIVE, NONE].iter().any(|start| text.starts_with(start)),
    read,
    full_output: "have SCIP `write solution MODEL.sol` after `optimize`",
};

const STATUS: &str = "solution status:";
const OBJECTIVE: &str = "objective value:";
const NONE: &str = "no solution available";

fn read(sheet: &mut SolutionSheet) -> Read {
    for line in sheet.lines() {
        if let Some(status) = line.strip_prefix(STATUS) {
            sheet.set_status(status);
        } else if let Some(objective) = line.strip_prefix(OBJECTIVE) {
            sheet.next_point();
            sheet.set_objective(objective);
        } else if line != NONE {
            sheet.put_pair(line)?;
        } else if sheet.claim == Claim::Silent {
            sheet.set_status(NONE);
        }
    }
    Ok(())
}
