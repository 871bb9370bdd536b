//! The tables of a plan as markup.

use std::fmt::{self, Formatter};

use unicode_width::UnicodeWidthStr;

use super::terms::{CHECKBOX, heading};
use crate::report::plan::Plan;
use crate::report::svg::escape;
use crate::report::table::{Align, RowKind, Table};

/// A table flows into columns if it has more than `LONG_TABLE` rows, and no row has more than
/// `NARROW_ROW` characters.
const LONG_TABLE: usize = 30;
const NARROW_ROW: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// In a job with groups, the first column is the group, and becomes a heading above its rows.
    Grouped,
    /// The same, with a box to tick in each row.
    Checklist,
}

/// A table under its `title`, unless it has no rows.
pub(in crate::report) fn write_table<S>(
    f: &mut Formatter,
    plan: &Plan<S>,
    title: &str,
    table: &Table,
    style: Style,
) -> fmt::Result {
    if table.is_empty() {
        return Ok(());
    }
    let rows = table.shown();
    let width = |cells: &[(&str, Align)]| cells.iter().map(|cell| cell.0.width()).sum::<usize>();
    let is_narrow = rows.iter().all(|(_, cells)| width(cells) <= NARROW_ROW);
    let long = if is_narrow && rows.len() > LONG_TABLE { " long" } else { "" };
    write!(f, "<h2>{title}</h2>\n<div class=\"list{long}\">")?;
    write_rows(f, plan, table, style)?;
    writeln!(f, "</div>")
}

/// The table alone.
pub(in crate::report) fn write_rows<S>(
    f: &mut Formatter,
    plan: &Plan<S>,
    table: &Table,
    style: Style,
) -> fmt::Result {
    writeln!(f, "<table>")?;
    let mut last_group = None;
    for (kind, mut cells) in table.shown() {
        if plan.has_groups && style != Style::Plain {
            // A total has its label where the others have their group, and an empty cell after it.
            let (group, _) = cells.remove(usize::from(kind == RowKind::Total));
            if kind == RowKind::Entry && last_group.replace(group) != Some(group) {
                let (span, group) =
                    (cells.len() + usize::from(style == Style::Checklist), escape(group));
                writeln!(f, r#"<tr class="group"><th colspan="{span}">{group}</th></tr>"#)?;
            }
        }
        let (open, tag, close) = match kind {
            RowKind::Headings => ("<thead><tr>", "th", "</tr></thead>"),
            RowKind::Entry => ("<tr>", "td", "</tr>"),
            RowKind::Total => (r#"<tr class="total">"#, "td", "</tr>"),
        };
        f.write_str(open)?;
        if style == Style::Checklist {
            let tick = if kind == RowKind::Entry { CHECKBOX } else { "" };
            write!(f, r#"<td class="tick">{tick}</td>"#)?;
        }
        for (cell, align) in cells {
            let class = if align == Align::Right { r#" class="number""# } else { "" };
            let cell = if kind == RowKind::Headings { heading(plan.instance, cell) } else { cell };
            write!(f, "<{tag}{class}>{}</{tag}>", escape(cell))?;
        }
        writeln!(f, "{close}")?;
    }
    write!(f, "</table>")
}
