//! Secondary objectives against enumeration: they never raise the cost, and a claim of proof is true.

use std::collections::BTreeSet;

use arcpack::{Control, Decimal, Instance, Packing, Preference, Status};
use fastrand::Rng;

use super::oracle::{OpenBin, every_packing, random_job, score, spare};

/// One group in one dimension, with no twins and no optional pieces.
fn simple_job(seed: u64, preference: Preference) -> Option<(Instance, Packing)> {
    let mut job = random_job(&mut Rng::with_seed(seed), seed.is_multiple_of(2));
    job.items.iter_mut().for_each(|item| (item.group, item.max_demand) = (None, None));
    job.bins
        .iter_mut()
        .for_each(|bin| (bin.group, bin.cost) = (None, bin.cost.abs() + Decimal::ONE));
    (job.partial, job.prefer) = (false, Some(preference));
    let sizes: BTreeSet<_> = job.items.iter().map(|item| &item.options).collect();
    let capacities: BTreeSet<_> = job.bins.iter().map(|bin| &bin.capacity).collect();
    let is_simple = sizes.len() == job.items.len() && capacities.len() == job.bins.len();
    let packing = arcpack::solve(&job, &Control::default().with_threads(1)).ok()?;
    (is_simple && !packing.patterns.is_empty()).then_some((job, packing))
}

#[test]
fn a_preference_keeps_the_optimum_whatever_else_the_job_says() {
    let control = Control::default().with_threads(1).with_work_limit(20_000_000);
    let mut rearranged = 0;
    for seed in 0..500 {
        let mut job = random_job(&mut Rng::with_seed(seed), false);
        let Ok(plain) = arcpack::solve(&job, &control) else { continue };
        let is_linear = job.bins[0].capacity.len() == 1;
        job.prefer = Some(if is_linear && seed % 2 == 0 {
            Preference::Offcuts
        } else {
            Preference::Patterns
        });
        let preferred =
            arcpack::solve(&job, &control).unwrap_or_else(|it| panic!("{it} for {job:?}"));
        assert_eq!(
            (score(&job, &preferred), preferred.status),
            (score(&job, &plain), Status::Optimal),
            "{job:?}"
        );
        assert_eq!(preferred.preference.map(|it| it.preference), job.prefer);
        rearranged += usize::from(preferred.patterns != plain.patterns);
    }
    assert!(rearranged > 5, "{rearranged}");
}

#[test]
fn the_longest_leftover_is_that_of_enumeration() {
    let mut proved = 0;
    for (job, packing) in (0..500).filter_map(|seed| simple_job(seed, Preference::Offcuts)) {
        let types = packing.patterns.iter().flat_map(|it| (0..it.count).map(|_| it.bin));
        let (types, mut longest): (Vec<usize>, _) = (types.collect(), Decimal::ZERO);
        every_packing(&job, &mut |bins, _| {
            let mut used: Vec<usize> = bins.iter().map(|bin| bin.0).collect();
            used.sort_unstable();
            if used == types {
                longest = bins
                    .iter()
                    .map(|bin| spare(&job, bin, 0) - job.kerf)
                    .fold(longest, Decimal::max);
            }
        });
        let found = packing.patterns.iter().map(|it| it.leftover(&job)).max().unwrap();
        let has_options = job.items.iter().any(|item| item.options.len() > 1);
        assert_eq!(packing.preference.unwrap().proved, !has_options, "{job:?}");
        assert!(has_options || found == longest, "{found} for {longest} in {job:?}");
        proved += usize::from(!has_options);
    }
    assert!(proved > 80, "{proved}");
}

#[test]
fn the_fewest_patterns_are_claimed_only_when_they_are() {
    let (mut proved, mut unproved) = (0, 0);
    for (job, packing) in (0..300).filter_map(|seed| simple_job(seed, Preference::Patterns)) {
        let mut fewest = usize::MAX;
        every_packing(&job, &mut |bins, (_, objective)| {
            let sorted = |(bin, pieces): &OpenBin| {
                let mut pieces = pieces.clone();
                pieces.sort_unstable();
                (*bin, pieces)
            };
            if objective == packing.objective {
                fewest = fewest.min(bins.iter().map(sorted).collect::<BTreeSet<_>>().len());
            }
        });
        let is_proved = packing.preference.unwrap().proved;
        assert!(!is_proved || packing.patterns.len() == fewest, "{job:?}");
        *if is_proved { &mut proved } else { &mut unproved } += 1;
    }
    assert!(proved > 40 && unproved > 10, "{proved} {unproved}");
}
