//! Each row of `tests/data/lists/expected.tsv`: through the built-in solver, and through the
//! model, a MIP solver and `sol2patterns`.

use crate::common::solvers::Solver;
use crate::common::{Run, Scratch, project};

fn samples() -> Scratch {
    let scratch = Scratch::new();
    for file in std::fs::read_dir(project("tests/data/lists")).unwrap() {
        scratch.copy(&format!("tests/data/lists/{}", file.unwrap().file_name().display()));
    }
    scratch
}

/// Runs each row with `report`, which gives the run that reads the list and the one that prints
/// the packing as JSON. `flagged` is a question, and other rows have none.
fn check_all(report: impl Fn(&Scratch, &str) -> (Run, Option<Run>)) {
    let scratch = samples();
    for line in scratch.read("expected.tsv").lines().skip(1) {
        let [file, options, expected, _why] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let (reading, printing) = report(&scratch, &format!("{file} {options} --quiet"));
        let may_stop = expected == "refused" || expected.ends_with("flagged");
        if may_stop && reading.status != Some(0) {
            reading.fails(1, &["question"]);
            continue;
        }
        assert_eq!(reading.status, Some(0), "{line}\n{}", reading.stderr);
        let packing = printing.unwrap_or(reading).succeeds().json();
        assert_eq!(Some(&*packing["objective"].to_string()), expected.split(' ').nth(1), "{line}");
    }
}

#[test]
fn each_is_solved_as_it_was_meant() {
    check_all(|scratch, job| (scratch.arcpack(&format!("solve {job} --format json")), None));
}

#[test]
fn each_reaches_a_solver_as_it_was_meant() {
    let Some(solver) = Solver::any() else { return };
    check_all(|scratch, job| {
        let writing = scratch.arcpack(&format!("vbp2lp {job} -o model.lp"));
        let solution =
            (writing.status == Some(0)).then(|| solver.solve(&scratch.path("model.lp")).unwrap());
        let decode = |solution: std::path::PathBuf| {
            scratch.arcpack(&format!(
                "sol2patterns model.afg {} --format json",
                solution.file_name().unwrap().display()
            ))
        };
        (writing, solution.map(decode))
    });
}

#[test]
fn a_warning_names_its_flag_and_tops_the_report() {
    let run =
        samples().arcpack("solve unknown-count.csv --capacity 6000 --quiet --no-strict").succeeds();
    assert!(run.stderr.starts_with("warning: unknown-count.csv: \"Zq\""), "{}", run.stderr);
    assert!(run.stderr.contains("use --column Zq=demand"), "{}", run.stderr);
    assert!(run.stdout.lines().next().unwrap().contains("\"Zq\""), "{}", run.stdout);
}

#[test]
fn a_report_says_what_was_read() {
    let scratch = samples();
    let line =
        "Read 2 rows: 11 pieces, 14012.5 mm in all, 2 materials; stock: 2 stock lengths, unlimited";
    for format in ["text", "html", "svg", "json"] {
        let run = scratch.arcpack(&format!("solve workbook.xlsx --kerf 3 --format {format}"));
        assert!(run.succeeds().stdout.contains(line), "{format}");
    }
    scratch.arcpack("vbp2lp on-hand.csv --bins on-hand.bins.csv -o model.lp").succeeds();
    let report = scratch.arcpack("solve model.afg").succeeds().stdout;
    let line = "Read 1 row: 8 pieces, 15840 in all, 1 material; stock: 2 stock lengths, 11 bars";
    assert_eq!(report.lines().nth(1), Some(line));
}

#[test]
fn a_report_speaks_as_the_list_does() {
    let scratch = samples();
    let report = scratch.arcpack("solve fractions.csv --capacity 8ft --kerf 1/8").succeeds().stdout;
    assert!(report.contains("47 15/16") && !report.contains("47.9375"), "{report}");
    let report = scratch.arcpack("solve russian-1251.csv --capacity 6000").succeeds().stdout;
    assert!(report.contains("стойка длинная"), "{report}");
}

#[test]
fn several_lengths_without_prices_name_the_option_for_the_least_material() {
    let scratch = samples();
    let has_notice = |job: &str| {
        scratch.arcpack(&format!("solve {job}")).succeeds().stderr.contains("--minimize material")
    };
    assert!(has_notice("on-hand.csv --bins on-hand.bins.csv"));
    assert!(!has_notice("on-hand.csv --bins on-hand.bins.csv --minimize cost"));
    assert!(!has_notice("row-numbers.csv --bins row-numbers.bins.csv"));
}

#[test]
fn an_experiment_settles_doubts_and_takes_units() {
    let scratch = samples();
    let model = |name: &str, keys: &str| {
        format!(
            "[[models]]\nname = '{name}'\ncapacity = '6m'\nunit = 'mm'\ntrim = 15\nstrict = true\n{keys}\n"
        )
    };
    let start = "instances = ['unknown-count.csv']\noutput = 'archive'\n";
    scratch.write("settled.toml", start.to_owned() + &model("a", "column = ['Zq=demand']"));
    scratch.arcpack("batch settled.toml").succeeds();
    scratch.arcpack("verify archive --rebuild").succeeds();
    let files =
        std::fs::read_dir(scratch.path("archive/a")).unwrap().map(|it| it.unwrap().file_name());
    let name = files.map(|it| it.into_string().unwrap()).find(|it| it.contains(".afg")).unwrap();
    let mapping = scratch.arcpack(&format!("convert archive/a/{name} -o -")).succeeds().stdout;
    assert!(mapping.contains("demand = 8") && mapping.contains("trim = 15"), "{mapping}");
    scratch.write("open.toml", start.to_owned() + &model("b", ""));
    scratch.arcpack("batch open.toml").fails(1, &["\"Zq\" holds numbers"]);
}
