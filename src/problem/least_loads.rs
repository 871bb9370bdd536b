//! Bins that must reach a load: a `min_load`, and bin covering.
//!
//! Each bin type gets a [`least_load`](BinType::least_load). No piece can then be dropped, so
//! every demand is met exactly. Kerf is no load, so beside a kerf the least load is stated in one
//! more dimension, which has the sizes as they are and no upper limit.
//!
//! Covering is the case in which no dimension of the instance has an upper limit, every bin costs
//! -1, and any piece may be left out at no cost.

use std::collections::BTreeMap;

use super::{BinType, Filling, MAX_NUMBER, Problem};
use crate::error::{Error, Result};
use crate::instance::{Feature, Sense};

/// The capacity in a dimension that has a least load and no upper limit.
const NO_LIMIT: u64 = MAX_NUMBER;

/// The pieces of one group together, each in its heaviest option per dimension.
pub(crate) struct GroupTotal {
    pub pieces: u64,
    pub weight: Vec<u128>,
}

impl GroupTotal {
    /// They bring no more bins than this up to `least_load`.
    pub fn most_bins(&self, least_load: &[u64]) -> u64 {
        let pairs = self.weight.iter().zip(least_load);
        let by_volume = pairs.filter_map(|(all, &least)| all.checked_div(least.into()));
        by_volume.fold(self.pieces.into(), u128::min) as u64
    }
}

impl BinType {
    pub fn least_in(&self, dimension: usize) -> u64 {
        self.least_load.get(dimension).copied().unwrap_or(0)
    }

    /// The capacity, if the load has an upper limit in this dimension.
    pub fn most_in(&self, dimension: usize) -> Option<u64> {
        Some(self.capacity[dimension])
            .filter(|&it| it < NO_LIMIT || dimension >= self.least_load.len())
    }

    /// Whether an empty bin is invalid.
    pub fn needs_load(&self) -> bool {
        self.least_load.iter().any(|&least| least > 0)
    }

    /// Whether a best packing opens all bins of this type, since even an empty one lowers the cost.
    pub fn is_prepaid(&self) -> bool {
        self.cost < 0 && !self.needs_load()
    }
}

impl Problem {
    /// Restates a problem whose bin types have their least loads, and no dimension but those of
    /// the instance. The weights include a `kerf` in the first.
    pub(super) fn require_least_loads(&mut self, kerf: u64) -> Result<()> {
        if self.bins.iter().any(|bin| bin.capacity.contains(&NO_LIMIT)) {
            return Err(Error::limit(format!(
                "a bin with a least load must hold less than {NO_LIMIT}"
            ))
            .help("use a larger unit"));
        }
        self.items.iter_mut().for_each(|item| item.sense = Sense::Equal);
        if kerf > 0 && self.bins.iter().any(|bin| bin.least_load[0] > 0) {
            self.incarnations.iter_mut().for_each(|it| it.weight.push(it.weight[0] - kerf));
            for BinType { capacity, least_load, .. } in &mut self.bins {
                capacity.push(NO_LIMIT);
                let least = std::mem::take(&mut least_load[0]);
                least_load.push(least);
            }
        }
        if self.features.has(Feature::Cover) {
            let groups = self.group_totals();
            for bin in &mut self.bins {
                let served = groups.range(bin.group.map_or(0..=usize::MAX, |it| it..=it));
                let most = served.map(|(_, total)| total.most_bins(&bin.least_load)).sum();
                (bin.cost, bin.quantity) = (-1, Some(bin.quantity.map_or(most, |it| it.min(most))));
                bin.capacity.fill(NO_LIMIT);
            }
            let wanted = self.items.iter_mut().filter(|item| item.demand > 0);
            wanted.for_each(|item| item.shortfall_cost = Some(0));
        }
        Ok(())
    }

    /// Per group that has an item, its pieces together.
    pub fn group_totals(&self) -> BTreeMap<usize, GroupTotal> {
        let mut groups = BTreeMap::new();
        for options in self.incarnations.chunk_by(|a, b| a.item == b.item) {
            let item = &self.items[options[0].item];
            let empty = || GroupTotal { pieces: 0, weight: vec![0; self.dimensions()] };
            let total = groups.entry(item.group).or_insert_with(empty);
            total.pieces += item.demand;
            for (d, total) in total.weight.iter_mut().enumerate() {
                let heaviest = options.iter().map(|option| option.weight[d]).fold(0, u64::max);
                *total += u128::from(heaviest) * u128::from(item.demand);
            }
        }
        groups
    }

    /// Under covering, an upper bound on the bins by the stock and by volume.
    pub fn most_covered(&self) -> i128 {
        let least = |d| self.bins.iter().map(|bin| bin.least_in(d)).min().unwrap_or(0);
        let least: Vec<u64> = (0..self.dimensions()).map(least).collect();
        let by_volume: u64 = self.group_totals().values().map(|it| it.most_bins(&least)).sum();
        i128::from(by_volume).min(-self.prepaid())
    }

    /// Under covering, `filling` without the pieces that it does not need. The smallest go first.
    pub fn without_spare(&self, mut filling: Filling) -> Filling {
        if !self.features.has(Feature::Cover) {
            return filling;
        }
        let weight = |piece: &(usize, u64)| &self.incarnations[piece.0].weight;
        let excess = |(d, &least): (usize, &u64)| {
            let loads =
                filling.pieces.iter().map(|it| u128::from(weight(it)[d]) * u128::from(it.1));
            loads.sum::<u128>().saturating_sub(least.into())
        };
        let mut excess: Vec<u128> =
            self.bins[filling.bin].least_load.iter().enumerate().map(excess).collect();
        filling.pieces.sort_by_key(weight);
        for piece in &mut filling.pieces {
            let each = || weight(piece).iter().map(|&it| u128::from(it));
            let spare =
                excess.iter().zip(each()).filter_map(|(excess, each)| excess.checked_div(each));
            let spare = spare.fold(piece.1.into(), u128::min);
            excess.iter_mut().zip(each()).for_each(|(excess, each)| *excess -= each * spare);
            piece.1 -= spare as u64;
        }
        filling.pieces.retain(|piece| piece.1 > 0);
        filling.pieces.sort_unstable();
        filling
    }
}
