//! The units of measure, their spellings, and exact conversion between them.

use num_integer::Integer;
use rust_decimal::Decimal;

/// What a unit measures. Only units of one kind convert into each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Length,
    Mass,
    Bytes,
    Cores,
    Time,
}

/// A unit of measure. Within a kind they ascend in size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Measure {
    Millimetre,
    Centimetre,
    Inch,
    Decimetre,
    Foot,
    Yard,
    Metre,
    Gram,
    Ounce,
    Pound,
    Kilogram,
    Tonne,
    Byte,
    Kilobyte,
    Kibibyte,
    Megabyte,
    Mebibyte,
    Gigabyte,
    Gibibyte,
    Terabyte,
    Tebibyte,
    Millicore,
    Core,
    Microsecond,
    Millisecond,
    Second,
    Minute,
    Hour,
}

/// Each measure in the order of its declaration, with its kind, its size (in micrometres,
/// nanograms, bytes, millicores or microseconds) and its spellings. The first is its symbol.
#[rustfmt::skip]
const MEASURES: [(Measure, Kind, i128, &[&str]); 28] = [
    (Measure::Millimetre, Kind::Length, 1_000, &["mm", "мм", "millimetre", "millimetres", "millimeter", "millimeters", "millimètres", "milímetros", "millimetri"]),
    (Measure::Centimetre, Kind::Length, 10_000, &["cm", "см", "centimetre", "centimetres", "centimeter", "centimeters", "zentimeter", "centimètres", "centímetros", "centimetri"]),
    (Measure::Inch, Kind::Length, 25_400, &["in", "\"", "″", "”", "''", "ins", "inch", "inches", "zoll", "po", "pouces", "pulg", "pulgadas", "pollici"]),
    (Measure::Decimetre, Kind::Length, 100_000, &["dm", "дм"]),
    (Measure::Foot, Kind::Length, 304_800, &["ft", "'", "′", "’", "foot", "feet", "lf", "lft", "pi", "pieds", "pies"]),
    (Measure::Yard, Kind::Length, 914_400, &["yd", "yds", "yard", "yards"]),
    (Measure::Metre, Kind::Length, 1_000_000, &["m", "м", "metre", "metres", "meter", "meters", "mètre", "mètres", "metro", "metros", "metri", "metr", "метр", "mtr", "mtrs", "lm", "lfm", "lfdm", "m1"]),
    (Measure::Gram, Kind::Mass, 1_000_000_000, &["g", "г", "gram", "grams", "gramm"]),
    (Measure::Ounce, Kind::Mass, 28_349_523_125, &["oz", "ounce", "ounces"]),
    (Measure::Pound, Kind::Mass, 453_592_370_000, &["lb", "lbs", "pound", "pounds"]),
    (Measure::Kilogram, Kind::Mass, 1_000_000_000_000, &["kg", "кг", "kgs", "kilo", "kilos", "kilogram", "kilograms"]),
    (Measure::Tonne, Kind::Mass, 1_000_000_000_000_000, &["t", "т", "tonne", "tonnes", "tonnen"]),
    (Measure::Byte, Kind::Bytes, 1, &["B", "byte", "bytes"]),
    (Measure::Kilobyte, Kind::Bytes, 1_000, &["kB", "ko", "кб"]),
    (Measure::Kibibyte, Kind::Bytes, 1 << 10, &["KiB", "ki"]),
    (Measure::Megabyte, Kind::Bytes, 1_000_000, &["MB", "mo", "мб"]),
    (Measure::Mebibyte, Kind::Bytes, 1 << 20, &["MiB", "mi"]),
    (Measure::Gigabyte, Kind::Bytes, 1_000_000_000, &["GB", "go", "гб"]),
    (Measure::Gibibyte, Kind::Bytes, 1 << 30, &["GiB", "gi"]),
    (Measure::Terabyte, Kind::Bytes, 1_000_000_000_000, &["TB", "тб"]),
    (Measure::Tebibyte, Kind::Bytes, 1 << 40, &["TiB", "ti"]),
    (Measure::Millicore, Kind::Cores, 1, &["millicores", "millicore", "millicpu", "mcpu", "mcores", "milli"]),
    (Measure::Core, Kind::Cores, 1_000, &["cores", "core", "cpu", "cpus", "vcpu", "vcpus"]),
    (Measure::Microsecond, Kind::Time, 1, &["us", "µs", "μs", "usec", "microsecond", "microseconds"]),
    (Measure::Millisecond, Kind::Time, 1_000, &["ms", "msec", "millis", "millisecond", "milliseconds"]),
    (Measure::Second, Kind::Time, 1_000_000, &["s", "sec", "secs", "second", "seconds", "sek", "sekunden", "secondes", "segundos", "сек"]),
    (Measure::Minute, Kind::Time, 60_000_000, &["min", "mins", "minute", "minutes", "minuten", "minutos", "minuti", "мин"]),
    (Measure::Hour, Kind::Time, 3_600_000_000, &["h", "hr", "hrs", "hour", "hours", "std", "stunden", "heures", "horas", "uur", "ч"]),
];

impl Kind {
    /// The measures that sizes of this kind are usually in, from the smallest.
    pub fn usual(self) -> &'static [Measure] {
        use Measure::*;
        match self {
            Self::Length => &[Millimetre, Centimetre, Inch, Foot, Metre],
            Self::Mass => &[Gram, Pound, Kilogram, Tonne],
            Self::Bytes => &[Byte, Megabyte, Mebibyte, Gigabyte, Gibibyte],
            Self::Cores => &[Millicore, Core],
            Self::Time => &[Millisecond, Second, Minute, Hour],
        }
    }

    /// What the name of a dimension says that it measures, where that changes a unit's meaning.
    pub fn of_dimension(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        if has(&["cpu", "core", "gpu"]) && !has(&["memory", "vram", "gpu mem", "gpu_mem"]) {
            Some(Self::Cores)
        } else if has(&["mem", "ram", "disk", "storage"]) {
            Some(Self::Bytes)
        } else {
            (has(&["time", "duration"]) && !has(&["metre", "meter"])).then_some(Self::Time)
        }
    }
}

impl Measure {
    /// The measure that `text` spells, in any case. Single letters depend on what is `expected`:
    /// Kubernetes writes `m` for millicores, and `k`, `M`, `G` and `T` for multiples of a byte.
    /// A unit of time is one only if that is expected, since `min` and `h` have other meanings.
    pub fn named(text: &str, expected: Option<Kind>) -> Option<Self> {
        let text = text.trim_end_matches('.');
        if text.is_empty() || text.len() > 16 {
            return None;
        }
        let lower = text.to_lowercase();
        match (expected, &*lower) {
            (Some(Kind::Cores), "m") => Some(Self::Millicore),
            (Some(Kind::Time), "m") => Some(Self::Minute),
            (Some(Kind::Bytes), "k") => Some(Self::Kilobyte),
            (Some(Kind::Bytes), "m") if text == "M" => Some(Self::Megabyte),
            (Some(Kind::Bytes), "g") => Some(Self::Gigabyte),
            (Some(Kind::Bytes), "t") => Some(Self::Terabyte),
            (None, "g") if text == "G" => Some(Self::Gigabyte),
            _ => (MEASURES.iter())
                .filter(|row| row.1 != Kind::Time || expected == Some(Kind::Time))
                .find(|row| row.3.iter().any(|spelling| spelling.eq_ignore_ascii_case(&lower)))
                .map(|row| row.0),
        }
    }

    /// The measure that `text` spells, where it can be nothing but a unit.
    pub fn of_symbol(text: &str) -> Option<Self> {
        Self::named(text, None).or_else(|| Self::named(text, Some(Kind::Time)))
    }

    pub fn symbol(self) -> &'static str {
        MEASURES[self as usize].3[0]
    }

    pub fn kind(self) -> Kind {
        MEASURES[self as usize].1
    }

    pub fn is_imperial(self) -> bool {
        matches!(self, Self::Inch | Self::Foot | Self::Yard | Self::Ounce | Self::Pound)
    }

    /// How many of `other` make one of this, roughly. For judgements, never for sizes.
    pub fn ratio(self, other: Self) -> f64 {
        MEASURES[self as usize].2 as f64 / MEASURES[other as usize].2 as f64
    }

    /// `number` of these as a number of `target`, if that is an exact decimal.
    pub fn convert(self, number: Decimal, target: Self) -> Option<Decimal> {
        if self == target {
            return Some(number);
        }
        let (from, to) = self.sizes(target)?;
        quotient(number.mantissa().checked_mul(from)?, to, number.scale())
    }

    /// As [`Measure::convert`], but to 28 digits where it is not exact.
    pub fn convert_closely(self, number: Decimal, target: Self) -> Option<Decimal> {
        let (from, to) = self.sizes(target)?;
        number.checked_mul(from.into())?.checked_div(to.into())
    }

    /// The sizes of two measures of one kind, in lowest terms.
    fn sizes(self, other: Self) -> Option<(i128, i128)> {
        let (own, others) = (MEASURES[self as usize].2, MEASURES[other as usize].2);
        let common = own.gcd(&others);
        (self.kind() == other.kind()).then_some((own / common, others / common))
    }
}

/// `dividend / divisor / 10^places`, if that is an exact decimal. The divisor is positive.
pub(super) fn quotient(dividend: i128, divisor: i128, mut places: u32) -> Option<Decimal> {
    let common = dividend.gcd(&divisor);
    let (mut dividend, mut divisor) = (dividend / common, divisor / common);
    while divisor > 1 {
        let factor = Some(divisor.gcd(&10)).filter(|&factor| factor > 1)?;
        divisor /= factor;
        dividend = dividend.checked_mul(10 / factor)?;
        places += 1;
    }
    while places > 0 && dividend % 10 == 0 {
        (dividend, places) = (dividend / 10, places - 1);
    }
    Decimal::try_from_i128_with_scale(dividend, places).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_order_and_every_spelling_is_found() {
        for (place, &(measure, kind, size, spellings)) in MEASURES.iter().enumerate() {
            assert_eq!(measure as usize, place);
            assert!(MEASURES[..place].iter().all(|row| row.1 != kind || row.2 < size));
            for spelling in spellings {
                assert_eq!(Measure::of_symbol(spelling), Some(measure), "{spelling}");
            }
        }
    }

    #[test]
    fn converts_exactly_or_not_at_all() {
        let convert = |number: &str, from: Measure, to| {
            from.convert(number.parse().unwrap(), to).map(|number| number.to_string())
        };
        assert_eq!(convert("31.875", Measure::Inch, Measure::Millimetre).unwrap(), "809.625");
        assert_eq!(convert("2438.4", Measure::Millimetre, Measure::Foot).unwrap(), "8");
        assert_eq!(convert("512", Measure::Mebibyte, Measure::Gibibyte).unwrap(), "0.5");
        assert_eq!(convert("1", Measure::Pound, Measure::Kilogram).unwrap(), "0.45359237");
        assert_eq!(convert("3", Measure::Millimetre, Measure::Inch), None);
        assert_eq!(convert("3", Measure::Millimetre, Measure::Gram), None);
    }
}
