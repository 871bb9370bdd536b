//! Fills in two dimensions: a pair table lifts each with the other in view.

use std::hint::select_unpredictable;

use super::grid::{Fills, Grid, State};
use super::point::Point;
use crate::control::Control;
use crate::error::Result;
use crate::graph::build::labels::Lanes;
use crate::graph::build::levels::Level;
use crate::graph::build::pair_table::{Ceiling, PairTable};
use crate::problem::Problem;

pub(super) struct PairTables {
    /// The tables that lift `x` and `y`.
    tables: [PairTable; 2],
    /// For each of them, per level and for the end.
    ceilings: [Vec<Ceiling>; 2],
    levels: usize,
    /// Per `x`, the least `y` of a room that some bin type still holds.
    least_y: Vec<u16>,
}

impl PairTables {
    /// The tables of `problem`, unless one needs more `entries`.
    pub fn new<const N: usize>(
        problem: &Problem,
        levels: &[Level],
        lanes: &Lanes<N>,
        grid: &Grid<2>,
        entries: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        let table = |pair, held| {
            PairTable::new(problem, levels, lanes, pair, entries, &control.holding(held))
        };
        let Some(first) = table([0, 1], 0)? else { return Ok(None) };
        let Some(second) = table([1, 0], first.memory)? else { return Ok(None) };
        let mut least_y = vec![u16::MAX; usize::from(grid.empty.0[0]) + 1];
        for &Point([x, y]) in &grid.least_deficits {
            least_y[usize::from(x)] = y.min(least_y[usize::from(x)]);
        }
        (1..least_y.len()).for_each(|x| least_y[x] = least_y[x].min(least_y[x - 1]));
        let tables = [first, second];
        Ok(Some(Self {
            ceilings: tables.each_ref().map(PairTable::ceilings),
            tables,
            levels: levels.len(),
            least_y,
        }))
    }
}

impl Fills<2> for PairTables {
    #[inline(always)]
    fn holds(&self, Point([x, y]): Point<2>) -> bool {
        y >= self.least_y[usize::from(x)]
    }

    #[inline(always)]
    fn lift(&self, states: &mut [State<2>]) {
        let [first, second] = &self.tables;
        for State { room, level } in states {
            let ([x, y], level) = (room.0.map(usize::from), usize::from(*level));
            // Little room on one axis puts the other's fill far below its room, and the search for
            // it is quicker from nearer by. Each bound tightens the other.
            let (most_x, most_y) = (&self.ceilings[0][level], &self.ceilings[1][level]);
            let (x, y) = (x.min(most_x.within(y)), y.min(most_y.within(x)));
            let (x, y) = (x.min(most_x.within(y)), y.min(most_y.within(x)));
            *room = Point([first.floor([x, y], level) as u16, second.floor([y, x], level) as u16]);
        }
    }

    #[inline(always)]
    fn first_level_without(&self, Point([x, y]): Point<2>) -> usize {
        let ([first, second], x, y) = (&self.tables, x.into(), y.into());
        let (mut last, mut left) = (0, self.levels + 1);
        while left > 1 {
            let level = last + left / 2;
            let is_reached = first.is_filled([x, y], level) & second.is_filled([y, x], level);
            last = select_unpredictable(is_reached, level, last);
            left -= left / 2;
        }
        last + 1
    }

    fn memory(&self) -> usize {
        self.tables.iter().map(|table| table.memory).sum::<usize>()
            + 2 * size_of_val(&self.ceilings[0][..])
    }
}
