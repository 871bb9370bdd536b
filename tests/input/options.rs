//! The declared options in the command and the manual, and the questions that they answer.

use std::collections::BTreeSet;
use std::fs;

use arcpack::internal::{ValueType, descriptions};
use arcpack::{Control, ErrorKind, Input, Instance, ModelOptions, ReadOptions};

use crate::common::{ARCPACK, Run, Scratch, project};

/// Nothing says what the last column is, nor that the kerf is not three metres.
const PARTS: &str = "Part,Length (m),Zq\nrail,2.4,3\npost,1.8,2\nbrace,0.7,4\n";
const JOB: &str = "in/parts.csv --capacity 6m --kerf 3";

fn doubtful() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("in/parts.csv", PARTS);
    scratch
}

#[test]
fn the_command_asks_all_at_once_writes_nothing_and_ends_with_a_line_that_runs() {
    for command in ["solve -o p.html", "vbp2lp", "convert -o p.toml", "inspect", "draw -o p.svg"] {
        let scratch = doubtful();
        let words = ["2 questions", "--column Zq=demand", "--kerf 3mm", "--no-strict"];
        let asked = scratch.arcpack(&format!("{command} {JOB} -q")).fails(1, &words);
        assert_eq!((&*asked.stdout, scratch.files()), ("", vec!["in".into()]));

        let line = asked.stderr.lines().last().unwrap().strip_prefix("arcpack ").unwrap();
        let line = format!("\"$0\" {line}");
        let answered = Run::of(scratch.command("sh").args(["-c", &line, ARCPACK])).succeeds();
        assert_eq!(answered.stderr, "", "{line}");
    }
}

#[test]
fn without_strict_a_doubt_is_a_warning_that_holds_no_folder_and_stops_nothing_later() {
    let scratch = doubtful();
    let run = scratch.arcpack(&format!("vbp2lp {JOB} --no-strict")).succeeds();
    assert!(run.stderr.contains("warning: parts.csv: "), "{}", run.stderr);
    scratch.arcpack(&format!("vbp2lp ./in/../{JOB} --no-strict -o other.lp")).succeeds();
    assert_eq!(scratch.read("parts.afg"), scratch.read("other.afg"));

    scratch.arcpack("solve parts.afg -o plan.html").succeeds();
    let plan = scratch.read("plan.html");
    assert!(plan.contains("--column Zq=demand") && !plan.contains("in/"));
}

#[test]
fn the_library_asks_by_default_and_each_question_is_data() {
    let mut options = ReadOptions::default();
    options.set("capacity", "6m").unwrap();
    let load = |options: &ReadOptions| {
        Instance::load(Input::bytes("parts.csv", PARTS), None, options, &Control::default())
    };
    let error = load(&options).unwrap_err();
    assert_eq!((error.kind(), error.questions().len()), (ErrorKind::Input, 1));
    let answer = error.questions()[0].choices.iter().find(|it| it.value == "Zq=demand").unwrap();
    options.set(&answer.option, &answer.value).unwrap();
    assert_eq!(load(&options).unwrap().instance.items[0].demand, 3);
}

#[test]
fn every_word_of_an_option_is_taken_and_no_other() {
    for option in descriptions() {
        let ValueType::Word(words) = option.takes else { continue };
        let takes = |word| {
            ReadOptions::default().set(option.name, word).is_ok()
                || ModelOptions::default().set(option.name, word).is_ok()
        };
        assert!(words.iter().all(|(word, _)| takes(word)) && !takes("zz"), "{}", option.name);
    }
}

#[test]
fn the_manuals_tables_have_every_option_and_no_other_flag() {
    let flags = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        words.filter(|word| word.len() > 3 && word.starts_with("--")).map(Into::into).collect()
    };
    let mut in_tables = BTreeSet::new();
    for page in fs::read_dir(project("docs")).unwrap() {
        let text = fs::read_to_string(page.unwrap().path()).unwrap_or_default();
        let first_cells = text.lines().filter_map(|line| line.strip_prefix("| `--"));
        in_tables.extend(
            first_cells.flat_map(|it| flags(&format!("--{}", it.split(" | ").next().unwrap()))),
        );
    }
    for option in descriptions() {
        let negation = if option.default == true { "no-" } else { "" };
        let flag = format!("--{negation}{}", option.name.replace('_', "-"));
        assert!(in_tables.contains(&flag), "no table of the manual has {flag}");
    }
    let scratch = Scratch::new();
    let help = |command| flags(&scratch.arcpack(&format!("{command} --help")).succeeds().stdout);
    let commands = ["vbp2lp", "solve", "sol2patterns", "convert", "draw", "batch", "verify"];
    let taken: BTreeSet<String> = commands.into_iter().flat_map(help).collect();
    assert_eq!(Vec::from_iter(in_tables.difference(&taken)), [""; 0], "no subcommand takes these");
}

#[test]
fn a_comma_in_one_length_is_a_decimal_mark_unless_it_could_part_thousands() {
    let kerf = |text| {
        let mut options = ReadOptions::default();
        options.set("kerf", text).map(|()| options).ok()
    };
    assert!(kerf("3,2").is_some() && kerf("3,2") == kerf("3.2"));
    assert_eq!((kerf("0,125in"), kerf("1,200")), (kerf("0.125in"), None));
}

#[test]
fn a_name_that_looks_like_an_option_is_reported_as_it_is() {
    let scratch = Scratch::new();
    scratch
        .write("a.toml", "bins = [{capacity = 5}]\nitems = [{name = 'option `kerf`', size = 6}]");
    scratch.write("e.toml", "instances = ['a.toml']\noutput = 'out'\n[[models]]\nname = 'm'");
    for command in ["solve a.toml", "batch e.toml"] {
        let said = scratch.arcpack(command).stderr;
        assert!(said.contains("\"option `kerf`\"") && !said.contains("--kerf"), "{said}");
    }
    scratch.write("b.csv", "Length,option `merge`\n2400,3\n1800,2\n700,4\n");
    let warned = scratch.arcpack("solve b.csv --capacity 6000 --no-strict").succeeds();
    for said in [warned.stdout, warned.stderr] {
        assert!(said.contains("\"option `merge`\"") && !said.contains("--merge"), "{said}");
    }
}
