//! Quantities that do add up on a sheet, however it is cut: the area, and areas of rounded sides.
//!
//! Take a function `f` that never falls, with `f(a) + f(b) ≤ f(a + b)`, and another such `g`. If
//! some rectangles fit a sheet, the sum of their `f(length) g(width)` is at most that of the sheet
//! (Fekete and Schepers, *A general framework for bounds for higher-dimensional orthogonal packing
//! problems*, 2004). Such *dual feasible functions* count the waste that large pieces force:
//!
//! ```text
//! f(x) = ⌊x / 51⌋ on a sheet of 100 × 100:   a piece of 51 × 51 counts as much as the whole sheet
//! ```

use crate::instance::Features;
use crate::problem::{BinType, Incarnation, Problem, fits};

/// Each side is counted in halves, thirds and so on, up to this many parts.
const MOST_PARTS: u64 = 5;
/// Areas are scaled down to this many bits.
const AREA_BITS: u32 = 60;

/// The problem of packing the vectors of those quantities, the area first. Each packing of
/// `sheets` is one of it, so its lower bounds hold for `sheets`.
pub(crate) fn as_vectors(sheets: &Problem) -> Problem {
    // Dividing by a step and rounding down is such a function.
    let steps = |longest: u64| (2..=MOST_PARTS).map(move |parts| longest / parts + 1).chain([1]);
    let largest = sheets.max_capacity();
    let across = |along| steps(largest[1]).rev().map(move |across| (along, across));
    let steps: Vec<(u64, u64)> = steps(largest[0]).rev().flat_map(across).collect();
    let product = |size: &[u64], (along, across): (u64, u64)| {
        u128::from(size[0] / along) * u128::from(size[1] / across)
    };
    let shift = |step| product(&largest, step).max(1).ilog2().saturating_sub(AREA_BITS);
    let vector = |size: &[u64]| -> Vec<u64> {
        steps.iter().map(|&step| (product(size, step) >> shift(step)) as u64).collect()
    };
    let bins =
        sheets.bins.iter().map(|bin| BinType { capacity: vector(&bin.capacity), ..bin.clone() });

    // A way to lie that fits no sheet would only lower an item's least quantities.
    let capacities = sheets.maximal_capacities();
    let is_usable = |it: &&Incarnation| capacities.iter().any(|room| fits(&it.weight, room));
    let mut incarnations = Vec::new();
    for ways in sheets.incarnations.chunk_by(|a, b| a.item == b.item) {
        let (item, before) = (ways[0].item, incarnations.len());
        let usable = ways.iter().filter(is_usable);
        incarnations.extend(usable.map(|it| Incarnation { item, weight: vector(&it.weight) }));
        if incarnations.len() == before {
            let weight = vector(&largest).iter().map(|most| most + 1).collect();
            incarnations.push(Incarnation { item, weight });
        }
    }
    Problem {
        bins: bins.collect(),
        items: sheets.items.clone(),
        incarnations,
        conflicts: sheets.conflicts.clone(),
        features: Features::DOWNWARD_CLOSED,
        ..*sheets
    }
}
