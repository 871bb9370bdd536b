//! Local search, which needs no LP and is the best strategy for many small pieces. It alternates
//! between two moves:
//!
//! - A *restart* packs everything greedily, with more random samples than the last time.
//! - An *attempt* takes a neighbourhood of the incumbent, drops a bin or makes one cheaper, and
//!   lets [`OverloadSearch`] fit the pieces in again.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;

use super::overload::OverloadSearch;
use super::{Neighbourhood, below, greedy};
use crate::error::Result;
use crate::instance::{Feature, Features};
use crate::solve::Meter;
use crate::solve::vector::job::{Cost, JobPacking, VectorJob};
use crate::solve::vector::state::{SearchState, Strategy};
use crate::solve::vector::tuning::{
    ATTEMPT_PIECES, ATTEMPT_WORK, CHANGES_TRIED, FIRST_SAMPLES, MOST_SAMPLES,
};

pub struct LocalSearch {
    attempt: Option<OverloadAttempt>,
    /// The factor on the work of the next attempt. It rises with each failure.
    level: f64,
    /// The samples of the next greedy packing.
    samples: usize,
    /// The work of failed restarts, counted 16 times, and that of attempts. The lower has the next
    /// turn.
    greedy_work: u64,
    attempt_work: u64,
    random: Rng,
}

struct OverloadAttempt {
    /// The packing that `neighbourhood` was drawn from.
    packing: Arc<JobPacking>,
    neighbourhood: Neighbourhood,
    search: OverloadSearch,
    work_left: u64,
}

/// Bins, as type and shapes.
type Bins = Vec<(usize, Vec<usize>)>;

impl LocalSearch {
    pub fn new() -> Self {
        Self {
            attempt: None,
            level: 1.0,
            samples: 2 * FIRST_SAMPLES,
            greedy_work: 0,
            attempt_work: 0,
            random: Rng::with_seed(1),
        }
    }

    fn restart(&mut self, state: &mut SearchState, meter: &mut Meter) -> Result<()> {
        let (began, cutoff, mut job) = (meter.spent(), state.cutoff, VectorJob::clone(&state.job));
        let _lease = meter.lease(job.shape_bytes());
        greedy::pack(&mut job, self.samples, &mut self.random, meter)?;
        state.offer(job.finish())?;
        self.samples = if self.samples < MOST_SAMPLES.min(state.job.shapes.len()) {
            3 * self.samples
        } else {
            1 + below(&mut self.random, 8)
        };
        self.greedy_work += (meter.spent() - began) * if state.cutoff < cutoff { 0 } else { 16 };
        Ok(())
    }

    fn begin(
        &mut self,
        state: &SearchState,
        packing: Arc<JobPacking>,
        meter: &mut Meter,
    ) -> Result<()> {
        let entries = (ATTEMPT_PIECES as f64
            * self.level.sqrt().min(30.0)
            * (0.5 + self.random.f64())) as usize;
        let neighbourhood = Neighbourhood::draw(state, &packing, entries, true, &mut self.random);
        meter.spend(neighbourhood.work + 50 * CHANGES_TRIED)?;
        let pieces = neighbourhood
            .fillings
            .iter()
            .flat_map(|it| it.pieces.iter().map(|piece| piece.1 * it.count));
        if pieces.fold(0, u64::saturating_add) > 30 * entries as u64 {
            return Ok(());
        }
        let mut bins = Bins::new();
        for filling in &neighbourhood.fillings {
            let shapes: Vec<usize> =
                filling.pieces.iter().flat_map(|&(it, n)| (0..n).map(move |_| it)).collect();
            bins.extend((0..filling.count).map(|_| (filling.bin, shapes.clone())));
        }
        let Some(loose) = self.make_cheaper(
            &state.job,
            &mut bins,
            &neighbourhood.others,
            state.cutoff - state.bound,
        ) else {
            return Ok(());
        };
        if let Some(search) = OverloadSearch::new(&state.job, bins, &loose) {
            let work_left = (ATTEMPT_WORK as f64 * self.level) as u64;
            self.attempt = Some(OverloadAttempt { packing, neighbourhood, search, work_left });
        }
        Ok(())
    }

    /// Replaces one or two `bins` by up to two that cost less, but by no more than `gap`. Of some
    /// random such changes it takes the one with the best mix of saving and room. Returns the
    /// pieces that are then without a bin.
    fn make_cheaper(
        &mut self,
        job: &VectorJob,
        bins: &mut Bins,
        others: &[u64],
        gap: Cost,
    ) -> Option<Vec<usize>> {
        let (group, mut used) = (job.spaces[bins.first()?.0].group, others.to_vec());
        bins.iter().for_each(|bin| used[bin.0] += 1);
        let spare = spare_bins(job, &used);
        let types: Vec<usize> =
            (0..job.bins.len()).filter(|&bin| job.spaces[bin].group == group).collect();
        let load = |shapes: &[usize], d: usize| {
            shapes.iter().map(|&it| job.shapes[it].weight[d] as f64).sum::<f64>()
        };
        let totals = |d| {
            bins.iter().fold((0.0, 0.0), |(all, room), (bin, shapes)| {
                (all + load(shapes, d), room + job.spaces[*bin].capacity[d] as f64)
            })
        };
        let totals: Vec<(f64, f64)> = (0..job.dimensions()).map(totals).collect();
        let mut best = None::<(f64, Vec<usize>, Vec<usize>)>;
        let (mut old, mut new) = (Vec::new(), Vec::new());
        for _ in 0..if types.len() == 1 { 8 } else { CHANGES_TRIED } {
            let (removed, added) = if types.len() == 1 {
                (1, 0)
            } else {
                (1 + below(&mut self.random, 2), below(&mut self.random, 3))
            };
            old.clear();
            old.extend((0..removed).map(|_| below(&mut self.random, bins.len())));
            old.dedup();
            new.clear();
            new.extend((0..added).map(|_| types[below(&mut self.random, types.len())]));
            let saving = old.iter().map(|&at| job.bins[bins[at].0].cost).sum::<Cost>()
                - new.iter().map(|&bin| job.bins[bin].cost).sum::<Cost>();
            if !(1..=gap).contains(&saving)
                || new
                    .iter()
                    .any(|&bin| spare[bin] < new.iter().filter(|&&it| it == bin).count() as u64)
            {
                continue;
            }
            let slack = totals.iter().enumerate().map(|(d, &(all, room))| {
                let capacity = |bin: usize| job.spaces[bin].capacity[d] as f64;
                let change = new.iter().map(|&bin| capacity(bin)).sum::<f64>()
                    - old.iter().map(|&at| capacity(bins[at].0)).sum::<f64>();
                (room + change - all) / (room - all).max(1.0)
            });
            let slack = slack.fold(1.0, f64::min);
            let emptiness = 1.0
                / (0..job.dimensions())
                    .map(|d| load(&bins[old[0]].1, d) / totals[d].0.max(1.0))
                    .sum::<f64>();
            let merit =
                if types.len() == 1 { emptiness } else { slack * slack * (saving as f64).sqrt() };
            if slack >= 0.0 && best.as_ref().is_none_or(|best| merit > best.0) {
                best = Some((merit, old.clone(), new.clone()));
            }
        }
        let (_, mut old, new) = best?;
        old.sort_unstable();
        let mut loose: Vec<usize> =
            old.into_iter().rev().flat_map(|at| bins.swap_remove(at).1).collect();
        loose.sort_by_key(|&shape| std::cmp::Reverse(job.shapes[shape].weight[0]));
        bins.extend(new.into_iter().map(|bin| (bin, Vec::new())));
        Some(loose)
    }
}

/// Per bin type of a root job, the bins that are left once so many of each are `used`.
fn spare_bins(job: &VectorJob, used: &[u64]) -> Vec<u64> {
    let mut shared = BTreeMap::<usize, u64>::new();
    for (stock, used) in job.bins.iter().zip(used) {
        stock.rows.iter().for_each(|&row| *shared.entry(row).or_default() += used);
    }
    let spare = |bin: usize| {
        job.supply(bin) - job.bins[bin].rows.first().map_or(used[bin], |row| shared[row])
    };
    (0..job.bins.len()).map(spare).collect()
}

impl Strategy for LocalSearch {
    fn supported(&self) -> Features {
        use Feature::{Conflicts, Extras, Groups, Partial};
        Features::VECTOR_PACKING.with(&[Conflicts, Groups, Partial, Extras])
    }

    fn is_ready(&self, _: &SearchState) -> bool {
        true
    }

    fn step(&mut self, state: &mut SearchState, until: u64, meter: &mut Meter) -> Result<()> {
        let began = meter.spent();
        let current = self.attempt.take().filter(|attempt| attempt.packing.cost == state.cutoff);
        if let Some(mut attempt) = current {
            if attempt.search.run(
                &state.job,
                until.min(meter.after(attempt.work_left)),
                &mut self.random,
                meter,
            )? {
                // Without this reference, the packing is changed in place and not copied.
                state.incumbent = None;
                let mut packing = Arc::unwrap_or_clone(attempt.packing);
                attempt.neighbourhood.replace(&state.job, &mut packing, attempt.search.fillings());
                state.offer(Some(packing))?;
                self.level = (self.level * 0.8).max(1.0);
            } else if let Some(left @ 1..) = attempt.work_left.checked_sub(meter.spent() - began) {
                self.attempt = Some(OverloadAttempt { work_left: left, ..attempt });
            } else {
                self.level *= 1.2;
            }
        } else if let Some(packing) =
            state.incumbent.clone().filter(|_| self.attempt_work < self.greedy_work)
        {
            self.begin(state, packing, meter)?;
            self.level *= if self.attempt.is_none() { 1.02 } else { 1.0 };
            self.level = self.level.min(1e4);
        } else {
            return self.restart(state, meter);
        }
        self.attempt_work += meter.spent() - began;
        Ok(())
    }
}
