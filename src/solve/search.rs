//! The search for the cheapest packing.

use super::effort::Effort;
use super::greedy;
use super::job::{Cost, Job, NEVER};
use super::proof::Proof;
use crate::control::Control;
use crate::error::Result;
use crate::problem::Filling;

/// What is known so far. It is valid at every moment, so the search may stop anywhere.
pub(super) struct Findings {
    /// The best packing, if `cost` is not `NEVER`.
    pub fillings: Vec<Filling>,
    pub cost: Cost,
    /// No packing costs less.
    pub bound: Cost,
    /// The best proof that holds for the whole job.
    pub proof: Proof,
}

impl Findings {
    pub fn new(job: &Job) -> Self {
        let proofs = (0..job.dimensions()).map(|dimension| Proof::by_volume(job, dimension));
        let proof = proofs.max_by_key(|proof| proof.quick_bound(job)).expect("a dimension");
        Self { fillings: Vec::new(), cost: NEVER, bound: proof.bound(job), proof }
    }
}

pub(super) fn run(job: &Job, findings: &mut Findings, control: &Control, _: u64) -> Result<()> {
    let mut job = job.clone();
    greedy::pack(&mut job, &mut Effort::new(control))?;
    if job.pieces() == 0 {
        (findings.cost, findings.fillings) = (job.paid, job.fixed);
    }
    Ok(())
}
