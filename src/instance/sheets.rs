//! Jobs of sheets: a size and a capacity are `[length, width]`, and a saw cuts from edge to edge.
//!
//! The cuts come in rounds, or *stages*, whose directions alternate. The first stage cuts a sheet
//! into strips, the second a strip into stacks, and the third a stack into pieces. A last trimming
//! cut, which frees a piece from its waste, counts as no stage.

use std::collections::HashSet;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, message, option};
use crate::instance::unit::Kind;
use crate::instance::validate::Subject;
use crate::instance::{Features, Instance, Item, limits};

/// The stages of a job that names none.
const USUAL_STAGES: u8 = 3;
/// The most digits of a length, so that every area is exact.
const DIGITS: u32 = 12;

/// How pieces share a bin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BinLayout {
    /// Their sizes add up in every dimension. With one dimension, a bin is a bar.
    #[default]
    Vectors,
    /// They are rectangles that lie side by side on a sheet.
    Sheets,
}

/// The side of a sheet along which a cut runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CutDirection {
    /// Along its length: a rip cut.
    Length,
    /// Along its width: a cross cut.
    Width,
}

impl BinLayout {
    pub(crate) fn is_vectors(&self) -> bool {
        *self == Self::Vectors
    }
}

impl CutDirection {
    /// The direction at right angles to this one.
    #[must_use]
    pub fn other(self) -> Self {
        match self {
            Self::Length => Self::Width,
            Self::Width => Self::Length,
        }
    }

    /// Turns `[length, width]` into `[along such a cut, across it]`, and back.
    pub(crate) fn orient<T>(self, [length, width]: [T; 2]) -> [T; 2] {
        match self {
            Self::Length => [length, width],
            Self::Width => [width, length],
        }
    }
}

impl Instance {
    /// Whether its bins are sheets.
    pub fn is_sheets(&self) -> bool {
        self.layout == BinLayout::Sheets
    }

    /// `720 × 560 mm`.
    pub(crate) fn spell_sides(&self, [length, width]: [Decimal; 2]) -> String {
        format!("{} × {}", self.show(0, length), self.spell(0, width))
    }

    /// The most stages in which a sheet is cut.
    pub(crate) fn stage_count(&self) -> u8 {
        self.stages.unwrap_or(USUAL_STAGES)
    }

    /// The directions that the first cuts of a sheet may have.
    pub(crate) fn first_cuts(&self) -> Vec<CutDirection> {
        self.first_cut.map_or(vec![CutDirection::Length, CutDirection::Width], |only| vec![only])
    }

    /// Whether a piece of this item may lie with its length across the sheet.
    pub(crate) fn may_turn(&self, item: usize) -> bool {
        self.is_sheets() && self.rotation && self.items[item].rotate
    }

    /// Refuses what no saw can cut, and the rules of sheets in any other job.
    pub(super) fn validate_layout(&self, locate: &dyn Fn(Subject, Error) -> Error) -> Result<()> {
        if !self.is_sheets() {
            return self.ensure_no_rule_of_sheets(locate);
        }
        if self.dimension_count() != 2 {
            let cause = format!("{} needs a length and a width", self.bin_title(0));
            let error = Error::input(format!("the bins are sheets, so {cause}"));
            return Err(locate(Subject::Bin(0), error.help("give both, and no other dimension")));
        }
        let [length, width] = [0, 1].map(|d| self.unit(d));
        if length.counted() != width.counted() || length.kind().is_some_and(|it| it != Kind::Length)
        {
            return Err(Error::input("the sides of a sheet must count one unit of length"));
        }
        if let Some(stages) = self.stages.filter(|stages| !(2..=3).contains(stages)) {
            return Err(Error::input(message!("{} cannot be {stages}", option("stages")))
                .help("a sheet is cut in 2 or 3 stages"));
        }
        self.features().require_within(Features::SHEETS, "a job of sheets")?;
        for (at, item) in self.items.iter().enumerate() {
            if item.options.iter().flatten().any(Decimal::is_zero) {
                let error = Error::input(format!("{} has a side of 0", self.item_title(at)));
                return Err(locate(Subject::Item(at), error.help("give its length and its width")));
            }
        }
        limits::at_most(limits::SHEET_ITEMS, self.items.len(), "parts in a job of sheets")?;
        let groups: HashSet<_> = self.items.iter().map(|item| &item.group).collect();
        let pairs = groups.len() * self.bins.iter().filter(|bin| bin.group.is_none()).count();
        limits::at_most(limits::SHEET_PAIRS, pairs, "pairs of a material and a sheet for any")?;
        self.ensure_exact_areas()?;
        limits::at_most(limits::SHEET_PIECES, self.most_pieces_on_a_sheet(), "pieces on one sheet")
    }

    fn ensure_no_rule_of_sheets(&self, locate: &dyn Fn(Subject, Error) -> Error) -> Result<()> {
        let remedy = message!("leave it out, or add {}", option("layout").set_to("sheets"));
        let given = [
            (self.stages.is_some(), option("stages")),
            (self.first_cut.is_some(), option("first_cut")),
            (!self.rotation, option("rotation").set_to(false)),
        ];
        if let Some((_, rule)) = given.into_iter().find(|rule| rule.0) {
            return Err(Error::input(message!("{} is only for sheets", rule)).help(remedy));
        }
        let is_panel = |item: &Item| !item.rotate || item.banding.is_some();
        let Some(item) = self.items.iter().position(is_panel) else { return Ok(()) };
        let key = if self.items[item].rotate { "banding" } else { "rotate" };
        let cause = format!("`{key}` of {} is only for sheets", self.item_title(item));
        Err(locate(Subject::Item(item), Error::input(cause).help(remedy)))
    }

    fn ensure_exact_areas(&self) -> Result<()> {
        let of_bins = self.bins.iter().flat_map(|bin| bin.capacity.iter().chain(&bin.trim));
        let of_items = self.items.iter().flat_map(|item| item.options.iter().flatten());
        let lengths = of_bins.chain(of_items).chain([&self.kerf, &self.trim]);
        let lengths = lengths.map(Decimal::normalize);
        let finest = lengths.clone().max_by_key(Decimal::scale).unwrap_or_default();
        let longest = lengths.max().unwrap_or_default();
        let whole_digits = DIGITS.checked_sub(finest.scale());
        if whole_digits.is_some_and(|digits| longest < 10u64.pow(digits).into()) {
            return Ok(());
        }
        Err(Error::limit(format!(
            "counting {longest} to the last place of {finest} takes more than the {DIGITS} digits \
             that a length on a sheet may have"
        ))
        .help("round the numbers to the precision that matters"))
    }

    /// An upper bound: the number of the smallest pieces that cover the largest sheet.
    fn most_pieces_on_a_sheet(&self) -> u64 {
        let area = |size: &Vec<Decimal>| (size[0] + self.kerf) * (size[1] + self.kerf);
        let mut room = self.bins.iter().map(|bin| area(&bin.capacity)).max().unwrap_or_default();
        let least = self.items.iter().map(|it| (it.options.iter().map(area).min(), it.demand));
        let mut least: Vec<_> = least.filter_map(|(area, demand)| Some((area?, demand))).collect();
        least.sort_unstable();
        least.into_iter().fold(0, |pieces, (area, demand)| {
            let taken = (room / area).floor().min(demand.into());
            room -= taken * area;
            pieces + u64::try_from(taken).unwrap_or(0)
        })
    }
}
