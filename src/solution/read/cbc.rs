//! CBC's `solution` command, under each of its `printingOptions` that writes values.
//!
//! ```text
//! Optimal - objective value 10.0      Optimal - objective value 10.0      name,solution
//!       0 B0    7    0                    int intIndicesV[]={             X1,2
//!       0 X1    2    0                0 ,1 };                             ** X3,6
//! **    1 X3    6    0                    double intSolnV[]={
//!                                     2. ,6. };
//! ```
//!
//! `**` marks a value out of bounds. `all` and `rows` list the rows first, with no separator.

use super::scan;
use super::{Family, Read, SolutionSheet};

pub(super) const FAMILY: Family = Family {
    recognises: |text| {
        let first = scan::lines(text).next().unwrap_or_default();
        first.contains(OBJECTIVE) || first.starts_with(PYTHON_MIP) || Csv::of(first).is_some()
    },
    read,
    full_output: "CBC prints 8 digits; HiGHS, SCIP and `glpsol -w` print them all",
};

const OBJECTIVE: &str = " - objective value";
/// python-mip writes this layout under a header of its own, whose objective is always `0.0`.
const PYTHON_MIP: &str = "Feasible solution - objective";

fn read(sheet: &mut SolutionSheet) -> Read {
    // A zero is listed if the model is small or the column has a reduced cost.
    sheet.lists_some_zeros = true;
    let mut lines = sheet.lines();
    if let Some(csv) = sheet.lines().next().and_then(Csv::of) {
        sheet.hides_failure = true;
        return lines.skip(1).try_for_each(|line| csv.read(sheet, line));
    }
    while let Some(line) = lines.next() {
        let mut words = line.trim_start_matches('*').split_ascii_whitespace();
        match (words.next(), words.next(), words.next()) {
            (Some(index), Some(name), Some(value)) if scan::is_index(index) => {
                sheet.put(name, value)?;
            }
            (Some("int"), ..) => return arrays(sheet, lines),
            _ if line.starts_with(PYTHON_MIP) => sheet.next_point(),
            _ => {
                let header = line.split_once(OBJECTIVE);
                let missing = || sheet.expected("an index, a name and a value", line);
                let (status, objective) = header.ok_or_else(missing)?;
                sheet.next_point();
                sheet.set_status(status);
                sheet.set_objective(objective);
            }
        }
    }
    Ok(())
}

/// Where the `csv` style has its fields, also after a spreadsheet has saved it.
struct Csv {
    name: usize,
    value: usize,
    width: usize,
}

impl Csv {
    fn fields(line: &str) -> impl Iterator<Item = &str> {
        line.split([',', ';', '\t']).map(|field| field.trim_matches([' ', '"', '*']))
    }

    fn of(header: &str) -> Option<Self> {
        let find = |title| Self::fields(header).position(|it| it.eq_ignore_ascii_case(title));
        let width = Self::fields(header).count();
        Some(Self { name: find("name")?, value: find("solution")?, width })
    }

    fn read(&self, sheet: &mut SolutionSheet, line: &str) -> Read {
        let field = |at| Self::fields(line).nth(at);
        // One field too many may be a decimal comma.
        let fits = Self::fields(line).skip(self.width).all(str::is_empty);
        match field(self.name).zip(field(self.value)).filter(|_| fits) {
            Some(("", "")) => Ok(()),
            Some((name, value)) => sheet.put(name, value),
            None => Err(sheet.expected("the fields that the first line names", line)),
        }
    }
}

/// The `special` style: C arrays of positions and of their values.
fn arrays<'a>(sheet: &mut SolutionSheet, lines: impl Iterator<Item = &'a str> + Clone) -> Read {
    sheet.nameless = true;
    sheet.require_end(lines.clone().filter(|line| line.ends_with("};")).count() == 2, "`};`")?;
    let is_divider = |line: &&str| line.starts_with("double");
    let numbers = |line: &'a str| line.split([' ', ',', '}', ';']).filter(|word| !word.is_empty());
    let positions = lines.clone().take_while(|line| !is_divider(line)).flat_map(numbers);
    let values = lines.skip_while(|line| !is_divider(line)).skip(1).flat_map(numbers);
    positions.zip(values).try_for_each(|(word, value)| {
        let position = word.parse().map_err(|_| sheet.expected("a position", word))?;
        sheet.put_at(position, word, value)
    })
}
