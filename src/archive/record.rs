//! The record of one result: what it was made from, and what came of it.
//!
//! The first line is the version, and the second a checksum of all that follows.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::digest::{Digest, sha256};
use super::options::{Options, WriteOptions};
use super::{names, read_start, too_new};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Encoding, ModelFormat};

/// The version that is written. Version 1 lacks `warnings` and some options, and is read alike.
const VERSION: i64 = 2;
const OPENING: &str = "arcpack_record = ";
/// No more of a file is read, in case it is not a record at all.
const MOST_BYTES: u64 = 16_000_000;
pub(super) const PROGRAM: &str = concat!("arcpack ", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Record {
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
    pub instance: Provenance,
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

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Provenance {
    /// From the experiment's folder.
    pub file: String,
    pub pick: Option<String>,
    /// Of the file as it is stored; `None` if it could not be read.
    pub sha256: Option<String>,
    pub bins_sha256: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Sizes {
    /// `None` for a formulation without a graph.
    pub vertices: Option<usize>,
    pub arcs: Option<usize>,
    pub rows: usize,
    pub columns: usize,
    pub nonzeros: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Failure {
    pub kind: FailureKind,
    pub message: String,
    /// The limits in force, if one was reached.
    pub max_memory: Option<u64>,
    pub time_limit: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum FailureKind {
    Refused,
    Infeasible,
    Limit,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Measured {
    pub build_seconds: f64,
    pub write_seconds: f64,
    /// The most that the job's tables held.
    pub memory_bytes: u64,
    pub threads: usize,
}

/// A kind of file in a result. Records name their files only by these, and so never by a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
pub(super) enum Ending {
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
    path.strip_suffix(".toml").filter(|name| name.contains('/'))
}

impl Record {
    /// Reads the record of the result `name` from `path`, unless there is no such file.
    pub fn read(path: &Path, name: &str) -> Result<Option<Self>> {
        let bytes = match read_start(path, MOST_BYTES) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            read => read.map_err(|cause| Error::io("read", path, &cause))?,
        };
        let record = Self::parse(&String::from_utf8_lossy(&bytes));
        match record.map_err(|error| error.in_file(path.display()))? {
            record if names::folded(&record.name) == names::folded(name) => Ok(Some(record)),
            other => Err(Error::input(format!("this is the record of {}", other.name))
                .in_file(path.display())),
        }
    }

    fn parse(text: &str) -> Result<Self> {
        let (first, rest) = text.split_once('\n').unwrap_or_default();
        match first.strip_prefix(OPENING).and_then(|version| version.trim().parse().ok()) {
            Some(1..=VERSION) => {}
            Some(newer) if newer > VERSION => return Err(too_new("record", newer, VERSION)),
            _ => return Err(Error::input("the file does not start as a record does")),
        }
        let (second, body) = rest.split_once('\n').unwrap_or_default();
        if second != checksum_line(body) {
            return Err(Error::input("the record does not match its checksum"));
        }
        toml::from_str(body)
            .map_err(|error| Error::input(format!("the record is malformed: {}", error.message())))
    }

    pub fn to_toml(&self) -> String {
        let body = toml::to_string(self).expect("tables, strings and numbers");
        format!("{OPENING}{VERSION}\n{}\n{body}", checksum_line(&body))
    }

    /// `None` if this release does not know them all.
    pub fn options(&self) -> Option<Options> {
        Options::from_table(&self.options).ok()
    }
}

fn checksum_line(body: &str) -> String {
    format!("checksum = \"{}\"", sha256(body.as_bytes()))
}
