//! Every `sh` block of the README and the manual runs, and every link leads somewhere.
#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::common::solvers::{Release, Solver};
use crate::common::{ARCPACK, Run, Scratch, project};

const COMMANDS: [Solver; 3] = [Solver::Cbc, Solver::Glpk, Solver::LpSolve];

fn files(folder: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path())
}

fn pages() -> Vec<PathBuf> {
    let manual = files("docs").filter(|path| path.extension().is_some_and(|it| it == "md"));
    manual.chain([project("README.md")]).collect()
}

/// Runs a page's blocks in order, so many `times` in one folder, and returns how many ran.
fn run_blocks(page: &Path, times: usize) -> usize {
    let scratch = Scratch::new();
    for example in files("instances") {
        let name = example.file_name().unwrap().to_str().unwrap();
        scratch.write(&format!("instances/{name}"), fs::read(&example).unwrap());
    }
    let text = fs::read_to_string(page).unwrap();
    let blocks = text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let mut ran = 0;
    for block in std::iter::repeat_n(blocks, times).flatten() {
        let code = block.lines().map(|line| line.split(" # ").next().unwrap());
        let words: Vec<&str> = code.flat_map(|line| line.split([' ', '"'])).collect();
        let mentions = |word: &str| words.contains(&word);
        let is_needed =
            |it: &Solver| mentions(it.name()) || *it == Solver::Glpk && mentions("glpk");
        let from_conda = ["highs", "scip"].into_iter().filter(|name| mentions(name));
        let folders: Option<Vec<_>> =
            from_conda.map(|name| Release::Conda(name).folder()).collect();
        let is_ready = COMMANDS.into_iter().filter(is_needed).all(Solver::is_available);
        let Some(mut folders) = folders.filter(|_| is_ready) else {
            // Later blocks may need what this one writes.
            break;
        };
        folders.insert(0, Path::new(ARCPACK).parent().unwrap().into());
        folders.extend(env::split_paths(&env::var_os("PATH").unwrap()));
        let path = env::join_paths(folders).unwrap();
        let script = block.replace("cargo run --release --", "arcpack");
        let mut shell = scratch.command("sh");
        let run =
            Run::of(shell.args(["-ec", &script]).env("PATH", &path).env("HOME", scratch.root()));
        assert_eq!(run.status, Some(0), "{}:\n{block}\n{}", page.display(), run.stderr);
        ran += 1;
    }
    ran
}

#[test]
fn the_commands_work() {
    let ran: usize = pages().iter().map(|page| run_blocks(page, 1)).sum();
    assert!(ran >= 10, "only {ran} blocks ran");
}

#[test]
fn the_readmes_commands_work_twice_in_a_row() {
    if Solver::Cbc.is_available() {
        assert!(run_blocks(&project("README.md"), 2) >= 4);
    }
}

#[test]
fn the_links_lead_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for target in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let is_local = !target.is_empty() && !target.starts_with("http");
            assert!(!is_local || page.with_file_name(target).exists(), "{page:?}: {target}");
        }
    }
}

/// The first line of each subcommand's entry in `--help`, without that of `help`.
fn listed_subcommands(scratch: &Scratch) -> Vec<String> {
    let help = scratch.arcpack("--help").succeeds().stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|it| !it.is_empty());
    let entries = listed.filter(|it| !it.starts_with("   ") && !it.starts_with("  help"));
    let entries = Vec::from_iter(entries.map(|line| line.trim().to_owned()));
    assert!(entries.len() > 10, "{entries:?}");
    entries
}

#[test]
fn every_subcommand_has_an_example_in_its_help() {
    let scratch = Scratch::new();
    for line in listed_subcommands(&scratch) {
        let name = line.split(' ').next().unwrap();
        let help = scratch.arcpack(&format!("{name} --help")).succeeds().stdout;
        let examples = help.split_once("Example").map_or("", |(_, examples)| examples);
        assert!(examples.contains(name), "{help}");
    }
}

#[test]
fn every_subcommand_is_listed_with_the_summary_that_opens_its_help() {
    let scratch = Scratch::new();
    for line in listed_subcommands(&scratch) {
        let (name, summary) = line.split_once(' ').expect(&line);
        let own = scratch.arcpack(&format!("{name} -h")).succeeds().stdout;
        assert!(own.starts_with(summary.trim_start()), "{line}\n{own}");
    }
}
