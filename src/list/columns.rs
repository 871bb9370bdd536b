//! A table as the list of items or of bins: which column holds what.

use std::collections::{HashMap, HashSet};

use super::headers::Header;
use super::marks::Marks;
use super::profile::{Content, Profile};
use super::reshape::HEADINGS;
use super::rules::RoleContext;
use super::table::Table;
use super::vocabulary::Term;
use crate::control::Tally;
use crate::error::{Error, Result, Warning, printable};
use crate::instance::Wording;
use crate::options::{
    ColumnAnswer, ColumnFact, ColumnRole, ColumnSummary, Empty, ListKind, ListSummary,
};
use crate::table::Row;
use crate::text::nearest;

pub(super) struct List<'a> {
    pub table: Table<'a>,
    pub columns: Vec<ListColumn>,
    pub context: RoleContext,
    /// The column of the size or the capacity, per dimension.
    pub dimensions: Vec<usize>,
    /// The columns that add to the first dimension: inches beside feet, and their fractions.
    pub addends: Vec<usize>,
    /// The places of the rows that columns are judged by.
    pub sample: Vec<usize>,
    pub marks: Marks,
    pub warnings: Vec<Warning>,
    /// For the notice.
    pub assumptions: Vec<String>,
}

#[derive(Default)]
pub(super) struct ListColumn {
    pub profile: Profile,
    /// `None` until it is decided, and for a column that is not used and not yet accounted for.
    pub role: Option<ColumnRole>,
    /// Whether its header can mean nothing but that role.
    pub is_sure: bool,
    /// What names it in the option `column`.
    pub key: String,
    /// Whether that option gave the role.
    pub is_answered: bool,
    /// Whether that option says that its numbers count as they stand.
    pub is_as_is: bool,
    /// What that option says that an empty cell means.
    pub empty: Option<Empty>,
    /// The column that says, row by row, which unit this one is in or what its price is for.
    pub unit_column: Option<usize>,
}

impl<'a> List<'a> {
    pub fn new(kind: ListKind, mut table: Table<'a>, tally: &Tally) -> Result<Self> {
        table.reshape(tally)?;
        let has = |key: &str| table.headers.iter().any(|header| header.key == key);
        let column = |_| ListColumn { is_sure: true, ..ListColumn::default() };
        let mut list = Self {
            columns: table.headers.iter().map(column).collect(),
            context: RoleContext::new(kind, has("a") && has("b")),
            table,
            dimensions: Vec::new(),
            addends: Vec::new(),
            sample: Vec::new(),
            marks: Marks::default(),
            warnings: Vec::new(),
            assumptions: Vec::new(),
        };
        list.describe_columns(tally).map(|()| list)
    }

    /// Judges each column by the rows that there are now.
    pub fn describe_columns(&mut self, tally: &Tally) -> Result<()> {
        self.sample = self.table.sample();
        for (at, column) in self.columns.iter_mut().enumerate() {
            tally.work(0, self.table.rows.len().max(64 * self.sample.len()))?;
            self.table.notice_durations(at, &self.sample);
            column.profile = self.table.profile(at, &self.sample);
        }
        Ok(())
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

    pub fn role(&self, column: usize) -> Option<ColumnRole> {
        self.columns[column].role
    }

    pub fn profile(&self, column: usize) -> &Profile {
        &self.columns[column].profile
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.profile(column).content.is_numeric()
    }

    /// The rows that columns are judged by.
    pub fn sampled(&self) -> impl Iterator<Item = &Row<'a>> + Clone {
        self.sample.iter().map(|&at| &self.table.rows[at])
    }

    /// The columns of `role`, from the left.
    pub fn with_role(&self, role: ColumnRole) -> Vec<usize> {
        (0..self.columns.len()).filter(|&at| self.role(at) == Some(role)).collect()
    }

    pub fn first(&self, role: ColumnRole) -> Option<usize> {
        self.columns.iter().position(|column| column.role == Some(role))
    }

    /// The columns that have no role yet.
    pub fn undecided(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|&at| self.role(at).is_none()).collect()
    }

    pub fn assign(&mut self, column: usize, role: ColumnRole) {
        self.columns[column].role = Some(role);
    }

    /// The role of a count in this list.
    pub fn count_role(&self) -> ColumnRole {
        if self.kind() == ListKind::Items { ColumnRole::Demand } else { ColumnRole::Quantity }
    }

    /// The words for bins and items in messages about this list.
    pub fn wording(&self) -> Wording {
        if self.context.has_sheets { Wording::SHEETS } else { Wording::of(self.context.has_length) }
    }

    /// What messages call a role in this list.
    pub fn noun(&self, role: ColumnRole) -> &'static str {
        if (role, self.kind()) == (ColumnRole::Size, ListKind::Bins) {
            "capacity"
        } else {
            role.name()
        }
    }

    /// Gives each column the shortest key that names no other, here or among the `others`.
    pub fn make_keys(&mut self, others: &[Header]) {
        let taken: HashSet<&str> = others.iter().map(|header| &*header.key).collect();
        let mut uses: HashMap<String, usize> = HashMap::new();
        for header in &self.table.headers {
            *uses.entry(plain(&header.title)).or_default() += 1;
        }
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

    /// Applies `answer` to the columns that it names, and says whether there were any.
    fn take_answer(&mut self, answer: &ColumnAnswer) -> bool {
        use ColumnRole::{
            Banding, Bins, Class, Cost, Demand, Ignore, MaxDemand, MinLoad, Multiplier, Quantity,
            Rotate, Used, Value,
        };
        if answer.list.is_some_and(|list| list != self.kind()) {
            return false;
        }
        let (title, asked) = (plain(&answer.header), Header::new(&answer.header));
        let all = |is_named: &dyn Fn(usize, &Header) -> bool| -> Vec<usize> {
            (0..self.columns.len()).filter(|&at| is_named(at, self.header(at))).collect()
        };
        let mut named = all(&|at, it| {
            place(&title).map_or_else(|| plain(&it.title) == title, |place| place == at + 1)
        });
        let is_bare = place(&title).is_none() && asked.unit.is_none() && asked.aside.is_none();
        if named.is_empty() && is_bare {
            named = all(&|_, it| it.key == asked.key && !it.key.is_empty());
        }
        for &at in &named {
            let (kind, count, column) = (self.kind(), self.count_role(), &mut self.columns[at]);
            match answer.fact {
                ColumnFact::Role(role) => {
                    column.is_answered = true;
                    column.role = Some(match (role, kind) {
                        (Demand | Quantity, _) => count,
                        (Cost | Used | MinLoad, ListKind::Items) => Ignore,
                        (Value | MaxDemand | Multiplier | Bins | Class, ListKind::Bins) => Ignore,
                        (Rotate | Banding, ListKind::Bins) => Ignore,
                        (role, _) => role,
                    });
                }
                ColumnFact::Unit(unit) => self.table.headers[at].unit = Some(unit),
                ColumnFact::AsIs => column.is_as_is = true,
                ColumnFact::Empty(empty) => column.empty = Some(empty),
            }
        }
        !named.is_empty()
    }

    pub fn summary(&self) -> ListSummary {
        let column = |(at, column): (usize, &ListColumn)| ColumnSummary {
            header: self.header(at).title.clone(),
            key: column.key.clone(),
            role: column.role.unwrap_or(ColumnRole::Ignore),
            dimension: self.dimensions.iter().position(|&it| it == at),
            unit: self.header(at).unit.or(column.profile.unit).map(|unit| unit.symbol().into()),
            cells: (self.table.rows.iter().take(3).map(|row| row.cells[at].text()))
                .map(|text| text[..text.floor_char_boundary(100)].into())
                .collect(),
        };
        ListSummary {
            list: self.kind(),
            file: self.table.file().into(),
            sheet: self.table.sheet.name.clone(),
            columns: self.columns.iter().enumerate().map(column).collect(),
        }
    }

    /// Says which columns are used for what, which are not, and what was assumed.
    pub fn notice(&self) -> String {
        use ColumnRole::{Dimension, Ignore, Name, Size, Width};
        let mut sizes: Vec<usize> = self.dimensions.iter().chain(&self.addends).copied().collect();
        sizes.retain(|&at| self.role(at) != Some(ColumnRole::Used));
        let others = ColumnRole::ALL
            .iter()
            .filter(|it| !matches!(it, Name | Size | Width | Dimension | Ignore));
        let uses = [(Name, self.with_role(Name)), (Size, sizes)].into_iter();
        let mut parts: Vec<String> = (uses.chain(others.map(|&role| (role, self.with_role(role)))))
            .filter(|(_, columns)| !columns.is_empty())
            .map(|(role, columns)| {
                format!("{} from {}", self.noun(role), self.table.titles(&columns))
            })
            .collect();
        let is_ignored = |&at: &usize| {
            let is_there =
                !self.header(at).title.is_empty() || self.profile(at).content != Content::Empty;
            is_there && self.role(at).is_none_or(|role| role == Ignore)
        };
        let ignored: Vec<usize> = (0..self.columns.len()).filter(is_ignored).collect();
        if !ignored.is_empty() {
            parts.push(format!("ignored {}", self.table.titles(&ignored)));
        }
        if !self.table.skipped.is_empty() {
            parts.push(format!("skipped {}", self.table.skipped.join(" and ")));
        }
        parts.extend(self.assumptions.iter().cloned());
        printable(&format!("{}: {}", self.table.file(), parts.join("; ")))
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
        let titles = lists.iter().flat_map(|list| &list.table.headers).map(|header| &*header.title);
        let all = |list: &&mut List| list.table.titles(&Vec::from_iter(0..list.columns.len()));
        let help = match nearest(&answer.header, titles) {
            _ if answer.header == HEADINGS => "the list has no headings between its rows".into(),
            Some(near) => format!("did you mean \"{near}\"?"),
            None => {
                format!("the headers are {}", Vec::from_iter(lists.iter().map(all)).join(", and "))
            }
        };
        let error = Error::usage(format!("no column is headed \"{}\"", answer.header));
        return Err(error.in_file(lists[0].table.file()).help(help));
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
