//! Putting the fillings of a whole packing in order.

use std::collections::BTreeMap;

use super::{Filling, Problem};

/// `fillings` sorted, with those of one pattern added up, and without those of no bins.
pub(crate) fn merged(fillings: Vec<Filling>) -> Vec<Filling> {
    let mut counts = BTreeMap::<_, u64>::new();
    for Filling { bin, pieces, count } in fillings.into_iter().filter(|it| it.count > 0) {
        *counts.entry((bin, pieces)).or_default() += count;
    }
    counts.into_iter().map(|((bin, pieces), count)| Filling { bin, pieces, count }).collect()
}

impl Problem {
    /// Adds the unused bins of negative cost, which pay even when they hold nothing.
    pub fn add_empty_paying_bins(&self, fillings: &mut Vec<Filling>) {
        let mut used = vec![0; self.bins.len()];
        fillings.iter().for_each(|filling| used[filling.bin] += filling.count);
        for (bin, (kind, used)) in self.bins.iter().zip(used).enumerate() {
            if let Some(quantity) = kind.quantity.filter(|&all| kind.cost < 0 && all > used) {
                fillings.push(Filling { bin, pieces: Vec::new(), count: quantity - used });
            }
        }
    }
}
