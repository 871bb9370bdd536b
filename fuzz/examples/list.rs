//! An item list in any encoding, and after a form feed a list of bins. A first line such as
//! `$ capacity=6m | column=Zq=demand` gives options.
#![no_main]

use arcpack_fuzz::{load, split};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (mut items, bins) = split(data);
    let mut options = Vec::from_iter(bins.is_none().then_some(("capacity", "6000")));
    if let (Some(b"$ "), Some(end)) = (items.first_chunk(), memchr::memchr(b'\n', items)) {
        let line = str::from_utf8(&items[2..end]).unwrap_or_default();
        let given = line.split(" | ").filter_map(|option| option.split_once('='));
        // That option would open a file.
        options.extend(given.filter(|(name, _)| name.trim() != "bins"));
        items = &items[end + 1..];
    }
    load("items.csv", items, bins, &options);
});
