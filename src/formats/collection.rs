//! A file of several instances, read once.

use std::collections::HashMap;

use super::benchmarks;
use super::read::Files;
use super::{Input, Loaded};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::options::{InputFormat, ReadOptions};

/// A file of named instances. Loading one takes time for that instance alone.
pub(crate) struct Collection {
    files: Files,
    names: Vec<String>,
    /// Where in the text each instance starts.
    starts: HashMap<String, usize>,
}

impl Collection {
    /// `None` unless the file is in a format that holds several instances.
    pub fn open(input: Input, options: &ReadOptions, control: &Control) -> Result<Option<Self>> {
        if super::recognise::named(input.name(), options)?
            .is_some_and(|it| it != InputFormat::Orlib)
        {
            return Ok(None);
        }
        let files = Files::open(input, None, options, control)?;
        let Some(source) = files.items.text().filter(|_| files.format == InputFormat::Orlib) else {
            return Ok(None);
        };
        let index = benchmarks::index(source)?;
        let names = index.iter().map(|(name, _)| name.clone()).collect();
        Ok(Some(Self { files, names, starts: index.into_iter().collect() }))
    }

    /// The names of its instances, in order.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// What [`Instance::load`](crate::Instance::load) gives if the option `pick` is `name`.
    pub fn load(&self, name: &str, options: &ReadOptions, control: &Control) -> Result<Loaded> {
        let Self { files, starts, .. } = self;
        let Some((source, &start)) = files.items.text().zip(starts.get(name)) else {
            return Err(Error::internal(format_args!("no instance is called {name}")));
        };
        files.ensure_suit(options)?;
        let reading = benchmarks::read_at(source, start, control)?;
        let loaded =
            files.finish(reading, [&files.items.sheets[0]; 2], options, &mut Default::default())?;
        options.ensure_no_doubt(&loaded.instance.warnings).map(|()| loaded)
    }
}
