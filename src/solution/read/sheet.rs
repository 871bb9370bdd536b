//! What a solution file says, in the same terms for every format.

use super::Read;
use super::scan::{self, ColumnValue};
use crate::model::Total;
use crate::solution::{Claim, Reason, Rejection};
use crate::text::{counted, grouped};

/// The content of a solution file. Readers fill it in; nothing on it has been checked.
pub(in crate::solution) struct SolutionSheet<'a> {
    pub(super) text: &'a str,
    columns: usize,
    /// Whether the model has readable names. If not, a name like `X1_setup` is the user's own.
    pub(super) has_labels: bool,
    /// How to make the file's solver write every value with every digit.
    pub full_output: &'static str,
    pub claim: Claim,
    /// The status in the solver's own words; empty if there is none.
    pub status: String,
    /// The solutions before [`SolutionSheet::last`], in file order.
    pub earlier: Vec<SolverPoint>,
    /// The solution being read. It is empty if the file has no values.
    pub last: SolverPoint,
    /// A bit for each column of `last` that has been listed.
    seen: Vec<u64>,
    /// Whether values have positions in the solver's own column order, for want of names.
    pub nameless: bool,
    /// The number of columns that the file says its model has.
    pub declared_columns: Option<usize>,
    /// The first name that is no column's or row's, such as that of a variable that a user added.
    pub foreign_name: Option<String>,
    /// The first name that would be a column's in a larger model. A user's `Xfeed` is one too.
    pub name_past_the_end: Option<String>,
    /// The most significant digits in any value.
    pub digits: usize,
    /// Whether the writer ends every line, and this file's last line has no end.
    pub ends_mid_line: bool,
    /// Whether the format lists some zeros and leaves out others.
    pub lists_some_zeros: bool,
    /// Whether the format has no status, and lists values even after a failed run.
    pub hides_failure: bool,
}

/// One solution.
#[derive(Default)]
pub(in crate::solution) struct SolverPoint {
    /// The objective value that the file states.
    pub objective: Option<f64>,
    /// The columns, or positions, whose value is not zero. Each is in range and occurs once.
    pub values: Vec<(usize, ColumnValue)>,
    /// The values under the names of totals, which only a block has.
    pub totals: Vec<(Total, ColumnValue)>,
    /// The number of columns listed, zeros included.
    pub listed: usize,
}

impl<'a> SolutionSheet<'a> {
    pub fn new(text: &'a str, columns: usize, full_output: &'static str) -> Self {
        Self {
            text,
            columns,
            has_labels: false,
            full_output,
            claim: Claim::Silent,
            status: String::new(),
            earlier: Vec::new(),
            last: SolverPoint::default(),
            seen: vec![0; columns.div_ceil(64)],
            nameless: false,
            declared_columns: None,
            foreign_name: None,
            name_past_the_end: None,
            digits: 0,
            ends_mid_line: !text.is_empty() && !text.ends_with(['\n', '\r']),
            lists_some_zeros: false,
            hides_failure: false,
        }
    }

    /// The sheet of a solution that never was a file.
    pub fn of_values(values: &[f64], columns: usize) -> Read<Self> {
        let mut sheet = Self::new("", columns, "give one value for each column");
        sheet.declared_columns = Some(values.len());
        sheet.wrong_size().map_or(Ok(()), Err)?;
        sheet.digits = f64::DIGITS as usize + 1;
        sheet.last.listed = columns;
        for (column, &value) in values.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            let value = ColumnValue::real(value).ok_or_else(|| {
                let cause = format!("the value of X{column:x} is {value}");
                Reason::NoSolution.because(cause, "ask the solver whether it has a solution")
            })?;
            sheet.last.values.push((column, value));
        }
        Ok(sheet)
    }

    /// Whether the last solution lists `column`, be it as zero.
    pub fn lists(&self, column: usize) -> bool {
        self.seen[column / 64] >> (column % 64) & 1 == 1
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        scan::lines(self.text)
    }

    pub(super) fn set_status(&mut self, words: &str) {
        self.status = words.trim().chars().take(80).collect();
        self.claim = Claim::from_words(&self.status);
    }

    /// Takes the first word of `words` as the objective value, if it is a number.
    pub(super) fn set_objective(&mut self, words: &str) {
        let number = words.split_ascii_whitespace().next().and_then(|word| word.parse().ok());
        // Solvers write infinity, 1e+20 or more for "none".
        self.last.objective = number.filter(|objective: &f64| objective.abs() < 1e20);
    }

    /// Starts another solution.
    pub(super) fn next_point(&mut self) {
        if self.last.listed > 0 {
            self.earlier.push(std::mem::take(&mut self.last));
            self.seen.fill(0);
        }
    }

    /// Takes the first word of `words` as the number of columns in the file's model.
    pub(super) fn declare_columns(&mut self, words: &str) -> Read<usize> {
        let word = words.split_ascii_whitespace().next().unwrap_or(words);
        let columns = word.parse().map_err(|_| self.expected("a number of columns", word))?;
        self.declared_columns = Some(columns);
        Ok(columns)
    }

    /// Says that values will come by position, for as many columns as `count` says.
    pub(super) fn expect_positions(&mut self, count: &str) -> Read {
        self.nameless = true;
        self.declare_columns(count)?;
        self.wrong_size().map_or(Ok(()), |rejection| Err(self.quoting(count, rejection)))
    }

    /// The rejection for a file that declares another number of columns than the model has.
    pub fn wrong_size(&self) -> Option<Rejection> {
        let declared = self.declared_columns.filter(|&declared| declared != self.columns)?;
        let (theirs, ours) = (counted(declared, "column"), grouped(self.columns));
        Some(Rejection::other_model(&format!("it has {theirs}, and this model has {ours}")))
    }

    /// Records the value of the column called `name`. Other names are noted and passed over.
    pub(super) fn put(&mut self, name: &str, value: &str) -> Read {
        let plain = if self.has_labels { scan::unlabelled(name) } else { name };
        let note = match scan::column(plain) {
            Some(column) if column < self.columns => return self.put_at(column, name, value),
            Some(_) => &mut self.name_past_the_end,
            None if scan::is_row(plain) => return self.number(value).map(drop),
            None => &mut self.foreign_name,
        };
        note.get_or_insert_with(|| name.chars().take(40).collect());
        let value = self.number(value)?;
        let total = Total::named(name.strip_prefix("t_").unwrap_or(name));
        self.last.totals.extend(total.map(|total| (total, value)));
        Ok(())
    }

    /// Records a line that starts `name value`.
    pub(super) fn put_pair(&mut self, line: &str) -> Read {
        let mut words = line.split_ascii_whitespace();
        let pair = words.next().zip(words.next());
        let (name, value) = pair.ok_or_else(|| self.expected("a name and a value", line))?;
        self.put(name, value)
    }

    /// Records the value at the next position.
    pub(super) fn put_next(&mut self, value: &str) -> Read {
        self.put_at(self.last.listed, value, value)
    }

    /// Records the value of a column or position, which the text `label` stands for.
    pub(super) fn put_at(&mut self, column: usize, label: &str, value: &str) -> Read {
        let number = self.number(value)?;
        if column >= self.columns {
            let evidence = format!("this one has only {}", counted(self.columns, "column"));
            return Err(self.quoting(label, Rejection::other_model(&evidence)));
        }
        if self.lists(column) {
            let remedy = "keep one solution to a file, or start each with a line `=obj= VALUE`";
            return Err(self.malformed(label, "this column is listed twice", remedy));
        }
        self.seen[column / 64] |= 1 << (column % 64);
        self.last.listed += 1;
        if number.approximate() != 0.0 {
            self.last.values.push((column, number));
            self.digits = self.digits.max(scan::significant_digits(value));
        }
        Ok(())
    }

    fn number(&self, word: &str) -> Read<ColumnValue> {
        ColumnValue::parse(word).ok_or_else(|| self.expected("a number", word))
    }

    /// Fails unless the file reached `end`, which its format always has.
    pub(super) fn require_end(&self, reached: bool, end: &str) -> Read {
        if reached { Ok(()) } else { Err(Rejection::cut_short(&format!("it stops before {end}"))) }
    }

    /// The rejection for a file that has `found` where `what` belongs.
    pub(super) fn expected(&self, what: &str, found: &str) -> Rejection {
        let remedy = "give the file as the solver wrote it, or write it again";
        self.malformed(found, &format!("expected {what}"), remedy)
    }

    fn malformed(&self, part: &str, cause: &str, remedy: &str) -> Rejection {
        let rest = &self.text.as_bytes()[scan::span(self.text, part).start..];
        let rejection = if self.ends_mid_line && memchr::memchr2(b'\n', b'\r', rest).is_none() {
            Rejection::cut_short("it stops in the middle of a line")
        } else {
            Reason::Unreadable.because(cause, remedy)
        };
        self.quoting(part, rejection)
    }

    fn quoting(&self, part: &str, rejection: Rejection) -> Rejection {
        rejection.map(|error| error.at(self.text.as_bytes(), scan::span(self.text, part)))
    }
}
