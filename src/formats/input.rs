//! What there is to read: a file on disk or in memory, or a table of cells.

use std::path::{Path, PathBuf};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::instance::limits;
use crate::io::source::{self, Source};
use crate::options::{ListKind, ReadOptions};
use crate::table::{self, CellValue, Document};

/// A file or a table for [`Instance::load`](crate::Instance::load). A file may be gzipped.
#[derive(Clone, Debug)]
pub struct Input {
    path: PathBuf,
    content: Payload,
}

#[derive(Clone, Debug)]
enum Payload {
    AtPath,
    Bytes(Vec<u8>),
    Cells(Vec<Vec<CellValue>>),
}

impl Input {
    /// The file at `path`; `-` is standard input.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().into(), content: Payload::AtPath }
    }

    /// The content of a file. Messages use its `name`, whose ending may tell the format.
    pub fn bytes(name: impl AsRef<str>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { path: name.as_ref().into(), content: Payload::Bytes(bytes.into()) }
    }

    /// A list whose first row is its header, such as a data frame. Messages use its `name`.
    ///
    /// ```
    /// use arcpack::CellValue::{Number, Text};
    /// use arcpack::{Control, Input, Instance, ReadOptions};
    ///
    /// let list = |length: u32| vec![vec![Text("Length".into())], vec![Number(length.into())]];
    /// let (items, bins) = (Input::table("parts", list(1980)), Input::table("bars", list(6000)));
    /// let loaded = Instance::load(items, Some(bins), &ReadOptions::default(), &Control::default())?;
    /// assert_eq!(loaded.instance.bins[0].capacity, [6000.into()]);
    /// # Ok::<(), arcpack::Error>(())
    /// ```
    pub fn table(name: impl AsRef<str>, rows: Vec<Vec<CellValue>>) -> Self {
        Self { path: name.as_ref().into(), content: Payload::Cells(rows) }
    }

    pub(crate) fn name(&self) -> &Path {
        &self.path
    }

    pub(crate) fn is_standard_input(&self) -> bool {
        matches!(self.content, Payload::AtPath) && self.path == Path::new("-")
    }

    pub(crate) fn open(
        self,
        list: ListKind,
        options: &ReadOptions,
        control: &Control,
    ) -> Result<Document> {
        let name = source::display_name(&self.path);
        let bytes = match self.content {
            Payload::AtPath => source::read_within(&self.path, limits::FILE_BYTES, control)?,
            Payload::Bytes(bytes) => source::gunzip(&name, bytes, limits::FILE_BYTES, control)?,
            Payload::Cells(rows) => {
                return Document::of_cells(name, rows, control).and_then(filled);
            }
        };
        if table::is_workbook(&bytes) {
            let wanted: Vec<&str> =
                options.sheet.iter().chain(&options.bins_sheet).map(|it| &**it).collect();
            return filled(Document::of_workbook(name, &bytes, &wanted, control)?);
        }
        // The stock that a job leaves is written in UTF-8, whatever its items were in.
        let given = options.encoding.filter(|_| {
            list == ListKind::Items || bytes.is_ascii() || str::from_utf8(&bytes).is_err()
        });
        filled(Document::of_text(Source::decode_as(name, bytes, given, control)?))
    }
}

fn filled(document: Document) -> Result<Document> {
    if document.is_empty() {
        return Err(Error::input("the file is empty").in_file(&document.name));
    }
    Ok(document)
}
