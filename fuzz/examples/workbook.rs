//! Workbooks. A zip archive's checksums would stop nearly every mutation, so an input that starts
//! with `<` is the XML inside one: an .ods file's content, or an .xlsx sheet and, after a form
//! feed, its shared strings.
#![no_main]

use std::io::{Cursor, Write};

use arcpack_fuzz::{load, split};
use zip::write::{SimpleFileOptions, ZipWriter};

const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in files {
        archive.start_file(*name, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn xlsx(sheet: &[u8], strings: &[u8]) -> Vec<u8> {
    let link = |kind, target| {
        let link = format!(r#"<Relationship Id="r" Type="{RELATION}/{kind}" Target="{target}"/>"#);
        format!("<Relationships>{link}</Relationships>")
    };
    let sheets = r#"<sheets><sheet name="Parts" sheetId="1" r:id="r"/></sheets>"#;
    let book = format!(r#"<workbook xmlns:r="{RELATION}">{sheets}</workbook>"#);
    zipped(&[
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", book.as_bytes()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml").as_bytes()),
        ("xl/worksheets/sheet1.xml", sheet),
        ("xl/sharedStrings.xml", strings),
    ])
}

fn ods(content: &[u8]) -> Vec<u8> {
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content),
    ])
}

/// libFuzzer's hook aborts at any panic, but the library turns calamine's into errors.
fn allow_caught_panics() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("calamine-")) {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: allow_caught_panics(), |data: &[u8]| {
    let (name, file) = match split(data) {
        _ if !data.starts_with(b"<") => ("a.xls", data.to_vec()),
        (sheet, Some(strings)) => ("a.xlsx", xlsx(sheet, strings)),
        (content, None) => ("a.ods", ods(content)),
    };
    load(name, &file, None, &[("capacity", "6000")]);
});
