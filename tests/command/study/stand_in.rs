//! A solver that hangs, crashes and lies, and a study that is killed.

use std::fs;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use super::{lines, runs, stand_in, study};
use crate::archive::{edit, faults, sha256};
use crate::common::{ARCPACK, Run, Scratch};

#[track_caller]
pub fn eventually(what: &str, condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(180), "never happened: {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn has_ended(id: &str) -> bool {
    let state = Run::of(Command::new("ps").args(["-o", "stat=", "-p", id])).stdout;
    state.trim().is_empty() || state.trim().starts_with('Z')
}

/// The processes that the stand-in has listed. Only on Linux is the one that leaves its group found.
fn processes(scratch: &Scratch) -> Vec<String> {
    let (listed, reached) = (scratch.read("ids"), if cfg!(target_os = "linux") { 3 } else { 2 });
    listed.lines().flat_map(|line| line.split(' ').take(reached)).map(String::from).collect()
}

fn start(scratch: &Scratch, arguments: &str) -> Child {
    fs::create_dir_all(scratch.path("tmp")).unwrap();
    let mut command = scratch.command(ARCPACK);
    command.args(arguments.split(' ')).env("TMPDIR", scratch.path("tmp"));
    command.stderr(Stdio::null()).spawn().unwrap()
}

#[test]
fn every_way_to_fail_is_an_outcome_and_every_lie_a_contradiction() {
    let modes = "honest modest boastful denying overbound cheating silent crashing unlicensed";
    let scratch = study(&String::from_iter(modes.split(' ').map(|mode| stand_in(mode, ""))));
    let said = scratch.arcpack("study s.toml -q").succeeds().stderr;
    assert!(said.contains("pegs.vbp@unlicensed.1: no licence: Error 10009"), "{said}");
    let expected = [
        "honest|optimal|true|1|1",
        "modest|feasible|false|2|1",
        "boastful|optimal|false|2|2",
        "denying|infeasible|false||",
        "overbound|feasible|false|1|1.5",
        "cheating|invalid solution|false||",
        "silent|no solution|false||",
        "crashing|crashed|false|2|",
        "unlicensed|no licence|false||",
    ];
    let all = runs(&scratch);
    assert_eq!(lines(&all, "solver outcome solved objective bound"), expected);
    assert_eq!(lines(&all[..1], "version nodes root_bound relaxation arcs"), ["'7.1|3|0.5|1|5"]);
    assert!(scratch.read(&format!("archive/{}", all[0]["log"])).starts_with("version: 7.1"));

    let run = scratch.arcpack("results s.toml -q").succeeds();
    let honest = "but m/sets/pegs.vbp@honest.1 has a checked solution of 1";
    let contradictions = [
        format!("@boastful.1 calls 2 optimal, {honest}"),
        format!("@denying.1 calls the model infeasible, {honest}"),
        format!("@overbound.1 gives a bound of 1.5, {honest}"),
        "@cheating.1 contradicts itself: its final solution fails the check".into(),
    ];
    assert_eq!(run.stderr.lines().count(), contradictions.len(), "{}", run.stderr);
    assert!(
        run.stderr.lines().zip(&contradictions).all(|(it, words)| it.contains(words)),
        "{}",
        run.stderr
    );
    assert!(
        run.stdout.contains("1 of 9 runs solved. Counted as unsolved: 2 contradicted, 1 crashed")
    );

    // A rerun repeats nothing. Force repeats only what may go better now.
    assert!(scratch.arcpack("study s.toml").succeeds().stderr.contains("made 0 runs and kept 9"));
    assert!(
        scratch
            .arcpack("study s.toml --force")
            .succeeds()
            .stderr
            .contains("made 2 runs and kept 7")
    );
    assert_eq!(scratch.read("calls").lines().count(), 11);
    scratch.arcpack("verify archive").succeeds();
}

#[test]
fn limits_hold_for_a_solver_that_ignores_them() {
    let limits = [
        ("hanging", "time_limit = 1"),
        ("greedy", "memory = '40MB'"),
        ("spinning", "time_limit = 1"),
        ("littering", ""),
    ];
    let scratch = study(&String::from_iter(limits.map(|(mode, keys)| stand_in(mode, keys))));
    scratch.arcpack("study s.toml").succeeds();
    let all = runs(&scratch);
    let expected = ["time limit|2", "memory limit|", "time limit|", "optimal|1"];
    assert_eq!(lines(&all, "outcome objective"), expected);
    assert!(processes(&scratch).iter().all(|id| has_ended(id)));
    let number = |run: usize, column: &str| all[run][column].parse::<f64>().unwrap();
    assert!(number(1, "memory_bytes") > 40e6 && number(3, "memory_bytes") < 8e6, "{all:?}");
    // Its four children had the time of one core, which counts although nothing waited for them.
    let (cpu, wall) = (number(2, "cpu_seconds"), number(2, "seconds"));
    assert!(!cfg!(target_os = "linux") || (0.0 < cpu && cpu < 1.3 * wall + 0.3), "{cpu} {wall}");
}

#[test]
fn a_study_that_is_killed_leaves_nothing_running_and_resumes_where_it_was() {
    for signal in ["KILL", "TERM"] {
        let scratch = study(&stand_in("blocking", "seeds = 4"));
        scratch.write("block", "");
        let mut child = start(&scratch, "study s.toml --jobs 1");
        eventually("the third run", || {
            fs::read_to_string(scratch.path("ids")).is_ok_and(|it| it.ends_with('\n'))
        });
        Run::of(Command::new("sh").args([
            "-c",
            r#"kill -s "$0" "$1""#,
            signal,
            &child.id().to_string(),
        ]));
        assert!(!child.wait().unwrap().success());
        eventually("the solver's processes end", || {
            processes(&scratch).iter().all(|id| has_ended(id))
        });
        eventually("its files go", || fs::read_dir(scratch.path("tmp")).unwrap().next().is_none());
        let partial = scratch.arcpack("results s.toml").fails(1, &["lack 2 runs", "@blocking.3"]);
        assert!(partial.stdout.contains("Not counted: 2 runs"), "{}", partial.stdout);

        fs::remove_file(scratch.path("block")).unwrap();
        assert!(
            scratch
                .arcpack("study s.toml --jobs 1")
                .succeeds()
                .stderr
                .contains("made 2 runs and kept 2")
        );
        assert_eq!(scratch.read("calls").replace("blocking ", ""), "1\n2\n3\n3\n4\n");
        assert_eq!(lines(&runs(&scratch), "outcome"), ["optimal"; 4]);
        scratch.arcpack("verify archive").succeeds();
    }
}

#[test]
fn a_solver_ends_even_if_the_process_that_watches_it_is_killed() {
    let scratch = study(&stand_in("hanging", ""));
    let mut child = start(&scratch, "study s.toml");
    eventually("the run", || {
        fs::read_to_string(scratch.path("ids")).is_ok_and(|it| it.ends_with('\n'))
    });
    let solver = &processes(&scratch)[0];
    Run::of(Command::new("sh").args(["-c", r#"kill -s KILL $(ps -o ppid= -p "$0")"#, solver]))
        .succeeds();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    eventually("the solver's processes end", || processes(&scratch).iter().all(|id| has_ended(id)));
    scratch.arcpack("results s.toml").fails(1, &["none of the study's runs"]);
}

#[test]
fn shards_and_jobs_share_the_runs_and_never_outnumber_the_cores() {
    let scratch = study(&stand_in("crowding", "seeds = 12"));
    fs::create_dir(scratch.path("running")).unwrap();
    let options = ["--shard 1/3", "--shard 2/3", "--shard 3/3", "--shard 1/2"];
    for mut child in options.map(|it| start(&scratch, &format!("study s.toml --jobs 64 {it}"))) {
        assert!(child.wait().unwrap().success());
    }
    assert_eq!((scratch.read("calls").lines().count(), runs(&scratch).len()), (12, 12));
    let record: toml::Table =
        scratch.read("archive/m/sets/pegs.vbp@crowding.1.toml").parse().unwrap();
    let most = || scratch.read("crowds").lines().map(|it| it.parse::<i64>().unwrap()).max();
    assert!(most() <= record["machine"]["cores"].as_integer());

    scratch.write("crowds", "");
    edit(&scratch, "s.toml", "seeds = 12", "seeds = 16");
    let said = scratch.arcpack("study s.toml --jobs 8 --threads 1").succeeds().stderr;
    assert!(said.contains("room for 1 run of `crowding` at once"), "{said}");
    assert_eq!(most(), Some(1));
}

#[test]
fn a_template_passes_on_its_words_and_no_name() {
    let table = r#"[[solvers]]
name = "a b; $(touch pwned)/.."
solver = ["./stand_in.sh", "echoing", "$(touch pwned) 'x' *", "--in={lp}", "{{seed}}={seed}", "{ }"]
options = "{time_limit} 'two words' {threads} {memory} {solution} {start}"
seeds = [7]
time_limit = 30.5
memory = "2GB"
start = true
like = "cbc"
"#;
    let scratch = study(table);
    fs::rename(scratch.path("sets/pegs.vbp"), scratch.path("sets/$(touch pwned) `x`.vbp")).unwrap();
    scratch.arcpack("study s.toml").succeeds();
    let heard = scratch.read(&format!("archive/{}", runs(&scratch)[0]["log"]));
    let expected = "echoing|$(touch pwned) 'x' *|--in=model.lp|{seed}=7|{ }|30.5|two words|1|2000|solution.sol|start.cbc|";
    assert_eq!(heard.replace('\n', "|"), expected);
    scratch.arcpack("verify archive").succeeds();
}

#[test]
fn a_run_changes_only_by_force() {
    let scratch = study(&stand_in("honest", "time_limit = 50"));
    scratch.arcpack("study s.toml").succeeds();
    edit(&scratch, "s.toml", "= 50", "= 40");
    scratch.arcpack("study s.toml").fails(1, &["settings have changed", "--force"]);
    scratch.arcpack("results s.toml").fails(1, &["none of the study's runs"]);
    assert!(scratch.arcpack("study s.toml --force").succeeds().stderr.contains("made 1 run "));

    scratch.write("sets/pegs.vbp", "1\n12\n1\n6 2\n");
    scratch.arcpack("batch s.toml --force").succeeds();
    assert_eq!(faults(&scratch, "verify archive"), ["outdated: m/sets/pegs.vbp@honest.1.toml"]);
    scratch.arcpack("study s.toml").fails(1, &["the model has changed"]);
    scratch.arcpack("study s.toml --force").succeeds();
    scratch.arcpack("verify archive").succeeds();
}

#[test]
fn verify_checks_each_solution_again() {
    let scratch = study(&stand_in("honest", ""));
    scratch.arcpack("study s.toml").succeeds();
    let [solution, record] =
        ["sol", "toml"].map(|it| format!("archive/m/sets/pegs.vbp@honest.1.{it}"));
    let body = || scratch.read(&record).splitn(3, '\n').nth(2).unwrap().to_owned();
    let (old_solution, old_body) = (sha256(scratch.read(&solution)), sha256(body()));
    edit(&scratch, &solution, "X0 1", "X0 0");
    assert_eq!(faults(&scratch, "verify archive"), ["changed: m/sets/pegs.vbp@honest.1.sol"]);
    edit(&scratch, &record, &old_solution, &sha256(scratch.read(&solution)));
    assert_eq!(faults(&scratch, "verify archive")[2], "changed: m/sets/pegs.vbp@honest.1.toml");
    edit(&scratch, &record, &old_body, &sha256(body()));
    assert_eq!(faults(&scratch, "verify archive"), ["invalid: m/sets/pegs.vbp@honest.1.sol"]);
}
