//! `scripts/slurm_batch.sh`, in the environment that Slurm gives a task of an array.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::{env, fs};

use crate::common::{ARCPACK, Run, Scratch, project};

/// The second of two tasks, with four cores and 1,000 MiB.
fn task(scratch: &Scratch, program: &str, arguments: &str) -> Command {
    let mut command = scratch.command("bash");
    command.arg(project("scripts/slurm_batch.sh")).args(arguments.split(' '));
    let array = [("ID", "2"), ("MIN", "1"), ("MAX", "2"), ("COUNT", "2")];
    command.envs(array.map(|(name, value)| (format!("SLURM_ARRAY_TASK_{name}"), value)));
    command.env("SLURM_CPUS_PER_TASK", "4").env("SLURM_MEM_PER_NODE", "1000");
    for inherited in ["SLURM_CPUS_ON_NODE", "SLURM_MEM_PER_CPU"] {
        command.env_remove(inherited);
    }
    // In place of Slurm's own `scontrol`, which would ask a real cluster.
    let scontrol = scratch.write("bin/scontrol", "#!/bin/sh\necho \"$JOB MinTmpDiskNode=0\"\n");
    fs::set_permissions(scontrol, PermissionsExt::from_mode(0o755)).unwrap();
    command.env("PATH", format!("{}:{}", scratch.path("bin").display(), env::var("PATH").unwrap()));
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

/// Runs a task with further `NAME=VALUE` words in its environment, and `echo` for arcpack.
fn echoed(variables: &str, arguments: &str) -> Run {
    let scratch = Scratch::new();
    let variables = variables.split_whitespace().map(|word| word.split_once('=').unwrap());
    Run::of(task(&scratch, "echo", arguments).envs(variables))
}

#[test]
fn the_task_gets_its_own_cores_and_memory() {
    for (variables, limits) in [
        ("SLURM_CPUS_ON_NODE=64", "--threads 64 --max-memory 819200KiB"),
        ("SLURM_MEM_PER_CPU=100", "--threads 4 --max-memory 327680KiB"),
        ("SLURM_MEM_PER_CPU=500 JOB=MinMemoryCPU=500M", "--threads 4 --max-memory 1638400KiB"),
        ("SLURM_MEM_PER_CPU=100 JOB=MinMemoryNode=1000M", "--threads 4 --max-memory 819200KiB"),
        ("JOB=MinMemoryNode=0", "--threads 4"),
    ] {
        let heard = echoed(variables, "e.toml").succeeds().stdout;
        assert_eq!(heard, format!("batch --shard 2/2 {limits} e.toml\n"));
    }
}

#[test]
fn a_study_is_spread_as_a_batch_is() {
    let heard = echoed("", "--study --shards 4 e.toml").succeeds().stdout;
    assert_eq!(heard, "study --shard 2/4 --threads 4 --max-memory 819200KiB e.toml\n");
}

#[test]
fn a_task_that_is_tried_again_does_its_own_shard() {
    let array = |id, min, max, count| {
        let values = [("ID", id), ("MIN", min), ("MAX", max), ("COUNT", count)];
        values.map(|(name, value): (_, u8)| format!("SLURM_ARRAY_TASK_{name}={value} ")).concat()
    };
    echoed(&array(3, 3, 3, 1), "e.toml").fails(2, &["--shards N"]);
    echoed(&array(1, 1, 7, 2), "e.toml").fails(2, &["--shards N"]);
    echoed(&array(3, 3, 3, 1), "--shards 2 e.toml").fails(2, &["no task 3"]);
    for (array, arguments, shard) in [
        (array(3, 3, 3, 1), "--shards 16 e.toml", "3/16"),
        (array(3, 0, 15, 16), "e.toml", "3/16"),
        (array(0, 0, 15, 16), "e.toml", "16/16"),
        (array(0, 0, 7, 2), "--shards=16 e.toml", "16/16"),
    ] {
        let heard = echoed(&array, arguments).succeeds().stdout;
        assert!(heard.starts_with(&format!("batch --shard {shard} ")), "{heard}");
    }
}
