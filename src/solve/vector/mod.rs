//! The solver for vector packing, where a pattern is a set of pieces whose weights fit a bin.
//!
//! Imports point only up this table.
//!
//! | Module | Does |
//! |---|---|
//! | `tuning` | Constants |
//! | `job` | What is left to pack, and how a problem becomes jobs |
//! | `bounds` | Proofs that need no column generation |
//! | `pricing` | The most profitable patterns, by a knapsack search |
//! | `relaxation` | The LP of a node, with dual inequalities and cuts |
//! | `state` | What the strategies share |
//! | `heuristics` | Greedy packing, rounding, diving, local search and exact cover |
//! | `branching` | The complete searches |
//! | `search` | Which strategy and which part of the problem gets to work when |
//! | `head_start` | A packing and dual values for a MIP model |
//! | `pattern_lp` | The LP of a whole problem, with its prices |
//!
//! # Downward closure
//!
//! This solver assumes that **taking a piece out of a pattern leaves it valid**. It refuses any
//! feature outside [`Features::DOWNWARD_CLOSED`](crate::instance::Features::DOWNWARD_CLOSED). These
//! places rely on that, and each says "downward closure" where it does:
//!
//! - `job`: demand rows are `≥`; `restrict` and `fix` drop surplus pieces; dominated options and
//!   bin types are left out.
//! - `pricing`: the empty pattern has the profit 0, and pieces without profit are left out.
//! - `relaxation`: a bin may be empty; an exchange puts a smaller piece in the place of a larger.
//! - `heuristics`: a bin is valid as soon as it is not overfull.
//! - `branching`: bin completion's dominance rules move pieces out of other bins.

mod bounds;
mod branching;
mod head_start;
mod heuristics;
mod job;
mod pattern_lp;
mod pricing;
mod relaxation;
mod search;
mod state;
mod tuning;

use self::job::prepare;
use self::search::Solver;
pub(super) use self::search::{Decision, decide};
use self::tuning::REPORT_WORK;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::problem::LoweredJob;
use crate::solution::{Packing, assemble};
pub(crate) use head_start::{HeadStart, head_start};
pub(crate) use pattern_lp::PatternLp;

/// As [`search`](super::search), and adds the work that it took to `work`, even if it fails.
pub(crate) fn search_counted(
    instance: &Instance,
    control: &Control,
    on_improvement: &(dyn Fn(&Packing) + Sync),
    work: &mut u64,
) -> Result<Packing> {
    let control = &control.holding(instance.memory());
    let given = prepare(&instance.merged(), control)?;
    let LoweredJob { problem, origin } = &given;
    let mut solver = Solver::new(&given, control)?;
    let wording = instance.wording();
    let mut checked: Option<Packing> = None;
    let mut show = |solver: &Solver| -> Result<Packing> {
        let (objective, bound) = solver.objective_and_bound(wording)?;
        let packing = match checked.take().filter(|it| it.score(problem) == objective) {
            Some(unchanged) => unchanged,
            None => assemble(instance, problem, origin, &solver.fillings())?,
        };
        if packing.score(problem) != objective {
            return Err(Error::internal("a packing's cost is not what the solver counted"));
        }
        let packing = packing.bounded(problem, bound)?;
        on_improvement(&packing);
        Ok(checked.insert(packing).clone())
    };
    let interval = REPORT_WORK * (100 + problem.items.len() + instance.conflicts.len() / 16) as u64;
    let (mut objective, mut due) = (None, 0);
    let outcome = solver.run(control.work_limit().unwrap_or(u64::MAX), |solver| {
        if solver.work() >= due && solver.objective() != objective {
            (objective, due) = (solver.objective(), solver.work() + interval);
            show(solver)?;
        }
        Ok(())
    });
    *work += solver.work();
    outcome?;
    show(&solver)
}
