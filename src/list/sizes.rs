//! Which column of one list holds the size, and which the other dimensions of a given capacity.

use rust_decimal::prelude::ToPrimitive;

use super::columns::List;
use super::profile::Content;
use super::rules::{self, Claim, RIVALS};
use super::vocabulary::{Scope, Term};
use crate::error::{Error, Result, message, option};
use crate::instance::unit::{Amount, Kind, Measure};
use crate::options::{ColumnRole, ListKind};
use crate::text::counted;

/// Sizes are in keeping with a capacity if the greatest is at least this part of it.
const LEAST_SHARE: f64 = 0.025;

impl List<'_> {
    /// The columns that could be the size, the likeliest first.
    pub fn size_claims(&self) -> Vec<(usize, Claim)> {
        let answered = self.with_role(ColumnRole::Size);
        if !answered.is_empty() {
            let claim = Claim { role: ColumnRole::Size, rank: 0, is_sure: true };
            return answered.into_iter().map(|column| (column, claim)).collect();
        }
        let claim = |at| Some((at, rules::size(self.header(at), self.profile(at), self.context)?));
        let mut claims: Vec<_> = self.undecided().into_iter().filter_map(claim).collect();
        claims.sort_by_key(|(_, claim)| claim.rank);
        claims
    }

    /// Makes `column` the first dimension, with the inches and fractions beside it.
    pub fn take_size(&mut self, mut column: usize, is_sure: bool) -> Result<()> {
        let claims = self.size_claims();
        if column > 0 && self.is_feet_before_inches(column - 1, column) {
            column -= 1;
        }
        self.assign(column, ColumnRole::Size);
        self.dimensions.push(column);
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
        self.addends.clone().into_iter().for_each(|addend| self.assign(addend, ColumnRole::Size));
        let term = self.term(column);
        self.context.has_length = term == Term::Length && !self.context.has_rolls
            || (term == Term::Unknown || self.columns[column].is_answered)
                && term != Term::Width
                && self.measures_length(column);
        if !is_sure {
            let noun = if self.kind() == ListKind::Items { "size" } else { "capacity" };
            self.doubt(
                column,
                &format!("is read as the {noun}, for want of a clearer header"),
                &[ColumnRole::Size],
            );
        }
        claims.into_iter().try_for_each(|(other, claim)| self.weigh_rival(column, other, claim))
    }

    fn is_free(&self, column: usize) -> bool {
        self.columns
            .get(column)
            .is_some_and(|it| it.role.is_none_or(|role| role == ColumnRole::Size))
    }

    fn measures_length(&self, column: usize) -> bool {
        self.header(column).kind() == Some(Kind::Length)
            || self.profile(column).content == Content::Amounts(Kind::Length)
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

    /// Warns if `other` could as well be the size that `column` is read as.
    fn weigh_rival(&mut self, column: usize, other: usize, claim: Claim) -> Result<()> {
        if self.columns[other].role.is_some()
            || self.columns[column].is_answered
            || self.term(other) != Term::Length
        {
            return Ok(());
        }
        let ratios: Vec<f64> = (self.table.rows.iter())
            .filter_map(|row| {
                Some(self.table.estimate(row, other)? / self.table.estimate(row, column)?)
            })
            .collect();
        let differ_in_unit = self.header(column).unit != self.header(other).unit;
        let is_same = ratios
            .iter()
            .all(|ratio| (ratio - 1.0).abs() <= if differ_in_unit { 0.01 } else { 0.0 });
        let is_remote = self.header(other).scope == Scope::Other
            && self.header(column).scope != Scope::Other
            && ratios.iter().all(|ratio| !(0.5..2.0).contains(ratio));
        if self.header(column).title == self.header(other).title && !is_same {
            return Err(self.ambiguous(&[column, other], "size"));
        }
        let is_slit = self.context.has_rolls && self.term(column) == Term::Width;
        if is_slit && !differ_in_unit {
            self.assign(other, ColumnRole::Group);
            let says = format!(
                "is read as the length of a roll, and {} as the size",
                self.table.title(column)
            );
            self.doubt(other, &says, &[ColumnRole::Group, ColumnRole::Size, ColumnRole::Ignore]);
        } else if claim.rank < RIVALS && !is_same && !is_remote && !self.is_size_times_count(other)
        {
            self.doubt_rival(column, other, ColumnRole::Size, "size");
        }
        Ok(())
    }

    /// Whether `column` is the size times some column of whole numbers, in any unit.
    pub fn is_size_times_count(&self, column: usize) -> bool {
        let number = |at: usize, column| self.table.estimate(&self.table.rows[at], column);
        let is_product = |count: usize, scale: f64| {
            let ratio = |&at: &usize| {
                Some(number(at, column)? / (number(at, self.dimensions[0])? * number(at, count)?))
            };
            self.sample.iter().filter_map(ratio).all(|ratio| (ratio / scale - 1.0).abs() < 0.02)
        };
        let counts = (0..self.columns.len())
            .filter(|&at| at != column && self.profile(at).content == Content::Whole);
        counts.take(20).any(|count| {
            [1.0, 1e3, 1e-3, 25.4, 1.0 / 12.0].iter().any(|&scale| is_product(count, scale))
        })
    }

    /// Warns that `other` could have the `role` that `column` has.
    pub fn doubt_rival(&mut self, column: usize, other: usize, role: ColumnRole, noun: &str) {
        let [title, rival] = [column, other].map(|it| self.table.title(it));
        let message = format!("{title} is read as the {noun}, but {rival} could be it too");
        self.doubt_between(column, &message, &[(column, role, title), (other, role, rival)]);
        self.assign(other, ColumnRole::Ignore);
    }

    pub fn ambiguous(&self, columns: &[usize], noun: &str) -> Error {
        let message = format!("each of {} could be the {noun}", self.table.titles(columns));
        let key = &self.columns[columns[0]].key;
        (self.table.header_error(message))
            .help(message!("say which, as in {}", option("column").set_to(format!("{key}={noun}"))))
            .help("if these are two lists side by side, put one below the other")
    }

    pub fn no_size(&self) -> Error {
        let (noun, usual) = match self.kind() {
            ListKind::Items => ("size", "\"size\", \"length\" or \"weight\""),
            ListKind::Bins => ("capacity", "\"capacity\""),
        };
        (self.table.header_error(format!("no column holds the {noun}"))).help(message!(
            "call it {usual}, or name it with {}",
            option("column").set_to("HEADER=size")
        ))
    }

    /// Finds a column for each number of a `capacity`, or the likeliest if there is none yet.
    pub fn take_dimensions_for(&mut self, capacity: &[String]) -> Result<()> {
        let further = self.with_role(ColumnRole::Dimension);
        let mut answered = [self.with_role(ColumnRole::Size), further.clone()].concat();
        answered.dedup_by(|inches, feet| self.is_feet_before_inches(*feet, *inches));
        let resources = self
            .undecided()
            .into_iter()
            .filter(|&at| self.term(at).is_resource() && self.is_numeric(at));
        let resources: Vec<usize> =
            resources.filter(|&at| self.header(at).scope != Scope::Max).collect();
        let columns = match capacity {
            _ if answered.len() == capacity.len() && !answered.is_empty() => answered,
            [] if resources.len() > 1 && answered.is_empty() => resources,
            [] | [_] if answered.len() <= 1 => return self.take_only_size(capacity.first()),
            [] => answered,
            _ => self.columns_for(capacity.len(), &answered, &resources)?,
        };
        columns[1..].iter().for_each(|&column| self.assign(column, ColumnRole::Dimension));
        self.take_size(columns[0], true)?;
        self.dimensions.extend(&columns[1..]);
        Ok(())
    }

    fn take_only_size(&mut self, capacity: Option<&String>) -> Result<()> {
        let capacity = capacity.and_then(|text| Amount::parse(text, None).ok());
        let mut claims = self.size_claims();
        let suits = |column: usize| {
            let kind = capacity.and_then(|it| it.unit.kind()).zip(self.header(column).kind());
            kind.is_none_or(|(wanted, own)| {
                wanted == own || own == Kind::Cores || own == Kind::Bytes
            })
        };
        claims.sort_by_key(|&(column, _)| !suits(column));
        let &(mut best, claim) = claims.first().ok_or_else(|| self.no_size())?;
        if claim.rank < RIVALS || self.context.has_rolls {
            return self.take_size(best, claim.is_sure);
        }
        // No header is a plain length, so the numbers have a say.
        let bare = capacity.filter(|it| it.measure().is_none()).and_then(|it| it.number.to_f64());
        let is_in_keeping = |column: usize| {
            bare.is_none_or(|room| {
                (room * LEAST_SHARE..=room).contains(&self.profile(column).greatest)
            })
        };
        let is_rival = |&(column, other): &(usize, Claim)| {
            let is_open = matches!(self.term(column), Term::Unknown | Term::Width | Term::Height)
                || other.rank == claim.rank;
            column != best && is_open && other.is_sure && suits(column)
        };
        let rivals: Vec<usize> = claims.iter().filter(|it| is_rival(it)).map(|it| it.0).collect();
        let ties: Vec<usize> =
            claims.iter().filter(|it| it.1.rank == claim.rank).map(|it| it.0).collect();
        if capacity.is_some()
            && ties.len() > 1
            && (self.term(best) != Term::Unknown || !ties.iter().any(|&it| is_in_keeping(it)))
        {
            return Err(self.too_few_numbers(1, &ties));
        }
        let mut rival = rivals.iter().copied().find(|&column| is_in_keeping(column));
        if ties.len() > 1 {
            let greatest = |a: &usize, b: &usize| {
                self.profile(*a).greatest.total_cmp(&self.profile(*b).greatest)
            };
            let chosen = ties
                .iter()
                .copied()
                .filter(|&it| is_in_keeping(it))
                .max_by(greatest)
                .unwrap_or(best);
            (best, rival) = (chosen, ties.iter().copied().find(|&it| it != chosen));
        } else if let Some(width) =
            rival.filter(|&it| self.term(it).is_across() && !is_in_keeping(best))
        {
            (best, rival) = (width, None);
        } else if let Some(width) =
            rival.filter(|&it| self.term(best) == Term::Weight && self.header(it).unit.is_some())
        {
            (best, rival) = (width, Some(best));
        } else if is_in_keeping(best) && !matches!(self.term(best), Term::Weight | Term::Length) {
            rival =
                rival.filter(|&it| self.term(it) == Term::Height && self.term(best) == Term::Width);
        }
        self.take_size(best, claim.is_sure)?;
        if let Some(rival) = rival {
            self.doubt_rival(best, rival, ColumnRole::Size, "size");
            self.columns[rival].role = None;
        }
        Ok(())
    }

    /// The narrowest set of `count` columns with the `answered` among them, from the left.
    fn columns_for(
        &self,
        count: usize,
        answered: &[usize],
        resources: &[usize],
    ) -> Result<Vec<usize>> {
        let among = |suits: &dyn Fn(usize) -> bool| {
            let mut columns: Vec<usize> = self
                .undecided()
                .into_iter()
                .filter(|&at| self.is_numeric(at) && suits(at))
                .collect();
            columns.extend(answered);
            columns.sort_by_key(|&at| (self.columns[at].role != Some(ColumnRole::Size), at));
            columns
        };
        let is_plain =
            |at: usize| matches!(self.header(at).scope, Scope::Plain | Scope::Cut | Scope::Each);
        let is_measure = |at: usize| {
            self.header(at).is_measure()
                || rules::is_dimension(self.header(at), self.profile(at), self.context)
        };
        let is_unusual = |at: usize| {
            !matches!(
                self.term(at),
                Term::Count | Term::Cost | Term::Kerf | Term::Nesting | Term::Position | Term::Id
            )
        };
        let sets = [
            among(&|at| {
                matches!(self.term(at), Term::Length | Term::Size | Term::Weight) && is_plain(at)
            }),
            among(&|at| resources.contains(&at)),
            among(&|at| self.header(at).is_measure() && is_plain(at)),
            among(&|at| {
                is_measure(at) && self.term(at) != Term::Time && !self.profile(at).numbers_rows
            }),
            among(&is_measure),
            among(&|at| is_unusual(at) && !self.profile(at).numbers_rows),
            among(&is_unusual),
        ];
        match sets.iter().find(|set| set.len() == count) {
            Some(set) => Ok(set.clone()),
            None if sets[6].is_empty() => Err(self.no_size()),
            None => {
                Err(self
                    .too_few_numbers(count, if sets[4].is_empty() { &sets[6] } else { &sets[4] }))
            }
        }
    }

    fn too_few_numbers(&self, count: usize, columns: &[usize]) -> Error {
        let (numbers, candidates) = (counted(count, "number"), self.table.titles(columns));
        let key = &self.columns[columns[0]].key;
        (self.table.header_error(format!(
            "the capacity has {numbers}, and the sizes could be {candidates}"
        )))
        .help(message!(
            "give a capacity for each, or name those that count, as in {}",
            option("column").set_to(format!("{key}=dimension"))
        ))
    }
}
