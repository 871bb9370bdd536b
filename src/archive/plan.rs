//! The jobs of an experiment, and how shards divide them.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::experiment::{Experiment, Recipe};
use super::names;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::formats::{Collection, Input};
use crate::options::ReadOptions;

/// One model of one instance.
pub(super) struct Job<'a> {
    /// Of its result: the model's name, a slash, and the instance's.
    pub name: String,
    pub recipe: &'a Recipe,
    /// The experiment's folder.
    pub base: &'a Path,
    /// From `base`.
    pub file: &'a Path,
    pub pick: Option<String>,
    /// The position of its instance plus that of its model. Dealing slots out in turn gives each
    /// shard its share of every model, and of every instance.
    pub slot: usize,
}

impl Job<'_> {
    pub fn path(&self) -> PathBuf {
        self.base.join(self.file)
    }

    pub fn read_options(&self) -> ReadOptions {
        let options = self.recipe.options.read.clone();
        let bins = options.bins.as_ref().map(|bins| self.base.join(bins));
        ReadOptions { pick: self.pick.clone(), bins, ..options }
    }
}

impl Experiment {
    /// Every job of every shard.
    pub(super) fn jobs(&self, control: &Control) -> Result<Vec<Job<'_>>> {
        let mut jobs = Vec::new();
        for (model, recipe) in self.recipes.iter().enumerate() {
            let mut instances = Vec::new();
            for (done, file) in self.files.iter().enumerate() {
                control.checkpoint(Progress::new(
                    "listing the instances",
                    done,
                    self.files.len(),
                ))?;
                let picks = picks(&self.base.join(file), &recipe.options.read);
                instances.extend(picks.into_iter().map(|pick| (file.as_path(), pick)));
            }
            let keys: Vec<_> =
                instances.iter().map(|(file, pick)| (*file, pick.as_deref())).collect();
            for (slot, (name, (file, pick))) in
                (model..).zip(names::assign(&keys).iter().zip(instances))
            {
                let name = format!("{}/{name}", recipe.name);
                jobs.push(Job { name, recipe, base: &self.base, file, pick, slot });
            }
        }
        Ok(jobs)
    }
}

/// The instances in a file. One that cannot be read counts as one, whose job will say why.
fn picks(path: &Path, options: &ReadOptions) -> Vec<Option<String>> {
    let open = || Collection::open(Input::path(path), options, &Default::default()).ok()?;
    match options.pick.is_none().then(open).flatten() {
        Some(collection) => collection.names().iter().cloned().map(Some).collect(),
        None => vec![options.pick.clone()],
    }
}

/// One of several parts of an experiment, which together are all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// From 0, and below `count`.
    index: usize,
    count: usize,
}

impl Shard {
    /// All of the work.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub(super) fn has(self, slot: usize) -> bool {
        slot % self.count == self.index
    }

    /// A slot of this shard, for the files that belong to no job.
    pub(super) fn own_slot(self) -> usize {
        self.index
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = || {
            let (number, count) = text.split_once('/')?;
            let (index, count) =
                (number.parse::<usize>().ok()?.checked_sub(1)?, count.parse().ok()?);
            (index < count).then_some(Self { index, count })
        };
        shard().ok_or("give I/N with I from 1 to N, such as 1/4")
    }
}
