//! Decimals as whole numbers: each dimension, and the costs, count in their own finest unit.
//!
//! Sizes of 1450.5 and 735 in a bar of 6000 become 14505, 7350 and 60000. Whole numbers stay as
//! they are.

use rust_decimal::Decimal;

use super::MAX_NUMBER;
use crate::error::{Error, Result};

/// The number of decimal places that makes each of some numbers whole.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub places: u32,
    /// The number that needs them all, for messages.
    finest: Decimal,
}

impl Scale {
    pub fn of(numbers: impl IntoIterator<Item = Decimal>) -> Self {
        let fractions = numbers.into_iter().filter(|number| number.scale() > 0);
        let finest = fractions.map(|number| number.normalize()).max_by_key(Decimal::scale);
        let finest = finest.unwrap_or_default();
        Self { places: finest.scale(), finest }
    }

    /// `number + margin` in this scale's units. Neither is negative, nor finer than the scale.
    pub fn units(
        self,
        number: Decimal,
        margin: Decimal,
        what: impl FnOnce() -> String,
    ) -> Result<u64> {
        let whole = |number: Decimal| {
            let number = number.normalize();
            number.mantissa().checked_mul(10i128.pow(self.places - number.scale()))
        };
        let sum = || u64::try_from(whole(number)?.checked_add(whole(margin)?)?).ok();
        sum().filter(|&sum| sum <= MAX_NUMBER).ok_or_else(|| self.too_large(number, &what()))
    }

    fn too_large(self, number: Decimal, what: &str) -> Error {
        if self.places == 0 {
            return Error::limit(format!("{what} is {number}, past the limit of {MAX_NUMBER}"))
                .help("use a larger unit");
        }
        let Self { places, finest } = self;
        Error::limit(format!(
            "{what} is {number}, which has too many digits when counted to the {places} decimal \
             places of {finest}"
        ))
        .help("18 digits are always exact; round the numbers to the precision that matters")
    }
}
