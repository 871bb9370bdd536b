//! Among plans of one cost, one large offcut: the waste of a group is gathered on one of its sheets.
//!
//! That sheet must keep a band along its far edge free, and the pieces are rearranged until all fit
//! again. Then the band is made wider, by steps that shrink when they fail.

use super::job::{SheetJob, SheetPlan};
use super::rearrange::Rearrangement;
use super::tuning::{OFFCUT_ATTEMPTS, OFFCUT_SHEETS};
use crate::error::Result;
use crate::solve::meter::Meter;

/// Spends about `work` on the sheets of `group`. The plan is valid and no worse at every moment.
pub fn gather(
    job: &SheetJob,
    plan: &mut SheetPlan,
    group: usize,
    work: u64,
    meter: &mut Meter,
) -> Result<()> {
    let (until, mut share) = (meter.after(work), 0.25);
    while meter.spent() < until && share > 1e-3 {
        let mut sheets = Rearrangement::new(job, plan, Some(group), OFFCUT_SHEETS, meter.spent());
        meter.spend(3_000 * plan.sheets.len() + 20 * job.items.len())?;
        let Some((at, offcut)) = sheets.largest_offcut(job) else { break };
        let within_reach = sheets.largest_possible_offcut(job, at) - offcut;
        if within_reach < 1.0 {
            break;
        }
        sheets.demand_offcut(job, at, offcut + share * within_reach);
        let given_up = until.min(meter.after(sheets.work_to_settle().min(work / OFFCUT_ATTEMPTS)));
        while !sheets.is_complete() && meter.spent() < given_up {
            sheets.step(job, meter)?;
        }
        match sheets.is_complete() {
            true => *plan = sheets.plan(job),
            false => share /= 2.0,
        }
    }
    Ok(())
}
