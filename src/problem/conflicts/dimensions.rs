//! Conflicts as dimensions, for files that hold nothing but vectors.
//!
//! Let `k` be the most pieces of an item that one bin can hold, and call an item with `k = 1` a
//! single. A [`ConflictDimension`] is a dimension. Its *centres* are singles that all conflict with each
//! other, and each fills it. Its *leaves* conflict with every centre; each piece weighs 1, and the
//! capacity is a bound on their pieces in a bin. So a bin holds one centre or any leaves, and a
//! clique, a star, or a clique with common neighbours costs one dimension. A [`Separation`] says
//! how they are chosen.
//!
//! No capacity can separate two items that both have `k > 1`: if it admits two pieces of either,
//! it admits their average, one of each. One of the two is therefore split into `k` *slots*.
//! Slots are incarnations of the same item and option, so they share its demand, and each is the
//! centre of a dimension of its own; `j` pieces in a bin take `j` different slots. The items to
//! split are a vertex cover of such conflicts, chosen greedily for few slots. Where the slots would
//! be many, [`Modes`] take their place.

use super::cover::Cover;
use super::modes::Modes;
use crate::control::{Control, Tally, heap};
use crate::error::Result;
use crate::instance::limits;
use crate::problem::{Incarnation, Origin, Problem};

pub(super) const STAGE: &str = "turning conflicts into dimensions";

/// A mode makes a graph about as much larger as this many slots do.
const SLOTS_PER_MODE: u64 = 4;

/// The most numbers that degree constraints may add to the items' vectors.
const DEGREE_NUMBERS: usize = 10_000_000;

/// How the conflicts of singles become dimensions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separation {
    /// A greedy [`Cover`] by cliques and stars, which takes few dimensions.
    CliquesAndStars,
    /// Each single is the centre of a dimension for all its conflicts, as in Brandão and Pedroso's
    /// work. With many conflicts, that puts the items in a better order.
    DegreeConstraints,
}

impl Separation {
    /// Those that `problem` is not too large for; none if it has no conflicts.
    pub fn worth_trying(problem: &Problem) -> &'static [Self] {
        let centres = problem.conflicts.iter().filter(|others| !others.is_empty()).count();
        match centres.saturating_mul(problem.incarnations.len()) {
            0 => &[],
            1..=DEGREE_NUMBERS => &[Self::CliquesAndStars, Self::DegreeConstraints],
            _ => &[Self::CliquesAndStars],
        }
    }
}

/// What keeps some items from each other and from some more.
#[derive(Debug)]
pub(super) struct ConflictDimension {
    pub centres: Vec<u32>,
    /// Its dimensions: 1 if the centres are singles, or else one per slot of the only centre.
    pub slots: u64,
    pub leaves: Vec<u32>,
}

/// Restates the conflicts of `problem` in its vectors. `is_unlimited` says that no bin of the
/// instance has a quantity.
pub(in crate::problem) fn separate(
    problem: &mut Problem,
    origin: &mut Origin,
    separation: Separation,
    is_unlimited: bool,
    control: &Control,
) -> Result<()> {
    let neighbours = std::mem::take(&mut problem.conflicts);
    let tally = control.tally(STAGE, 0);
    let most = most_per_bin(problem, &tally)?;
    let mut cover = Cover::new(neighbours, &most, control)?;
    let mut separators = match separation {
        Separation::CliquesAndStars => cover.around_singles()?,
        Separation::DegreeConstraints => cover.degree_constraints()?,
    };

    // What is still open joins two items with `k > 1`.
    let open = is_unlimited.then(|| cover.open_conflicts());
    let splits = cover.splits()?;
    drop(cover);
    let slots: u64 = splits.iter().map(|split| split.slots).sum();
    let worthwhile = usize::try_from(slots / SLOTS_PER_MODE).unwrap_or(usize::MAX);
    let affordable = worthwhile.min(limits::BIN_TYPES / problem.bins.len());
    let modes = open.map(|open| Modes::find(&open, affordable, &tally)).transpose()?.flatten();
    if modes.is_none() {
        separators.extend(splits);
    }
    add_dimensions(problem, origin, &separators, separation, &most, &tally)?;
    modes.map_or(Ok(()), |modes| modes.apply(problem, origin, &tally))
}

pub(super) fn within_limit(dimensions: impl TryInto<u128>) -> Result<()> {
    limits::at_most(limits::DIMENSIONS, dimensions, "dimensions with conflicts")
}

/// Per item, an upper bound on its pieces in one bin.
fn most_per_bin(problem: &Problem, tally: &Tally) -> Result<Vec<u64>> {
    let mut most = vec![0; problem.items.len()];
    let mut first = 0;
    for options in problem.incarnations.chunk_by(|a, b| a.item == b.item) {
        let item = options[0].item;
        let wanted = problem.items[item].most().min(if problem.binary { 1 } else { u64::MAX });
        for bin in 0..problem.bins.len() {
            tally.work(0, options.len() * problem.dimensions())?;
            let each = (first..first + options.len()).map(|at| problem.copies_in(at, bin));
            let by_dimension =
                problem.bins[bin].capacity.iter().enumerate().filter_map(|(d, c)| {
                    c.checked_div(options.iter().map(|option| option.weight[d]).min()?)
                });
            let pieces = by_dimension.fold(each.fold(0, u64::saturating_add), u64::min);
            most[item] = most[item].max(pieces.min(wanted));
        }
        first += options.len();
    }
    Ok(most)
}

/// Splits items into their slots, and appends the separators' dimensions to every vector.
fn add_dimensions(
    problem: &mut Problem,
    origin: &mut Origin,
    separators: &[ConflictDimension],
    separation: Separation,
    most: &[u64],
    tally: &Tally,
) -> Result<()> {
    let first = problem.dimensions();
    let dimensions = first as u64 + separators.iter().map(|it| it.slots).sum::<u64>();
    within_limit(dimensions)?;
    let mut slots = vec![1; most.len()];
    separators.iter().for_each(|it| slots[it.centres[0] as usize] = it.slots as usize);
    let incarnations: u64 = problem.incarnations.iter().map(|it| slots[it.item] as u64).sum();
    let vectors = incarnations + problem.bins.len() as u64;
    limits::at_most(limits::ITEMS, incarnations, "incarnations with conflicts")?;
    let numbers = "numbers in sizes and capacities with conflicts";
    limits::at_most(limits::NUMBERS, vectors * dimensions, numbers)?;
    let dimensions = dimensions as usize;
    tally.add(0, vectors as usize * (size_of::<Incarnation>() + heap(8 * dimensions)))?;

    // The smaller the capacities, the more of them the graph builder packs into a word.
    let most_pieces = problem.most_pieces();
    let starts = split_into_slots(problem, origin, &slots, dimensions, tally)?;
    let of_item = |item: u32| starts[item as usize]..starts[item as usize + 1];
    let mut d = first;
    for ConflictDimension { centres, slots, leaves } in separators {
        let slots = *slots as usize;
        let mut capacity =
            leaves.iter().map(|&leaf| most[leaf as usize]).sum::<u64>().min(most_pieces);
        if separation == Separation::DegreeConstraints {
            capacity = capacity.max(leaves.len() as u64);
        }
        problem.bins.iter_mut().for_each(|bin| bin.capacity.resize(d + slots, capacity));
        for at in leaves.iter().flat_map(|&leaf| of_item(leaf)) {
            tally.work(0, slots)?;
            problem.incarnations[at].weight[d..d + slots].fill(1);
        }
        for (at, slot) in centres.iter().flat_map(|&it| of_item(it).zip((0..slots).cycle())) {
            problem.incarnations[at].weight[d + slot] = capacity;
        }
        d += slots;
    }
    Ok(())
}

/// Repeats each incarnation once per slot of its item, and widens it to `dimensions` with zeros.
/// Returns where each item's incarnations start, and last where they all end.
fn split_into_slots(
    problem: &mut Problem,
    origin: &mut Origin,
    slots: &[usize],
    dimensions: usize,
    tally: &Tally,
) -> Result<Vec<usize>> {
    let unsplit = std::mem::take(&mut problem.incarnations);
    let options = std::mem::take(&mut origin.options);
    let mut starts = vec![0; slots.len() + 1];
    for (Incarnation { item, weight }, option) in unsplit.into_iter().zip(options) {
        for _ in 0..slots[item] {
            tally.work(0, dimensions)?;
            let mut widened = vec![0; dimensions];
            widened[..weight.len()].copy_from_slice(&weight);
            problem.incarnations.push(Incarnation { item, weight: widened });
            origin.options.push(option);
        }
        starts[item + 1] = problem.incarnations.len();
    }
    Ok(starts)
}
