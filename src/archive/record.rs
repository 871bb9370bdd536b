//! The record of one result: what it was made from, and what came of it.

use std::collections::BTreeMap;
use std::path::Path;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::copies::GivenFile;
use super::digest::Digest;
use super::options::{Options, WriteOptions};
use super::sealed::Seal;
use crate::error::{Error, ErrorKind, Result};
use crate::instance::Instance;
use crate::model::{Encoding, ModelFormat};

const SEAL: Seal = Seal { key: "arcpack_record", noun: "record", version: 3 };
pub(crate) const PROGRAM: &str = concat!("arcpack ", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Record {
    pub program: String,
    /// The path of the result's files from the archive's root, without their endings.
    pub name: String,
    pub model: String,
    /// What the instance's reader assumed or skipped.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notices: Vec<String>,
    /// The reader's doubts, any of which could change the model. From version 2 on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The file that asked for it. From version 3 on.
    pub experiment: Option<GivenFile>,
    pub instance: Provenance,
    /// If the instance could be read. From version 3 on.
    pub job: Option<JobFacts>,
    /// Kept as written, so that a record opens whatever options a release knows.
    pub options: toml::Table,
    /// Either this and `files`, or `failure`.
    pub sizes: Option<Sizes>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub files: BTreeMap<Ending, Digest>,
    pub failure: Option<Failure>,
    /// All that may differ between two runs that finish a result.
    pub measured: Option<Measured>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Provenance {
    /// From the experiment's folder, or else from the folder of an absolute pattern.
    pub file: String,
    pub pick: Option<String>,
    /// Of the file as it is stored; `None` if it could not be read.
    pub sha256: Option<String>,
    pub bins_sha256: Option<String>,
}

/// How large an instance is.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct JobFacts {
    /// The sum of the demands.
    pub items: u64,
    pub item_types: usize,
    /// Per dimension, that of the largest bin type.
    pub capacity: Vec<Decimal>,
    pub dimensions: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sizes {
    /// `None` for a formulation without a graph.
    pub vertices: Option<usize>,
    pub arcs: Option<usize>,
    pub rows: usize,
    pub columns: usize,
    pub nonzeros: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Failure {
    pub kind: FailureKind,
    pub message: String,
    /// The limits in force, if one was reached.
    pub max_memory: Option<u64>,
    pub time_limit: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum FailureKind {
    Refused,
    Infeasible,
    Limit,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Measured {
    /// From version 3 on, without reading the instance and finding a start.
    pub build_seconds: f64,
    /// From version 3 on.
    pub build_cpu_seconds: Option<f64>,
    pub write_seconds: f64,
    /// The most that the job's tables held.
    pub memory_bytes: u64,
    pub threads: usize,
}

/// A kind of file in a result. Records name their files only by these, and so never by a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
pub(crate) enum Ending {
    Afg,
    Lp,
    LpGz,
    Mps,
    MpsGz,
    Mst,
}

impl Ending {
    pub const ALL: [Self; 6] = [Self::Afg, Self::Lp, Self::LpGz, Self::Mps, Self::MpsGz, Self::Mst];

    /// `name.lp`.
    pub fn after(self, name: &str) -> String {
        format!("{name}.{}", <&str>::from(self))
    }

    pub fn is_gzip(self) -> bool {
        matches!(self, Self::LpGz | Self::MpsGz)
    }

    pub fn encoding(self) -> Encoding {
        if self.is_gzip() { Encoding::Gzip } else { Encoding::Plain }
    }

    /// `None` for the start, which the mapping file does not hold.
    pub fn format(self, options: &WriteOptions) -> Option<ModelFormat> {
        match self {
            Self::Afg => Some(ModelFormat::Mapping),
            Self::Lp | Self::LpGz => Some(ModelFormat::Lp),
            Self::Mps | Self::MpsGz => Some(options.mps_format()),
            Self::Mst => None,
        }
    }
}

impl From<Ending> for &str {
    fn from(ending: Ending) -> Self {
        match ending {
            Ending::Afg => "afg",
            Ending::Lp => "lp",
            Ending::LpGz => "lp.gz",
            Ending::Mps => "mps",
            Ending::MpsGz => "mps.gz",
            Ending::Mst => "mst",
        }
    }
}

impl TryFrom<String> for Ending {
    type Error = String;

    fn try_from(word: String) -> Result<Self, String> {
        let ending = Self::ALL.into_iter().find(|&ending| <&str>::from(ending) == word);
        ending.ok_or_else(|| format!("unknown kind of file `{word}`"))
    }
}

impl FailureKind {
    pub fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Limit => Self::Limit,
            ErrorKind::NoPacking => Self::Infeasible,
            _ => Self::Refused,
        }
    }

    pub fn error_kind(self) -> ErrorKind {
        match self {
            Self::Refused => ErrorKind::Input,
            Self::Infeasible => ErrorKind::NoPacking,
            Self::Limit => ErrorKind::Limit,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Refused => "refused",
            Self::Infeasible => "infeasible",
            Self::Limit => "limit",
        }
    }
}

impl Provenance {
    /// The instance file, and the list of `bins`.
    pub fn files(&self, bins: Option<&Path>) -> [Option<GivenFile>; 2] {
        [(Some(self.file.as_ref()), &self.sha256), (bins, &self.bins_sha256)]
            .map(|(path, sha256)| Some(GivenFile::new(path?, sha256.as_ref()?)))
    }

    /// What tells one instance from another, wherever its files are.
    pub fn content(&self) -> [&Option<String>; 3] {
        [&self.sha256, &self.bins_sha256, &self.pick]
    }
}

impl JobFacts {
    pub fn of(instance: &Instance) -> Self {
        let dimensions = instance.dimension_count();
        let largest = |at| instance.bins.iter().filter_map(|bin| bin.capacity.get(at)).max();
        Self {
            items: instance.items.iter().fold(0, |sum, item| item.demand.saturating_add(sum)),
            item_types: instance.items.len(),
            capacity: (0..dimensions).filter_map(largest).map(Decimal::normalize).collect(),
            dimensions,
        }
    }

    /// `150`, or `100x80` in two dimensions.
    pub fn capacity_text(&self) -> String {
        self.capacity.iter().map(Decimal::to_string).collect::<Vec<_>>().join("x")
    }
}

impl Failure {
    /// The message without its excerpt and remedy.
    pub fn cause(&self) -> &str {
        self.message.lines().next().unwrap_or_default()
    }
}

pub(super) fn file_name(name: &str) -> String {
    format!("{name}.toml")
}

/// The result whose record the file at `path`, from the archive's root, would be.
pub(super) fn name_of(path: &str) -> Option<&str> {
    let is_name = |name: &&str| name.contains('/') && !name.starts_with('.') && !name.contains('@');
    path.strip_suffix(".toml").filter(is_name)
}

impl Record {
    /// Reads the record of the result `name` from `path`, unless there is no such file.
    pub fn read(path: &Path, name: &str) -> Result<Option<Self>> {
        SEAL.read(path, name, |record: &Self| record.name.clone())
    }

    pub fn to_toml(&self) -> String {
        SEAL.text(self)
    }

    /// The instance file and the list of bins that it was made from, as far as they could be read.
    pub fn inputs(&self) -> [Option<GivenFile>; 2] {
        self.instance.files(self.options.get("bins").and_then(|it| it.as_str()).map(Path::new))
    }

    /// `None` if this release does not know them all.
    pub fn options(&self) -> Option<Options> {
        Options::from_table(&self.options).ok()
    }
}
