//! A file as a list of pieces that any thread can format, and compress, on its own.
//!
//! Where pieces begin depends on the model alone, so the bytes never depend on the threads. The
//! bytes of a gzipped file do depend on the pieces, and archives record their hashes.

use std::io::Write;
use std::ops::Range;

use super::Encoding;
use super::aligned::Aligned;
use super::gzip::{Blocks, GzipMember};
use super::text::{Buffer, Digits, Text};
use crate::control::{Control, Progress};
use crate::error::{Error, Result};
use crate::parallel;

/// The usual size of a piece: it stays in a core's cache, and is large enough to compress well.
const PIECE_BYTES: usize = 1 << 17;

type Render<'a> = Box<dyn Fn(Range<usize>, &mut [u8]) -> usize + Sync + 'a>;
/// A quicker way to the same text, which gives `None` for a range that it cannot render.
pub(super) type Shortcut<'a> = Box<dyn Fn(Range<usize>, &mut [u8]) -> Option<usize> + Sync + 'a>;

#[derive(Default)]
pub(in crate::model) struct ModelFile<'a> {
    sections: Vec<Render<'a>>,
    /// Each piece is some runs: a section, and a range of its elements.
    pieces: Vec<Vec<(usize, Range<usize>)>>,
    /// The estimated bytes that the last piece has room for.
    room: usize,
    /// Makes the last lines from the CRC-32 of all before them.
    seal: Option<fn(u32) -> String>,
}

/// One thread's buffers.
#[derive(Default)]
struct Piece {
    text: Buffer,
    checksum: crc32fast::Hasher,
    blocks: Blocks,
}

impl<'a> ModelFile<'a> {
    pub fn text(&mut self, text: impl AsRef<str> + Sync + 'a) {
        self.section(1, text.as_ref().len(), move |_, out| _ = out.str(text.as_ref()));
    }

    /// Adds `count` elements of about `bytes` each, which `render` formats one by one.
    pub fn each(
        &mut self,
        count: usize,
        bytes: usize,
        render: impl Fn(usize, &mut Text) + Sync + 'a,
    ) {
        self.section(count, bytes, move |range, text| {
            for element in range {
                render(element, text);
            }
        });
    }

    /// As [`Self::each`] for columns, with the digits of each one's name.
    pub fn columns(
        &mut self,
        columns: Range<usize>,
        bytes: usize,
        render: impl Fn(usize, Digits, &mut Text) + Sync + 'a,
    ) {
        self.section(columns.len(), bytes, move |part, text| {
            let part = columns.start + part.start..columns.start + part.end;
            for (column, digits) in Digits::count_hex(part) {
                render(column, digits, text);
            }
        });
    }

    /// Adds `count` elements of about `bytes` each, which `render` formats range by range.
    pub fn section(
        &mut self,
        count: usize,
        bytes: usize,
        render: impl Fn(Range<usize>, &mut Text) + Sync + 'a,
    ) {
        let render = move |range, room: &mut [u8]| Text::write(room, |text| render(range, text));
        self.add(count, bytes.max(1), Box::new(render));
    }

    /// Has the last section try a `shortcut` first.
    pub(super) fn shortcut(&mut self, shortcut: Option<Shortcut<'a>>) {
        let Some(shortcut) = shortcut else { return };
        let render = self.sections.pop().expect("a section was added");
        self.sections.push(Box::new(move |range, room| {
            shortcut(range.clone(), room).unwrap_or_else(|| render(range, room))
        }));
    }

    fn add(&mut self, count: usize, bytes: usize, render: Render<'a>) {
        let section = self.sections.len();
        self.sections.push(render);
        let mut start = 0;
        while start < count {
            if self.room == 0 {
                self.pieces.push(Vec::new());
                self.room = PIECE_BYTES;
            }
            let end = count.min(start + self.room.div_ceil(bytes));
            self.room = self.room.saturating_sub((end - start) * bytes);
            self.pieces.last_mut().expect("a piece is open").push((section, start..end));
            start = end;
        }
    }

    pub fn seal(&mut self, last_lines: fn(u32) -> String) {
        self.seal = Some(last_lines);
    }

    /// Writes the file, and returns its size.
    pub fn stream(
        &self,
        sink: &mut (dyn Write + Send),
        encoding: Encoding,
        stage: &'static str,
        control: &Control,
    ) -> Result<u64> {
        let (count, is_sealed) = (self.pieces.len(), self.seal.is_some());
        let (mut size, mut member, sink) = (0, GzipMember::default(), &mut Aligned::new(sink));
        let mut send = |piece: &Piece| {
            let text = piece.text.as_bytes();
            let written = match encoding {
                Encoding::Plain => sink.write_all(text).map(|()| text.len()),
                _ => member.write(&piece.blocks, &piece.checksum, sink),
            };
            size += written.map_err(|cause| Error::stream("write", &cause))? as u64;
            Ok(())
        };
        let mut checksum = crc32fast::Hasher::new();
        let make = |index: usize, piece: &mut Piece| {
            piece.text.clear();
            piece.text.reserve(2 * PIECE_BYTES);
            for (section, range) in &self.pieces[index] {
                piece.text.append(|room| self.sections[*section](range.clone(), room));
            }
            if is_sealed || encoding != Encoding::Plain {
                piece.encode(encoding, !is_sealed && index + 1 == count);
            }
        };
        parallel::in_order(control.threads(), count, make, |index, piece| {
            control.checkpoint(Progress::new(stage, index, count))?;
            checksum.combine(&piece.checksum);
            send(piece)
        })?;
        if let Some(last_lines) = self.seal {
            let mut piece = Piece::default();
            let lines = last_lines(checksum.finalize());
            piece.text.append(|room| Text::write(room, |text| _ = text.str(&lines)));
            piece.encode(encoding, true);
            send(&piece)?;
        }
        sink.flush().map_err(|cause| Error::stream("write", &cause))?;
        Ok(size)
    }
}

impl Piece {
    /// Takes the text's checksum, and compresses it if `encoding` asks for that.
    fn encode(&mut self, encoding: Encoding, is_last: bool) {
        let text = self.text.as_bytes();
        self.checksum.reset();
        self.checksum.update(text);
        match encoding {
            Encoding::Plain => {}
            Encoding::Gzip => self.blocks.deflate(text, is_last),
            #[cfg(feature = "cli")]
            Encoding::GzipMembers => self.blocks.deflate(text, true),
        }
    }
}
