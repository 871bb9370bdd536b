//! Gilmore and Gomory's LP of a whole problem, for its own sake: its optimum, or a quick bound.
//!
//! It is the sum of the components' LPs. Its patterns hold no more of an item than is wanted.

use super::heuristics::complete;
use super::job::{Component, Cost, INFEASIBLE, VectorJob, components, prepare};
use super::relaxation::{Proving, RootGoal, TreeNode};
use super::tuning::NODE_TOLERANCE;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::instance::{Feature, Features, Instance};
use crate::problem::{Filling, LoweredJob, Origin, Problem, fits};
use crate::solve::master::{Accuracy, Estimate};
use crate::solve::meter::{Meter, stop_of};

/// A partial job has two objectives, one after the other, and so no single LP.
const SUPPORTED: Features = Features::DOWNWARD_CLOSED.without(&[Feature::Partial]);

/// The relative distance between a solution and its proof at which it counts as optimal. The
/// simplex method perturbs each row by a tenth of this.
const PRECISION: f64 = 1e-6;

/// The LP of an instance, and what is known of it so far. Costs are in the problem's units.
pub(crate) struct PatternLp {
    pub problem: Problem,
    pub origin: Origin,
    /// Each component, with its root.
    roots: Vec<(Component, TreeNode)>,
    /// The part of the objective that belongs to no component.
    constant: i128,
}

/// A dual solution.
pub(crate) struct Prices {
    /// Per item, for a piece of its demand.
    pub items: Vec<f64>,
    /// Per bin type, for a bin of its stock. Never positive.
    pub stock: Vec<f64>,
}

impl PatternLp {
    /// Knows only the bounds that take no search. Fails if those show the LP to be infeasible.
    pub fn new(instance: &Instance, control: &Control) -> Result<Self> {
        instance.features().require_within(SUPPORTED, "the relaxation")?;
        // Merging twins keeps the LP's value, since a pattern can be shared out among them in
        // proportion to their demands. Extras break that proportion.
        let merge = instance.items.iter().all(|item| item.extras() == 0);
        let given = prepare(&Instance { merge, ..instance.clone() }, control)?;
        let (parts, constant) = components(&given).ok_or_else(infeasible)?;
        let root = |mut component: Component| {
            let root = TreeNode::root(std::mem::take(&mut component.job).into())?;
            Ok((component, root))
        };
        let roots = parts.into_iter().map(root).collect::<Result<_>>()?;
        let LoweredJob { problem, origin } = given;
        let lp = Self { problem, origin, roots, constant };
        lp.ensure_feasible().map(|()| lp)
    }

    /// Solves it. Returns the limit or the cancellation that came first, if one did.
    pub fn solve(&mut self, control: &Control) -> Result<Option<Error>> {
        let control = &control.holding(self.problem.memory());
        let accuracy = Accuracy { tolerance: 0.0, proving: Proving::Always };
        let until = control.work_limit().unwrap_or(u64::MAX);
        let (goal, mut meter) =
            (RootGoal { accuracy, cutoff: INFEASIBLE, until }, Meter::new(control));
        meter.progress.stage = "solving the relaxation";
        let stop = stop_of(self.roots.iter_mut().try_for_each(|(_, root)| {
            solve_root(root, goal, &mut meter)?;
            if root.bound == INFEASIBLE { Err(infeasible()) } else { Ok(()) }
        }))?;
        self.ensure_feasible()?;
        let is_proved = self.roots.iter().all(|(_, root)| is_optimal(root));
        let imprecise = || Error::limit("its numbers span more digits than floating point holds");
        Ok(stop.or_else(|| (!is_proved).then(imprecise)))
    }

    /// Raises [`Self::packing_bound`] by at most about `work`, and no further than to `target`.
    pub fn raise_bound(&mut self, target: i128, work: u64) -> Result<()> {
        let accuracy = Accuracy { tolerance: NODE_TOLERANCE, proving: Proving::IfTheBoundRises };
        let (mut meter, mut missing) = (Meter::limited_to(work), target - self.packing_bound());
        let raise = |(component, root): &mut (Component, TreeNode)| {
            let before = root.bound;
            if missing > 0 {
                let cutoff = before + num_integer::div_ceil(missing, component.cost_unit);
                solve_root(root, RootGoal { accuracy, cutoff, until: work }, &mut meter)?;
            }
            missing -= (root.bound - before).saturating_mul(component.cost_unit).min(missing);
            Ok(())
        };
        stop_of(self.roots.iter_mut().try_for_each(raise)).map(drop)
    }

    fn ensure_feasible(&self) -> Result<()> {
        let is_feasible = self.roots.iter().all(|(_, root)| root.bound < INFEASIBLE);
        if is_feasible { Ok(()) } else { Err(infeasible()) }
    }

    /// No packing costs less, by a proof in whole numbers.
    pub fn packing_bound(&self) -> i128 {
        self.roots.iter().fold(self.constant, |sum, (component, root)| {
            sum.saturating_add(root.bound.saturating_mul(component.cost_unit) - component.earnings)
        })
    }

    /// The LP's value is no lower.
    pub fn bound(&self) -> f64 {
        self.total(|root| root.proof.estimate(&root.job).value)
    }

    /// The cost of the solution, once the LP is solved.
    pub fn value(&self) -> f64 {
        self.total(cost_of_solution)
    }

    fn total(&self, cost: impl Fn(&TreeNode) -> f64) -> f64 {
        self.roots.iter().fold(self.constant as f64, |sum, (component, root)| {
            sum + cost(root) * component.cost_unit as f64 - component.earnings as f64
        })
    }

    /// The solution, once the LP is solved: single bins, each with how often it is used. Every bin
    /// of negative cost is used, if only empty.
    pub fn fillings(&self) -> Vec<(Filling, f64)> {
        let (mut fillings, mut used) = (Vec::new(), vec![0.0; self.problem.bins.len()]);
        for (component, TreeNode { job, solution, .. }) in &self.roots {
            for (pattern, count) in &solution.used {
                let filling = component.lift(&job.filling(pattern, 1));
                used[filling.bin] += count;
                fillings.push((filling, *count));
            }
        }
        for (bin, (kind, used)) in self.problem.bins.iter().zip(used).enumerate() {
            let unused = kind.quantity.filter(|_| kind.cost < 0).map_or(0.0, |it| it as f64 - used);
            if unused > PRECISION {
                fillings.push((Filling { bin, pieces: Vec::new(), count: 1 }, unused));
            }
        }
        fillings
    }

    /// The dual solution that proves [`Self::bound`].
    pub fn prices(&self) -> Prices {
        let Problem { items, bins, .. } = &self.problem;
        // An item that is in no component has no demand. Its extras, if any, fit no bin.
        let mut prices = Prices {
            items: items.iter().map(|item| item.earning as f64).collect(),
            stock: bins.iter().map(|bin| bin.cost.min(0) as f64).collect(),
        };
        for (component, root) in &self.roots {
            add_prices(component, root, &mut prices);
        }
        prices
    }
}

/// Solves the LP of `root` from a greedy packing. Not reaching `goal` is a limit.
fn solve_root(root: &mut TreeNode, goal: RootGoal, meter: &mut Meter) -> Result<()> {
    let _lease = meter.lease(root.job.bytes() + root.job.shape_bytes());
    if let Some(packing) = complete(VectorJob::clone(&root.job), meter)? {
        root.start_from(&packing.fillings);
    }
    match root.solve_root(goal, meter)? {
        true => Ok(()),
        false => Err(Error::limit("the work limit was reached")),
    }
}

fn cost_of_solution(TreeNode { job, solution, .. }: &TreeNode) -> f64 {
    let bins = solution.used.iter().map(|(pattern, count)| (job.bins[pattern.bin].cost, count));
    let skips = job.skips.iter().map(|skip| skip.cost).zip(&solution.skipped);
    bins.chain(skips).map(|(cost, count)| cost as f64 * count).sum()
}

/// Whether the solution of `root` meets every demand, at the cost that its proof shows.
fn is_optimal(root: &TreeNode) -> bool {
    let TreeNode { job, solution, proof, .. } = root;
    let mut covered = vec![0.0; job.rows.len()];
    for (pattern, count) in &solution.used {
        job.uses(&pattern.pieces).iter().for_each(|&(row, n)| covered[row] += n as f64 * count);
    }
    job.skips.iter().zip(&solution.skipped).for_each(|(skip, count)| covered[skip.row] += count);
    let mut demands = job.rows.iter().zip(covered).filter(|(row, _)| row.sense.is_demand());
    let cost = cost_of_solution(root);
    demands.all(|(row, covered)| covered >= row.left as f64 * (1.0 - 10.0 * PRECISION))
        && cost - proof.estimate(job).value <= PRECISION * cost.max(1.0)
}

/// Restates the proof of `root` as dual values of the problem's rows.
fn add_prices(component: &Component, TreeNode { job, proof, .. }: &TreeNode, prices: &mut Prices) {
    let (Estimate { cost_per_profit, .. }, unit) =
        (proof.estimate(job), component.cost_unit as f64);
    let in_cost = |profit: i64| profit as f64 * cost_per_profit;
    let cost = |bin: usize| job.bins[bin].cost as f64;
    let pieces = job.pieces();
    let (mut ample, scarce): (Vec<_>, Vec<_>) =
        job.open_bins().partition(|&bin| job.supply(bin) >= pieces);
    for bin in scarce {
        let excess = (in_cost(proof.max_profits[bin]) - cost(bin)).max(0.0);
        prices.stock[component.bin_types[bin]] -= excess * unit;
    }
    // The copies of a bin type that groups share have one row, which counts once.
    let mut shared: Vec<(usize, usize)> = Vec::new();
    for (stock, &bin_type) in job.bins.iter().zip(&component.bin_types) {
        shared.extend(stock.rows.iter().map(|&row| (row, bin_type)));
    }
    shared.sort_unstable();
    shared.dedup();
    shared.iter().for_each(|&(row, bin)| prices.stock[bin] += in_cost(proof.duals[row]) * unit);

    // A proof knows that no packing has more bins than pieces, so it may price a piece above a bin
    // that is in ample supply. A dual solution may not, and loses nothing by the lower price.
    ample.sort_by_key(|&bin| -> Cost { job.bins[bin].cost });
    for (row, &item) in component.items.iter().enumerate() {
        let price = in_cost(proof.duals[row]);
        let holds = |&bin: &usize| {
            let (space, options) = (&job.spaces[bin], &job.shapes[job.options(row)]);
            options.iter().any(|it| space.admits(it) && fits(&it.weight, &space.capacity))
        };
        let cheaper = ample.iter().copied().take_while(|&bin| cost(bin) < price).find(holds);
        prices.items[item] = cheaper.map_or(price, cost) * unit;
    }
}

fn infeasible() -> Error {
    Error::no_packing(
        "the relaxation is infeasible: the bins in stock are too few, even in fractions",
    )
    .help("raise the quantity of a bin type, add a bin type, or lower a demand")
}
