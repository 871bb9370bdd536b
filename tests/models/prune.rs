//! `--prune` as a user meets it. The graphs themselves are tested against enumeration in the library.

use crate::common::Scratch;

#[test]
fn an_instance_whose_graph_outgrows_memory_gets_a_model() {
    let scratch = Scratch::new();
    scratch.copy("tests/data/cases/many-small-tasks.mvp");
    let options = "--prune --start start.sol --max-memory 20MB";
    let run = scratch.arcpack(&format!("vbp2lp many-small-tasks.mvp -o m.lp {options}")).succeeds();
    assert!(run.stderr.contains("proved its packing optimal"), "{}", run.stderr);
    let packing = scratch.arcpack("sol2patterns m.afg start.sol --format json").succeeds().json();
    assert_eq!(packing["objective"], 3530);
}

#[test]
fn a_start_alone_keeps_the_model_and_claims_nothing_about_it() {
    let scratch = Scratch::new();
    scratch.copy("instances/cuts.vbp");
    scratch.arcpack("vbp2lp cuts.vbp -o plain.lp").succeeds();
    let run = scratch.arcpack("vbp2lp cuts.vbp -o started.lp --start start.sol").succeeds();
    assert!(!run.stderr.contains("proved"), "{}", run.stderr);
    assert_eq!(scratch.read("plain.lp"), scratch.read("started.lp"));
}

#[test]
fn the_start_counts_optional_pieces_after_the_arcs_that_stay() {
    let scratch = Scratch::new();
    let job = r#"
        partial = true
        bins = [
            { capacity = 11, cost = 2.5, quantity = 2 },
            { capacity = 7, cost = 1.75, quantity = 2, group = "ash" },
        ]
        items = [
            { size = 5, demand = 3, group = "oak" },
            { size = 3, demand = 2, max_demand = 4, value = 0.5, group = "oak" },
            { size = 6, demand = 4, group = "ash" },
        ]
    "#;
    scratch.write("job.toml", job);
    scratch.arcpack("vbp2lp job.toml --reduce --prune --start start.sol").succeeds();
    let started = scratch.arcpack("sol2patterns job.afg start.sol --format json").succeeds().json();
    let solved = scratch.arcpack("solve job.toml --format json").succeeds().json();
    assert!(solved["worth"].is_number(), "{solved}");
    assert_eq!(
        [&started["worth"], &started["objective"]],
        [&solved["worth"], &solved["objective"]]
    );
}
