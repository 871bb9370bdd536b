//! A table as the list of items or of bins: which column holds what.

use std::collections::{HashMap, HashSet};

use super::headers::Header;
use super::headings;
use super::marks::Marks;
use super::profile::{Content, Profile};
use super::rules::Context;
use super::table::Table;
use super::vocabulary::Term;
use crate::control::Tally;
use crate::error::{Error, Result, printable};
use crate::instance::Warning;
use crate::options::ColumnAnswer;
use crate::options::{ColumnRole, ColumnSummary, ListKind, ListSummary};
use crate::text::nearest;

/// A list raises no more warnings than this at a time.
const MOST_WARNINGS: usize = 20;

#[derive(Debug)]
pub(super) struct List<'a> {
    pub table: Table<'a>,
    pub columns: Vec<Column>,
    pub context: Context,
    /// The column of the size or the capacity, per dimension.
    pub dimensions: Vec<usize>,
    /// The columns that add to the first dimension: inches beside feet, and their fractions.
    pub addends: Vec<usize>,
    /// The rows that columns are judged by.
    pub sample: Vec<usize>,
    pub marks: Marks,
    pub warnings: Vec<Warning>,
    /// What was assumed, for the notice.
    pub remarks: Vec<String>,
}

#[derive(Debug)]
pub(super) struct Column {
    pub profile: Profile,
    /// `None` until it is decided.
    pub role: Option<ColumnRole>,
    /// Whether the option `column` gave the role, which is then in no doubt.
    pub is_answered: bool,
    /// What names it in that option.
    pub key: String,
    /// The column that says, row by row, which unit this one is in or what its price is for.
    pub unit_column: Option<usize>,
}

impl<'a> List<'a> {
    pub fn new(kind: ListKind, mut table: Table<'a>, tally: &Tally) -> Result<Self> {
        table.fill_dittos();
        table.spread_headings(tally)?;
        table.ensure_rows()?;
        let sample = table.sample();
        let column = |at: usize| {
            tally.work(0, table.rows.len().max(64 * sample.len()))?;
            let profile = table.profile(at, &sample);
            Ok(Column {
                profile,
                role: None,
                is_answered: false,
                key: String::new(),
                unit_column: None,
            })
        };
        let columns = (0..table.headers.len()).map(column).collect::<Result<_>>()?;
        let has = |key: &str| table.headers.iter().any(|header| header.key == key);
        let context = Context {
            list: kind,
            has_rolls: false,
            has_length: false,
            is_linear: false,
            has_machines: false,
            has_legs: has("a") && has("b"),
        };
        let (dimensions, addends, warnings, remarks) = Default::default();
        Ok(Self {
            table,
            columns,
            context,
            dimensions,
            addends,
            sample,
            marks: Marks::default(),
            warnings,
            remarks,
        })
    }

    pub fn kind(&self) -> ListKind {
        self.context.list
    }

    pub fn header(&self, column: usize) -> &Header {
        &self.table.headers[column]
    }

    pub fn term(&self, column: usize) -> Term {
        self.header(column).term
    }

    pub fn profile(&self, column: usize) -> &Profile {
        &self.columns[column].profile
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.profile(column).content.is_numeric()
    }

    /// The columns of `role`, from the left.
    pub fn with_role(&self, role: ColumnRole) -> Vec<usize> {
        (0..self.columns.len()).filter(|&at| self.columns[at].role == Some(role)).collect()
    }

    pub fn first(&self, role: ColumnRole) -> Option<usize> {
        self.columns.iter().position(|column| column.role == Some(role))
    }

    /// The columns that have no role yet.
    pub fn undecided(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|&at| self.columns[at].role.is_none()).collect()
    }

    pub fn assign(&mut self, column: usize, role: ColumnRole) {
        self.columns[column].role = Some(role);
    }

    /// The role of a count in this list.
    pub fn count_role(&self) -> ColumnRole {
        if self.kind() == ListKind::Items { ColumnRole::Demand } else { ColumnRole::Quantity }
    }

    /// The column that headings were put in.
    pub fn headings(&self) -> Option<usize> {
        self.table.has_headings.then(|| self.columns.len() - 1)
    }

    pub fn has_enough_warnings(&self) -> bool {
        self.warnings.len() >= MOST_WARNINGS
    }

    pub fn warn(&mut self, warning: Warning) {
        if !self.has_enough_warnings() {
            self.warnings.push(warning);
        }
    }

    /// Warns about a column, unless the options gave it its role. It `says` what is in doubt after
    /// the header; the first of `roles` is the one it has.
    pub fn doubt(&mut self, column: usize, says: &str, roles: &[ColumnRole]) {
        let label = |role: ColumnRole| {
            if roles.len() == 1 && role != ColumnRole::Ignore {
                "right as it is read"
            } else {
                role.label()
            }
        };
        let answers: Vec<_> =
            roles.iter().map(|&role| (column, role, label(role).to_owned())).collect();
        self.doubt_between(column, &format!("{} {says}", self.table.title(column)), &answers);
    }

    /// Warns about a column with `answers`: a column, a role for it, and what that would mean.
    pub fn doubt_between(
        &mut self,
        column: usize,
        message: &str,
        answers: &[(usize, ColumnRole, String)],
    ) {
        if self.columns[column].is_answered {
            return;
        }
        let mut warning = Warning::new(self.table.sheet.file(), message);
        warning.column = Some(printable(&self.header(column).title));
        self.warn(answers.iter().fold(warning, |warning, (column, role, label)| {
            warning.or(label, "column", format!("{}={}", self.columns[*column].key, role.name()))
        }));
    }

    /// Gives each column the shortest key that names no other, here or among the `others`.
    pub fn make_keys(&mut self, others: &[Header]) {
        let taken: HashSet<&str> = others.iter().map(|header| &*header.key).collect();
        let mut uses: HashMap<String, usize> = HashMap::new();
        self.table
            .headers
            .iter()
            .for_each(|header| *uses.entry(plain(&header.title)).or_default() += 1);
        let prefix = self.kind().prefix();
        for (at, (column, header)) in self.columns.iter_mut().zip(&self.table.headers).enumerate() {
            let title = printable(&header.title);
            let is_usable = !title.is_empty()
                && uses[&plain(&header.title)] == 1
                && place(&title).is_none()
                && !title.contains(['`', ':']);
            column.key = match (is_usable, taken.contains(&*header.key)) {
                (true, false) => title,
                (true, true) => format!("{prefix}{title}"),
                (false, _) if others.is_empty() => format!("#{}", at + 1),
                (false, _) => format!("{prefix}#{}", at + 1),
            };
        }
    }

    /// Gives the columns that `answer` names their role, and says whether there were any.
    fn take_answer(&mut self, answer: &ColumnAnswer) -> bool {
        use ColumnRole::{Cost, Demand, Ignore, MaxDemand, Multiplier, Quantity, Value};
        let role = match (answer.role, self.kind()) {
            _ if answer.list.is_some_and(|list| list != self.kind()) => return false,
            (Demand | Quantity, _) => self.count_role(),
            (Cost, ListKind::Items) | (Value | MaxDemand | Multiplier, ListKind::Bins) => Ignore,
            (role, _) => role,
        };
        let (title, key) = (plain(&answer.header), Header::new(&answer.header));
        let all = |is_named: &dyn Fn(usize, &Header) -> bool| -> Vec<usize> {
            (0..self.columns.len()).filter(|&at| is_named(at, self.header(at))).collect()
        };
        let mut named = all(&|at, it| {
            place(&title).map_or_else(|| plain(&it.title) == title, |place| place == at + 1)
        });
        if named.is_empty() && place(&title).is_none() && key.unit.is_none() && key.aside.is_none()
        {
            named = all(&|_, it| it.key == key.key && !it.key.is_empty());
        }
        for &column in &named {
            self.assign(column, role);
            self.columns[column].is_answered = true;
        }
        !named.is_empty()
    }

    pub fn summary(&self) -> ListSummary {
        let column = |(at, column): (usize, &Column)| ColumnSummary {
            header: self.header(at).title.clone(),
            key: column.key.clone(),
            role: column.role.unwrap_or(ColumnRole::Ignore),
            unit: self.header(at).unit.or(column.profile.unit).map(|unit| unit.symbol().into()),
            cells: (self.table.rows.iter().take(3).map(|row| row.cells[at].text()))
                .map(|text| text[..text.floor_char_boundary(100)].into())
                .collect(),
        };
        ListSummary {
            list: self.kind(),
            file: self.table.sheet.file().into(),
            sheet: self.table.sheet.name.clone(),
            columns: self.columns.iter().enumerate().map(column).collect(),
        }
    }

    /// Says which columns are used for what, which are not, and what was assumed.
    pub fn notice(&self) -> String {
        let size = if self.kind() == ListKind::Items { "size" } else { "capacity" };
        let sizes: Vec<usize> = self.dimensions.iter().chain(&self.addends).copied().collect();
        let mut uses = vec![("name", self.with_role(ColumnRole::Name)), (size, sizes)];
        let is_listed = |role: &&ColumnRole| {
            !matches!(
                role,
                ColumnRole::Name | ColumnRole::Size | ColumnRole::Dimension | ColumnRole::Ignore
            )
        };
        uses.extend(
            ColumnRole::ALL
                .iter()
                .filter(is_listed)
                .map(|&role| (role.name(), self.with_role(role))),
        );
        let mut parts: Vec<String> = (uses.iter().filter(|(_, columns)| !columns.is_empty()))
            .map(|(noun, columns)| format!("{noun} from {}", self.table.titles(columns)))
            .collect();
        let is_ignored =
            |&at: &usize| self.columns[at].role.is_none_or(|role| role == ColumnRole::Ignore);
        let is_there = |&at: &usize| {
            !self.header(at).title.is_empty() || self.profile(at).content != Content::Empty
        };
        let ignored: Vec<usize> =
            (0..self.columns.len()).filter(is_ignored).filter(is_there).collect();
        if !ignored.is_empty() {
            parts.push(format!("ignored {}", self.table.titles(&ignored)));
        }
        if !self.table.skipped.is_empty() {
            parts.push(format!("skipped {}", self.table.skipped.join(" and ")));
        }
        parts.extend(self.remarks.iter().cloned());
        printable(&format!("{}: {}", self.table.sheet.file(), parts.join("; ")))
    }
}

/// Applies the option `column` to the lists. A header that neither has is an error.
pub(super) fn take_answers(lists: &mut [&mut List], answers: &[ColumnAnswer]) -> Result<()> {
    for answer in answers {
        let takers =
            lists.iter_mut().map(|list| list.take_answer(answer)).filter(|&took| took).count();
        if takers > 0 || (answer.list == Some(ListKind::Bins) && lists.len() == 1) {
            continue;
        }
        let error = Error::usage(format!("no column is headed \"{}\"", answer.header));
        let titles = lists.iter().flat_map(|list| &list.table.headers).map(|header| &*header.title);
        let all =
            |list: &&mut List| list.table.titles(&(0..list.columns.len()).collect::<Vec<_>>());
        return Err(error.in_file(lists[0].table.sheet.file()).help(
            match nearest(&answer.header, titles) {
                _ if answer.header == headings::HEADER => {
                    "the list has no headings between its rows".into()
                }
                Some(near) => format!("did you mean \"{near}\"?"),
                None => format!(
                    "the headers are {}",
                    lists.iter().map(all).collect::<Vec<_>>().join(", and ")
                ),
            },
        ));
    }
    Ok(())
}

/// A header in lower case, with single spaces.
fn plain(title: &str) -> String {
    printable(title).split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// The 3 of `#3`.
fn place(key: &str) -> Option<usize> {
    key.strip_prefix('#')?.parse().ok()
}

impl ColumnRole {
    /// What completes "if it is ...".
    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Name => "only a name",
            Self::Size => "the size",
            Self::Demand => "the number of pieces",
            Self::Group => "what pieces of one bin must have in common",
            Self::Dimension => "a measure that adds up in a bin",
            Self::Cost => "the cost of a bin",
            Self::Quantity => "the number in stock",
            Self::Ignore => "not needed",
            Self::Value => "the worth of a piece",
            Self::MaxDemand => "the most pieces to make",
            Self::Multiplier => "a factor on the number of pieces",
            Self::Kerf => "the kerf",
            Self::Trim => "lost at each end of a bar",
            Self::Unit => "the unit",
            Self::Include => "whether the row counts",
        }
    }
}
