//! The results table, of CBC's solutions in a sample.

use std::collections::BTreeMap;
use std::fs;

use super::{rows, sample};
use crate::common::Run;

#[test]
fn the_results_table_gives_a_checked_objective_or_the_reason_for_none() {
    let scratch = sample("archive-1");
    let solution = scratch.read("solutions/paper/sets/bars.toml.sol");
    scratch.write(
        "solutions/paper/sets/bars.toml.lied.sol",
        solution.replace("value 70.5", "value 10.5"),
    );
    scratch.write("solutions/paper/sets/bars.toml.log", "Welcome to the solver");
    scratch.write("solutions/paper/sets/other.sol", solution);
    let table = |run: Run| {
        let cells = ["solution", "outcome", "objective", "relaxation"];
        let line = |row: &BTreeMap<String, String>| cells.map(|column| &*row[column]).join("|");
        Vec::from_iter(rows(&run.succeeds().stdout).iter().map(line))
    };
    let run = scratch.arcpack("sol2patterns archive solutions --format csv");
    assert!(run.stderr.contains("skipped 1 file named after no result"), "{}", run.stderr);
    let expected = [
        "paper/sets/bars.toml.lied.sol|checked|70.5|",
        "paper/sets/bars.toml.sol|checked|70.5|",
        "|no file||",
        "paper/sets/plain.vbp.sol|checked|2|",
        "relaxed/sets/plain.vbp.sol|fractional||1.5",
        "|no model||",
        "|no model||",
    ];
    assert_eq!(table(run), expected);
    assert_eq!(
        scratch.arcpack("sol2patterns archive solutions --format json").json()[1]["objective"],
        70.5
    );
    assert!(scratch.arcpack("sol2patterns archive solutions").stdout.starts_with("Instance"));

    for output in ["archive/summary.csv", "solutions/paper/sets/plain.vbp.sol", "plan.svg"] {
        scratch.arcpack(&format!("sol2patterns archive solutions -o {output}")).fails(2, &[]);
    }
    scratch.write(
        "archive/paper/sets/plain.vbp.afg",
        scratch.read("archive/relaxed/sets/plain.vbp.afg"),
    );
    fs::remove_file(scratch.path("archive/relaxed/sets/plain.vbp.toml")).unwrap();
    let damaged = table(scratch.arcpack("sol2patterns archive solutions --format csv"));
    assert_eq!(damaged[3..5], ["|damaged archive||"; 2]);
}
