//! The units of a dimension's sizes and capacities, where some or all of them name none.
//!
//! A bare number is in the unit of the numbers that it is compared with. It is in doubt if that
//! makes an unusual job and another unit makes a usual one.

use std::ops::RangeInclusive;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::columns::List;
use super::headers::Header;
use super::loads::LOADS;
use super::vocabulary::Term;
use crate::control::Tally;
use crate::error::{Error, Result, Warning};
use crate::instance::Unit;
use crate::instance::unit::{Amount, Conversion, Kind, Measure, Notation, UnitChoice};
use crate::options::{ColumnFact, Prefixes, ReadOptions};

/// A bin is usually less than so many times its largest piece, and hardly ever [`ABSURD`] times.
const USUAL: f64 = 25.0;
const ABSURD: f64 = 400.0;
/// A number without a unit is like its neighbours with one if within this factor of them.
const LIKE_NEIGHBOURS: f64 = 20.0;
/// Beside `12Gi`, Kubernetes means bytes by a bare number. Below this, nobody does.
const FEWEST_BYTES: f64 = 1e6;
/// Each decimal multiple of a byte, and the binary one that many mean by it.
const PREFIXES: [(Measure, Measure); 4] = [
    (Measure::Kilobyte, Measure::Kibibyte),
    (Measure::Megabyte, Measure::Mebibyte),
    (Measure::Gigabyte, Measure::Gibibyte),
    (Measure::Terabyte, Measure::Tebibyte),
];

/// One dimension of a job, or both sides of its rectangles: then each length is followed by its width.
pub(super) struct Dimension<'l, 'a> {
    index: usize,
    items: &'l mut List<'a>,
    /// `None` if the option `capacity` gives the capacities.
    bins: Option<&'l mut List<'a>>,
    options: &'l ReadOptions,
    pub sizes: Vec<Amount>,
    pub capacities: Vec<Amount>,
    /// Per role in [`LOADS`], that part of each capacity, or empty. [`Self::settle`] reads them.
    pub loads: [Vec<Amount>; 2],
}

impl<'l, 'a> Dimension<'l, 'a> {
    pub fn read(
        index: usize,
        items: &'l mut List<'a>,
        mut bins: Option<&'l mut List<'a>>,
        options: &'l ReadOptions,
        tally: &Tally,
    ) -> Result<Self> {
        let amounts = |list: &List| -> Result<Vec<Amount>> {
            let mut amounts = Vec::with_capacity(list.table.rows.len());
            for row in &list.table.rows {
                tally.work(0, 64)?;
                let size = list.size(row, index)?;
                if list.context.has_sheets {
                    let width = list.size(row, 1)?;
                    amounts.extend([size.or_in(width.measure()), width.or_in(size.measure())]);
                } else {
                    amounts.push(size);
                }
            }
            Ok(amounts)
        };
        let mut sizes = amounts(items)?;
        let kind = items.header(items.dimensions[index]).kind();
        let kind = kind.or_else(|| sizes.iter().find_map(|size| size.unit.kind()));
        if kind == Some(Kind::Time) {
            items.settle_durations(items.dimensions[index], &mut sizes);
            bins.iter_mut().for_each(|bins| bins.expect_durations(index));
        }
        let given = |text: &String| {
            Amount::parse(text, kind)
                .map_err(|it| Error::usage(it.error("the capacity", text).message()))
        };
        let capacities = match &bins {
            Some(bins) if bins.has_capacities() => amounts(bins)?,
            Some(_) => Vec::new(),
            None if items.context.has_sheets => {
                options.capacity.iter().map(given).collect::<Result<_>>()?
            }
            None => options.capacity.get(index).into_iter().map(given).collect::<Result<_>>()?,
        };
        Ok(Self { index, items, bins, options, sizes, capacities, loads: Default::default() })
    }

    /// Gives units to the amounts that lack one, if any has one, and chooses the dimension's.
    /// A list that `has_ambiguous` numbers could have sizes a thousand times as great.
    pub fn settle(&mut self, has_ambiguous: bool) -> Result<Conversion> {
        let column = self.column();
        fill(&mut self.sizes, self.options.unit.filter(|_| self.index == 0));
        fill_from_neighbours(&mut self.sizes, self.items, column);
        if let Some(bins) = &mut self.bins {
            let column = bins.dimensions[self.index];
            fill_like_sizes(&mut self.capacities, &self.sizes);
            fill_from_neighbours(&mut self.capacities, bins, column);
        }
        match [&self.sizes, &self.capacities].map(|amounts| measures(amounts).is_empty()) {
            _ if self.capacities.is_empty() => {}
            [true, false] => self.infer_for_sizes(),
            [false, true] => self.infer_for_capacities(),
            [true, true] => self.ask_about_scale(has_ambiguous),
            [false, false] => {}
        }
        if let Some(bins) = &self.bins {
            // Without a capacity, what is used is compared with the sizes.
            let like_sizes = Amount::default().or_in(measures(&self.sizes).first().copied());
            let mut beside = self.capacities.clone();
            beside.resize(bins.table.rows.len(), like_sizes);
            for (loads, role) in self.loads.iter_mut().zip(LOADS) {
                *loads = bins.loads(role, self.index, &beside)?;
            }
        }
        self.settle_prefixes();
        self.ask_about_asides();
        let header = self.items.header(column);
        let has_addends = self.index == 0 && !self.items.addends.is_empty();
        let declared = header.unit.filter(|_| !has_addends && !header.is_feet_and_inches);
        let of_times = self.options.unit.filter(|it| it.kind() == Kind::Time && self.index == 0);
        let declared = declared.or(of_times).filter(|&unit| measures(&self.sizes).contains(&unit));
        let is_shared = |&unit: &Measure| {
            let of_width = || self.items.header(self.items.dimensions[1]).unit;
            !self.items.context.has_sheets || of_width().is_none_or(|own| own == unit)
        };
        let declared = declared.filter(is_shared);
        let mut choice = UnitChoice::new(declared.map(Unit::of).unwrap_or_default());
        self.sizes.iter().for_each(|&size| choice.size(size));
        self.capacities
            .iter()
            .chain(self.loads.iter().flatten())
            .for_each(|&amount| choice.other(amount));
        choice.finish().map_err(|error| self.items.table.locate_header(column, error))
    }

    fn column(&self) -> usize {
        self.items.dimensions[self.index]
    }

    /// The unit of sizes that have none, beside capacities that have one.
    fn infer_for_sizes(&mut self) {
        let stated = measures(&self.capacities)[0];
        let (typical, largest) = (median(&self.sizes, None), greatest(&self.sizes, None));
        let room = |measure| greatest(&self.capacities, Some(measure));
        let fits =
            |measure, ratio: f64| typical <= room(measure) && room(measure) < largest * ratio;
        let has_notation = |notation| self.sizes.iter().any(|it| it.unit.notation() == notation);
        let mut others = alternatives(stated);
        others.retain(|&other| largest <= room(other) && fits(other, ABSURD));
        others.sort_by_key(|it| (it.is_imperial() != stated.is_imperial(), std::cmp::Reverse(*it)));
        if others.first().is_some_and(|it| it.is_imperial() == stated.is_imperial()) {
            others.retain(|it| it.is_imperial() == stated.is_imperial());
        }
        let are_whole = self.sizes.iter().all(|size| size.number.is_integer());
        let units = match (stated.kind(), &others[..]) {
            (Kind::Length, _) if has_notation(Notation::Fractions) => vec![Measure::Inch],
            (Kind::Bytes, _) if typical >= FEWEST_BYTES && typical > room(stated) => {
                vec![Measure::Byte]
            }
            (_, []) => vec![stated],
            _ if fits(stated, USUAL) => vec![stated],
            _ if fits(stated, ABSURD) => [vec![stated], others].concat(),
            (Kind::Length, &[only])
                if fits(only, USUAL)
                    && only.is_imperial() == stated.is_imperial()
                    && (typical > room(stated) || !are_whole) =>
            {
                others
            }
            _ => [others, vec![stated]].concat(),
        };
        fill(&mut self.sizes, Some(units[0]));
        if units.len() > 1 {
            let (stated, taken) = (stated.symbol(), units[0].symbol());
            let cause = format!(
                "the {}s are in {stated}, but the sizes have no unit; they are read as {taken}",
                self.items.wording().bin
            );
            let offer = |doubt: Warning, unit: &Measure| match self.index {
                0 => doubt.or(unit.symbol(), "unit", unit.symbol()),
                _ => doubt.or(unit.symbol(), "column", self.items.answer(self.column(), *unit)),
            };
            let doubt = units.iter().fold(self.items.doubt(cause), offer);
            self.items.raise(doubt);
        }
    }

    /// The unit of capacities that have none: that of the sizes' header, or else the smallest in
    /// their cells that holds them.
    fn infer_for_capacities(&mut self) {
        let declared = self.items.header(self.column()).unit;
        let mut own = measures(&self.sizes);
        if self.sizes.iter().any(|size| size.unit.notation() == Notation::FeetAndInches) {
            own.push(Measure::Foot);
        } else if let Some(declared) = declared {
            own = vec![declared];
        }
        own.extend((own == [Measure::Millicore]).then_some(Measure::Core));
        let room = greatest(&self.capacities, None);
        let holds = |measure: &Measure| median(&self.sizes, Some(*measure)) <= room;
        let is_usual = |measure: &Measure| holds(measure) && is_usual_bin(room, *measure);
        let largest = |measure| greatest(&self.sizes, Some(measure));
        let is_bytes = own[0].kind() == Kind::Bytes
            && declared.is_none()
            && room >= largest(Measure::Byte).max(FEWEST_BYTES);
        let mut others = alternatives(own[0]);
        others.retain(is_usual);
        let (taken, is_sure) = match own.iter().copied().find(holds) {
            _ if is_bytes => (Measure::Byte, true),
            Some(taken) => {
                let is_odd = !is_usual(&taken) || largest(taken) * ABSURD < room;
                others.retain(|&other| is_odd && other < taken);
                others.extend(own.iter().filter(|&it| it.ratio(taken) > 2.0 && is_usual(it)));
                (taken, others.is_empty())
            }
            // Far too small a number is in a larger unit. A piece that is just too long is an error.
            None if !others.is_empty() && 10.0 * room < largest(own[0]) => {
                others.sort_by_key(|it| it.is_imperial() != own[0].is_imperial());
                (others.remove(0), false)
            }
            None => (own[0], true),
        };
        if !is_sure {
            let number = self.capacities.iter().map(|it| it.number).max().unwrap_or_default();
            let says = format!("has no unit, so {number} is read as {number}{}", taken.symbol());
            let doubt = match &self.bins {
                Some(bins) => bins.doubt_about(bins.dimensions[self.index], &says),
                None => self.items.doubt(format!("the capacity {says}")),
            };
            let offer =
                |doubt, unit: Measure| self.offer_for_capacities(doubt, unit.symbol(), unit);
            let doubt = [taken].into_iter().chain(others).fold(doubt, offer);
            self.items.raise(doubt);
        }
        fill(&mut self.capacities, Some(taken));
    }

    /// Adds the answer that the capacities are in `unit`.
    fn offer_for_capacities(&self, doubt: Warning, label: &str, unit: Measure) -> Warning {
        match &self.bins {
            Some(bins) => doubt.or(label, "column", bins.answer(bins.dimensions[self.index], unit)),
            None if self.items.context.has_sheets => {
                doubt.or(label, "capacity", self.options.capacity.join("x") + unit.symbol())
            }
            None => {
                let mut capacity = self.options.capacity.clone();
                capacity[self.index] += unit.symbol();
                doubt.or(label, "capacity", capacity.join(","))
            }
        }
    }

    /// Asks about bare sizes that are tiny beside bare capacities: 2.4 for bars of 6000, 8 for a
    /// memory of 32768, or percentages of anything but 100.
    fn ask_about_scale(&mut self, has_ambiguous: bool) {
        let column = self.column();
        let (largest, room) = (greatest(&self.sizes, None), median(&self.capacities, None));
        let is_percent = |list: &List| list.profile(list.dimensions[self.index]).is_percent;
        if is_percent(self.items) && room != 100.0 && !self.bins.as_deref().is_some_and(is_percent)
        {
            let says = format!("has percentages, so {largest}% is read as {largest} of {room}");
            return self.items.ask_as_is(column, &says);
        }
        let (ratio, smallest) = match self.items.header(column).kind() {
            _ if self.index == 0 && self.items.context.has_length => (ABSURD, Measure::Millimetre),
            Some(Kind::Bytes) if room >= 1000.0 * FEWEST_BYTES => (1000.0, Measure::Byte),
            Some(Kind::Bytes) => (1000.0, Measure::Mebibyte),
            Some(Kind::Cores) => (1000.0, Measure::Millicore),
            _ => return,
        };
        if largest * ratio > room || largest == 0.0 || self.items.columns[column].is_as_is {
            return;
        }
        let bin = self.items.wording().bin;
        let says =
            format!("reaches only {largest}, but is read in the same unit as the {bin}s' {room}");
        let mut doubt = self.items.doubt_about(column, &says);
        doubt = doubt.or("in the same unit", "column", self.items.answer(column, ColumnFact::AsIs));
        if has_ambiguous {
            let has_commas = self.items.sampled().any(|row| row.cells[column].text().contains(','));
            doubt = doubt.or(
                "in thousands",
                "decimal_mark",
                if has_commas { "point" } else { "comma" },
            );
        }
        let label = format!("in a larger unit, and the {bin}s in {}", smallest.symbol());
        let doubt = self.offer_for_capacities(doubt, &label, smallest);
        self.items.raise(doubt);
    }

    /// `GB` is 10⁹ bytes to Kubernetes and to the makers of disks, but 2³⁰ to price lists, Slurm and
    /// Docker. That matters beside any other unit. A list that has `GiB` too knows the difference.
    fn settle_prefixes(&mut self) {
        let binary = |measure: Measure| PREFIXES.iter().find(|it| it.0 == measure).map(|it| it.1);
        let is_binary = |measure: &Measure| PREFIXES.iter().any(|it| it.1 == *measure);
        let sides = [&self.sizes, &self.capacities, &self.loads[0], &self.loads[1]]
            .map(|amounts| measures(amounts));
        let all = sides.concat();
        let is_vague = |side: &Vec<Measure>| !side.iter().any(is_binary);
        let vague =
            sides.iter().filter(|it| is_vague(it)).flatten().find(|it| binary(**it).is_some());
        let mut taken = self.options.bytes;
        if let Some(vague) =
            vague.filter(|&it| taken.is_none() && all.iter().any(|other| other != it))
        {
            let is_memory =
                matches!(self.items.term(self.column()), Term::Memory | Term::GpuMemory);
            // Beside machines in `Gi`, or bare bytes, the tasks are those of Kubernetes.
            let is_likelier = is_memory && is_vague(&sides[1]) && !all.contains(&Measure::Byte);
            let mut answers = [("a power of 1000", "decimal"), ("a power of 1024", "binary")];
            answers.rotate_left(usize::from(is_likelier));
            let list = self.bins.as_deref().unwrap_or(self.items);
            let cause = format!(
                "{} in {} is read as {}, but could be {}",
                vague.symbol(),
                self.items.table.title(self.column()),
                answers[0].0,
                answers[1].0
            );
            let offer =
                |doubt: Warning, (label, value): (&str, &str)| doubt.or(label, "bytes", value);
            let doubt = answers.into_iter().fold(list.doubt(cause), offer);
            self.items.raise(doubt);
            taken = is_likelier.then_some(Prefixes::Binary);
        }
        for amount in
            self.sizes.iter_mut().chain(&mut self.capacities).chain(self.loads.iter_mut().flatten())
        {
            if let Some(measure) =
                amount.measure().and_then(binary).filter(|_| taken == Some(Prefixes::Binary))
            {
                amount.unit = Unit::of(measure);
            }
        }
    }

    /// Asks about headers such as `net (Mbps)` and `net (Gbps)`, whose units are not known.
    fn ask_about_asides(&mut self) {
        let item = self.column();
        let Some(bins) = &mut self.bins else { return };
        let bin = bins.dimensions[self.index];
        let asides = [self.items.header(item), bins.header(bin)].map(|it| it.aside.as_ref());
        let is_unit = |word: &String| !Header::new(word).is_known() && word.len() > 1;
        if asides[0]
            .zip(asides[1])
            .is_some_and(|(own, other)| own != other && (is_unit(own) || is_unit(other)))
        {
            let title = self.items.table.title(item);
            bins.ask_as_is(
                bin,
                &format!("is compared with {title} of the items without conversion"),
            );
        }
    }
}

/// The usual units that a number could be in instead of `measure`. `GB` is none for `GiB`.
fn alternatives(measure: Measure) -> Vec<Measure> {
    let is_decimal = |measure: Measure| PREFIXES.iter().any(|it| it.0 == measure);
    let is_akin =
        |other: Measure| other == Measure::Byte || is_decimal(other) == is_decimal(measure);
    measure.kind().usual().iter().copied().filter(|&it| it != measure && is_akin(it)).collect()
}

/// Whether bins come as large as `number` of `measure`.
fn is_usual_bin(number: f64, measure: Measure) -> bool {
    let (most, unit) = match measure.kind() {
        Kind::Length => (20.0, Measure::Metre),
        Kind::Mass => (50.0, Measure::Tonne),
        Kind::Bytes => (1.0, Measure::Tebibyte),
        Kind::Cores => (512.0, Measure::Core),
        Kind::Time => (200.0, Measure::Hour),
    };
    number * measure.ratio(unit) <= most
}

/// Among capacities with a unit, gives a bare one that of the sizes, if it is then like the others.
fn fill_like_sizes(capacities: &mut [Amount], sizes: &[Amount]) {
    let [measure] = measures(sizes)[..] else { return };
    let usual = usual_range(capacities, measure);
    for capacity in capacities.iter_mut().filter(|it| usual.contains(&number_in(it, None))) {
        *capacity = capacity.or_in(Some(measure));
    }
}

/// The numbers of `measure` that are like those of the `amounts` that have a unit.
fn usual_range(amounts: &[Amount], measure: Measure) -> RangeInclusive<f64> {
    let stated = amounts.iter().filter(|it| it.measure().is_some());
    let numbers = stated.map(|it| number_in(it, Some(measure)));
    numbers.clone().fold(f64::INFINITY, f64::min) / LIKE_NEIGHBOURS
        ..=numbers.fold(0.0, f64::max) * LIKE_NEIGHBOURS
}

/// In a column where only some cells have a unit, gives the others the likeliest.
fn fill_from_neighbours(amounts: &mut [Amount], list: &mut List, column: usize) {
    let stated = measures(amounts);
    let Some(&smallest) = stated.first() else { return };
    let has_fractions = amounts.iter().any(|it| it.unit.notation() != Notation::Decimals);
    let measure = if smallest == Measure::Foot && has_fractions { Measure::Inch } else { smallest };
    let usual = usual_range(amounts, measure);
    let mut odd = None;
    for amount in amounts.iter_mut().filter(|it| it.measure().is_none()) {
        let number = number_in(amount, None);
        let is_bytes = measure.kind() == Kind::Bytes && number >= FEWEST_BYTES;
        let is_clear = measure.kind() == Kind::Cores
            || is_bytes
            || (stated.len() == 1 && measure != Measure::Foot && usual.contains(&number));
        odd = odd.or((!is_clear && number != 0.0).then_some(amount.number));
        *amount = amount.or_in(Some(if is_bytes { Measure::Byte } else { measure }));
    }
    if let Some(number) = odd.as_ref().map(Decimal::normalize) {
        let says = format!(
            "has units in some cells only, so {number} is read as {number}{}",
            measure.symbol()
        );
        let is_akin =
            |it: &Measure| it.is_imperial() == measure.is_imperial() || stated.contains(it);
        let units = [measure].into_iter().chain(alternatives(measure).into_iter().filter(is_akin));
        list.ask(column, &says, &units.map(|it| (it.symbol(), it.into())).collect::<Vec<_>>());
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

fn number_in(amount: &Amount, measure: Option<Measure>) -> f64 {
    let scale = amount.measure().zip(measure).map_or(1.0, |(own, wanted)| own.ratio(wanted));
    amount.number.to_f64().unwrap_or_default() * scale
}

fn greatest(amounts: &[Amount], measure: Option<Measure>) -> f64 {
    amounts.iter().map(|it| number_in(it, measure)).fold(0.0, f64::max)
}

/// Of up to a thousand of the `amounts`; the lower of two in the middle.
fn median(amounts: &[Amount], measure: Option<Measure>) -> f64 {
    let sample = amounts.iter().step_by(amounts.len() / 1000 + 1);
    let mut numbers: Vec<f64> = sample.map(|it| number_in(it, measure)).collect();
    numbers.sort_by(f64::total_cmp);
    numbers.get(numbers.len().saturating_sub(1) / 2).copied().unwrap_or_default()
}
