//! The roles of the columns that are no dimension, where the [`rules`] leave several claims.
//!
//! A column whose claim loses stays without a role, and is [accounted for](super::account) later.

use super::columns::List;
use super::profile::Content;
use super::rules::{self, PossibleRole};
use super::table::quote;
use super::vocabulary::{Scope, Term};
use crate::error::{Result, Warning};
use crate::instance::unit::{Kind, Measure};
use crate::options::ColumnRole::{
    self, Cost, Demand, Dimension, Group, Ignore, Kerf, MaxDemand, Multiplier, Size, Trim, Unit,
};
use crate::options::{ListKind, ReadOptions};

impl List<'_> {
    /// Notes what the dimensions say about the job.
    pub fn judge_dimensions(&mut self) {
        let first = self.term(self.dimensions[0]);
        let is_alone = self.dimensions.len() == 1;
        let mut terms = self.dimensions.iter().map(|&at| self.term(at));
        self.context.has_machines = terms.any(|term| term.is_resource() || term == Term::Time);
        self.context.is_linear = self.context.has_length
            || first == Term::Width
            || (is_alone
                && matches!(first, Term::Size | Term::Unknown | Term::Height | Term::Length));
    }

    /// Gives the undecided columns the roles that they claim.
    pub fn take_roles(&mut self, options: &ReadOptions) -> Result<()> {
        self.take_headings();
        let claim = |at| Some((at, rules::role(self.header(at), self.profile(at), self.context)?));
        let mut claims: Vec<(usize, PossibleRole)> =
            self.undecided().into_iter().filter_map(claim).collect();
        claims.sort_by_key(|(_, claim)| claim.rank);
        if self.first(Demand).is_none() && claims.iter().all(|it| it.1.role != Demand) {
            // A greatest demand alone is the demand, unless it is the plain word for the former.
            claims.retain(|it| it.1.role != MaxDemand || self.term(it.0) != Term::Unknown);
            let is_demand = |it: &&mut (usize, PossibleRole)| {
                it.1.role == MaxDemand && self.header(it.0).key != "max demand"
            };
            if let Some((_, claim)) = claims.iter_mut().find(is_demand) {
                *claim = PossibleRole { role: Demand, rank: 0, is_sure: false };
            }
        }
        for &role in ColumnRole::ALL {
            let own: Vec<_> = claims.iter().copied().filter(|it| it.1.role == role).collect();
            let is_given = (role == Kerf && options.gives("kerf"))
                || (role == Trim && options.gives("trim") && self.kind() == ListKind::Items);
            match role {
                _ if is_given => {
                    let all = own.iter().map(|it| it.0).chain(self.with_role(role));
                    all.for_each(|column| self.assign(column, Ignore));
                }
                Group | Unit => own.iter().for_each(|&(column, claim)| self.take(column, claim)),
                _ => self.take_best(role, &own)?,
            }
        }
        self.weigh_groups();
        self.take_multiplier();
        self.with_role(Unit).into_iter().for_each(|column| self.find_owner(column));
        self.take_unit_from_title();
        Ok(())
    }

    /// Takes the column that is headed as the class. Without a cap, that word may mean a grade.
    pub fn take_class(&mut self) {
        let words = ["class", "klasse", "classe", "clase"];
        let found = self.undecided().into_iter().find(|&at| words.contains(&&*self.header(at).key));
        if let Some(column) = found.filter(|_| self.first(ColumnRole::Class).is_none()) {
            self.assign(column, ColumnRole::Class);
        }
    }

    /// Headings between the rows are groups if they name materials.
    fn take_headings(&mut self) {
        let Some(column) = self.table.headings.filter(|&at| self.role(at).is_none()) else {
            return;
        };
        let content = self.profile(column).content;
        let (roles, fate) = match content {
            Content::Materials | Content::Mentions => ([Group, Ignore], "that name groups"),
            _ => ([Ignore, Group], "and skipped"),
        };
        self.assign(column, roles[0]);
        if content != Content::Materials {
            let example = quote(self.table.rows[0].cells[column]);
            let doubt = self.doubt(format!("rows such as {example} are read as headings {fate}"));
            let offer = |doubt: Warning, role: ColumnRole| {
                doubt.or(role.label(self.wording()), "column", self.answer(column, role))
            };
            self.raise(roles.into_iter().fold(doubt, offer));
        }
    }

    fn take(&mut self, column: usize, claim: PossibleRole) {
        self.assign(column, claim.role);
        self.columns[column].is_sure = claim.is_sure;
    }

    /// Gives `role` to one column: that which the options name, or else the best of the `claims`.
    fn take_best(&mut self, role: ColumnRole, claims: &[(usize, PossibleRole)]) -> Result<()> {
        let answered = self.with_role(role);
        if answered.len() > 1
            && !matches!(
                role,
                Size | Dimension
                    | Ignore
                    | Multiplier
                    | ColumnRole::Used
                    | ColumnRole::MinLoad
                    | ColumnRole::Banding
            )
        {
            return Err(self.ambiguous(&answered, role.name()));
        }
        let Some(&(first, claim)) = claims.first().filter(|_| answered.is_empty()) else {
            return Ok(());
        };
        let mut totals = claims.iter().take(8).filter(|_| role == Demand);
        match totals.find_map(|it| Some((it.0, self.factors_of(it.0, first)?))) {
            Some((total, factors)) => {
                self.assign(total, role);
                factors.into_iter().for_each(|factor| self.assign(factor, Ignore));
            }
            None => self.take(first, claim),
        }
        Ok(())
    }

    /// The columns that `total` is the product of, if it counts all the pieces and `each` those in
    /// one assembly: their headers say so, or a third column makes the product.
    fn factors_of(&self, total: usize, each: usize) -> Option<Vec<usize>> {
        if each == total || self.header(total).scope != Scope::Total {
            return None;
        }
        let makes_it = |&factor: &usize| {
            let number = |row, column| self.table.estimate(row, column);
            let product = |row| Some(number(row, each)? * number(row, factor)?);
            ![total, each].contains(&factor)
                && self.profile(factor).content == Content::Whole
                && self
                    .sampled()
                    .all(|row| product(row).is_none_or(|it| Some(it) == number(row, total)))
        };
        match self.undecided().into_iter().take(100).find(makes_it) {
            Some(factor) => Some(vec![each, factor]),
            None => (self.header(each).scope == Scope::Each).then(|| vec![each]),
        }
    }

    /// Several columns may make the group, but two of one kind are not both sure to, as a rough and
    /// a finished width. Nor is `Group` beside a material, or a `Section` without a number: they
    /// may name a part of the product.
    fn weigh_groups(&mut self) {
        let groups = self.with_role(Group);
        let mut terms = Vec::new();
        for &column in &groups {
            let term = self.term(column);
            let is_second = terms.contains(&term) && term.is_across();
            let has_digits =
                || self.sampled().any(|row| row.cells[column].text().contains(char::is_numeric));
            let is_vague = match term {
                Term::Group => groups.len() > 1,
                Term::Section => self.profile(column).content == Content::Text && !has_digits(),
                _ => false,
            };
            let is_letter = ["b", "d"].contains(&&*self.header(column).key);
            if is_second || is_vague || (is_letter && self.first(self.count_role()).is_none()) {
                self.columns[column].is_sure = self.kind() == ListKind::Bins;
            }
            terms.extend((!terms.contains(&term)).then_some(term));
        }
    }

    /// A number of assemblies multiplies a demand that is for each of them.
    fn take_multiplier(&mut self) {
        let is_each = self.first(Demand).is_some_and(|at| self.header(at).scope == Scope::Each);
        let is_factor =
            |&at: &usize| self.term(at) == Term::Sets && self.profile(at).content == Content::Whole;
        let factor = self.undecided().into_iter().find(is_factor);
        if let Some(factor) = factor.filter(|_| is_each && self.first(Multiplier).is_none()) {
            self.assign(factor, Multiplier);
        }
    }

    /// Finds the column that a column of units speaks of: the price beside it, or a dimension.
    fn find_owner(&mut self, units: usize) {
        let size = self.dimensions[0];
        let before = (0..units).rev().find(|&at| self.is_numeric(at));
        let cells = self.sampled().map(|row| row.cells[units].text()).filter(|it| !it.is_empty());
        let measures: Vec<Option<Measure>> =
            cells.map(|text| Measure::named(&text, None)).collect();
        let kind = measures.iter().flatten().next().map(|measure| measure.kind());
        let has_own_unit =
            |at: usize| self.header(at).unit.is_some() || self.profile(at).unit.is_some();
        let is_sold_by = measures.iter().flatten().all(|&measure| {
            matches!(measure, Measure::Metre | Measure::Foot) || measure.kind() == Kind::Mass
        });
        let cost = self.first(Cost).filter(|&cost| {
            let is_beside = before == Some(cost) || units + 1 == cost;
            let is_no_size = has_own_unit(size)
                || self.profile(size).greatest >= 100.0
                || measures.contains(&None);
            self.term(units) == Term::PriceUnit
                || (is_beside && is_no_size && is_sold_by && self.term(units) != Term::LengthUnit)
        });
        let suits = |at: usize| {
            !has_own_unit(at)
                && self.header(at).kind().zip(kind).is_none_or(|(own, kind)| own == kind)
        };
        let is_units = self.profile(units).content == Content::Units
            || self.columns[units].is_answered
            || self.term(units) == Term::LengthUnit;
        let dimension = before.filter(|at| self.dimensions.contains(at)).unwrap_or(size);
        if let Some(owner) = cost.or((is_units && suits(dimension)).then_some(dimension)) {
            self.columns[owner].unit_column = Some(units);
            return;
        }
        self.assign(units, Ignore);
        let is_sizes_unit = measures.iter().all(|&it| it == self.header(size).unit) && !is_sold_by;
        let count = before.filter(|&at| self.role(at) == Some(self.count_role()));
        if let Some(count) = count.filter(|_| kind.is_some() && !is_sizes_unit) {
            let title = self.table.title(units);
            self.ask_as_is(
                count,
                &format!("is read as a count, although {title} has units beside it"),
            );
        }
    }

    /// A line such as `All sizes in cm` above the header gives bare lengths their unit.
    fn take_unit_from_title(&mut self) {
        let size = self.dimensions[0];
        let stated = self.table.remarks.iter().find_map(|row| {
            let text = row.filled().last()?.1.text();
            let word = text.rsplit(|c: char| !c.is_alphabetic()).find(|it| !it.is_empty())?;
            let has_number = row.filled().any(|it| it.1.text().contains(char::is_numeric));
            Measure::named(word, None).filter(|it| {
                it.kind() == Kind::Length && !has_number && (word.len() > 2 || word == it.symbol())
            })
        });
        let is_bare = self.header(size).unit.is_none() && self.columns[size].unit_column.is_none();
        if is_bare && self.context.is_linear {
            self.table.headers[size].unit = stated;
        }
    }
}
