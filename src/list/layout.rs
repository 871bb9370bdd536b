//! Finding the tables in a sheet, among titles, rows of units, and each other.

use std::cmp::Reverse;

use super::headers::Header;
use super::table::Table;
use super::vocabulary::{Scope, Term};
use crate::control::{Tally, heap};
use crate::error::{Error, ErrorKind, Result, message, option};
use crate::instance::limits;
use crate::options::{ListKind, ReadOptions};
use crate::table::{Cell, Figure, Row, Separator, Sheet, drop_comments};
use crate::text::counted;

/// The main header is among this many rows at the top.
const ROWS_SEARCHED: usize = 100;
/// So many cells of a row are enough to tell whether it is a header.
const CELLS_JUDGED: usize = 64;
/// The memory that a header takes beside its text.
const HEADER_BYTES: usize = 512;

/// The tables of `sheet` from the top, and the place among them of the one with the best header.
pub(super) fn tables<'a>(
    sheet: &'a Sheet,
    list: ListKind,
    options: &ReadOptions,
    tally: &Tally,
) -> Result<(Vec<Table<'a>>, usize)> {
    let layout = TableFinder { sheet, list, options, tally };
    let (separator, main) = layout.main_header()?;
    let (mut rows, mut below) = (Vec::new(), 0);
    for row in sheet.rows(separator, tally) {
        let is_above = rows.last().is_none_or(|last: &Row| last.line < main) && main > 0;
        let mut row = match row {
            Err(error) if is_above && error.kind() == ErrorKind::Input => continue,
            row => row?,
        };
        row.is_kept = layout.is_kept(row.line);
        drop_label(&mut row, main);
        below += usize::from(row.line > main);
        row.cells.shrink_to_fit();
        tally.add(0, 2 * size_of::<Row>() + heap(size_of_val(&*row.cells)))?;
        rows.push(row);
        limits::at_most(limits::ITEMS, below, "rows").map_err(|it| it.in_file(sheet.file()))?;
    }
    let starts = header_rows(&rows, main, tally)?;
    let mut tables: Vec<Table> = Vec::new();
    let mut rows = rows.into_iter();
    let mut above: Vec<Row> = rows.by_ref().take(starts.first().copied().unwrap_or(0)).collect();
    let lengths = starts.windows(2).map(|pair| pair[1] - pair[0]).chain([usize::MAX]);
    for length in lengths {
        let mut own: Vec<Row> = rows.by_ref().take(length).collect();
        let head = if main == 0 { own[0].nameless() } else { own.remove(0) };
        let titles =
            own.iter().rev().take_while(|row| length < usize::MAX && is_title(row)).count();
        let titles = own.split_off(own.len() - titles);
        let above = std::mem::replace(&mut above, titles);
        if head.is_kept != Some(false) {
            tables.push(layout.table(separator, above, head, own)?);
        }
    }
    let main = tables.iter().position(|table| table.head.line == main).unwrap_or(0);
    Ok((tables, main))
}

struct TableFinder<'a, 'b> {
    sheet: &'a Sheet,
    list: ListKind,
    options: &'b ReadOptions,
    tally: &'b Tally<'b>,
}

/// How much a row looks like a header. The greater, the more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    names_a_measure: bool,
    known: usize,
    words: usize,
}

impl<'a> TableFinder<'a, '_> {
    fn is_kept(&self, line: usize) -> Option<bool> {
        let mut answers = self.options.rows.iter().rev();
        answers.find(|it| it.list == self.list && it.rows.contains(line)).map(|it| it.keep)
    }

    /// The separator and the line of the first row of words that has numbers below it and is most
    /// like a header. The line is 0 if there is none and the options name columns by their places.
    fn main_header(&self) -> Result<(Separator, usize)> {
        if self.sheet.has_header_first() {
            return Ok((Separator::Stored, 1));
        }
        let separators = self.sheet.separators();
        let (mut headers, mut widths, mut sideways) = (Vec::new(), Vec::new(), None);
        for &separator in &separators {
            let is_spaced = matches!(separator, Separator::Spaces | Separator::Gaps);
            let mut rows = Vec::new();
            for row in self.sheet.rows(separator, self.tally).take(ROWS_SEARCHED) {
                match row {
                    Ok(mut row) if self.is_kept(row.line) != Some(false) => {
                        row.resize(row.cells.len().min(CELLS_JUDGED));
                        rows.push(row);
                    }
                    // Only a row of words may be too long when it is split at spaces.
                    Err(error)
                        if error.line().is_none()
                            || (error.kind() == ErrorKind::Limit && !is_spaced) =>
                    {
                        return Err(error.in_file(self.sheet.file()));
                    }
                    _ => {}
                }
            }
            sideways =
                sideways.or(rows.iter().find(|row| is_sideways(row)).map(|row| row.span.clone()));
            widths.extend(
                (rows.iter().find(|row| !row.is_comment))
                    .map(|row| (row.cells.len() > 1 && has_number(row), separator)),
            );
            for (at, row) in rows.iter().enumerate() {
                let Some(likeness) = likeness(row) else { continue };
                // A comment is the header only if it has the cells of the rows below it.
                let next = rows[at + 1..].iter().find(|next| !next.is_comment);
                if row.is_comment && next.is_some_and(|next| next.cells.len() != row.cells.len()) {
                    continue;
                }
                let is_sound = likeness.known > 0 && tops_numbers(row, &rows[at + 1..]);
                // A title may name a length too, but it is one cell above several.
                let is_alone = likeness.words == 1
                    && rows.get(at + 1).is_some_and(|next| next.filled().count() > 1);
                let is_outdone = row.is_comment && next.is_some_and(|next| !has_number(next));
                let names_durations = self.options.gives("balance")
                    && is_sound
                    && row
                        .filled()
                        .take(CELLS_JUDGED)
                        .any(|it| Header::new(&it.1.text()).is_duration());
                let is_measured = (likeness.names_a_measure && likeness.known > 1
                    || names_durations)
                    && !is_outdone;
                headers.push((
                    (u8::from(is_sound && !is_alone) + 2 * u8::from(is_measured), likeness),
                    Reverse(row.line),
                    separator,
                ));
            }
        }
        let best = headers.into_iter().rev().max_by_key(|&(score, line, _)| (score, line));
        let names_places = self
            .options
            .columns
            .iter()
            .any(|it| it.header.starts_with('#') && it.list != Some(self.list.other()));
        if let Some(row) = sideways.filter(|_| best.is_none_or(|it| it.0.0 < 2) && !names_places) {
            let error =
                Error::input("the list runs sideways, with its headers in the first column");
            return Err(self
                .sheet
                .locate_row(row, error.help("transpose it, so that each row is one item")));
        }
        let split = widths.iter().find(|width| width.0).map(|width| width.1);
        match best {
            // A row that the options split into cells is no header, whatever words its label has.
            Some(((score, likeness), ..))
                if names_places
                    && (score == 0 || likeness.words == 1 && score < 3)
                    && let Some(separator) = split =>
            {
                Ok((separator, 0))
            }
            Some(((0, Likeness { known: 0, words: 1, .. }), ..)) if split.is_some() => {
                Err(self.no_header())
            }
            Some((_, Reverse(line), separator)) => Ok((separator, line)),
            None if names_places && !widths.is_empty() => Ok((split.unwrap_or(separators[0]), 0)),
            None => Err(self.no_header()),
        }
    }

    fn no_header(&self) -> Error {
        let key = if self.list == ListKind::Bins { "bins:#1" } else { "#1" };
        (self.sheet.locate_row(0..0, Error::input("the list has no header row")))
            .help("add a first row that names the columns, such as `name,length,quantity`")
            .help(message!(
                "or name them by their places, as in {}",
                option("column").set_to(format!("{key}=size"))
            ))
    }

    fn table(
        &self,
        separator: Separator,
        mut above: Vec<Row<'a>>,
        head: Row<'a>,
        mut rows: Vec<Row<'a>>,
    ) -> Result<Table<'a>> {
        let mut skipped = Vec::new();
        let before = rows.len();
        rows.retain(|row| row.is_kept != Some(false));
        if rows.len() < before {
            skipped.push(format!("{} as asked", counted(before - rows.len(), "row")));
        }
        let comments = drop_comments(&mut rows);
        skipped.extend((comments > 0).then(|| counted(comments, "comment line")));
        let kept: Vec<Row> = above.extract_if(.., |row| row.is_kept == Some(true)).collect();
        if !above.is_empty() {
            skipped.push(format!("{} above the header", counted(above.len(), "row")));
        }
        let title = above.last().and_then(Row::lone).map(|lone| lone.1);
        let mut table = Table {
            sheet: self.sheet,
            separator,
            headers: Vec::new(),
            head,
            title,
            rows,
            remarks: above,
            headings: None,
            skipped,
        };
        self.tally.add(0, table.head.cells.len() * HEADER_BYTES + size_of::<Table>())?;
        table.read_headers();
        table.rows.splice(..0, kept);
        table.fit_rows(self.tally)?;
        Ok(table)
    }
}

impl<'a> Table<'a> {
    /// Reads the header row, with the row of units below it, and with the row above it where that
    /// has the only header of a column.
    fn read_headers(&mut self) {
        let upper = self.remarks.last().filter(|row| {
            row.line + 1 == self.head.line && row.filled().count() > 1 && !has_number(row)
        });
        let units = self.rows.first().filter(|row| is_units(row));
        let end = |row: &Row| row.filled().last().map_or(0, |last| last.0 + 1);
        let width = match self.head.line {
            0 => self.head.cells.len(),
            _ => end(&self.head)
                .max(units.map_or(0, end))
                .max(upper.map_or(0, end).min(self.head.cells.len())),
        };
        let text = |row: Option<&Row<'a>>, column: usize| {
            row?.cells.get(column).map(|cell| cell.text()).filter(|text| !text.is_empty())
        };
        self.headers = (0..width)
            .map(|column| {
                let (own, upper) = (text(Some(&self.head), column), text(upper, column));
                let header = match (own, upper) {
                    (Some(own), Some(upper)) if is_unit_of(&own, &upper) => {
                        Header::new(&upper).with_unit(&own)
                    }
                    (own, upper) => Header::new(&own.or(upper).unwrap_or_default()),
                };
                text(units, column)
                    .filter(|it| is_unit(it))
                    .map_or(header.clone(), |it| header.with_unit(&it))
            })
            .collect();
        if units.is_some() {
            self.rows.remove(0);
            self.skipped.push("a row of units".into());
        }
    }

    /// Gives each row a cell per header. In a text, a row longer than the header has its cells
    /// under the wrong columns, unless the extra ones are empty and the first row ends the same
    /// way. In a workbook, columns that adjoin the table belong to it, and others are remarks.
    fn fit_rows(&mut self, tally: &Tally) -> Result<()> {
        let is_filled =
            |row: &Row, column: usize| row.cells.get(column).is_some_and(|cell| !cell.is_empty());
        let is_workbook = !self.sheet.is_text();
        let last = self.rows.iter().filter_map(|row| Some(row.filled().last()?.0)).max();
        let room = last.map_or(0, |last| last + 1).min(self.head.cells.len());
        let adjoins =
            |table: &Self| table.rows.iter().any(|row| is_filled(row, table.headers.len()));
        while if is_workbook { adjoins(self) } else { self.headers.len() < room } {
            tally.add(0, HEADER_BYTES).and_then(|()| tally.work(0, self.rows.len()))?;
            self.headers.push(Header::new(""));
        }
        let width = self.headers.len();
        let is_long = |row: &Row| row.cells.len() > self.head.cells.len();
        for row in self.rows.iter().filter(|_| !is_workbook) {
            let is_uneven =
                self.separator == Separator::Comma && is_long(row) != is_long(&self.rows[0]);
            if is_uneven || (width..row.cells.len()).any(|column| is_filled(row, column)) {
                return Err(self.too_many_cells(if is_long(row) || !is_uneven {
                    row
                } else {
                    &self.rows[0]
                }));
            }
        }
        limits::at_most(limits::NUMBERS, self.rows.len().saturating_mul(width), "cells")
            .map_err(|error| error.in_file(self.sheet.file()))?;
        for row in &mut self.rows {
            tally.add(0, width.saturating_sub(row.cells.len()) * size_of::<Cell>())?;
            if self.remarks.len() < ROWS_SEARCHED && row.filled().any(|it| it.0 >= width) {
                let beside =
                    row.filled().filter(|it| it.0 >= width).map(|it| it.1).take(CELLS_JUDGED);
                let cells = std::iter::repeat_n(row.blank(), width).chain(beside).collect();
                self.remarks.push(Row { cells, span: row.span.clone(), ..*row });
            }
            row.resize(width);
        }
        self.rows.retain(|row| row.filled().next().is_some());
        Ok(())
    }

    fn too_many_cells(&self, row: &Row) -> Error {
        let columns = counted(self.headers.len(), "column");
        let message = format!("this row has more cells than the header's {columns}");
        let remedy = match self.separator {
            Separator::Comma => "put quotes around a name or a number with a comma in it",
            _ => "give every column a header, and put quotes around a name with a separator in it",
        };
        self.row_error(row, message).help(remedy)
    }
}

/// The places of the main header, on the line `main`, and of every other row that starts a table:
/// one that repeats it, or names a measure and something else above numbers.
fn header_rows(rows: &[Row], main: usize, tally: &Tally) -> Result<Vec<usize>> {
    let Some(first) = rows.iter().find(|row| row.line == main) else { return Ok(Vec::new()) };
    let texts = |row: &Row| {
        row.filled().map(|(at, cell)| (at, cell.text().to_lowercase())).collect::<Vec<_>>()
    };
    let repeated = texts(first);
    let mut starts = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        tally.work(0, row.span.len())?;
        let is_another = || {
            let is_apart = row.starts_block || at == 0 || is_title(&rows[at - 1]);
            let suits = |it: Likeness| {
                it.known >= 2 && (it.names_a_measure || is_apart)
                    || (it.names_a_measure && is_apart && it.words > 1)
            };
            let is_next_to_main =
                row.line.abs_diff(main) == 1 && (row.line < main || is_units(row));
            !is_next_to_main
                && likeness(row).is_some_and(suits)
                && tops_numbers(row, &rows[at + 1..])
        };
        let is_words = !row.is_comment && !has_number(row);
        if row.line == main || (is_words && (texts(row) == repeated || is_another())) {
            starts.push(at);
        }
    }
    Ok(starts)
}

/// Makes `Material: oak`, in one cell or in two, the title `oak`.
fn drop_label(row: &mut Row, main: usize) {
    let mut filled = row.filled();
    let (column, label, value) = match (filled.next(), filled.next(), filled.next()) {
        _ if row.line == main || row.is_kept.is_some() => return,
        (Some((column, cell)), None, _) => match cell.text().find(':') {
            Some(at) => (column, cell.part(0..at), cell.part(at + 1..cell.text().len())),
            None => return,
        },
        (Some((column, label)), Some((_, value)), None) if !is_number(&value.text()) => {
            (column, label, value)
        }
        _ => return,
    };
    drop(filled);
    let is_material = (Term::Grade..=Term::Material).contains(&Header::new(&label.text()).term);
    let is_header = !label.text().ends_with(':') && Header::new(&value.text()).is_known();
    if is_material && !is_header && !value.is_empty() {
        let blank = row.blank();
        row.cells.fill(blank);
        row.cells[column] = value;
    }
}

/// `None` unless the row has words, and either no numbers or mostly the words of headers.
fn likeness(row: &Row) -> Option<Likeness> {
    let texts = row.filled().take(CELLS_JUDGED).map(|(_, cell)| cell.text());
    let (numbers, others): (Vec<_>, Vec<_>) = texts.partition(|text| is_number(text));
    let headers: Vec<Header> = others.iter().map(|text| Header::new(text)).collect();
    let likeness = Likeness {
        names_a_measure: headers.iter().any(Header::is_measure),
        known: headers.iter().filter(|header| header.is_known()).count(),
        words: others.iter().filter(|text| text.contains(char::is_alphabetic)).count(),
    };
    let has_count = headers.iter().any(|header| matches!(header.term, Term::Count | Term::Cost));
    let is_despite_numbers = likeness.names_a_measure
        && likeness.known > 1
        && (has_count || likeness.known > numbers.len() + 1);
    (likeness.words > 0 && (numbers.is_empty() || is_despite_numbers)).then_some(likeness)
}

/// Whether a number stands below a word of `row`, in the first row of `below` that is neither a
/// heading, a rule nor a row of units.
fn tops_numbers(row: &Row, below: &[Row]) -> bool {
    let is_passed = |it: &&Row| {
        let is_rule = it.cells.iter().all(|cell| !cell.text().contains(char::is_alphanumeric));
        is_title(it) || is_rule || is_units(it) || (it.is_comment && !has_number(it))
    };
    below.iter().take(4).find(|it| !is_passed(it)).is_some_and(|next| {
        row.filled()
            .any(|(column, _)| next.cells.get(column).is_some_and(|cell| is_number(&cell.text())))
    })
}

/// Whether a row is the header of a measure and then only numbers, two at least.
fn is_sideways(row: &Row) -> bool {
    let mut cells = row.filled().map(|it| it.1.text());
    let header = cells.next().map(|text| Header::new(&text));
    header.is_some_and(|it| it.is_measure() && it.scope != Scope::Other && it.key.len() > 1)
        && cells.clone().count() > 1
        && cells.all(|text| is_number(&text))
}

fn is_number(text: &str) -> bool {
    Figure::parse(text, None).is_ok()
}

fn has_number(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_number(&cell.text()))
}

/// Whether a row has one cell, of text.
pub(super) fn is_title(row: &Row) -> bool {
    row.is_kept != Some(true) && row.lone().is_some_and(|(_, cell)| !is_number(&cell.text()))
}

/// Whether `text` names a unit, as `mm`, `[kg]`, `pcs` and `€/m` do.
fn is_unit(text: &str) -> bool {
    let bare = text.trim_matches(['(', ')', '[', ']', ' ']);
    let header = Header::new(&format!("_ ({bare})"));
    let is_short = bare.chars().count() <= 8;
    is_short
        && (header.unit.is_some()
            || Figure::parse(&format!("1 {bare}"), None).is_ok_and(|it| it.point == 1.into()))
        && !bare.is_empty()
}

/// Whether `text` is the unit of the header `upper`. Under a title, `Quantity` is a header itself.
fn is_unit_of(text: &str, upper: &str) -> bool {
    is_unit(text)
        && (Header::new(text).term != Term::Count || Header::new(upper).term == Term::Count)
}

fn is_units(row: &Row) -> bool {
    !has_number(row) && row.filled().any(|(_, cell)| is_unit(&cell.text()))
}
