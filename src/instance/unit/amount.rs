//! A number with its unit, as people type it: `6m`, `31 7/8`, `1' 11 1/2"`, `47½″`, `12Gi`.

use rust_decimal::Decimal;
use unicode_normalization::char::decompose_compatible;

use super::measure::{Kind, Measure, quotient};
use super::{Notation, Unit, duration};
use crate::instance::number::{self, Fault};

/// No amount is longer than this, so a longer text needs no closer look.
const MOST_BYTES: usize = 80;

/// A number, and the unit and notation that it was written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Amount {
    pub number: Decimal,
    pub unit: Unit,
}

impl Amount {
    pub fn bare(number: Decimal) -> Self {
        Self { number, unit: Unit::default() }
    }

    pub fn measure(self) -> Option<Measure> {
        self.unit.counted
    }

    /// This amount, in `measure` if it names none.
    pub fn or_in(self, measure: Option<Measure>) -> Self {
        match self.measure() {
            Some(_) => self,
            None => Self { unit: Unit::new(measure, self.unit.notation), ..self },
        }
    }

    /// The sum of this and an amount in a smaller unit, as in `5 ft 11 in`.
    pub fn plus(self, smaller: Self) -> Option<Self> {
        let (larger, measure) = (self.measure()?, smaller.measure()?);
        let number = larger.convert(self.number, measure)?.checked_add(smaller.number)?;
        let notation = match (larger, measure) {
            (Measure::Foot, Measure::Inch) => Notation::FeetAndInches,
            _ => smaller.unit.notation,
        };
        Some(Self { number, unit: Unit::new(Some(measure), notation) })
    }

    /// `term [["-" | "+"] term]`, where `term` is `numeral [unit]` and the units descend. After
    /// feet, the inches need no unit; nor do two digits of centimetres after metres, as in `2m40`.
    pub fn parse(text: &str, expected: Option<Kind>) -> Result<Self, Fault> {
        match number::parse(text.trim()) {
            Err(Fault::NotANumber) if text.len() <= MOST_BYTES => {}
            plain => return plain.map(Self::bare),
        }
        if let Some(quantity) = kubernetes_quantity(text.trim(), expected) {
            return quantity;
        }
        let text = in_ascii_marks(text);
        let mut rest = text.trim();
        if let Some(duration) = duration::parse(rest, expected) {
            return Ok(duration);
        }
        let first = term(&mut rest, expected)?;
        if rest.is_empty() {
            return Ok(first);
        }
        rest = rest.trim_start_matches(['-', '+', ' ']);
        let is_two_digits = rest.len() == 2 && rest.bytes().all(|byte| byte.is_ascii_digit());
        let implied = match first.measure() {
            Some(Measure::Foot) => Some(Measure::Inch),
            Some(Measure::Metre) if is_two_digits => Some(Measure::Centimetre),
            _ => None,
        };
        let second = term(&mut rest, expected)?.or_in(implied);
        let descends = first.measure().zip(second.measure()).is_some_and(|(larger, smaller)| {
            smaller < larger && smaller.is_imperial() == larger.is_imperial()
        });
        let is_whole = first.number.is_integer() && first.number.is_sign_positive();
        first
            .plus(second)
            .filter(|_| descends && is_whole && rest.is_empty())
            .ok_or(Fault::NotANumber)
    }

    /// As [`Amount::parse`], for one amount in an option, where a comma may be the decimal mark:
    /// `3,2`. It is refused if it could also stand between thousands, as in `1,200`.
    pub fn parse_typed(text: &str, expected: Option<Kind>) -> Result<Self, Fault> {
        let Some((whole, rest)) = text.trim().split_once(',') else {
            return Self::parse(text, expected);
        };
        let places = rest.bytes().take_while(u8::is_ascii_digit).count();
        if places == 0 || (places == 3 && !whole.starts_with('0')) {
            return Err(Fault::NotANumber);
        }
        Self::parse(&format!("{whole}.{rest}"), expected)
    }
}

/// `decimal suffix`, as Kubernetes writes cores and bytes. Case matters: `m` is milli, `M` is mega.
/// `None` if `text` is no such quantity, or if its suffix is the name of a [`Measure`].
fn kubernetes_quantity(text: &str, expected: Option<Kind>) -> Option<Result<Amount, Fault>> {
    /// Kubernetes prints 1.2Gi in millibytes, and so in many digits. A few are no bytes at all:
    /// Docker's `512m` is mebibytes.
    const LEAST_MILLIBYTES: i64 = 100_000_000;
    let (digits, suffix) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let number = number::parse(digits.trim_end()).ok()?;
    let (measure, factor) = match (expected?, suffix) {
        (Kind::Cores, "n") => (Measure::Core, Decimal::new(1, 9)),
        (Kind::Cores, "u") => (Measure::Core, Decimal::new(1, 6)),
        (Kind::Cores, "k") => (Measure::Core, Decimal::ONE_THOUSAND),
        (Kind::Cores, "M") => return Some(Err(Fault::NotANumber)),
        (Kind::Bytes, "m") if number < LEAST_MILLIBYTES.into() => {
            return Some(Err(Fault::NotANumber));
        }
        (Kind::Bytes, "m") => (Measure::Byte, Decimal::new(1, 3)),
        (Kind::Bytes, "P") => (Measure::Terabyte, Decimal::ONE_THOUSAND),
        (Kind::Bytes, "E") => (Measure::Terabyte, 1_000_000.into()),
        (Kind::Bytes, "Pi") => (Measure::Tebibyte, (1 << 10).into()),
        (Kind::Bytes, "Ei") => (Measure::Tebibyte, (1 << 20).into()),
        _ => return None,
    };
    let amount = |number: Decimal| Amount { number: number.normalize(), unit: Unit::of(measure) };
    Some(number.checked_mul(factor).map(amount).ok_or(Fault::TooLong))
}

/// Spells typographic fractions, primes, dashes and spaces in ASCII: `47½″` is `47 1/2"`.
fn in_ascii_marks(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut is_raised = false;
    for c in text.chars() {
        let was_raised =
            std::mem::replace(&mut is_raised, matches!(c, '¹' | '²' | '³' | '⁰'..='⁹'));
        let is_fraction = matches!(c, '¼'..='¾' | '⅐'..='⅞');
        if is_fraction || (is_raised && !was_raised) {
            plain.push(' ');
        }
        match c {
            '′' | '’' | '‘' | '´' => plain.push('\''),
            '″' | '”' | '“' => plain.push('"'),
            '‐'..='—' => plain.push('-'),
            '⁄' | '∕' => plain.push('/'),
            _ if c.is_whitespace() => plain.push(' '),
            _ if is_fraction || is_raised || matches!(c, '₀'..='₉') => {
                decompose_compatible(c, |part| plain.push(if part == '⁄' { '/' } else { part }));
            }
            _ => plain.push(c),
        }
    }
    plain.replace("''", "\"")
}

/// Takes a numeral and its unit from the start of `rest`.
fn term(rest: &mut &str, expected: Option<Kind>) -> Result<Amount, Fault> {
    let (number, notation) = numeral(rest)?;
    *rest = rest.trim_start();
    let spelling = match rest.starts_with(['\'', '"']) {
        true => rest.split_at(1),
        false => rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len())),
    };
    if spelling.0.is_empty() {
        return Ok(Amount { number, unit: Unit::new(None, notation) });
    }
    *rest = spelling.1.strip_prefix(". ").unwrap_or(spelling.1).trim_end_matches('.').trim_start();
    let measure = Measure::named(spelling.0, expected).ok_or(Fault::NotANumber)?;
    if measure == Measure::Millicore {
        // Beside `500m`, a bare `2` is two cores, so cores are the unit of both.
        let number = measure.convert(number, Measure::Core).ok_or(Fault::TooLong)?;
        return Ok(Amount { number, unit: Unit::new(Some(Measure::Core), notation) });
    }
    Ok(Amount { number, unit: Unit::new(Some(measure), notation) })
}

/// `decimal | [whole (" " | "-")] numerator "/" denominator`
fn numeral(rest: &mut &str) -> Result<(Decimal, Notation), Fault> {
    if let Some(fraction) = fraction(rest)? {
        return Ok((fraction, Notation::Fractions));
    }
    let sign = usize::from(rest.starts_with(['-', '+']));
    let digits = rest[sign..].find(|c: char| !c.is_ascii_digit() && c != '.');
    let (lead, after) = rest.split_at(digits.map_or(rest.len(), |length| sign + length));
    let whole = number::parse(lead)?;
    *rest = after.trim_start_matches([' ', '-']);
    match fraction(rest)? {
        Some(fraction) if sign == 0 && !lead.contains('.') => {
            Ok((whole.checked_add(fraction).ok_or(Fault::TooLong)?, Notation::Fractions))
        }
        Some(_) => Err(Fault::NotANumber),
        None => {
            *rest = after;
            Ok((whole, Notation::Decimals))
        }
    }
}

/// Takes a proper fraction of the kind that a rule shows. `1980/2000` and `471/2` are slips.
fn fraction(rest: &mut &str) -> Result<Option<Decimal>, Fault> {
    let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    let (above, after) = rest.split_at(digits(rest));
    let Some(after) = after.strip_prefix('/') else { return Ok(None) };
    let (below, after) = after.split_at(digits(after));
    *rest = after;
    match (above.parse::<u8>(), below.parse::<u8>()) {
        (Ok(above), Ok(below)) if above < below => {
            quotient(above.into(), below.into(), 0).map(Some).ok_or(Fault::Recurring)
        }
        _ => Err(Fault::NotANumber),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_amounts_as_people_type_them() {
        for (texts, number, unit) in [
            (&["6m", "6 m", "6.0M", "6 metres", "6 м"][..], "6", "m"),
            (&["2m40", "2 m 40 cm"], "240", "cm"),
            (&["31 7/8", "31-7/8", "31⅞", "31 ⅞", "31⁷⁄₈", "31 - 7/8"], "31.875", "fractions"),
            (&["47½″", "47 1/2\"", "47-1/2 in.", "47 1/2''", "47½”"], "47.5", "in fractions"),
            (
                &["1' 11 1/2\"", "1'-11½", "1ft 11.5in", "1 ft. 11-1/2 in", "1′11½″"],
                "23.5",
                "ft-in",
            ),
            (&["1' 1/2\"", "1'-0 1/2\""], "12.5", "ft-in"),
            (&["16ft", "16'", "16 feet"], "16", "ft"),
            (&["1/8"], "0.125", "fractions"),
            (&["2 lb 3 oz"], "35", "oz"),
            (&["12Gi", "12 GiB"], "12", "GiB"),
            (&["12G", "12 gb"], "12", "GB"),
            (&["-4 mm"], "-4", "mm"),
        ] {
            for text in texts {
                let amount = Amount::parse(text, None).expect(text);
                assert_eq!(
                    (&*amount.number.to_string(), &*amount.unit.to_string()),
                    (number, unit)
                );
            }
        }
    }

    #[test]
    fn kubernetes_quantities_follow_their_own_grammar() {
        for (dimension, text, read) in [
            ("CPU request", "500m", Some("0.5 cores")),
            ("cpu", "250000u", Some("0.25 cores")),
            ("cpu", "123456789n", Some("0.123456789 cores")),
            ("cpu", "500M", None),
            ("memory", "1288490188800m", Some("1288490188.8 B")),
            ("memory", "512m", None),
            ("memory", "129e6", Some("129000000 ")),
            ("gpu memory", "8000M", Some("8000 MB")),
            ("storage", "2Pi", Some("2048 TiB")),
        ] {
            let amount = Amount::parse(text, Kind::of_dimension(dimension)).ok();
            assert_eq!(amount.map(|it| format!("{} {}", it.number, it.unit)).as_deref(), read);
        }
    }

    #[test]
    fn an_option_takes_a_decimal_comma_that_cannot_part_thousands() {
        let read = |text| Amount::parse_typed(text, None).map(|it| it.number.to_string()).ok();
        let texts = ["3,2", "3,25 mm", "0,125", "1/8", "1,200", "3,", "1,2,3"];
        let numbers = [Some("3.2"), Some("3.25"), Some("0.125"), Some("0.125"), None, None, None];
        assert_eq!(texts.map(read), numbers.map(|it| it.map(String::from)));
    }

    #[test]
    fn refuses_what_it_would_have_to_guess() {
        for text in [
            "",
            "m",
            "12 5",
            "5-11",
            "471/2",
            "1980/2000",
            "1/0",
            "1/2/2020",
            "2x4",
            "6 furlongs",
            "3 in 2 ft",
            "1 m 3 in",
            "2m4",
            "5' 3\" 2",
            "-1' 3\"",
            "1.5 1/2",
            "6 m²",
            "7３５",
        ] {
            assert_eq!(Amount::parse(text, None), Err(Fault::NotANumber), "{text}");
        }
        assert_eq!(Amount::parse("10 1/3", None), Err(Fault::Recurring));
    }
}
