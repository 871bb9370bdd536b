//! Each row of `tests/data/doubtful-lists/expected.tsv`: the right plan, or a stop that names the
//! cause that `causes.tsv` has for it.

use std::collections::HashMap;

use super::answers::Job;
use crate::common::{Scratch, project};

fn table(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(project(&format!("tests/data/doubtful-lists/{name}")));
    text.unwrap().lines().skip(1).map(|row| row.split('\t').map(String::from).collect()).collect()
}

#[test]
fn each_is_solved_rightly_or_stops_with_its_cause() {
    let scratch = Scratch::new();
    for file in std::fs::read_dir(project("tests/data/doubtful-lists")).unwrap() {
        scratch.copy(&format!("tests/data/doubtful-lists/{}", file.unwrap().file_name().display()));
    }
    let causes: HashMap<_, _> =
        table("causes.tsv").into_iter().map(|row| (row[0].clone(), row[1].clone())).collect();
    let mut faults = Vec::new();
    for row in table("expected.tsv") {
        let (file, options, expected) = (&row[0], row[1].trim_end_matches('-'), &row[2]);
        let run = scratch.arcpack(&format!("solve {file} {options} --quiet --format json"));
        let may_stop = expected.ends_with("flagged");
        let is_right = match causes.get(file) {
            Some(cause) => {
                may_stop
                    && run.status == Some(1)
                    && run.stdout.is_empty()
                    && run.stderr.contains(cause)
            }
            None => {
                let objective = || run.json()["objective"].to_string();
                run.status == Some(0) && expected.split(' ').nth(1) == Some(&objective())
            }
        };
        faults.extend((!is_right).then(|| format!("{file}: {expected}\n{}", run.stderr)));
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn each_answer_does_what_it_says_and_hides_no_other_doubt() {
    let read =
        |file: &str| std::fs::read(project(&format!("tests/data/doubtful-lists/{file}"))).unwrap();
    let mut answers = 0;
    for row in table("expected.tsv").iter().filter(|row| row[2].ends_with("flagged")) {
        let mut job = Job { items: read(&row[0]), bins: None, options: Vec::new() };
        for option in row[1].split("--").skip(1) {
            match option.trim().split_once([' ', '=']).unwrap() {
                ("bins", file) => job.bins = Some(String::from_utf8(read(file)).unwrap()),
                (name, value) => job.options.push((name.replace('-', "_"), value.into())),
            }
        }
        answers += job.check_answers().unwrap_or_else(|fault| panic!("{}: {fault}", row[0]));
    }
    assert!(answers > 50, "{answers}");
}
