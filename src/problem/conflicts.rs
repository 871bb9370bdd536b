//! The conflict graph of a problem.
//!
//! Graphs, patterns and the solver take conflicts as they are. Only the files that hold nothing but
//! vectors need them as [`dimensions`].

mod cover;
pub(super) mod dimensions;
mod modes;

use std::cmp::Reverse;

use super::{Origin, Problem};
use crate::error::Result;
use crate::instance::{Instance, limits};

/// A clique is grown around each of this many items.
const CLIQUE_SEEDS: usize = 8;

impl Problem {
    /// Takes over the conflicts of `instance`. Twins have the same ones.
    pub fn adopt_conflicts(&mut self, instance: &Instance, origin: &Origin) {
        if instance.conflicts.is_empty() {
            return;
        }
        let (mut unmerged, merged_into) = (instance.conflict_lists(), origin.merged_items());
        let merge = |twins: &Vec<usize>| {
            let mut conflicts = std::mem::take(&mut unmerged[twins[0]]);
            conflicts.iter_mut().for_each(|other| *other = merged_into[*other as usize] as u32);
            conflicts.sort_unstable();
            conflicts.dedup();
            conflicts
        };
        self.conflicts = origin.items.iter().map(merge).collect();
    }

    /// The items that `item` never shares a bin with, ascending.
    #[inline]
    pub fn conflicts_of(&self, item: usize) -> &[u32] {
        self.conflicts.get(item).map_or(&[], |others| others)
    }

    /// Whether the items `a` and `b` never share a bin.
    #[inline]
    pub fn are_in_conflict(&self, a: usize, b: usize) -> bool {
        self.conflicts_of(a).binary_search(&(b as u32)).is_ok()
    }

    /// Whether two items conflict that are both wanted and both fit some bin.
    pub(super) fn has_conflict_in_use(&self) -> bool {
        let mut is_packed = vec![false; self.conflicts.len()];
        for (at, it) in self.incarnations.iter().enumerate() {
            if !self.conflicts_of(it.item).is_empty() && !is_packed[it.item] {
                is_packed[it.item] = (0..self.bins.len()).any(|bin| self.copies_in(at, bin) > 0);
            }
        }
        let mut packed = self.conflicts.iter().zip(&is_packed).filter(|it| *it.1);
        packed.any(|(others, _)| others.iter().any(|&other| is_packed[other as usize]))
    }

    /// [`Self::conflicts`] for a problem that has only these `items`, which ascend.
    pub(super) fn conflicts_among(&self, items: &[usize]) -> Vec<Vec<u32>> {
        if items.iter().all(|&item| self.conflicts_of(item).is_empty()) {
            return Vec::new();
        }
        let place = |&other: &u32| Some(items.binary_search(&(other as usize)).ok()? as u32);
        items.iter().map(|&it| self.conflicts_of(it).iter().filter_map(place).collect()).collect()
    }

    /// [`Self::conflicts`] for a problem in which each incarnation is an item.
    pub fn conflicts_of_incarnations(&self) -> Result<Vec<Vec<u32>>> {
        if self.conflicts.is_empty() {
            return Ok(Vec::new());
        }
        let first = |item| self.incarnations.partition_point(|it| it.item < item) as u32;
        let starts: Vec<u32> = (0..=self.items.len()).map(first).collect();
        let in_conflict = |item: usize| {
            self.conflicts_of(item).iter().map(|&it| starts[it as usize]..starts[it as usize + 1])
        };
        let ends = self.incarnations.iter().flat_map(|it| in_conflict(it.item));
        let pairs = ends.map(|range| range.len() as u64).sum::<u64>() / 2;
        limits::at_most(limits::NUMBERS, pairs, "conflicts between options")?;
        Ok(self.incarnations.iter().map(|it| in_conflict(it.item).flatten().collect()).collect())
    }

    /// Some sets of `items`, which ascend, in which every two conflict. Each is grown greedily,
    /// from the items with the most conflicts.
    pub(super) fn cliques_among(&self, items: &[usize]) -> Vec<Vec<usize>> {
        let by_conflicts = |mut items: Vec<usize>| {
            items.retain(|&item| !self.conflicts_of(item).is_empty());
            items.sort_by_key(|&item| Reverse(self.conflicts_of(item).len()));
            items
        };
        let grow = |seed: usize| {
            let others = self.conflicts_of(seed).iter().map(|&other| other as usize);
            let candidates = others.filter(|other| items.binary_search(other).is_ok());
            let mut clique = vec![seed];
            for candidate in by_conflicts(candidates.collect()) {
                if clique.iter().all(|&member| self.are_in_conflict(candidate, member)) {
                    clique.push(candidate);
                }
            }
            clique
        };
        by_conflicts(items.to_vec()).into_iter().take(CLIQUE_SEEDS).map(grow).collect()
    }
}
