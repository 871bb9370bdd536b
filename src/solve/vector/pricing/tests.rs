//! Pricing against the list of all patterns.

use fastrand::Rng;

use super::*;
use crate::solve::vector::job::samples::{is_pattern, optimum, patterns, random_job};
use crate::solve::vector::job::{INFEASIBLE, RowSense};

fn profit(job: &VectorJob, pattern: &VectorPattern, duals: &[i64]) -> i64 {
    job.coefficients(&pattern.pieces)
        .iter()
        .map(|&(row, count)| duals[row] * count.cast_signed())
        .sum()
}

fn best_profit(job: &VectorJob, bin: usize, limits: &WasteLimits, duals: &[i64]) -> i64 {
    let allowed =
        patterns(job, bin).into_iter().filter(|it| it.pieces.is_empty() || limits.allows(job, it));
    allowed.map(|pattern| profit(job, &pattern, duals)).max().unwrap()
}

/// A job with a few cuts, dual values for it, and half of the time its tightest waste limits.
fn random_case(rng: &mut Rng) -> Option<(VectorJob, Vec<i64>, WasteLimits)> {
    let mut job = random_job(rng)?;
    let cutoff = if rng.bool() { optimum(&job)?.cost + 1 } else { INFEASIBLE };
    for _ in 0..rng.usize(..3) {
        let cut = job.add_row(RowSense::Limit, 1);
        for shape in (0..job.shapes.len()).filter(|_| rng.u8(..3) == 0) {
            job.shape_mut(shape).halves.push((cut, 1));
        }
    }
    let scale = [1, 1 << 38][rng.usize(..2)];
    let sign = |sense| if sense == RowSense::Limit { -1 } else { 1 };
    let duals = job
        .rows
        .iter()
        .map(|row| sign(row.sense) * rng.i64(-3 * scale..20 * scale).max(0))
        .collect();
    let limits = WasteLimits::new(&job, cutoff);
    Some((job, duals, limits))
}

#[test]
fn finds_the_best_pattern_and_never_understates_its_worth_when_cut_short() {
    let (mut limited, mut inexact) = (0, 0);
    for seed in 0..700 {
        let (rng, meter) = (&mut Rng::with_seed(seed), &mut Meter::unlimited());
        let Some((job, duals, limits)) = random_case(rng) else { continue };
        let calibration = Calibration { detail: rng.u32(1..9), ..Calibration::new(&job) };
        let mut pricer =
            KnapsackPricer::new(job.clone().into(), limits.clone(), calibration, meter).unwrap();
        let break_even = vec![(rng.i64(0..3) * duals.iter().max().unwrap()) as f64; job.bins.len()];
        for work in [0, u64::MAX / 8] {
            let priced = pricer
                .price(
                    &Query { duals: &duals, break_even: &break_even, work, master_work: 0 },
                    meter,
                )
                .unwrap();
            assert!(
                priced.patterns.iter().all(|it| is_pattern(&job, it) && limits.allows(&job, it)),
                "{job:?}"
            );
            assert!(priced.is_exact || work == 0);
            inexact += usize::from(!priced.is_exact);
            for bin in job.open_bins() {
                let best = best_profit(&job, bin, &limits, &duals);
                assert!(priced.max_profits[bin] >= best, "{job:?} {duals:?}");
                if priced.is_exact && best as f64 > break_even[bin] {
                    let found = priced
                        .patterns
                        .iter()
                        .filter(|it| it.bin == bin)
                        .map(|it| profit(&job, it, &duals));
                    assert_eq!(
                        (priced.max_profits[bin], found.max()),
                        (best, Some(best)),
                        "{job:?} {duals:?}"
                    );
                }
            }
        }
        limited += usize::from(!limits.is_empty());
    }
    assert!(limited > 5 && inexact > 10, "{limited} {inexact}");
}

#[test]
fn no_pattern_passes_its_worth_at_the_discounted_prices() {
    let mut discounted = 0;
    for seed in 0..300 {
        let (rng, meter) = (&mut Rng::with_seed(seed), &mut Meter::unlimited());
        let Some((job, duals, limits)) = random_case(rng) else { continue };
        let mut pricer =
            KnapsackPricer::new(job.clone().into(), limits.clone(), Calibration::new(&job), meter)
                .unwrap();
        let break_even =
            vec![*duals.iter().max().unwrap() as f64 * (1.0 + rng.f64()); job.bins.len()];
        let query =
            Query { duals: &duals, break_even: &break_even, work: 0, master_work: DISCOUNTS_FROM };
        let proof = pricer.price(&query, meter).unwrap().other_proof.unwrap();
        for bin in job.open_bins() {
            assert!(
                best_profit(&job, bin, &limits, &proof.duals) <= proof.max_profits[bin],
                "{job:?} {duals:?}"
            );
        }
        discounted += usize::from(proof.duals != duals);
    }
    assert!(discounted > 100, "{discounted}");
}
