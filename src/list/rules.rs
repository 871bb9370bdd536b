//! The rules by which a column gets its role, from its header and its cells together.
//!
//! Each function is a table, in which the first row that matches counts. Where several columns
//! claim one role, the lowest rank wins. A claim is sure only if the header can mean nothing else;
//! any other is [asked about](super::account) when it wins, and so is a column that loses.

use super::headers::Header;
use super::profile::{Content, Profile};
use super::vocabulary::{Scope, Term};
use crate::instance::unit::Kind;
use crate::options::{ColumnRole, ListKind};
use crate::table::Per;

/// From this rank on, a claim to be the size has a header that is no plain length.
pub(super) const VAGUE: u8 = 10;
/// From this rank on, it counts only if nothing else could be the size.
const LAST_RESORT: u8 = 26;
/// A greater number under `Size` is no section of a bar.
const WIDEST_BAR: f64 = 400.0;

/// What a column could be.
#[derive(Clone, Copy)]
pub(super) struct PossibleRole {
    pub role: ColumnRole,
    pub rank: u8,
    pub is_sure: bool,
}

/// What the rest of the job says.
#[derive(Clone, Copy)]
pub(super) struct RoleContext {
    pub list: ListKind,
    /// Rolls are slit, so their width is the size.
    pub has_rolls: bool,
    /// The items are rectangles, and the bins are sheets.
    pub has_sheets: bool,
    /// The size is a length.
    pub has_length: bool,
    /// The size runs along a bar or across a roll, so other measures must match and not add up.
    pub is_linear: bool,
    /// The bins are machines, for which a profile or a grade is no material.
    pub has_machines: bool,
    /// Columns `A`, `B`, `C` give the legs of a bent bar.
    pub has_legs: bool,
    /// The loads are to be balanced, so a duration is the likeliest size, and there are no groups.
    pub is_balanced: bool,
}

impl PossibleRole {
    pub fn is_last_resort(self) -> bool {
        self.rank >= LAST_RESORT
    }
}

impl RoleContext {
    pub fn new(list: ListKind, has_legs: bool) -> Self {
        Self {
            list,
            has_rolls: false,
            has_sheets: false,
            has_length: false,
            is_linear: false,
            has_machines: false,
            has_legs,
            is_balanced: false,
        }
    }
}

fn sure(role: ColumnRole, rank: u8) -> Option<PossibleRole> {
    Some(PossibleRole { role, rank, is_sure: true })
}

fn perhaps(role: ColumnRole, rank: u8) -> Option<PossibleRole> {
    Some(PossibleRole { role, rank, is_sure: false })
}

/// Whether a column could be the size of the items or the capacity of the bins.
#[rustfmt::skip]
pub(super) fn size(header: &Header, profile: &Profile, context: RoleContext) -> Option<PossibleRole> {
    use {ColumnRole::Size, ListKind::*, Scope::*};
    let is_length = header.kind() == Some(Kind::Length) || profile.content == Content::Amounts(Kind::Length);
    match (header.term, header.scope, context.list) {
        // Text under the plainest headers is a fault to report, if nothing else is the size.
        (Term::Length | Term::Capacity, Plain | Cut, _) if !profile.content.is_numeric() => sure(Size, 19),
        _ if !profile.content.is_numeric() || header.per.is_some() => None,
        _ if matches!(profile.content, Content::Counts | Content::Money) => None,

        (_, Done, _) if header.is_measure()         => perhaps(Size, 31),
        (Term::Time, _, Items) if context.is_balanced && header.is_duration() => sure(Size, u8::from(header.scope != Plain)),
        (Term::Width, Total, _)                     => perhaps(Size, 30),
        (Term::Width | Term::Size, Stock, Items) if !profile.varies => perhaps(Size, 27),
        (Term::Width, _, _) if context.has_rolls    => sure(Size, 0),
        (Term::Length, _, _) if context.has_rolls   => sure(Size, 25),
        (Term::Length, Total, _)                    => perhaps(Size, 28),
        (Term::Length, Stock, Bins)                 => sure(Size, 1),
        (Term::Length, Cut, Items)                  => sure(Size, 1),
        (Term::Length, Plain | Each, _)             => sure(Size, 2),
        (Term::Length, Rough | Cut, _)              => sure(Size, 3),
        (Term::Length, Finished | Max, _)           => sure(Size, 4),
        (Term::Length, Other | Min, _)              => sure(Size, 5),
        (Term::Length, Stock, Items) if profile.varies => sure(Size, 9),
        (Term::Length, Stock, Items)                => sure(Size, 24),
        (Term::Capacity, _, Bins)                   => sure(Size, 12),
        (Term::Size, Total, _)                      => perhaps(Size, 28),
        (Term::Size, _, _)                          => sure(Size, 13),
        (Term::Unknown, Total, _)                   => perhaps(Size, 30),
        (Term::Unknown, _, _) if is_length && !context.has_legs => sure(Size, 14),
        (Term::Weight, Total, _)                    => perhaps(Size, 29),
        (Term::Weight, _, _)                        => sure(Size, 20),
        (Term::Width, _, _)                         => sure(Size, 21),
        (term, Max, Items) if term.is_resource()    => sure(Size, 23),
        (term, _, _) if term.is_resource()          => sure(Size, 22),
        (Term::Volume | Term::Area | Term::Time, _, _) => sure(Size, 22),
        _ if profile.numbers_rows && header.key.is_empty() => None,
        (Term::Unknown, _, _) if profile.numbers_rows => perhaps(Size, 30),
        (Term::Unknown, _, _) if header.unit.or(profile.unit).is_some() => sure(Size, 22),
        (Term::Unknown, _, _)                       => perhaps(Size, 22),
        (Term::Height, _, _)                        => sure(Size, 26),
        (Term::Value | Term::Amount | Term::Capacity, _, _) => perhaps(Size, 27),
        (Term::Thickness | Term::Diameter, _, _)    => perhaps(Size, 29),
        (Term::Number | Term::Note | Term::Lot | Term::Detail | Term::Unit, _, _) if !profile.numbers_rows => perhaps(Size, 30),
        _ => None,
    }
}

/// Whether a column of numbers could be a further dimension, if the bins have a capacity for it.
pub(super) fn is_dimension(header: &Header, profile: &Profile, context: RoleContext) -> bool {
    let is_candidate = match header.term {
        Term::Length => header.scope == Scope::Other,
        Term::Size | Term::Width | Term::Height => true,
        Term::Thickness | Term::Diameter => !context.has_length && !context.has_rolls,
        Term::Weight | Term::Volume | Term::Area | Term::Time | Term::Capacity => true,
        Term::Value => !context.has_length,
        Term::Pods => context.list == ListKind::Bins || profile.greatest == 1.0,
        Term::Unknown => {
            !header.key.is_empty() && !matches!(header.scope, Scope::Stock | Scope::Done)
        }
        term => term.is_resource(),
    };
    let is_total = header.scope == Scope::Total && context.list == ListKind::Items;
    let is_taken = header.scope == Scope::Done && context.list == ListKind::Bins;
    let is_amount = profile.content.is_numeric() && profile.content != Content::Counts;
    is_candidate && is_amount && header.per.is_none() && !is_total && !is_taken
}

/// Whether a column names the bin types that an item may go into. Numbers under `Bins` may count them.
fn lists_bins(header: &Header, profile: &Profile) -> bool {
    let has = |words: &[&str]| header.key.split(' ').any(|word| words.contains(&word));
    let is_stated = has(&["allowed", "eligible", "permitted", "selector"])
        && has(&["bin", "bins", "machine", "machines", "node", "nodes", "stock"]);
    let is_text = !profile.content.is_numeric();
    (is_stated && (is_text || !header.is_measure()) || header.key == "bins" && is_text)
        && profile.content != Content::Flags
}

/// What a column that is no dimension could be.
#[rustfmt::skip]
pub(super) fn role(header: &Header, profile: &Profile, context: RoleContext) -> Option<PossibleRole> {
    use {ColumnRole::*, Content::*, ListKind::{Bins, Items}};
    let RoleContext { list, has_length, has_rolls, has_sheets, is_linear, has_machines, has_legs, is_balanced } = context;
    let Header { term, scope, .. } = *header;
    let is_numeric = profile.content.is_numeric();
    let is_plain = scope == Scope::Plain;
    // A word that is not known may change what the others mean.
    let claim = |role, rank| Some(PossibleRole { role, rank, is_sure: scope != Scope::Other });
    let count = if list == Items { Demand } else { Quantity };
    match (term, profile.content, list) {
        // Counts.
        (Term::Count | Term::OnHand, Empty, Bins)       => sure(Quantity, 15),
        (Term::Count, Empty | Text, Items) if is_plain => sure(Demand, 19),
        (Term::Cost, Text, Bins) if is_plain            => sure(Cost, 19),
        (_, Empty, _)                                   => None,
        (_, _, Items) if lists_bins(header, profile)    => sure(ColumnRole::Bins, 0),
        (Term::Include, Flags | Whole, _) if profile.greatest <= 1.0 && header.key.split(' ').count() == 1 => sure(Include, 0),
        (Term::OnHand, Flags, Bins)                     => sure(Include, 1),
        (Term::Count | Term::OnHand, Text, Bins) if is_plain => sure(Quantity, 19),
        (Term::Count | Term::Pieces | Term::Rolls, Whole | Counts | Decimals, _) => match (scope, list) {
            (Scope::Done, _)                            => None,
            (Scope::Max, Bins) if term == Term::Pieces  => None,
            (Scope::Stock, Items)                       => perhaps(Demand, 16),
            (Scope::Max, Items)                         => sure(MaxDemand, 0),
            (Scope::Min | Scope::Cut, Bins)             => perhaps(Quantity, 13),
            (Scope::Total, _)                           => sure(count, 5),
            (Scope::Other, Bins)                        => perhaps(Quantity, 13),
            (Scope::Other, Items)                       => perhaps(Demand, 4),
            (_, Bins) if term == Term::Pieces && has_machines && header.key != "nodes" => perhaps(Quantity, 13),
            _ if term != Term::Count                    => sure(count, 3),
            (Scope::Each | Scope::Min | Scope::Max, _)  => sure(count, 2),
            _                                           => sure(count, 0),
        },
        (Term::OnHand, Whole | Counts | Decimals, Bins) => claim(Quantity, 1),
        (Term::Unknown, Whole, Bins) if scope == Scope::Stock => Some(PossibleRole { role: Quantity, rank: 2, is_sure: !header.key.contains(' ') }),
        (Term::Unknown, Whole, Items) if scope == Scope::Max => perhaps(MaxDemand, 10),
        (Term::Unknown, Whole, Items) if matches!(scope, Scope::Cut | Scope::Min) => sure(Demand, 11),
        (Term::Amount, Whole, _) if !profile.numbers_rows => claim(count, 11),
        (Term::Pods, Whole, Items)                      => sure(Demand, 11),
        (Term::Sets, Whole, Items)                      => claim(Demand, 12),
        (Term::Unknown | Term::Number | Term::Amount, Counts, _) => sure(count, 11),
        (Term::Number, Whole, _) if profile.repeats && profile.varies => perhaps(count, 14),

        // Money.
        (Term::Cost, _, Bins) if is_numeric => match (header.per, scope) {
            (_, Scope::Total)                           => perhaps(Cost, 14),
            (None, Scope::Plain | Scope::Each | Scope::Stock) => sure(Cost, 0),
            (None, _)                                   => sure(Cost, 1),
            (Some(Per::Measure(measure)), _) if measure.kind() == Kind::Length => sure(Cost, 10),
            (Some(Per::Area(_)), _) if has_sheets       => sure(Cost, 9),
            (Some(_), _)                                => sure(Cost, 12),
        },
        (Term::Detail, Money, Bins)                     => None,
        (_, Money, Bins)                                => sure(Cost, 11),
        (Term::Value, _, Bins) if is_numeric            => perhaps(Cost, 13),
        (Term::Value, _, Items) if is_numeric && scope != Scope::Total => sure(Value, 10),

        // Losses.
        (Term::Kerf | Term::Nesting, _, _) if is_numeric => sure(Kerf, 0),
        (Term::Trim, _, Bins) if is_numeric             => sure(Trim, 0),

        // Units.
        (Term::LengthUnit | Term::PriceUnit, _, _) if !is_numeric => sure(Unit, 0),
        (Term::Unit | Term::Amount, Text, Bins)         => sure(Unit, 1),
        (Term::Unit | Term::Amount | Term::Unknown | Term::Size, Units, _) => sure(Unit, 1),

        // What makes the group.
        (Term::Section | Term::Group, Text, Items) if profile.names_places => perhaps(Group, 0),
        (Term::Group, _, _) if scope == Scope::Plain    => sure(Group, 0),
        (Term::Material | Term::Group | Term::Grade | Term::Profile | Term::Section | Term::Paper, _, _)
            if !has_machines                            => claim(Group, 0),
        (Term::Size, _, _) if header.key == "x"         => None,
        (Term::Size, _, _) if (has_length || has_rolls) && is_numeric && list == Items && profile.greatest > WIDEST_BAR => None,
        (Term::Size, _, _) if has_length || has_rolls   => claim(Group, 0),
        (Term::Width, _, _) if has_sheets               => None,
        (Term::Length, _, _) if has_rolls && scope != Scope::Total => sure(Group, 0),
        _ if has_legs && header.key.chars().count() == 1 => None,
        (Term::Width, _, Items) if scope == Scope::Stock && !has_length => None,
        (Term::Width, _, _) if !has_length && is_numeric && (has_rolls || list == Items) => None,
        _ if term.is_across() && is_linear && scope != Scope::Total => claim(Group, 0),
        (Term::Kind | Term::Size, Materials, _) if is_linear => sure(Group, 0),
        (Term::Kind | Term::Size, Mentions, Items) if is_linear => sure(Group, 0),
        (Term::Unknown, Mentions, Items) if is_linear && scope == Scope::Stock => sure(Group, 0),
        (Term::Unknown | Term::Description | Term::Name | Term::Part | Term::Item, Materials, Items)
            if is_linear                                => sure(Group, 0),

        // Names. Numbers that only count the rows are the last choice.
        (Term::Name | Term::Part | Term::Label | Term::Id | Term::Item, _, _) if profile.numbers_rows => sure(Name, 19),
        (_, Text, Items) if is_balanced && ["name", "test", "test name"].contains(&&*header.key) => sure(Name, 9),
        (Term::Name, _, _)                              => sure(Name, if scope == Scope::Other { 15 } else { 10 }),
        (Term::Part, _, _)                              => sure(Name, 11),
        (Term::Label, _, _)                             => sure(Name, 12),
        (Term::Id, _, _)                                => sure(Name, 13),
        (Term::Item, _, _)                              => sure(Name, 14),
        (Term::Description, _, _)                       => sure(Name, 16),
        (Term::Position | Term::Number, _, _) if !profile.numbers_rows && (term == Term::Position || !is_numeric) => sure(Name, 18),
        (Term::Finish | Term::Time | Term::Detail | Term::Status, _, _) => None,
        (Term::Unknown, _, Items) if is_linear && scope == Scope::Stock => None,
        (Term::Note | Term::Lot | Term::Area, Text | Mentions, _) if profile.is_full => sure(Name, 20),
        (_, Text | Mentions | Materials, _) if profile.is_full || term == Term::Unknown && scope == Scope::Stock => sure(Name, 17),
        _ => None,
    }
}
