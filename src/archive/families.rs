//! Seeded families of instances, each over a grid of parameters.
//!
//! A member depends on its own parameters and seed alone, so a grid may grow without changing those
//! that it had. Archives hold the members' hashes: a change to how they are drawn breaks those.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use fastrand::Rng;
use toml::{Spanned, Value};

use super::experiment::{Keyed, ensure_known, seeds, whole_numbers};
use super::instances::{FileLocation, InstanceFile};
use super::names;
use crate::error::Result;
use crate::io::source::Source;
use crate::text::grouped;

const MOST_MEMBERS: usize = 100_000;
/// Items times dimensions, in one member.
const MOST_SIZES: u64 = 10_000_000;
const LARGEST_NUMBER: u64 = 1_000_000_000_000;

/// The capacity and the range of sizes of Caprara and Toth's classes 1 to 9.
const VECTOR_CLASSES: [(u64, RangeInclusive<u64>); 9] = [
    (1000, 100..=400),
    (1000, 1..=1000),
    (1000, 200..=800),
    (1000, 50..=200),
    (1000, 25..=100),
    (150, 20..=100),
    (150, 20..=100),
    (150, 20..=100),
    (1000, 100..=400),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FamilyKind {
    Uniform,
    Triplets,
    Vector,
}

impl FamilyKind {
    const NAMES: [(&str, Self); 3] =
        [("uniform", Self::Uniform), ("triplets", Self::Triplets), ("vector", Self::Vector)];

    /// Its parameters, with their defaults. Those of the first two kinds are Falkenauer's.
    fn parameters(self) -> &'static [(&'static str, Option<u64>)] {
        match self {
            Self::Uniform => &[
                ("items", None),
                ("dimensions", Some(1)),
                ("capacity", Some(150)),
                ("smallest", Some(20)),
                ("largest", Some(100)),
                ("demand", Some(1)),
            ],
            Self::Triplets => &[("items", None), ("dimensions", Some(1)), ("capacity", Some(1000))],
            Self::Vector => &[("class", None), ("items", None), ("dimensions", Some(2))],
        }
    }
}

/// One `[[families]]` table.
pub(super) struct Family {
    pub name: String,
    pub members: Vec<InstanceFile>,
}

/// One instance of a family.
#[derive(Clone)]
pub(super) struct FamilyMember {
    kind: FamilyKind,
    parameters: BTreeMap<&'static str, u64>,
    seed: u64,
}

impl Family {
    pub fn read(source: &Source, table: &Spanned<Keyed<Value>>, earlier: &[Self]) -> Result<Self> {
        let at_table = |cause: String| source.error_at(table.span(), cause);
        let entry = |key: &str| table.get_ref().get_key_value(key);
        let word = entry("kind").and_then(|(_, value)| value.as_str());
        let Some(&(word, kind)) = FamilyKind::NAMES.iter().find(|it| Some(it.0) == word) else {
            return Err(at_table("a family needs a `kind`: uniform, triplets or vector".into()));
        };
        let parameters = kind.parameters().iter().map(|parameter| parameter.0);
        let known: Vec<&str> = ["kind", "name", "seeds"].into_iter().chain(parameters).collect();
        table.get_ref().keys().try_for_each(|key| ensure_known(source, key, &known))?;

        let name = entry("name").map_or(Some(word), |(_, value)| value.as_str());
        let name = name.filter(|name| names::is_portable(name)).ok_or_else(|| {
            at_table(
                "a family's name becomes a folder: give it letters, digits and . _ - + only".into(),
            )
        })?;
        if earlier.iter().any(|other| names::folded(&other.name) == names::folded(name)) {
            return Err(
                at_table(format!("two families are called `{name}`")).help("give each a `name`")
            );
        }
        let seeds = match entry("seeds") {
            Some((key, value)) => seeds(value).map_err(|it| source.error_at(key.span(), it))?,
            None => vec![1],
        };

        // Each point of the grid, with the parts of its folder's name.
        let mut grid = vec![(BTreeMap::new(), Vec::<String>::new())];
        for &(parameter, default) in kind.parameters() {
            let Some((key, value)) = entry(parameter) else {
                let default =
                    default.ok_or_else(|| at_table(format!("this family has no `{parameter}`")))?;
                grid.iter_mut().for_each(|point| _ = point.0.insert(parameter, default));
                continue;
            };
            let values = whole_numbers(value, 1..=LARGEST_NUMBER)
                .map_err(|cause| source.error_at(key.span(), cause))?;
            if grid.len().saturating_mul(values.len()).saturating_mul(seeds.len()) > MOST_MEMBERS {
                let most = grouped(MOST_MEMBERS);
                return Err(at_table(format!("this family has more than {most} instances")));
            }
            let points = grid.iter().flat_map(|point| values.iter().map(move |it| (point, *it)));
            let extended = points.map(|(point, value)| {
                let (mut parameters, mut parts) = point.clone();
                parameters.insert(parameter, value);
                parts.push(format!("{parameter}{value}"));
                (parameters, parts)
            });
            grid = extended.collect();
        }

        let mut members = Vec::new();
        for (parameters, parts) in grid {
            for &seed in &seeds {
                let member = FamilyMember { kind, parameters: parameters.clone(), seed };
                member
                    .validate()
                    .map_err(|cause| at_table(format!("with {}: {cause}", parts.join(", "))))?;
                let path = format!("{name}/{}/seed{seed}.vbp", parts.join("-")).into();
                members.push(InstanceFile { path, location: FileLocation::Generated(member) });
            }
        }
        Ok(Self { name: name.into(), members })
    }
}

impl FamilyMember {
    fn validate(&self) -> Result<(), String> {
        let of = |name: &str| self.parameters[name];
        let fault = match self.kind {
            _ if of("items").saturating_mul(of("dimensions")) > MOST_SIZES => {
                &format!("an instance has more than {} sizes", grouped(MOST_SIZES))
            }
            FamilyKind::Uniform if of("smallest") > of("largest") => {
                "`smallest` is above `largest`"
            }
            FamilyKind::Uniform if of("largest") > of("capacity") => {
                "`largest` is above `capacity`"
            }
            FamilyKind::Triplets if !of("items").is_multiple_of(3) => "`items` is no multiple of 3",
            FamilyKind::Triplets if of("capacity") < 100 => "`capacity` is below 100",
            FamilyKind::Vector if of("class") > 9 => "`class` is not from 1 to 9",
            _ => return Ok(()),
        };
        Err(fault.into())
    }

    /// The optimum, where the way that it is made gives it away.
    pub fn optimum(&self) -> Option<u64> {
        (self.kind == FamilyKind::Triplets).then(|| self.parameters["items"] / 3)
    }

    /// Its `.vbp` file.
    pub fn text(&self) -> String {
        let of = |name: &str| self.parameters[name];
        let (items, dimensions) = (of("items") as usize, of("dimensions") as usize);
        let mix = |seed: u64, value: &u64| Rng::with_seed(seed ^ value).u64(..);
        let mut rng = Rng::with_seed(self.parameters.values().fold(mix(0, &self.seed), mix));

        // Per dimension, the capacity and every item's size.
        let mut columns: Vec<(u64, Vec<u64>)> = Vec::new();
        for dimension in 0..dimensions {
            let column = match self.kind {
                FamilyKind::Uniform => {
                    (of("capacity"), uniform(&mut rng, items, &(of("smallest")..=of("largest"))))
                }
                FamilyKind::Triplets => (of("capacity"), triplets(&mut rng, items, of("capacity"))),
                FamilyKind::Vector => {
                    let partner = columns.last().filter(|_| dimension % 2 == 1);
                    vector_class(&mut rng, items, of("class"), partner.map(|it| &*it.1))
                }
            };
            columns.push(column);
        }
        if self.kind == FamilyKind::Vector && of("class") == 9 {
            tighten(&mut columns);
        }

        let most_demand = self.parameters.get("demand").copied().unwrap_or(1);
        // Equal items share a line, and the largest come first, as in the published sets.
        let mut demands = BTreeMap::<Vec<u64>, u64>::new();
        for item in 0..items {
            let size = columns.iter().map(|(_, sizes)| sizes[item]).collect();
            *demands.entry(size).or_default() += rng.u64(1..=most_demand);
        }
        let words = |numbers: &[u64]| Vec::from_iter(numbers.iter().map(u64::to_string)).join(" ");
        let capacity = Vec::from_iter(columns.iter().map(|column| column.0));
        let lines =
            demands.iter().rev().map(|(size, demand)| format!("{} {demand}\n", words(size)));
        format!(
            "{dimensions}\n{}\n{}\n{}",
            words(&capacity),
            demands.len(),
            String::from_iter(lines)
        )
    }
}

fn uniform(rng: &mut Rng, items: usize, sizes: &RangeInclusive<u64>) -> Vec<u64> {
    (0..items).map(|_| rng.u64(sizes.clone())).collect()
}

/// Falkenauer's triplets: each three in a row fill a bin exactly, and none is below a quarter of it.
fn triplets(rng: &mut Rng, items: usize, capacity: u64) -> Vec<u64> {
    let triplet = |_| {
        let first = rng.u64(capacity * 38 / 100..=capacity * 49 / 100);
        let second = rng.u64(capacity / 4..=(capacity - first) / 2);
        [first, second, capacity - first - second]
    };
    (0..items / 3).flat_map(triplet).collect()
}

/// One dimension. In classes 7 and 8 every second one rises or falls with its `partner`.
fn vector_class(
    rng: &mut Rng,
    items: usize,
    class: u64,
    partner: Option<&[u64]>,
) -> (u64, Vec<u64>) {
    let (capacity, range) = &VECTOR_CLASSES[class as usize - 1];
    let sizes = match (class, partner) {
        (7, Some(sizes)) => sizes.iter().map(|size| rng.u64(size - 10..=size + 10)).collect(),
        (8, Some(sizes)) => sizes.iter().map(|size| rng.u64(110 - size..=130 - size)).collect(),
        _ => uniform(rng, items, range),
    };
    (*capacity, sizes)
}

/// Class 9: lowers each capacity until the fewest bins that could do have no room to spare.
fn tighten(columns: &mut [(u64, Vec<u64>)]) {
    let total = |sizes: &[u64]| sizes.iter().sum::<u64>();
    let bins = columns.iter().map(|(capacity, sizes)| total(sizes).div_ceil(*capacity)).max();
    for (capacity, sizes) in columns {
        let largest = sizes.iter().copied().max().unwrap_or(0);
        *capacity = total(sizes).div_ceil(bins.unwrap_or(1)).max(largest);
    }
}
