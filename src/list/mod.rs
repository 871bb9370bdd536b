//! Item lists and bin lists, as people save them.
//!
//! The reader accounts for everything in a list: a column, a row or a cell is used, known to be
//! harmless, or in doubt. It always goes on with the likeliest reading, so one pass finds every
//! doubt. Each doubt's other answers are then tried, and it is dropped if they give the same job.
//!
//! | Step | In |
//! |---|---|
//! | The rows of a sheet become tables, and one is chosen for each list | [`layout`], [`choose`], [`reshape`] |
//! | Each column's header and cells are described | [`headers`] with [`vocabulary`], [`profile`] with [`materials`] |
//! | Columns get roles | [`rules`], applied by [`sizes`], [`pairs`] and [`roles`] |
//! | Rectangles are recognised, and get their sides, grain and banding | [`sheets`] |
//! | Rows that are no pieces go | [`rows`], [`totals`] |
//! | Every column is accounted for | [`account`] with [`harmless`] |
//! | Cells become numbers in one unit | [`marks`], [`values`], [`units`], [`durations`], [`loads`] |
//! | Rows become items and bins | [`groups`], [`supply`], [`quantities`], [`items`], [`bins`] |
//! | Doubts that do not matter are dropped | [`doubts`] |

mod account;
mod bins;
mod cells;
mod choose;
mod columns;
mod doubts;
mod durations;
mod groups;
mod harmless;
mod headers;
mod items;
mod layout;
mod loads;
mod marks;
mod materials;
mod pairs;
mod profile;
mod quantities;
mod reshape;
mod roles;
mod rows;
mod rules;
mod sheets;
mod sizes;
mod supply;
mod table;
mod totals;
mod units;
mod values;
mod vocabulary;
mod words;

use rust_decimal::Decimal;

pub use self::cells::{ListCells, RowCells};
use self::choose::Chooser;
use self::columns::List;
use self::groups::Groups;
use self::harmless::Surroundings;
use self::loads::LOADS;
use self::units::Dimension;
use crate::control::{Control, Tally, heap};
use crate::error::{Error, Message, Result, Warning, message, option};
use crate::instance::reading::Reading;
use crate::instance::unit::Amount;
use crate::instance::validate::Subject;
use crate::instance::{Bin, BinLayout, Instance, ListRows, Unit, limits};
use crate::options::{ColumnRole, ListKind, ListSummary, ReadOptions};
use crate::table::{Document, Sheet};

/// What is known of the lists, whether or not they could be read to the end.
#[derive(Default)]
pub(crate) struct Findings {
    pub lists: Vec<ListSummary>,
    /// The doubts about lists that could not be read to the end.
    pub warnings: Vec<Warning>,
    /// The items of a list that lacks only its bins.
    pub without_bins: Option<Instance>,
    /// The tables of the lists, for whoever starts this as `Some`.
    pub cells: Option<Vec<ListCells>>,
}

/// Reads the items, and the bins from their own file, from the items' or from the options. With
/// the reading come the sheets on which the items and the bins stand.
pub(crate) fn read<'a>(
    items: &'a Document,
    bins: Option<&'a Document>,
    options: &ReadOptions,
    control: &Control,
    findings: &mut Findings,
) -> Result<(Reading, [&'a Sheet; 2])> {
    if bins.is_some() && !options.capacity.is_empty() {
        let (capacity, bins) = (option("capacity"), option("bins"));
        return Err(Error::usage(message!("{} and {} do not go together", capacity, bins)));
    }
    let (mut reading, sheets) = read_once(items, bins, options, control, findings)?;
    let kept = reading.instance.items.iter().map(|item| item.memory()).sum();
    let control = control.holding(kept);
    doubts::drop_harmless(&mut findings.warnings, &reading.instance, options, |answered| {
        Ok(read_once(items, bins, answered, &control, &mut Findings::default())?.0.instance)
    })?;
    if reading.instance.bins.is_empty() && options.gives("balance") {
        reading.instance.bins.push(Bin::unbounded());
    }
    if reading.instance.bins.is_empty() {
        findings.without_bins = Some(reading.instance);
        return Err(no_bins(items));
    }
    reading.instance.warnings.splice(..0, findings.warnings.clone());
    Ok((reading, sheets))
}

/// The likeliest reading under `options`, which may lack bins. Its doubts go to `findings`.
fn read_once<'a>(
    items: &'a Document,
    bins: Option<&'a Document>,
    options: &ReadOptions,
    control: &Control,
    findings: &mut Findings,
) -> Result<(Reading, [&'a Sheet; 2])> {
    let tally = &control.tally("reading the list", 0);
    let mut chooser = Chooser { options, tally, warnings: &mut findings.warnings };
    let wants_bins = bins.is_none() && options.capacity.is_empty();
    let (of_items, own_bins) = chooser.items(items, wants_bins)?;
    let of_bins = bins.map(|bins| chooser.bins(bins, items)).transpose()?.or(own_bins);
    let sheets = [of_items.sheet, of_bins.as_ref().unwrap_or(&of_items).sheet];
    if let Some(cells) = &mut findings.cells {
        cells.push(ListCells::of(ListKind::Items, &of_items));
        cells.extend(of_bins.as_ref().map(|table| ListCells::of(ListKind::Bins, table)));
    }
    let mut lists = JobLists {
        items: List::new(ListKind::Items, of_items, tally)?,
        bins: of_bins.map(|table| List::new(ListKind::Bins, table, tally)).transpose()?,
        options,
        tally,
    };
    let outcome = lists.read();
    for (cells, list) in findings.cells.iter_mut().flatten().zip(lists.both()) {
        cells.mark_used(list);
    }
    findings.lists = lists.both().map(|list| list.summary()).collect();
    lists.both().for_each(|list| findings.warnings.append(&mut list.warnings));
    Ok((outcome.map_err(|error| error.in_file(sheets[0].file()))?, sheets))
}

fn no_bins(items: &Document) -> Error {
    let sheets = match items.sheets.len() {
        1 => Message::default(),
        _ => message!(", or name their sheet with {}", option("bins_sheet")),
    };
    let (capacity, bins) = (option("capacity").set_to("NUMBER"), option("bins").set_to("FILE.csv"));
    (Error::usage("an item list does not say what the bins are").in_file(&items.name))
        .help(message!("add {}, or {}{}", capacity, bins, sheets))
        .help(message!(
            "or spread the items evenly over N bins, with {}",
            option("balance").set_to("N")
        ))
}

/// The lists of one job.
struct JobLists<'a, 'o> {
    items: List<'a>,
    bins: Option<List<'a>>,
    options: &'o ReadOptions,
    tally: &'o Tally<'o>,
}

impl<'a> JobLists<'a, '_> {
    fn both(&mut self) -> impl Iterator<Item = &mut List<'a>> {
        [&mut self.items].into_iter().chain(&mut self.bins)
    }

    fn read(&mut self) -> Result<Reading> {
        let (options, tally) = (self.options, self.tally);
        self.give_roles()?;
        let mut has_ambiguous = false;
        for list in self.both() {
            has_ambiguous |= list.keep_pieces(options, tally)?;
        }
        let facts = Surroundings::of(&self.items, self.bins.as_ref(), options);
        if !options.gives("layout") && !self.items.context.has_sheets {
            sheets::ask_if_not_bars(&mut self.items, self.bins.as_ref(), options);
        }
        for list in self.both() {
            list.account_for_columns(&facts, tally)?;
            list.account_for_remarks(&facts);
        }
        self.both().try_for_each(|list| list.account_for_cells(tally))?;
        self.build(has_ambiguous)
    }

    fn give_roles(&mut self) -> Result<()> {
        let options = self.options;
        sheets::split_cells(&mut self.items, self.bins.as_mut(), options, self.tally)?;
        self.items.make_keys(self.bins.as_ref().map_or(&[], |bins| &bins.table.headers));
        self.bins.iter_mut().for_each(|bins| bins.make_keys(&self.items.table.headers));
        columns::take_answers(&mut self.both().collect::<Vec<_>>(), &options.columns)?;
        if options.gives("max_classes") {
            self.items.take_class();
        }
        self.both().for_each(|list| list.context.is_balanced = options.gives("balance"));
        if sheets::are_sheets(&mut self.items, self.bins.as_ref(), options) {
            sheets::take_columns(&mut self.items, self.bins.as_mut(), options)?;
        } else {
            self.take_dimensions()?;
        }
        limits::at_most(limits::DIMENSIONS, self.items.dimensions.len(), "dimensions")?;
        self.items.judge_dimensions();
        if let Some(bins) = &mut self.bins {
            bins.context = rules::RoleContext { list: ListKind::Bins, ..self.items.context };
            pairs::take_shared_texts(&mut self.items, bins);
        }
        self.both().try_for_each(|list| list.take_roles(options))
    }

    fn take_dimensions(&mut self) -> Result<()> {
        self.both().try_for_each(|list| list.ensure_no_role_of_sheets())?;
        self.bins.iter_mut().for_each(List::take_min_loads);
        let has_rolls = pairs::are_rolls(&self.items, self.bins.as_ref());
        self.both().for_each(|list| list.context.has_rolls = has_rolls);
        match &mut self.bins {
            Some(bins) if let Some(column) = bins.used_without_capacity() => {
                bins.assign(column, ColumnRole::Used);
                bins.dimensions.push(column);
                self.items.take_dimensions_for(&[])
            }
            Some(bins) => pairs::take_dimensions(&mut self.items, bins),
            None => self.items.take_dimensions_for(&self.options.capacity),
        }
    }

    fn build(&mut self, has_ambiguous: bool) -> Result<Reading> {
        let (options, tally) = (self.options, self.tally);
        let mut reading = Reading::default();
        self.both().for_each(List::fill_empty_groups);
        let [sizes, mut capacities, used, min_loads] =
            self.read_dimensions(&mut reading, has_ambiguous)?;
        if self.items.context.has_sheets {
            reading.instance.layout = BinLayout::Sheets;
            reading.instance.dimensions = vec!["length".into(), "width".into()];
            self.bins.as_ref().map(|bins| bins.follow_grain(&mut capacities)).transpose()?;
        }
        let groups = Groups::of(&self.items, tally)?;
        self.items.add_items(sizes, &groups, &mut reading, tally)?;
        let (mut used, mut min_loads) = (used.into_iter(), min_loads.into_iter());
        let bin = |capacity: Vec<Decimal>| {
            let [used, min_load] =
                [&mut used, &mut min_loads].map(|it| it.next().unwrap_or_default());
            Bin::new(capacity).with_used(used).with_min_load(min_load)
        };
        reading.instance.bins = capacities.into_iter().map(bin).collect();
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
            bins.complete_bins(&groups, &mut reading, options, tally)?;
        }
        reading.notices = self.both().map(|list| list.notice().into()).collect();
        reading.instance.merge = true;
        reading.instance.list_rows = ListRows {
            count: Some(self.items.table.rows.len()),
            has_lengths: self.items.context.has_length,
        };
        Ok(reading)
    }

    /// The size of each row of the items, and the capacity and any [`LOADS`] of each row of the bins.
    fn read_dimensions(
        &mut self,
        reading: &mut Reading,
        has_ambiguous: bool,
    ) -> Result<[Vec<Vec<Decimal>>; 4]> {
        let (count, options, tally) = (self.items.dimensions.len(), self.options, self.tally);
        let loads = LOADS.map(|role| {
            let bins = self.bins.as_ref().filter(|it| it.first(role).is_some());
            bins.map_or(0, |it| it.table.rows.len())
        });
        let rows = [
            self.items.table.rows.len(),
            (self.bins.as_ref()).map_or(options.capacity.len().min(1), |it| it.table.rows.len()),
            loads[0],
            loads[1],
        ];
        let per_row =
            size_of::<Vec<Decimal>>() + size_of::<Amount>() + heap(count * size_of::<Decimal>());
        tally.add(0, rows.iter().sum::<usize>() * per_row)?;
        let mut vectors =
            rows.map(|rows| (0..rows).map(|_| Vec::with_capacity(count)).collect::<Vec<_>>());
        // The sides of a rectangle have one unit, so they are read as one dimension.
        let sides = if self.items.context.has_sheets { 2 } else { 1 };
        for index in (0..count).step_by(sides) {
            let mut dimension =
                Dimension::read(index, &mut self.items, self.bins.as_mut(), options, tally)?;
            let conversion = dimension.settle(has_ambiguous)?;
            let [mut used, mut min_loads] = dimension.loads;
            used.resize(loads[0], Amount::default());
            min_loads.resize(loads[1], Amount::default());
            for (vectors, amounts) in
                vectors.iter_mut().zip([dimension.sizes, dimension.capacities, used, min_loads])
            {
                for (vector, amounts) in vectors.iter_mut().zip(amounts.chunks(sides)) {
                    for &amount in amounts {
                        vector.push(conversion.count(amount)?);
                    }
                }
            }
            let title = &self.items.header(self.items.dimensions[index]).title;
            reading.instance.dimensions.extend((count > 1).then(|| title.clone()));
            reading.instance.units.extend(std::iter::repeat_n(conversion.unit, sides));
        }
        if reading.instance.units.iter().all(|&unit| unit == Unit::default()) {
            reading.instance.units.clear();
        }
        Ok(vectors)
    }
}
