//! The pipeline from an instance to its linear relaxation, with no graph and no other solver.

mod share;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::control::Control;
use crate::error::Result;
use crate::instance::Instance;
use crate::solution::{Placement, check_each_bin};
use crate::solve::PatternLp;

/// Gilmore and Gomory's LP of an instance: its value, a dual solution and a primal one.
///
/// Its patterns hold no more of an item than its demand, or than its `max_demand` where the extras
/// earn something. Numbers are in the instance's units of cost, and right to six digits or more.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Relaxation {
    /// The LP's optimum; `None` if the work was stopped first.
    pub value: Option<f64>,
    /// What stopped the work, if anything did.
    pub stopped: Option<String>,
    /// A lower bound on the LP's optimum, which the prices prove even after a stop.
    pub bound: f64,
    /// A lower bound on the objective of any packing, proved in whole numbers. It is at least
    /// `bound`, and often more, since bins come whole.
    pub packing_bound: Decimal,
    /// Per item, the dual value of its demand: what one more piece would cost at the margin.
    pub prices: Vec<f64>,
    /// Per bin type, the dual value of its stock. It is never positive, and 0 for an unlimited one.
    pub stock_prices: Vec<f64>,
    /// An optimal solution, by bin type and the most used first. Empty after a stop.
    pub patterns: Vec<FractionalPattern>,
}

/// A valid way to fill a bin, and how often a [`Relaxation`] uses it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FractionalPattern {
    /// The position in [`Instance::bins`].
    pub bin: usize,
    /// The number of such bins, which need not be whole.
    pub count: f64,
    /// What one bin holds.
    pub items: Vec<Placement>,
}

/// Solves the linear relaxation of `instance` by column generation.
///
/// A limit or a cancellation is no error: the result then has a proved [`Relaxation::bound`].
///
/// ```
/// use arcpack::{Bin, Control, Instance, Item};
///
/// // Two pieces fit a bin, so three need one and a half bins, or two whole ones.
/// let instance = Instance::new(vec![Bin::new([10])], vec![Item::new([4], 3)]);
/// let relaxation = arcpack::relax(&instance, &Control::default())?;
/// assert_eq!((relaxation.value, relaxation.packing_bound), (Some(1.5), 2.into()));
/// assert_eq!(relaxation.prices, [0.5]);
/// # Ok::<(), arcpack::Error>(())
/// ```
///
/// # Errors
///
/// [`Input`](crate::ErrorKind::Input) if the instance makes no sense,
/// [`Usage`](crate::ErrorKind::Usage) if it is a partial job, and
/// [`NoPacking`](crate::ErrorKind::NoPacking) if the LP is infeasible.
pub fn relax(instance: &Instance, control: &Control) -> Result<Relaxation> {
    let control = &control.holding(instance.memory());
    let mut lp = PatternLp::new(instance, control)?;
    let stop = lp.solve(control)?;
    let scale = lp.problem.cost_scale;
    let in_user_units = |cost: f64| rounded(cost / 10f64.powi(scale as i32));

    let (mut value, mut patterns) = (None, Vec::new());
    if stop.is_none() {
        value = Some(in_user_units(lp.value()));
        patterns = share::patterns(instance, &lp.problem, &lp.origin, lp.fillings(), control)?;
        patterns.iter_mut().for_each(|pattern| pattern.count = rounded(pattern.count));
        patterns.sort_by(|a, b| a.bin.cmp(&b.bin).then(b.count.total_cmp(&a.count)));
        check_each_bin(instance, patterns.iter().map(|it| (it.bin, &*it.items)))?;
    }
    let of_twins = |prices: Vec<f64>, merged: &[Vec<usize>], count: usize| {
        let mut each = vec![0.0; count];
        for (price, twins) in prices.into_iter().map(in_user_units).zip(merged) {
            twins.iter().for_each(|&twin| each[twin] = price);
        }
        each
    };
    let (bound, prices) = (in_user_units(lp.bound()), lp.prices());
    Ok(Relaxation {
        value,
        stopped: stop.map(|stop| stop.message().to_owned()),
        bound: value.map_or(bound, |value| bound.min(value)),
        // Lowering has made sure that every objective value fits.
        packing_bound: Decimal::from_i128_with_scale(lp.packing_bound(), scale).normalize(),
        prices: of_twins(prices.items, &lp.origin.items, instance.items.len()),
        stock_prices: of_twins(prices.stock, &lp.origin.bins, instance.bins.len()),
        patterns,
    })
}

/// `number` to twelve digits, so that 52 is not shown as 52.00000000000001, nor 0 as -0.
fn rounded(number: f64) -> f64 {
    format!("{number:.11e}").parse().unwrap_or(number) + 0.0
}
