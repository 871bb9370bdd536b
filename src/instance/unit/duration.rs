//! Durations as people and test runners write them: `90s`, `1m30s`, `1 h 5 min`, `1:30`, `1:02:03.5`.
//!
//! A lone `5m` is a duration only where one is expected. Anywhere else it is a length.

use rust_decimal::Decimal;

use super::measure::{Kind, Measure};
use super::{Amount, Unit};
use crate::instance::number;

/// The duration that `text` is, if it is one. With several parts, it comes in seconds.
pub(super) fn parse(text: &str, expected: Option<Kind>) -> Option<Amount> {
    let parts = if text.contains(':') { clock(text)? } else { terms(text, expected)? };
    if let [(number, measure)] = parts[..] {
        return Some(Amount { number, unit: Unit::of(measure) });
    }
    let descend = parts.is_sorted_by(|a, b| a.1 > b.1 && a.0.is_integer());
    let mut seconds =
        parts.iter().map(|&(number, measure)| measure.convert(number, Measure::Second));
    let number = seconds.try_fold(Decimal::ZERO, |sum, part| sum.checked_add(part?))?;
    descend.then_some(Amount { number, unit: Unit::of(Measure::Second) })
}

/// `[hours ":"] minutes ":" seconds`. All but the first have two digits before any point.
fn clock(text: &str) -> Option<Vec<(Decimal, Measure)>> {
    let fields: Vec<&str> = text.split(':').collect();
    let measures = [Measure::Hour, Measure::Minute, Measure::Second];
    let measures = &measures[measures.len().checked_sub(fields.len())?..];
    let part = |(at, (field, &measure)): (usize, (&&str, &Measure))| {
        let is_sixtieths = matches!(
            field.as_bytes(),
            [b'0'..=b'5', b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9', b'.', ..]
        );
        Some((decimal(field).filter(|_| at == 0 || is_sixtieths)?, measure))
    };
    fields.iter().zip(measures).enumerate().map(part).collect()
}

/// `(decimal unit)+`. After hours or minutes, two last digits need no unit, as in `1h30`.
fn terms(mut text: &str, expected: Option<Kind>) -> Option<Vec<(Decimal, Measure)>> {
    let is_expected = expected == Some(Kind::Time);
    let (mut parts, mut is_certain) = (Vec::<(Decimal, Measure)>::new(), is_expected);
    while !text.is_empty() {
        let digits = take(&mut text, |c| c.is_ascii_digit() || c == '.');
        let word = take(&mut text, char::is_alphabetic);
        let measure = match (word, parts.last()) {
            ("", Some((_, Measure::Hour))) if digits.len() == 2 => Measure::Minute,
            ("", Some((_, Measure::Minute))) if digits.len() == 2 => Measure::Second,
            // `10S` and `2H` are grades of steel.
            ("S" | "H" | "MS", _) if !is_expected => return None,
            _ => Measure::named(word, Some(Kind::Time)).filter(|it| it.kind() == Kind::Time)?,
        };
        is_certain |= !word.is_empty() && !word.eq_ignore_ascii_case("m");
        parts.push((decimal(digits)?, measure));
    }
    (is_certain && !parts.is_empty()).then_some(parts)
}

/// Takes the start of `text` that `belongs`, and any spaces after it.
fn take<'a>(text: &mut &'a str, belongs: fn(char) -> bool) -> &'a str {
    let (taken, rest) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
    *text = rest.trim_start();
    taken
}

fn decimal(text: &str) -> Option<Decimal> {
    number::parse(text).ok().filter(|_| text.bytes().all(|it| it.is_ascii_digit() || it == b'.'))
}

/// `1h5m30.25s`, without the parts that are 0. Minutes alone are `5min`, since `5m` is a length.
pub(super) fn write(seconds: Decimal) -> String {
    if seconds < Decimal::ZERO {
        return format!("-{}", write(-seconds));
    }
    let split = |number: Decimal| {
        let rest = number % Decimal::from(60);
        ((number - rest) / Decimal::from(60), rest)
    };
    let (minutes, seconds) = split(seconds);
    let (hours, minutes) = split(minutes);
    let of_minutes = if hours.is_zero() && seconds.is_zero() { "min" } else { "m" };
    let parts = [(hours, "h"), (minutes, of_minutes), (seconds, "s")].into_iter();
    let parts = parts.filter(|part| !part.0.is_zero());
    let text: String =
        parts.map(|(number, symbol)| format!("{}{symbol}", number.normalize())).collect();
    if text.is_empty() { "0s".into() } else { text }
}

impl Kind {
    /// [`Kind::Time`], if `text` can only be a duration.
    pub fn of_duration(text: &str) -> Option<Self> {
        parse(text.trim(), None).map(|_| Self::Time)
    }
}
