//! Sheets as a [`Problem`].
//!
//! Lowering counts both sides in one unit, and adds the kerf to each side of every piece and every
//! sheet, so that pieces may touch. A piece that may turn has a second incarnation. Costs, demands,
//! groups and stock mean what they mean in any problem, but the two weights do not add up: the
//! feature [`Sheets`](crate::instance::Feature::Sheets) keeps such a problem from all code that
//! would add them.

mod bounds;

pub(crate) use self::bounds::as_vectors;
use super::{Incarnation, Origin, Problem};
use crate::instance::{CutDirection, Instance};

/// The incarnations that lie on top of each other between two cuts of the second stage. With two
/// stages there is only one.
pub(crate) type Stack = Vec<usize>;
/// The stacks that lie side by side between two cuts of the first stage.
pub(crate) type Strip = Vec<Stack>;

/// One way to cut a sheet. A stack is as long as its longest piece, and a strip as high as its
/// highest stack. No stack or strip is empty.
///
/// ```text
///   ┌─────┬───┬───────┐
///   │  c  │ c │       │    strips: [[[a], [b, b]], [[c], [c]]]
///   ├─────┴─┬─┴───┬───┤
///   │       │  b  │   │
///   │   a   ├─────┤   │
///   │       │  b  │   │
///   └───────┴─────┴───┘ → the first cuts
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SheetPattern {
    pub bin: usize,
    pub first_cut: CutDirection,
    pub strips: Vec<Strip>,
}

impl SheetPattern {
    /// The incarnation of each piece.
    pub fn pieces(&self) -> impl Iterator<Item = usize> {
        self.strips.iter().flatten().flatten().copied()
    }

    /// The same layout with each piece replaced by `change`, or left out where that gives none.
    pub fn filter_map(&self, mut change: impl FnMut(usize) -> Option<usize>) -> Self {
        let mut strips = self.strips.clone();
        for strip in &mut strips {
            for stack in strip.iter_mut() {
                stack.retain_mut(|piece| change(*piece).map(|new| *piece = new).is_some());
            }
            strip.retain(|stack| !stack.is_empty());
        }
        strips.retain(|strip| !strip.is_empty());
        Self { strips, ..*self }
    }
}

/// Puts each option that may turn into `problem` once more, turned, right after itself.
pub(super) fn add_turned(problem: &mut Problem, origin: &mut Origin, instance: &Instance) {
    let upright = std::mem::take(&mut problem.incarnations);
    for (incarnation, option) in upright.into_iter().zip(std::mem::take(&mut origin.options)) {
        let Incarnation { item, ref weight } = incarnation;
        let turned = (instance.may_turn(origin.items[item][0]) && weight[0] != weight[1])
            .then(|| Incarnation { item, weight: vec![weight[1], weight[0]] });
        for incarnation in [incarnation].into_iter().chain(turned) {
            problem.incarnations.push(incarnation);
            origin.options.push(option);
        }
    }
}

/// Whether an incarnation lies with the length of its option across the sheet.
pub(crate) fn is_turned(problem: &Problem, origin: &Origin, incarnation: usize) -> bool {
    let option = |at: usize| (problem.incarnations[at].item, origin.options[at]);
    incarnation > 0 && option(incarnation - 1) == option(incarnation)
}
