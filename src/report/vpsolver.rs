//! What VPSolver's `vbpsol` prints after its banner, byte for byte, for the scripts that parse it.

use std::fmt::{self, Formatter};

use super::plan::Plan;
use super::text::write_warnings;
use crate::instance::Instance;
use crate::solution::{Packing, Pattern, Placement};

/// A job that VPSolver could not be given may have warnings before its patterns, and further lines
/// after them.
pub(super) fn write_solution(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    write_warnings(f, &plan.warnings)?;
    write_patterns(f, plan.instance, plan.packing)?;
    plan.offcuts().iter().try_for_each(|it| writeln!(f, "Offcuts: {} of {}", it.count, it.size[0]))
}

/// `Objective:` and `Solution:`, with positions counted from 1.
pub(super) fn write_patterns(
    f: &mut Formatter,
    instance: &Instance,
    packing: &Packing,
) -> fmt::Result {
    writeln!(f, "Objective: {}\nSolution:", packing.objective.normalize())?;
    for (number, patterns) in (1..).zip(by_bin_type(instance, packing)) {
        if instance.bins.len() > 1 {
            let bins: u128 = patterns.iter().map(|pattern| u128::from(pattern.count)).sum();
            writeln!(f, "Bins of type {number}: {bins}")?;
        }
        for pattern in patterns {
            write!(f, "{} x [", pattern.count)?;
            for (at, piece) in pieces(pattern).enumerate() {
                write!(f, "{}i={}", if at == 0 { "" } else { ", " }, piece.item + 1)?;
                if instance.items[piece.item].options.len() > 1 {
                    write!(f, " opt={}", piece.option + 1)?;
                }
            }
            writeln!(f, "]")?;
        }
    }
    for (heading, list) in [("Left out", &packing.left_out), ("Extras", &packing.extras)] {
        list.iter()
            .try_for_each(|it| writeln!(f, "{heading}: {} of i={}", it.count, it.item + 1))?;
    }
    Ok(())
}

#[cfg(feature = "cli")]
pub(super) fn write_instance(f: &mut Formatter, instance: &Instance) -> fmt::Result {
    writeln!(f, "Instance:")?;
    for (number, item) in (1..).zip(&instance.items) {
        writeln!(f, "i={number} (nopts: {}, demand: {})", item.options.len(), item.demand)?;
        for (number, size) in (1..).zip(&item.options) {
            let size: Vec<String> = size.iter().map(|it| it.normalize().to_string()).collect();
            writeln!(f, "  opt={number}: ({})", size.join(", "))?;
        }
    }
    Ok(())
}

/// The solution as a Python value, with positions counted from 0.
#[cfg(feature = "cli")]
pub(super) fn write_pysol(
    f: &mut Formatter,
    instance: &Instance,
    packing: &Packing,
) -> fmt::Result {
    write!(f, "PYSOL=({},[", packing.objective.normalize())?;
    for patterns in by_bin_type(instance, packing) {
        write!(f, "[")?;
        for pattern in patterns {
            write!(f, "({},[", pattern.count)?;
            pieces(pattern)
                .try_for_each(|piece| write!(f, "({}, {}),", piece.item, piece.option))?;
            write!(f, "]),")?;
        }
        write!(f, "],")?;
    }
    writeln!(f, "])")
}

/// VPSolver orders the patterns of a bin type by their lists of (item, option, count).
fn by_bin_type<'a>(instance: &Instance, packing: &'a Packing) -> Vec<Vec<&'a Pattern>> {
    let mut types = vec![Vec::new(); instance.bins.len()];
    for pattern in &packing.patterns {
        types[pattern.bin].push(pattern);
    }
    for patterns in &mut types {
        patterns.sort_by_key(|&pattern| &pattern.items);
    }
    types
}

fn pieces(pattern: &Pattern) -> impl Iterator<Item = &Placement> {
    pattern.items.iter().flat_map(|placement| (0..placement.count).map(move |_| placement))
}
