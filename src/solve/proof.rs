//! Lower bounds in exact integer arithmetic. Every claim that the solver makes comes from here.
//!
//! Give each item any whole price. The pieces to pack are then worth some total, and no bin of a
//! type holds more than some worth, which pricing finds. So a packing costs at least the cheapest
//! set of bins whose worths reach the total, and if all the stock falls short there is no packing.
//! With one bin type this is Farley's bound. Floating point only ever suggests the prices.

use super::job::{Cost, Job, NEVER, Need};

/// Prices and worths. They hold for one job, and for every job that is made from it.
#[derive(Clone, Debug)]
pub(super) struct Proof {
    /// Per item. Never positive for a permit, since those may be left over.
    pub prices: Vec<i64>,
    /// Per bin type, what one bin is worth at most.
    pub worths: Vec<u64>,
}

/// Up to `spare` bins of one type.
#[derive(Clone, Copy)]
struct Offer {
    worth: i128,
    cost: Cost,
    spare: i128,
}

/// Branches tried in search of the cheapest whole numbers of bins.
const BRANCHES: usize = 5_000;
/// With more bin types than this, bins are taken in fractions.
const MOST_TYPES: usize = 64;

impl Proof {
    /// Prices each item at its least weight in one dimension.
    pub fn by_volume(job: &Job, dimension: usize) -> Self {
        let mut prices = vec![None; job.items.len()];
        for shape in job.shapes.iter() {
            let at = shape.weight.binary_search_by_key(&dimension, |entry| entry.0);
            let weight = at.map_or(0, |at| shape.weight[at].1);
            let price = &mut prices[shape.item()];
            *price = Some(price.map_or(weight, |price: u64| price.min(weight)));
        }
        let worths = job.bins.iter().map(|bin| bin.capacity[dimension]).collect();
        let prices = prices.into_iter().map(|price| price.unwrap_or(0).cast_signed()).collect();
        Self { prices, worths }
    }

    /// A lower bound on the cost of `job`, found quickly.
    pub fn quick_bound(&self, job: &Job) -> Cost {
        let (paid, missing, offers) = self.market(job);
        paid.saturating_add(fractional(&offers, missing))
    }

    /// A lower bound that also uses that bins come whole.
    pub fn bound(&self, job: &Job) -> Cost {
        let (paid, missing, offers) = self.market(job);
        let mut branches = if offers.len() <= MOST_TYPES { BRANCHES } else { 0 };
        paid.saturating_add(whole(&offers, missing, NEVER, &mut branches))
    }

    /// The quick bound before rounding, and the cost of one more unit of worth. Proves nothing.
    pub fn estimate(&self, job: &Job) -> (f64, f64) {
        let (paid, mut missing, offers) = self.market(job);
        let (mut cost, mut rate) = (paid as f64, 0.0);
        for offer in offers {
            if missing <= 0 {
                break;
            }
            let taken = missing.min(offer.worth * offer.spare);
            rate = offer.cost as f64 / offer.worth as f64;
            cost += taken as f64 * rate;
            missing -= taken;
        }
        (if missing > 0 { f64::INFINITY } else { cost }, rate)
    }

    /// The least worth of a bin of type `bin` in any packing of `job` that costs less than
    /// `cutoff`; `None` if no such packing uses the type.
    pub fn least_worth(&self, job: &Job, bin: usize, cutoff: Cost) -> Option<u64> {
        let (paid, missing, offers) = self.market(job);
        // The other bins may draw on the whole stock, which errs on the safe side.
        let suffices = |worth: u64| {
            let others = fractional(&offers, missing - i128::from(worth));
            paid.saturating_add(job.bins[bin].cost).saturating_add(others) < cutoff
        };
        debug_assert_eq!(job.bins[bin].least, 0);
        let (mut low, mut high) = (0, self.worths[bin]);
        if job.bins[bin].most == Some(0) || !suffices(high) {
            return None;
        }
        while low < high {
            let middle = low.midpoint(high);
            if suffices(middle) { high = middle } else { low = middle + 1 }
        }
        Some(low)
    }

    /// The cost of the bins that must be used, the worth that they leave missing, and the other
    /// bins, cheapest per worth first.
    fn market(&self, job: &Job) -> (Cost, i128, Vec<Offer>) {
        let worth = |(&price, need): (&i64, &Need)| i128::from(price) * i128::from(need.left);
        let mut missing: i128 = self.prices.iter().zip(&job.items).map(worth).sum();
        let (mut paid, mut offers) = (job.paid, Vec::new());
        let pieces = job.pieces();
        for (bin, &worth) in job.bins.iter().zip(&self.worths) {
            let (worth, least) = (i128::from(worth), i128::from(bin.least));
            let spare = i128::from(bin.most.unwrap_or(pieces).min(pieces)) - least;
            paid = if spare < 0 { NEVER } else { paid.saturating_add(bin.cost * least) };
            missing = missing.saturating_sub(worth * least).max(0);
            if worth > 0 && spare > 0 {
                offers.push(Offer { worth, cost: bin.cost, spare });
            }
        }
        offers.sort_by(|a, b| (a.cost * b.worth).cmp(&(b.cost * a.worth)));
        (paid, missing, offers)
    }
}

fn divide_up(dividend: i128, divisor: i128) -> i128 {
    (dividend + divisor - 1) / divisor
}

/// The least cost of `missing` worth if bins may be split, rounded up.
fn fractional(offers: &[Offer], mut missing: i128) -> Cost {
    let mut paid: Cost = 0;
    for &Offer { worth, cost, spare } in offers {
        if missing <= 0 {
            break;
        }
        if missing <= worth * spare {
            let last = missing / worth * cost + divide_up(missing % worth * cost, worth);
            return paid.saturating_add(last);
        }
        missing -= worth * spare;
        paid = paid.saturating_add(cost * spare);
    }
    if missing > 0 { NEVER } else { paid }
}

/// A lower bound on the cost of `missing` worth in whole bins: the least cost or `cutoff`,
/// whichever is lower, unless `branches` runs out. Recurses once per offer.
fn whole(offers: &[Offer], missing: i128, cutoff: Cost, branches: &mut usize) -> Cost {
    let Some((first, rest)) = offers.split_first().filter(|_| missing > 0 && *branches > 0) else {
        return fractional(offers, missing);
    };
    let mut best = cutoff;
    for count in (0..=divide_up(missing, first.worth).min(first.spare)).rev() {
        let (paid, missing) = (count * first.cost, missing - count * first.worth);
        if missing <= 0 {
            best = best.min(paid);
            continue;
        }
        // Fewer of the cheapest bins only raise this, so it holds for every count still to come.
        let floor = paid.saturating_add(fractional(rest, missing));
        if floor >= best || *branches == 0 {
            return best.min(floor);
        }
        *branches -= 1;
        best = best.min(paid.saturating_add(whole(rest, missing, best - paid, branches)));
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cheapest(offers: &[Offer], missing: i128) -> Cost {
        let Some((first, rest)) = offers.split_first() else {
            return if missing > 0 { NEVER } else { 0 };
        };
        let with = |n| cheapest(rest, missing - n * first.worth).saturating_add(n * first.cost);
        (0..=first.spare).map(with).min().unwrap()
    }

    #[test]
    fn whole_bins_bound_is_exact_and_stays_valid_when_cut_short() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let offer =
                |_| Offer { worth: rng.i128(1..20), cost: rng.i128(0..9), spare: rng.i128(1..5) };
            let mut offers: Vec<Offer> = (0..4).map(offer).collect();
            offers.sort_by(|a, b| (a.cost * b.worth).cmp(&(b.cost * a.worth)));
            let missing = rng.i128(0..120);
            let truth = cheapest(&offers, missing);
            assert_eq!(whole(&offers, missing, NEVER, &mut 10_000), truth);
            let cut_short = whole(&offers, missing, NEVER, &mut rng.usize(0..6));
            assert!((fractional(&offers, missing)..=truth).contains(&cut_short));
        }
    }
}
