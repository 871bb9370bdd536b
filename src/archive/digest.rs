//! SHA-256, spelled as `sha256sum` spells it.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};

use crate::error::{Error, Result};

/// What is known of some bytes without keeping them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Digest {
    pub bytes: u64,
    pub sha256: String,
}

impl Digest {
    pub fn of_reader(mut reader: impl Read) -> io::Result<Self> {
        let mut sink = Digesting::new(io::sink());
        io::copy(&mut reader, &mut sink)?;
        Ok(sink.finish())
    }

    pub fn of_file(path: &Path) -> Result<Self> {
        File::open(path).and_then(Self::of_reader).map_err(|cause| Error::io("read", path, &cause))
    }
}

pub(super) fn sha256(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A writer that digests what passes through it.
pub(super) struct Digesting<W> {
    sink: W,
    bytes: u64,
    hasher: Sha256,
}

impl<W> Digesting<W> {
    pub fn new(sink: W) -> Self {
        Self { sink, bytes: 0, hasher: Sha256::new() }
    }

    pub fn finish(self) -> Digest {
        Digest { bytes: self.bytes, sha256: hex(&self.hasher.finalize()) }
    }
}

impl<W: Write> Write for Digesting<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.sink.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        self.bytes += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_the_standards_example() {
        let digest = Digest::of_reader(&b"abc"[..]).unwrap();
        assert_eq!(
            digest.sha256,
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
        );
        assert_eq!(digest, Digest { bytes: 3, sha256: sha256(b"abc") });
    }
}
