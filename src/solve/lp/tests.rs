//! The simplex against an independent LP solver, and its factors against the matrix.

use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::*;

const BIG_M: f64 = 20.0;

/// Entries, cost and upper bound.
type Column = (Vec<(usize, f64)>, f64, f64);

struct Case {
    rows: Vec<(f64, f64)>,
    columns: Vec<Column>,
}

fn random_column(rng: &mut Rng, size: usize, density: usize) -> Vec<(usize, f64)> {
    let mut rows: Vec<usize> = (0..rng.usize(1..=density)).map(|_| rng.usize(..size)).collect();
    rows.sort_unstable();
    rows.dedup();
    rows.into_iter().map(|row| (row, [1.0, 1.0, 1.0, 2.0, 3.0, -1.0][rng.usize(..6)])).collect()
}

/// Small whole numbers make it highly degenerate.
fn random_case(rng: &mut Rng) -> Case {
    let (size, density) = (rng.usize(1..40), rng.usize(2..9));
    let bound = |rng: &mut Rng, least| {
        if rng.u8(..4) == 0 { f64::from(rng.u8(least..3)) } else { f64::INFINITY }
    };
    let rows = (0..size).map(|_| (f64::from(rng.u8(..4)), bound(rng, 0))).collect();
    let columns = (0..3 * size)
        .map(|_| (random_column(rng, size, density), f64::from(rng.u8(..4)), bound(rng, 0)));
    Case { columns: columns.collect(), rows }
}

fn reference(Case { rows, columns }: &Case) -> f64 {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let mut terms = vec![Vec::new(); rows.len()];
    for (entries, cost, upper) in columns {
        let variable = problem.add_var(*cost, (0.0, *upper));
        entries.iter().for_each(|&(row, value)| terms[row].push((variable, value)));
    }
    for (mut terms, &(lower, range)) in terms.into_iter().zip(rows) {
        terms.push((problem.add_var(0.0, (0.0, range)), -1.0));
        terms.extend((lower > 0.0).then(|| (problem.add_var(BIG_M, (0.0, f64::INFINITY)), 1.0)));
        problem.add_constraint(terms, ComparisonOp::Eq, lower);
    }
    problem.solve().unwrap().into_solution().unwrap().objective()
}

#[track_caller]
fn assert_solves(lp: &mut Lp, case: &Case, meter: &mut Meter) {
    // Pauses must change nothing.
    while !lp.optimize(meter.after(3_000), meter).unwrap() {}
    let (values, optimum) = (lp.solution(), reference(case));
    assert!((lp.objective() - optimum).abs() < 1e-4, "{} is not {optimum}", lp.objective());
    let mut activities = values[case.rows.len()..lp.first_column()].to_vec();
    let mut cost = BIG_M * activities.iter().sum::<f64>();
    for ((entries, each, upper), &value) in case.columns.iter().zip(&values[lp.first_column()..]) {
        assert!(value <= upper + 1e-4);
        entries.iter().for_each(|&(row, entry)| activities[row] += entry * value);
        cost += each * value;
    }
    assert!((cost - optimum).abs() < 1e-2, "{cost} is not {optimum}");
    let mut rows = activities.iter().zip(&case.rows);
    assert!(
        rows.all(
            |(activity, (lower, range))| (lower - 1e-3..lower + range + 1e-3).contains(activity)
        )
    );
}

#[test]
fn reaches_the_optimum_as_columns_come_in() {
    for seed in 0..100 {
        let (mut whole, meter) = (random_case(&mut Rng::with_seed(seed)), &mut Meter::unlimited());
        let mut lp = Lp::new(whole.rows.clone(), BIG_M, meter);
        let later = whole.columns.split_off(whole.columns.len() / 2);
        whole
            .columns
            .iter()
            .for_each(|(entries, cost, upper)| lp.add_column(entries.clone(), *cost, *upper));
        assert_solves(&mut lp, &whole, meter);
        later
            .iter()
            .for_each(|(entries, cost, upper)| lp.add_column(entries.clone(), *cost, *upper));
        whole.columns.extend(later);
        assert_solves(&mut lp, &whole, meter);
    }
}

#[test]
fn reaches_the_optimum_from_any_basis_and_duals() {
    for seed in 0..150 {
        let (rng, meter) = (&mut Rng::with_seed(seed), &mut Meter::unlimited());
        let case = random_case(rng);
        let (size, mut lp) = (case.rows.len(), Lp::new(case.rows.clone(), BIG_M, meter));
        case.columns
            .iter()
            .for_each(|(entries, cost, upper)| lp.add_column(entries.clone(), *cost, *upper));
        // Too few or too many, dependent, and some twice.
        let basis = (0..rng.usize(1..=2 * size)).map(|_| rng.usize(..5 * size)).collect();
        lp.warm_start(basis, (0..size).map(|_| rng.f64()).collect());
        assert_solves(&mut lp, &case, meter);
    }
}

#[test]
fn factors_solve_both_ways_after_any_updates() {
    for seed in 0..60 {
        let (rng, meter) = (&mut Rng::with_seed(seed), &mut Meter::unlimited());
        let (size, density) = (rng.usize(1..120), rng.usize(1..6));
        let mut columns: Vec<_> = (0..size).map(|_| random_column(rng, size, density)).collect();
        let mut lease = meter.lease(0);
        let first = Factors::new(size, columns.clone(), &mut lease, meter).unwrap();
        let slacks = first.uncovered().iter().map(|&row| vec![(row, -1.0)]);
        columns = first.independent().map(|at| columns[at].clone()).chain(slacks).collect();
        let mut factors = Factors::new(size, columns.clone(), &mut lease, meter).unwrap();
        assert!(factors.uncovered().is_empty());
        for _ in 0..20 {
            let (column, mut given) = (random_column(rng, size, density), vec![0.0; size]);
            column.iter().for_each(|&(row, value)| given[row] = value);
            let (mut solved, mut transposed) = (vec![0.0; size], vec![0.0; size]);
            factors.solve(&mut given.clone(), &mut solved);
            factors.solve_transposed(&mut given.clone(), &mut transposed);
            let mut residual = given.clone();
            for ((entries, value), given) in columns.iter().zip(&solved).zip(given) {
                entries.iter().for_each(|&(row, entry)| residual[row] -= entry * value);
                let product: f64 =
                    entries.iter().map(|&(row, entry)| entry * transposed[row]).sum();
                assert!((product - given).abs() < 1e-6);
            }
            assert!(residual.iter().all(|residual| residual.abs() < 1e-6));
            let position =
                (0..size).max_by(|&a, &b| solved[a].abs().total_cmp(&solved[b].abs())).unwrap();
            factors.update(position, &solved);
            columns[position] = column;
        }
    }
}
