//! Durations as sizes, which are never taken for lengths, nor lengths for them.

use arcpack::{Control, Input, Instance, ReadOptions, Result};

fn load(name: &str, text: &str, settings: &[(&str, &str)]) -> Result<Instance> {
    let mut options = ReadOptions::default();
    settings.iter().try_for_each(|(name, value)| options.set(name, value))?;
    Ok(Instance::load(Input::bytes(name, text), None, &options, &Control::default())?.instance)
}

/// The sizes and their unit, as in `90 120 s`.
fn sizes(instance: &Instance) -> String {
    let each = instance.items.iter().map(|item| format!("{} ", item.options[0][0].normalize()));
    each.collect::<String>() + instance.unit(0).symbol()
}

/// A column of `cells`, with `|` between them, beside names.
fn column(header: &str, cells: &str, option: (&str, &str)) -> Result<Instance> {
    let rows = cells.split('|').zip('a'..).map(|(cell, name)| format!("job {name},{cell}\n"));
    load("jobs.csv", &format!("name,{header}\n{}", rows.collect::<String>()), &[option])
}

#[test]
fn a_column_of_durations_counts_in_seconds_or_in_the_unit_of_its_header() {
    for (header, cells, expected) in [
        ("duration", "90s|1m30s|1:30|2h", "90 90 90 7200 s"),
        ("size", "5m|250ms|1 h 5 min|1:02:03.5|1h30", "300 0.25 3900 3723.5 5400 s"),
        ("time", "5m|12m|1m30", "300 720 90 s"),
        ("Length", "3:45|4:01|5m", "225 241 300 s"),
        ("seconds", "12.5|0|7", "12.5 0 7 s"),
        ("duration_ms", "1500|20|2s", "1500 20 2000 ms"),
        ("Time (min)", "5|1:30|2h", "5 1.5 120 min"),
        ("Hours", "7:30|2|0:15", "7.5 2 0.25 h"),
        ("Time (h:mm)", "1:30|0:45", "5400 2700 s"),
        ("duration", "0.30000000000000004|0.0012345678901234567|812.5", "0.3 0.001235 812.5 "),
        ("Length", "5m|12m|1m30", "500 1200 130 cm"),
    ] {
        let instance = column(header, cells, ("balance", "2"));
        assert_eq!(sizes(&instance.unwrap_or_else(|it| panic!("{it} in {cells}"))), expected);
    }
}

#[test]
fn a_capacity_in_m_follows_the_sizes_and_a_mixture_is_refused() {
    let instance = column("size", "90s|45s", ("capacity", "2m")).unwrap();
    assert_eq!(instance.bins[0].capacity, [120.into()]);
    let instance = column("Length (mm)", "900|450", ("capacity", "2m")).unwrap();
    assert_eq!(instance.bins[0].capacity, [2000.into()]);
    for (header, cells, option) in [
        ("Length", "2.4m|3m|1:30", ("capacity", "6m")),
        ("Length", "2.4m|3m", ("capacity", "1h")),
        ("duration", "90s|40s", ("capacity", "6 metres")),
        ("duration", "90s|1:75|3s", ("balance", "2")),
        ("duration", "90s|30s1m|3s", ("balance", "2")),
    ] {
        assert!(column(header, cells, option).is_err(), "{cells}");
    }
}

#[test]
fn times_beside_a_cut_list_change_nothing() {
    let list =
        "Part,Length (min),Slope,Saw time,Grade\nrail,2400,1:20,45s,10S\npost,1800,1:40,1m,10S\n";
    let options = [("capacity", "6000"), ("column", "Grade=ignore")];
    assert_eq!(sizes(&load("parts.csv", list, &options).unwrap()), "2400 1800 ");
}

#[test]
fn the_export_of_a_test_runner_raises_no_question() {
    let list = "file,classname,name,timestamp,time,status\n\
                a.py,Cart,test_total,2026-01-02T10:00:01,1.25,passed\n\
                a.py,Cart,test_sum,2026-01-02T10:00:03,0.0,skipped\n\
                b.py,User,test_login,2026-01-02T10:00:04,30.5,failed\n\
                b.py,User,test_logout,2026-01-02T10:00:40,2,passed\n";
    let instance = load("tests.csv", list, &[("balance", "2")]).unwrap();
    assert_eq!(sizes(&instance), "1.25 0 30.5 2 ");
    assert_eq!(instance.items[0].name.as_deref(), Some("test_total"));
}

#[test]
fn no_test_is_taken_for_a_total_or_for_the_header() {
    let load = |list| load("tests.csv", list, &[("balance", "2")]);
    assert_eq!(
        sizes(&load("test,time\na,10\nb,20\ntest_total,30\nc,1\nTotal,61\n").unwrap()),
        "10 20 30 1 "
    );
    let error = load("test,time\na,10\ntest_length,timeout\nb,20\nc,5\n").unwrap_err();
    assert_eq!(error.line(), Some(3), "{error}");
}

#[test]
fn toml_takes_durations_and_they_are_shown_so_that_they_read_back() {
    let text = "items = [{size = '5m'}, {size = '1h0m0.5s'}, {size = '2h'}, {size = '61s'}]";
    let instance = load("job.toml", text, &[("balance", "2")]).unwrap();
    assert_eq!(sizes(&instance), "300 3600.5 7200 61 s");
    for (item, shown) in instance.items.iter().zip(["5min", "1h0.5s", "2h", "1m1s"]) {
        assert_eq!(instance.show(0, item.options[0][0]), shown);
        assert_eq!(instance.measure(0, shown).unwrap(), item.options[0][0]);
    }
    assert_eq!(load("again.toml", &instance.to_toml().unwrap(), &[]).unwrap(), instance);
}
