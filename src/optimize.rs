//! The pipeline from an instance to its best packing, with no other solver.

use crate::control::Control;
use crate::error::Result;
use crate::instance::Instance;
use crate::prefer;
use crate::solution::Packing;
use crate::solve::search;

/// Finds the cheapest packing of `instance` with the built-in solver.
///
/// It returns as soon as the packing is proved [`Optimal`](crate::Status::Optimal). On a hard job
/// that may never come, so give `control` a limit: the result is then the best packing so far, with
/// a proved [`Packing::bound`]. A run that is not stopped gives the same packing every time.
///
/// ```
/// use arcpack::{Bin, Control, Instance, Item, Status};
///
/// let instance = Instance::new(vec![Bin::new([10])], vec![Item::new([6], 3), Item::new([4], 3)]);
/// let packing = arcpack::solve(&instance, &Control::default())?;
/// assert_eq!((packing.status, packing.objective), (Status::Optimal, 3.into()));
/// # Ok::<(), arcpack::Error>(())
/// ```
///
/// # Errors
///
/// [`Input`](crate::ErrorKind::Input) if the instance makes no sense,
/// [`NoPacking`](crate::ErrorKind::NoPacking) if it is proved infeasible, and
/// [`Limit`](crate::ErrorKind::Limit) or [`Interrupted`](crate::ErrorKind::Interrupted) if the
/// search was stopped before it had either a packing or that proof.
pub fn solve(instance: &Instance, control: &Control) -> Result<Packing> {
    solve_watching(instance, control, |_| {})
}

/// As [`solve`], and calls `on_improvement` with better packings as they are found.
///
/// # Errors
///
/// As for [`solve`].
pub fn solve_watching(
    instance: &Instance,
    control: &Control,
    on_improvement: impl Fn(&Packing) + Sync,
) -> Result<Packing> {
    if instance.prefer.is_some() {
        // A fault of the instance comes before a feature that the preference does not support.
        instance.validate()?;
    }
    let packing = search(instance, &prefer::primary_control(instance, control)?, &on_improvement)?;
    // The search for a balanced job has evened its loads already.
    if instance.balance.is_some() { Ok(packing) } else { prefer::apply(instance, packing, control) }
}
