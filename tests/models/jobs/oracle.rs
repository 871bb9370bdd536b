//! Random small jobs with every option, and their best packings by trying all.

use std::collections::BTreeSet;

use arcpack::{Bin, Decimal, Instance, Item, Minimize, Packing};
use fastrand::Rng;

/// What makes one packing better than another: less worth left out, then a lower objective. The
/// bins that are covered count as negative.
pub type Score = (Decimal, Decimal);

pub fn worth(item: &Item) -> Decimal {
    item.value.unwrap_or(item.options[0][0])
}

pub fn score(job: &Instance, packing: &Packing) -> Score {
    let lost =
        packing.left_out.iter().map(|it| worth(&job.items[it.item]) * Decimal::from(it.count));
    if job.cover { (Decimal::ZERO, -packing.objective) } else { (lost.sum(), packing.objective) }
}

/// A job of at most eight pieces. It `is_plain` if it has one dimension and no side constraint.
pub fn random_job(rng: &mut Rng, is_plain: bool) -> Instance {
    let dimensions = if is_plain || rng.u8(..3) > 0 { 1 } else { 2 };
    let half =
        |rng: &mut Rng, least: i64, most: i64| Decimal::new(5 * rng.i64(2 * least..=2 * most), 1);
    let vector = |rng: &mut Rng, least, most| -> Vec<Decimal> {
        (0..dimensions).map(|_| half(rng, least, most)).collect()
    };
    let groups = rng.usize(1..=3);
    let group =
        |rng: &mut Rng| [None, Some("oak"), Some("ash")][rng.usize(..groups)].map(String::from);
    let has_extras = rng.u8(..3) == 0;
    loop {
        let mut job = Instance::default();
        for _ in 0..rng.u8(1..=3) {
            let mut bin = Bin::new(vector(rng, 7, 16)).with_cost(half(rng, 0, 9));
            bin.group = group(rng).filter(|_| rng.bool());
            bin.trim = (rng.u8(..6) == 0).then(|| half(rng, 0, 4));
            if rng.bool() {
                bin.quantity = Some(rng.u64(..4));
                bin.cost -= Decimal::from(rng.u8(..8) / 6 * 5);
            }
            job.bins.push(bin);
        }
        for _ in 0..rng.u8(1..=4) {
            let twin =
                job.items.last().filter(|_| rng.u8(..4) == 0).map(|it| it.options[0].clone());
            let mut item = Item::new(twin.unwrap_or_else(|| vector(rng, 1, 9)), rng.u64(..=3));
            item.options.extend((rng.u8(..5) == 0).then(|| vector(rng, 1, 9)));
            item.group = group(rng);
            item.value = rng.bool().then(|| half(rng, 0, 6));
            item.max_demand = (has_extras && rng.bool()).then(|| item.demand + rng.u64(..=2));
            job.items.push(item);
        }
        job.merge = rng.bool();
        job.partial = rng.u8(..3) == 0;
        job.minimize = if rng.u8(..4) == 0 { Minimize::Material } else { Minimize::Cost };
        job.kerf = if rng.bool() { half(rng, 0, 1) } else { Decimal::ZERO };
        job.trim = if rng.u8(..3) == 0 { half(rng, 0, 1) } else { Decimal::ZERO };
        if !is_plain {
            job.binary = rng.u8(..6) == 0;
            job.max_items = (rng.u8(..6) == 0).then(|| rng.u64(1..=3));
            let pairs = (0..job.items.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
            job.conflicts = pairs.filter(|_| rng.u8(..4) == 0).collect();
        }
        let pieces: u64 = job.items.iter().map(|it| it.max_demand.unwrap_or(it.demand)).sum();
        if pieces <= 8 && job.check().is_ok() {
            return job;
        }
    }
}

/// A bin's type, and the item and option of each piece in it.
pub type OpenBin = (usize, Vec<(usize, usize)>);

fn free(bin: &Bin, d: usize) -> Decimal {
    bin.capacity[d] - bin.used.get(d).unwrap_or(&Decimal::ZERO)
}

fn load(job: &Instance, pieces: &[(usize, usize)], d: usize) -> Decimal {
    pieces.iter().map(|&(item, option)| job.items[item].options[option][d]).sum()
}

/// Whether a bin holds as much as it must.
fn is_reached(job: &Instance, (bin, pieces): &OpenBin) -> bool {
    let bin = &job.bins[*bin];
    let mut least = (0..).zip(if job.cover { &bin.capacity } else { &bin.min_load });
    least.all(|(d, &least)| load(job, pieces, d) + bin.capacity[d] - free(bin, d) >= least)
}

/// What a bin has to spare in dimension `d`, after its trim and the kerfs between its pieces.
pub fn spare(job: &Instance, (bin, pieces): &OpenBin, d: usize) -> Decimal {
    let (load, capacity) = (load(job, pieces, d), free(&job.bins[*bin], d));
    if d > 0 {
        return capacity - load;
    }
    let trim = job.bins[*bin].trim.unwrap_or(job.trim);
    (capacity - trim - trim).max(Decimal::ZERO) - load - job.kerf * Decimal::from(pieces.len() - 1)
}

/// Whether a bin keeps every rule that further pieces could not mend.
pub fn is_valid(job: &Instance, open: &OpenBin) -> bool {
    let (bin, pieces) = (&job.bins[open.0], &open.1);
    let group = &job.items[pieces[0].0].group;
    let is_allowed = |item: &Item| {
        item.bins.as_ref().is_none_or(|names| names.iter().any(|it| Some(it) == bin.name.as_ref()))
    };
    let classes = || BTreeSet::from_iter(pieces.iter().flat_map(|it| &job.items[it.0].class));
    let holds = |item| pieces.iter().filter(|piece| piece.0 == item).count();
    pieces.iter().all(|piece| job.items[piece.0].group == *group)
        && pieces.iter().all(|piece| is_allowed(&job.items[piece.0]))
        && (bin.group.is_none() || bin.group == *group)
        && (job.cover || (0..bin.capacity.len()).all(|d| spare(job, open, d) >= Decimal::ZERO))
        && job.max_items.is_none_or(|most| pieces.len() as u64 <= most)
        && job.max_classes.is_none_or(|most| classes().len() as u64 <= most)
        && !(job.binary && pieces.iter().any(|piece| holds(piece.0) > 1))
        && !job.conflicts.iter().any(|&(a, b)| holds(a) > 0 && holds(b) > 0)
}

/// Calls `visit` with the bins and the score of every packing, some more than once.
pub fn every_packing(job: &Instance, visit: &mut dyn FnMut(&[OpenBin], Score)) {
    place(job, 0, 0, &mut Vec::new(), visit);
}

/// Goes on after `placed` pieces of `item`.
fn place(
    job: &Instance,
    item: usize,
    placed: u64,
    open: &mut Vec<OpenBin>,
    visit: &mut dyn FnMut(&[OpenBin], Score),
) {
    let Some(kind) = job.items.get(item) else {
        if open.iter().all(|bin| is_reached(job, bin)) {
            visit(open, score_of(job, open));
        }
        return;
    };
    if job.partial || job.cover || placed >= kind.demand {
        place(job, item + 1, 0, open, visit);
    }
    if placed == kind.max_demand.unwrap_or(kind.demand) {
        return;
    }
    // An item's pieces go into the bins in order.
    let first = open.iter().rposition(|bin| bin.1.iter().any(|piece| piece.0 == item)).unwrap_or(0);
    for option in 0..kind.options.len() {
        for at in first..open.len() {
            open[at].1.push((item, option));
            if is_valid(job, &open[at]) {
                place(job, item, placed + 1, open, visit);
            }
            open[at].1.pop();
        }
        for (bin, stock) in job.bins.iter().enumerate() {
            let used = open.iter().filter(|other| other.0 == bin).count() as u64;
            open.push((bin, vec![(item, option)]));
            if stock.quantity.is_none_or(|quantity| used < quantity)
                && is_valid(job, &open[open.len() - 1])
            {
                place(job, item, placed + 1, open, visit);
            }
            open.pop();
        }
    }
}

fn score_of(job: &Instance, open: &[OpenBin]) -> Score {
    if job.cover {
        return (Decimal::ZERO, -Decimal::from(open.len()));
    }
    let (mut lost, mut objective) = (Decimal::ZERO, Decimal::ZERO);
    for (at, bin) in job.bins.iter().enumerate() {
        let cost = if job.minimize == Minimize::Material { free(bin, 0) } else { bin.cost };
        let used = open.iter().filter(|other| other.0 == at).count() as u64;
        let opens_all = cost < Decimal::ZERO && is_reached(job, &(at, Vec::new()));
        objective += cost * Decimal::from(if opens_all { bin.quantity.unwrap() } else { used });
    }
    for (at, item) in job.items.iter().enumerate() {
        let packed =
            open.iter().flat_map(|bin| &bin.1).filter(|piece| piece.0 == at).count() as u64;
        lost += worth(item) * Decimal::from(item.demand.saturating_sub(packed));
        objective -=
            item.value.unwrap_or_default() * Decimal::from(packed.saturating_sub(item.demand));
    }
    (lost, objective)
}

/// `None` if the job is infeasible.
pub fn best_score(job: &Instance) -> Option<Score> {
    let mut best = None;
    every_packing(job, &mut |_, score| {
        best = Some(best.map_or(score, |best: Score| best.min(score)))
    });
    best
}
