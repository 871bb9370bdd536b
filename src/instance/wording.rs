//! What messages call the parts of a job. A joiner cuts parts from bars or sheets, and anyone else
//! packs items into bins.

use rust_decimal::Decimal;

use crate::instance::Instance;
use crate::instance::unit::Kind;

/// The words that depend on the job. Each noun forms its plural with an "s".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wording {
    pub bin: &'static str,
    pub bin_type: &'static str,
    /// What stands before the number of a bin type that has no name.
    pub numbered_bin: &'static str,
    pub item: &'static str,
    pub group: &'static str,
    pub demand: &'static str,
    pub larger: &'static str,
    pub pack: &'static str,
    /// The clause that says that there is no packing.
    pub infeasible: &'static str,
}

impl Wording {
    pub const PACKING: Self = Self {
        bin: "bin",
        bin_type: "bin type",
        numbered_bin: "bin type",
        item: "item",
        group: "group",
        demand: "demand",
        larger: "larger",
        pack: "pack",
        infeasible: "the instance is infeasible",
    };

    pub const CUTTING: Self = Self {
        bin: "bar",
        bin_type: "stock length",
        numbered_bin: "stock",
        item: "part",
        group: "material",
        demand: "quantity",
        larger: "longer",
        pack: "cut",
        infeasible: "the stock falls short",
    };

    pub const SHEETS: Self =
        Self { bin: "sheet", bin_type: "sheet size", larger: "larger", ..Self::CUTTING };

    pub fn of(is_cutting: bool) -> Self {
        if is_cutting { Self::CUTTING } else { Self::PACKING }
    }
}

impl Instance {
    /// Whether the job is plainly one for a saw: it has one dimension, and its unit, its header or
    /// a rule of the saw shows that to be a length.
    pub(crate) fn is_cutting(&self) -> bool {
        let has_saw = !self.kerf.is_zero() || !self.trim.is_zero() || self.min_offcut.is_some();
        let has_lengths = match self.unit(0).kind() {
            Some(kind) => kind == Kind::Length,
            None => has_saw || self.list_rows.has_lengths,
        };
        self.dimension_count() == 1 && has_lengths
    }

    pub(crate) fn wording(&self) -> Wording {
        if self.is_sheets() { Wording::SHEETS } else { Wording::of(self.is_cutting()) }
    }

    /// The words for counting the entries of a file, in which a bar is a bin type like any other.
    pub(crate) fn plain_wording(&self) -> Wording {
        if self.is_sheets() { Wording::SHEETS } else { Wording::PACKING }
    }

    /// `item 2` or `item 2 "sill"`; for a saw, `part "sill"` or `the 615 mm part`.
    pub(crate) fn item_title(&self, index: usize) -> String {
        let (item, noun) = (&self.items[index], self.wording().item);
        let size = item.options.first().map_or(&[][..], Vec::as_slice);
        let for_a_saw = self.title_for_a_saw(noun, item.name.as_ref(), size);
        for_a_saw.unwrap_or_else(|| title(noun, index, item.name.as_ref()))
    }

    /// `bin type 1` or `bin type 1 "small"`; for a saw, `bar "offcut"` or `the 6000 mm bar`.
    pub(crate) fn bin_title(&self, index: usize) -> String {
        let (bin, wording) = (&self.bins[index], self.wording());
        let for_a_saw = self.title_for_a_saw(wording.bin, bin.name.as_ref(), &bin.capacity);
        for_a_saw.unwrap_or_else(|| title(wording.bin_type, index, bin.name.as_ref()))
    }

    /// It has no number, which beside a list would be taken for that of a row.
    fn title_for_a_saw(
        &self,
        noun: &str,
        name: Option<&String>,
        size: &[Decimal],
    ) -> Option<String> {
        let size = match *size {
            [length, width] if self.is_sheets() => self.spell_sides([length, width]),
            [length, ..] if self.is_cutting() && !self.is_sheets() => self.spell(0, length),
            _ => return None,
        };
        Some(name.map_or_else(|| format!("the {size} {noun}"), |name| format!("{noun} \"{name}\"")))
    }

    /// `item 2 "sill"`, or `option 1 of item 2 "sill"` if it has several.
    pub(crate) fn option_title(&self, item: usize, option: usize) -> String {
        match self.items[item].options.len() {
            1 => self.item_title(item),
            _ => format!("option {} of {}", option + 1, self.item_title(item)),
        }
    }

    /// `dimension 2` or `dimension 2 "memory"`.
    pub(crate) fn dimension_title(&self, dimension: usize) -> String {
        title("dimension", dimension, self.dimensions.get(dimension))
    }

    /// ` in dimension 2 "memory"`, or nothing if there is only one.
    pub(crate) fn in_dimension(&self, dimension: usize) -> String {
        match self.dimension_count() {
            1 => String::new(),
            _ => format!(" in {}", self.dimension_title(dimension)),
        }
    }
}

fn title(noun: &str, index: usize, name: Option<&String>) -> String {
    match name {
        Some(name) => format!("{noun} {} \"{name}\"", index + 1),
        None => format!("{noun} {}", index + 1),
    }
}
