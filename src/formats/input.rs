//! A file to read, on disk or in memory, and its opening as text or as a workbook.

use std::path::{Path, PathBuf};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::instance::limits;
use crate::io::source::{self, Source, encoding};
use crate::list;
use crate::options::{ListKind, ReadOptions};
use crate::table::document::{Document, Sheet};
use crate::table::workbook;

/// A file for [`Instance::load`](crate::Instance::load). It may be gzipped.
#[derive(Clone, Debug)]
pub struct Input {
    path: PathBuf,
    bytes: Option<Vec<u8>>,
}

impl Input {
    /// The file at `path`; `-` is standard input.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().into(), bytes: None }
    }

    /// The content of a file. Messages use its `name`, whose ending may tell the format.
    pub fn bytes(name: impl AsRef<str>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { path: name.as_ref().into(), bytes: Some(bytes.into()) }
    }

    pub(crate) fn name(&self) -> &Path {
        &self.path
    }

    pub(crate) fn is_standard_input(&self) -> bool {
        self.bytes.is_none() && self.path == Path::new("-")
    }

    pub(crate) fn open(
        self,
        list: ListKind,
        options: &ReadOptions,
        control: &Control,
    ) -> Result<Document> {
        let name = source::display_name(&self.path);
        let bytes = match self.bytes {
            Some(bytes) => source::gunzip(&name, bytes, limits::FILE_BYTES, control)?,
            None => source::read_within(&self.path, limits::FILE_BYTES, control)?,
        };
        let sheets = if workbook::is_workbook(&bytes) {
            let wanted: Vec<&str> =
                options.sheet.iter().chain(&options.bins_sheet).map(|it| &**it).collect();
            let sheets = workbook::sheets(&name, &bytes, &wanted, control)?;
            sheets.into_iter().map(|(name, source)| Sheet { name: Some(name), source }).collect()
        } else {
            let guess = |bytes: &[u8]| encoding::guess(bytes, list::known_words);
            // The stock that a job leaves is written in UTF-8, whatever its items were in.
            let given = options.encoding.filter(|_| {
                list == ListKind::Items || bytes.is_ascii() || str::from_utf8(&bytes).is_err()
            });
            let source = Source::decode_as(name.clone(), bytes, given, guess, control)?;
            vec![Sheet { name: None, source }]
        };
        if sheets.iter().all(|sheet| sheet.source.text.trim().is_empty()) {
            return Err(Error::input("the file is empty").in_file(name));
        }
        Ok(Document { name, sheets })
    }
}
