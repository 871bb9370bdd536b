//! Accounting for every column, and for the cells of those that are used.
//!
//! | A column that is | Is asked about |
//! |---|---|
//! | Given its role by the options | Never |
//! | Used | If its header could mean something else |
//! | Not used, or only as a name | Unless it is [`harmless`](super::harmless) |

use super::columns::List;
use super::harmless::Surroundings;
use super::headers::Header;
use super::materials::mention;
use super::profile::Content;
use super::rules::{self, PossibleRole};
use super::table::quote;
use super::vocabulary::{Scope, Term};
use crate::control::Tally;
use crate::error::Result;
use crate::instance::unit::Kind;
use crate::options::ColumnRole::{
    self, Cost, Demand, Dimension, Group, Ignore, Include, Multiplier, Name, Quantity, Size, Trim,
};
use crate::options::ListKind;
use crate::table::Suffix;

/// A column with a greater number than this holds order numbers or the like, and no counts.
const GREATEST_COUNT: f64 = 100_000.0;
/// Nobody multiplies a list by more than this.
const GREATEST_MULTIPLIER: f64 = 200.0;
/// Numbers are like the sizes if within this factor of them.
const LIKE_SIZES: f64 = 20.0;

impl List<'_> {
    pub fn account_for_columns(&mut self, facts: &Surroundings, tally: &Tally) -> Result<()> {
        let mut contested = Vec::new();
        for column in 0..self.columns.len() {
            let is_open = matches!(self.role(column), None | Some(Name));
            if !is_open || self.columns[column].is_answered || self.has_enough_doubts() {
                continue;
            }
            tally.work(0, 64 * self.sample.len())?;
            if !self.is_numeric(column) {
                self.ask_about_texts(column);
            } else if !self.are_harmless_numbers(column, facts) {
                match self.holder(column) {
                    Some(holder) => contested.extend(self.ask_about_rival(column, holder)?),
                    None => self.ask_about_numbers(column, facts),
                }
            }
        }
        for column in (0..self.columns.len()).filter(|column| !contested.contains(column)) {
            self.ask_about_use(column, facts);
        }
        Ok(())
    }

    /// The used column whose role the header of `column` claims too.
    fn holder(&self, column: usize) -> Option<usize> {
        let header = self.header(column);
        if header.scope == Scope::Done
            || self.may_be_min_load(column)
            || header.term == Term::Weight && self.is_width_without_count()
        {
            return None;
        }
        let is_alike = |&at: &usize| self.term(at) == header.term && header.term != Term::Unknown;
        let claim = rules::role(header, self.profile(column), self.context);
        let is_rival = |it: &PossibleRole| {
            it.role != Name
                && header.term != Term::Sets
                && (it.is_sure || header.term == Term::Count)
        };
        let is_size = || {
            matches!(header.term, Term::Length | Term::Size | Term::Capacity)
                && header.per.is_none()
                || header.is_measure() && !header.term.is_resource() && self.dimensions.len() == 1
                || header.term == Term::Height
        };
        (self.dimensions.iter().copied().find(is_alike))
            .or_else(|| self.first(claim.filter(is_rival)?.role))
            .or_else(|| is_size().then(|| self.dimensions[0]))
    }

    /// Whether these may be rolls that are ordered by weight.
    pub fn is_width_without_count(&self) -> bool {
        self.term(self.dimensions[0]) == Term::Width
            && self.kind() == ListKind::Items
            && self.first(Demand).is_none()
    }

    /// Asks whether `column` should have the role that `holder` has. Gives the holder if the
    /// answers settle its role too.
    fn ask_about_rival(&mut self, column: usize, holder: usize) -> Result<Option<usize>> {
        let role = self.role(holder).unwrap_or(Size);
        let [own, other] = [holder, column].map(|at| self.table.title(at));
        if own == other && !self.columns[holder].is_answered {
            return Err(self.ambiguous(&[holder, column], role.name()));
        }
        if are_parts(self.header(holder), self.header(column)) {
            let differ =
                self.sampled().any(|row| row.cells[holder].text() != row.cells[column].text());
            let roles = [Ignore, role];
            let offered = 1 + usize::from(differ && !self.columns[holder].is_answered);
            self.ask_role(column, &format!("is not used, nor added to {own}"), &roles[..offered]);
            // Were the holder ignored, this part would take its place, so that is no answer.
            if !std::mem::replace(&mut self.columns[holder].is_sure, true) {
                self.ask_role(
                    holder,
                    &format!("is read as {}", role.label(self.wording())),
                    &[role],
                );
            }
            return Ok(None);
        }
        if self.columns[holder].is_answered {
            return Ok(None);
        }
        let noun = if role == Dimension { "measure" } else { self.noun(role) };
        let doubt = self
            .doubt_about(holder, &format!("is read as the {noun}, but {other} could be it too"));
        let doubt = doubt.or(&own, "column", self.answer(holder, role));
        let mut doubt = doubt.or(&other, "column", self.answer(column, role));
        if role == Demand && self.header(holder).scope == Scope::Each {
            doubt = doubt.or("the one times the other", "column", self.answer(column, Multiplier));
        }
        self.raise(doubt);
        Ok(Some(holder))
    }

    /// Asks about numbers that nothing explains, and offers each role that they could have.
    fn ask_about_numbers(&mut self, column: usize, facts: &Surroundings) {
        let (header, profile) = (self.header(column), self.profile(column));
        let (kept, is_items) =
            (self.role(column).unwrap_or(Ignore), self.kind() == ListKind::Items);
        let (says, mut roles) = match header.term {
            _ if header.scope == Scope::Done && !is_items => {
                let is_room = self.capacity_behind(column).is_some();
                let roles = is_room.then_some(ColumnRole::Used).into_iter().collect();
                ("is not taken from the capacity or from the stock".into(), roles)
            }
            _ if self.may_be_min_load(column) => {
                ("is not used, so a bin may hold less".into(), vec![ColumnRole::MinLoad])
            }
            Term::Allowance | Term::Fraction => {
                ("is not added to the sizes or the numbers of pieces".into(), vec![])
            }
            Term::Time if self.dimensions.iter().all(|&at| self.term(at) != Term::Time) => {
                ("is not used, so pieces at different times need room at once".into(), vec![])
            }
            Term::Weight if self.is_width_without_count() => {
                ("is not turned into a number of rolls, so each row is one roll".into(), vec![])
            }
            Term::Trim => ("is not used".into(), vec![Trim]),
            Term::Pods | Term::Pieces if !is_items => {
                let pieces = format!("pieces in a {}", self.wording().bin);
                let doubt = self.doubt_about(column, &format!("does not limit the {pieces}"));
                let doubt =
                    doubt.or(Ignore.label(self.wording()), "column", self.answer(column, Ignore));
                let most = profile.greatest.to_string();
                return self.raise(match profile.varies || profile.content != Content::Whole {
                    true => doubt,
                    false => doubt.or(&format!("the most {pieces}"), "max_items", most),
                });
            }
            term if term.is_resource() && header.scope != Scope::Done => {
                let is_only = self.dimensions.len() == 1
                    && (facts.room.is_some() || self.context.is_balanced);
                let says = "is not used, since the bins have no capacity for it";
                (says.into(), is_only.then_some(Size).into_iter().collect())
            }
            _ => {
                let roles = self.possible_roles(column, facts);
                let lacks = |role| roles.contains(&role) && self.first(role).is_none();
                let fate = match () {
                    () if lacks(Demand) => ", so each row is one piece",
                    () if lacks(Cost) => &format!(", so every {} costs 1", self.wording().bin),
                    () if lacks(Quantity) => ", so it does not limit the stock",
                    () => "",
                };
                let usage = if kept == Name { "only a name" } else { "not used" };
                (format!("holds numbers but is {usage}{fate}"), roles)
            }
        };
        roles.insert(0, kept);
        self.ask_role(column, &says, &roles);
    }

    /// What a column of numbers could be, for all that its cells show. A role that the list lacks
    /// comes first, and one that the options have given away is left out.
    fn possible_roles(&self, column: usize, facts: &Surroundings) -> Vec<ColumnRole> {
        let (header, profile) = (self.header(column), self.profile(column));
        let is_items = self.kind() == ListKind::Items;
        let is_bare = header.unit.is_none() && profile.unit.is_none();
        let is_count = is_bare
            && matches!(profile.content, Content::Whole | Content::Counts)
            && profile.greatest < GREATEST_COUNT;
        let share = profile.greatest / self.profile(self.dimensions[0]).greatest;
        let is_vague = !self.context.is_linear && !self.context.has_machines
            || !self.columns[self.dimensions[0]].is_sure;
        let is_size = (is_vague || (1.0 / LIKE_SIZES..LIKE_SIZES).contains(&share))
            && profile.is_full
            && facts.room.is_none_or(|room| profile.greatest <= room);
        let multiplies = is_count && is_items && self.first(Demand).is_some();
        let mut roles: Vec<ColumnRole> = [
            (Multiplier, multiplies && profile.greatest <= GREATEST_MULTIPLIER),
            (self.count_role(), is_count && header.term != Term::Sets),
            (Cost, is_bare && !is_items),
            (Size, is_size && header.term != Term::Sets),
            (Group, is_items && profile.varies && header.scope != Scope::Done),
        ]
        .into_iter()
        .filter_map(|(role, is_possible)| is_possible.then_some(role))
        .filter(|&role| {
            role == Group || self.first(role).is_none_or(|at| !self.columns[at].is_answered)
        })
        .collect();
        roles.sort_by_key(|&role| match role {
            Demand | Quantity | Cost if self.first(role).is_none() => 0,
            _ => 1,
        });
        roles
    }

    /// Asks about texts that could part the pieces into groups, or say which rows count.
    fn ask_about_texts(&mut self, column: usize) {
        let (header, profile) = (self.header(column), self.profile(column));
        let (kept, is_items) =
            (self.role(column).unwrap_or(Ignore), self.kind() == ListKind::Items);
        let bin = self.wording().bin;
        let (says, other): (String, _) = if is_items && self.mentions_materials(column) {
            (
                format!("mentions different materials or sections, which may share a {bin}"),
                Some(Group),
            )
        } else if let Some(name) = self.name_with_count(column).filter(|_| is_items) {
            (format!("has counts such as {name}, but each row is one piece"), None)
        } else if self.are_harmless_texts(column) {
            return;
        } else if profile.content == Content::Flags {
            let other =
                (header.scope != Scope::Done && self.first(Include).is_none()).then_some(Include);
            ("says yes and no, but every row counts".into(), other)
        } else if header.term == Term::Status {
            ("differs between rows, but every row counts".into(), None)
        } else if header.term == Term::Time {
            ("is not used, so pieces at different times need room at once".into(), None)
        } else if profile.lacks_values || header.expects_numbers() {
            let example = self.sampled().map(|row| row.cells[column]).find(|it| !it.is_empty());
            let example = example.map_or("text".into(), quote);
            (format!("is not used, since it holds {example} and no numbers"), None)
        } else if is_items {
            (format!("differs between pieces that may share a {bin}"), Some(Group))
        } else {
            (format!("tells the {bin}s apart, but a piece may go into any of them"), None)
        };
        let may_name_bins = is_items && header.scope == Scope::Stock && !self.context.has_length;
        let others = other.into_iter().chain(may_name_bins.then_some(ColumnRole::Bins));
        self.ask_role(column, &says, &[kept].into_iter().chain(others).collect::<Vec<_>>());
    }

    /// Whether two pieces of one group name different materials, as `2x4 stud` and `2x6 joist` do.
    fn mentions_materials(&self, column: usize) -> bool {
        self.context.is_linear
            && match self.profile(column).content {
                Content::Mentions => {
                    !matches!(self.term(column), Term::Note | Term::Detail | Term::Finish)
                }
                content => content == Content::Materials && self.term(column) != Term::Detail,
            }
            && self.splits_groups(column, |text| Some(mention(text)?.material))
    }

    /// A name such as `4x post` or `post x4`, in a list without a demand.
    fn name_with_count(&self, column: usize) -> Option<String> {
        let is_count = |word: &str| {
            let word = word.trim_matches(['(', ')']);
            let number = word.strip_suffix(['x', '×']).or(word.strip_prefix(['x', '×']));
            number.is_some_and(|number| number.parse::<u32>().is_ok())
        };
        let mut names = self.sampled().map(|row| row.cells[column]);
        let lacks_count = self.first(Demand).is_none();
        names
            .find(|it| lacks_count && it.text().contains(' ') && it.text().split(' ').any(is_count))
            .map(quote)
    }

    /// Asks about a used column that may have been taken for what it is not.
    fn ask_about_use(&mut self, column: usize, facts: &Surroundings) {
        let Some(role) = self.role(column).filter(|role| !matches!(role, Name | Ignore)) else {
            return;
        };
        let (header, is_items) = (self.header(column), self.kind() == ListKind::Items);
        let is_hidden =
            self.table.sheet.is_hidden_column(self.table.rows[0].cells[column].column());
        let kind = header.kind().or(self.profile(column).unit.map(|unit| unit.kind()));
        let is_no_length = kind.is_some_and(|kind| !matches!(kind, Kind::Length | Kind::Time))
            || header.term.is_resource();
        let is_measured = self.dimensions.contains(&column) || self.addends.contains(&column);
        if role == Size && is_items && is_no_length && facts.speaks_of_lengths {
            let says = "is read as the size, but is no length, as a kerf, a trim or a bar needs";
            self.ask_role(column, says, &[Size]);
        } else if !self.columns[column].is_sure && role == Size {
            let says = format!("is read as the {}, for want of a clearer header", self.noun(Size));
            self.ask_role(column, &says, &[Size]);
        } else if !self.columns[column].is_sure || is_hidden {
            let says = if is_hidden { "is hidden, but is read as" } else { "is read as" };
            // In papers on cutting stock, `b` and `d` are the demand.
            let is_demand = self.possible_roles(column, facts).first() == Some(&Demand)
                && self.first(Demand).is_none();
            let others = [(Ignore, !is_measured), (Demand, is_demand && !is_measured)];
            let others = others.into_iter().filter(|it| it.1).map(|it| it.0);
            let roles: Vec<ColumnRole> = [role].into_iter().chain(others).collect();
            self.ask_role(column, &format!("{says} {}", role.label(self.wording())), &roles);
        }
    }

    /// Refuses a used cell that has no value. Asks about what a cell or its header shows beside a
    /// number, if that was not understood, and about a count that several rows share.
    pub fn account_for_cells(&mut self, tally: &Tally) -> Result<()> {
        let numeric = self.numeric_columns();
        for column in 0..self.columns.len() {
            let Some(role) = self.role(column).filter(|role| !matches!(role, Name | Ignore)) else {
                continue;
            };
            tally.work(0, self.table.rows.len())?;
            for row in &self.table.rows {
                if let Some(missing) = row.cells[column].missing() {
                    let error = missing.error(&self.subject(row, column), row.cells[column]);
                    return Err(self.table.locate(row.cells[column], error));
                }
            }
            let cells = || self.table.rows.iter().map(|row| row.cells[column]);
            let (header, is_count) = (self.header(column), role == self.count_role());
            let is_plain_number = is_count || header.term == Term::Length && header.unit.is_none();
            let aside = header.aside.as_deref().filter(|it| is_plain_number && is_strange(it));
            let is_share =
                |row| self.table.figure(row, column).is_ok_and(|it| it.suffix == Suffix::Percent);
            let says = if !numeric.contains(&column) {
                continue;
            } else if let Some(words) = cells().find_map(|cell| cell.unread_format()) {
                format!(
                    "has a number format that shows \"{words}\", but only the stored number is read"
                )
            } else if let Some(word) = aside {
                format!("says \"{word}\", which is not applied to its numbers")
            } else if let Some(copy) = cells().find(|cell| is_count && cell.is_merged_copy()) {
                format!(
                    "is merged with the cell above on line {}, and counts in full for each row",
                    copy.line()
                )
            } else if self.profile(column).is_percent && !self.sampled().all(is_share) {
                "has percentages in some cells only, and 60% is read as 60".into()
            } else {
                continue;
            };
            self.ask_as_is(column, &says);
        }
        Ok(())
    }
}

/// Whether two headers name two parts of one thing, as `CPU1` and `CPU2` or `Qty left` and
/// `Qty right` do, and not two ways to state it.
fn are_parts(first: &Header, second: &Header) -> bool {
    let stem = |header: &Header| {
        header.key.trim_end_matches(|c: char| c.is_numeric() || c == ' ').to_owned()
    };
    let are_numbered = first.key != second.key && stem(first) == stem(second);
    let are_qualified = first.scope == Scope::Other && second.scope == Scope::Other;
    first.term == second.term && (are_numbered || are_qualified && first.term == Term::Count)
}

/// Whether a word in brackets is neither a letter from a drawing nor one that headers are known by.
fn is_strange(word: &str) -> bool {
    word.chars().count() > 1 && !Header::new(word).is_known() && word != "pcs"
}
