//! The check of a balanced job: the number of its bins, and their largest load. The rest is checked
//! as in any job.

use rust_decimal::Decimal;

use super::Packing;
use super::check::{Batch, CheckFailure, check, multiply_add};
use crate::instance::Instance;

/// Checks `batches` as `count` bins. Those that are not listed are empty, and the least used of the
/// rest of the stock. Each bin becomes a pattern of its own.
pub(super) fn check_balanced(
    instance: &Instance,
    count: u64,
    mut batches: Vec<Batch>,
) -> Result<Packing, CheckFailure> {
    let listed: u128 = batches.iter().map(|batch| u128::from(batch.count)).sum();
    let Some(mut missing) = u128::from(count).checked_sub(listed).map(|it| it as u64) else {
        return Err(CheckFailure::Invalid(format!("it has {listed} bins, and may have {count}")));
    };
    let used = |bin: usize| instance.bins[bin].used.first().copied().unwrap_or_default();
    let mut stock: Vec<_> = instance.bins.iter().map(|bin| bin.quantity.unwrap_or(count)).collect();
    batches.iter().for_each(|it| stock[it.bin] = stock[it.bin].saturating_sub(it.count));
    let mut least_used: Vec<usize> = (0..stock.len()).collect();
    least_used.sort_by_key(|&bin| used(bin));
    for bin in least_used {
        let count = stock[bin].min(missing);
        batches.push(Batch { bin, count, items: Vec::new(), layout: Vec::new() });
        missing -= count;
    }
    batches.retain(|batch| batch.count > 0);
    batches.sort_by_key(|batch| batch.bin);

    let largest = batches.iter().try_fold(Decimal::ZERO, |largest, batch| {
        let load = batch.items.iter().try_fold(used(batch.bin), |load, it| {
            multiply_add(load, instance.items[it.item].options[it.option][0], it.count.into())
        });
        Some(largest.max(load?.normalize()))
    });
    let largest = largest.ok_or(CheckFailure::TooLarge("largest load"))?;
    let singles = batches.into_iter().flat_map(|batch| {
        let count = batch.count as usize;
        std::iter::repeat_n(Batch { count: 1, ..batch }, count)
    });
    let ordinary = Instance { balance: None, ..instance.with_capacity(largest).into_owned() };
    let packing = check(&ordinary, singles.collect())?;
    Ok(Packing { objective: largest, objective_kind: instance.objective_kind(), ..packing })
}
