//! Models with conflicts: their sizes, their optima, and their mapping files.

use std::collections::BTreeSet;

use arcpack::{
    ArcKind, Bin, Control, Decimal, FlowArc, Formulation, Inspection, Instance, Item, Model,
    ModelFormat, ModelOptions,
};
use fastrand::Rng;

use crate::common::solvers::Solver;
use crate::common::{Scratch, project, text_of};
use crate::jobs::oracle::{best_score, random_job, score};

fn compile(instance: &Instance) -> Model {
    Model::compile(instance, &ModelOptions::default(), &Control::default()).unwrap()
}

/// What `convert --lower` writes.
fn lowered(instance: &Instance) -> Instance {
    arcpack::internal::lowered(instance, &Control::default()).unwrap().0
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|a| (0..a).map(move |b| (a, b)))
}

/// Brandão and Pedroso's lowering of single pieces: a dimension for each item in a conflict, which
/// it fills and in which each of its neighbours weighs 1.
fn with_degree_constraints(job: &Instance) -> Instance {
    let mut plain = Instance::new(job.bins.clone(), job.items.clone());
    for centre in 0..job.items.len() {
        let ends = job.conflicts.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        let neighbours = Vec::from_iter(ends.filter(|it| it.0 == centre).map(|it| it.1));
        if neighbours.is_empty() {
            continue;
        }
        plain.bins[0].capacity.push(neighbours.len().into());
        for (at, item) in plain.items.iter_mut().enumerate() {
            let weight =
                if at == centre { neighbours.len() } else { neighbours.contains(&at).into() };
            item.options[0].push(weight.into());
        }
    }
    plain
}

fn assert_no_path_has_a_conflict(model: &Model) {
    let job = model.instance();
    let words = job.items.len().div_ceil(64);
    let mut conflicts = vec![vec![0u64; words]; job.items.len()];
    for (a, b) in job.conflicts.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        conflicts[a][b / 64] |= 1 << (b % 64);
    }
    let mut arcs = Vec::from_iter(model.arcs().unwrap().filter(|arc| arc.head != 0));
    arcs.sort_by_key(|arc| arc.tail);
    // Per node, the items that conflict with a piece on some path to it.
    let mut barred = vec![vec![0u64; words]; model.row_count()];
    for FlowArc { tail, head, kind, .. } in arcs {
        let [before, after] = barred.get_disjoint_mut([tail, head]).unwrap();
        after.iter_mut().zip(before).for_each(|(own, more)| *own |= *more);
        if let ArcKind::Piece { item, .. } = kind {
            assert_eq!(barred[tail][item / 64] >> (item % 64) & 1, 0, "item {item} at node {tail}");
            barred[head].iter_mut().zip(&conflicts[item]).for_each(|(own, more)| *own |= more);
        }
    }
}

/// The other count is that of release 0.2.0, which covered the conflicts with cliques and stars.
#[test]
fn the_benchmark_jobs_have_fewer_arcs_than_with_either_kind_of_dimensions() {
    let rows: Vec<_> = include_str!("../data/conflicts/expected.tsv").lines().skip(1).collect();
    assert_eq!(rows.len(), 9);
    for row in rows {
        let (file, counts) = row.split_once('\t').unwrap();
        let job = Instance::open(project("tests/data/conflicts").join(file)).unwrap();
        let model = compile(&job);
        assert_no_path_has_a_conflict(&model);
        let arcs = model.column_count();
        let least: usize = counts.split('\t').map(|it| it.parse().unwrap()).min().unwrap();
        assert!(arcs < least, "{arcs} arcs in {row}");
        // The lowered file merges twins, which the counts do not, and so orders its items otherwise.
        let of_file = compile(&lowered(&job)).column_count();
        assert!(of_file <= least + least / 10, "{of_file} arcs when lowered, in {row}");
        if job.items.len() == 120 {
            let scratch = Scratch::new();
            let as_toml = Instance::open(scratch.write("job.toml", job.to_toml().unwrap()));
            assert_eq!(compile(&as_toml.unwrap()).column_count(), arcs, "{file}");
        }
    }
}

#[test]
fn no_kind_of_conflict_graph_gives_more_arcs_than_degree_constraints() {
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let (count, density) = (rng.usize(2..50), rng.f64());
        let items = (0..count).map(|_| Item::new([rng.u64(20..=100)], 1)).collect();
        let mut job = Instance::new(vec![Bin::new([150])], items);
        job.merge = rng.bool();
        let places = Vec::from_iter((0..count).map(|_| rng.f64()));
        let is_conflict = |&(a, b): &(usize, usize)| match seed % 4 {
            0 => rng.f64() < density,
            1 => rng.f64() < density / 20.0,
            2 => places[a].midpoint(places[b]) < density,
            _ => (places[a] - places[b]).abs() < density / 2.0,
        };
        job.conflicts = pairs(count).filter(is_conflict).collect();
        let [ours, theirs] =
            [&job, &with_degree_constraints(&job)].map(|it| compile(it).column_count());
        assert!(ours <= theirs, "seed {seed}: {ours} arcs against {theirs}");
        job.merge = false;
        let of_file = compile(&lowered(&job)).column_count();
        assert!(of_file <= theirs, "seed {seed}: {of_file} arcs against {theirs}");
    }
}

/// Their flags take two words, four, and more.
#[test]
fn many_items_in_conflict_have_a_path_for_just_the_pairs_that_may_share_a_bin() {
    for count in [100, 200, 300] {
        let mut rng = Rng::with_seed(count as u64);
        let items = (0..count).map(|_| Item::new([rng.u64(34..=50)], 1)).collect();
        let mut job = Instance::new(vec![Bin::new([100])], items);
        (job.merge, job.conflicts) = (false, pairs(count).filter(|_| rng.bool()).collect());
        let model = compile(&job);
        assert_no_path_has_a_conflict(&model);
        let mut arcs = Vec::from_iter(model.arcs().unwrap().filter(|arc| arc.head != 0));
        arcs.sort_by_key(|arc| arc.tail);
        let (mut earlier, mut found) = (vec![BTreeSet::new(); model.row_count()], BTreeSet::new());
        for FlowArc { tail, head, kind, .. } in arcs {
            match kind {
                ArcKind::Piece { item, .. } => {
                    found.extend(earlier[tail].iter().map(|&it| (item.max(it), item.min(it))));
                    earlier[head].insert(item);
                }
                _ => earlier[head] = &earlier[head] | &earlier[tail],
            }
        }
        assert_eq!(found.len() + job.conflicts.len(), pairs(count).count());
    }
}

#[test]
fn a_real_solver_finds_the_optimum_that_enumeration_does() {
    let Some(solver) = Solver::any() else { return };
    let (scratch, mut jobs, mut files) = (Scratch::new(), Vec::new(), Vec::new());
    let mut mattered = 0;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let mut job = random_job(&mut rng, false);
        job.conflicts.clear();
        let (without, density) = (best_score(&job), rng.u8(3..10));
        job.conflicts = pairs(job.items.len()).filter(|_| rng.u8(..10) < density).collect();
        let Some(best) = best_score(&job) else { continue };
        mattered += usize::from(Some(best) != without);
        let mut options = ModelOptions::default();
        match seed % 5 {
            0 => options.reduce = true,
            1 => options.prune = true,
            2 if job.max_classes.is_none() => options.formulation = Formulation::Patterns,
            _ => {}
        }
        let model = Model::compile(&job, &options, &Control::default()).unwrap();
        files.push(scratch.write(&format!("{seed}.mps"), text_of(&model, ModelFormat::Mps)));
        let mapping = text_of(&model, ModelFormat::Mapping);
        jobs.push((job, best, mapping));
    }
    assert!(mattered >= 10, "conflicts changed only {mattered} optima");
    for ((job, best, mapping), solution) in jobs.into_iter().zip(solver.solve_all(&files)) {
        let model = Model::from_mapping("m.afg", mapping.as_bytes(), &Control::default()).unwrap();
        let packing = model.decode_file(solution.unwrap()).unwrap();
        assert_eq!(score(&job, &packing), best, "{job:?}");
        assert!(model.encode(&packing).is_ok(), "{job:?}");
    }
}

#[test]
fn many_pieces_in_conflict_cost_no_more_arcs_than_they_do_apart() {
    let bins = vec![Bin::new([100_000]).with_quantity(2)];
    let mut job = Instance::new(bins, vec![Item::new([1], 20_000), Item::new([2], 20_000)]);
    job.conflicts = vec![(0, 1)];
    assert!(compile(&job).column_count() <= 2 * 40_000 + 2);
}

#[test]
fn stored_models_decode_rebuild_and_take_a_start_however_they_kept_their_conflicts() {
    for name in ["mapping-1/modes", "mapping-1/slots", "mapping-3/conflicts"] {
        let sample = |ending: &str| project("tests/formats").join(format!("{name}.{ending}"));
        let model = Model::open(sample("afg"), &Control::default()).unwrap();
        let lp = std::fs::read_to_string(sample("lp")).unwrap();
        assert_eq!(text_of(&model, ModelFormat::Lp), lp);
        let packing = model.decode_file(sample("glpk")).unwrap();
        assert_eq!(packing.objective, Decimal::from(4));
        let values = model.encode(&packing).unwrap();
        assert_eq!(model.decode_values(&values).unwrap().objective, packing.objective);
    }
}

#[test]
fn a_clique_bounds_the_bins() {
    let mut job = Instance::new(vec![Bin::new([10])], vec![Item::new([1], 1); 5]);
    (job.items[0].demand, job.conflicts) = (11, pairs(4).collect());
    let facts = Inspection::of_instance(&job, &Control::default()).unwrap().json();
    let facts: serde_json::Value = serde_json::from_str(&facts).unwrap();
    assert_eq!(facts["bound"]["bins"], 2 + 3);
}

/// Grötzsch's graph has no triangle, and needs four colours.
#[test]
fn a_graph_is_coloured_by_solve_and_by_its_model() {
    let around = (0..5).flat_map(|at| {
        let next = (at + 1) % 5;
        [(at, next), (at, next + 5), (at + 5, next), (at + 5, 10)]
    });
    let edges: String = around.map(|(a, b)| format!("e {} {}\n", a + 1, b + 1)).collect();
    let scratch = Scratch::new();
    scratch.write("graph.col", format!("p edge 11 20\n{edges}"));
    let report = scratch.arcpack("solve graph.col --format json").succeeds().json();
    assert_eq!([&report["objective"], &report["bound"]], [4, 4]);
    scratch.arcpack("vbp2lp graph.col -o m.mps").succeeds();
    let Some(solution) = Solver::any().and_then(|it| it.solve(&scratch.path("m.mps"))) else {
        return;
    };
    let model = Model::open(scratch.path("m.afg"), &Control::default()).unwrap();
    assert_eq!(model.decode_file(solution).unwrap().objective, Decimal::from(4));
}
