//! No damaged or truncated mapping or solution file causes a panic, a hang or an invalid packing.
//!
//! The damage is seeded. `ARCPACK_ROUNDS=N` does `N` times as much of it.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::common::{Scratch, project, text_of};
use crate::solutions::{model as sample_model, verdict_on};
use arcpack::internal::Reason;
use arcpack::{
    Control, Decimal, Formulation, Instance, Model, ModelFormat, ModelOptions, Packing, StartFormat,
};
use fastrand::Rng;

fn rounds(base: usize) -> usize {
    base * std::env::var("ARCPACK_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

fn sample(path: &str) -> Vec<u8> {
    fs::read(project(&format!("tests/data/solutions/{path}"))).unwrap()
}

/// Each sample's case, name and content.
fn solution_files() -> Vec<(String, String, Vec<u8>)> {
    let table = String::from_utf8(sample("expected.tsv")).unwrap();
    let file = |row: &str| {
        let mut cells = row.split('\t');
        let (case, name) = (cells.next().unwrap(), cells.next().unwrap());
        (case.into(), name.into(), sample(&format!("{case}/{name}")))
    };
    table.lines().skip(1).map(file).collect()
}

/// The test's own check, which shares nothing with the program's.
fn assert_valid(packing: &Packing, instance: &Instance) {
    let mut packed = vec![0u128; instance.items.len()];
    let mut used = vec![0u128; instance.bins.len()];
    for pattern in &packing.patterns {
        used[pattern.bin] += u128::from(pattern.count);
        let mut room = instance.bins[pattern.bin].capacity.clone();
        let pieces: u64 = pattern.items.iter().map(|placed| placed.count).sum();
        room[0] -= instance.kerf * Decimal::from(pieces.saturating_sub(1));
        for placed in &pattern.items {
            packed[placed.item] += u128::from(placed.count) * u128::from(pattern.count);
            let size = &instance.items[placed.item].options[placed.option];
            room.iter_mut()
                .zip(size)
                .for_each(|(it, size)| *it -= size * Decimal::from(placed.count));
        }
        assert!(room.iter().all(|&room| room >= Decimal::ZERO), "overfull: {pattern:?}");
        assert!(instance.max_items.is_none_or(|most| pieces <= most), "crowded: {pattern:?}");
    }
    assert!(instance.items.iter().map(|item| u128::from(item.demand)).eq(packed), "demands");
    let bins = || instance.bins.iter().zip(&used);
    assert!(bins().all(|(bin, &used)| bin.quantity.is_none_or(|most| used <= most.into())));
    let cost: Decimal = bins().map(|(bin, &used)| bin.cost * Decimal::from(used)).sum();
    assert_eq!(packing.objective, cost);
}

/// Decodes `solution`, checks any packing, and shows any message.
fn decode(model: &Model, solution: &[u8]) -> Result<Packing, Reason> {
    let packing = verdict_on(model, solution).packing.map_err(|rejection| {
        assert!(rejection.error.to_string().contains("help: "), "{}", rejection.error);
        rejection.reason
    })?;
    assert_valid(&packing, model.instance());
    Ok(packing)
}

/// Runs `check`, and on a panic shows the file that caused it.
fn showing<T>(name: &str, file: &[u8], check: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(check))
        .unwrap_or_else(|_| panic!("{name}, damaged to:\n{}", String::from_utf8_lossy(file)))
}

const NUMBERS: [&str; 16] = [
    "0",
    "1",
    "2",
    "7",
    "-1",
    "0.5",
    "65536",
    "1073741823",
    "4294967296",
    "9223372036854775807",
    "18446744073709551615",
    "79228162514264337593543950335",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
];

/// `file` after a few slips of the kinds that disks, transfers, scripts and editors make.
fn damaged(file: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut file = file.to_vec();
    for _ in 0..rng.usize(1..=3) {
        let at = rng.usize(..=file.len());
        let line_at = |at: usize| {
            let start = file[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |it| it + 1);
            let length = file[at..].iter().position(|&byte| byte == b'\n');
            start..length.map_or(file.len(), |length| at + length + 1)
        };
        let number = at + file[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
        let digits = file[number..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (place, new) = match rng.u8(..9) {
            0 => (at..file.len(), Vec::new()),
            1 => (at..file.len().min(at + 1), vec![rng.u8(..)]),
            2 => (at..file.len().min(at + rng.usize(1..40)), Vec::new()),
            3 => (at..at, rng.choice(["\n", " ", "\"", "é", "}", "-", "<", ":"]).unwrap().into()),
            4 => (line_at(at), Vec::new()),
            5 => (
                line_at(at).start..line_at(at).start,
                file[line_at(rng.usize(..=file.len()))].into(),
            ),
            6 => (number..number + digits, rng.u8(..20).to_string().into()),
            _ => (number..number + digits, rng.choice(NUMBERS).unwrap().into()),
        };
        file.splice(place, new);
    }
    file
}

#[test]
fn a_damaged_solution_is_refused_or_still_valid() {
    let mut rng = Rng::with_seed(1);
    let (mut accepted, mut reasons) = (0, Vec::new());
    for (case, name, file) in solution_files() {
        let model = sample_model(&case);
        for _ in 0..rounds(150) {
            let file = damaged(&file, &mut rng);
            match showing(&name, &file, || decode(&model, &file)) {
                Ok(_) => accepted += 1,
                Err(reason) if !reasons.contains(&reason.label()) => reasons.push(reason.label()),
                Err(_) => {}
            }
        }
    }
    assert!(accepted > 1000 && reasons.len() == 9, "too narrow: {accepted}, {reasons:?}");
}

#[test]
fn the_start_of_a_solution_never_gives_another_packing_or_blames_the_model() {
    let model = sample_model("csp");
    for (_, name, file) in solution_files().into_iter().filter(|file| file.0 == "csp") {
        let whole = decode(&model, &file);
        // These hold several solutions, of which a worse one may be all that is left.
        let has_several = name.contains("improved");
        for end in (0..file.len()).step_by(1 + file.len() / rounds(1000)) {
            showing(&name, &file[..end], || match decode(&model, &file[..end]) {
                Ok(packing) => assert!(has_several || whole == Ok(packing)),
                Err(reason) => assert_ne!(reason, Reason::Infeasible),
            });
        }
    }
}

/// Our mapping files, each with a solution.
fn our_mappings() -> Vec<(&'static str, Vec<u8>, Vec<u8>)> {
    let made = |path: &'static str, choose: fn(&mut ModelOptions)| {
        let mut options = ModelOptions::default();
        options.start = true;
        choose(&mut options);
        let instance = Instance::open(project(&format!("tests/data/{path}"))).unwrap();
        let model = Model::compile(&instance, &options, &Control::default()).unwrap();
        let mapping = text_of(&model, ModelFormat::Mapping).into_bytes();
        (path, mapping, model.start_file(StartFormat::Pairs).unwrap().into_bytes())
    };
    vec![
        made("solutions/csp/instance.vbp", |_| {}),
        made("cases/offcuts.toml", |_| {}),
        made("cases/machines.toml", |it| it.formulation = Formulation::Simple),
        made("cases/conflicts.toml", |_| {}),
        made("cases/offcuts.toml", |it| it.formulation = Formulation::Patterns),
        made("solutions/csp/instance.vbp", |it| it.formulation = Formulation::Reflect),
    ]
}

/// The packing that `solution` gives through `mapping`, if both are accepted.
fn through(scratch: &Scratch, mapping: &[u8], solution: &[u8]) -> Option<Packing> {
    let path = scratch.path("graph.afg");
    _ = fs::remove_file(&path);
    fs::write(&path, mapping).unwrap();
    let model = Model::open(path, &Control::default().with_threads(1));
    decode(&model.map_err(|error| error.to_string()).ok()?, solution).ok()
}

#[test]
fn our_damaged_mapping_file_is_refused_or_means_the_same() {
    let (scratch, mut rng) = (Scratch::new(), Rng::with_seed(2));
    for (name, mapping, solution) in our_mappings() {
        let packing = through(&scratch, &mapping, &solution).unwrap();
        let truncated = (0..mapping.len()).step_by(3).map(|end| mapping[..end].to_vec());
        for file in truncated.chain((0..rounds(300)).map(|_| damaged(&mapping, &mut rng))) {
            let found = showing(name, &file, || through(&scratch, &file, &solution));
            showing(name, &file, || assert!(found.is_none_or(|found| found == packing)));
        }
    }
}

/// `mapping` with the checksum that its content has, so that the damage gets past that guard.
fn resealed(mut mapping: Vec<u8>) -> Vec<u8> {
    if let Some(at) = memchr::memmem::rfind(&mapping, b"$CRC32") {
        mapping.truncate(at);
        let checksum = crc32fast::hash(&mapping);
        mapping.extend(format!("$CRC32{{{checksum:08x}}};\n#ARCPACK_END#\n").bytes());
    }
    mapping
}

#[test]
fn damage_that_no_checksum_reveals_never_gives_an_invalid_packing() {
    let (scratch, mut rng) = (Scratch::new(), Rng::with_seed(3));
    let vpsolvers = [
        ("csp", sample("csp/graph.afg"), sample("csp/glpk-raw-fromlp.sol")),
        ("big", sample("big/graph.afg"), sample("big/cplex-default.mst")),
        ("infeas", sample("infeas/graph.afg"), sample("infeas/cbc-csv.csv")),
    ];
    let mut accepted = 0;
    for (name, mapping, solution) in our_mappings().into_iter().chain(vpsolvers) {
        assert_eq!(resealed(mapping.clone()), mapping);
        for _ in 0..rounds(1500) {
            let file = resealed(damaged(&mapping, &mut rng));
            accepted += showing(name, &file, || through(&scratch, &file, &solution)).iter().count();
        }
    }
    assert!(accepted > 100, "too little gets through to test anything: {accepted}");
}

#[test]
fn a_damaged_or_newer_mapping_file_says_so() {
    let scratch = Scratch::new();
    scratch.copy("tests/data/solutions/csp/instance.vbp");
    scratch.copy("tests/data/solutions/csp/cbc-default.sol");
    scratch.arcpack("vbp2lp instance.vbp").succeeds();
    let mapping = scratch.read("instance.afg");
    let with = |mapping: &str| {
        scratch.write("changed.afg", mapping);
        scratch.arcpack("sol2patterns changed.afg cbc-default.sol")
    };
    with(&mapping).succeeds();
    with(&mapping.replace("1 3 4", "1 3 3")).fails(1, &["changed.afg", "damaged", "checksum"]);
    with(&mapping[..mapping.len() / 2]).fails(1, &["damaged", "cut short"]);
    with(&mapping.replace("$FORMAT{3}", "$FORMAT{99}")).fails(1, &["newer", "upgrade"]);
}

#[test]
fn what_fuzzing_found_is_refused() {
    // Its costs have more decimal places than its `cost_scale` says.
    let outcome = Model::open(project("tests/data/fuzzed/cost-scale.afg"), &Control::default());
    let error = outcome.map(drop).unwrap_err();
    assert!(error.message().contains("its trailer belongs to another instance"), "{error}");
}
