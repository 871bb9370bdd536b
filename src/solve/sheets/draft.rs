//! A sheet into which pieces are put one at a time.
//!
//! No cut is fixed: a stack grows when it gets a longer piece, and its strip when the stack gets
//! too high for it. All sides here are `[along the first cuts, across them]`.

use super::job::{SheetJob, area};
use crate::instance::CutDirection;
use crate::problem::sheets::SheetPattern;

#[derive(Clone)]
pub struct DraftSheet {
    pub sheet: usize,
    pub first_cut: CutDirection,
    /// The area of its pieces.
    pub filled: f64,
    sides: [u64; 2],
    /// The height of all strips.
    height: u64,
    /// The sides of each.
    strips: Vec<[u64; 2]>,
    /// The strip and the sides of each.
    stacks: Vec<(usize, [u64; 2])>,
    /// The stack and the orientation of each.
    pieces: Vec<(usize, usize)>,
}

/// Where a piece may go.
#[derive(Clone, Copy)]
pub enum Spot {
    OnStack(usize),
    /// As a new stack.
    InStrip(usize),
    NewStrip,
}

/// A way to add a piece.
#[derive(Clone, Copy)]
pub struct Insertion {
    pub orientation: usize,
    pub spot: Spot,
    /// What it takes from the value of the free rectangles.
    pub loss: f64,
}

/// What a free rectangle is worth: one is better than two of half its area.
fn value(along: u64, across: u64) -> f64 {
    area([along, across]) * area([along, across])
}

impl DraftSheet {
    pub fn new(job: &SheetJob, sheet: usize, first_cut: CutDirection) -> Self {
        let sides = first_cut.orient(job.sheets[sheet].size);
        let (strips, stacks, pieces) = Default::default();
        Self { sheet, first_cut, filled: 0.0, sides, height: 0, strips, stacks, pieces }
    }

    /// The sheet of `pattern`, which may be overfull.
    pub fn of(job: &SheetJob, pattern: &SheetPattern) -> Self {
        let mut draft = Self::new(job, pattern.bin, pattern.first_cut);
        for strip in &pattern.strips {
            let mut first_spot = Spot::NewStrip;
            for stack in strip {
                let mut spot = first_spot;
                for &orientation in stack {
                    draft.insert(job, orientation, spot);
                    spot = Spot::OnStack(draft.stacks.len() - 1);
                }
                first_spot = Spot::InStrip(draft.strips.len() - 1);
            }
        }
        draft
    }

    pub fn is_overfull(&self) -> bool {
        self.height > self.sides[1] || self.strips.iter().any(|strip| strip[0] > self.sides[0])
    }

    /// Keeps its strips out of a band of at least this area, along its far edge.
    pub fn reserve(&mut self, offcut: f64) {
        let band = (offcut / self.sides[0] as f64).ceil() as u64;
        self.sides[1] = self.sides[1].saturating_sub(band);
    }

    /// The area of the band that its strips leave along the far edge of the whole sheet.
    pub fn offcut(&self, job: &SheetJob) -> f64 {
        let [length, width] = self.first_cut.orient(job.sheets[self.sheet].size);
        area([length, width - self.height])
    }

    /// The area that it has left for pieces.
    pub fn room(&self) -> f64 {
        area(self.sides) - self.filled
    }

    /// The value of all its free rectangles.
    pub fn value(&self) -> f64 {
        let [length, width] = self.sides;
        let strips = self.strips.iter().map(|strip| value(length - strip[0], strip[1]));
        let stacks = self.stacks.iter().map(|&(at, it)| value(it[0], self.strips[at][1] - it[1]));
        strips.chain(stacks).sum::<f64>() + value(length, width - self.height)
    }

    pub fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    /// The strip and the stack of a piece.
    pub fn place_of(&self, piece: usize) -> [usize; 2] {
        let stack = self.pieces[piece].0;
        [self.stacks[stack].0, stack]
    }

    /// About the work that it takes to look at every spot.
    pub fn work(&self) -> usize {
        20 + 4 * (self.stacks.len() + self.strips.len())
    }

    /// Calls `visit` with each way to add a piece of `item`.
    #[inline]
    pub fn insertions(&self, job: &SheetJob, item: usize, mut visit: impl FnMut(Insertion)) {
        let (length, spare) = (self.sides[0], self.sides[1] - self.height);
        for orientation in job.items[item].orientations.clone() {
            let [along, across] = self.first_cut.orient(job.orientations[orientation].size);
            // `strip` gets a stack of `new` sides in place of one of `old` sides.
            let mut offer = |spot, strip: [u64; 2], old: [u64; 2], new: [u64; 2]| {
                let (used, height) = (strip[0] - old[0] + new[0], strip[1].max(new[1]));
                if used <= length && height - strip[1] <= spare {
                    let before =
                        value(length - strip[0], strip[1]) + value(old[0], strip[1] - old[1]);
                    let after = value(length - used, height) + value(new[0], height - new[1]);
                    let of_sheet =
                        value(length, spare) - value(length, spare - (height - strip[1]));
                    visit(Insertion { orientation, spot, loss: before - after + of_sheet });
                }
            };
            if job.may_stack {
                for (at, &(strip, old)) in self.stacks.iter().enumerate() {
                    let new = [old[0].max(along), old[1] + across];
                    offer(Spot::OnStack(at), self.strips[strip], old, new);
                }
            }
            for (at, &strip) in self.strips.iter().enumerate() {
                offer(Spot::InStrip(at), strip, [0, 0], [along, across]);
            }
            offer(Spot::NewStrip, [0, 0], [0, 0], [along, across]);
        }
    }

    /// The way to add a piece of `item` that loses least.
    pub fn best_insertion(&self, job: &SheetJob, item: usize) -> Option<Insertion> {
        let mut best: Option<Insertion> = None;
        self.insertions(job, item, |it| {
            if best.is_none_or(|best| it.loss < best.loss) {
                best = Some(it);
            }
        });
        best
    }

    pub fn insert(&mut self, job: &SheetJob, orientation: usize, spot: Spot) {
        let stack = match spot {
            Spot::OnStack(stack) => stack,
            Spot::InStrip(strip) => {
                self.stacks.push((strip, [0, 0]));
                self.stacks.len() - 1
            }
            Spot::NewStrip => {
                self.stacks.push((self.strips.len(), [0, 0]));
                self.strips.push([0, 0]);
                self.stacks.len() - 1
            }
        };
        self.pieces.push((stack, orientation));
        self.grow(job, stack, orientation);
    }

    /// Makes room in `stack` for one more piece.
    fn grow(&mut self, job: &SheetJob, stack: usize, orientation: usize) {
        let piece = self.first_cut.orient(job.orientations[orientation].size);
        let (strip, stack) = &mut self.stacks[stack];
        let (strip, longer) = (&mut self.strips[*strip], piece[0].saturating_sub(stack[0]));
        *stack = [stack[0] + longer, stack[1] + piece[1]];
        let higher = stack[1].saturating_sub(strip[1]);
        *strip = [strip[0] + longer, strip[1] + higher];
        self.height += higher;
        self.filled += area(piece);
    }

    /// Becomes `other` without some pieces. `is_taken` gets the position and the item of each.
    pub fn copy_without(
        &mut self,
        job: &SheetJob,
        other: &Self,
        mut is_taken: impl FnMut(usize, usize) -> bool,
    ) {
        (self.sheet, self.first_cut, self.sides) = (other.sheet, other.first_cut, other.sides);
        (self.filled, self.height) = (0.0, 0);
        self.pieces.clear();
        self.strips.clear();
        self.strips.resize(other.strips.len(), [0, 0]);
        self.stacks.clear();
        self.stacks.extend(other.stacks.iter().map(|stack| (stack.0, [0, 0])));
        for (at, &(stack, orientation)) in other.pieces.iter().enumerate() {
            if !is_taken(at, job.orientations[orientation].item) {
                self.insert(job, orientation, Spot::OnStack(stack));
            }
        }
        // The last stack or strip takes the place of one that is empty.
        for at in (0..self.stacks.len()).rev() {
            if self.stacks[at].1[0] == 0 {
                self.stacks.swap_remove(at);
                let moved = self.pieces.iter_mut().filter(|piece| piece.0 == self.stacks.len());
                moved.for_each(|piece| piece.0 = at);
            }
        }
        for at in (0..self.strips.len()).rev() {
            if self.strips[at][0] == 0 {
                self.strips.swap_remove(at);
                let moved = self.stacks.iter_mut().filter(|stack| stack.0 == self.strips.len());
                moved.for_each(|stack| stack.0 = at);
            }
        }
    }

    pub fn pattern(&self) -> SheetPattern {
        let mut stacks = vec![Vec::new(); self.stacks.len()];
        self.pieces.iter().for_each(|&(stack, orientation)| stacks[stack].push(orientation));
        let mut strips = vec![Vec::new(); self.strips.len()];
        stacks.into_iter().zip(&self.stacks).for_each(|(pieces, it)| strips[it.0].push(pieces));
        SheetPattern { bin: self.sheet, first_cut: self.first_cut, strips }
    }
}
