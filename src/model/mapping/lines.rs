//! The bulk of a mapping file: arcs, one to a line, read on several threads.

use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::Arc;
use crate::parallel;

const PIECE_BYTES: usize = 1 << 17;

/// Appends the arcs that `text` starts with to `arcs`, and returns the bytes that they take.
///
/// It takes only lines of three short numbers that `is_valid` accepts, and stops at anything else,
/// which the caller's slower and more patient scanner then reads or explains.
pub(super) fn read_arcs(
    text: &[u8],
    is_valid: impl Fn(Arc) -> bool + Sync,
    arcs: &mut Vec<Arc>,
    control: &Control,
) -> Result<usize> {
    let pieces = text.len().div_ceil(PIECE_BYTES);
    let boundary = |piece: usize| {
        let from = text.len().min(piece * PIECE_BYTES);
        let line_end = memchr::memchr(b'\n', &text[from..]).map_or(text.len(), |at| from + at + 1);
        if piece == 0 { 0 } else { line_end }
    };
    let read = |piece: usize, (found, span): &mut (Vec<Arc>, [usize; 2])| {
        found.clear();
        let (start, end) = (boundary(piece), boundary(piece + 1));
        let mut at = start;
        while at < end
            && let Some((arc, next)) = line(text, at).filter(|&(arc, _)| is_valid(arc))
        {
            found.push(arc);
            at = next;
        }
        *span = [start, at];
    };
    let mut taken = 0;
    parallel::in_order(control.threads(), pieces, read, |piece, (found, [start, end])| {
        if *start == taken {
            arcs.extend_from_slice(found);
            taken = *end;
        }
        control
            .checkpoint(Progress::new("reading the mapping file", piece, pieces).arcs(arcs.len()))
    })?;
    Ok(taken)
}

/// `tail head label`, and where the next line starts.
#[inline]
fn line(text: &[u8], at: usize) -> Option<(Arc, usize)> {
    let (tail, at) = number(text, at, b' ')?;
    let (head, at) = number(text, at, b' ')?;
    let (label, at) = number(text, at, b'\n')?;
    Some((Arc { tail, head, label }, at))
}

/// One to seven digits and then `end`, taken in one machine word.
#[inline(always)]
fn number(text: &[u8], at: usize, end: u8) -> Option<(u32, usize)> {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let bytes: &[u8; 8] = text.get(at..)?.first_chunk()?;
    let values = u64::from_le_bytes(*bytes) ^ (0x30 * EACH_BYTE);
    let others = (values | values.wrapping_add(0x76 * EACH_BYTE)) & (0x80 * EACH_BYTE);
    let length = others.trailing_zeros() as usize / 8;
    if length == 0 || bytes.get(length) != Some(&end) {
        return None;
    }
    let ones = values << (64 - 8 * length);
    let twos = (ones * 10 + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours as u32) * 10_000 + (fours >> 32) as u32, at + length + 1))
}
