//! Outputs that replace their target only once they are complete. Whether they may replace it is
//! for `save` to say.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::name::is_gzip;
use super::temporary::{self, Temporary};
use crate::error::{Error, Result, is_unprintable};

/// The names of unfinished outputs start with this.
pub(crate) const TEMPORARY_PREFIX: &str = ".arcpack-";

/// A file being written. Dropping it before [`Output::commit`] leaves the target as it was.
#[derive(Debug)]
pub struct Output {
    path: PathBuf,
    sink: Sink,
    size: u64,
}

#[derive(Debug)]
enum Sink {
    Stdout(io::Stdout),
    /// A device or pipe, which a rename would destroy.
    Stream(File),
    Temporary {
        file: Temporary,
        target: PathBuf,
    },
}

impl Output {
    /// Starts writing `path`, or standard output for `-`. A symbolic link is written through.
    pub fn create(path: &Path) -> Result<Self> {
        let sink = Sink::open(path).map_err(|cause| Error::io("write", path, &cause))?;
        Ok(Self { path: path.to_owned(), sink, size: 0 })
    }

    /// Fails if `path` is a folder, or its folder is missing. It touches nothing.
    pub fn probe(path: &Path) -> Result<()> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let cause = match folder.map(fs::metadata) {
            Some(Err(cause)) => cause,
            _ if path.is_dir() => io::ErrorKind::IsADirectory.into(),
            _ => return Ok(()),
        };
        Err(Error::io("write", path, &cause).help("name a file in a folder that exists"))
    }

    /// Whether `path` is `-`, or a name such as `/dev/stdout` for the same stream.
    pub fn is_stdout(path: &Path) -> bool {
        path == Path::new("-") || (path.starts_with("/dev") && is_open_as(path, io::stdout()))
    }

    /// An output with all its `content`, gzipped if its name asks for that, and ready to commit.
    /// A terminal gets spaces in place of control characters.
    pub fn holding(path: &Path, content: &[u8]) -> Result<Self> {
        let mut output = Self::create(path)?;
        let written = if is_gzip(path) {
            let mut encoder = GzEncoder::new(&mut output, Compression::default());
            encoder.write_all(content).and_then(|()| encoder.try_finish())
        } else if output.is_terminal() {
            output.write_all(for_terminal(content).as_bytes())
        } else {
            output.write_all(content)
        };
        written.map_err(|cause| Error::io("write", path, &cause))?;
        Ok(output)
    }

    /// Replaces `path` by `content`.
    pub fn write_whole(path: &Path, content: &[u8]) -> Result<()> {
        Self::holding(path, content)?.commit()
    }

    /// The bytes written so far.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// What was written so far, to read from its start. A stream cannot give that.
    pub fn reopen(&self) -> io::Result<File> {
        match &self.sink {
            Sink::Temporary { file, .. } => File::open(file.path()),
            Sink::Stdout(_) | Sink::Stream(_) => Err(io::ErrorKind::Unsupported.into()),
        }
    }

    /// Puts the finished file in place.
    pub fn commit(mut self) -> Result<()> {
        let flushed = self.flush();
        let placed = flushed.and_then(|()| match self.sink {
            Sink::Temporary { file, target } => file.persist(&target),
            Sink::Stdout(_) | Sink::Stream(_) => Ok(()),
        });
        placed.map_err(|cause| Error::io("write", &self.path, &cause))
    }

    /// Removes every unfinished output, for a program that is about to exit without dropping them.
    /// No other can then be made or committed. Does nothing and returns false while outputs that
    /// belong together are being put in place.
    pub fn abandon_all() -> bool {
        temporary::abandon_all()
    }

    fn is_terminal(&self) -> bool {
        match &self.sink {
            Sink::Stdout(stdout) => stdout.is_terminal(),
            Sink::Stream(file) => file.is_terminal(),
            Sink::Temporary { .. } => false,
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Stdout(stdout) => stdout,
            Sink::Stream(file) => file,
            Sink::Temporary { file, .. } => file.as_file_mut(),
        }
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<Self> {
        // A rename would lose what the shell appends to.
        if Output::is_stdout(path) {
            return Ok(Self::Stdout(io::stdout()));
        }
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return File::options().write(true).open(path).map(Self::Stream);
        }
        let target = resolved(path);
        let folder = target.parent().unwrap_or(Path::new("."));
        let mut file = Temporary::create(TEMPORARY_PREFIX, folder)?;
        if let Some(metadata) = existing {
            // Some file systems have no permissions to keep.
            let _ = file.as_file_mut().set_permissions(metadata.permissions());
        }
        Ok(Self::Temporary { file, target })
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes).inspect(|&written| self.size += written as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

/// `content` with no control characters but tabs and line ends.
fn for_terminal(content: &[u8]) -> String {
    let text = String::from_utf8_lossy(content).replace("\r\n", "\n");
    text.replace(|c| is_unprintable(c) && !matches!(c, '\n' | '\t'), " ")
}

/// Whether `stream` reads or writes the file `path`.
#[cfg(unix)]
fn is_open_as(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;

    let identity =
        |metadata: io::Result<fs::Metadata>| metadata.ok().map(|it| (it.dev(), it.ino()));
    let open = stream.as_fd().try_clone_to_owned().and_then(|file| File::from(file).metadata());
    identity(open).is_some_and(|open| identity(fs::metadata(path)) == Some(open))
}

/// Windows itself refuses to replace a file that a shell has open.
#[cfg(not(unix))]
fn is_open_as<T>(_path: &Path, _stream: T) -> bool {
    false
}

/// `path` with its links followed, as far as it exists.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let in_resolved_folder = || {
        let absolute = std::path::absolute(path).ok()?;
        Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
    };
    path.canonicalize().ok().or_else(in_resolved_folder).unwrap_or_else(|| path.to_owned())
}

/// Whether two paths lead to one file, which need not exist.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    resolved(one) == resolved(other)
}

/// Refuses outputs that would replace an input or each other. An input `-` is whichever file
/// standard input comes from.
pub fn ensure_distinct(inputs: &[&Path], outputs: &[&Path]) -> Result<()> {
    let stdio = Path::new("-");
    let is_stream = |path: &Path| fs::metadata(path).is_ok_and(|metadata| !metadata.is_file());
    for (at, &output) in outputs.iter().enumerate().filter(|(_, path)| !is_stream(path)) {
        let target = resolved(output);
        let shown = output.display();
        let is_replaced = |&input: &&Path| {
            if input == stdio { is_open_as(output, io::stdin()) } else { resolved(input) == target }
        };
        if output != stdio && inputs.iter().any(is_replaced) {
            return Err(Error::usage(format!("the output {shown} would overwrite an input"))
                .help("give the output another name"));
        }
        if outputs[..at].iter().any(|earlier| resolved(earlier) == target) {
            return Err(Error::usage(format!("two outputs would both be written to {shown}"))
                .help("give each output its own name"));
        }
    }
    Ok(())
}
