//! A search for a packing that meets the bound, as an exact cover by a list of patterns.
//!
//! Where bins hold few pieces and almost nothing may be wasted, few patterns are left, and a node
//! of plain backtracking costs a thousandth of one with an LP. The search branches on the row with
//! the fewest patterns for its weight, and a row's weight rises whenever it is left with none
//! (Boussemart, Hemery, Lecoutre and Sais, 2004). Restarts keep the weights.

use crate::error::Result;
use crate::instance::{Feature, Features};
use crate::problem::{Filling, fits};
use crate::solve::Meter;
use crate::solve::vector::job::{Cost, VectorJob, sparse};
use crate::solve::vector::state::{State, Strategy};
use crate::solve::vector::tuning::{
    EXACT_COVER_PATTERNS, EXACT_COVER_PIECES, EXACT_COVER_ROWS, FIRST_RESTART, LISTING_WORK,
    RESTART_GROWTH, TIGHT_WASTE,
};

pub struct ExactCover {
    /// The cost that the search is for, and the most pieces of a listed pattern.
    target: Cost,
    pieces: usize,
    search: Option<Backtracking>,
}

/// Its rows with their pieces, and its waste per dimension.
type ListedPattern = (Vec<(usize, u64)>, Vec<u64>);

/// Rows and shapes are the same here.
struct Backtracking {
    patterns: Vec<ListedPattern>,
    is_alive: Vec<bool>,
    /// The patterns that are not, in the order of their exclude.
    trail: Vec<usize>,
    /// Per row: its patterns with the pieces that they take, and the pieces left.
    holders: Vec<Vec<(usize, u64)>>,
    left: Vec<u64>,
    /// Per row, its patterns that are alive, and one over its weight, or infinity once it is met.
    degrees: Vec<f32>,
    inverse_weights: Vec<f32>,
    weights: Vec<f32>,
    /// Per dimension, the waste that is still allowed.
    waste: Vec<u64>,
    /// Per filled bin, its pattern and the length of the trail before it.
    path: Vec<(usize, usize)>,
    nodes_left: f64,
    restart_after: f64,
    work: usize,
}

impl ExactCover {
    /// `None` if `job` is not of the kind.
    pub fn new(job: &VectorJob) -> Option<Self> {
        let is_plain =
            job.shapes.len() == job.rows.len() && !job.has_options() && job.skips.is_empty();
        let is_small =
            job.rows.len() <= EXACT_COVER_ROWS && job.pieces() <= 2 * EXACT_COVER_ROWS as u64;
        (matches!(&job.bins[..], [bin] if bin.cost > 0) && is_plain && is_small).then_some(Self {
            target: 0,
            pieces: 0,
            search: None,
        })
    }
}

/// The number of bins that cost `target`, and per dimension their waste, if that is tight in one.
fn bins_and_waste(job: &VectorJob, target: Cost) -> Option<(u64, Vec<u64>)> {
    let (stock, space) = (&job.bins[0], &job.spaces[0]);
    let bins = u64::try_from(target / stock.cost)
        .ok()
        .filter(|bins| (1..=job.supply(0)).contains(bins))?;
    let waste = space.capacity.iter().enumerate().map(|(d, &capacity)| {
        let load: u128 = job
            .shapes
            .iter()
            .zip(&job.rows)
            .map(|(it, row)| u128::from(it.weight[d]) * u128::from(row.left))
            .sum();
        Some(
            u64::try_from((u128::from(bins) * u128::from(capacity)).checked_sub(load)?)
                .unwrap_or(u64::MAX),
        )
    });
    let waste: Vec<u64> = waste.collect::<Option<_>>()?;
    let is_tight = waste
        .iter()
        .zip(&*space.capacity)
        .any(|(&waste, &all)| (waste as f64) < TIGHT_WASTE * all as f64);
    is_tight.then_some((bins, waste))
}

/// The patterns of up to `most` pieces that waste no more than `waste`, unless they are too many.
fn list(
    job: &VectorJob,
    most: usize,
    waste: &[u64],
    meter: &mut Meter,
) -> Result<Option<Vec<ListedPattern>>> {
    let mut room = job.spaces[0].capacity.to_vec();
    let share = |d: usize| (waste[d] as f64 / room[d].max(1) as f64).to_bits();
    let tightest = (0..room.len()).min_by_key(|&d| share(d)).unwrap_or(0);
    let mut order: Vec<usize> = (0..job.shapes.len()).collect();
    order.sort_by_key(|&shape| std::cmp::Reverse(job.shapes[shape].weight[tightest]));
    let sizes: Vec<u64> = order.iter().map(|&shape| job.shapes[shape].weight[tightest]).collect();
    let (mut patterns, mut bin, mut next, until) =
        (Vec::new(), Vec::<usize>::new(), 0, meter.after(LISTING_WORK));
    while patterns.len() <= EXACT_COVER_PATTERNS && meter.spent() < until {
        meter.spend(30)?;
        let places = (most - bin.len()) as u64;
        let can_fill = |size: &u64| {
            places > 0
                && size.saturating_mul(places).saturating_add(waste[tightest]) >= room[tightest]
        };
        if sizes.get(next).is_some_and(can_fill) {
            let shape = &job.shapes[order[next]];
            let copies = bin.iter().filter(|&&at| at == next).count() as u64;
            let clashes = bin.iter().any(|&at| job.shapes[order[at]].conflicts_with(shape));
            if clashes || copies >= job.rows[order[next]].left || !fits(&shape.weight, &room) {
                next += 1;
                continue;
            }
            room.iter_mut().zip(&shape.weight).for_each(|(room, weight)| *room -= weight);
            bin.push(next);
            if fits(&room, waste) {
                patterns.push((sparse(bin.iter().map(|&at| (order[at], 1))), room.clone()));
            }
            next = next.max(sizes.partition_point(|&size| size > room[tightest]));
        } else if let Some(last) = bin.pop() {
            room.iter_mut()
                .zip(&job.shapes[order[last]].weight)
                .for_each(|(room, weight)| *room += weight);
            next = last + 1;
        } else {
            return Ok(Some(patterns));
        }
    }
    Ok(None)
}

impl Backtracking {
    fn new(job: &VectorJob, patterns: Vec<ListedPattern>, waste: Vec<u64>) -> Self {
        let mut holders = vec![Vec::new(); job.rows.len()];
        for (index, (pieces, _)) in patterns.iter().enumerate() {
            pieces.iter().for_each(|&(row, count)| holders[row].push((index, count)));
        }
        let left: Vec<u64> = job.rows.iter().map(|row| row.left).collect();
        Self {
            is_alive: vec![true; patterns.len()],
            patterns,
            trail: Vec::new(),
            degrees: holders.iter().map(|patterns| patterns.len() as f32).collect(),
            inverse_weights: left
                .iter()
                .map(|&left| if left > 0 { 1.0 } else { f32::INFINITY })
                .collect(),
            weights: vec![1.0; left.len()],
            holders,
            left,
            waste,
            path: Vec::new(),
            nodes_left: FIRST_RESTART,
            restart_after: FIRST_RESTART,
            work: 0,
        }
    }

    fn exclude(&mut self, pattern: usize) {
        self.is_alive[pattern] = false;
        self.trail.push(pattern);
        self.patterns[pattern].0.iter().for_each(|&(row, _)| self.degrees[row] -= 1.0);
        self.work += 25;
    }

    fn fill(&mut self, pattern: usize) {
        self.path.push((pattern, self.trail.len()));
        self.waste.iter_mut().zip(&self.patterns[pattern].1).for_each(|(waste, own)| *waste -= own);
        for at in 0..self.patterns[pattern].0.len() {
            let (row, count) = self.patterns[pattern].0[at];
            self.left[row] -= count;
            self.inverse_weights[row] =
                if self.left[row] == 0 { f32::INFINITY } else { self.inverse_weights[row] };
            for at in 0..self.holders[row].len() {
                let (other, needed) = self.holders[row][at];
                if self.is_alive[other] && needed > self.left[row] {
                    self.exclude(other);
                }
            }
            self.work += 4 * self.holders[row].len();
        }
    }

    /// Empties the last bin, and returns its pattern.
    fn empty(&mut self) -> Option<usize> {
        let (pattern, trail) = self.path.pop()?;
        for other in self.trail.drain(trail..) {
            self.is_alive[other] = true;
            self.patterns[other].0.iter().for_each(|&(row, _)| self.degrees[row] += 1.0);
        }
        self.waste.iter_mut().zip(&self.patterns[pattern].1).for_each(|(waste, own)| *waste += own);
        for &(row, count) in &self.patterns[pattern].0 {
            (self.left[row], self.inverse_weights[row]) =
                (self.left[row] + count, 1.0 / self.weights[row]);
        }
        Some(pattern)
    }

    /// The row to cover next: one with at most one pattern, or the hardest. `None` if all are met.
    fn choose_row(&self) -> Option<usize> {
        let score = |(&degree, &inverse_weight): (&f32, &f32)| {
            (degree + 1e-9) * if degree > 1.5 { inverse_weight } else { inverse_weight * 1e-9 }
        };
        // The bits of positive numbers order as they do, and their minimum vectorises.
        let scores = self.degrees.iter().zip(&self.inverse_weights).map(|it| score(it).to_bits());
        let least = scores.clone().min().filter(|&least| least < f32::INFINITY.to_bits())?;
        scores.into_iter().position(|score| score == least)
    }

    /// Takes one step. Returns whether there is a cover, once that is known.
    fn step(&mut self) -> Option<bool> {
        self.work += 60 + self.left.len() / 2;
        let Some(row) = self.choose_row() else { return Some(true) };
        let inverse_weight = |pattern: usize| {
            self.patterns[pattern]
                .0
                .iter()
                .map(|it| self.degrees[it.0] * self.inverse_weights[it.0])
                .product::<f32>()
        };
        let alive = self.holders[row].iter().map(|holder| holder.0).filter(|&it| self.is_alive[it]);
        match alive.min_by_key(|&pattern| inverse_weight(pattern).to_bits()) {
            Some(pattern) if fits(&self.patterns[pattern].1, &self.waste) => self.fill(pattern),
            Some(pattern) => self.exclude(pattern),
            None => {
                self.weights[row] += 1.0;
                self.inverse_weights[row] = 1.0 / self.weights[row];
                let Some(refuted) = self.empty() else { return Some(false) };
                self.exclude(refuted);
            }
        }
        self.nodes_left -= 1.0;
        if self.nodes_left <= 0.0 {
            while self.empty().is_some() {}
            self.restart_after *= RESTART_GROWTH;
            self.nodes_left = self.restart_after;
        }
        None
    }
}

impl Strategy for ExactCover {
    fn supported(&self) -> Features {
        use Feature::{Conflicts, Extras, Groups, Partial};
        Features::VECTOR_PACKING.with(&[Conflicts, Groups, Partial, Extras])
    }

    fn is_ready(&self, state: &State) -> bool {
        if self.target == state.bound {
            self.pieces <= EXACT_COVER_PIECES
        } else {
            bins_and_waste(&state.job, state.bound).is_some()
        }
    }

    fn step(&mut self, state: &mut State, until: u64, meter: &mut Meter) -> Result<()> {
        let Some(search) = self.search.as_mut().filter(|_| self.target == state.bound) else {
            let Some((bins, waste)) = bins_and_waste(&state.job, state.bound) else {
                return Ok(());
            };
            // Patterns of more than the average number of pieces are listed only if the others fail.
            if std::mem::replace(&mut self.target, state.bound) != state.bound {
                self.pieces = state.job.pieces().div_ceil(bins) as usize;
            }
            let patterns = if self.pieces <= EXACT_COVER_PIECES {
                list(&state.job, self.pieces, &waste, meter)?
            } else {
                None
            };
            self.search = patterns.map(|patterns| Backtracking::new(&state.job, patterns, waste));
            self.pieces = if self.search.is_some() { self.pieces } else { usize::MAX };
            return Ok(());
        };
        while meter.spent() < until {
            let outcome = search.step();
            meter.spend(std::mem::take(&mut search.work))?;
            if outcome == Some(true) {
                let mut job = VectorJob::clone(&state.job);
                let filling = |it: &(usize, usize)| Filling {
                    bin: 0,
                    pieces: search.patterns[it.0].0.clone(),
                    count: 1,
                };
                search.path.iter().map(filling).for_each(|filling| job.refill(filling));
                state.offer(Some(job.finish_found()?))?;
            }
            if outcome.is_some() {
                (self.search, self.pieces) = (None, self.pieces + 1);
                break;
            }
        }
        Ok(())
    }
}
