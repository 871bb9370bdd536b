//! From a bin in the instance's terms to the same bin in the problem's: [`Origin`] read backwards.
//!
//! The problem in an earlier release's mapping file may have slots and modes for its conflicts; see
//! `conflicts/dimensions.rs`.

use std::collections::BTreeMap;

use super::{Filling, Origin, Problem, fits};

/// Where the bins, items and options of an instance are in its problem.
pub(crate) struct Locator<'a> {
    problem: &'a Problem,
    /// Per bin of the instance, its bin types: one, or one per mode.
    bin_types: Vec<Vec<usize>>,
    /// Per item of the instance, the item that it is merged into.
    items: Vec<usize>,
    /// Per item and option, its incarnations: one, or one per slot.
    incarnations: Vec<Vec<Vec<usize>>>,
}

impl<'a> Locator<'a> {
    pub fn new(problem: &'a Problem, origin: &Origin) -> Self {
        let bins = origin.bins.iter().flatten().max().map_or(0, |last| last + 1);
        let mut bin_types = vec![Vec::new(); bins];
        for (bin_type, twins) in origin.bins.iter().enumerate() {
            twins.iter().for_each(|&bin| bin_types[bin].push(bin_type));
        }
        let mut incarnations = vec![Vec::new(); problem.items.len()];
        for (at, (incarnation, &option)) in
            problem.incarnations.iter().zip(&origin.options).enumerate()
        {
            let options = &mut incarnations[incarnation.item];
            options.resize(options.len().max(option + 1), Vec::new());
            options[option].push(at);
        }
        Self { problem, bin_types, items: origin.merged_items(), incarnations }
    }

    /// The problem's bin types that stand for the instance's `bin`.
    pub fn bin_types(&self, bin: usize) -> &[usize] {
        &self.bin_types[bin]
    }

    /// `count` bins that each hold `contents`, as item, option and copies. They must be valid.
    pub fn filling(
        &self,
        bin: usize,
        contents: impl IntoIterator<Item = (usize, usize, u64)>,
        count: u64,
    ) -> Filling {
        let mut pieces = BTreeMap::<usize, u64>::new();
        let mut slots_taken = BTreeMap::<usize, usize>::new();
        for (item, option, copies) in contents {
            let item = self.items[item];
            match &self.incarnations[item][option][..] {
                &[only] => *pieces.entry(only).or_default() += copies,
                slots => {
                    let taken = slots_taken.entry(item).or_default();
                    pieces.extend(slots[*taken..][..copies as usize].iter().map(|&slot| (slot, 1)));
                    *taken += copies as usize;
                }
            }
        }
        // A mode admits an item or not, whatever the number of its pieces.
        let Problem { bins, incarnations, .. } = self.problem;
        let admits = |&&bin: &&usize| {
            pieces.keys().all(|&piece| fits(&incarnations[piece].weight, &bins[bin].capacity))
        };
        let bin = *self.bin_types[bin].iter().find(admits).expect("a valid bin has a mode");
        Filling { bin, pieces: pieces.into_iter().collect(), count }
    }
}
