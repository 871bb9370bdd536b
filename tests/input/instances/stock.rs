//! The stock list that a job leaves reads back as the same stock.

use arcpack::{Bin, Control, Decimal, Input, Instance, Item, ReadOptions, Result};
use fastrand::Rng;

use super::{number, refused};
use crate::common::{Scratch, project};

/// Names and groups that a spreadsheet, or the reader of lists, would take for something else.
#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "Total", "oak", "Oak Street yard", "pine 6 m", "offcut", "=1+1", "-5", "@x", "'quoted", "3/4",
    "007", "1e5", "12", "a,b", "a;b", "a\tb", "two\nlines", "\"", "# note", "(no group)", "unlimited",
    "Süd", "name", "arcpack stock list 2",
];

fn next_job(items: &str, stock: impl Into<Vec<u8>>) -> Result<Instance> {
    let mut options = ReadOptions::default();
    options.set("partial", "true")?;
    let (items, stock) = (Input::bytes("parts.csv", items), Input::bytes("stock.csv", stock));
    Ok(Instance::load(items, Some(stock), &options, &Control::default())?.instance)
}

/// A job, and a list of items in its dimensions and units.
fn random_job(rng: &mut Rng) -> (Instance, &'static str) {
    let (dimensions, units, next): (&[&str], &[&str], _) = match rng.u8(..4) {
        0 => (&[], &[], "length,qty\n20,1\n"),
        1 => (&[], &["mm"], "length (mm),qty\n20,1\n"),
        2 => (&[], &["in fractions"], "length (in),qty\n20 1/2,1\n"),
        _ => (&["cpu", "memory"], &["cores", "GiB"], "name,cpu (cores),memory (GiB)\nweb,9,9\n"),
    };
    let count = dimensions.len().max(1);
    let amount = |rng: &mut Rng, least: i64| {
        let places = rng.u32(..5);
        Decimal::new(rng.i64(least..2 * least) * 10i64.pow(places) + 1, places)
    };
    let text = |rng: &mut Rng| rng.bool().then(|| rng.choice(TEXTS).unwrap().to_string());
    let mut bins = vec![Bin::new(vec![100; count]).with_cost(99)];
    for _ in 0..rng.usize(..5) {
        let mut bin = Bin::new((0..count).map(|_| amount(rng, 60))).with_cost(amount(rng, 5));
        (bin.name, bin.group) = (text(rng), text(rng));
        bin.quantity = rng.bool().then(|| rng.u64(..4));
        bin.trim = (count == 1 && rng.bool()).then(|| rng.u8(..3).into());
        if bin.quantity.is_some() && rng.u8(..4) == 0 {
            bin.cost = -bin.cost;
        }
        bins.insert(rng.usize(..=bins.len()), bin);
    }
    let item = |_| {
        let mut item = Item::new((0..count).map(|_| amount(rng, 20)), 1);
        item.group = text(rng);
        item
    };
    let mut instance = Instance::new(bins, (0..3).map(item).collect());
    instance.dimensions = dimensions.iter().map(|&name| name.into()).collect();
    instance.units = units.iter().map(|unit| unit.parse().unwrap()).collect();
    (instance, next)
}

/// `list` as a spreadsheet saves it, with its `delimiter`. Numbers lose their last zeros.
fn saved_again(list: &str, delimiter: u8) -> Vec<u8> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(list.as_bytes());
    let mut writer = csv::WriterBuilder::new()
        .delimiter(delimiter)
        .terminator(csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec());
    let mark = if delimiter == b';' { "," } else { "." };
    for record in reader.records() {
        let cell = |cell: &str| match cell.parse::<Decimal>() {
            Ok(number) => number.normalize().to_string().replace('.', mark),
            Err(_) => cell.into(),
        };
        writer.write_record(record.unwrap().iter().map(cell)).unwrap();
    }
    writer.into_inner().unwrap()
}

#[test]
fn reading_undoes_writing_also_after_a_spreadsheet_has_saved_the_list() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..200 {
        let (instance, items) = random_job(&mut rng);
        let packing = arcpack::solve(&instance, &Control::default()).unwrap();
        let list = packing.stock_list(&instance);
        for saved in [list.clone().into(), saved_again(&list, b','), saved_again(&list, b';')] {
            let read = next_job(items, saved).unwrap_or_else(|error| panic!("{error}\n{list}"));
            assert_eq!(read.bins, packing.stock_after(&instance), "{list}");
        }
        let mut cells = csv::Reader::from_reader(list.as_bytes()).into_records();
        let is_formula =
            |cell: &str| cell.starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
        assert!(!cells.any(|record| record.unwrap().iter().any(is_formula)), "{list}");
    }
}

#[test]
fn the_next_job_sees_the_stock_that_is_there() {
    for (first, next, objective) in [
        ("ungrouped-offcut.toml", "oak-rail.csv", 10),
        ("ungrouped-offcut.toml", "offcut-trim.next.csv", 0),
        ("bin-named-oak.toml", "oak-and-pine.csv", 10),
        ("bin-named-total.toml", "small.csv", 0),
        (
            "offcut-trim.csv --bins offcut-trim.bins.csv --trim 25",
            "offcut-trim.next.csv --trim 25",
            0,
        ),
    ] {
        let scratch = Scratch::new();
        scratch.write("small.csv", "Length,Qty\n70,1\n");
        for word in first.split(' ').chain(next.split(' ')) {
            if word.contains('.') && word != "small.csv" {
                scratch.copy(&format!("tests/data/faults/{word}"));
            }
        }
        scratch.arcpack(&format!("solve {first} --stock-out s.csv")).succeeds();
        let run = scratch.arcpack(&format!("solve {next} --bins s.csv --format json")).succeeds();
        assert_eq!(run.json()["objective"], objective, "{}", scratch.read("s.csv"));
    }
}

#[test]
fn the_stock_is_counted_in_the_units_and_the_order_of_the_items() {
    let bars = "group,trim (m),capacity (m),cost,quantity,arcpack stock list 2\nOak,0.003,6,5,2,\n";
    let read = next_job("material,length (in)\noak,30\n", bars).unwrap();
    let bar = Bin::new([6000]).in_group("oak").with_trim(3).with_cost(5).with_quantity(2);
    assert_eq!((read.bins, read.items[0].options[0][0]), (vec![bar], 762.into()));

    let nodes = "capacity_memory (GiB),capacity_cpu,cost,quantity,arcpack stock list 2\n8,4,1,1,\n";
    let read = next_job("name,cpu,memory\nweb,500m,512Mi\n", nodes).unwrap();
    let cpu = read.dimensions.iter().position(|name| name == "cpu").unwrap();
    assert_eq!([cpu, 1 - cpu].map(|d| read.bins[0].capacity[d]), [4, 8192].map(Decimal::from));
}

#[test]
fn what_a_person_adds_is_read_or_refused_with_its_line() {
    let list = "name,capacity (mm),cost,quantity,arcpack stock list 2\nbar,6000,30,2,\n";
    let items = "length (mm),qty\n2000,1\n";
    let added = next_job(items, format!("Rack 3\n\n{list}new,4.2 m,$12.50,unlimited\n")).unwrap();
    assert_eq!(added.bins[1], Bin::new([4200]).named("new").with_cost(number("12.5")));
    for (from, to, line, words) in [
        ("list 2", "list 3", 1, "needs a later release"),
        ("list 2", "list 2,Reserved", 1, "the column \"Reserved\" is none of a stock list's"),
        ("name", "cost", 1, "stands twice"),
        ("30,2,", "30,,", 2, "the quantity is missing"),
        ("30,2,", "30,2,5", 2, "in no column"),
        ("30,2,", "30,2.5,", 2, "not a whole number"),
        ("6000", "6 kg", 2, "in the unit of its column"),
        ("30,2,", "-30,unlimited,", 2, "an unlimited supply"),
    ] {
        let error = refused(next_job(items, list.replace(from, to)), Some(line), words);
        assert_eq!(error.file(), Some("stock.csv"));
    }
    let unclear = list.replace(',', ";").replace("6000", "6.000");
    refused(next_job(items, unclear), Some(2), "may be 6");
}

#[test]
fn the_lists_of_each_version_open() {
    let open = |items, sample: &str| {
        let list = std::fs::read(project(&format!("tests/formats/{sample}"))).unwrap();
        next_job(items, list).unwrap_or_else(|error| panic!("{error}")).bins
    };
    let parts = "material,length (mm)\noak,900\npine,800\n";
    let bar = Bin::new([6000]).named("Oak Street yard").with_cost(number("41.125"));
    let rest = Bin::new([4000]).named("=rest").in_group("pine").with_trim(5).with_cost(20);
    let offcut = |length, group| {
        Bin::new([length]).named("offcut").in_group(group).with_cost(0).with_quantity(1)
    };
    let bars = [bar, rest.with_quantity(1), offcut(990, "pine").with_trim(0), offcut(1000, "oak")];
    let node = Bin::new([4, 16]).named("node").with_cost(number("0.113")).with_quantity(2);
    for version in ["stock-1", "stock-2"] {
        assert_eq!(open(parts, &format!("{version}/bars.csv")), bars);
        let pods = "name,cpu,memory\nweb,500m,2Gi\n";
        assert_eq!(open(pods, &format!("{version}/nodes.csv")), std::slice::from_ref(&node));
        let plain = open("length,qty\n50,1\n", &format!("{version}/no-offcuts.csv"));
        assert_eq!(plain, [Bin::new([100]).with_quantity(3), Bin::new([90]).with_cost(5)]);
    }
    let sheets = [
        Bin::new([2440, 1220]),
        Bin::new([431, 1220]).named("offcut").in_group("").with_cost(0).with_quantity(1),
        Bin::new([716, 416]).named("offcut").in_group("").with_cost(0).with_quantity(1),
    ];
    assert_eq!(open("length (mm),width (mm)\n200,200\n", "stock-2/sheets.csv"), sheets);
}
