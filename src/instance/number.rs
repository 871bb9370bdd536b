//! Decimal numbers from text, exactly or not at all.

use rust_decimal::Decimal;

/// Why a text is not a number that we can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    NotANumber,
    /// More than 28 digits, before or after the point.
    TooLong,
}

/// `[sign] digits [. digits] [e [sign] digits]`, where one side of the point may be empty.
pub(crate) fn parse(text: &str) -> Result<Decimal, Fault> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent: i32 = exponent.parse().map_err(|_| Fault::NotANumber)?;
    let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Fault::NotANumber);
    }
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(Decimal::ZERO);
    }
    let power = i64::from(exponent) + whole.len() as i64 - significant.len() as i64;
    let exact = || {
        let shift = 10i128.checked_pow(u32::try_from(power.max(0)).ok()?)?;
        let units = significant.parse::<i128>().ok()?.checked_mul(shift)?;
        let units = if mantissa.starts_with('-') { -units } else { units };
        Decimal::try_from_i128_with_scale(units, u32::try_from((-power).max(0)).ok()?).ok()
    };
    exact().ok_or(Fault::TooLong)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling_exactly() {
        let spellings =
            [("12.0", "12"), ("1e10", "10000000000"), ("-.50", "-0.5"), ("25E-3", "0.025")];
        for (text, value) in spellings {
            assert_eq!(parse(text).unwrap().to_string(), value);
        }
        for text in ["", ".", "1e", "1_0", "--1", "1.2.3", "inf", "0x10"] {
            assert_eq!(parse(text), Err(Fault::NotANumber), "{text}");
        }
        for text in ["1e29", "1e-29", "1e2000000000", "0.12345678901234567890123456789012"] {
            assert_eq!(parse(text), Err(Fault::TooLong), "{text}");
        }
    }
}
