//! Secondary objectives: among packings of one cost, long offcuts or few different patterns.
//!
//! They run after the search for the least cost. Each group keeps its pieces and its bins, and only
//! which piece goes into which bin changes. So the cost, the worth and the stock that is left stay
//! as they were, unless a bin is emptied, which can only help.
//!
//! ```text
//! two bars of 10:    5 3 | 4 2     becomes     5 3 2 | 4     and leaves 6 in one piece
//! ```
//!
//! All of this takes pieces out of bins without checking what stays there, so it needs patterns to
//! be [downward closed](Features::DOWNWARD_CLOSED).

mod feasibility;
mod offcuts;
mod patterns;
mod pool;

use std::collections::BTreeMap;

use self::pool::Rearrangement;
use crate::control::{Control, Progress};
use crate::error::{Error, ErrorKind, Result, option};
use crate::instance::{Features, Instance, Preference};
use crate::problem::{Filling, Locator, LoweredJob, merged};
use crate::solution::{Packing, Preferred, Status, assemble};
use crate::solve::{Meter, balance};

/// The work that all groups share, unless the caller allows less: a few seconds' worth.
const WORK: u64 = 4_000_000_000;

/// The search for one secondary objective.
struct SecondaryObjective {
    /// The value of the option that asks for it.
    name: &'static str,
    supports: Features,
    /// Improves an arrangement until the meter reaches the deadline. If a limit stops it, the
    /// arrangement is still valid, and no worse than it was.
    improve: fn(Rearrangement, &mut Arrangement, &mut Meter, u64) -> Result<()>,
}

/// The bins of one group.
struct Arrangement {
    fillings: Vec<Filling>,
    /// Whether no arrangement is better by the secondary objective.
    is_proved: bool,
}

/// The secondary objective of `instance`, or an error that names what it cannot handle there.
fn objective(instance: &Instance) -> Result<Option<SecondaryObjective>> {
    let objective = match instance.prefer {
        None => return Ok(None),
        Some(Preference::Offcuts) => offcuts::OBJECTIVE,
        Some(Preference::Patterns) => patterns::OBJECTIVE,
    };
    let who = option("prefer").set_to(objective.name);
    instance.features().require_within(objective.supports, who)?;
    Ok(Some(objective))
}

/// `control` for the search for the least cost, which leaves a secondary objective a quarter of the
/// time. Fails now if [`apply`] would refuse the instance after that search.
pub(crate) fn primary_control(instance: &Instance, control: &Control) -> Result<Control> {
    Ok(match objective(instance)?.and(control.time_left()) {
        Some(left) => control.clone().with_time_limit(left - left / 4),
        None => control.clone(),
    })
}

/// `packing`, rearranged as `instance` prefers, or evened out if that is balanced. When `control`
/// stops the work, the result is the best arrangement so far.
pub fn apply(instance: &Instance, packing: Packing, control: &Control) -> Result<Packing> {
    if instance.balance.is_some() {
        return balance::even_out(instance, &packing);
    }
    let Some((preference, objective)) = instance.prefer.zip(objective(instance)?) else {
        return Ok(packing);
    };
    let lowered = LoweredJob::new(&instance.merged())?;
    let LoweredJob { problem, origin } = &lowered;
    let groups = fillings_by_group(&lowered, &packing);
    let work = control.work_limit().unwrap_or(WORK).min(WORK) / groups.len().max(1) as u64;

    let (mut fillings, mut proved) = (Vec::new(), true);
    for (groups_left, group) in (1..=groups.len() as u32).rev().zip(groups) {
        let control = &match control.time_left() {
            Some(left) => control.clone().with_time_limit(left / groups_left),
            None => control.clone(),
        };
        let (context, mut meter) = (Rearrangement { problem, control }, Meter::new(control));
        meter.progress = Progress::new("rearranging the pieces", 0, 0);
        let mut best = Arrangement { fillings: group, is_proved: false };
        match (objective.improve)(context, &mut best, &mut meter, work) {
            Err(stop) if matches!(stop.kind(), ErrorKind::Limit | ErrorKind::Interrupted) => {}
            outcome => outcome?,
        }
        fillings.extend(merged(best.fillings));
        proved &= best.is_proved;
    }
    problem.add_empty_paying_bins(&mut fillings);

    let arranged = assemble(instance, problem, origin, &fillings)?;
    ensure_consistent(&packing, &arranged)?;
    let is_optimal = packing.bound == Some(arranged.objective);
    Ok(Packing {
        status: if is_optimal { Status::Optimal } else { packing.status },
        bound: packing.bound,
        worth_bound: packing.worth_bound,
        preference: Some(Preferred { preference, proved }),
        ..arranged
    })
}

/// Fails if rearranging made a packing worse, or better than its proved bounds allow.
fn ensure_consistent(before: &Packing, after: &Packing) -> Result<()> {
    // Higher is better. Only a partial job has a worth, and there it comes first.
    let merit = |packing: &Packing| (packing.worth, -packing.objective);
    if merit(after) < merit(before) {
        return Err(Error::internal("the secondary objective made the packing worse"));
    }
    let beats_cost_bound = before.bound.is_some_and(|bound| after.objective < bound);
    let beats_worth_bound = before.worth_bound.is_some_and(|bound| after.worth > Some(bound));
    if beats_cost_bound || beats_worth_bound {
        return Err(Error::internal("the rearranged packing is better than the proved bound"));
    }
    Ok(())
}

/// The bins of `packing` that hold something.
fn fillings_by_group(lowered: &LoweredJob, packing: &Packing) -> Vec<Vec<Filling>> {
    let LoweredJob { problem, origin } = lowered;
    let locator = Locator::new(problem, origin);
    let mut groups = BTreeMap::<usize, Vec<Filling>>::new();
    for pattern in packing.patterns.iter().filter(|pattern| !pattern.items.is_empty()) {
        let contents = pattern.items.iter().map(|it| (it.item, it.option, it.count));
        let filling = locator.filling(pattern.bin, contents, pattern.count);
        let item = problem.incarnations[filling.pieces[0].0].item;
        groups.entry(problem.items[item].group).or_default().push(filling);
    }
    groups.into_values().map(merged).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bin, Item};

    /// Two pieces that fit one bin, packed into two.
    fn wasteful() -> (Instance, Packing) {
        let mut instance =
            Instance::new(vec![Bin::new([10])], vec![Item::new([4], 1), Item::new([3], 1)]);
        instance.max_items = Some(1);
        let packing = crate::solve(&instance, &Control::default()).unwrap();
        (instance.max_items, instance.prefer) = (None, Some(Preference::Offcuts));
        (instance, packing)
    }

    #[test]
    fn a_packing_that_beats_the_proved_bound_is_an_internal_error() {
        let ((instance, packing), control) = (wasteful(), Control::default());
        let error = apply(&instance, packing.clone(), &control).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Internal);
        let open = Packing { bound: Some(1.into()), status: Status::Feasible, ..packing };
        let improved = apply(&instance, open, &control).unwrap();
        assert_eq!((improved.objective, improved.status), (1.into(), Status::Optimal));
    }

    #[test]
    fn a_stop_keeps_the_packing_and_proves_nothing() {
        let (mut instance, packing) = wasteful();
        let late = Control::default().with_time_limit(std::time::Duration::ZERO);
        for preference in [Preference::Offcuts, Preference::Patterns] {
            instance.prefer = Some(preference);
            let kept = apply(&instance, packing.clone(), &late).unwrap();
            assert_eq!(kept.patterns, packing.patterns);
            assert!(!kept.preference.unwrap().proved);
        }
    }
}
