//! Lower bounds that take no search.
//!
//! Each is one argument: the pieces need some total of a resource, a bin of each type supplies
//! some amount of it, and so the bins in use must supply the total. It holds for each group with
//! the bins that take it, and for all the pieces together, which compete for the stock.

use std::collections::BTreeMap;

use num_integer::gcd;

use super::{Incarnation, ItemType, Problem, Stock, copies_in, sheets};
use crate::instance::{Feature, Features};

/// With any other feature these arguments prove nothing.
const SUPPORTED: Features = Features::DOWNWARD_CLOSED.with(&[Feature::MinLoad, Feature::Classes]);

/// What is counted as the resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    /// The pieces' sizes in one dimension, each at its smallest option.
    Volume(usize),
    /// Pieces that take over half of the largest capacity in one dimension need a bin each.
    LargePieces,
    /// With binary patterns, the pieces of one item need a bin each.
    Binary,
    /// Items that all conflict with each other need bins of their own.
    Clique,
}

/// What no packing of the whole demand goes below. The cost is that of the bins, in the problem's
/// units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Floor {
    pub bins: i128,
    pub cost: i128,
}

/// The floor that `arguments` prove together, or `None` if the stock cannot hold the demand.
pub(crate) fn floor(problem: &Problem, arguments: &[Argument]) -> Option<Floor> {
    if !problem.features.are_within(SUPPORTED) {
        return Some(Floor { bins: 0, cost: problem.prepaid() });
    }
    Scopes::new(problem, |_| true).floor(arguments)
}

/// A lower bound on the objective, or `None` if there is no packing.
pub(crate) fn quick_bound(problem: &Problem) -> Option<i128> {
    if problem.features.has(Feature::Sheets) {
        return quick_bound(&sheets::as_vectors(problem));
    }
    if problem.features.has(Feature::Cover) {
        return Some(-problem.most_covered());
    }
    if !problem.features.are_within(SUPPORTED) {
        return Some(problem.cost_floor());
    }
    let volumes = (0..problem.dimensions()).map(Argument::Volume);
    let arguments: Vec<_> =
        volumes.chain([Argument::LargePieces, Argument::Binary, Argument::Clique]).collect();
    let (mut fits, stock) = (vec![false; problem.items.len()], problem.stock());
    for (at, Incarnation { item, .. }) in problem.incarnations.iter().enumerate() {
        let is_optional = problem.items[*item].shortfall_cost.is_some();
        let bins = || stock.for_group(problem.group_of(at)).into_iter();
        fits[*item] |= !is_optional || bins().any(|bin| problem.copies_in(at, bin) > 0);
    }
    // Pieces that fit no bin are left out, and every extra may be sold.
    let certain = problem.items.iter().zip(&fits).map(|(item, &fits)| {
        let unfit = if fits { 0 } else { item.demand };
        let shortfall = i128::from(item.shortfall_cost.unwrap_or(0)) * i128::from(unfit);
        shortfall - i128::from(item.earning) * i128::from(item.extras)
    });

    // Of the other pieces that are worth anything, either all are packed or some are left out.
    let scopes = Scopes::new(problem, |it| fits[it] && problem.items[it].shortfall_cost != Some(0));
    let all_packed = scopes.floor(&arguments).map(|floor| floor.cost);
    let some_left_out = scopes.least_shortfall().map(|it| it.saturating_add(problem.prepaid()));
    let rest = all_packed.into_iter().chain(some_left_out).min()?;
    Some(certain.fold(rest, i128::saturating_add))
}

/// The whole problem, and its groups if it has several.
struct Scopes<'a> {
    whole: Subset<'a>,
    /// Per group, its items.
    groups: BTreeMap<usize, Vec<&'a [Incarnation]>>,
    stock: Stock,
}

/// Some items that are in demand, each by its incarnations, and the bin types that take them.
struct Subset<'a> {
    problem: &'a Problem,
    items: Vec<&'a [Incarnation]>,
    bins: Vec<usize>,
}

/// Up to `stock` times `supply` of a resource, each time at `price`, which is not negative.
struct Offer {
    supply: i128,
    price: i128,
    stock: i128,
}

impl<'a> Scopes<'a> {
    fn new(problem: &'a Problem, counts: impl Fn(usize) -> bool) -> Self {
        let items = problem.incarnations.chunk_by(|a, b| a.item == b.item);
        let items = items.filter(|it| problem.items[it[0].item].demand > 0 && counts(it[0].item));
        let (items, bins): (Vec<_>, _) = (items.collect(), 0..problem.bins.len());
        let mut groups = BTreeMap::<usize, Vec<_>>::new();
        if problem.has_groups() {
            for &options in &items {
                groups.entry(problem.items[options[0].item].group).or_default().push(options);
            }
        }
        Self {
            groups,
            stock: problem.stock(),
            whole: Subset { problem, items, bins: bins.collect() },
        }
    }

    /// One at a time, since every group may have every bin type.
    fn groups(&self) -> impl Iterator<Item = Subset<'a>> {
        self.groups.iter().map(|(&group, items)| Subset {
            problem: self.whole.problem,
            items: items.clone(),
            bins: self.stock.for_group(group),
        })
    }

    fn floor(&self, arguments: &[Argument]) -> Option<Floor> {
        let mut apart = Floor::default();
        for group in self.groups() {
            let Floor { bins, cost } = group.floor(arguments, Floor::default())?;
            apart = Floor { bins: apart.bins + bins, cost: apart.cost.saturating_add(cost) };
        }
        let floor = self.whole.floor(arguments, apart)?;
        // The arguments count bins of negative cost as free.
        Some(Floor { cost: floor.cost.saturating_add(self.whole.problem.prepaid()), ..floor })
    }

    /// The least cost of a shortfall of at least one piece, if there may be one.
    fn least_shortfall(&self) -> Option<i128> {
        let one_piece = self.whole.items().filter_map(|(item, _)| item.shortfall_cost).min()?;
        let mut groups = self.groups();
        let apart = groups.try_fold(0i128, |sum, it| Some(sum.saturating_add(it.overflow()?)))?;
        Some(self.whole.overflow()?.max(apart).max(one_piece.into()))
    }
}

impl Subset<'_> {
    /// The best of `known` and of each argument. The cost is also that of so many cheapest bins.
    fn floor(&self, arguments: &[Argument], known: Floor) -> Option<Floor> {
        let mut best = known;
        for &argument in arguments {
            let Floor { bins, cost } = match argument {
                Argument::Volume(d) => self.covering(self.volume(d), |bin| self.capacity(bin, d)),
                Argument::LargePieces => self.covering(self.large_pieces(), |_| 1),
                Argument::Clique => self.covering(self.bins_of_a_clique(), |_| 1),
                Argument::Binary => {
                    let demands = self.items().map(|(item, _)| item.demand);
                    let largest = demands.max().filter(|_| self.problem.binary);
                    self.covering(largest.unwrap_or(0).into(), |_| 1)
                }
            }?;
            best = Floor { bins: best.bins.max(bins), cost: best.cost.max(cost) };
        }
        Some(Floor { cost: best.cost.max(self.covering(best.bins, |_| 1)?.cost), ..best })
    }

    /// The least cost of leaving out the volume that the stock has no room for.
    fn overflow(&self) -> Option<i128> {
        (0..self.problem.dimensions()).try_fold(0, |best, d| {
            let room =
                self.stock(|bin| self.capacity(bin, d), |_| 0).map(|it| it.supply * it.stock);
            let excess = self.volume(d) - room.fold(0, i128::saturating_add);
            let offers = self.items().filter_map(|(item, options)| {
                let (price, stock) = (item.shortfall_cost?.into(), item.demand.into());
                Some(Offer { supply: least_weight(options, d), price, stock })
            });
            Some(least_price(excess, offers)?.max(best))
        })
    }

    fn items(&self) -> impl Iterator<Item = (&ItemType, &[Incarnation])> {
        self.items.iter().map(|&options| (&self.problem.items[options[0].item], options))
    }

    fn capacity(&self, bin: usize, d: usize) -> u64 {
        self.problem.bins[bin].capacity[d]
    }

    fn volume(&self, d: usize) -> i128 {
        self.items().map(|(item, options)| least_weight(options, d) * i128::from(item.demand)).sum()
    }

    fn large_pieces(&self) -> i128 {
        let in_dimension = |d: usize| {
            let largest = self.bins.iter().map(|&bin| self.capacity(bin, d)).fold(0, u64::max);
            let large = self.items().filter(|(_, it)| 2 * least_weight(it, d) > largest.into());
            large.map(|(item, _)| i128::from(item.demand)).sum()
        };
        (0..self.problem.dimensions()).map(in_dimension).fold(0, i128::max)
    }

    fn bins_of_a_clique(&self) -> i128 {
        if self.problem.conflicts.is_empty() {
            return 0;
        }
        let items = Vec::from_iter(self.items.iter().map(|options| options[0].item));
        let largest = |d| self.bins.iter().map(|&bin| self.capacity(bin, d)).fold(0, u64::max);
        let largest = Vec::from_iter((0..self.problem.dimensions()).map(largest));
        let bins_of = |item: usize| {
            let options = self.items[items.partition_point(|&other| other < item)];
            let least = Vec::from_iter((0..largest.len()).map(|d| least_weight(options, d) as u64));
            let demand = self.problem.items[item].demand;
            let in_a_bin =
                copies_in(&largest, &least, if self.problem.binary { 1 } else { demand });
            i128::from(demand.div_ceil(in_a_bin.max(1)))
        };
        let cliques = self.problem.cliques_among(&items).into_iter();
        cliques.map(|clique| clique.into_iter().map(bins_of).sum()).fold(0, i128::max)
    }

    fn covering(&self, need: i128, supply: impl Fn(usize) -> u64 + Copy) -> Option<Floor> {
        let cost = |bin: usize| self.problem.bins[bin].cost.max(0);
        let bins = least_price(need, self.stock(supply, |_| 1))?;
        Some(Floor { bins, cost: least_price(need, self.stock(supply, cost))? })
    }

    fn stock(
        &self,
        supply: impl Fn(usize) -> u64,
        price: impl Fn(usize) -> i64,
    ) -> impl Iterator<Item = Offer> {
        // No packing needs more bins than pieces.
        let pieces: u64 = self.items().map(|(item, _)| item.demand).sum();
        self.bins.iter().map(move |&bin| Offer {
            supply: supply(bin).into(),
            price: price(bin).into(),
            stock: self.problem.bins[bin].quantity.unwrap_or(u64::MAX).min(pieces).into(),
        })
    }
}

fn least_weight(options: &[Incarnation], d: usize) -> i128 {
    options.iter().map(|option| option.weight[d]).fold(u64::MAX, u64::min).into()
}

/// The least total price of offers that supply `need`, if the last may be taken in part. It is
/// rounded up to a multiple of the prices' greatest common divisor, as any true total is.
fn least_price(mut need: i128, offers: impl Iterator<Item = Offer>) -> Option<i128> {
    if need <= 0 {
        return Some(0);
    }
    let mut offers: Vec<Offer> = offers.filter(|offer| offer.supply > 0).collect();
    offers.sort_by(|a, b| (a.price * b.supply).cmp(&(b.price * a.supply)));
    let unit = offers.iter().fold(0, |unit, offer| gcd(unit, offer.price)).max(1);
    let mut total = 0i128;
    for Offer { supply, price, stock } in offers {
        let (taken, price) = (need.min(supply * stock), price / unit);
        let paid = taken / supply * price + (taken % supply * price + supply - 1) / supply;
        (total, need) = (total.saturating_add(paid), need - taken);
    }
    (need == 0).then(|| total.saturating_mul(unit))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Control;
    use crate::instance::{Bin, Instance, Item};
    use crate::problem::lower;

    /// One bin of the stock: its type, its load, and the group of its pieces.
    type Slot = (usize, u64, Option<usize>);

    /// The least objective, by trying each piece in each bin of the stock, or in none. A piece is
    /// an incarnation, and whether it is an extra.
    fn optimum(problem: &Problem, pieces: &[(usize, bool)], bins: &mut [Slot]) -> Option<i64> {
        let Some((&(piece, is_extra), rest)) = pieces.split_first() else {
            let costs = bins.iter().map(|&(bin, load, _)| (problem.bins[bin].cost, load));
            return Some(costs.filter(|&(cost, load)| load > 0 || cost < 0).map(|it| it.0).sum());
        };
        let Incarnation { item: index, weight } = &problem.incarnations[piece];
        let item = &problem.items[*index];
        let (if_in, if_out) =
            if is_extra { (-item.earning, Some(0)) } else { (0, item.shortfall_cost) };
        let left_out = if_out.and_then(|cost| Some(cost + optimum(problem, rest, bins)?));
        let packed = (0..bins.len()).filter_map(|at| {
            let before @ (bin, load, group) = bins[at];
            let fits = load + weight[0] <= problem.bins[bin].capacity[0];
            if !fits || !problem.admits(bin, *index) || group.is_some_and(|it| it != item.group) {
                return None;
            }
            bins[at] = (bin, load + weight[0], Some(item.group));
            let found = optimum(problem, rest, bins);
            bins[at] = before;
            Some(found? + if_in)
        });
        packed.chain(left_out).min()
    }

    fn random_instance(rng: &mut fastrand::Rng) -> Instance {
        let group = |rng: &mut fastrand::Rng| rng.choice(["a", "b"]).map(String::from);
        let (has_groups, partial) = (rng.bool(), rng.bool());
        let mut bins = vec![
            Bin::new([10]).with_cost(rng.i64(-2..9)).with_quantity(rng.u64(1..4)),
            Bin::new([rng.u64(1..14)]).with_cost(rng.i64(0..9)).with_quantity(rng.u64(..2)),
        ];
        bins[1].group = group(rng).filter(|_| has_groups && rng.bool());
        let item = |_| {
            let mut item = Item::new([rng.u64(1..if partial { 13 } else { 11 })], rng.u64(..3));
            item.group = group(rng).filter(|_| has_groups);
            match rng.u8(..8) {
                0 => Item { max_demand: Some(item.demand + 1), ..item }.with_value(rng.u8(1..4)),
                1 if partial => item.with_value(rng.u8(..3)),
                _ => item,
            }
        };
        Instance { partial, ..Instance::new(bins, (0..3).map(item).collect()) }
    }

    #[test]
    fn never_passes_the_optimum_and_often_meets_it() {
        let (mut rng, mut met, mut refuted) = (fastrand::Rng::with_seed(8), [0, 0], 0);
        for _ in 0..800 {
            let instance = random_instance(&mut rng);
            let (problem, _) = lower(&instance, &Control::default()).unwrap();
            let pieces = problem.incarnations.iter().enumerate().flat_map(|(at, incarnation)| {
                let item = &problem.items[incarnation.item];
                (0..item.most()).map(move |copy| (at, copy >= item.demand))
            });
            let stock = problem.bins.iter().enumerate();
            let stock =
                stock.flat_map(|(at, it)| (0..it.quantity.unwrap()).map(move |_| (at, 0, None)));
            let least = optimum(&problem, &Vec::from_iter(pieces), &mut Vec::from_iter(stock));
            match (quick_bound(&problem), least.map(i128::from)) {
                (Some(bound), Some(least)) => {
                    assert!(bound <= least, "{bound} > {least} in {problem:?}");
                    met[usize::from(instance.partial)] += usize::from(bound == least);
                }
                (None, None) => refuted += 1,
                (None, Some(_)) => panic!("{problem:?} is feasible"),
                (Some(_), None) => {}
            }
        }
        assert!(met[0] > 150 && met[1] > 150 && refuted > 20, "{met:?} met, {refuted} refuted");
    }

    #[test]
    fn groups_need_bins_of_their_own_and_share_the_stock() {
        let items = ["a", "b", "c"].map(|group| Item::new([2], 2).in_group(group));
        let by_volume = |bin: Bin| {
            let (problem, _) =
                lower(&Instance::new(vec![bin], items.to_vec()), &Control::default()).unwrap();
            floor(&problem, &[Argument::Volume(0)])
        };
        assert_eq!(by_volume(Bin::new([20]).with_cost(7)), Some(Floor { bins: 3, cost: 21 }));
        assert_eq!(by_volume(Bin::new([20]).with_quantity(2)), None);
    }
}
