//! Every solver's solution files, against one model.
#![no_main]

use std::sync::LazyLock;

use arcpack::Model;
use arcpack_fuzz::{control, shown};

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let mapping = include_bytes!("../../tests/data/solutions/csp/graph.afg");
    Model::from_mapping("graph.afg", mapping, &control()).unwrap()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    shown(MODEL.decode(data));
});
