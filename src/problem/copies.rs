//! Two ways to count the copies of a piece.

/// Pairs of position and copies, ascending, for `positions` that may repeat.
pub(crate) fn with_copies(mut positions: Vec<usize>) -> Vec<(usize, u64)> {
    positions.sort_unstable();
    positions.chunk_by(usize::eq).map(|same| (same[0], same.len() as u64)).collect()
}

/// 1, 2, 4 and so on, and the rest of `count`. Every number up to `count` is a sum of some of them.
pub(crate) fn doubling(mut count: u64) -> impl Iterator<Item = u64> {
    (0..u64::BITS).map_while(move |power| {
        let part = count.min(1 << power);
        count -= part;
        (part > 0).then_some(part)
    })
}
