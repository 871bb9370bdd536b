//! Which files the command replaces, and which it leaves alone.

use std::fs;

use crate::common::solvers::Solver;
use crate::common::{Run, Scratch, project};

const JOB: &str = "1\n10\n2\n5 3\n3 4\n";
const CHANGED_JOB: &str = "1\n10\n3\n7 2\n4 3\n2 6\n";
const NOT_OURS: &[&str] = &["has been edited, or arcpack did not write it", "--force"];

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.vbp", JOB);
    scratch
}

/// Each file of the folder with its content.
fn contents(scratch: &Scratch) -> Vec<(String, Option<Vec<u8>>)> {
    scratch
        .files()
        .into_iter()
        .map(|name| (name.clone(), fs::read(scratch.path(&name)).ok()))
        .collect()
}

/// Asserts that the command is refused with `words`, and changes nothing.
#[track_caller]
fn refuses(scratch: &Scratch, arguments: &str, words: &[&str]) {
    let before = contents(scratch);
    scratch.arcpack(arguments).fails(2, words);
    assert!(contents(scratch) == before, "{arguments} changed a file");
}

fn append(scratch: &Scratch, name: &str, line: &str) {
    scratch.write(name, scratch.read(name) + line);
}

/// Stands for a solver's solution of `a.afg`.
fn write_solution(scratch: &Scratch) {
    scratch.arcpack("vbp2lp a.vbp -o start/a.lp --start a.sol --graph /dev/null -q").succeeds();
}

#[test]
fn an_ending_of_another_format_is_refused() {
    let scratch = scratch();
    scratch.write("job.xlsx", "PK\x03\x04");
    scratch.arcpack("vbp2lp a.vbp").succeeds();
    for arguments in [
        "solve a.vbp -o job.xlsx",
        "solve a.vbp -o job.xlsx --force",
        "solve a.vbp -o r.tex",
        "solve a.vbp -o r.PDF.gz",
        "solve a.vbp -o a.lp",
        "solve a.vbp -o a.sol",
        "solve a.vbp --format json -o r.toml",
        "sol2patterns a.afg a.sol -o r.docx",
        "convert a.vbp --format toml -o job.xlsx",
        "draw a.vbp --format svg -o graph.png",
        "vbp2lp a.vbp --format lp -o job.xlsx",
        "vbp2lp a.vbp --graph job.xlsx",
        "vbp2lp a.vbp --start solve.py",
        "vbp2afg a.vbp job.xlsx",
        "afg2mps a.afg a.lp",
        "afg2svg a.afg a.md",
    ] {
        refuses(&scratch, arguments, &["is another format"]);
    }
}

#[test]
fn a_file_that_is_named_as_an_output_of_its_format_is_replaced() {
    let scratch = scratch();
    for (command, names) in [
        ("solve a.vbp -o", "r.txt r.json r.csv r.html r.out r.result r"),
        ("solve a.vbp --format json -o", "r.txt r.json"),
        ("convert a.vbp -o", "b.toml b.vbp"),
        ("vbp2lp a.vbp -o", "b.lp c.mps"),
        ("vbp2lp a.vbp -o b.lp --graph", "b.afg"),
    ] {
        for name in names.split(' ') {
            scratch.write(name, "old");
            scratch.arcpack(&format!("{command} {name}")).succeeds();
            assert_ne!(scratch.read(name), "old");
        }
    }
    scratch.write("program", "\x7fELF\0\0");
    refuses(&scratch, "solve a.vbp -o program", &["binary file", "--force"]);
}

#[test]
fn a_model_or_mapping_file_of_the_users_is_left_alone() {
    for (name, format) in [("a.lp", "lp"), ("a.mps", "mps"), ("a.afg", "lp")] {
        let (scratch, command) = (scratch(), format!("vbp2lp a.vbp --format {format}"));
        scratch.write(name, "mine");
        refuses(&scratch, &command, NOT_OURS);
        scratch.arcpack(&format!("{command} --force")).succeeds();
        let written = scratch.read(name);
        // One edit keeps the file's length, and one its start.
        for edited in [written.replacen(" 3\n", " 2\n", 1), written.clone() + "* mine\n"] {
            assert_ne!(edited, written);
            scratch.write(name, edited);
            refuses(&scratch, &command, NOT_OURS);
            refuses(&scratch, &format!("{command} --reduce"), NOT_OURS);
        }
    }
}

#[test]
fn a_command_runs_again_after_a_change_to_the_instance() {
    for commands in [
        &["vbp2lp a.vbp"][..],
        &["vbp2lp a.vbp --fixed-mps"],
        &["vbp2lp a.vbp --marked-mps --formulation patterns"],
        &["vbp2lp a.vbp --prune --start a.mst"],
        &["vbp2lp a.vbp -o a.mod -o a.dat -o a.lp.gz"],
        &["vbp2lp a.vbp --graph b.afg.gz"],
        &["vbp2lp a.vbp -o a.mps", "vbp2lp a.vbp"],
        &["vbp2afg a.vbp a.afg", "afg2lp a.afg a.lp", "afg2svg a.afg"],
    ] {
        let (scratch, fresh) = (scratch(), Scratch::new());
        fresh.write("a.vbp", CHANGED_JOB);
        for job in [JOB, JOB, CHANGED_JOB, JOB, CHANGED_JOB] {
            scratch.write("a.vbp", job);
            commands.iter().for_each(|command| drop(scratch.arcpack(command).succeeds()));
        }
        commands.iter().for_each(|command| drop(fresh.arcpack(command).succeeds()));
        let found = contents(&scratch);
        assert!(contents(&fresh).iter().all(|file| found.contains(file)), "{commands:?}");
    }
}

#[test]
fn the_files_of_earlier_releases_are_known_as_ours() {
    for sample in ["mapping-1/everything", "mapping-2/full", "mapping-2/assignment"] {
        let scratch = scratch();
        for ending in ["afg", "lp"] {
            let old = fs::read(project(&format!("tests/formats/{sample}.{ending}"))).unwrap();
            scratch.write(&format!("a.{ending}"), old);
        }
        scratch.arcpack("vbp2lp a.vbp").succeeds();
    }
}

#[test]
fn a_second_model_does_not_take_the_mapping_file_of_the_first() {
    let scratch = scratch();
    scratch.arcpack("vbp2lp a.vbp").succeeds();
    refuses(&scratch, "vbp2lp a.vbp -o a.mps --reduce", &["a.afg", "solutions of a.lp"]);
    // The same columns in another format are no second model.
    scratch.arcpack("vbp2lp a.vbp -o a.mps --start a.mst").succeeds();
    refuses(&scratch, "vbp2lp a.vbp --reduce", &["solutions of a.mps"]);
    append(&scratch, "a.lp", "\\ a row of my own\n");
    refuses(&scratch, "vbp2lp a.vbp -o a.mps --reduce", &["solutions of a.lp"]);
    scratch.arcpack("vbp2lp a.vbp -o a.lp -o a.mps --reduce").succeeds();

    scratch.arcpack("vbp2lp a.vbp -o b.lp -o other.mps.gz").succeeds();
    refuses(&scratch, "vbp2lp a.vbp -o b.lp --reduce", &["solutions of other.mps.gz"]);
}

#[test]
fn a_solution_keeps_its_mapping_file() {
    let scratch = scratch();
    fs::create_dir(scratch.path("start")).unwrap();
    scratch.arcpack("vbp2lp a.vbp").succeeds();
    write_solution(&scratch);
    let plan = scratch.arcpack("sol2patterns a.afg a.sol").succeeds().stdout;
    scratch.arcpack("vbp2lp a.vbp").succeeds();
    assert!(!scratch.path("a.sol.afg").exists());

    scratch.write("a.vbp", CHANGED_JOB);
    let said = scratch.arcpack("vbp2lp a.vbp").succeeds().stderr;
    assert!(said.contains("whose mapping file is now a.sol.afg"), "{said}");
    scratch.arcpack("vbp2lp a.vbp --reduce").succeeds();
    assert_eq!(scratch.arcpack("sol2patterns a.sol.afg a.sol").succeeds().stdout, plan);
}

#[test]
fn the_picture_that_afg2svg_names_is_replaced_only_if_unedited() {
    let scratch = scratch();
    scratch.arcpack("vbp2afg a.vbp a.afg").succeeds();
    scratch.arcpack("afg2svg a.afg").succeeds();
    scratch.write("a.svg", scratch.read("a.svg").replacen("<svg", "<svg id='mine'", 1));
    refuses(&scratch, "afg2svg a.afg", NOT_OURS);
    scratch.arcpack("afg2svg a.afg a.svg").succeeds();
}

#[test]
fn a_stock_list_replaces_no_other_list() {
    let scratch = scratch();
    for list in ["customer,phone\nA,1\n", "name,length,quantity\nrail,1200,4\n"] {
        scratch.write("s.csv", list);
        refuses(&scratch, "solve a.vbp --stock-out s.csv", &["no stock list", "--force"]);
    }
    scratch.arcpack("solve a.vbp --stock-out s.csv --force").succeeds();
    scratch.write("a.vbp", CHANGED_JOB);
    scratch.arcpack("solve a.vbp --stock-out s.csv").succeeds();
}

#[test]
fn a_kept_run_replaces_only_an_earlier_one() {
    if !Solver::Cbc.is_available() || !Solver::Glpk.is_available() {
        return;
    }
    let cbc = "solve a.vbp --solver cbc --keep .";
    for name in ["model.mps", "model.afg", "solution.sol", "solver.log", "start.cbc"] {
        let scratch = scratch();
        scratch.write(name, "mine");
        refuses(&scratch, cbc, NOT_OURS);
        scratch.arcpack(&format!("{cbc} --force")).succeeds();
        append(&scratch, name, "mine\n");
        refuses(&scratch, cbc, NOT_OURS);
    }
    let scratch = scratch();
    scratch.write("settings.txt", "mine");
    scratch.arcpack("solve a.vbp --solver glpk --keep .").succeeds();
    for job in [JOB, CHANGED_JOB] {
        scratch.write("a.vbp", job);
        scratch.arcpack(cbc).succeeds();
        scratch.arcpack("sol2patterns model.afg solution.sol").succeeds();
    }
    let kept =
        "a.vbp arcpack-run.txt model.afg model.mps settings.txt solution.sol solver.log start.cbc";
    assert_eq!((&*scratch.files().join(" "), &*scratch.read("settings.txt")), (kept, "mine"));
}

#[test]
fn a_mapping_file_is_solved_as_it_is_stored() {
    if !Solver::Cbc.is_available() {
        return;
    }
    let scratch = scratch();
    scratch.copy("instances/cuts.vbp");
    for options in ["--reduce", "--formulation patterns", "--formulation assignment", "--prune"] {
        scratch.arcpack(&format!("vbp2lp cuts.vbp -o r.mps {options}")).succeeds();
        let run = scratch.arcpack("solve r.afg --solver cbc --keep run --format json -- -sec 5");
        assert_eq!(run.succeeds().json()["objective"], 17);
        assert!(scratch.read("run/model.mps") == scratch.read("r.mps"), "{options}");
    }
    refuses(&scratch, "solve r.afg --solver cbc --kerf 1", &["cannot change the model"]);
}

#[test]
fn the_steps_with_a_real_solver_run_again() {
    if !Solver::Cbc.is_available() {
        return;
    }
    let scratch = scratch();
    for (job, bins) in [(JOB, 3), (JOB, 3), (CHANGED_JOB, 4), (JOB, 3)] {
        scratch.write("a.vbp", job);
        scratch.arcpack("vbp2lp a.vbp").succeeds();
        Run::of(scratch.command("cbc").args(["a.lp", "-solve", "-solution", "a.sol"])).succeeds();
        let run = scratch.arcpack("sol2patterns a.afg a.sol --format json");
        assert_eq!(run.succeeds().json()["objective"], bins);
    }
}

#[test]
fn the_printed_command_sets_a_zero_gap_where_the_model_needs_one() {
    let scratch = scratch();
    let said = |options: &str| scratch.arcpack(&format!("vbp2lp {options}")).succeeds().stderr;
    assert!(said("a.vbp").contains("cbc a.lp -solve"));
    assert!(said("a.vbp --partial").contains("cbc a.lp -ratioGap 0 -solve"));
}
