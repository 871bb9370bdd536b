//! Bin types and items. Each lists its fields here, so that other code need not.

use std::hash::Hash;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::control::heap;

/// A type of bin.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bin {
    /// Its name in reports.
    pub name: Option<String>,
    /// Its capacity in each dimension. In a [balanced](crate::Instance::balance) job it may be empty.
    pub capacity: Vec<Decimal>,
    /// The cost of using one. Only a type of limited quantity may have a negative cost.
    #[serde(default = "one")]
    pub cost: Decimal,
    /// How many there are; `None` is unlimited.
    pub quantity: Option<u64>,
    /// The only group whose pieces it takes; an empty name keeps it for the pieces without a group.
    /// With `None` it serves any group, one group a bin.
    pub group: Option<String>,
    /// Replaces the job's [`trim`](crate::Instance::trim) for this type.
    pub trim: Option<Decimal>,
    /// The room that is taken already in each such bin, per dimension, or empty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub used: Vec<Decimal>,
    /// The least that a bin holds if it is opened, per dimension, or empty. What is
    /// [`used`](Self::used) counts towards it, and kerf and trim do not.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub min_load: Vec<Decimal>,
}

/// Something to pack, `demand` times.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Item {
    /// Its name in reports.
    pub name: Option<String>,
    /// The sizes that a piece may take (the paper's incarnations), each with every dimension.
    pub options: Vec<Vec<Decimal>>,
    /// The number of pieces.
    #[serde(default = "one")]
    pub demand: u64,
    /// Its material, section or the like. A bin holds pieces of one group, and the items without
    /// one are a group of their own.
    pub group: Option<String>,
    /// The most pieces that may be made, if that is more than the demand.
    pub max_demand: Option<u64>,
    /// What each piece beyond the demand earns, and a piece's worth in a
    /// [`partial`](crate::Instance::partial) job.
    pub value: Option<Decimal>,
    /// The names of the only bin types that may hold it. With `None`, any may.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bins: Option<Vec<String>>,
    /// What counts towards [`max_classes`](crate::Instance::max_classes). An item without a class
    /// does not count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    /// On a sheet, whether a piece may lie with its length across the sheet's, against the grain.
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub rotate: bool,
    /// On a sheet, which of its edges are banded, in any words. Only its labels depend on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub banding: Option<String>,
}

/// A field of a bin type or an item, lent to code that treats all fields of a kind alike.
///
/// TOML files, stock lists and mapping files are written through these, and units are converted. So
/// a new field needs only its line in [`Bin::fields`] or [`Item::fields`] to reach them all.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Field<'a> {
    /// Text, of which the empty one is none.
    Name(&'a mut Option<String>),
    Group(&'a mut Option<String>),
    /// The names of other parts of the job.
    Names(&'a mut Option<Vec<String>>),
    /// An amount per dimension, or none.
    Vector(&'a mut Vec<Decimal>),
    /// Several of those, to choose from.
    Vectors(&'a mut Vec<Vec<Decimal>>),
    /// An amount in the first dimension.
    Length(&'a mut Option<Decimal>),
    Money(&'a mut Decimal),
    OptionalMoney(&'a mut Option<Decimal>),
    Count(&'a mut u64),
    /// A count that need not be given.
    Limit(&'a mut Option<u64>),
    /// Something that is allowed unless this says otherwise.
    Permission(&'a mut bool),
}

impl<'a> Field<'a> {
    /// Whether it has a value.
    pub fn is_given(&self) -> bool {
        match self {
            Self::Name(text) | Self::Group(text) => text.is_some(),
            Self::Length(number) | Self::OptionalMoney(number) => number.is_some(),
            Self::Names(names) => names.is_some(),
            Self::Limit(limit) => limit.is_some(),
            Self::Vector(vector) => !vector.is_empty(),
            Self::Permission(is_allowed) => !**is_allowed,
            Self::Vectors(_) | Self::Money(_) | Self::Count(_) => true,
        }
    }

    /// All its decimals.
    pub fn decimals(&mut self) -> Vec<&mut Decimal> {
        match self {
            Self::Vector(vector) => vector.iter_mut().collect(),
            Self::Vectors(all) => all.iter_mut().flatten().collect(),
            Self::Length(number) | Self::OptionalMoney(number) => number.iter_mut().collect(),
            Self::Money(money) => vec![&mut **money],
            Self::Name(_)
            | Self::Group(_)
            | Self::Names(_)
            | Self::Count(_)
            | Self::Limit(_)
            | Self::Permission(_) => Vec::new(),
        }
    }

    /// Its numbers that count the unit of a dimension.
    pub fn amounts(self, dimension: usize) -> Vec<&'a mut Decimal> {
        match self {
            Self::Vector(vector) => vector.get_mut(dimension).into_iter().collect(),
            Self::Vectors(all) => all.iter_mut().filter_map(|it| it.get_mut(dimension)).collect(),
            Self::Length(length) => length.iter_mut().filter(|_| dimension == 0).collect(),
            Self::Name(_)
            | Self::Group(_)
            | Self::Names(_)
            | Self::Money(_)
            | Self::OptionalMoney(_)
            | Self::Count(_)
            | Self::Limit(_)
            | Self::Permission(_) => Vec::new(),
        }
    }
}

fn one<T: From<u8>>() -> T {
    1.into()
}

fn yes() -> bool {
    true
}

pub(super) fn is_true(value: &bool) -> bool {
    *value
}

fn decimals(numbers: impl IntoIterator<Item = impl Into<Decimal>>) -> Vec<Decimal> {
    numbers.into_iter().map(Into::into).collect()
}

fn unless_zero(vector: &[Decimal]) -> Option<&[Decimal]> {
    vector.iter().any(|amount| !amount.is_zero()).then_some(vector)
}

impl Bin {
    /// A nameless type that costs 1, in unlimited supply.
    pub fn new(capacity: impl IntoIterator<Item = impl Into<Decimal>>) -> Self {
        Self {
            name: None,
            capacity: decimals(capacity),
            cost: Decimal::ONE,
            quantity: None,
            group: None,
            trim: None,
            used: Vec::new(),
            min_load: Vec::new(),
        }
    }

    /// Sets the name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets the cost.
    #[must_use]
    pub fn with_cost(self, cost: impl Into<Decimal>) -> Self {
        Self { cost: cost.into(), ..self }
    }

    /// Limits the supply.
    #[must_use]
    pub fn with_quantity(self, quantity: u64) -> Self {
        Self { quantity: Some(quantity), ..self }
    }

    /// Keeps it for the pieces of one group.
    #[must_use]
    pub fn in_group(self, group: impl Into<String>) -> Self {
        Self { group: Some(group.into()), ..self }
    }

    /// Sets what is lost at each end.
    #[must_use]
    pub fn with_trim(self, trim: impl Into<Decimal>) -> Self {
        Self { trim: Some(trim.into()), ..self }
    }

    /// Sets the room that is taken already.
    #[must_use]
    pub fn with_used(self, used: impl IntoIterator<Item = impl Into<Decimal>>) -> Self {
        Self { used: decimals(used), ..self }
    }

    /// Sets the least that a bin holds if it is opened.
    #[must_use]
    pub fn with_min_load(self, load: impl IntoIterator<Item = impl Into<Decimal>>) -> Self {
        Self { min_load: decimals(load), ..self }
    }

    /// The room that is taken already in one dimension.
    pub(crate) fn used_in(&self, dimension: usize) -> Decimal {
        self.used.get(dimension).copied().unwrap_or_default()
    }

    /// The rest of the capacity in one dimension. Without a capacity, it is more than any size.
    pub(crate) fn free_in(&self, dimension: usize) -> Decimal {
        let capacity = self.capacity.get(dimension);
        capacity.map_or(Decimal::MAX, |it| it.saturating_sub(self.used_in(dimension)))
    }

    /// [`Self::used`], unless nothing is taken.
    pub(crate) fn taken(&self) -> Option<&[Decimal]> {
        unless_zero(&self.used)
    }

    /// [`Self::min_load`], unless that is 0.
    pub(crate) fn minimum(&self) -> Option<&[Decimal]> {
        unless_zero(&self.min_load)
    }

    /// Its fields, under their names in files.
    pub(crate) fn fields(&mut self) -> Vec<(&'static str, Field<'_>)> {
        let Self { name, capacity, cost, quantity, group, trim, used, min_load } = self;
        vec![
            ("name", Field::Name(name)),
            ("group", Field::Group(group)),
            ("capacity", Field::Vector(capacity)),
            ("used", Field::Vector(used)),
            ("min_load", Field::Vector(min_load)),
            ("trim", Field::Length(trim)),
            ("cost", Field::Money(cost)),
            ("quantity", Field::Limit(quantity)),
        ]
    }

    /// What two types of one group must share to be one type, in a job whose trim is `usual_trim`.
    pub(crate) fn traits(&self, usual_trim: Option<Decimal>) -> impl Hash + Eq + use<'_> {
        let Self { name: _, capacity, cost, quantity: _, group: _, trim, used: _, min_load: _ } =
            self;
        (capacity, cost, trim.or(usual_trim), self.taken(), self.minimum())
    }

    /// The bytes that it takes.
    pub(crate) fn memory(&self) -> usize {
        let Self { name, capacity, cost: _, quantity: _, group, trim: _, used, min_load } = self;
        let texts: usize = name.iter().chain(group).map(text_memory).sum();
        size_of::<Self>()
            + texts
            + [capacity, used, min_load].map(list_memory).iter().sum::<usize>()
    }

    /// Whether `item` may go into such a bin, by its group and its list of bin types.
    pub(crate) fn admits(&self, item: &Item) -> bool {
        let is_listed =
            |names: &Vec<String>| self.name.as_ref().is_some_and(|it| names.contains(it));
        self.serves(item) && item.bins.as_ref().is_none_or(is_listed)
    }

    /// Whether the group of `item` may go into such a bin.
    pub(crate) fn serves(&self, item: &Item) -> bool {
        self.group.as_ref().is_none_or(|own| own == item.group.as_deref().unwrap_or_default())
    }
}

impl Item {
    /// A nameless item of one size.
    pub fn new(size: impl IntoIterator<Item = impl Into<Decimal>>, demand: u64) -> Self {
        Self {
            name: None,
            options: vec![decimals(size)],
            demand,
            group: None,
            max_demand: None,
            value: None,
            bins: None,
            class: None,
            rotate: true,
            banding: None,
        }
    }

    /// Sets the name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Adds another size that a piece may take.
    #[must_use]
    pub fn with_option(mut self, size: impl IntoIterator<Item = impl Into<Decimal>>) -> Self {
        self.options.push(decimals(size));
        self
    }

    /// Sets the group.
    #[must_use]
    pub fn in_group(self, group: impl Into<String>) -> Self {
        Self { group: Some(group.into()), ..self }
    }

    /// Allows up to this many pieces.
    #[must_use]
    pub fn with_max_demand(self, max_demand: u64) -> Self {
        Self { max_demand: Some(max_demand), ..self }
    }

    /// Sets the value of a piece.
    #[must_use]
    pub fn with_value(self, value: impl Into<Decimal>) -> Self {
        Self { value: Some(value.into()), ..self }
    }

    /// Sets the class.
    #[must_use]
    pub fn of_class(self, class: impl Into<String>) -> Self {
        Self { class: Some(class.into()), ..self }
    }

    /// Keeps its length along the length of the sheet.
    #[must_use]
    pub fn without_rotation(self) -> Self {
        Self { rotate: false, ..self }
    }

    /// Keeps it to the bin types of these names.
    #[must_use]
    pub fn only_in(self, bins: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { bins: Some(bins.into_iter().map(Into::into).collect()), ..self }
    }

    /// Its fields, under their names in files.
    pub(crate) fn fields(&mut self) -> Vec<(&'static str, Field<'_>)> {
        let Self { name, options, demand, group, max_demand, value, bins, class, rotate, banding } =
            self;
        vec![
            ("name", Field::Name(name)),
            ("group", Field::Group(group)),
            ("size", Field::Vectors(options)),
            ("demand", Field::Count(demand)),
            ("max_demand", Field::Limit(max_demand)),
            ("value", Field::OptionalMoney(value)),
            ("bins", Field::Names(bins)),
            ("class", Field::Name(class)),
            ("rotate", Field::Permission(rotate)),
            ("banding", Field::Name(banding)),
        ]
    }

    /// What two items of one group must share for their pieces to stand in for each other.
    pub(crate) fn traits(&self) -> impl Hash + Eq + use<'_> {
        let Self {
            name: _,
            options,
            demand: _,
            group: _,
            max_demand: _,
            value,
            bins,
            class,
            rotate,
            banding: _,
        } = self;
        (options, value, bins, class, rotate)
    }

    /// The bytes that it takes.
    pub(crate) fn memory(&self) -> usize {
        let Self {
            name,
            options,
            demand: _,
            group,
            max_demand: _,
            value: _,
            bins,
            class,
            rotate: _,
            banding,
        } = self;
        let texts =
            name.iter().chain(group).chain(class).chain(banding).chain(bins.iter().flatten());
        let texts: usize = texts.map(text_memory).chain(bins.iter().map(list_memory)).sum();
        let sizes = list_memory(options) + options.iter().map(list_memory).sum::<usize>();
        size_of::<Self>() + texts + sizes
    }

    /// The pieces that may be made beyond the demand.
    pub(crate) fn extras(&self) -> u64 {
        self.max_demand.map_or(0, |most| most.saturating_sub(self.demand))
    }
}

fn text_memory(text: &String) -> usize {
    heap(text.capacity())
}

fn list_memory<T>(list: &Vec<T>) -> usize {
    heap(list.capacity() * size_of::<T>())
}
