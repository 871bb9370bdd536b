//! From a solution of the user's larger model to whatever its block packs.
//!
//! Values that are all zero meet a block, and the objective is unknown. So here, unlike with a
//! model of a whole job, the values alone cannot show that the file holds a solution, or which of
//! several is the best.

use super::assemble::batches;
use super::audit::{self, Breach};
use super::check::{CheckFailure, check};
use super::diagnose::{invalid, renamed};
use super::read::{ColumnValue, SolutionSheet, SolverPoint};
use super::{Claim, Packing, Reason, Rejection, Verdict};
use crate::error::Result;
use crate::instance::Instance;
use crate::model::{Model, Total};

impl Model {
    /// The packing for a value per arc of this block.
    pub(crate) fn decode_flows(&self, flows: &[f64]) -> Result<Packing> {
        let mut sheet = SolutionSheet::of_values(flows, self.first_total())?;
        let mut sums = vec![0i128; self.column_count() - self.first_total()];
        for &(column, value) in &sheet.last.values {
            // The first rows are those of the totals. A fraction is refused below.
            self.program.entries(column, |row, _| {
                if let Some(sum) = sums.get_mut(row) {
                    *sum = sum.saturating_add(value.rounded().unwrap_or(0));
                }
            });
        }
        let sums = sums.into_iter().map(|sum| ColumnValue::Whole(sum.try_into().unwrap_or(0)));
        sheet.last.totals = Total::all(&self.instance).zip(sums).collect();
        Ok(self.judge_block(&sheet).packing?)
    }

    pub(super) fn judge_block(&self, sheet: &SolutionSheet) -> Verdict {
        let packing = ensure_one_solution(sheet).and_then(|()| {
            let values = self.with_totals(&sheet.last);
            let counts = audit::exactly(&self.program, &values).map_err(|breach| match breach {
                _ if sheet.ends_mid_line => {
                    Rejection::cut_short("it stops in the middle of a line")
                }
                Breach::Fraction { value, .. } => Reason::Fractional(None).because(
                    format!("the block's values are fractional, such as {value}"),
                    "solve the integer program and not its relaxation",
                ),
                _ => invalid(self, sheet, &values),
            })?;
            self.packing_of_block(&counts).map_err(Rejection::of_check)
        });
        let unused = "the file names no column of the block, so nothing is packed";
        let notices = (packing.is_ok() && sheet.last.listed == 0).then(|| unused.into());
        Verdict { claim: sheet.claim, packing, notices: Vec::from_iter(notices) }
    }

    fn first_total(&self) -> usize {
        self.column_count() - self.instance.items.len() - self.instance.bins.len()
    }

    /// The values of `point` by column. A total that the block lacks is the user's own variable.
    fn with_totals(&self, point: &SolverPoint) -> Vec<(usize, ColumnValue)> {
        let by_column = |&(total, value): &(Total, ColumnValue)| {
            Some((self.first_total() + total.position(&self.instance)?, value))
        };
        point.values.iter().copied().chain(point.totals.iter().filter_map(by_column)).collect()
    }

    /// The packing for `counts` that meet every row and bound. It is checked as one of a job whose
    /// demands are the totals, which proves that these count just the pieces that are packed.
    fn packing_of_block(&self, counts: &[(usize, u64)]) -> Result<Packing> {
        let mut job = Instance { partial: false, ..self.instance.clone() };
        job.items.iter_mut().for_each(|item| (item.demand, item.max_demand) = (0, None));
        for &(column, count) in counts {
            if let Some(Total::Pieces(item)) = self.program.total(column) {
                job.items[item].demand = count;
            }
        }
        let batches = batches(&job, &self.problem, &self.origin, &self.fillings(counts)?);
        let checked = check(&job, batches).and_then(|it| check_copies(&self.instance, it));
        checked.map_err(|failure| self.blame(failure))
    }
}

fn ensure_one_solution(sheet: &SolutionSheet) -> Result<(), Rejection> {
    let SolutionSheet { claim, status, earlier, last, .. } = sheet;
    if matches!(claim, Claim::Infeasible | Claim::NoSolution) {
        let is_infeasible = *claim == Claim::Infeasible;
        return Err(if is_infeasible { Reason::Infeasible } else { Reason::NoSolution }.because(
            format!("the solver has no solution (\"{status}\")"),
            "the block alone always has one: see your own rows and objective, and the solver's log",
        ));
    }
    if sheet.nameless {
        return Err(Reason::Unreadable.because(
            "the values have no names, so those of the block cannot be found among your own",
            "have the solver write names: `-o` and not `-w` in GLPK",
        ));
    }
    if earlier.iter().any(|point| point.values != last.values) {
        return Err(Reason::Unreadable.because(
            "the file holds several solutions, and only your own model says which is the best",
            "have the solver write one",
        ));
    }
    if last.listed == 0 && last.objective.is_none() && sheet.foreign_name.is_none() {
        return Err(
            Reason::NoSolution.because("the file holds no solution", "see the solver's log")
        );
    }
    renamed(sheet).map_or(Ok(()), Err)
}

/// In a block, an item's demand is the most that one bin holds.
fn check_copies(instance: &Instance, packing: Packing) -> Result<Packing, CheckFailure> {
    for same in packing.patterns.iter().flat_map(|it| it.items.chunk_by(|a, b| a.item == b.item)) {
        let (item, copies) = (same[0].item, same.iter().map(|it| it.count).sum::<u64>());
        let most = instance.items[item].max_demand.unwrap_or(instance.items[item].demand);
        if copies > most {
            let title = instance.item_title(item);
            let cause = format!("a bin holds {copies} pieces of {title}, and may hold {most}");
            return Err(CheckFailure::Invalid(cause));
        }
    }
    Ok(packing)
}
