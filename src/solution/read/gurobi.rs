//! Gurobi's JSON. Its `.sol` and `.mst` files are [pairs](super::pairs).
//!
//! ```text
//! { "SolutionInfo": { "Status": 2, "ObjVal": 10 },
//!   "Vars": [ { "VarName": "X1", "X": 2, "PoolNX": [ 2, 0 ] } ] }
//! ```

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, Error, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{Family, Read, SolutionSheet};
use crate::solution::Rejection;

pub(super) const FAMILY: Family = Family {
    recognises: |text| text.starts_with('{') && text.contains("\"SolutionInfo\""),
    read,
    full_output: "have Gurobi write a `.sol` file: `gurobi_cl ResultFile=MODEL.sol MODEL.lp`",
};

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct JsonSolution<'a> {
    #[serde(borrow)]
    solution_info: Info<'a>,
    vars: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Info<'a> {
    #[serde(borrow)]
    status: &'a RawValue,
    obj_val: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct JsonVariable<'a> {
    #[serde(borrow, default)]
    var_name: Cow<'a, str>,
    x: Option<&'a RawValue>,
    /// Its value in each solution of the pool, the first of which is `x`.
    #[serde(rename = "PoolNX", alias = "Xn", default)]
    pool: Vec<&'a RawValue>,
}

/// Older releases put numbers in quotes.
fn number(raw: &RawValue) -> &str {
    raw.get().trim_matches('"')
}

fn status(code: &str) -> Cow<'_, str> {
    match code {
        "2" => "optimal".into(),
        "3" => "infeasible".into(),
        "4" => "infeasible or unbounded".into(),
        "5" => "unbounded".into(),
        "8" => "node limit".into(),
        "9" => "time limit".into(),
        "10" => "solution limit".into(),
        "11" => "interrupted".into(),
        _ => format!("status {code}").into(),
    }
}

fn read(sheet: &mut SolutionSheet) -> Read {
    sheet.ends_mid_line = false;
    let text = sheet.text;
    let file: JsonSolution =
        serde_json::from_str(text).map_err(|error| fault(sheet, text, &error))?;
    sheet.set_status(&status(number(file.solution_info.status)));
    sheet.set_objective(file.solution_info.obj_val.map_or("", number));
    let Some(variables) = file.vars.map(RawValue::get) else { return Ok(()) };

    let mut list = VariableStream { sheet, pool: Vec::new(), rejection: None };
    let parsed = serde_json::Deserializer::from_str(variables).deserialize_seq(&mut list);
    let VariableStream { pool, rejection, .. } = list;
    parsed.map_err(|error| rejection.unwrap_or_else(|| fault(sheet, variables, &error)))?;
    for solution in pool {
        sheet.next_point();
        solution.iter().try_for_each(|(name, value)| sheet.put(name, value))?;
    }
    Ok(())
}

/// The rejection for an `error` in `json`, which is part of the sheet's text.
fn fault(sheet: &SolutionSheet, json: &str, error: &serde_json::Error) -> Rejection {
    if error.is_eof() {
        return Rejection::cut_short("it stops before its last bracket");
    }
    let line = json.lines().nth(error.line().saturating_sub(1)).unwrap_or(json);
    let at = line.floor_char_boundary(error.column().saturating_sub(1));
    sheet.expected("JSON as Gurobi writes it", &line[at..])
}

/// Takes variables one at a time, so that the list is never held.
struct VariableStream<'s, 't, 'a> {
    sheet: &'s mut SolutionSheet<'t>,
    /// The names and non-zero values of the pool's other solutions.
    pool: Vec<Vec<(Cow<'a, str>, &'a str)>>,
    rejection: Option<Rejection>,
}

impl<'a> Visitor<'a> for &mut VariableStream<'_, '_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of variables")
    }

    fn visit_seq<S: SeqAccess<'a>>(self, mut variables: S) -> Result<(), S::Error> {
        while let Some(JsonVariable { var_name, x, pool }) = variables.next_element()? {
            if let Some(Err(rejection)) = x.map(|x| self.sheet.put(&var_name, number(x))) {
                self.rejection = Some(rejection);
                return Err(S::Error::custom("rejected"));
            }
            let others = pool.get(1..).unwrap_or_default();
            self.pool.resize_with(self.pool.len().max(others.len()), Vec::new);
            for (solution, value) in self.pool.iter_mut().zip(others) {
                if number(value) != "0" {
                    solution.push((var_name.clone(), number(value)));
                }
            }
        }
        Ok(())
    }
}
