//! Each stated limit, and one past it.

use std::fs::File;

use arcpack::{Bin, ErrorKind, Instance, Item, Result};

use super::{number, read};
use crate::common::Scratch;

/// Asserts that `attempt` is refused as past a limit with `limit + 1`, and not with `limit`.
#[track_caller]
fn is_the_limit<T>(limit: u64, attempt: impl Fn(u64) -> Result<T>) {
    let is_past = |value| attempt(value).err().filter(|error| error.kind() == ErrorKind::Limit);
    if let Some(error) = is_past(limit) {
        panic!("{error}");
    }
    let error = is_past(limit + 1).expect("one past the limit is refused");
    assert!(["limit", "digits"].iter().any(|it| error.message().contains(it)), "{error}");
}

fn ones(count: u64) -> String {
    "1 ".repeat(count as usize)
}

fn lowered(instance: &Instance) -> arcpack::Result<(Instance, u32)> {
    arcpack::internal::lowered(instance, &arcpack::Control::default())
}

#[test]
fn counts_in_headers_are_refused_before_anything_is_read() {
    let vbp = |text: String| read("a.vbp", text, "");
    let mvp = |text: String| read("a.mvp", text, "");
    is_the_limit(10_000, |n| vbp(format!("{n} {} 1 {} 1", ones(n), ones(n))));
    is_the_limit(10_000, |n| mvp(format!("1 {n} {} 0", ones(3 * n))));
    is_the_limit(1_000_000, |n| vbp(format!("1 10 {n}")));
    is_the_limit(999_999, |n| mvp(format!("1 1 10 1 1 2 1 1 5 {n} 1")));
    // With the capacity, 50 million numbers.
    is_the_limit(4_999, |n| vbp(format!("10000 {} {n}", ones(10_000))));
    is_the_limit(1_000_000, |n| read("a.txt", format!("{n}\n10\n5\n5\n"), ""));
    is_the_limit(10_000, |n| read("a.txt", format!("{n}\n9 1 1\n9 1 1\n"), ""));
}

#[test]
fn numbers_and_their_sums() {
    let largest = i64::MAX as u64;
    is_the_limit(largest, |n| read("a.vbp", format!("1 {n} 1 5 1"), ""));
    is_the_limit(largest, |n| read("a.vbp", format!("1 10 1 5 {n}"), ""));
    is_the_limit(largest - 7, |n| read("a.vbp", format!("1 10 2 5 {n} 4 7"), ""));
    is_the_limit(largest - 7, |n| read("a.csv", format!("x,qty\n5,{n}\n5,7"), "capacity = 9"));
    let toml =
        |capacity| read("a.toml", format!("items = []\nbins = [{{capacity = {capacity}}}]"), "");
    is_the_limit(28, |n| toml(format!("1e-{n}")));
    is_the_limit(28, |n| toml(format!("1e{n}")));
}

#[test]
fn whole_units_after_lowering() {
    let job = |capacity: u64, size| {
        Instance::new(vec![Bin::new([capacity])], vec![Item::new([number(size)], 1)])
    };
    let largest = i64::MAX as u64;
    is_the_limit(largest / 100, |n| lowered(&job(n, "0.25")));
    is_the_limit(largest - 3, |n| {
        let mut instance = job(n, "1");
        instance.kerf = 3.into();
        lowered(&instance)
    });
    // The total cost has 96 bits.
    is_the_limit((1 << 36) - 1, |n| {
        let bins = vec![Bin::new([1]).with_cost(1u64 << 60)];
        lowered(&Instance::new(bins, vec![Item::new([1], n)]))
    });
    is_the_limit((1 << 36) - 1, |n| {
        let bins = vec![Bin::new([1]).with_cost(-1i64 << 60).with_quantity(n)];
        lowered(&Instance::new(bins, Vec::new()))
    });
}

#[test]
fn side_constraints() {
    let pair = |demand| {
        let bins = vec![Bin::new([1_000_000]).with_quantity(2)];
        let mut instance = Instance::new(bins, vec![Item::new([1], demand); 2]);
        instance.conflicts = vec![(0, 1)];
        instance
    };
    is_the_limit(1_000_000, |n| {
        let mut instance = pair(1);
        instance.conflicts = vec![(0, 1); n as usize];
        lowered(&instance)
    });
    assert_eq!(lowered(&pair(10_000)).unwrap_err().kind(), ErrorKind::Limit);
    is_the_limit(9_999, |n| {
        let vector = vec![5; n as usize];
        let mut instance =
            Instance::new(vec![Bin::new(vector.clone())], vec![Item::new(vector, 2)]);
        instance.max_items = Some(1);
        lowered(&instance)
    });
}

#[test]
fn rows_and_columns_of_a_list() {
    // Each ends in an open quote, so that the rest need not be made into items.
    let list = |text: String| read("a.csv", text + "\"", "capacity = 9");
    is_the_limit(1_000_000, |n| list(format!("x\n{}", "5\n".repeat(n as usize))));
    is_the_limit(20_000, |n| list(format!("x;name\n5{}\n", ";".repeat(n as usize - 1))));
}

#[test]
fn file_sizes() {
    let scratch = Scratch::new();
    File::create(scratch.path("a.vbp")).unwrap().set_len(256_000_001).unwrap();
    scratch.arcpack("vbp2lp a.vbp").fails(4, &["more than the limit of 256.0 MB"]);
}
