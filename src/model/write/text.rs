//! Writing ASCII at about a nanosecond a word.
//!
//! Models are mostly short names. Each is copied as sixteen bytes whatever its length, and the
//! next one overwrites the excess, so no branch depends on a length. A [`Text`] never grows, and
//! all its methods are inlined: with no call that could see it, it lives in registers.

use std::fmt;
use std::ops::Range;

use crate::model::RowName;

/// The most bytes that one write may touch past the end of the text.
const EXCESS: usize = 16;
/// The most bytes that the writes of one [`Text::short`] may touch.
pub(super) const SHORT: usize = 128;

/// Up to 15 bytes of text, and in the last byte their number.
#[derive(Clone, Copy)]
pub(in crate::model) struct ShortText([u8; 16]);

impl ShortText {
    pub const EMPTY: Self = Self([0; 16]);

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0[15] == 0
    }

    /// What `write` writes, which must be 15 bytes at most.
    #[inline]
    pub fn of(write: impl FnOnce(&mut Text)) -> Self {
        let mut bytes = [0; 16 + EXCESS];
        let len = Text::write(&mut bytes, write);
        debug_assert!(len <= 15);
        bytes[15] = len as u8;
        Self(*bytes.first_chunk().expect("sixteen bytes and more"))
    }
}

/// Where texts are collected.
#[derive(Default)]
pub(super) struct Buffer {
    /// Only the first `len` bytes are text.
    bytes: Vec<u8>,
    len: usize,
}

impl Buffer {
    /// Makes sure that about `bytes` fit at the first try.
    pub fn reserve(&mut self, bytes: usize) {
        if self.bytes.is_empty() {
            self.bytes = vec![0; bytes];
        }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Appends what `render` makes by [`Text::write`], trying again if that needs more room.
    pub fn append(&mut self, render: impl Fn(&mut [u8]) -> usize) {
        self.reserve(SHORT);
        loop {
            let end = self.len + render(&mut self.bytes[self.len..]);
            if end + SHORT <= self.bytes.len() {
                self.len = end;
                return;
            }
            self.bytes.resize(end + end / 4 + SHORT, 0);
        }
    }
}

/// A position in some bytes. What does not fit them is only counted.
pub(in crate::model) struct Text<'a> {
    bytes: &'a mut [u8],
    len: usize,
    /// The length of the text before `bytes`.
    before: usize,
}

impl Text<'_> {
    /// Lets `write` write into `bytes`, and returns the length of its text.
    #[inline(always)]
    pub fn write(bytes: &mut [u8], write: impl FnOnce(&mut Text)) -> usize {
        let mut text = Text { bytes, len: 0, before: 0 };
        write(&mut text);
        text.len
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.before + self.len
    }

    /// Lets `write` append a few words and numbers. It looks for room once, and the compiler then
    /// knows that each of them fits. Near the end they land anywhere, and [`Buffer::append`] tries again.
    #[inline(always)]
    pub fn short(&mut self, write: impl FnOnce(&mut Text)) {
        let (before, last) = (self.len(), self.bytes.len().saturating_sub(SHORT));
        let bytes: &mut [u8; SHORT] =
            self.bytes[self.len.min(last)..].first_chunk_mut().expect("a buffer is longer");
        let mut text = Text { bytes, len: 0, before };
        write(&mut text);
        assert!(text.len + EXCESS <= SHORT);
        self.len += text.len;
    }

    /// Copies `bytes`, of which `used` count as text.
    #[inline(always)]
    fn append(&mut self, bytes: &[u8], used: usize) -> &mut Self {
        if let Some(room) = self.room(bytes.len()) {
            room.copy_from_slice(bytes);
        }
        self.len += used;
        self
    }

    #[inline(always)]
    fn room(&mut self, bytes: usize) -> Option<&mut [u8]> {
        // No text is that long, but knowing it spares the compiler a check for overflow.
        let at = self.len & (usize::MAX >> 1);
        self.bytes.get_mut(at..at + bytes)
    }

    #[inline(always)]
    pub fn put<const N: usize>(&mut self, bytes: &[u8; N]) -> &mut Self {
        self.append(bytes, N)
    }

    #[inline(always)]
    pub fn word(&mut self, word: &ShortText) -> &mut Self {
        self.append(&word.0, usize::from(word.0[15] % 16))
    }

    #[inline(always)]
    pub fn str(&mut self, text: &str) -> &mut Self {
        self.append(text.as_bytes(), text.len())
    }

    #[inline(always)]
    pub fn show(&mut self, value: impl fmt::Display) -> &mut Self {
        self.str(&value.to_string())
    }

    /// Appends spaces, 16 at most, until the text is `len` long.
    #[inline(always)]
    pub fn pad(&mut self, len: usize) -> &mut Self {
        self.append(&[b' '; EXCESS], len.saturating_sub(self.len()))
    }

    /// Writes `prefix`, of eight bytes at most, and then `digits`.
    #[inline(always)]
    pub fn digits<const N: usize>(&mut self, prefix: &[u8; N], digits: Digits) -> &mut Self {
        self.digits_if(true, prefix, digits)
    }

    /// As [`Self::digits`] if the text `is_wanted`, with no branch on that.
    #[inline(always)]
    pub fn digits_if<const N: usize>(
        &mut self,
        is_wanted: bool,
        prefix: &[u8; N],
        digits: Digits,
    ) -> &mut Self {
        if let Some(room) = self.room(N + 8) {
            room[..N].copy_from_slice(prefix);
            room[N..].copy_from_slice(&digits.ascii.to_le_bytes());
        }
        self.len += usize::from(is_wanted) * (N + digits.len % 16);
        self
    }

    #[inline(always)]
    pub fn natural(&mut self, number: u64) -> &mut Self {
        match number {
            0..10 => self.put(&[b'0' + number as u8]),
            10..100_000_000 => self.digits(b"", Digits::decimal(number)),
            _ => self.str(itoa::Buffer::new().format(number)),
        }
    }

    #[inline(always)]
    pub fn integer(&mut self, number: i64) -> &mut Self {
        self.append(b"-", usize::from(number < 0)).natural(number.unsigned_abs())
    }

    #[inline(always)]
    pub fn row_name(&mut self, name: RowName) -> &mut Self {
        match name.parts() {
            (letter, number, true) => self.put(&[letter]).natural(number as u64),
            (letter, number, false) => self.digits(&[letter], Digits::hex(number)),
        }
    }
}

/// A number of up to eight digits, spelled in one machine word with the first digit lowest.
#[derive(Clone, Copy)]
pub(in crate::model) struct Digits {
    ascii: u64,
    len: usize,
}

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

impl Digits {
    /// `number` is below 2^32.
    #[inline(always)]
    pub fn hex(number: usize) -> Self {
        let mut nibbles = number as u64;
        nibbles = (nibbles | nibbles << 16) & 0x0000_ffff_0000_ffff;
        nibbles = (nibbles | nibbles << 8) & 0x00ff_00ff_00ff_00ff;
        nibbles = ((nibbles | nibbles << 4) & (0x0f * EACH_BYTE)).swap_bytes();
        let letters = (nibbles + 6 * EACH_BYTE) >> 4 & EACH_BYTE;
        Self::trimmed(nibbles + letters * u64::from(b'a' - b'0' - 10))
    }

    /// Each of `numbers` with its [`Self::hex`], which counting finds sooner.
    #[inline(always)]
    pub fn count_hex(numbers: Range<usize>) -> impl Iterator<Item = (usize, Self)> {
        let mut next = Self::hex(numbers.start);
        numbers.map(
            #[inline(always)]
            move |number| {
                let own = next;
                if number % 16 == 15 {
                    next = Self::hex(number + 1);
                } else {
                    let step = if number % 16 == 9 { b'a' - b'9' } else { 1 };
                    next.ascii += u64::from(step) << (8 * (own.len - 1));
                }
                (number, own)
            },
        )
    }

    /// `number` is below 10^8. Halves, then quarters, are divided side by side.
    #[inline(always)]
    fn decimal(number: u64) -> Self {
        let fours = (number / 10_000) | (number % 10_000) << 32;
        let hundreds = (fours * 10_486) >> 20 & 0x0000_007f_0000_007f;
        let twos = hundreds | (fours - 100 * hundreds) << 16;
        let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
        Self::trimmed(tens | (twos - 10 * tens) << 8)
    }

    /// From eight bytes that are each a digit's distance from `0`.
    #[inline(always)]
    fn trimmed(digits: u64) -> Self {
        let zeros = (digits | 1 << 56).trailing_zeros() & !7;
        Self { ascii: (digits + u64::from(b'0') * EACH_BYTE) >> zeros, len: 8 - zeros as usize / 8 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spells_numbers_as_the_standard_library_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let edges = (1..19).flat_map(|power| [10i64.pow(power) - 1, 10i64.pow(power)]);
        let random = (0..50_000).map(|_| rng.i64(..) >> rng.u32(..64));
        let (mut text, mut expected) = (Buffer::default(), String::new());
        for number in (0..20_000).chain(edges).chain(random).chain([i64::MIN]) {
            let column = number as u32 as usize;
            let write = |text: &mut Text| {
                _ = text.integer(number).digits(b"X", Digits::hex(column)).str("; ")
            };
            text.append(|bytes| Text::write(bytes, write));
            expected += &format!("{number}X{column:x}; ");
        }
        assert!(text.as_bytes() == expected.as_bytes());
    }

    #[test]
    fn counts_in_hexadecimal_from_any_number() {
        for start in (0..40).chain([0xff7, 0xf_ffea, 0x3fff_ffc0]) {
            let (mut text, numbers) = (Buffer::default(), start..start + 50);
            text.append(|bytes| {
                Text::write(bytes, |text| {
                    for (_, digits) in Digits::count_hex(numbers.clone()) {
                        text.short(|text| _ = text.digits(b" ", digits));
                    }
                })
            });
            let expected: String = numbers.map(|number| format!(" {number:x}")).collect();
            assert_eq!(text.as_bytes(), expected.as_bytes());
        }
    }
}
