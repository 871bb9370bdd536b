//! The inputs that trip tools of this kind: each row of `tests/data/cases/expected.tsv`.
//!
//! Every case goes through the built-in solver, and through its model where a MIP solver is
//! installed. The patterns of both are checked against the instance.

use std::collections::HashMap;
use std::fmt::Write;

use crate::common::solvers::Solver;
use crate::common::{Run, Scratch, project};

/// Too large for a graph, and tested with the built-in solver's own tests.
const NO_GRAPH: &str = "many-small-tasks.mvp";
/// Too large for a test's MIP solver; it has a test of its own below.
const LONG_PATH: &str = "long-pattern.vbp";

struct Case {
    file: String,
    options: String,
    expected: String,
}

fn cases() -> Vec<Case> {
    let table = std::fs::read_to_string(project("tests/data/cases/expected.tsv")).unwrap();
    let case = |line: &str| {
        let [file, options, expected, _why] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let options = if options == "-" { "" } else { options };
        Case { file: file.into(), options: options.into(), expected: expected.into() }
    };
    table.lines().skip(1).map(case).filter(|case| case.file != NO_GRAPH).collect()
}

/// What the refusal of each file must say.
fn refusal(file: &str) -> &'static [&'static str] {
    match file {
        "missing-row.vbp" => &["missing-row.vbp:3:", "promises 3 items but holds 2"],
        "extra-row.vbp" => &["extra-row.vbp:6:", "promises 2 items, but more numbers follow"],
        "fractional-demand.vbp" => &["fractional-demand.vbp:5:", "`2.5`, not a whole number"],
        "fits-no-bin.mvp" => &[
            "fits-no-bin.mvp:8: item 2 fits no bin",
            "needs 12 in dimension 1, and bin type 1 holds 8",
            "needs 24 in dimension 2, and bin type 2 holds 16",
        ],
        _ => panic!("no message is pinned for {file}"),
    }
}

impl Case {
    fn scratch(&self) -> Scratch {
        let scratch = Scratch::new();
        scratch.copy(&format!("tests/data/cases/{}", self.file));
        scratch
    }

    /// Checks a run that was to print a packing as JSON.
    fn check(&self, run: Run) {
        match self.expected.as_str() {
            "refused" => _ = run.fails(1, refusal(&self.file)),
            "infeasible" => _ = run.fails(3, &["infeasible"]),
            expected => {
                let objective = &run.succeeds().json()["objective"];
                assert_eq!(format!("objective {objective}"), expected, "{}", self.file);
            }
        }
    }

    fn through_the_built_in_solver(&self, scratch: &Scratch) {
        self.check(scratch.arcpack(&format!("solve {} {} --format json", self.file, self.options)));
    }

    fn through_the_model(&self, scratch: &Scratch) {
        let run = scratch.arcpack(&format!("vbp2lp {} {} -o a.mps", self.file, self.options));
        if self.expected == "refused" {
            assert_eq!(scratch.files(), [self.file.as_str()]);
            return self.check(run);
        }
        run.succeeds();
        if let Some(solution) = Solver::any().and_then(|it| it.solve(&scratch.path("a.mps"))) {
            std::fs::rename(solution, scratch.path("a.sol")).unwrap();
            self.check(scratch.arcpack("sol2patterns a.afg a.sol --format json"));
        }
    }
}

#[test]
fn every_case_through_the_built_in_solver() {
    let cases = cases();
    assert!(cases.len() >= 24);
    cases.iter().for_each(|case| case.through_the_built_in_solver(&case.scratch()));
}

#[test]
fn every_case_through_its_model() {
    for case in cases().iter().filter(|case| case.file != LONG_PATH) {
        case.through_the_model(&case.scratch());
    }
}

#[test]
fn a_path_of_a_million_arcs_is_built_and_decoded() {
    let case = cases().into_iter().find(|case| case.file == LONG_PATH).unwrap();
    let scratch = case.scratch();
    scratch.arcpack(&format!("vbp2lp {LONG_PATH} -o a.mps")).succeeds();
    let mapping = scratch.read("a.afg");
    let arcs = mapping.split_once("$ARCS{").unwrap().1.split_once('}').unwrap().0;

    // From each node: the item arc, whose label is 0, or else a loss arc.
    let mut next = HashMap::new();
    for (column, arc) in arcs.trim().lines().enumerate() {
        let mut numbers = arc.split_whitespace().map(|word| word.parse::<u32>().unwrap());
        let [tail, head, label] = std::array::from_fn(|_| numbers.next().unwrap());
        let best = next.entry(tail).or_insert((label, head, column));
        *best = (label, head, column).min(*best);
    }
    let (mut solution, mut node, mut pieces) = (String::from("# Objective value = 1\n"), 0, 0);
    while let Some((label, head, column)) = next.remove(&node) {
        writeln!(solution, "X{column:x} 1").unwrap();
        (node, pieces) = (head, pieces + u32::from(label == 0));
    }
    assert_eq!((node, pieces), (0, 1_000_000));
    scratch.write("a.sol", solution);
    case.check(scratch.arcpack("sol2patterns a.afg a.sol --format json"));
}

/// Jobs whose lowering changes the bin types, so that the way back matters.
#[test]
fn merged_split_and_paid_for_bins_come_back() {
    let conflicting = "conflicts = [['a', 'b']]\n\
                  items = [{name = 'a', size = 1, demand = 25}, {name = 'b', size = 1, demand = 14}]";
    let piece = "items = [{size = 6, demand = 2}]";
    for (job, bins, objective) in [
        (conflicting, "{capacity = 20}", "3"),
        (conflicting, "{capacity = 20, cost = 2}, {capacity = 5, cost = 0.75}", "4.75"),
        (conflicting, "{capacity = 20, quantity = 1}, {capacity = 20}", "3"),
        (piece, "{capacity = 10, cost = -1.5, quantity = 1}, {capacity = 10, cost = 4}", "2.5"),
        (piece, "{capacity = 10, cost = -1, quantity = 5}", "-5"),
        (piece, "{capacity = 1, cost = -1, quantity = 5}, {capacity = 10, cost = 1}", "-3"),
    ] {
        let expected = format!("objective {objective}");
        let case = Case { file: "job.toml".into(), options: String::new(), expected };
        let scratch = Scratch::new();
        scratch.write(&case.file, format!("{job}\nbins = [{bins}]"));
        case.through_the_built_in_solver(&scratch);
        case.through_the_model(&scratch);
    }
}
