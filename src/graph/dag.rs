//! A graph without its feedback arcs, with the arcs of each node side by side.

use super::{Arc, Graph, SOURCE, Stage};

/// The form in which graphs are combined and reduced. Every arc goes to a higher node.
pub(super) struct Dag {
    pub nodes: usize,
    /// The node of each bin type.
    pub targets: Vec<u32>,
    pub loss: u32,
    /// Sorted.
    pub arcs: Vec<Arc>,
}

impl Dag {
    /// The size of the graph that this will be.
    pub fn stage(&self, name: &'static str) -> Stage {
        Stage { name, vertices: self.nodes, arcs: self.arcs.len() + self.targets.len() }
    }

    pub fn first_target(&self) -> u32 {
        (self.nodes - self.targets.len()) as u32
    }

    /// A placeholder for the target of this `rank`, whose number is known only after all other nodes.
    pub fn pending_target(rank: usize) -> u32 {
        u32::MAX - rank as u32
    }

    /// Makes the pending targets the last nodes. `bins` has the bin type of each rank.
    pub fn add_targets(&mut self, bins: &[usize]) {
        let first_target = self.nodes as u32;
        for arc in self.arcs.iter_mut().filter(|arc| arc.head >= first_target) {
            arc.head = first_target + (u32::MAX - arc.head);
        }
        self.targets = vec![0; bins.len()];
        (first_target..).zip(bins).for_each(|(node, &bin)| self.targets[bin] = node);
        self.nodes += bins.len();
    }

    /// Restores the order of the arcs, quickly if their tails are nearly in order.
    pub fn sort(&mut self) {
        self.arcs.sort_by_key(|arc| arc.tail);
        self.arcs.chunk_by_mut(|a, b| a.tail == b.tail).for_each(<[Arc]>::sort);
    }

    /// Drops the nodes that lead to no target. The tails of the arcs must ascend.
    pub fn without_dead_ends(mut self) -> Self {
        let mut is_kept = vec![false; self.nodes];
        is_kept[self.first_target() as usize..].fill(true);
        self.arcs
            .iter()
            .rev()
            .for_each(|arc| is_kept[arc.tail as usize] |= is_kept[arc.head as usize]);
        self.arcs.retain(|arc| is_kept[arc.head as usize]);
        is_kept[SOURCE as usize] = true;
        let (mut numbers, mut nodes) = (Vec::with_capacity(self.nodes), 0);
        for is_kept in is_kept {
            numbers.push(nodes);
            nodes += u32::from(is_kept);
        }
        let ends = self.arcs.iter_mut().flat_map(|arc| [&mut arc.tail, &mut arc.head]);
        ends.chain(&mut self.targets).for_each(|node| *node = numbers[*node as usize]);
        self.nodes = nodes as usize;
        self.sort();
        self.arcs.dedup();
        self
    }

    pub fn memory(&self) -> usize {
        size_of_val(self.arcs.as_slice())
    }

    pub fn loss_arcs(&self) -> impl DoubleEndedIterator<Item = &Arc> + Clone {
        self.arcs.iter().filter(|arc| arc.label == self.loss)
    }
}

impl From<Graph> for Dag {
    fn from(Graph { nodes, targets, loss, mut arcs }: Graph) -> Self {
        arcs.retain(|arc| arc.head != SOURCE);
        // A stable sort merges the three runs in linear time.
        arcs.sort();
        Self { nodes, targets, loss, arcs }
    }
}

impl From<Dag> for Graph {
    fn from(Dag { nodes, targets, loss, mut arcs }: Dag) -> Self {
        let first_target = (nodes - targets.len()) as u32;
        let mut later: Vec<Arc> =
            arcs.extract_if(.., |arc| arc.tail == SOURCE || arc.head >= first_target).collect();
        arcs.reserve_exact(targets.len() + later.len());
        arcs.extend((first_target..nodes as u32).map(|tail| Arc {
            tail,
            head: SOURCE,
            label: loss,
        }));
        arcs.append(&mut later);
        arcs.shrink_to_fit();
        Self { nodes, targets, loss, arcs }
    }
}

/// A list of values for each of the keys `0..keys`, all in one block.
pub(crate) struct Lists<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts `pairs` by key in linear time, and otherwise keeps their order.
    pub fn new(keys: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; keys + 2];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut values = vec![T::default(); starts[keys + 1] as usize];
        pairs.for_each(|(key, value)| {
            let end = &mut starts[key as usize + 1];
            values[*end as usize] = value;
            *end += 1;
        });
        Self { starts, values }
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[T] {
        &self.values[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}
