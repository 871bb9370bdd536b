//! A packing job in the user's terms: its bins, its items and its rules.

use std::ops::Range;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::error::Warning;
use crate::instance::parts::is_true;
use crate::instance::unit::Unit;
use crate::instance::{Bin, BinLayout, CutDirection, Item};

/// A packing job: put every piece of every item into bins at the least total cost.
///
/// Serde reads and writes the fields under these names, with decimals as strings.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Instance {
    /// A title for reports.
    pub name: Option<String>,
    /// One name per dimension, or empty.
    pub dimensions: Vec<String>,
    /// One unit per dimension, or empty. It changes how numbers are shown, not what they mean.
    pub units: Vec<Unit>,
    /// The bin types.
    pub bins: Vec<Bin>,
    /// The items.
    pub items: Vec<Item>,
    /// How pieces share a bin.
    #[serde(skip_serializing_if = "BinLayout::is_vectors")]
    pub layout: BinLayout,
    /// For sheets: the most rounds of cuts, 2 or 3. With `None`, a model has 2 and all else 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stages: Option<u8>,
    /// For sheets: the direction of the first cuts. With `None`, each sheet may have either.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_cut: Option<CutDirection>,
    /// For sheets: whether pieces may turn, unless their item [forbids it](Item::rotate).
    #[serde(skip_serializing_if = "is_true")]
    pub rotation: bool,
    /// Lost between two pieces, not after the last one: in the first dimension, or both of a sheet.
    pub kerf: Decimal,
    /// Lost at each end of a bin, in the same dimensions, unless its type has a trim of its own.
    pub trim: Decimal,
    /// The most pieces that one bin may hold.
    pub max_items: Option<u64>,
    /// The most [classes](Item::class) that one bin may hold pieces of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_classes: Option<u64>,
    /// The number of bins to use. The best packing is then the one whose largest load, with what is
    /// [used](Bin::used) already, is least. Bins need no capacity, and pieces may have the size 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub balance: Option<u64>,
    /// Whether a bin holds at most one piece of each item.
    pub binary: bool,
    /// Pairs of positions in `items` that never share a bin.
    pub conflicts: Vec<(usize, usize)>,
    /// Whether identical items, and identical bin types, become one in the model.
    pub merge: bool,
    /// Whether pieces may be left out. The best packing then holds the most worth, and of those
    /// that do, costs least. A piece is worth its item's [`value`](Item::value), or else its size
    /// in the first dimension or its area on a sheet, by its first option.
    pub partial: bool,
    /// Whether this is bin covering: the best packing has the most bins that each reach their
    /// capacity, or pass it, in every dimension. A piece is used at most once.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cover: bool,
    /// What a bin costs.
    pub minimize: Minimize,
    /// What [`solve`](crate::solve) looks for among packings of the same cost.
    pub prefer: Option<Preference>,
    /// The shortest leftover that reports call an offcut to keep. Shorter ones are scrap.
    pub min_offcut: Option<Decimal>,
    /// Doubts about how the job was read that could change the plan. Every report starts with them.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) list_rows: ListRows,
    #[serde(skip_serializing_if = "Directives::is_empty")]
    pub(crate) directives: Directives,
}

/// The rows of items that were read, if the job came from a list. This is for reports and messages,
/// and no part of the job, so any two are equal.
#[derive(Clone, Copy, Debug, Default, Eq, Serialize, Deserialize)]
pub struct ListRows {
    pub(crate) count: Option<usize>,
    /// Whether their header calls the sizes lengths.
    pub(crate) has_lengths: bool,
}

impl PartialEq for ListRows {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// What counts as the cost of a bin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Minimize {
    /// Its cost, which is 1 unless one is given.
    #[default]
    Cost,
    /// Its capacity in the first dimension, less what is used already. For a sheet, its area.
    Material,
}

/// A secondary objective, which never raises the cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Preference {
    /// The waste gathered into few long leftovers, the longest first.
    Offcuts,
    /// The fewest different patterns.
    Patterns,
}

/// The options at the end of a `.vbp` or `.mvp` file that shape the model, not the packings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Directives {
    /// `$VTYPE{C}`: no column is integer.
    pub continuous: bool,
    /// `$RELAX{1}`: every demand row is `>=`, and demands do not bound arcs.
    pub relax: bool,
    /// `$CTYPE`: a sense per item, `None` for the default; empty when not given.
    pub senses: Vec<Option<Sense>>,
}

/// How a row compares with its right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Sense {
    AtLeast,
    Equal,
}

impl Directives {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl Default for Instance {
    fn default() -> Self {
        Self {
            name: None,
            dimensions: Vec::new(),
            units: Vec::new(),
            bins: Vec::new(),
            items: Vec::new(),
            layout: BinLayout::Vectors,
            stages: None,
            first_cut: None,
            rotation: true,
            kerf: Decimal::ZERO,
            trim: Decimal::ZERO,
            max_items: None,
            max_classes: None,
            balance: None,
            binary: false,
            conflicts: Vec::new(),
            merge: false,
            partial: false,
            cover: false,
            minimize: Minimize::Cost,
            prefer: None,
            min_offcut: None,
            warnings: Vec::new(),
            list_rows: ListRows::default(),
            directives: Directives::default(),
        }
    }
}

impl Instance {
    /// An instance with no side constraints, taken as written.
    pub fn new(bins: Vec<Bin>, items: Vec<Item>) -> Self {
        Self { bins, items, ..Self::default() }
    }

    /// Its warnings, each as the one line that reports have.
    pub(crate) fn warning_lines(&self) -> Vec<String> {
        self.warnings.iter().map(Warning::for_report).collect()
    }

    pub(crate) fn dimension_count(&self) -> usize {
        let of_sizes = || self.items.first()?.options.first().map(Vec::len);
        match self.bins.first().map(|bin| bin.capacity.len()) {
            Some(0) => of_sizes().unwrap_or(1),
            count => count.unwrap_or(0),
        }
    }

    /// The dimensions that count the same unit as this one, and lose the same kerf and trim: both
    /// sides of a sheet, and else itself alone.
    pub(crate) fn dimensions_like(&self, dimension: usize) -> Range<usize> {
        if self.is_sheets() { 0..2 } else { dimension..dimension + 1 }
    }

    /// Whether kerf and trim apply to this dimension.
    pub(crate) fn is_cut(&self, dimension: usize) -> bool {
        self.dimensions_like(0).contains(&dimension)
    }

    /// The material in a size or a capacity: its first dimension, or its area on a sheet.
    fn material(&self, amount: impl Fn(usize) -> Option<Decimal>) -> Decimal {
        self.dimensions_like(0)
            .filter_map(amount)
            .reduce(Decimal::saturating_mul)
            .unwrap_or_default()
    }

    /// What a bin of this type loses at each end.
    pub(crate) fn trim_of(&self, bin: usize) -> Decimal {
        self.bins[bin].trim.unwrap_or(self.trim)
    }

    /// The capacity of a bin type in one dimension, less what is used already and its trim.
    pub(crate) fn room_in(&self, bin: usize, dimension: usize) -> Decimal {
        let trim = if self.is_cut(dimension) { self.trim_of(bin) } else { Decimal::ZERO };
        let capacity = self.bins[bin].free_in(dimension);
        if trim.is_zero() {
            capacity
        } else {
            capacity.saturating_sub(trim).saturating_sub(trim).max(Decimal::ZERO)
        }
    }

    /// What the pieces in a bin of this type must add up to in one dimension, without kerf.
    pub(crate) fn least_load(&self, bin: usize, dimension: usize) -> Decimal {
        let bin = &self.bins[bin];
        let whole = if self.cover { &bin.capacity } else { &bin.min_load };
        let whole = whole.get(dimension).copied().unwrap_or_default();
        whole.saturating_sub(bin.used_in(dimension)).max(Decimal::ZERO)
    }

    /// Whether a bin of this type is invalid while it is empty.
    pub(crate) fn has_least_load(&self, bin: usize) -> bool {
        (0..self.dimension_count()).any(|d| !self.least_load(bin, d).is_zero())
    }

    /// What a bin of this type adds to the objective.
    pub(crate) fn cost_of(&self, bin: usize) -> Decimal {
        match self.minimize {
            Minimize::Cost => self.bins[bin].cost,
            Minimize::Material => {
                let bin = &self.bins[bin];
                self.material(|d| (d < bin.capacity.len()).then(|| bin.free_in(d)))
            }
        }
    }

    /// What a piece of this item is worth in a partial job.
    pub(crate) fn worth_of(&self, item: usize) -> Decimal {
        let item = &self.items[item];
        item.value.unwrap_or_else(|| self.material(|d| item.options[0].get(d).copied()))
    }

    /// Whether a bin type admits the item and has room for one of its options.
    pub(crate) fn holds(&self, bin: usize, item: usize) -> bool {
        let fits = |size: &Vec<Decimal>| {
            let has_room = |(d, &size): (usize, &Decimal)| size <= self.room_in(bin, d);
            size.iter().enumerate().all(has_room)
                || (self.may_turn(item) && size.iter().rev().enumerate().all(has_room))
        };
        self.bins[bin].admits(&self.items[item])
            && (self.cover || self.items[item].options.iter().any(fits))
    }

    pub(crate) fn fits_some_bin(&self, item: usize) -> bool {
        (0..self.bins.len()).any(|bin| self.holds(bin, item))
    }
}
