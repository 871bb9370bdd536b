//! Each proof by itself against enumeration. In a whole search, a plan that another strategy has
//! found would hide a bound that is too high.

#[path = "../../../tests/models/sheets/oracle.rs"]
mod oracle;

use self::oracle::SmallJob;
use super::exact::ExactSearch;
use super::job::{
    Orientation, Score, SheetItem, SheetJob, SheetPlan, SheetStrategy, SheetType, Standing, area,
    fits,
};
use crate::instance::CutDirection;
use crate::solve::meter::Meter;

/// A seeded job and its optimum. In every other one, the units are too fine for the pricer's tables.
pub fn case(seed: u64) -> (SheetJob, Score) {
    let small = SmallJob::random(
        &mut fastrand::Rng::with_seed(seed),
        2 + u8::from(!seed.is_multiple_of(4)),
    );
    // A few fine units that pieces lose, or that sheets gain, let no more pieces fit.
    let unit = if seed.is_multiple_of(3) { 1 } else { 100_003 };
    let lowered = |size: [u64; 2]| size.map(|side| (side + small.kerf) * unit);
    let mut job = SheetJob {
        items: Vec::new(),
        orientations: Vec::new(),
        sheets: Vec::new(),
        stocks: small.sheets.iter().map(|it| it.quantity.unwrap_or(u64::MAX)).collect(),
        first_cuts: small
            .first_cuts
            .iter()
            .map(|&it| [CutDirection::Length, CutDirection::Width][it])
            .collect(),
        may_stack: small.stages > 2,
        is_partial: small.is_partial,
    };
    for group in 0..2 {
        for (stock, sheet) in small.sheets.iter().enumerate() {
            job.sheets.push(SheetType {
                size: lowered(sheet.size),
                cost: sheet.cost.into(),
                group,
                stock,
            });
        }
        for part in small.parts.iter().filter(|part| part.group == group) {
            let (item, first) = (job.items.len(), job.orientations.len());
            let [a, b] =
                lowered(part.size).map(|side| side - if unit > 1 { item as u64 } else { 0 });
            let sizes = [[a, b]].into_iter().chain(part.may_turn.then_some([b, a]));
            job.orientations.extend(sizes.map(|size| Orientation { item, size }));
            assert!(fits([a, b], job.sheets[0].size));
            let (orientations, worth) = (first..job.orientations.len(), part.worth);
            job.items.push(SheetItem {
                demand: part.demand,
                worth,
                group,
                orientations,
                area: area([a, b]),
            });
        }
    }
    let (shortfall, cost) = small.optimum();
    (job, Score { shortfall: shortfall.into(), cost: cost.into() })
}

#[test]
fn the_complete_search_alone_finds_and_proves_the_optimum() {
    for seed in 0..200 {
        let (job, optimum) = case(seed);
        let mut standing = Standing { best: SheetPlan::new(&job).into(), bound: Score::default() };
        let mut search = ExactSearch::new(&job).unwrap();
        assert!(!search.run(&job, &mut standing, u64::MAX, &mut Meter::unlimited()).unwrap());
        if optimum.shortfall == 0 || job.is_partial {
            assert_eq!((standing.best.score, standing.bound), (optimum, optimum), "seed {seed}");
        } else {
            assert_eq!(standing.bound.shortfall, 1, "seed {seed}");
        }
    }
}
