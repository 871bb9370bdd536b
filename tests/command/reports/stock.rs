//! `--min-offcut` and `--stock-out`.

use serde_json::{Value, json};

use crate::common::Scratch;
use crate::common::solvers::Solver;

fn shop(parts: &str, stock: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("parts.csv", parts);
    scratch.write("stock.csv", stock);
    scratch
}

fn one_length() -> Scratch {
    shop("name,length (mm),qty\npost,2000,2\n", "name,length (mm),cost,qty\nbar,6000,30,2\n")
}

/// The bin types of `list` as the job of parts.csv reads them, which must raise no doubt.
fn read_back(scratch: &Scratch, list: &str) -> Value {
    let command = format!("inspect parts.csv --bins {list} --partial --strict --format json");
    let bins = scratch.arcpack(&command).succeeds().json()["bins"].take();
    let fields = |bin: &Value| json!([bin["group"], bin["capacity"], bin["cost"], bin["quantity"]]);
    bins.as_array().unwrap().iter().map(fields).collect()
}

#[test]
fn the_next_job_is_cut_from_the_offcuts_of_its_own_material() {
    let parts =
        "name,material,section,length (mm),qty\npost,steel,40x40,2000,2\nrail,oak,3/4,1500,1\n";
    let scratch = shop(parts, "name,length (m),cost,qty\nbar,6,30,5\n");
    let job = "solve parts.csv --kerf 3 --trim 15 --min-offcut 0.5m --format json --bins";
    let first = scratch.arcpack(&format!("{job} stock.csv --stock-out left.csv")).succeeds().json();
    let [steel, oak] = [0, 1].map(|at| &first["groups"][at]["group"]);
    let left = json!([[null, [6000], 30, 3], [steel, [1964], 0, 1], [oak, [4467], 0, 1]]);
    assert_eq!(read_back(&scratch, "left.csv"), left);

    // The offcut is trimmed already, so it holds a piece of its full length. Oak is not steel.
    scratch.write("parts.csv", "name,material,section,length (mm),qty\nleg,steel,40x40,1964,2\n");
    let second = scratch.arcpack(&format!("{job} left.csv --strict")).succeeds().json();
    assert_eq!(second["objective"], 30);
    scratch.write("parts.csv", "name,material,section,length (mm),qty\nleg,steel,40x40,1964,1\n");
    assert_eq!(scratch.arcpack(&format!("{job} left.csv")).succeeds().json()["objective"], 0);
}

#[test]
fn the_list_reads_back_in_any_unit_and_shape() {
    let cases = [
        // Three decimal places, which could be thousands.
        (
            "length (in),qty\n6 7/8,1\n",
            "length (in)\n8\n",
            json!([[null, [8], 1, null], ["", [1.125], 0, 1]]),
        ),
        (
            "length,qty\n5' 6\",1\n",
            "length,qty\n8',1\n",
            json!([[null, [96], 1, 0], ["", [30], 0, 1]]),
        ),
        // A group that a spreadsheet would take for a date.
        ("length,group\n4,3/4\n", "length,qty,cost\n10,1,0\n", json!([["3/4", [6], 0, 1]])),
        // A last row that happens to sum the others.
        (
            "length,group\n9,a\n8,b\n7,c\n",
            "length,qty,cost\n10,3,0\n",
            json!([["a", [1], 0, 1], ["b", [2], 0, 1], ["c", [3], 0, 1]]),
        ),
        (
            "name,cpu,memory,replicas\nweb,500m,2Gi,3\n",
            "name,cpu,memory,cost,qty\nnode,4,16384Mi,0.113,3\n",
            json!([[null, [4, 16], 0.113, 2]]),
        ),
    ];
    for (parts, stock, left) in cases {
        let scratch = shop(parts, stock);
        scratch.arcpack("solve parts.csv --bins stock.csv --stock-out left.csv").succeeds();
        assert_eq!(read_back(&scratch, "left.csv"), left, "{}", scratch.read("left.csv"));
    }
}

#[test]
fn the_list_replaces_its_source_only_when_forced_and_if_nothing_is_lost() {
    let scratch = one_length();
    let job = "solve parts.csv --bins stock.csv --min-offcut 500 --stock-out ./stock.csv";
    let before = scratch.read("stock.csv");
    scratch.arcpack(job).fails(2, &["would replace stock.csv", "--force"]);
    scratch.arcpack(&format!("{job} --force -o nowhere/plan.txt")).fails(1, &["nowhere"]);
    assert_eq!(scratch.read("stock.csv"), before);

    scratch.arcpack(&format!("{job} --force")).succeeds();
    let after = "name,group,capacity (mm),cost,quantity,arcpack stock list 2\n\
                 bar,,6000,30,1,\noffcut,(no group),2000,0,1,\n";
    assert_eq!(scratch.read("stock.csv"), after);

    scratch.write("parts.csv", "name,length (mm),Zq\npost,2000,2\nrail,870,7\n");
    scratch.arcpack(&format!("{job} --force --no-strict")).fails(2, &["with a doubt"]);
    assert_eq!(scratch.read("stock.csv"), after);
    scratch.write("stock.csv", "name,length (mm),qty,Supplier\nbar,6000,2,Acme\n");
    scratch
        .arcpack(&format!("{job} --force --no-strict"))
        .fails(2, &["lose its column \"Supplier\""]);
}

#[test]
fn each_flag_is_refused_by_name_where_it_means_nothing() {
    let scratch = one_length();
    scratch.copy("instances/machines.toml");
    let job = "solve parts.csv --bins stock.csv";
    for (command, words) in [
        ("solve machines.toml --min-offcut 2".into(), "--min-offcut is a length"),
        (format!("{job} --min-offcut -5"), "--min-offcut: a length cannot be negative"),
        (format!("{job} --min-offcut 5kg"), "--min-offcut: `5kg`"),
        (format!("{job} --stock-out left.xlsx"), "--stock-out writes CSV"),
        (format!("{job} --stock-out parts.csv --force"), "overwrite an input"),
        (format!("{job} --stock-out a.csv -o a.csv"), "two outputs"),
        (format!("{job} --stock-out -"), "two outputs"),
    ] {
        scratch.arcpack(&command).fails(2, &[words]);
    }
    assert_eq!(scratch.files(), ["machines.toml", "parts.csv", "stock.csv"]);
    let experiment = "instances = ['machines.toml']\noutput = 'archive'\n[[models]]\nname = 'a'";
    scratch.write("experiment.toml", experiment);
    scratch.arcpack("batch experiment.toml").succeeds();
    for flag in ["--min-offcut", "--stock-out"] {
        scratch.arcpack(&format!("sol2patterns archive . {flag} 5")).fails(2, &[flag]);
    }
}

#[test]
fn a_solvers_solution_gives_offcuts_and_stock_too() {
    if !Solver::Glpk.is_available() {
        return;
    }
    let scratch = one_length();
    scratch.arcpack("vbp2lp parts.csv --bins stock.csv --kerf 3 -o a.lp").succeeds();
    crate::common::Run::of(scratch.command("glpsol").args(["--lp", "a.lp", "-o", "a.sol"]))
        .succeeds();
    let command = "sol2patterns a.afg a.sol --min-offcut 1.5m --stock-out left.csv --format json";
    let offcuts = scratch.arcpack(command).succeeds().json()["offcuts"].take();
    assert_eq!(offcuts, json!([{"length": 1994, "count": 1}]));
    assert_eq!(read_back(&scratch, "left.csv"), json!([[null, [6000], 30, 1], ["", [1994], 0, 1]]));
}
