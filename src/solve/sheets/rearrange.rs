//! Ruin and recreate, after Gardeyn and Wauters, *A goal-driven ruin and recreate heuristic for the
//! 2D variable-sized bin packing problem with guillotine constraints* (2022).
//!
//! The sheets have a budget, so some pieces are left over. A step takes pieces off a few sheets, and
//! puts them and the left-over ones back, each where it spoils least. Simulated annealing keeps the
//! steps that leave less over, or that gather the waste into larger rectangles. A piece that stays
//! left over counts for more and more, until easier ones make way for it.

use fastrand::Rng;

use super::draft::{DraftSheet, Insertion};
use super::job::{SheetItem, SheetJob, SheetPlan, area};
use super::tuning::{
    BLINK_CHANCE, COOLING, COOLING_STEPS, FIRST_TEMPERATURE, LARGEST_GAIN, LARGEST_PENALTY,
    LEFT_OVER_PIECES, ORDER_NOISE, OTHER_SHEETS, PENALTY_GROWTH, REARRANGED_PIECES, RUINED_SHEETS,
    SCATTERED_PIECES, SETTLING_WORK, SHEET_TYPES_TRIED, WASTE_WEIGHT,
};
use crate::error::Result;
use crate::solve::master::Cost;
use crate::solve::meter::Meter;

/// What a step takes off a sheet.
#[derive(Clone, Copy)]
enum Ruin {
    Strip,
    TwoStacks,
    Scattered,
    All,
}

/// These are equally likely. A sheet is emptied the more often, the fewer pieces it has.
const RUINS: [Ruin; 3] = [Ruin::Strip, Ruin::TwoStacks, Ruin::Scattered];

/// The sheets of a plan while they are rearranged.
pub struct Rearrangement {
    /// The sheets that stay as they are, since a plan may have millions.
    frozen: SheetPlan,
    sheets: Vec<DraftSheet>,
    /// The item of each piece that is left over.
    left_over: Vec<usize>,
    /// Per stock, the sheets that are not in use.
    stocks: Vec<u64>,
    /// What further sheets may cost.
    budget: Cost,
    /// Per item, the penalty on a piece that is left over, in areas of the largest sheet.
    penalties: Vec<f64>,
    penalty_growth: f64,
    largest_area: f64,
    /// The area that the first sheet must keep free along its far edge.
    offcut: f64,
    /// The sheets that this step has changed, by position and as they were before.
    saved: Vec<(usize, DraftSheet)>,
    /// Sheets whose memory can be used again.
    spare: Vec<DraftSheet>,
    rng: Rng,
    steps: u64,
}

impl Rearrangement {
    /// Takes the emptiest sheets of `plan`: one of each pattern, and more to make up `count`. With
    /// a `group` it takes only its sheets, and otherwise also some pieces that `plan` leaves out.
    pub fn new(
        job: &SheetJob,
        plan: &SheetPlan,
        group: Option<usize>,
        count: usize,
        seed: u64,
    ) -> Self {
        let drafts = plan.sheets.iter().map(|(it, count)| (DraftSheet::of(job, it), it, *count));
        let mut drafts: Vec<_> = drafts.collect();
        drafts.sort_by(|a, b| b.0.room().total_cmp(&a.0.room()));
        let (mut frozen, mut sheets) = (SheetPlan::new(job), Vec::new());
        let mut pieces_left = REARRANGED_PIECES;
        let each = (count / drafts.len().max(1)).max(1) as u64;
        for (draft, pattern, count) in drafts {
            let is_free =
                group.is_none_or(|it| it == job.sheets[draft.sheet].group) && pieces_left > 0;
            let taken = if is_free { count.min(each) } else { 0 };
            pieces_left = pieces_left.saturating_sub(taken as usize * draft.piece_count());
            frozen.add(job, pattern, count - taken);
            sheets.extend(std::iter::repeat_n(draft, taken as usize));
        }
        let wanted = plan.wanted.iter().enumerate().filter(|_| group.is_none());
        let each = (LEFT_OVER_PIECES / job.items.len()).max(1) as u64;
        let left_over =
            wanted.flat_map(|(item, &n)| std::iter::repeat_n(item, n.min(each) as usize));
        let largest_area = job.sheets.iter().map(|it| area(it.size)).fold(0.0, f64::max);
        // If some piece stays out in any case, what counts is its worth.
        let by_worth = job.is_partial && plan.score.shortfall > 0 && group.is_none();
        let (areas, worths) =
            job.items.iter().fold((0.0, 0.0), |sum, it| (sum.0 + it.area, sum.1 + it.worth as f64));
        let penalty = |item: &SheetItem| {
            if by_worth { item.worth as f64 * areas / worths } else { item.area }
        };
        Self {
            frozen,
            sheets,
            left_over: left_over.collect(),
            stocks: plan.stocks.clone(),
            budget: 0,
            penalties: job.items.iter().map(|item| penalty(item) / largest_area).collect(),
            penalty_growth: if by_worth { 1.0 } else { PENALTY_GROWTH },
            largest_area,
            offcut: 0.0,
            saved: Vec::new(),
            spare: Vec::new(),
            rng: Rng::with_seed(seed),
            steps: 0,
        }
    }

    pub fn plan(&self, job: &SheetJob) -> SheetPlan {
        let mut plan = self.frozen.clone();
        self.sheets.iter().for_each(|sheet| _ = plan.add(job, &sheet.pattern(), 1));
        plan
    }

    /// The worth of the pieces that are left over.
    pub fn shortfall(&self, job: &SheetJob) -> Cost {
        self.left_over.iter().map(|&item| Cost::from(job.items[item].worth)).sum()
    }

    pub fn area_left_over(&self, job: &SheetJob) -> f64 {
        self.left_over.iter().map(|&item| job.items[item].area).sum()
    }

    /// Takes all pieces off a sheet, and puts it back in stock.
    fn empty(&mut self, job: &SheetJob, at: usize) {
        let pattern = self.sheets.swap_remove(at).pattern();
        self.left_over.extend(pattern.pieces().map(|piece| job.orientations[piece].item));
        self.book(job, pattern.bin, false);
    }

    /// Takes a sheet from the stock and the budget if it `is_opened`, and else gives it back.
    fn book(&mut self, job: &SheetJob, sheet: usize, is_opened: bool) {
        let (sheet, sign) = (job.sheets[sheet], if is_opened { -1 } else { 1 });
        self.stocks[sheet.stock] = self.stocks[sheet.stock].saturating_add_signed(sign);
        self.budget += Cost::from(sign) * sheet.cost;
    }

    pub fn allow_any_cost(&mut self) {
        self.budget = Cost::MAX / 2;
    }

    /// Gives up the emptiest sheet that has a cost. From now on, all must cost less than they did.
    pub fn lower_the_cost(&mut self, job: &SheetJob) {
        self.budget = -1;
        let paid = (0..self.sheets.len()).filter(|&at| job.sheets[self.sheets[at].sheet].cost > 0);
        let filled = |&at: &usize| self.sheets[at].filled;
        if let Some(emptiest) = paid.min_by(|a, b| filled(a).total_cmp(&filled(b))) {
            self.empty(job, emptiest);
        }
    }

    /// The largest offcut along the far edge of a sheet, with the position of that sheet.
    pub fn largest_offcut(&self, job: &SheetJob) -> Option<(usize, f64)> {
        let offcuts = self.sheets.iter().map(|sheet| sheet.offcut(job)).enumerate();
        offcuts.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The most that the sheet at this position could have to spare: all the waste, or all of itself.
    pub fn largest_possible_offcut(&self, job: &SheetJob, at: usize) -> f64 {
        let whole = |sheet: &DraftSheet| area(job.sheets[sheet.sheet].size);
        self.sheets.iter().map(|it| whole(it) - it.filled).sum::<f64>().min(whole(&self.sheets[at]))
    }

    /// The work after which so few pieces have most likely been tried in every way that matters.
    pub fn work_to_settle(&self) -> u64 {
        let pieces =
            self.sheets.iter().map(DraftSheet::piece_count).sum::<usize>() + self.left_over.len();
        SETTLING_WORK * (pieces as u64).pow(2)
    }

    /// Empties the sheet at this position, and has it keep an `offcut` of this area from now on.
    pub fn demand_offcut(&mut self, job: &SheetJob, at: usize, offcut: f64) {
        let (sheet, first_cut) = (self.sheets[at].sheet, self.sheets[at].first_cut);
        self.empty(job, at);
        self.book(job, sheet, true);
        self.offcut = offcut;
        self.sheets.insert(0, DraftSheet::new(job, sheet, first_cut));
        self.sheets[0].reserve(offcut);
    }

    pub fn is_complete(&self) -> bool {
        self.left_over.is_empty()
    }

    /// One step of ruin and recreate, which is undone unless the annealing accepts it.
    pub fn step(&mut self, job: &SheetJob, meter: &mut Meter) -> Result<()> {
        let (sheets_before, left_before) = (self.sheets.len(), self.left_over.clone());
        let penalty_before: f64 = left_before.iter().map(|&item| self.penalties[item]).sum();
        let allowed = self.allowed_worsening();
        let mut work = 200 + self.ruin(job);
        let penalty = self.recreate(job, penalty_before + allowed + LARGEST_GAIN, &mut work);

        let weight = WASTE_WEIGHT / (self.largest_area * self.largest_area);
        let value = |sheet: &DraftSheet| weight * sheet.value();
        let changed = self.saved.iter().map(|(at, old)| value(&self.sheets[*at]) - value(old));
        let gain: f64 = changed.chain(self.sheets[sheets_before..].iter().map(value)).sum();
        let is_kept = penalty.is_some_and(|it| it == 0.0 || it - penalty_before - gain <= allowed);
        if is_kept {
            // The sheets that are empty now have gone back in stock.
            for at in (0..self.sheets.len()).rev().filter(|&at| at > 0 || self.offcut == 0.0) {
                if self.sheets[at].piece_count() == 0 {
                    self.sheets.swap_remove(at);
                }
            }
        } else {
            self.undo(job, sheets_before);
            self.left_over = left_before;
        }
        self.spare.extend(self.saved.drain(..).map(|saved| saved.1));
        for &item in &self.left_over {
            self.penalties[item] =
                (self.penalties[item] * self.penalty_growth).min(LARGEST_PENALTY);
        }
        meter.spend(work)
    }

    /// The temperature falls, and starts again. The draw is about exponential, and takes no
    /// logarithm, whose last digits differ between machines.
    fn allowed_worsening(&mut self) -> f64 {
        self.steps = (self.steps + 1) % COOLING_STEPS;
        let cooling = 1.0 + COOLING * self.steps as f64 / COOLING_STEPS as f64;
        let draw = f64::from(self.rng.u32(..).trailing_zeros()) + self.rng.f64();
        draw * FIRST_TEMPERATURE / cooling
    }

    /// Whether a sheet is taken from the stock. One that a step has emptied is not.
    fn is_booked(&self, at: usize) -> bool {
        self.sheets[at].piece_count() > 0 || (at == 0 && self.offcut > 0.0)
    }

    fn undo(&mut self, job: &SheetJob, sheets_before: usize) {
        while self.sheets.len() > sheets_before {
            self.book(job, self.sheets[self.sheets.len() - 1].sheet, false);
            self.sheets.pop();
        }
        for index in 0..self.saved.len() {
            let at = self.saved[index].0;
            if self.is_booked(at) {
                self.book(job, self.sheets[at].sheet, false);
            }
            std::mem::swap(&mut self.sheets[at], &mut self.saved[index].1);
            self.book(job, self.sheets[at].sheet, true);
        }
    }

    /// Saves a sheet for undoing, and takes off it the pieces that `is_taken` picks by position.
    fn change(
        &mut self,
        job: &SheetJob,
        at: usize,
        mut is_taken: impl FnMut(&DraftSheet, usize) -> bool,
    ) {
        let old = &self.sheets[at];
        let mut new = self.spare.pop().unwrap_or_else(|| old.clone());
        new.copy_without(job, old, |piece, item| {
            let is_taken = is_taken(old, piece);
            self.left_over.extend(is_taken.then_some(item));
            is_taken
        });
        self.saved.push((at, std::mem::replace(&mut self.sheets[at], new)));
    }

    fn is_saved(&self, at: usize) -> bool {
        self.saved.iter().any(|saved| saved.0 == at)
    }

    /// Takes pieces off a few sheets, rather those with more room. Returns the work done.
    fn ruin(&mut self, job: &SheetJob) -> usize {
        let mut work = 0;
        for _ in 0..(1 + below(&mut self.rng, RUINED_SHEETS)).min(self.sheets.len()) {
            let mut rng = self.rng.fork();
            let [a, b] = [(); 2].map(|()| below(&mut rng, self.sheets.len()));
            let is_roomier = self.sheets[b].room() > self.sheets[a].room();
            let at = if is_roomier { b } else { a };
            let pieces = self.sheets[at].piece_count();
            if self.is_saved(at) {
                continue;
            }
            let chosen = [(); 2].map(|()| below(&mut rng, pieces.max(1)));
            let kind = if below(&mut rng, pieces.max(1)) == 0 {
                Ruin::All
            } else {
                RUINS[below(&mut rng, RUINS.len())]
            };
            self.change(job, at, |sheet, piece| {
                let ([strip, stack], [first, second]) =
                    (sheet.place_of(piece), chosen.map(|it| sheet.place_of(it)));
                match kind {
                    Ruin::Strip => strip == first[0],
                    Ruin::TwoStacks => stack == first[1] || stack == second[1],
                    Ruin::Scattered => {
                        piece == chosen[0] || below(&mut rng, pieces) < SCATTERED_PIECES
                    }
                    Ruin::All => true,
                }
            });
            if self.sheets[at].piece_count() == 0 && self.is_booked(at) {
                let first_cut = job.first_cuts[below(&mut rng, job.first_cuts.len())];
                self.sheets[at] = DraftSheet::new(job, self.sheets[at].sheet, first_cut);
                self.sheets[at].reserve(self.offcut);
            } else if !self.is_booked(at) {
                self.book(job, self.sheets[at].sheet, false);
            }
            work += 150 + 25 * pieces;
        }
        work
    }

    /// Puts back the pieces that are left over, roughly the largest first. Gives the penalty on
    /// those that find no place, unless that passes `most`.
    fn recreate(&mut self, job: &SheetJob, most: f64, work: &mut usize) -> Option<f64> {
        let (noise, kind) = (self.rng.f64() * ORDER_NOISE, self.rng.u8(..5));
        let mut pieces: Vec<(f64, usize)> = Vec::with_capacity(self.left_over.len());
        for item in self.left_over.drain(..) {
            let size =
                job.orientations[job.items[item].orientations.start].size.map(|it| it as f64);
            let key = match kind {
                0 => size[0].max(size[1]),
                1 => size[0].min(size[1]),
                _ => self.penalties[item],
            };
            pieces.push((key * (1.0 + noise * self.rng.f64()), item));
        }
        pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
        *work += 40 * pieces.len();
        // A step looks only at the sheets that it has changed and at a few more.
        let count = self.sheets.len();
        let mut near: Vec<usize> = self.saved.iter().map(|saved| saved.0).collect();
        let (first, more) = (below(&mut self.rng, count.max(1)), count.min(OTHER_SHEETS));
        near.extend((first..first + more).map(|at| at % count).filter(|&at| !self.is_saved(at)));
        near.retain(|&at| self.is_booked(at));

        let mut penalty = 0.0;
        for (_, item) in pieces {
            let found = self.best_place(job, item, &near, work).or_else(|| {
                near.push(self.open(job, item)?);
                self.best_place(job, item, &near[near.len() - 1..], work)
            });
            let Some((at, Insertion { orientation, spot, .. })) = found else {
                self.left_over.push(item);
                penalty += self.penalties[item];
                if penalty > most {
                    return None;
                }
                continue;
            };
            if at < count && !self.is_saved(at) {
                self.change(job, at, |_, _| false);
                *work += 100 + 20 * self.sheets[at].piece_count();
            }
            self.sheets[at].insert(job, orientation, spot);
        }
        Some(penalty)
    }

    /// The place for a piece that loses least. Now and then it overlooks one, unless the sheet is
    /// empty.
    fn best_place(
        &mut self,
        job: &SheetJob,
        item: usize,
        near: &[usize],
        work: &mut usize,
    ) -> Option<(usize, Insertion)> {
        let mut best: Option<(usize, Insertion)> = None;
        let piece = &job.items[item];
        *work += 20 + 3 * near.len();
        for &at in near {
            let sheet = &self.sheets[at];
            if sheet.room() < piece.area || job.sheets[sheet.sheet].group != piece.group {
                continue;
            }
            *work += sheet.work() * piece.orientations.len();
            sheet.insertions(job, item, |insertion| {
                let is_better = best.is_none_or(|best| insertion.loss < best.1.loss);
                let may_blink = best.is_some() || sheet.piece_count() > 0;
                if is_better && !(may_blink && self.rng.f64() < BLINK_CHANCE) {
                    best = Some((at, insertion));
                }
            });
        }
        best
    }

    /// Opens a sheet for a piece of `item`, of any type that the budget allows.
    fn open(&mut self, job: &SheetJob, item: usize) -> Option<usize> {
        let (count, first) = (job.sheets.len(), below(&mut self.rng, job.sheets.len()));
        let sheet =
            (first..first + count.min(SHEET_TYPES_TRIED)).map(|at| at % count).find(|&at| {
                let sheet = &job.sheets[at];
                sheet.cost <= self.budget && self.stocks[sheet.stock] > 0 && job.holds(at, item)
            })?;
        self.book(job, sheet, true);
        let first_cut = job.first_cuts[below(&mut self.rng, job.first_cuts.len())];
        self.sheets.push(DraftSheet::new(job, sheet, first_cut));
        Some(self.sheets.len() - 1)
    }
}

/// A random number below `count`, which is the same on 32 and on 64 bits.
fn below(rng: &mut Rng, count: usize) -> usize {
    rng.u32(..count as u32) as usize
}
