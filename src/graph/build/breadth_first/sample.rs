//! Estimating the patterns of a grid from a few bins that are filled at random.
//!
//! This is Knuth's estimate of the size of a search tree.
//! Pieces are drawn in any order, which varies far less than drawing them level by level.

use fastrand::Rng;

use super::grid::Grid;
use crate::graph::build::levels::Level;

const BINS: usize = 24;
/// More patterns need not be told apart.
const PLENTY: f64 = 1e12;

/// About how many patterns fit the largest capacities. The same grid gives the same number.
pub(super) fn patterns<const D: usize>(levels: &[Level], grid: &Grid<D>) -> usize {
    let (mut rng, mut sum) = (Rng::with_seed(1), 0.0);
    for _ in 0..BINS {
        // The levels that may still fit, each with the copies that it has in the bin.
        let mut open: Vec<(usize, u64)> = (0..levels.len()).map(|level| (level, 0)).collect();
        let (mut room, mut of_this_size) = (grid.empty, 1.0);
        for pieces in 1.. {
            sum += of_this_size;
            open.retain(|&(level, taken)| {
                taken < levels[level].copies && grid.weights[level].fits(room)
            });
            if open.is_empty() || sum > PLENTY {
                break;
            }
            let choices = open.len();
            let (level, taken) = &mut open[rng.u32(..choices as u32) as usize];
            (room, *taken) = (room - grid.weights[*level], *taken + 1);
            // Each pattern can be drawn in as many ways as its pieces have orders.
            of_this_size *= choices as f64 * *taken as f64 / f64::from(pieces);
        }
    }
    (sum / BINS as f64) as usize
}
