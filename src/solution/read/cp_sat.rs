//! The response that OR-Tools' CP-SAT runner writes, as protocol buffer text. It has no names.
//! The files of OR-Tools' `solve` are [pairs](super::pairs).
//!
//! ```text
//! status: OPTIMAL
//! solution: 2                 or `solution: [2, 0]`
//! solution: 0
//! objective_value: 10
//! ```

use super::{Family, Read, SolutionSheet};

pub(super) const FAMILY: Family = Family {
    recognises: |text| text.starts_with("status: "),
    read,
    full_output: "use OR-Tools' `solve --sol_file FILE`",
};

fn read(sheet: &mut SolutionSheet) -> Read {
    sheet.nameless = true;
    for line in sheet.lines() {
        match line.split_once(':') {
            Some(("status", status)) => sheet.set_status(status),
            Some(("objective_value", objective)) => sheet.set_objective(objective),
            Some(("solution", values)) => {
                let mut values = values.split([' ', ',', '[', ']']).filter(|word| !word.is_empty());
                values.try_for_each(|value| sheet.put_next(value))?;
            }
            _ => {}
        }
    }
    Ok(())
}
