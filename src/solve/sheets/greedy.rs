//! A first plan: fill one sheet with the largest pieces that fit, cut it as often as the demands
//! allow, and go on. The time follows the number of patterns, and not the demands.

use super::draft::DraftSheet;
use super::job::{SheetJob, SheetPlan, area};
use super::tuning::{GREEDY_MISSES, GREEDY_SHEET_TYPES};

/// Adds sheets to `plan` until no wanted piece fits one in stock. Returns the work done.
pub fn complete(job: &SheetJob, plan: &mut SheetPlan) -> usize {
    let mut work = 0;
    let mut items: Vec<usize> = (0..job.items.len()).filter(|&it| plan.wanted[it] > 0).collect();
    while let Some(&largest) = items.first() {
        let of_group = items.partition_point(|&it| job.items[it].group == job.items[largest].group);
        let usable = (0..job.sheets.len())
            .filter(|&sheet| plan.stocks[job.sheets[sheet].stock] > 0 && job.holds(sheet, largest));
        let choices = usable.take(GREEDY_SHEET_TYPES).flat_map(|sheet| {
            job.first_cuts.iter().map(move |&first_cut| DraftSheet::new(job, sheet, first_cut))
        });
        let drafts =
            choices.map(|draft| fill(job, draft, &items[..of_group], &plan.wanted, &mut work));
        let rank = |draft: &DraftSheet| {
            let sheet = job.sheets[draft.sheet];
            [sheet.cost as f64, area(sheet.size)].map(|spent| spent / draft.filled)
        };
        match drafts.reduce(|best, next| if rank(&next) < rank(&best) { next } else { best }) {
            Some(best) => _ = plan.add(job, &best.pattern(), u64::MAX),
            None => _ = items.remove(0),
        }
        items.retain(|&item| plan.wanted[item] > 0);
        work += 2_000 + items.len() + job.sheets.len();
    }
    work
}

/// Puts in as many pieces of each of `items` as fit. In a long list, it passes over some items
/// after each that does not fit.
pub fn fill(
    job: &SheetJob,
    mut draft: DraftSheet,
    items: &[usize],
    wanted: &[u64],
    work: &mut usize,
) -> DraftSheet {
    let mut next = 0;
    while let Some(&item) = items.get(next) {
        next += 1;
        for _ in 0..wanted[item] {
            *work += 2 * draft.work();
            let Some(insertion) = draft.best_insertion(job, item) else {
                next += items.len() / GREEDY_MISSES;
                break;
            };
            draft.insert(job, insertion.orientation, insertion.spot);
        }
    }
    draft
}
