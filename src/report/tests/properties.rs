//! On random packings, what people are shown is the packing, and its numbers add up.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::{Bins, html_text, json, packed, svg_text};
use crate::instance::{Bin, Instance, Item};
use crate::report::Plan;
use crate::report::ReportFormat::{Csv, Html, Json, Svg};
use crate::solution::Packing;

/// Bins filled at random from few sizes, so that twins abound, and the instance that they meet.
fn random_job(rng: &mut fastrand::Rng) -> (Instance, Packing) {
    let bin = |_| {
        let bin = Bin::new([rng.u8(2..4) * 20]).with_quantity(40);
        if rng.bool() { bin.with_trim(rng.u8(..3)) } else { bin }
    };
    let bins: Vec<Bin> = (0..3).map(bin).collect();
    let item = |at: usize| Item::new([rng.u8(2..5) * 3], 0).in_group(["a", "b"][at % 2]);
    let mut instance = Instance::new(bins, (0..6).map(item).collect());
    (instance.kerf, instance.trim) = (Decimal::new(rng.i64(0..25), 1), 1.into());
    instance.min_offcut = rng.bool().then(|| rng.u8(..20).into());

    let mut fillings = Vec::new();
    for _ in 0..rng.usize(1..9) {
        let (bin, count, group) = (rng.usize(..3), rng.u64(1..4), rng.usize(..2));
        let (mut room, mut pieces) = (instance.room_in(bin, 0), BTreeMap::new());
        for _ in 0..rng.usize(1..6) {
            let item = group + 2 * rng.usize(..3);
            let size = instance.items[item].options[0][0];
            if size <= room {
                room -= size + instance.kerf;
                *pieces.entry(item).or_default() += 1;
                instance.items[item].demand += count;
            }
        }
        fillings.push((bin, count, Vec::from_iter(pieces)));
    }
    let fillings: Vec<Bins> = fillings.iter().map(|it| (it.0, it.1, &it.2[..])).collect();
    let packing = packed(&instance, &fillings);
    (instance, packing)
}

#[test]
fn the_setups_hold_every_piece_and_each_fits_its_bin() {
    let (mut rng, mut merged) = (fastrand::Rng::with_seed(17), 0);
    for _ in 0..300 {
        let (instance, packing) = random_job(&mut rng);
        let plan = Plan::new(&instance, &packing);
        let mut made = vec![0; instance.items.len()];
        for setup in plan.setups() {
            let (bin, waste) = (setup.pattern.bin, setup.waste);
            let (capacity, trim) = (instance.bins[bin].capacity[0], instance.trim_of(bin));
            let mut free_from = trim;
            for run in &setup.runs {
                assert_eq!(run.items.values().sum::<u128>(), u128::from(run.count) * setup.count());
                run.items.iter().for_each(|(&item, &count)| made[item] += count as u64);
                for piece in 0..run.count {
                    assert_eq!(run.mark(piece), free_from + run.size[0]);
                    free_from = run.mark(piece) + instance.kerf;
                }
            }
            assert!(free_from - instance.kerf <= capacity - trim);
            assert_eq!(waste.leftover, (capacity - trim - free_from).max(Decimal::ZERO));
            assert_eq!(waste.trim, trim + trim);
            assert!(waste.kerf >= Decimal::ZERO);
        }
        assert_eq!(made, Vec::from_iter(instance.items.iter().map(|item| item.demand)));
        merged += usize::from(plan.setups().count() < packing.patterns.len());
    }
    assert!(merged > 10, "{merged}");
}

#[test]
fn the_formats_and_the_stock_that_is_left_agree_with_the_packing() {
    let mut rng = fastrand::Rng::with_seed(15);
    for _ in 0..60 {
        let (instance, packing) = random_job(&mut rng);
        let report = |format| packing.report(&instance, format);
        let bins: u64 = packing.patterns.iter().map(|pattern| pattern.count).sum();
        let pieces: u64 = instance.items.iter().map(|item| item.demand).sum();
        let least = instance.min_offcut.unwrap_or_default();
        let kept = packing.patterns.iter().map(|it| (it.leftover(&instance), it.count));
        let kept = kept.filter(|&(length, _)| length >= least && !length.is_zero());
        let kept: u64 = kept.map(|(_, count)| count).sum();
        let offcuts = if instance.min_offcut.is_some() { kept } else { 0 };

        let json = json(&report(Json));
        let sum = |list: &str, field: &str| -> u64 {
            json[list].as_array().unwrap().iter().map(|it| it[field].as_u64().unwrap()).sum()
        };
        assert_eq!([sum("groups", "bins"), sum("purchases", "count")], [bins, bins]);
        assert_eq!([sum("groups", "pieces"), sum("offcuts", "count")], [pieces, offcuts]);

        let csv = report(Csv);
        let rows = csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap);
        let cut = rows.map(|row| row[1].parse::<u64>().unwrap() * row[7].parse::<u64>().unwrap());
        assert_eq!(cut.sum::<u64>(), pieces);

        let html = html_text(&report(Html));
        let labels = html.split_once("\nLabels\n").unwrap().1;
        for (number, item) in (1..).zip(&instance.items) {
            let name = format!("{} {number} ", instance.wording().item);
            assert_eq!(labels.matches(&name).count() as u64, item.demand);
        }
        assert_eq!(labels.matches("Offcut").count() as u64, offcuts);
        assert!(!svg_text(&report(Svg)).is_empty() && !report(Svg).contains("width=\"-"));

        let stock = packing.stock_after(&instance);
        assert_eq!(stock.iter().filter_map(|bin| bin.quantity).sum::<u64>(), 120 - bins + kept);
    }
}
