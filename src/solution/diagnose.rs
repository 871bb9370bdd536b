//! Says why a solution file holds no packing, and what to do next.
//!
//! This runs only after the values have failed, so here the file's own words count as evidence.

use std::borrow::Cow;

use rust_decimal::Decimal;
use rust_decimal::prelude::FromPrimitive;

use super::audit::{self, Breach};
use super::read::{ColumnValue, SolutionSheet, is_renamed};
use super::{Claim, Reason, Rejection};
use crate::error::{Message, message, option};
use crate::instance::Feature;
use crate::model::{Model, Relation, Row, RowName};
use crate::text::{counted, grouped};

type Values = [(usize, ColumnValue)];

fn run_longer() -> Message {
    message!(
        "give the solver more time, or a first solution with {}; \
         arcpack's own solver needs no other solver",
        option("start")
    )
}

/// The rejection for `sheet`, whose last solution may be read in each of the ways in `readings`.
pub(super) fn diagnose(
    model: &Model,
    sheet: &SolutionSheet,
    readings: &[Cow<Values>],
) -> Rejection {
    renamed(sheet)
        .or_else(|| sheet.wrong_size())
        .or_else(|| larger_model(model, sheet, readings))
        .or_else(|| by_status(model, sheet))
        .or_else(|| without_values(sheet))
        .or_else(|| readings.iter().find_map(|values| relaxation(model, sheet, values)))
        .or_else(|| readings.iter().find_map(|values| digits_lost(model, sheet, values)))
        .or_else(|| incomplete(model, sheet))
        .unwrap_or_else(|| {
            let rejection = invalid(model, sheet, &readings[0]);
            let Some(name) = &sheet.foreign_name else { return rejection };
            rejection.help(format!("`{name}` names no column, so its value was passed over"))
        })
}

/// Values under PuLP's names, which follow its own order of the columns.
pub(super) fn renamed(sheet: &SolutionSheet) -> Option<Rejection> {
    let name = sheet.foreign_name.as_ref().filter(|it| is_renamed(it) && sheet.last.listed == 0)?;
    Some(Reason::Unreadable.because(
        format!("the columns were renamed: `{name}` is a name that PuLP makes up for its solver"),
        "after solving, write a line `{v.name} {v.varValue}` for each of PuLP's variables, and give \
         that file",
    ))
}

/// A name past the last column, beside values that do not meet this model even roughly.
fn larger_model(
    model: &Model,
    sheet: &SolutionSheet,
    readings: &[Cow<Values>],
) -> Option<Rejection> {
    let name = sheet.name_past_the_end.as_ref()?;
    let is_failure = matches!(sheet.claim, Claim::Infeasible | Claim::NoSolution);
    if is_failure || readings.iter().any(|values| nearly_hold(model, values, noise)) {
        return None;
    }
    let columns = counted(model.column_count(), "column");
    let rejection = Rejection::other_model(&format!(
        "it has `{name}`, this one has only {columns}, and the other values do not meet it"
    ));
    Some(rejection.help(format!("if `{name}` is a variable of your own, it was passed over: see what your rows do to the model's")))
}

fn by_status(model: &Model, sheet: &SolutionSheet) -> Option<Rejection> {
    let status = &sheet.status;
    let is_unlimited = model.problem.bins.iter().all(|bin| bin.quantity.is_none());
    let has_min_load = model.problem.features.has(Feature::MinLoad);
    let is_feasible =
        (is_unlimited && !has_min_load) || model.instance.partial || model.instance.cover;
    if sheet.claim == Claim::Infeasible {
        let remedy = if is_feasible {
            let reason =
                if is_unlimited { "no bin type is limited" } else { "pieces may be left out" };
            message!(
                "{reason}, so a packing exists: lift the solver's time limit (CBC says this when \
                 time runs out early) and remove any rows that you added"
            )
        } else if has_min_load {
            "the pieces cannot all go into bins in stock that each reach their `min_load`: lower it, \
             or add a bin type; if the solver had a time limit, first run it again without one"
                .into()
        } else {
            message!(
                "the bins in stock cannot hold every item: raise a quantity, add a bin type, or pack \
             what fits with {}; if the solver had a time limit, first run it again without one",
                option("partial")
            )
        };
        let cause = format!("the solver reports that the model is infeasible (\"{status}\")");
        return Some(Reason::Infeasible.because(cause, remedy));
    }
    let is_empty = sheet.last.listed == 0 && sheet.foreign_name.is_none();
    let stopped = sheet.claim == Claim::Stopped && is_empty && sheet.last.objective.is_none();
    (stopped || sheet.claim == Claim::NoSolution).then(|| {
        let cause = format!("the solver stopped with no solution (\"{status}\")");
        let rejection = Reason::NoSolution.because(cause, run_longer());
        if is_feasible {
            rejection
        } else {
            rejection.help("see its log too: the bins in stock may be too few")
        }
    })
}

fn without_values(sheet: &SolutionSheet) -> Option<Rejection> {
    if sheet.last.listed > 0 {
        return None;
    }
    Some(match (&sheet.foreign_name, sheet.last.objective) {
        _ if sheet.ends_mid_line => Rejection::cut_short("it stops before its first column"),
        (Some(name), _) => Rejection::other_model(&format!(
            "it has names such as `{name}`, and this model's columns are X0, X1 and so on"
        )),
        (None, Some(objective)) => Reason::NoSolution.because(
            format!("the file gives an objective value of {objective}, but no column's value"),
            sheet.full_output,
        ),
        (None, None) => Reason::NoSolution.because(
            "the file holds no solution, and does not say why",
            "see the solver's log: the model may be infeasible, or a limit may have stopped it",
        ),
    })
}

/// Whether `values` meet every row and bound if each is off by at most `error(value)`.
fn nearly_hold(model: &Model, values: &Values, error: impl Fn(f64) -> f64) -> bool {
    audit::broken_rows(&model.program, values, error).is_some_and(|rows| rows.is_empty())
}

/// Covers solvers' tolerances and printing with six digits.
fn noise(value: f64) -> f64 {
    1e-5 * (1.0 + value.abs())
}

/// Fractional values that meet every row.
fn relaxation(model: &Model, sheet: &SolutionSheet, values: &Values) -> Option<Rejection> {
    let Err(Breach::Fraction { column, value }) = audit::exactly(&model.program, values) else {
        return None;
    };
    if !nearly_hold(model, values, noise) {
        return None;
    }
    // The objective is often printed with more digits than the values.
    let computed = audit::cost(&model.program, values);
    let cost = sheet.last.objective.filter(|&it| audit::agree(it, computed)).unwrap_or(computed);
    let cost = Decimal::from_f64(cost / 10f64.powi(model.cost_exponent() as i32))?
        .round_sf(10)?
        .normalize();
    let cost = model.instance.objective_kind().minimized(cost);
    let fraction = format!("fractional (X{column:x} is {})", short(value));
    let is_continuous = model.options.continuous;
    if sheet.hides_failure && !is_continuous {
        return Some(leftovers(&format!("are {fraction} and cost {cost}")));
    }
    let cause = match sheet.claim {
        Claim::Stopped => format!("the values are {fraction}: the relaxation had reached {cost}"),
        _ => format!("the values are {fraction}: the relaxation's value is {cost}"),
    };
    let remedy = if is_continuous {
        message!(
            "this model has no integer columns: for a packing, write it again without \
         {}, `$VTYPE{{C}}` or pyvpsolver's `vtype=\"C\"`",
            option("continuous")
        )
    } else {
        "solve the integer program and not its relaxation, and let the solver find a solution"
            .into()
    };
    Some(Reason::Fractional(Some(cost)).because(cause, remedy))
}

/// Values that would meet the model if they had the digits that the file has no room for.
fn digits_lost(model: &Model, sheet: &SolutionSheet, values: &Values) -> Option<Rejection> {
    // No solver prints fewer than six, though `2e+06` shows one.
    let digits = sheet.digits.clamp(6, 16) as i32;
    let rounding = |value: f64| match value.abs().log10().floor() as i32 {
        power if power >= digits => 10f64.powi(power + 1 - digits) / 2.0,
        _ => 0.0,
    };
    let (column, value) = values.iter().find(|(_, value)| rounding(value.approximate()) > 0.0)?;
    nearly_hold(model, values, rounding).then(|| {
        let cause = format!(
            "digits were lost in printing: the file keeps {digits} of each value \
             (X{column:x} is about {:e}), too few to meet the model's rows",
            value.approximate()
        );
        let beyond_doubles = "solvers count exactly only up to 2^53: split the demands";
        Reason::DigitsLost
            .because(cause, if digits < 15 { sheet.full_output } else { beyond_doubles })
    })
}

/// A file that stops in a line, or that lists zeros and yet not every column.
fn incomplete(model: &Model, sheet: &SolutionSheet) -> Option<Rejection> {
    if sheet.ends_mid_line {
        return Some(Rejection::cut_short("it stops in the middle of a line"));
    }
    let (program, point) = (&model.program, &sheet.last);
    let lists_zeros = point.listed > point.values.len() && !sheet.lists_some_zeros;
    if !lists_zeros || point.listed == program.columns() || sheet.nameless {
        return None;
    }
    // The start of a true solution breaks no bound, and only rows that have a column to come.
    let mut is_open = vec![false; program.rows()];
    for column in (0..program.columns()).filter(|&column| !sheet.lists(column)) {
        program.entries(column, |row, _| is_open[row] = true);
    }
    let broken = audit::broken_rows(program, &point.values, noise);
    let (theirs, ours) = (counted(point.listed, "column"), grouped(program.columns()));
    let evidence = format!("it lists {theirs}, and this model has {ours}");
    Some(if broken.is_some_and(|rows| rows.iter().all(|&row| is_open[row])) {
        Rejection::cut_short(&evidence)
    } else {
        Rejection::other_model(&evidence)
    })
}

pub(super) fn invalid(model: &Model, sheet: &SolutionSheet, values: &Values) -> Rejection {
    let program = &model.program;
    let fault = match audit::exactly(program, values) {
        Err(Breach::Fraction { .. }) if !sheet.hides_failure => {
            return Reason::Fractional(None).because(
                "the values are fractional and break the model's rows: the solver stopped while \
                 solving a relaxation, or they belong to another model",
                run_longer(),
            );
        }
        Err(Breach::Fraction { .. }) => "are fractional and break the model's rows".into(),
        _ if sheet.nameless => "meet the model in neither the LP's order nor the MPS's".into(),
        Err(Breach::Bound { column, value }) => {
            let bound = if value < 0 {
                "below 0".into()
            } else {
                format!("above {}", audit::upper(program, column))
            };
            format!("break a bound (X{column:x} is {value}, {bound})")
        }
        Err(Breach::Row { row, activity }) => broken_row(model, program.row(row), activity),
        Ok(_) => "are not a solution".into(),
    };
    if sheet.hides_failure {
        return leftovers(&fault);
    }
    Reason::Invalid
        .because(
            format!("the values {fault}: they belong to another model, or lines are missing"),
            "give the mapping file that was written together with the model that was solved",
        )
        .help("if it is that one, solve again and leave the solution unedited")
}

/// Completes "the values ...".
fn broken_row(model: &Model, row: Row, activity: i128) -> String {
    let Row { name, relation, rhs } = row;
    let meaning = match name {
        RowName::Demand(item) => {
            format!("the demand for {}", model.instance.item_title(model.origin.items[item][0]))
        }
        RowName::Quantity(bin) => {
            format!("the stock of {}", model.instance.bin_title(model.origin.bins[bin][0]))
        }
        RowName::Total(total) => format!("{} less {total}", total.meaning(&model.instance)),
        RowName::Strips(_) => "the strips of one kind".into(),
        RowName::Flow(_) => "the flow through a node".into(),
        RowName::Symmetry(_) => "the order of the bins in use".into(),
        RowName::LowestLevel => "the lower bound on the largest load".into(),
        RowName::Capacity(_) => "the capacity of a bin".into(),
        RowName::Presence(_) => "the pieces of an item in a bin".into(),
        RowName::Conflict(_) => "a conflict in a bin".into(),
    };
    let relation = match relation {
        Relation::AtLeast => "at least ",
        Relation::Equal => "",
        Relation::AtMost => "at most ",
    };
    format!("break row {name}, {meaning} (it is {activity} and must be {relation}{rhs})")
}

/// For a format that lists values whether or not the solver succeeded.
fn leftovers(fault: &str) -> Rejection {
    Reason::NoSolution.because(
        format!("the file holds no solution: its values {fault}, and it has no status to say why"),
        "leave out CBC's `printingOptions csv`; its default style starts with the status",
    )
}

/// `value` with at most eight decimals.
fn short(value: f64) -> f64 {
    (value * 1e8).round() / 1e8
}
