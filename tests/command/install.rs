//! What goes around the program when it is installed: links, man pages and completions.
#![cfg(unix)]

use std::fs;

use crate::common::{Run, Scratch};

#[test]
fn each_link_runs_its_subcommand() {
    let scratch = Scratch::new();
    scratch.copy("instances/cuts.vbp");
    scratch.arcpack("links bin").succeeds();
    let run = |line: &str| {
        let (name, arguments) = line.split_once(' ').unwrap();
        Run::of(scratch.command(scratch.path("bin").join(name)).args(arguments.split(' ')))
            .succeeds()
    };
    run("vbp2afg cuts.vbp graph.afg -3 0 I");
    run("afg2lp graph.afg graph.lp");
    run("vbp2lp cuts.vbp");
    assert_eq!(scratch.read("graph.lp"), scratch.read("cuts.lp"));
    for name in ["sol2patterns", "afg2mps", "afg2ampl", "afg2svg", "vbpsol"] {
        assert!(run(&format!("{name} --help")).stdout.contains(&format!("Usage: arcpack {name}")));
    }
}

#[test]
fn links_displace_nothing_unasked_and_give_back_what_they_displaced() {
    let scratch = Scratch::new();
    scratch.write("vbpsol", "the old one");
    scratch.arcpack("links .").fails(1, &["vbpsol", "--force"]);
    scratch.arcpack("links . --remove").succeeds();
    assert_eq!(scratch.files(), ["vbpsol"]);

    scratch.arcpack("links . --force").succeeds();
    scratch.arcpack("links .").succeeds();
    assert!(scratch.path("vbpsol").is_symlink());
    assert_eq!(scratch.read("vbpsol.before-arcpack"), "the old one");

    // As when VPSolver is installed again over the link.
    fs::remove_file(scratch.path("vbpsol")).unwrap();
    scratch.write("vbpsol", "a newer one");
    scratch.arcpack("links . --force").fails(1, &["vbpsol.before-arcpack"]);
    fs::remove_file(scratch.path("vbpsol")).unwrap();
    scratch.arcpack("links .").succeeds();

    scratch.arcpack("links . --remove").succeeds();
    assert_eq!(scratch.files(), ["vbpsol"]);
    assert_eq!(scratch.read("vbpsol"), "the old one");
}

#[test]
fn every_subcommand_has_a_man_page_and_completions() {
    let scratch = Scratch::new();
    scratch.arcpack("manuals share").succeeds();
    let help = scratch.arcpack("--help").succeeds().stdout;
    let listed = help.split_once("Commands:\n").unwrap().1.split_once("\n\n").unwrap().0;
    let names = listed.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<&str> = names.filter(|&name| !["", "help"].contains(&name)).collect();
    assert!(names.contains(&"solve") && names.contains(&"vbpsol"), "{names:?}");
    let fish = scratch.read("share/fish/vendor_completions.d/arcpack.fish");
    for name in names {
        let page = scratch.read(&format!("share/man/man1/arcpack-{name}.1"));
        assert!(page.contains(r"time\-limit"), "{name}");
        assert!(fish.contains(name), "{name}");
    }

    let complete = "source share/bash-completion/completions/arcpack
        COMP_WORDS=(arcpack solve --solver gu) COMP_CWORD=3
        _arcpack arcpack gu --solver && echo ${COMPREPLY[*]}";
    assert_eq!(Run::of(scratch.command("bash").args(["-c", complete])).stdout, "gurobi\n");
}
