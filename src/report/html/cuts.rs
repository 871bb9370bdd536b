//! The list under a pattern's bar: its pieces from left to right, and where to cut them.

use std::fmt::{self, Formatter};
use std::ops::Range;

use rust_decimal::Decimal;

use super::terms::{heading, length};
use crate::report::bar::Colours;
use crate::report::plan::{Plan, Run, Setup};
use crate::report::svg::escape;
use crate::report::words::{self, vector};

/// The most names listed for equal pieces. The checklist has them all.
const MOST_NAMES: usize = 6;
/// The most marks listed for a run. A longer run shows its first marks, their spacing and its last.
const MOST_MARKS: u64 = 24;
/// A list with more rows than these is set in two, three and four columns, to stay on one page.
const MOST_ROWS: [usize; 3] = [10, 40, 120];

/// One row of the list: a run of pieces, a trim or an offcut. The texts are markup.
struct CutRow {
    /// `None` for a trim or an offcut.
    count: Option<u64>,
    size: String,
    name: String,
    marks: String,
}

pub(super) fn write(
    f: &mut Formatter,
    plan: &Plan,
    colours: &Colours,
    setup: &Setup,
) -> fmt::Result {
    let rows = rows(plan, colours, setup);
    if rows.is_empty() {
        return Ok(());
    }
    let columns = 1 + MOST_ROWS.iter().filter(|&&most| rows.len() > most).count();
    writeln!(f, r#"<div class="cuts in{columns}">"#)?;
    for rows in rows.chunks(rows.len().div_ceil(columns)) {
        write_headings(f, plan)?;
        rows.iter().try_for_each(|row| write_row(f, plan, row))?;
        writeln!(f, "</table>")?;
    }
    writeln!(f, "</div>")
}

fn write_headings(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    let [size, item] = ["Size", "Item"].map(|usual| heading(plan.instance, usual));
    write!(f, r#"<table><thead><tr><th class="number" colspan="2">{size}</th><th>{item}</th>"#)?;
    match plan.instance.symbol(0) {
        _ if !plan.may_be_cut() => {}
        "" => write!(f, "<th>Cut at</th>")?,
        symbol => write!(f, "<th>Cut at ({symbol})</th>")?,
    }
    writeln!(f, "</tr></thead>")
}

fn write_row(
    f: &mut Formatter,
    plan: &Plan,
    CutRow { count, size, name, marks }: &CutRow,
) -> fmt::Result {
    match count {
        Some(count) => write!(f, r#"<tr><td class="number">{count} ×</td>"#)?,
        None => write!(f, r#"<tr class="aside"><td></td>"#)?,
    }
    write!(f, r#"<td class="number size">{size}</td><td class="name">{name}</td>"#)?;
    if plan.may_be_cut() {
        write!(f, r#"<td class="marks">{marks}</td>"#)?;
    }
    writeln!(f, "</tr>")
}

fn rows(plan: &Plan, colours: &Colours, setup: &Setup) -> Vec<CutRow> {
    let (instance, bin) = (plan.instance, setup.pattern.bin);
    let trim = (!setup.waste.trim.is_zero()).then(|| instance.trim_of(bin));
    let used = instance.bins[bin].used_in(0);
    let used_row = instance.bins[bin].taken().map(|taken| CutRow {
        count: None,
        size: escape(&vector(instance, taken)),
        name: "already used".into(),
        marks: format!("up to {}", mark(plan, used)),
    });
    let trim_row = trim.map(|trim| CutRow {
        count: None,
        size: length(plan, trim),
        name: "trim".into(),
        marks: format!("start at {}", mark(plan, used + trim)),
    });
    let runs = setup.runs.iter().map(|run| {
        let names = escape(&words::abridged(&words::pieces(instance, run), MOST_NAMES));
        CutRow {
            count: Some(run.count),
            size: escape(&vector(instance, run.size)),
            name: format!(r#"<i class="c{}"></i>{names}"#, colours.index(run)),
            marks: marks(plan, run),
        }
    });
    let offcut_row = setup.waste.is_offcut.then(|| CutRow {
        count: None,
        size: length(plan, setup.waste.leftover),
        name: "offcut to keep".into(),
        marks: trim.map(|it| mark(plan, instance.bins[bin].capacity[0] - it)).unwrap_or_default(),
    });
    used_row.into_iter().chain(trim_row).chain(runs).chain(offcut_row).collect()
}

fn marks(plan: &Plan, run: &Run) -> String {
    let list = |pieces: Range<u64>| {
        pieces.map(|piece| mark(plan, run.mark(piece))).collect::<Vec<_>>().join(", ")
    };
    if run.count <= MOST_MARKS {
        return list(0..run.count);
    }
    let (pitch, last) = (mark(plan, run.pitch), list(run.count - 1..run.count));
    format!("{}, then every {pitch} up to {last}", list(0..3))
}

fn mark(plan: &Plan, position: Decimal) -> String {
    format!("<span>{}</span>", escape(&plan.instance.show(0, position)))
}
