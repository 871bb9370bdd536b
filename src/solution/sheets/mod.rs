//! The layout of a sheet: where its pieces lie, how it is cut, and whether that is valid.

mod assemble;
mod check;
mod cuts;
mod flows;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

pub(crate) use self::assemble::assemble_sheets;
pub(super) use self::check::{check_layout, contents};
pub use self::cuts::{Cut, CuttingPlan};

/// A piece on a sheet. Positions count from the corner of the untrimmed sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlacedPiece {
    /// The position in [`Instance::items`](crate::Instance::items).
    pub item: usize,
    /// Where it starts, along the length of the sheet.
    pub x: Decimal,
    /// Where it starts, along the width of the sheet.
    pub y: Decimal,
    /// Its side along the length of the sheet. If the piece is turned, that is its item's width.
    pub length: Decimal,
    /// Its side along the width of the sheet.
    pub width: Decimal,
}

/// A part of a sheet, with the same coordinates as a [`PlacedPiece`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rectangle {
    /// Where it starts, along the length of the sheet.
    pub x: Decimal,
    /// Where it starts, along the width of the sheet.
    pub y: Decimal,
    /// Its side along the length of the sheet.
    pub length: Decimal,
    /// Its side along the width of the sheet.
    pub width: Decimal,
}

impl PlacedPiece {
    /// A piece of `item`, from 0, with its corner at `[x, y]` and its sides as it lies.
    pub fn new(
        item: usize,
        corner: [impl Into<Decimal>; 2],
        sides: [impl Into<Decimal>; 2],
    ) -> Self {
        let ([x, y], [length, width]) = (corner.map(Into::into), sides.map(Into::into));
        Self { item, x, y, length, width }
    }

    /// The part of the sheet that it covers.
    pub fn rectangle(&self) -> Rectangle {
        Rectangle { x: self.x, y: self.y, length: self.length, width: self.width }
    }
}

impl Rectangle {
    /// Its length times its width.
    pub fn area(&self) -> Decimal {
        self.length.saturating_mul(self.width).normalize()
    }
}
