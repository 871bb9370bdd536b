//! VPSolver's formats and the benchmark layouts, and the guess of which one a file is in.
#![no_main]

use arcpack_fuzz::load;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    load("a", data, None, &[]);
    for format in ["vbp", "mvp", "bpp", "csp", "orlib", "vsbpp", "bppc", "col"] {
        load("a", data, None, &[("input_format", format)]);
    }
});
