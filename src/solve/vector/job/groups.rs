//! Splits the items into groups that never share a bin, and gathers the groups that draw on the
//! same limited stock.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::build::wanted;
use crate::problem::{LoweredJob, Problem, fits};
use crate::solve::vector::tuning::MOST_COMPARED_BINS;

/// Items that share a bin with no item outside. `items` and `bins` are the problem's indices,
/// ascending.
pub(super) struct ItemGroup {
    pub items: Vec<usize>,
    /// The bin types that are of use to it.
    pub bins: Vec<usize>,
    /// The same, the largest first, so that a search for one that holds a piece ends soon.
    pub roomiest: Vec<usize>,
}

/// The problem's groups. One is split further if all items of one part conflict with all of the
/// rest.
pub(super) fn groups(given: &LoweredJob) -> Vec<ItemGroup> {
    let problem = &given.problem;
    let mut members = BTreeMap::<usize, Vec<usize>>::new();
    for (index, item) in problem.items.iter().enumerate().filter(|it| wanted(it.1) > 0) {
        members.entry(item.group).or_default().push(index);
    }
    let mut stock = BTreeMap::<Option<usize>, Vec<usize>>::new();
    for (index, bin) in problem.bins.iter().enumerate().filter(|it| it.1.quantity != Some(0)) {
        stock.entry(bin.group).or_default().push(index);
    }
    stock.values_mut().for_each(|bins| *bins = undominated(problem, std::mem::take(bins)));
    let mut groups = Vec::new();
    for (group, items) in members {
        let (own, shared) = (stock.get(&Some(group)), stock.get(&None));
        let bins: Vec<usize> = own.into_iter().chain(shared).flatten().copied().collect();
        let bins = if own.is_some() { undominated(problem, bins) } else { bins };
        let mut roomiest = bins.clone();
        roomiest.sort_by_key(|&bin| Reverse(&problem.bins[bin].capacity));
        let parts = compatible_parts(items, problem).into_iter();
        groups.extend(parts.map(|items| ItemGroup {
            items,
            bins: bins.clone(),
            roomiest: roomiest.clone(),
        }));
    }
    groups
}

/// Whether bin type `a` can replace any number of bins of type `b` at no more cost.
pub fn dominates(problem: &Problem, a: usize, b: usize) -> bool {
    let (a, b) = (&problem.bins[a], &problem.bins[b]);
    a.quantity.is_none() && a.cost <= b.cost.max(0) && fits(&b.capacity, &a.capacity)
}

fn undominated(problem: &Problem, mut bins: Vec<usize>) -> Vec<usize> {
    let order = |&bin: &usize| {
        let bin = &problem.bins[bin];
        (bin.cost.max(0), Reverse(&bin.capacity), bin.quantity.is_some())
    };
    bins.sort_by_key(order);
    let mut unlimited: Vec<usize> = Vec::new();
    bins.retain(|&bin| {
        let mut others = unlimited.iter().rev().take(MOST_COMPARED_BINS);
        let is_kept = !others.any(|&other| dominates(problem, other, bin));
        unlimited.extend((is_kept && problem.bins[bin].quantity.is_none()).then_some(bin));
        is_kept
    });
    bins.sort_unstable();
    bins
}

/// The connected components of the complement of the conflict graph. An item stays unreached only
/// through a conflict, so the time is linear in items and conflicts.
fn compatible_parts(mut unreached: Vec<usize>, problem: &Problem) -> Vec<Vec<usize>> {
    let mut parts = Vec::new();
    while let Some(seed) = unreached.pop() {
        let (mut part, mut done) = (vec![seed], 0);
        while done < part.len() && !unreached.is_empty() {
            let conflicts = problem.conflicts_of(part[done]);
            part.extend(
                unreached.extract_if(.., |item| conflicts.binary_search(&(*item as u32)).is_err()),
            );
            done += 1;
        }
        part.sort_unstable();
        parts.push(part);
    }
    parts.reverse();
    parts
}

/// Gathers the groups that are linked by bin types whose stock could run out.
pub(super) fn coupled(problem: &Problem, groups: Vec<ItemGroup>) -> Vec<Vec<ItemGroup>> {
    let mut users = vec![Vec::new(); problem.bins.len()];
    let mut pieces = vec![0u64; problem.bins.len()];
    for (index, group) in groups.iter().enumerate() {
        let own: u64 = group.items.iter().map(|&item| wanted(&problem.items[item])).sum();
        for &bin in group.bins.iter().filter(|&&bin| problem.bins[bin].quantity.is_some()) {
            users[bin].push(index);
            pieces[bin] += own;
        }
    }
    for ((users, bin), pieces) in users.iter_mut().zip(&problem.bins).zip(pieces) {
        users.retain(|_| bin.quantity < Some(pieces));
    }
    let mut unplaced: Vec<Option<ItemGroup>> = groups.into_iter().map(Some).collect();
    let mut components = Vec::new();
    for seed in 0..unplaced.len() {
        let (mut component, mut waiting) = (Vec::new(), vec![seed]);
        while let Some(next) = waiting.pop() {
            let Some(group) = unplaced[next].take() else { continue };
            group.bins.iter().for_each(|&bin| waiting.extend(users[bin].drain(..).rev()));
            component.push(group);
        }
        components.extend(Some(component).filter(|component| !component.is_empty()));
    }
    components
}
