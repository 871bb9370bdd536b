//! `scripts/slurm_batch.sh`, in the environment that Slurm gives a task of an array.

use std::process::Command;

use crate::common::{ARCPACK, Run, Scratch, project};

/// The second of two tasks, with four cores and 1,000 MiB.
fn task(scratch: &Scratch, program: &str, arguments: &str) -> Command {
    let mut command = scratch.command("bash");
    command.arg(project("scripts/slurm_batch.sh")).args(arguments.split(' '));
    let array = [("ID", "2"), ("MIN", "1"), ("MAX", "2"), ("COUNT", "2")];
    command.envs(array.map(|(name, value)| (format!("SLURM_ARRAY_TASK_{name}"), value)));
    command.env("SLURM_CPUS_PER_TASK", "4").env("SLURM_MEM_PER_NODE", "1000");
    command.env("ARCPACK", program);
    command
}

#[test]
fn the_callers_limits_replace_those_of_the_task() {
    let scratch = Scratch::new();
    for (given, added) in [
        ("e.toml", "--threads 4 --max-memory 819200KiB "),
        ("e.toml --threads 1", "--max-memory 819200KiB "),
        ("e.toml --max-memory=1GB -q", "--threads 4 "),
    ] {
        let heard = Run::of(&mut task(&scratch, "echo", given)).succeeds().stdout;
        assert_eq!(heard, format!("batch --shard 2/2 {added}{given}\n"));
    }
    scratch.write("a.vbp", "1\n10\n1\n5 2\n");
    scratch.write("b.vbp", "1\n10\n1\n4 2\n");
    scratch.write("e.toml", "instances = ['*.vbp']\noutput = 'out'\n[[models]]\nname = 'm'");
    Run::of(&mut task(&scratch, ARCPACK, "e.toml --max-memory 500MB --threads 1")).succeeds();
    assert!(scratch.path("out/m/b.vbp.lp").exists() && !scratch.path("out/m/a.vbp.lp").exists());
    Run::of(&mut task(&scratch, ARCPACK, "e.toml --shard 1/3")).fails(2, &["leave out --shard"]);
}
