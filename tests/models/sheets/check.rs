//! The check refuses each kind of bad layout, and a good one gives its cuts.

use arcpack::{Bin, CutDirection, Decimal, ErrorKind, Instance, Item, Packing, PlacedPiece};

use super::sheets;

/// A piece of 40 x 30, and beside it two of 20 x 14 on top of each other. That takes three stages
/// if the first runs along the length.
fn checked(
    change: fn(&mut Instance, &mut Vec<PlacedPiece>),
) -> arcpack::Result<(Instance, Packing)> {
    let items = vec![Item::new([40, 30], 1), Item::new([14, 20], 2)];
    let mut instance = sheets(vec![Bin::new([100, 60])], items);
    (instance.kerf, instance.trim) = (2.into(), 5.into());
    instance.first_cut = Some(CutDirection::Length);
    let mut layout = vec![
        PlacedPiece::new(0, [5, 5], [40, 30]),
        PlacedPiece::new(1, [47, 5], [20, 14]),
        PlacedPiece::new(1, [47, 21], [20, 14]),
    ];
    change(&mut instance, &mut layout);
    Packing::of_sheets(&instance, [(0, 1, layout)]).map(|packing| (instance, packing))
}

#[test]
fn each_kind_of_bad_layout_is_refused() {
    let fails = |change: fn(&mut Instance, &mut Vec<PlacedPiece>), cause: &str| {
        let error = checked(change).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoPacking, "{error}");
        assert!(error.message().contains(cause), "{error}");
    };
    let outside = "lies outside the 100 × 60 sheet, once that is trimmed";
    fails(|_, it| it[0].x -= Decimal::new(1, 9), outside);
    fails(|_, it| it[0].y = 4.into(), outside);
    fails(|_, it| it[1].x = 76.into(), outside);
    fails(|_, it| it[2].y = 42.into(), outside);
    fails(|_, it| it[2].y = Decimal::MAX, outside);
    fails(|it, _| it.bins[0].trim = Some(6.into()), outside);
    fails(|_, it| it[2].y = 18.into(), "overlap");
    fails(|_, it| it[2] = it[1], "overlap");
    fails(|_, it| it[2].y -= Decimal::new(1, 9), "no room for the kerf");
    fails(|_, it| it[1].x = 45.into(), "no room for the kerf");
    fails(|it, _| it.items[1].rotate = false, "the 14 × 20 part is turned");
    fails(|it, _| it.rotation = false, "the 14 × 20 part is turned");
    fails(|_, it| it[0].length = 39.into(), "the 40 × 30 part is not 39 x 30");
    fails(|_, it| it[0].item = 2, "no part 3");
    fails(
        |it, _| it.stages = Some(2),
        "2 stages of cuts from edge to edge, the first along the length",
    );
    fails(|_, it| _ = it.pop(), "1 piece for a demand of 2");
    fails(|it, _| it.bins[0].quantity = Some(0), "of 0 in stock");
    fails(|it, _| it.items[0].group = Some("oak".into()), "of two groups");
    assert!(checked(|it, _| (it.stages, it.first_cut) = (Some(2), None)).is_ok());
    assert!(checked(|_, it| (it[2].x, it[2].y) = (75.into(), 41.into())).is_ok());
}

#[test]
fn a_pinwheel_has_no_cut_from_edge_to_edge() {
    let instance = sheets(vec![Bin::new([3, 3])], vec![Item::new([2, 1], 4)]);
    let places = [([0, 0], [2, 1]), ([2, 0], [1, 2]), ([1, 2], [2, 1]), ([0, 1], [1, 2])];
    let layout = places.map(|(corner, sides)| PlacedPiece::new(0, corner, sides));
    let error = Packing::of_sheets(&instance, [(0, 1, layout.to_vec())]).unwrap_err();
    assert!(error.message().contains("3 stages of cuts"), "{error}");
    let unplaced = Packing::new(&instance, [(0, 1, vec![arcpack::Placement::new(0, 0, 4)])]);
    assert!(unplaced.unwrap_err().message().contains("does not place all its pieces"));
}

#[test]
fn a_layout_gives_its_areas_its_cuts_and_its_leftovers() {
    let (instance, packing) = checked(|_, _| {}).unwrap();
    let pattern = &packing.patterns[0];
    assert_eq!((&*pattern.load, &*pattern.waste), (&[1760.into()][..], &[4240.into()][..]));
    let plan = pattern.cutting_plan(&instance).unwrap();
    let cuts = plan
        .cuts
        .iter()
        .map(|it| format!("{} {:?} {} {}", it.stage, it.direction, it.at, it.length()));
    assert_eq!(
        Vec::from_iter(cuts),
        ["1 Length 35 90", "2 Width 45 30", "2 Width 67 30", "3 Length 19 20"]
    );
    let leftovers =
        plan.leftovers.iter().map(|it| format!("{} {} {} {}", it.x, it.y, it.length, it.width));
    assert_eq!(Vec::from_iter(leftovers), ["5 37 90 18", "69 5 26 30"]);
}
