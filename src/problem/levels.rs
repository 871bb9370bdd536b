//! A balanced job as a problem.
//!
//! Lowering gives each bin type the number of its bins that the job uses, and as its *cost* the load
//! of a full one: what is used already, and its capacity. Costs count in the unit of the sizes.
//!
//! A model has a copy of the bin types for each *level* that the largest load may have. Each copy is
//! cut down to its level, and has that as its cost. A packing takes all its bins from one level.
//!
//! ```text
//! bins with 0 and 3 used, levels 8 and 9:    capacities 8, 5 at the cost 8, and 9, 6 at the cost 9
//! ```

use super::{BinType, Filling, Origin, Problem, lower};
use crate::control::Control;
use crate::error::Result;
use crate::instance::Instance;

impl Instance {
    /// This balanced job with just the bins that it uses, each with a capacity, and that as its cost.
    pub(super) fn with_bins_to_balance(&self) -> Result<Self> {
        let each = self.bins_to_balance()?.into_iter().zip(self.rooms_to_balance());
        let mut job = self.clone();
        for (bin, (count, room)) in job.bins.iter_mut().zip(each) {
            let top = room.saturating_add(bin.used_in(0));
            (bin.capacity, bin.cost, bin.quantity) = (vec![top], top, Some(count));
        }
        Ok(job)
    }
}

impl BinType {
    /// What is used already, in a balanced job that has no levels yet.
    pub fn used(&self) -> u64 {
        self.cost.cast_unsigned() - self.capacity[0]
    }

    /// Such a bin type at the level `load`.
    pub fn up_to(&self, load: u64) -> Self {
        let mut capacity = self.capacity.clone();
        capacity[0] = capacity[0].min(load.saturating_sub(self.used()));
        Self { capacity, cost: load.cast_signed(), ..self.clone() }
    }
}

/// Lowers a balanced job, with a level for each of `loads`, which ascend.
pub(crate) fn lower_to_levels(
    instance: &Instance,
    loads: &[u64],
    control: &Control,
) -> Result<(Problem, Origin)> {
    let (mut problem, mut origin) = lower(instance, control)?;
    let at_level = |&load: &u64| problem.bins.iter().map(move |bin| bin.up_to(load));
    problem.bins = loads.iter().flat_map(at_level).collect();
    origin.bins = origin.bins.iter().cycle().take(problem.bins.len()).cloned().collect();
    Ok((problem, origin))
}

impl Problem {
    /// Gives the pieces of size 0 a dimension that counts them, since a graph needs every piece to
    /// weigh something. Only a balanced job has any.
    pub(super) fn count_weightless_pieces(&mut self) {
        let is_weightless = |weight: &[u64]| weight.iter().all(|&it| it == 0);
        let weightless = self.incarnations.iter().filter(|it| is_weightless(&it.weight));
        let demands = weightless.map(|it| self.items[it.item].demand);
        let Some(count) = demands.reduce(|sum, demand| sum + demand) else { return };
        self.bins.iter_mut().for_each(|bin| bin.capacity.push(count));
        for incarnation in &mut self.incarnations {
            incarnation.weight.push(is_weightless(&incarnation.weight).into());
        }
    }

    /// The bin types of each level, from the lowest.
    pub fn levels(&self) -> impl Iterator<Item = &[BinType]> {
        self.bins.chunk_by(|a, b| a.cost == b.cost)
    }

    /// The same bins at the lowest level that holds them all, if one does.
    pub fn at_one_level(&self, fillings: &[Filling]) -> Option<Vec<Filling>> {
        let types = self.levels().next()?.len();
        let (mut loads, mut counts) = (vec![0; types], vec![0; types]);
        for Filling { bin, pieces, count } in fillings {
            let load = pieces.iter().map(|&(at, copies)| self.incarnations[at].weight[0] * copies);
            loads[bin % types] = loads[bin % types].max(load.sum());
            counts[bin % types] += count;
        }
        let holds = |bins: &[BinType]| {
            let mut each = bins.iter().zip(loads.iter().zip(&counts));
            each.all(|(bin, (&load, &count))| {
                load <= bin.capacity[0] && Some(count) <= bin.quantity
            })
        };
        let level = self.bins.chunks_exact(types).position(holds)?;
        let moved = |it: &Filling| Filling { bin: level * types + it.bin % types, ..it.clone() };
        Some(fillings.iter().map(moved).collect())
    }
}
