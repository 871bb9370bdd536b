//! Amounts with units: a size, a capacity, a kerf, a trim and a declared unit, a line each.
#![no_main]

use arcpack_fuzz::{load, shown};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lines = text.lines();
    let [size, capacity, kerf, trim] = ["1", "9", "0", "0"].map(|it| lines.next().unwrap_or(it));
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let file = format!(
        "units = {}\nbins = [{{capacity = {}}}]\nitems = [{{size = {}}}]",
        quoted(lines.next().unwrap_or("")),
        quoted(capacity),
        quoted(size),
    );
    let list = format!("name;length\na;\"{}\"\n", size.replace('"', "\"\""));
    let options = [("kerf", kerf), ("trim", trim), ("capacity", capacity)];
    let from_toml = load("a.toml", file.as_bytes(), None, &options[..2]);
    for instance in from_toml.into_iter().chain(load("a.csv", list.as_bytes(), None, &options)) {
        for number in [instance.items[0].options[0][0], instance.bins[0].capacity[0], instance.kerf]
        {
            let shown_as = format!("{} {}", instance.show(0, number), instance.symbol(0));
            if !shown_as.starts_with('~') {
                let measured = shown(instance.measure(0, &shown_as));
                assert!(measured.is_none_or(|it| it == number), "{shown_as} is {measured:?}");
            }
        }
    }
});
