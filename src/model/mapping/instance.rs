//! The user's instance in a mapping file, and the way back to it from the problem.
//!
//! Bin types and items are stored under the public names of their fields. The other types here are
//! the stored format, and so are apart from those that the library works with. A field that format 1
//! lacks is left out when it is not used.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize, Serializer};

use super::earlier;
use super::problem::{self, StoredProblem};
use crate::error::{Error, Result, Warning};
use crate::instance::{
    Bin, BinLayout, CutDirection, Field, Instance, Item, ListRows, Minimize, Preference, Unit,
    number,
};
use crate::model::Model;
use crate::problem::{Origin, Problem};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Lowering {
    name: Option<String>,
    dimensions: Vec<String>,
    #[serde(serialize_with = "write_bins")]
    bins: Vec<Bin>,
    #[serde(serialize_with = "write_items")]
    items: Vec<Item>,
    kerf: DecimalText,
    max_items: Option<u64>,
    conflicts: Vec<(usize, usize)>,
    merge: bool,
    cost_scale: u32,
    bin_origins: Vec<Vec<usize>>,
    item_origins: Vec<Vec<usize>>,
    option_origins: Vec<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    job: JobRules,
}

/// What format 2 added for the whole job.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct JobRules {
    units: Vec<Unit>,
    trim: DecimalText,
    /// Set if the job is partial.
    shortfall_weight: Option<i64>,
    minimize: Minimize,
    prefer: Option<Preference>,
    min_offcut: Option<DecimalText>,
    warnings: Vec<Warning>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    list_rows: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    list_has_lengths: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    max_classes: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    balance: Option<u64>,
    #[serde(default, skip_serializing_if = "is_default")]
    cover: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sheets: Option<SheetRules>,
}

/// The rules of a job of sheets.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SheetRules {
    stages: Option<u8>,
    first_cut: Option<CutDirection>,
    rotation: bool,
}

/// The fields of a bin type or an item that format 1 has. They come first, given or not.
const FIRST_FIELDS: [&str; 6] = ["name", "capacity", "cost", "quantity", "size", "demand"];

/// A bin type or an item to write, with the function that lists its fields.
struct Stored<'a, T>(&'a T, fn(&mut T) -> Vec<(&'static str, Field<'_>)>);

impl<T: Clone> Serialize for Stored<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut part = self.0.clone();
        let mut fields = self.1(&mut part);
        fields.retain(|(key, field)| FIRST_FIELDS.contains(key) || field.is_given());
        fields.sort_by_key(|(key, _)| !FIRST_FIELDS.contains(key));
        serializer.collect_map(fields.into_iter().map(|(key, mut field)| {
            field.decimals().into_iter().for_each(Decimal::normalize_assign);
            (if key == "size" { "options" } else { key }, field)
        }))
    }
}

fn write_bins<S: Serializer>(bins: &[Bin], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(bins.iter().map(|bin| Stored(bin, Bin::fields)))
}

fn write_items<S: Serializer>(items: &[Item], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(items.iter().map(|item| Stored(item, Item::fields)))
}

/// A decimal as a string, so that no JSON reader takes it through a float.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(super) struct DecimalText(pub Decimal);

impl From<DecimalText> for String {
    fn from(number: DecimalText) -> Self {
        number.0.normalize().to_string()
    }
}

impl TryFrom<String> for DecimalText {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        number::parse(&text).map(Self).map_err(|_| format!("`{text}` is not a decimal number"))
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Lowering {
    /// `None` if the problem says all that the instance does.
    pub fn of(Model { instance, problem, origin, .. }: &Model) -> Option<Self> {
        if *instance
            == (Instance { directives: instance.directives.clone(), ..problem.as_instance() })
        {
            return None;
        }
        let Instance {
            name,
            dimensions,
            units,
            bins,
            items,
            layout,
            stages,
            first_cut,
            rotation,
            kerf,
            trim,
            max_items,
            max_classes,
            balance,
            conflicts,
            merge,
            partial,
            cover,
            minimize,
            prefer,
            min_offcut,
            warnings,
            list_rows,
            // These two are in VPSolver's part of the file.
            binary: _,
            directives: _,
        } = instance;
        Some(Self {
            name: name.clone(),
            dimensions: dimensions.clone(),
            bins: bins.clone(),
            items: items.clone(),
            kerf: DecimalText(*kerf),
            max_items: *max_items,
            conflicts: conflicts.clone(),
            merge: *merge,
            cost_scale: problem.cost_scale,
            bin_origins: origin.bins.clone(),
            item_origins: origin.items.clone(),
            option_origins: origin.options.clone(),
            job: JobRules {
                units: units.clone(),
                trim: DecimalText(*trim),
                shortfall_weight: partial.then_some(problem.shortfall_weight),
                minimize: *minimize,
                prefer: *prefer,
                min_offcut: min_offcut.map(DecimalText),
                warnings: warnings.clone(),
                list_rows: list_rows.count,
                list_has_lengths: list_rows.has_lengths,
                max_classes: *max_classes,
                balance: *balance,
                cover: *cover,
                sheets: (*layout == BinLayout::Sheets).then_some(SheetRules {
                    stages: *stages,
                    first_cut: *first_cut,
                    rotation: *rotation,
                }),
            },
        })
    }

    /// The user's instance, its problem and the way back. `written` is VPSolver's part of the
    /// file, and `rest` what format 3 adds to that.
    pub fn restore(
        mut self,
        mut written: Instance,
        rest: Option<StoredProblem>,
    ) -> Result<(Instance, Problem, Origin)> {
        if self.job.shortfall_weight.is_some() {
            // Only so may pieces fit no bin. Their worth is in the user's instance.
            written.partial = true;
            written.items.iter_mut().for_each(|item| item.value = Some(Decimal::ZERO));
        }
        written.validate()?;
        let (mut problem, _) = problem::as_written(&written)?;
        problem.cost_scale = self.cost_scale;
        problem.shortfall_weight = self.job.shortfall_weight.unwrap_or(0);
        let origin = Origin {
            bins: std::mem::take(&mut self.bin_origins),
            items: std::mem::take(&mut self.item_origins),
            options: std::mem::take(&mut self.option_origins),
        };
        let instance = self.into_instance(written);
        instance.validate_stored()?;
        let mismatch = || Error::input("its trailer belongs to another instance");
        if !problem::leads_back(&origin, &problem, &instance) {
            return Err(mismatch());
        }
        let rest = rest.or_else(|| earlier::stored_problem(&instance, &problem, &origin));
        rest.ok_or_else(mismatch)?.complete(&mut problem);
        if !problem::costs_agree(&origin, &problem, &instance) {
            return Err(mismatch());
        }
        Ok((instance, problem, origin))
    }

    fn into_instance(self, Instance { binary, mut directives, .. }: Instance) -> Instance {
        // These were per item of the problem, which keeps them.
        directives.senses.clear();
        let sheets = self.job.sheets;
        Instance {
            name: self.name,
            dimensions: self.dimensions,
            units: self.job.units,
            bins: self.bins,
            items: self.items,
            layout: sheets.map_or(BinLayout::Vectors, |_| BinLayout::Sheets),
            stages: sheets.and_then(|it| it.stages),
            first_cut: sheets.and_then(|it| it.first_cut),
            rotation: sheets.is_none_or(|it| it.rotation),
            kerf: self.kerf.0,
            trim: self.job.trim.0,
            max_items: self.max_items,
            max_classes: self.job.max_classes,
            balance: self.job.balance,
            binary,
            conflicts: self.conflicts,
            merge: self.merge,
            partial: self.job.shortfall_weight.is_some(),
            cover: self.job.cover,
            minimize: self.job.minimize,
            prefer: self.job.prefer,
            min_offcut: self.job.min_offcut.map(|length| length.0),
            warnings: self.job.warnings,
            list_rows: ListRows {
                count: self.job.list_rows,
                has_lengths: self.job.list_has_lengths,
            },
            directives,
        }
    }
}
