//! Studies of archives that an earlier release wrote, and the stored sample of a study.

use std::fs;

use super::{lines, runs};
use crate::archive::{files, rows, sample};

#[test]
fn an_earlier_archive_is_studied_as_it_is_without_its_experiment() {
    for (name, count) in [("archive-1", 4), ("archive-1-outdated", 3), ("archive-2", 3)] {
        let scratch = sample(name);
        let contents = || files(&scratch.path("archive"), &|path| fs::read(path).unwrap());
        let before = contents();
        scratch
            .write("s.toml", "output = 'archive'\n[[solvers]]\nsolver = 'arcpack'\nstart = false");
        scratch.arcpack("study s.toml").succeeds();
        let after = contents();
        assert!(before.iter().all(|(path, bytes)| after[path] == *bytes));
        let outcomes = lines(&runs(&scratch), "outcome");
        assert_eq!(outcomes.iter().filter(|it| *it == "optimal").count(), count, "{outcomes:?}");
        scratch.arcpack("verify archive --rebuild").succeeds();
    }
}

#[test]
fn an_earlier_archive_gains_its_inputs_from_a_batch() {
    let (scratch, command) = (sample("archive-1"), "reproduce archive paper/sets/plain.vbp");
    scratch.arcpack(command).fails(1, &["no intact copy of plain.vbp", "arcpack batch"]);
    scratch.arcpack("batch experiment.toml").fails(1, &["built 0 results and kept 4"]);
    let said = scratch.arcpack(command).succeeds().stdout;
    assert!(said.contains("agrees: paper/sets/plain.vbp.lp, byte for byte"), "{said}");
}

#[test]
fn a_stored_study_opens_whole() {
    let scratch = sample("archive-3");
    let verified = scratch.arcpack("verify archive --rebuild").succeeds().stdout;
    assert!(
        verified.contains("5 results") && verified.contains("9 runs, with 9 solutions"),
        "{verified}"
    );
    // Its families must still give the instances that it has.
    let said = scratch.arcpack("study study.toml").succeeds().stderr;
    assert!(
        said.contains("built 0 results and kept 5") && said.contains("made 0 runs and kept 9"),
        "{said}"
    );
    let all = rows(&scratch.arcpack("results study.toml --format csv").succeeds().stdout);
    assert_eq!(lines(&all, "solved contradiction"), ["true|"; 9]);
}
