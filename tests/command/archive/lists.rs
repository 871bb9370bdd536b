//! Cut lists in experiments: the options that read them, and the warnings that they give.

use super::{edit, snapshot};
use crate::common::Scratch;

/// Nothing says what the last column is.
const PARTS: &str = "Part,Length (mm),Zq\nrail,2400,3\npost,1800,2\nbrace,700,4\n";
const EXPERIMENT: &str = "instances = ['parts.csv']\noutput = 'archive'
[[models]]\nname = 'm'\ncapacity = '6m'\n";

fn experiment(options: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("parts.csv", PARTS);
    scratch.write("e.toml", format!("{EXPERIMENT}{options}"));
    scratch
}

#[test]
fn a_warning_is_kept_and_shown_however_quiet_the_run() {
    let (scratch, elsewhere) = (experiment("strict = false"), experiment("strict = false"));
    let first = scratch.arcpack("batch e.toml -q").succeeds().stderr;
    assert!(first.starts_with("warning: parts.csv: "), "{first}");
    assert!(first.contains(r#"`column = "Zq=demand"`"#), "{first}");
    assert_eq!(scratch.arcpack("batch e.toml -q").succeeds().stderr, first);
    scratch.write("solutions/none.log", "");
    assert_eq!(scratch.arcpack("sol2patterns archive solutions -q").succeeds().stderr, first);
    assert!(scratch.read("archive/m/parts.csv.toml").starts_with("arcpack_record = 3\n"));

    // The mapping file carries the warning too, and must not say where the experiment was.
    elsewhere.arcpack("batch e.toml").succeeds();
    assert_eq!(snapshot(&scratch), snapshot(&elsewhere));
    scratch.arcpack("vbp2lp parts.csv --capacity 6m --start a.sol -q --no-strict").succeeds();
    let decoded = scratch.arcpack("sol2patterns archive/m/parts.csv.afg a.sol -q").succeeds();
    assert!(decoded.stderr.contains("--column Zq=demand"), "{}", decoded.stderr);
}

#[test]
fn the_key_that_a_warning_names_settles_it() {
    let scratch = experiment("");
    scratch.arcpack("batch e.toml").fails(1, &[r#"`column = "Zq=demand"`"#]);
    edit(&scratch, "e.toml", "capacity", "column = \"Zq=demand\"\ncapacity");
    assert_eq!(scratch.arcpack("batch e.toml -q").succeeds().stderr, "");
}

#[test]
fn a_result_that_was_finished_with_a_warning_stays_finished_under_strict() {
    let scratch = experiment("");
    scratch.arcpack("batch e.toml").fails(1, &["`strict = false`"]);
    edit(&scratch, "e.toml", "capacity", "strict = false\ncapacity");
    assert!(scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 1 result"));
    edit(&scratch, "e.toml", "strict = false", "");
    assert!(scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 0 results"));
    std::fs::remove_file(scratch.path("archive/m/parts.csv.afg")).unwrap();
    assert!(scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 1 result"));
}

#[test]
fn each_key_does_what_its_flag_does_and_is_recognised_on_a_rerun() {
    let keys = "column = ['Zq=demand']\nkerf = '0.3cm'\ntrim = 15\npartial = true\n\
                minimize = 'material'\nencoding = 'latin1'\nrow = '4=skip'\ndecimal_mark = 'point'";
    let flags = "--column Zq=demand --kerf 0.3cm --trim 15 --partial --minimize material \
                 --encoding latin1 --row 4=skip --decimal-mark point";
    let scratch = experiment(keys);
    scratch.arcpack("batch e.toml").succeeds();
    scratch.arcpack(&format!("vbp2lp parts.csv --capacity 6m {flags}")).succeeds();
    assert_eq!(scratch.read("archive/m/parts.csv.afg"), scratch.read("parts.afg"));
    assert!(scratch.arcpack("batch e.toml").succeeds().stderr.contains("built 0 results"));
    edit(&scratch, "e.toml", "trim = 15", "trim = 16");
    scratch.arcpack("batch e.toml").fails(1, &["the options have changed"]);
}
