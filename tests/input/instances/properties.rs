//! Seeded properties of the readers and writers.

use arcpack::internal::lowered;
use arcpack::{Bin, Decimal, InputFormat, Instance, Item, ReadOptions};
use fastrand::Rng;

use super::formats::{BPP, CSP, MVP, ORLIB, VBP, VSBPP};
use super::instance;
use super::lists::CLEAN;
use crate::common::{Scratch, project};

const FRAGMENTS: &[&str] = &[
    "0",
    "1",
    "-1",
    "-",
    ".",
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    " ",
    "\"",
    "'",
    "[",
    "]",
    "{",
    "}",
    "=",
    "#",
    "$",
    "e",
    "1e28",
    "1e-28",
    "1,234",
    "9223372036854775807",
    "18446744073709551615",
    "é",
    "\u{a0}",
    "\u{feff}",
    "\0",
    "\u{9b}",
    "total",
    "mm",
    "qty",
    "kerf",
    "(",
    "$CTYPE{>};",
    "[[items]]",
];

pub fn mutated(rng: &mut Rng, sample: &str) -> Vec<u8> {
    let mut bytes = sample.as_bytes().to_vec();
    for _ in 0..rng.usize(1..=3) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..4));
        let from = rng.usize(..=start);
        let patch = match rng.u8(..8) {
            0 => vec![rng.u8(..)],
            1 => bytes[from..start].to_vec(),
            2 => Vec::new(),
            _ => rng.choice(FRAGMENTS).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(start..end, patch);
    }
    if rng.u8(..10) == 0 {
        bytes.truncate(rng.usize(..=bytes.len()));
    }
    bytes
}

#[test]
fn no_reader_panics_on_mutated_input() {
    let toml = std::fs::read_to_string(project("tests/formats/instance-v1.toml")).unwrap();
    let sheet = "Cuts;;\nname;length (mm);qty;kerf\n;mm;;\na;1.450,5;2;3\nb;7;1;3\nTotal;;3\n";
    let stock = "name,length,cost,qty\nbar,6000,41.50,\noffcut,2210,-1,2\n";
    let (scratch, mut rng) = (Scratch::new(), Rng::with_seed(1));
    for (format, sample, more) in [
        ("vbp", VBP, ""),
        ("mvp", MVP, ""),
        ("bpp", BPP, ""),
        ("csp", CSP, ""),
        ("vsbpp", VSBPP, ""),
        ("orlib", ORLIB, "pick = 'u4_00'"),
        ("toml", &toml, ""),
        ("csv", sheet, "capacity = 6000"),
        ("csv", CLEAN, "bins = 'set below'"),
    ] {
        let mut options: ReadOptions =
            toml::from_str(&format!("input_format = '{format}'\n{more}")).unwrap();
        let (told, mut accepted) = (options.input_format, 0);
        for _ in 0..1000 {
            options.input_format = told.filter(|_| rng.bool());
            let mut content = mutated(&mut rng, sample);
            if options.bins.is_some() {
                let bins = if rng.bool() { stock.into() } else { mutated(&mut rng, stock) };
                content = if bins == stock.as_bytes() { content } else { sample.into() };
                options.bins = Some(scratch.write("bins", bins));
            }
            let path = scratch.write("instance", &content);
            let attempt = || {
                let outcome = super::read_file(&path, options.clone())
                    .and_then(|it| lowered(&it.0, &arcpack::Control::default()));
                outcome.map_err(|error| error.to_string())
            };
            let outcome = std::panic::catch_unwind(attempt)
                .unwrap_or_else(|_| panic!("on {:?}", String::from_utf8_lossy(&content)));
            accepted += usize::from(outcome.is_ok());
        }
        assert!((5..995).contains(&accepted), "{accepted} mutants of {format} were accepted");
    }
}

/// An instance that uses all that `format` can hold.
fn random_instance(rng: &mut Rng, format: InputFormat) -> Instance {
    let (is_toml, is_vbp) = (format == InputFormat::Toml, format == InputFormat::Vbp);
    let dimensions = rng.usize(1..=3);
    let small =
        |rng: &mut Rng| Decimal::new(rng.i64(1..1000), if is_toml { rng.u32(..20) } else { 0 });
    let vector = |rng: &mut Rng| (0..dimensions).map(|_| small(rng)).collect::<Vec<_>>();
    let name = |rng: &mut Rng, at: usize| {
        let pieces: String = (0..3).map(|_| *rng.choice(FRAGMENTS).unwrap()).collect();
        is_toml.then(|| format!("{pieces}\\ {at}"))
    };
    let huge = if is_toml { Decimal::MAX } else { i64::MAX.into() };
    let mut instance = Instance::new(vec![Bin::new(vec![huge; dimensions])], Vec::new());
    for at in 0..if is_vbp { 0 } else { rng.usize(..3) } {
        let mut bin = Bin::new(vector(rng)).with_cost(small(rng));
        if rng.bool() {
            bin = bin.with_quantity(rng.u64(..9)).with_cost(-small(rng));
        }
        bin.name = name(rng, at);
        instance.bins.push(bin);
    }
    for at in 0..rng.usize(..5) {
        let mut item = Item::new(vector(rng), rng.u64(..1 << 40));
        item.options.extend((!is_vbp && rng.bool()).then(|| vector(rng)));
        item.name = name(rng, at);
        instance.items.push(item);
    }
    instance.binary = rng.bool();
    if is_toml {
        instance.name = name(rng, 0);
        instance.dimensions = (0..dimensions).filter_map(|at| name(rng, at)).collect();
        (instance.kerf, instance.max_items) = (small(rng), rng.bool().then(|| rng.u64(1..9)));
        instance.conflicts = (1..instance.items.len()).map(|at| (at, rng.usize(..at))).collect();
        instance.merge = true;
    }
    instance
}

#[test]
fn reading_undoes_writing() {
    let mut rng = Rng::with_seed(2);
    for format in [InputFormat::Toml, InputFormat::Vbp, InputFormat::Mvp] {
        for _ in 0..200 {
            let written = random_instance(&mut rng, format);
            let (text, notices) = written.to_text(format).unwrap();
            assert_eq!(instance("no-ending", &text, ""), written, "{text}");
            assert_eq!(notices, [""; 0]);
        }
    }
}
