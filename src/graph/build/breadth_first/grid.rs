//! A problem in few dimensions, with rooms and weights as points of a grid.

use std::array::from_fn;

use super::point::Point;
use crate::graph::build::labels::Lanes;
use crate::graph::build::levels::Level;
use crate::graph::build::max_tree::MAX_HEIGHT;
use crate::graph::build::sums::unit_and_capacity;
use crate::problem::Problem;

pub(super) struct Grid<const D: usize> {
    /// Per axis, the amount of one place.
    units: [u64; D],
    /// The room in an empty bin of the largest capacities.
    pub empty: Point<D>,
    /// Per distinct capacity, its deficit.
    pub deficits: Vec<Point<D>>,
    /// Those of the bin types that no other contains.
    pub least_deficits: Vec<Point<D>>,
    /// Per level. One without copies fits no room.
    pub weights: Vec<Point<D>>,
    /// Per level, the weight of all its copies.
    pub total_weights: Vec<Point<D>>,
}

/// A room, and the first level that may take any of it.
#[derive(Clone, Copy)]
pub(super) struct State<const D: usize> {
    pub room: Point<D>,
    pub level: u16,
}

/// Tables that know the fill of every state of a grid.
pub(super) trait Fills<const D: usize>: Sync {
    /// Whether some bin type holds the load that leaves `room`.
    fn holds(&self, room: Point<D>) -> bool;

    /// Lowers the room of each state to its fill. Some bin type holds each.
    fn lift(&self, states: &mut [State<D>]);

    /// The first level from which on `fill` cannot be reached; past the end if there is none.
    fn first_level_without(&self, fill: Point<D>) -> usize;

    fn memory(&self) -> usize;
}

impl<const D: usize> Grid<D> {
    /// The grid of `problem`, if that has `D` dimensions and its places and levels fit
    /// fifteen bits.
    pub fn new(problem: &Problem, levels: &[Level]) -> Option<Self> {
        if problem.dimensions() != D || levels.len() >= MAX_HEIGHT.into() {
            return None;
        }
        let axes: [_; D] = from_fn(|d| unit_and_capacity(problem, levels, d));
        if axes.iter().any(|&(_, capacity)| capacity >= MAX_HEIGHT.into()) {
            return None;
        }
        let (units, largest) = (axes.map(|(unit, _)| unit), problem.max_capacity());
        let point =
            |amount: &dyn Fn(usize) -> u64| Point(from_fn(|d| (amount(d) / units[d]) as u16));
        let weight = |level: &Level, copies: u64| match copies {
            0 => Point([u16::MAX; D]),
            _ => point(&|d| copies * level.weight[d]),
        };
        let deficit = |capacity: &[u64]| point(&|d| largest[d] - capacity[d]);
        Some(Self {
            units,
            empty: point(&|d| largest[d]),
            deficits: problem.distinct_capacities().into_iter().map(deficit).collect(),
            least_deficits: problem.maximal_capacities().into_iter().map(deficit).collect(),
            weights: levels.iter().map(|level| weight(level, level.copies.min(1))).collect(),
            total_weights: levels.iter().map(|level| weight(level, level.copies)).collect(),
        })
    }

    /// Writes `point` into a `label` of zeros.
    pub fn pack<const N: usize>(&self, point: Point<D>, lanes: &Lanes<N>, label: &mut [u64]) {
        for (d, (place, unit)) in point.0.into_iter().zip(self.units).enumerate() {
            lanes.lane(d).add(label, u64::from(place) * unit);
        }
    }
}
