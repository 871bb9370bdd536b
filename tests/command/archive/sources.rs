//! Where instances come from, and what an archive keeps of them.

use std::fs;

use super::{edit, experiment, faults, files, sha256, summary};
use crate::common::Scratch;

fn names(scratch: &Scratch) -> Vec<String> {
    summary(scratch).iter().map(|row| row["name"].clone()).collect()
}

fn copy_of(scratch: &Scratch, file: &str) -> String {
    let name = file.rsplit('/').next().unwrap();
    format!(".inputs/{}/{name}", &sha256(scratch.read(file))[..16])
}

#[test]
fn holds_its_experiment_and_instances_and_notices_their_loss() {
    let scratch = experiment(2);
    scratch.arcpack("batch e.toml").succeeds();
    let [given, lost, changed] = ["e.toml", "sets/a/0.vbp", "sets/b/0.vbp"].map(|file| {
        let copy = copy_of(&scratch, file);
        assert_eq!(scratch.read(&format!("archive/{copy}")), scratch.read(file));
        copy
    });
    for copy in [&given, &lost] {
        fs::remove_file(scratch.path("archive").join(copy)).unwrap();
    }
    scratch.write(&format!("archive/{changed}"), "1\n1\n1\n1 1\n");
    let (mut found, mut expected) = (
        faults(&scratch, "verify archive"),
        [format!("missing: {given}"), format!("missing: {lost}"), format!("changed: {changed}")],
    );
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
    scratch.arcpack("batch e.toml --force").succeeds();
    scratch.arcpack("verify archive").succeeds();
}

#[test]
fn files_of_the_users_own_are_no_fault() {
    let scratch = experiment(1);
    scratch.arcpack("batch e.toml").succeeds();
    let intact = scratch.arcpack("verify archive").succeeds().stdout;
    let others = ["README.md", ".DS_Store", "paper/.DS_Store", "paper/sets/a/._0.vbp.lp"];
    for name in
        others.into_iter().chain(["tables/main.tex", "paper/notes.toml", ".inputs/.DS_Store"])
    {
        scratch.write(&format!("archive/{name}"), "mine");
    }
    scratch.write("solutions/none.log", "");
    scratch.arcpack("sol2patterns archive solutions -o archive/table.csv").succeeds();
    let run = scratch.arcpack("verify archive").succeeds();
    assert_eq!(run.stdout, intact);
    assert!(run.stderr.contains("passed over 8 files"), "{}", run.stderr);
    scratch.arcpack("batch e.toml").succeeds();
}

#[test]
fn an_absolute_pattern_leaves_no_path_of_the_machine() {
    let (scratch, data) = (Scratch::new(), Scratch::new());
    data.write("x/sets/a.vbp", "1\n10\n1\n5 2\n");
    data.write("y/sets/a.vbp", "1\n10\n1\n4 2\n");
    data.write("y/sets/deep/bad.vbp", "1\n10\n1\nten 2\n");
    let own = scratch.write("own/b.vbp", "1\n10\n1\n3 2\n");
    let patterns = [data.path("x/sets/*.vbp"), data.path("y/sets/**/*.vbp"), own];
    scratch.write(
        "e.toml",
        format!("instances = {patterns:?}\noutput = 'archive'\n[[models]]\nname = 'm'"),
    );
    scratch.arcpack("batch e.toml").fails(1, &["1 of 4"]);
    assert_eq!(
        names(&scratch),
        ["m/own/b.vbp", "m/sets/deep/bad.vbp", "m/x/sets/a.vbp", "m/y/sets/a.vbp"]
    );
    let folders = [&data, &scratch].map(|it| it.root().file_name().unwrap().to_str().unwrap());
    for (path, text) in files(&scratch.path("archive"), &|it| fs::read_to_string(it).unwrap()) {
        let tells = folders.iter().any(|it| path.contains(it) || text.contains(it));
        assert!(!tells || path.ends_with("/e.toml"), "{path}: {text}");
    }
}

#[test]
fn renaming_the_folder_of_instances_makes_nothing_twice() {
    let scratch = experiment(4);
    scratch.arcpack("batch e.toml").succeeds();
    let before = names(&scratch);
    fs::rename(scratch.path("sets"), scratch.path("data")).unwrap();
    edit(&scratch, "e.toml", "sets/", "data/");
    let said = scratch.arcpack("batch e.toml").succeeds().stderr;
    assert!(said.contains("built 0 results and kept 8") && said.contains("have moved"), "{said}");
    assert_eq!(names(&scratch), before);

    // A file of the same name and other content is another instance, and so is a second copy.
    scratch.write("data/c/0.vbp", "1\n10\n1\n5 2\n");
    scratch.write("data/d/0.vbp", scratch.read("data/a/0.vbp"));
    assert!(
        scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 4 results and kept 8")
    );
    assert!(
        scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 0 results and kept 12")
    );
    scratch.arcpack("verify archive").succeeds();
}

#[test]
fn a_model_may_have_instances_of_its_own() {
    let scratch = experiment(2);
    scratch.write("sets/vectors.vbp", "2\n10 8\n2\n5 4 2\n3 3 5\n");
    edit(&scratch, "e.toml", "max_items = 3", "formulation = 'reflect'\ninstances = ['sets/a/*']");
    scratch.arcpack("batch e.toml").succeeds();
    let expected = [
        "capped/sets/a/0.vbp",
        "paper/sets/a/0.vbp",
        "paper/sets/b/0.vbp",
        "paper/sets/vectors.vbp",
    ];
    assert_eq!(names(&scratch), expected);
    let columns = ["items", "item_types", "capacity", "dimensions"];
    assert_eq!(columns.map(|column| summary(&scratch)[3][column].clone()), ["7", "2", "10x8", "2"]);
    assert!(!cfg!(unix) || summary(&scratch)[3]["build_cpu_seconds"].parse::<f64>().unwrap() > 0.0);
    edit(&scratch, "e.toml", "sets/a/*", "sets/z/*");
    scratch.arcpack("batch e.toml").fails(1, &["e.toml:12", "no instance file matches"]);
}

/// The capacity, and each item's sizes and demand.
fn numbers(text: &str) -> (Vec<u64>, Vec<Vec<u64>>) {
    let mut lines =
        text.lines().map(|line| Vec::from_iter(line.split(' ').map(|it| it.parse().unwrap())));
    (lines.nth(1).unwrap(), lines.skip(1).collect())
}

const FAMILIES: &str = "output = 'archive'
[[families]]\nkind = 'uniform'\nitems = [9, 12]\ndemand = 3\nseeds = 2
[[families]]\nkind = 'triplets'\nitems = 12
[[families]]\nname = 'ct'\nkind = 'vector'\nclass = [1, 7, 8, 9]\nitems = 10\nseeds = [5]
[[models]]\nname = 'm'
[[models]]\nname = 'half'\nformulation = 'reflect'\nfamilies = ['triplets']\n";

#[test]
fn a_family_gives_an_instance_of_its_kind_for_each_point_and_seed() {
    let scratch = Scratch::new();
    scratch.write("e.toml", FAMILIES);
    scratch.arcpack("batch e.toml").succeeds();
    let rows = summary(&scratch);
    assert_eq!(rows.len(), 4 + 1 + 4 + 1);
    let instance = |folder: &str, file: &str| {
        let row = rows.iter().find(|row| row["name"] == format!("m/{folder}/{file}")).unwrap();
        numbers(&scratch.read(&format!("archive/.inputs/{}/{file}", &row["instance_sha256"][..16])))
    };
    let (capacity, items) = instance("uniform/items12-demand3", "seed2.vbp");
    assert!(capacity == [150] && (13..36).contains(&items.iter().map(|it| it[1]).sum::<u64>()));
    assert!(items.iter().all(|it| (20..=100).contains(&it[0])));
    assert_ne!(items, instance("uniform/items12-demand3", "seed1.vbp").1);

    let items = instance("triplets/items12", "seed1.vbp").1;
    assert_eq!(items.iter().map(|it| it[0] * it[1]).sum::<u64>(), 4000);
    assert!(items.iter().all(|it| (250..500).contains(&it[0])));
    let class = |number| instance(&format!("ct/class{number}-items10"), "seed5.vbp");
    assert!(class(1).1.iter().all(|it| it[..2].iter().all(|size| (100..=400).contains(size))));
    assert!(class(7).1.iter().all(|it| it[0].abs_diff(it[1]) <= 10));
    assert!(class(8).1.iter().all(|it| (110..=130).contains(&(it[0] + it[1]))));
    assert!(class(9).0.iter().all(|&capacity| capacity < 1000));

    // A grid may grow, and its members stay what they were.
    edit(&scratch, "e.toml", "[9, 12]", "[6, 9, 12]");
    assert!(
        scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 2 results and kept 10")
    );
}

#[test]
fn a_faulty_family_is_refused() {
    for (from, to, words) in [
        ("'uniform'", "'normal'", "uniform, triplets or vector"),
        ("demand", "demands", "did you mean `demand`?"),
        ("items = 12", "items = 13", "no multiple of 3"),
        ("items = 12", "", "has no `items`"),
        ("items = 12", "items = 300_000_000", "more than 10,000,000 sizes"),
        ("demand = 3", "capacity = 90", "`largest` is above `capacity`"),
        ("8, 9]", "8, 8]", "a number twice"),
        ("8, 9]", "10]", "not from 1 to 9"),
        ("'ct'", "'Uniform'", "two families"),
        ("['triplets']", "['triplet']", "no family is called `triplet`"),
    ] {
        let scratch = Scratch::new();
        scratch.write("e.toml", FAMILIES.replacen(from, to, 1));
        scratch.arcpack("batch e.toml").fails(1, &["e.toml:", words]);
    }
}
