//! Raising doubts, and dropping those whose answers all give the same job.
//!
//! A doubt's first answer confirms the reading that was taken. An answer settles one kind of
//! doubt: a column's role says nothing of its unit or of its empty cells, so it hides no question
//! about them.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;

use super::columns::List;
use crate::error::{Choice, ErrorKind, Result, Warning, printable};
use crate::instance::{Instance, Wording};
use crate::options::{ColumnFact, ColumnRole, ReadOptions, RowAnswer, Rows};

/// A list raises no more doubts than this at a time. It is more than can be tried, so that some
/// always remain of a list that has too many.
const MOST_DOUBTS: usize = 100;
/// A job is read again at most so many times. The doubts that are left untried stand.
const MOST_TRIALS: usize = 40;
/// The options that take effect after the list is read, so that a trial cannot see them.
const APPLIED_LATER: [&str; 3] = ["kerf", "trim", "max_items"];

impl List<'_> {
    pub fn has_enough_doubts(&self) -> bool {
        self.warnings.len() >= MOST_DOUBTS
    }

    pub fn raise(&mut self, doubt: Warning) {
        if !self.has_enough_doubts() {
            self.warnings.push(doubt);
        }
    }

    /// A doubt about this list, as yet without answers.
    pub fn doubt(&self, cause: impl AsRef<str>) -> Warning {
        Warning::new(self.table.file(), cause.as_ref())
    }

    /// A doubt about a column, whose header is followed by what it `says`.
    pub fn doubt_about(&self, column: usize, says: &str) -> Warning {
        let mut doubt = self.doubt(format!("{} {says}", self.table.title(column)));
        doubt.column = Some(printable(&self.header(column).title));
        doubt
    }

    /// The value of the option `column` that states `fact`.
    pub fn answer(&self, column: usize, fact: impl Into<ColumnFact>) -> String {
        format!("{}={}", self.columns[column].key, fact.into())
    }

    /// Asks which of the `answers`, each with its label, is true of a column.
    pub fn ask(&mut self, column: usize, says: &str, answers: &[(&str, ColumnFact)]) {
        let offer = |doubt: Warning, &(label, fact): &(&str, ColumnFact)| {
            doubt.or(label, "column", self.answer(column, fact))
        };
        self.raise(answers.iter().fold(self.doubt_about(column, says), offer));
    }

    /// Asks which of `roles` a column has, unless the options say.
    pub fn ask_role(&mut self, column: usize, says: &str, roles: &[ColumnRole]) {
        if !self.columns[column].is_answered {
            let answer = |&role: &ColumnRole| (role.label(self.wording()), role.into());
            let answers: Vec<_> = roles.iter().map(answer).collect();
            self.ask(column, says, &answers);
        }
    }

    /// Asks whether the numbers of a column count as they stand, unless the options say so.
    pub fn ask_as_is(&mut self, column: usize, says: &str) {
        if !self.columns[column].is_as_is {
            self.ask(column, says, &[("right as it stands", ColumnFact::AsIs)]);
        }
    }

    /// Asks about some lines. Each answer has its label, and whether it keeps them.
    pub fn ask_lines(
        &mut self,
        lines: RangeInclusive<usize>,
        cause: &str,
        answers: &[(&str, bool)],
    ) {
        self.ask_rows(&Rows::Lines(lines), cause, answers);
    }

    pub fn ask_rows(&mut self, rows: &Rows, cause: &str, answers: &[(&str, bool)]) {
        let offer = |doubt: Warning, &(label, keep): &(&str, bool)| {
            let answer = RowAnswer { list: self.kind(), rows: rows.clone(), keep };
            doubt.or(label, "row", answer.to_string())
        };
        self.raise(answers.iter().fold(self.doubt(cause), offer));
    }
}

/// Drops each doubt whose other answers all make the same job as `instance`, by reading the lists
/// again with each. An answer that is refused makes another job. A doubt that has no other answer
/// is about something that no option can say, and stands.
pub(super) fn drop_harmless(
    doubts: &mut Vec<Warning>,
    instance: &Instance,
    options: &ReadOptions,
    read: impl Fn(&ReadOptions) -> Result<Instance>,
) -> Result<()> {
    if doubts.is_empty() {
        return Ok(());
    }
    let (job, mut trials) = (digest(instance), 0..MOST_TRIALS);
    let mut is_same = |choice: &Choice| {
        if APPLIED_LATER.contains(&&*choice.option) || trials.next().is_none() {
            return Ok(false);
        }
        let mut answered = options.clone();
        match answered.set(&choice.option, &choice.value).and_then(|()| read(&answered)) {
            Ok(other) => Ok(digest(&other) == job),
            Err(error) if matches!(error.kind(), ErrorKind::Input | ErrorKind::Usage) => Ok(false),
            Err(error) => Err(error),
        }
    };
    for doubt in std::mem::take(doubts) {
        let mut is_harmless = doubt.choices.len() > 1;
        for choice in doubt.choices.iter().skip(1) {
            is_harmless = is_harmless && is_same(choice)?;
        }
        doubts.extend((!is_harmless).then_some(doubt));
    }
    Ok(())
}

/// A hash of all that a list can say and a plan depends on. It leaves out names, what groups are
/// called, the stock of groups that no item has, and quantities that cannot run out.
fn digest(instance: &Instance) -> u64 {
    let (mut hasher, mut groups, mut pieces) = (DefaultHasher::new(), HashMap::new(), 0u64);
    for item in &instance.items {
        let next = groups.len();
        let group = *groups.entry(&item.group).or_insert(next);
        (item.traits(), item.demand, item.max_demand, group).hash(&mut hasher);
        pieces = pieces.saturating_add(item.demand).saturating_add(item.extras());
    }
    for bin in &instance.bins {
        let group = groups.get(&bin.group).filter(|_| bin.group.is_some());
        if group.is_some() || bin.group.is_none() {
            let group = group.filter(|_| groups.len() > 1);
            let quantity = bin.quantity.filter(|&quantity| quantity < pieces);
            (bin.traits(None), quantity, group).hash(&mut hasher);
        }
    }
    (instance.kerf, instance.trim, instance.is_sheets()).hash(&mut hasher);
    hasher.finish()
}

impl ColumnRole {
    /// What completes "if it is ...".
    pub(super) fn label(self, wording: Wording) -> &'static str {
        let has_bars = wording == Wording::CUTTING;
        match self {
            Self::Group if has_bars => "what pieces of one bar must have in common",
            Self::Dimension if has_bars => "a measure that adds up in a bar",
            Self::Cost if has_bars => "the cost of a bar",
            Self::Bins if has_bars => "the only stock that the piece may be cut from",
            Self::Class if has_bars => "the class, of which a bar holds only so many",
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
            Self::Bins => "the only bin types that may hold the piece",
            Self::MinLoad => "the least load of a bin that is opened",
            Self::Used => "room that is taken already",
            Self::Class => "the class, of which a bin holds only so many",
            Self::Width => "the width of a rectangle",
            Self::Grain => "the grain, which keeps a part from turning",
            Self::Rotate => "whether a part may turn",
            Self::Banding => "edge banding, for the labels",
        }
    }
}
