//! Which incarnations have lately been worth branching on, in the manner of a SAT solver's
//! variable activities.

use super::job::Job;

/// How much more each success counts than the one before.
const GROWTH: f64 = 1.01;

pub(super) struct History {
    /// Per incarnation, in units of the next success.
    activities: Vec<f64>,
}

impl History {
    /// For a job that has not been branched on.
    pub fn new(job: &Job) -> Self {
        Self { activities: vec![0.0; job.shapes.len()] }
    }

    /// Notes that a branch on these shapes of `job` raised the bound.
    pub fn note(&mut self, job: &Job, shapes: [usize; 2]) {
        for &(incarnation, _) in shapes.iter().flat_map(|&shape| &job.shapes[shape].parts) {
            self.activities[incarnation] += 1.0;
        }
        self.activities.iter_mut().for_each(|activity| *activity /= GROWTH);
    }

    /// That of the shape's most active part.
    pub fn activity(&self, job: &Job, shape: usize) -> f64 {
        job.shapes[shape].parts.iter().map(|part| self.activities[part.0]).fold(0.0, f64::max)
    }
}
