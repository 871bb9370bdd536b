//! Turns the problem's trees of strips and stacks into placed pieces of the instance.
//!
//! Merged items and bin types are dealt out as they are for bars, and surplus pieces are dropped.
//! What stays is pushed towards the sheet's corner, so that the waste gathers at the far edges.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::{PlacedPiece, contents};
use crate::error::Result;
use crate::instance::Instance;
use crate::problem::sheets::{SheetPattern, is_turned};
use crate::problem::{Origin, Problem};
use crate::solution::Packing;
use crate::solution::assemble::{Claims, deal, sort};
use crate::solution::check::{Batch, CheckFailure, check};
use crate::solution::packing::group_of;

/// The checked packing that arcpack's own patterns stand for, each with its number of sheets. If
/// they fail the check, that is an internal error.
pub(crate) fn assemble_sheets(
    instance: &Instance,
    problem: &Problem,
    origin: &Origin,
    sheets: &[(SheetPattern, u64)],
) -> Result<Packing> {
    let batches = batches(instance, problem, origin, sheets);
    batches.and_then(|batches| check(instance, batches)).map_err(CheckFailure::of_our_own)
}

/// `sheets` in the instance's terms, not yet checked.
pub(super) fn batches(
    instance: &Instance,
    problem: &Problem,
    origin: &Origin,
    sheets: &[(SheetPattern, u64)],
) -> Result<Vec<Batch>, CheckFailure> {
    let claims = |merged: &[Vec<usize>], amount: &dyn Fn(usize) -> u64| -> Vec<Claims> {
        let claim = |&member: &usize| Some((member, amount(member))).filter(|claim| claim.1 > 0);
        merged.iter().map(|members| members.iter().filter_map(claim).collect()).collect()
    };
    let mut wanted = claims(&origin.items, &|item| instance.items[item].demand);
    let mut stock = claims(&origin.bins, &|bin| instance.bins[bin].quantity.unwrap_or(u64::MAX));
    let item_of = |piece: usize| problem.incarnations[piece].item;

    // The most used patterns come first, so that surplus is taken from the rare ones.
    let mut sheets: Vec<_> = sheets.iter().collect();
    sheets.sort_by_key(|&(pattern, count)| (Reverse(count), pattern));
    let mut counts = BTreeMap::<(usize, Vec<PlacedPiece>), u64>::new();
    for (pattern, count) in sheets {
        let mut copies = BTreeMap::<usize, u64>::new();
        pattern.pieces().for_each(|piece| *copies.entry(item_of(piece)).or_default() += 1);
        let mut left = *count;
        while left > 0 {
            // Past the stock, the sheets go to the first member and the check reports them.
            let fallback = (origin.bins[pattern.bin][0], u64::MAX);
            let (bin, in_stock) = stock[pattern.bin].front().copied().unwrap_or(fallback);
            let alike =
                copies.iter().filter_map(|(&item, each)| Some(wanted[item].front()?.1 / each));
            let count = alike.fold(in_stock.min(left), u64::min).max(1);
            let mut pieces = Vec::new();
            let dealt = pattern.filter_map(|piece| {
                let before = pieces.len();
                deal(&mut wanted[item_of(piece)], 1, count, |item, _| {
                    let size = &instance.items[item].options[origin.options[piece]];
                    let turn = usize::from(is_turned(problem, origin, piece));
                    pieces.push(PlacedPiece::new(item, [0, 0], [size[turn], size[1 - turn]]));
                });
                (pieces.len() > before).then_some(before)
            });
            deal(&mut stock[pattern.bin], 1, count, |_, _| {});
            let layout = place(&dealt, &pieces, instance.trim_of(bin), instance.kerf);
            let total = counts.entry((bin, layout)).or_default();
            *total = total.saturating_add(count);
            left -= count;
        }
    }
    let batches = counts.into_iter().map(|((bin, layout), count)| {
        Ok(Batch { bin, count, items: contents(instance, &layout)?, layout })
    });
    let mut batches = batches.collect::<Result<Vec<_>, _>>()?;
    sort(instance, &mut batches);
    // In each group, the sheet with the most to spare is cut last.
    let group = |batch: &Batch| group_of(instance, batch.bin, &batch.items);
    let waste = |batch: &Batch| {
        let sheet = &instance.bins[batch.bin].capacity;
        batch.layout.iter().fold(sheet[0] * sheet[1], |rest, it| rest - it.length * it.width)
    };
    for of_group in batches.chunk_by_mut(|a, b| group(a) == group(b)) {
        let emptiest = (0..of_group.len()).max_by_key(|&at| waste(&of_group[at]));
        of_group[emptiest.unwrap_or(0)..].rotate_left(1);
    }
    Ok(batches)
}

/// Gives `pieces` their places. They stand in `pattern` by their positions. Higher strips and
/// stacks come first, and equal pieces lie together, so the saw's fence is moved seldom.
fn place(
    pattern: &SheetPattern,
    pieces: &[PlacedPiece],
    trim: Decimal,
    kerf: Decimal,
) -> Vec<PlacedPiece> {
    let sides =
        |piece: usize| pattern.first_cut.orient([pieces[piece].length, pieces[piece].width]);
    let length =
        |stack: &[usize]| stack.iter().map(|&it| sides(it)[0] + kerf).max().unwrap_or_default();
    let height = |stack: &[usize]| stack.iter().map(|&it| sides(it)[1] + kerf).sum::<Decimal>();
    let mut strips = pattern.strips.clone();
    for strip in &mut strips {
        for stack in strip.iter_mut() {
            stack.sort_by_key(|&piece| (Reverse(sides(piece)), pieces[piece].item));
        }
        strip.sort_by_cached_key(|it| (Reverse((height(it), length(it))), pieces[it[0]].item));
    }
    strips.sort_by_cached_key(|strip| Reverse(height(&strip[0])));

    let (mut layout, mut strip_start) = (Vec::new(), trim);
    for strip in &strips {
        let mut along = trim;
        for stack in strip {
            let mut across = strip_start;
            for &piece in stack {
                let [x, y] = pattern.first_cut.orient([along, across]).map(|it| it.normalize());
                layout.push(PlacedPiece { x, y, ..pieces[piece] });
                across += sides(piece)[1] + kerf;
            }
            along += length(stack);
        }
        strip_start += height(&strip[0]);
    }
    layout
}
