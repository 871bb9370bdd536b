//! The built-in solver as a command, so that a study measures and limits it as it does any other.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::io::output::Output;
use crate::model::Model;
use crate::report::ReportFormat;
use crate::solution::Status;

/// Solves the instance in the file `mapping`, and writes its JSON report to `report`. Returns a log
/// in the lines that a study reads, whose bound is in the instance's terms.
pub fn solve_stored(mapping: &Path, report: &Path, control: &Control) -> Result<String> {
    let mut instance = Model::open(mapping, &control.memory_only())?.instance;
    // Other solvers spend no time on a secondary objective either.
    instance.prefer = None;
    let nodes = Arc::new(AtomicU64::new(0));
    let seen = nodes.clone();
    let control = control.clone().with_observer(move |now| _ = seen.fetch_max(now.nodes, Relaxed));
    let mut log = format!("version: {}\n", env!("CARGO_PKG_VERSION"));
    match crate::solve(&instance, &control) {
        Ok(packing) => {
            Output::write_whole(report, packing.report(&instance, ReportFormat::Json).as_bytes())?;
            let status = if packing.status == Status::Optimal { "optimal" } else { "feasible" };
            _ = writeln!(log, "status: {status}");
            packing.bound.iter().for_each(|bound| _ = writeln!(log, "bound: {bound}"));
        }
        Err(error) => match error.kind() {
            ErrorKind::NoPacking => _ = writeln!(log, "status: infeasible\n{}", error.message()),
            ErrorKind::Limit | ErrorKind::Interrupted => _ = writeln!(log, "{}", error.message()),
            _ => return Err(error),
        },
    }
    Ok(format!("nodes: {}\n{log}", nodes.load(Relaxed)))
}
