//! `reproduce`, as a co-author runs it.

use std::fs;

use super::{stand_in, study};
use crate::archive::{edit, files, sha256};
use crate::common::Scratch;

/// A folder with nothing but a copy of the archive in `scratch`, under another name.
fn sent(scratch: &Scratch) -> Scratch {
    let elsewhere = Scratch::new();
    for (path, bytes) in files(&scratch.path("archive"), &|path| fs::read(path).unwrap()) {
        elsewhere.write(&format!("received/{path}"), bytes);
    }
    elsewhere
}

fn verdicts(output: &str) -> Vec<&str> {
    output.lines().map(|line| line.split(':').next().unwrap()).collect()
}

#[test]
fn every_kind_of_instance_comes_out_again_from_the_archive_alone() {
    let scratch = Scratch::new();
    scratch.write("lists/my [parts].csv", "Part,Length (mm),Zq\nrail,2400,3\npost,1800,2\n");
    scratch.write("stock/bars.csv", "length,cost\n6000,2\n");
    scratch.write("or.txt", "2\nu0\n10 2 1\n4\n5\nu1\n10 2 2\n6\n7\n");
    let study = "output = 'archive'
        [[families]]\nkind = 'triplets'\nitems = 6
        [[models]]\nname = 'made'\nformats = ['mps.gz']\nreduce = true
        [[models]]\nname = 'list'\ninstances = ['lists/*']\nbins = 'stock/bars.csv'\nstrict = false\nkerf = 3
        [[models]]\nname = 'or'\ninstances = ['or.txt']\nstart = true
        [[solvers]]\nsolver = 'arcpack'\nstart = false\nmemory = '1GB'";
    scratch.write("s.toml", study);
    scratch.arcpack("study s.toml").succeeds();
    let elsewhere = sent(&scratch);
    let contents = || files(elsewhere.root(), &|path| sha256(fs::read(path).unwrap()));
    let before = contents();
    for row in crate::archive::rows(&scratch.read("archive/summary.csv")) {
        let said =
            elsewhere.arcpack(&format!("reproduce received {}", row["name"])).succeeds().stdout;
        assert_eq!(
            verdicts(&said),
            vec!["agrees"; 3 + usize::from(row["model"] == "or")],
            "{said}"
        );
    }
    assert_eq!(contents(), before);
    elsewhere.arcpack("reproduce received received/or/or.txt/u1.lp --keep again").succeeds();
    elsewhere.arcpack("verify again/archive").succeeds();
    elsewhere.arcpack("reproduce received or/or.txt/u2").fails(1, &["no result", "did you mean"]);
    assert!(elsewhere.arcpack("results received").succeeds().stdout.contains("4 of 4 runs solved"));
}

#[test]
fn an_archives_own_command_runs_only_on_trust_and_may_disagree() {
    let scratch = study(&stand_in("honest", ""));
    scratch.arcpack("study s.toml").succeeds();
    let (elsewhere, command) = (sent(&scratch), "reproduce received m/sets/pegs.vbp");
    elsewhere.write("stand_in.sh", scratch.read("stand_in.sh"));
    let said = elsewhere.arcpack(command).succeeds().stdout;
    assert!(said.contains("not run: honest, seed 1: only --trust runs"), "{said}");
    assert!(!elsewhere.path("calls").exists());

    let trusting = || elsewhere.arcpack(&format!("{command} --trust"));
    assert_eq!(verdicts(&trusting().succeeds().stdout), ["agrees"; 3]);
    edit(&elsewhere, "stand_in.sh", "honest) one_bin", "honest) two_bins");
    let said = trusting().fails(1, &["1 difference"]).stdout;
    assert!(said.contains("differs: honest, seed 1: then optimal, objective 1,"), "{said}");
    edit(&elsewhere, "stand_in.sh", r"status: optimal\n", "");
    assert_eq!(verdicts(&trusting().succeeds().stdout), ["agrees", "agrees", "varies"]);
}

#[test]
fn a_model_that_its_instance_does_not_give_is_found_out() {
    let scratch = study("");
    scratch.arcpack("batch s.toml").succeeds();
    let (model, record) = ("archive/m/sets/pegs.vbp.lp", "archive/m/sets/pegs.vbp.toml");
    let body = || scratch.read(record).splitn(3, '\n').nth(2).unwrap().to_owned();
    let old_body = sha256(body());
    edit(&scratch, record, &sha256(scratch.read(model)), &sha256("another model"));
    edit(&scratch, record, &old_body, &sha256(body()));
    let said = scratch.arcpack("reproduce archive m/sets/pegs.vbp").fails(1, &[]).stdout;
    assert_eq!(verdicts(&said), ["agrees", "differs"]);
}
