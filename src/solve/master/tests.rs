//! Column generation on a second kind of pattern, against an LP solver and brute force.
//!
//! A pattern is a sheet with two shelves, and carries its layout. A sheet must be filled to a least
//! area, so a part of a pattern need not be one.

use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::*;

const ITEMS: usize = 4;

#[derive(Clone)]
struct Sheet {
    bin: usize,
    /// Per shelf, its items from left to right.
    shelves: [Vec<usize>; 2],
}

/// Prices by looking at every pattern. It understates its bounds by `error`.
#[derive(Clone)]
struct Shelves {
    sheets: Vec<Sheet>,
    error: i64,
}

impl Pricer for Shelves {
    type Pattern = Sheet;

    fn column(&self, sheet: &Sheet) -> MasterColumn {
        let copies = |item| sheet.shelves.iter().flatten().filter(|&&it| it == item).count() as u64;
        let entries = (0..ITEMS).map(|item| (item, copies(item))).filter(|entry| entry.1 > 0);
        MasterColumn { bin: sheet.bin, entries: entries.collect() }
    }

    fn largest_coefficients(&self) -> Vec<f64> {
        vec![4.0; ITEMS]
    }

    fn price(&mut self, query: &Query, _: &mut Meter) -> Result<Priced<Sheet>> {
        let profit =
            |sheet: &Sheet| sheet.shelves.iter().flatten().map(|&it| query.duals[it]).sum::<i64>();
        let mut priced = Priced::new(query.break_even.len());
        for (bin, most) in priced.max_profits.iter_mut().enumerate() {
            let best = self.sheets.iter().filter(|it| it.bin == bin).max_by_key(|it| profit(it));
            *most = best.map_or(-1 << 53, profit) - self.error;
            priced.patterns.extend(best.cloned());
        }
        Ok(priced)
    }
}

/// Two types of sheet. A `covering` job uses as many as it can, and may leave pieces over.
fn random_case(rng: &mut Rng, covering: bool) -> (MasterProblem, Shelves) {
    let sizes = [(); ITEMS].map(|()| (rng.u64(2..7), rng.u64(2..6)));
    let singles = (0..ITEMS).map(|a| vec![a]);
    let pairs = (0..ITEMS).flat_map(|a| (a..ITEMS).map(move |b| vec![a, b]));
    let shelves: Vec<Vec<usize>> = singles.chain(pairs).chain([vec![]]).collect();
    let (mut problem, mut sheets) = (MasterProblem::default(), Vec::new());
    for row in 0..ITEMS {
        let count = rng.u64(1..=3);
        problem.add_row(RowSense::ExactDemand, count);
        problem.skips.extend(covering.then_some(Skip { row, count, cost: 0, charge: None }));
    }
    for bin in 0..2 {
        let (side, least_area, cost) = (rng.u64(7..11), rng.u64(5..45), rng.i128(1..5));
        let (cost, most) = (if covering { -cost } else { cost }, rng.bool().then(|| rng.u64(1..4)));
        problem.bins.push(BinStock { cost, most, ..BinStock::default() });
        let length = |shelf: &[usize]| shelf.iter().map(|&it| sizes[it].0).sum::<u64>();
        let height = |shelf: &[usize]| shelf.iter().map(|&it| sizes[it].1).max().unwrap_or(0);
        for (at, a) in shelves.iter().enumerate() {
            for b in &shelves[at..] {
                let area: u64 = a.iter().chain(b).map(|&it| sizes[it].0 * sizes[it].1).sum();
                if length(a).max(length(b)).max(height(a) + height(b)) <= side && area >= least_area
                {
                    sheets.push(Sheet { bin, shelves: [a.clone(), b.clone()] });
                }
            }
        }
    }
    (problem, Shelves { sheets, error: 0 })
}

/// The value of the LP over all patterns, if it has a solution.
fn lp_value(problem: &MasterProblem, kind: &Shelves) -> Option<f64> {
    let mut lp = Problem::new(OptimizationDirection::Minimize);
    let (mut rows, mut bins) = (vec![Vec::new(); ITEMS], vec![Vec::new(); 2]);
    for MasterColumn { bin, entries } in kind.sheets.iter().map(|sheet| kind.column(sheet)) {
        let variable = lp.add_var(problem.bins[bin].cost as f64, (0.0, f64::INFINITY));
        entries.iter().for_each(|&(row, n)| rows[row].push((variable, n as f64)));
        bins[bin].push((variable, 1.0));
    }
    let sense = if problem.skips.is_empty() { ComparisonOp::Eq } else { ComparisonOp::Le };
    for (terms, row) in rows.into_iter().zip(&problem.rows) {
        lp.add_constraint(terms, sense, row.left as f64);
    }
    for (terms, stock) in bins.into_iter().zip(&problem.bins) {
        lp.add_constraint(terms, ComparisonOp::Le, stock.most.unwrap_or(99) as f64);
    }
    Some(lp.solve().ok()?.into_solution().ok()?.objective())
}

/// The cost of the best packing, by dynamic programming over what is left of demands and stock.
fn optimum(problem: &MasterProblem, kind: &Shelves) -> Cost {
    let stock = problem.bins.iter().map(|stock| stock.most.unwrap_or(99));
    let start: Vec<u64> = problem.rows.iter().map(|row| row.left).chain(stock).collect();
    let columns: Vec<MasterColumn> = kind.sheets.iter().map(|sheet| kind.column(sheet)).collect();
    let (mut open, mut best) = (std::collections::BTreeMap::from([(start, 0)]), INFEASIBLE);
    while let Some((left, cost)) = open.pop_last() {
        if !problem.skips.is_empty() || left[..ITEMS] == [0; ITEMS] {
            best = best.min(cost);
        }
        for MasterColumn { bin, entries } in &columns {
            if left[ITEMS + bin] > 0 && entries.iter().all(|&(row, n)| n <= left[row]) {
                let (mut next, cost) = (left.clone(), cost + problem.bins[*bin].cost);
                entries.iter().chain(&[(ITEMS + bin, 1)]).for_each(|&(row, n)| next[row] -= n);
                open.entry(next).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
            }
        }
    }
    best
}

fn solved(problem: &MasterProblem, kind: &Shelves) -> Result<ColumnGeneration<Shelves>> {
    let (meter, proof) = (&mut Meter::unlimited(), Proof::trivial(problem));
    let (accuracy, start) =
        (Accuracy { tolerance: 0.0, proving: Proving::Always }, MasterSolution::default());
    let mut generation =
        ColumnGeneration::new(problem.clone(), kind.clone(), proof, &start, accuracy, meter)?;
    assert!(generation.run(INFEASIBLE, 1 << 30, meter)?);
    Ok(generation)
}

#[test]
fn another_kind_of_pattern_gets_its_lp_value_and_a_true_bound() {
    let (mut infeasible, mut tight) = (0, [0, 0]);
    for seed in 0..300 {
        let covering = seed % 2 == 1;
        let (problem, kind) = random_case(&mut Rng::with_seed(seed), covering);
        let (mut generation, optimum) =
            (solved(&problem, &kind).unwrap(), optimum(&problem, &kind));
        assert!(generation.bound <= optimum, "seed {seed}");
        let Some(value) = lp_value(&problem, &kind) else {
            assert_eq!(generation.bound, INFEASIBLE, "seed {seed}");
            infeasible += 1;
            continue;
        };
        assert!(generation.bound as f64 > value - 1e-6, "seed {seed}");
        assert!((generation.proof.estimate(&problem).value - value).abs() < 1e-6, "seed {seed}");
        tight[usize::from(covering)] += usize::from(generation.bound == optimum);

        // The solution comes back with its layouts, and meets each demand exactly.
        let solution = generation.solution(&mut Meter::unlimited()).unwrap().unwrap();
        let (mut packed, mut cost) = (solution.skipped.clone(), 0.0);
        packed.resize(ITEMS, 0.0);
        for (sheet, count) in &solution.used {
            sheet.shelves.iter().flatten().for_each(|&item| packed[item] += count);
            cost += problem.bins[sheet.bin].cost as f64 * count;
        }
        assert!((cost - value).abs() < 1e-4, "seed {seed}");
        assert!(
            packed.iter().zip(&problem.rows).all(|(n, row)| (n - row.left as f64).abs() < 1e-4)
        );

        let mut fixed = problem.clone();
        generation.proof.fix_by_reduced_costs(&mut fixed, optimum.saturating_add(1));
        assert_eq!(self::optimum(&fixed, &kind), optimum, "seed {seed}");
    }
    assert!(infeasible > 5 && tight.iter().all(|&count| count > 40), "{infeasible} {tight:?}");
}

#[test]
fn a_pattern_above_the_pricers_bound_is_an_internal_error() {
    let (problem, kind) = random_case(&mut Rng::with_seed(0), false);
    let error = solved(&problem, &Shelves { error: 1, ..kind }).err().unwrap();
    assert_eq!(error.kind(), crate::ErrorKind::Internal);
}
