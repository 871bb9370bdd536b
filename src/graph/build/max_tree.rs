//! A row of heights, searched for the nearest one to the left that is high enough.
//!
//! ```text
//! heights 9 2 7 0 3:    from the last place, the nearest of at least 5 is the 7
//! ```

/// Heights that are compared at once, by vector instructions.
const WINDOW: usize = 64;
pub(super) const MAX_HEIGHT: u16 = i16::MAX as u16;

/// The heights are the lowest tier. Each further tier has the maximum of each [`WINDOW`] heights
/// below it, so a search takes logarithmic time, and most end in their first window.
pub(super) struct MaxTree {
    /// All tiers, each after a window of zeros.
    heights: Vec<u16>,
    /// Where the zeros of each tier start.
    starts: Vec<usize>,
}

impl MaxTree {
    pub fn new(lowest: &[u16]) -> Self {
        let tiers = lowest.len().max(1).ilog(WINDOW) as usize + 1;
        let mut heights =
            Vec::with_capacity(lowest.len() + lowest.len() / (WINDOW - 1) + tiers * (WINDOW + 1));
        heights.extend([0; WINDOW]);
        heights.extend_from_slice(lowest);
        let (mut starts, mut tier) = (vec![0], WINDOW..heights.len());
        while tier.len() > WINDOW {
            starts.push(heights.len());
            heights.extend([0; WINDOW]);
            let start = heights.len();
            for first in tier.clone().step_by(WINDOW) {
                // The zeros make up for what the last window lacks.
                heights.push(heights[first..first + WINDOW].iter().copied().fold(0, u16::max));
            }
            tier = start..heights.len();
        }
        Self { heights, starts }
    }

    #[inline(always)]
    pub fn height(&self, place: usize) -> u16 {
        self.heights[WINDOW + place]
    }

    /// The highest place up to `place` with at least this `height`, above 0. There must be one.
    #[inline(always)]
    pub fn floor(&self, mut place: usize, height: u16) -> usize {
        let (mut tier, mut back) = (0, self.distance(place, height));
        while back >= WINDOW {
            (tier, place) = (tier + 1, place / WINDOW - 1);
            back = self.distance(self.starts[tier] + place, height);
        }
        for tier in (0..tier).rev() {
            place = WINDOW * (place - back) + WINDOW - 1;
            back = self.distance(self.starts[tier] + place, height);
        }
        place - back
    }

    /// How far before `place` the nearest such `height` is; at least [`WINDOW`] if it is not nearer.
    #[inline(always)]
    fn distance(&self, place: usize, height: u16) -> usize {
        let window = self.heights[place + 1..].first_chunk::<WINDOW>().expect("a place in a tier");
        // A place that is too low gets the sign bit. The offset keeps the last place from being a
        // special case to the compiler, which would spoil the vectors.
        let mut least = u16::MAX;
        for (at, own) in window.iter().enumerate() {
            least =
                least.min(own.wrapping_sub(height) & !MAX_HEIGHT | (2 * WINDOW - 1 - at) as u16);
        }
        usize::from(least) - WINDOW
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_plain_search() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in [1, 63, 64, 65, 4096, 4097, 20_000] {
            let mut heights: Vec<u16> = (0..len).map(|_| MAX_HEIGHT / rng.u16(1..)).collect();
            heights[0] = MAX_HEIGHT;
            let tree = MaxTree::new(&heights);
            for _ in 0..200 {
                let (place, height) =
                    (rng.usize(..len), (rng.u16(..=MAX_HEIGHT) >> rng.u32(..16)).max(1));
                let plain = heights[..=place].iter().rposition(|&own| own >= height);
                assert_eq!(Some(tree.floor(place, height)), plain);
            }
        }
    }
}
