//! What the user wrote: bins and items with names, exact decimals and side constraints.

mod benchmarks;
mod format;
pub(crate) mod limits;
mod list;
pub(crate) mod number;
mod options;
mod read;
pub(crate) mod tokens;
mod toml;
mod twins;
mod validate;
pub(crate) mod vbp;
mod write;

use rust_decimal::Decimal;

pub use self::format::InputFormat;
pub use self::options::ReadOptions;

/// A packing job: put every piece of every item into bins at the least total cost.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instance {
    /// A title for reports.
    pub name: Option<String>,
    /// One name per dimension, or empty.
    pub dimensions: Vec<String>,
    /// The bin types.
    pub bins: Vec<Bin>,
    /// The items.
    pub items: Vec<Item>,
    /// Lost between two pieces, not after the last one, in the first dimension.
    pub kerf: Decimal,
    /// The most pieces that one bin may hold.
    pub max_items: Option<u64>,
    /// Whether a bin holds at most one piece of each item.
    pub binary: bool,
    /// Pairs of positions in `items` that never share a bin.
    pub conflicts: Vec<(usize, usize)>,
    /// Whether identical items, and identical bin types, become one in the model.
    pub merge: bool,
    pub(crate) directives: Directives,
}

/// A type of bin.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bin {
    /// Its name in reports.
    pub name: Option<String>,
    /// Its capacity in each dimension.
    pub capacity: Vec<Decimal>,
    /// The cost of using one. Only a type of limited quantity may have a negative cost.
    pub cost: Decimal,
    /// How many there are; `None` is unlimited.
    pub quantity: Option<u64>,
}

/// Something to pack, `demand` times.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// Its name in reports.
    pub name: Option<String>,
    /// The sizes that a piece may take (the paper's incarnations), each with every dimension.
    pub options: Vec<Vec<Decimal>>,
    /// The number of pieces.
    pub demand: u64,
}

/// The options at the end of a `.vbp` or `.mvp` file that shape the model, not the packings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Directives {
    /// `$VTYPE{C}`: no column is integer.
    pub continuous: bool,
    /// `$RELAX{1}`: every demand row is `>=`, and demands do not bound arcs.
    pub relax: bool,
    /// `$CTYPE`: a sense per item, `None` for the default; empty when not given.
    pub senses: Vec<Option<Sense>>,
}

/// How a row compares with its right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sense {
    AtLeast,
    Equal,
}

fn decimals(numbers: impl IntoIterator<Item = impl Into<Decimal>>) -> Vec<Decimal> {
    numbers.into_iter().map(Into::into).collect()
}

impl Bin {
    /// A nameless type that costs 1, in unlimited supply.
    pub fn new(capacity: impl IntoIterator<Item = impl Into<Decimal>>) -> Self {
        Self { name: None, capacity: decimals(capacity), cost: Decimal::ONE, quantity: None }
    }

    /// Sets the name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets the cost.
    #[must_use]
    pub fn with_cost(self, cost: impl Into<Decimal>) -> Self {
        Self { cost: cost.into(), ..self }
    }

    /// Limits the supply.
    #[must_use]
    pub fn with_quantity(self, quantity: u64) -> Self {
        Self { quantity: Some(quantity), ..self }
    }
}

impl Item {
    /// A nameless item of one size.
    pub fn new(size: impl IntoIterator<Item = impl Into<Decimal>>, demand: u64) -> Self {
        Self { name: None, options: vec![decimals(size)], demand }
    }

    /// Sets the name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Adds another size that a piece may take.
    #[must_use]
    pub fn with_option(mut self, size: impl IntoIterator<Item = impl Into<Decimal>>) -> Self {
        self.options.push(decimals(size));
        self
    }
}

impl Instance {
    /// An instance with no side constraints, taken as written.
    pub fn new(bins: Vec<Bin>, items: Vec<Item>) -> Self {
        Self { bins, items, ..Self::default() }
    }

    pub(crate) fn dimension_count(&self) -> usize {
        self.bins.first().map_or(0, |bin| bin.capacity.len())
    }

    /// `item 2` or `item 2 "sill"`, for messages.
    pub(crate) fn item_title(&self, item: usize) -> String {
        title("item", item, self.items[item].name.as_ref())
    }

    /// `bin type 1` or `bin type 1 "offcut"`, for messages.
    pub(crate) fn bin_title(&self, bin: usize) -> String {
        title("bin type", bin, self.bins[bin].name.as_ref())
    }

    /// `dimension 2` or `dimension 2 "memory"`, for messages.
    pub(crate) fn dimension_title(&self, dimension: usize) -> String {
        title("dimension", dimension, self.dimensions.get(dimension))
    }
}

fn title(noun: &str, index: usize, name: Option<&String>) -> String {
    match name {
        Some(name) => format!("{noun} {} \"{name}\"", index + 1),
        None => format!("{noun} {}", index + 1),
    }
}
