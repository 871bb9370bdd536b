//! The declared options as flags.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use crate::error::{Error, Message, message, option};
use crate::model::declared::descriptions;
use crate::options::{Description, Purpose, RULES, ValueType, as_text, named};
use crate::{Instance, ModelOptions, ReadOptions, Result};

pub type InstanceFlags = Flags<{ Purpose::Instance as u8 }>;
pub type ListFlags = Flags<{ Purpose::List as u8 }>;
pub type SolvingFlags = Flags<{ Purpose::Solving as u8 }>;
pub type ReportFlags = Flags<{ Purpose::Report as u8 }>;
pub type ModelFlags = Flags<{ Purpose::Model as u8 }>;

/// The flags of all options of one [`Purpose`], and those of them that were given.
#[derive(Default, PartialEq)]
pub struct Flags<const PURPOSE: u8> {
    /// Names and values.
    pub given: Vec<(&'static str, String)>,
    /// The same for paths, which need not be Unicode.
    files: Vec<(&'static str, PathBuf)>,
}

impl<const PURPOSE: u8> Flags<PURPOSE> {
    fn declared() -> impl Iterator<Item = Description> {
        descriptions().filter(|option| option.purpose as u8 == PURPOSE)
    }

    /// The file that the option `name` was given.
    pub fn file(&self, name: &str) -> Option<&Path> {
        self.files.iter().find(|(option, _)| *option == name).map(|(_, path)| &**path)
    }

    /// Sets these rules of an instance that has been read. Its sizes stay as they are, so a length
    /// is rounded up to their unit.
    pub fn apply(&self, instance: &mut Instance) -> Result<()> {
        for (name, text) in &self.given {
            let rule = named(RULES, name)?;
            let mut text = as_text(&rule.takes.parse(name, text)?);
            if rule.takes == ValueType::Length {
                let refusal =
                    |cause: &Message| Error::usage(message!("{}: {}", option(name), cause));
                let length = instance.measure(0, &text).map_err(|error| {
                    error.remedies().iter().fold(refusal(error.cause()), Error::help)
                })?;
                if length < 0.into() {
                    return Err(refusal(&"a length cannot be negative".into()));
                }
                text = length.to_string();
            }
            rule.set(instance, &text)?;
        }
        Ok(())
    }

    pub fn add_to(&self, options: &mut ReadOptions) -> Result<()> {
        self.given.iter().try_for_each(|(name, value)| options.set(name, value))
    }
}

impl ModelFlags {
    pub fn options(&self) -> Result<ModelOptions> {
        let mut options = ModelOptions::default();
        self.given.iter().try_for_each(|(name, value)| options.set(name, value))?;
        Ok(options)
    }
}

impl<const PURPOSE: u8> clap::Args for Flags<PURPOSE> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::declared().flat_map(arguments))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const PURPOSE: u8> clap::FromArgMatches for Flags<PURPOSE> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self::default();
        for Description { name, takes, default, .. } in Self::declared() {
            if takes == ValueType::File {
                flags.files.extend(matches.get_one::<OsString>(name).map(|it| (name, it.into())));
                continue;
            }
            let mut texts: Vec<String> = match takes {
                ValueType::Switch if matches.get_flag(name) => vec![(default != true).to_string()],
                ValueType::Switch => Vec::new(),
                _ => matches.get_many(name).into_iter().flatten().cloned().collect(),
            };
            if takes == ValueType::Amounts && texts.len() > 1 {
                texts = vec![texts.join(",")];
            }
            flags.given.extend(texts.into_iter().map(|text| (name, text)));
        }
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// The flag of an option. A switch that is on by default has two: `--no-strict` and `--strict`.
fn arguments(option: Description) -> Vec<Arg> {
    let Description { name, takes, purpose, help, default, label: _ } = option;
    let heading = match purpose {
        Purpose::Instance => Some("Instance options"),
        Purpose::List => Some("List options"),
        Purpose::Model => Some("Model options"),
        Purpose::Solving | Purpose::Report | Purpose::Start => None,
    };
    let long = name.replace('_', "-");
    let flag = Arg::new(name).long(&long).help(help).help_heading(heading);
    vec![match takes {
        ValueType::Switch if default == true => {
            let flag = flag.action(ArgAction::SetTrue);
            let on = flag.clone().id(format!("{name} on")).help(format!("{help} [default]"));
            let off = flag.long(format!("no-{long}")).help(format!("Turn --{long} off"));
            return vec![on.overrides_with(name), off];
        }
        ValueType::Switch => flag.action(ArgAction::SetTrue),
        ValueType::Count => flag.value_name("N"),
        ValueType::Length => flag.value_name("LENGTH").allow_hyphen_values(true),
        ValueType::Amounts => {
            flag.value_name("AMOUNT").allow_negative_numbers(true).action(ArgAction::Append)
        }
        ValueType::Word(words) => {
            let default =
                (!default.is_null()).then(|| format!(" [default: {}]", as_text(&default)));
            let help = format!("{help}{}", default.unwrap_or_default());
            flag.value_name("WORD").value_parser(WordParser(words)).help(help)
        }
        ValueType::Text(form) => flag.value_name(form),
        ValueType::File => flag.value_name("FILE").value_parser(value_parser!(OsString)),
        ValueType::Pairs(form) => {
            let flag = flag.value_name(form).help(format!("{help}. May be repeated"));
            flag.allow_hyphen_values(true).action(ArgAction::Append)
        }
    }]
}

/// Lists an option's words for the help and for completion. Its declaration judges the value.
#[derive(Clone)]
struct WordParser(&'static [(&'static str, &'static str)]);

impl TypedValueParser for WordParser {
    type Value = String;

    fn parse_ref(
        &self,
        of: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> clap::error::Result<String> {
        StringValueParser::new().parse_ref(of, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|(word, _)| PossibleValue::new(word))))
    }
}
