//! The limit on the size of a graph, and refusing at once a graph that must pass a limit.
//!
//! If a bin holds `k` pieces of an item, some path carries them on `k` different arcs. So the sum
//! of `k` over the items is a lower bound on the arcs of any graph with all patterns, however it is
//! compressed. The sweep in one dimension finds a better bound as it goes. A graph that passes a limit
//! for other reasons is stopped when it gets there.
//!
//! ```text
//! capacity 10^12, and 10^12 pieces of size 1:    a path of 10^12 arcs
//! ```

use super::{Arc, Pruning};
use crate::control::{Control, Progress};
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::text::grouped;

/// The most nodes, arcs or states in a graph, which leaves two spare bits in a 32-bit index.
pub(crate) const MAX_SIZE: usize = (1 << 30) - 1;

/// With no more pieces than this, a build soon shows whether it passes a limit.
const FEW_PIECES: u64 = 1 << 16;

/// Fails if `count` of `things` cannot be numbered.
pub(crate) fn ensure_size(count: usize, things: &str) -> Result<()> {
    if count > MAX_SIZE {
        let most = grouped(MAX_SIZE);
        return Err(Error::limit(format!("the graph needs more than {most} {things}")));
    }
    Ok(())
}

/// Fails if a graph of at least so many `arcs` is past the limit on its size, or on memory.
pub(crate) fn ensure_room_for(arcs: u64, control: &Control) -> Result<()> {
    let arcs = usize::try_from(arcs).unwrap_or(usize::MAX);
    ensure_size(arcs, "arcs")?;
    if arcs == 0 {
        return Ok(());
    }
    let progress = Progress::new("sizing the graph", 0, 0).arcs(arcs);
    control.checkpoint(progress.memory(arcs.saturating_mul(size_of::<Arc>())))
}

/// A lower bound on the item arcs of a graph that has the patterns that `pruning` needs.
pub(crate) fn least_arcs(problem: &Problem, pruning: Option<&Pruning>) -> u64 {
    // A bin that must reach a load may have no valid pattern with that many pieces.
    if problem.total_demand() <= FEW_PIECES || problem.features.has_least_loads() {
        return 0;
    }
    let mut most_copies = vec![0; problem.items.len()];
    let mut note = |(incarnation, copies): (usize, u64)| {
        let most = &mut most_copies[problem.incarnations[incarnation].item];
        *most = copies.max(*most);
    };
    if let Some(pruning) = pruning.filter(|pruning| !pruning.keeps_all()) {
        pruning.known.iter().flat_map(|filling| &filling.pieces).copied().for_each(note);
    } else {
        for (index, incarnation) in problem.incarnations.iter().enumerate() {
            // Single pieces add little, and may be too many to try in every bin type.
            let bins =
                if problem.items[incarnation.item].most() > 1 { problem.bins.len() } else { 0 };
            (0..bins).for_each(|bin| note((index, problem.copies_in(index, bin))));
        }
    }
    most_copies.into_iter().fold(0, u64::saturating_add)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Recipe, make};
    use crate::problem::lower;
    use crate::{Bin, Instance, Item};

    fn problem(capacity: u64, items: impl IntoIterator<Item = (u64, u64)>) -> Problem {
        let items = items.into_iter().map(|(size, demand)| Item::new([size], demand)).collect();
        lower(&Instance::new(vec![Bin::new([capacity])], items), &Control::default()).unwrap().0
    }

    #[test]
    fn the_bound_is_met_by_a_path_and_ignores_pieces_that_no_bin_holds_together() {
        for (capacity, arcs) in [(1 << 40, 70_000), (30, 10)] {
            let problem = problem(capacity, [(3, 70_000)]);
            let graph = make(&problem, Recipe::default(), None, &Control::default()).unwrap().0;
            assert_eq!(least_arcs(&problem, None), arcs);
            assert_eq!(
                graph.arcs.iter().filter(|arc| arc.label != graph.loss).count() as u64,
                arcs
            );
        }
    }

    #[test]
    fn no_build_begins_if_many_items_together_pass_a_limit() {
        let refusal = |demand| {
            let problem = problem(1 << 40, (1000..1100).map(|size| (size, demand)));
            let control = Control::default()
                .with_max_memory(200_000_000)
                .with_observer(|progress| panic!("it began: {progress}"));
            make(&problem, Recipe::default(), None, &control).unwrap_err().message().to_owned()
        };
        assert!(refusal(20_000_000).contains("more than 1,073,741,823 arcs"));
        assert!(refusal(200_000).contains("while sizing the graph, 20,000,000 arcs"));
    }

    #[test]
    fn a_sweep_stops_early_if_the_arcs_to_come_pass_a_limit() {
        let problem = problem(20_000, (1..=700).map(|size| (size, 1)));
        let limited = Control::default().with_max_memory(100_000_000);
        let refusal = make(&problem, Recipe::default(), None, &limited).unwrap_err();
        let count = refusal.message().split("while sizing the graph, ").nth(1).expect("a forecast");
        let least: usize = count.split(' ').next().unwrap().replace(',', "").parse().unwrap();
        let stages = make(&problem, Recipe::default(), None, &Control::default()).unwrap().1;
        assert!(least <= stages[0].arcs, "{least} of {}", stages[0].arcs);
    }
}
