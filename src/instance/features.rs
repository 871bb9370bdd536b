//! What an instance asks for beyond plain bin packing, and who can deal with that.
//!
//! Every formulation, writer, reduction, bound and search strategy lists the features that it
//! supports, in a constant. One that is optional is skipped unless [`Features::are_within`] its
//! list, and one that the user asked for calls [`Features::require_within`]. A new feature is on
//! nobody's list, so it is never ignored.

use std::collections::HashSet;

use crate::error::{Error, Message, Result, message};
use crate::instance::{Bin, Instance, Item};

/// Something that changes which packings are valid, or which of them is best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    SeveralDimensions,
    SeveralBinTypes,
    SeveralOptions,
    LimitedStock,
    NegativeCosts,
    Kerf,
    Trim,
    /// A cap on the pieces in a bin that is below the number of all pieces.
    MaxItems,
    Binary,
    /// A conflict between two items of one group.
    Conflicts,
    /// Groups that keep two items, or an item and a bin type, apart.
    Groups,
    Partial,
    Extras,
    /// An item that may not go into some bin type, whatever their groups.
    AllowedBins,
    /// A bin type in which some room is taken already.
    UsedRoom,
    /// A cap on the classes in a bin that is below the number of all classes.
    Classes,
    /// A bin type with a `min_load` above what is used already.
    MinLoad,
    Cover,
    /// Rectangles on sheets, whose two dimensions do not add up.
    Sheets,
    /// So many bins, whose largest load is the objective.
    Balance,
}

/// Each feature, as a message names it.
const NAMES: &[(Feature, &str)] = &[
    (Feature::SeveralDimensions, "several dimensions"),
    (Feature::SeveralBinTypes, "several bin types"),
    (Feature::SeveralOptions, "items with several options"),
    (Feature::LimitedStock, "limited stock"),
    (Feature::NegativeCosts, "negative costs"),
    (Feature::Kerf, "a kerf"),
    (Feature::Trim, "a trim"),
    (Feature::MaxItems, "a cap on the pieces in a bin"),
    (Feature::Binary, "binary patterns"),
    (Feature::Conflicts, "conflicts"),
    (Feature::Groups, "groups"),
    (Feature::Partial, "a partial job"),
    (Feature::Extras, "pieces beyond the demand"),
    (Feature::AllowedBins, "items with a list of allowed bins"),
    (Feature::UsedRoom, "bins that are partly used"),
    (Feature::Classes, "a cap on the classes in a bin"),
    (Feature::MinLoad, "a minimum load"),
    (Feature::Cover, "bin covering"),
    (Feature::Sheets, "sheets"),
    (Feature::Balance, "balanced loads"),
];

/// A set of features: those that an instance has, or those that some code supports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features(u32);

impl Features {
    /// Plain bin packing.
    pub const NONE: Self = Self(0);

    /// The paper's problem, and what lowering restates as its capacities and weights. Code that
    /// works on any lowered problem supports all of these without knowing them, so a new feature
    /// belongs here if lowering alone deals with it.
    pub const VECTOR_PACKING: Self = Self::NONE.with(&[
        Feature::SeveralDimensions,
        Feature::SeveralBinTypes,
        Feature::SeveralOptions,
        Feature::LimitedStock,
        Feature::NegativeCosts,
        Feature::Kerf,
        Feature::Trim,
        Feature::MaxItems,
        Feature::Binary,
        Feature::AllowedBins,
        Feature::UsedRoom,
    ]);

    /// The features under which patterns are *downward closed*: taking a piece out of a valid
    /// pattern leaves a valid pattern. This is why a demand row may be `>=`, surplus pieces may be
    /// dropped, and only maximal patterns need be listed. Bin covering and least loads lack it.
    ///
    /// Add a feature here only if all the code that names this set is right for it.
    pub const DOWNWARD_CLOSED: Self = Self::VECTOR_PACKING.with(&[
        Feature::Conflicts,
        Feature::Groups,
        Feature::Partial,
        Feature::Extras,
    ]);

    /// All that a job of sheets may have.
    pub const SHEETS: Self = Self::NONE.with(&[
        Feature::Sheets,
        Feature::SeveralBinTypes,
        Feature::SeveralOptions,
        Feature::LimitedStock,
        Feature::Kerf,
        Feature::Trim,
        Feature::Groups,
        Feature::Partial,
    ]);

    /// Whether a bin must reach a load, so that patterns are not downward closed.
    pub fn has_least_loads(self) -> bool {
        self.has(Feature::MinLoad) || self.has(Feature::Cover)
    }

    /// These and `more`.
    pub const fn with(self, more: &[Feature]) -> Self {
        match more {
            [] => self,
            [first, rest @ ..] => Self(self.0 | 1 << *first as u32).with(rest),
        }
    }

    /// These but for `fewer`.
    pub const fn without(self, fewer: &[Feature]) -> Self {
        Self(self.0 & !Self::NONE.with(fewer).0)
    }

    pub fn has(self, feature: Feature) -> bool {
        Self::NONE.with(&[feature]).are_within(self)
    }

    pub fn are_within(self, supported: Self) -> bool {
        self.0 & !supported.0 == 0
    }

    /// Refuses, by name, those that `who` does not support.
    pub fn require_within(self, supported: Self, who: impl Into<Message>) -> Result<()> {
        if self.are_within(supported) {
            return Ok(());
        }
        let beyond = NAMES.iter().filter(|it| self.has(it.0) && !supported.has(it.0));
        let names = beyond.map(|it| it.1).collect::<Vec<_>>().join(" or ");
        Err(Error::usage(message!("{} cannot handle {names}", who)))
    }
}

impl Instance {
    /// The features that it has. A field that is bound to `_` here changes neither the valid
    /// packings nor, beyond the costs of bins, the best one.
    pub(crate) fn features(&self) -> Features {
        let Self {
            name: _,
            dimensions: _,
            units: _,
            bins,
            items,
            kerf,
            trim,
            max_items,
            max_classes,
            balance,
            binary,
            conflicts,
            merge: _,
            partial,
            cover,
            // `Sheets` stands for these, and for whether an item may turn.
            layout: _,
            stages: _,
            first_cut: _,
            rotation: _,
            minimize: _,
            prefer: _,
            min_offcut: _,
            warnings: _,
            list_rows: _,
            directives: _,
        } = self;
        let mut features = Features::NONE;
        let mut note = |feature, is_present: bool| {
            if is_present {
                features = features.with(&[feature]);
            }
        };
        let mut first_group = None;
        let (mut pieces, mut classes) = (0u64, HashSet::new());
        for item in items {
            let Item {
                name: _,
                options,
                demand,
                group,
                max_demand,
                value: _,
                bins: _,
                class,
                rotate: _,
                banding: _,
            } = item;
            classes.extend(class.as_deref().filter(|_| max_classes.is_some()));
            note(Feature::SeveralOptions, options.len() > 1);
            let group = group.as_deref().unwrap_or_default();
            note(Feature::Groups, *first_group.get_or_insert(group) != group);
            note(Feature::Extras, max_demand.is_some_and(|most| most > *demand));
            pieces = pieces.saturating_add(*demand).saturating_add(item.extras());
        }
        for (at, bin) in bins.iter().enumerate() {
            let Bin {
                name: _,
                capacity: _,
                cost: _,
                quantity,
                group,
                trim: own_trim,
                used: _,
                min_load,
            } = bin;
            note(Feature::MinLoad, min_load.iter().enumerate().any(|(d, &it)| it > bin.used_in(d)));
            note(Feature::UsedRoom, bin.taken().is_some());
            note(Feature::SeveralBinTypes, at > 0);
            note(Feature::SeveralDimensions, self.dimension_count() > 1 && !self.is_sheets());
            note(Feature::NegativeCosts, self.cost_of(at) < 0.into());
            note(Feature::LimitedStock, quantity.is_some());
            note(
                Feature::Groups,
                group.as_deref().is_some_and(|it| *first_group.get_or_insert(it) != it),
            );
            note(Feature::Trim, !own_trim.unwrap_or(*trim).is_zero());
        }
        let group = |item: usize| items.get(item).map(|item| &item.group);
        note(Feature::Conflicts, conflicts.iter().any(|&(a, b)| group(a) == group(b)));
        let lists = self.bin_lists();
        note(Feature::AllowedBins, lists.of_bins.iter().any(|own| own.len() < lists.count));
        note(Feature::Sheets, self.is_sheets());
        note(Feature::Kerf, !kerf.is_zero());
        note(Feature::MaxItems, max_items.is_some_and(|most| most < pieces));
        note(Feature::Classes, max_classes.is_some_and(|most| most < classes.len() as u64));
        note(Feature::Binary, *binary);
        note(Feature::Partial, *partial);
        note(Feature::Balance, balance.is_some());
        note(Feature::Cover, *cover);
        features
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn features_after(change: fn(&mut Instance)) -> Features {
        let mut instance =
            Instance::new(vec![Bin::new([9])], vec![Item::new([3], 2), Item::new([4], 1)]);
        change(&mut instance);
        instance.features()
    }

    #[test]
    fn each_feature_is_found_alone() {
        let change = |feature| -> fn(&mut Instance) {
            match feature {
                Feature::SeveralDimensions => |it| it.bins[0] = Bin::new([9, 9]),
                Feature::SeveralBinTypes => |it| it.bins.push(Bin::new([5])),
                Feature::SeveralOptions => |it| it.items[0].options.push(vec![5.into()]),
                Feature::LimitedStock => |it| it.bins[0].quantity = Some(4),
                Feature::NegativeCosts => |it| it.bins[0].cost = (-1).into(),
                Feature::Kerf => |it| it.kerf = 1.into(),
                Feature::Trim => |it| it.bins[0].trim = Some(1.into()),
                Feature::MaxItems => |it| it.max_items = Some(2),
                Feature::Binary => |it| it.binary = true,
                Feature::Conflicts => |it| it.conflicts = vec![(0, 1)],
                Feature::Groups => |it| it.bins[0].group = Some("oak".into()),
                Feature::Balance => |it| it.balance = Some(2),
                Feature::Partial => |it| it.partial = true,
                Feature::Extras => |it| it.items[1].max_demand = Some(2),
                Feature::Classes => |it| {
                    (it.items[0].class, it.items[1].class) = (Some("a".into()), Some("b".into()));
                    it.max_classes = Some(1);
                },
                Feature::Sheets => |it| it.layout = crate::BinLayout::Sheets,
                Feature::MinLoad => |it| it.bins[0].min_load = vec![2.into()],
                Feature::Cover => |it| it.cover = true,
                Feature::UsedRoom => |it| it.bins[0].used = vec![2.into()],
                Feature::AllowedBins => |it| it.items[0].bins = Some(vec!["other".into()]),
            }
        };
        for (at, &(feature, name)) in NAMES.iter().enumerate() {
            assert_eq!(feature as usize, at, "{name}");
            assert_eq!(features_after(change(feature)), Features::NONE.with(&[feature]), "{name}");
        }
    }

    #[test]
    fn a_rule_that_excludes_nothing_is_no_feature() {
        let features = features_after(|it| {
            it.items.iter_mut().for_each(|item| item.group = Some("oak".into()));
            (it.max_items, it.items[0].max_demand) = (Some(3), Some(2));
        });
        assert_eq!(features, Features::NONE);
    }

    #[test]
    fn a_refusal_names_what_is_not_supported() {
        let features = Features::NONE.with(&[Feature::Kerf, Feature::Groups, Feature::Partial]);
        assert!(features.require_within(Features::DOWNWARD_CLOSED, "this").is_ok());
        let error = features.require_within(Features::VECTOR_PACKING, "this").unwrap_err();
        assert_eq!(error.message(), "this cannot handle groups or a partial job");
    }
}
