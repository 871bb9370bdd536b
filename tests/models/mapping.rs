//! The mapping file restores its model whole: today's, an older release's, or a reformatted one.

use std::fs;

use crate::common::{Scratch, project, text_of};
use arcpack::{Control, Decimal, Instance, Model, ModelFormat, ModelOptions};

fn compile(instance: &Instance) -> Model {
    Model::compile(instance, &ModelOptions::default(), &Control::default()).unwrap()
}

fn open(mapping: &str) -> arcpack::Result<Model> {
    let scratch = Scratch::new();
    Model::open(scratch.write("m.afg", mapping), &Control::default())
}

#[test]
fn every_example_comes_back_with_the_same_bytes() {
    let examples =
        ["cuts.vbp", "crates.vbp", "one-of-each.vbp", "choices.mvp", "cuts.toml", "machines.toml"];
    for name in examples {
        let model = compile(&Instance::open(project("instances").join(name)).unwrap());
        let restored = open(&text_of(&model, ModelFormat::Mapping)).unwrap();
        assert_eq!(restored.instance().items, model.instance().items);
        assert_eq!(restored.instance().bins, model.instance().bins);
        for format in [ModelFormat::Mapping, ModelFormat::Lp, ModelFormat::Mps] {
            assert_eq!(text_of(&restored, format), text_of(&model, format), "{name}");
        }
    }
}

#[test]
fn a_large_graph_comes_back_however_its_lines_end() {
    let items =
        (0..100).map(|item| arcpack::Item::new([301 + 13 * item + item * item % 7], 2)).collect();
    let model = compile(&Instance::new(vec![arcpack::Bin::new([4000])], items));
    let mapping = text_of(&model, ModelFormat::Mapping);
    assert!(mapping.len() > 400_000);
    let plain = mapping[..mapping.find("#ARCPACK_BEGIN#").unwrap()].replacen("# \n", "#\n", 1);
    let middle = plain[plain.len() / 2..].find('\n').unwrap() + plain.len() / 2;
    let spaced = format!("{}  \n{}", &plain[..middle], &plain[middle..]);
    for variant in [&mapping, &mapping.replace('\n', "\r\n"), &plain, &spaced] {
        assert!(text_of(&open(variant).unwrap(), ModelFormat::Mapping) == mapping);
    }
}

#[test]
fn names_stay_text() {
    let mut instance = Instance::open(project("instances/cuts.toml")).unwrap();
    instance.items[0].name = Some("$CRC32{0};\n#ARCPACK_BEGIN# $ARCS{ \"süd\"".into());
    let mapping = text_of(&compile(&instance), ModelFormat::Mapping);
    assert_eq!(mapping.matches("$ARCS").count(), 1);
    assert_eq!(open(&mapping).unwrap().instance().items, instance.items);
}

#[test]
fn says_what_is_wrong_with_a_bad_one() {
    let model = compile(&Instance::open(project("instances/cuts.toml")).unwrap());
    let mapping = text_of(&model, ModelFormat::Mapping);
    let before_trailer = &mapping[..mapping.find("#ARCPACK_BEGIN#").unwrap()];
    for (damaged, cause) in [
        (mapping.replace("$FORMAT{3}", "$FORMAT{4}").as_str(), "newer than this program"),
        (&mapping.replace("ridge", "rigde"), "damaged: its checksum is"),
        (before_trailer, "damaged: it is cut short"),
        (&text_of(&model, ModelFormat::Lp), "not a mapping file"),
    ] {
        let error = open(damaged).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn format_1_still_opens_and_decodes() {
    let sample = |name: &str| project("tests/formats/mapping-1").join(name);
    let model = Model::open(sample("everything.afg"), &Control::default()).unwrap();
    let (stored, written) = (model.instance(), Instance::open(sample("everything.toml")).unwrap());
    assert_eq!(*stored, written);
    assert_eq!(
        text_of(&model, ModelFormat::Lp),
        fs::read_to_string(sample("everything.lp")).unwrap()
    );
    // This one has no names, so it also pins the order of the columns.
    let packing = model.decode_file(sample("everything.glpk")).unwrap();
    assert_eq!(packing.objective, Decimal::new(1175, 2));
}

#[test]
fn format_2_still_opens_and_decodes() {
    let sample = |name: &str| project("tests/formats/mapping-2").join(name);
    let written = Instance::open(sample("everything.toml")).unwrap();
    for name in ["full", "patterns", "reflect", "assignment"] {
        let model = Model::open(sample(&format!("{name}.afg")), &Control::default()).unwrap();
        let mut expected = written.clone();
        expected.conflicts.retain(|_| name != "reflect");
        assert_eq!(*model.instance(), expected, "{name}");
        assert_eq!(
            text_of(&model, ModelFormat::Lp),
            fs::read_to_string(sample(&format!("{name}.lp"))).unwrap()
        );
        let packing = model.decode_file(sample(&format!("{name}.glpk"))).unwrap();
        let tenths = if name == "reflect" { [395, 295] } else { [380, 325] };
        assert_eq!(
            [packing.worth.unwrap(), packing.objective],
            tenths.map(|it| Decimal::new(it, 1))
        );
    }
    let warned = Model::open(sample("warned.afg"), &Control::default()).unwrap();
    assert!(warned.instance().warnings[0].message.contains("Zq"));
}

/// The files of format 3 are those of format 2, and two whose numbers are scaled.
#[test]
fn format_3_still_opens_and_decodes() {
    let sample = |name: &str| project("tests/formats/mapping-3").join(name);
    let written = Instance::open(project("tests/formats/mapping-2/everything.toml")).unwrap();
    let names = ["full", "patterns", "reflect", "assignment", "scaled-rows", "scaled-costs"];
    let objectives = ["32.5", "32.5", "29.5", "32.5", "0.466", "0.00000135"];
    for (name, objective) in names.into_iter().zip(objectives) {
        let model = Model::open(sample(&format!("{name}.afg")), &Control::default()).unwrap();
        assert!(name.starts_with("scaled") || model.instance().items == written.items);
        let lp = fs::read_to_string(sample(&format!("{name}.lp"))).unwrap();
        assert_eq!(text_of(&model, ModelFormat::Lp), lp);
        let packing = model.decode_file(sample(&format!("{name}.glpk"))).unwrap();
        assert_eq!(packing.objective, objective.parse().unwrap());
    }
}

#[test]
fn an_earlier_format_becomes_format_3_with_the_same_model() {
    let later = ["full", "patterns", "reflect", "assignment"].map(|it| format!("mapping-2/{it}"));
    for name in later.into_iter().chain(["mapping-1/everything".into()]) {
        let path = project("tests/formats").join(name + ".afg");
        let earlier = Model::open(path, &Control::default()).unwrap();
        let mapping = text_of(&earlier, ModelFormat::Mapping);
        let again = open(&mapping).unwrap();
        assert!(mapping.contains("$FORMAT{3}") && again.instance() == earlier.instance());
        assert_eq!(text_of(&again, ModelFormat::Mps), text_of(&earlier, ModelFormat::Mps));
    }
}

#[test]
fn every_setting_of_a_job_comes_back() {
    let plain = Instance::open(project("instances/cuts.toml")).unwrap();
    let changes: [fn(&mut Instance); 6] = [
        |job| job.trim = 5.into(),
        |job| job.partial = true,
        |job| job.bins[0].trim = Some(5.into()),
        |job| job.items[0].group = Some("oak".into()),
        |job| job.items[0].max_demand = Some(9),
        |job| job.min_offcut = Some(300.into()),
    ];
    for change in changes {
        let mut job = plain.clone();
        change(&mut job);
        let mapping = text_of(&compile(&job), ModelFormat::Mapping);
        assert_eq!(*open(&mapping).unwrap().instance(), job);
    }
}
