//! Guillotine patterns for the shared column generation. Row `i` is the demand of item `i`.
//!
//! The tables count in cells. Where a sheet has too many units for that, sides are rounded: down
//! for a proof, so that no layout is lost, and up for a plan, so that every layout is valid.

use std::ops::Range;

use num_integer::gcd;

use super::stages::{StageTables, Tile};
use crate::error::Result;
use crate::instance::CutDirection;
use crate::problem::sheets::SheetPattern;
use crate::solve::master::{MasterColumn, Priced, Pricer, Query};
use crate::solve::meter::{Lease, Meter};
use crate::solve::sheets::draft::DraftSheet;
use crate::solve::sheets::greedy;
use crate::solve::sheets::job::SheetJob;
use crate::solve::sheets::tuning::{LAYOUTS_PER_SHEET, MOST_CELLS, REFILLED_STRIPS};

/// Profits are rounded up to so many steps on a full sheet, which leaves room in an `i32`.
const PROFIT_STEPS: f64 = (1 << 30) as f64;

/// What the patterns are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PatternUse {
    /// They include all valid ones, and may exceed a demand or be a little too large.
    Proof,
    /// They are valid and keep to the demands. Better ones may exist, so no bound holds.
    Plan,
}

pub struct GuillotinePricer<'a> {
    job: &'a SheetJob,
    purpose: PatternUse,
    /// Per item, the pieces that are left to cut.
    wanted: Vec<u64>,
    /// The sides in cells, of each orientation and of each sheet type.
    pieces: Vec<[usize; 2]>,
    sheets: Vec<[usize; 2]>,
    tables: StageTables,
    lease: Lease,
}

impl<'a> GuillotinePricer<'a> {
    /// `None` if some piece is narrower than a cell.
    pub fn new(
        job: &'a SheetJob,
        wanted: &[u64],
        purpose: PatternUse,
        meter: &Meter,
    ) -> Option<Self> {
        // Per side, so many cells stand for so many units.
        let scales = [0, 1].map(|side| {
            let unit = job.orientations.iter().fold(0, |unit, it| gcd(unit, it.size[side]));
            let longest = job.sheets.iter().map(|it| it.size[side]).max().unwrap_or(0);
            if longest / unit <= MOST_CELLS { (1, unit) } else { (MOST_CELLS, longest) }
        });
        let cells = |size: [u64; 2], rounds_up: bool| {
            [0, 1].map(|side| {
                let (scaled, units) = (size[side] * scales[side].0, scales[side].1);
                (if rounds_up { scaled.div_ceil(units) } else { scaled / units }) as usize
            })
        };
        let pieces = job.orientations.iter().map(|it| cells(it.size, purpose == PatternUse::Plan));
        let pricer = Self {
            job,
            purpose,
            wanted: wanted.to_vec(),
            pieces: pieces.collect(),
            sheets: job.sheets.iter().map(|it| cells(it.size, false)).collect(),
            tables: StageTables::default(),
            lease: meter.lease(0),
        };
        pricer.pieces.iter().flatten().all(|&side| side > 0).then_some(pricer)
    }

    /// A bound on the pieces of this orientation on any sheet, in whatever cells or units.
    fn most_copies(&self, orientation: usize) -> f64 {
        let [length, width] = self.pieces[orientation].map(|side| side as f64);
        let largest = self.sheets.iter().map(|it| (it[0] + 1) * (it[1] + 1)).max().unwrap_or(0);
        largest as f64 / (length * width)
    }

    /// The profitable pieces of a group, with their profits in multiples of `step`.
    fn tiles(
        &self,
        group: usize,
        first_cut: CutDirection,
        duals: &[i64],
        step: i64,
        wanted: &[u64],
    ) -> Vec<Tile> {
        let ways = self.job.orientations.iter().enumerate();
        let ways = ways.filter(|(_, it)| {
            self.job.items[it.item].group == group && duals[it.item] > 0 && wanted[it.item] > 0
        });
        let tile = ways.map(|(orientation, it)| Tile {
            orientation,
            sides: first_cut.orient(self.pieces[orientation]),
            profit: ((duals[it.item] - 1) / step + 1) as i32,
            limit: wanted[it.item],
        });
        tile.collect()
    }

    /// The best layouts with this first cut for `bins`, which are of one group. Raises
    /// `max_profits` to what any such layout has.
    fn layouts(
        &mut self,
        bins: Range<usize>,
        first_cut: CutDirection,
        query: &Query,
        step: i64,
        max_profits: &mut [i64],
    ) -> Vec<SheetPattern> {
        let sheets: Vec<_> =
            self.sheets[bins.clone()].iter().map(|&it| first_cut.orient(it)).collect();
        let group = self.job.sheets[bins.start].group;
        let mut tiles = self.tiles(group, first_cut, query.duals, step, &self.wanted);
        let is_filled = self.tables.fill(&mut tiles, &sheets, self.job.may_stack);
        let mut found = Vec::new();
        for (at, bin) in bins.enumerate() {
            let least = query.break_even[bin] / step as f64;
            let (most, layouts) = match is_filled {
                true => self.tables.layouts(at, sheets[at][1], least, LAYOUTS_PER_SHEET),
                false => (i32::MAX, Vec::new()),
            };
            max_profits[bin] = max_profits[bin].max(i64::from(most) * step);
            found.extend(layouts.into_iter().map(|strips| SheetPattern { bin, first_cut, strips }));
            // A branch that asks for more sheets can make an empty one worth its cost.
            found.extend((least < 0.0).then(|| SheetPattern {
                bin,
                first_cut,
                strips: Vec::new(),
            }));
        }
        found
    }

    /// Replaces the surplus in `patterns`. The best one of each sheet type gets the most care.
    fn keep_to_demands(
        &mut self,
        patterns: &mut [SheetPattern],
        group: usize,
        duals: &[i64],
        step: i64,
    ) {
        let job = self.job;
        let density = |&item: &usize| duals[item] as f64 / job.items[item].area;
        let mut items: Vec<usize> = (0..job.items.len()).collect();
        items.retain(|&item| job.items[item].group == group && self.wanted[item] > 0);
        items.sort_by(|a, b| density(b).total_cmp(&density(a)));
        for of_bin in patterns.chunk_by_mut(|a, b| a.bin == b.bin) {
            of_bin[0] = self.strip_by_strip(of_bin[0].clone(), duals, step);
            of_bin.iter_mut().for_each(|pattern| *pattern = self.mended(pattern, &items));
        }
    }

    fn profit(&self, pattern: &SheetPattern, duals: &[i64]) -> i64 {
        pattern.pieces().map(|piece| duals[self.job.orientations[piece].item]).sum()
    }

    /// The pieces that are still wanted beside `pattern`, which keeps to the demands.
    fn wanted_beside(&self, pattern: &SheetPattern) -> Vec<u64> {
        let mut wanted = self.wanted.clone();
        pattern.pieces().for_each(|piece| wanted[self.job.orientations[piece].item] -= 1);
        wanted
    }

    /// `pattern` without its surplus, and with `items` put in the gaps in their order.
    fn mended(&mut self, pattern: &SheetPattern, items: &[usize]) -> SheetPattern {
        let kept = self.job.without_surplus(pattern, &self.wanted);
        self.tables.work += 2_000 + self.wanted.len();
        if kept == *pattern {
            return kept;
        }
        let (draft, wanted) = (DraftSheet::of(self.job, &kept), self.wanted_beside(&kept));
        greedy::fill(self.job, draft, items, &wanted, &mut self.tables.work).pattern()
    }

    /// Keeps the first strip of `pattern`, and fills the rest of the sheet anew with the pieces
    /// that are still wanted then, until the whole keeps to the demands.
    fn strip_by_strip(
        &mut self,
        mut pattern: SheetPattern,
        duals: &[i64],
        step: i64,
    ) -> SheetPattern {
        let (job, first_cut) = (self.job, pattern.first_cut);
        let [length, width] = first_cut.orient(self.sheets[pattern.bin]);
        for kept in 1..REFILLED_STRIPS {
            if kept >= pattern.strips.len()
                || job.without_surplus(&pattern, &self.wanted) == pattern
            {
                break;
            }
            pattern.strips.truncate(kept);
            pattern = job.without_surplus(&pattern, &self.wanted);
            let across = |&piece: &usize| first_cut.orient(self.pieces[piece])[1];
            let heights = pattern.strips.iter().filter_map(|strip| {
                strip.iter().map(|stack| stack.iter().map(across).sum::<usize>()).max()
            });
            let rest = [length, width - heights.sum::<usize>()];
            let wanted = self.wanted_beside(&pattern);
            let mut tiles =
                self.tiles(job.sheets[pattern.bin].group, first_cut, duals, step, &wanted);
            tiles.retain(|tile| tile.sides[1] <= rest[1]);
            if self.tables.fill(&mut tiles, &[rest], job.may_stack) {
                pattern
                    .strips
                    .extend(self.tables.layouts(0, rest[1], 0.0, 1).1.into_iter().flatten());
            }
        }
        pattern
    }
}

impl Pricer for GuillotinePricer<'_> {
    type Pattern = SheetPattern;

    fn column(&self, pattern: &SheetPattern) -> MasterColumn {
        MasterColumn { bin: pattern.bin, entries: self.job.copies(pattern) }
    }

    fn largest_coefficients(&self) -> Vec<f64> {
        let of_item = |ways: Range<usize>| ways.map(|it| self.most_copies(it)).fold(0.0, f64::max);
        let mut largest: Vec<f64> =
            self.job.items.iter().map(|it| of_item(it.orientations.clone())).collect();
        largest.resize(super::row_count(self.job), 0.0);
        largest
    }

    fn price(&mut self, query: &Query, meter: &mut Meter) -> Result<Priced<SheetPattern>> {
        let (job, duals) = (self.job, query.duals);
        let wanted = job.orientations.iter().enumerate().filter(|(_, it)| self.wanted[it.item] > 0);
        let ceiling =
            wanted.map(|(at, it)| duals[it.item] as f64 * self.most_copies(at)).fold(0.0, f64::max);
        let step = (ceiling / PROFIT_STEPS) as i64 + 1;
        let (mut priced, mut first) = (Priced::new(job.sheets.len()), 0);
        for of_group in job.sheets.chunk_by(|a, b| a.group == b.group) {
            let bins = first..first + of_group.len();
            first = bins.end;
            for &first_cut in &job.first_cuts {
                let mut found =
                    self.layouts(bins.clone(), first_cut, query, step, &mut priced.max_profits);
                meter.resize(&mut self.lease, self.tables.memory())?;
                if self.purpose == PatternUse::Plan {
                    self.keep_to_demands(&mut found, of_group[0].group, duals, step);
                    for pattern in &found {
                        let most = &mut priced.max_profits[pattern.bin];
                        *most = self.profit(pattern, duals).max(*most);
                    }
                }
                priced.patterns.extend(found);
                meter.spend(std::mem::take(&mut self.tables.work) + 20 * job.orientations.len())?;
            }
        }
        Ok(priced)
    }
}
