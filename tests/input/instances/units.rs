//! A plan does not depend on the units that its job is stated in.

use arcpack::{Control, Decimal, Instance};
use fastrand::Rng;

use super::{instance, number, read, refused};
use crate::common::Scratch;

/// Each field that has a unit.
const LENGTHS: [&str; 6] = ["kerf", "trim", "min_offcut", "capacity", "bin trim", "size"];

/// A job as TOML, with its options. `spell` writes each length, given in sixteenths of an inch.
fn random_job(seed: u64, spell: &dyn Fn(&str, i64) -> String) -> (String, String) {
    let mut rng = Rng::with_seed(seed);
    let mut rules = vec![
        format!("kerf = {}", spell("kerf", rng.i64(1..4))),
        format!("trim = {}", spell("trim", rng.i64(0..9))),
        format!("min_offcut = {}", spell("min_offcut", rng.i64(100..300))),
    ];
    let is_partial = rng.bool();
    rules.extend(is_partial.then(|| "partial = true".into()));
    rules.extend(rng.bool().then(|| "minimize = 'material'".into()));
    let (in_file, given): (Vec<_>, Vec<_>) = rules.into_iter().partition(|_| rng.bool());
    let mut text = format!("units = 'in'\n{}\n", in_file.join("\n"));
    for _ in 0..rng.usize(1..3) {
        let (capacity, cost) = (spell("capacity", rng.i64(1200..1600)), rng.u32(20..90));
        let quantity = if is_partial { 1 } else { 9 };
        text += &format!("[[bins]]\ncapacity = {capacity}\ncost = {cost}\nquantity = {quantity}\n");
        if rng.bool() {
            text += &format!("trim = {}\n", spell("bin trim", rng.i64(0..30)));
        }
    }
    for _ in 0..rng.usize(2..4) {
        let [size, other] = [0; 2].map(|_| spell("size", rng.i64(300..1100)));
        let options = if rng.u8(..4) == 0 { format!("{size}, {other}") } else { size };
        text += &format!("[[items]]\noptions = [{options}]\ndemand = 2\n");
        if rng.bool() {
            text += &format!("value = {}\nmax_demand = {}\n", rng.u32(5..80), rng.u32(2..5));
        }
    }
    (text, given.join("\n"))
}

/// The worth and the objective of the best packing, with lengths in inches.
fn outcome(instance: &Instance) -> (Option<Decimal>, Decimal) {
    let packing = arcpack::solve(instance, &Control::default()).unwrap();
    let inch = instance.measure(0, "1 in").unwrap();
    let is_material = instance.minimize == arcpack::Minimize::Material;
    let is_length = is_material || instance.items.iter().all(|item| item.value.is_none());
    let worth = packing.worth.map(|worth| if is_length { worth / inch } else { worth });
    (worth, if is_material { packing.objective / inch } else { packing.objective })
}

#[test]
fn a_plan_does_not_depend_on_the_units_that_it_is_stated_in() {
    let inches = |sixteenths: i64| Decimal::from(sixteenths) / Decimal::from(16);
    let millimetres = |sixteenths| inches(sixteenths) * number("25.4");
    let mut restated = 0;
    for seed in 0..150 {
        let (text, options) = random_job(seed, &|_, length| inches(length).to_string());
        let plain = instance("a.toml", text, &options);
        // A thousandth of a millimetre less is no number of inches. With all other lengths in
        // sixteenths, it lets no further piece in.
        let field = LENGTHS[seed as usize % LENGTHS.len()];
        let (text, options) = random_job(seed, &|key, length| match key {
            "kerf" => format!("'{} mm'", millimetres(length) - number("0.001")),
            _ if key == field => format!("'{} cm'", millimetres(length) / Decimal::TEN),
            _ => inches(length).to_string(),
        });
        let mixed = instance("a.toml", &text, &options);
        restated += usize::from(mixed.unit(0).symbol() == "mm");
        assert_eq!(outcome(&mixed), outcome(&plain), "{options}\n\n{text}");
        let lengths = |it: &Instance| {
            let of_bins = it.bins.iter().flat_map(|bin| [Some(bin.capacity[0]), bin.trim]);
            let sizes = it.items.iter().flat_map(|item| &item.options).map(|size| Some(size[0]));
            let all = of_bins.chain(sizes).chain([Some(it.trim), it.min_offcut]);
            all.map(|length| Some(it.show(0, length?))).collect::<Vec<_>>()
        };
        assert_eq!(lengths(&mixed), lengths(&plain), "{options}\n\n{text}");
        assert_eq!(instance("a.toml", mixed.to_toml().unwrap(), ""), mixed);
    }
    assert_eq!(restated, 150);
}

#[test]
fn a_metric_kerf_leaves_the_values_of_an_inch_job_their_meaning() {
    let scratch = Scratch::new();
    scratch.copy("tests/data/faults/kerf-unit.toml");
    scratch.copy("tests/data/faults/extras-unit.toml");
    let solve = |job| scratch.arcpack(&format!("solve {job} --kerf 3mm --format json")).succeeds();
    assert_eq!(solve("kerf-unit.toml").json()["worth"], 500);
    assert_eq!(solve("extras-unit.toml").json()["objective"], 1219.2);

    scratch.write("parts.csv", "name,length (in),value\npriced,60,500\nunpriced,70,\n");
    scratch.write("rack.csv", "length (in),qty\n96,1\n");
    assert_eq!(solve("parts.csv --bins rack.csv --partial").json()["worth"], 500);

    let with_extras = scratch.read("kerf-unit.toml") + "max_demand = 2\n";
    refused(read("a.toml", with_extras, "kerf = '3mm'"), None, "give every item a `value`");
}

#[test]
fn a_kerf_or_a_trim_on_cores_or_bytes_is_refused() {
    let job = |top: &str| format!("{top}\n[[bins]]\ncapacity = 8\n[[items]]\nsize = 2\n");
    for (top, counts) in [
        ("units = 'cores'", "cores"),
        ("dimensions = ['CPU']", "cores"),
        ("units = 'GiB'", "bytes"),
        ("dimensions = ['memory']", "bytes"),
    ] {
        for loss in ["kerf", "trim"] {
            let words = format!("a {loss} is a length, but the first dimension counts {counts}");
            refused(read("a.toml", job(top), &format!("{loss} = 1")), None, &words);
            refused(read("a.toml", job(&format!("{top}\n{loss} = 1")), ""), None, &words);
            instance("a.toml", job(top), &format!("{loss} = 0"));
        }
    }
    instance("a.toml", job("dimensions = ['frame']"), "kerf = 1");
    let mut built = instance("a.toml", job("units = 'cores'"), "");
    built.kerf = 1.into();
    let control = &arcpack::Control::default();
    let compiled = arcpack::Model::compile(&built, &Default::default(), control).map(drop);
    for refusal in [built.check(), compiled, arcpack::solve(&built, control).map(drop)] {
        assert!(refusal.unwrap_err().to_string().contains("counts cores"));
    }
    let pods = "name,cpu,memory\nweb,500m,2Gi\n";
    refused(read("a.csv", pods, "capacity = [4, '16Gi']\nkerf = 1"), None, "counts cores");
}

#[test]
fn a_plan_for_lengths_says_when_it_has_no_kerf() {
    let scratch = Scratch::new();
    scratch.write("parts.csv", "Part,Length,Qty\npost,2000,3\n");
    scratch.write("loads.csv", "Part,Weight (kg),Qty\ncrate,2000,3\n");
    scratch.write("a.vbp", "1 6000 1 2000 3");
    scratch.write("a.col", "p edge 2 1\ne 1 2\n");
    for format in ["text", "html", "svg"] {
        let says_so = |job: &str| {
            let run = scratch.arcpack(&format!("solve {job} --format {format} -q")).succeeds();
            run.stdout.to_lowercase().contains("no kerf")
        };
        assert!(says_so("parts.csv --capacity 6000"), "{format}");
        for job in
            ["parts.csv --capacity 6000 --kerf 3", "loads.csv --capacity 6000", "a.vbp", "a.col"]
        {
            assert!(!says_so(job), "{job} as {format}");
        }
    }
}
