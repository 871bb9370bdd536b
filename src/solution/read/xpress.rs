//! Xpress's `.slx`, `.prt`, `.asc` and `.hdr` files. Its `.sol` is binary.
//!
//! ```text
//! .slx            .prt                                .asc
//! NAME model      Problem Statistics                   1,"B0      ","G","SB",7,0,...
//!   C X1   2       C   25  X1   SB   2.000000 ...     25,"X1      ","C","SB",2,0,...
//!   S B0   0
//! ENDATA          .hdr: "model   ",  24,  59,  -2,"O",  1,  0,  0,10,...
//! ```

use super::scan::{self, ColumnValue};
use super::{Family, Read, SolutionSheet};

pub(super) const FAMILY: Family = Family {
    recognises: |text| style(text).is_some(),
    read: |sheet| style(sheet.text).map_or(Ok(()), |read| read(sheet)),
    full_output: "have Xpress write a `.slx` file, with `writeslxsol`",
};

fn style(text: &str) -> Option<fn(&mut SolutionSheet) -> Read> {
    let mut lines = scan::lines(text);
    let first = lines.next()?;
    let after_number = first.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',');
    if first == "Problem Statistics" {
        Some(printout)
    } else if after_number.starts_with('"') && fields(after_number).count() >= 14 {
        Some(header)
    } else if after_number.starts_with('"') && after_number.contains("\",") {
        Some(ascii)
    } else {
        // An MPS model starts the same way.
        let is_slx = first.starts_with("NAME") && lines.next() != Some("ROWS");
        (is_slx || first == "ENDATA").then_some(slx)
    }
}

fn slx(sheet: &mut SolutionSheet) -> Read {
    for line in sheet.lines() {
        match line.split_once([' ', '\t']).unwrap_or((line, "")) {
            ("ENDATA", _) => return Ok(()),
            ("C", pair) => sheet.put_pair(pair)?,
            // Slacks, duals and reduced costs.
            ("NAME" | "S" | "D" | "R", _) => {}
            _ => return Err(sheet.expected("`C NAME VALUE`", line)),
        }
    }
    sheet.require_end(false, "`ENDATA`")
}

fn printout(sheet: &mut SolutionSheet) -> Read {
    let mut entries = 0;
    for line in sheet.lines() {
        let mut words = line.split_ascii_whitespace();
        if words.next() == Some("C") {
            let entry = words.nth(1).zip(words.nth(1));
            let missing = || sheet.expected("a number, a name, a status and a value", line);
            let (name, value) = entry.ok_or_else(missing)?;
            sheet.put(name, value)?;
            entries += 1;
        } else if let Some((_, columns)) = line.split_once(" rows and ") {
            sheet.declare_columns(columns)?;
        } else if let Some((status, _)) = line.split_once(" after ") {
            sheet.set_status(status);
        } else if let Some(objective) = line.strip_prefix("Objective function value is") {
            sheet.set_objective(objective);
        }
    }
    let complete = sheet.declared_columns.is_some_and(|columns| entries >= columns);
    sheet.require_end(complete, "its last column")
}

fn fields(line: &str) -> impl Iterator<Item = &str> {
    line.split(',').map(|field| field.trim_matches([' ', '"']))
}

/// Flags choose the fields, but not their order: the value is the first number after the name.
fn ascii(sheet: &mut SolutionSheet) -> Read {
    sheet.lines().try_for_each(|line| {
        let mut fields = fields(line).skip_while(|field| scan::is_index(field));
        let entry = fields.next().zip(fields.find(|field| ColumnValue::parse(field).is_some()));
        let (name, value) = entry.ok_or_else(|| sheet.expected("a name and a value", line))?;
        sheet.put(name, value)
    })
}

/// The companion of an `.asc` file, with the status and no values.
fn header(sheet: &mut SolutionSheet) -> Read {
    let field = |at| fields(sheet.text).nth(at).unwrap_or_default();
    let (status, objective) = (field(4), field(8));
    match status {
        "O" => sheet.set_status("optimal"),
        "N" => sheet.set_status("infeasible"),
        _ => {}
    }
    sheet.set_objective(objective);
    Ok(())
}
