//! The options of the subcommands that build a model.

use clap::error::ErrorKind::InvalidValue;
use clap::{ArgMatches, Command};

use super::flags::ModelFlags;
use crate::{Mention, ModelOptions};

pub struct ModelArgs(ModelOptions);

impl ModelArgs {
    pub fn options(&self) -> ModelOptions {
        self.0.clone()
    }
}

impl clap::Args for ModelArgs {
    fn augment_args(command: Command) -> Command {
        ModelFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for ModelArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let options = ModelFlags::from_arg_matches(matches)?.options();
        options.map(Self).map_err(|it| clap::Error::raw(InvalidValue, it.spelled(Mention::flag)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}
