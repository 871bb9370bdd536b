//! Which unused columns cannot change the plan: those that are known to be of no concern, and
//! those that the used columns explain. Any other is [asked about](super::account).

use std::collections::HashMap;

use rust_decimal::prelude::ToPrimitive;

use super::columns::List;
use super::durations::is_outcome_of_test;
use super::materials::{is_place, is_treatment, is_word_of_stock};
use super::profile::Content;
use super::sizes::is_in_keeping;
use super::vocabulary::{Scope, Term};
use super::words::tokens;
use crate::instance::unit::{Amount, Kind};
use crate::options::ColumnRole::{Cost, Demand, Group, Kerf, Name, Quantity};
use crate::options::{ListKind, ReadOptions};
use crate::table::Row;

/// What turns a length into the same length in another unit, or does so as a divisor.
const SCALES: [f64; 7] = [1.0, 10.0, 100.0, 1000.0, 12.0, 25.4, 304.8];
/// A computed number may be rounded by this share of it.
const ROUNDING: f64 = 0.02;
/// From this number on, `Batch` numbers the batches and does not count their pieces.
const GREATEST_LOT: f64 = 100.0;
/// A longer text is a remark, and no label.
const WORDS_IN_A_LABEL: usize = 4;

/// What the other list and the options say, for judging one list.
pub(super) struct Surroundings {
    /// The capacity, if the options give it as one bare number.
    pub room: Option<f64>,
    /// The capacities in the first dimension, as they are written.
    pub capacities: Vec<f64>,
    pub pieces: f64,
    /// Whether there is a kerf, a trim, or a capacity that is a length.
    pub speaks_of_lengths: bool,
    pub has_kerf: bool,
    pub has_trim: bool,
    pub has_max_items: bool,
}

impl Surroundings {
    pub fn of(items: &List, bins: Option<&List>, options: &ReadOptions) -> Self {
        let given = options.capacity.first().and_then(|text| Amount::parse(text, None).ok());
        let number = given.and_then(|amount| amount.number.to_f64());
        let is_bare = given.is_some_and(|it| it.measure().is_none()) && options.capacity.len() == 1;
        let is_length = given.is_some_and(|it| it.unit.kind() == Some(Kind::Length))
            && items.header(items.dimensions[0]).kind() != Some(Kind::Cores);
        let of_bins = bins.into_iter().flat_map(|bins| bins.numbers(bins.dimensions[0]));
        let count = |row| items.first(Demand).and_then(|at| items.estimate(row, at)).unwrap_or(1.0);
        let has_kerf = options.gives("kerf")
            || [items].into_iter().chain(bins).any(|list| list.first(Kerf).is_some());
        Self {
            room: number.filter(|_| is_bare),
            capacities: of_bins.chain(number).collect(),
            pieces: items.table.rows.iter().map(count).sum(),
            speaks_of_lengths: is_length
                || options.gives_positive("kerf")
                || options.gives_positive("trim"),
            has_kerf,
            has_trim: options.gives("trim"),
            has_max_items: options.gives("max_items"),
        }
    }
}

impl Term {
    /// Whether it names a row or says something about it that no plan depends on.
    fn is_descriptive(self) -> bool {
        use Term::*;
        matches!(self, Detail | Note | Position | Description | Name | Label | Id | Item)
    }
}

impl List<'_> {
    pub fn are_harmless_numbers(&self, column: usize, facts: &Surroundings) -> bool {
        let (header, profile) = (self.header(column), self.profile(column));
        let (context, is_items) = (self.context, self.kind() == ListKind::Items);
        let fellow = self.dimensions.iter().find(|&&at| self.term(at) == header.term);
        let has_count = self.first(self.count_role()).is_some();
        let is_known = match header.term {
            _ if profile.numbers_rows || (profile.greatest == 0.0 && !profile.varies) => true,
            // The legs of a bent bar, whose whole length is the size.
            _ if context.has_legs && context.has_length && header.key.chars().count() == 1 => true,
            // `Per floor` counts something.
            Term::Note if header.scope == Scope::Each => false,
            // A bar number that repeats is a diameter.
            Term::Id => !(is_items && context.is_linear && profile.repeats && profile.varies),
            term if term.is_descriptive() => true,
            Term::Part => self.role(column) == Some(Name) || has_count,
            Term::Number => profile.ascends && (column < self.dimensions[0] || has_count),
            Term::Lot => has_count || !is_items || profile.greatest >= GREATEST_LOT,
            Term::Time => !self.is_time_window(column),
            Term::Sets => {
                let is_total =
                    self.first(Demand).is_some_and(|at| self.header(at).scope == Scope::Total);
                is_total || profile.greatest <= 1.0
            }
            Term::Cost | Term::Value if is_items => true,
            // A rate or a sum, beside the price of one bin.
            Term::Cost | Term::Value => self.first(Cost).is_some_and(|at| {
                let is_other = header.per.is_some() || header.scope == Scope::Total;
                self.header(at).per.is_none() && (is_other || header.term == Term::Value)
            }),
            Term::Pods | Term::Pieces
                if !is_items && (header.term == Term::Pods || header.scope != Scope::Plain) =>
            {
                facts.has_max_items || self.numbers(column).all(|most| most >= facts.pieces)
            }
            _ if header.scope == Scope::Done && !is_items => false,
            // What bins have, and no item needs.
            term if !is_items && fellow.is_none() => {
                term.is_resource() || term.is_across() || term.is_bulk()
            }
            // A limit or a usage, beside the request.
            term if is_items && term.is_resource() => {
                fellow.is_some()
                    && (matches!(header.scope, Scope::Max | Scope::Done) || profile.is_percent)
            }
            Term::Weight if self.is_width_without_count() => false,
            Term::Weight if context.has_rolls => true,
            term if is_items && term.is_bulk() && fellow.is_none() => {
                context.has_length
                    || !facts.room.is_some_and(|room| is_in_keeping(profile.greatest, room))
            }
            // The stock, repeated in every row of the items.
            _ if is_items && (header.scope == Scope::Stock || header.term == Term::Capacity) => {
                let is_it =
                    |&room: &f64| scales().any(|it| is_near(profile.greatest * it, room, 0.0));
                !profile.varies
                    && (facts.capacities.is_empty() || facts.capacities.iter().any(is_it))
            }
            _ => false,
        };
        is_known || self.is_computed(column)
    }

    /// Whether a column is a size in another unit, or the count times a size, a price or a weight.
    fn is_computed(&self, column: usize) -> bool {
        let count = self.first(self.count_role());
        let is_twin = |&at: &usize| {
            self.term(at) == self.term(column) && self.header(at).unit == self.header(column).unit
        };
        let header = self.header(column);
        let is_length = header.kind() == Some(Kind::Length) || header.term == Term::Size;
        let is_open = is_length || header.scope == Scope::Total || header.term == Term::Unknown;
        // A few small whole numbers may be counts, and agree with the sizes by chance.
        let may_count = self.profile(column).content == Content::Whole
            && header.kind().is_none()
            && (count.is_none()
                || self.sample.len() < 3 && self.profile(column).greatest < GREATEST_LOT);
        if !is_open || may_count || header.term == Term::Count {
            return false;
        }
        let follows = |base: usize, factor: Option<usize>| {
            let pair = |row: &Row| {
                let times = factor.map_or(Some(1.0), |at| self.estimate(row, at))?;
                let places = self.table.figure(row, column).ok()?.point.scale();
                let step = 0.1f64.powi(places as i32);
                Some((self.estimate(row, column)?, self.estimate(row, base)? * times, step))
            };
            let pairs: Vec<_> = self.sampled().filter_map(pair).collect();
            let holds = |scale: f64| {
                pairs.iter().all(|&(own, other, step)| is_near(own, other * scale, step))
            };
            !pairs.is_empty() && scales().any(holds)
        };
        let is_factor = |&at: &usize| {
            at != column
                && self.is_numeric(at)
                && (self.term(at) == Term::Cost || self.term(at).is_bulk())
        };
        let factors = (0..self.columns.len().min(64)).filter(is_factor);
        let is_multiplied = self.first(Demand).is_some_and(|at| self.profile(at).greatest > 1.0);
        let is_copy = !self.dimensions.iter().any(is_twin) && follows(self.dimensions[0], None);
        let is_product = (is_multiplied || self.header(column).scope == Scope::Total)
            && self
                .dimensions
                .iter()
                .copied()
                .take(8)
                .chain(factors)
                .any(|base| follows(base, count));
        is_copy || is_product
    }

    /// Whether this is the first of several times, such as a start and an end, that differ between
    /// tasks. Nobody cuts bars by the clock.
    fn is_time_window(&self, column: usize) -> bool {
        let is_time =
            |&at: &usize| self.term(at) == Term::Time && self.profile(at).content != Content::Empty;
        let times = || (0..self.columns.len()).filter(is_time);
        let is_open = |&at: &usize| {
            let is_log = self.context.is_balanced && !self.header(at).is_duration();
            self.profile(at).varies && !self.dimensions.contains(&at) && !is_log
        };
        self.kind() == ListKind::Items
            && !self.context.has_length
            && times().nth(1).is_some()
            && times().find(is_open) == Some(column)
    }

    pub fn are_harmless_texts(&self, column: usize) -> bool {
        let (header, profile) = (self.header(column), self.profile(column));
        let (context, is_items) = (self.context, self.kind() == ListKind::Items);
        let texts =
            || self.sampled().map(|row| row.cells[column].text()).filter(|it| !it.is_empty());
        let differs = profile.varies || profile.has_gaps;
        let are_labels = || {
            let is_short = texts().all(|text| text.split_whitespace().count() <= WORDS_IN_A_LABEL);
            let names_places = context.is_linear && (profile.names_places || is_place(&header.key));
            differs && profile.repeats && is_short && !names_places && !self.is_in_names(column)
        };
        match header.term {
            _ if profile.content == Content::Empty => true,
            Term::Time => !self.is_time_window(column),
            Term::Id if is_items && header.scope == Scope::Stock => !differs,
            term if term.is_descriptive() => true,
            Term::Part | Term::Pieces | Term::Pods | Term::Amount | Term::Number | Term::Lot => {
                true
            }
            Term::Status => {
                !differs || context.is_balanced && texts().all(|it| is_outcome_of_test(&it))
            }

            Term::Cost => is_items || self.first(Cost).is_some(),
            Term::Count | Term::OnHand if !is_items => self.first(Quantity).is_some(),
            _ if header.scope == Scope::Total && header.term != Term::Count => true,
            Term::Value | Term::Unit | Term::LengthUnit | Term::PriceUnit => true,
            _ if profile.content == Content::Flags => {
                !differs || header.term.is_resource() && !is_items
            }
            term if header.expects_numbers() => !is_items || term.is_bulk(),
            _ if profile.lacks_values => false,
            _ if profile.content == Content::Dates => true,
            Term::Finish => {
                !is_items || !differs || context.has_machines || texts().any(|it| is_treatment(&it))
            }
            Term::Kind if !is_items || !context.is_linear => true,
            _ if is_items && header.scope == Scope::Stock => !differs,
            Term::Kind if texts().any(|text| is_word_of_stock(&text)) => !differs,
            // Beside a material, a kind is that of the part, unless it looks like a code.
            Term::Kind
                if self.first(Group).is_some()
                    && !texts().any(|it| it.contains(char::is_numeric)) =>
            {
                true
            }
            _ if !is_items && self.role(column) == Some(Name) => true,
            _ => context.is_balanced && !context.has_length || !are_labels(),
        }
    }

    /// Whether each text is a part of its row's name, as the family `m5` is of `m5.large`.
    fn is_in_names(&self, column: usize) -> bool {
        let name = self.first(Name).filter(|&at| at != column && self.kind() == ListKind::Bins);
        name.is_some_and(|at| {
            self.sampled().all(|row| row.cells[at].text().contains(&*row.cells[column].text()))
        })
    }

    /// Whether two rows of one group differ in what `read` finds in `column`.
    pub fn splits_groups(&self, column: usize, read: impl Fn(&str) -> Option<Vec<String>>) -> bool {
        let (groups, mut seen) = (self.with_role(Group), HashMap::new());
        self.sampled().any(|row| {
            let group: Vec<_> = groups.iter().map(|&at| tokens(&row.cells[at].text())).collect();
            let own = read(&row.cells[column].text());
            own.is_some_and(|own| *seen.entry(group).or_insert_with(|| own.clone()) != own)
        })
    }
}

fn scales() -> impl Iterator<Item = f64> {
    SCALES.into_iter().flat_map(|scale| [scale, 1.0 / scale])
}

/// Whether `shown` is `exact`, rounded to a multiple of `step`.
fn is_near(shown: f64, exact: f64, step: f64) -> bool {
    (shown - exact).abs() <= (step / 2.0).min(ROUNDING * exact) + 1e-6 * exact
}
