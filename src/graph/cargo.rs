//! What the arcs of each label carry: an item, and its size as one number.

use crate::problem::Problem;

/// What an arc carries, as far as a pattern is concerned.
#[derive(Clone, Copy)]
pub(super) struct Cargo {
    /// The item, or for a loss arc the number of items.
    pub item: u32,
    /// The item's smallest share of a bin, summed over the dimensions. Rounding does no harm, since
    /// bulks are only ever compared with sums of bulks.
    pub bulk: u64,
}

/// The cargo of each label, that of loss arcs last.
pub(super) fn cargoes(problem: &Problem) -> Vec<Cargo> {
    const WHOLE_BIN: f64 = (1u64 << 40) as f64;
    let capacity = problem.max_capacity();
    let mut bulks = vec![u64::MAX; problem.items.len()];
    for incarnation in &problem.incarnations {
        let shares = incarnation.weight.iter().zip(&capacity);
        let share: f64 = shares.map(|(&weight, &most)| weight as f64 / most.max(1) as f64).sum();
        bulks[incarnation.item] = bulks[incarnation.item].min((share * WHOLE_BIN) as u64);
    }
    let items = problem.incarnations.iter().map(|incarnation| incarnation.item);
    let cargoes = items.map(|item| Cargo { item: item as u32, bulk: bulks[item] });
    cargoes.chain([Cargo { item: problem.items.len() as u32, bulk: 0 }]).collect()
}
