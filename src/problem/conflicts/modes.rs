//! Conflicts as kinds of bin.
//!
//! A *mode* is a largest set of items with no conflict among them. Each bin type is offered once
//! per mode, and every valid bin is a bin of some mode. Items with the same conflicts form a *class*,
//! which gets one dimension: its pieces weigh 1 there, and a mode that excludes it has capacity 0.
//!
//! Acid against bleach is two modes and two dimensions, however many pieces fit a bin. The copies
//! of a type cannot share a stock, so this needs an unlimited supply; and there can be
//! exponentially many modes, so the search gives up past a limit.

use std::collections::{BTreeMap, BTreeSet};

use crate::control::{Tally, heap};
use crate::error::Result;
use crate::instance::limits;
use crate::problem::{BinType, MAX_NUMBER, Origin, Problem};

/// A set of classes.
type ClassSet = u128;

#[derive(Debug)]
pub(super) struct Modes {
    /// Per item, its class; `None` if it has no conflict.
    class_of: Vec<Option<usize>>,
    classes: usize,
    modes: BTreeSet<ClassSet>,
}

impl Modes {
    /// The modes for these `neighbours` in the conflict graph, unless there are more than `most`.
    pub fn find(neighbours: &[Vec<u32>], most: usize, tally: &Tally) -> Result<Option<Self>> {
        let mut known = BTreeMap::new();
        let mut class = |neighbours| {
            let next = known.len();
            *known.entry(neighbours).or_insert(next)
        };
        let class_of: Vec<_> =
            neighbours.iter().map(|it| (!it.is_empty()).then(|| class(it))).collect();
        let classes = known.len();
        if classes > ClassSet::BITS as usize {
            return Ok(None);
        }
        let mut excluded: Vec<ClassSet> = vec![0; classes];
        for (neighbours, class) in known {
            let of_neighbours =
                neighbours.iter().filter_map(|&neighbour| class_of[neighbour as usize]);
            excluded[class] = of_neighbours.fold(0, |set, neighbour| set | 1 << neighbour);
        }
        let modes = maximal_independent_sets(&excluded, most, tally)?;
        Ok(modes.map(|modes| Self { class_of, classes, modes }))
    }

    /// Appends a dimension per class, and puts a bin type per mode in place of each bin type.
    pub fn apply(&self, problem: &mut Problem, origin: &mut Origin, tally: &Tally) -> Result<()> {
        let first = problem.dimensions();
        let (bins, dimensions) = (problem.bins.len() * self.modes.len(), first + self.classes);
        limits::at_most(limits::DIMENSIONS, dimensions, "dimensions with conflicts")?;
        limits::vectors(bins, problem.incarnations.len(), dimensions)?;
        let of_bins = bins * heap(8 * dimensions);
        tally.add(0, of_bins + problem.incarnations.len() * 8 * self.classes)?;

        // Room for all that fits otherwise, so that the dimension only ever says yes or no.
        let mut room = vec![0u64; self.classes];
        for (at, incarnation) in problem.incarnations.iter().enumerate() {
            if let Some(class) = self.class_of[incarnation.item] {
                tally.work(0, problem.bins.len() * first)?;
                let copies = (0..problem.bins.len()).map(|bin| problem.copies_in(at, bin));
                room[class] = (room[class] + copies.max().unwrap_or(0)).min(MAX_NUMBER);
            }
        }
        for incarnation in &mut problem.incarnations {
            let own = self.class_of[incarnation.item];
            incarnation.weight.reserve_exact(self.classes);
            incarnation.weight.extend((0..self.classes).map(|class| u64::from(own == Some(class))));
        }
        let in_mode = |bin: &BinType, mode: ClassSet| {
            let gates = (0..self.classes).map(|class| room[class] * (mode >> class & 1) as u64);
            BinType { capacity: bin.capacity.iter().copied().chain(gates).collect(), ..bin.clone() }
        };
        let copies = problem.bins.iter().zip(&origin.bins).flat_map(|(bin, twins)| {
            self.modes.iter().map(move |&mode| (in_mode(bin, mode), twins.clone()))
        });
        (problem.bins, origin.bins) = copies.unzip();
        Ok(())
    }
}

/// Adds one vertex at a time, as Tsukiyama, Ide, Ariyoshi and Shirakawa (1977) do. The sets never
/// get fewer on the way, so passing `most` ends the search.
fn maximal_independent_sets(
    neighbours: &[ClassSet],
    most: usize,
    tally: &Tally,
) -> Result<Option<BTreeSet<ClassSet>>> {
    let mut sets = BTreeSet::from([0]);
    for (vertex, &excluded) in neighbours.iter().enumerate() {
        tally.work(0, sets.len() * vertex)?;
        let is_maximal = |set: &ClassSet| (0..=vertex).all(|v| set & (1 << v | neighbours[v]) != 0);
        let grown = sets.iter().flat_map(|&set| [set, set & !excluded | 1 << vertex]);
        sets = grown.filter(is_maximal).collect();
        if sets.len() > most {
            return Ok(None);
        }
    }
    Ok(Some(sets))
}
