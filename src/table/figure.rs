//! Numbers as spreadsheets write them: `1450.5`, `1 450,5`, `€41.50`, `1980 mm`, `31 7/8`, `8 pcs`.
//!
//! Most can be read in one way only. `1,450` and `1.450` cannot, and have a value for each decimal
//! mark; the reader of lists chooses.

use rust_decimal::Decimal;

use super::rate::{Per, split_period, split_rate};
use crate::instance::Unit;
use crate::instance::number::{self, Fault};
use crate::instance::unit::{Amount, Kind};
use crate::options::Mark;

/// What stands before or after a price, in lower case.
const CURRENCIES: [&str; 26] = [
    "$", "€", "£", "¥", "₽", "₴", "₺", "us$", "r$", "eur", "euro", "usd", "gbp", "chf", "fr",
    "sek", "nok", "dkk", "kr", "pln", "zł", "czk", "kč", "lei", "руб", "грн",
];

/// What stands after a count, in lower case and without its full stop.
const PIECES: &str = "pc, pcs, piece, pieces, each, ea, no, nos, nr, off, no off, nr off, qty, \
    copies, times, units, items, parts, bars, boards, sticks, cuts, rolls, roll, reels, reel, coils, \
    coil, strips, replicas, instances, nodes, st, stk, stck, stück, stueck, teile, stangen, stäbe, \
    rollen, rolle, stuks, pièce, pièces, unités, barres, bobines, bobine, rouleaux, ud, uds, un, \
    unidades, piezas, barras, bobinas, rollos, pz, pezzi, barre, rotoli, peças, kpl, rullar, rullat, \
    szt, sztuk, sztuki, rolki, ks, kusů, kom, komada, db, darab, buc, bucăți, adet, τεμ, τεμάχια, шт, \
    штук, рулон, рулона, рулонов";

/// What a cell in a column of stock says when there is no limit, in lower case.
const UNLIMITED: [&str; 18] = [
    "",
    "-1",
    "∞",
    "inf",
    "infinite",
    "unlimited",
    "any",
    "unbegrenzt",
    "beliebig",
    "onbeperkt",
    "illimité",
    "ilimitado",
    "illimitato",
    "obegränsat",
    "bez limitu",
    "neomezeně",
    "много",
    "не ограничено",
];

/// What a cell's text can mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Figure {
    /// Its value if the decimal mark is a point.
    pub point: Decimal,
    /// Its value if the decimal mark is a comma.
    pub comma: Decimal,
    /// The decimal mark that its spelling gives away, if any.
    pub mark: Option<Mark>,
    pub suffix: Suffix,
    /// The time that a price is for: `hour` in `$0.096/hour`.
    pub period: Option<&'static str>,
}

/// What is written with a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Suffix {
    None,
    /// A unit, a fraction, or the `~` of a rounded length.
    Unit(Unit),
    Pieces,
    Money(Option<Per>),
    /// The number of `60%` is 60.
    Percent,
}

impl Figure {
    /// Reads a cell in a column that measures what is `expected`.
    pub fn parse(text: &str, expected: Option<Kind>) -> Result<Self, Fault> {
        if !text.contains(char::is_numeric) {
            return Err(Fault::NotANumber);
        }
        match Self::plain(text) {
            Err(Fault::NotANumber) if text.len() <= 80 => {}
            plain => return plain,
        }
        if let Some(length) = text.strip_prefix(['~', '≈']) {
            let figure = Self::parse(length.trim_start(), expected)?;
            let is_amount = matches!(figure.suffix, Suffix::None | Suffix::Unit(_));
            let suffix = Suffix::Unit(figure.unit());
            return is_amount.then_some(Self { suffix, ..figure }).ok_or(Fault::NotANumber);
        }
        if !text.contains(char::is_alphabetic) {
            return Self::with_suffix(text, None, expected);
        }
        if let Some((price, period)) = split_period(text) {
            let figure = Self::with_suffix(price, None, expected)?;
            // `3000/s` is a speed.
            let is_price = figure.suffix == Suffix::Money(None)
                || (figure.suffix == Suffix::None && !figure.point.is_integer());
            let figure = Self { suffix: Suffix::Money(None), period: Some(period), ..figure };
            return is_price.then_some(figure).ok_or(Fault::NotANumber);
        }
        // Price lists of clouds say `2 vCPUs for a 4h burst`.
        if let Some((cores, _)) = text.split_once(" for ") {
            let figure = Self::parse(cores, expected)?;
            let is_cores = figure.unit().kind() == Some(Kind::Cores);
            return is_cores.then_some(figure).ok_or(Fault::NotANumber);
        }
        let (body, per) = split_rate(text, |price| price.split(char::is_numeric).any(is_currency));
        Self::with_suffix(body, per, expected)
    }

    /// Reads the text of a stored number, whose decimal mark is a point.
    pub(super) fn parse_stored(text: &str, expected: Option<Kind>) -> Result<Self, Fault> {
        Ok(Self { mark: None, ..Self::parse(text, expected)?.with_mark(Mark::Point) })
    }

    /// A number and what stands around it, after the rate `per` has been taken off.
    fn with_suffix(body: &str, per: Option<Per>, expected: Option<Kind>) -> Result<Self, Fault> {
        let start = body.find(|c: char| c.is_numeric() || "+-.,".contains(c)).unwrap_or(0);
        let start = start
            + usize::from(
                start > 0
                    && body[start..].starts_with('.')
                    && body[..start].ends_with(char::is_alphabetic),
            );
        let end = body.trim_end_matches(|c: char| !c.is_numeric()).len().max(start);
        let (before, digits) = (body[..start].trim(), &body[start..end]);
        let after = body[end..].trim().trim_start_matches(",-").trim_start_matches(".-").trim();
        let suffix = match (before, after) {
            ("", "") if per.is_some() || body.ends_with('-') && body.len() == end + 2 => {
                Suffix::Money(per)
            }
            (word, "") | ("", word) if is_currency(word) => Suffix::Money(per),
            (sign, code) if is_currency(sign) && is_currency(code) => Suffix::Money(per),
            _ if per.is_some() => return Err(Fault::NotANumber),
            ("x", "") if digits.starts_with("86") || digits == "64" => {
                return Err(Fault::NotANumber);
            }
            ("x" | "X" | "×", "") | ("", "x" | "X" | "×") => Suffix::Pieces,
            ("", word) if means_pieces(word) => Suffix::Pieces,
            ("", "%") => Suffix::Percent,
            ("", "") if let Ok(plain) = Self::plain(digits) => return Ok(plain),
            ("", _) => return Self::with_unit(body, digits, after, expected),
            _ => return Err(Fault::NotANumber),
        };
        Ok(Self { suffix, ..Self::plain(digits.trim())? })
    }

    pub fn is_ambiguous(self) -> bool {
        self.point != self.comma
    }

    /// The same, knowing the decimal mark.
    pub fn with_mark(self, mark: Mark) -> Self {
        let number = if mark == Mark::Point { self.point } else { self.comma };
        Self { point: number, comma: number, ..self }
    }

    pub fn unit(self) -> Unit {
        if let Suffix::Unit(unit) = self.suffix { unit } else { Unit::default() }
    }

    pub(super) fn certain(number: Decimal, mark: Option<Mark>) -> Self {
        Self { point: number, comma: number, mark, suffix: Suffix::None, period: None }
    }

    /// A number and nothing else.
    fn plain(text: &str) -> Result<Self, Fault> {
        if let Ok(whole) = text.parse::<i64>() {
            return Ok(Self::certain(whole.into(), None));
        }
        if text.bytes().any(|byte| byte.is_ascii_alphabetic() && !b"eE".contains(&byte)) {
            return Err(Fault::NotANumber);
        }
        match (read(text, '.', ','), read(text, ',', '.')) {
            (Ok(point), Ok(comma)) => Ok(Self { comma, ..Self::certain(point, None) }),
            (Ok(point), Err(_)) => Ok(Self::certain(point, Some(Mark::Point))),
            (Err(_), Ok(comma)) => Ok(Self::certain(comma, Some(Mark::Comma))),
            (Err(Fault::NotANumber), Err(fault)) | (Err(fault), Err(_)) => Err(fault),
        }
    }

    /// `text` is `digits` and then `unit`, or else an amount with fractions or several units.
    fn with_unit(
        text: &str,
        digits: &str,
        unit: &str,
        expected: Option<Kind>,
    ) -> Result<Self, Fault> {
        let Ok(figure) = Self::plain(digits) else {
            let amount = Amount::parse(&text.replace(',', "."), expected)?;
            let suffix = Some(amount.unit).filter(|&unit| unit != Unit::default());
            let suffix = suffix.map(Suffix::Unit).ok_or(Fault::NotANumber)?;
            return Ok(Self { suffix, ..Self::certain(amount.number, None) });
        };
        let amount = |number: Decimal| Amount::parse(&format!("{number} {unit}"), expected);
        let (point, comma) = (amount(figure.point)?, amount(figure.comma)?);
        point.measure().ok_or(Fault::NotANumber)?;
        Ok(Self {
            point: point.number,
            comma: comma.number,
            suffix: Suffix::Unit(point.unit),
            ..figure
        })
    }
}

fn is_currency(word: &str) -> bool {
    CURRENCIES.contains(&word.trim().to_lowercase().trim_end_matches('.'))
}

fn means_pieces(word: &str) -> bool {
    let word = word.to_lowercase().replace('.', "");
    !word.is_empty() && PIECES.split(", ").any(|known| known == word)
}

/// Whether a cell says that there is nothing, as `kubectl` does of a resource that is not asked for.
pub(crate) fn is_none(text: &str) -> bool {
    ["-", "none", "<none>"].iter().any(|it| it.eq_ignore_ascii_case(text))
}

pub(crate) fn is_unlimited(text: &str) -> bool {
    text.len() < 32 && UNLIMITED.contains(&&*text.to_lowercase())
}

/// What a cell that says yes or no says.
pub(crate) fn flag(text: &str) -> Option<bool> {
    const YES: [&str; 17] = [
        "true", "yes", "y", "x", "1", "✓", "ja", "j", "wahr", "oui", "vrai", "sí", "si", "sì",
        "sim", "tak", "да",
    ];
    const NO: [&str; 14] = [
        "false", "no", "n", "0", "nein", "falsch", "nee", "non", "faux", "não", "nej", "nie", "ne",
        "нет",
    ];
    let text = (text.len() < 8).then(|| text.to_lowercase())?;
    YES.contains(&&*text).then_some(true).or(NO.contains(&&*text).then_some(false))
}

/// Reads `text` with the decimal `mark`, and `separator`, a space or `'` between thousands.
fn read(text: &str, mark: char, separator: char) -> Result<Decimal, Fault> {
    let (whole, fraction) = text.split_at(text.find(mark).unwrap_or(text.len()));
    let separates = |c: char| c == separator || c.is_whitespace() || matches!(c, '\'' | '’');
    let mut groups = whole.split(separates);
    let lead = groups.next().unwrap_or_default().trim_start_matches(['+', '-']);
    let in_thousands = (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && groups.all(|it| it.len() == 3 && it.bytes().all(|b| b.is_ascii_digit()));
    if whole.contains(separates) && !in_thousands {
        return Err(Fault::NotANumber);
    }
    number::parse(&(whole.replace(separates, "") + &fraction.replacen(mark, ".", 1)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::unit::Measure;

    #[test]
    fn reads_what_is_certain_and_marks_what_is_not() {
        let number = |text: &str| text.parse::<Decimal>().unwrap();
        let unit = |name: &str| Suffix::Unit(name.parse().unwrap());
        let money = Suffix::Money(None);
        for (text, value, mark, suffix) in [
            ("1450", "1450", None, Suffix::None),
            ("1\u{a0}450", "1450", None, Suffix::None),
            ("1450,500", "1450.5", Some(Mark::Comma), Suffix::None),
            ("1.450.000", "1450000", Some(Mark::Comma), Suffix::None),
            ("1,5E+03", "1500", Some(Mark::Comma), Suffix::None),
            ("1'450.5", "1450.5", Some(Mark::Point), Suffix::None),
            ("0.113", "0.113", Some(Mark::Point), Suffix::None),
            ("1.450,50 €", "1450.5", Some(Mark::Comma), money),
            ("$1,450.50", "1450.5", Some(Mark::Point), money),
            ("Fr. 12.-", "12", None, money),
            ("12,-", "12", None, money),
            (
                "4,50 €/m",
                "4.5",
                Some(Mark::Comma),
                Suffix::Money(Some(Per::Measure(Measure::Metre))),
            ),
            ("1 980 mm", "1980", None, unit("mm")),
            ("2,4m", "2.4", Some(Mark::Comma), unit("m")),
            ("47½", "47.5", None, unit("fractions")),
            ("5'11", "71", None, unit("ft-in")),
            ("8 Stk.", "8", None, Suffix::Pieces),
            ("x8", "8", None, Suffix::Pieces),
            ("60 %", "60", None, Suffix::Percent),
            ("~ 41 7/16\"", "41.4375", None, unit("in fractions")),
            ("~1200", "1200", None, unit("")),
            ("2 vCPUs for a 4h 48m burst", "2", None, unit("cores")),
            ("4 EUR/m", "4", None, Suffix::Money(Some(Per::Measure(Measure::Metre)))),
        ] {
            let expected = Figure { suffix, ..Figure::certain(number(value), mark) };
            assert_eq!(Figure::parse(text, None), Ok(expected), "{text}");
        }
        for text in ["$0.096/hour", "0.096 USD per Hour", "$0.0960 hourly", "0,096 €/h", "0.096/hr"]
        {
            let Figure { point, suffix, period, .. } = Figure::parse(text, None).expect(text);
            assert_eq!((point, suffix, period), (number("0.096"), money, Some("hour")), "{text}");
        }
        let ambiguous = Figure::parse("1,450 mm", None).unwrap();
        assert_eq!((ambiguous.point, ambiguous.comma), (number("1450"), number("1.45")));
        for text in [
            "", "12 5", "1,2,3", "1.2,3", "NaN", "1e3,5", "B1", "2x4", "12-", "~$5", "5?", "5 m/s",
            "2 for 1",
        ] {
            assert_eq!(Figure::parse(text, None), Err(Fault::NotANumber), "{text}");
        }
    }
}
