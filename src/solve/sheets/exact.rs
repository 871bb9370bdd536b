//! The complete search, for jobs of few pieces.
//!
//! The pieces come one by one, the largest first. Each goes on a sheet in use, on a new one, or in
//! a partial job nowhere. Whether some pieces fit one sheet is a search of its own, which gives
//! each piece every place in every stack and strip, and whose answers are remembered. Taking a
//! piece out of a layout leaves a layout, so neither search misses one.

use hashbrown::HashMap;

use super::draft::{DraftSheet, Spot};
use super::job::{Score, SheetJob, SheetPlan, SheetStrategy, Standing, area};
use super::tuning::{EXACT_PIECES, FIRST_LAYOUT_WORK, MOST_LAYOUT_WORK, REMEMBERED_LAYOUTS};
use crate::error::Result;
use crate::solve::master::Cost;
use crate::solve::meter::Meter;

/// Sums of areas are not exact, so a comparison of them gives this much benefit of the doubt.
const SLACK: f64 = 1.0 + 1e-9;

pub struct ExactSearch {
    /// The item of each piece.
    pieces: Vec<usize>,
    /// The sheets in use, each with the items of its pieces.
    sheets: Vec<(DraftSheet, Vec<usize>)>,
    stocks: Vec<u64>,
    score: Score,
    /// Per piece so far, the number of its choice and what that did.
    path: Vec<(usize, Assigned)>,
    /// The choice to try for the next piece: a sheet in use, then a sheet type, then none.
    next_choice: usize,
    /// Per sheet type and items, a layout if there is one.
    layouts: HashMap<(usize, Vec<usize>), Option<DraftSheet>>,
    /// The work that the search for a layout may take. It doubles when that is too little.
    layout_work: u64,
}

#[derive(Clone, Copy)]
enum Assigned {
    OnSheet(usize),
    LeftOut,
}

/// The search for a layout ran out of work.
struct Undecided;

impl ExactSearch {
    /// `None` if the job has too many pieces.
    pub fn new(job: &SheetJob) -> Option<Self> {
        let pieces =
            job.items.iter().enumerate().flat_map(|(at, it)| (0..it.demand).map(move |_| at));
        let pieces: Vec<usize> = pieces.take(EXACT_PIECES + 1).collect();
        (pieces.len() <= EXACT_PIECES).then(|| Self {
            pieces,
            sheets: Vec::new(),
            stocks: job.stocks.clone(),
            score: Score::default(),
            path: Vec::new(),
            next_choice: 0,
            layouts: HashMap::new(),
            layout_work: FIRST_LAYOUT_WORK,
        })
    }

    /// Whether the pieces to come could complete a plan that is better than `best`.
    fn is_promising(&self, job: &SheetJob, best: Score) -> bool {
        if self.score >= best || self.score.shortfall < best.shortfall {
            return self.score < best;
        }
        // No further piece may be left out, so their area needs room.
        let areas = self.pieces[self.path.len()..].iter().map(|&item| job.items[item].area);
        let smallest = areas.clone().fold(f64::MAX, f64::min);
        let rooms =
            self.sheets.iter().map(|it| area(job.sheets[it.0.sheet].size) * SLACK - it.0.filled);
        let room: f64 = rooms.filter(|&room| room >= smallest).sum();
        let budget = best.cost - 1 - self.score.cost;
        let affordable =
            job.sheets.iter().filter(|it| it.cost <= budget && self.stocks[it.stock] > 0);
        let bought = affordable.map(|it| match it.cost {
            0 => f64::INFINITY,
            cost => area(it.size) * budget as f64 / cost as f64,
        });
        areas.sum::<f64>() <= room + bought.fold(0.0, f64::max) * SLACK
    }

    /// Makes a choice for the next piece, if it can be made.
    fn choose(
        &mut self,
        job: &SheetJob,
        choice: usize,
        meter: &mut Meter,
    ) -> Result<Result<Option<Assigned>, Undecided>> {
        let (item, at) = (self.pieces[self.path.len()], choice.min(self.sheets.len()));
        let sheet = self.sheets.get(choice).map_or(choice - at, |it| it.0.sheet);
        if sheet == job.sheets.len() {
            self.score.shortfall += Cost::from(job.items[item].worth);
            return Ok(Ok(Some(Assigned::LeftOut)));
        }
        let is_new = at == self.sheets.len();
        if !job.holds(sheet, item) || (is_new && self.stocks[job.sheets[sheet].stock] == 0) {
            return Ok(Ok(None));
        }
        let mut items = self.sheets.get(at).map(|it| it.1.clone()).unwrap_or_default();
        items.push(item);
        let key = (sheet, items);
        if !self.layouts.contains_key(&key) {
            let mut search = LayoutSearch { job, until: meter.after(self.layout_work), meter };
            let Ok(layout) = search.find(sheet, &key.1)? else { return Ok(Err(Undecided)) };
            if self.layouts.len() == REMEMBERED_LAYOUTS {
                self.layouts.clear();
            }
            self.layouts.insert(key.clone(), layout);
        }
        let Some(layout) = self.layouts[&key].clone() else { return Ok(Ok(None)) };
        if is_new {
            self.stocks[job.sheets[sheet].stock] -= 1;
            self.score.cost += job.sheets[sheet].cost;
            self.sheets.push((layout, key.1));
        } else {
            self.sheets[at] = (layout, key.1);
        }
        Ok(Ok(Some(Assigned::OnSheet(at))))
    }

    /// Takes back the last choice. Returns false if there was none.
    fn backtrack(&mut self, job: &SheetJob) -> bool {
        let Some((choice, step)) = self.path.pop() else { return false };
        let item = &job.items[self.pieces[self.path.len()]];
        self.next_choice = choice + 1;
        match step {
            Assigned::LeftOut => self.score.shortfall -= Cost::from(item.worth),
            Assigned::OnSheet(at) if self.sheets[at].1.len() == 1 => {
                let sheet = job.sheets[self.sheets.remove(at).0.sheet];
                self.stocks[sheet.stock] += 1;
                self.score.cost -= sheet.cost;
            }
            Assigned::OnSheet(at) => {
                let (layout, items) = &mut self.sheets[at];
                items.pop();
                layout.copy_without(job, &layout.clone(), |piece, _| piece == items.len());
            }
        }
        true
    }

    /// Equal pieces go on the sheets in their order, and those that are left out come last.
    fn first_choice(&self, job: &SheetJob) -> usize {
        let next = self.path.len();
        match self.path.last().filter(|_| self.pieces.get(next) == self.pieces.get(next - 1)) {
            Some((_, Assigned::OnSheet(at))) => *at,
            Some((_, Assigned::LeftOut)) => self.sheets.len() + job.sheets.len(),
            None => 0,
        }
    }
}

impl SheetStrategy for ExactSearch {
    fn run(
        &mut self,
        job: &SheetJob,
        standing: &mut Standing,
        until: u64,
        meter: &mut Meter,
    ) -> Result<bool> {
        while meter.spent() < until {
            meter.spend(300 + 5 * job.sheets.len())?;
            if self.path.len() == self.pieces.len() && self.score < standing.best.score {
                let mut plan = SheetPlan::new(job);
                self.sheets.iter().for_each(|sheet| _ = plan.add(job, &sheet.0.pattern(), 1));
                standing.offer(plan);
            }
            // A job that is not partial has no use for a plan with a shortfall.
            let complete = Score { shortfall: 0, cost: Cost::MAX };
            let to_beat = if job.is_partial {
                standing.best.score
            } else {
                complete.min(standing.best.score)
            };
            let choices = self.sheets.len() + job.sheets.len() + usize::from(job.is_partial);
            if self.next_choice < choices && self.is_promising(job, to_beat) {
                match self.choose(job, self.next_choice, meter)? {
                    Ok(Some(step)) => {
                        self.path.push((self.next_choice, step));
                        self.next_choice = self.first_choice(job);
                    }
                    Ok(None) => self.next_choice += 1,
                    Err(Undecided) if self.layout_work >= MOST_LAYOUT_WORK => return Ok(false),
                    Err(Undecided) => self.layout_work *= 2,
                }
            } else if !self.backtrack(job) {
                let lacking = Score { shortfall: 1, cost: 0 };
                standing.bound = if to_beat == complete { lacking } else { to_beat };
                return Ok(false);
            }
        }
        Ok(true)
    }
}

struct LayoutSearch<'a, 'b> {
    job: &'a SheetJob,
    meter: &'a mut Meter<'b>,
    until: u64,
}

impl LayoutSearch<'_, '_> {
    /// A sheet of this type with a piece of each of `items`, in their order.
    fn find(
        &mut self,
        sheet: usize,
        items: &[usize],
    ) -> Result<Result<Option<DraftSheet>, Undecided>> {
        let job = self.job;
        let total: f64 = items.iter().map(|&item| job.items[item].area).sum();
        if total <= area(job.sheets[sheet].size) * SLACK {
            for &first_cut in &job.first_cuts {
                if let Some(found) =
                    self.extend(&DraftSheet::new(job, sheet, first_cut), items, 0)?
                {
                    return Ok(Ok(Some(found)));
                }
            }
        }
        Ok(if self.meter.spent() < self.until { Ok(None) } else { Err(Undecided) })
    }

    /// Adds `items` to `draft`, the first of them to no stack before `first_stack`. That spares
    /// equal pieces their permutations. It recurses once per piece, and a job has few.
    fn extend(
        &mut self,
        draft: &DraftSheet,
        items: &[usize],
        first_stack: usize,
    ) -> Result<Option<DraftSheet>> {
        let Some((&item, rest)) = items.split_first() else { return Ok(Some(draft.clone())) };
        self.meter.spend(150 + 3 * draft.work())?;
        let mut insertions = Vec::new();
        draft.insertions(self.job, item, |it| insertions.push(it));
        insertions.retain(|it| !matches!(it.spot, Spot::OnStack(stack) if stack < first_stack));
        insertions.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        for insertion in insertions {
            if self.meter.spent() >= self.until {
                break;
            }
            let mut next = draft.clone();
            next.insert(self.job, insertion.orientation, insertion.spot);
            let [_, stack] = next.place_of(next.piece_count() - 1);
            let first_stack = if rest.first() == Some(&item) { stack } else { 0 };
            if let Some(found) = self.extend(&next, rest, first_stack)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
