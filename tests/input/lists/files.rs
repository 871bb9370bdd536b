//! Workbooks, code pages, previews and limits.

use std::io::{Cursor, Write};
use std::time::Duration;

use arcpack::{ColumnRole, Control, ErrorKind, Input, InputFormat, Instance, ReadOptions, Result};
use zip::write::SimpleFileOptions;

use super::{bins, items, load, options};
use crate::common::project;

const BAR: [(&str, &str); 1] = [("capacity", "6000")];

pub fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The XML of `rows`, which have `|` between their cells, and then of `more`.
fn sheet(rows: &str, more: &str) -> String {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) if text.is_empty() => "<c/>".into(),
        Err(_) => {
            format!("<c t=\"inlineStr\"><is><t>{}</t></is></c>", text.trim_start_matches('\''))
        }
    };
    let rows: String = rows
        .lines()
        .map(|row| format!("<row>{}</row>", row.split('|').map(cell).collect::<String>()))
        .collect();
    let (rows_more, after) = if more.starts_with("<row") { (more, "") } else { ("", more) };
    format!("<worksheet><sheetData>{rows}{rows_more}</sheetData>{after}</worksheet>")
}

/// The styles 1 and 2 are Excel's formats `h:mm:ss` and `[h]:mm:ss`.
const STYLES: &str = "<styleSheet><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"21\"/><xf numFmtId=\"46\"/></cellXfs></styleSheet>";

/// A workbook of named sheets. One whose name starts with a dot is hidden.
fn xlsx(sheets: &[(&str, String)]) -> Vec<u8> {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut names, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    for (at, (name, xml)) in sheets.iter().enumerate() {
        let state = if name.starts_with('.') { "hidden" } else { "visible" };
        names += &format!("<sheet name=\"{name}\" state=\"{state}\" r:id=\"r{at}\"/>");
        links += &format!(
            "<Relationship Id=\"r{at}\" Type=\"{KIND}/worksheet\" Target=\"worksheets/{at}.xml\"/>"
        );
        parts.push((format!("xl/worksheets/{at}.xml"), xml.clone()));
    }
    let root = format!(
        "<Relationship Id=\"r\" Type=\"{KIND}/officeDocument\" Target=\"xl/workbook.xml\"/>"
    );
    parts.push(("xl/styles.xml".into(), STYLES.into()));
    parts.push(("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")));
    parts.push((
        "xl/workbook.xml".into(),
        format!("<workbook xmlns:r=\"{KIND}\"><sheets>{names}</sheets></workbook>"),
    ));
    parts.push((
        "xl/_rels/workbook.xml.rels".into(),
        format!("<Relationships>{links}</Relationships>"),
    ));
    zipped(&parts)
}

fn ods(rows: &str) -> Vec<u8> {
    zipped(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), "<manifest/>".into()),
        ("content.xml".into(), format!("<table:table table:name=\"a\">{rows}</table:table>")),
    ])
}

fn within(bytes: impl Into<Vec<u8>>, control: &Control) -> Result<Instance> {
    Ok(Instance::load(Input::bytes("a", bytes), None, &options(&BAR), control)?.instance)
}

#[test]
fn each_kind_of_workbook_gives_parts_and_stock() {
    for file in ["workbook.xlsx", "workbook.xls", "workbook.ods"] {
        let instance = Instance::open(project(&format!("tests/data/lists/{file}"))).unwrap();
        assert_eq!(items(&instance), "post 1980.1 x4 [oak]; rail 870.3 x7 [pine]", "{file}");
        assert_eq!(bins(&instance), "4000 $52 [oak]; 3600 $9 [pine]", "{file}");
        assert_eq!(instance.warnings, []);
    }
}

#[test]
fn sheets_are_chosen_by_their_content_or_by_name() {
    let book = xlsx(&[
        ("Cover", sheet("Customer|Smith\nJob|1041", "")),
        ("Tabelle2", sheet("Length|Price|Qty\n6000|25|9", "")),
        ("Hall", sheet("Part|Length|Qty\npost|1980|8", "")),
        ("Porch", sheet("Part|Length|Qty\nrail|870|7", "")),
        (".Old", sheet("Part|Length|Qty\nstay|500|1", "")),
    ]);
    let read =
        |settings: &[(&str, &str)]| load(&book, None, &options(settings)).map(|it| it.instance);
    let first = read(&[]).unwrap();
    assert_eq!((&*items(&first), &*bins(&first)), ("post 1980 x8", "6000 $25 x9"));
    let offered: Vec<&str> =
        first.warnings[0].choices.iter().map(|choice| &*choice.value).collect();
    assert_eq!(offered, ["Hall", "Porch"]);
    let porch = read(&[("sheet", "porch"), ("strict", "true")]).unwrap();
    assert_eq!((&*items(&porch), &*bins(&porch)), ("rail 870 x7", "6000 $25 x9"));
    assert_eq!(items(&read(&[("sheet", ".Old")]).unwrap()), "stay 500 x1");
    assert_eq!(bins(&read(&[("sheet", "Porch"), ("bins_sheet", "Hall")]).unwrap()), "post 1980 x8");
    assert_eq!(bins(&read(&[("sheet", "Porch"), ("capacity", "5000")]).unwrap()), "5000");
    let (text, hall) = (Input::bytes("a.csv", "length\n5"), options(&[("sheet", "Hall")]));
    let loaded = Instance::load(text, Some(Input::bytes("b", &*book)), &hall, &Control::default());
    assert_eq!(bins(&loaded.unwrap().instance), "post 1980 x8");
    assert!(
        read(&[("sheet", "Porhc")]).unwrap_err().to_string().contains("did you mean \"Porch\"?")
    );
}

#[test]
fn stored_numbers_merged_cells_and_far_cells_are_read_for_what_they_are() {
    let read = |xml| load(xlsx(&[("a", xml)]), None, &options(&BAR)).map(|it| it.instance);
    let plain = |xml| read(xml).map(|it| (items(&it), it.warnings.len())).unwrap();
    assert_eq!(
        plain(sheet("Length\n1.125\n870.29999999999995\n'12,5", "")),
        ("1.125 x1; 870.3 x1; 12.5 x1".into(), 0)
    );
    let merged = "<mergeCells><mergeCell ref=\"A2:A3\"/></mergeCells>";
    let rows = "Material|Length\noak|1980\n|600\npine|870";
    assert_eq!(
        plain(sheet(rows, merged)),
        ("1980 x1 [oak]; 600 x1 [oak]; 870 x1 [pine]".into(), 0)
    );
    let far = "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>";
    let control = Control::default().with_max_memory(8_000_000);
    assert_eq!(
        items(&within(xlsx(&[("a", sheet("Length\n870", far))]), &control).unwrap()),
        "870 x1"
    );
    let error =
        read(sheet("Title\n\nPart|Length\npost|tbc\nrail|870", "")).unwrap_err().to_string();
    assert!(error.starts_with("items.csv[a]:4: \"Length\" of \"post\" is `tbc`"), "{error}");
}

#[test]
fn cells_of_times_are_durations() {
    // Excel keeps a time as a number of days.
    let of_excel = [(1, 90.0), (1, 0.25), (2, 93_600.0)].map(|(style, seconds)| {
        format!("<row><c s=\"{style}\"><v>{}</v></c></row>", seconds / 86_400.0)
    });
    let row = |cell: &str| {
        format!(
            "<table:table-row><table:table-cell office:value-type={cell}</table:table-cell></table:table-row>"
        )
    };
    let of_calc = ["PT00H01M30S", "PT00H00M00.25S", "PT26H00M00S"]
        .map(|time| row(&format!("\"time\" office:time-value=\"{time}\"><text:p>0:00</text:p>")));
    for workbook in [
        xlsx(&[("Tests", sheet("Duration", &of_excel.concat()))]),
        ods(&(row("\"string\"><text:p>Duration</text:p>") + &of_calc.concat())),
    ] {
        let (input, options) = (Input::bytes("a", workbook), options(&[("balance", "2")]));
        let instance = Instance::load(input, None, &options, &Control::default()).unwrap().instance;
        assert_eq!(items(&instance), "90 x1; 0.25 x1; 93600 x1");
        assert_eq!((instance.unit(0).symbol(), &instance.warnings[..]), ("s", &[][..]));
    }
}

#[test]
fn a_workbook_that_would_expand_past_a_limit_is_refused() {
    let control = Control::default().with_max_memory(4_000_000);
    let cell = "<table:table-cell office:value-type=\"float\" office:value=\"1\"";
    let row = |rows: u32, columns: u32| {
        format!(
            "<table:table-row table:number-rows-repeated=\"{rows}\">{cell} table:number-columns-repeated=\"{columns}\"/></table:table-row>"
        )
    };
    let long_cell = sheet(&format!("Length\n{}", "a".repeat(6_000_000)), "");
    for (bytes, control) in [
        (ods(&row(1_048_576, 16_384)), &Control::default()),
        (ods(&row(10_000, 100)), &control),
        (xlsx(&[("a", long_cell)]), &control),
        (std::fs::read(project("tests/data/lists/far-corner.xls")).unwrap(), &control),
    ] {
        assert!(bytes.len() < 100_000);
        let error = within(bytes, control).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
}

#[test]
fn a_damaged_workbook_is_an_error() {
    for file in ["workbook.xlsx", "workbook.xls", "workbook.ods"] {
        let bytes = std::fs::read(project(&format!("tests/data/lists/{file}"))).unwrap();
        let error = within(&bytes[..bytes.len() / 3], &Control::default()).unwrap_err();
        assert!(error.to_string().starts_with("a: the workbook cannot be read"), "{error}");
    }
    let error =
        within(zipped(&[("a.csv".into(), "length\n5".into())]), &Control::default()).unwrap_err();
    assert!(error.message().contains("zip archive"), "{error}");
}

#[test]
fn a_list_stops_at_the_limits_on_memory_and_time() {
    let list = (0..20_000).fold(String::from("part,length\n"), |list, row| {
        list + &format!("p{row},{}\n", 100 + row % 900)
    });
    for control in [
        Control::default().with_max_memory(2_000_000),
        Control::default().with_time_limit(Duration::ZERO),
    ] {
        assert_eq!(within(&*list, &control).unwrap_err().kind(), ErrorKind::Limit);
    }
    assert_eq!(
        within(list, &Control::default().with_max_memory(20_000_000)).unwrap().items.len(),
        20_000
    );
}

#[test]
fn code_pages_are_detected_or_named() {
    use encoding_rs::*;
    for (page, header, name) in [
        (WINDOWS_1252, "Teil;Länge", "Türsturz"),
        (WINDOWS_1252, "Part;Length", "Ø12 ½"),
        (WINDOWS_1252, "Pièce;Longueur", "étai"),
        (WINDOWS_1252, "Navn;Længde", "dør"),
        (WINDOWS_1250, "Nazwa;Długość", "słupek"),
        (WINDOWS_1250, "Název;Délka", "příčka"),
        (WINDOWS_1251, "Деталь;Длина", "полка"),
        (KOI8_R, "Деталь;Длина", "полка"),
        (IBM866, "Деталь;Длина", "полка"),
        (WINDOWS_1253, "Όνομα;Μήκος", "στύλος"),
        (WINDOWS_1254, "Parça;Uzunluk", "kiriş ağacı"),
    ] {
        let text = format!("{header}\n{name};1980\n");
        let loaded = load(page.encode(&text).0, None, &options(&BAR)).unwrap();
        assert_eq!(items(&loaded.instance), format!("{name} 1980 x1"), "{:?}", loaded.notices);
    }
    let named = options(&[BAR[0], ("encoding", "cp1257")]);
    assert_eq!(
        items(&load(b"name;length\n\xf0;1980", None, &named).unwrap().instance),
        "š 1980 x1"
    );
}

#[test]
fn a_preview_has_the_columns_without_any_bins_and_despite_a_fault() {
    let preview = |text: &str| {
        Instance::preview(
            Input::bytes("a", text),
            None,
            &ReadOptions::default(),
            &Control::default(),
        )
        .unwrap()
    };
    let sound = preview("Part,Length (mm),Zq\npost,1980,8\n");
    assert_eq!(
        (sound.format, sound.has_bins, sound.refusal.is_none()),
        (InputFormat::Csv, false, true)
    );
    let columns: Vec<_> = sound.lists[0]
        .columns
        .iter()
        .map(|it| (&*it.key, it.role, it.unit.as_deref(), &*it.cells[0]))
        .collect();
    let expected = [
        ("Part", ColumnRole::Name, None, "post"),
        ("Length (mm)", ColumnRole::Size, Some("mm"), "1980"),
        ("Zq", ColumnRole::Ignore, None, "8"),
    ];
    assert_eq!(columns, expected);
    assert_eq!(sound.warnings[0].choices[1].value, "Zq=demand");
    let faulty = preview("Part,Colour\npost,red\n");
    assert_eq!(faulty.lists[0].columns.len(), 2);
    assert!(faulty.refusal.unwrap().message().ends_with("no column holds the size"));
}
