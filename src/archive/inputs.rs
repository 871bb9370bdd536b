//! Reading a task's instance. A file of many instances is hashed and indexed once for all of them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use super::digest::{Digest, sha256};
use super::instances::FileLocation;
use super::plan::Task;
use super::record::Provenance;
use super::{Archive, files};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::formats::{Collection, Input, Loaded};
use crate::instance::Instance;
use crate::options::ReadOptions;
use crate::parallel::lock;

/// The SHA-256 of an instance file and of its list of bins, where they can be read.
type Hashes = [Option<String>; 2];

/// What the tasks of one file and one model share.
#[derive(Default)]
pub(super) struct SharedInput {
    /// Whether the file holds several instances, each with a task.
    pub is_collection: bool,
    pub hashes: OnceLock<Hashes>,
}

/// The collection that was opened last. Tasks run in the order of their files, so one is enough.
#[derive(Default)]
pub(super) struct OpenCollection(Mutex<Option<(Arc<SharedInput>, Arc<Collection>)>>);

impl Task<'_> {
    /// What the input files were when this run first looked at them.
    pub fn provenance(&self) -> Provenance {
        let [sha256, bins_sha256] = self.input.hashes.get_or_init(|| self.hashes()).clone();
        Provenance {
            file: files::spell(&self.file.path),
            pick: self.pick.clone(),
            sha256,
            bins_sha256,
        }
    }

    /// The instance and the reader's notices. A result that is `finished` was accepted once, so
    /// doubts do not stop it now.
    pub fn read(&self, finished: bool, control: &Control) -> Result<Loaded> {
        let mut options = self.read_options();
        options.strict &= !finished;
        if let Some(pick) = self.pick.as_deref().filter(|_| self.input.is_collection) {
            return self.collection(&options, control)?.load(pick, &options, control);
        }
        let input = match self.generated() {
            Some(text) => Input::bytes(files::spell(&self.file.path), text),
            None => Input::path(self.path()),
        };
        self.unless_changed(|| Instance::load(input, None, &options, control))
    }

    /// Puts copies of its files into `archive`.
    pub fn keep_inputs(&self, archive: &Archive, force: bool) -> Result<()> {
        let bins = self.read_options().bins;
        let [instance, list] = self.provenance().files(bins.as_deref());
        if let Some(given) = instance {
            let open = || -> io::Result<Box<dyn Read>> {
                Ok(match self.generated() {
                    Some(text) => Box::new(io::Cursor::new(text)),
                    None => Box::new(File::open(self.path())?),
                })
            };
            archive.keep(&given, open, force, self.owner)?;
        }
        let Some((given, path)) = list.zip(bins) else { return Ok(()) };
        archive.keep(&given, || File::open(path), force, self.owner)
    }

    /// The text of an instance that no file holds.
    fn generated(&self) -> Option<String> {
        let FileLocation::Generated(member) = &self.file.location else { return None };
        Some(member.text())
    }

    fn collection(&self, options: &ReadOptions, control: &Control) -> Result<Arc<Collection>> {
        let mut open = lock(&self.open.0);
        open.take_if(|(input, _)| !Arc::ptr_eq(input, &self.input));
        if let Some((_, collection)) = &*open {
            return Ok(collection.clone());
        }
        let read = || Collection::open(Input::path(self.path()), options, control);
        let collection = Arc::new(self.unless_changed(read)?.ok_or_else(changed)?);
        *open = Some((self.input.clone(), collection.clone()));
        Ok(collection)
    }

    /// What `read` gives, if that is what [`Self::provenance`] describes.
    fn unless_changed<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = self.input.hashes.get_or_init(|| self.hashes());
        let content = read()?;
        if self.hashes() == *before { Ok(content) } else { Err(changed()) }
    }

    fn hashes(&self) -> Hashes {
        let hash = |path: &Path| Digest::of_file(path).ok().map(|digest| digest.sha256);
        let generated = self.generated().map(|text| sha256(text.as_bytes()));
        [
            generated.or_else(|| hash(&self.path())),
            self.read_options().bins.as_deref().and_then(hash),
        ]
    }
}

fn changed() -> Error {
    Error::input("the file changed while it was being read")
}
