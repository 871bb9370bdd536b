//! The command at its limits: memory and time from the first byte, signals, and hostile names.
//!
//! How closely the limits hold is measured by `scripts/bench_limits.py`.
#![cfg(unix)]

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::common::{ARCPACK, Run, Scratch};
use arcpack::{Bin, Control, Error, ErrorKind, Instance, Item, Model, ModelOptions};

/// Every subcommand that reads an instance, with `IN` for its file.
const READERS: [&str; 6] = [
    "vbp2lp IN -o out.lp",
    "solve IN",
    "inspect IN",
    "draw IN -o out.svg",
    "convert IN -o out.toml",
    "vbp2afg IN out.afg",
];

/// `arcpack` with `arguments`, after the shell has run `setup`.
fn after(scratch: &Scratch, setup: &str, arguments: &str) -> Command {
    let mut command = scratch.command("sh");
    command.args(["-c", &format!("{setup}; exec \"$0\" \"$@\""), ARCPACK]);
    command.args(arguments.split(' '));
    command
}

fn piped(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Waits for `child` without reading its output or ending its input.
fn ending(mut child: Child) -> Run {
    let _open = child.stdin.take();
    let (status, mut stderr) = (child.wait().unwrap().code(), String::new());
    child.stderr.unwrap().read_to_string(&mut stderr).unwrap();
    Run { status, stdout: String::new(), stderr }
}

/// A run that has written one model to a temporary file, and waits for a reader of the next.
fn held_up(scratch: &Scratch, setup: &str, options: &str) -> Child {
    let items: String = (0..60).map(|item| format!("{} 2\n", 211 + 11 * item + item % 7)).collect();
    scratch.write("a.vbp", format!("1\n3000\n60\n{items}"));
    let mut child =
        piped(&mut after(scratch, setup, &format!("vbp2lp a.vbp -o a.lp -o - {options}")));
    // Ends early only if the time limit was reached first.
    let _ = child.stdout.as_mut().unwrap().read_exact(&mut [0]);
    child
}

fn signal(name: &str, child: &Child) {
    Run::of(Command::new("sh").arg("-c").arg(format!("kill -{name} {}", child.id()))).succeeds();
}

#[test]
fn the_memory_limit_holds_while_any_format_is_read() {
    let scratch = Scratch::new();
    let lines = |line: &dyn Fn(u32) -> String| (1..=30_000).map(line).collect::<String>();
    let toml = lines(&|n| format!("[[items]]\nsize = {n}\n"));
    scratch.write("a.toml", format!("[[bins]]\ncapacity = 1e6\n{toml}"));
    scratch.write("a.vbp", format!("1 1000000 30000 {}", lines(&|n| format!("{n} 1\n"))));
    scratch.write("a.txt", format!("30000\n1000000\n{}", lines(&|n| format!("{n}\n"))));
    scratch.write("a.csv", format!("length\n{}", lines(&|n| format!("{n}\n"))));
    let toml = READERS.map(|it| it.replace("IN", "a.toml"));
    let others = ["solve a.vbp", "solve a.txt", "solve a.csv --capacity 1e6"];
    for command in toml.iter().map(String::as_str).chain(others) {
        let run = scratch.arcpack(&format!("{command} --max-memory 2MB"));
        run.fails(4, &["memory limit of 2.0 MB while reading"]);
    }
    assert_eq!(scratch.files(), ["a.csv", "a.toml", "a.txt", "a.vbp"]);
}

#[test]
fn an_endless_input_ends_at_the_memory_limit() {
    let scratch = Scratch::new();
    for command in READERS {
        let command = format!("{} --max-memory 3MB", command.replace("IN", "-"));
        let mut child = piped(&mut after(&scratch, ":", &command));
        while child.stdin.as_mut().unwrap().write_all(&[b'1'; 1 << 16]).is_ok() {}
        ending(child).fails(4, &["memory limit of 3.0 MB while reading"]);
    }
}

#[test]
fn the_time_limit_ends_a_wait_for_input() {
    let scratch = Scratch::new();
    scratch.copy("tests/data/solutions/csp/graph.afg");
    let others = ["sol2patterns graph.afg IN", "vbpsol graph.afg IN", "afg2lp IN out.lp"];
    let start = |command: &str| {
        let command = format!("{} --time-limit 0.5", command.replace("IN", "-"));
        piped(&mut after(&scratch, ":", &command))
    };
    for child in READERS.into_iter().chain(others).map(start).collect::<Vec<_>>() {
        ending(child).fails(4, &["time limit of 0.5 s"]);
    }
}

#[test]
fn the_time_limit_ends_a_wait_for_a_reader_and_leaves_no_file() {
    let scratch = Scratch::new();
    ending(held_up(&scratch, ":", "--time-limit 1")).fails(4, &["time limit of 1 s"]);
    assert_eq!(scratch.files(), ["a.vbp"]);
}

#[test]
fn conflicts_count_against_both_limits() {
    let mut instance = Instance::new(vec![Bin::new([10])], vec![Item::new([1], 1); 400]);
    let (pairs, mut rng) =
        ((0..400).flat_map(|a| (0..a).map(move |b| (a, b))), fastrand::Rng::with_seed(1));
    instance.conflicts = pairs.filter(|_| rng.bool()).collect();
    let lower = |control: &_| arcpack::internal::lowered(&instance, control).unwrap_err();
    let compile =
        |control: &_| Model::compile(&instance, &ModelOptions::default(), control).unwrap_err();
    let says = |error: Error, cause: &str, remedy: &str| {
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
        assert!(error.message().starts_with(cause), "{error}");
        let remedies: String = error.remedies().iter().map(ToString::to_string).collect();
        assert!(remedies.contains(remedy), "{remedies}");
    };
    let timed = &Control::default().with_time_limit(Duration::ZERO);
    let cramped = &Control::default().with_max_memory(500_000);
    for (control, limit) in [(timed, "time limit of 0 s"), (cramped, "memory limit of 500.0 kB")] {
        let cause = format!("reached the {limit} while lowering the instance");
        for error in [lower(control), compile(control)] {
            assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
            assert!(error.message().starts_with(&cause), "{error}");
        }
    }
    assert_eq!(arcpack::solve(&instance, cramped).unwrap_err().kind(), ErrorKind::Limit);
    // This holds the instance, but not what is made of its conflicts.
    let roomier = &Control::default().with_max_memory(1_200_000);
    let cause = |stage| format!("reached the memory limit of 1.2 MB while {stage}");
    says(lower(roomier), &cause("turning conflicts into dimensions"), "conflicts cost dimensions");
    says(compile(roomier), &cause("listing conflicts"), "`arcpack solve` finds a packing");
}

#[cfg(target_os = "linux")]
#[test]
fn ulimit_sets_the_default_limit_and_caps_a_given_one() {
    let scratch = Scratch::new();
    File::create(scratch.path("a.vbp")).unwrap().set_len(250_000_000).unwrap();
    for (setup, options) in [("ulimit -v 250000", "-q"), ("ulimit -d 250000", "--max-memory 1GB")] {
        let run = Run::of(&mut after(&scratch, setup, &format!("vbp2lp a.vbp {options}")));
        run.fails(4, &["memory limit of 204.8 MB"]);
    }
    // Under our limit, but with the program's own address space past the system's.
    File::create(scratch.path("a.vbp")).unwrap().set_len(65_000_000).unwrap();
    let run = Run::of(&mut after(&scratch, "ulimit -v 80000", "vbp2lp a.vbp"));
    run.fails(4, &["the memory that the system gives"]);
}

#[test]
fn no_signal_that_can_be_caught_leaves_a_partial_file() {
    for (name, number) in [("HUP", 1), ("QUIT", 3), ("ALRM", 14)] {
        // A shell's background job, or one under `nohup`, passes on that it ignores these.
        if Command::new("sh")
            .args(["-c", &format!("ulimit -c 0; kill -{name} $$")])
            .status()
            .unwrap()
            .success()
        {
            eprintln!("skipped SIG{name}, which the tests were started to ignore");
            continue;
        }
        let scratch = Scratch::new();
        let child = held_up(&scratch, "ulimit -c 0", "-q");
        assert!(scratch.files().len() > 1);
        signal(name, &child);
        assert_eq!(child.wait_with_output().unwrap().status.signal(), Some(number));
        assert_eq!(scratch.files(), ["a.vbp"]);
    }
}

#[test]
fn a_hangup_is_ignored_under_nohup() {
    let scratch = Scratch::new();
    let child = held_up(&scratch, "trap '' HUP", "-q");
    signal("HUP", &child);
    assert!(child.wait_with_output().unwrap().status.success());
    assert_eq!(scratch.files(), ["a.afg", "a.lp", "a.vbp"]);
}

#[test]
fn no_output_replaces_the_file_behind_a_standard_stream() {
    let scratch = Scratch::new();
    let list = "length\n4\n";
    for (name, command) in [
        ("p.csv", "solve - --capacity 9 -o p.csv"),
        ("p.csv", "solve /dev/stdin --capacity 9 -o p.csv"),
        ("p.toml", "convert - --capacity 9 -o ./p.toml"),
        ("p.afg", "vbp2lp - --capacity 9 -o p.lp"),
        ("p.svg", "draw - --capacity 9 -o p.svg"),
        ("p.csv", "sol2patterns graph.afg - -o p.csv"),
    ] {
        scratch.write(name, list);
        let run = Run::of(&mut after(&scratch, &format!("exec < {name}"), command));
        run.fails(2, &["would overwrite an input"]);
        assert_eq!(scratch.read(name), list);
    }
    scratch.write("log", "before\n");
    let command = "convert p.csv --capacity 9 --format vbp -o /dev/stdout";
    Run::of(&mut after(&scratch, "exec >> log", command)).succeeds();
    assert_eq!(scratch.read("log"), "before\n1\n9\n1\n4 1\n");
}

#[test]
fn an_error_shows_only_the_ends_of_a_long_name() {
    let scratch = Scratch::new();
    let name = "x".repeat(300_000);
    let item = format!("[[bins]]\ncapacity = 5\n[[items]]\nname = '{name}'");
    for (text, words) in [
        (format!("{item}\nsize = 6"), "xxx\" fits no bin"),
        (format!("{item}\n{name} = 6"), "unknown key `xxx"),
        (format!("conflicts = [['{name}y', 'a']]\n{item}\nsize = 1"), "no item is called \"xxx"),
    ] {
        scratch.write("a.toml", text);
        let run = scratch.arcpack("solve a.toml").fails(1, &[words, "x...x"]);
        assert!(run.stderr.len() < 1500, "{} bytes", run.stderr.len());
    }
}

const HOSTILE: &str = "a\u{1b}]0;b\u{7}\u{7f}\u{9b}2J\u{202e}z";

fn with_hostile_names() -> Scratch {
    let mut instance = Instance::new(
        vec![Bin::new([9]).named(HOSTILE)],
        vec![Item::new([4], 1).named(HOSTILE).in_group(HOSTILE)],
    );
    (instance.name, instance.dimensions) = (Some(HOSTILE.into()), vec![HOSTILE.into()]);
    let scratch = Scratch::new();
    scratch.write("a.toml", instance.to_toml().unwrap());
    scratch
}

#[track_caller]
fn assert_printable(text: &str) {
    assert!(
        text.contains("]0;b")
            && !text.contains(['\u{1b}', '\u{7}', '\u{7f}', '\u{9b}', '\u{202e}']),
        "{text:?}"
    );
}

#[test]
fn json_toml_and_text_hold_no_control_characters() {
    let scratch = with_hostile_names();
    for command in
        ["solve", "solve --format json", "inspect", "inspect --format json", "convert -o -"]
    {
        assert_printable(&scratch.arcpack(&format!("{command} a.toml")).succeeds().stdout);
    }
    let json = scratch.arcpack("solve a.toml --format json").json().to_string();
    assert!(json.contains(&serde_json::to_string(HOSTILE).unwrap()), "{json}");
}

#[test]
#[allow(unsafe_code, reason = "the standard library cannot open a terminal")]
fn csv_keeps_names_in_a_pipe_and_blanks_control_characters_on_a_terminal() {
    use std::os::fd::FromRawFd;
    use std::ptr::null_mut;

    let scratch = with_hostile_names();
    assert!(scratch.arcpack("solve a.toml --format csv").stdout.contains(HOSTILE));
    let (mut screen, mut terminal) = (0, 0);
    // SAFETY: `openpty` fills in two new descriptors, which nothing else owns.
    let (mut screen, terminal) = unsafe {
        let status =
            libc::openpty(&raw mut screen, &raw mut terminal, null_mut(), null_mut(), null_mut());
        assert_eq!(status, 0);
        (File::from_raw_fd(screen), File::from_raw_fd(terminal))
    };
    Run::of(
        after(&scratch, ":", "solve a.toml --format csv").stdout(terminal.try_clone().unwrap()),
    )
    .succeeds();
    (&terminal).write_all(b"\0").unwrap();
    let mut shown = Vec::new();
    std::io::BufRead::read_until(&mut std::io::BufReader::new(&mut screen), 0, &mut shown).unwrap();
    assert_printable(&String::from_utf8(shown).unwrap());
}

#[test]
fn a_graph_that_must_pass_a_limit_is_not_begun() {
    let scratch = Scratch::new();
    scratch.copy("tests/data/faults/endless-graph.vbp");
    scratch.write("long.vbp", "1\n100000000\n1\n1 100000000\n");
    for options in ["", "--reduce", "--per-bin-graphs", "--compression none", "--prune"] {
        let run = |file| scratch.arcpack(&format!("vbp2lp {file} --max-memory 200MB {options}"));
        run("endless-graph.vbp").fails(4, &["more than 1,073,741,823 arcs", "arcpack solve"]);
        run("long.vbp").fails(4, &["memory limit of 200.0 MB while sizing the graph"]);
    }
    let reflected = scratch.arcpack("vbp2lp endless-graph.vbp --formulation reflect");
    reflected.fails(4, &["more than 1,073,741,823 arcs"]);
    assert_eq!(scratch.files(), ["endless-graph.vbp", "long.vbp"]);
}

#[test]
fn solve_packs_a_file_that_takes_longer_to_read_than_its_time_limit() {
    let scratch = Scratch::new();
    let items: String = (1..=300_000).map(|size| format!("{size} 1\n")).collect();
    scratch.write("a.vbp", format!("1\n1000000\n300000\n{items}"));
    Run::of(&mut after(&scratch, ":", "solve a.vbp --time-limit 0.3 -o plan.txt")).succeeds();
    assert_eq!(scratch.files(), ["a.vbp", "plan.txt"]);
}
