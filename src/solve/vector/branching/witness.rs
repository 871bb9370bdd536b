//! Follows a known optimal packing down the tree, and asserts that nothing excludes it wrongly: no
//! bound, reduced-cost fixing, waste limit, cut or branch.

use fastrand::Rng;

use super::aggregate::Aggregate;
use super::sides::Sides;
use super::*;
use crate::instance::{Bin, Instance, Item};
use crate::solve::vector::job::samples::{
    Witness, all_coefficients, is_pattern, job_of, optimum, random_job,
};
use crate::solve::vector::job::{RowSense, VectorPattern};
use crate::solve::vector::pricing::WasteLimits;

impl Witness {
    #[track_caller]
    fn assert_belongs_to(&self, TreeNode { job, bound, proof, .. }: &TreeNode) {
        assert!(*bound <= self.cost, "the bound {bound} excludes {self:?} of {job:?}");
        let (mut totals, limits) = (vec![0; job.rows.len()], WasteLimits::new(job, self.cost + 1));
        let least_profits = proof.least_profits(job, self.cost + 1);
        for pattern in &self.bins {
            assert!(
                is_pattern(job, pattern) && limits.allows(job, pattern),
                "{pattern:?} in {job:?}"
            );
            let entries = all_coefficients(job, pattern);
            entries.iter().for_each(|&(row, count)| totals[row] += count);
            let profit: i64 =
                entries.iter().map(|&(row, n)| proof.duals[row] * n.cast_signed()).sum();
            assert!(
                (least_profits[pattern.bin].unwrap()..=proof.max_profits[pattern.bin])
                    .contains(&profit)
            );
        }
        for (skip, &count) in job.skips.iter().zip(&self.skipped) {
            assert!(count <= skip.count);
            totals[skip.row] += count;
        }
        for (row, total) in job.rows.iter().zip(totals) {
            let is_met = match row.sense {
                RowSense::Demand | RowSense::ExactDemand => total == row.left,
                RowSense::Available | RowSense::Limit => total <= row.left,
                RowSense::Quota => total >= row.left,
            };
            assert!(is_met, "{row:?} excludes {self:?} of {job:?}");
        }
        for (bin, stock) in job.bins.iter().enumerate() {
            let count = self.bins.iter().filter(|pattern| pattern.bin == bin).count() as u64;
            assert!(
                (stock.least..=stock.most.unwrap_or(count)).contains(&count),
                "{self:?} of {job:?}"
            );
        }
    }

    fn count(&self, aggregate: &Aggregate) -> u64 {
        match *aggregate {
            Aggregate::Skipped(skip) => self.skipped[skip],
            _ => self.bins.iter().map(|pattern| aggregate.count(pattern)).sum(),
        }
    }

    /// Restates the packing for a branch of `job` that it belongs to.
    fn follow(&mut self, job: &VectorJob, branch: &Branch) {
        let mut left = branch.count;
        match branch.aggregate {
            Aggregate::Bins(_) => {}
            Aggregate::Skipped(skip) => self.skipped[skip] -= if branch.is_up { left } else { 0 },
            Aggregate::Side { bin, .. } => {
                self.bins.sort_by_key(|pattern| branch.aggregate.count(pattern) == 0);
                let set_aside = self.bins.iter_mut().filter(|pattern| pattern.bin == bin);
                set_aside.take(left as usize).for_each(|pattern| pattern.bin = job.bins.len());
            }
            Aggregate::Pairs(..) | Aggregate::Placed { .. } => {
                for pattern in &mut self.bins {
                    let joined = branch.aggregate.count(pattern).min(left);
                    *pattern =
                        branch.restate(job, pattern, left).unwrap_or_else(|| pattern.clone());
                    left -= joined;
                }
            }
        }
    }
}

/// Any split, as rounding errors might suggest it.
fn random_split(job: &VectorJob, witness: &Witness, rng: &mut Rng) -> Option<[Branch; 2]> {
    let VectorPattern { bin, pieces } = rng.choice(&witness.bins)?.clone();
    let (a, b) = (rng.choice(&pieces)?.0, rng.choice(&pieces)?.0);
    let aggregate = match rng.u8(..6) {
        0 => Aggregate::Bins((0..job.bins.len()).filter(|&it| it == bin || rng.bool()).collect()),
        1 => Aggregate::Skipped(rng.choice(0..job.skips.len())?),
        2 => Aggregate::Placed { shape: a, bin },
        3 => Aggregate::Side { sides: Sides::against(job, rng.usize(..job.shapes.len())), bin },
        _ if a == b && job.shapes[a].conflicts_with(&job.shapes[a]) => return None,
        _ if (0..job.dimensions())
            .any(|d| 2 * job.shapes[a].weight[d] > job.spaces[bin].capacity[d])
            && a == b =>
        {
            return None;
        }
        _ => Aggregate::Pairs(a, b),
    };
    Some(aggregate.split(rng.u64(1..=6)))
}

fn solved(node: TreeNode, witness: &Witness, exchanges: bool, meter: &mut Meter) -> TreeNode {
    witness.assert_belongs_to(&node);

    let mut relaxation =
        NodeRelaxation::new(node, Proving::Always, exchanges, witness.cost + 1, meter).unwrap();
    assert!(relaxation.run(witness.cost + 1, meter.after(1 << 30), meter).unwrap());
    assert!(relaxation.record(meter).unwrap());
    witness.assert_belongs_to(&relaxation.node);
    relaxation.node
}

#[test]
fn nothing_excludes_an_optimal_packing() {
    let (mut cuts, mut chosen) = (0, 0);
    for seed in 0..400 {
        let (rng, meter) = (&mut Rng::with_seed(seed), &mut Meter::unlimited());
        let Some((mut witness, job)) = random_job(rng).and_then(|job| Some((optimum(&job)?, job)))
        else {
            continue;
        };
        let (activities, mut node) = (Activities::new(&job), TreeNode::root(job.into()).unwrap());
        for _ in 0..8 {
            node = solved(node, &witness, rng.bool(), meter);
            if let Some(cut) = with_cuts(&node, meter).unwrap() {
                (node, cuts) = (solved(cut, &witness, false, meter), cuts + 1);
            }
            let branches = if rng.bool() {
                choose(&node, &activities).inspect(|_| chosen += 1)
            } else {
                random_split(&node.job, &witness, rng)
            };
            let Some([down, up]) = branches else { continue };
            let branch = if witness.count(&up.aggregate) >= up.count { up } else { down };
            witness.follow(&node.job, &branch);
            node = branch.apply(&node).unwrap_or_else(|| panic!("{branch:?} lost {witness:?}"));
        }
    }
    assert!(cuts > 20 && chosen > 500, "{cuts} {chosen}");
}

#[test]
fn bin_completion_finds_a_packing_at_the_bound_exactly_when_there_is_one() {
    let (mut found, mut refuted) = (0, 0);
    for seed in 0..500 {
        let (rng, meter) = (&mut Rng::with_seed(seed), &mut Meter::unlimited());
        // Pieces that could just fill three bins, in sizes that often repeat.
        let (step, mut sizes) = (rng.u64(4..=12), Vec::new());
        let mut left = 3 * 192 - rng.u64(..=3);
        while left > 0 {
            sizes.push((rng.u64(28..130) / step * step + rng.u64(..2)).min(left));
            left -= sizes[sizes.len() - 1];
        }
        let items = sizes.iter().map(|&size| Item::new([size], 1)).collect();
        let job = job_of(&Instance::new(vec![Bin::new([192])], items)).unwrap();
        let (least, mut state) = (optimum(&job).unwrap().cost, SearchState::new(job).unwrap());
        let (bound, mut completion) = (state.bound, BinCompletion::new(&state.job, meter).unwrap());
        if !completion.is_ready(&state) {
            continue;
        }
        while completion.is_ready(&state) {
            completion.step(&mut state, u64::MAX, meter).unwrap();
        }
        let expected = if least == bound { (bound, bound) } else { (bound + 1, INFEASIBLE) };
        assert_eq!((state.bound, state.cutoff), expected, "{sizes:?}");
        *(if least == bound { &mut found } else { &mut refuted }) += 1;
    }
    assert!(found > 20 && refuted > 20, "{found} {refuted}");
}
