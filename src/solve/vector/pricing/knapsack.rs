//! Depth-first branch and bound for the most profitable pattern of one bin type. A pattern takes
//! its bundles in the order of their list, and the tables bound what the later ones can add.

use super::bundles::{Bundle, Bundles};
use super::classes::ClassTable;
use super::table::{BoundTable, Profit};
use crate::error::Result;
use crate::problem::fits;
use crate::solve::Meter;
use crate::solve::vector::job::{VectorJob, VectorPattern, sparse};

/// The depth up to which each step keeps its own bitset of candidates. It bounds their memory.
const SETS: usize = 32;

/// What does not change while a bin type is priced.
#[derive(Clone, Copy)]
pub(super) struct PricingContext<'a> {
    pub job: &'a VectorJob,
    pub bin: usize,
    pub bundles: &'a Bundles,
    /// Per bundle; `None` if it is left out.
    pub profits: &'a [Option<Profit>],
    /// Per row.
    pub duals: &'a [i64],
    pub tables: &'a [BoundTable],
    /// It has the sizes of the first of the `tables`.
    pub class_table: Option<&'a ClassTable>,
    /// Per dimension, the most room that may stay empty; no entries if there is no such limit.
    pub max_waste: &'a [u64],
}

/// One bin, partly filled.
pub(super) struct Knapsack<'a> {
    context: PricingContext<'a>,
    /// A bit for each bundle that may be used.
    allowed: Vec<u64>,
    path: Vec<Step>,
    /// Per step, a bit for each bundle that may come next. The steps from [`SETS`] on share one
    /// set.
    candidates: Vec<u64>,
    /// Per dimension.
    room: Vec<u64>,
    /// Per table.
    table_rooms: Vec<u64>,
    /// Per row, the total coefficient of the bundles that are not plain; for a cut, in halves.
    used: Vec<u64>,
    /// Per tag, the bundles in the bin that conflict with it.
    conflict_counts: Vec<u32>,
    /// The classes in the bin, in the order in which they came.
    classes: Vec<usize>,
    work: usize,
}

/// A bundle in the bin, and how far the search for the next one has come.
struct Step {
    bundle: usize,
    /// The profit of the bin with this bundle and those before it.
    profit: Profit,
    /// The runs with a class that the bin has bundles of, and its number of classes before this one.
    runs: usize,
    classes_before: usize,
    /// The most promising next bundle, which is tried first. The others follow in their order.
    first: Option<usize>,
    cursor: usize,
}

/// A pattern that a search has found.
pub(super) struct FoundPattern {
    pub bundles: Vec<usize>,
    pub profit: Profit,
}

impl FoundPattern {
    /// None yet, in a search for one with more than this `profit`.
    pub fn above(profit: Profit) -> Self {
        Self { bundles: Vec::new(), profit }
    }
}

impl<'a> Knapsack<'a> {
    /// An empty bin, which has `table_rooms` in the tables.
    pub fn new(context: PricingContext<'a>, table_rooms: Vec<u64>) -> Self {
        let PricingContext { job, bin, .. } = context;
        let (used, conflict_counts) = (vec![0; job.rows.len()], vec![0; job.tags]);
        let room = job.spaces[bin].capacity.to_vec();
        let mut knapsack = Self {
            context,
            allowed: Vec::new(),
            path: Vec::new(),
            candidates: vec![0; SETS * context.bundles.words()],
            room,
            table_rooms,
            used,
            conflict_counts,
            classes: Vec::new(),
            work: 0,
        };
        knapsack.allow_all();
        knapsack
    }

    pub fn allow_all(&mut self) {
        let word = |profits: &[Option<Profit>]| {
            profits.iter().rev().fold(0, |word, it| word << 1 | u64::from(it.is_some()))
        };
        self.allowed = self.context.profits.chunks(64).map(word).collect();
    }

    pub fn forbid(&mut self, bundle: usize) {
        self.allowed[bundle / 64] &= !(1 << (bundle % 64));
    }

    pub fn is_allowed(&self, bundle: usize) -> bool {
        self.allowed[bundle / 64] >> (bundle % 64) & 1 == 1
    }

    /// The bundles that may start a pattern with a profit above `floor`, each with its bound, the
    /// highest first.
    pub fn openings(&self, floor: Profit) -> Vec<(usize, Profit)> {
        let bundles = (0..self.context.profits.len()).filter(|&bundle| self.is_allowed(bundle));
        let mut openings: Vec<_> =
            bundles.filter_map(|it| Some((it, self.gain(it, floor)?))).collect();
        openings.sort_by(|a, b| b.1.total_cmp(&a.1));
        openings
    }

    /// Raises `best` to the best pattern that starts with `opening`. Returns false if the meter
    /// read `until` first.
    pub fn search(
        &mut self,
        opening: usize,
        best: &mut FoundPattern,
        until: u64,
        meter: &mut Meter,
    ) -> Result<bool> {
        self.put(opening);
        while let Some(&Step { bundle, profit, first, cursor, .. }) = self.path.last() {
            let start = self.context.bundles.list[bundle].next;
            if first.is_none() || self.path.len() >= SETS {
                self.filter(start);
            }
            let next = match first {
                None => self.most_promising(start, best.profit - profit),
                Some(first) => self.next_promising(cursor, first, best.profit - profit),
            };
            meter.spend(std::mem::take(&mut self.work))?;
            if profit > best.profit && next.is_none() && fits(&self.room, self.context.max_waste) {
                *best = FoundPattern {
                    bundles: self.path.iter().map(|step| step.bundle).collect(),
                    profit,
                };
            }
            let step = self.path.last_mut().expect("a step");
            match next {
                Some(next) => {
                    (step.first, step.cursor) =
                        (first.or(Some(next)), first.map_or(start, |_| next + 1));
                    self.put(next);
                }
                None if meter.spent() >= until && self.path.len() > 1 => {
                    (0..self.path.len()).for_each(|_| self.take_back());
                    return Ok(false);
                }
                None => self.take_back(),
            }
        }
        Ok(true)
    }

    pub fn pattern(&self, found: &FoundPattern) -> VectorPattern {
        let bundles = found.bundles.iter().map(|&at| self.context.bundles.list[at]);
        VectorPattern {
            bin: self.context.bin,
            pieces: sparse(bundles.map(|it| (it.shape, it.copies))),
        }
    }

    /// Where the candidates of the last step start.
    fn set(&self) -> usize {
        (self.path.len().min(SETS) - 1) * self.allowed.len()
    }

    /// Finds the candidates of the last step, from the bundle `start` on.
    fn filter(&mut self, start: usize) {
        let (set, allowed) = (self.set(), &self.allowed[start / 64..]);
        let candidates = &mut self.candidates[set + start / 64..][..allowed.len()];
        candidates.copy_from_slice(allowed);
        self.context.bundles.filter(candidates, start / 64, &self.room);
        self.work += 30 + (1 + self.room.len()) * (6 + allowed.len() / 2);
    }

    fn most_promising(&mut self, start: usize, needed: Profit) -> Option<usize> {
        let (mut best, mut needed) = (None, needed);
        let ceiling = self.context.tables[0].best(start, self.table_rooms[0]);
        self.scan(start, &mut needed, |bundle, gain, needed| {
            (best, *needed) = (Some(bundle), gain);
            gain >= ceiling
        });
        best
    }

    fn next_promising(&mut self, cursor: usize, tried: usize, mut needed: Profit) -> Option<usize> {
        let mut next = None;
        self.scan(cursor, &mut needed, |bundle, _, _| {
            next = Some(bundle).filter(|&bundle| bundle != tried);
            next.is_some()
        });
        next
    }

    /// Calls `visit` with each bundle from `start` on whose gain is above `needed`, until it
    /// returns true.
    #[inline]
    fn scan(
        &mut self,
        start: usize,
        needed: &mut Profit,
        mut visit: impl FnMut(usize, Profit, &mut Profit) -> bool,
    ) {
        let (tables, set, mut countdown) = (self.context.tables, self.set(), 0);
        self.work += 20;
        for word in start / 64..self.allowed.len() {
            let mut bits =
                self.candidates[set + word] & u64::MAX << start.saturating_sub(64 * word);
            while bits != 0 {
                let bundle = 64 * word + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if countdown % 8 == 0 && tables[0].best(bundle, self.table_rooms[0]) <= *needed {
                    return;
                }
                (countdown, self.work) = (countdown + 1, self.work + 10);
                if self.gain(bundle, *needed).is_some_and(|gain| visit(bundle, gain, needed)) {
                    return;
                }
            }
        }
    }

    /// An upper bound on the profit that `bundle` and later ones add. `None` if the bundle may not
    /// go in, or the bound is not above `needed`.
    #[inline]
    fn gain(&self, bundle: usize, needed: Profit) -> Option<Profit> {
        let PricingContext { bundles, profits, tables, class_table, .. } = self.context;
        let (Bundle { next, is_plain, .. }, profit) = (bundles.list[bundle], profits[bundle]?);
        let mut gain = Profit::INFINITY;
        for (table, room) in tables.iter().zip(&self.table_rooms) {
            gain = gain.min(profit + table.best(next, room.checked_sub(table.sizes[bundle])?));
            if gain <= needed {
                return None;
            }
        }
        if !is_plain {
            let penalty = self.penalty(bundle)?;
            if let Some(table) = class_table {
                let room = self.table_rooms[0] - tables[0].sizes[bundle];
                gain = gain.min(profit + table.best(bundle, self.runs_with(bundle), room));
            }
            gain += penalty;
        }
        (gain > needed && fits(bundles.weight(bundle), &self.room)).then_some(gain)
    }

    /// The runs with a class that the bin has bundles of once `bundle` is added.
    fn runs_with(&self, bundle: usize) -> usize {
        let class = |bundle: usize| self.context.bundles.list[bundle].class;
        let (runs, open) = self.path.last().map_or((0, None), |it| (it.runs, class(it.bundle)));
        runs + usize::from(class(bundle).is_some() && class(bundle) != open)
    }

    /// The change in profit that the cuts make if `bundle` is added, which is never positive.
    /// `None` if a row, a class or a conflict keeps it out.
    fn penalty(&self, bundle: usize) -> Option<Profit> {
        let PricingContext { job, bundles, duals, .. } = self.context;
        let Bundle { shape, copies, .. } = bundles.list[bundle];
        let shape = &job.shapes[shape];
        let is_admitted = shape.suits_classes(&self.classes, job.max_classes)
            && shape.tags.iter().all(|&tag| self.conflict_counts[tag] == 0)
            && shape
                .uses
                .iter()
                .all(|&(row, each)| self.used[row] + each * copies <= job.rows[row].left);
        let penalty = |&(row, each): &(usize, u64)| {
            duals[row] as Profit * ((self.used[row] % 2 + each * copies) / 2) as Profit
        };
        is_admitted.then(|| shape.halves.iter().map(penalty).sum())
    }

    fn put(&mut self, bundle: usize) {
        let PricingContext { bundles, profits, tables, .. } = self.context;
        let (runs, classes_before) = (self.runs_with(bundle), self.classes.len());
        let mut profit =
            self.path.last().map_or(0.0, |step| step.profit) + profits[bundle].unwrap_or(0.0);
        if !bundles.list[bundle].is_plain {
            profit += self.penalty(bundle).expect("an admitted bundle");
            self.count(bundle, 1);
            self.context.job.shapes[bundles.list[bundle].shape].add_classes(&mut self.classes);
        }
        self.room.iter_mut().zip(bundles.weight(bundle)).for_each(|(room, weight)| *room -= weight);
        self.table_rooms
            .iter_mut()
            .zip(tables)
            .for_each(|(room, table)| *room -= table.sizes[bundle]);
        self.path.push(Step { bundle, profit, runs, classes_before, first: None, cursor: 0 });
    }

    fn take_back(&mut self) {
        let PricingContext { bundles, tables, .. } = self.context;
        let Some(Step { bundle, classes_before, .. }) = self.path.pop() else { return };
        self.classes.truncate(classes_before);
        if !bundles.list[bundle].is_plain {
            self.count(bundle, -1);
        }
        self.room.iter_mut().zip(bundles.weight(bundle)).for_each(|(room, weight)| *room += weight);
        self.table_rooms
            .iter_mut()
            .zip(tables)
            .for_each(|(room, table)| *room += table.sizes[bundle]);
    }

    /// Adds `bundle` to the counts of rows and tags, with `sign` 1, or takes it off, with -1.
    fn count(&mut self, bundle: usize, sign: i32) {
        let Bundle { shape, copies, .. } = self.context.bundles.list[bundle];
        let shape = &self.context.job.shapes[shape];
        for &(row, each) in shape.uses.iter().chain(&shape.halves) {
            self.used[row] =
                self.used[row].wrapping_add_signed(i64::from(sign) * (each * copies).cast_signed());
        }
        shape.conflicts.iter().for_each(|&tag| {
            self.conflict_counts[tag] = self.conflict_counts[tag].wrapping_add_signed(sign)
        });
        self.work += 15 + shape.conflicts.len() + 4 * shape.halves.len();
    }
}
