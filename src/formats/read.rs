//! From a file to a checked instance: choose the reader, apply the options, validate.

use std::collections::HashMap;
use std::path::Path;

use serde::Serialize;

use crate::control::Control;
use crate::error::{Error, ErrorKind, Message, Result, message, option};
use crate::formats::input::Input;
use crate::formats::vbp::{self, Layout};
use crate::formats::{benchmarks, toml};
use crate::instance::reading::Reading;
use crate::instance::validate::Subject;
use crate::instance::{Instance, Minimize, Warning};
use crate::io::source::Source;
use crate::list;
use crate::options::{InputFormat, ListKind, ListSummary, ReadOptions};
use crate::table::Document;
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

    /// As [`Instance::load`], with the notices as text.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<(Self, Vec<String>)> {
        let loaded = Self::load(Input::path(path), None, options, &Control::default())?;
        Ok((loaded.instance, loaded.notices.iter().map(ToString::to_string).collect()))
    }

    /// Reads and checks an instance, within the limits of `control`. A list of `bins` takes the
    /// place of [`ReadOptions::bins`].
    ///
    /// # Errors
    ///
    /// [`Input`](ErrorKind::Input) if the file is malformed, an item fits no bin, or there are
    /// [questions](Error::questions); [`Usage`](ErrorKind::Usage) if `options` do not suit the
    /// file; [`Limit`](ErrorKind::Limit) if it is too large; and [`Io`](ErrorKind::Io).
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
        let loaded =
            Files::open(items, bins, options, control)?.load(&mut list::Findings::default())?;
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
        let (warnings, refusal) = match files.load(&mut findings) {
            Ok(loaded) => (loaded.instance.warnings, None),
            Err(error) => (findings.warnings, Some(error).filter(|_| !findings.lacks_only_bins)),
        };
        Ok(Preview {
            format: files.format,
            sheets: files.items.sheets.iter().filter_map(|sheet| sheet.name.clone()).collect(),
            instances: match (files.format, files.items.text()) {
                (InputFormat::Orlib, Some(source)) => {
                    benchmarks::orlib_names(source).unwrap_or_default()
                }
                _ => Vec::new(),
            },
            has_bins: !files.format.is_list() || files.gives_bins() || findings.lists.len() > 1,
            lists: findings.lists,
            warnings,
            refusal,
        })
    }

    /// The names that [`ReadOptions::pick`] can take in this file, in order. Empty unless its
    /// format is one that holds several instances.
    pub fn names_in(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<String>> {
        let path = path.as_ref();
        let format = options.input_format.or_else(|| InputFormat::of_name(path));
        if format.is_some_and(|format| format != InputFormat::Orlib) {
            return Ok(Vec::new());
        }
        let document = Input::path(path).open(ListKind::Items, options, &Control::default())?;
        let Some(source) = document.text() else { return Ok(Vec::new()) };
        match format.or_else(|| InputFormat::of_content(&source.text)) {
            Some(InputFormat::Orlib) => benchmarks::orlib_names(source),
            _ => Ok(Vec::new()),
        }
    }
}

/// A job's files as text, and their format.
struct Files<'a> {
    items: Document,
    bins: Option<Document>,
    format: InputFormat,
    /// Whether the content decided the format.
    is_guessed: bool,
    options: &'a ReadOptions,
    /// With the texts counted.
    control: Control,
}

impl<'a> Files<'a> {
    fn open(
        items: Input,
        bins: Option<Input>,
        options: &'a ReadOptions,
        control: &Control,
    ) -> Result<Self> {
        let bins = bins.or_else(|| options.bins.as_ref().map(Input::path));
        if items.is_standard_input() && bins.as_ref().is_some_and(Input::is_standard_input) {
            return Err(Error::usage("the items and the bins cannot both be standard input"));
        }
        let named = options.input_format.or_else(|| InputFormat::of_name(items.name()));
        let items = items.open(ListKind::Items, options, control)?;
        let control = control.holding(items.memory());
        let bins = bins.map(|bins| bins.open(ListKind::Bins, options, &control)).transpose()?;
        let control = control.holding(bins.as_ref().map_or(0, Document::memory));
        let is_guessed = named.is_none() && items.text().is_some();
        let mut files =
            Self { items, bins, format: InputFormat::Csv, is_guessed, options, control };
        let Some(source) = files.items.text() else {
            let format =
                if files.items.is_workbook() { InputFormat::Workbook } else { files.format };
            return Ok(Self { format, ..files });
        };
        files.format = match named.or_else(|| InputFormat::of_content(&source.text)) {
            Some(InputFormat::Workbook) => InputFormat::Csv,
            Some(format) => format,
            None if files.gives_bins() => InputFormat::Csv,
            None => vbp_or_mvp(source)?,
        };
        Ok(files)
    }

    fn gives_bins(&self) -> bool {
        self.bins.is_some() || !self.options.capacity.is_empty()
    }

    fn load(&self, findings: &mut list::Findings) -> Result<Loaded> {
        let Self { items, format, options, .. } = self;
        options
            .ensure_suit(*format, self.gives_bins())
            .map_err(|error| error.in_file(&items.name))?;
        let read = match items.text().filter(|_| !format.is_list()) {
            None => list::read(items, self.bins.as_ref(), options, &self.control, findings),
            Some(text) => read_as(text, *format, options).map(|it| (it, [&items.sheets[0]; 2])),
        };
        let (Reading { mut instance, mut places, mut notices }, [of_items, of_bins]) =
            read.map_err(|error| self.suggest_format(error))?;
        if self.is_guessed && InputFormat::NUMERIC.contains(format) {
            notices.insert(0, format!("{}: read as {}", items.name, format.name()).into());
        }
        let texts = [items].into_iter().chain(&self.bins).filter_map(Document::text);
        notices.extend(texts.filter_map(Source::encoding_notice));

        options.amend(&mut instance, &items.name).map_err(|error| error.in_file(&items.name))?;
        places.retain(|(subject, _)| match subject {
            Subject::Kerf => !options.gives("kerf"),
            Subject::Trim => !options.gives("trim"),
            Subject::MaxItems => !options.gives("max_items"),
            _ => true,
        });
        let locate = |subject, error: Error| {
            let sheet = if matches!(subject, Subject::Bin(_)) { of_bins } else { of_items };
            match places.iter().find(|place| place.0 == subject) {
                Some((_, span)) => sheet.locate_row(span.clone(), error),
                None => error,
            }
        };
        if let Err(error) = instance.validate_with(&locate) {
            let doubts = instance.warnings.iter().map(|it| message!("in doubt: {}", it.sentence()));
            let error = doubts.fold(error.in_file(&items.name), Error::help);
            findings.warnings = instance.warnings;
            return Err(error);
        }
        notices.extend(merge_notice(&instance));
        notices.extend(material_notice(&instance).filter(|_| !options.gives("minimize")));
        Ok(Loaded { instance, notices, lists: findings.lists.clone() })
    }

    /// Adds to a reader's error that the format may be the wrong one.
    fn suggest_format(&self, error: Error) -> Error {
        let Some(source) = self.items.text().filter(|_| error.kind() == ErrorKind::Input) else {
            return error;
        };
        let read_as = format!("the file was read as {}", self.format.name());
        for other in InputFormat::NUMERIC.into_iter().filter(|&other| other != self.format) {
            match reads_as(source, other) {
                Ok(false) => {}
                Ok(true) => {
                    let other = other.name();
                    let remedy = message!(
                        "if it is {other}, pass {}",
                        option("input_format").set_to(&other)
                    );
                    return error.help(message!("{read_as}; {}", remedy));
                }
                Err(_) => break,
            }
        }
        match self.is_guessed {
            true => {
                error.help(message!("{read_as}; {} names another format", option("input_format")))
            }
            false => error,
        }
    }
}

/// Reads a file that has its own bins.
fn read_as(source: &Source, format: InputFormat, options: &ReadOptions) -> Result<Reading> {
    let mut reading = match format {
        InputFormat::Vbp => return vbp::read(source, Layout::Vbp),
        InputFormat::Mvp => return vbp::read(source, Layout::Mvp),
        InputFormat::Toml => toml::read(source),
        InputFormat::Bpp => benchmarks::read_bpp(source),
        InputFormat::Csp => benchmarks::read_csp(source),
        InputFormat::Orlib => benchmarks::read_orlib(source, options.pick.as_deref()),
        InputFormat::Vsbpp => benchmarks::read_vsbpp(source),
        InputFormat::Csv | InputFormat::Workbook => unreachable!("a list has no bins of its own"),
    }?;
    reading.instance.merge = true;
    Ok(reading)
}

/// Whether `source` is a sound instance in `format`. Fails if time or memory ran out first.
fn reads_as(source: &Source, format: InputFormat) -> Result<bool> {
    match read_as(source, format, &ReadOptions::default()) {
        Ok(reading) => Ok(reading.instance.validate().is_ok()),
        // A count past its limit, unlike a limit that was reached, only shows the wrong format.
        Err(error) if error.kind() == ErrorKind::Limit && error.line().is_some() => Ok(false),
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Interrupted) => {
            Err(error)
        }
        Err(_) => Ok(false),
    }
}

fn vbp_or_mvp(source: &Source) -> Result<InputFormat> {
    match [reads_as(source, InputFormat::Vbp)?, reads_as(source, InputFormat::Mvp)?] {
        [true, true] => Err(Error::input("the numbers make an instance both as vbp and as mvp")
            .in_file(&source.name)
            .help(message!(
                "say which with {} or {}",
                option("input_format").set_to("vbp"),
                option("input_format").set_to("mvp")
            ))),
        [false, true] => Ok(InputFormat::Mvp),
        [_, false] => Ok(InputFormat::Vbp),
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
        let stored = instance.warnings.len();
        (self.ensure_suit(InputFormat::Mvp, gives_bins))
            .and_then(|()| self.amend(&mut instance, file))
            .and_then(|()| instance.validate())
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
    let counts = [
        ("item", instance.items.len(), instance.twin_items().len()),
        ("bin type", instance.bins.len(), instance.twin_bins().len()),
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
    let is_unpriced = instance.bins.iter().all(|bin| bin.cost == 1.into());
    let mut lengths = HashMap::new();
    let has_choice = instance
        .bins
        .iter()
        .any(|bin| *lengths.entry(&bin.group).or_insert(&bin.capacity) != &bin.capacity)
        || lengths.get(&None).is_some_and(|shared| lengths.values().any(|own| own != shared));
    let is_one_dimension = instance.dimension_count() == 1;
    (is_unpriced && has_choice && is_one_dimension && instance.minimize == Minimize::Cost).then(
        || {
            message!(
                "the bins differ in length and have no prices, so the fewest are used; {} uses the \
                 least length instead",
                option("minimize").set_to("material")
            )
        },
    )
}
