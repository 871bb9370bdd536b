//! Random jobs to balance, and their optima by trying every piece in every bin.

use arcpack::{Bin, Decimal, Instance, Item, Packing};
use fastrand::Rng;

/// Up to eight pieces. A plain job has no rule that takes a dimension.
pub fn random_job(rng: &mut Rng, is_plain: bool) -> Instance {
    loop {
        let (count, places, largest) = (rng.u64(1..=4), rng.u32(..2), [6, 30][rng.usize(..2)]);
        let amount = |rng: &mut Rng, from| Decimal::new(rng.i64(from..=largest), places);
        let item = |rng: &mut Rng| {
            Item::new([amount(rng, is_plain.into())], rng.u64(..=3).min(rng.u64(1..4)))
        };
        let mut job = Instance::balanced((0..rng.u8(1..8)).map(|_| item(rng)).collect(), count);
        job.items.iter_mut().zip('a'..).for_each(|(item, name)| item.name = Some(name.into()));
        job.merge = rng.bool();
        if rng.bool() {
            let bin = |name: char| {
                let mut bin = Bin::unbounded().named(name).with_quantity(rng.u64(..3));
                bin.used.extend(rng.bool().then(|| amount(rng, 0) / Decimal::TWO));
                bin.capacity.extend((rng.u8(..4) == 0).then(|| amount(rng, 1) * Decimal::from(3)));
                bin
            };
            job.bins = ['x', 'y', 'z'].map(bin).into();
            if rng.u8(..4) > 0 {
                job.balance = Some(job.bins.iter().filter_map(|bin| bin.quantity).sum());
            }
        }
        if !is_plain {
            add_rules(&mut job, rng);
        }
        let pieces: u64 = job.items.iter().map(|item| item.demand).sum();
        if pieces <= 8 && job.balance <= Some(4) && job.check().is_ok() {
            return job;
        }
    }
}

fn add_rules(job: &mut Instance, rng: &mut Rng) {
    let items = job.items.len();
    job.max_items = (rng.u8(..3) == 0).then(|| rng.u64(1..=4));
    job.binary = rng.u8(..6) == 0;
    let pairs = rng.u8(..2) * rng.u8(1..6);
    job.conflicts = (0..pairs).map(|_| (rng.usize(..items), rng.usize(..items))).collect();
    job.conflicts.retain(|(a, b)| a != b);
    if job.bins.len() > 1 && rng.u8(..3) == 0 {
        for item in &mut job.items {
            let names: Vec<_> =
                ["x", "y", "z"].into_iter().filter(|_| rng.bool()).map(Into::into).collect();
            item.bins = Some(names).filter(|names| !names.is_empty());
        }
    }
}

/// One bin: its type, and the item of each piece.
type Contents = (usize, Vec<usize>);

fn load(job: &Instance, (bin, pieces): &Contents) -> Decimal {
    let sizes = pieces.iter().map(|&item| job.items[item].options[0][0]);
    sizes.chain(job.bins[*bin].used.first().copied()).sum()
}

fn is_valid(job: &Instance, contents @ (bin, pieces): &Contents) -> bool {
    let bin = &job.bins[*bin];
    let is_allowed = |&item: &usize| {
        job.items[item]
            .bins
            .as_ref()
            .is_none_or(|names| names.iter().any(|it| Some(it) == bin.name.as_ref()))
    };
    bin.capacity.iter().all(|&capacity| load(job, contents) <= capacity)
        && job.max_items.is_none_or(|most| pieces.len() as u64 <= most)
        && !(job.binary && (1..pieces.len()).any(|at| pieces[..at].contains(&pieces[at])))
        && !job.conflicts.iter().any(|(a, b)| pieces.contains(a) && pieces.contains(b))
        && pieces.iter().all(is_allowed)
}

/// The least largest load, over every choice of bins from the stock. `None` if there is no packing.
pub fn optimum(job: &Instance) -> Option<Decimal> {
    let each =
        job.items.iter().enumerate().flat_map(|(at, item)| (0..item.demand).map(move |_| at));
    let mut best = None;
    choose_bins(job, &mut Vec::new(), &Vec::from_iter(each), &mut best);
    best
}

fn choose_bins(
    job: &Instance,
    bins: &mut Vec<Contents>,
    pieces: &[usize],
    best: &mut Option<Decimal>,
) {
    if Some(bins.len() as u64) == job.balance {
        return place(job, bins, pieces, best);
    }
    for bin in bins.last().map_or(0, |last| last.0)..job.bins.len() {
        let taken = bins.iter().filter(|it| it.0 == bin).count() as u64;
        if job.bins[bin].quantity.is_none_or(|quantity| taken < quantity) {
            bins.push((bin, Vec::new()));
            choose_bins(job, bins, pieces, best);
            bins.pop();
        }
    }
}

fn place(job: &Instance, bins: &mut [Contents], pieces: &[usize], best: &mut Option<Decimal>) {
    let largest = bins.iter().map(|bin| load(job, bin)).max();
    if best.is_some() && largest >= *best {
        return;
    }
    let Some((&piece, rest)) = pieces.split_first() else { return *best = largest };
    for at in 0..bins.len() {
        bins[at].1.push(piece);
        if is_valid(job, &bins[at]) {
            place(job, bins, rest, best);
        }
        bins[at].1.pop();
    }
}

/// The load of each bin of `packing`, after asserting that it keeps every rule of `job`.
pub fn loads(job: &Instance, packing: &Packing) -> Vec<Decimal> {
    let contents = packing.patterns.iter().map(|pattern| {
        assert_eq!(pattern.count, 1);
        let pieces = pattern.items.iter().flat_map(|it| (0..it.count).map(|_| it.item));
        (pattern.bin, pieces.collect())
    });
    let bins: Vec<Contents> = contents.collect();
    assert_eq!(Some(bins.len() as u64), job.balance, "{job:?}");
    assert!(bins.iter().all(|bin| is_valid(job, bin)), "{job:?}");
    for (at, item) in job.items.iter().enumerate() {
        let packed = bins.iter().flat_map(|bin| &bin.1).filter(|&&piece| piece == at).count();
        assert_eq!(packed as u64, item.demand, "{job:?}");
    }
    for (at, bin) in job.bins.iter().enumerate() {
        let taken = bins.iter().filter(|it| it.0 == at).count() as u64;
        assert!(bin.quantity.is_none_or(|quantity| taken <= quantity), "{job:?}");
    }
    let loads: Vec<Decimal> = bins.iter().map(|bin| load(job, bin)).collect();
    assert_eq!(loads.iter().max(), Some(&packing.objective), "{job:?}");
    loads
}
