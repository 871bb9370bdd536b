//! The user's instance in a mapping file, and the way back to it from the problem.
//!
//! The types here are the stored format, and so are apart from those that the library works with.
//! The fields that format 2 added are left out when they are not used.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::instance::{Bin, Instance, Item, Minimize, Preference, Unit, Warning, number};
use crate::model::Model;
use crate::problem::{Origin, Problem, lower};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Lowering {
    name: Option<String>,
    dimensions: Vec<String>,
    bins: Vec<StoredBin>,
    items: Vec<StoredItem>,
    kerf: Exact,
    max_items: Option<u64>,
    conflicts: Vec<(usize, usize)>,
    merge: bool,
    cost_scale: u32,
    bin_origins: Vec<Vec<usize>>,
    item_origins: Vec<Vec<usize>>,
    option_origins: Vec<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    job: Job,
}

/// What format 2 added for the whole job.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Job {
    units: Vec<Unit>,
    trim: Exact,
    /// Set if the job is partial.
    shortfall_weight: Option<i64>,
    minimize: Minimize,
    prefer: Option<Preference>,
    min_offcut: Option<Exact>,
    warnings: Vec<Warning>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredBin {
    name: Option<String>,
    capacity: Vec<Exact>,
    cost: Exact,
    quantity: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trim: Option<Exact>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredItem {
    name: Option<String>,
    options: Vec<Vec<Exact>>,
    demand: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_demand: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Exact>,
}

/// A decimal as a string, so that no JSON reader takes it through a float.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct Exact(Decimal);

impl From<Exact> for String {
    fn from(number: Exact) -> Self {
        number.0.normalize().to_string()
    }
}

impl TryFrom<String> for Exact {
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
        let exact = |numbers: &Vec<Decimal>| numbers.iter().copied().map(Exact).collect();
        let bins = instance.bins.iter().map(|bin| StoredBin {
            name: bin.name.clone(),
            capacity: exact(&bin.capacity),
            cost: Exact(bin.cost),
            quantity: bin.quantity,
            group: bin.group.clone(),
            trim: bin.trim.map(Exact),
        });
        let items = instance.items.iter().map(|item| StoredItem {
            name: item.name.clone(),
            options: item.options.iter().map(exact).collect(),
            demand: item.demand,
            group: item.group.clone(),
            max_demand: item.max_demand,
            value: item.value.map(Exact),
        });
        Some(Self {
            name: instance.name.clone(),
            dimensions: instance.dimensions.clone(),
            bins: bins.collect(),
            items: items.collect(),
            kerf: Exact(instance.kerf),
            max_items: instance.max_items,
            conflicts: instance.conflicts.clone(),
            merge: instance.merge,
            cost_scale: problem.cost_scale,
            bin_origins: origin.bins.clone(),
            item_origins: origin.items.clone(),
            option_origins: origin.options.clone(),
            job: Job {
                units: instance.units.clone(),
                trim: Exact(instance.trim),
                shortfall_weight: instance.partial.then_some(problem.shortfall_weight),
                minimize: instance.minimize,
                prefer: instance.prefer,
                min_offcut: instance.min_offcut.map(Exact),
                warnings: instance.warnings.clone(),
            },
        })
    }

    pub fn needs_format_2(&self) -> bool {
        !is_default(&self.job)
            || self.bins.iter().any(|bin| bin.group.is_some() || bin.trim.is_some())
            || self
                .items
                .iter()
                .any(|it| it.group.is_some() || it.max_demand.is_some() || it.value.is_some())
    }

    /// The user's instance, its problem and the way back. `lowered` has the problem's numbers, but
    /// neither groups nor optional pieces.
    pub fn restore(
        mut self,
        mut lowered: Instance,
        control: &Control,
    ) -> Result<(Instance, Problem, Origin)> {
        let (weight, cost_scale) = (self.job.shortfall_weight, self.cost_scale);
        if weight.is_some() {
            // Only so may pieces fit no bin. Their worth is in the user's instance.
            lowered.partial = true;
            lowered.items.iter_mut().for_each(|item| item.value = Some(Decimal::ZERO));
        }
        let (mut problem, _) = lower(&lowered, control)?;
        let origin = Origin {
            bins: std::mem::take(&mut self.bin_origins),
            items: std::mem::take(&mut self.item_origins),
            options: std::mem::take(&mut self.option_origins),
        };
        let instance = self.into_instance(lowered);
        instance.validate()?;
        let is_sound = cost_scale <= Decimal::MAX_SCALE && weight.is_none_or(|weight| weight > 0);
        if !is_sound
            || !leads_back(&origin, &problem, &instance)
            || !costs_agree(&origin, &problem, &instance, cost_scale)
        {
            return Err(Error::input("its trailer belongs to another instance"));
        }
        (problem.cost_scale, problem.features) = (cost_scale, instance.features());
        problem.number_groups(&instance, &origin);
        problem.allow_optional_pieces(&instance, &origin, weight)?;
        Ok((instance, problem, origin))
    }

    fn into_instance(self, lowered: Instance) -> Instance {
        let decimals = |numbers: Vec<Exact>| numbers.into_iter().map(|number| number.0).collect();
        let bins = self.bins.into_iter().map(|bin| Bin {
            name: bin.name,
            capacity: decimals(bin.capacity),
            cost: bin.cost.0,
            quantity: bin.quantity,
            group: bin.group,
            trim: bin.trim.map(|trim| trim.0),
        });
        let items = self.items.into_iter().map(|item| Item {
            name: item.name,
            options: item.options.into_iter().map(decimals).collect(),
            demand: item.demand,
            group: item.group,
            max_demand: item.max_demand,
            value: item.value.map(|value| value.0),
        });
        let mut instance = Instance {
            name: self.name,
            dimensions: self.dimensions,
            units: self.job.units,
            bins: bins.collect(),
            items: items.collect(),
            kerf: self.kerf.0,
            trim: self.job.trim.0,
            max_items: self.max_items,
            conflicts: self.conflicts,
            merge: self.merge,
            minimize: self.job.minimize,
            prefer: self.job.prefer,
            min_offcut: self.job.min_offcut.map(|length| length.0),
            warnings: self.job.warnings,
            ..lowered
        };
        // These were per item of the problem, which keeps them.
        instance.directives.senses.clear();
        instance
    }
}

/// Whether `origin` takes every part of `problem` to some part of `instance`, and each of the
/// instance's items is in one of the problem's, with its demand.
fn leads_back(origin: &Origin, problem: &Problem, instance: &Instance) -> bool {
    let covers = |groups: &[Vec<usize>], count: usize, members: usize| {
        let is_valid = |group: &Vec<usize>| group.iter().max().is_some_and(|&last| last < members);
        groups.len() == count && groups.iter().all(is_valid)
    };
    let mut items = origin.items.concat();
    items.sort_unstable();
    let demand =
        |twins: &Vec<usize>| twins.iter().map(|&item| instance.items[item].demand).sum::<u64>();
    covers(&origin.bins, problem.bins.len(), instance.bins.len())
        && covers(&origin.items, problem.items.len(), instance.items.len())
        && items.into_iter().eq(0..instance.items.len())
        && origin.items.iter().map(demand).eq(problem.items.iter().map(|item| item.demand))
        && origin.options.len() == problem.incarnations.len()
        && problem.incarnations.iter().zip(&origin.options).all(|(incarnation, &option)| {
            let mut items = origin.items[incarnation.item].iter();
            items.all(|&item| option < instance.items[item].options.len())
        })
}

/// Whether the costs of `problem` are those of `instance` times ten to the power `scale`, and what
/// extras earn is whole in that unit too.
fn costs_agree(origin: &Origin, problem: &Problem, instance: &Instance, scale: u32) -> bool {
    let mut earnings =
        instance.items.iter().filter(|item| item.extras() > 0).filter_map(|item| item.value);
    earnings.all(|value| value.normalize().scale() <= scale)
        && problem.bins.iter().zip(&origin.bins).all(|(bin, twins)| {
            twins.iter().all(|&twin| instance.cost_of(twin) == Decimal::new(bin.cost, scale))
        })
}
