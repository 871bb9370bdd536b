//! The program for a packing problem: one block, a row per demand, and columns for optional pieces.
//!
//! An item's row reads `packed + left out - beyond the demand >= demand`, or `=`. Where a bin type
//! has one column, its stock is that column's bound, and where it has several, a row.

use super::program::{
    BlockKind, Column, ExtraColumn, Program, Relation, Role, Row, RowName, Terms, Wiring,
};
use super::{Formulation, levels};
use crate::instance::{Feature, Sense};
use crate::problem::{BinType, Problem};

/// Ties a block of the `formulation` to the demands, stocks and costs of `problem`. With
/// `is_relaxed`, VPSolver's `$RELAX`, an item's demand does not bound its arcs.
///
/// Mapping files before format 3 rely on this function, so what it gives for the features that
/// they can hold must not change.
pub(super) fn lay_out(
    problem: &Problem,
    formulation: Formulation,
    is_relaxed: bool,
    block: BlockKind,
    cost_places: u32,
) -> Program {
    use Formulation::*;
    let may_be_exact = !matches!(formulation, Simple | Patterns);
    let mut rows: Vec<Row> = demand_rows(problem, may_be_exact).collect();

    // Some optimal packing has no surplus, and no empty bin but those of negative cost.
    let all_pieces = problem.total_demand();
    let most_bins = |bin: &BinType| bin.quantity.unwrap_or(all_pieces);
    let any_arc = match formulation {
        Full => {
            let paying = problem.bins.iter().filter(|bin| bin.cost < 0).map(most_bins);
            Some(paying.fold(all_pieces, u64::saturating_add))
        }
        // An arc serves one bin type, and either half of a bin.
        Reflect => problem.bins.iter().map(|bin| most_bins(bin).saturating_mul(2)).max(),
        Simple | Patterns | Assignment => None,
    };
    let pieces = problem.incarnations.iter().map(|incarnation| {
        let by_demand = problem.items[incarnation.item].most();
        let upper = any_arc.map(|any_arc| if is_relaxed { any_arc } else { by_demand });
        Terms { column: Column { cost: None, upper }, entries: vec![(incarnation.item as u32, 1)] }
    });
    let loss = Terms { column: Column { cost: None, upper: any_arc }, entries: Vec::new() };
    let pieces = pieces.chain([loss]).collect();
    if problem.features.has(Feature::Balance) {
        let (bins, levels) = levels::choose_one(problem, &mut rows);
        return Program::new(rows, vec![(block, Wiring { pieces, bins })], levels, cost_places);
    }

    let bins = problem.bins.iter().enumerate().map(|(at, bin)| {
        let mut entries = Vec::new();
        // GLPK cannot read a model without rows, and no items need no bins.
        let stock = bin.quantity.or(problem.items.is_empty().then_some(0));
        if let Some(stock) = stock.filter(|_| matches!(formulation, Patterns | Assignment)) {
            entries.push((rows.len() as u32, 1));
            let rhs = stock.try_into().unwrap_or(i64::MAX);
            rows.push(Row { name: RowName::Quantity(at), relation: Relation::AtMost, rhs });
        }
        let upper = match formulation {
            Reflect => Some(most_bins(bin)),
            _ => bin.quantity.or(any_arc),
        };
        Terms { column: Column { cost: Some(bin.cost), upper }, entries }
    });
    let wiring = Wiring { pieces, bins: bins.collect() };
    Program::new(rows, vec![(block, wiring)], optional_pieces(problem), cost_places)
}

/// A row per item. It is an equation only if the item asks for that, and rows `may_be_exact`.
pub(super) fn demand_rows(problem: &Problem, may_be_exact: bool) -> impl Iterator<Item = Row> {
    problem.items.iter().enumerate().map(move |(at, item)| {
        let is_exact = may_be_exact && item.sense == Sense::Equal;
        let relation = if is_exact { Relation::Equal } else { Relation::AtLeast };
        Row { name: RowName::Demand(at), relation, rhs: item.demand.cast_signed() }
    })
}

/// By item: the column for the pieces left out, then that for the pieces beyond the demand.
pub(super) fn optional_pieces(problem: &Problem) -> Vec<ExtraColumn> {
    let mut columns = Vec::new();
    for (at, item) in problem.items.iter().enumerate() {
        let mut add = |role, coefficient, cost, upper| {
            let column = Column { cost: Some(cost), upper: Some(upper) };
            let terms = Terms { column, entries: vec![(at as u32, coefficient)] };
            columns.push(ExtraColumn { role, terms });
        };
        if let Some(cost) = item.shortfall_cost {
            add(Role::LeftOut(at), 1, cost, item.demand);
        }
        if item.extras > 0 {
            add(Role::BeyondDemand(at), -1, -item.earning, item.extras);
        }
    }
    columns
}
