//! A search for a packing that meets the bound, as an exact cover of the rows by listed patterns.
//!
//! Where bins hold few pieces and almost nothing may be wasted, all usable patterns can be listed,
//! and a node of plain backtracking costs a thousandth of one with an LP. The search branches on
//! the row with the least ratio of remaining patterns to *failures*, which count how often the row
//! was left with no pattern. This is the rule dom/wdeg (Boussemart, Hemery, Lecoutre and Sais,
//! 2004). Restarts keep the failures.

use crate::error::Result;
use crate::instance::{Feature, Features};
use crate::problem::{Filling, fits};
use crate::solve::Meter;
use crate::solve::vector::job::{Cost, VectorJob, sparse};
use crate::solve::vector::state::{SearchState, Strategy};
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

/// A pattern's rows with their pieces, and its waste per dimension.
type ListedPattern = (Vec<(usize, u64)>, Vec<u64>);

/// The search over one list of patterns. Each row has one shape, with the same index.
struct Backtracking {
    patterns: Vec<ListedPattern>,
    is_alive: Vec<bool>,
    /// The patterns that are no longer alive, in the order in which they were excluded.
    trail: Vec<usize>,
    /// Per row: the patterns that hold it, each with its copies, and the pieces left.
    holders: Vec<Vec<(usize, u64)>>,
    left: Vec<u64>,
    /// Per row: its patterns that are alive, and one over its failures, or infinity once it is
    /// covered.
    degrees: Vec<f32>,
    inverse_failures: Vec<f32>,
    failures: Vec<f32>,
    /// Per dimension, the waste that is still allowed.
    waste: Vec<u64>,
    /// Per filled bin, its pattern and the length of the trail before it.
    path: Vec<(usize, usize)>,
    nodes_left: f64,
    restart_after: f64,
    work: usize,
}

impl ExactCover {
    /// `None` if `job` does not suit this method.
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

/// The number of bins that cost `target`, and their total waste per dimension. `None` unless that
/// is very small in some dimension.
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
            inverse_failures: left
                .iter()
                .map(|&left| if left > 0 { 1.0 } else { f32::INFINITY })
                .collect(),
            failures: vec![1.0; left.len()],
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
            self.inverse_failures[row] =
                if self.left[row] == 0 { f32::INFINITY } else { self.inverse_failures[row] };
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
            (self.left[row], self.inverse_failures[row]) =
                (self.left[row] + count, 1.0 / self.failures[row]);
        }
        Some(pattern)
    }

    /// The row to cover next: one with at most one pattern, or else by dom/wdeg. `None` if all are
    /// covered.
    fn choose_row(&self) -> Option<usize> {
        let score = |(&degree, &inverse): (&f32, &f32)| {
            (degree + 1e-9) * if degree > 1.5 { inverse } else { inverse * 1e-9 }
        };
        // Positive floats are ordered as their bits are, and the minimum of integers vectorises.
        let scores = self.degrees.iter().zip(&self.inverse_failures).map(|it| score(it).to_bits());
        let least = scores.clone().min().filter(|&least| least < f32::INFINITY.to_bits())?;
        scores.into_iter().position(|score| score == least)
    }

    /// Takes one step. Returns whether there is a cover, once that is known.
    fn step(&mut self) -> Option<bool> {
        self.work += 60 + self.left.len() / 2;
        let Some(row) = self.choose_row() else { return Some(true) };
        let inverse = |pattern: usize| {
            self.patterns[pattern]
                .0
                .iter()
                .map(|it| self.degrees[it.0] * self.inverse_failures[it.0])
                .product::<f32>()
        };
        let alive = self.holders[row].iter().map(|holder| holder.0).filter(|&it| self.is_alive[it]);
        match alive.min_by_key(|&pattern| inverse(pattern).to_bits()) {
            Some(pattern) if fits(&self.patterns[pattern].1, &self.waste) => self.fill(pattern),
            Some(pattern) => self.exclude(pattern),
            None => {
                self.failures[row] += 1.0;
                self.inverse_failures[row] = 1.0 / self.failures[row];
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

    fn is_ready(&self, state: &SearchState) -> bool {
        if self.target == state.bound {
            self.pieces <= EXACT_COVER_PIECES
        } else {
            bins_and_waste(&state.job, state.bound).is_some()
        }
    }

    fn step(&mut self, state: &mut SearchState, until: u64, meter: &mut Meter) -> Result<()> {
        let Some(search) = self.search.as_mut().filter(|_| self.target == state.bound) else {
            let Some((bins, waste)) = bins_and_waste(&state.job, state.bound) else {
                return Ok(());
            };
            // Patterns of more than the average number of pieces are listed only if the others
            // fail.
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
