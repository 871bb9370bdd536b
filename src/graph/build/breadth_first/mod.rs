//! The main compression in two and three dimensions, where tables can tell a state's exact fill.
//!
//! A room and its fill allow the same patterns, so a node's arcs follow from its own fill, and no
//! state is stored. The tables are [`pair_tables`] in two dimensions and Pareto [`fronts`] in three.
//!
//! ```text
//! the node (8, 7) takes (5, 4), which leaves the room (3, 3); the fill of that room is the arc's head
//! ```

mod blocks;
mod expand;
mod fronts;
mod grid;
mod pair_tables;
mod pareto;
mod point;
mod sample;
#[cfg(test)]
mod tests;

use self::expand::expand;
use self::fronts::Fronts;
use self::grid::Grid;
use self::pair_tables::PairTables;
use super::labels::Lanes;
use super::levels::Level;
use super::main_graph::MainGraph;
use super::pair_table::PairTable;
use super::pattern_counts::PatternCounts;
use crate::control::Control;
use crate::error::Result;
use crate::problem::Problem;

/// Once an axis has gone through this many entries for each pattern, depth first is far quicker.
const ENTRIES_PER_PATTERN: usize = 4;

/// The main graph of `problem`, if it has two or three dimensions, and tables that cost less than a
/// search through its patterns would.
pub(super) fn build<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    lanes: &Lanes<N>,
    counts: &PatternCounts,
    control: &Control,
) -> Result<Option<MainGraph>> {
    let loss = problem.incarnations.len() as u32;
    if let Some(grid) = Grid::new(problem, levels)
        && let entries = PairTable::most_entries(counts, 2)
        && let Some(tables) = PairTables::new(problem, levels, lanes, &grid, entries, control)?
    {
        return expand(levels, lanes, &grid, tables, loss, control).map(Some);
    }
    // Fronts cost far more than pair tables, so the bound of `counts` is too rough for them. As a
    // rule they have a few entries for each level and place.
    if let Some(grid) = Grid::new(problem, levels)
        && let patterns = sample::patterns(levels, &grid)
        && patterns >= levels.len() * grid.empty.0.map(usize::from).iter().sum::<usize>()
        && let entries = patterns.saturating_mul(ENTRIES_PER_PATTERN)
        && let Some(fronts) = Fronts::new(levels, &grid, entries, control)?
    {
        return expand(levels, lanes, &grid, fronts, loss, control).map(Some);
    }
    Ok(None)
}
