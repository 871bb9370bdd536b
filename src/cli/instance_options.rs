//! The reading of an instance, for the subcommands that take one.

use std::path::Path;

use super::console::Console;
use super::flags::{InstanceFlags, ListFlags};
use super::questions;
use crate::{Input, Instance, ListSummary, Model, ModelFormat, ReadOptions, Result};

#[derive(clap::Args, Default, PartialEq)]
pub struct InstanceOptions {
    #[command(flatten)]
    instance: InstanceFlags,
    #[command(flatten)]
    list: ListFlags,
}

impl InstanceOptions {
    /// The files that reading `path` reads, which no output may replace.
    pub fn inputs<'a>(&'a self, path: &'a Path) -> Vec<&'a Path> {
        [path].into_iter().chain(self.bins()).collect()
    }

    /// The list of bins, if one is given.
    pub fn bins(&self) -> Option<&Path> {
        self.list.file("bins")
    }

    /// Reads the instance, and prints its notices and warnings. A mapping file gives the instance
    /// that its model was made from.
    pub fn read(&self, path: &Path, console: &Console) -> Result<Instance> {
        Ok(self.load(path, console)?.0)
    }

    /// As [`InstanceOptions::read`], and also says how the lists were read, if it came from any.
    pub fn load(&self, path: &Path, console: &Console) -> Result<(Instance, Vec<ListSummary>)> {
        let options = self.options()?;
        let is_mapping = ModelFormat::of(path) == Some(ModelFormat::Mapping);
        let (instance, lists) = if is_mapping && options.input_format.is_none() {
            let model = console.work(|control| Model::open(path, control))?;
            (options.apply(model.instance().clone(), &path.to_string_lossy())?, Vec::new())
        } else {
            let load = |options: &ReadOptions| {
                console.read(|control| Instance::load(Input::path(path), None, options, control))
            };
            // A pipe can be read only once.
            let can_repeat = self.inputs(path).iter().all(|input| input.is_file());
            let loaded = load(&options).map_err(|error| match can_repeat {
                true => questions::with_follow_ups(error, options, load),
                false => error,
            })?;
            loaded.notices.iter().for_each(|notice| console.notice(notice));
            (loaded.instance, loaded.lists)
        };
        instance.warnings.iter().for_each(|warning| console.warn(warning));
        Ok((instance, lists))
    }

    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions { bins: self.bins().map(Into::into), ..Default::default() };
        self.instance.add_to(&mut options)?;
        self.list.add_to(&mut options)?;
        Ok(options)
    }
}
