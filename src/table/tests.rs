use super::cell::{Missing, Shown, Value};
use super::*;
use crate::control::Control;
use crate::error::Error;
use crate::io::source::Source;

fn workbook(name: &str) -> Document {
    let bytes = std::fs::read(format!("{}/tests/data/tables/{name}", env!("CARGO_MANIFEST_DIR")));
    Document::of_workbook(name.into(), &bytes.unwrap(), &[], &Control::default()).unwrap()
}

fn text(text: &str) -> Document {
    Document::of_text(Source::new("a".into(), text.into(), &Control::default()))
}

/// The rows of the first sheet, split by the last separator that it may have.
fn rows(document: &Document) -> Vec<Row<'_>> {
    let (sheet, control) = (&document.sheets[0], Control::default());
    let separator = *sheet.separators().last().unwrap();
    sheet.rows(separator, &control.tally("", 0)).map(Result::unwrap).collect()
}

/// The cells of each row, with all that is known of them but the type of a text.
fn described(rows: &[Row]) -> Vec<String> {
    let cell = |cell: &Cell| match cell.value() {
        _ if cell.is_merged_copy() => format!("merged {}", cell.text()),
        Value::Empty | Value::Text => cell.text().into(),
        Value::Number(_, Shown::Unread) => format!("unread {}", cell.text()),
        Value::Number(..) => format!("number {}", cell.text()),
        Value::Date => format!("date {}", cell.text()),
        other => format!("{other:?}"),
    };
    let row = |row: &Row| {
        let cells = row.cells.iter().map(cell).collect::<Vec<_>>().join("|");
        if row.is_hidden { format!("hidden {cells}") } else { cells }
    };
    rows.iter().map(row).collect()
}

/// LibreOffice saved all three from `uncalculated.xlsx`, which openpyxl wrote.
#[test]
fn each_kind_of_workbook_gives_the_same_cells() {
    for name in ["marked.xlsx", "marked.xls", "marked.ods"] {
        let document = workbook(name);
        let expected = [
            "post & cap|oak|number 240 cm|number 8|number 4€/m|number 1|date 2027-01-04",
            "rail|merged oak|number 31 7/8\"|unread 3 bundles|number 60%||Boolean(true)",
            "hidden stay|Missing(Error)|number 1.2176125",
        ];
        assert_eq!(described(&rows(&document)[1..]), expected, "{name}");
        assert_eq!(document.sheets.len(), 1, "{name}");
        let hidden = (0..9).filter(|&column| document.sheets[0].is_hidden_column(column));
        assert!(hidden.eq([5]), "{name}");
    }
}

#[test]
fn a_formula_that_was_never_calculated_has_no_value() {
    for (name, places) in
        [("uncalculated.xlsx", &[(2, 3), (4, 1), (4, 3)][..]), ("uncalculated.xls", &[(2, 2)])]
    {
        let document = workbook(name);
        let cells = rows(&document).into_iter().flat_map(|row| row.cells);
        let missing = cells.filter(|cell| cell.missing() == Some(Missing::Formula));
        assert_eq!(missing.map(|cell| (cell.line(), cell.column())).collect::<Vec<_>>(), places);
    }
}

#[test]
fn an_error_points_at_its_cell() {
    let document = workbook("marked.xlsx");
    let error = document.sheets[0].locate(rows(&document)[3].cells[1], Error::input("no"));
    assert_eq!((error.file(), error.line()), (Some("marked.xlsx[Parts]"), Some(4)));
    assert_eq!(error.excerpt(), Some(("stay | ", "#N/A", " | 1.2176125")));
}

#[test]
fn spaces_part_columns_only_where_nothing_else_explains_them() {
    let kubectl = "NAME    LAST SEEN   CPU    ROLES\n\
                   web     2 (5d)      500m   a,b\n\
                   größe               1      <none>\n";
    for (given, expected) in [
        (kubectl, &["NAME|LAST SEEN|CPU|ROLES", "web|2 (5d)|500m|a,b", "größe||1|<none>"][..]),
        ("JOBID NAME CPUS\n   17    a    4\n", &["JOBID|NAME|CPUS", "17|a|4"]),
        ("240\n110 6\n85 9\n", &["240", "110|6", "85|9"]),
        ("Cut length\n1 450\n31 7/8\n", &["Cut length", "1 450", "31 7/8"]),
        ("Part,   Length\npost,   1980\n", &["Part,   Length", "post,   1980"]),
    ] {
        assert_eq!(described(&rows(&text(given))), expected);
    }
}

#[test]
fn a_comment_is_no_row_unless_it_could_be_a_name() {
    for (given, expected) in [
        ("# \"sold\n2400|1\n# 4800|6\n#\n", &["2400|1"][..]),
        ("# post|5\n# 3 left|sold\nrail|6\n#4|7\n# 2 pine|8\n", &["rail|6", "#4|7", "# 2 pine|8"]),
        ("# a|5\n# b|6\n", &["# a|5", "# b|6"]),
    ] {
        let document = text(given);
        let mut rows = rows(&document);
        drop_comments(&mut rows);
        assert_eq!(described(&rows), expected);
    }
}

#[test]
fn a_part_of_a_quoted_cell_keeps_its_quotes() {
    let document = text("\"2\"\" pipe: 30\"\"\"|1");
    let cell = rows(&document)[0].cells[0];
    assert_eq!([cell.part(0..7).text(), cell.part(8..12).text()], ["2\" pipe", "30\""]);
}
