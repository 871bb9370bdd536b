//! Proofs that need no column generation. Each takes about as long as sorting the pieces.
//!
//! Each comes from a dual feasible function, here called a *size*: a function of the weights whose
//! sum over the pieces in a bin is at most its value for the capacity. Sizes then serve as dual
//! values.

use super::job::{MasterRow, RowSense, VectorJob};
use super::tuning::CHEAP_DIMENSIONS;
use crate::error::Result;
use crate::instance::{Feature, Features};
use crate::solve::Meter;
use crate::solve::lp::Lp;
use crate::solve::master::Proof;

/// They hold whenever every demand is packed or skipped, and no bin is overfull.
const SUPPORTED: Features = Features::DOWNWARD_CLOSED.with(&[Feature::Classes]);

/// The proof whose dual value for a demand is the least `size` among its options.
fn by_size(job: &VectorJob, size: impl Fn(&[u64]) -> u64) -> Proof {
    let mut duals = vec![None; job.rows.len()];
    for shape in job.shapes.iter() {
        // A joined shape weighs what its parts do together, so only single pieces matter.
        let mut demands = shape.uses.iter().filter(|it| job.rows[it.0].sense == RowSense::Demand);
        if let (Some(&(row, 1)), None) = (demands.next(), demands.next()) {
            let size = size(&shape.weight);
            duals[row] = Some(duals[row].map_or(size, |dual: u64| dual.min(size)));
        }
    }
    Proof {
        duals: duals.into_iter().map(|dual| dual.unwrap_or(0).cast_signed()).collect(),
        max_profits: job.spaces.iter().map(|space| size(&space.capacity).cast_signed()).collect(),
    }
}

/// The proof by the weights in one dimension.
pub fn by_volume(job: &VectorJob, dimension: usize) -> Proof {
    by_size(job, |weight| weight[dimension])
}

/// Calls `take` with proofs by volume, by large pieces, and by a weighted sum of all dimensions.
pub fn cheap_proofs(job: &VectorJob, mut take: impl FnMut(Proof)) -> Result<()> {
    if !job.features.are_within(SUPPORTED) {
        return Ok(());
    }
    let volumes: Vec<_> = (0..job.dimensions()).map(|d| by_volume(job, d)).collect();
    let mut fullest: Vec<_> = volumes.iter().map(|it| it.estimate(job).value).enumerate().collect();
    fullest.sort_by(|a, b| b.1.total_cmp(&a.1));
    for &(dimension, _) in fullest.iter().take(CHEAP_DIMENSIONS) {
        take(volumes[dimension].clone());
        take(by_large_pieces(job, dimension, &volumes[dimension]));
    }
    if job.dimensions() > 1 && job.bins.len() > 1 {
        let load = |volume: &Proof| {
            volume
                .duals
                .iter()
                .zip(&job.rows)
                .map(|(&size, row)| size as f64 * row.left as f64)
                .sum()
        };
        let (loads, bins): (Vec<_>, Vec<_>) =
            (volumes.iter().map(load).collect(), job.open_bins().collect());
        if let Some(prices) = resource_prices(job, &loads, &bins, &mut Meter::unlimited())? {
            take(by_resources(job, &prices));
        }
    }
    Ok(())
}

/// Martello and Toth's bound L2, as a dual feasible function: pieces below a threshold count for
/// nothing, and those that leave less than the threshold count as the largest bin.
fn by_large_pieces(job: &VectorJob, dimension: usize, volume: &Proof) -> Proof {
    let capacity = job.largest_capacity(job.open_bins())[dimension];
    // A piece's size changes once the threshold passes its weight, or the room that it leaves.
    let change = |(&size, row): (&i64, &MasterRow)| {
        let (size, count) = (size.cast_unsigned().min(capacity), row.left as f64);
        let room = capacity - size;
        if size <= room {
            (size + 1, -(size as f64) * count)
        } else {
            (room + 1, room as f64 * count)
        }
    };
    let mut changes: Vec<(u64, f64)> = volume.duals.iter().zip(&job.rows).map(change).collect();
    changes.sort_by_key(|change| change.0);
    let (mut gain, mut best, mut threshold) = (0.0, 0.0, 0);
    for changes in changes.chunk_by(|a, b| a.0 == b.0).filter(|it| it[0].0 <= capacity.div_ceil(2))
    {
        gain += changes.iter().map(|change| change.1).sum::<f64>();
        if gain > best {
            (best, threshold) = (gain, changes[0].0);
        }
    }
    let rounded = |vector: &[u64]| match vector[dimension] {
        size if size > capacity - threshold => capacity,
        size if size < threshold => 0,
        size => size,
    };
    by_size(job, rounded)
}

/// The proof by a weighted sum of the dimensions, with these prices per unit of each.
fn by_resources(job: &VectorJob, prices: &[f64]) -> Proof {
    let largest = job.largest_capacity(0..job.bins.len());
    let total: f64 = prices.iter().zip(&largest).map(|(price, &size)| price * size as f64).sum();
    let scale = (1u64 << 52) as f64 / total.max(f64::MIN_POSITIVE);
    let prices: Vec<u64> = prices.iter().map(|price| (price * scale) as u64).collect();
    let size = |vector: &[u64]| {
        let terms = vector.iter().zip(&largest).zip(&prices);
        terms.map(|((&size, &most), price)| size.min(most) * price).sum()
    };
    by_size(job, size)
}

/// Per dimension, the price of a unit of weight. These are the dual values of the LP that buys
/// fractions of `bins` until their total capacity covers `loads`. `None` if there are too many
/// dimensions, or all prices are 0.
pub fn resource_prices(
    job: &VectorJob,
    loads: &[f64],
    bins: &[usize],
    meter: &mut Meter,
) -> Result<Option<Vec<f64>>> {
    if job.dimensions() > 4 * CHEAP_DIMENSIONS {
        return Ok(None);
    }
    let largest = job.largest_capacity(bins.iter().copied());
    let unit = |d: usize| largest[d].max(1) as f64;
    let dearest = job.bins.iter().map(|bin| bin.cost).fold(1, i128::max) as f64;
    let mut lp = Lp::new(
        (0..largest.len()).map(|d| (loads[d] / unit(d), f64::INFINITY)).collect(),
        1e3,
        meter,
    );
    for &bin in bins {
        let stock = &job.bins[bin];
        let entries = job.spaces[bin]
            .capacity
            .iter()
            .enumerate()
            .map(|(d, &size)| (d, size as f64 / unit(d)));
        let supply = Some(job.supply(bin)).filter(|&supply| supply < u64::MAX);
        lp.add_column(
            entries,
            stock.cost as f64 / dearest,
            supply.map_or(f64::INFINITY, |it| it as f64),
        );
    }
    meter.spend(2_000 + 100 * bins.len())?;
    lp.optimize(meter.after(1_000 * job.bins.len() as u64 + 20_000_000), meter)?;
    let prices: Vec<f64> =
        lp.duals().iter().enumerate().map(|(d, y)| y.max(0.0) / unit(d)).collect();
    Ok(prices.iter().any(|&price| price > 0.0).then_some(prices))
}
