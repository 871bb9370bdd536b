//! Splitting a job in two, so that each of its packings belongs to one of the halves.
//!
//! The rule is Ryan and Foster's, carried over to demands above one: either the bins hold at least
//! `k` pairs of two shapes, or fewer. In the first half, `k` pairs become a new item with a joined
//! shape. In the second, the two shapes conflict, and the joined shape needs one of `k - 1`
//! permits. Either half is a plain [`Job`], and pricing stays a knapsack with conflicts.

use std::rc::Rc;

use super::history::History;
use super::job::{Column, Job, Need, Shape, sparse};
use super::master::FUZZ;
use super::node::Node;
use super::sides::Sides;

/// With fewer copies of any shape in a bin, pairs settle a conflict sooner than its sides do.
const COPIES_FOR_SIDES: u64 = 5;

/// Something that a packing has a whole number of.
#[derive(Clone, Copy, Debug)]
pub(super) enum Feature {
    /// Bins of a type.
    Bins(usize),
    /// Pairs of two shapes, which may be the same, that share a bin. No piece counts twice.
    Pairs(usize, usize),
    /// Pieces of a shape in bins of a type.
    Placed { shape: usize, bin: usize },
    /// Bins of a type that hold a rival of a shape; see [`Sides`].
    Against { shape: usize, bin: usize },
}

/// One half of a job.
#[derive(Clone, Copy, Debug)]
pub(super) enum Branch {
    AtLeast(Feature, u64),
    AtMost(Feature, u64),
}

impl Feature {
    /// How many of it one bin has.
    fn count(self, job: &Job, column: &Column) -> u64 {
        let copies = |shape| {
            let at = column.pieces.binary_search_by_key(&shape, |piece| piece.0);
            at.map_or(0, |at| column.pieces[at].1)
        };
        match self {
            Self::Bins(bin) => (column.bin == bin).into(),
            Self::Pairs(a, b) if a == b => copies(a) / 2,
            Self::Pairs(a, b) => copies(a).min(copies(b)),
            Self::Placed { shape, bin } => copies(shape) * u64::from(column.bin == bin),
            Self::Against { shape, bin } => {
                let is_rival = |piece: &(usize, u64)| job.are_rivals(shape, piece.0);
                (column.bin == bin && column.pieces.iter().any(is_rival)).into()
            }
        }
    }

    /// How many of it the node's solution has.
    fn total(self, Node { job, solution, .. }: &Node) -> f64 {
        solution.used().map(|(column, value)| value * self.count(job, column) as f64).sum()
    }

    /// The shapes that one of it consists of.
    fn members(self) -> Vec<usize> {
        match self {
            Self::Bins(_) | Self::Against { .. } => vec![],
            Self::Pairs(a, b) => vec![a, b],
            Self::Placed { shape, .. } => vec![shape],
        }
    }

    /// The halves on either side of `value`, the one to search first last.
    fn split(self, value: f64) -> [Branch; 2] {
        let count = ((value - FUZZ).ceil() as u64).max(1);
        [Branch::AtMost(self, count - 1), Branch::AtLeast(self, count)]
    }
}

/// How far `value` is above a whole number, unless it is one.
fn fraction(value: f64) -> Option<f64> {
    Some(value.fract()).filter(|fraction| (FUZZ..1.0 - FUZZ).contains(fraction))
}

/// How to split a solved node. `None` if its solution shows no way, which takes rounding errors.
pub(super) fn choose(node: &Node, history: &History) -> Option<[Branch; 2]> {
    let Node { job, solution, .. } = node;
    let total = |feature: Feature| feature.total(node);
    let split = |feature: Feature| feature.split(total(feature));
    let fractional = || solution.used().filter(|used| fraction(used.1).is_some());

    // Bins come first where there is a choice, since they decide the cost.
    let bins = job.open_bins().filter(|_| job.open_bins().nth(1).is_some()).filter_map(|bin| {
        let fraction = fraction(total(Feature::Bins(bin)))?;
        Some((fraction.min(1.0 - fraction) * job.bins[bin].cost as f64, Feature::Bins(bin)))
    });
    let bins = bins.filter(|scored| scored.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0));
    let any_pair = || {
        fractional().find_map(|(column, _)| match column.pieces[..] {
            [(a, _), (b, _), ..] => Some(Feature::Pairs(a, b)),
            [(a, 2..)] => Some(Feature::Pairs(a, a)),
            _ => None,
        })
    };
    let placed = || {
        let mut features = fractional().flat_map(|(column, _)| {
            column.pieces.iter().map(|&(shape, _)| Feature::Placed { shape, bin: column.bin })
        });
        features.find(|&feature| fraction(total(feature)).is_some())
    };
    // With a whole solution that the bound falls short of, fixing the bins fixes the cost.
    let unfixed = || {
        let bin = job.open_bins().find(|&bin| job.bins[bin].most != Some(job.bins[bin].least))?;
        let (feature, least) = (Feature::Bins(bin), job.bins[bin].least);
        let most = job.bins[bin].most.unwrap_or(u64::MAX);
        let count = (total(feature).round() as u64).clamp(least + 1, most);
        Some([Branch::AtMost(feature, count - 1), Branch::AtLeast(feature, count)])
    };
    let feature = bins
        .map(|scored| scored.1)
        .or_else(|| crowded_side(node))
        .or_else(|| best_pair(node, history));
    feature.or_else(placed).or_else(any_pair).map(split).or_else(unfixed)
}

/// A side of a conflict whose bins cannot be rounded up without taking one from the other side.
fn crowded_side(node: &Node) -> Option<Feature> {
    let Node { job, solution, .. } = node;
    let fractional = solution.used().filter(|used| fraction(used.1).is_some());
    if fractional.flat_map(|used| &used.0.pieces).all(|piece| piece.1 < COPIES_FOR_SIDES) {
        return None;
    }
    let rivalled = (0..job.shapes.len()).filter(|&it| !job.shapes[it].conflicts.is_empty());
    let mut choices = rivalled.flat_map(|shape| job.open_bins().map(move |bin| (shape, bin)));
    choices.find_map(|(shape, bin)| {
        let feature = Feature::Against { shape, bin };
        let near = Some(feature.total(node)).filter(|&near| fraction(near).is_some())?;
        let sides = Sides::against(job, shape);
        let open = solution.used().filter(|(it, _)| it.bin == bin && !sides.is_far(it));
        (open.map(|(_, value)| value).sum::<f64>() + FUZZ < near.ceil()).then_some(feature)
    })
}

/// Per shape, how much of a bin it takes: mostly by its price, and by its size where prices tie.
fn bulks(Node { job, proof, .. }: &Node) -> Vec<f64> {
    let sizes = job.sizes();
    let largest = sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let worth = proof.worths.iter().copied().fold(1, u64::max) as f64;
    let bulk = |(shape, size): (&Shape, f64)| {
        let price = shape.uses.iter().map(|&(item, n)| proof.prices[item] as f64 * n as f64);
        0.95 * price.sum::<f64>().max(0.0) / worth + 0.05 * size / largest
    };
    job.shapes.iter().zip(sizes).map(bulk).collect()
}

/// Of the pairs that the solution has a fractional number of, the most telling: bulky, far from a
/// whole number, and of shapes whose branches have lately raised a bound.
fn best_pair(node: &Node, history: &History) -> Option<Feature> {
    let (Node { job, solution, .. }, bulks) = (node, bulks(node));
    let mut holders = vec![Vec::new(); job.shapes.len()];
    for (column, value) in solution.used() {
        for (at, &(shape, _)) in column.pieces.iter().enumerate() {
            holders[shape].push((&column.pieces[at..], value));
        }
    }
    let (mut best, mut best_score) = (None, f64::NEG_INFINITY);
    let mut totals = vec![0.0; job.shapes.len()];
    for (a, holders) in holders.iter().enumerate() {
        for &(pieces, value) in holders {
            let copies = pieces[0].1;
            totals[a] += value * (copies / 2) as f64;
            pieces[1..]
                .iter()
                .for_each(|&(b, others)| totals[b] += value * copies.min(others) as f64);
        }
        for &(b, _) in holders.iter().flat_map(|holder| holder.0) {
            let Some(fraction) = fraction(std::mem::take(&mut totals[b])) else { continue };
            let activity = history.activity(job, a) + history.activity(job, b);
            let score = bulks[a] * bulks[b] * fraction.min(1.0 - fraction) * (1.0 + activity);
            if score > best_score {
                (best, best_score) = (Some(Feature::Pairs(a, b)), score);
            }
        }
    }
    best
}

impl Branch {
    /// The two shapes that it is about, if it is about a pair.
    pub fn pair(self) -> Option<[usize; 2]> {
        let (Self::AtLeast(feature, _) | Self::AtMost(feature, _)) = self;
        if let Feature::Pairs(a, b) = feature { Some([a, b]) } else { None }
    }

    /// This half of `node`; `None` if it plainly has no packing.
    pub fn apply(self, node: &Node) -> Option<Node> {
        let (Self::AtLeast(feature, count) | Self::AtMost(feature, count)) = self;
        if let Feature::Against { shape, bin } = feature {
            let sides = Sides::against(&node.job, shape);
            return match self {
                Self::AtLeast(..) => sides.at_least(node, bin, count),
                Self::AtMost(..) => sides.at_most(node, bin, count),
            };
        }
        let mut job = node.job.clone();
        if let Feature::Bins(bin) = feature {
            let stock = &mut job.bins[bin];
            match self {
                Self::AtLeast(..) => stock.least = stock.least.max(count),
                Self::AtMost(..) => stock.most = Some(stock.most.map_or(count, |it| it.min(count))),
            }
            return Some(node.child(job, None, |_| None));
        }
        let (members, joined, item) = (feature.members(), job.shapes.len(), job.items.len());
        let mut shape = join(&job, feature);
        let permit = matches!(self, Self::AtMost(..));
        let mut added = Vec::new();
        if !permit {
            if job.repeats(&shape.uses) < count {
                return None;
            }
            job.take(&shape.uses, count);
            added = std::mem::take(&mut shape.uses);
        }
        shape.uses.push((item, 1));
        job.items.push(Need { left: count, permit });
        let shapes = Rc::make_mut(&mut job.shapes);
        for &rival in shape.conflicts.iter().filter(|&&rival| rival != joined) {
            shapes[rival].conflicts.push(joined);
        }
        shapes.push(shape);
        match feature {
            Feature::Pairs(a, b) if permit => {
                for (shape, rival) in [(a, b), (b, a)] {
                    let conflicts = &mut shapes[shape].conflicts;
                    conflicts.binary_search(&rival).map_err(|at| conflicts.insert(at, rival)).ok();
                }
            }
            Feature::Placed { shape, bin } if permit => shapes[shape].banned.push(bin),
            _ => {}
        }
        let restate = |column: &Column| {
            let count =
                Some(feature.count(&node.job, column).min(count)).filter(|&count| count > 0)?;
            let rest = column.pieces.iter().map(|&(shape, copies)| {
                (shape, copies - count * members.iter().filter(|&&it| it == shape).count() as u64)
            });
            Some(Column { bin: column.bin, pieces: sparse(rest.chain([(joined, count)])) })
        };
        Some(node.child(job, Some(&added), restate))
    }
}

/// The job's next shape: one of `feature`, under every restriction of its members.
fn join(job: &Job, feature: Feature) -> Shape {
    let members = feature.members();
    let shapes = || members.iter().map(|&member| &job.shapes[member]);
    let union = |list: fn(&Shape) -> &Vec<usize>| {
        let mut union: Vec<usize> = shapes().flat_map(list).copied().collect();
        union.sort_unstable();
        union.dedup();
        union
    };
    let sum = |list: fn(&Shape) -> &Vec<(usize, u64)>| sparse(shapes().flat_map(list).copied());
    let mut conflicts = union(|shape| &shape.conflicts);
    if members.iter().any(|member| conflicts.contains(member)) {
        conflicts.push(job.shapes.len());
    }
    let banned = match feature {
        Feature::Placed { bin, .. } => (0..job.bins.len()).filter(|&other| other != bin).collect(),
        _ => union(|shape| &shape.banned),
    };
    let (uses, weight, parts) = (sum(|it| &it.uses), sum(|it| &it.weight), sum(|it| &it.parts));
    Shape { uses, weight, parts, conflicts, banned }
}
