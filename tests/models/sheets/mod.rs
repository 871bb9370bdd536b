//! Guillotine cutting of sheets.

mod check;
mod job;
mod model;
mod oracle;
mod solve;

use arcpack::{Bin, BinLayout, CutDirection, Decimal, Instance, Item, Packing};

use self::oracle::SmallJob;

fn sheets(bins: Vec<Bin>, items: Vec<Item>) -> Instance {
    let mut instance = Instance::new(bins, items);
    instance.layout = BinLayout::Sheets;
    instance
}

/// `job` in tenths, on sheets that are larger by a trim.
fn instance_of(job: &SmallJob) -> Instance {
    let tenths = |units: u64| Decimal::new(units as i64, 1);
    let bins = job.sheets.iter().map(|sheet| {
        let mut bin = Bin::new(sheet.size.map(|side| tenths(side + 6))).with_cost(sheet.cost);
        bin.quantity = sheet.quantity;
        bin
    });
    let items = job.parts.iter().map(|part| {
        let item = Item::new(part.size.map(tenths), part.demand).with_value(part.worth);
        let item = item.in_group(["oak", "birch"][part.group]);
        if part.may_turn { item } else { item.without_rotation() }
    });
    let mut instance = sheets(bins.collect(), items.collect());
    (instance.kerf, instance.trim) = (tenths(job.kerf), tenths(3));
    (instance.stages, instance.partial) = (Some(job.stages), job.is_partial);
    if let [side] = job.first_cuts[..] {
        instance.first_cut = Some([CutDirection::Length, CutDirection::Width][side]);
    }
    instance
}

/// What [`SmallJob::optimum`] measures.
fn score_of(job: &SmallJob, packing: &Packing) -> (u64, u64) {
    let left_out = packing.left_out.iter().map(|it| it.count * job.parts[it.item].worth);
    (left_out.sum(), packing.cost.try_into().unwrap())
}
