//! Large experiments, markers and files of many instances.

use super::{EXPERIMENT, experiment, summary};
use crate::common::Scratch;

#[test]
fn a_huge_experiment_or_marker_is_refused_before_it_is_parsed() {
    let (scratch, padding) = (experiment(1), format!("x = [{}]\n", "1,".repeat(10_000_000)));
    scratch.arcpack("batch e.toml").succeeds();
    scratch.write("big.toml", padding.clone() + EXPERIMENT);
    scratch.arcpack("batch big.toml --max-memory 50MB").fails(4, &["big.toml", "--max-memory"]);
    scratch.write("archive/arcpack-archive.toml", format!("version = 1\n{padding}"));
    for command in ["batch e.toml", "verify archive", "sol2patterns archive sets"] {
        scratch.arcpack(&format!("{command} --max-memory 50MB")).fails(1, &["is damaged"]);
    }
}

#[test]
fn each_instance_of_a_file_gives_the_model_that_picking_it_gives() {
    let scratch = Scratch::new();
    for (file, capacity) in [("a.txt", 20), ("b.txt", 30)] {
        let instance = |at| format!("u{at}\n{capacity} 2 1\n{}\n5\n", at + 1);
        scratch.write(file, format!("12\n{}", String::from_iter((0..12).map(instance))));
    }
    scratch.write("e.toml", "instances = ['*.txt']\noutput = 'archive'\n[[models]]\nname = 'm'");
    scratch.arcpack("batch e.toml --jobs 3").succeeds();
    assert_eq!(summary(&scratch).len(), 24);
    for (file, pick) in [("a.txt", "u0"), ("a.txt", "u11"), ("b.txt", "u0"), ("b.txt", "u7")] {
        scratch.arcpack(&format!("vbp2lp {file} --pick {pick} -o one.lp")).succeeds();
        assert_eq!(scratch.read("one.afg"), scratch.read(&format!("archive/m/{file}/{pick}.afg")));
    }
}
