//! From a file to a checked instance: choose the reader, apply the options, validate.

use std::collections::HashMap;
use std::path::Path;

use serde::Serialize;

use crate::control::Control;
use crate::error::{Error, Message, Result, Warning, message, option};
use crate::formats::input::Input;
use crate::formats::stock::StockList;
use crate::formats::{benchmarks, recognise};
use crate::instance::reading::Reading;
use crate::instance::unit::restate_values;
use crate::instance::validate::Subject;
use crate::instance::{Instance, Minimize};
use crate::io::name::ending;
use crate::io::source::Source;
use crate::list;
use crate::options::{InputFormat, ListKind, ListSummary, ReadOptions};
use crate::table::{Document, Sheet};
use crate::text::counted;

/// An instance, and how it was read. Its doubts are in [`Instance::warnings`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Loaded {
    /// The instance, checked.
    pub instance: Instance,
    /// For its user, a line each: which columns were used, what was skipped, what was assumed.
    pub notices: Vec<Message>,
    /// The item list and the bin list, if it came from lists.
    pub lists: Vec<ListSummary>,
}

/// What a file holds, as far as it can be read.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Preview {
    /// Its format.
    pub format: InputFormat,
    /// The names of a workbook's sheets.
    pub sheets: Vec<String>,
    /// The names of the instances in a file that holds several.
    pub instances: Vec<String>,
    /// Whether the files or the options say what the bins are.
    pub has_bins: bool,
    /// The lists whose columns were found.
    pub lists: Vec<ListSummary>,
    /// The doubts so far.
    pub warnings: Vec<Warning>,
    /// Why it cannot be loaded, other than for want of bins or for a doubt.
    #[serde(skip)]
    pub refusal: Option<Error>,
}

impl Instance {
    /// Reads an instance file that needs no options; see [`Instance::load`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (options, control) = Default::default();
        Ok(Self::load(Input::path(path), None, &options, &control)?.instance)
    }

    /// Reads and checks an instance, within the limits of `control`. A list of `bins` takes the
    /// place of [`ReadOptions::bins`].
    ///
    /// # Errors
    ///
    /// [`Input`](crate::ErrorKind::Input) if the file is malformed, an item fits no bin, or there are
    /// [questions](Error::questions); [`Usage`](crate::ErrorKind::Usage) if `options` do not suit the
    /// file; [`Limit`](crate::ErrorKind::Limit) if it is too large; and [`Io`](crate::ErrorKind::Io).
    ///
    /// # Examples
    ///
    /// ```
    /// use arcpack::{Control, Input, Instance, ReadOptions};
    ///
    /// let mut options = ReadOptions::default();
    /// options.set("capacity", "6000")?;
    /// let list = Input::bytes("parts.csv", "Part,Length,Qty\npost,1980,8\n");
    /// let loaded = Instance::load(list, None, &options, &Control::default())?;
    /// assert_eq!(loaded.instance.items[0].demand, 8);
    /// # Ok::<(), arcpack::Error>(())
    /// ```
    pub fn load(
        items: Input,
        bins: Option<Input>,
        options: &ReadOptions,
        control: &Control,
    ) -> Result<Loaded> {
        let loaded = Files::open(items, bins, options, control)?
            .load(options, &mut list::Findings::default())?;
        options.ensure_no_doubt(&loaded.instance.warnings).map(|()| loaded)
    }

    /// Looks at what [`Instance::load`] would read. It needs no bins, and finds a list's columns
    /// even if the list cannot be loaded, so that its user can give them other roles.
    ///
    /// # Errors
    ///
    /// If a file cannot be opened as text or as a workbook.
    pub fn preview(
        items: Input,
        bins: Option<Input>,
        options: &ReadOptions,
        control: &Control,
    ) -> Result<Preview> {
        let files = Files::open(items, bins, options, control)?;
        let mut findings = list::Findings::default();
        let outcome = files.load(options, &mut findings);
        Ok(files.preview(options, outcome, findings))
    }
}

/// A job's files, opened, and their format.
pub(super) struct Files {
    pub items: Document,
    bins: Option<Document>,
    pub format: InputFormat,
    /// The ending of the items' file, if its content decided the format.
    guessed_under: Option<String>,
    /// With the files counted.
    control: Control,
}

impl Files {
    pub fn open(
        items: Input,
        bins: Option<Input>,
        options: &ReadOptions,
        control: &Control,
    ) -> Result<Self> {
        let bins = bins.or_else(|| options.bins.as_ref().map(Input::path));
        if items.is_standard_input() && bins.as_ref().is_some_and(Input::is_standard_input) {
            return Err(Error::usage("the items and the bins cannot both be standard input"));
        }
        let (named, ending) = (recognise::named(items.name(), options)?, ending(items.name()));
        let items = items.open(ListKind::Items, options, control)?;
        let control = control.holding(items.memory());
        let bins = bins.map(|bins| bins.open(ListKind::Bins, options, &control)).transpose()?;
        let control = control.holding(bins.as_ref().map_or(0, Document::memory));
        let format = match (items.text(), named) {
            (None, _) if items.is_workbook() => InputFormat::Workbook,
            (None, _) | (_, Some(InputFormat::Workbook)) => InputFormat::Csv,
            (_, Some(format)) => format,
            (Some(text), None) => {
                recognise::by_content(text, bins.is_some() || !options.capacity.is_empty())?
            }
        };
        let guessed_under = (named.is_none() && items.text().is_some()).then_some(ending);
        Ok(Self { items, bins, format, guessed_under, control })
    }

    /// What the `outcome` of loading them and its `findings` show.
    pub fn preview(
        &self,
        options: &ReadOptions,
        outcome: Result<Loaded>,
        findings: list::Findings,
    ) -> Preview {
        let (warnings, refusal) = match outcome {
            Ok(loaded) => (loaded.instance.warnings, None),
            Err(error) => {
                (findings.warnings, Some(error).filter(|_| findings.without_bins.is_none()))
            }
        };
        Preview {
            format: self.format,
            sheets: self.items.sheets.iter().filter_map(|sheet| sheet.name.clone()).collect(),
            instances: match (self.format, self.items.text()) {
                (InputFormat::Orlib, Some(source)) => {
                    benchmarks::index(source).into_iter().flatten().map(|it| it.0).collect()
                }
                _ => Vec::new(),
            },
            has_bins: !self.format.is_list()
                || self.gives_bins(options)
                || options.gives("balance")
                || findings.lists.len() > 1,
            lists: findings.lists,
            warnings,
            refusal,
        }
    }

    fn gives_bins(&self, options: &ReadOptions) -> bool {
        self.bins.is_some() || !options.capacity.is_empty()
    }

    pub fn ensure_suit(&self, options: &ReadOptions) -> Result<()> {
        let outcome = options.ensure_suit(self.format, self.gives_bins(options));
        outcome.map_err(|error| error.in_file(&self.items.name))
    }

    pub fn load(&self, options: &ReadOptions, findings: &mut list::Findings) -> Result<Loaded> {
        self.ensure_suit(options)?;
        let Self { items, format, guessed_under, .. } = self;
        let read = match items.text().filter(|_| !format.is_list()) {
            Some(text) => {
                recognise::read_as(text, *format, options).map(|it| (it, [&items.sheets[0]; 2]))
            }
            None => self.read_lists(options, findings),
        };
        // Whoever gives the bins knows that the file is a list.
        let (reading, sheets) = read.map_err(|error| match items.text() {
            Some(text) if !self.gives_bins(options) => {
                recognise::explain(error, text, *format, guessed_under.is_some())
            }
            _ => error,
        })?;
        self.finish(reading, sheets, options, findings)
    }

    /// With the reading come the sheets in which the items and the bins stand.
    fn read_lists(
        &self,
        options: &ReadOptions,
        findings: &mut list::Findings,
    ) -> Result<(Reading, [&Sheet; 2])> {
        let Self { items, bins, control, .. } = self;
        let stock =
            bins.as_ref().map(|bins| StockList::find(bins, options, control)).transpose()?;
        let Some(stock) = stock.flatten() else {
            return list::read(items, bins.as_ref(), options, control, findings);
        };
        let options = &mut ReadOptions { bins_sheet: None, ..options.clone() };
        if stock.is_sheets() && !options.gives("layout") {
            options.set("layout", "sheets")?;
        }
        let outline = stock.outline(control)?;
        let read = list::read(items, Some(&outline), options, control, findings);
        findings.lists.retain(|list| list.list == ListKind::Items);
        let (mut reading, [of_items, _]) = read?;
        stock.supply(&mut reading)?;
        let of_items = items.sheets.iter().find(|&sheet| std::ptr::eq(sheet, of_items));
        Ok((reading, [of_items.unwrap_or(&items.sheets[0]), stock.sheet]))
    }

    /// Applies the options to what was read from the `sheets` of items and of bins, and checks it.
    pub fn finish(
        &self,
        mut reading: Reading,
        [of_items, of_bins]: [&Sheet; 2],
        options: &ReadOptions,
        findings: &mut list::Findings,
    ) -> Result<Loaded> {
        let file = &self.items.name;
        if let Some(ending) = &self.guessed_under {
            recognise::note_guess(&mut reading, file, ending, self.format);
        }
        let Reading { mut instance, mut places, mut notices, declared_unit, doubt_of_costs } =
            reading;
        let texts = [&self.items].into_iter().chain(&self.bins).filter_map(Document::text);
        notices.extend(texts.filter_map(Source::encoding_notice));

        options.amend(&mut instance, file).map_err(|error| error.in_file(file))?;
        instance.warnings.extend(doubt_of_costs.filter(|_| instance.minimize == Minimize::Cost));
        for (rule, _) in Subject::RULES.into_iter().filter(|rule| options.gives(rule.1)) {
            places.retain(|place| place.0 != rule);
        }
        let locate = |subject, error: Error| {
            let sheet = if matches!(subject, Subject::Bin(_)) { of_bins } else { of_items };
            match places.iter().find(|place| place.0 == subject) {
                Some((_, span)) => sheet.locate_row(span.clone(), error),
                None => error,
            }
        };
        let checked = instance.validate_with(&locate);
        if let Err(error) = checked.and_then(|()| restate_values(&mut instance, declared_unit)) {
            let doubts = instance.warnings.iter().map(|it| message!("in doubt: {}", it.sentence()));
            let error = doubts.fold(error.in_file(file), Error::help);
            findings.warnings = instance.warnings;
            return Err(error);
        }
        notices.extend(merge_notice(&instance));
        notices.extend(material_notice(&instance).filter(|_| !options.gives("minimize")));
        Ok(Loaded { instance, notices, lists: findings.lists.clone() })
    }
}

impl ReadOptions {
    /// Applies the options to the instance of the mapping file `file`. The doubts that it was
    /// stored with stop nothing.
    ///
    /// # Errors
    ///
    /// As for [`Instance::load`].
    pub fn apply(&self, mut instance: Instance, file: &str) -> Result<Instance> {
        let gives_bins = self.bins.is_some() || !self.capacity.is_empty();
        let (stored, unit) = (instance.warnings.len(), instance.unit(0));
        let gives_loss = self.gives("kerf") || self.gives("trim");
        (self.ensure_suit(InputFormat::Mvp, gives_bins))
            .and_then(|()| self.amend(&mut instance, file))
            .and_then(
                |()| if gives_loss { instance.validate() } else { instance.validate_stored() },
            )
            .and_then(|()| if gives_loss { restate_values(&mut instance, unit) } else { Ok(()) })
            .and_then(|()| self.ensure_no_doubt(&instance.warnings[stored..]))
            .map_err(|error| error.in_file(file))?;
        Ok(instance)
    }

    /// Refuses options that `format` has no use for.
    fn ensure_suit(&self, format: InputFormat, gives_bins: bool) -> Result<()> {
        let file = format!("a file in the {} format", format.name());
        if gives_bins && !format.is_list() {
            return Err(Error::usage(format!("{file} has its own bins"))
                .help(message!(
                    "{} and {} are for item lists, which have a header row",
                    option("capacity"),
                    option("bins")
                ))
                .help(message!("if this is one, pass {}", option("input_format").set_to("csv"))));
        }
        let has_no_sheets =
            format != InputFormat::Workbook && !(gives_bins && self.capacity.is_empty());
        let misplaced = [
            ("numbers", "is no text", self.numbers.is_some() && format != InputFormat::Numbers),
            ("pick", "holds one instance", self.pick.is_some() && format != InputFormat::Orlib),
            ("sheet", "has no sheets", self.sheet.is_some() && has_no_sheets),
            ("bins_sheet", "has no sheets", self.bins_sheet.is_some() && has_no_sheets),
            ("column", "has no columns", !self.columns.is_empty() && !format.is_list()),
            ("row", "has no rows", !self.rows.is_empty() && !format.is_list()),
        ];
        match misplaced.into_iter().find(|it| it.2) {
            Some((name, fact, _)) => {
                Err(Error::usage(format!("{file} {fact}"))
                    .help(message!("leave out {}", option(name))))
            }
            None => Ok(()),
        }
    }
}

fn merge_notice(instance: &Instance) -> Option<Message> {
    if instance.merge {
        return None;
    }
    let words = instance.plain_wording();
    let counts = [
        (words.item, instance.items.len(), instance.twin_items().len()),
        (words.bin_type, instance.bins.len(), instance.twin_bins().len()),
    ];
    let savings: Vec<String> = (counts.into_iter().filter(|(_, all, distinct)| distinct < all))
        .map(|(noun, all, distinct)| format!("{} into {distinct}", counted(all, noun)))
        .collect();
    let savings = savings.join(" and ");
    (!savings.is_empty())
        .then(|| message!("{} would turn {savings}, for a smaller model", option("merge")))
}

/// With a choice of lengths and no prices, the fewest bars is rarely what was meant.
fn material_notice(instance: &Instance) -> Option<Message> {
    let is_unpriced = !instance.cover && instance.bins.iter().all(|bin| bin.cost == 1.into());
    let mut lengths = HashMap::new();
    let has_choice = instance
        .bins
        .iter()
        .any(|bin| *lengths.entry(&bin.group).or_insert(&bin.capacity) != &bin.capacity)
        || lengths.get(&None).is_some_and(|shared| lengths.values().any(|own| own != shared));
    let is_cut =
        instance.dimension_count() == 1 && instance.balance.is_none() || instance.is_sheets();
    let measure = if instance.is_sheets() { "area" } else { "length" };
    (is_unpriced && has_choice && is_cut && instance.minimize == Minimize::Cost).then(|| {
        let bin = instance.wording().bin;
        message!(
            "the {bin}s differ in {measure} and have no prices, so the fewest are used; {} uses the \
                 least {measure} instead",
            option("minimize").set_to("material")
        )
    })
}
