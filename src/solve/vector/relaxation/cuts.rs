//! Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger, 2008).
//!
//! Of three single pieces, at most one bin holds two or more. In general, for any three demand rows
//! with the total `b`, of which pattern `p` holds `a[p]` pieces, `Σ ⌊a[p] / 2⌋ x[p] ≤ ⌊b / 2⌋`.
//! Floating point only chooses which cuts to add.

use std::collections::{BTreeMap, BTreeSet};

use super::TreeNode;
use crate::error::Result;
use crate::solve::Meter;
use crate::solve::vector::job::{RowSense, VectorJob, amount};
use crate::solve::vector::tuning::{CUT_DEMAND, CUT_VIOLATION, CUTS_PER_ROUND, SEPARATION_WORK};

/// `node` with the cuts that its solution violates most, if there are any.
pub fn with_cuts(node: &TreeNode, meter: &mut Meter) -> Result<Option<TreeNode>> {
    let mut violated = separate(node, meter)?;
    violated.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (mut job, mut is_cut) = (VectorJob::clone(&node.job), vec![0; node.job.rows.len()]);
    for (rows, _) in violated {
        // Cuts that share rows mostly cut off the same solutions.
        if job.rows.len() < node.job.rows.len() + CUTS_PER_ROUND
            && rows.iter().all(|&row| is_cut[row] < 2)
        {
            rows.iter().for_each(|&row| is_cut[row] += 1);
            add_cut(&mut job, rows);
            meter.spend(10 * job.shapes.len())?;
        }
    }
    Ok((job.rows.len() > node.job.rows.len()).then(|| node.child(job)))
}

fn add_cut(job: &mut VectorJob, rows: [usize; 3]) {
    let total: u64 = rows.iter().map(|&row| job.rows[row].left).sum();
    let cut = job.add_row(RowSense::Limit, total / 2);
    for shape in 0..job.shapes.len() {
        let halves: u64 = rows.iter().map(|&row| amount(&job.shapes[shape].uses, row)).sum();
        if halves > 0 {
            job.shape_mut(shape).halves.push((cut, halves));
        }
    }
}

/// The violated sets of three rows, each with its violation. Only sets in which one row shares
/// fractional patterns with both others are tried.
fn separate(
    TreeNode { job, solution, .. }: &TreeNode,
    meter: &mut Meter,
) -> Result<Vec<([usize; 3], f64)>> {
    let until = meter.after(SEPARATION_WORK);
    let is_small =
        |row: usize| job.rows[row].sense == RowSense::Demand && job.rows[row].left <= CUT_DEMAND;
    // Per row, the patterns that hold it, and per pair of rows, the fractional bins that hold both.
    let mut holders = vec![Vec::new(); job.rows.len()];
    let mut together = vec![BTreeMap::<usize, f64>::new(); job.rows.len()];
    for (index, (pattern, value)) in solution.used.iter().enumerate() {
        let mut uses = job.uses(&pattern.pieces);
        uses.retain(|entry| is_small(entry.0));
        uses.iter().for_each(|&(row, n)| holders[row].push((index, n)));
        if super::fraction(*value).is_some() && meter.spent() < until {
            for (&(a, _), &(b, _)) in
                uses.iter().flat_map(|a| uses.iter().map(move |b| (a, b))).filter(|it| it.0 != it.1)
            {
                *together[a].entry(b).or_default() += value;
            }
            meter.spend(100 + 30 * uses.len() * uses.len())?;
        }
    }
    let (mut violated, mut seen, mut counts) =
        (Vec::new(), BTreeSet::new(), vec![0; solution.used.len()]);
    for (a, neighbours) in together.iter().enumerate() {
        for (&b, with_b) in
            neighbours.iter().take_while(|_| meter.spent() < until).collect::<Vec<_>>()
        {
            for (&c, with_c) in neighbours.range(b + 1..) {
                let mut rows = [a, b, c];
                rows.sort_unstable();
                let total: u64 = rows.iter().map(|&row| job.rows[row].left).sum();
                let pairs = with_b + with_c + together[b].get(&c).unwrap_or(&0.0);
                if total.is_multiple_of(2) || pairs < 1.0 + CUT_VIOLATION || !seen.insert(rows) {
                    continue;
                }
                let entries = || rows.iter().flat_map(|&row| &holders[row]);
                entries().for_each(|&(index, n)| counts[index] += n);
                let halves = |&(index, _): &(usize, u64)| {
                    solution.used[index].1 * (std::mem::take(&mut counts[index]) / 2) as f64
                };
                let violation = entries().map(halves).sum::<f64>() - (total / 2) as f64;
                violated.extend((violation > CUT_VIOLATION).then_some((rows, violation)));
                meter.spend(200)?;
            }
            meter.spend(15 * neighbours.len())?;
        }
    }
    Ok(violated)
}
