//! Rows and their names.

use std::fmt;

use crate::model::Total;

/// A constraint, but for its coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub name: RowName,
    pub relation: Relation,
    pub rhs: i64,
}

/// What a row stands for, which also gives its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowName {
    /// `B<decimal>`: an item's demand.
    Demand(usize),
    /// `F<hex>`: the flow through a node.
    Flow(usize),
    /// `Q<decimal>`: a bin type's quantity.
    Quantity(usize),
    /// `R<decimal>`: no more strips of one kind are cut into pieces than are cut from sheets.
    Strips(usize),
    /// `S<hex>`: a bin of the assignment model is used only if the one before it is.
    Symmetry(usize),
    /// `C<hex>`: its capacity in one dimension.
    Capacity(usize),
    /// `P<hex>`: whether it holds an item.
    Presence(usize),
    /// `K<hex>`: a conflict in it.
    Conflict(usize),
    /// `I<decimal>` and `T<decimal>`: what the total of an item, or of a bin type, is the sum of.
    Total(Total),
    /// `L0`: the largest load of a balanced job reaches its lowest level.
    LowestLevel,
}

impl RowName {
    /// The letter, the number, and whether that is written in decimal and not in hexadecimal.
    #[inline(always)]
    pub fn parts(self) -> (u8, usize, bool) {
        match self {
            Self::Demand(item) => (b'B', item, true),
            Self::Quantity(bin) => (b'Q', bin, true),
            Self::Total(Total::Pieces(item)) => (b'I', item, true),
            Self::Total(Total::Bins(bin)) => (b'T', bin, true),
            Self::Strips(kind) => (b'R', kind, true),
            Self::LowestLevel => (b'L', 0, true),
            Self::Flow(node) => (b'F', node, false),
            Self::Symmetry(row) => (b'S', row, false),
            Self::Capacity(row) => (b'C', row, false),
            Self::Presence(row) => (b'P', row, false),
            Self::Conflict(row) => (b'K', row, false),
        }
    }
}

impl fmt::Display for RowName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            (letter, number, true) => write!(f, "{}{number}", char::from(letter)),
            (letter, number, false) => write!(f, "{}{number:x}", char::from(letter)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    AtLeast,
    Equal,
    AtMost,
}
