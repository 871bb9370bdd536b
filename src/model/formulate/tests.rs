//! Every formulation, under random options, against brute force. The solver is microlp.

use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection};

use super::*;
use crate::graph::Compression;
use crate::graph::oracle::{Shape, is_packable, optimum, per_item, valid_patterns};
use crate::model::{ModelFormat, Relation};
use crate::problem::Locator;
use crate::solution::assemble;
use crate::{Bin, Decimal, ErrorKind, Instance, Item};

/// A random problem, and random options that suit it.
fn random_model(rng: &mut Rng, shape: Shape) -> Model {
    use Formulation::*;
    let formulation = [Full, Full, Full, Simple, Patterns, Reflect][rng.usize(..6)];
    let is_flow = matches!(formulation, Full | Simple);
    let compressions = [Compression::None, Compression::Main, Compression::Full];
    let options = ModelOptions {
        formulation,
        compression: compressions[if is_flow { rng.usize(..6).min(2) } else { 2 }],
        per_bin_graphs: is_flow && rng.u8(..4) == 0,
        reduce: is_flow && rng.bool(),
        ..ModelOptions::default()
    };
    let dimensions = if formulation == Reflect || rng.u8(..3) == 0 { 1 } else { shape.dimensions };
    let problem = Shape { dimensions, ..shape }.draw(rng);
    let binary = problem.binary && formulation != Reflect;
    Model::compile(&Instance { binary, ..problem.as_instance() }, &options, &Control::default())
        .unwrap()
}

/// The optimal cost and values, if the model is feasible.
pub(in crate::model) fn solve(model: &Model, is_integer: bool) -> Option<(f64, Vec<f64>)> {
    let program = &model.program;
    let mut solver = microlp::Problem::new(OptimizationDirection::Minimize);
    let mut rows = vec![Vec::new(); program.rows()];
    let mut variables = Vec::new();
    for index in 0..program.columns() {
        let column = program.column(index);
        let (cost, upper) = (column.cost.unwrap_or(0) as f64, column.upper.unwrap_or(1000));
        let variable = match is_integer {
            true => solver.add_integer_var(cost, (0, upper as i32)),
            false => solver.add_var(cost, (0.0, upper as f64)),
        };
        program.entries(index, |row, coefficient| rows[row].push((variable, coefficient as f64)));
        variables.push(variable);
    }
    for (index, terms) in rows.into_iter().enumerate() {
        let row = program.row(index);
        let relation = match row.relation {
            Relation::AtLeast => ComparisonOp::Ge,
            Relation::Equal => ComparisonOp::Eq,
            Relation::AtMost => ComparisonOp::Le,
        };
        solver.add_constraint(terms, relation, row.rhs as f64);
    }
    match solver.solve() {
        Err(microlp::Error::Infeasible) => None,
        outcome => {
            let outcome = outcome.unwrap();
            let solution = outcome.solution().unwrap();
            let values = variables.iter().map(|&variable| solution.var_value(variable));
            Some((solution.objective(), values.collect()))
        }
    }
}

/// The cost of `values`, which must satisfy every row and bound.
fn checked_cost(model: &Model, values: &[(usize, u64)]) -> i64 {
    let program = &model.program;
    assert!(values.is_sorted_by(|a, b| a.0 < b.0) && values.iter().all(|value| value.1 > 0));
    let (mut sums, mut cost) = (vec![0; program.rows()], 0);
    for &(index, value) in values {
        let column = program.column(index);
        assert!(column.upper.is_none_or(|upper| value <= upper), "{model:?}");
        cost += column.cost.unwrap_or(0) * value as i64;
        program.entries(index, |row, coefficient| sums[row] += coefficient * value as i64);
    }
    for (index, sum) in sums.into_iter().enumerate() {
        let row = program.row(index);
        let holds = match row.relation {
            Relation::AtLeast => sum >= row.rhs,
            Relation::Equal => sum == row.rhs,
            Relation::AtMost => sum <= row.rhs,
        };
        assert!(holds, "{row:?} has {sum} in {model:?}");
    }
    cost
}

fn with_block(model: &Model, formulation: Formulation, block: BlockKind) -> Model {
    let program = crate::model::layout::lay_out(&model.problem, formulation, false, block, 0);
    Model { program, ..model.clone() }
}

fn reopened(model: &Model) -> Model {
    let mut file = Vec::new();
    model.write(ModelFormat::Mapping, &mut file, &Control::default().with_threads(1)).unwrap();
    Model::from_mapping("test.afg", &file, &Control::default().with_threads(1)).unwrap()
}

#[test]
fn the_optimum_is_that_of_brute_force_and_decodes_to_a_checked_packing() {
    let mut feasible = 0;
    for seed in 0..600 {
        let written = random_model(&mut Rng::with_seed(seed), Shape { items: 4, ..Shape::MIXED });
        let model = reopened(&written);
        assert_eq!(model.program, written.program);
        let (solution, optimum) = (solve(&model, true), optimum(&model.problem));
        assert_eq!(solution.as_ref().map(|it| it.0.round() as i64), optimum, "{model:?}");
        let Some(((_, values), optimum)) = solution.zip(optimum) else { continue };
        let values = values.iter().map(|value| value.round() as u64).enumerate();
        let fillings = model.fillings(&values.filter(|it| it.1 > 0).collect::<Vec<_>>()).unwrap();
        let packing = assemble(&model.instance, &model.problem, &model.origin, &fillings).unwrap();
        assert_eq!(packing.objective, Decimal::from(optimum), "{model:?}");
        assert_eq!(checked_cost(&model, &model.values(&fillings).unwrap()), optimum);
        feasible += 1;
    }
    assert!(feasible > 400);
}

/// With its usual effort the built-in solver proves such small instances, and leaves no choice.
/// The model with a start, and pruned if it has a graph, after too little work to find the optimum.
fn poorly_started(whole: &Model, rng: &mut Rng) -> Option<Model> {
    let prune = whole.graph().is_some();
    let options = ModelOptions { prune, start: true, ..whole.options.clone() };
    let work = if rng.u8(..4) == 0 { rng.u64(..5_000) } else { 0 };
    Model::compile_with_work(&whole.instance, &options, work, &|_| {}, &Control::default()).ok()
}

#[test]
fn pruning_by_a_poor_packing_keeps_it_and_the_optimum() {
    let mut mattered = 0;
    for seed in 0..2500 {
        let mut rng = Rng::with_seed(seed);
        let whole = random_model(&mut rng, Shape { items: 4, ..Shape::MIXED });
        let Some(model) = poorly_started(&whole, &mut rng) else { continue };
        let before = whole.column_count();
        let start = checked_cost(&model, &model.start.as_ref().unwrap().values);
        let optimum = optimum(&model.problem).unwrap();
        if start > optimum && model.column_count() < before {
            assert_eq!(solve(&model, true).unwrap().0.round() as i64, optimum, "{model:?}");
            mattered += 1;
        }
    }
    assert!(mattered > 20, "{mattered}");
}

#[test]
fn a_start_and_pruning_suit_conflicts_between_items_of_many_pieces() {
    let mut mattered = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let (largest, fewest) = if rng.bool() { (7, 1) } else { (2, 8) };
        let item = |_| {
            let item = Item::new([rng.u64(2..=largest)], rng.u64(fewest..=9));
            if rng.bool() { item.with_option([rng.u64(2..=7)]) } else { item }
        };
        let items = (0..3).map(item).collect();
        let bins = vec![Bin::new([17]).with_cost(5), Bin::new([9]).with_cost(3)];
        let mut instance = Instance { merge: rng.bool(), ..Instance::new(bins, items) };
        instance.bins[1].quantity = rng.bool().then_some(2);
        instance.conflicts = [(0, 1), (0, 2), (1, 2)][..rng.usize(1..=2)].to_vec();
        let control = Control::default();
        let best = crate::solve(&instance, &control).unwrap();

        let options = ModelOptions { reduce: rng.bool(), ..ModelOptions::default() };
        let whole = Model::compile(&instance, &options, &control).unwrap();
        let Some(model) = poorly_started(&whole, &mut rng) else { continue };
        let start = checked_cost(&model, &model.start.as_ref().unwrap().values);
        if Decimal::from(start) > best.objective {
            let locator = Locator::new(&model.problem, &model.origin);
            let fillings = best.patterns.iter().map(|pattern| {
                let contents = pattern.items.iter().map(|it| (it.item, it.option, it.count));
                locator.filling(pattern.bin, contents, pattern.count)
            });
            let values = model.values(&fillings.collect::<Vec<_>>()).unwrap();
            assert_eq!(Decimal::from(checked_cost(&model, &values)), best.objective);
            mattered += 1;
        }
    }
    assert!(mattered > 20, "{mattered}");
}

#[test]
fn the_relaxation_is_at_least_as_strong_as_gilmore_and_gomorys() {
    for seed in 0..300 {
        let model = random_model(&mut Rng::with_seed(seed), Shape { items: 4, ..Shape::MIXED });
        // Their patterns know no demands, so list them for demands that never bind.
        let mut boundless = model.problem.clone();
        boundless.items.iter_mut().for_each(|item| item.demand = 100);
        let patterns = Patterns::list(&boundless, &Control::default()).unwrap();
        let theirs = with_block(&model, Formulation::Patterns, BlockKind::Patterns(patterns));
        let bound = |model| solve(model, false).map_or(f64::INFINITY, |solution| solution.0);
        assert!(bound(&model) >= bound(&theirs) - 1e-6, "{model:?}");
    }
}

#[test]
fn every_valid_pattern_has_values_that_decode_to_its_items() {
    let small = Shape { capacity: 45, weight: (12, 55), options: 2, ..Shape::MIXED };
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let model = random_model(&mut rng, [Shape::MIXED, small][seed as usize % 2]);
        let problem = &model.problem;
        for bin in 0..problem.bins.len() {
            let mut patterns = valid_patterns(problem, bin);
            rng.shuffle(&mut patterns);
            for pattern in patterns.iter().take(30) {
                let pieces = pattern.iter().copied().enumerate().filter(|it| it.1 > 0).collect();
                let values = model.values(&[Filling { bin, pieces, count: 1 }]);
                let values = values.unwrap_or_else(|_| panic!("{pattern:?} in {model:?}"));
                let [filling] = &model.fillings(&values).unwrap()[..] else { panic!("{model:?}") };
                let mut found = vec![0; pattern.len()];
                filling.pieces.iter().for_each(|&(index, copies)| found[index] = copies);
                assert!(
                    (filling.bin, filling.count) == (bin, 1) && is_packable(problem, bin, &found)
                );
                let (asked, found) = (per_item(problem, pattern), per_item(problem, &found));
                match model.options.formulation {
                    Formulation::Patterns => assert!(crate::problem::fits(&asked, &found)),
                    _ => assert_eq!(asked, found),
                }
            }
        }
    }
}

fn cuts(formulation: Formulation, demand: u64) -> Model {
    let items = [6, 4, 3].map(|size| Item::new([size], demand)).into();
    let options = ModelOptions { formulation, ..ModelOptions::default() };
    Model::compile(&Instance::new(vec![Bin::new([11])], items), &options, &Control::default())
        .unwrap()
}

#[test]
fn values_take_huge_counts_with_surplus_and_refuse_an_overfull_bin() {
    const MANY: u64 = 1_000_000_000_001;
    for formulation in [Formulation::Full, Formulation::Patterns, Formulation::Reflect] {
        let model = cuts(formulation, MANY);
        let filling = |pieces: &[_], count| Filling { bin: 0, pieces: pieces.to_vec(), count };
        let fillings = [filling(&[(0, 1), (1, 1)], MANY), filling(&[(1, 1), (2, 2)], MANY)];
        let values = model.values(&fillings).unwrap();
        assert_eq!(checked_cost(&model, &values) as u64, MANY + MANY.div_ceil(2));
        assert!(model.fillings(&values).unwrap().len() <= 4);
        for overfull in [[(0, 1), (1, 2)], [(0, 2), (2, 1)], [(1, 1), (2, MANY)]] {
            let error = model.values(&[filling(&overfull, 1)]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Internal);
        }
    }
}

#[test]
fn a_contradiction_is_an_internal_error_and_a_solvers_mistake_is_not() {
    let model = cuts(Formulation::Full, 1);
    let filling = |pieces: &[_]| Filling { bin: 0, pieces: pieces.to_vec(), count: 1 };
    let fillings = [filling(&[(0, 1), (1, 1)]), filling(&[(2, 1)])];
    let mut values = vec![0.0; model.column_count()];
    model.values(&fillings).unwrap().into_iter().for_each(|(at, it)| values[at] = it as f64);
    let decoded = |change: fn(&mut Model)| {
        let mut model = model.clone();
        change(&mut model);
        model.decode_values(&values).map(drop).map_err(|error| error.kind())
    };
    assert_eq!(decoded(|_| {}), Ok(()));
    // The check fails; the bound is above the packing; the bound says that there is none.
    let overfull = |model: &mut Model| model.instance.bins[0].capacity[0] = 9.into();
    assert_eq!(decoded(overfull), Err(ErrorKind::Internal));
    assert_eq!(decoded(|it| it.problem.bins[0].capacity[0] = 5), Err(ErrorKind::Internal));
    assert_eq!(decoded(|it| it.problem.bins[0].quantity = Some(1)), Err(ErrorKind::Internal));
    let mut stored = Model { is_stored: true, ..model.clone() };
    overfull(&mut stored);
    assert_eq!(stored.decode_values(&values).unwrap_err().kind(), ErrorKind::NoPacking);
    values[0] += 1.0;
    assert_eq!(model.decode_values(&values).unwrap_err().kind(), ErrorKind::NoPacking);

    // A start that misses a demand, and one that breaks a row of the model.
    assert!(model.checked_start(&fillings).is_ok());
    assert_eq!(model.checked_start(&fillings[..1]).unwrap_err().kind(), ErrorKind::Internal);
    let mut stricter = model.clone();
    stricter.program.linking_rows[0].rhs = 2;
    assert_eq!(stricter.checked_start(&fillings).unwrap_err().kind(), ErrorKind::Internal);
}

#[test]
fn damaged_records_are_refused_or_harmless() {
    let mut rng = Rng::with_seed(1);
    let (mut refused, mut accepted) = (0, 0);
    for formulation in [Formulation::Patterns, Formulation::Reflect].repeat(2000) {
        let model = cuts(formulation, 3);
        let mut records = vec![Vec::new(); model.column_count()];
        records.iter_mut().enumerate().for_each(|(column, record)| {
            match &model.program.blocks[0].kind {
                BlockKind::Patterns(patterns) => patterns.record(column, record),
                BlockKind::Reflect(reflect) => reflect.record(column, record),
                _ => unreachable!(),
            }
        });
        let (at, other) = (rng.usize(..records.len()), rng.usize(..records.len()));
        let place = rng.usize(..records[at].len());
        match rng.u8(..6) {
            0 => records.truncate(at),
            1 => records.swap(at, other),
            2 => records[at].truncate(place),
            3 => records[at][place] = [u64::MAX, u32::MAX.into(), 1 << 32][rng.usize(..3)],
            _ => records[at][place] = rng.u64(..6),
        }
        let records = records.iter().map(Vec::as_slice);
        let columns = match formulation {
            Formulation::Patterns => {
                Patterns::from_records(&model.problem, records).map(BlockKind::Patterns)
            }
            _ => Reflect::from_records(&model.problem, records).map(BlockKind::Reflect),
        };
        let Ok(columns) = columns else {
            refused += 1;
            continue;
        };
        accepted += 1;
        let model = with_block(&model, formulation, columns);
        let program = &model.program;
        (0..program.columns())
            .for_each(|it| program.entries(it, |row, _| assert!(row < program.rows())));
        let values: Vec<_> = (0..program.columns()).map(|it| (it, rng.u64(..3))).collect();
        _ = model.fillings(&values);
        _ = model.values(&[Filling { bin: 0, pieces: vec![(1, 1), (2, 2)], count: 1 }]);
    }
    assert!(refused > 1000 && accepted > 500);
}
