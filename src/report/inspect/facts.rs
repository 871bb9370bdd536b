//! What an inspection finds. The fields are those of its JSON.

use std::fmt;

use rust_decimal::Decimal;
use serde::{Serialize, Serializer};

use crate::instance::twins::grouped_by;
use crate::instance::{Instance, Item, Minimize, ObjectiveKind, Wording};
use crate::model::Model;
use crate::problem::Problem;
use crate::problem::bounds::{Argument, floor};
use crate::problem::sheets::as_vectors;
use crate::report::json::{Exact, units};
use crate::report::totals::exact_sum;
use crate::report::words;
use crate::solve::balance;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Facts {
    #[serde(skip)]
    pub wording: Wording,
    pub warnings: Vec<String>,
    pub name: Option<String>,
    pub dimensions: Vec<DimensionFacts>,
    pub groups: Vec<GroupFacts>,
    pub bins: Vec<BinFacts>,
    pub items: usize,
    pub options: usize,
    /// The total demand.
    pub pieces: u64,
    /// The pieces that may be made beyond the demand.
    pub extras: u64,
    /// For sheets, the most rounds of cuts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cutting_stages: Option<u8>,
    pub kerf: ShownAmount,
    pub trim: ShownAmount,
    pub max_items: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_classes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub balance: Option<u64>,
    pub binary: bool,
    pub conflicts: usize,
    pub partial: bool,
    /// Under covering, an upper bound on the bins. There is then no lower bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub most_covered: Option<i128>,
    pub minimize: Minimize,
    pub lowered: Lowered,
    pub bounds: Vec<NamedBound>,
    /// What the bounds prove together.
    pub bound: Option<LowerBound>,
    pub stages: Vec<GraphSize>,
    pub model: Option<ModelSize>,
}

/// A plain number in JSON, which displays as the instance's author would write it.
#[derive(Clone, Debug)]
pub(super) struct ShownAmount {
    pub number: Decimal,
    shown: String,
}

/// The sizes of the pieces in one dimension.
#[derive(Clone, Debug, Serialize)]
pub(super) struct DimensionFacts {
    pub name: String,
    pub unit: Option<String>,
    pub smallest: Option<ShownAmount>,
    pub largest: Option<ShownAmount>,
    /// With each piece at its smallest option. The sides of rectangles have none.
    pub total: Option<ShownAmount>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct GroupFacts {
    pub name: Option<String>,
    pub items: usize,
    pub pieces: u64,
    /// The bin types that serve it.
    pub bins: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct BinFacts {
    pub name: String,
    /// The name as people read it.
    #[serde(skip)]
    pub label: String,
    /// The first bin type that differs from this one only in name and quantity.
    #[serde(skip)]
    pub twin: usize,
    pub group: Option<String>,
    pub capacity: Vec<ShownAmount>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub used: Vec<ShownAmount>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub min_load: Vec<ShownAmount>,
    pub trim: ShownAmount,
    pub cost: Exact,
    pub quantity: Option<u64>,
}

/// The problem that the graph is built for, with twins merged and side constraints as dimensions.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Lowered {
    pub dimensions: usize,
    pub bins: usize,
    pub items: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct NamedBound {
    pub argument: String,
    #[serde(flatten)]
    pub least: LowerBound,
}

/// The bins and the cost that any packing of the whole demand needs at least.
#[derive(Clone, Debug, Serialize)]
pub(super) struct LowerBound {
    pub infeasible: bool,
    pub bins: Option<u64>,
    pub cost: Option<ShownAmount>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct GraphSize {
    pub stage: &'static str,
    pub vertices: usize,
    pub arcs: usize,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct ModelSize {
    pub rows: usize,
    pub columns: usize,
    pub nonzeros: u64,
}

impl Facts {
    pub fn new(instance: &Instance, problem: &Problem) -> Self {
        let areas = instance.is_sheets().then(|| as_vectors(problem));
        let bounded = areas.as_ref().unwrap_or(problem);
        let named = if instance.cover { Vec::new() } else { arguments(instance, bounded) };
        let all: Vec<Argument> = named.iter().flat_map(|(_, them)| them).copied().collect();
        let least = |arguments: &[Argument]| LowerBound::new(instance, bounded, arguments);
        let bound = |(argument, them): (_, Vec<_>)| NamedBound { argument, least: least(&them) };
        let dimensions = units(instance).into_iter().enumerate();
        Self {
            warnings: instance.warning_lines(),
            name: instance.name.clone(),
            dimensions: dimensions.map(|(d, unit)| dimension(instance, d, unit)).collect(),
            groups: groups(instance),
            bins: bin_types(instance),
            items: instance.items.len(),
            options: instance.items.iter().map(|item| item.options.len()).sum(),
            pieces: instance.items.iter().map(|item| item.demand).sum(),
            extras: instance.items.iter().map(Item::extras).fold(0, u64::saturating_add),
            wording: instance.plain_wording(),
            cutting_stages: instance.is_sheets().then(|| instance.stage_count()),
            kerf: ShownAmount::new(instance, 0, instance.kerf),
            trim: ShownAmount::new(instance, 0, instance.trim),
            max_items: instance.max_items,
            max_classes: instance.max_classes,
            balance: instance.balance,
            binary: instance.binary,
            conflicts: instance.conflicts.len(),
            partial: instance.partial,
            most_covered: instance.cover.then(|| problem.most_covered()),
            minimize: instance.minimize,
            lowered: Lowered {
                dimensions: problem.dimensions(),
                bins: problem.bins.len(),
                items: problem.items.len(),
            },
            bounds: named.into_iter().map(bound).collect(),
            bound: match instance.objective_kind() {
                ObjectiveKind::LeastCost => Some(least(&all)),
                ObjectiveKind::LeastLargestLoad => Some(LowerBound::of_load(instance, problem)),
                ObjectiveKind::MostBins => None,
            },
            stages: Vec::new(),
            model: None,
        }
    }

    pub fn of_model(model: &Model) -> Self {
        let stages = model.stages().iter();
        let (rows, columns) = (model.row_count(), model.column_count());
        Self {
            stages: stages
                .map(|it| GraphSize { stage: it.name, vertices: it.vertices, arcs: it.arcs })
                .collect(),
            model: Some(ModelSize { rows, columns, nonzeros: model.nonzero_count() }),
            ..Self::new(&model.instance, &model.problem)
        }
    }
}

impl Model {
    /// The coefficients in the constraints.
    pub(crate) fn nonzero_count(&self) -> u64 {
        let (program, mut count) = (&self.program, 0);
        (0..program.columns()).for_each(|column| program.entries(column, |_, _| count += 1));
        count
    }
}

impl ShownAmount {
    fn new(instance: &Instance, d: usize, number: Decimal) -> Self {
        Self { number, shown: instance.spell(d, number) }
    }
}

impl fmt::Display for ShownAmount {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.shown)
    }
}

impl Serialize for ShownAmount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Exact(self.number).serialize(serializer)
    }
}

impl LowerBound {
    /// That of a balanced job, with the largest load for the cost. `instance` is known to be sound.
    fn of_load(instance: &Instance, problem: &Problem) -> Self {
        let least = balance::least_load(instance).ok().flatten();
        let load =
            least.map(|load| ShownAmount::new(instance, 0, problem.user_cost(load.cast_signed())));
        Self { infeasible: least.is_none(), bins: instance.balance, cost: load }
    }

    fn new(instance: &Instance, problem: &Problem, arguments: &[Argument]) -> Self {
        let floor = floor(problem, arguments);
        let cost = floor.map(|it| Decimal::try_from_i128_with_scale(it.cost, problem.cost_scale));
        let amount = |number| ShownAmount { number, shown: words::cost(instance, number) };
        Self {
            infeasible: floor.is_none(),
            bins: floor.and_then(|floor| floor.bins.try_into().ok()),
            cost: cost.and_then(Result::ok).map(amount),
        }
    }
}

fn dimension(instance: &Instance, d: usize, unit: Option<String>) -> DimensionFacts {
    let wanted = || instance.items.iter().filter(|item| item.demand > 0);
    let sizes = || wanted().flat_map(|item| &item.options).map(|option| option[d]);
    let least = |item: &Item| item.options.iter().map(|option| option[d]).min().unwrap_or_default();
    let amount = |number| ShownAmount::new(instance, d, number);
    DimensionFacts {
        name: instance.dimensions.get(d).cloned().unwrap_or_else(|| words::dimension(instance, d)),
        unit,
        smallest: sizes().min().map(amount),
        largest: sizes().max().map(amount),
        total: exact_sum(wanted().map(|item| (least(item), item.demand.into())))
            .filter(|_| !instance.is_sheets())
            .map(amount),
    }
}

fn groups(instance: &Instance) -> Vec<GroupFacts> {
    let groups = grouped_by(&instance.items, |item| &item.group);
    if groups.iter().all(|(name, _)| name.is_none()) {
        return Vec::new();
    }
    let group = |(name, items): (&Option<String>, Vec<&Item>)| GroupFacts {
        name: name.clone(),
        items: items.len(),
        pieces: items.iter().map(|item| item.demand).sum(),
        bins: instance.bins.iter().filter(|bin| bin.serves(items[0])).count(),
    };
    groups.into_iter().map(group).collect()
}

fn bin_types(instance: &Instance) -> Vec<BinFacts> {
    let mut twin = vec![0; instance.bins.len()];
    for twins in instance.twin_bins() {
        twins.iter().for_each(|&bin| twin[bin] = twins[0]);
    }
    let amounts = |numbers: &[Decimal]| {
        numbers
            .iter()
            .enumerate()
            .map(|(d, &number)| ShownAmount::new(instance, d, number))
            .collect()
    };
    let bins = instance.bins.iter().enumerate().map(|(index, bin)| {
        let label = words::bin(instance, index);
        BinFacts {
            name: bin.name.clone().unwrap_or_else(|| label.clone()),
            label,
            twin: twin[index],
            group: bin.group.clone(),
            capacity: amounts(&bin.capacity),
            used: amounts(bin.taken().unwrap_or_default()),
            min_load: amounts(bin.minimum().unwrap_or_default()),
            trim: ShownAmount::new(instance, 0, instance.trim_of(index)),
            cost: Exact(bin.cost),
            quantity: bin.quantity,
        }
    });
    bins.collect()
}

/// Each bound that applies: its name, and the arguments that make it.
fn arguments(instance: &Instance, problem: &Problem) -> Vec<(String, Vec<Argument>)> {
    if instance.is_sheets() {
        let rounded =
            (1..problem.dimensions()).map(Argument::Volume).chain([Argument::LargePieces]);
        return vec![
            ("area".into(), vec![Argument::Volume(0)]),
            ("large pieces".into(), rounded.collect()),
        ];
    }
    if instance.balance.is_some() {
        return Vec::new();
    }
    let given = instance.dimension_count();
    let name = |d| match given {
        1 => "volume".into(),
        _ => format!("volume in {}", words::dimension(instance, d)),
    };
    let mut named: Vec<_> = (0..given).map(|d| (name(d), vec![Argument::Volume(d)])).collect();
    named.push(("large pieces".into(), vec![Argument::LargePieces]));
    let added =
        (given.max(problem.bins[0].least_load.len())..problem.dimensions()).map(Argument::Volume);
    let clique = (!problem.conflicts.is_empty()).then_some(Argument::Clique);
    let side =
        Vec::from_iter(added.chain(problem.binary.then_some(Argument::Binary)).chain(clique));
    if !side.is_empty() {
        named.push(("side constraints".into(), side));
    }
    named
}
