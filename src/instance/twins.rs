//! Items, and bin types, that differ in nothing but name and number.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::hash::Hash;

use hashbrown::HashMap;

use crate::instance::{Bin, Instance};

/// The different lists of allowed bin types in an instance, numbered from 0.
pub(crate) struct BinLists {
    pub count: usize,
    /// Per item, its list, if it has one.
    pub of_items: Vec<Option<usize>>,
    /// Per bin type, the lists that name it, ascending.
    pub of_bins: Vec<Vec<usize>>,
}

impl Instance {
    /// The items in sets that can stand in for each other, in order of first appearance.
    ///
    /// Under `binary` none can: two items may share a bin where two pieces of one may not. Items
    /// with the same conflicts never conflict with each other, since none conflicts with itself.
    pub(crate) fn twin_items(&self) -> Vec<Vec<usize>> {
        // A rule that tells two items apart must be in the key; the others treat all alike.
        let Self {
            name: _,
            dimensions: _,
            units: _,
            bins: _,
            items,
            kerf: _,
            trim: _,
            max_items: _,
            max_classes: _,
            balance: _,
            binary,
            conflicts: _,
            merge: _,
            partial: _,
            cover: _,
            layout: _,
            stages: _,
            first_cut: _,
            rotation: _,
            minimize: _,
            prefer: _,
            min_offcut: _,
            warnings: _,
            list_rows: _,
            directives: _,
        } = self;
        if *binary {
            return apart(items.len());
        }
        let keys = items.iter().map(|item| (item.traits(), &item.group));
        group(keys.zip(self.conflict_lists()))
    }

    /// Per item, those that it conflicts with, ascending. Items of two groups never share a bin
    /// anyway, and are left out.
    pub(crate) fn conflict_lists(&self) -> Vec<Vec<u32>> {
        let mut lists = vec![Vec::new(); self.items.len()];
        for &(a, b) in &self.conflicts {
            if self.items[a].group == self.items[b].group {
                lists[a].push(b as u32);
                lists[b].push(a as u32);
            }
        }
        for list in &mut lists {
            list.sort_unstable();
            list.dedup();
            list.shrink_to_fit();
        }
        lists
    }

    /// The bin types in sets that can stand in for each other, in order of first appearance.
    pub(crate) fn twin_bins(&self) -> Vec<Vec<usize>> {
        let keys = self.bins.iter().map(|bin| (bin.traits(Some(self.trim)), &bin.group));
        group(keys.zip(self.bin_lists().of_bins))
    }

    /// The items' lists of allowed bin types.
    pub(crate) fn bin_lists(&self) -> BinLists {
        let (mut numbers, mut lists_of_name) = (HashMap::new(), HashMap::<&str, Vec<usize>>::new());
        let mut of_items = Vec::with_capacity(self.items.len());
        for item in &self.items {
            of_items.push(item.bins.as_ref().map(|names| {
                let names: BTreeSet<&str> = names.iter().map(String::as_str).collect();
                let next = numbers.len();
                *numbers.entry(names).or_insert_with_key(|names| {
                    names
                        .iter()
                        .for_each(|&name| lists_of_name.entry(name).or_default().push(next));
                    next
                })
            }));
        }
        let lists = |bin: &Bin| lists_of_name.get(bin.name.as_deref()?).cloned();
        let of_bins = self.bins.iter().map(|bin| lists(bin).unwrap_or_default()).collect();
        BinLists { count: numbers.len(), of_items, of_bins }
    }

    /// This job with its twins merged, which spares a search much symmetry.
    pub(crate) fn merged(&self) -> Cow<'_, Self> {
        if self.merge {
            Cow::Borrowed(self)
        } else {
            Cow::Owned(Self { merge: true, ..self.clone() })
        }
    }

    /// The bin types and the items that become one in the model: twins, if `merge` is set.
    pub(crate) fn merged_groups(&self) -> (Vec<Vec<usize>>, Vec<Vec<usize>>) {
        if self.merge {
            (self.twin_bins(), self.twin_items())
        } else {
            (apart(self.bins.len()), apart(self.items.len()))
        }
    }

    /// The stock of several bin types together; `None` is unlimited.
    pub(crate) fn joint_quantity(&self, bins: &[usize]) -> Option<u64> {
        bins.iter().try_fold(0u64, |sum, &bin| Some(sum.saturating_add(self.bins[bin].quantity?)))
    }
}

fn apart(count: usize) -> Vec<Vec<usize>> {
    (0..count).map(|index| vec![index]).collect()
}

/// `members` in groups of equal keys, in order of first appearance.
pub(crate) fn grouped_by<T: Copy, K: Hash + Eq>(
    members: impl IntoIterator<Item = T>,
    key: impl Fn(T) -> K,
) -> Vec<(K, Vec<T>)> {
    let members = Vec::from_iter(members);
    let with_key = |places: Vec<usize>| {
        (key(members[places[0]]), places.iter().map(|&at| members[at]).collect())
    };
    group(members.iter().map(|&member| key(member))).into_iter().map(with_key).collect()
}

/// The positions of equal keys, in order of first appearance.
pub(crate) fn group<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let keys = keys.into_iter();
    let mut places = HashMap::with_capacity(keys.size_hint().0);
    for (index, key) in keys.enumerate() {
        let place = *places.entry(key).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(index);
    }
    groups
}
