//! The experiment file: which instances, which models, and where to.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use toml::{Spanned, Table, Value};

use super::copies::GivenFile;
use super::families::Family;
use super::instances::{Finder, InstanceFile};
use super::options::Options;
use super::record::Ending;
use super::{names, too_new};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, message, option};
use crate::io::source::Source;
use crate::text::{grouped, nearest};

/// Version 1 has no families, solvers or optima, and no instances of a model's own.
const VERSION: i64 = 2;
const KEYS: [&str; 7] =
    ["instances", "output", "models", "families", "solvers", "optima", "version"];
const MOST_BYTES: u64 = 64_000_000;
/// A file of this size is read under any memory limit.
const ALWAYS_READ: u64 = 20_000;
/// The memory that the TOML parser may take for one byte of text, as with many small tables.
const PARSER_BYTES: u64 = 500;
const MOST_SEEDS: u64 = 10_000;
/// The largest that every solver takes.
const LARGEST_SEED: u64 = 2_000_000_000;

/// Instances, and the models to make of each.
pub struct Experiment {
    /// The experiment file.
    pub(super) path: PathBuf,
    pub(crate) source: Source,
    pub(crate) given: GivenFile,
    /// The folder that its paths start from; absolute, so that no instance passes for `-`.
    pub(crate) base: PathBuf,
    /// Empty in a study of whatever the archive holds.
    pub(super) recipes: Vec<ModelEntry>,
    /// The `[[solvers]]` tables, which are for a study to read.
    pub(crate) solvers: Tables,
    /// The table of published optima, from the current folder.
    pub(crate) optima: Option<PathBuf>,
    /// The archive, from the current folder.
    pub output: PathBuf,
}

/// One `[[models]]` table.
pub(super) struct ModelEntry {
    pub name: String,
    pub options: Options,
    /// The files of each result, the mapping file among them.
    pub endings: BTreeSet<Ending>,
    pub instances: Vec<InstanceFile>,
}

pub(crate) type Keyed<T> = BTreeMap<Spanned<String>, T>;
type Tables = Vec<Spanned<Keyed<Value>>>;
type Words = Spanned<Vec<Spanned<String>>>;

#[derive(Deserialize)]
struct ExperimentFile {
    instances: Option<Words>,
    output: PathBuf,
    optima: Option<PathBuf>,
    models: Option<Spanned<Tables>>,
    #[serde(default)]
    families: Tables,
    #[serde(default)]
    solvers: Tables,
}

/// The `[[models]]` tables again, for the places of the words in their lists.
#[derive(Deserialize)]
struct Selections {
    #[serde(default)]
    models: Vec<InstanceSelection>,
}

/// The instances that a model takes in place of the experiment's.
#[derive(Deserialize)]
struct InstanceSelection {
    instances: Option<Words>,
    families: Option<Words>,
}

impl Experiment {
    /// Reads the file, and finds its instances.
    pub fn open(path: &Path, control: &Control) -> Result<Self> {
        let source = open(path, control)?;
        let file = read(&source)?;
        let mut families = Vec::new();
        for table in &file.families {
            families.push(Family::read(&source, table, &families)?);
        }
        let tables = match &file.models {
            Some(models) => filled(&source, models)?,
            None if file.instances.is_none() && families.is_empty() && !file.solvers.is_empty() => {
                &[]
            }
            None => {
                return Err(Error::input("the experiment has no [[models]] table")
                    .in_file(&source.name)
                    .help("add one with a `name`; it needs no other key"));
            }
        };
        let mut recipes = Vec::new();
        for table in tables {
            recipes.push(ModelEntry::read(&source, table, &recipes)?);
        }

        let folder = path.parent().unwrap_or(Path::new(""));
        let base =
            std::path::absolute(folder.join(".")).map_err(|it| Error::io("find", path, &it))?;
        let (output, optima) = (folder.join(file.output), file.optima.map(|it| folder.join(it)));
        let bins = recipes.iter().filter_map(|recipe| recipe.options.read.bins.as_ref());
        let own = bins.map(|bins| base.join(bins)).chain(optima.clone()).chain([path.to_owned()]);
        let finder = Finder {
            source: &source,
            base: &base,
            archive: output.canonicalize().ok().filter(|it| it.join(super::MARKER).exists()),
            own: own.filter_map(|path| path.canonicalize().ok()).collect(),
        };
        let mut shared = finder.find(words(&source, file.instances.as_ref())?)?;
        shared.extend(families.iter().flat_map(|family| family.members.iter().cloned()));
        let selections = parse::<Selections>(&source)?.models;
        for ((recipe, selection), table) in recipes.iter_mut().zip(selections).zip(tables) {
            recipe.instances =
                selection.find(&finder, &families)?.unwrap_or_else(|| shared.clone());
            if recipe.instances.is_empty() {
                return Err(source.error_at(table.span(), "this model has no instances").help(
                    "give `instances` at the top of the file or in this table, or add [[families]]",
                ));
            }
        }
        let given = GivenFile::holding(path, source.text.as_bytes());
        let solvers = file.solvers;
        Ok(Self { path: path.into(), source, given, base, recipes, solvers, optima, output })
    }

    /// Whether it says what to build. If not, it is a study of an archive as that is.
    pub(crate) fn has_models(&self) -> bool {
        !self.recipes.is_empty()
    }
}

fn open(path: &Path, control: &Control) -> Result<Source> {
    let affordable = control.memory_left().map_or(u64::MAX, |bytes| bytes / PARSER_BYTES);
    Source::open(path, affordable.clamp(ALWAYS_READ, MOST_BYTES)).map_err(|error| {
        if error.kind() != ErrorKind::Limit {
            return error;
        }
        error.help(message!("list its instances by patterns, or raise {}", option("max_memory")))
    })
}

fn read(source: &Source) -> Result<ExperimentFile> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<i64>,
    }
    if let Some(newer) = parse::<Versioned>(source)?.version.filter(|&it| it > VERSION) {
        return Err(too_new("experiment", newer, VERSION).in_file(&source.name));
    }
    for key in parse::<Keyed<IgnoredAny>>(source)?.keys() {
        if Options::keys().chain(["formats"]).any(|option| option == key.get_ref()) {
            let error = source.error_at(key.span(), format!("`{key}` is an option of one model"));
            return Err(error.help("move it below a [[models]] line"));
        }
        ensure_known(source, key, &KEYS)?;
    }
    parse(source)
}

fn parse<T: DeserializeOwned>(source: &Source) -> Result<T> {
    toml::from_str(&source.text).map_err(|error| match error.span().filter(|span| span.end > 0) {
        Some(span) => source.error_at(span, error.message()),
        None => Error::input(error.message()).in_file(&source.name),
    })
}

/// The entries of `list`, which must have some.
fn filled<'a, T>(source: &Source, list: &'a Spanned<Vec<T>>) -> Result<&'a [T]> {
    match &list.get_ref()[..] {
        [] => Err(source.error_at(list.span(), "the list is empty, so there is nothing to do")),
        entries => Ok(entries),
    }
}

fn words<'a>(source: &Source, list: Option<&'a Words>) -> Result<&'a [Spanned<String>]> {
    list.map_or(Ok(&[]), |list| filled(source, list))
}

pub(crate) fn ensure_known(source: &Source, key: &Spanned<String>, known: &[&str]) -> Result<()> {
    if known.contains(&key.get_ref().as_str()) {
        return Ok(());
    }
    let remedy = match nearest(key.get_ref(), known.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("the keys here are {}", known.join(", ")),
    };
    Err(source.error_at(key.span(), format!("unknown key `{key}`")).help(remedy))
}

/// A number within `range`, or a list of different ones.
pub(super) fn whole_numbers(value: &Value, range: RangeInclusive<u64>) -> Result<Vec<u64>, String> {
    let (least, most) = (range.start(), grouped(*range.end()));
    let number = |value: &Value| {
        let number = value.as_integer().and_then(|it| u64::try_from(it).ok());
        let number = number.filter(|it| range.contains(it));
        number
            .ok_or_else(|| format!("expected a whole number from {least} to {most}, found {value}"))
    };
    let values = value.as_array().map_or(std::slice::from_ref(value), |list| list);
    let numbers: Vec<u64> = values.iter().map(number).collect::<Result<_, _>>()?;
    match BTreeSet::from_iter(&numbers).len() {
        0 => Err("the list is empty".into()),
        different if different < numbers.len() => Err("the list has a number twice".into()),
        _ => Ok(numbers),
    }
}

/// A list of seeds, or their number, which stands for those from 1.
pub(crate) fn seeds(value: &Value) -> Result<Vec<u64>, String> {
    match value {
        Value::Array(_) => whole_numbers(value, 0..=LARGEST_SEED),
        _ => Ok((1..=whole_numbers(value, 1..=MOST_SEEDS)?[0]).collect()),
    }
}

impl InstanceSelection {
    /// `None` if the model takes the experiment's instances.
    fn find(&self, finder: &Finder, families: &[Family]) -> Result<Option<Vec<InstanceFile>>> {
        let source = finder.source;
        let mut found = finder.find(words(source, self.instances.as_ref())?)?;
        let named = words(source, self.families.as_ref())?;
        let is_unknown =
            |name: &&Spanned<String>| families.iter().all(|it| it.name != *name.get_ref());
        if let Some(name) = named.iter().find(is_unknown) {
            return Err(source.error_at(name.span(), format!("no family is called `{name}`")));
        }
        let taken =
            families.iter().filter(|it| named.iter().any(|name| *name.get_ref() == it.name));
        found.extend(taken.flat_map(|family| family.members.iter().cloned()));
        Ok((self.instances.is_some() || self.families.is_some()).then_some(found))
    }
}

impl ModelEntry {
    fn read(source: &Source, table: &Spanned<Keyed<Value>>, earlier: &[Self]) -> Result<Self> {
        let own = ["name", "formats", "instances", "families"];
        let known: Vec<&str> = own.into_iter().chain(Options::keys()).collect();
        let (mut name, mut endings, mut given) = (None, BTreeSet::from([Ending::Lp]), Table::new());
        for (key, value) in table.get_ref() {
            ensure_known(source, key, &known)?;
            let at_key = |cause| source.error_at(key.span(), cause);
            match key.get_ref().as_str() {
                "name" => name = Some(model_name(value, earlier).map_err(at_key)?),
                "formats" => endings = formats(value).map_err(at_key)?,
                "instances" | "families" => {}
                option => {
                    given.insert(option.into(), value.clone());
                    Options::from_table(&given).map_err(at_key)?;
                }
            }
        }
        let at_table = |cause: String| source.error_at(table.span(), cause);
        let name = name.ok_or_else(|| at_table("this model has no `name`".into()))?;
        let options = Options::from_table(&given).map_err(at_table)?;
        if options.write.start_format.is_some() && !options.model.start {
            return Err(at_table("this model has a `start_format`, but not `start = true`".into()));
        }
        endings.insert(Ending::Afg);
        endings.extend(options.model.start.then_some(Ending::Mst));
        Ok(Self { name, options, endings, instances: Vec::new() })
    }
}

fn model_name(value: &Value, earlier: &[ModelEntry]) -> Result<String, String> {
    let name = value.as_str().filter(|name| names::is_portable(name)).ok_or(
        "a model's name becomes a folder on any system: give it letters, digits and . _ - + only",
    )?;
    let mut taken = earlier.iter().map(|it| &*it.name).chain([super::MARKER, super::summary::FILE]);
    match taken.find(|other| names::folded(other) == names::folded(name)) {
        Some(other) => {
            Err(format!("the name is taken by `{other}`; case does not tell names apart"))
        }
        None => Ok(name.into()),
    }
}

fn formats(value: &Value) -> Result<BTreeSet<Ending>, String> {
    const EXPECTED: &str = r#"expected a list of "lp", "mps", "lp.gz" and "mps.gz""#;
    let format = |word: &Value| {
        let ending =
            word.clone().try_into().ok().filter(|it| ![Ending::Afg, Ending::Mst].contains(it));
        ending.ok_or_else(|| format!("{EXPECTED}, found {word}"))
    };
    value.as_array().ok_or(EXPECTED)?.iter().map(format).collect()
}
