//! What the reports for people say about a plan in sentences.

use std::collections::HashSet;

use rust_decimal::Decimal;

use super::plan::{Plan, Setup};
use super::totals::{Usage, Waste, exact_sum};
use super::words::{self, counted, length, percent, vector};
use crate::instance::{Instance, Minimize, ObjectiveKind, Preference, Wording};
use crate::solution::{Packing, Preferred, Status};

impl<S> Plan<'_, S> {
    pub fn title(&self) -> String {
        let is_cut = self.may_be_cut() || self.instance.is_sheets();
        let usual = if is_cut { "Cutting plan" } else { "Packing plan" };
        words::text(self.instance.name.as_deref().unwrap_or(usual))
    }

    /// `5 bins, cost 124.5, optimal`, or what else is known about the objective.
    pub fn verdict(&self, bin: &str) -> String {
        let packing = self.packing;
        let noun = if self.instance.minimize == Minimize::Material { "material" } else { "cost" };
        let bins = counted(self.totals.bins, bin);
        let mut parts = match self.instance.objective_kind() {
            ObjectiveKind::LeastCost => {
                vec![bins, format!("{noun} {}", words::cost(self.instance, packing.cost))]
            }
            ObjectiveKind::MostBins => vec![bins + " covered"],
            ObjectiveKind::LeastLargestLoad => {
                vec![bins, format!("largest load {}", length(self.instance, packing.objective))]
            }
        };
        if !packing.earnings.is_zero() {
            parts.push(format!("earnings {}", packing.earnings.normalize()));
            parts.push(format!("objective {}", packing.objective.normalize()));
        }
        parts.push(outcome(self.instance, packing));
        parts.join(", ")
    }

    /// A line each on what was read, the worth, the preference, and how to read the sizes, as far
    /// as they apply.
    pub fn remarks(&self) -> Vec<String> {
        let names = &self.instance.dimensions;
        let sizes = (names.len() > 1 && self.totals.bins > 0 && !self.instance.is_sheets())
            .then(|| format!("Sizes are ({})", words::text(&names.join(", "))));
        let preference = self.packing.preference.map(|preferred| self.preference(preferred));
        let worth = worth(self.instance, self.packing);
        [what_was_read(self.instance), worth, preference, sizes].into_iter().flatten().collect()
    }

    fn preference(&self, Preferred { preference, proved }: Preferred) -> String {
        let not = if proved { "" } else { "not " };
        let reached = self.reached(preference);
        match preference {
            Preference::Offcuts => {
                let longest = length(self.instance, reached);
                format!("Longest leftover: {longest}, {not}proved the longest at this cost")
            }
            Preference::Patterns => {
                format!("Patterns: {reached}, {not}proved the fewest at this cost")
            }
        }
    }
}

impl Plan<'_> {
    /// `kerf 3 mm` or `no kerf`, `trim 15 mm at each end` and the least offcut, as far as the job has them.
    pub fn settings(&self) -> Vec<String> {
        let instance = self.instance;
        let mut trims = self.setups().map(|setup| instance.trim_of(setup.pattern.bin));
        let trim = trims.next().filter(|&first| trims.all(|other| other == first));
        let settings = [
            ("kerf ", Some(instance.kerf), ""),
            ("trim ", trim, " at each end"),
            ("offcuts from ", instance.min_offcut, ""),
        ];
        let setting = |(before, number, after): (&str, Option<Decimal>, &str)| {
            let number = number.filter(|number| !number.is_zero())?;
            Some(format!("{before}{}{after}", length(instance, number)))
        };
        let no_kerf = self.lacks_kerf().then(|| "no kerf".into());
        no_kerf.into_iter().chain(settings.into_iter().filter_map(setting)).collect()
    }

    /// `load 5821.5, kerf 12.5, leftover 166`: parts that add up to the capacity of one bin. With
    /// several dimensions, its load and its waste.
    pub fn account(&self, setup: &Setup) -> String {
        let (instance, Waste { kerf, trim, .. }) = (self.instance, setup.waste);
        let used = instance.bins[setup.pattern.bin].taken();
        let used = used.map(|it| format!("already used {}, ", vector(instance, it)));
        let load = vector(instance, &setup.pattern.load);
        let load = format!("{}load {load}", used.unwrap_or_default());
        if instance.cover {
            return format!("{load}, excess {}", vector(instance, &setup.pattern.waste));
        }
        let mut parts = lengths(instance, [("kerf", kerf), ("trim", trim)]);
        if !self.is_one_dimensional() {
            let waste = vector(instance, &setup.pattern.waste);
            let of_it = (!parts.is_empty()).then(|| format!(", with {}", parts.join(" and ")));
            return format!("{load}, waste {waste}{}", of_it.unwrap_or_default());
        }
        parts.insert(0, load);
        parts.extend(
            self.leftover(setup).or_else(|| (!self.is_balanced()).then(|| "no leftover".into())),
        );
        parts.join(", ")
    }

    /// `leftover 166`, or `offcut 166` or `scrap 166` where the job tells them apart.
    pub fn leftover(&self, setup: &Setup) -> Option<String> {
        let Waste { leftover, is_offcut, .. } = setup.waste;
        let noun = if is_offcut { "offcut" } else { self.scrap_noun() };
        (!leftover.is_zero()).then(|| format!("{noun} {}", length(self.instance, leftover)))
    }

    fn scrap_noun(&self) -> &'static str {
        match self.instance.min_offcut {
            Some(_) => "scrap",
            None if self.is_balanced() => "spare",
            None => "leftover",
        }
    }

    /// `load 49045 of 50700 (96.7%), waste 1655 (kerf 96, leftover 1559)`.
    pub fn usage(&self, d: usize, usage: &Usage) -> String {
        let instance = self.instance;
        let Usage { capacity, used, load, waste, kerf, trim, offcuts } = *usage;
        let parts = [("kerf", kerf), ("trim", trim), ("offcuts", offcuts)];
        let mut parts = lengths(instance, parts);
        let mut account = String::new();
        if !parts.is_empty() {
            parts.extend(lengths(instance, [(self.scrap_noun(), usage.scrap())]));
            account = format!(" ({})", parts.join(", "));
        }
        let filled = fill(instance, d, load, capacity);
        let used = (!used.is_zero()).then(|| format!(", already used {}", instance.spell(d, used)));
        let used = used.unwrap_or_default();
        let noun = if instance.cover { "excess" } else { "waste" };
        format!("load {filled}{used}, {noun} {}{account}", instance.spell(d, waste))
    }

    /// The pieces and the use of the capacity: one line, and one more per dimension if several.
    pub fn summary(&self) -> Vec<String> {
        if self.is_balanced() {
            return vec![self.spread()];
        }
        let pieces = counted(self.totals.pieces, "piece");
        if let [usage] = &self.totals.usage[..] {
            return vec![format!("{pieces}: {}", self.usage(0, usage))];
        }
        let usages = self.totals.usage.iter().enumerate().map(|(d, usage)| {
            format!("{}: {}", words::dimension(self.instance, d), self.usage(d, usage))
        });
        [pieces].into_iter().chain(usages).collect()
    }
}

/// The end of a verdict: any pieces that are left out, and `optimal` or the bound.
fn outcome(instance: &Instance, packing: &Packing) -> String {
    let objective = packing.objective;
    let proof = match (packing.status, packing.bound) {
        (Status::Optimal, _) => "optimal".into(),
        (Status::Feasible, None) => "feasible".into(),
        (Status::Feasible, Some(bound)) => {
            let gap = (bound.min(objective) > Decimal::ZERO)
                .then(|| format!(" (gap {})", percent((objective - bound).abs(), objective)));
            let name = packing.objective_kind.bound_name();
            format!("feasible, {name} {}{}", words::cost(instance, bound), gap.unwrap_or_default())
        }
    };
    match packing.left_out.iter().map(|it| u128::from(it.count)).sum::<u128>() {
        0 => proof,
        left_out => format!("{} left out, {proof}", counted(left_out, "piece")),
    }
}

/// The size of all pieces together: an amount per dimension, or on sheets an area.
fn total_size(instance: &Instance) -> Option<String> {
    let total = |of: &dyn Fn(&[Decimal]) -> Decimal| {
        exact_sum(instance.items.iter().map(|it| (of(&it.options[0]), it.demand.into())))
    };
    if instance.is_sheets() {
        return total(&|size| size[0] * size[1]).map(|area| words::material(instance, area));
    }
    let in_dimension = |d: usize| Some(instance.spell(d, total(&|size| size[d])?));
    let totals: Option<Vec<_>> = (0..instance.dimension_count()).map(in_dimension).collect();
    Some(totals?.join(" and "))
}

/// `Read 2 rows: 11 pieces, 14010 mm in all, 1 material; stock: 1 stock length, unlimited`, for a list.
pub(super) fn what_was_read(instance: &Instance) -> Option<String> {
    let Instance { items, bins, list_rows, .. } = instance;
    let Wording { bin, bin_type, group, .. } = instance.wording();
    let rows = counted(list_rows.count?, "row");
    let pieces = counted(items.iter().map(|it| u128::from(it.demand)).sum::<u128>(), "piece");
    let size = total_size(instance).map(|size| format!(", {size} in all")).unwrap_or_default();
    if instance.balance.is_some() {
        return Some(format!("Read {rows}: {pieces}{size}"));
    }
    let groups = counted(items.iter().map(|it| &it.group).collect::<HashSet<_>>().len(), group);
    let limited = bins.iter().filter_map(|bin| bin.quantity.map(u128::from));
    let supply = match (limited.clone().count(), counted(limited.sum::<u128>(), bin)) {
        (0, _) => "unlimited".into(),
        (types, count) if types == bins.len() => count,
        (types, count) => format!("{count} and {} unlimited", counted(bins.len() - types, "type")),
    };
    let types = counted(bins.len(), bin_type);
    Some(format!("Read {rows}: {pieces}{size}, {groups}; stock: {types}, {supply}"))
}

/// The worth that a partial job packs.
fn worth(instance: &Instance, packing: &Packing) -> Option<String> {
    let (worth, amount) = (packing.worth?, |worth| words::worth(instance, worth));
    let limit = match packing.worth_bound {
        _ if packing.left_out.is_empty() => "which is all".into(),
        Some(bound) if bound == worth => "proved the most".into(),
        Some(bound) => format!("upper bound {}", amount(bound)),
        None => "not proved the most".into(),
    };
    Some(format!("Worth packed: {}, {limit}", amount(worth)))
}

/// `3.5 of 4 GiB (87.5%)`.
pub(super) fn fill(instance: &Instance, d: usize, load: Decimal, capacity: Decimal) -> String {
    let [part, whole] = [load, capacity].map(|number| instance.spell(d, number));
    let in_the_same = |it: &(&str, &str)| {
        !instance.symbol(d).is_empty() && whole.rsplit(' ').next().is_some_and(|own| own == it.1)
    };
    let part = part.rsplit_once(' ').filter(in_the_same).map_or(&*part, |it| it.0);
    format!("{part} of {whole} ({})", percent(load, capacity))
}

/// Each noun with its length, but for the lengths of 0.
fn lengths<const N: usize>(instance: &Instance, parts: [(&str, Decimal); N]) -> Vec<String> {
    let parts = parts.into_iter().filter(|(_, number)| !number.is_zero());
    parts.map(|(noun, number)| format!("{noun} {}", length(instance, number))).collect()
}
