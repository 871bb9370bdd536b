//! TOML instances, with the `toml` crate as an oracle for the grammar.
#![no_main]

use arcpack::{Input, Instance, ReadOptions};
use arcpack_fuzz::{control, load};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let is_instance = load("a.toml", data, None, &[]).is_some();
    // Decoding mends or refuses these before the reader sees them.
    let text = str::from_utf8(data).ok().filter(|text| !text.contains(['\r', '\0', '\u{feff}']));
    let Some(text) = text else { return };
    if toml::de::DeTable::parse(text).is_err() {
        assert!(!is_instance);
    } else if let Err(error) =
        Instance::load(Input::bytes("a.toml", data), None, &ReadOptions::default(), &control())
    {
        assert!(!error.message().contains("not valid TOML"), "{error}");
    }
});
