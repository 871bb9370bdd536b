//! CPLEX's XML: one solution, a pool, or MIP starts.
//!
//! ```text
//! <CPLEXSolutions>                    only around several
//!  <CPLEXSolution>
//!   <header objectiveValue="10" solutionStatusString="integer optimal solution"/>
//!   <variables> <variable name="X1" index="3" value="2"/> </variables>
//! ```

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};

use super::{Family, Read, SolutionSheet};

pub(super) const FAMILY: Family = Family {
    recognises: |text| text.starts_with('<') && text.contains("<CPLEXSolution"),
    read,
    full_output: "have CPLEX `write MODEL.sol` after `optimize`",
};

fn read(sheet: &mut SolutionSheet) -> Read {
    sheet.ends_mid_line = false;
    let text = sheet.text;
    let mut reader = quick_xml::Reader::from_str(text);
    let mut depth = 0usize;
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag)) => {
                depth += 1;
                element(sheet, &tag)?;
            }
            Ok(Event::Empty(tag)) => element(sheet, &tag)?,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::Eof) => return sheet.require_end(depth == 0, "its closing tag"),
            Ok(_) => {}
            Err(_) => {
                let rest = &text[text.floor_char_boundary(reader.error_position() as usize)..];
                sheet.require_end(rest.contains('>'), "its closing tag")?;
                return Err(sheet.expected("well-formed XML", rest));
            }
        }
    }
}

fn element(sheet: &mut SolutionSheet, tag: &BytesStart) -> Read {
    match tag.name().0 {
        "CPLEXSolution" => sheet.next_point(),
        "header" => {
            let [objective, status] = attributes(tag, ["objectiveValue", "solutionStatusString"]);
            sheet.set_objective(&objective.unwrap_or_default());
            // The first of a pool is the incumbent, and has the status of the run.
            if let Some(status) = status.filter(|_| sheet.earlier.is_empty()) {
                sheet.set_status(&status);
            }
        }
        "variable" => match attributes(tag, ["name", "value"]) {
            [Some(name), Some(value)] => sheet.put(&name, &value)?,
            _ => return Err(sheet.expected("a name and a value", tag.name().0)),
        },
        _ => {}
    }
    Ok(())
}

fn attributes<'a>(tag: &'a BytesStart, keys: [&str; 2]) -> [Option<Cow<'a, str>>; 2] {
    let mut values = [None, None];
    for attribute in tag.attributes().with_checks(false).map_while(Result::ok) {
        if let Some(at) = keys.iter().position(|&key| key == attribute.key.0) {
            values[at] = Some(attribute.value);
        }
    }
    values
}
