//! How far a study has come, and how long the rest will take.

use std::fmt;

use crate::text::grouped;

/// The runs of one shard that were lacking when it began.
#[derive(Clone, Default)]
pub struct Forecast {
    /// By the position of the solver.
    solvers: Vec<SolverTally>,
}

#[derive(Clone, Copy, Default)]
struct SolverTally {
    left: usize,
    done: usize,
    /// Of those that are done.
    seconds: f64,
    time_limit: f64,
    /// How many of its runs go at once.
    at_once: usize,
}

impl Forecast {
    pub(super) fn add_solver(&mut self, runs: usize, time_limit: f64, at_once: usize) {
        self.solvers.push(SolverTally {
            left: runs,
            time_limit,
            at_once,
            ..SolverTally::default()
        });
    }

    /// Counts a run of `solver` as done. One that another shard made took no `seconds` of ours.
    pub(super) fn finish(&mut self, solver: usize, seconds: f64) {
        let tally = &mut self.solvers[solver];
        (tally.left, tally.done) = (tally.left - 1, tally.done + 1);
        tally.seconds += seconds;
    }

    /// The runs that are done, and all of them.
    pub fn counts(&self) -> (usize, usize) {
        self.solvers
            .iter()
            .fold((0, 0), |(done, all), it| (done + it.done, all + it.done + it.left))
    }

    /// Each solver is expected to go on as it has, and until its first run ends to use all its time.
    fn seconds_left(&self) -> f64 {
        let each = |it: &SolverTally| {
            if it.done == 0 { it.time_limit } else { it.seconds / it.done as f64 }
        };
        self.solvers.iter().map(|it| each(it) * it.left as f64 / it.at_once as f64).sum()
    }
}

impl fmt::Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (done, all) = self.counts();
        let about = if done == 0 { "at most" } else { "about" };
        write!(f, "{} of {} runs done, {about} ", grouped(done), grouped(all))?;
        match self.seconds_left() {
            seconds @ ..120.0 => write!(f, "{:.0} s left", seconds.ceil()),
            seconds @ ..7200.0 => write!(f, "{:.0} min left", seconds / 60.0),
            seconds => write!(f, "{:.1} h left", seconds / 3600.0),
        }
    }
}
