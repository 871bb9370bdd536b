//! From a file to a checked instance: choose the reader, apply the options, validate.

use std::ops::Range;
use std::path::Path;

use super::validate::Subject;
use super::vbp::{self, Layout};
use super::{InputFormat, Instance, ReadOptions, benchmarks, limits, list, toml};
use crate::error::{Error, ErrorKind, Result};
use crate::io::source::Source;
use crate::text::counted;

/// What a reader made of a file, not yet validated.
#[derive(Debug, Default)]
pub(super) struct Reading {
    pub instance: Instance,
    /// Where in its file each part of the instance stands.
    pub places: Vec<(Subject, Range<usize>)>,
    pub notices: Vec<String>,
}

impl Instance {
    /// Reads an instance file that needs no options; see [`Instance::read`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::read(path, &ReadOptions::default())?.0)
    }

    /// Reads and checks an instance file, which may be gzipped; `-` is standard input.
    ///
    /// With the instance come notices for its user, a line each: which columns were used, what
    /// was skipped, what was assumed.
    ///
    /// # Errors
    ///
    /// [`Input`](ErrorKind::Input) if the file is malformed or ambiguous or an item fits no
    /// bin, [`Usage`](ErrorKind::Usage) if `options` do not suit the file,
    /// [`Limit`](ErrorKind::Limit) if it is too large, and [`Io`](ErrorKind::Io).
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<(Self, Vec<String>)> {
        let path = path.as_ref();
        if path == Path::new("-") && options.bins.as_deref() == Some(path) {
            return Err(Error::usage("the items and the bins cannot both be standard input"));
        }
        let source = Source::open(path, limits::FILE_BYTES)?;
        let bins = options.bins.as_ref().map(|path| Source::open(path, limits::FILE_BYTES));
        let format = options.input_format.or_else(|| InputFormat::of_name(path));
        parse(&source, format, bins.transpose()?.as_ref(), options)
    }

    /// The names that [`ReadOptions::pick`] can take in this file, in order. Empty unless its
    /// format is one that holds several instances.
    pub fn names_in(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<String>> {
        let path = path.as_ref();
        let format = options.input_format.or_else(|| InputFormat::of_name(path));
        if format.is_some_and(|format| format != InputFormat::Orlib) {
            return Ok(Vec::new());
        }
        let source = Source::open(path, limits::FILE_BYTES)?;
        match format.or_else(|| InputFormat::of_content(&source.text)) {
            Some(InputFormat::Orlib) => benchmarks::orlib_names(&source),
            _ => Ok(Vec::new()),
        }
    }
}

/// [`Instance::read`] for files already in memory. Without a `format`, the content decides.
pub(super) fn parse(
    source: &Source,
    format: Option<InputFormat>,
    bins: Option<&Source>,
    options: &ReadOptions,
) -> Result<(Instance, Vec<String>)> {
    if let Some(empty) = [source].into_iter().chain(bins).find(|it| it.text.trim().is_empty()) {
        return Err(Error::input("the file is empty").in_file(&empty.name));
    }
    let guessed = format.is_none();
    let format = match format.or_else(|| InputFormat::of_content(&source.text)) {
        Some(format) => format,
        None if options.gives_bins() => InputFormat::Csv,
        None => vbp_or_mvp(source)?,
    };
    options.ensure_suit(format).map_err(|error| error.in_file(&source.name))?;
    let mut reading = read_as(source, format, bins, options)
        .map_err(|error| suggest_format(error, source, format, guessed))?;
    if guessed && InputFormat::NUMERIC.contains(&format) {
        reading.notices.insert(0, format!("{}: read as {}", source.name, format.name()));
    }
    reading.notices.extend([source].into_iter().chain(bins).filter_map(Source::encoding_notice));

    let Reading { instance, mut places, mut notices } = reading;
    let instance = options.amend(instance);
    places.retain(|(subject, _)| match subject {
        Subject::Kerf => options.kerf.is_none(),
        Subject::MaxItems => options.max_items.is_none(),
        _ => true,
    });
    let locate = |subject, error: Error| {
        let source = bins.filter(|_| matches!(subject, Subject::Bin(_))).unwrap_or(source);
        match places.iter().find(|place| place.0 == subject) {
            Some((_, span)) => source.locate(span.clone(), error),
            None => error,
        }
    };
    instance.validate_with(&locate).map_err(|error| error.in_file(&source.name))?;
    notices.extend(merge_notice(&instance));
    Ok((instance, notices))
}

fn read_as(
    source: &Source,
    format: InputFormat,
    bins: Option<&Source>,
    options: &ReadOptions,
) -> Result<Reading> {
    let mut reading = match format {
        InputFormat::Vbp => return vbp::read(source, Layout::Vbp),
        InputFormat::Mvp => return vbp::read(source, Layout::Mvp),
        InputFormat::Toml => toml::read(source),
        InputFormat::Csv => list::read(source, bins, options),
        InputFormat::Bpp => benchmarks::read_bpp(source),
        InputFormat::Csp => benchmarks::read_csp(source),
        InputFormat::Orlib => benchmarks::read_orlib(source, options.pick.as_deref()),
        InputFormat::Vsbpp => benchmarks::read_vsbpp(source),
    }?;
    reading.instance.merge = true;
    Ok(reading)
}

fn reads_as(source: &Source, format: InputFormat) -> bool {
    let reading = read_as(source, format, None, &ReadOptions::default());
    reading.is_ok_and(|reading| reading.instance.validate().is_ok())
}

fn vbp_or_mvp(source: &Source) -> Result<InputFormat> {
    match [InputFormat::Vbp, InputFormat::Mvp].map(|format| reads_as(source, format)) {
        [true, true] => Err(Error::input("the numbers make an instance both as vbp and as mvp")
            .in_file(&source.name)
            .help("say which with `--input-format vbp` or `--input-format mvp`")),
        [false, true] => Ok(InputFormat::Mvp),
        [_, false] => Ok(InputFormat::Vbp),
    }
}

/// Adds to a reader's error that the format may be the wrong one.
fn suggest_format(error: Error, source: &Source, tried: InputFormat, guessed: bool) -> Error {
    if error.kind() == ErrorKind::Usage {
        return error;
    }
    let mut others = InputFormat::NUMERIC.into_iter().filter(|&other| other != tried);
    let tried = tried.name();
    match others.find(|&other| reads_as(source, other)).map(InputFormat::name) {
        Some(other) => error.help(format!(
            "the file was read as {tried}; if it is {other}, pass `--input-format {other}`"
        )),
        None if guessed => {
            error.help(format!("the file was read as {tried}; --input-format names another format"))
        }
        None => error,
    }
}

impl ReadOptions {
    /// Applies the options to the instance of a mapping file.
    #[doc(hidden)]
    pub fn apply(&self, instance: Instance) -> Result<Instance> {
        self.ensure_suit(InputFormat::Mvp)?;
        let instance = self.amend(instance);
        instance.validate().map(|()| instance)
    }

    fn gives_bins(&self) -> bool {
        self.bins.is_some() || !self.capacity.is_empty()
    }

    /// Refuses options that `format` has no use for.
    fn ensure_suit(&self, format: InputFormat) -> Result<()> {
        let file = format!("a file in the {} format", format.name());
        if self.gives_bins() && format != InputFormat::Csv {
            return Err(Error::usage(format!("{file} has its own bins"))
                .help("--capacity and --bins are for item lists, which have a header row")
                .help("if this is one, pass `--input-format csv`"));
        }
        if self.pick.is_some() && format != InputFormat::Orlib {
            return Err(Error::usage(format!("{file} holds one instance")).help("leave out --pick"));
        }
        Ok(())
    }

    fn amend(&self, instance: Instance) -> Instance {
        Instance {
            kerf: self.kerf.unwrap_or(instance.kerf),
            max_items: self.max_items.or(instance.max_items),
            binary: instance.binary || self.binary,
            merge: instance.merge || self.merge,
            ..instance
        }
    }
}

fn merge_notice(instance: &Instance) -> Option<String> {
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
    (!savings.is_empty()).then(|| format!("--merge would turn {savings}, for a smaller model"))
}
