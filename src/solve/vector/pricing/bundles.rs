//! The items of the pricing knapsack. Each is a *bundle* of copies of one shape, which makes the
//! bounded knapsack a 0-1 one.

use std::cmp::Reverse;

use super::table::excess_bits;
use crate::solve::vector::job::VectorJob;
use crate::solve::vector::tuning::{CLIQUE_COPIES, FILTERED_DIMENSIONS};

/// The number of weight levels that the filter of a dimension tells apart.
const LEVELS: usize = 128;

/// Copies of a shape that go into a bin together or not at all.
#[derive(Clone, Copy)]
pub(super) struct Bundle {
    pub shape: usize,
    pub copies: u64,
    /// The first bundle that may follow it: the next, or the one after its clique.
    pub next: usize,
    /// The first class of its shape.
    pub class: Option<usize>,
    /// Whether it is in no conflict, class, cut or shared row, so that only its weight and profit matter.
    pub is_plain: bool,
}

/// The bundles for bin types that admit the same shapes.
pub(super) struct Bundles {
    /// The largest of those types' capacities.
    pub capacity: Vec<u64>,
    /// First the *cliques*, from each of which a bin takes at most one bundle. Then the rest,
    /// largest first. A job with classes has no cliques, and the rest in *runs* of one class each,
    /// with the bundles that have none last.
    pub list: Vec<Bundle>,
    /// Per bundle and dimension.
    weights: Vec<u64>,
    /// Per filtered dimension, the shift that turns a weight into its level.
    shifts: Vec<u32>,
    /// Per filtered dimension and level, a bit for each bundle that is no larger.
    filters: Vec<u64>,
}

impl Bundles {
    pub fn new(job: &VectorJob, bins: &[usize]) -> Self {
        let capacity = job.largest_capacity(bins.iter().copied());
        let admitted =
            (0..job.shapes.len()).filter(|&it| job.spaces[bins[0]].admits(&job.shapes[it]));
        let mut shapes: Vec<_> = admitted.map(|it| (it, job.copies(it, &capacity))).collect();
        shapes.retain(|shape| shape.1 > 0);
        let size = |shape: usize, copies: u64| {
            let shares = job.shapes[shape].weight.iter().zip(&capacity);
            Reverse(
                shares.map(|(&w, &c)| (w * copies) as f64 / c.max(1) as f64).sum::<f64>().to_bits(),
            )
        };
        shapes.sort_by_cached_key(|&(shape, _)| size(shape, 1));
        let mut users = vec![0u32; job.rows.len()];
        shapes.iter().flat_map(|it| &job.shapes[it.0].uses).for_each(|&(row, _)| users[row] += 1);
        let bundle = |shape: usize, copies, next| {
            let it = &job.shapes[shape];
            let is_plain = it.conflicts.is_empty()
                && it.classes.is_empty()
                && it.halves.is_empty()
                && it.uses.iter().all(|it| users[it.0] == 1);
            Bundle { shape, copies, next, class: it.classes.first().copied(), is_plain }
        };

        let mut list = Vec::new();
        let cliques = job.max_classes.is_none().then(|| take_cliques(job, &mut shapes));
        for clique in cliques.unwrap_or_default() {
            let next = list.len() + clique.iter().map(|it| it.1 as usize).sum::<usize>();
            for (shape, most) in clique {
                list.extend((1..=most).rev().map(|copies| bundle(shape, copies, next)));
            }
        }
        // Bundles of 1, 2, 4 and so on make up any number of copies.
        let mut rest = Vec::new();
        for (shape, mut left) in shapes {
            let mut copies = 1;
            while left > 0 {
                rest.push((shape, copies));
                left -= copies;
                copies = left.min(2 * copies);
            }
        }
        let run = |shape: usize| Reverse(job.shapes[shape].classes.first());
        rest.sort_by_cached_key(|&(shape, copies)| (run(shape), size(shape, copies)));
        for (shape, copies) in rest {
            list.push(bundle(shape, copies, list.len() + 1));
        }
        let weight = |it: &Bundle| {
            let copies = it.copies;
            job.shapes[it.shape].weight.iter().map(move |w| w * copies)
        };
        let weights = list.iter().flat_map(weight).collect();
        let mut bundles = Self { capacity, list, weights, shifts: Vec::new(), filters: Vec::new() };
        bundles.add_filters();
        bundles
    }

    fn add_filters(&mut self) {
        let words = self.words();
        for d in 0..self.capacity.len().min(FILTERED_DIMENSIONS) {
            let shift = excess_bits(self.capacity[d], LEVELS.ilog2());
            let mut filters = vec![0u64; LEVELS * words];
            for at in 0..self.list.len() {
                filters[(self.weight(at)[d] >> shift) as usize * words + at / 64] |= 1 << (at % 64);
            }
            (words..filters.len()).for_each(|word| filters[word] |= filters[word - words]);
            self.shifts.push(shift);
            self.filters.extend(filters);
        }
    }

    /// The length of a bitset of bundles, in words.
    pub fn words(&self) -> usize {
        self.list.len().div_ceil(64)
    }

    #[inline]
    pub fn weight(&self, bundle: usize) -> &[u64] {
        &self.weights[bundle * self.capacity.len()..][..self.capacity.len()]
    }

    /// Clears from `set`, which starts at `word`, nearly all bundles that do not fit in `room`.
    #[inline]
    pub fn filter(&self, set: &mut [u64], word: usize, room: &[u64]) {
        let words = self.words();
        for (d, (shift, room)) in self.shifts.iter().zip(room).enumerate() {
            let filter = &self.filters[(d * LEVELS + (room >> shift) as usize) * words + word..];
            set.iter_mut().zip(filter).for_each(|(set, filter)| *set &= filter);
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Bundle>() * self.list.len() + 8 * (self.weights.len() + self.filters.len())
    }
}

/// Finds cliques greedily, and removes their members from `shapes`, which are paired with their
/// most copies. In a clique any two shapes conflict, or are options of the same single piece.
fn take_cliques(job: &VectorJob, shapes: &mut Vec<(usize, u64)>) -> Vec<Vec<(usize, u64)>> {
    let (mut by_tag, mut by_row) = (vec![Vec::new(); job.tags], vec![Vec::new(); job.rows.len()]);
    let mut is_free: Vec<bool> = shapes.iter().map(|shape| shape.1 <= CLIQUE_COPIES).collect();
    for (at, &(shape, _)) in shapes.iter().enumerate().filter(|it| is_free[it.0]) {
        job.shapes[shape].tags.iter().for_each(|&tag| by_tag[tag].push(at));
        by_row[job.shapes[shape].row()].push(at);
    }
    let (mut cliques, mut is_taken) = (Vec::new(), vec![false; shapes.len()]);
    for seed in 0..shapes.len() {
        if !std::mem::take(&mut is_free[seed]) {
            continue;
        }
        let of = |at: usize| &*job.shapes[shapes[at].0];
        let is_single = job.rows[of(seed).row()].left == 1;
        let options = by_row[of(seed).row()].iter().filter(|_| is_single);
        let mut members = vec![seed];
        for &other in options.chain(of(seed).conflicts.iter().flat_map(|&tag| &by_tag[tag])) {
            let are_options = |member: usize| {
                of(member).row() == of(other).row() && job.rows[of(other).row()].left == 1
            };
            if is_free[other]
                && members
                    .iter()
                    .rev()
                    .all(|&it| are_options(it) || of(it).conflicts_with(of(other)))
            {
                is_free[other] = false;
                members.push(other);
            }
        }
        if members.len() > 1 {
            members.iter().for_each(|&member| is_taken[member] = true);
            cliques.push(members.into_iter().map(|member| shapes[member]).collect());
        }
    }
    let mut is_taken = is_taken.into_iter();
    shapes.retain(|_| is_taken.next() == Some(false));
    cliques
}
