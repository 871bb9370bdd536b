//! `results` in each format.

use std::fs;

use super::{PEGS, lines, runs, stand_in, study};
use crate::archive::{edit, sha256};
use crate::common::solvers::{is_on_path, skip};
use crate::common::{Run, Scratch};

/// Rewrites the record of `run` so that it took so many `seconds`.
fn set_seconds(scratch: &Scratch, run: &str, seconds: f64) {
    let path = format!("archive/m/sets/{run}.toml");
    let mut record: toml::Table = scratch.read(&path).parse().unwrap();
    record.retain(|key, _| key != "arcpack_run" && key != "checksum");
    record["execution"]["seconds"] = seconds.into();
    let body = record.to_string();
    scratch.write(&path, format!("arcpack_run = 1\nchecksum = \"{}\"\n{body}", sha256(&body)));
}

/// Two instances on which `honest` takes 1 s and 7 s, `blocking` 3 s on both, and `modest` stops at
/// two bins. Of a third instance there is no model.
fn timed() -> Scratch {
    let modes = ["honest", "blocking", "modest"];
    let scratch = study(&String::from_iter(modes.map(|mode| stand_in(mode, "time_limit = 15"))));
    scratch.write("sets/twin.vbp", PEGS);
    scratch.write("sets/bad/long.vbp", "1\n10\n1\n11 1\n");
    scratch.arcpack("study s.toml").fails(1, &["1 of 3 results", "3 runs had no model"]);
    for (run, seconds) in [
        ("pegs.vbp@honest", 1),
        ("twin.vbp@honest", 7),
        ("pegs.vbp@blocking", 3),
        ("twin.vbp@blocking", 3),
    ] {
        set_seconds(&scratch, &format!("{run}.1"), seconds.into());
    }
    scratch
}

#[test]
fn the_table_and_the_plots_have_the_figures_that_a_hand_gives() {
    let scratch = timed();
    scratch.arcpack("results s.toml -o t.md -o t.html -o t.json -o archive/runs.csv").succeeds();
    let table = scratch.read("t.md");
    // With a shift of 1: the square root of 2 × 8 is 4, and the cube root of 2 × 8 × 16 is 6.35.
    for line in [
        "| sets/bad | m | honest | 0/1 | 15.00 | 100.00 | - | - |",
        "| sets | m | honest | 2/2 | 3.00 | 0.00 | 50.00 | 5 |",
        "|  | m | modest | 0/2 | 15.00 | 50.00 | 50.00 | 5 |",
        "| All | m | honest | 2/3 | 5.35 | 33.33 | 50.00 | 5 |",
        "4 of 9 runs solved. Counted as unsolved: 2 feasible, 3 no model.",
    ] {
        assert!(table.contains(line), "no {line} in\n{table}");
    }
    let unshifted = scratch.arcpack("results archive --shift 0 --format md").succeeds().stdout;
    assert!(unshifted.contains("| m | honest | 2/2 | 2.65 |"), "{unshifted}");

    // The axis runs from 1 at pixel 64 to 4 at 696, and from 0% at 334 to 100% at 14. Each of the two
    // wins a third, and has another at 7/3 or at 3.
    let page = scratch.read("t.html");
    let curves = Vec::from_iter(
        page.split("<polyline points=\"").skip(1).map(|it| it.split('"').next().unwrap()),
    );
    let profile = [
        "64.0,227.3 450.3,227.3 450.3,120.7 696.0,120.7",
        "64.0,227.3 564.8,227.3 564.8,120.7 696.0,120.7",
        "64.0,334.0 696.0,334.0",
    ];
    assert_eq!(curves[..3], profile);
    assert_eq!(curves[3..], ["274.7,334.0 485.3,63.6", "274.7,181.3 485.3,181.3", ""]);
    assert!(!page.contains("<script") && !page.contains("href") && !page.contains("src="));

    let json: serde_json::Value = serde_json::from_str(&scratch.read("t.json")).unwrap();
    let pegs = serde_json::json!([
        json[3]["instance"],
        json[3]["objective"],
        json[3]["seconds"],
        json[0]["bound"]
    ]);
    assert_eq!(pegs, serde_json::json!(["sets/pegs.vbp", 1, 1.0, null]));
    scratch.arcpack("verify archive").succeeds();
    for output in
        ["archive/summary.csv", "archive/m/sets/pegs.vbp@honest.1.json", "s.toml", "t.xlsx"]
    {
        scratch.arcpack(&format!("results s.toml -o {output}")).fails(2, &[]);
    }
}

#[test]
fn published_optima_contradict_and_are_contradicted() {
    let scratch = study(&stand_in("boastful", ""));
    for name in ["low", "high", "deep/low"] {
        scratch.write(&format!("sets/{name}.vbp"), PEGS);
    }
    edit(&scratch, "s.toml", "output", "optima = 'known.csv'\noutput");
    scratch.write("known.csv", "\u{feff}Table 3\r\n\r\nFile;Source;Optimum\r\nsets/low.vbp;x;1\r\nhigh;x;3\r\npegs.vbp;x;2.0\r\nother;x;N/A\r\n");
    scratch.arcpack("study s.toml").succeeds();
    let expected = [
        "sets/deep/low.vbp|true",
        "sets/high.vbp|true",
        "sets/low.vbp|false",
        "sets/pegs.vbp|true",
    ];
    assert_eq!(lines(&runs(&scratch), "instance solved"), expected);
    let run = scratch.arcpack("results s.toml --format md").succeeds();
    for words in [
        "the published optimum of sets/high.vbp is 3, but m/sets/high.vbp",
        "calls 2 optimal, but the published optimum is 1",
    ] {
        assert!(run.stderr.contains(words) && run.stdout.contains(words), "{run:?}");
    }
    for (table, words) in [
        ("instance,optimum\nlow.vbp,1\n", "known.csv:2"),
        ("instance,optimum\nhigh,1\nhigh,2\n", "known.csv:3"),
        ("instance,optimum\nhigh,1,5\n", "more cells"),
        ("instance\toptimum\nhigh\tmany\n", "found `many`"),
        ("instance,best\nhigh,1\n", "no line names the columns"),
    ] {
        scratch.write("known.csv", table);
        scratch.arcpack("results s.toml").fails(1, &[words]);
    }
}

const HOSTILE: [&str; 4] = [
    r"=a_b & 50% $x^2$ #1 {~} \input{none} \",
    "[1]* <script>alert(1)</script> | `x` --\"",
    "* Süd Łódź 窓 🙂 e\u{301}\u{302} \u{1b}",
    "[a](http://b.c) \\end{tabular}",
];

#[test]
fn names_stay_text_in_every_format_and_the_latex_compiles() {
    let table = |name| {
        let name = toml::Value::from(name).to_string();
        stand_in("boastful", "").replace("'boastful'", &name)
    };
    let scratch = study(&(String::from_iter(HOSTILE.map(table)) + &stand_in("honest", "")));
    fs::remove_file(scratch.path("sets/pegs.vbp")).unwrap();
    for name in HOSTILE {
        scratch.write(&format!("{}/p.vbp", name.replace('/', "")), PEGS);
    }
    edit(&scratch, "s.toml", "sets/**/", "*/");
    scratch.arcpack("study s.toml").succeeds();
    scratch
        .arcpack("results s.toml -o t.tex -o t.md -o t.html -o t.csv -o t.json -o t.svg")
        .succeeds();

    let json: serde_json::Value = serde_json::from_str(&scratch.read("t.json")).unwrap();
    assert_eq!([0, 1, 2, 3].map(|at| json[at]["solver"].as_str().unwrap()), HOSTILE);
    assert!(runs(&scratch).iter().flat_map(|row| row.values()).all(|cell| !cell.starts_with('=')));
    let page = scratch.read("t.html");
    assert!(
        page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains('\u{1b}')
    );
    let picture = scratch.read("t.svg");
    let mut reader = quick_xml::Reader::from_str(&picture);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    for line in scratch.read("t.md").lines() {
        let bare = line.replace(r"\\", "");
        let count = |c: char| bare.matches(c).count() - bare.matches(&format!("\\{c}")).count();
        assert_eq!(count('|'), if line.starts_with('|') { 9 } else { 0 }, "{line}");
        assert_eq!("<[`*$_".chars().map(count).sum::<usize>(), 0, "{line}");
    }

    let latex = scratch.read("t.tex");
    assert!(latex.is_ascii() && latex.contains(r#"S\"{u}d \L{}\'{o}d\'{z} {[U+7A93]}"#), "{latex}");
    if !is_on_path("pdflatex") {
        return skip("pdflatex", "it is not installed", false);
    }
    let paper = r"\documentclass{article}\usepackage{booktabs}\begin{document}
        \begin{table}\input{t}\caption{Runs}\end{table}\typeout{Reached the end}\end{document}";
    scratch.write("paper.tex", paper);
    for file in ["t", "paper"] {
        let run =
            Run::of(scratch.command("pdflatex").args(["-halt-on-error", "-no-shell-escape", file]));
        assert!(
            run.status == Some(0) && scratch.path(&format!("{file}.pdf")).exists(),
            "{}",
            run.stdout
        );
        assert_eq!(run.stdout.contains("Reached the end"), file == "paper");
    }
}
