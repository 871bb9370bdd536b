//! The reports of a job of sheets.

use arcpack::{Bin, BinLayout, Instance, Item, Packing, PlacedPiece, ReportFormat};
use serde_json::Value;

use crate::common::Scratch;

const PARTS: &str = "Part,Material,Length (mm),Width (mm),Qty,Grain,Edge\n\
    side,oak,720,560,4,yes,front\n<b>=shelf,oak,564.5,300,5,no,\nback,MDF,720,1300,2,no,\n";
const SOLVE: &str = "solve parts.csv --capacity 2440x1220 --kerf 3 --trim 10 --time-limit 1";

fn kitchen() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("parts.csv", PARTS);
    scratch
}

/// A strip of two doors and a lower shelf, and a rail that lies turned in a second strip.
fn small_plan() -> (Instance, Packing) {
    let items = [("door", [30, 20], 2), ("shelf", [25, 15], 1), ("rail", [10, 100], 1)];
    let items = items.map(|(name, size, demand)| Item::new(size, demand).named(name));
    let mut instance = Instance::new(vec![Bin::new([100, 60])], items.into());
    (instance.layout, instance.kerf, instance.min_offcut) =
        (BinLayout::Sheets, 2.into(), Some(20.into()));
    let layout = vec![
        PlacedPiece::new(0, [0, 0], [30, 20]),
        PlacedPiece::new(0, [32, 0], [30, 20]),
        PlacedPiece::new(1, [64, 0], [25, 15]),
        PlacedPiece::new(2, [0, 22], [100, 10]),
    ];
    let packing = Packing::of_sheets(&instance, [(0, 1, layout)]).unwrap();
    (instance, packing)
}

#[test]
fn the_cuts_are_steps_at_the_saw() {
    let (instance, packing) = small_plan();
    let text = packing.report(&instance, ReportFormat::Text);
    let steps = "    Cut  Panel  Kind   At  Length  Gives
      1  sheet  rip    20     100  panel A
      2  sheet  rip    10     100  rail; the rest is offcut 100 × 26
    3-4  A      cross  30      20  2 × door
      5  A      cross  25      20  panel A1
      6  A1     rip    15      25  shelf
";
    assert!(text.contains(steps), "{text}");
    assert!(text.contains("4 pieces, 42.9% filled; 6 cuts, 285 long"), "{text}");
    let html = packing.report(&instance, ReportFormat::Html);
    let labels =
        html.split("<p><span>").skip(1).map(|label| label.split("</span>").next().unwrap());
    assert_eq!(labels.collect::<Vec<_>>(), ["rail", "door", "door", "shelf", "<em>Offcut</em>"]);
    assert_eq!(html.matches("<circle").count(), 6);
}

#[test]
fn the_csv_has_each_piece_in_its_place() {
    let (instance, packing) = small_plan();
    assert_eq!(
        packing.report(&instance, ReportFormat::Csv),
        "pattern,count,bin,bin_name,sheet_length,sheet_width,item,name,x,y,length,width,turned\n\
         1,1,1,,100,60,1,door,0,0,30,20,no\n\
         1,1,1,,100,60,1,door,32,0,30,20,no\n\
         1,1,1,,100,60,2,shelf,64,0,25,15,no\n\
         1,1,1,,100,60,3,rail,0,22,100,10,yes\n"
    );
}

#[test]
fn the_json_reads_back_as_the_same_layout_unless_it_is_wrong() {
    let (instance, packing) = small_plan();
    let json = packing.report(&instance, ReportFormat::Json);
    assert!(json.contains(r#"{"item":3,"x":0,"y":22,"length":100,"width":10}"#), "{json}");
    assert_eq!(Packing::from_report(&instance, &json).unwrap().patterns, packing.patterns);
    let moved = json.replace(r#""item":1,"x":32"#, r#""item":1,"x":31.5"#);
    let refusal = Packing::from_report(&instance, &moved).unwrap_err().to_string();
    assert!(refusal.contains("no room for the kerf"), "{refusal}");
}

#[test]
fn every_format_shows_every_piece_and_keeps_names_as_text() {
    let scratch = kitchen();
    let report =
        |format: &str| scratch.arcpack(&format!("{SOLVE} --format {format}")).succeeds().stdout;
    let json: Value = serde_json::from_str(&report("json")).unwrap();
    let patterns = json["patterns"].as_array().unwrap();
    let drawn: usize = patterns.iter().map(|it| it["layout"].as_array().unwrap().len()).sum();
    assert_eq!(
        (&json["totals"]["pieces"], json["groups"].as_array().unwrap().len()),
        (&11.into(), 2)
    );
    assert_eq!(report("csv").lines().count(), 1 + drawn);
    let html = report("html");
    assert_eq!(html.matches("<p><span>").count(), 11);
    assert_eq!(html.matches("↔ grain along 720</small><small>Banding: front").count(), 4);
    for picture in [html, report("svg")] {
        assert!(picture.contains("&lt;b&gt;=shelf") && !picture.contains("<b>=shelf"));
        assert!(picture.contains(r#"class="grain""#) && picture.contains("720 × 560"));
    }
    scratch.arcpack(&format!("{SOLVE} --format vpsolver")).fails(2, &["`vpsolver` cannot show"]);
}

#[test]
fn the_library_refuses_vpsolvers_format_when_asked_and_else_warns() {
    let (instance, packing) = small_plan();
    let refusal = ReportFormat::Vpsolver.ensure_shows(&instance).unwrap_err();
    assert_eq!(refusal.kind(), arcpack::ErrorKind::Usage);
    let expected = "Warning: the format `vpsolver` cannot show where pieces lie on a sheet\n\n\
                    Objective: 1\nSolution:\n1 x [i=1, i=1, i=2, i=3]\n";
    assert_eq!(packing.report(&instance, ReportFormat::Vpsolver), expected);
}

#[test]
fn offcuts_are_the_next_jobs_sheets() {
    let scratch = kitchen();
    let first = format!("{SOLVE} --min-offcut 200 --stock-out stock.csv --format json");
    let first = scratch.arcpack(&first).succeeds().json();
    let offcut =
        first["offcuts"].as_array().unwrap().iter().find(|it| it["group"] == "MDF").unwrap();
    assert!(
        scratch.read("stock.csv").contains("capacity_sheet_length (mm),capacity_sheet_width (mm)")
    );
    // It fits only if the offcut is not trimmed again, and keeps its grain.
    let size = format!("{}x{}", offcut["length"], offcut["width"]);
    let next = |material: &str| {
        scratch.write(
            "next.csv",
            format!("Part,Material,Size (mm),Grain\nlid,{material},{size},yes\n"),
        );
        let solve = "solve next.csv --bins stock.csv --kerf 3 --trim 10 --format json";
        scratch.arcpack(solve).succeeds().json()["cost"].clone()
    };
    assert_eq!([next("MDF"), next("ash")], [0, 1]);
}

#[test]
fn a_partial_plan_lists_what_is_left_out() {
    let scratch = Scratch::new();
    scratch.write("parts.csv", "Part,Length,Width,Qty\ndoor,900,900,2\ntop,3000,600,1\n");
    scratch.write("stock.csv", "Length,Width,Qty\n1220,1000,1\n");
    let solve = "solve parts.csv --bins stock.csv --partial";
    let text = scratch.arcpack(solve).succeeds().stdout;
    assert!(text.contains("2 pieces left out") && text.contains("fits no sheet"), "{text}");
    let csv = scratch.arcpack(&format!("{solve} --format csv")).succeeds().stdout;
    assert!(
        csv.ends_with(",0,,,,,1,door,,,900,900,,1,yes\n,0,,,,,2,top,,,3000,600,,1,no\n"),
        "{csv}"
    );
}
