//! A text as rows of cells.
//!
//! General CSV readers forgive a stray quote, which then swallows the rows after it, and do not
//! say where a cell stands. An item list needs the refusal, and its messages need the place.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::cell::{Cell, Row};
use super::figure::Figure;
use super::grid::MOST_COLUMNS;
use crate::control::Tally;
use crate::error::Result;
use crate::instance::limits;
use crate::io::source::Source;

/// So many lines at the top show whether spaces part the columns.
const LINES_JUDGED: usize = 100;

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Semicolon,
    Tab,
    Comma,
    Bar,
    /// One space or more.
    Spaces,
    /// Two spaces or more, as `kubectl` prints. A cell may hold single spaces, or be left empty.
    Gaps,
    /// Nothing: the sheet stores its cells one by one.
    Stored,
}

/// The separators that `text` may have. Their order decides for a single column: there `1450,5` is
/// one number.
pub(super) fn separators(text: &str) -> Vec<Separator> {
    use Separator::{Bar, Comma, Semicolon, Tab};
    [Semicolon, Tab, Comma, Bar].into_iter().chain(spacing(text)).collect()
}

/// How spaces part the columns of `text`, if they do: most lines have several cells, the widest
/// has no other separator, and the lines are not single amounts such as `1 450` or `31 7/8`.
fn spacing(text: &str) -> Option<Separator> {
    let lines = top_lines(text).count();
    let judge = |separator| {
        let widest =
            widest_line(text, separator).filter(|it| !it.contains([';', '\t', ',', '|']))?;
        let counts = top_lines(text).map(|line| (line, spaced(line, separator).count()));
        let (split, counts): (Vec<&str>, Vec<usize>) = counts.filter(|it| it.1 > 1).unzip();
        let amounts = split.iter().filter(|line| Figure::parse(line.trim(), None).is_ok()).count();
        let is_even = counts.iter().all(|&count| count == spaced(widest, separator).count());
        let are_amounts = separator == Separator::Spaces && 2 * amounts >= split.len();
        (2 * split.len() > lines && !are_amounts).then_some(is_even)
    };
    match (judge(Separator::Gaps), judge(Separator::Spaces)) {
        (None | Some(false), Some(true)) => Some(Separator::Spaces),
        (gaps, _) => gaps.map(|_| Separator::Gaps),
    }
}

fn top_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim().is_empty() && !is_comment(line)).take(LINES_JUDGED)
}

/// The first of the lines at the top that have the most cells. It is the header, if there is one.
fn widest_line(text: &str, separator: Separator) -> Option<&str> {
    top_lines(text).min_by_key(|line| std::cmp::Reverse(spaced(line, separator).count()))
}

/// The cells of a `line` that spaces part, each with the screen columns that it covers.
fn spaced(line: &str, separator: Separator) -> impl Iterator<Item = (&str, Range<usize>)> {
    let gap = if separator == Separator::Gaps { "  " } else { " " };
    let mut column = 0;
    let cells = line.split(gap).map(move |part| {
        let (cell, start) = (part.trim(), column + part.len() - part.trim_start().len());
        column += part.width() + gap.len();
        (cell, start..start + cell.width())
    });
    cells.filter(|cell| !cell.0.is_empty()).take(MOST_COLUMNS + 1)
}

/// `# note` and `## note` are comments. `#4` is a size of bar, and `#` alone a header.
fn is_comment(line: &str) -> bool {
    let rest = line.trim_start().strip_prefix('#');
    rest.is_some_and(|rest| rest.trim_end().is_empty() || rest.starts_with([' ', '#']))
}

/// Removes the comments from the `rows` below a header, and counts them. Among rows that start
/// with a name, `# 2 pine` is a name too; and so is each row of a list that has only such rows.
pub(crate) fn drop_comments(rows: &mut Vec<Row>) -> usize {
    let Some(other) = rows.iter().find(|row| !row.is_comment) else { return 0 };
    let (has_names, before) = (other.cells[0].figure(None).is_err(), rows.len());
    let is_name = |row: &Row| {
        let name = row.cells[0].text.trim_start_matches(['#', ' ']);
        let has_number = row.cells[1..].iter().any(|cell| cell.figure(None).is_ok());
        has_names && has_number && name.starts_with(|c: char| c.is_ascii_digit())
    };
    rows.retain(|row| !row.is_comment || row.is_kept == Some(true) || is_name(row));
    before - rows.len()
}

/// The rows of a text that hold anything.
pub(super) struct TextRows<'a, 't> {
    source: &'a Source,
    separator: Separator,
    /// With [`Separator::Gaps`], the screen columns of each cell of the widest line.
    columns: Vec<Range<usize>>,
    rest: &'a str,
    /// The line on which `rest` starts.
    line: usize,
    tally: &'t Tally<'t>,
}

impl<'a, 't> TextRows<'a, 't> {
    pub fn new(source: &'a Source, separator: Separator, tally: &'t Tally<'t>) -> Self {
        let widest = (separator == Separator::Gaps).then(|| widest_line(&source.text, separator));
        let columns = spaced(widest.flatten().unwrap_or_default(), separator).map(|it| it.1);
        Self { source, separator, columns: columns.collect(), rest: &source.text, line: 1, tally }
    }

    /// Takes the cells of a row, and leaves `rest` in its last line.
    fn cells(&mut self) -> Result<Vec<Cell<'a>>> {
        let start = self.rest;
        let line = start.lines().next().unwrap_or_default();
        let cells = match self.separator {
            Separator::Semicolon => self.delimited(';'),
            Separator::Tab => self.delimited('\t'),
            Separator::Comma => self.delimited(','),
            Separator::Bar => self.delimited('|'),
            Separator::Spaces | Separator::Gaps | Separator::Stored => Ok(self.aligned(line)),
        };
        // The quotes of a comment need not match, and never reach into the next line.
        if is_comment(line) && (cells.is_err() || start.len() - self.rest.len() > line.len() + 1) {
            self.rest = start;
            return Ok(vec![Cell::of_text(line.trim(), self.line, 0)]);
        }
        let cells = cells?;
        limits::one_more(MOST_COLUMNS, cells.len().saturating_sub(1), "cells in a row")
            .map_err(|error| self.source.locate(self.source.span_of(cells[0].text), error))?;
        Ok(cells)
    }

    /// The cells between spaces. In a line that lacks some, each goes to the column that it is in.
    fn aligned(&self, line: &'a str) -> Vec<Cell<'a>> {
        let mut spare = self.columns.len().saturating_sub(spaced(line, self.separator).count());
        let mut cells = Vec::new();
        for (text, covered) in spaced(line, self.separator) {
            while spare > 0 && self.columns[cells.len()].end < covered.start {
                cells.push(Cell::of_text(&text[..0], self.line, cells.len()));
                spare -= 1;
            }
            cells.push(Cell::of_text(text, self.line, cells.len()));
        }
        cells
    }

    fn delimited(&mut self, delimiter: char) -> Result<Vec<Cell<'a>>> {
        let mut cells = vec![self.cell(delimiter, 0)?];
        while let Some(rest) = self.rest.strip_prefix(delimiter)
            && cells.len() <= MOST_COLUMNS
        {
            self.rest = rest;
            cells.push(self.cell(delimiter, cells.len())?);
        }
        Ok(cells)
    }

    /// `padding (text | '"' (text | '""')* '"') padding`, up to a delimiter or the line's end.
    fn cell(&mut self, delimiter: char, column: usize) -> Result<Cell<'a>> {
        let ends = [delimiter, '\n'];
        let start = self.rest.trim_start_matches(|c: char| c.is_whitespace() && !ends.contains(&c));
        let quoted = if start.starts_with('"') { quoted_length(start) } else { Some(0) };
        let cell = quoted.and_then(|quoted| {
            let length = start[quoted..].find(ends).map_or(start.len(), |at| quoted + at);
            let cell = start[..length].trim_end();
            (quoted == 0 || cell.len() == quoted).then_some((cell, &start[length..]))
        });
        let Some((text, rest)) = cell else {
            let error = self.source.error_at(
                self.source.span_of(&start[..1]),
                "this quote is not closed at the end of its cell",
            );
            return Err(error.help("put the whole cell in quotes, and double each quote within"));
        };
        self.rest = rest;
        if !text.starts_with('"') {
            return Ok(Cell::of_text(text, self.line, column));
        }
        let inner = text[1..text.len() - 1].trim();
        Ok(Cell { is_escaped: inner.contains('"'), ..Cell::of_text(inner, self.line, column) })
    }
}

/// The length of the quoted text that `text` starts with, both quotes included.
fn quoted_length(text: &str) -> Option<usize> {
    let mut end = 0;
    while text[end..].starts_with('"') {
        end += text[end + 1..].find('"')? + 2;
    }
    Some(end)
}

impl<'a> Iterator for TextRows<'a, '_> {
    type Item = Result<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let first_line = self.line;
        while !self.rest.is_empty() {
            let (start, line) = (self.rest, self.line);
            let cells = self.cells();
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            let text = &start[..start.len() - self.rest.len()];
            self.line += memchr::memchr_iter(b'\n', text.as_bytes()).count();
            match self.tally.work(0, text.len()).and(cells) {
                Ok(cells) if cells.iter().all(|cell| cell.is_empty()) => {}
                cells => {
                    return Some(cells.map(|cells| Row {
                        starts_block: line > first_line,
                        is_comment: is_comment(text),
                        ..Row::new(cells, self.source.span_of(text.trim_end()), line)
                    }));
                }
            }
        }
        None
    }
}
