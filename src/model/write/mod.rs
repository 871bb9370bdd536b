//! Writing a model: one module a format, all streamed the same way.

mod aligned;
mod ampl;
pub(super) mod document;
mod gzip;
mod lp;
mod mps;
mod mps_arcs;
mod names;
pub(super) mod text;

use std::io::Write;
use std::path::Path;

use self::document::ModelFile;
use self::mps::Integers;
use self::names::{NameList, Names, PlainNames};
use super::legend::{self, priorities};
use super::transpose::Transpose;
use super::{Model, PriorityFormat, mapping};
use crate::control::{Control, Progress};
use crate::error::{Error, Result, message, option};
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
    /// [`Model::legend`] as CSV.
    Legend,
    /// Branching priorities for a solver.
    Priorities(PriorityFormat),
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
            ModelFormat::Legend => ("writing the legend", 0),
            ModelFormat::Priorities(_) => ("writing the priorities", 0),
            _ => ("writing the model", size_of::<text::ShortText>() * program.rows()),
        };
        let has_matrix =
            matches!(format, ModelFormat::Lp | ModelFormat::Mps | ModelFormat::MarkedMps);
        let names = NameList::memory(self).filter(|_| has_matrix);
        let control = control.holding(self.memory() + tables + names.unwrap_or(0));
        control.checkpoint(Progress::new(stage, 0, 0).arcs(program.columns()))?;
        let names = names.map(|_| NameList::of(self));
        let document = match &names {
            Some(names) => self.document(format, names)?,
            None => self.document(format, PlainNames)?,
        };
        document.stream(sink, encoding, stage, &control)
    }

    fn document<'a>(
        &'a self,
        format: ModelFormat,
        names: impl Names + 'a,
    ) -> Result<ModelFile<'a>> {
        use ModelFormat::*;
        let (program, is_continuous) = (&self.program, self.options.continuous);
        let integers = |how| (!is_continuous).then_some(how);
        match format {
            FixedMps | AmplModel | AmplData if self.options.readable_names => {
                let files =
                    if format == FixedMps { "fixed MPS has" } else { "the AMPL files have" };
                Err(Error::usage(message!("{files} no room for {}", option("readable_names")))
                    .help("write LP or free MPS, or use the plain names and a legend"))
            }
            FixedMps if self.is_block() => {
                Err(Error::usage("fixed MPS has no room for the names of a block's totals")
                    .help("write free MPS or LP"))
            }
            Lp => Ok(lp::document(program, names, is_continuous)),
            Mps => mps::document::<false, _>(program, names, integers(Integers::ByBounds)),
            MarkedMps => mps::document::<false, _>(program, names, integers(Integers::ByMarkers)),
            FixedMps => mps::document::<true, _>(program, PlainNames, integers(Integers::ByBounds)),
            Mapping => Ok(mapping::document(self)),
            AmplModel => ampl::model(self),
            AmplData => ampl::data(self),
            Legend => Ok(legend::csv::document(self)),
            Priorities(format) => priorities::document(self, format),
        }
    }
}
