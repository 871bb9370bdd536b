//! Lines, names and numbers, as every reader needs them.

use std::ops::Range;

/// The trimmed lines of `text` that are not blank, whichever way they end.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).chain([text.len()]);
    let mut start = 0;
    ends.map(move |end| text[std::mem::replace(&mut start, end + 1)..end].trim_ascii())
        .filter(|line| !line.is_empty())
}

/// Where `part` lies in `text`, if it was borrowed from there; else the end of `text`.
pub(super) fn span(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr().wrapping_sub(text.as_ptr().addr()).min(text.len());
    start..text.len().min(start + part.len())
}

pub(super) fn is_index(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The column that `X<hex>` names. SCIP puts `t_` before the names of a transformed problem.
pub(super) fn column(name: &str) -> Option<usize> {
    let name = name.strip_prefix("t_").unwrap_or(name);
    let digits = name.strip_prefix('X').filter(|it| !it.starts_with('+') && !is_renamed(name))?;
    usize::from_str_radix(digits, 16).ok()
}

/// `name` without the label of a readable name: `X1f` for `X1f_ridge`.
pub(super) fn unlabelled(name: &str) -> &str {
    let name = name.strip_prefix("t_").unwrap_or(name);
    name.split_once('_').map_or(name, |(plain, _)| plain)
}

/// Whether `name` has the form of one of our columns', with or without a label.
pub(super) fn is_column(name: &str) -> bool {
    column(unlabelled(name)).is_some()
}

/// Whether `name` is one that PuLP gives to a column in place of its own, such as `X0000012`.
pub(in crate::solution) fn is_renamed(name: &str) -> bool {
    name.strip_prefix("X0").is_some_and(|rest| rest.len() == 6 && is_index(rest))
}

/// Whether `name` has the form of one of our rows', which some formats list among the columns.
pub(super) fn is_row(name: &str) -> bool {
    let number = name.strip_prefix(['B', 'C', 'F', 'I', 'K', 'P', 'Q', 'S', 'T', 'Z']);
    number.is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// A column's value. Counts above 2^53 survive only if they are kept out of floating point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::solution) enum ColumnValue {
    Whole(u64),
    /// Finite.
    Real(f64),
}

impl ColumnValue {
    pub(super) fn parse(word: &str) -> Option<Self> {
        word.parse().ok().map(Self::Whole).or_else(|| Self::real(word.parse().ok()?))
    }

    pub fn real(value: f64) -> Option<Self> {
        value.is_finite().then_some(Self::Real(value))
    }

    pub fn approximate(self) -> f64 {
        match self {
            Self::Whole(value) => value as f64,
            Self::Real(value) => value,
        }
    }

    /// The nearest whole number, if the distance is no more than a solver's noise.
    ///
    /// Solvers take 1e-5 for whole by default. More slack than that is safe, since the rounded
    /// values are then checked exactly.
    pub fn rounded(self) -> Option<i128> {
        match self {
            Self::Whole(value) => Some(value.into()),
            Self::Real(value) => {
                let noise = 1e-4_f64.max(value.abs() * 1e-13);
                ((value - value.round()).abs() <= noise).then(|| value.round() as i128)
            }
        }
    }
}

/// The digits of `number` from its first that is not zero, up to any exponent.
pub(super) fn significant_digits(number: &str) -> usize {
    let mantissa = number.bytes().take_while(|byte| !matches!(byte, b'e' | b'E'));
    mantissa.filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0').count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_noise_to_the_nearest_and_keeps_long_counts_exact() {
        let rounded = |word| ColumnValue::parse(word).unwrap().rounded();
        assert_eq!(rounded("0.9999999999999998"), Some(1));
        assert_eq!(rounded("-1.37668e-14"), Some(0));
        assert_eq!(rounded("1234567891."), Some(1_234_567_891));
        assert_eq!(rounded("9007199254740993"), Some((1 << 53) + 1));
        assert_eq!(rounded("2.999"), None);
        assert_eq!(["inf", "NaN", "1e999", "", "1,5"].map(ColumnValue::parse), [None; 5]);
        assert_eq!(["2.34567e+06", "6000000", "-0.050"].map(significant_digits), [6, 7, 2]);
    }

    #[test]
    fn finds_lines_and_columns() {
        assert_eq!(lines(" a \r\n\r\nb\rc").collect::<Vec<_>>(), ["a", "b", "c"]);
        assert_eq!(["X1f", "t_X001F"].map(column), [Some(31); 2]);
        assert_eq!(["x1", "X", "X+1", "Xg", "F1"].map(column), [None; 5]);
    }
}
