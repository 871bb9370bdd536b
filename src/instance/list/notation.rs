//! Numbers as spreadsheets write them: `1450.5`, `1450,5`, `1,450.50`, `1 450,5`, `€41.50`.
//!
//! Most can be read in one way only. `1,450` and `1.450` cannot, and take the decimal mark that
//! the rest of their file shows.

use rust_decimal::Decimal;

use crate::instance::number::{self, Fault};

/// The sign between the whole part and the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// What a cell's text can mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Figure {
    /// One number, with the decimal mark that its spelling gives away, if any.
    Certain(Decimal, Option<Mark>),
    Ambiguous {
        point: Decimal,
        comma: Decimal,
    },
}

impl Figure {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let text = text.trim_matches(['$', '€', '£', '¥']).trim();
        if !text.contains(['.', ','])
            && let Ok(number) = number::parse(text)
        {
            return Ok(Self::Certain(number, None));
        }
        match (read(text, '.', ','), read(text, ',', '.')) {
            (Ok(point), Ok(comma)) if point == comma => Ok(Self::Certain(point, None)),
            (Ok(point), Ok(comma)) => Ok(Self::Ambiguous { point, comma }),
            (Ok(point), Err(_)) => Ok(Self::Certain(point, Some(Mark::Point))),
            (Err(_), Ok(comma)) => Ok(Self::Certain(comma, Some(Mark::Comma))),
            (Err(Fault::NotANumber), Err(fault)) | (Err(fault), Err(_)) => Err(fault),
        }
    }
}

/// Reads `text` with the decimal `mark`, and `separator`, a space or `'` between thousands.
fn read(text: &str, mark: char, separator: char) -> Result<Decimal, Fault> {
    let (whole, fraction) = text.split_at(text.find(mark).unwrap_or(text.len()));
    let separates = |c: char| c == separator || c.is_whitespace() || matches!(c, '\'' | '’');
    let groups: Vec<&str> = whole.split(separates).collect();
    let lead = groups[0].trim_start_matches(['+', '-']);
    let in_thousands = (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && groups[1..].iter().all(|it| it.len() == 3 && it.bytes().all(|b| b.is_ascii_digit()));
    if groups.len() > 1 && !in_thousands {
        return Err(Fault::NotANumber);
    }
    number::parse(&(groups.concat() + &fraction.replacen(mark, ".", 1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_is_certain_and_marks_what_is_not() {
        let number = |text: &str| text.parse::<Decimal>().unwrap();
        for (text, value, mark) in [
            ("1450", "1450", None),
            ("1\u{a0}450", "1450", None),
            ("1450,5", "1450.5", Some(Mark::Comma)),
            ("1450,500", "1450.5", Some(Mark::Comma)),
            ("1.450,50 €", "1450.5", Some(Mark::Comma)),
            ("1.450.000", "1450000", Some(Mark::Comma)),
            ("1,5E+03", "1500", Some(Mark::Comma)),
            ("$1,450.50", "1450.5", Some(Mark::Point)),
            ("1'450.5", "1450.5", Some(Mark::Point)),
            ("0.113", "0.113", Some(Mark::Point)),
        ] {
            assert_eq!(Figure::parse(text), Ok(Figure::Certain(number(value), mark)), "{text}");
        }
        let (point, comma) = (number("1450"), number("1.45"));
        assert_eq!(Figure::parse("1,450"), Ok(Figure::Ambiguous { point, comma }));
        for text in ["", "12 5", "1,2,3", "1.2,3", "12 mm", "12 1/2", "5'", "NaN", "1e3,5"] {
            assert_eq!(Figure::parse(text), Err(Fault::NotANumber), "{text}");
        }
    }
}
