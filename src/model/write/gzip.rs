//! Gzip (RFC 1952) from pieces that are compressed apart, as pigz makes it.
//!
//! Each piece is deflated on its own and padded to a whole byte by an empty block, so the pieces
//! join into one deflate stream. The file is then a single member: MOSEK reads no other kind.

use std::io::{self, Write};

use crc32fast::Hasher;
use flate2::{Compress, Compression, FlushCompress, Status};

/// Level 6 takes twice as long for no gain, and level 7 about three times for a tenth.
const LEVEL: Compression = Compression::new(5);

/// Deflate, with no name, no time and an unknown system.
const HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];

/// One piece of a text, compressed.
#[derive(Default)]
pub(super) struct Blocks {
    deflated: Vec<u8>,
    text_length: usize,
    ends_member: bool,
}

impl Blocks {
    /// Becomes the blocks that hold `text`.
    pub fn deflate(&mut self, text: &[u8], ends_member: bool) {
        (self.text_length, self.ends_member) = (text.len(), ends_member);
        self.deflated.clear();
        // More than deflate ever needs, so one call does all and the bytes depend on `text` alone.
        self.deflated.reserve(text.len() + text.len() / 4 + 64);
        let flush = if ends_member { FlushCompress::Finish } else { FlushCompress::Sync };
        let status = Compress::new(LEVEL, false).compress_vec(text, &mut self.deflated, flush);
        let is_flushed = !ends_member && self.deflated.len() < self.deflated.capacity();
        assert!(status.is_ok_and(|it| it == Status::StreamEnd || is_flushed), "deflate failed");
    }
}

/// The member that is being written.
#[derive(Default)]
pub(super) struct GzipMember {
    is_open: bool,
    checksum: Hasher,
    text_length: u64,
}

impl GzipMember {
    /// Writes `blocks`, whose text has this `checksum`, and returns the number of bytes written.
    pub fn write(
        &mut self,
        blocks: &Blocks,
        checksum: &Hasher,
        sink: &mut dyn Write,
    ) -> io::Result<usize> {
        let header: &[u8] = if self.is_open { &[] } else { &HEADER };
        self.is_open = true;
        self.checksum.combine(checksum);
        self.text_length += blocks.text_length as u64;
        let trailer = blocks.ends_member.then(|| std::mem::take(self).trailer());
        let parts = [header, &blocks.deflated, trailer.as_slice().as_flattened()];
        parts.iter().try_fold(0, |size, part| sink.write_all(part).map(|()| size + part.len()))
    }

    /// The checksum, and the length modulo 2^32.
    fn trailer(self) -> [u8; 8] {
        (self.text_length << 32 | u64::from(self.checksum.finalize())).to_le_bytes()
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn pieces_of_any_kind_join_into_one_member() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..40 {
            // Empty pieces, runs, and noise that deflate cannot shorten.
            let mut piece = |_| {
                let (length, most) = (rng.usize(..70_000) >> rng.u32(..20), rng.u8(..) | 1);
                Vec::from_iter((0..length).map(|_| rng.u8(..=most)))
            };
            let pieces: Vec<Vec<u8>> = (0..4).map(&mut piece).collect();
            let (mut member, mut blocks, mut file) =
                (GzipMember::default(), Blocks::default(), vec![]);
            let mut size = 0;
            for (at, text) in pieces.iter().enumerate() {
                let mut checksum = Hasher::new();
                checksum.update(text);
                blocks.deflate(text, at + 1 == pieces.len());
                size += member.write(&blocks, &checksum, &mut file).unwrap();
            }
            // This decoder stops after the first member, and checks its trailer.
            let (mut decoder, mut text) = (flate2::bufread::GzDecoder::new(&file[..]), Vec::new());
            decoder.read_to_end(&mut text).unwrap();
            assert!(text == pieces.concat() && decoder.into_inner().is_empty());
            assert_eq!(size, file.len());
        }
    }
}
