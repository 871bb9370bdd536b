//! What the fuzz targets share. Beyond not crashing, an error must be short and printable, and an
//! instance must survive being written and read again.

use std::sync::LazyLock;

use arcpack::internal::printable;
use arcpack::{Control, Input, Instance, ReadOptions, Result};

/// A limit far below libFuzzer's own, so that memory which nothing counts is found.
pub fn control() -> Control {
    // Making one asks the system for its cores, which takes longer than most inputs do.
    static CONTROL: LazyLock<Control> =
        LazyLock::new(|| Control::default().with_threads(1).with_max_memory(64_000_000));
    CONTROL.clone()
}

/// The value of `outcome`, after a check of any error.
pub fn shown<T>(outcome: Result<T>) -> Option<T> {
    let check = |error: &arcpack::Error| {
        let text = error.spelled(arcpack::Mention::flag);
        assert!(text.lines().all(|line| line.len() < 4_000 && line == printable(line)), "{text:?}");
    };
    outcome.inspect_err(check).ok()
}

/// Reads `items` as the file `name`, with any `bins`, and checks the instance.
pub fn load(
    name: &str,
    items: &[u8],
    bins: Option<&[u8]>,
    options: &[(&str, &str)],
) -> Option<Instance> {
    let mut read_options = ReadOptions::default();
    shown(options.iter().try_for_each(|(name, text)| read_options.set(name, text)))?;
    let bins = bins.map(|bins| Input::bytes("bins.csv", bins));
    let loaded = Instance::load(Input::bytes(name, items), bins, &read_options, &control());
    let instance = shown(loaded)?.instance;
    shown(arcpack::internal::lowered(&instance, &control()));
    ensure_round_trip(&instance);
    Some(instance)
}

fn ensure_round_trip(instance: &Instance) {
    let Some(text) = shown(instance.to_toml()) else { return };
    let input = Input::bytes("a.toml", &*text);
    let again =
        Instance::load(input, None, &ReadOptions::default(), &control().with_max_memory(u64::MAX));
    let again = again.unwrap_or_else(|error| panic!("{error}\n{text}")).instance;
    assert_eq!((&again.bins, &again.items), (&instance.bins, &instance.items), "{text}");
    let written_again = again.to_toml().unwrap();
    assert!(text.ends_with(&written_again), "{text}\n{written_again}");
}

/// The bytes before and after the first form feed, for targets that take two files.
pub fn split(data: &[u8]) -> (&[u8], Option<&[u8]>) {
    memchr::memchr(0x0c, data).map_or((data, None), |at| (&data[..at], Some(&data[at + 1..])))
}
