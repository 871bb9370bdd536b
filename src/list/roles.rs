//! The roles of the columns that are no dimension, where the [`rules`] leave several claims.

use super::columns::List;
use super::profile::Content;
use super::rules::{self, Claim, RIVALS};
use super::vocabulary::{Scope, Term};
use crate::error::Result;
use crate::instance::unit::{Kind, Measure};
use crate::options::{ColumnRole, ListKind};

impl List<'_> {
    /// Notes what the dimensions say about the job.
    pub fn judge_dimensions(&mut self) {
        let first = self.term(self.dimensions[0]);
        let is_alone = self.dimensions.len() == 1;
        self.context.has_machines = self
            .dimensions
            .iter()
            .any(|&at| self.term(at).is_resource() || self.term(at) == Term::Time);
        self.context.is_linear = self.context.has_length
            || first == Term::Width
            || (is_alone
                && matches!(first, Term::Size | Term::Unknown | Term::Height | Term::Length));
    }

    /// Gives the undecided columns the roles that they claim.
    pub fn take_roles(&mut self) -> Result<()> {
        self.take_headings();
        let claim = |at| Some((at, rules::role(self.header(at), self.profile(at), self.context)?));
        let mut claims: Vec<(usize, Claim)> =
            self.undecided().into_iter().filter_map(claim).collect();
        claims.sort_by_key(|(_, claim)| claim.rank);
        if self.first(ColumnRole::Demand).is_none()
            && claims.iter().all(|it| it.1.role != ColumnRole::Demand)
        {
            // A greatest demand alone is the demand, unless it is the plain word for the former.
            let is_demand =
                |at: usize| self.term(at) != Term::Unknown && self.header(at).key != "max demand";
            let most =
                claims.iter().position(|it| it.1.role == ColumnRole::MaxDemand && is_demand(it.0));
            most.into_iter().for_each(|at| {
                claims[at].1 = Claim { role: ColumnRole::Demand, rank: 0, is_sure: false }
            });
            claims.retain(|it| {
                it.1.role != ColumnRole::MaxDemand || self.term(it.0) != Term::Unknown
            });
        }
        for &role in ColumnRole::ALL {
            let own: Vec<(usize, Claim)> =
                claims.iter().copied().filter(|it| it.1.role == role).collect();
            match role {
                ColumnRole::Group | ColumnRole::Unit => {
                    own.iter().for_each(|&(column, claim)| self.take(column, claim))
                }
                _ => self.take_best(role, &own)?,
            }
        }
        self.take_multiplier();
        self.with_role(ColumnRole::Unit).into_iter().for_each(|column| self.find_owner(column));
        Ok(())
    }

    /// Headings between the rows are groups if they name materials.
    fn take_headings(&mut self) {
        let Some(column) = self.headings().filter(|&at| self.columns[at].role.is_none()) else {
            return;
        };
        let content = self.profile(column).content;
        let mut roles = [ColumnRole::Ignore, ColumnRole::Group];
        if matches!(content, Content::Materials | Content::Mentions) {
            roles.reverse();
        }
        self.assign(column, roles[0]);
        if content != Content::Materials {
            let example = super::table::quote(self.table.rows[0].cells[column]);
            let fate =
                if roles[0] == ColumnRole::Group { "that name groups" } else { "and skipped" };
            let message = format!("rows such as {example} are read as headings {fate}");
            let answers = roles.map(|role| (column, role, role.label().to_owned()));
            self.doubt_between(column, &message, &answers);
        }
    }

    fn take(&mut self, column: usize, claim: Claim) {
        self.assign(column, claim.role);
        let matters = claim.role != ColumnRole::Group || self.profile(column).varies;
        if !claim.is_sure && matters {
            self.doubt(
                column,
                &format!("is read as {}", claim.role.label()),
                &[claim.role, ColumnRole::Ignore],
            );
        }
    }

    /// Gives `role` to one column: that which the options name, or else the best of the `claims`.
    fn take_best(&mut self, role: ColumnRole, claims: &[(usize, Claim)]) -> Result<()> {
        let answered = self.with_role(role);
        let may_repeat =
            [ColumnRole::Size, ColumnRole::Dimension, ColumnRole::Ignore, ColumnRole::Multiplier];
        if answered.len() > 1 && !may_repeat.contains(&role) {
            return Err(self.ambiguous(&answered, role.name()));
        }
        let Some(&(first, claim)) = claims.first().filter(|_| answered.is_empty()) else {
            return Ok(());
        };
        let total = claims
            .iter()
            .map(|it| it.0)
            .find(|&at| role == ColumnRole::Demand && self.is_total_of(first, at));
        self.take(total.unwrap_or(first), claim);
        for &(other, _) in claims[1..].iter().filter(|it| it.1.rank < RIVALS && total.is_none()) {
            let numbers = |row| [first, other].map(|column| self.table.estimate(row, column));
            // `Qty left` and `Qty right` are two counts even if they are equal.
            let are_apart = self.header(first).scope == Scope::Other;
            if !are_apart && self.table.rows.iter().map(numbers).all(|[own, others]| own == others)
            {
                continue;
            }
            if self.header(first).title == self.header(other).title {
                return Err(self.ambiguous(&[first, other], role.name()));
            }
            self.doubt_rival(first, other, role, role.name());
        }
        if total.is_some() {
            claims
                .iter()
                .filter(|it| Some(it.0) != total)
                .for_each(|it| self.assign(it.0, ColumnRole::Ignore));
        }
        Ok(())
    }

    /// Whether `total` counts all the pieces, of which `each` counts those in one assembly: their
    /// headers say so, or a third column makes the product.
    fn is_total_of(&self, each: usize, total: usize) -> bool {
        let number = |at: usize, column| self.table.estimate(&self.table.rows[at], column);
        let makes_it = |factor: usize| {
            let product = |at| Some(number(at, each)? * number(at, factor)?);
            factor != total
                && factor != each
                && self.profile(factor).content == Content::Whole
                && self
                    .sample
                    .iter()
                    .all(|&at| product(at).is_none_or(|it| Some(it) == number(at, total)))
        };
        each != total
            && self.header(total).scope == Scope::Total
            && (self.header(each).scope == Scope::Each
                || self.undecided().into_iter().take(100).any(makes_it))
    }

    /// A number of assemblies multiplies a demand that is for each of them, and may multiply any.
    fn take_multiplier(&mut self) {
        let Some(demand) =
            self.first(ColumnRole::Demand).filter(|&at| self.header(at).scope != Scope::Total)
        else {
            return;
        };
        let is_factor = |&at: &usize| {
            self.term(at) == Term::Sets
                && self.profile(at).content == Content::Whole
                && self.profile(at).greatest > 1.0
        };
        let Some(factor) = self
            .undecided()
            .into_iter()
            .find(is_factor)
            .filter(|_| self.first(ColumnRole::Multiplier).is_none())
        else {
            return;
        };
        if self.header(demand).scope == Scope::Each {
            return self.assign(factor, ColumnRole::Multiplier);
        }
        self.assign(factor, ColumnRole::Ignore);
        let says = format!("is not used, but may multiply {}", self.table.title(demand));
        self.doubt(factor, &says, &[ColumnRole::Ignore, ColumnRole::Multiplier]);
    }

    /// Finds the column that a column of units speaks of: the price beside it, or a dimension.
    fn find_owner(&mut self, units: usize) {
        let size = self.dimensions[0];
        let before = (0..units).rev().find(|&at| self.is_numeric(at));
        let cells = self
            .sample
            .iter()
            .map(|&at| self.table.rows[at].cells[units].text())
            .filter(|it| !it.is_empty());
        let measures: Vec<Option<Measure>> =
            cells.map(|text| Measure::named(&text, None)).collect();
        let kind = measures.iter().flatten().next().map(|measure| measure.kind());
        let has_own_unit =
            |at: usize| self.header(at).unit.is_some() || self.profile(at).unit.is_some();
        let is_sold_by = |it: &Option<Measure>| {
            it.is_none_or(|it| {
                matches!(it, Measure::Metre | Measure::Foot) || it.kind() == Kind::Mass
            })
        };
        let cost = self.first(ColumnRole::Cost).filter(|&cost| {
            let is_beside = before == Some(cost) || units + 1 == cost;
            let is_no_size = has_own_unit(size)
                || self.profile(size).greatest >= 100.0
                || measures.contains(&None);
            self.term(units) == Term::PriceUnit
                || (is_beside
                    && is_no_size
                    && measures.iter().all(is_sold_by)
                    && self.term(units) != Term::LengthUnit)
        });
        let suits = |at: usize| {
            !has_own_unit(at)
                && self.header(at).kind().zip(kind).is_none_or(|(own, kind)| own == kind)
        };
        let is_units = self.profile(units).content == Content::Units
            || self.columns[units].is_answered
            || self.term(units) == Term::LengthUnit;
        let dimension = before
            .filter(|at| self.dimensions.contains(at))
            .or(Some(size))
            .filter(|&at| is_units && suits(at));
        match cost.or(dimension) {
            Some(owner) => self.columns[owner].unit_column = Some(units),
            None => self.assign(units, ColumnRole::Ignore),
        }
        let count = before.filter(|&at| self.columns[at].role == Some(self.count_role()));
        let is_sizes_unit = measures.iter().all(|&it| it == self.header(size).unit)
            && !measures.iter().all(is_sold_by);
        if let Some(count) =
            count.filter(|_| cost.or(dimension).is_none() && kind.is_some() && !is_sizes_unit)
        {
            let noun = if self.kind() == ListKind::Items { "pieces" } else { "bins" };
            let says = format!(
                "is read as a number of {noun}, although {} has units beside it",
                self.table.title(units)
            );
            self.doubt(count, &says, &[self.count_role()]);
        }
    }
}
