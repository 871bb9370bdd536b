//! Stating a job of sheets, and what is refused.

use arcpack::{
    Bin, Control, Decimal, Input, Inspection, Instance, Item, Model, ModelFormat, ModelOptions,
    ReadOptions, Status,
};

use super::sheets;
use crate::common::{Scratch, project, text_of};

fn read(name: &str, text: &str, given: &[(&str, &str)]) -> arcpack::Result<Instance> {
    let mut options = ReadOptions::default();
    given.iter().try_for_each(|(name, value)| options.set(name, value))?;
    Ok(Instance::load(Input::bytes(name, text), None, &options, &Control::default())?.instance)
}

const DOORS: &str = "layout = 'sheets'\nunits = 'in'\nstages = 2\nfirst_cut = 'width'\n\
    bins = [{capacity = [\"8'\", 48]}]\nitems = [{size = [30, '1ft'], demand = 9, rotate = false}]";

#[test]
fn toml_holds_every_rule_and_both_sides_count_one_unit() {
    let instance = read("a.toml", DOORS, &[("kerf", "3mm"), ("rotation", "false")]).unwrap();
    assert_eq!(instance.items[0].options, [[762.into(), Decimal::new(3048, 1)]]);
    assert_eq!((instance.unit(1).symbol(), instance.items[0].rotate), ("mm", false));
    assert_eq!(read("b.toml", &instance.to_toml().unwrap(), &[]).unwrap(), instance);

    let mixed =
        "units = ['m', 'mm']\nbins = [{capacity = [2.5, 1250]}]\nitems = [{size = [1, 400]}]";
    let instance = read("c.toml", mixed, &[("layout", "sheets")]).unwrap();
    assert_eq!(instance.bins[0].capacity, [Decimal::new(25, 1), Decimal::new(125, 2)]);
}

#[test]
fn a_capacity_with_an_x_is_a_sheet() {
    let list = "Part,Length (in),Width (in),Qty\ndoor,30,12,9\n";
    for capacity in ["96x48", "8 X 4ft", "96in×4'"] {
        let instance = read("a.csv", list, &[("capacity", capacity)]).unwrap();
        assert!(instance.is_sheets());
        assert_eq!(instance.bins[0].capacity, [96.into(), 48.into()], "{capacity}");
    }
    assert!(read("a.csv", list, &[("layout", "vectors"), ("capacity", "96x48")]).is_err());
    assert!(read("a.csv", list, &[("capacity", "96x48x1")]).is_err());
}

#[test]
fn what_sheets_cannot_have_is_refused_by_name() {
    let refused = |change: fn(&mut Instance), words: &str| {
        let mut instance = sheets(vec![Bin::new([100, 50])], vec![Item::new([20, 60], 4)]);
        change(&mut instance);
        let error = arcpack::solve(&instance, &Control::default()).unwrap_err();
        assert!(error.message().contains(words), "{error}");
    };
    refused(|it| it.max_items = Some(2), "cannot handle a cap on the pieces");
    refused(|it| it.items[0].max_demand = Some(5), "cannot handle pieces beyond the demand");
    refused(|it| it.prefer = Some(arcpack::Preference::Patterns), "cannot handle sheets");
    refused(|it| it.stages = Some(4), "cannot be 4");
    refused(|it| it.rotation = false, "it is 20 × 60 and may not turn, and a sheet is 100 × 50");
    refused(|it| it.items[0] = Item::new([200, 1], 1).named("top"), "part \"top\" fits no sheet");
    refused(|it| it.bins[0].cost = (-1).into(), "the 100 × 50 sheet has a negative cost");
    refused(|it| it.bins[0].capacity.clear(), "sheet size 1 has no capacity");
    refused(|it| it.items[0].options[0][0] = 0.into(), "the 0 × 60 part has a side of 0");
    refused(|it| it.kerf = Decimal::new(1, 10), "12 digits");
    refused(|it| it.items[0] = Item::new([Decimal::new(1, 1); 2], 10_001), "pieces on one sheet");
    let many_pairs = |it: &mut Instance| {
        it.items = (0..101).map(|at| Item::new([1, 1], 1).in_group(at.to_string())).collect();
        it.bins = vec![Bin::new([9, 9]); 1_000];
    };
    refused(many_pairs, "101,000 pairs");
    refused(|it| (it.layout, it.stages) = (Default::default(), Some(2)), "only for sheets");

    let scratch = Scratch::new();
    scratch.write("a.toml", DOORS);
    for command in ["relax a.toml", "convert a.toml -o a.mvp", "convert a.toml --lower -o b.toml"] {
        let run = scratch.arcpack(command);
        assert!(run.status != Some(0) && run.stderr.contains("cannot handle sheets"), "{run:?}");
    }
}

#[test]
fn an_inspection_speaks_of_parts_and_sheets_and_gives_material_as_an_area() {
    let instance = read("a.toml", DOORS, &[("minimize", "material")]).unwrap();
    let text = Inspection::of_instance(&instance, &Control::default()).unwrap().to_string();
    assert!(text.starts_with("9 pieces of 1 part, 1 sheet size, 2 dimensions\n"), "{text}");
    assert!(!text.contains("Bin") && text.contains("\nSheet size "), "{text}");
    assert!(
        text.lines().any(|line| line.starts_with("together") && line.ends_with(" 32 ft²")),
        "{text}"
    );
}

#[test]
fn banding_is_kept_by_toml_and_by_a_mapping_file_and_their_samples_open() {
    let (sample, control) = (|name| project("tests/formats").join(name), Control::default());
    let given = Instance::open(sample("instance-v3-sheets.toml")).unwrap();
    let written = Model::compile(&given, &ModelOptions::default(), &control).unwrap();
    let scratch = Scratch::new();
    let mapping = scratch.write("a.afg", text_of(&written, ModelFormat::Mapping));
    let opened = [mapping, sample("mapping-3/banding.afg")]
        .map(|path| Model::open(path, &control).unwrap().instance().clone());
    for instance in
        opened.into_iter().chain([read("b.toml", &given.to_toml().unwrap(), &[]).unwrap()])
    {
        let banding = Vec::from_iter(instance.items.iter().map(|item| item.banding.as_deref()));
        assert_eq!(banding, [Some("front, \"oak\" 2 mm"), Some("L1: Kante weiß"), None]);
        assert_eq!(instance.items, given.items);
    }
}

#[test]
fn large_pieces_prove_more_sheets_than_their_area() {
    let mut instance =
        sheets(vec![Bin::new([100, 100])], vec![Item::new([51, 34], 1_000_000_000_000)]);
    instance.rotation = false;
    let packing = arcpack::solve(&instance, &Control::default()).unwrap();
    assert_eq!((packing.status, packing.objective), (Status::Optimal, 500_000_000_000u64.into()));
}
