//! The tasks of an experiment, and how shards divide them.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use super::copies::GivenFile;
use super::experiment::{Experiment, ModelEntry};
use super::inputs::{OpenCollection, SharedInput};
use super::instances::{FileLocation, InstanceFile};
use super::{Archive, MARKER, Owner, names};
use crate::control::{Control, Progress};
use crate::error::{ErrorKind, Result};
use crate::formats::{Collection, Input};
use crate::options::ReadOptions;

/// One model of one instance.
pub(super) struct Task<'a> {
    /// Of its result: the model's name, a slash, and the instance's.
    pub name: String,
    pub recipe: &'a ModelEntry,
    /// The experiment's folder.
    pub base: &'a Path,
    pub file: &'a InstanceFile,
    /// Whether its result is named after a place where the file was before.
    pub has_moved: bool,
    pub pick: Option<String>,
    pub input: Arc<SharedInput>,
    /// The experiment file.
    pub experiment: &'a GivenFile,
    pub open: &'a OpenCollection,
    /// Its slot is the position of its instance plus that of its model. Shards take slots in turn,
    /// so each gets its share of every model and of every instance.
    pub owner: Owner,
}

impl Task<'_> {
    pub fn path(&self) -> PathBuf {
        self.file.full_path()
    }

    pub fn read_options(&self) -> ReadOptions {
        let options = self.recipe.options.read.clone();
        let bins = options.bins.as_ref().map(|bins| self.base.join(bins));
        ReadOptions { pick: self.pick.clone(), bins, ..options }
    }
}

impl Experiment {
    /// Every task of every shard.
    pub(super) fn tasks<'a>(
        &'a self,
        open: &'a OpenCollection,
        control: &Control,
    ) -> Result<Vec<Task<'a>>> {
        let mut tasks = Vec::new();
        for (model, recipe) in self.recipes.iter().enumerate() {
            let mut instances = Vec::new();
            for (done, file) in recipe.instances.iter().enumerate() {
                control.checkpoint(Progress::new(
                    "listing the instances",
                    done,
                    recipe.instances.len(),
                ))?;
                let options = &recipe.options.read;
                let names = names_in(file, options, control)?;
                let input = Arc::new(SharedInput {
                    is_collection: !names.is_empty(),
                    ..Default::default()
                });
                let picks = match input.is_collection {
                    true => names.into_iter().map(Some).collect(),
                    false => vec![options.pick.clone()],
                };
                instances.extend(picks.into_iter().map(|pick| (file, pick, input.clone())));
            }
            let keys: Vec<_> =
                instances.iter().map(|(file, pick, _)| (&*file.path, pick.as_deref())).collect();
            for (slot, (name, (file, pick, input))) in
                (model..).zip(names::assign(&keys).iter().zip(instances))
            {
                let name = format!("{}/{name}", recipe.name);
                let owner = Owner::new(slot, &name);
                let (base, experiment, has_moved) = (&*self.base, &self.given, false);
                tasks.push(Task {
                    name,
                    recipe,
                    base,
                    file,
                    has_moved,
                    pick,
                    input,
                    experiment,
                    open,
                    owner,
                });
            }
        }
        if self.output.join(MARKER).exists() {
            Archive::open(&self.output)?.follow_moves(&mut tasks)?;
        }
        Ok(tasks)
    }
}

/// The instances of a file that holds several. One that cannot be read has none, and so gets a single
/// task, which records why.
fn names_in(file: &InstanceFile, options: &ReadOptions, control: &Control) -> Result<Vec<String>> {
    if options.pick.is_some() || matches!(file.location, FileLocation::Generated(_)) {
        return Ok(Vec::new());
    }
    // Every shard must find the same tasks, whatever its memory limit.
    let control = control.clone().with_max_memory(u64::MAX);
    match Collection::open(Input::path(file.full_path()), options, &control) {
        Err(error) if matches!(error.kind(), ErrorKind::Internal | ErrorKind::Interrupted) => {
            Err(error)
        }
        opened => Ok(opened.ok().flatten().map(|it| it.names().to_vec()).unwrap_or_default()),
    }
}

/// One of several parts of an experiment, which together are all of it.
#[derive(Clone, Copy)]
pub struct Shard {
    /// From 0, and below `count`.
    index: usize,
    count: usize,
}

impl Shard {
    /// All of the work.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub(crate) fn has(self, slot: usize) -> bool {
        slot % self.count == self.index
    }

    /// A slot of this shard, for the files that belong to no task.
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
