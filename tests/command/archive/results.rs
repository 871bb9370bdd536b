//! The results table, of CBC's solutions in a sample.

use std::collections::BTreeMap;
use std::fs;

use super::{experiment, rows, sample};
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
        Vec::from_iter(rows(&run.stdout).iter().map(line))
    };
    let run = scratch.arcpack("sol2patterns archive solutions --format csv").succeeds();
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
    let run = scratch.arcpack("sol2patterns archive solutions --format csv");
    let damaged =
        table(run.fails(1, &["lacks 2 results: paper/sets/plain.vbp, relaxed/sets/plain.vbp"]));
    assert_eq!(damaged[3..5], ["|damaged archive||"; 2]);
}

#[test]
fn the_table_of_an_unfinished_archive_names_what_is_missing() {
    let (scratch, table) = (experiment(2), "sol2patterns archive solutions --format csv");
    fs::create_dir(scratch.path("solutions")).unwrap();
    scratch.arcpack("batch e.toml --shard 1/2").succeeds();
    let run = scratch.arcpack(table).fails(1, &["capped/sets/a/0.vbp, paper/sets/b/0.vbp"]);
    assert_eq!(rows(&run.stdout).iter().filter(|row| row["outcome"] == "not built").count(), 2);
    scratch.arcpack("batch e.toml").succeeds();
    scratch.arcpack(table).succeeds();

    // An archive that was finished once, and then given more to do.
    scratch.write("sets/c.vbp", "1\n10\n1\n5 2\n");
    scratch.arcpack("batch e.toml --shard 9/9").succeeds();
    scratch.arcpack(table).fails(1, &["lacks 2 results", "paper/sets/c.vbp"]);
    fs::remove_file(scratch.path("sets/c.vbp")).unwrap();
    scratch.arcpack("batch e.toml").succeeds();
    scratch.arcpack(table).succeeds();

    // An earlier release leaves no list, and its unfinished archive has no summary.
    fs::remove_file(scratch.path("archive/summary.csv")).unwrap();
    scratch.arcpack(table).fails(1, &["summary.csv"]);
}
