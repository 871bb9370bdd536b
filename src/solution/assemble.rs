//! Turns the problem's fillings into the instance's patterns.
//!
//! Each merged item deals its pieces out to the items behind it, and each merged bin type its
//! bins: first every demand, then the extras. Any further piece is surplus and is dropped, which
//! needs patterns that are downward closed. Bins are split in batches, so the time follows the
//! number of patterns and not the demands.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, VecDeque};

use super::check::{Batch, CheckFailure, check};
use super::packing::group_of;
use super::{Packing, Placement};
use crate::error::Result;
use crate::instance::Instance;
use crate::problem::{Filling, Origin, Problem};

/// The checked packing that arcpack's own `fillings` stand for, with status `Feasible` and no
/// bound. If they fail the check, that is an internal error.
pub(crate) fn assemble(
    instance: &Instance,
    problem: &Problem,
    origin: &Origin,
    fillings: &[Filling],
) -> Result<Packing> {
    check(instance, batches(instance, problem, origin, fillings)).map_err(CheckFailure::of_our_own)
}

/// `fillings` in the instance's terms, not yet checked.
pub(super) fn batches(
    instance: &Instance,
    problem: &Problem,
    origin: &Origin,
    fillings: &[Filling],
) -> Vec<Batch> {
    let queue = |members: &[usize], amount: &dyn Fn(usize) -> u64| -> Claims {
        members.iter().map(|&member| (member, amount(member))).filter(|claim| claim.1 > 0).collect()
    };
    let demand = |item: usize| instance.items[item].demand;
    let supply = |bin: usize| instance.bins[bin].quantity.unwrap_or(u64::MAX);
    let extras = |item: usize| instance.items[item].extras();
    let claims =
        |items: &Vec<usize>| queue(items, &demand).into_iter().chain(queue(items, &extras));
    let mut wanted: Vec<Claims> =
        origin.items.iter().map(|items| claims(items).collect()).collect();
    let mut stock: Vec<Claims> = origin.bins.iter().map(|bins| queue(bins, &supply)).collect();

    // The most used fillings come first, so that surplus is taken from the rare ones.
    let mut fillings: Vec<&Filling> = fillings.iter().collect();
    fillings.sort_by_key(|&filling| (Reverse(filling.count), filling));

    let mut counts = BTreeMap::<(usize, Vec<Placement>), u64>::new();
    for filling in fillings {
        let mut left = filling.count;
        while left > 0 {
            // Past the stock, the bins go to the first member and the check reports them.
            let fallback = (origin.bins[filling.bin][0], u64::MAX);
            let (bin, in_stock) = stock[filling.bin].front().copied().unwrap_or(fallback);
            let count = alike(problem, filling, &wanted).min(in_stock).min(left);
            let mut pieces = BTreeMap::<(usize, usize), u64>::new();
            for &(incarnation, copies) in &filling.pieces {
                let claims = &mut wanted[problem.incarnations[incarnation].item];
                deal(claims, copies, count, |item, copies| {
                    *pieces.entry((item, origin.options[incarnation])).or_default() += copies;
                });
            }
            deal(&mut stock[filling.bin], 1, count, |_, _| {});
            let items =
                pieces.into_iter().map(|((item, option), count)| Placement { item, option, count });
            let total = counts.entry((bin, items.collect())).or_default();
            *total = total.saturating_add(count);
            left -= count;
        }
    }
    let mut batches: Vec<Batch> = counts
        .into_iter()
        .map(|((bin, items), count)| Batch { bin, count, items, layout: Vec::new() })
        .collect();
    sort(instance, &mut batches);
    batches
}

/// By group in order of first appearance, then by bin type, then the most used first.
pub(super) fn sort(instance: &Instance, batches: &mut [Batch]) {
    let mut firsts = HashMap::new();
    for (index, item) in instance.items.iter().enumerate() {
        firsts.entry(item.group.as_deref()).or_insert(index);
    }
    batches.sort_by_cached_key(|batch| {
        let group = group_of(instance, batch.bin, &batch.items);
        let rank = firsts.get(&group).copied().unwrap_or(usize::MAX);
        (rank, batch.bin, batch.items.is_empty(), Reverse(batch.count))
    });
}

/// Members of a merged item or bin type, each with the positive amount that it has left.
pub(super) type Claims = VecDeque<(usize, u64)>;

/// How many of the next bins of `filling` come out the same: at least one.
fn alike(problem: &Problem, filling: &Filling, wanted: &[Claims]) -> u64 {
    let item = |piece: &(usize, u64)| problem.incarnations[piece.0].item;
    let per_item = filling.pieces.chunk_by(|a, b| item(a) == item(b)).filter_map(|pieces| {
        let copies = pieces.iter().fold(0u64, |sum, piece| sum.saturating_add(piece.1));
        wanted[item(&pieces[0])].front().map(|&(_, left)| (left / copies).max(1))
    });
    per_item.min().unwrap_or(u64::MAX)
}

/// Hands out `copies` per bin for `bins` bins. With more than one bin, the first claim covers all.
pub(super) fn deal(
    claims: &mut Claims,
    mut copies: u64,
    bins: u64,
    mut take: impl FnMut(usize, u64),
) {
    while let Some((member, left)) = claims.front_mut().filter(|_| copies > 0) {
        let taken = copies.min(*left);
        take(*member, taken);
        copies -= taken;
        *left -= taken * bins;
        if *left == 0 {
            claims.pop_front();
        }
    }
}
