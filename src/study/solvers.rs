//! The `[[solvers]]` tables of a study.

use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::{Spanned, Value};

use super::template::{Placeholder, Template};
use crate::archive::{BUILT_IN, Keyed, SolverSettings, StoredResult, ensure_known, folded, seeds};
use crate::error::Result;
use crate::external::{ExternalSolver, find_program};
use crate::io::source::Source;
use crate::text::parse_bytes;

const KEYS: [&str; 10] = [
    "name",
    "solver",
    "time_limit",
    "seeds",
    "threads",
    "memory",
    "options",
    "start",
    "models",
    "like",
];
const DEFAULT_TIME_LIMIT: f64 = 60.0;
/// A year.
const LONGEST_TIME_LIMIT: f64 = 31_536_000.0;
/// A name is part of each of its runs' file names.
const LONGEST_NAME: usize = 60;

/// What is run.
pub(super) enum SolverProgram {
    BuiltIn,
    Known(ExternalSolver),
    /// With the known solver whose log and start it has, if any.
    Own(Template, Option<ExternalSolver>),
}

/// One `[[solvers]]` table.
pub(super) struct SolverEntry {
    pub name: String,
    pub program: SolverProgram,
    pub seeds: Vec<u64>,
    /// The only models that it runs on, if there are any, each with its place in the file.
    pub models: Vec<(String, Range<usize>)>,
    /// Its `start` is the table's, and false if the table has none.
    pub settings: SolverSettings,
    /// Whether the table leaves it to each model to ask for a start.
    follows_model: bool,
    span: Range<usize>,
}

impl SolverEntry {
    pub fn read(source: &Source, table: &Spanned<Keyed<Value>>, earlier: &[Self]) -> Result<Self> {
        let mut settings = SolverSettings {
            solver: Vec::new(),
            options: Vec::new(),
            time_limit: DEFAULT_TIME_LIMIT,
            threads: 1,
            memory: None,
            start: false,
            like: None,
        };
        let (mut name, mut seed_list, mut models, mut start) = (None, vec![1], Vec::new(), None);
        for (key, value) in table.get_ref() {
            ensure_known(source, key, &KEYS)?;
            let mut set = || -> Result<(), String> {
                match key.get_ref().as_str() {
                    "name" => name = Some(text(value)?.to_owned()),
                    "solver" => settings.solver = words(value)?,
                    "options" => settings.options = words(value)?,
                    "time_limit" => settings.time_limit = seconds(value)?,
                    "seeds" => seed_list = seeds(value)?,
                    "threads" => settings.threads = threads(value)?,
                    "memory" => settings.memory = Some(memory(value)?),
                    "start" => start = Some(value.as_bool().ok_or("expected true or false")?),
                    "models" => {
                        models = words(value)?.into_iter().map(|it| (it, key.span())).collect()
                    }
                    _ => settings.like = Some(text(value)?.to_ascii_lowercase()),
                }
                Ok(())
            };
            set().map_err(|cause| source.error_at(key.span(), cause))?;
        }
        settings.start = start.unwrap_or(false);
        if let [word] = &mut settings.solver[..] {
            word.make_ascii_lowercase();
        }

        let place =
            |key: &str| table.get_ref().get_key_value(key).map_or(table.span(), |it| it.0.span());
        let program =
            program(&settings).map_err(|(key, cause)| source.error_at(place(key), cause))?;
        let is_own = matches!(program, SolverProgram::Own(..));
        let name = name.or_else(|| (!is_own).then(|| settings.solver[0].clone()));
        let name = checked_name(name, earlier).map_err(|it| source.error_at(place("name"), it))?;
        let (follows_model, span) = (start.is_none(), place("start"));
        Ok(Self { name, program, seeds: seed_list, models, settings, follows_model, span })
    }

    pub fn takes(&self, result: &StoredResult) -> bool {
        self.models.is_empty() || self.models.iter().any(|(model, _)| *model == result.model)
    }

    pub fn settings_for(&self, result: &StoredResult) -> SolverSettings {
        SolverSettings { start: self.has_start_on(result), ..self.settings.clone() }
    }

    fn has_start_on(&self, result: &StoredResult) -> bool {
        if self.follows_model { result.has_start } else { self.settings.start }
    }

    /// Refuses a start that the solver would not get, and a command that needs one and has none.
    pub fn ensure_start_suits(&self, result: &StoredResult, source: &Source) -> Result<()> {
        let (name, model) = (&self.name, &result.model);
        let (cause, remedy) = match (self.has_start_on(result), &self.program) {
            (true, SolverProgram::Known(solver)) if solver.start_name().is_some() => return Ok(()),
            (has_start, SolverProgram::Own(template, _)) => {
                match (has_start, template.has(Placeholder::Start)) {
                    (true, false) => (
                        "has no {start} for the start",
                        "add {start}, or give the table `start = false`",
                    ),
                    (false, true) => {
                        ("has a {start}, but no start", "give the table `start = true`")
                    }
                    _ => return Ok(()),
                }
            }
            (true, _) => ("cannot take the start", "give its table `start = false`"),
            (false, _) => return Ok(()),
        };
        let cause = format!("the solver `{name}` {cause} that is asked for on the model `{model}`");
        Err(source.error_at(self.span.clone(), cause).help(remedy))
    }

    /// Whether its runs differ in more than the noise of the machine.
    pub fn takes_seed(&self) -> bool {
        match &self.program {
            SolverProgram::BuiltIn => false,
            SolverProgram::Known(solver) => solver.takes_seed(),
            SolverProgram::Own(template, _) => template.has(Placeholder::Seed),
        }
    }

    /// The file to run. The paths of a template start at `folder`.
    pub fn find(&self, folder: &Path, arcpack: &Path) -> Result<PathBuf> {
        match &self.program {
            SolverProgram::BuiltIn => Ok(arcpack.into()),
            SolverProgram::Known(solver) => find_program(solver.program()),
            SolverProgram::Own(template, _) => template.program(folder),
        }
    }
}

impl SolverProgram {
    /// The known solver whose log and start it has.
    pub fn dialect(&self) -> Option<ExternalSolver> {
        match self {
            Self::BuiltIn => None,
            Self::Known(solver) => Some(*solver),
            Self::Own(_, like) => *like,
        }
    }
}

/// An error has the key that is at fault.
fn program(settings: &SolverSettings) -> Result<SolverProgram, (&'static str, String)> {
    let known = |word: &str| ExternalSolver::NAMES.iter().find(|it| it.0 == word).map(|it| it.1);
    let names = || ExternalSolver::NAMES.iter().map(|it| it.0).collect::<Vec<_>>().join(", ");
    match &settings.solver[..] {
        [] => Err(("solver", "this table has no `solver`".into())),
        [_] if settings.like.is_some() => {
            Err(("like", "`like` is for a command of your own".into()))
        }
        [word] if word == BUILT_IN && !settings.options.is_empty() => {
            Err(("options", "the built-in solver takes no options".into()))
        }
        [word] if word == BUILT_IN => Ok(SolverProgram::BuiltIn),
        [word] => known(word).map(SolverProgram::Known).ok_or_else(|| {
            let expected = format!("{BUILT_IN}, {}, or a command with {{model}}", names());
            ("solver", format!("unknown solver `{word}`, expected {expected}"))
        }),
        words => {
            let template = Template::parse(&[words, &settings.options].concat());
            let template = template.map_err(|cause| ("solver", cause))?;
            if template.has(Placeholder::Memory) && settings.memory.is_none() {
                return Err((
                    "solver",
                    "the command has {memory}, but the table has no `memory`".into(),
                ));
            }
            let unknown =
                |word| ("like", format!("unknown solver `{word}`, expected one of {}", names()));
            let like =
                settings.like.as_deref().map(|word| known(word).ok_or_else(|| unknown(word)));
            Ok(SolverProgram::Own(template, like.transpose()?))
        }
    }
}

fn checked_name(name: Option<String>, earlier: &[SolverEntry]) -> Result<String, String> {
    match name.ok_or("a command of your own needs a `name`")? {
        name if name.is_empty() || name.len() > LONGEST_NAME => {
            Err(format!("a solver's name has 1 to {LONGEST_NAME} bytes"))
        }
        name if earlier.iter().any(|other| folded(&other.name) == folded(&name)) => {
            Err(format!("two solvers are called `{name}`; give each its own `name`"))
        }
        name => Ok(name),
    }
}

fn text(value: &Value) -> Result<&str, String> {
    value.as_str().ok_or_else(|| format!("expected text in quotes, found {value}"))
}

/// A list of words, or a text that is split as a shell would, with nothing expanded.
fn words(value: &Value) -> Result<Vec<String>, String> {
    let word = |value: &Value| match value {
        Value::Integer(_) | Value::Float(_) => Ok(value.to_string()),
        _ => text(value).map(str::to_owned),
    };
    let words = match value {
        Value::Array(list) => list.iter().map(word).collect::<Result<Vec<_>, _>>()?,
        Value::String(line) => {
            let words = shlex::split(line).ok_or("a quote is not closed")?;
            let is_operator = |word: &&String| {
                ["|", ">", ">>", "<", "2>", "2>&1", "&&", "||", ";", "&"].contains(&word.as_str())
            };
            if let Some(operator) = words.iter().find(is_operator) {
                return Err(format!(
                    "no shell runs this, so `{operator}` would be passed on as a word; put such a line into a script"
                ));
            }
            words
        }
        _ => return Err(r#"expected a list of words, such as ["-cuts", "on"]"#.into()),
    };
    match words.iter().any(|word| word.contains('\0')) {
        true => Err("no command can take a null character".into()),
        false => Ok(words),
    }
}

fn seconds(value: &Value) -> Result<f64, String> {
    let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
    let number = number.filter(|&seconds| seconds > 0.0 && seconds <= LONGEST_TIME_LIMIT);
    number.ok_or_else(|| {
        "expected a positive number of seconds, such as 60 or 0.5, up to a year".into()
    })
}

fn threads(value: &Value) -> Result<usize, String> {
    let number = value.as_integer().and_then(|number| usize::try_from(number).ok());
    number
        .filter(|&it| it > 0)
        .ok_or_else(|| format!("expected a number of threads, found {value}"))
}

fn memory(value: &Value) -> Result<u64, String> {
    parse_bytes(&value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}
