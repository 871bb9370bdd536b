//! The rows of the bins' list as bin types, with their prices, their stock and their groups.

use rust_decimal::Decimal;

use super::columns::List;
use super::groups::Groups;
use super::items::BYTES_TO_MERGE;
use super::supply::{Served, served};
use super::vocabulary::{Scope, Term};
use crate::control::Tally;
use crate::error::{Error, Result, message, option};
use crate::instance::reading::Reading;
use crate::instance::unit::{Kind, Measure};
use crate::instance::validate::Subject;
use crate::instance::{Bin, Instance, limits, twins};
use crate::options::{ColumnRole, ReadOptions};
use crate::table::{Per, Row, is_unlimited};

/// A price by length, area or weight is rounded to so many decimal places.
const PLACES_OF_COST: u32 = 6;

/// The area of the sheet `at`, in squares of `per`.
fn area(instance: &Instance, at: usize, per: Measure) -> Option<Decimal> {
    let side =
        |d: usize| instance.unit(d).counted()?.convert_closely(instance.bins[at].capacity[d], per);
    side(0)?.checked_mul(side(1)?)
}

impl List<'_> {
    /// Completes the instance's bins, which so far are the capacities of the rows.
    pub fn complete_bins(
        &mut self,
        groups: &Groups,
        reading: &mut Reading,
        options: &ReadOptions,
        tally: &Tally,
    ) -> Result<()> {
        self.read_rows(&mut reading.instance, tally)?;

        let served = served(self, groups, tally)?;
        let mut bins = std::mem::take(&mut reading.instance.bins);
        self.complete_quantities(&mut bins, &served, options);
        if self.first(ColumnRole::Cost).is_none() && !self.context.is_balanced {
            self.assumptions.push(format!("every {} costs 1", self.wording().bin));
        }
        let is_all_grouped = groups.of_rows.iter().all(Option::is_some);
        let keys =
            bins.iter().zip(&served).map(|(bin, served)| (&bin.name, bin.traits(None), served));
        for same in twins::group(keys) {
            let quantity =
                same.iter().try_fold(0u64, |sum, &at| Some(sum.saturating_add(bins[at].quantity?)));
            let row = &self.table.rows[same[0]];
            let labels = match &served[same[0]] {
                Served::Any => vec![None],
                Served::Other(label) => vec![Some(label.clone())],
                Served::Groups(all)
                    if all.len() == 1 || quantity.is_none_or(|quantity| quantity == 0) =>
                {
                    all.iter().map(|&at| Some(groups.groups[at].label.clone())).collect()
                }
                Served::Groups(all) if all.len() == groups.groups.len() && is_all_grouped => {
                    vec![None]
                }
                Served::Groups(all) => return Err(self.shared_by_some(row, groups, all)),
            };
            for group in labels {
                let count = reading.instance.bins.len();
                limits::at_most(limits::BIN_TYPES, count + 1, "bin types")
                    .map_err(|it| it.in_file(self.table.file()))?;
                reading.places.push((Subject::Bin(count), row.span.clone()));
                reading.instance.bins.push(Bin { quantity, group, ..bins[same[0]].clone() });
            }
        }
        Ok(())
    }

    fn read_rows(&mut self, instance: &mut Instance, tally: &Tally) -> Result<()> {
        let [name, quantity, cost, trim] =
            [ColumnRole::Name, ColumnRole::Quantity, ColumnRole::Cost, ColumnRole::Trim]
                .map(|role| self.first(role));
        let file = self.table.file();
        let (mut rate, mut is_unweighed) = (None, false);
        for (at, row) in self.table.rows.iter().enumerate() {
            if let Some(column) = trim.filter(|&at| !row.cells[at].is_empty()) {
                let amount = self.amount(row, column)?;
                amount
                    .measure()
                    .into_iter()
                    .for_each(|like| instance.assume_unit(like, &self.table.title(column), file));
                instance.bins[at].trim = Some(instance.count(amount)?);
            }
            if let Some(column) = cost {
                let (price, per) = self.price(row, column)?;
                let amount = match per {
                    Some(Per::Measure(per)) if per.kind() == Kind::Length => {
                        instance.assume_unit(per, &self.table.title(column), file);
                        instance.unit(0).counted().and_then(|own| {
                            own.convert_closely(*instance.bins[at].capacity.first()?, per)
                        })
                    }
                    Some(Per::Measure(per)) => self.weight(row, instance, at, per),
                    Some(Per::Area(per)) if instance.is_sheets() => {
                        let like =
                            if per.is_imperial() { Measure::Inch } else { Measure::Millimetre };
                        instance.assume_unit(like, &self.table.title(column), file);
                        area(instance, at, per)
                    }
                    Some(Per::Area(_) | Per::Bulk) | None => None,
                };
                rate = rate.or(per.filter(|_| amount.is_some()));
                is_unweighed |= per.is_some() && amount.is_none();
                let product = amount.map(|amount| {
                    price.checked_mul(amount).map(|it| it.round_dp(PLACES_OF_COST).normalize())
                });
                instance.bins[at].cost = product.unwrap_or(Some(price)).ok_or_else(|| {
                    self.table.locate(
                        row.cells[column],
                        Error::limit("the cost is past the limit of 28 digits"),
                    )
                })?;
            }
            let limited = quantity.filter(|&column| !is_unlimited(&row.cells[column].text()));
            let bin = &mut instance.bins[at];
            bin.quantity = limited.map(|column| self.count(row, column)).transpose()?;
            bin.name = name.and_then(|column| self.text(row, column));
            tally.add(0, bin.memory() + BYTES_TO_MERGE)?;
        }
        if let Some(rate @ (Per::Measure(per) | Per::Area(per))) = rate {
            let square = if rate == Per::Area(per) { "²" } else { "" };
            self.assumptions.push(format!("prices are per {}{square}", per.symbol()));
        }
        if let Some(column) = cost.filter(|_| is_unweighed) {
            let says = "is a price by weight, area or volume, but is read as the cost of one";
            self.ask_as_is(column, &format!("{says} {}", self.wording().bin));
        }
        Ok(())
    }

    /// The mass of the bin `at` in the unit `per`, from a column of weights or of weights per length.
    fn weight(
        &self,
        row: &Row,
        instance: &mut Instance,
        at: usize,
        per: Measure,
    ) -> Option<Decimal> {
        let is_weight = |&column: &usize| {
            self.term(column) == Term::Weight
                && !matches!(self.header(column).scope, Scope::Total | Scope::Max)
        };
        let column = (0..self.columns.len()).find(is_weight)?;
        let weight = self.amount(row, column).ok()?;
        let weight =
            weight.measure().unwrap_or(Measure::Kilogram).convert_closely(weight.number, per)?;
        let Some(Per::Measure(length)) = self.header(column).per else {
            return Some(weight).filter(|_| self.header(column).per.is_none());
        };
        instance.assume_unit(length, &self.table.title(column), self.table.file());
        weight.checked_mul(
            instance
                .unit(0)
                .counted()?
                .convert_closely(*instance.bins[at].capacity.first()?, length)?,
        )
    }

    /// A bin type serves one group or all, so a limited stock cannot be shared by just some.
    fn shared_by_some(&self, row: &Row, groups: &Groups, served: &[usize]) -> Error {
        let [first, second] = [0, 1].map(|at| &groups.groups[served[at]].label);
        let message = format!(
            "this limited stock suits both \"{first}\" and \"{second}\", but not all the {}s",
            self.wording().item
        );
        (self.table.row_error(row, message))
            .help("add the column that tells these groups apart to the stock, and share it out")
            .help(message!(
                "or, if they may be cut from one bar, ignore that column with {}",
                option("column").set_to("HEADER=ignore")
            ))
    }
}
