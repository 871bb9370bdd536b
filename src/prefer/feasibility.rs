//! Asks the built-in solver whether the pieces of a pool fit its bins.
//!
//! The question is an instance of its own. Only the solver's proof counts as "no": a limit leaves
//! the question open, and any other failure is an internal error.

use super::pool::Pool;
use crate::error::{Error, ErrorKind, Result};
use crate::instance::{Bin, Instance, Item, Minimize};
use crate::problem::{Filling, fits, merged};
use crate::solution::Packing;
use crate::solve::{Meter, search_counted};

/// The most work for one question.
const WORK_PER_QUESTION: u64 = 100_000_000;
/// The work of stating a question and checking its answer, per incarnation in the pool.
const WORK_PER_INCARNATION: usize = 10_000;

#[derive(Debug, PartialEq)]
pub(super) enum Answer {
    /// They fit in this way, perhaps in fewer bins.
    Yes(Vec<Filling>),
    No,
    Unknown,
}

/// A leftover of this `length` that one bin of a type must keep free, in the first dimension.
#[derive(Clone, Copy)]
pub(super) struct Leftover {
    pub bin: usize,
    pub length: u64,
}

pub(super) fn pack(
    pool: &Pool,
    leftover: Option<Leftover>,
    meter: &mut Meter,
    deadline: u64,
) -> Result<Answer> {
    let pieces: Vec<(usize, u64)> = pool.remaining().collect();
    let work = WORK_PER_QUESTION.min(deadline.saturating_sub(meter.spent()));
    let stock = stock(pool, leftover);
    let fits_a_bin = |weight: &[u64]| stock.iter().any(|it| fits(weight, &it.capacity));
    if pieces.is_empty() {
        return Ok(Answer::Yes(Vec::new()));
    } else if !pieces.iter().all(|piece| fits_a_bin(pool.weight(piece.0))) {
        return Ok(Answer::No);
    } else if work == 0 {
        return Ok(Answer::Unknown);
    }
    meter.spend(pieces.len().saturating_mul(pieces.len() + WORK_PER_INCARNATION))?;
    let (control, mut spent) = (pool.context.control.clone().with_work_limit(work), 0);
    let outcome = search_counted(&question(pool, &pieces, &stock), &control, &|_| {}, &mut spent);
    let answer = answer(outcome, &pieces, &stock)?;
    meter.spend(spent as usize)?;
    Ok(answer)
}

/// `count` bins of the problem's type `bin`, of which so much `capacity` may be used.
struct BinSupply {
    bin: usize,
    capacity: Vec<u64>,
    count: u64,
}

/// The bins of `pool`, one of them shortened by the `leftover`.
fn stock(pool: &Pool, leftover: Option<Leftover>) -> Vec<BinSupply> {
    let whole = |bin: usize, count| BinSupply { bin, capacity: pool.capacity(bin).to_vec(), count };
    let shortened = |bin: usize| u64::from(leftover.is_some_and(|it| it.bin == bin));
    let mut stock: Vec<BinSupply> =
        pool.bins.iter().map(|&(bin, count)| whole(bin, count - shortened(bin))).collect();
    if let Some(Leftover { bin, length }) = leftover {
        let mut short = whole(bin, 1);
        short.capacity[0] -= length;
        stock.push(short);
    }
    stock.retain(|it| it.count > 0);
    stock
}

/// The pool as an instance. Every field is named, so that a new one must be given a meaning here:
/// a rule that the question lacks would allow invalid bins, and one too many would give a false "no".
fn question(pool: &Pool, pieces: &[(usize, u64)], stock: &[BinSupply]) -> Instance {
    // The pool holds one group, and its bins are paid for. Which pieces are packed, and in which
    // option, is settled. All else about a bin type or an item is in the lowered vectors.
    let bin =
        |stock: &BinSupply| Bin::new(stock.capacity.iter().copied()).with_quantity(stock.count);
    let item = |&(incarnation, count): &(usize, u64)| {
        Item::new(pool.weight(incarnation).iter().copied(), count)
    };
    let (binary, mut conflicts) = (pool.context.problem.binary, Vec::new());
    if binary || pool.context.problem.conflicts.iter().any(|others| !others.is_empty()) {
        let pairs = (0..pieces.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        conflicts.extend(pairs.filter(|&(a, b)| pool.are_in_conflict(pieces[a].0, pieces[b].0)));
    }
    Instance {
        bins: stock.iter().map(bin).collect(),
        items: pieces.iter().map(item).collect(),
        binary,
        conflicts,
        // The weights and capacities already include these.
        kerf: 0.into(),
        trim: 0.into(),
        max_items: None,
        // No preference supports these.
        max_classes: None,
        balance: None,
        cover: false,
        layout: Default::default(),
        stages: None,
        first_cut: None,
        rotation: true,
        // Any packing of all pieces will do.
        partial: false,
        minimize: Minimize::Cost,
        prefer: None,
        merge: true,
        // These do not bear on which packings are valid.
        name: None,
        dimensions: Vec::new(),
        units: Vec::new(),
        min_offcut: None,
        warnings: Vec::new(),
        list_rows: Default::default(),
        directives: Default::default(),
    }
}

/// What the `outcome` of the search says about the question.
fn answer(
    outcome: Result<Packing>,
    pieces: &[(usize, u64)],
    stock: &[BinSupply],
) -> Result<Answer> {
    let packing = match outcome {
        Ok(packing) => packing,
        Err(error) => {
            return match error.kind() {
                ErrorKind::NoPacking => Ok(Answer::No),
                ErrorKind::Limit => Ok(Answer::Unknown),
                ErrorKind::Interrupted | ErrorKind::Internal => Err(error),
                _ => Err(Error::internal(format!("repacking was refused: {}", error.message()))),
            };
        }
    };
    let fillings = packing.patterns.iter().filter(|it| !it.items.is_empty()).map(|pattern| {
        let mut contents: Vec<_> =
            pattern.items.iter().map(|it| (pieces[it.item].0, it.count)).collect();
        contents.sort_unstable();
        Filling { bin: stock[pattern.bin].bin, pieces: contents, count: pattern.count }
    });
    Ok(Answer::Yes(merged(fillings.collect())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_proof_of_infeasibility_is_a_no() {
        let after = |error| answer(Err(error), &[], &[]).map_err(|error| error.kind());
        assert_eq!(after(Error::no_packing("proved")), Ok(Answer::No));
        assert_eq!(after(Error::limit("out of work")), Ok(Answer::Unknown));
        assert_eq!(after(Error::internal("a failed check")), Err(ErrorKind::Internal));
        assert_eq!(after(Error::input("a malformed question")), Err(ErrorKind::Internal));
    }
}
