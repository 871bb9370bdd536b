//! Writing a model: one module a format, all streamed the same way.

mod aligned;
mod ampl;
pub(super) mod document;
mod gzip;
mod lp;
mod mps;
pub(super) mod text;

use std::io::Write;
use std::path::Path;

use self::mps::Integers;
use super::transpose::Transpose;
use super::{Model, mapping};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::io::name::{ending, is_gzip};
use crate::io::output::{Output, ensure_distinct};

/// A kind of file that a [`Model`] can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// The CPLEX LP format.
    Lp,
    /// Free MPS.
    Mps,
    /// MPS with its fields in fixed positions.
    FixedMps,
    /// The mapping file (`.afg`), from which [`Model::open`] restores the model.
    Mapping,
    /// The model file for AMPL or GNU MathProg.
    AmplModel,
    /// The data file that goes with it.
    AmplData,
    /// Free MPS with its integer columns between `MARKER` lines, the only kind that PuLP reads.
    MarkedMps,
}

/// How the text of a file is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Plain,
    Gzip,
    /// A gzip member for each piece, as in the archives that arcpack 0.1 made.
    #[cfg(feature = "cli")]
    GzipMembers,
}

impl ModelFormat {
    /// The format that `path` ends in, in any case and before any `.gz`: `.lp`, `.mps`, `.afg`,
    /// `.mod` or `.dat`.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        match &*ending(path.as_ref()) {
            "lp" => Some(Self::Lp),
            "mps" => Some(Self::Mps),
            "afg" => Some(Self::Mapping),
            "mod" => Some(Self::AmplModel),
            "dat" => Some(Self::AmplData),
            _ => None,
        }
    }
}

impl Model {
    /// Writes the model to `sink`, in large blocks. The bytes depend on the model alone.
    ///
    /// # Errors
    ///
    /// If the sink fails, the format cannot hold this model, or `control` stops the work.
    pub fn write(
        &self,
        format: ModelFormat,
        mut sink: impl Write + Send,
        control: &Control,
    ) -> Result<()> {
        self.stream(format, &mut sink, Encoding::Plain, control).map(drop)
    }

    /// As [`Model::write`], but gzipped.
    ///
    /// # Errors
    ///
    /// As for [`Model::write`].
    pub fn write_gzipped(
        &self,
        format: ModelFormat,
        mut sink: impl Write + Send,
        control: &Control,
    ) -> Result<()> {
        self.stream(format, &mut sink, Encoding::Gzip, control).map(drop)
    }

    /// Writes the model to files, and returns their sizes.
    ///
    /// A name that ends in `.gz` is gzipped, and `-` is standard output. No file is replaced until
    /// all are complete.
    ///
    /// # Errors
    ///
    /// As for [`Model::write`].
    pub fn save(
        &self,
        files: &[(impl AsRef<Path>, ModelFormat)],
        control: &Control,
    ) -> Result<Vec<u64>> {
        let paths: Vec<&Path> = files.iter().map(|(path, _)| path.as_ref()).collect();
        ensure_distinct(&[], &paths)?;
        let mut outputs =
            paths.iter().map(|path| Output::create(path)).collect::<Result<Vec<_>>>()?;
        let mut sizes = Vec::new();
        for ((path, format), output) in files.iter().zip(&mut outputs) {
            let path = path.as_ref();
            let encoding = if is_gzip(path) { Encoding::Gzip } else { Encoding::Plain };
            let size = self.stream(*format, output, encoding, control);
            sizes.push(size.map_err(|error| error.writing(path))?);
        }
        outputs.into_iter().try_for_each(Output::commit)?;
        Ok(sizes)
    }

    /// Writes one file to `sink`, and returns its size.
    pub(crate) fn stream(
        &self,
        format: ModelFormat,
        sink: &mut (dyn Write + Send),
        encoding: Encoding,
        control: &Control,
    ) -> Result<u64> {
        let program = &self.program;
        let (stage, tables) = match format {
            ModelFormat::Lp => ("writing the model", Transpose::memory(program)),
            ModelFormat::Mapping => {
                ("writing the mapping file", size_of::<text::ShortText>() * program.rows())
            }
            _ => ("writing the model", size_of::<text::ShortText>() * program.rows()),
        };
        let control = control.holding(self.memory() + tables);
        control.checkpoint(Progress::new(stage, 0, 0).arcs(program.columns()))?;
        let integers = |how| (!self.options.continuous).then_some(how);
        let document = match format {
            ModelFormat::Lp => lp::document(program, self.options.continuous),
            ModelFormat::Mps => mps::document::<false>(program, integers(Integers::ByBounds))?,
            ModelFormat::MarkedMps => {
                mps::document::<false>(program, integers(Integers::ByMarkers))?
            }
            ModelFormat::FixedMps => mps::document::<true>(program, integers(Integers::ByBounds))?,
            ModelFormat::Mapping => mapping::document(self),
            ModelFormat::AmplModel => ampl::model(self)?,
            ModelFormat::AmplData => ampl::data(self)?,
        };
        document.stream(sink, encoding, stage, &control)
    }
}
