//! A file of several instances, read once.

use std::collections::HashMap;

use super::benchmarks;
use super::read::Files;
use super::{Input, Loaded};
use crate::control::Control;
use crate::error::{Error, Result, message, option};
use crate::instance::Instance;
use crate::options::{InputFormat, ReadOptions};

/// A file of named instances. Loading one takes time for that instance alone.
pub(crate) struct Collection {
    files: Files,
    names: Vec<String>,
    /// Where in the text each instance starts.
    starts: HashMap<String, usize>,
}

impl Instance {
    /// Every instance of an OR-Library file, in order and each with its name. The file is read once.
    ///
    /// # Errors
    ///
    /// As for [`Instance::load`], and [`Usage`](crate::ErrorKind::Usage) for any other format.
    pub fn load_all(
        input: Input,
        options: &ReadOptions,
        control: &Control,
    ) -> Result<Vec<(String, Loaded)>> {
        let file = input.name().display().to_string();
        let collection = Collection::open(input, options, control)?.ok_or_else(|| {
            Error::usage("this kind of file holds one instance").in_file(file).help(message!(
                "read it as one, or if it is an OR-Library file say {}",
                option("input_format").set_to("orlib")
            ))
        })?;
        let load = |name: &String| Ok((name.clone(), collection.load(name, options, control)?));
        collection.names().iter().map(load).collect()
    }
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
