//! The experiment file: which instances, which models, and where to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use toml::{Spanned, Table, Value};

use super::options::Options;
use super::record::Ending;
use super::{files, names, too_new};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, message, option};
use crate::io::source::Source;
use crate::text::nearest;

const VERSION: i64 = 1;
const MOST_BYTES: u64 = 64_000_000;
/// A file of this size is read under any memory limit.
const ALWAYS_READ: u64 = 20_000;
/// The memory that the TOML parser may take for one byte of text, as with many small tables.
const PARSER_BYTES: u64 = 500;

/// Instances, and the models to make of each.
#[derive(Debug)]
pub struct Experiment {
    /// The experiment file.
    pub(super) path: PathBuf,
    /// The folder that its paths start from; absolute, so that no instance passes for `-`.
    pub(super) base: PathBuf,
    /// The instance files, from `base`: sorted, each once.
    pub(super) files: Vec<PathBuf>,
    pub(super) recipes: Vec<ModelEntry>,
    /// The archive, from the current folder.
    pub output: PathBuf,
}

/// One `[[models]]` table.
#[derive(Debug)]
pub(super) struct ModelEntry {
    pub name: String,
    pub options: Options,
    /// The files of each result, the mapping file among them.
    pub endings: BTreeSet<Ending>,
}

type Keyed<T> = BTreeMap<Spanned<String>, T>;

#[derive(Deserialize)]
struct ExperimentFile {
    instances: Spanned<Vec<Spanned<String>>>,
    output: PathBuf,
    models: Spanned<Vec<Spanned<Keyed<Value>>>>,
}

impl Experiment {
    /// Reads the file, and finds its instances.
    pub fn open(path: &Path, control: &Control) -> Result<Self> {
        let affordable = control.memory_left().map_or(u64::MAX, |bytes| bytes / PARSER_BYTES);
        let source =
            Source::open(path, affordable.clamp(ALWAYS_READ, MOST_BYTES)).map_err(|error| {
                if error.kind() != ErrorKind::Limit {
                    return error;
                }
                error.help(message!(
                    "list its instances by patterns, or raise {}",
                    option("max_memory")
                ))
            })?;
        let ExperimentFile { instances, output, models } = read(&source)?;
        for (span, is_empty) in [
            (instances.span(), instances.get_ref().is_empty()),
            (models.span(), models.get_ref().is_empty()),
        ] {
            if is_empty {
                return Err(source.error_at(span, "the list is empty, so there is nothing to do"));
            }
        }
        let mut recipes = Vec::new();
        for table in models.get_ref() {
            recipes.push(ModelEntry::read(&source, table, &recipes)?);
        }

        let folder = path.parent().unwrap_or(Path::new(""));
        let base =
            std::path::absolute(folder.join(".")).map_err(|it| Error::io("find", path, &it))?;
        let output = folder.join(output);
        // A wide pattern must not take the experiment's own files for instances.
        let archive =
            output.join(super::MARKER).exists().then(|| output.canonicalize().ok()).flatten();
        let bins = recipes.iter().filter_map(|recipe| recipe.options.read.bins.as_ref());
        let own = bins.map(|bins| base.join(bins)).chain([path.to_owned()]);
        let own: Vec<PathBuf> = own.filter_map(|path| path.canonicalize().ok()).collect();
        let mut files = Vec::new();
        for pattern in instances.get_ref() {
            let located = |error| source.locate(pattern.span(), error);
            let mut found =
                files::matching(&base, pattern.get_ref(), archive.as_deref()).map_err(located)?;
            found.retain(|file| !base.join(file).canonicalize().is_ok_and(|it| own.contains(&it)));
            if found.is_empty() {
                return Err(located(Error::input("no instance file matches this pattern")).help(
                    "paths start at the experiment's folder; `sets/**/*.vbp` takes subfolders too",
                ));
            }
            files.append(&mut found);
        }
        files.sort_by_cached_key(|file| (files::spell(file), file.clone()));
        files.dedup();
        Ok(Self { path: path.into(), base, files, recipes, output })
    }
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
        ensure_known(source, key, &["instances", "output", "models", "version"])?;
    }
    parse(source)
}

fn parse<T: DeserializeOwned>(source: &Source) -> Result<T> {
    toml::from_str(&source.text).map_err(|error| match error.span().filter(|span| span.end > 0) {
        Some(span) => source.error_at(span, error.message()),
        None => Error::input(error.message()).in_file(&source.name),
    })
}

fn ensure_known(source: &Source, key: &Spanned<String>, known: &[&str]) -> Result<()> {
    if known.contains(&key.get_ref().as_str()) {
        return Ok(());
    }
    let remedy = match nearest(key.get_ref(), known.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("the keys here are {}", known.join(", ")),
    };
    Err(source.error_at(key.span(), format!("unknown key `{key}`")).help(remedy))
}

impl ModelEntry {
    fn read(source: &Source, table: &Spanned<Keyed<Value>>, earlier: &[Self]) -> Result<Self> {
        let known: Vec<&str> = ["name", "formats"].into_iter().chain(Options::keys()).collect();
        let (mut name, mut endings, mut given) = (None, BTreeSet::from([Ending::Lp]), Table::new());
        for (key, value) in table.get_ref() {
            ensure_known(source, key, &known)?;
            let at_key = |cause| source.error_at(key.span(), cause);
            match key.get_ref().as_str() {
                "name" => name = Some(model_name(value, earlier).map_err(at_key)?),
                "formats" => endings = formats(value).map_err(at_key)?,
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
        Ok(Self { name, options, endings })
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
