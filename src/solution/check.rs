//! The last word on a packing. It knows the user's instance and nothing of lowering or graphs.

use std::collections::BTreeSet;

use rust_decimal::Decimal;

use super::check_balance::check_balanced;
use super::sheets::check_layout;
use super::{Packing, Pattern, Pieces, PlacedPiece, Placement, Status};
use crate::error::Error;
use crate::instance::{Bin, Instance, Item, Minimize};
use crate::text::counted;

type Result<T> = std::result::Result<T, CheckFailure>;

/// Why the check gives no packing. Whose fault that is, only the caller knows.
#[derive(Debug)]
pub(super) enum CheckFailure {
    /// It breaks this rule of the instance.
    Invalid(String),
    /// This total has more digits than a decimal holds.
    TooLarge(&'static str),
}

impl CheckFailure {
    /// The error for a packing that came from outside.
    pub fn refusal(self) -> Error {
        Error::no_packing(match self {
            Self::Invalid(cause) => format!("the packing fails the check: {cause}"),
            Self::TooLarge(total) => format!("the packing's {total} is too large to add up"),
        })
    }

    /// The error for a packing that arcpack made, or that meets a model which it made.
    pub fn of_our_own(self) -> Error {
        match self {
            Self::Invalid(_) => Error::internal(self.refusal().message()),
            Self::TooLarge(_) => Error::limit(self.refusal().message()),
        }
    }
}

fn invalid<T>(cause: String) -> Result<T> {
    Err(CheckFailure::Invalid(cause))
}

/// Bins that are claimed to be filled alike.
#[derive(Clone)]
pub(super) struct Batch {
    pub bin: usize,
    pub count: u64,
    /// Ascending.
    pub items: Vec<Placement>,
    /// Empty unless the bins are sheets.
    pub layout: Vec<PlacedPiece>,
}

/// Checks capacities, groups, side constraints, quantities and demands, and computes the cost.
pub(super) fn check(instance: &Instance, batches: Vec<Batch>) -> Result<Packing> {
    // Every field is either checked here, or has no bearing on a packing.
    let Instance {
        name: _,
        dimensions: _,
        units: _,
        bins,
        items,
        // `check_layout` reads these.
        layout: _,
        stages: _,
        first_cut: _,
        rotation: _,
        kerf,
        trim,
        max_items,
        max_classes,
        balance,
        binary,
        conflicts,
        merge: _,
        partial,
        cover,
        minimize,
        prefer: _,
        min_offcut: _,
        warnings: _,
        list_rows: _,
        directives: _,
    } = instance;
    if let Some(count) = *balance {
        return check_balanced(instance, count, batches);
    }
    let mut packed = vec![0u128; items.len()];
    let mut used = vec![0u128; bins.len()];
    let mut patterns = Vec::new();
    for batch in batches {
        let Bin {
            name: _,
            capacity,
            cost: _,
            quantity: _,
            group,
            trim: own_trim,
            used: _,
            min_load,
        } = &bins[batch.bin];
        check_group(instance, &batch, group.as_deref())?;
        check_allowed_bins(instance, &batch)?;
        check_classes(instance, &batch, *max_classes)?;
        check_pieces(instance, &batch, *max_items, *binary)?;
        let free = (0..capacity.len()).map(|d| free_room(&bins[batch.bin], d));
        let free = free.collect::<Result<Vec<_>>>()?;
        let (load, waste) = match instance.is_sheets() {
            true => check_layout(instance, &batch)?.map(|area| vec![area]).into(),
            false if *cover => load_and_excess(instance, &batch, &free)?,
            false => load_and_waste(instance, &batch, &free, own_trim.unwrap_or(*trim), *kerf)?,
        };
        check_reached(instance, &batch, &load, if *cover { capacity } else { min_load })?;
        used[batch.bin] += u128::from(batch.count);
        for placement in &batch.items {
            let pieces = u128::from(placement.count) * u128::from(batch.count);
            packed[placement.item] = packed[placement.item].saturating_add(pieces);
        }
        patterns.push(Pattern {
            bin: batch.bin,
            count: batch.count,
            load,
            waste,
            items: batch.items,
            layout: batch.layout,
        });
    }
    check_conflicts(instance, conflicts, &patterns)?;
    let cost = cost_of_bins(instance, *minimize, &used)?;
    let (left_out, extras) = differences(instance, *partial || *cover, &packed)?;
    let earnings = extras.iter().try_fold(Decimal::ZERO, |sum, pieces| {
        multiply_add(
            sum,
            instance.items[pieces.item].value.unwrap_or_default(),
            pieces.count.into(),
        )
    });
    let earnings = earnings.ok_or(CheckFailure::TooLarge("income"))?;
    let objective = multiply_add(cost, -earnings, 1).ok_or(CheckFailure::TooLarge("objective"))?;
    let worth = partial.then(|| worth(instance, &packed).ok_or(CheckFailure::TooLarge("worth")));
    Ok(Packing {
        status: Status::Feasible,
        objective_kind: instance.objective_kind(),
        objective,
        bound: None,
        patterns,
        cost,
        earnings,
        left_out,
        extras,
        worth: worth.transpose()?,
        worth_bound: None,
        preference: None,
    })
}

/// The capacity of `bin` in dimension `d`, less what was used before the job.
fn free_room(bin: &Bin, d: usize) -> Result<Decimal> {
    let used = bin.used.get(d).copied().unwrap_or_default();
    multiply_add(bin.capacity[d], -used, 1).ok_or(CheckFailure::TooLarge("free room"))
}

/// The cost of using each bin type so many times, if the stock allows it.
fn cost_of_bins(instance: &Instance, minimize: Minimize, used: &[u128]) -> Result<Decimal> {
    let mut total = Decimal::ZERO;
    for (index, (bin, &used)) in instance.bins.iter().zip(used).enumerate() {
        if let Some(quantity) = bin.quantity.filter(|&quantity| used > u128::from(quantity)) {
            let title = instance.bin_title(index);
            return invalid(format!("{title} is used {used} times, of {quantity} in stock"));
        }
        let cost = match minimize {
            Minimize::Cost => bin.cost,
            Minimize::Material if instance.is_sheets() => bin.capacity[0] * bin.capacity[1],
            Minimize::Material => free_room(bin, 0)?,
        };
        total = multiply_add(total, cost, used).ok_or(CheckFailure::TooLarge("cost"))?;
    }
    Ok(total)
}

/// The pieces short of each demand and beyond it, if the instance allows them.
fn differences(
    instance: &Instance,
    may_leave_out: bool,
    packed: &[u128],
) -> Result<(Vec<Pieces>, Vec<Pieces>)> {
    let (mut left_out, mut extras) = (Vec::new(), Vec::new());
    for (index, (item, &packed)) in instance.items.iter().zip(packed).enumerate() {
        let &Item {
            name: _,
            options: _,
            demand,
            group: _,
            max_demand,
            value: _,
            bins: _,
            class: _,
            rotate: _,
            banding: _,
        } = item;
        let allowed = if may_leave_out { 0 } else { demand }..=max_demand.unwrap_or(demand);
        let Some(count) = u64::try_from(packed).ok().filter(|count| allowed.contains(count)) else {
            let (title, packed) = (instance.item_title(index), counted(packed, "piece"));
            let most = max_demand.map(|most| format!(", and at most {most}")).unwrap_or_default();
            return invalid(format!("{title} has {packed} for a demand of {demand}{most}"));
        };
        if count != demand {
            let list = if count < demand { &mut left_out } else { &mut extras };
            list.push(Pieces { item: index, count: count.abs_diff(demand) });
        }
    }
    Ok((left_out, extras))
}

fn worth(instance: &Instance, packed: &[u128]) -> Option<Decimal> {
    instance.items.iter().zip(packed).try_fold(Decimal::ZERO, |sum, (item, &packed)| {
        let size = &item.options[0];
        let material = if instance.is_sheets() { size[0] * size[1] } else { size[0] };
        multiply_add(sum, item.value.unwrap_or(material), packed.min(item.demand.into()))
    })
}

fn pieces(batch: &Batch) -> u128 {
    batch.items.iter().map(|placement| u128::from(placement.count)).sum()
}

/// A bin that is kept for the empty name takes the pieces without a group.
fn check_group(instance: &Instance, batch: &Batch, kept_for: Option<&str>) -> Result<()> {
    let Some(first) = batch.items.first() else { return Ok(()) };
    let group = &instance.items[first.item].group;
    let title = || instance.item_title(first.item);
    if let Some(other) = batch.items.iter().find(|it| instance.items[it.item].group != *group) {
        let other = instance.item_title(other.item);
        return invalid(format!("{} and {other} are of two groups, yet share a bin", title()));
    }
    if kept_for.is_some_and(|name| name != group.as_deref().unwrap_or_default()) {
        let bin = instance.bin_title(batch.bin);
        return invalid(format!("{} is in {bin}, which is of another group", title()));
    }
    Ok(())
}

fn check_allowed_bins(instance: &Instance, batch: &Batch) -> Result<()> {
    let name = instance.bins[batch.bin].name.as_ref();
    let is_barred = |placement: &&Placement| match &instance.items[placement.item].bins {
        Some(allowed) => !allowed.iter().any(|it| Some(it) == name),
        None => false,
    };
    let Some(barred) = batch.items.iter().find(is_barred) else { return Ok(()) };
    let (item, bin) = (instance.item_title(barred.item), instance.bin_title(batch.bin));
    invalid(format!("{item} is in {bin}, where it is not allowed"))
}

fn check_classes(instance: &Instance, batch: &Batch, max_classes: Option<u64>) -> Result<()> {
    let Some(most) = max_classes else { return Ok(()) };
    let classes = batch.items.iter().filter_map(|it| instance.items[it.item].class.as_ref());
    match classes.collect::<BTreeSet<_>>().len() as u64 {
        held if held <= most => Ok(()),
        held => invalid(format!("a bin holds {held} classes, and may hold {most}")),
    }
}

fn check_pieces(
    instance: &Instance,
    batch: &Batch,
    max_items: Option<u64>,
    binary: bool,
) -> Result<()> {
    if let Some(most) = max_items.filter(|&most| pieces(batch) > u128::from(most)) {
        return invalid(format!("a bin holds {} pieces, and may hold {most}", pieces(batch)));
    }
    if binary {
        let mut per_item = batch.items.chunk_by(|a, b| a.item == b.item);
        if let Some(repeated) = per_item.find(|same| same.len() > 1 || same[0].count > 1) {
            let title = instance.item_title(repeated[0].item);
            return invalid(format!("a bin holds {title} more than once"));
        }
    }
    Ok(())
}

fn check_conflicts(
    instance: &Instance,
    conflicts: &[(usize, usize)],
    patterns: &[Pattern],
) -> Result<()> {
    if conflicts.is_empty() {
        return Ok(());
    }
    // Per item, the patterns that hold it, ascending.
    let mut holders = vec![Vec::new(); instance.items.len()];
    for (index, pattern) in patterns.iter().enumerate() {
        pattern.items.iter().for_each(|placement| holders[placement.item].push(index));
    }
    let share_a_bin = |&&(a, b): &&(usize, usize)| {
        let (few, many) = if holders[a].len() < holders[b].len() { (a, b) } else { (b, a) };
        holders[few].iter().any(|pattern| holders[many].binary_search(pattern).is_ok())
    };
    let Some(&(a, b)) = conflicts.iter().find(share_a_bin) else { return Ok(()) };
    let (a, b) = (instance.item_title(a), instance.item_title(b));
    invalid(format!("{a} and {b} conflict, yet share a bin"))
}

/// The sum of the sizes in dimension `d`.
fn load_in(instance: &Instance, batch: &Batch, d: usize) -> Option<Decimal> {
    batch.items.iter().try_fold(Decimal::ZERO, |load, placement| {
        let size = instance.items[placement.item].options[placement.option][d];
        multiply_add(load, size, placement.count.into())
    })
}

/// The `load` and what was used before must together reach `least`, which may be empty.
fn check_reached(
    instance: &Instance,
    batch: &Batch,
    load: &[Decimal],
    least: &[Decimal],
) -> Result<()> {
    for (d, (&load, &least)) in load.iter().zip(least).enumerate() {
        let used = instance.bins[batch.bin].used.get(d).copied().unwrap_or_default();
        let held = multiply_add(load, used, 1).ok_or(CheckFailure::TooLarge("load"))?;
        if held < least {
            let (bin, place) = (instance.bin_title(batch.bin), instance.in_dimension(d));
            return invalid(format!("a bin of {bin} holds {held}{place}, and must reach {least}"));
        }
    }
    Ok(())
}

/// The load of a bin that is to be covered, and by how much that passes its `free` room.
fn load_and_excess(
    instance: &Instance,
    batch: &Batch,
    free: &[Decimal],
) -> Result<(Vec<Decimal>, Vec<Decimal>)> {
    let in_dimension = |(d, &free): (usize, &Decimal)| {
        let load = load_in(instance, batch, d)?;
        Some((load, multiply_add(load, -free, 1)?))
    };
    free.iter()
        .enumerate()
        .map(in_dimension)
        .collect::<Option<_>>()
        .ok_or(CheckFailure::TooLarge("load"))
}

fn load_and_waste(
    instance: &Instance,
    batch: &Batch,
    capacity: &[Decimal],
    trim: Decimal,
    kerf: Decimal,
) -> Result<(Vec<Decimal>, Vec<Decimal>)> {
    let in_dimension = |d: usize, capacity: Decimal| {
        let load = load_in(instance, batch, d)?;
        let cuts = if d == 0 { pieces(batch).saturating_sub(1) } else { 0 };
        let ends = if d == 0 { 2 } else { 0 };
        let room = multiply_add(capacity, -trim, ends)?.max(Decimal::ZERO);
        let fits = multiply_add(load, kerf, cuts)? <= room;
        Some((load, multiply_add(capacity, -load, 1)?)).filter(|_| fits)
    };
    let capacities = capacity.iter().enumerate();
    let results = capacities.map(|(d, &capacity)| {
        in_dimension(d, capacity).ok_or_else(|| {
            let (bin, dimension) = (instance.bin_title(batch.bin), instance.dimension_title(d));
            CheckFailure::Invalid(format!("a bin of {bin} is overfull in {dimension}"))
        })
    });
    results.collect()
}

/// `sum + value * times`, or `None` where `Decimal`'s own arithmetic would round or overflow.
pub(super) fn multiply_add(sum: Decimal, value: Decimal, times: u128) -> Option<Decimal> {
    let (sum, value) = (sum.normalize(), value.normalize());
    let scale = sum.scale().max(value.scale());
    let units = |number: Decimal| number.mantissa().checked_mul(10i128.pow(scale - number.scale()));
    let product = units(value)?.checked_mul(times.try_into().ok()?)?;
    let total = Decimal::try_from_i128_with_scale(units(sum)?.checked_add(product)?, scale);
    total.ok().map(|total| total.normalize())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;

    /// Two bins, each with two pieces of 3 and one of 4, in a capacity of 10.
    fn checked(change: impl FnOnce(&mut Instance)) -> Result<Packing> {
        let bins = vec![Bin::new([10]).with_cost(Decimal::new(25, 1))];
        let mut instance = Instance::new(bins, vec![Item::new([3], 4), Item::new([4], 2)]);
        change(&mut instance);
        let items = [(0, 2), (1, 1)].map(|(item, count)| Placement { item, option: 0, count });
        check(
            &instance,
            vec![Batch { bin: 0, count: 2, items: items.to_vec(), layout: Vec::new() }],
        )
    }

    #[test]
    fn computes_cost_load_and_waste() {
        let packing = checked(|instance| instance.bins[0].capacity[0] = 11.into()).unwrap();
        assert_eq!(packing.objective, 5.into());
        assert_eq!(
            (packing.patterns[0].load[0], packing.patterns[0].waste[0]),
            (10.into(), 1.into())
        );
    }

    #[test]
    fn catches_each_kind_of_violation() {
        let fails = |change: fn(&mut Instance), cause: &str| {
            let error = checked(change).unwrap_err().of_our_own();
            assert_eq!(error.kind(), ErrorKind::Internal);
            assert!(error.message().contains(cause), "{error}");
        };
        fails(|it| it.bins[0].capacity[0] = 9.into(), "overfull");
        fails(|it| it.kerf = Decimal::new(1, 3), "overfull");
        fails(|it| it.items[1].demand = 3, "item 2 has 2 pieces for a demand of 3");
        fails(|it| it.items[1].demand = 1, "item 2 has 2 pieces for a demand of 1");
        fails(|it| it.bins[0].quantity = Some(1), "used 2 times, of 1 in stock");
        fails(|it| it.max_items = Some(2), "holds 3 pieces");
        let two_classes = |it: &mut Instance| {
            (it.items[0].class, it.items[1].class) = (Some("a".into()), Some("b".into()));
            it.max_classes = Some(1);
        };
        fails(two_classes, "holds 2 classes");
        fails(|it| it.binary = true, "item 1 more than once");
        fails(|it| it.conflicts = vec![(1, 0)], "conflict");
        fails(|it| it.trim = Decimal::new(1, 3), "overfull");
        fails(|it| it.bins[0].trim = Some(Decimal::ONE), "overfull");
        fails(|it| it.bins[0].used = vec![Decimal::new(1, 3)], "overfull");
        fails(|it| it.bins[0] = Bin::new([12]).with_min_load([11]), "holds 10, and must reach 11");
        assert!(
            checked(|it| it.bins[0] = Bin::new([12]).with_used([1]).with_min_load([11])).is_ok()
        );
        fails(|it| (it.cover, it.bins[0]) = (true, Bin::new([11])), "holds 10, and must reach 11");
        fails(|it| (it.cover, it.items[1].demand) = (true, 1), "2 pieces for a demand of 1");
        fails(|it| it.items[0].group = Some("oak".into()), "of two groups");
        fails(|it| it.bins[0].group = Some("oak".into()), "of another group");
        fails(|it| it.items[1].bins = Some(vec!["gpu".into()]), "item 2 is in bin type 1, where");
        assert!(checked(|it| it.bins[0].group = Some(String::new())).is_ok());
        fails(|it| it.items[0] = Item::new([3], 1).with_max_demand(3), "and at most 3");
        fails(|it| (it.partial, it.items[1].demand) = (true, 1), "2 pieces for a demand of 1");
    }

    #[test]
    fn accounts_for_optional_pieces() {
        let packing = checked(|instance| {
            (instance.partial, instance.minimize) = (true, Minimize::Material);
            instance.items[0] = Item::new([3], 1).with_max_demand(9).with_value(2);
            instance.items[1].demand = 7;
        });
        let Packing { cost, earnings, objective, worth, left_out, extras, .. } = packing.unwrap();
        assert_eq!([cost, earnings, objective], [20, 6, 14].map(Decimal::from));
        assert_eq!(worth, Some(10.into()));
        assert_eq!(left_out, [Pieces { item: 1, count: 5 }]);
        assert_eq!(extras, [Pieces { item: 0, count: 3 }]);
    }
}
