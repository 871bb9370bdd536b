//! The rules on single items and bin types, through an archive and back into its results.

use super::{edit, rows};
use crate::common::Scratch;

/// A name, a job and its optimum. Without its rule, each job would have another.
const JOBS: [(&str, &str, &str); 5] = [
    (
        "allowed",
        "bins = [{name = 'a', capacity = 9, cost = 1}, {name = 'b', capacity = 9, cost = 5}]
         items = [{size = 4, bins = 'b'}, {size = 4}]",
        "5",
    ),
    (
        "classes",
        "max_classes = 1\nbins = [{capacity = 9}]
         items = [{size = 2, class = 'x'}, {size = 2, class = 'y'}, {size = 2, class = 'z'}]",
        "3",
    ),
    ("cover", "cover = true\nbins = [{capacity = 9}]\nitems = [{size = 8, demand = 5}]", "2"),
    (
        "minimum",
        "bins = [{capacity = 9, min_load = 8, cost = 1}, {capacity = 9, cost = 3}]
         items = [{size = 4, demand = 3}]",
        "4",
    ),
    ("used", "bins = [{capacity = 9, used = 2}]\nitems = [{size = 4, demand = 6}]", "6"),
];

#[test]
fn each_rule_is_archived_verified_and_decoded() {
    let scratch = Scratch::new();
    let experiment = "instances = ['jobs/*.toml']\noutput = 'archive'\n[[models]]\nname = 'm'\n";
    scratch.write("e.toml", format!("{experiment}reduce = true\nstart = true"));
    JOBS.iter().for_each(|(name, job, _)| _ = scratch.write(&format!("jobs/{name}.toml"), job));
    assert!(scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 5 results"));
    scratch.arcpack("verify archive --rebuild").succeeds();

    for (name, ..) in JOBS {
        let start = scratch.read(&format!("archive/m/jobs/{name}.toml.mst"));
        scratch.write(&format!("solutions/m/jobs/{name}.toml.sol"), start);
    }
    let table = scratch.arcpack("sol2patterns archive solutions --format csv").succeeds().stdout;
    let found: Vec<_> =
        rows(&table).iter().map(|it| [it["objective"].clone(), it["bound"].clone()]).collect();
    assert_eq!(found.len(), JOBS.len());
    for ([objective, bound], (name, _, optimum)) in found.iter().zip(JOBS) {
        assert_eq!(objective, optimum, "{name}");
        assert!(bound == optimum || name == "classes", "{name}: {bound}");
    }

    for (name, from, to) in [
        ("allowed", "bins = 'b'", "bins = 'a'"),
        ("classes", "'z'", "'y'"),
        ("minimum", "min_load = 8", "min_load = 4"),
        ("used", "used = 2", "used = 1"),
    ] {
        let job = format!("jobs/{name}.toml");
        edit(&scratch, &job, from, to);
        scratch.arcpack("batch e.toml").fails(1, &[&job, "changed"]);
        edit(&scratch, &job, to, from);
    }
}

#[test]
fn cover_is_a_key_of_an_experiment() {
    let scratch = Scratch::new();
    scratch.write("ends.vbp", "1\n9\n1\n8 5\n");
    scratch.write(
        "e.toml",
        "instances = ['ends.vbp']\noutput = 'a'\n[[models]]\nname = 'm'\ncover = true",
    );
    scratch.arcpack("batch e.toml").succeeds();
    scratch.arcpack("vbp2lp ends.vbp --cover").succeeds();
    assert_eq!(scratch.read("a/m/ends.vbp.afg"), scratch.read("ends.afg"));
}
