//! A canvas for SVG pictures. It keeps to the SVG that browsers, editors and converters all render:
//! no style sheets or scripts. It has a white background, so that it can be read on a dark page too.

use std::fmt::{self, Write};

use unicode_width::UnicodeWidthChar;

use super::table::{Align, RowKind, Table};
use crate::error::printable;

pub(super) const INK: Colour = Colour([0x1f, 0x29, 0x37]);
pub(super) const GREY: Colour = Colour([0x5f, 0x68, 0x76]);
pub(super) const WHITE: Colour = Colour([0xff; 3]);

/// Dark enough for thin lines and small text on white.
const PALETTE: [u32; 12] = [
    0x1f6fb5, 0xd97706, 0x15803d, 0xc0264b, 0x7c4dc4, 0x0e8f9b, 0x8a5a2b, 0xc2419a, 0x7a8700,
    0x3b47b8, 0xd9480f, 0x4a6572,
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Colour([u8; 3]);

impl Colour {
    pub const COUNT: usize = PALETTE.len();

    /// The colour for the item at `index`. The palette repeats.
    pub fn nth(index: usize) -> Self {
        let [_, red, green, blue] = PALETTE[index % Self::COUNT].to_be_bytes();
        Self([red, green, blue])
    }

    /// Light enough to write on in [`INK`].
    pub fn pale(self) -> Self {
        Self(self.0.map(|channel| 255 - (255 - channel) / 3))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// The style of a line of text.
#[derive(Clone, Copy)]
pub(super) struct Font {
    size: f64,
    colour: Colour,
    bold: bool,
    anchor: &'static str,
}

impl Font {
    pub const fn new(size: f64) -> Self {
        Self { size, colour: INK, bold: false, anchor: "start" }
    }

    pub const fn in_colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub const fn centred(self) -> Self {
        Self { anchor: "middle", ..self }
    }

    pub const fn flush_right(self) -> Self {
        Self { anchor: "end", ..self }
    }

    /// An estimate that errs on the wide side, since the reader's machine picks the typeface.
    pub fn width(self, text: &str) -> f64 {
        text.chars().map(|c| self.advance(c)).sum()
    }

    fn advance(self, c: char) -> f64 {
        let ems = match c {
            'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '!' | '|' | ' ' => 0.3,
            'f' | 'r' | 't' | '(' | ')' | '-' | '/' => 0.38,
            'm' | 'w' | 'M' | 'W' | '@' | '%' | '…' => 0.95,
            _ if c.is_uppercase() => 0.74,
            _ if c.width() == Some(2) => 1.05,
            _ => 0.6,
        };
        ems * self.size * if self.bold { 1.08 } else { 1.0 }
    }

    /// `text`, no wider than `room`. If it must be cut it loses its middle, since long names tend to
    /// differ at their ends.
    pub fn shorten(self, text: &str, room: f64) -> String {
        if self.width(text) <= room {
            return text.to_owned();
        }
        let mut left = room - self.advance('…');
        let (mut head, mut tail, mut rest) = (String::new(), String::new(), text.chars());
        for turn in 0.. {
            let from_front = turn % 3 != 2;
            let Some(c) = (if from_front { rest.next() } else { rest.next_back() }) else { break };
            left -= self.advance(c);
            match (left < 0.0, from_front) {
                (true, _) => break,
                (false, true) => head.push(c),
                (false, false) => tail.insert(0, c),
            }
        }
        format!("{}…{}", head.trim_end(), tail.trim_start())
    }

    /// `text` in lines no wider than `room`, broken at spaces.
    pub fn wrap(self, text: &str, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if self.width(line) + self.width(" ") + self.width(word) <= room => {
                    line.extend([" ", word]);
                }
                _ => lines.push(self.shorten(word, room)),
            }
        }
        lines
    }
}

/// A rectangle by its top left corner.
#[derive(Clone, Copy)]
pub(super) struct Rect {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn around([x, y]: [f64; 2], [width, height]: [f64; 2]) -> Self {
        Self { x: x - width / 2.0, y: y - height / 2.0, width, height }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.x < other.x + other.width
            && other.x < self.x + self.width
            && self.y < other.y + other.height
            && other.y < self.y + self.height
    }

    pub fn centre(self) -> [f64; 2] {
        [self.x + self.width / 2.0, self.y + self.height / 2.0]
    }
}

/// The elements of a picture whose size is known only at the end.
#[derive(Default)]
pub(super) struct Canvas {
    body: String,
}

impl Canvas {
    /// Adds markup, in which users' text must have been through [`escape`].
    pub fn add(&mut self, element: fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.body, "{element}");
    }

    pub fn rect(&mut self, area: Rect, fill: impl fmt::Display, outline: Option<Colour>) {
        let Rect { x, y, width, height } = area;
        let stroke = outline.map(|colour| format!(r#" stroke="{colour}""#)).unwrap_or_default();
        self.add(format_args!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{fill}"{stroke}/>"#
        ));
    }

    /// A horizontal line from `(x, y)`.
    pub fn rule(&mut self, x: f64, y: f64, width: f64, colour: Colour) {
        self.add(format_args!(r#"<path d="M{x:.1} {y:.1}h{width:.1}" stroke="{colour}"/>"#));
    }

    /// Draws `text` with its lower-case letters centred on `y`.
    pub fn text(&mut self, x: f64, y: f64, font: Font, text: &str) {
        if text.is_empty() {
            return;
        }
        let Font { size, colour, bold, anchor } = font;
        // Not every renderer knows `dominant-baseline`.
        let mut attributes = format!(r#"x="{x:.1}" y="{:.1}" font-size="{size}""#, y + 0.35 * size);
        let unusual = [
            (colour != INK).then(|| format!(r#" fill="{colour}""#)),
            bold.then(|| r#" font-weight="bold""#.into()),
            (anchor != "start").then(|| format!(r#" text-anchor="{anchor}""#)),
        ];
        attributes.extend(unusual.into_iter().flatten());
        self.add(format_args!("<text {attributes}>{}</text>", escape(text)));
    }

    /// Draws centred `text` on a patch of `background` that hides what lies behind it.
    pub fn tag(&mut self, x: f64, y: f64, font: Font, text: &str, background: Colour) {
        let (width, height) = (font.width(text) + 4.0, font.size + 2.0);
        self.rect(Rect::around([x, y], [width, height]), background, None);
        self.text(x, y, font.centred(), text);
    }

    /// Draws `phrases` one after another from `(x, y)` down, in lines of `width`. Returns the height.
    pub fn paragraph(&mut self, x: f64, y: f64, width: f64, font: Font, phrases: &[String]) -> f64 {
        const BETWEEN: &str = " \u{a0}·\u{a0} ";
        let mut lines: Vec<String> = Vec::new();
        for phrase in phrases {
            match lines.last_mut() {
                Some(line) if font.width(&format!("{line}{BETWEEN}{phrase}")) <= width => {
                    line.extend([BETWEEN, phrase]);
                }
                _ => lines.push(font.shorten(phrase, width)),
            }
        }
        let pitch = font.size + 7.0;
        for (at, line) in lines.iter().enumerate() {
            self.text(x, y + pitch * (at as f64 + 0.5), font, line);
        }
        pitch * lines.len() as f64
    }

    /// Draws a legend of colours from `(x, y)` down, in lines of `width`. Returns its height.
    pub fn legend(&mut self, x: f64, y: f64, width: f64, entries: &[(Colour, String)]) -> f64 {
        const FONT: Font = Font::new(12.0);
        const LINE: f64 = 18.0;
        const INDENT: f64 = 15.0;
        const GAP: f64 = 14.0;
        let (mut across, mut down) = (0.0, 0.0);
        for (colour, text) in entries {
            let text = FONT.shorten(text, width - INDENT);
            let length = INDENT + FONT.width(&text);
            if across > 0.0 && across + length > width {
                (across, down) = (0.0, down + LINE);
            }
            let swatch = Rect { x: x + across, y: y + down + 4.0, width: 10.0, height: 10.0 };
            self.rect(swatch, colour.pale(), Some(*colour));
            self.text(x + across + INDENT, y + down + LINE / 2.0, FONT, &text);
            across += length + GAP;
        }
        if entries.is_empty() { 0.0 } else { down + LINE }
    }

    /// Draws `table` from `(x, y)` down, with its widest cells shortened to fit `width`. Returns
    /// its height.
    pub fn table(&mut self, x: f64, y: f64, width: f64, table: &Table) -> f64 {
        const FONT: Font = Font::new(12.0);
        const LINE: f64 = 19.0;
        const GAP: f64 = 18.0;
        let rows = table.shown();
        let font = |kind| if kind == RowKind::Entry { FONT } else { FONT.bold() };
        let widest = |column: usize| {
            rows.iter().map(|(kind, cells)| font(*kind).width(cells[column].0)).fold(0.0, f64::max)
        };
        let mut widths: Vec<f64> = (0..rows[0].1.len()).map(widest).collect();
        let gaps = GAP * (widths.len() - 1) as f64;
        let most = widest_allowed(&widths, width - gaps);
        widths.iter_mut().for_each(|width| *width = width.min(most));
        for (at, (kind, cells)) in rows.iter().enumerate() {
            let (mut left, top, font) = (x, y + LINE * at as f64, font(*kind));
            if at == 1 || *kind == RowKind::Total {
                self.rule(x, top, widths.iter().sum::<f64>() + gaps, GREY);
            }
            for (&(cell, align), &width) in cells.iter().zip(&widths) {
                let (x, font) = match align {
                    Align::Left => (left, font),
                    Align::Right => (left + width, font.flush_right()),
                };
                self.text(x, top + LINE / 2.0, font, &font.shorten(cell, width));
                left += width + GAP;
            }
        }
        LINE * rows.len() as f64
    }

    /// The whole document. `title` is what a screen reader says.
    pub fn finish(self, title: &str, width: f64, height: f64) -> String {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" role="img" font-family="Helvetica, Arial, sans-serif" fill="{INK}">
<title>{}</title>
<rect width="100%" height="100%" rx="6" fill="{WHITE}"/>
{}</svg>
"#,
            escape(title),
            self.body
        )
    }
}

/// The largest limit on `widths` under which they add up to at most `room`.
fn widest_allowed(widths: &[f64], mut room: f64) -> f64 {
    let mut widths = widths.to_vec();
    widths.sort_by(f64::total_cmp);
    for (at, &width) in widths.iter().enumerate() {
        let even_share = room / (widths.len() - at) as f64;
        if width > even_share {
            return even_share;
        }
        room -= width;
    }
    f64::INFINITY
}

/// `text` as character data of XML or HTML, less the characters that XML forbids.
pub(crate) fn escape(text: &str) -> String {
    let allowed = printable(text).replace(['\u{fffe}', '\u{ffff}'], " ");
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortened_name_fits_and_keeps_both_ends() {
        let font = Font::new(10.0);
        let short = font.shorten("window frame, second floor, left", 100.0);
        assert!(font.width(&short) <= 100.0);
        assert!(short.starts_with("window") && short.ends_with("left"), "{short}");
        assert_eq!(font.shorten("sill", 100.0), "sill");
    }
}
