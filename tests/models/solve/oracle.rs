//! Small random instances, and their optimum by trying everything.

use arcpack::{Bin, Decimal, Instance, Item};
use fastrand::Rng;

/// An instance of a few pieces that may use anything an instance can say.
pub fn instance(rng: &mut Rng) -> Instance {
    let dimensions = [1, 1, 2, 3][rng.usize(..4)];
    // A huge unit with uneven sizes leaves pricing no exact table.
    let unit = [1, 1, 1, 1_000_000_007][rng.usize(..4)];
    let dear = [1, 1, 1, 10_000_000_000_000][rng.usize(..4)];
    let types = rng.usize(1..=3);
    let bins = (0..types).map(|index| {
        let least = if index == 0 { 14 } else { 6 };
        let bin = Bin::new((0..dimensions).map(|_| rng.u64(least..=24) * unit));
        match rng.u8(..8) {
            0 => bin.with_cost(rng.i64(-3..=0)).with_quantity(rng.u64(0..=3)),
            1..=3 => {
                bin.with_cost(rng.i64(1..=9) * dear + rng.i64(0..3)).with_quantity(rng.u64(1..=4))
            }
            4 if index > 0 => bin.with_cost(0),
            _ => bin.with_cost(rng.i64(1..=9) * dear + rng.i64(0..3)),
        }
    });
    let mut instance = Instance::new(bins.collect(), Vec::new());
    for _ in 0..rng.usize(1..=6) {
        let size = |rng: &mut Rng| -> Vec<u64> {
            (0..dimensions).map(|_| rng.u64(2..=13) * unit + rng.u64(..unit)).collect()
        };
        let item = Item::new(size(rng), rng.u64(0..=3));
        instance.items.push(if rng.u8(..4) == 0 { item.with_option(size(rng)) } else { item });
    }
    instance.binary = rng.u8(..5) == 0;
    instance.max_items = (rng.u8(..6) == 0).then(|| rng.u64(1..=3));
    let items = instance.items.len();
    if rng.u8(..4) == 0 {
        let pairs = (0..3).map(|_| (rng.usize(..items), rng.usize(..items)));
        instance.conflicts = pairs.filter(|(a, b)| a != b).collect();
    }
    instance
}

/// [`instance`] with groups, extras or leave to pack only a part, or all of those.
pub fn instance_with_options(rng: &mut Rng) -> Instance {
    let mut instance = instance(rng);
    instance.items.truncate(5);
    instance.conflicts.retain(|&(a, b)| a.max(b) < 5);
    let (has_groups, has_extras) = (rng.bool(), rng.bool());
    let group = |rng: &mut Rng| ["oak", "ash"].get(rng.usize(..3)).map(|name| name.to_string());
    instance.partial = rng.bool();
    for bin in &mut instance.bins {
        bin.group = group(rng).filter(|_| has_groups && rng.u8(..3) == 0);
        bin.cost = bin.cost.min(rng.i64(1..30).into());
        bin.quantity = bin.quantity.or((instance.partial && rng.bool()).then(|| rng.u64(1..=2)));
    }
    for item in &mut instance.items {
        item.group = group(rng).filter(|_| has_groups);
        item.value = Some(rng.u64(0..=9).into());
        item.max_demand = (has_extras && rng.bool()).then(|| 3.max(item.demand));
    }
    instance
}

/// The least cost of a packing, if there is one.
pub fn optimum(instance: &Instance) -> Option<Decimal> {
    best(instance).map(|best| best.1)
}

/// The least worth left out, and then the least objective, by dynamic programming over the pieces
/// packed.
pub fn best(instance: &Instance) -> Option<(Decimal, Decimal)> {
    // Every choice of pieces per item. Its position is a number with one digit per item.
    let choices = instance.items.iter().fold(vec![vec![]], |choices, item| {
        let longer = |choice: Vec<u64>| {
            (0..=item.max_demand.unwrap_or(item.demand)).map(move |n| [&choice[..], &[n]].concat())
        };
        choices.into_iter().flat_map(longer).collect()
    });
    let mut costs = vec![None; choices.len()];
    costs[0] = Some(Decimal::ZERO);
    for bin in &instance.bins {
        let patterns =
            choices.iter().enumerate().filter(|(_, choice)| holds(instance, bin, choice));
        let patterns: Vec<_> = patterns.collect();
        for _ in 0..bin.quantity.unwrap_or(u64::MAX) {
            let before = costs.clone();
            for (packed, choice) in choices.iter().enumerate() {
                let within =
                    patterns.iter().filter(|(_, it)| it.iter().zip(choice).all(|(a, b)| a <= b));
                let ways =
                    within.filter_map(|(pattern, _)| Some(before[packed - pattern]? + bin.cost));
                costs[packed] = ways.chain(before[packed]).min();
            }
            if costs == before {
                break;
            }
        }
    }
    let outcome = |(choice, cost): (&Vec<u64>, Option<Decimal>)| {
        let (mut left_out, mut objective) = (Decimal::ZERO, cost?);
        for (item, &packed) in instance.items.iter().zip(choice) {
            (packed >= item.demand || instance.partial).then_some(())?;
            let value = item.value.unwrap_or_default();
            left_out += value * Decimal::from(item.demand.saturating_sub(packed));
            objective -= value * Decimal::from(packed.saturating_sub(item.demand));
        }
        Some((left_out, objective))
    };
    choices.iter().zip(costs).filter_map(outcome).min()
}

fn holds(instance: &Instance, bin: &Bin, choice: &[u64]) -> bool {
    let pieces = instance.items.iter().zip(choice).flat_map(|(item, &n)| (0..n).map(move |_| item));
    let pieces: Vec<&Item> = pieces.collect();
    instance.max_items.is_none_or(|most| pieces.len() as u64 <= most)
        && (!instance.binary || choice.iter().all(|&n| n <= 1))
        && instance.conflicts.iter().all(|&(a, b)| choice[a] == 0 || choice[b] == 0)
        && pieces.iter().all(|piece| piece.group == pieces[0].group)
        && pieces.iter().all(|piece| bin.group.is_none() || piece.group == bin.group)
        && fit(&pieces, &bin.capacity)
}

fn fit(pieces: &[&Item], room: &[Decimal]) -> bool {
    let Some((first, rest)) = pieces.split_first() else { return true };
    first.options.iter().any(|size| {
        let room: Vec<Decimal> = room.iter().zip(size).map(|(room, size)| room - size).collect();
        room.iter().all(|&room| room >= Decimal::ZERO) && fit(rest, &room)
    })
}
