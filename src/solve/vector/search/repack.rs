//! Large neighbourhood search: empties a few bins of the incumbent, and solves the small job of
//! their pieces by branch and price and by diving.

use std::sync::Arc;

use fastrand::Rng;

use crate::error::Result;
use crate::instance::{Feature, Features};
use crate::solve::Meter;
use crate::solve::vector::branching::BranchAndPrice;
use crate::solve::vector::heuristics::{Dive, Neighbourhood, below};
use crate::solve::vector::job::{Cost, JobPacking, Subjob, sparse};
use crate::solve::vector::state::{SearchState, Strategy};
use crate::solve::vector::tuning::{REPACK_PIECES, REPACK_WORK};

pub(super) struct Repack {
    attempt: Option<RepackAttempt>,
    /// The different pieces in a neighbourhood. It grows while its jobs are solved with no gain,
    /// and shrinks while they run out of work.
    size: f64,
    random: Rng,
}

struct RepackAttempt {
    /// The packing that `neighbourhood` was drawn from.
    packing: Arc<JobPacking>,
    neighbourhood: Neighbourhood,
    subjob: Subjob,
    state: SearchState,
    /// Each with its work so far.
    strategies: [(Box<dyn Strategy>, u64); 2],
}

impl Repack {
    pub fn new() -> Self {
        Self { attempt: None, size: REPACK_PIECES.0, random: Rng::with_seed(2) }
    }

    fn begin(
        &mut self,
        state: &SearchState,
        packing: Arc<JobPacking>,
        meter: &mut Meter,
    ) -> Result<RepackAttempt> {
        let (job, size) = (&*state.job, (self.size * (0.5 + self.random.f64())) as usize);
        let neighbourhood =
            Neighbourhood::draw(state, &packing, size, self.random.bool(), &mut self.random);
        let packed = neighbourhood.fillings.iter().flat_map(|filling| {
            filling
                .pieces
                .iter()
                .map(|&(shape, copies)| (job.shapes[shape].row(), copies * filling.count))
        });
        // Skipped pieces join in: those of the same rows, and of a few others.
        let mut demands = sparse(packed);
        let skipped: Vec<usize> =
            (0..job.skips.len()).filter(|&skip| packing.skipped[skip] > 0).collect();
        let mut rows: Vec<usize> = demands.iter().map(|demand| demand.0).collect();
        rows.extend(
            (0..skipped.len().min(size / 2))
                .map(|_| job.skips[skipped[below(&mut self.random, skipped.len())]].row),
        );
        rows.sort_unstable();
        let joining =
            skipped.iter().filter(|&&skip| rows.binary_search(&job.skips[skip].row).is_ok());
        demands.extend(joining.map(|&skip| (job.skips[skip].row, packing.skipped[skip])));

        let (subjob, part) =
            Subjob::new(job, &sparse(demands), &neighbourhood.others, &packing.skipped);
        meter.spend(
            neighbourhood.work
                + 1_000 * part.shapes.len()
                + 200 * job.bins.len()
                + 20 * job.skips.len(),
        )?;
        let cutoff = neighbourhood.cost + skip_cost(state, &subjob, &packing);
        let mut inner = SearchState { cutoff, ..SearchState::new(part)? };
        inner.check()?;
        let fillings: Vec<_> = neighbourhood.fillings.iter().map(|it| subjob.lower(it)).collect();
        Arc::make_mut(&mut inner.root).start_from(&fillings);
        let strategies: [(Box<dyn Strategy>, u64); 2] =
            [(Box::new(BranchAndPrice::new(&inner.job)), 0), (Box::new(Dive::new()), 0)];
        Ok(RepackAttempt { packing, neighbourhood, subjob, state: inner, strategies })
    }
}

/// What `packing` pays for the skips of `subjob`.
fn skip_cost(state: &SearchState, subjob: &Subjob, packing: &JobPacking) -> Cost {
    subjob
        .skips
        .iter()
        .map(|&skip| state.job.skips[skip].cost * Cost::from(packing.skipped[skip]))
        .sum()
}

impl RepackAttempt {
    /// The whole packing with `part` in the place of the neighbourhood.
    fn merged(self, state: &SearchState, part: &JobPacking) -> JobPacking {
        let mut packing = Arc::unwrap_or_clone(self.packing);
        packing.cost -= skip_cost(state, &self.subjob, &packing);
        self.subjob
            .skips
            .iter()
            .zip(&part.skipped)
            .for_each(|(&skip, &count)| packing.skipped[skip] = count);
        packing.cost += skip_cost(state, &self.subjob, &packing);
        let fillings = part.fillings.iter().map(|filling| self.subjob.lift(filling)).collect();
        self.neighbourhood.replace(&state.job, &mut packing, fillings);
        packing
    }
}

impl Strategy for Repack {
    fn supported(&self) -> Features {
        Features::DOWNWARD_CLOSED.with(&[Feature::Classes])
    }

    fn is_ready(&self, state: &SearchState) -> bool {
        state.incumbent.is_some() && state.job.shapes.len() as f64 > REPACK_PIECES.0
    }

    fn step(&mut self, state: &mut SearchState, until: u64, meter: &mut Meter) -> Result<()> {
        let Some(mut attempt) =
            self.attempt.take().filter(|attempt| attempt.packing.cost == state.cutoff)
        else {
            self.attempt = state
                .incumbent
                .clone()
                .map(|packing| self.begin(state, packing, meter))
                .transpose()?;
            return Ok(());
        };
        let RepackAttempt { state: inner, strategies, .. } = &mut attempt;
        let is_spent = strategies.iter().map(|it| it.1).sum::<u64>() >= REPACK_WORK;
        let ready = strategies
            .iter_mut()
            .filter(|it| it.0.is_ready(inner) && !inner.is_closed() && !is_spent);
        if let Some((strategy, work)) = ready.min_by_key(|it| it.1) {
            let began = meter.spent();
            strategy.step(inner, until.min(meter.after(REPACK_WORK / 8)), meter)?;
            *work += meter.spent() - began + 1_000;
            self.attempt = Some(attempt);
            return Ok(());
        }
        self.size *= if is_spent {
            0.9
        } else if inner.incumbent.is_none() {
            1.1
        } else {
            1.0
        };
        self.size = self.size.clamp(REPACK_PIECES.0, REPACK_PIECES.1);
        if let Some(part) = inner.incumbent.take() {
            state.offer(Some(attempt.merged(state, &part)))?;
        }
        Ok(())
    }
}
