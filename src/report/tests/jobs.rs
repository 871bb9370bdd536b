//! What the formats say of groups, trim, offcuts, optional pieces, preferences and warnings.

use serde_json::json;

use super::{assert_lines, html_text, json, packed, svg_text};
use crate::instance::{Bin, Instance, Item, Minimize, Preference};
use crate::report::ReportFormat::{Csv, Html, Json, Svg, Text, Vpsolver};
use crate::solution::{Packing, Preferred};

/// Two materials from one shared stock, with kerf, trim and a least offcut.
fn two_materials() -> (Instance, Packing) {
    let bins = vec![Bin::new([6000]).named("bar").with_cost(30).with_quantity(5)];
    let items = vec![
        Item::new([2900], 4).named("post").in_group("steel"),
        Item::new([1200], 2).named("rail").in_group("3/4"),
    ];
    let mut instance = Instance::new(bins, items);
    (instance.kerf, instance.trim, instance.min_offcut) = (3.into(), 15.into(), Some(500.into()));
    let packing = packed(&instance, &[(0, 2, &[(0, 2)]), (0, 1, &[(1, 2)])]);
    (instance, packing)
}

#[test]
fn each_group_has_its_purchases_patterns_offcuts_and_totals() {
    let (instance, packing) = two_materials();
    let expected = "\
3 bins, cost 90, feasible

Group  Bin type  Capacity  Used  In stock  Each  Cost
steel  bar           6000     2  5 shared    30    60
3/4    bar           6000     1  5 shared    30    30
Total                         3                    90

steel
-----

Pattern 1: 2 bins of 6000, load 5800, kerf 6, trim 30, scrap 164
    2 x 2900  post

3/4
---

Pattern 2: 1 bin of 6000, load 2400, kerf 6, trim 30, offcut 3564
    2 x 1200  rail

Group  Offcut  Pieces  From pattern
3/4      3564       1  2

Group  Bins  Pieces  Capacity   Load  Filled  Waste  Offcuts  Cost
steel     2       4     12000  11600   96.7%    400        0    60
3/4       1       2      6000   2400   40.0%   3600     3564    30

6 pieces: load 14000 of 18000 (77.8%), waste 4000 (kerf 18, trim 90, offcuts 3564, scrap 328)
";
    assert_eq!(packing.report(&instance, Text), expected);
    let json = json(&packing.report(&instance, Json));
    assert_eq!(json["offcuts"], json!([{"group": "3/4", "length": 3564, "count": 1}]));
    let steel = json!({"group": "steel", "bins": 2, "pieces": 4, "cost": 60,
                       "capacity": [12000], "load": [11600], "waste": [400]});
    assert_eq!(json["groups"][0], steel);
    let pattern = ["group", "trim", "leftover", "offcut"].map(|it| &json["patterns"][0][it]);
    assert_eq!(json!(pattern), json!(["steel", 15, 164, false]));
    let csv = "\
pattern,count,bin,bin_name,item,name,option,pieces,size,capacity,load,waste,group,trim,offcut,scrap
1,2,1,bar,1,post,1,2,2900,6000,5800,200,steel,15,0,164
2,1,1,bar,2,rail,1,2,1200,6000,2400,3600,'3/4,15,3564,0
";
    assert_eq!(packing.report(&instance, Csv), csv);
    assert!(packing.report(&instance, Vpsolver).ends_with("]\nOffcuts: 1 of 3564\n"));
    assert_lines(&svg_text(&packing.report(&instance, Svg)), &["offcut 3564", "scrap 164"]);
}

#[test]
fn marks_start_after_the_trim_and_an_offcut_ends_before_it() {
    let (instance, packing) = two_materials();
    let lines = [
        "Pattern 2 1 bar of 6000, 3/4",
        "15 trim start at 15",
        "2 × 1200 rail 1215, 2418",
        "3564 offcut to keep 5985",
        "Offcut 3564 3/4 Pattern 2, bar 1 of 1",
    ];
    assert_lines(&html_text(&packing.report(&instance, Html)), &lines);
}

#[test]
fn the_stock_that_is_left_has_the_offcuts_in_their_groups() {
    let (mut instance, packing) = two_materials();
    let expected = "name,group,capacity,trim,cost,quantity,arcpack stock list 2\n\
                    bar,,6000,,30,2,\noffcut,'3/4,3564,0,0,1,\n";
    assert_eq!(packing.stock_list(&instance), expected);
    instance.min_offcut = Some(3565.into());
    assert_eq!(
        packing.stock_list(&instance),
        "name,capacity,cost,quantity,arcpack stock list 2\nbar,6000,30,2,\n"
    );
    instance.min_offcut = None;
    assert!(packing.stock_list(&instance).contains("\noffcut,steel,164,0,0,2,\n"));
}

#[test]
fn used_up_offcuts_leave_the_stock_unless_nothing_else_is_in_it() {
    let bin = |cost: i32| Bin::new([10]).with_cost(cost).with_quantity(1);
    let mut instance = Instance::new(vec![bin(0), bin(5)], vec![Item::new([10], 2)]);
    let packing = packed(&instance, &[(0, 1, &[(0, 1)]), (1, 1, &[(0, 1)])]);
    assert_eq!(packing.stock_after(&instance), [bin(5).with_quantity(0)]);
    instance.bins[1].cost = 0.into();
    assert_eq!(packing.stock_after(&instance).len(), 2);
}

#[test]
fn equal_bin_types_and_items_are_shown_as_one() {
    let bin = |number: u8| Bin::new([7000]).named(number.to_string()).with_quantity(1);
    let items = [("post", 5), ("6", 1)].map(|(name, count)| Item::new([3470], count).named(name));
    let instance = Instance::new((1..5).map(bin).collect(), items.into());
    let bins = [(0, 1, &[(0, 2)][..]), (1, 1, &[(0, 2)]), (2, 1, &[(0, 1), (1, 1)])];
    let packing = packed(&instance, &bins);
    let expected = "\
3 bins, cost 3, feasible

Bin type                 Capacity  Used  In stock
bin type \"1\" and 2 more      7000     3         4

Pattern 1: 3 bins of 7000, load 6940, leftover 60
    in bin type \"1\", bin type \"2\", bin type \"3\"
    2 x 3470  post (5), item \"6\" (1)

6 pieces: load 20820 of 21000 (99.1%), waste 180
";
    assert_eq!(packing.report(&instance, Text), expected);
    assert_eq!(json(&packing.report(&instance, Json))["patterns"][2]["shown_as"], 1);
    assert!(packing.report(&instance, Csv).ends_with("\n3,1,3,3,2,6,1,1,3470,7000,6940,60,1\n"));
}

#[test]
fn items_that_cannot_stand_in_for_each_other_stay_apart() {
    let items = [("a", 4), ("b", 4), ("c", 4)].map(|(name, size)| Item::new([size], 2).named(name));
    let mut instance = Instance::new(vec![Bin::new([10])], items.into());
    instance.conflicts = vec![(0, 1)];
    let packing = crate::solve(&instance, &crate::Control::default()).unwrap();
    assert!(!packing.report(&instance, Text).contains("a, b"));
    assert_eq!(
        crate::report::Plan::new(&instance, &packing).setups().count(),
        packing.patterns.len()
    );
}

#[test]
fn every_format_lists_what_is_left_out_and_what_fits_no_bin() {
    let items = vec![Item::new([4], 3).named("peg"), Item::new([11], 1).named("beam")];
    let instance = Instance { partial: true, ..Instance::new(vec![Bin::new([10])], items) };
    let packing =
        Packing { worth_bound: Some(12.into()), ..packed(&instance, &[(0, 1, &[(0, 2)])]) };
    let report = |format| packing.report(&instance, format);
    let heading = ["1 bin, cost 1, 2 pieces left out, feasible", "Worth packed: 8, upper bound 12"];
    assert_lines(&report(Text), &heading);
    assert_lines(
        &report(Text),
        &["peg      4         1       3", "beam    11         1       1  fits no bin"],
    );
    assert_lines(&svg_text(&report(Svg)), &[heading[0], heading[1], "beam", "fits no bin"]);
    assert_lines(&html_text(&report(Html)), &[heading[1], "beam 11 1 1 fits no bin"]);
    assert_lines(&report(Csv), &[",0,,,1,peg,,0,4,,,,1,yes", ",0,,,2,beam,,0,11,,,,1,no"]);
    assert_lines(&report(Vpsolver), &["Left out: 1 of i=1", "Left out: 1 of i=2"]);
    let json = json(&report(Json));
    assert_eq!(json["left_out"][1], json!({"item": 2, "name": "beam", "count": 1, "fits": false}));
    assert_eq!((&json["worth"], &json["worth_bound"]), (&json!(8), &json!(12)));
}

#[test]
fn every_format_lists_the_extras() {
    let peg = Item::new([3], 1).named("peg").with_max_demand(5).with_value(2);
    let instance = Instance::new(vec![Bin::new([10]).with_cost(9)], vec![peg]);
    let packing = packed(&instance, &[(0, 1, &[(0, 3)])]);
    let report = |format| packing.report(&instance, format);
    let verdict = "1 bin, cost 9, earnings 4, objective 5, feasible";
    assert_lines(&report(Text), &[verdict, "peg      3       2         4"]);
    assert_lines(&svg_text(&report(Svg)), &[verdict, "Extras"]);
    assert_lines(&html_text(&report(Html)), &[verdict, "peg 3 3 1 2 extra"]);
    assert_lines(&report(Csv), &[",0,,,1,peg,,0,3,,,,2,4"]);
    assert_lines(&report(Vpsolver), &["Objective: 5", "Extras: 2 of i=1"]);
    let extras = json!([{"item": 1, "name": "peg", "count": 2, "earnings": 4}]);
    assert_eq!(json(&report(Json))["extras"], extras);
}

#[test]
fn material_and_preferences_say_what_was_reached_and_whether_it_is_proved() {
    let mut instance = Instance::new(vec![Bin::new([10]).with_cost(7)], vec![Item::new([4], 3)]);
    instance.minimize = Minimize::Material;
    let mut packing = packed(&instance, &[(0, 1, &[(0, 2)]), (0, 1, &[(0, 1)])]);
    let stock = ["Capacity  Used  Material  Each  Cost", "      10     2        20     7    14"];
    assert_lines(
        &packing.report(&instance, Text),
        &["2 bins, material 20, feasible", stock[0], stock[1]],
    );
    for (preference, proved, line, reached) in [
        (Preference::Offcuts, true, "Longest leftover: 6, proved the longest at this cost", 6),
        (Preference::Patterns, false, "Patterns: 2, not proved the fewest at this cost", 2),
    ] {
        packing.preference = Some(Preferred { preference, proved });
        assert_lines(&packing.report(&instance, Text), &[line]);
        let expected = json!({"prefer": preference, "reached": reached, "proved": proved});
        assert_eq!(json(&packing.report(&instance, Json))["preference"], expected);
    }
}
