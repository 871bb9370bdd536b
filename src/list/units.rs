//! The units of a dimension's sizes and capacities, where some or all of them name none.

use std::ops::RangeInclusive;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::columns::List;
use crate::error::Result;
use crate::instance::unit::{Amount, Conversion, Kind, Measure, Notation, UnitChoice};
use crate::instance::{Unit, Warning};
use crate::options::amend::unit_doubt;
use crate::options::{ColumnRole, ReadOptions};

/// A bar so many times as long as the longest piece is probably in another unit.
const ABSURD_RATIO: f64 = 400.0;
/// No bar is longer than this many millimetres.
const LONGEST_BAR: f64 = 20_000.0;
/// A number without a unit is like its neighbours with one if within this factor of them.
const LIKE_NEIGHBOURS: f64 = 20.0;
/// Beside `12Gi`, Kubernetes means bytes by a bare number. Below this, nobody does.
const FEWEST_BYTES: i64 = 1_000_000;

/// One dimension of a job.
pub(super) struct Dimension<'l, 'a> {
    pub index: usize,
    pub items: &'l mut List<'a>,
    /// `None` if the option `capacity` gives the capacities.
    pub bins: Option<&'l mut List<'a>>,
    pub sizes: Vec<Amount>,
    pub capacities: Vec<Amount>,
    pub options: &'l ReadOptions,
    /// Whether a size could be a thousand times what it was read as.
    pub has_ambiguous: bool,
}

impl Dimension<'_, '_> {
    /// Gives units to the amounts that lack one, if any has one, and chooses the dimension's.
    pub fn settle(&mut self) -> Result<Conversion> {
        let given = self.options.unit.filter(|_| self.index == 0);
        fill(&mut self.sizes, given);
        let column = self.items.dimensions[self.index];
        fill_from_neighbours(&mut self.sizes, self.items, column);
        if let Some(bins) = &mut self.bins {
            let column = bins.dimensions[self.index];
            fill_like_sizes(&mut self.capacities, &self.sizes);
            fill_from_neighbours(&mut self.capacities, bins, column);
        }
        match [&self.sizes, &self.capacities].map(|amounts| measures(amounts).is_empty()) {
            [true, false] => self.guess_for_sizes(),
            [false, true] => self.guess_for_capacities(),
            [true, true] => self.doubt_scale(),
            [false, false] => {}
        }
        self.doubt_asides();
        let header = self.items.header(column);
        let has_addends = self.index == 0 && !self.items.addends.is_empty();
        let declared = self.declared().filter(|_| !has_addends && !header.is_feet_and_inches);
        let mut choice = UnitChoice::new(declared.map(Unit::of).unwrap_or_default());
        self.sizes.iter().for_each(|&size| choice.size(size));
        self.capacities.iter().for_each(|&capacity| choice.other(capacity));
        choice.finish().map_err(|error| {
            self.items.table.locate(
                self.items
                    .table
                    .head
                    .cells
                    .get(column)
                    .copied()
                    .unwrap_or(self.items.table.head.blank()),
                error,
            )
        })
    }

    /// The unit in the header of the sizes, unless every cell has another.
    fn declared(&self) -> Option<Measure> {
        let unit = self.items.header(self.items.dimensions[self.index]).unit;
        unit.filter(|_| self.sizes.iter().any(|size| size.measure() == unit))
    }

    /// Sizes without a unit are in that of the capacities, if they are then in keeping with them.
    fn guess_for_sizes(&mut self) {
        let stated = measures(&self.capacities)[0];
        let (typical, greatest) = (median(&self.sizes, None), greatest(&self.sizes, None));
        let room = |measure| self::greatest(&self.capacities, Some(measure));
        let is_in_keeping =
            |measure| typical <= room(measure) && greatest * ABSURD_RATIO > room(measure);
        let has_fractions =
            self.sizes.iter().any(|size| size.unit.notation() == Notation::Fractions);
        let usual = stated.kind().usual().iter().copied();
        let mut others = usual.filter(|it| it.is_imperial() == stated.is_imperial()).rev();
        let likeliest = match stated.kind() {
            Kind::Length if has_fractions => Measure::Inch,
            Kind::Bytes if typical >= FEWEST_BYTES as f64 && typical > room(stated) => {
                Measure::Byte
            }
            _ if is_in_keeping(stated) || self.index > 0 => stated,
            Kind::Length => {
                let guess = others.find(|&it| is_in_keeping(it)).unwrap_or(stated);
                if guess != stated {
                    let cause =
                        format!("the bins are in {}, but the sizes have no unit", stated.symbol());
                    self.items.warn(unit_doubt(self.items.table.sheet.file(), &cause, guess));
                }
                guess
            }
            _ => stated,
        };
        fill(&mut self.sizes, Some(likeliest));
    }

    /// Capacities without a unit are in that of the sizes: the smallest that holds them, if the
    /// sizes have several.
    fn guess_for_capacities(&mut self) {
        let mut own = measures(&self.sizes);
        if self.sizes.iter().any(|size| size.unit.notation() == Notation::FeetAndInches) {
            own.push(Measure::Foot);
        } else if let Some(declared) = self.declared() {
            own = vec![declared];
        }
        own.extend((own == [Measure::Millicore]).then_some(Measure::Core));
        let room = greatest(&self.capacities, None);
        let holds = |&measure: &Measure| median(&self.sizes, Some(measure)) <= room;
        let mut fitting = own.iter().copied().filter(holds);
        let measure = match own[0].kind() {
            Kind::Bytes
                if room >= FEWEST_BYTES as f64
                    && own[0] > Measure::Kibibyte
                    && self.bins.is_some()
                    && self.declared().is_none() =>
            {
                Measure::Byte
            }
            _ => fitting.next().unwrap_or(own[0]),
        };
        let is_bar = |it: &Measure| {
            *it > measure
                && it.kind() == Kind::Length
                && room * it.ratio(Measure::Millimetre) <= LONGEST_BAR
        };
        if let Some(other) = fitting.find(is_bar) {
            self.doubt_capacity(measure, other);
        } else if self.is_absurd(Some(measure)) && measure != Measure::Millimetre {
            self.doubt_capacity(
                measure,
                if measure.is_imperial() { Measure::Inch } else { Measure::Millimetre },
            );
        }
        fill(&mut self.capacities, Some(measure));
    }

    fn doubt_capacity(&mut self, taken: Measure, other: Measure) {
        let number = self.capacities.iter().map(|it| it.number).max().unwrap_or_default();
        let [taken, other] = [taken, other].map(|measure| format!("{number}{}", measure.symbol()));
        match &mut self.bins {
            Some(bins) => {
                let says = format!(
                    "has no unit, so {number} is read as {taken}; if it is {other}, put the unit in the header"
                );
                bins.doubt(bins.dimensions[self.index], &says, &[ColumnRole::Size]);
            }
            None if self.items.dimensions.len() == 1 => {
                let message =
                    format!("the capacity has no unit, and is read as {taken}, like the sizes");
                let warning = Warning::new(self.items.table.sheet.file(), message);
                self.items
                    .warn(warning.or(&taken, "capacity", &taken).or(&other, "capacity", &other));
            }
            None => {}
        }
    }

    /// Whether the sizes, in `measure`, are far too short for bare capacities.
    fn is_absurd(&self, measure: Option<Measure>) -> bool {
        let shortest = self
            .capacities
            .iter()
            .filter_map(|it| it.number.to_f64())
            .fold(f64::INFINITY, f64::min);
        let is_length = self.index == 0 && self.items.context.has_length;
        is_length
            && shortest.is_finite()
            && greatest(&self.sizes, measure) * ABSURD_RATIO < shortest
    }

    /// Warns about lengths such as 2.4 for bars of 6000.
    fn doubt_scale(&mut self) {
        if !self.is_absurd(None) {
            return;
        }
        let longest = self.sizes.iter().map(|size| size.number).max().unwrap_or_default();
        let message = format!(
            "the longest piece is only {longest}, but is read in the same unit as the bins"
        );
        let mut warning = Warning::new(self.items.table.sheet.file(), message).or(
            "in the same unit",
            "unit",
            "mm",
        );
        if self.has_ambiguous {
            let column = self.items.dimensions[0];
            let has_commas =
                self.items.table.rows.iter().any(|row| row.cells[column].text().contains(','));
            warning = warning.or(
                "in thousands",
                "decimal_mark",
                if has_commas { "point" } else { "comma" },
            );
        }
        if let ([capacity], None) = (&self.capacities[..], &self.bins) {
            warning = warning.or("in a larger unit", "capacity", format!("{}mm", capacity.number));
        }
        self.items.warn(warning);
    }

    /// Warns about headers such as `net (Mbps)` and `net (Gbps)`, whose units are not known.
    fn doubt_asides(&mut self) {
        let Some(bins) = &mut self.bins else { return };
        let (item, bin) = (self.items.dimensions[self.index], bins.dimensions[self.index]);
        let asides = [self.items.header(item), bins.header(bin)].map(|it| it.aside.as_ref());
        if asides[0].zip(asides[1]).is_some_and(|(own, other)| own != other) {
            let says = format!(
                "is compared with {} of the items without conversion",
                self.items.table.title(item)
            );
            bins.doubt(
                bin,
                &says,
                &[if self.index == 0 { ColumnRole::Size } else { ColumnRole::Dimension }],
            );
        }
    }
}

/// Among capacities with a unit, gives a bare one that of the sizes, if it is then like the others.
fn fill_like_sizes(capacities: &mut [Amount], sizes: &[Amount]) {
    let [measure] = measures(sizes)[..] else { return };
    let usual = usual_range(capacities, measure);
    for capacity in
        capacities.iter_mut().filter(|it| number_in(it, None).is_some_and(|it| usual.contains(&it)))
    {
        *capacity = capacity.or_in(Some(measure));
    }
}

/// The numbers of `measure` that are like those of the `amounts` that have a unit.
fn usual_range(amounts: &[Amount], measure: Measure) -> RangeInclusive<f64> {
    let numbers = || {
        amounts
            .iter()
            .filter(|it| it.measure().is_some())
            .filter_map(|it| number_in(it, Some(measure)))
    };
    numbers().fold(f64::INFINITY, f64::min) / LIKE_NEIGHBOURS
        ..=numbers().fold(0.0, f64::max) * LIKE_NEIGHBOURS
}

/// In a column where only some cells have a unit, gives the others the likeliest.
fn fill_from_neighbours(amounts: &mut [Amount], list: &mut List, column: usize) {
    let stated = measures(amounts);
    let Some(&smallest) =
        stated.first().filter(|_| amounts.iter().any(|it| it.measure().is_none()))
    else {
        return;
    };
    let has_fractions = amounts.iter().any(|it| it.unit.notation() != Notation::Decimals);
    let measure = if smallest == Measure::Foot && has_fractions { Measure::Inch } else { smallest };
    let usual = usual_range(amounts, measure);
    let mut odd = None;
    for amount in amounts.iter_mut().filter(|it| it.measure().is_none()) {
        let is_bytes =
            measure.kind() == Kind::Bytes && amount.number >= Decimal::from(FEWEST_BYTES);
        let is_clear = match measure.kind() {
            Kind::Cores => true,
            Kind::Bytes => {
                is_bytes
                    || (stated.len() == 1
                        && usual.contains(&amount.number.to_f64().unwrap_or_default()))
            }
            _ => {
                measure != Measure::Foot
                    && usual.contains(&amount.number.to_f64().unwrap_or_default())
            }
        };
        odd = odd.or((!is_clear && !amount.number.is_zero()).then_some(amount.number));
        *amount = amount.or_in(Some(if is_bytes { Measure::Byte } else { measure }));
    }
    if let Some(number) = odd {
        let says = format!(
            "has units in some cells only, so {number} is read as {number}{}",
            measure.symbol()
        );
        let role = list.columns[column].role.unwrap_or(ColumnRole::Size);
        list.doubt(column, &says, &[role]);
    }
}

fn fill(amounts: &mut [Amount], measure: Option<Measure>) {
    amounts.iter_mut().for_each(|amount| *amount = amount.or_in(measure));
}

/// The measures that `amounts` are in, from the smallest.
fn measures(amounts: &[Amount]) -> Vec<Measure> {
    let mut measures = Vec::new();
    for measure in amounts.iter().filter_map(|amount| amount.measure()) {
        if let Err(at) = measures.binary_search(&measure) {
            measures.insert(at, measure);
        }
    }
    measures
}

fn number_in(amount: &Amount, measure: Option<Measure>) -> Option<f64> {
    Some(
        amount.number.to_f64()?
            * amount.measure().zip(measure).map_or(1.0, |(own, wanted)| own.ratio(wanted)),
    )
}

fn greatest(amounts: &[Amount], measure: Option<Measure>) -> f64 {
    amounts.iter().filter_map(|it| number_in(it, measure)).fold(0.0, f64::max)
}

/// Of up to a thousand of the `amounts`; the lower of two in the middle.
fn median(amounts: &[Amount], measure: Option<Measure>) -> f64 {
    let mut numbers: Vec<f64> = amounts
        .iter()
        .step_by(amounts.len() / 1000 + 1)
        .filter_map(|it| number_in(it, measure))
        .collect();
    numbers.sort_by(f64::total_cmp);
    numbers.get(numbers.len().saturating_sub(1) / 2).copied().unwrap_or_default()
}
