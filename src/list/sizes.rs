//! Which column of one list holds the size, and which the other dimensions of a given capacity.

use rust_decimal::prelude::ToPrimitive;

use super::columns::List;
use super::profile::Content;
use super::rules::{self, PossibleRole, VAGUE};
use super::vocabulary::{Scope, Term};
use crate::error::{Error, Result, message, option};
use crate::instance::unit::{Amount, Kind, Measure};
use crate::options::{ColumnRole, ListKind};
use crate::text::counted;

/// Sizes are in keeping with a capacity if the greatest is at least this part of it.
const LEAST_SHARE: f64 = 0.025;

pub(super) fn is_in_keeping(greatest: f64, capacity: f64) -> bool {
    (capacity * LEAST_SHARE..=capacity).contains(&greatest)
}

impl List<'_> {
    /// The columns that could be the size, the likeliest first.
    pub fn size_claims(&self) -> Vec<(usize, PossibleRole)> {
        let answered = self.with_role(ColumnRole::Size);
        if !answered.is_empty() {
            let claim = PossibleRole { role: ColumnRole::Size, rank: 0, is_sure: true };
            return answered.into_iter().map(|column| (column, claim)).collect();
        }
        let claim = |at| Some((at, rules::size(self.header(at), self.profile(at), self.context)?));
        let mut claims: Vec<_> = self.undecided().into_iter().filter_map(claim).collect();
        claims.sort_by_key(|(_, claim)| claim.rank);
        claims
    }

    /// Makes `column` the first dimension, with the inches and fractions beside it.
    pub fn take_size(&mut self, mut column: usize, is_sure: bool) -> Result<()> {
        if column > 0 && self.is_feet_before_inches(column - 1, column) {
            column -= 1;
        }
        self.dimensions.push(column);
        self.columns[column].is_sure = is_sure;
        if self.is_feet_before_inches(column, column + 1) {
            self.table.headers[column].unit = Some(Measure::Foot);
            self.addends.push(column + 1);
        }
        let next = column + 1 + self.addends.len();
        let is_in_inches = !self.addends.is_empty()
            || self.header(column).unit.is_none_or(|it| it == Measure::Inch);
        if is_in_inches
            && self.is_free(next)
            && self.term(next) == Term::Fraction
            && self.profile(next).greatest < 1.0
        {
            self.addends.push(next);
        }
        let parts = [&[column], &self.addends[..]].concat();
        parts.iter().for_each(|&part| self.assign(part, ColumnRole::Size));
        let term = self.term(column);
        let measures_length = self.header(column).kind() == Some(Kind::Length)
            || self.profile(column).content == Content::Amounts(Kind::Length);
        self.context.has_length = term == Term::Length && !self.context.has_rolls
            || (term == Term::Unknown || self.columns[column].is_answered)
                && term != Term::Width
                && measures_length;
        match self.with_role(ColumnRole::Size) {
            sizes if sizes.len() > parts.len() => Err(self.ambiguous(&sizes, "size")),
            _ => Ok(()),
        }
    }

    fn is_free(&self, column: usize) -> bool {
        column < self.columns.len() && self.role(column).is_none_or(|it| it == ColumnRole::Size)
    }

    /// Whether two columns hold whole feet, and the inches that are left over.
    fn is_feet_before_inches(&self, feet: usize, inches: usize) -> bool {
        let is_length = |at: usize| {
            self.is_free(at) && (self.term(at) == Term::Length || self.columns[at].is_answered)
        };
        is_length(feet)
            && is_length(inches)
            && self.header(feet).unit.is_none_or(|unit| unit == Measure::Foot)
            && self.header(inches).unit == Some(Measure::Inch)
            && self.profile(feet).content == Content::Whole
            && self.profile(inches).greatest < 12.0
            && (self.header(feet).unit.is_some() || self.header(inches).key.is_empty())
    }

    pub fn ambiguous(&self, columns: &[usize], noun: &str) -> Error {
        let message = format!("each of {} could be the {noun}", self.table.titles(columns));
        let key = &self.columns[columns[0]].key;
        (self.table.header_error(message))
            .help(message!("say which, as in {}", option("column").set_to(format!("{key}={noun}"))))
            .help("if these are two lists side by side, put one below the other")
    }

    pub fn no_size(&self) -> Error {
        let usual = match self.kind() {
            ListKind::Items => "\"size\", \"length\" or \"weight\"",
            ListKind::Bins => "\"capacity\"",
        };
        let noun = self.noun(ColumnRole::Size);
        let error = self.table.header_error(format!("no column holds the {noun}"));
        let remedy = option("column").set_to("HEADER=size");
        let error = error.help(message!("call it {usual}, or name it with {}", remedy));
        match (0..self.columns.len()).find(|&at| self.profile(at).has_sides) {
            Some(column) => error.help(message!(
                "{} has several measures in a cell: give each a column of its own, or for panels give the size of a sheet, as in {}",
                self.table.title(column),
                option("capacity").set_to("2440x1220")
            )),
            None => error,
        }
    }

    /// Finds a column for each number of a `capacity`, or the likeliest if there is none yet.
    pub fn take_dimensions_for(&mut self, capacity: &[String]) -> Result<()> {
        let mut answered =
            [self.with_role(ColumnRole::Size), self.with_role(ColumnRole::Dimension)].concat();
        answered.dedup_by(|inches, feet| self.is_feet_before_inches(*feet, *inches));
        let is_request = |&at: &usize| {
            self.term(at).is_resource()
                && self.is_numeric(at)
                && !matches!(self.header(at).scope, Scope::Max | Scope::Done)
        };
        let resources: Vec<usize> = self.undecided().into_iter().filter(is_request).collect();
        let balances_one = self.context.is_balanced && capacity.is_empty();
        let (columns, is_sure) = match capacity {
            _ if answered.len() == capacity.len() && !answered.is_empty() => (answered, true),
            [] if resources.len() > 1 && answered.is_empty() && !balances_one => (resources, true),
            [] | [_] if answered.len() <= 1 => return self.take_only_size(capacity.first()),
            [] => (answered, true),
            _ => self.columns_for(capacity.len(), &answered, &resources)?,
        };
        for &column in &columns[1..] {
            self.assign(column, ColumnRole::Dimension);
            self.columns[column].is_sure = is_sure;
        }
        self.take_size(columns[0], is_sure)?;
        self.dimensions.extend(&columns[1..]);
        Ok(())
    }

    /// Takes the best claim to be the size. Among vague headers, the numbers have a say.
    fn take_only_size(&mut self, capacity: Option<&String>) -> Result<()> {
        let capacity = capacity.and_then(|text| Amount::parse(text, None).ok());
        let room = capacity.filter(|it| it.measure().is_none()).and_then(|it| it.number.to_f64());
        let is_odd = |column: usize| {
            room.is_some_and(|room| !is_in_keeping(self.profile(column).greatest, room))
        };
        let order = |&(column, claim): &(usize, PossibleRole)| {
            let kinds = capacity.and_then(|it| it.unit.kind()).zip(self.header(column).kind());
            let is_other_kind = kinds.is_some_and(|(wanted, own)| {
                wanted != own && !matches!(own, Kind::Cores | Kind::Bytes | Kind::Time)
            });
            let is_unlikely = claim.rank >= VAGUE && is_odd(column);
            let is_unknown = self.term(column) == Term::Unknown;
            let greatest = if is_unknown { self.profile(column).greatest as u64 } else { 0 };
            (is_other_kind, claim.is_last_resort(), is_unlikely, claim.rank, u64::MAX - greatest)
        };
        let best = self.size_claims().into_iter().min_by_key(order);
        let (column, claim) = best.ok_or_else(|| self.no_size())?;
        // A weight that is tiny beside the capacity is more likely that of a piece of a bar.
        let is_slight = self.term(column) == Term::Weight
            && room.is_some_and(|room| self.profile(column).greatest < room * LEAST_SHARE / 4.0);
        self.take_size(column, (claim.is_sure || self.columns.len() == 1) && !is_slight)
    }

    /// The narrowest set of `count` columns with the `answered` among them, from the left, and
    /// whether their headers all name measures.
    fn columns_for(
        &self,
        count: usize,
        answered: &[usize],
        resources: &[usize],
    ) -> Result<(Vec<usize>, bool)> {
        let among = |suits: &dyn Fn(usize) -> bool| {
            let mut columns = self.undecided();
            columns.retain(|&at| self.is_numeric(at) && suits(at));
            columns.extend(answered);
            columns.sort_by_key(|&at| (self.role(at) != Some(ColumnRole::Size), at));
            columns
        };
        let is_plain = |at: usize| {
            let header = self.header(at);
            header.is_measure() && matches!(header.scope, Scope::Plain | Scope::Cut | Scope::Each)
        };
        let is_measure = |at: usize| {
            self.header(at).is_measure()
                || rules::is_dimension(self.header(at), self.profile(at), self.context)
        };
        let is_unusual = |at: usize| {
            use Term::{Cost, Count, Id, Kerf, Nesting, Position};
            !matches!(self.term(at), Count | Cost | Kerf | Nesting | Position | Id)
        };
        let is_no_index = |at: usize| !self.profile(at).numbers_rows;
        let sure = [
            among(&|at| is_plain(at) && self.term(at) != Term::Width && !resources.contains(&at)),
            among(&|at| resources.contains(&at)),
            among(&is_plain),
            among(&|at| is_measure(at) && self.term(at) != Term::Time && is_no_index(at)),
            among(&is_measure),
        ];
        let unsure = [among(&|at| is_unusual(at) && is_no_index(at)), among(&is_unusual)];
        let sets = sure.iter().map(|set| (set, true)).chain(unsure.iter().map(|set| (set, false)));
        if let Some((set, is_sure)) = sets.into_iter().find(|it| it.0.len() == count) {
            return Ok((set.clone(), is_sure));
        }
        let columns = if sure[4].is_empty() { &unsure[1] } else { &sure[4] };
        let &first = columns.first().ok_or_else(|| self.no_size())?;
        let (numbers, titles) = (counted(count, "number"), self.table.titles(columns));
        let cause = format!("the capacity has {numbers}, and the sizes could be {titles}");
        Err(self.table.header_error(cause).help(message!(
            "give a capacity for each, or name those that count, as in {}",
            option("column").set_to(self.answer(first, ColumnRole::Dimension))
        )))
    }
}
