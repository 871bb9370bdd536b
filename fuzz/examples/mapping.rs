//! Mapping files, with the checksum put right, and after a form feed a solution.
#![no_main]

use arcpack::{Model, ModelFormat, ReportFormat};
use arcpack_fuzz::{control, shown, split};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (mapping, solution) = split(data);
    let mut mapping = mapping.to_vec();
    if let Some(at) = memchr::memmem::rfind(&mapping, b"$CRC32") {
        mapping.truncate(at);
        let checksum = crc32fast::hash(&mapping);
        mapping.extend(format!("$CRC32{{{checksum:08x}}};\n#ARCPACK_END#\n").bytes());
    }
    let Some(model) = shown(Model::from_mapping("a.afg", &mapping, &control())) else { return };
    shown(model.write(ModelFormat::Mps, std::io::sink(), &control()));
    if let Some(packing) = solution.and_then(|solution| shown(model.decode(solution))) {
        for format in [ReportFormat::Text, ReportFormat::Json, ReportFormat::Svg] {
            packing.report(model.instance(), format);
        }
    }
});
