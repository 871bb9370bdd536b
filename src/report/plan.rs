//! A packing arranged for reading. Every format renders this, so that they all agree.
//!
//! A plan merges what a [`Packing`] keeps apart but people need not. Bin types or items that differ
//! only in name and number are *twins*. Twin bin types are one thing to buy, and patterns that
//! differ only in twins are one *set-up* of the saw.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::totals::{Totals, Waste};
use crate::instance::twins::grouped_by;
use crate::instance::unit::Kind;
use crate::instance::{Feature, Instance, ObjectiveKind, Preference};
use crate::solution::{Packing, Pattern};

/// Items or bin types by their positions in the instance, each with a positive count.
pub(super) type Counts = BTreeMap<usize, u128>;

/// `S` is what it shows as one pattern: a [`Setup`], or in a job of sheets a sheet with its cuts.
pub(super) struct Plan<'a, S = Setup<'a>> {
    pub instance: &'a Instance,
    pub packing: &'a Packing,
    /// The instance's warnings, each as one line.
    pub warnings: Vec<String>,
    /// Whether any item has a group.
    pub has_groups: bool,
    /// One per group that has a pattern.
    pub sections: Vec<Section<'a, S>>,
    /// Per pattern of the packing, the number of its set-up.
    pub shown_as: Vec<usize>,
    pub totals: Totals,
}

/// The part of a plan for one group.
pub(super) struct Section<'a, S = Setup<'a>> {
    pub group: Option<&'a str>,
    pub purchases: Vec<Purchase>,
    pub setups: Vec<S>,
    pub totals: Totals,
}

/// The bins that a group takes from equal bin types.
pub(super) struct Purchase {
    /// The first of those types in the instance, used or not.
    pub bin: usize,
    pub used: Counts,
    /// The joint stock of those types; `None` is unlimited.
    pub in_stock: Option<u64>,
}

/// Bins of one size that are cut alike. Reports for people call it a pattern.
pub(super) struct Setup<'a> {
    /// Counted from 1, through all the sections.
    pub number: usize,
    pub bins: Counts,
    /// The first of its patterns. All have the same capacity, load and waste.
    pub pattern: &'a Pattern,
    /// In the order in which a shop cuts them: the longest first.
    pub runs: Vec<Run<'a>>,
    pub waste: Waste,
}

/// Equal pieces that lie side by side in a bin.
pub(super) struct Run<'a> {
    pub size: &'a [Decimal],
    pub option: usize,
    /// The pieces in one bin.
    pub count: u64,
    /// The pieces in all the bins of the set-up. Any of them may take any place in the run.
    pub items: Counts,
    /// Where the first piece starts, from the end of the uncut bin.
    pub start: Decimal,
    /// From the start of one piece to the start of the next.
    pub pitch: Decimal,
}

/// Leftovers of one group and size.
pub(super) struct Leftovers<'a> {
    pub group: Option<&'a str>,
    /// A length, or the length and the width as they lie on their sheets.
    pub size: Vec<Decimal>,
    pub count: u128,
    /// Whether their ends are trimmed already, or are of a bin type that needs no trim.
    pub is_trimmed: bool,
    /// The numbers of the set-ups that leave them.
    pub setups: Vec<usize>,
}

/// The classes of twins, and the class of each bin type or item.
struct Twins {
    classes: Vec<Vec<usize>>,
    class_of: Vec<usize>,
}

/// What the patterns of a set-up share: a class of bin types, and the pieces in a bin by class
/// of items and option.
type SetupKey = (usize, BTreeMap<(usize, usize), u64>);

impl<'a, S> Plan<'a, S> {
    pub fn with_sections(
        instance: &'a Instance,
        packing: &'a Packing,
        sections: Vec<Section<'a, S>>,
        shown_as: Vec<usize>,
        totals: Totals,
    ) -> Self {
        let has_groups = instance.items.iter().any(|item| item.group.is_some());
        let warnings = instance.warning_lines();
        Self { instance, packing, warnings, has_groups, sections, shown_as, totals }
    }

    pub fn setups(&self) -> impl Iterator<Item = &S> + Clone {
        self.sections.iter().flat_map(|section| &section.setups)
    }

    /// Drops the set-ups that `keep` does not pick, and any section that has none left.
    pub fn retain(&mut self, keep: impl Fn(&S) -> bool) {
        self.sections.iter_mut().for_each(|section| section.setups.retain(&keep));
        self.sections.retain(|section| !section.setups.is_empty());
    }

    pub fn is_one_dimensional(&self) -> bool {
        self.instance.dimension_count() == 1
    }

    /// Whether the sizes are lengths, as far as their unit tells, in a job that cuts bins.
    pub fn may_be_cut(&self) -> bool {
        let kind = self.instance.unit(0).kind();
        self.is_one_dimensional()
            && self.instance.objective_kind() == ObjectiveKind::LeastCost
            && kind.is_none_or(|kind| kind == Kind::Length)
    }

    /// The longest leftover, or the number of set-ups.
    pub fn reached(&self, preference: Preference) -> Decimal {
        let leftovers = self.packing.patterns.iter().map(|it| it.leftover(self.instance));
        match preference {
            Preference::Offcuts => leftovers.max().unwrap_or_default(),
            Preference::Patterns => self.setups().count().into(),
        }
    }
}

impl<'a> Plan<'a> {
    pub fn new(instance: &'a Instance, packing: &'a Packing) -> Self {
        let (bins, items) = (Twins::new(instance.twin_bins()), Twins::new(instance.twin_items()));
        let patterns = &packing.patterns;
        // In a balanced job, each bin is a set-up of its own, and keeps its place.
        let key = |at: usize| match instance.balance {
            Some(_) => (at, BTreeMap::new()),
            None => setup_key(&patterns[at], &bins, &items),
        };
        let (mut sections, mut shown_as, mut number) = (Vec::new(), vec![0; patterns.len()], 0);
        for (group, members) in grouped_by(0..patterns.len(), |at| patterns[at].group(instance)) {
            let mut alike = grouped_by(members.iter().copied(), key);
            alike.sort_by_cached_key(|((bin, pieces), alike)| {
                let count: u128 = alike.iter().map(|&at| u128::from(patterns[at].count)).sum();
                (*bin, pieces.is_empty(), Reverse(count))
            });
            let mut setups = Vec::new();
            for (_, alike) in alike {
                number += 1;
                alike.iter().for_each(|&at| shown_as[at] = number);
                let alike: Vec<&Pattern> = alike.iter().map(|&at| &patterns[at]).collect();
                setups.push(Setup::new(number, &alike, instance, &items));
            }
            let totals = Totals::new(instance, members.iter().map(|&at| &patterns[at]));
            let purchases = purchases(instance, &setups, &bins);
            sections.push(Section { group, purchases, setups, totals });
        }
        Self::with_sections(instance, packing, sections, shown_as, Totals::new(instance, patterns))
    }

    /// Whether a kerf may have been forgotten. Bare numbers that are taken as written, as those of a
    /// `.vbp` file are, do not count as lengths. Nor do those of items that have conflicts.
    pub fn lacks_kerf(&self) -> bool {
        let Instance { kerf, merge, units, .. } = self.instance;
        let has_conflicts = self.instance.features().has(Feature::Conflicts);
        let may_be_lengths = self.instance.is_cutting() || (*merge && !has_conflicts);
        self.may_be_cut() && kerf.is_zero() && (may_be_lengths || !units.is_empty())
    }

    /// The leftovers that reach [`Instance::min_offcut`]; none if that is not set.
    pub fn offcuts(&self) -> Vec<Leftovers<'a>> {
        self.leftovers(|waste| waste.is_offcut)
    }

    /// The leftovers that `keep` picks, by group and then the longest first.
    pub fn leftovers(&self, keep: impl Fn(&Waste) -> bool) -> Vec<Leftovers<'a>> {
        let mut all = Vec::new();
        for Section { group, setups, .. } in &self.sections {
            let kept = setups.iter().filter(|setup| keep(&setup.waste));
            let is_trimmed = |setup: &Setup| {
                !setup.waste.trim.is_zero() || self.instance.bins[setup.pattern.bin].trim.is_some()
            };
            let mut alike = grouped_by(kept, |it| (Reverse(it.waste.leftover), is_trimmed(it)));
            alike.sort_by_key(|(key, _)| *key);
            all.extend(alike.into_iter().map(|((Reverse(length), is_trimmed), setups)| {
                Leftovers {
                    group: *group,
                    size: vec![length],
                    count: setups.iter().map(|setup| setup.count()).sum(),
                    is_trimmed,
                    setups: setups.iter().map(|setup| setup.number).collect(),
                }
            }));
        }
        all
    }
}

impl Purchase {
    pub fn count(&self) -> u128 {
        self.used.values().sum()
    }
}

impl<'a> Setup<'a> {
    fn new(number: usize, alike: &[&'a Pattern], instance: &'a Instance, items: &Twins) -> Self {
        let (mut bins, mut runs) = (Counts::new(), BTreeMap::<_, Run>::new());
        for (at, pattern) in alike.iter().enumerate() {
            *bins.entry(pattern.bin).or_default() += u128::from(pattern.count);
            for placement in &pattern.items {
                let (item, option) = (placement.item, placement.option);
                let size = &instance.items[item].options[option][..];
                let run = runs.entry((Reverse(size), items.class_of[item], option));
                let run = run.or_insert_with(|| Run {
                    size,
                    option,
                    count: 0,
                    items: Counts::new(),
                    start: Decimal::ZERO,
                    pitch: size[0].saturating_add(instance.kerf),
                });
                run.count += if at == 0 { placement.count } else { 0 };
                let pieces = u128::from(placement.count) * u128::from(pattern.count);
                *run.items.entry(item).or_default() += pieces;
            }
        }
        let pattern = alike[0];
        let mut runs: Vec<Run> = runs.into_values().collect();
        let used = instance.bins[pattern.bin].used_in(0);
        let mut start = used.saturating_add(instance.trim_of(pattern.bin));
        for run in &mut runs {
            run.start = start;
            start = start.saturating_add(run.pitch.saturating_mul(run.count.into()));
        }
        Self { number, bins, pattern, runs, waste: Waste::of(pattern, instance) }
    }

    /// The number of its bins.
    pub fn count(&self) -> u128 {
        self.bins.values().sum()
    }
}

impl Run<'_> {
    /// Where a piece ends, from the end of the uncut bin. The kerf lies beyond that mark.
    pub fn mark(&self, piece: u64) -> Decimal {
        self.start + self.pitch * Decimal::from(piece) + self.size[0]
    }
}

impl Twins {
    fn new(classes: Vec<Vec<usize>>) -> Self {
        let mut class_of = vec![0; classes.iter().map(Vec::len).sum()];
        for (class, members) in classes.iter().enumerate() {
            members.iter().for_each(|&member| class_of[member] = class);
        }
        Self { classes, class_of }
    }
}

fn setup_key(pattern: &Pattern, bins: &Twins, items: &Twins) -> SetupKey {
    let mut pieces = BTreeMap::new();
    for placement in &pattern.items {
        *pieces.entry((items.class_of[placement.item], placement.option)).or_default() +=
            placement.count;
    }
    (bins.class_of[pattern.bin], pieces)
}

fn purchases(instance: &Instance, setups: &[Setup], bins: &Twins) -> Vec<Purchase> {
    let by_class = grouped_by(setups, |setup| bins.class_of[setup.pattern.bin]);
    let purchase = |(class, setups): (usize, Vec<&Setup>)| {
        let mut used = Counts::new();
        for (&bin, count) in setups.iter().flat_map(|setup| &setup.bins) {
            *used.entry(bin).or_default() += count;
        }
        let twins = &bins.classes[class];
        Purchase { bin: twins[0], used, in_stock: instance.joint_quantity(twins) }
    };
    by_class.into_iter().map(purchase).collect()
}
