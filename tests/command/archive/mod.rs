//! `batch`, `verify` and the results table, as a researcher runs them.

mod limits;
mod lists;
mod releases;
mod results;
mod rules;
mod sources;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, SystemTime};

use crate::common::{ARCPACK, Scratch, project};
use sha2::{Digest, Sha256};

const EXPERIMENT: &str = r#"
instances = ["sets/**/*.vbp"]
output = "archive"

[[models]]
name = "paper"
formats = ["lp", "mps.gz"]

[[models]]
name = "capped"
max_items = 3
formats = ["mps"]
"#;

/// `count` small instances, in two folders that use the same file names.
fn experiment(count: usize) -> Scratch {
    let (scratch, mut rng) = (Scratch::new(), fastrand::Rng::with_seed(1));
    scratch.write("e.toml", EXPERIMENT);
    for at in 0..count {
        let items: String =
            (0..8).map(|_| format!("{} {}\n", rng.u32(9..60), rng.u32(1..9))).collect();
        scratch.write(
            &format!("sets/{}/{}.vbp", ["a", "b"][at % 2], at / 2),
            format!("1\n100\n8\n{items}"),
        );
    }
    scratch
}

pub fn files<T>(root: &Path, look: &impl Fn(&Path) -> T) -> BTreeMap<String, T> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(root).into_iter().flatten().flatten() {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            let below = files(&entry.path(), look).into_iter();
            found.extend(below.map(|(path, seen)| (format!("{name}/{path}"), seen)));
        } else {
            found.insert(name, look(&entry.path()));
        }
    }
    found
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Every file of the archive, hidden ones too, less the measurements and the checksums over them.
/// It leaves out which experiment file asked for a result, and the copies of every input so far.
fn snapshot(scratch: &Scratch) -> BTreeMap<String, String> {
    let mut all = files(&scratch.path("archive"), &|path| {
        let text = || fs::read_to_string(path).unwrap();
        match path.extension().and_then(|ending| ending.to_str()) {
            _ if path.starts_with(scratch.path("archive/.inputs")) => String::new(),
            Some("toml") => {
                let mut record: toml::Table = text().parse().unwrap();
                record.retain(|key, _| !["measured", "checksum", "experiment"].contains(&key));
                record.to_string()
            }
            Some("csv") => {
                let mut rows = summary(scratch);
                for row in &mut rows {
                    row.retain(|column, _| {
                        !column.ends_with("_seconds") && column != "memory_bytes"
                    });
                }
                format!("{rows:?}")
            }
            _ => sha256(fs::read(path).unwrap()),
        }
    });
    all.retain(|path, _| !path.starts_with(".inputs/"));
    all
}

fn times(scratch: &Scratch) -> BTreeMap<String, SystemTime> {
    files(&scratch.path("archive"), &|path| path.metadata().unwrap().modified().unwrap())
}

pub fn rows(csv: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

fn summary(scratch: &Scratch) -> Vec<BTreeMap<String, String>> {
    rows(&scratch.read("archive/summary.csv"))
}

pub fn faults(scratch: &Scratch, arguments: &str) -> Vec<String> {
    let run = scratch.arcpack(arguments).fails(1, &["the archive has"]);
    run.stdout.lines().map(|line| line.split(" (").next().unwrap().into()).collect()
}

pub fn edit(scratch: &Scratch, name: &str, from: &str, to: &str) {
    let text = scratch.read(name);
    assert!(text.contains(from), "no {from} in {text}");
    scratch.write(name, text.replacen(from, to, 1));
}

/// A copy of one of the samples under `tests/formats`.
pub fn sample(name: &str) -> Scratch {
    let (scratch, root) = (Scratch::new(), project(&format!("tests/formats/{name}")));
    for (name, bytes) in files(&root, &|path| fs::read(path).unwrap()) {
        scratch.write(&name, bytes);
    }
    scratch
}

#[test]
fn holds_what_vbp2lp_writes_with_a_record_of_each_file() {
    let scratch = experiment(2);
    scratch.arcpack("batch e.toml").succeeds();
    scratch.arcpack("vbp2lp sets/b/0.vbp -o m.lp -o m.mps.gz").succeeds();
    scratch.arcpack("vbp2lp sets/b/0.vbp -o capped.mps --max-items 3").succeeds();
    let hash = |name: &str| sha256(fs::read(scratch.path(name)).unwrap());
    let record: toml::Table = scratch.read("archive/paper/sets/b/0.vbp.toml").parse().unwrap();
    for ending in ["lp", "mps.gz", "afg"] {
        let expected = hash(&format!("m.{ending}"));
        assert_eq!(hash(&format!("archive/paper/sets/b/0.vbp.{ending}")), expected);
        assert_eq!(record["files"][ending]["sha256"].as_str(), Some(&*expected));
    }
    assert_eq!(hash("archive/capped/sets/b/0.vbp.mps"), hash("capped.mps"));
    assert_eq!(record["instance"]["sha256"].as_str(), Some(&*hash("sets/b/0.vbp")));
    assert_eq!(summary(&scratch).len(), 4);

    let mut models = snapshot(&scratch);
    models.retain(|path, _| path.contains('/') && !path.ends_with(".toml"));
    let listing: String = models.iter().map(|(path, hash)| format!("{hash}  {path}\n")).collect();
    let expected = format!("intact: 4 results in 10 files\nfingerprint: {}\n", sha256(listing));
    assert_eq!(scratch.arcpack("verify archive --rebuild").succeeds().stdout, expected);
}

#[test]
fn every_kind_of_model_is_archived_and_rebuilt() {
    let scratch = experiment(1);
    let options = [
        "formulation = 'patterns'",
        "formulation = 'reflect'",
        "formulation = 'simple'\nreduce = true\nkerf = 0.5",
        "prune = true\nstart = true\nstart_format = 'cbc'",
        "formats = ['mps']\nmarked_mps = true\nstart = true\nstart_format = 'highs-raw'",
    ];
    let model = |(at, options)| format!("[[models]]\nname = 'm{at}'\n{options}\n");
    scratch
        .write("e.toml", EXPERIMENT.to_owned() + &String::from_iter((0..).zip(options).map(model)));
    scratch.arcpack("batch e.toml").succeeds();
    scratch.arcpack("verify archive --rebuild").succeeds();
    scratch.arcpack("vbp2lp sets/a/0.vbp --prune --start m.cbc").succeeds();
    assert_eq!(scratch.read("archive/m3/sets/a/0.vbp.mst"), scratch.read("m.cbc"));
}

#[test]
fn a_rerun_does_only_what_is_missing() {
    let scratch = experiment(4);
    scratch.arcpack("batch e.toml").succeeds();
    let (before, written) = (snapshot(&scratch), times(&scratch));
    assert!(scratch.arcpack("batch e.toml --force").succeeds().stderr.contains("built 0 results"));
    let lost = "paper/sets/a/1.vbp.mps.gz";
    fs::remove_file(scratch.path("archive").join(lost)).unwrap();
    assert!(
        scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 1 result and kept 7")
    );
    assert_eq!(snapshot(&scratch), before);
    assert!(times(&scratch).iter().all(|(path, time)| path == lost || written[path] == *time));

    edit(&scratch, "e.toml", r#"["mps"]"#, r#"["mps", "lp.gz"]"#);
    assert!(scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 4 results"));
    assert!(scratch.arcpack("verify archive").succeeds().stdout.contains("8 results in 24 files"));
}

#[test]
fn a_finished_result_changes_only_by_force() {
    let changes = [
        ("sets/a/0.vbp", "100", "101", "the instance has changed"),
        ("e.toml", "max_items = 3", "max_items = 2", "the options have changed"),
        ("archive/paper/sets/a/0.vbp.lp", "X0", "X00", "0.vbp.lp has been changed"),
        ("archive/paper/sets/a/0.vbp.toml", "rows = ", "rows = 1", "its checksum"),
    ];
    for (file, from, to, cause) in changes {
        let (scratch, fresh) = (experiment(2), experiment(2));
        scratch.arcpack("batch e.toml").succeeds();
        edit(&scratch, file, from, to);
        let mut before = snapshot(&scratch);
        scratch.arcpack("batch e.toml").fails(1, &[cause, "--force"]);
        before.remove("summary.csv");
        let after = snapshot(&scratch);
        assert!(before.iter().all(|(path, content)| after[path] == *content));

        scratch.arcpack("batch e.toml --force").succeeds();
        if !file.starts_with("archive") {
            edit(&fresh, file, from, to);
        }
        fresh.arcpack("batch e.toml").succeeds();
        assert_eq!(snapshot(&scratch), snapshot(&fresh));
    }
}

#[test]
fn force_does_not_trade_a_result_for_a_failure() {
    let scratch = experiment(1);
    scratch.arcpack("batch e.toml").succeeds();
    let before = snapshot(&scratch);
    scratch.write("sets/a/0.vbp", "1\n100\n1\nten 1\n");
    scratch.arcpack("batch e.toml --force").fails(1, &["left as it was"]);
    assert_eq!(snapshot(&scratch), before);
}

#[test]
fn bad_and_oversized_instances_are_recorded_and_the_rest_go_on() {
    let scratch = experiment(2);
    let items: String = (0..80).map(|at| format!("{} 9\n", 500 + 37 * at)).collect();
    scratch.write("sets/big.vbp", format!("1\n9000\n80\n{items}"));
    scratch.write("sets/bad.vbp", "1\n100\n1\nten 1\n");
    edit(&scratch, "e.toml", "max_items = 3", "continuous = true");
    let statuses = || Vec::from_iter(summary(&scratch).iter().map(|row| row["status"].clone()));

    scratch.arcpack("batch e.toml --max-memory 100kB").fails(1, &["bad.vbp:4", "4 of 8 results"]);
    assert_eq!(statuses()[..4], ["done", "done", "refused", "limit"]);
    assert!(summary(&scratch)[2]["cause"].starts_with("sets/bad.vbp:4: "));
    assert!(scratch.arcpack("verify archive").succeeds().stdout.contains("4 recorded failures"));

    scratch.write("sets/bad.vbp", "1\n100\n1\n10 1\n");
    let tried = times(&scratch)["paper/sets/big.vbp.toml"];
    scratch.arcpack("batch e.toml --max-memory 100kB").fails(4, &["memory limit of 100.0 kB"]);
    assert_eq!(times(&scratch)["paper/sets/big.vbp.toml"], tried);
    scratch.arcpack("batch e.toml").succeeds();
    assert_eq!(statuses(), ["done"; 8]);
}

#[test]
fn a_rerun_after_kill_9_gives_the_archive_of_an_undisturbed_run() {
    let undisturbed = experiment(40);
    undisturbed.arcpack("batch e.toml --jobs 1").succeeds();
    let (expected, mut rng, mut cut_short) =
        (snapshot(&undisturbed), fastrand::Rng::with_seed(9), 0);
    for round in 0..6 {
        let scratch = experiment(40);
        let arguments = if round % 2 == 0 { "batch e.toml -q" } else { "batch e.toml -q --force" };
        if round % 2 == 1 {
            edit(&scratch, "e.toml", "max_items = 3", "max_items = 2");
            scratch.arcpack("batch e.toml").succeeds();
            scratch.write("e.toml", EXPERIMENT);
        }
        // Later and later kills, each on top of what the last left behind.
        for delay in (1..8).map(|step| Duration::from_micros(rng.u64(..1_000 << step))) {
            let mut run = scratch.command(ARCPACK).args(arguments.split(' ')).spawn().unwrap();
            std::thread::sleep(delay);
            run.kill().unwrap();
            run.wait().unwrap();
            let check = scratch.arcpack("verify archive");
            assert!(
                !check.stdout.contains("changed: paper")
                    && !check.stdout.contains("changed: capped")
            );
            cut_short += usize::from(!check.stdout.is_empty() && check.status == Some(1));
        }
        scratch.arcpack(arguments).succeeds();
        assert_eq!(snapshot(&scratch), expected);
        scratch.arcpack("verify archive").succeeds();
    }
    assert!(cut_short > 0, "no kill landed in the middle of a run");
}

#[test]
fn shards_at_once_add_up_to_the_whole() {
    let (whole, sharded) = (experiment(21), experiment(21));
    whole.arcpack("batch e.toml").succeeds();
    let start = |shard| {
        let mut command = sharded.command(ARCPACK);
        command.args(["batch", "e.toml", "--shard", &format!("{shard}/7")]).stderr(Stdio::piped());
        command.spawn().unwrap()
    };
    for shard in Vec::from_iter((1..=7).map(start)) {
        let said = String::from_utf8(shard.wait_with_output().unwrap().stderr).unwrap();
        assert!(said.contains("built 6 results and kept 0"), "{said}");
    }
    assert_eq!(snapshot(&sharded), snapshot(&whole));
    for shard in ["0/2", "3/2", "1/0", "2"] {
        whole.arcpack(&format!("batch e.toml --shard {shard}")).fails(2, &["from 1 to N"]);
    }
}

#[test]
fn overlapping_runs_make_each_result_once() {
    let whole = experiment(30);
    whole.arcpack("batch e.toml").succeeds();
    for round in 0..4 {
        let scratch = experiment(30);
        let start = |options: &str| {
            let mut command = scratch.command(ARCPACK);
            command.args(["batch", "e.toml"]).args(options.split_whitespace());
            command.stderr(Stdio::piped()).spawn().unwrap()
        };
        let built = ["", "--force", "--shard 1/2", "--shard 2/3"].map(start).map(|run| {
            let output = run.wait_with_output().unwrap();
            let said = String::from_utf8(output.stderr).unwrap();
            assert!(output.status.success(), "{said}");
            said.split("built ").nth(1).unwrap().split(' ').next().unwrap().parse::<u32>().unwrap()
        });
        assert_eq!(built.iter().sum::<u32>(), 60, "round {round}: {built:?}");
        assert_eq!(snapshot(&scratch), snapshot(&whole));
        scratch.arcpack("verify archive").succeeds();
    }
}

#[test]
fn a_shard_sweeps_up_only_after_its_own_jobs() {
    let scratch = experiment(2);
    let left = [0, 1].map(|slot| scratch.write(&format!("archive/.arcpack-{slot}-abcdef"), "half"));
    assert!(scratch.arcpack("batch e.toml --shard 1/2").succeeds().stderr.contains("other shards"));
    assert_eq!([left[0].exists(), left[1].exists()], [false, true]);
    let found = faults(&scratch, "verify archive");
    for fault in
        ["stray: .arcpack-1-abcdef", "missing: capped/sets/a/0.vbp.toml", "missing: summary.csv"]
    {
        assert!(found.contains(&fault.into()), "{found:?}");
    }
    scratch.arcpack("batch e.toml --shard 2/2").succeeds();
    scratch.arcpack("verify archive").succeeds();
}

#[test]
fn names_from_inside_a_file_stay_inside_the_archive_and_apart() {
    let scratch = Scratch::new();
    let picks = ["u_00", "U_00", "../../../../out", "=cmd|x", "t_01"];
    let instances: String = picks.map(|pick| format!("{pick}\n10 2 1\n4\n5\n")).concat();
    scratch.write("data/or.txt", format!("5\n{instances}"));
    scratch.write(
        "here/e.toml",
        "instances = ['../data/*']\noutput = 'archive'\n[[models]]\nname = 'm'",
    );
    scratch.arcpack("batch here/e.toml").succeeds();
    let all = files(scratch.root(), &|_| ());
    let made: Vec<&str> =
        all.keys().filter_map(|it| it.strip_prefix("here/archive/m/data/or.txt/")).collect();
    assert_eq!((made.len(), all.len()), (15, 21));
    assert!(made.contains(&"t_01.lp") && made.iter().all(|name| !name.contains('/')), "{made:?}");
    let listed = rows(&scratch.read("here/archive/summary.csv"));
    assert!(
        listed.iter().any(|row| row["pick"] == "'=cmd|x" && row["instance"] == "../data/or.txt")
    );
    scratch.arcpack("verify here/archive --rebuild").succeeds();
}

#[test]
fn a_wide_pattern_leaves_out_the_experiments_own_files() {
    let scratch = Scratch::new();
    scratch.copy("instances/cuts.toml");
    scratch
        .write("e.toml", "instances = ['**/*.toml']\noutput = 'archive'\n[[models]]\nname = 'm'");
    scratch.arcpack("batch e.toml").succeeds();
    assert!(
        scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 0 results and kept 1")
    );
}

#[test]
fn a_list_of_bins_is_found_from_the_experiment_and_is_on_record() {
    let scratch = Scratch::new();
    scratch.write("x/parts.csv", "length,qty,colour\n4,3,red\n");
    scratch.write("x/bins.csv", "length,cost\n10,2\n");
    scratch.write(
        "x/e.toml",
        "instances = ['*.csv']\noutput = 'a'\n[[models]]\nname = 'm'\nbins = 'bins.csv'",
    );
    assert!(scratch.arcpack("batch x/e.toml").succeeds().stderr.contains("built 1 result "));
    let record = scratch.read("x/a/m/parts.csv.toml");
    assert!(
        record.contains("colour") && !record.contains(scratch.root().to_str().unwrap()),
        "{record}"
    );
    edit(&scratch, "x/bins.csv", "10,2", "10,3");
    scratch.arcpack("batch x/e.toml").fails(1, &["the instance has changed"]);
}

#[test]
fn a_faulty_experiment_is_refused_before_anything_is_written() {
    let slips: [(&str, &str, &[&str]); 12] = [
        ("max_items", "max_itmes", &["e.toml:11", "did you mean `max_items`?"]),
        ("max_items = 3", "per-bin-graphs = true", &["did you mean `per_bin_graphs`?"]),
        ("instances", "instance", &["e.toml:2", "did you mean `instances`?"]),
        ("output = \"archive\"", "reduce = true", &["below a [[models]] line"]),
        ("output = \"archive\"", "", &["missing field `output`"]),
        ("max_items = 3", "formulation = 'ful'", &["e.toml:11", "full"]),
        ("\"mps\"", "\"afg\"", &["e.toml:12", "found \"afg\""]),
        ("\"capped\"", "\"Paper\"", &["taken by `paper`"]),
        ("\"capped\"", "\"../up\"", &["e.toml:10", "becomes a folder"]),
        ("name = \"capped\"", "", &["e.toml:9", "no `name`"]),
        ("*.vbp", "*.mvp", &["e.toml:2", "no instance file matches"]),
        ("\"archive\"", "\"sets\"", &["not empty, and is not an archive"]),
    ];
    for (from, to, words) in slips {
        let scratch = experiment(1);
        edit(&scratch, "e.toml", from, to);
        scratch.arcpack("batch e.toml").fails(1, words);
        assert_eq!(files(scratch.root(), &|_| ()).len(), 2);
    }
}

#[test]
fn verify_names_every_missing_changed_and_stray_file() {
    let scratch = experiment(4);
    scratch.arcpack("batch e.toml").succeeds();
    let remove = |name: &str| fs::remove_file(scratch.path("archive").join(name)).unwrap();
    edit(&scratch, "archive/summary.csv", "done", "DONE");
    assert_eq!(faults(&scratch, "verify archive"), ["changed: summary.csv"]);

    ["toml", "afg", "mps"]
        .iter()
        .for_each(|ending| remove(&format!("capped/sets/a/0.vbp.{ending}")));
    edit(&scratch, "archive/capped/sets/a/1.vbp.toml", "max_items = 3", "max_items = 4");
    remove("paper/sets/a/0.vbp.mps.gz");
    edit(&scratch, "archive/paper/sets/b/0.vbp.lp", "X1", "X2");
    scratch.write("archive/paper/sets/b/copy.lp", "");
    scratch.write("archive/paper/sets/b/1.vbp@cbc.1.log", "");
    let expected = [
        "missing: capped/sets/a/0.vbp.toml",
        "changed: capped/sets/a/1.vbp.toml",
        "missing: paper/sets/a/0.vbp.mps.gz",
        "changed: paper/sets/b/0.vbp.lp",
        "stray: paper/sets/b/1.vbp@cbc.1.log",
        "stray: paper/sets/b/copy.lp",
    ];
    assert_eq!(faults(&scratch, "verify archive"), expected);
    scratch.arcpack("verify sets").fails(1, &["not an archive"]);
}

#[test]
fn rebuilding_finds_a_model_that_only_its_record_vouches_for() {
    let scratch = experiment(1);
    scratch.arcpack("batch e.toml").succeeds();
    let (model, record) = ("archive/paper/sets/a/0.vbp.lp", "archive/paper/sets/a/0.vbp.toml");
    let body = || scratch.read(record).splitn(3, '\n').nth(2).unwrap().to_owned();
    let (old_model, old_body) = (sha256(scratch.read(model)), sha256(body()));
    edit(&scratch, model, "X1", "X2");
    edit(&scratch, record, &old_model, &sha256(scratch.read(model)));
    edit(&scratch, record, &old_body, &sha256(body()));
    scratch.arcpack("verify archive").succeeds();
    assert_eq!(faults(&scratch, "verify archive --rebuild"), ["differs: paper/sets/a/0.vbp.lp"]);
    // This release cannot make that model again, and must not put another in its place.
    fs::remove_file(scratch.path(model)).unwrap();
    scratch.arcpack("batch e.toml").fails(1, &["does not make what", "--force"]);
}
