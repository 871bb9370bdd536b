//! Messages and reports speak the job's words and units, and say which option is at fault.

use arcpack::{Control, Model, ModelFormat, ModelOptions, ReportFormat, solve};

use super::{instance, number, read, refused};

#[test]
fn a_job_for_a_saw_has_parts_and_bars() {
    let for_a_saw = "part \"beam\" fits no bar: it needs 7000";
    let for_others = "item 1 \"beam\" fits no bin: it needs 7000";
    for (header, options, words) in [
        ("length", "", for_a_saw),
        ("size (mm)", "", for_a_saw),
        ("size", "kerf = 3", for_a_saw),
        ("size", "", for_others),
        ("weight", "", for_others),
        ("weight (kg)", "", for_others),
    ] {
        let list = format!("name,{header}\nbeam,7000\n");
        refused(read("a.csv", list, &format!("capacity = 6000\n{options}")), Some(2), words);
    }
    let options = "capacity = '8ft'\ntrim = '1/4in'";
    let words =
        "the 99 1/2 in part fits no bar: it needs 99 1/2 in, and the longest holds 95 1/2 in";
    refused(read("a.csv", "length (in)\n99 1/2\n", options), Some(2), words);
}

#[test]
fn short_stock_is_infeasible_only_to_those_who_pack() {
    let job = "[[bins]]\ncapacity = 10\nquantity = 1\n[[items]]\nsize = 6\ndemand = 2";
    for (options, cause, remedy) in [
        ("", "the instance is infeasible", "add bins to the stock, or lower a demand"),
        ("unit = 'm'", "the stock falls short", "add bars to the stock, or lower a quantity"),
    ] {
        let outcome = solve(&instance("a.toml", job, options), &Control::default());
        assert!(refused(outcome, None, remedy).message().starts_with(cause));
    }
}

#[test]
fn a_mapping_file_keeps_the_words_of_its_list() {
    let (job, control) = (instance("a.csv", "length\n6\n", "capacity = 10"), Control::default());
    let mut mapping = Vec::new();
    let model = Model::compile(&job, &ModelOptions::default(), &control).unwrap();
    model.write(ModelFormat::Mapping, &mut mapping, &control).unwrap();
    let opened = Model::from_mapping("a.afg", &mapping, &control).unwrap();
    let report = solve(&job, &control).unwrap().report(opened.instance(), ReportFormat::Html);
    assert!(report.contains("1 bar, cost 1") && report.contains("part 1"), "{report}");
}

#[test]
fn an_amount_from_another_unit_gets_that_unit_back() {
    for (size, capacity, room, rest) in [
        ("512Mi", "16 GB", "16 GB", "~14746.8 MiB"),
        ("1Gi", "4.7 GB", "4.7 GB", "~3.37722 GiB"),
        ("500 MB", "2Gi", "2 GiB", "~1647.48 MB"),
        ("512Mi", "1536Mi", "1536 MiB", "1 GiB"),
        ("512Mi", "16Gi", "16 GiB", "15872 MiB"),
        ("500 millicores", "1 core", "1 core", "0.5 cores"),
        ("0.0125 kg", "0.025 kg", "0.025 kg", "0.0125 kg"),
        ("2 kg", "20 lb", "20 lb", "7.0718474 kg"),
        ("500 mm", "8 ft", "2438.4 mm", "1938.4 mm"),
    ] {
        let text = format!("[[bins]]\ncapacity = '{capacity}'\n[[items]]\nsize = '{size}'");
        let job = instance("a.toml", text, "");
        let (capacity, size) = (job.bins[0].capacity[0], job.items[0].options[0][0]);
        assert_eq!([capacity, capacity - size].map(|it| job.spell(0, it)), [room, rest]);
    }
    assert_eq!(instance("a.vbp", "1 10 1 6 1", "").spell(0, number("2.50")), "2.5");
}

#[test]
fn an_error_names_the_option_whose_value_is_at_fault() {
    for (options, name) in [
        ("kerf = -3", Some("kerf")),
        ("trim = '2 kg'", Some("trim")),
        ("min_offcut = -1", Some("min_offcut")),
        ("max_items = 0", Some("max_items")),
        ("trim = 2900", None),
    ] {
        let error = read("a.csv", "length (mm)\n600\n", &format!("capacity = 6000\n{options}"));
        assert_eq!(error.unwrap_err().option(), name, "{options}");
    }
}
