//! Allowed bin types as dimensions.
//!
//! A *gate* is a dimension that keeps some items out of some bin types. Each of their pieces weighs
//! 1 there. Those types have the capacity 0, and the others have room for all the pieces that fit
//! them anyway. Dominance between options or bin types compares whole vectors, so it stays right.
//!
//! One gate per list of allowed types is enough, and so is one per set of types that are on the
//! same lists. Whichever are fewer are taken: a thousand nodes under three selectors need three
//! gates, and a thousand jobs, each with its own choice of ten machines, need ten.

use super::{Origin, Problem};
use crate::error::Result;
use crate::instance::limits;
use crate::instance::twins::{self, BinLists};

/// What stands for the items and the bin types that a gate keeps apart.
#[derive(Clone, Copy)]
enum Gate<'a> {
    /// The items with this list, and the types that it lacks.
    List(usize),
    /// The types that are on exactly these lists, and the items with any other.
    Bins(&'a [usize]),
}

impl Gate<'_> {
    fn stops(self, list: usize) -> bool {
        match self {
            Self::List(own) => own == list,
            Self::Bins(lists) => lists.binary_search(&list).is_err(),
        }
    }

    /// Whether it is closed in a bin type that is on these `lists`.
    fn is_closed(self, lists: &[usize]) -> bool {
        match self {
            Self::List(own) => lists.binary_search(&own).is_err(),
            Self::Bins(own) => own == lists,
        }
    }
}

/// The fewer gates of the two kinds, without those that keep nothing apart.
fn gates(lists: &BinLists) -> Vec<Gate<'_>> {
    let mut bins_on_list = vec![0; lists.count];
    lists.of_bins.iter().flatten().for_each(|&list| bins_on_list[list] += 1);
    let by_list = (0..lists.count).filter(|&list| bins_on_list[list] < lists.of_bins.len());
    let by_list: Vec<Gate> = by_list.map(Gate::List).collect();
    let alike = twins::group(&lists.of_bins).into_iter().map(|bins| &lists.of_bins[bins[0]][..]);
    let by_bins: Vec<Gate> = alike.filter(|own| own.len() < lists.count).map(Gate::Bins).collect();
    if by_bins.len() < by_list.len() { by_bins } else { by_list }
}

impl Problem {
    /// Appends the gates to every vector, if `allow` grants their bytes.
    pub(super) fn add_gates(
        &mut self,
        lists: &BinLists,
        origin: &Origin,
        allow: impl Fn(usize) -> Result<()>,
    ) -> Result<()> {
        let gates = gates(lists);
        if gates.is_empty() {
            return Ok(());
        }
        let dimensions = self.dimensions() + gates.len();
        limits::at_most(limits::DIMENSIONS, dimensions, "dimensions with the allowed bins")?;
        limits::vectors(self.bins.len(), self.incarnations.len(), dimensions)?;
        allow((self.bins.len() + self.incarnations.len()) * gates.len() * size_of::<u64>())?;

        let room = self.most_pieces();
        for incarnation in &mut self.incarnations {
            let list = lists.of_items[origin.items[incarnation.item][0]];
            let weight = |gate: &Gate| u64::from(list.is_some_and(|list| gate.stops(list)));
            incarnation.weight.extend(gates.iter().map(weight));
        }
        for (bin, twins) in self.bins.iter_mut().zip(&origin.bins) {
            let is_closed = |gate: &Gate| gate.is_closed(&lists.of_bins[twins[0]]);
            bin.capacity.extend(gates.iter().map(|gate| if is_closed(gate) { 0 } else { room }));
        }
        Ok(())
    }
}
