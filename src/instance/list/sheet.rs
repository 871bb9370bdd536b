//! A table whose columns are known, read as names and numbers.

use rust_decimal::Decimal;

use super::cells::Cell;
use super::columns::Columns;
use super::notation::{Figure, Mark};
use super::table::{Table, span_of_row};
use crate::error::{Error, Result};
use crate::instance::number;
use crate::text::counted;

/// What a row of totals is called.
const TOTALS: &[&str] = &["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt"];

#[derive(Debug)]
pub(super) struct Sheet<'a> {
    pub table: Table<'a>,
    pub columns: Columns,
    /// The decimal marks that its numbers give away.
    marks: Vec<Mark>,
    /// The first number that depends on the decimal mark, with its value by point and by comma.
    doubtful: Option<(Cell<'a>, Decimal, Decimal)>,
}

impl<'a> Sheet<'a> {
    pub fn new(table: Table<'a>, columns: Columns) -> Result<Self> {
        let (mut marks, mut doubtful) = (Vec::new(), None);
        let cells = table.rows.iter().flat_map(|row| columns.numeric().map(|at| row[at]));
        for cell in cells.filter(|cell| cell.0.contains(['.', ','])) {
            match Figure::parse(&cell.text()) {
                Ok(Figure::Certain(_, Some(mark))) if !marks.contains(&mark) => marks.push(mark),
                Ok(Figure::Ambiguous { point, comma }) => {
                    doubtful.get_or_insert((cell, point, comma));
                }
                _ => {}
            }
        }
        let mut sheet = Self { table, columns, marks, doubtful };
        sheet.drop_fillers()?;
        sheet.drop_totals()?;
        Ok(sheet)
    }

    /// Drops the rows with no letter or digit in a used column, such as rules and lone remarks.
    fn drop_fillers(&mut self) -> Result<()> {
        let used = self.columns.numeric().chain(self.columns.name);
        let says_something = |cell: Cell| cell.0.contains(char::is_alphanumeric);
        let before = self.table.rows.len();
        self.table.rows.retain(|row| used.clone().any(|column| says_something(row[column])));
        match before - self.table.rows.len() {
            0 => {}
            fillers => self.table.skipped.push(counted(fillers, "row") + " without name or number"),
        }
        self.table.ensure_rows()
    }

    /// Drops a last row that sums the others, and is called a total or alone has no name. Any
    /// other row called a total is refused.
    fn drop_totals(&mut self) -> Result<()> {
        let is_label = |cell: &Cell| {
            let text = cell.text();
            TOTALS.iter().any(|word| text.trim_end_matches(':').eq_ignore_ascii_case(word))
        };
        let rows = &self.table.rows;
        let last = rows.len() - 1;
        let is_sum = |column: usize| {
            let mut cells = rows[..last].iter().map(|row| self.decimal(row, column).ok());
            let sum = cells.try_fold(Decimal::ZERO, |sum, number| sum.checked_add(number?));
            sum.is_some() && sum == self.decimal(&rows[last], column).ok()
        };
        let nameless = rows.iter().position(|row| self.name(row).is_none());
        let unlabelled =
            nameless.filter(|&at| at == last && at > 1 && self.columns.numeric().all(is_sum));
        let labelled = rows.iter().position(|row| row.iter().any(is_label));
        let Some(at) = labelled.or(unlabelled) else { return Ok(()) };
        let lacks = |column: usize| rows[at][column].is_empty() || is_label(&rows[at][column]);
        let is_total = self.columns.dimensions.iter().all(|&it| lacks(it) || is_sum(it));
        if at == 0 || at < last || !is_total {
            let span = span_of_row(self.table.source, &rows[at]);
            let error = self.table.source.error_at(span, "this row may or may not be a total");
            return Err(error.help("remove it, or give it another name"));
        }
        self.table.rows.pop();
        self.table.skipped.push("a row of totals".into());
        Ok(())
    }

    pub fn name(&self, row: &[Cell]) -> Option<String> {
        Some(row[self.columns.name?].text().into_owned()).filter(|name| !name.is_empty())
    }

    pub fn vector(&self, row: &[Cell]) -> Result<Vec<Decimal>> {
        self.columns.dimensions.iter().map(|&column| self.decimal(row, column)).collect()
    }

    pub fn natural(&self, row: &[Cell], column: usize) -> Result<u64> {
        number::natural(self.decimal(row, column)?).map_err(|fault| {
            self.table
                .locate(row[column], fault.error(&self.subject(row, column), &row[column].text()))
        })
    }

    pub fn decimal(&self, row: &[Cell], column: usize) -> Result<Decimal> {
        let (cell, subject) = (row[column], || self.subject(row, column));
        let number = match Figure::parse(&cell.text()) {
            Ok(Figure::Certain(number, _)) => Ok(number),
            Ok(Figure::Ambiguous { point, comma }) => match self.mark_for(cell) {
                Some(Mark::Point) => Ok(point),
                Some(Mark::Comma) => Ok(comma),
                None => Err(ambiguous(&subject(), &cell.text(), point, comma)),
            },
            Err(_) if cell.is_empty() => Err(Error::input(format!("{} is empty", subject()))
                .help("fill in the cell, or remove the row")),
            Err(fault) => Err(fault.error(&subject(), &cell.text())),
        };
        number.map_err(|error| self.table.locate(cell, error))
    }

    /// The decimal mark for a cell such as `1,450`: the one that the other numbers show, or else
    /// the cell's own if that is usual with this delimiter.
    fn mark_for(&self, cell: Cell) -> Option<Mark> {
        let own = if cell.0.contains(',') { Mark::Comma } else { Mark::Point };
        let has_semicolons = self.table.delimiter == ';' && self.table.headers.len() > 1;
        match self.marks[..] {
            [mark] => Some(mark),
            [] if has_semicolons == (own == Mark::Comma) => Some(own),
            _ => None,
        }
    }

    /// Says how numbers were read, where another reader might have read them otherwise.
    pub fn notation(&self) -> Option<String> {
        let Some((cell, point, comma)) = self.doubtful else {
            return self.marks.contains(&Mark::Comma).then(|| "commas are decimal marks".into());
        };
        let number = if self.mark_for(cell)? == Mark::Point { point } else { comma };
        let is_plain = self.table.delimiter == ',' && number::parse(&cell.text()) == Ok(number);
        (!is_plain).then(|| format!("{} is read as {}", cell.text(), spelled(number)))
    }

    /// `"Length" of "sill"`, for messages.
    fn subject(&self, row: &[Cell], column: usize) -> String {
        let owner = self.name(row).map(|name| format!(" of \"{name}\""));
        self.table.title(column) + &owner.unwrap_or_default()
    }
}

fn ambiguous(subject: &str, text: &str, point: Decimal, comma: Decimal) -> Error {
    let (small, large) = (point.min(comma), point.max(comma));
    Error::input(format!("{subject} is `{text}`, which could be {small} or {large}"))
        .help(format!("write {large} without a separator, or {text}0 if it is the decimal mark"))
}

/// `1450` as it is, and `1.45` as `1.4500`, which nobody takes for thousands.
fn spelled(number: Decimal) -> String {
    if number.is_integer() { number.to_string() } else { format!("{number:.4}") }
}
