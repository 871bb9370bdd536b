//! A problem with groups as one plain problem per group.

use std::collections::{BTreeMap, HashMap};

use super::{BinType, Incarnation, ItemType, Origin, Problem};
use crate::instance::Instance;

/// The items of one group and the bin types that take them, as a problem without groups.
///
/// Its quantities are those of the whole problem, so parts may compete for the same bins.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub problem: Problem,
    /// Per bin type, its position in the whole problem. These three lists ascend.
    pub bins: Vec<usize>,
    /// Per item, the same.
    pub items: Vec<usize>,
    /// Per incarnation, the same.
    pub incarnations: Vec<usize>,
}

/// The bin types by the group that they are kept for.
pub(crate) struct Stock {
    kept: HashMap<usize, Vec<usize>>,
    shared: Vec<usize>,
}

impl Stock {
    /// The bin types that take `group`, ascending. Those of other groups cost no time.
    pub fn for_group(&self, group: usize) -> Vec<usize> {
        let mut bins = [self.kept.get(&group).map_or(&[][..], |it| it), &self.shared].concat();
        bins.sort();
        bins
    }
}

impl Problem {
    pub fn stock(&self) -> Stock {
        let mut stock = Stock { kept: HashMap::new(), shared: Vec::new() };
        for (at, bin) in self.bins.iter().enumerate() {
            bin.group.map_or(&mut stock.shared, |it| stock.kept.entry(it).or_default()).push(at);
        }
        stock
    }

    pub fn group_of(&self, incarnation: usize) -> usize {
        self.items[self.incarnations[incarnation].item].group
    }

    /// Takes over the groups of `instance`, numbered in order of first appearance. The items
    /// without one have the empty name.
    pub fn number_groups(&mut self, instance: &Instance, origin: &Origin) {
        let mut numbers = HashMap::new();
        let mut number = |group| {
            let next = numbers.len();
            *numbers.entry(group).or_insert(next)
        };
        for (item, twins) in self.items.iter_mut().zip(&origin.items) {
            item.group = number(instance.items[twins[0]].group.as_deref().unwrap_or_default());
        }
        for (bin, twins) in self.bins.iter_mut().zip(&origin.bins) {
            bin.group = instance.bins[twins[0]].group.as_deref().map(&mut number);
        }
    }

    /// Whether groups keep any two items, or an item and a bin type, apart.
    pub fn has_groups(&self) -> bool {
        let of_items = self.items.iter().map(|item| item.group);
        let mut groups = of_items.chain(self.bins.iter().filter_map(|bin| bin.group));
        groups.next().is_some_and(|first| groups.any(|group| group != first))
    }

    /// A part for each group that has an item and a bin type, in the order of the groups.
    pub fn parts(&self) -> Vec<Part> {
        let (stock, groups) = (self.stock(), self.by_group(0..self.incarnations.len()));
        let part = |(group, incarnations)| self.part(incarnations, stock.for_group(group));
        groups.into_iter().filter_map(part).collect()
    }

    /// Per group, those of `incarnations` that belong to it, in the same order.
    pub fn by_group(
        &self,
        incarnations: impl IntoIterator<Item = usize>,
    ) -> BTreeMap<usize, Vec<usize>> {
        let mut groups = BTreeMap::<usize, Vec<usize>>::new();
        incarnations
            .into_iter()
            .for_each(|at| groups.entry(self.group_of(at)).or_default().push(at));
        groups
    }

    /// Each bin type once per group that it holds something of, with those incarnations as they
    /// stand in `order`. A type that holds nothing comes once, with none.
    pub fn by_bin_and_group(
        &self,
        order: &[usize],
    ) -> impl Iterator<Item = (usize, Vec<usize>)> + use<'_> {
        let by_group = self.by_group(order.iter().copied());
        (0..self.bins.len()).flat_map(move |bin| {
            let served = self.bins[bin].group.map_or(0..=usize::MAX, |group| group..=group);
            let fitting = by_group.range(served).map(|(_, order)| {
                Vec::from_iter(order.iter().copied().filter(|&at| self.copies_in(at, bin) > 0))
            });
            let mut groups: Vec<_> = fitting.filter(|order| !order.is_empty()).collect();
            groups.resize(groups.len().max(1), Vec::new());
            groups.into_iter().map(move |order| (bin, order))
        })
    }

    fn part(&self, incarnations: Vec<usize>, bins: Vec<usize>) -> Option<Part> {
        let members = || incarnations.iter().map(|&at| &self.incarnations[at]);
        let mut items: Vec<usize> = members().map(|incarnation| incarnation.item).collect();
        items.dedup();
        if bins.is_empty() {
            return None;
        }
        // Other groups may have dimensions in which nothing here has any weight.
        let with_least_load = self.bins[0].least_load.len();
        let is_used = |&d: &usize| d < with_least_load || members().any(|it| it.weight[d] > 0);
        let used: Vec<usize> = (0..self.dimensions()).filter(is_used).collect();
        let narrowed = |vector: &[u64]| used.iter().map(|&d| vector[d]).collect();
        let bin_type = |&bin: &usize| BinType {
            capacity: narrowed(&self.bins[bin].capacity),
            group: None,
            ..self.bins[bin].clone()
        };
        let incarnation = |whole: &Incarnation| Incarnation {
            item: items.partition_point(|&item| item < whole.item),
            weight: narrowed(&whole.weight),
        };
        let problem = Self {
            bins: bins.iter().map(bin_type).collect(),
            items: items.iter().map(|&item| ItemType { group: 0, ..self.items[item] }).collect(),
            incarnations: members().map(incarnation).collect(),
            conflicts: self.conflicts_among(&items),
            ..*self
        };
        Some(Part { problem, bins, items, incarnations })
    }
}
