//! The item on the arcs of each label, and its size as one number.

use crate::problem::Problem;

#[derive(Clone, Copy)]
pub(super) struct ArcItem {
    /// The item, or for a loss arc the number of items.
    pub item: u32,
    /// The share of a bin that the item's smallest incarnation takes, summed over the dimensions.
    /// Rounding does no harm, since these sizes are only ever compared with sums of themselves.
    pub size: u64,
}

/// The item of each arc label, that of loss arcs last.
pub(super) fn arc_items(problem: &Problem) -> Vec<ArcItem> {
    const WHOLE_BIN: f64 = (1u64 << 40) as f64;
    let capacity = problem.max_capacity();
    let mut sizes = vec![u64::MAX; problem.items.len()];
    for incarnation in &problem.incarnations {
        let shares = incarnation.weight.iter().zip(&capacity);
        let share: f64 = shares.map(|(&weight, &most)| weight as f64 / most.max(1) as f64).sum();
        sizes[incarnation.item] = sizes[incarnation.item].min((share * WHOLE_BIN) as u64);
    }
    let items = problem.incarnations.iter().map(|incarnation| incarnation.item);
    let arc_items = items.map(|item| ArcItem { item: item as u32, size: sizes[item] });
    arc_items.chain([ArcItem { item: problem.items.len() as u32, size: 0 }]).collect()
}
