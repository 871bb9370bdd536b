//! Some rows of a root job, as a root job of their own.

use std::sync::Arc;

use super::{BinSpace, BinStock, MasterRow, RowSense, Shape, Skip, Sparse, VectorJob};
use crate::problem::Filling;
use crate::solve::master::MasterProblem;

/// For each bin type, shape and skip of such a part, its index in the whole job.
pub struct Subjob {
    bins: Vec<usize>,
    shapes: Vec<usize>,
    pub skips: Vec<usize>,
}

impl Subjob {
    /// The job of packing `demands`, by row of `whole`, once the other pieces have taken `used`
    /// bins of each type and the `skipped` of each skip.
    pub fn new(
        whole: &VectorJob,
        demands: &Sparse,
        used: &[u64],
        skipped: &[u64],
    ) -> (Self, VectorJob) {
        let local = |row: usize| demands.binary_search_by_key(&row, |entry| entry.0).ok();
        let first_limit = whole.rows.partition_point(|row| row.sense == RowSense::Demand);
        let limit = |row: usize| row - first_limit + demands.len();
        let rows = demands.iter().map(|&(_, left)| MasterRow { left, sense: RowSense::Demand });
        let mut rows: Vec<MasterRow> =
            rows.chain(whole.rows[first_limit..].iter().copied()).collect();
        for (stock, used) in whole.bins.iter().zip(used) {
            stock.rows.iter().for_each(|&row| rows[limit(row)].left -= used);
        }

        let mut origin = Self { bins: Vec::new(), shapes: Vec::new(), skips: Vec::new() };
        let mut skips = Vec::new();
        for (index, skip) in whole.skips.iter().enumerate() {
            let charge = skip.charge.map(|(row, each)| (limit(row), each));
            if let Some(row) = local(skip.row) {
                origin.skips.push(index);
                skips.push(Skip { row, charge, ..*skip });
            } else if let Some((row, each)) = charge {
                rows[row].left -= each * skipped[index];
            }
        }
        let (mut shapes, mut groups) = (Vec::new(), Vec::new());
        for (row, &(original, _)) in demands.iter().enumerate() {
            let options = whole.options(original);
            let Some(first) = whole.shapes[options.clone()].first() else { continue };
            let conflicts: Arc<[usize]> =
                first.conflicts.iter().filter_map(|&tag| local(tag)).collect();
            groups.push(first.group);
            for option in options {
                let Shape { weight, group, classes, .. } = &*whole.shapes[option];
                shapes.push(Arc::new(Shape::root(
                    shapes.len(),
                    row,
                    weight.clone(),
                    (*group, classes.clone()),
                    &conflicts,
                )));
                origin.shapes.push(option);
            }
        }
        groups.sort_unstable();
        let (mut bins, mut spaces) = (Vec::new(), Vec::new());
        for (index, (stock, used)) in whole.bins.iter().zip(used).enumerate() {
            let most = stock.most.map(|most| most - used);
            if most != Some(0) && groups.binary_search(&whole.spaces[index].group).is_ok() {
                let rows = stock.rows.iter().map(|&row| limit(row)).collect();
                spaces.push(BinSpace { root: bins.len(), ..whole.spaces[index].clone() });
                bins.push(BinStock { most, rows, ..*stock });
                origin.bins.push(index);
            }
        }
        let part = VectorJob {
            fixed_skips: vec![0; skips.len()],
            master: MasterProblem { rows, bins, skips, ..MasterProblem::default() },
            spaces,
            shapes: Arc::new(shapes),
            tags: demands.len(),
            max_classes: whole.max_classes,
            fixed_bins: Vec::new(),
            features: whole.features,
        };
        (origin, part)
    }

    /// A filling of the part, in the terms of the whole.
    pub fn lift(&self, filling: &Filling) -> Filling {
        let pieces = filling.pieces.iter().map(|&(shape, copies)| (self.shapes[shape], copies));
        Filling { bin: self.bins[filling.bin], pieces: pieces.collect(), count: filling.count }
    }

    /// A filling of the whole that lies within the part, in the part's terms.
    pub fn lower(&self, filling: &Filling) -> Filling {
        let find = |list: &[usize], index: usize| list.partition_point(|&other| other < index);
        let pieces = filling.pieces.iter().map(|&(shape, n)| (find(&self.shapes, shape), n));
        Filling {
            bin: find(&self.bins, filling.bin),
            pieces: pieces.collect(),
            count: filling.count,
        }
    }
}
