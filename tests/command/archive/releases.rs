//! Archives that another release wrote.
//!
//! `archive-1-outdated` holds what arcpack 0.1 made and no later release would: gzip in several
//! members, a graph pruned by its solver's packing, and a list whose materials it ignored.

use std::fs;

use super::{edit, experiment, faults, sample, sha256, snapshot};
use crate::common::Scratch;

const OUTDATED: [&str; 3] = ["gzipped", "pruned", "lists"];

#[test]
fn what_a_later_release_wrote_is_left_alone() {
    let scratch = experiment(1);
    scratch.arcpack("batch e.toml").succeeds();
    edit(&scratch, "archive/paper/sets/a/0.vbp.toml", "arcpack_record = 3", "arcpack_record = 4");
    scratch.arcpack("batch e.toml --force").fails(2, &["record is of version 4", "later release"]);
    edit(&scratch, "archive/arcpack-archive.toml", "version = 1", "version = 2");
    scratch.arcpack("verify archive").fails(2, &["archive is of version 2"]);
}

#[test]
fn an_archive_of_version_1_still_opens() {
    let scratch = sample("archive-1");
    let verified = scratch.arcpack("verify archive --rebuild").succeeds().stdout;
    assert!(
        verified.starts_with("intact: 4 results in 10 files, and 2 recorded failures"),
        "{verified}"
    );
    let rerun = scratch.arcpack("batch experiment.toml").fails(1, &["2 of 6"]);
    assert!(rerun.stderr.contains("built 0 results and kept 4"));
}

fn resume(scratch: &Scratch) -> String {
    OUTDATED.map(|name| scratch.arcpack(&format!("batch {name}.toml")).succeeds().stderr).concat()
}

#[test]
fn outdated_results_pass_a_rebuild_and_come_back_byte_for_byte() {
    let scratch = sample("archive-1-outdated");
    let verified = scratch.arcpack("verify archive --rebuild").succeeds();
    let fingerprint = "50a94bbdcec7b4056f44908d60c16afc220504371cbd9d0eb93d68a96e1ff305";
    assert!(verified.stdout.contains(fingerprint), "{}", verified.stdout);
    assert!(verified.stderr.contains("1 start got a check"), "{}", verified.stderr);

    let (before, said) = (snapshot(&scratch), resume(&scratch));
    assert_eq!(said.matches("built 0 results and kept 1").count(), 3, "{said}");
    assert_eq!(said.matches("1 result that another release made").count(), 3, "{said}");
    for model in before.keys().filter(|path| path.ends_with(".lp") || path.ends_with(".gz")) {
        fs::remove_file(scratch.path("archive").join(model)).unwrap();
    }
    assert_eq!(resume(&scratch).matches("built 1 result").count(), 3);
    assert_eq!(snapshot(&scratch), before);

    // This release builds that graph as the last one did, whatever its mapping file looks like.
    fs::remove_file(scratch.path("archive/gzipped/sets/large.vbp.afg")).unwrap();
    resume(&scratch);
    let after = snapshot(&scratch);
    assert!(before.iter().all(|(path, hash)| !path.ends_with(".gz") || after[path] == *hash));
    scratch.arcpack("verify archive --rebuild").succeeds();
}

#[test]
fn an_outdated_result_takes_another_format_and_is_never_quietly_replaced() {
    let scratch = sample("archive-1-outdated");
    edit(&scratch, "lists.toml", "kerf = 3", "kerf = 3\nformats = ['lp', 'mps']");
    resume(&scratch);
    let verified = scratch.arcpack("verify archive --rebuild").succeeds().stdout;
    assert!(verified.contains("3 results in 9 files"), "{verified}");
    assert!(scratch.read("archive/bars/lists/parts.csv.toml").starts_with("arcpack_record = 3\n"));

    fs::remove_file(scratch.path("archive/bars/lists/parts.csv.afg")).unwrap();
    let before = snapshot(&scratch);
    let refusal = "does not make what arcpack 0.1.0 made as bars/lists/parts.csv.lp";
    scratch.arcpack("batch lists.toml").fails(1, &[refusal, "--force"]);
    assert_eq!(snapshot(&scratch), before);
    scratch.arcpack("batch lists.toml --force").succeeds();
    scratch.arcpack("verify archive --rebuild").succeeds();
}

#[test]
fn a_rebuild_finds_a_start_that_is_no_solution() {
    let scratch = sample("archive-1-outdated");
    let (start, record) =
        ("archive/pruned/sets/small.vbp.mst", "archive/pruned/sets/small.vbp.toml");
    let body = || scratch.read(record).splitn(3, '\n').nth(2).unwrap().to_owned();
    let (old_start, old_body) = (sha256(scratch.read(start)), sha256(body()));
    edit(&scratch, start, " 1\n", " 0\n");
    edit(&scratch, record, &old_start, &sha256(scratch.read(start)));
    edit(&scratch, record, &old_body, &sha256(body()));
    scratch.arcpack("verify archive").succeeds();
    assert_eq!(
        faults(&scratch, "verify archive --rebuild"),
        ["invalid: pruned/sets/small.vbp.mst"]
    );
}

#[test]
fn records_of_version_2_open() {
    let scratch = sample("archive-2");
    let verified = scratch.arcpack("verify archive --rebuild").succeeds().stdout;
    assert!(verified.starts_with("intact: 3 results"), "{verified}");
    let rerun = scratch.arcpack("batch experiment.toml").succeeds();
    assert!(rerun.stderr.contains("built 0 results and kept 3"), "{}", rerun.stderr);
}

/// Release 0.2.0 made dimensions of conflicts, and so other models than any later one.
#[test]
fn earlier_models_with_conflicts_pass_a_rebuild_and_come_back_byte_for_byte() {
    let scratch = sample("archive-2-conflicts");
    let verified = scratch.arcpack("verify archive --rebuild").succeeds().stdout;
    assert!(verified.starts_with("intact: 2 results in 4 files"), "{verified}");
    for model in ["archive/plain/conflicts.toml.lp", "archive/reduced/conflicts.toml.mps"] {
        let stored = scratch.read(model);
        fs::remove_file(scratch.path(model)).unwrap();
        scratch.arcpack("batch experiment.toml").succeeds();
        assert_eq!(scratch.read(model), stored);
    }
    fs::remove_file(scratch.path("archive/plain/conflicts.toml.afg")).unwrap();
    scratch.arcpack("batch experiment.toml").fails(1, &["does not make what arcpack 0.2.0 made"]);
}
