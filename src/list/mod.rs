//! Item lists and bin lists, as people save them.
//!
//! | Step | In |
//! |---|---|
//! | The rows of a sheet become tables | [`layout`], [`choose`], [`headings`] |
//! | Each column's header and cells are described | [`headers`] with [`vocabulary`], [`profile`] with [`materials`] |
//! | Each column gets a role | [`rules`], applied by [`sizes`], [`pairs`] and [`roles`] |
//! | What is left over may raise a warning | [`doubts`] |
//! | Rows that are no pieces go | [`totals`] |
//! | Cells become numbers in one unit | [`marks`], [`values`], [`units`] |
//! | Rows become items and bins | [`groups`], [`supply`], [`items`], [`bins`] |

mod bins;
mod choose;
mod columns;
mod doubts;
mod groups;
mod headers;
mod headings;
mod items;
mod layout;
mod marks;
mod materials;
mod pairs;
mod profile;
mod roles;
mod rules;
mod sizes;
mod supply;
mod table;
mod totals;
mod units;
mod values;
mod vocabulary;
mod words;

use rust_decimal::Decimal;

use self::choose::Search;
use self::columns::List;
use self::groups::Groups;
use self::rules::Context;
use self::units::Dimension;
use self::vocabulary::Term;
use crate::control::{Control, Tally, heap};
use crate::error::{Error, Message, Result, message, option};
use crate::instance::reading::Reading;
use crate::instance::unit::Amount;
use crate::instance::validate::Subject;
use crate::instance::{Bin, Unit, Warning, limits};
use crate::options::{ColumnRole, ListKind, ListSummary, ReadOptions};
use crate::table::{Document, Sheet};

/// What is known of the lists, whether or not they could be read to the end.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub lists: Vec<ListSummary>,
    /// The doubts about lists that could not be read to the end.
    pub warnings: Vec<Warning>,
    pub lacks_only_bins: bool,
}

/// Reads the items, and the bins from their own file, from the items' or from the options. With
/// the reading come the texts in which the items and the bins stand.
pub(crate) fn read<'a>(
    items: &'a Document,
    bins: Option<&'a Document>,
    options: &ReadOptions,
    control: &Control,
    findings: &mut Findings,
) -> Result<(Reading, [&'a Sheet; 2])> {
    let capacity = options.capacity.clone();
    if bins.is_some() && !capacity.is_empty() {
        return Err(Error::usage(message!(
            "{} and {} do not go together",
            option("capacity"),
            option("bins")
        )));
    }
    let tally = control.tally("reading the list", 0);
    let mut search = Search { options, tally: &tally, warnings: &mut findings.warnings };
    let (of_items, own_bins) = search.items(items, bins.is_none() && capacity.is_empty())?;
    let of_bins = bins.map(|bins| search.bins(bins, items)).transpose()?.or(own_bins);
    let mut job = Job {
        items: List::new(ListKind::Items, of_items, &tally)?,
        bins: of_bins.map(|table| List::new(ListKind::Bins, table, &tally)).transpose()?,
        capacity,
        options,
        tally: &tally,
    };
    let outcome = job.decide_roles().and_then(|()| job.read());
    let sources =
        [&job.items, job.bins.as_ref().unwrap_or(&job.items)].map(|list| list.table.sheet);
    findings.lists = job.lists().map(|list| list.summary()).collect();
    job.lists().for_each(|list| findings.warnings.append(&mut list.warnings));
    let mut reading = outcome.map_err(|error| error.in_file(sources[0].file()))?;
    if reading.instance.bins.is_empty() {
        findings.lacks_only_bins = true;
        let sheets = if items.sheets.len() > 1 {
            message!(", or name their sheet with {}", option("bins_sheet"))
        } else {
            Message::default()
        };
        return Err(Error::usage("an item list does not say what the bins are")
            .in_file(&items.name)
            .help(message!(
                "add {}, or {}{}",
                option("capacity").set_to("NUMBER"),
                option("bins").set_to("FILE.csv"),
                sheets
            )));
    }
    reading.notices = job.lists().map(|list| list.notice().into()).collect();
    reading.instance.warnings.splice(..0, findings.warnings.clone());
    reading.instance.merge = true;
    Ok((reading, sources))
}

/// The lists of one job.
struct Job<'a, 'o> {
    items: List<'a>,
    bins: Option<List<'a>>,
    /// From the options; empty if they have none.
    capacity: Vec<String>,
    options: &'o ReadOptions,
    tally: &'o Tally<'o>,
}

impl<'a> Job<'a, '_> {
    fn lists(&mut self) -> impl Iterator<Item = &mut List<'a>> {
        [&mut self.items].into_iter().chain(&mut self.bins)
    }

    fn decide_roles(&mut self) -> Result<()> {
        let options = self.options;
        self.items.make_keys(self.bins.as_ref().map_or(&[], |bins| &bins.table.headers));
        self.bins.iter_mut().for_each(|bins| bins.make_keys(&self.items.table.headers));
        columns::take_answers(&mut self.lists().collect::<Vec<_>>(), &options.columns)?;
        let speaks_of_rolls = |list: &mut List| {
            list.table.headers.iter().any(|it| it.has_rolls || it.term == Term::Paper)
        };
        let has_widths = self
            .items
            .undecided()
            .into_iter()
            .any(|at| self.items.term(at) == Term::Width && self.items.is_numeric(at));
        let has = |list: &List, term| list.table.headers.iter().any(|header| header.term == term);
        let are_bins_rolls = has(&self.items, Term::Length)
            && self.bins.as_ref().is_some_and(|bins| {
                has(bins, Term::Width)
                    && bins
                        .size_claims()
                        .iter()
                        .all(|it| matches!(bins.term(it.0), Term::Width | Term::Weight))
            });
        let has_rolls = has_widths
            && self.items.first(ColumnRole::Size).is_none()
            && (are_bins_rolls || self.lists().any(speaks_of_rolls));
        self.lists().for_each(|list| list.context.has_rolls = has_rolls);
        match &mut self.bins {
            Some(bins) => pairs::take_dimensions(&mut self.items, bins)?,
            None => self.items.take_dimensions_for(&self.capacity)?,
        }
        limits::at_most(limits::DIMENSIONS, self.items.dimensions.len(), "dimensions")?;
        self.items.judge_dimensions();
        if let Some(bins) = &mut self.bins {
            bins.context = Context { list: ListKind::Bins, ..self.items.context };
            pairs::take_shared_texts(&mut self.items, bins);
        }
        self.lists().try_for_each(List::take_roles)?;
        if self.bins.is_some() || !self.capacity.is_empty() {
            pairs::doubt_unpaired(&mut self.items);
        }
        for list in self.lists() {
            for (role, is_given) in [
                (ColumnRole::Kerf, options.gives("kerf")),
                (ColumnRole::Trim, options.gives("trim") && list.kind() == ListKind::Items),
            ] {
                list.first(role)
                    .filter(|_| is_given)
                    .into_iter()
                    .for_each(|at| list.assign(at, ColumnRole::Ignore));
            }
            list.doubt_unused_columns(options);
            list.doubt_rows_above(options);
        }
        Ok(())
    }

    fn read(&mut self) -> Result<Reading> {
        let (options, tally) = (self.options, self.tally);
        let mut has_ambiguous = false;
        for list in self.lists() {
            list.drop_fillers(options)?;
            list.marks = list.decide_marks(options, tally)?.marks;
            list.drop_idle_values(options);
            list.drop_totals(tally)?;
            // The totals may have shown the mark, but their own numbers are in no doubt.
            let decision = list.decide_marks(options, tally)?;
            has_ambiguous |= decision.has_ambiguous;
            list.remarks.extend(decision.remark.filter(|_| decision.marks.agree_with(list.marks)));
            list.warnings
                .extend(decision.warning.filter(|_| decision.marks.agree_with(list.marks)));
        }
        let mut reading = Reading::default();
        let [sizes, capacities] = self.read_dimensions(&mut reading, has_ambiguous)?;
        let groups = Groups::of(&mut self.items, tally)?;
        self.items.add_items(sizes, &groups, &mut reading, tally)?;
        reading.instance.bins = capacities.into_iter().map(Bin::new).collect();
        for (role, subject) in
            [(ColumnRole::Kerf, Subject::Kerf), (ColumnRole::Trim, Subject::Trim)]
        {
            let place = self.items.set_loss(role, &mut reading.instance)?;
            reading.places.extend(place.map(|place| (subject, place)));
        }
        if let Some(bins) = &mut self.bins {
            if self.items.first(ColumnRole::Kerf).is_none() {
                bins.set_loss(ColumnRole::Kerf, &mut reading.instance)?;
            }
            bins.complete_bins(&groups, &mut reading, tally)?;
        }
        Ok(reading)
    }

    /// The size of each row of the items, and the capacity of each row of the bins.
    fn read_dimensions(
        &mut self,
        reading: &mut Reading,
        has_ambiguous: bool,
    ) -> Result<[Vec<Vec<Decimal>>; 2]> {
        let (count, tally) = (self.items.dimensions.len(), self.tally);
        let rows = [
            self.items.table.rows.len(),
            self.bins.as_ref().map_or(self.capacity.len().min(1), |bins| bins.table.rows.len()),
        ];
        let per_row =
            size_of::<Vec<Decimal>>() + size_of::<Amount>() + heap(count * size_of::<Decimal>());
        tally.add(0, (rows[0] + rows[1]) * per_row)?;
        let mut vectors =
            rows.map(|rows| (0..rows).map(|_| Vec::with_capacity(count)).collect::<Vec<_>>());
        for index in 0..count {
            let amounts = |list: &List| -> Result<Vec<Amount>> {
                list.table
                    .rows
                    .iter()
                    .map(|row| tally.work(0, 64).and_then(|()| list.size(row, index)))
                    .collect()
            };
            let sizes = amounts(&self.items)?;
            let column = self.items.dimensions[index];
            let kind = self
                .items
                .header(column)
                .kind()
                .or_else(|| sizes.iter().find_map(|size| size.unit.kind()));
            let given = |text: &String| {
                Amount::parse(text, kind)
                    .map_err(|it| Error::usage(it.error("the capacity", text).message()))
            };
            let capacities = match &self.bins {
                Some(bins) => amounts(bins)?,
                None => self.capacity.get(index).into_iter().map(given).collect::<Result<_>>()?,
            };
            let (items, bins, options) = (&mut self.items, self.bins.as_mut(), self.options);
            let mut dimension =
                Dimension { index, items, bins, sizes, capacities, options, has_ambiguous };
            let conversion = dimension.settle()?;
            for (vectors, amounts) in
                vectors.iter_mut().zip([dimension.sizes, dimension.capacities])
            {
                for (vector, amount) in vectors.iter_mut().zip(amounts) {
                    vector.push(conversion.count(amount)?);
                }
            }
            reading.instance.units.push(conversion.unit);
            reading
                .instance
                .dimensions
                .extend((count > 1).then(|| self.items.header(column).title.clone()));
        }
        if reading.instance.units.iter().all(|&unit| unit == Unit::default()) {
            reading.instance.units.clear();
        }
        Ok(vectors)
    }
}
