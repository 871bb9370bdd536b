//! The breadth-first builder against the depth-first one. Only problems with many patterns get
//! fronts, so here small ones are given them.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::graph::build::conflicts::Flags;
use crate::graph::build::depth_first;
use crate::graph::build::fitting::FitIndex;
use crate::graph::build::levels::{levels, paper_order};
use crate::graph::oracle::Shape;

/// Tail, head and label, with nodes as their fills.
fn by_fills<'a>(main: &'a MainGraph, lanes: &Lanes<0>) -> BTreeSet<(&'a [u64], &'a [u64], u32)> {
    let fill = |node: u32| lanes.nth(&main.fills, node as usize);
    main.arcs.iter().map(|arc| (fill(arc.tail), fill(arc.head), arc.label)).collect()
}

/// A problem of this `shape`, perhaps binary, whose first dimension may have a large unit.
fn draw(shape: Shape, rng: &mut Rng) -> Problem {
    let mut problem = Problem { binary: rng.bool(), ..shape.draw(rng) };
    let (unit, rest) = (rng.u64(1..4) << (20 * rng.u32(..3)), rng.u64(..2));
    problem.bins.iter_mut().for_each(|bin| bin.capacity[0] = bin.capacity[0] * unit + rest);
    problem.incarnations.iter_mut().for_each(|it| it.weight[0] *= unit);
    problem
}

/// The breadth-first graph, however few the patterns.
fn with_tables(problem: &Problem, levels: &[Level], lanes: &Lanes<0>) -> Option<MainGraph> {
    let (loss, control) = (problem.incarnations.len() as u32, &Control::default().with_threads(2));
    let main = if let Some(grid) = Grid::new(problem, levels) {
        let tables =
            PairTables::new(problem, levels, lanes, &grid, usize::MAX, control).unwrap()?;
        expand(levels, lanes, &grid, tables, loss, control)
    } else {
        let grid = Grid::new(problem, levels)?;
        let fronts = Fronts::new(levels, &grid, usize::MAX, control).unwrap()?;
        expand(levels, lanes, &grid, fronts, loss, control)
    };
    Some(main.unwrap())
}

#[test]
fn both_builders_make_the_same_main_graph() {
    let crowded = Shape { items: 9, demand: 6, capacity: 300, weight: (4, 40), ..Shape::MIXED };
    let wide = Shape { items: 12, demand: 2, capacity: 20_000, weight: (8, 45), ..crowded };
    let mut compared = [0; 4];
    for seed in 0..2400 {
        let shape = [crowded, wide].get(seed as usize % 12).copied().unwrap_or(Shape::MIXED);
        let problem = draw(Shape { dimensions: 3, ..shape }, &mut Rng::with_seed(seed));
        let levels = levels(&problem, &paper_order(&problem));
        let lanes = Lanes::new(&problem.max_capacity());
        let fitting = FitIndex::new(&problem, &levels, &Flags::default(), lanes);
        let Some(breadth) = with_tables(&problem, &levels, &fitting.lanes) else { continue };
        let counts = PatternCounts::new(&problem, &levels, &fitting.tightest);
        let depth =
            depth_first::build(&problem, &levels, &fitting, &counts, None, &Control::default())
                .unwrap();
        let [own, other] = [&breadth, &depth].map(|main| by_fills(main, &fitting.lanes));
        assert!(own == other, "{problem:?}: {:x?}", (&own - &other, &other - &own));
        assert_eq!(breadth.arcs.len(), depth.arcs.len(), "{problem:?}");
        assert!(breadth.has_repeats || own.len() == breadth.arcs.len());
        compared[problem.dimensions()] += 1;
    }
    assert!(compared[2] > 300 && compared[3] > 300, "{compared:?}");
}

/// One bin type of this `capacity` in three dimensions, and items of a tenth to two fifths of it.
fn vectors(capacity: u64, items: usize, demand: u64, rng: &mut Rng) -> Problem {
    let mut item = |_| {
        let size = [(); 3].map(|()| rng.u64(capacity / 10..=2 * capacity / 5));
        crate::Item::new(size, rng.u64(1..=demand))
    };
    let bins = vec![crate::Bin::new([capacity; 3])];
    let instance = crate::Instance::new(bins, (0..items).map(&mut item).collect());
    crate::problem::lower(&instance, &Control::default()).unwrap().0
}

#[test]
fn fronts_are_made_only_where_patterns_outnumber_their_entries() {
    let has_fronts = |capacity, items| {
        let problem = vectors(capacity, items, 1, &mut Rng::with_seed(1));
        let levels = levels(&problem, &paper_order(&problem));
        let (lanes, counts) =
            (Lanes::new(&[capacity; 3]), PatternCounts::new(&problem, &levels, &[0]));
        build(&problem, &levels, &lanes, &counts, &Control::default()).unwrap().is_some()
    };
    assert!(has_fronts(50, 50));
    assert!(!has_fronts(50, 8) && !has_fronts(10_000, 50) && !has_fronts(1 << 20, 50));
}

#[test]
fn fronts_give_up_past_their_entries_or_their_share_of_the_memory() {
    let problem = vectors(3000, 60, 1, &mut Rng::with_seed(1));
    let levels = levels(&problem, &paper_order(&problem));
    let (grid, control) = (Grid::new(&problem, &levels).unwrap(), Control::default());
    assert!(Fronts::new(&levels, &grid, 1_000_000, &control).unwrap().is_some());
    assert!(Fronts::new(&levels, &grid, 10_000, &control).unwrap().is_none());
    let tight = control.with_max_memory(200_000);
    assert!(Fronts::new(&levels, &grid, 1_000_000, &tight).unwrap().is_none());
}

#[test]
fn the_sample_is_within_a_factor_of_two_of_the_patterns() {
    fn count(levels: &[Level], grid: &Grid<3>, level: usize, mut room: point::Point<3>) -> usize {
        let Some(Level { copies, .. }) = levels.get(level) else { return 1 };
        let mut patterns = count(levels, grid, level + 1, room);
        for _ in 0..*copies {
            if grid.weights[level].fits(room) {
                room = room - grid.weights[level];
                patterns += count(levels, grid, level + 1, room);
            }
        }
        patterns
    }

    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let problem = vectors(1000, rng.usize(1..30), 1 + 4 * (seed % 2), rng);
        let levels = levels(&problem, &paper_order(&problem));
        let grid = Grid::new(&problem, &levels).unwrap();
        let (sampled, counted) =
            (sample::patterns(&levels, &grid), count(&levels, &grid, 0, grid.empty));
        assert!(sampled <= 2 * counted && counted <= 2 * sampled, "{sampled}, {counted}");
    }
}
