//! Solvers' own files, as kept under `tests/data/solutions`, and what each must give.

use std::fs;
use std::io::Write;

use crate::common::{Scratch, project};
use arcpack::internal::{Claim, Reason, SolutionFile, Verdict};
use arcpack::{Control, Decimal, ErrorKind, Model, Status};

pub fn verdict_on(model: &Model, solution: &[u8]) -> Verdict {
    Verdict::of(model, SolutionFile::Content(solution), &Control::default())
}

pub fn model(case: &str) -> Model {
    let path = project(&format!("tests/data/solutions/{case}/graph.afg"));
    Model::open(&path, &Control::default()).unwrap()
}

fn sample(name: &str) -> String {
    fs::read_to_string(project(&format!("tests/data/solutions/{name}"))).unwrap()
}

fn objective(model: &Model, text: impl AsRef<[u8]>) -> Decimal {
    model.decode(text).unwrap_or_else(|error| panic!("{error}")).objective
}

#[track_caller]
fn assert_rejects(model: &Model, text: impl AsRef<[u8]>, reason: Reason, words: &[&str]) {
    let rejection = verdict_on(model, text.as_ref()).packing.unwrap_err();
    let message = rejection.error.to_string();
    assert_eq!(rejection.reason, reason, "{message}");
    for word in words.iter().chain(&["help: "]) {
        assert!(message.contains(word), "no {word:?} in: {message}");
    }
}

/// The columns and values of an optimum of `csp`.
fn optimum() -> Vec<(usize, u64)> {
    let pair = |line: &str| {
        let (name, value) = line.strip_prefix('X')?.split_once(' ')?;
        Some((usize::from_str_radix(name, 16).unwrap(), value.parse().unwrap()))
    };
    sample("csp/miplib-fromdocs.sol").lines().filter_map(pair).collect()
}

fn written(line: impl Fn(usize, u64) -> String) -> String {
    optimum().into_iter().map(|(column, value)| line(column, value)).collect()
}

#[test]
fn every_sample_gets_its_expected_outcome() {
    let table = sample("expected.tsv");
    let mut wrong = Vec::new();
    for row in table.lines().skip(1) {
        let [case, file, _, expected, note] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let path = project(&format!("tests/data/solutions/{case}/{file}"));
        let verdict = Verdict::of(&model(case), SolutionFile::Path(&path), &Control::default());
        let outcome = match &verdict.packing {
            Ok(packing) => format!("objective {}", packing.objective),
            Err(rejection) => rejection.reason.label().into(),
        };
        // The table has one word for what we tell apart, and its note says which.
        let expected = match expected {
            "no-solution" if note.starts_with("binary") => "binary file",
            "no-solution" if note.starts_with("values rounded") => "digits lost",
            "no-solution" => "no solution",
            other => other,
        };
        let is_bad_input =
            |it: &arcpack::internal::Rejection| it.error.kind() != ErrorKind::NoPacking;
        if outcome != expected
            || !verdict.notices.is_empty()
            || verdict.packing.as_ref().is_err_and(is_bad_input)
        {
            wrong.push(format!("{case}/{file}: expected {expected}, got {verdict:?}"));
        }
    }
    assert_eq!(table.lines().count(), 177);
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_relaxation_gives_its_value() {
    let (csp, table) = (model("csp"), sample("expected.tsv"));
    let rows = table.lines().filter(|row| row.starts_with("csp") && row.contains("fractional"));
    for file in rows.map(|row| row.split('\t').nth(1).unwrap()) {
        let rejection =
            verdict_on(&csp, sample(&format!("csp/{file}")).as_bytes()).packing.unwrap_err();
        let Reason::Fractional(Some(value)) = rejection.reason else { panic!("{rejection:?}") };
        assert_eq!(value.round_dp(6).to_string(), "9.377778", "{file}");
        assert!(rejection.error.message().ends_with(&format!("relaxation's value is {value}")));
    }
    let unfinished = sample("limit/cbc-iterlimit.sol");
    assert_rejects(&model("limit"), unfinished, Reason::Fractional(None), &["stopped while"]);
}

#[test]
fn the_claim_is_passed_on_and_never_believed() {
    for (file, claim) in [
        ("csp/cbc-default.sol", Claim::Optimal),
        ("csp/cplex-pool.sol", Claim::Optimal),
        ("csp/glpk-raw-fromlp.sol", Claim::Optimal),
        ("csp/gurobi-default.json", Claim::Optimal),
        ("csp/gurobi-default.sol", Claim::Silent),
        ("csp/highs-pretty.sol", Claim::Optimal),
        ("csp/lpsolve-S3.txt", Claim::Optimal),
        ("csp/mosek-fromdocs.int", Claim::Optimal),
        ("csp/scip-shell.sol", Claim::Optimal),
        ("csp/xpress-default.prt", Claim::Optimal),
        ("limit/cbc-gap.sol", Claim::Stopped),
        ("limit/cplex-sollimit.sol", Claim::Stopped),
        ("limit/gurobi-sollimit.json", Claim::Stopped),
        ("limit/highs-sollimit-raw.sol", Claim::Stopped),
        ("limit/lpsolve-timeout.txt", Claim::Stopped),
        ("limit/scip-shell-sollimit.sol", Claim::Stopped),
    ] {
        let verdict = verdict_on(&model(file.split('/').next().unwrap()), sample(file).as_bytes());
        assert_eq!(verdict.claim, claim, "{file}");
        // The volume proves the optimum of `csp`, and no run of `limit` reached its own.
        let status = if file.starts_with("csp") { Status::Optimal } else { Status::Feasible };
        assert_eq!(verdict.packing.unwrap().status, status, "{file}");
    }
    let lying = sample("csp/cbc-default.sol")
        .replace("Optimal - objective value 10.", "Infeasible - objective value 7.");
    let verdict = verdict_on(&model("csp"), lying.as_bytes());
    assert_eq!(verdict.packing.unwrap().objective, 10.into());
    assert!(verdict.notices[0].contains("says \"Infeasible\""), "{:?}", verdict.notices);
    assert!(verdict.notices[1].contains("of 7, but its packing costs 10"), "{:?}", verdict.notices);
}

#[test]
fn a_claim_that_no_bound_confirms_is_shown_beside_what_was_checked() {
    let scratch = Scratch::new();
    scratch.copy("tests/data/solutions/limit/graph.afg");
    let stopped = sample("limit/highs-sollimit-raw.sol");
    scratch.write("claimed.sol", stopped.replace("Solution limit reached", "Optimal"));
    let run = scratch.arcpack("sol2patterns graph.afg claimed.sol --format json").succeeds();
    assert_eq!((&run.json()["status"], &run.json()["bound"]), (&"feasible".into(), &19.into()));
    for words in ["the solver calls this packing optimal", "none is below 19"] {
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
    let proved = verdict_on(&model("csp"), sample("csp/cbc-default.sol").as_bytes());
    assert_eq!(proved.status_notice(), None);
}

#[test]
fn layouts_without_a_sample_are_read() {
    let csp = model("csp");
    let mut dense = vec![0; csp.column_count()];
    optimum().into_iter().for_each(|(column, value)| dense[column] = value);
    let pairs = written(|j, n| format!("X{j:x} {n}\n"));
    let json = written(|j, n| format!(r#",{{"VarName": "X{j:x}", "X": "{n}"}}"#));
    let layouts = [
        written(|j, n| format!("X{j:x} {n} ")),
        written(|j, n| format!("{j} {n} ")),
        written(|j, n| format!("{j}\t{n}.0\n")),
        written(|j, n| format!("X{j:x},{:.6e}\n", n as f64)),
        format!("Solution;Note;Name\n{};;\n", written(|j, n| format!("{n};;\"X{j:x}\"\n"))),
        format!("Solution of the model\n{pairs}"),
        format!("{pairs}setup_cost 12.5\n"),
        format!(r#"{{"SolutionInfo": {{"Status": 2, "ObjVal": "10"}}, "Vars": [{}]}}"#, &json[1..]),
        format!("status: OPTIMAL\nsolution: {dense:?}\nobjective_value: 10\n"),
        format!(
            "Optimal - objective value 10\n\tint intIndicesV[]={{\n{} }};\n\
             \tdouble intSolnV[]={{\n{} }};\n",
            written(|j, _| format!("{j} ,")),
            written(|_, n| format!("{n}. ,")),
        ),
        format!("Constraints: 24\nVariables  : 59\n{}", sample("csp/lpsolve-S4.txt")),
    ];
    for text in layouts {
        assert_eq!(objective(&csp, &text), 10.into(), "{text}");
    }
    let values: Vec<f64> = dense.iter().map(|&value| value as f64 - 1e-9).collect();
    assert_eq!(csp.decode_values(&values).unwrap(), csp.decode(pairs).unwrap());
    assert!(csp.decode_values(&values[1..]).unwrap_err().message().contains("another model"));
    assert!(csp.decode_values(&[f64::NAN; 59]).unwrap_err().message().contains("X0 is NaN"));
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let (csp, table) = (model("csp"), sample("expected.tsv"));
    let rows = table.lines().filter(|row| row.starts_with("csp") && row.contains("objective 10"));
    for file in rows.map(|row| row.split('\t').nth(1).unwrap()).filter(|it| !it.ends_with(".gz")) {
        let text = sample(&format!("csp/{file}"));
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(text.as_bytes()).unwrap();
        let marked = format!("\u{feff}{text}");
        let variants = [
            gzip.finish().unwrap(),
            text.replace('\n', "\r\n").into(),
            text.trim_end().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.into(),
        ];
        let packing = csp.decode(&text).unwrap();
        for (at, variant) in variants.iter().enumerate() {
            assert_eq!(csp.decode(variant).ok().as_ref(), Some(&packing), "{file}, variant {at}");
        }
    }
}

#[test]
fn of_several_solutions_the_best_valid_one_is_taken() {
    let csp = model("csp");
    // Each loses its best solution to a column that no longer conserves flow.
    let pool = sample("csp/cplex-default.mst").replacen(r#"value="10""#, r#"value="9""#, 1);
    assert_eq!(objective(&csp, pool), 35.into());
    let json = sample("csp/gurobi-detail.json").replacen(r#""X": 10"#, r#""X": 9"#, 1);
    assert_eq!(objective(&csp, &json), 11.into());
    let verdict = verdict_on(&csp, json.as_bytes());
    assert_eq!(verdict.claim, Claim::Silent, "the optimum that it claims is not this packing");
    assert!(verdict.notices[0].contains("of 10 is no valid packing"), "{:?}", verdict.notices);

    let limit = model("limit");
    let improving = |values: &[&str]| -> String {
        let block = |file: &&str| {
            let text = sample(&format!("limit/{file}"));
            let pairs: Vec<&str> = text.lines().filter(|line| line.starts_with('X')).collect();
            format!("Objective 0\n# Columns {}\n{}\n", pairs.len(), pairs.join("\n"))
        };
        values.iter().map(block).collect()
    };
    let files = ["gurobi-sollimit.sol", "lpsolve-timeout.txt", "highs-sollimit-raw.sol"];
    assert_eq!(objective(&limit, improving(&files)), 20.into());
}

#[test]
fn a_file_that_is_cut_short_is_called_that() {
    let csp = model("csp");
    for file in [
        "cplex-default.sol",
        "cplex-pool.sol",
        "glpk-raw-fromlp.sol",
        "glpk-report.txt",
        "gurobi-default.json",
        "gurobi-default.sol",
        "highs-oldraw.sol",
        "highs-pretty.sol",
        "highs-raw.sol",
        "highs-sparse.sol",
        "lpsolve-default.txt",
        "mosek-fromdocs.int",
        "scip-zeros.sol",
        "xpress-default.asc",
        "xpress-default.prt",
        "xpress-default.slx",
    ] {
        let text = sample(&format!("csp/{file}"));
        let middle = text.len() * 11 / 20;
        let whole_lines = text[..middle].rfind('\n').map_or(middle, |at| at + 1);
        for end in [whole_lines, whole_lines + 2] {
            let reason = verdict_on(&csp, &text.as_bytes()[..end]).packing.map_err(|it| it.reason);
            assert_eq!(reason.err(), Some(Reason::CutShort), "{file} at {end}");
        }
    }
    let gzip = fs::read(project("tests/data/solutions/csp/gurobi-default.sol.gz")).unwrap();
    assert_rejects(&csp, &gzip[..100], Reason::CutShort, &["gzip"]);
}

#[test]
fn a_solution_of_another_model_is_called_that() {
    let (csp, big) = (model("csp"), model("big"));
    for file in ["glpk-raw-fromlp.sol", "gurobi-default.sol", "highs-raw.sol", "lpsolve-S3.txt"] {
        assert_rejects(&big, sample(&format!("csp/{file}")), Reason::OtherModel, &["29"]);
        assert_rejects(&csp, sample(&format!("big/{file}")), Reason::OtherModel, &["59"]);
    }
    assert_rejects(&csp, sample("infeas/glpk-report.txt"), Reason::OtherModel, &["18 columns"]);
    assert_rejects(&csp, "x_1 2\ny 3\n", Reason::OtherModel, &["`x_1`"]);
    let sparse = sample("big/scip-bestsol.sol");
    assert_rejects(&csp, sparse, Reason::Invalid, &["break a bound", "another model"]);
}

#[test]
fn each_fault_has_its_own_message() {
    let (csp, big) = (model("csp"), model("big"));
    let short = written(|j, n| if j == 0xd { String::new() } else { format!("X{j:x} {n}\n") });
    assert_rejects(&csp, short, Reason::Invalid, &["row B1, the demand for item 2", "at least 5"]);
    assert_rejects(&csp, "X0 -1\n", Reason::Invalid, &["X0 is -1, below 0"]);
    assert_rejects(&csp, "X0 1\nX1 two\n", Reason::Unreadable, &["line 2: expected a number"]);
    assert_rejects(&csp, "X0 1\nX0 0\n", Reason::Unreadable, &["line 2", "twice"]);
    assert_rejects(&csp, "X0 1,5\nX1 2,5\n", Reason::Unreadable, &["line 1"]);
    assert_rejects(&csp, "name,solution\nX0,1,5\n", Reason::Unreadable, &["line 2", "fields"]);
    assert_rejects(&csp, "X0 1\nx4 2\n", Reason::Invalid, &["`x4` names no column"]);
    assert_rejects(&csp, "Minimize\nZ: X0\n", Reason::Unreadable, &["any known format"]);
    assert_rejects(&csp, sample("csp/graph.afg"), Reason::Unreadable, &["is a mapping file"]);
    assert_rejects(&csp, sample("csp/lpsolve-S1.txt"), Reason::NoSolution, &["of 10", "-S2"]);
    assert_rejects(&big, sample("big/glpk-report.txt"), Reason::DigitsLost, &["glpsol -w"]);
    assert_rejects(&big, sample("big/highs-pretty.sol"), Reason::DigitsLost, &["style"]);

    let limit = model("limit");
    let timeout = sample("limit/highs-nosolution-raw.sol");
    assert_rejects(&limit, timeout, Reason::NoSolution, &["Time limit reached", "more time"]);
    let hasty = sample("limit/cbc-timelimit-false-infeasible.sol");
    assert_rejects(&limit, hasty, Reason::Infeasible, &["a packing exists"]);
    let short_of_bins = sample("infeas/cbc-default.sol");
    assert_rejects(&model("infeas"), short_of_bins, Reason::Infeasible, &["raise a quantity"]);
}

#[test]
fn counts_beyond_floating_point_stay_exact() {
    let (scratch, demand) = (Scratch::new(), (1u64 << 60) + 1);
    scratch.write("a.vbp", format!("1\n10\n1\n6 {demand}\n"));
    scratch.arcpack("vbp2lp a.vbp").succeeds();
    let model = Model::open(scratch.path("a.afg"), &Control::default()).unwrap();
    let pairs: String = (0..model.column_count()).map(|j| format!("{j} {demand}\n")).collect();
    assert_eq!(objective(&model, pairs), demand.into());
}

#[test]
fn the_command_reports_or_fails_with_the_right_status() {
    let scratch = Scratch::new();
    for file in ["graph.afg", "cbc-default.sol", "cbc-relaxation.sol", "cbc-binary.bin"] {
        scratch.copy(&format!("tests/data/solutions/csp/{file}"));
    }
    let run = |arguments: &str| scratch.arcpack(&format!("sol2patterns {arguments}"));
    assert_eq!(run("graph.afg cbc-default.sol --format json").succeeds().json()["objective"], 10);
    let mut piped = scratch.command(crate::common::ARCPACK);
    piped.args(["sol2patterns", "graph.afg", "-"]);
    piped.stdin(fs::File::open(scratch.path("cbc-default.sol")).unwrap());
    assert_eq!(crate::common::Run::of(&mut piped).stdout, run("graph.afg cbc-default.sol").stdout);

    scratch.write("report.txt", "older");
    run("graph.afg cbc-relaxation.sol -o report.txt").fails(3, &["cbc-relaxation.sol", "9.3777"]);
    assert_eq!(scratch.read("report.txt"), "older");
    run("graph.afg cbc-binary.bin").fails(3, &["binary", "saveSolution"]);
    run("graph.afg absent.sol").fails(1, &["absent.sol", "cannot read"]);
    run("cbc-default.sol graph.afg").fails(1, &["mapping file first"]);
    run("- -").fails(2, &["standard input"]);
    run("graph.afg cbc-default.sol -o cbc-default.sol").fails(2, &["cbc-default.sol"]);
}
