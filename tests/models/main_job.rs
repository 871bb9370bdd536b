//! `vbp2lp` as a user meets it: the files that it writes, and those that it leaves alone.

use std::fs;
use std::io::Read;

use crate::common::{ARCPACK, Run, Scratch};

/// About 100,000 arcs, so that every file has many pieces.
fn large(scratch: &Scratch) {
    let items: String = (0..120)
        .map(|item| format!("{} {}\n", 211 + 11 * item + item * item % 7, 1 + item % 3))
        .collect();
    scratch.write("large.vbp", format!("1\n4000\n120\n{items}"));
}

fn gunzip(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::MultiGzDecoder::new(bytes).read_to_end(&mut plain).unwrap();
    plain
}

#[test]
fn writes_the_model_of_the_paper() {
    let scratch = Scratch::new();
    scratch.write("tiny.mvp", "1\n1\n7 3 2\n2\n1 1\n4\n1 2\n3\n");
    scratch.arcpack("vbp2lp tiny.mvp -o m.lp -o m.mps").succeeds();
    assert_eq!(scratch.read("m.lp"), include_str!("../data/tiny.lp"));
    assert_eq!(scratch.read("m.mps"), include_str!("../data/tiny.mps"));
}

#[test]
fn names_the_files_after_the_instance_and_says_what_to_run_next() {
    let scratch = Scratch::new();
    scratch.write("in/it's cut.v2.VBP", "1 10 2 6 3 4 3");
    let run = Run::of(scratch.command(ARCPACK).args(["vbp2lp", "in/it's cut.v2.VBP"])).succeeds();
    assert_eq!(scratch.files(), ["in", "it's cut.v2.afg", "it's cut.v2.lp"]);
    assert_eq!(run.stdout, "");
    for words in ["final compression", r"sol2patterns 'it'\''s cut.v2.afg' 'it'\''s cut.v2.sol'"] {
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
}

#[test]
fn the_bytes_depend_on_nothing_but_the_instance() {
    let scratch = Scratch::new();
    large(&scratch);
    let endings = ["lp", "mps", "lp.gz", "mps.gz", "afg"];
    let files = [1, 2, 5].map(|threads| {
        let outputs =
            format!("-o {threads}.lp -o {threads}.mps -o {threads}.lp.gz -o {threads}.mps.gz");
        let run = scratch.arcpack(&format!("vbp2lp large.vbp {outputs} --threads {threads} -q"));
        assert_eq!(run.succeeds().stderr, "");
        endings.map(|ending| fs::read(scratch.path(&format!("{threads}.{ending}"))).unwrap())
    });
    assert!(files[0] == files[1] && files[0] == files[2]);
    let [lp, mps, lp_gz, mps_gz, _] = &files[0];
    assert!(lp.len() > 2_000_000 && gunzip(lp_gz) == *lp && gunzip(mps_gz) == *mps);
    assert!(lp.split(|&byte| byte == b'\n').all(|line| line.len() <= 1022));
}

#[test]
fn a_model_can_go_down_a_pipe() {
    let scratch = Scratch::new();
    let instance = fs::File::open(scratch.copy("instances/cuts.vbp")).unwrap();
    scratch.arcpack("vbp2lp cuts.vbp --format mps").succeeds();
    let arguments = "vbp2lp - -o - --format mps --graph piped.afg".split(' ');
    let run = Run::of(scratch.command(ARCPACK).args(arguments).stdin(instance)).succeeds();
    assert_eq!(run.stdout, scratch.read("cuts.mps"));
    assert_eq!(scratch.read("piped.afg"), scratch.read("cuts.afg"));
}

#[test]
fn refuses_outputs_that_make_no_sense_and_writes_nothing() {
    let scratch = Scratch::new();
    scratch.copy("instances/cuts.vbp");
    scratch.write("wide.vbp", "1 10 1 6 1000000000000");
    for (arguments, status, cause) in [
        ("cuts.vbp -o cuts.txt", 2, "not the name of a model"),
        ("cuts.vbp -o cuts.afg", 2, "--graph names the mapping file"),
        ("cuts.vbp --graph ./cuts.vbp", 2, "would overwrite an input"),
        ("cuts.vbp -o a.lp -o ./a.lp", 2, "two outputs"),
        ("cuts.vbp -o a.lp --fixed-mps", 2, "no output is an MPS file"),
        ("- -o -", 2, "--graph"),
        ("cuts.vbp -o missing/a.lp", 1, "a folder that exists"),
        ("missing.vbp", 1, "missing.vbp: cannot read"),
        ("wide.vbp -o a.lp -o a.mps --fixed-mps", 4, "`1000000000000` is too wide"),
    ] {
        scratch.arcpack(&format!("vbp2lp {arguments}")).fails(status, &[cause]);
        assert_eq!(scratch.files(), ["cuts.vbp", "wide.vbp"], "{arguments}");
    }
}

#[test]
fn a_limit_stops_the_build_and_explains_it() {
    let scratch = Scratch::new();
    scratch.copy("tests/data/cases/many-small-tasks.mvp");
    scratch.write("m.lp", "older");
    for (limit, cause) in [
        ("--max-memory 20MB", "memory limit of 20.0 MB"),
        ("--time-limit 0.2", "time limit of 0.2 s"),
    ] {
        let advice =
            [cause, "pieces of", "dimensions", "arcpack solve", "--formulation assignment"];
        scratch.arcpack(&format!("vbp2lp many-small-tasks.mvp -o m.lp {limit}")).fails(4, &advice);
        assert_eq!(scratch.files(), ["m.lp", "many-small-tasks.mvp"]);
        assert_eq!(scratch.read("m.lp"), "older");
    }
}

#[cfg(unix)]
mod stopped_while_writing {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Stdio};

    use super::*;

    /// A run that has written one model to a temporary file, and is held up on the next.
    fn held_up(scratch: &Scratch) -> Child {
        large(scratch);
        scratch.write("m.lp", "older");
        let mut command = scratch.command(ARCPACK);
        command.args("vbp2lp large.vbp -o m.lp -o - -q".split(' '));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        assert!(scratch.files().len() > 2);
        child
    }

    fn assert_untouched(scratch: &Scratch) {
        assert_eq!(scratch.files(), ["large.vbp", "m.lp"]);
        assert_eq!(scratch.read("m.lp"), "older");
    }

    #[test]
    fn by_a_signal() {
        for (name, number) in [("INT", 2), ("TERM", 15)] {
            let scratch = Scratch::new();
            let child = held_up(&scratch);
            Run::of(scratch.command("sh").arg("-c").arg(format!("kill -{name} {}", child.id())))
                .succeeds();
            assert_eq!(child.wait_with_output().unwrap().status.signal(), Some(number));
            assert_untouched(&scratch);
        }
    }

    #[test]
    fn by_a_closed_pipe() {
        let scratch = Scratch::new();
        let mut child = held_up(&scratch);
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(141), Vec::new()));
        assert_untouched(&scratch);
    }

    #[test]
    fn by_a_lack_of_space() {
        let scratch = Scratch::new();
        large(&scratch);
        scratch.write("m.lp", "older");
        let limited = "ulimit -f 500; exec \"$0\" vbp2lp large.vbp -o m.lp";
        Run::of(scratch.command("sh").args(["-c", limited, ARCPACK]))
            .fails(1, &["m.lp: cannot write"]);
        assert_untouched(&scratch);
        if fs::exists("/dev/full").unwrap() {
            let run = scratch.arcpack("vbp2lp large.vbp -o m.lp -o /dev/full --format mps");
            run.fails(1, &["/dev/full: cannot write", "free some space"]);
            assert_untouched(&scratch);
        }
    }
}
