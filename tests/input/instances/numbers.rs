//! Files in a researcher's own layout, and the option that describes them.

use arcpack::{Bin, ErrorKind, Instance, Item, Result};

use super::formats::{BPP, CSP, VBP, VSBPP};
use super::{instance, number, read, refused};
use crate::common::Scratch;

fn described(text: &str, description: &str) -> Result<Instance> {
    read("a.dat", text, &format!("numbers = '{description}'")).map(|it| it.0)
}

/// Solves a file of tests/data/layouts.
fn solve(file: &str, options: &[&str]) -> crate::common::Run {
    let scratch = Scratch::new();
    scratch.copy(&format!("tests/data/layouts/{file}"));
    let mut command = scratch.command(crate::common::ARCPACK);
    crate::common::Run::of(command.args(["solve", file, "--format", "json"]).args(options))
}

#[test]
fn a_layout_that_is_not_known_is_called_so() {
    for file in ["index-demand.txt", "flat-bin-types.txt", "one-orlib.bpa"] {
        let run = solve(file, &[]).fails(1, &["layout", "is not recognised", "--numbers"]);
        assert_eq!(run.stdout, "");
    }
    solve("rolls.dzn", &[]).fails(1, &["MiniZinc"]);
}

#[test]
fn a_guessed_layout_under_an_unknown_ending_is_a_doubt() {
    let run = solve("fragile.BPPFI", &[]).fails(1, &[".bppfi", "--input-format csp", "--numbers"]);
    assert_eq!(run.stdout, "");
    solve("fragile.BPPFI", &["--input-format", "csp"]).succeeds();
    for (name, text) in [("a.txt", CSP), ("a", CSP), ("a.CSP", CSP), ("a.BPP.gz", BPP)] {
        assert_eq!(instance(name, text, "").warnings, []);
    }
    assert_eq!(instance("a.bpp", CSP, "").warnings.len(), 1);
}

#[test]
fn the_researchers_files_are_solved_once_they_are_described() {
    for (file, options, objective) in [
        ("index-demand.txt", ["--numbers", "capacity capacity (skip demand size size)*"], 9),
        ("flat-bin-types.txt", ["--numbers", "items bins skip skip (capacity cost)* size*"], 309),
        ("one-orlib.bpa", ["--input-format", "orlib"], 4),
    ] {
        assert_eq!(solve(file, &options).succeeds().json()["objective"], objective, "{file}");
    }
}

#[test]
fn a_description_gives_the_same_job_as_the_format_that_it_describes() {
    for (text, description) in [
        (BPP, "items capacity size*"),
        (CSP, "skip / capacity / (size demand /)*"),
        (VSBPP, "bins (capacity quantity cost)* items (size demand)*"),
        (VBP, "dimensions capacity* items (size* demand)*"),
    ] {
        let (read, known) = (described(text, description).unwrap(), instance("a.txt", text, ""));
        assert_eq!((read.bins, read.items), (known.bins, known.items), "{description}");
    }
}

#[test]
fn sizes_and_demands_may_stand_in_lists_of_their_own() {
    let items = [Item::new([number("6.5"), 1.into()], 3), Item::new([4, 2], 1)];
    for (text, description) in [
        ("2 10 8 6.5 4 1 2 3 1", "items capacity capacity size* size* demand*"),
        ("v1 of 3\n10 8\n6.5 4\n1 2\n3 1\n", "skip* / capacity capacity / size* / size* / demand*"),
    ] {
        let read = described(text, description).unwrap();
        assert_eq!((&read.bins[..], &read.items[..]), (&[Bin::new([10, 8])][..], &items[..]));
    }
    let named = described("Hall B\n10\npost 4\nrail 4", "name / capacity (name size)*").unwrap();
    assert_eq!(named.name.as_deref(), Some("Hall B"));
    assert_eq!(named.items, ["post", "rail"].map(|name| Item::new([4], 1).named(name)));
}

#[test]
fn a_file_that_does_not_follow_its_description_is_refused_where_it_departs() {
    for (text, description, line, words) in [
        ("10\n6 3\n4", "capacity (size demand)*", 3, "ends where a demand should follow"),
        ("10\n6\n3 4 1", "capacity / (size demand /)*", 2, "just a size and a demand"),
        ("3 10\n6 4", "items capacity size*", 1, "promises 3 items but holds 2"),
        ("1 10\n6\n4", "items capacity size*", 3, "promises 1 item, but more follows"),
        ("10\n6 4\n3", "capacity / size* / demand*", 2, "2 items but holds 1"),
        ("10\n6 4\n3", "capacity / size* /", 3, "goes on where its description ends"),
        ("10\n6 1.5", "capacity (size demand)*", 2, "not a whole number"),
        ("10\n6\n11", "capacity size*", 3, "fits no bin"),
    ] {
        refused(described(text, description), Some(line), words);
    }
}

#[test]
fn a_description_that_makes_no_sense_is_refused() {
    for (description, words) in [
        ("capacity weight*", "`weight` is not one of its words"),
        ("capacity (size", "needs a `)*`"),
        ("capacity ((size)*)*", "needs a `)*`"),
        ("capacity size)*", "has no `(`"),
        ("capacity size", "the items need"),
        ("size*", "no `capacity`"),
        ("(capacity size)*", "either one item or one bin type"),
        ("capacity ()*", "either one item or one bin type"),
        ("capacity (size demand demand)*", "`demand` stands twice"),
        ("capacity size* / items", "must come before what it counts"),
        ("bins capacity size*", "with several bin types"),
    ] {
        assert_eq!(refused(described("1 2", description), None, words).kind(), ErrorKind::Usage);
    }
    for other in ["input_format = 'csp'", "capacity = 5"] {
        let outcome = read("a", "1 1", &format!("numbers = 'capacity size*'\n{other}"));
        assert_eq!(refused(outcome, None, "numbers").kind(), ErrorKind::Usage);
    }
}

#[test]
fn an_experiment_describes_its_files() {
    let scratch = Scratch::new();
    scratch.copy("tests/data/layouts/index-demand.txt");
    let model = "name = 'a'\nnumbers = 'capacity capacity (skip demand size size)*'";
    let experiment = format!("instances = ['*.txt']\noutput = 'out'\n[[models]]\n{model}");
    scratch.write("experiment.toml", experiment);
    scratch.arcpack("batch experiment.toml").succeeds();
    let solved = scratch.arcpack("solve out/a/index-demand.txt.afg --format json").succeeds();
    assert_eq!(solved.json()["objective"], 9);
}
