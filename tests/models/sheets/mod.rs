//! Guillotine cutting of sheets.

mod check;
mod job;

use arcpack::{Bin, BinLayout, Instance, Item};

fn sheets(bins: Vec<Bin>, items: Vec<Item>) -> Instance {
    let mut instance = Instance::new(bins, items);
    instance.layout = BinLayout::Sheets;
    instance
}
