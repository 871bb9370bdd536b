//! A bin drawn as a bar: where its trim, pieces and leftover lie, and the colours of the pieces.
//!
//! Equal pieces too narrow to tell apart are one striped block, so the size of a picture follows
//! the number of patterns and not the counts.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::plan::{Plan, Run, Setup};
use super::svg::Colour;
use super::words::share;

/// Pieces below this share of the scale are not drawn one by one.
const NARROWEST: f64 = 0.006;

/// The width of the mark at the capacity of a covered bin.
const MARK: f64 = 0.002;

/// A part of a bar. Both numbers are shares of the *scale*, the length that spans the picture.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub start: f64,
    pub width: f64,
}

/// One bin of a set-up, in one dimension.
pub(super) struct Bar<'a> {
    /// The bin's share of the scale.
    pub width: f64,
    /// What no piece can take: the room that was used already, and a trim at each end of the rest.
    /// Where the pieces pass the capacity, a thin one marks it.
    pub unusable: Vec<Segment>,
    /// The pieces with their kerfs.
    pub cut: Segment,
    /// The runs whose pieces have a size in this dimension.
    pub runs: Vec<DrawnRun<'a>>,
    pub leftover: Segment,
}

/// A run of equal pieces in a bar.
pub(super) struct DrawnRun<'a> {
    pub run: &'a Run<'a>,
    pub whole: Segment,
    /// Each piece; none if they are too narrow to tell apart.
    pub pieces: Vec<Segment>,
}

impl<'a> Bar<'a> {
    /// Dimension `d` of `setup`, on a scale that `longest`, or the bin if that is longer, would fill.
    pub fn new(plan: &Plan, setup: &'a Setup, d: usize, longest: Decimal) -> Self {
        let longest = longest.max(plan.extent(setup, d));
        let scaled = |length: Decimal| share(length, longest);
        let bin = &plan.instance.bins[setup.pattern.bin];
        let (width, used) = (scaled(bin.capacity[d]), scaled(bin.used_in(d)));
        let (kerf, trim, leftover) = match d {
            0 => (scaled(plan.instance.kerf), scaled(setup.waste.trim) / 2.0, setup.waste.leftover),
            _ if plan.instance.cover => (0.0, 0.0, Decimal::ZERO),
            _ => (0.0, 0.0, setup.pattern.waste[d]),
        };
        let leftover = Segment { start: width - trim - scaled(leftover), width: scaled(leftover) };
        let (mut start, mut runs) = (used + trim, Vec::new());
        for run in &setup.runs {
            let (width, count) = (scaled(run.size[d]), run.count as f64);
            let piece = |at: u64| Segment { start: start + (width + kerf) * at as f64, width };
            let pieces = (0..run.count).take_while(|_| width >= NARROWEST).map(piece).collect();
            if width > 0.0 {
                let whole = Segment { start, width: (width + kerf) * count - kerf };
                runs.push(DrawnRun { run, whole, pieces });
            }
            start += (width + kerf) * count;
        }
        let end = if plan.instance.cover { MARK } else { trim };
        let unusable = [(0.0, used), (used, trim), (width - end, end)];
        let unusable = unusable.into_iter().map(|(start, width)| Segment { start, width });
        Self {
            width,
            unusable: unusable.filter(|span| span.width > 0.0).collect(),
            cut: Segment { start: used + trim, width: (leftover.start - used - trim).max(0.0) },
            runs,
            leftover,
        }
    }
}

impl Plan<'_> {
    /// The largest [extent](Self::extent) of a bin in the first dimension.
    pub fn longest_bin(&self) -> Decimal {
        self.setups().map(|setup| self.extent(setup, 0)).max().unwrap_or_default()
    }

    /// The capacity of a bin, with the excess if it is covered.
    fn extent(&self, Setup { pattern, .. }: &Setup, d: usize) -> Decimal {
        let capacity = self.instance.bins[pattern.bin].capacity[d];
        if self.instance.cover { capacity.saturating_add(pattern.waste[d]) } else { capacity }
    }
}

/// A colour per size of piece. Sizes that share a bin differ for as long as the palette lasts.
pub(super) struct Colours<'a>(BTreeMap<&'a [Decimal], usize>);

impl<'a> Colours<'a> {
    pub fn new(plan: &Plan<'a>) -> Self {
        let mut setups = BTreeMap::<&[Decimal], Vec<usize>>::new();
        for (at, setup) in plan.setups().enumerate() {
            setup.runs.iter().for_each(|run| setups.entry(run.size).or_default().push(at));
        }
        let mut taken = vec![[false; Colour::COUNT]; plan.setups().count()];
        let choose = |(rank, (size, setups)): (usize, (&'a [Decimal], Vec<usize>))| {
            let mut candidates = (rank..rank + Colour::COUNT).map(|index| index % Colour::COUNT);
            let free = candidates.find(|&index| setups.iter().all(|&at| !taken[at][index]));
            let index = free.unwrap_or(rank % Colour::COUNT);
            setups.iter().for_each(|&at| taken[at][index] = true);
            (size, index)
        };
        Self(setups.into_iter().rev().enumerate().map(choose).collect())
    }

    /// The place in the palette of the colour of `run`.
    pub fn index(&self, run: &Run) -> usize {
        self.0[run.size]
    }

    pub fn of(&self, run: &Run) -> Colour {
        Colour::nth(self.index(run))
    }
}
