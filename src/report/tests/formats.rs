//! What each format looks like.

use std::path::Path;
use std::{env, fs};

use rust_decimal::Decimal;
use serde_json::json;

use super::{Bins, assert_lines, html_text, json, packed, shop, svg_text, vectors};
use crate::instance::{Bin, Instance, Item};
use crate::report::ReportFormat::{Csv, Html, Json, Svg, Text, Vpsolver};
use crate::solution::{Packing, Status};

#[test]
fn text_leads_with_what_to_buy_and_accounts_for_each_bin() {
    let expected = "\
Windows: 3 bins, cost 83, feasible, lower bound 80 (gap 3.6%)

Bin type  Capacity  Used  In stock   Each   Cost
new 6 m       6000     2            41.50  83.00
offcut        2210     1         2   0.00   0.00
Total                  3                   83.00

Pattern 1: 2 bins of 6000 (new 6 m), load 5821.5, kerf 12.5, leftover 166
    3 x 1450.5  Fensterbank Süd
    2 x 735     =jamb <left> &  co

Pattern 2: 1 bin of 2210 (offcut), load 1450.5, kerf 2.5, leftover 757
    1 x 1450.5  Fensterbank Süd

11 pieces: load 13093.5 of 14210 (92.1%), waste 1116.5 (kerf 27.5, leftover 1089)
";
    assert_eq!(shop(Text), expected);
}

#[test]
fn text_gives_each_dimension_and_option() {
    let (instance, packing) = vectors();
    let lines = [
        "Pattern 1: 2 bins of (10, 8) (bin type 1), load (10, 8), waste (0, 0)",
        "    1 x (2, 3)  item 1, option 2",
        "    empty",
        "    dimension 2: load 19 of 28 (67.9%), waste 9",
    ];
    assert_lines(&packing.report(&instance, Text), &lines);
}

#[test]
fn json_has_the_documented_fields() {
    let expected = json!({
        "warnings": [], "version": env!("CARGO_PKG_VERSION"),
        "status": "feasible", "objective": 83, "bound": 80,
        "objective_kind": "least_cost",
        "minimize": "cost", "cost": 83, "earnings": 0, "worth": null, "worth_bound": null,
        "preference": null, "units": [null],
        "totals": {"bins": 3, "pieces": 11, "cost": 83,
                   "capacity": [14210], "load": [13093.5], "waste": [1116.5]},
        "groups": [], "left_out": [], "extras": [], "offcuts": [],
        "purchases": [{"bins": [1], "capacity": [6000], "count": 2, "cost": 83},
                      {"bins": [2], "capacity": [2210], "count": 1, "cost": 0}],
        "patterns": [
            {"bin": 1, "bin_name": "new 6 m", "count": 2, "load": [5821.5], "waste": [178.5],
             "leftover": 166, "shown_as": 1,
             "items": [{"item": 1, "name": "=jamb <left> & \u{1b}co", "option": 1, "count": 2},
                       {"item": 2, "name": "Fensterbank Süd", "option": 1, "count": 3}]},
            {"bin": 2, "bin_name": "offcut", "count": 1, "load": [1450.5], "waste": [759.5],
             "leftover": 757, "shown_as": 2,
             "items": [{"item": 2, "name": "Fensterbank Süd", "option": 1, "count": 1}]},
        ],
    });
    assert_eq!(json(&shop(Json)), expected);
}

#[test]
fn json_keeps_digits_that_a_float_would_lose() {
    let size = Decimal::new(1_234_567_890_123_456_789, 9);
    let instance = Instance::new(vec![Bin::new([size])], vec![Item::new([size], 1)]);
    let json = packed(&instance, &[(0, 1, &[(0, 1)])]).report(&instance, Json);
    assert!(json.contains(r#""load":[1234567890.123456789],"waste":[0]"#), "{json}");
    assert!(json.contains(r#""bound": null"#) && !json.contains("name"), "{json}");
}

#[test]
fn csv_has_a_row_per_item_of_each_pattern() {
    let expected = "\
pattern,count,bin,bin_name,item,name,option,pieces,size,capacity,load,waste
1,2,1,new 6 m,1,'=jamb <left> & \u{1b}co,1,2,735,6000,5821.5,178.5
1,2,1,new 6 m,2,Fensterbank Süd,1,3,1450.5,6000,5821.5,178.5
2,1,2,offcut,2,Fensterbank Süd,1,1,1450.5,2210,1450.5,759.5
";
    assert_eq!(shop(Csv), expected);
    let (instance, packing) = vectors();
    let text = packing.report(&instance, Csv);
    let rows: Result<Vec<_>, _> = csv::Reader::from_reader(text.as_bytes()).records().collect();
    assert_eq!(rows.unwrap().len(), 4);
    assert!(text.ends_with("3,1,2,,,,,0,,,6,6,0,0,6,6\n"), "{text}");
}

#[test]
fn vpsolver_format_is_that_of_vbpsol() {
    let (instance, packing) = vectors();
    let solution = "\
Objective: 8
Solution:
Bins of type 1: 2
2 x [i=1 opt=1, i=1 opt=1, i=2]
Bins of type 2: 2
1 x []
1 x [i=1 opt=2]
Bins of type 3: 0
";
    let listing = "\
Instance:
i=1 (nopts: 2, demand: 5)
  opt=1: (3, 2)
  opt=2: (2, 3)
i=2 (nopts: 1, demand: 2)
  opt=1: (4, 4)
";
    let pysol = "PYSOL=(8,[[(2,[(0, 0),(0, 0),(1, 0),]),],[(1,[]),(1,[(0, 1),]),],[],])\n";
    assert_eq!(packing.report(&instance, Vpsolver), solution);
    assert_eq!(instance.vpsolver_listing(), listing);
    assert_eq!(packing.vpsolver_pysol(&instance), pysol);
}

#[test]
fn vpsolver_format_orders_patterns_by_counts_and_not_by_pieces() {
    let instance = Instance::new(vec![Bin::new([9])], vec![Item::new([1], 8), Item::new([2], 1)]);
    let packing = packed(&instance, &[(0, 2, &[(0, 3)]), (0, 1, &[(0, 2), (1, 1)])]);
    let expected = "Objective: 3\nSolution:\n1 x [i=1, i=1, i=2]\n2 x [i=1, i=1, i=1]\n";
    assert_eq!(packing.report(&instance, Vpsolver), expected);
}

#[test]
fn the_picture_is_well_formed_and_labels_every_leftover() {
    let text = svg_text(&shop(Svg));
    let lines = ["Windows", "2 ×", "=jamb <left> &  co: 2 × 735", "leftover 757", "leftover 166"];
    assert_lines(&text, &lines);
    let (instance, packing) = vectors();
    assert_lines(&svg_text(&packing.report(&instance, Svg)), &["3 of 6 (50.0%)"]);
}

/// The packing is stated here, since a solver may find any of the same cost.
#[test]
fn the_picture_in_the_docs_is_current() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut instance = Instance::open(project.join("instances/cuts.toml")).unwrap();
    instance.min_offcut = Some(500.into());
    let [ridge, post, rafter, brace, sill] = [0, 1, 2, 3, 4];
    let bins: [Bins; 6] = [
        (0, 3, &[(post, 2), (rafter, 1), (sill, 1)]),
        (0, 2, &[(ridge, 1), (post, 1), (brace, 1)]),
        (0, 1, &[(ridge, 1), (brace, 1), (sill, 3)]),
        (0, 1, &[(rafter, 3), (brace, 2)]),
        (1, 1, &[(rafter, 2)]),
        (2, 2, &[(rafter, 1), (brace, 1)]),
    ];
    let packing = Packing { status: Status::Optimal, ..packed(&instance, &bins) };
    let (picture, stored) =
        (packing.report(&instance, Svg), project.join("docs/pictures/plan.svg"));
    if env::var_os("UPDATE_PICTURES").is_some() {
        fs::write(&stored, &picture).unwrap();
    }
    assert!(fs::read_to_string(stored).unwrap() == picture, "run this with UPDATE_PICTURES=1");
}

#[test]
fn the_page_has_marks_a_checklist_and_a_label_for_each_piece() {
    let html = shop(Html);
    let text = html_text(&html);
    let lines = [
        "new 6 m 6000 2 41.50 83.00",
        "Pattern 1 2 bars of 6000 (new 6 m)",
        "3 × 1450.5 Fensterbank Süd 1450.5, 2903.5, 4356.5",
        "2 × 735 =jamb <left> & co 5094, 5831.5",
        "Fensterbank Süd 1450.5 7 1, 2",
        "Fensterbank Süd 1450.5 Windows Pattern 2, bar 1 of 1",
    ];
    assert_lines(&text, &lines);
    assert_eq!(text.matches(" Windows Pattern ").count(), 11);
    for outside in ["<script", "<link", "src=", "href=", "url(", "@import"] {
        assert!(!html.contains(outside), "{outside}");
    }
}

#[test]
fn reports_do_not_grow_with_the_counts() {
    let (bins, pieces) = (3_000_000_000, 1_000_000_000);
    let instance = Instance::new(vec![Bin::new([pieces])], vec![Item::new([1], bins * pieces)]);
    let packing = packed(&instance, &[(0, bins, &[(0, pieces)])]);
    for (format, most) in [(Text, 500), (Json, 1_000), (Csv, 500), (Svg, 4_000), (Html, 15_000)] {
        assert!(packing.report(&instance, format).len() < most, "{format:?}");
    }
    let lines = [
        "1000000000 × 1 item 1 1, 2, 3, then every 1 up to 1000000000",
        "item 1 1 Pattern 1, 3000000000000000000 pieces",
    ];
    assert_lines(&html_text(&packing.report(&instance, Html)), &lines);
}

#[test]
fn an_empty_job_has_a_report_in_every_format() {
    let instance = Instance::new(vec![Bin::new([10])], vec![Item::new([3], 0)]);
    let report = |format| packed(&instance, &[]).report(&instance, format);
    assert_eq!(report(Text), "0 bins, cost 0, feasible\n");
    assert_eq!(json(&report(Json))["patterns"], json!([]));
    assert_eq!(report(Csv).lines().count(), 1);
    assert_eq!(report(Vpsolver), "Objective: 0\nSolution:\n");
    assert!(svg_text(&report(Svg)).contains("0 bins"));
    assert!(html_text(&report(Html)).contains("0 bins"));
}
