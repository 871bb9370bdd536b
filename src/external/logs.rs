//! What a solver's log says. None of it is checked, and numbers are in the model file's units.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use super::commands::{ExternalSolver, LOG};
use crate::error::{Error, Result};
use crate::solution::Claim;

/// The lines of a log that an error quotes.
const LAST_LINES: usize = 6;
/// A longer line is read as several.
const LINE_BYTES: u64 = 4096;
/// Solvers print a number of this size or more for infinity.
const INFINITY: f64 = 1e19;

/// The last word of a log on each matter.
#[derive(Default)]
pub(crate) struct LogFacts {
    pub version: Option<String>,
    /// Only where the solution file may have no status.
    claim: Claim,
    /// The objective of the last solution that it announces.
    pub best: Option<f64>,
    pub bound: Option<f64>,
    /// The value of the first LP, before any cut.
    pub root_bound: Option<f64>,
    pub nodes: Option<u64>,
    /// The line that complains of a licence.
    pub licence: Option<String>,
    /// Whether it is of a release that cannot be told to use a barrier: HiGHS before 1.12.
    pub refused_barrier: bool,
    pub last_lines: VecDeque<String>,
    /// GLPK's objective at its latest simplex step.
    simplex_objective: Option<f64>,
}

impl LogFacts {
    /// Reads the log in `folder`. That of no known `solver` may have lines such as `bound: 9.5`.
    pub fn read(solver: Option<ExternalSolver>, folder: &Path) -> Result<Self> {
        let path = folder.join(LOG);
        let unreadable = |cause| Error::io("read", &path, &cause);
        let mut log = match File::open(&path) {
            // A script may tidy up the folder that it ran in.
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            file => BufReader::new(file.map_err(unreadable)?),
        };
        let (mut facts, mut bytes) = (Self::default(), Vec::new());
        while log.by_ref().take(LINE_BYTES).read_until(b'\n', &mut bytes).map_err(unreadable)? > 0 {
            facts.take_in(solver, String::from_utf8_lossy(&bytes).trim());
            bytes.clear();
        }
        Ok(facts)
    }

    /// The solver's claim, given that of its solution file. One that did not end in an orderly way
    /// proves nothing: lp_solve claims an optimum by naming no other outcome, also when it is killed.
    pub fn claim_with(&self, of_file: Claim, is_orderly: bool) -> Claim {
        match if self.claim == Claim::Silent { of_file } else { self.claim } {
            Claim::Optimal | Claim::Infeasible if !is_orderly => Claim::Silent,
            claim => claim,
        }
    }

    fn take_in(&mut self, solver: Option<ExternalSolver>, line: &str) {
        if line.is_empty() {
            return;
        }
        match solver {
            Some(ExternalSolver::Gurobi) => self.gurobi(line),
            Some(ExternalSolver::Cplex) => self.cplex(line),
            Some(ExternalSolver::Cbc) => self.cbc(line),
            Some(ExternalSolver::Highs) => self.highs(line),
            Some(ExternalSolver::Scip) => self.scip(line),
            Some(ExternalSolver::Glpk) => self.glpk(line),
            Some(ExternalSolver::LpSolve) => self.version_after(line, "lp_solve version "),
            Some(ExternalSolver::Xpress) => self.xpress(line),
            None => self.plain(line),
        }
        if self.licence.is_none() && complains_of_a_licence(line) {
            self.licence = Some(line.into());
        }
        if self.last_lines.len() == LAST_LINES {
            self.last_lines.pop_front();
        }
        self.last_lines.push_back(line.into());
    }

    fn gurobi(&mut self, line: &str) {
        self.version_after(line, "Gurobi Optimizer version ");
        self.claim_at(line, "Optimal solution found", Claim::Optimal);
        self.claim_at(line, "Optimal objective", Claim::Optimal);
        self.claim_at(line, "Model is infeasible", Claim::Infeasible);
        self.root(after(line, "Root relaxation: objective"));
        latest(&mut self.bound, after(line, "best bound"));
        self.count_nodes(after(line, "Explored"));
    }

    fn cplex(&mut self, line: &str) {
        self.version_after(line, "Interactive Optimizer ");
        self.claim_at(line, "MIP - Integer infeasible", Claim::Infeasible);
        // The table of the search: the node, the nodes left, and the node's objective.
        let mut words = line.split_ascii_whitespace();
        if words.next() == Some("0") && matches!(words.next(), Some("0" | "2")) {
            self.root(words.next().and_then(number));
        }
        latest(&mut self.bound, after(line, "Current MIP best bound ="));
        self.count_nodes(after(line, "Nodes ="));
    }

    fn cbc(&mut self, line: &str) {
        self.version_after(line, "Version: ");
        self.root(after(line, "Continuous objective value is"));
        let solution = line.split_once("Integer solution").map(|it| it.1);
        latest(&mut self.best, solution.and_then(|it| number(it.split_ascii_whitespace().nth(1)?)));
        latest(&mut self.bound, after(line, "best possible").or(after(line, "Lower bound:")));
        self.count_nodes(after(line, "Cbc0010I After").or(after(line, "Enumerated nodes:")));
    }

    fn highs(&mut self, line: &str) {
        self.version_after(line, "Running HiGHS ");
        self.version_after(line, "HiGHS version ");
        self.refused_barrier |= line.contains(r#""mip_lp_solver" is unknown"#);
        // The table of the search: the nodes come first, and the share that is explored ends in `%`.
        if let Some((tree, rest)) = line.split_once("% ") {
            let mut values = rest.split_ascii_whitespace().map(number);
            latest(&mut self.bound, values.next().flatten());
            latest(&mut self.best, values.next().flatten());
            self.count_nodes(tree.split_ascii_whitespace().find_map(number));
        }
        latest(&mut self.bound, heading(line, "Dual bound"));
        self.count_nodes(heading(line, "Nodes"));
    }

    fn scip(&mut self, line: &str) {
        self.version_after(line, "SCIP version ");
        self.root(heading(line, "First LP value"));
        latest(&mut self.bound, heading(line, "Dual Bound"));
        self.count_nodes(heading(line, "Solving Nodes"));
    }

    fn glpk(&mut self, line: &str) {
        self.version_after(line, "GLPK LP/MIP Solver");
        self.claim_at(line, "HAS NO PRIMAL FEASIBLE SOLUTION", Claim::Infeasible);
        latest(&mut self.simplex_objective, after(line, "obj ="));
        if line == "OPTIMAL LP SOLUTION FOUND" {
            self.root(self.simplex_objective);
        }
        // A line of the search ends in the nodes that are open, and those that are done.
        if line.starts_with('+') {
            latest(&mut self.bound, after(line, " >= "));
            self.count_nodes(after(line, ";"));
        }
    }

    fn xpress(&mut self, line: &str) {
        if let Some((_, rest)) = line.split_once("FICO Xpress") {
            self.version_after(rest, " v");
        }
        self.claim_at(line, "*** Search completed ***", Claim::Optimal);
        self.claim_at(line, "Problem is integer infeasible", Claim::Infeasible);
        self.root(heading(line, "Final objective"));
        latest(&mut self.bound, heading(line, "Final MIP bound"));
        if let Some(counts) = line.strip_prefix("Number of solutions found / nodes") {
            self.count_nodes(after(counts, "/"));
        }
    }

    fn plain(&mut self, line: &str) {
        let Some((key, value)) = line.split_once(':') else { return };
        match (&*key.to_ascii_lowercase(), value.trim()) {
            ("version", version) => _ = self.version.get_or_insert_with(|| version.into()),
            ("status", it) if it.eq_ignore_ascii_case("optimal") => self.claim = Claim::Optimal,
            ("status", it) if it.eq_ignore_ascii_case("infeasible") => {
                self.claim = Claim::Infeasible
            }
            ("bound", value) => latest(&mut self.bound, number(value)),
            ("root bound", value) => self.root(number(value)),
            ("nodes", value) => self.count_nodes(number(value)),
            _ => {}
        }
    }

    fn version_after(&mut self, line: &str, marker: &str) {
        if self.version.is_none() {
            let word = word_after(line, marker).map(|it| it.trim_matches(['v', ':', ',']));
            self.version = word.map(str::to_owned);
        }
    }

    fn claim_at(&mut self, line: &str, marker: &str, claim: Claim) {
        if line.contains(marker) {
            self.claim = claim;
        }
    }

    fn root(&mut self, value: Option<f64>) {
        self.root_bound = self.root_bound.or(value);
    }

    fn count_nodes(&mut self, count: Option<f64>) {
        latest(&mut self.nodes, count.filter(|it| (0.0..1e18).contains(it)).map(|it| it as u64));
    }
}

fn latest<T>(known: &mut Option<T>, new: Option<T>) {
    if new.is_some() {
        *known = new;
    }
}

/// The first word after `marker` that is more than punctuation.
fn word_after<'a>(line: &'a str, marker: &str) -> Option<&'a str> {
    line.split_once(marker)?.1.split_ascii_whitespace().find(|word| ![":", ","].contains(word))
}

fn after(line: &str, marker: &str) -> Option<f64> {
    number(word_after(line, marker)?)
}

/// The number on a line that starts with `marker`.
fn heading(line: &str, marker: &str) -> Option<f64> {
    after(line, marker).filter(|_| line.starts_with(marker))
}

fn number(word: &str) -> Option<f64> {
    word.trim_end_matches([',', ')']).parse().ok().filter(|number: &f64| number.abs() < INFINITY)
}

/// Many solvers name their licence when all is well, so it takes a word of failure too.
fn complains_of_a_licence(line: &str) -> bool {
    const FAILURES: [&str; 12] = [
        "error", "failed", "failure", "expired", "invalid", "missing", "unable", "cannot",
        "denied", "exceeded", "no", "not",
    ];
    let line = line.to_ascii_lowercase();
    (line.contains("licen") || line.contains("community edition"))
        && line.split(|c: char| !c.is_ascii_alphabetic()).any(|word| FAILURES.contains(&word))
}
