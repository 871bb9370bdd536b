//! What a job is made of, and sparse vectors.

use std::sync::Arc;

use crate::problem::Filling;
use crate::solve::master::Cost;

/// Pairs of an index and an amount: ascending, each index once, no zeros.
pub type Sparse = [(usize, u64)];

/// What a bin type can hold. Each group has its own copy of a bin type.
#[derive(Clone, Debug)]
pub struct BinSpace {
    /// The root job's bin type that these bins are.
    pub root: usize,
    pub group: usize,
    /// In the dimensions that can bind.
    pub capacity: Arc<[u64]>,
    /// The tags of the shapes that these bins do not take, ascending.
    pub conflicts: Vec<usize>,
}

/// What goes into a bin as a whole: one option of an item, or several that branching has joined.
///
/// Conflicts are stated by *tags*. Two shapes conflict if one has a tag that is among the other's
/// `conflicts`, and the relation is kept symmetric. In a root job a shape's tag is its row. A
/// shape may conflict with itself, which allows one copy of it in a bin.
#[derive(Clone, Debug)]
pub struct Shape {
    /// Its coefficients in the rows. The first is in a demand.
    pub uses: Vec<(usize, u64)>,
    /// Its coefficients in subset-row cuts, in halves. A bin's total is rounded down to a whole.
    pub halves: Vec<(usize, u64)>,
    pub weight: Box<[u64]>,
    pub group: usize,
    /// The classes of its pieces, ascending.
    pub classes: Vec<usize>,
    /// The root job's shapes that it consists of.
    pub parts: Vec<(usize, u64)>,
    /// Both ascending.
    pub tags: Vec<usize>,
    pub conflicts: Arc<[usize]>,
}

/// One bin's contents, as copies of shapes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct VectorPattern {
    pub bin: usize,
    pub pieces: Vec<(usize, u64)>,
}

/// A packing, by the root job's bin types and shapes.
#[derive(Clone)]
pub struct JobPacking {
    pub fillings: Vec<Filling>,
    /// Per skip, the pieces.
    pub skipped: Vec<u64>,
    pub cost: Cost,
}

/// Adds up the amounts of equal indices.
pub fn sparse(entries: impl IntoIterator<Item = (usize, u64)>) -> Vec<(usize, u64)> {
    let mut sums = Vec::new();
    entries.into_iter().filter(|entry| entry.1 > 0).for_each(|entry| sums.push(entry));
    if sums.is_sorted_by(|a, b| a.0 < b.0) {
        return sums;
    }
    sums.sort_unstable();
    sums.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 = kept.1.saturating_add(next.1);
        }
        same
    });
    sums
}

/// The amount of `index`.
pub fn amount(entries: &Sparse, index: usize) -> u64 {
    entries.binary_search_by_key(&index, |entry| entry.0).map_or(0, |at| entries[at].1)
}

/// Roughly the memory that `fillings` take.
pub fn filling_bytes(fillings: &[Filling]) -> usize {
    fillings.iter().map(|filling| 64 + 16 * filling.pieces.len()).sum()
}

impl Shape {
    /// Roughly the memory that one takes, conflicts aside.
    pub fn bytes(dimensions: usize) -> usize {
        304 + 8 * dimensions
    }

    /// The demand that it meets, if it is a root job's.
    pub fn row(&self) -> usize {
        self.uses[0].0
    }

    /// Those of its classes that a bin with the `held` ones lacks.
    fn classes_beyond(&self, held: &[usize]) -> impl Iterator<Item = usize> {
        self.classes.iter().copied().filter(move |class| !held.contains(class))
    }

    /// Whether a bin with the `held` classes, of at most `most`, may take it too.
    pub fn suits_classes(&self, held: &[usize], most: Option<usize>) -> bool {
        most.is_none_or(|most| held.len() + self.classes_beyond(held).count() <= most)
    }

    /// Adds its classes to the `held` ones.
    pub fn add_classes(&self, held: &mut Vec<usize>) {
        for class in &self.classes {
            if !held.contains(class) {
                held.push(*class);
            }
        }
    }

    fn has_tag_among(&self, tags: &[usize]) -> bool {
        !tags.is_empty() && self.tags.iter().any(|tag| tags.binary_search(tag).is_ok())
    }

    pub fn conflicts_with(&self, other: &Self) -> bool {
        self.has_tag_among(&other.conflicts)
    }
}

impl BinSpace {
    /// Whether these bins may hold `shape`, if it fits.
    pub fn admits(&self, shape: &Shape) -> bool {
        self.group == shape.group && !shape.has_tag_among(&self.conflicts)
    }
}
