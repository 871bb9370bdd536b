//! What a workbook's number means, given the format that it is shown in.
//!
//! A format may add a unit, a currency, a rate or fractions: `0.0" m"` makes 2.4 a length. Its
//! rounding is ignored, so that no piece is cut shorter than it is stored.

use rust_decimal::Decimal;
use ssfmt::ast::{FormatPart, NumberFormat, Section};

use super::cell::{Shown, Value};
use super::figure::{Figure, Suffix};
use crate::instance::number;
use crate::instance::unit::{Kind, Notation};

/// A stored fraction is read to so many digits. The last digits of a double hold the rounding
/// errors of its formula.
const DIGITS: usize = 12;
/// No spreadsheet takes a longer format.
const LONGEST_CODE: usize = 1 << 10;

/// What a format shows beside the digits of a number.
#[derive(Default)]
pub(super) struct Decoration {
    before: String,
    after: String,
    is_fraction: bool,
    /// It shows the number times ten to this power: 2 for a percentage, -3 for thousands.
    power: i32,
    /// Whether it does something else that could change the meaning.
    is_unread: bool,
}

/// A format code such as `#,##0.0" m"`, parsed. It is `None` if the code is malformed.
pub(super) struct CellFormat(Option<NumberFormat>);

impl CellFormat {
    pub fn new(code: &str) -> Self {
        let code = if code.is_empty() { "General" } else { code };
        Self((code.len() <= LONGEST_CODE).then(|| NumberFormat::parse(code).ok()).flatten())
    }

    /// Zero and negative numbers count as positive, since their sections only restyle them.
    pub fn decoration(&self, number: f64) -> Decoration {
        let applies = |it: &&Section| it.condition.is_none_or(|test| test.evaluate(number));
        match self.0.as_ref().map(|format| format.sections().iter().find(applies)) {
            Some(section) => section.map(Decoration::of_section).unwrap_or_default(),
            None => Decoration { is_unread: true, ..Decoration::default() },
        }
    }
}

impl Decoration {
    fn of_section(section: &Section) -> Self {
        let mut this = Self::default();
        // Commas between digits group them, and each one after the last divides by a thousand.
        let (mut has_digits, mut commas) = (false, 0);
        for part in &section.parts {
            let side = if has_digits { &mut this.after } else { &mut this.before };
            match part {
                FormatPart::Literal(text) | FormatPart::EscapedLiteral(text) => *side += text,
                FormatPart::Locale(locale) => side.extend(locale.currency.as_deref()),
                FormatPart::Percent => (this.after, this.power) = (this.after + "%", 2),
                FormatPart::ThousandsSeparator => commas += 1,
                FormatPart::Digit(_) | FormatPart::GeneralNumber | FormatPart::Fraction { .. } => {
                    this.is_unread |= !std::mem::take(&mut this.after).trim().is_empty();
                    this.is_fraction |= matches!(part, FormatPart::Fraction { .. });
                    (has_digits, commas) = (true, 0);
                }
                _ => {}
            }
        }
        // A format without digits, such as `"yes";;"no"`, hides the number and says nothing of it.
        if has_digits { Self { power: this.power - 3 * commas, ..this } } else { Self::default() }
    }

    /// The decoration of a `number` that is shown as `text`, for files that store the text.
    pub fn of_shown(number: f64, text: &str) -> Self {
        let Some(start) = text.find(|c: char| c.is_ascii_digit()) else { return Self::default() };
        let is_numeral =
            |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,'’/E+-".contains(c);
        let run = text[start..].split(|c| !is_numeral(c)).next().unwrap_or_default();
        let digits = run.trim_end_matches(|c: char| !c.is_ascii_digit());
        let (before, after) = (&text[..start], &text[start + digits.len()..]);
        let shows = |power: &i32| {
            let wanted = number.abs() * 10f64.powi(*power);
            let is_near = |shown: Decimal| {
                f64::try_from(shown)
                    .is_ok_and(|it| (it - wanted).abs() <= 0.5f64.max(wanted / 10.0))
            };
            Figure::parse(digits, None).is_ok_and(|it| is_near(it.point) || is_near(it.comma))
        };
        let powers: &[i32] = if after.contains('%') { &[2, 0] } else { &[0, -3, -6] };
        Self {
            before: before.trim_end_matches(['-', '.', ',']).into(),
            after: after.into(),
            is_fraction: digits.contains('/'),
            power: powers.iter().copied().find(shows).unwrap_or(0),
            is_unread: false,
        }
    }

    /// The value and the text of a cell that holds `stored`.
    pub fn apply(&self, stored: f64) -> (Value, String) {
        let is_exact = stored.fract() == 0.0 || stored.abs() >= 1e9;
        let digits = if is_exact { f64::DIGITS as usize + 1 } else { DIGITS };
        let text = format!("{stored:.*e}", digits - 1);
        let Ok(number) = number::parse(&text) else { return (Value::Text, format!("{stored:e}")) };
        let (before, after) = (self.before.trim(), self.after.trim());
        let space = if after.starts_with(char::is_alphabetic) { " " } else { "" };
        let notation = if self.is_fraction { Notation::Fractions } else { Notation::Decimals };
        let write = |number| format!("{before}{}{space}{after}", notation.write(number));
        let is_bare = before.is_empty() && after.is_empty() && self.power == 0;
        if is_bare && !self.is_unread && !(self.is_fraction && stored > 0.0) {
            return (Value::Number(number, Shown::Plain), number.to_string());
        }
        let scale = number::parse(&format!("1e{}", self.power)).ok();
        let shown = scale.and_then(|scale| number.checked_mul(scale)).map(write);
        let is_understood = |text: &String| {
            let mut figures = [None, Some(Kind::Bytes)].map(|it| Figure::parse_stored(text, it));
            figures.iter_mut().flatten().any(|figure| is_bare || figure.suffix != Suffix::None)
        };
        match shown.filter(|text| !self.is_unread && is_understood(text)) {
            Some(text) => (Value::Number(number, Shown::AsFigure), text),
            None => (Value::Number(number, Shown::Unread), write(number)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text of a cell, with `?` before it if its format is not understood.
    fn read(decoration: Decoration, stored: f64) -> String {
        match decoration.apply(stored) {
            (Value::Number(_, Shown::Unread), text) => format!("?{text}"),
            (_, text) => text,
        }
    }

    #[test]
    fn a_format_gives_a_meaning_and_never_rounds() {
        for (stored, code, text) in [
            (870.3, "General", "870.3"),
            (6000.1 - 5999.8, "", "0.3"),
            (1.2176125, "0.0", "1.2176125"),
            (29.0 / 12.0, "[$-409]General", "2.41666666667"),
            (123_456_789_012_345.0, "0.00E+00", "123456789012345"),
            (7.0, "@", "7"),
            (1.0, "\"yes\";;\"no\"", "1"),
            (1980.0, "#\\ ##0", "1980"),
            (2.4, "0.00\" m\"", "2.4 m"),
            (240.0, "General\" cm\"", "240 cm"),
            (240.0, "General\\ \\c\\m", "240 cm"),
            (240.0, "#,##0\" cm\"_);[Red]\\(#,##0\" cm\"\\)", "240 cm"),
            (31.875, "# ??/16\\\"", "31 7/8\""),
            (31.875, "# ?/?", "31 7/8"),
            (4.0, "#,##0.00\\ \"€/m\"", "4€/m"),
            (4.5, "[$€-407]\\ #,##0.00", "€4.5"),
            (0.0, "_(\"$\"* #,##0.00_);_(\"$\"* \\(#,##0.00\\);_(\"$\"* \"-\"??_)", "$0"),
            (0.6, "0%", "60%"),
            (2450.0, "0.0,\" m\"", "2.45 m"),
            (2450.0, "[<1000]0\" mm\";0.0,\" m\"", "2.45 m"),
            (450.0, "[<1000]0\" mm\";0.0,\" m\"", "450 mm"),
            (2450.0, "0,", "?2450"),
            (3.0, "0\" bundles\"", "?3 bundles"),
            (511.0, "0\\'00", "?511"),
        ] {
            assert_eq!(read(CellFormat::new(code).decoration(stored), stored), text, "{code}");
        }
    }

    #[test]
    fn a_shown_text_gives_the_same_meaning() {
        for (stored, shown, text) in [
            (1980.44, "1.980,4", "1980.44"),
            (-4.0, "-4", "-4"),
            (0.0, "-", "0"),
            (240.0, "240 cm", "240 cm"),
            (31.875, "31 14/16\"", "31 7/8\""),
            (4.0, "4,00 €/m2", "4€/m2"),
            (4.0, "4,00 EUR", "4 EUR"),
            (0.6, "60%", "60%"),
            (0.004, "0%", "0.4%"),
            (2450.0, "2,5 m", "2.45 m"),
            (3.0, "3 bundles", "?3 bundles"),
        ] {
            assert_eq!(read(Decoration::of_shown(stored, shown), stored), text, "{shown}");
        }
    }
}
