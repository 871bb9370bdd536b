//! The public views of a model say what its files say.

use crate::common::text_of;
use arcpack::{
    ArcKind, Bin, Control, Formulation, Instance, Item, Model, ModelFormat, ModelOptions,
};

/// Has twin items, options, a decimal cost and a limited stock.
fn instance() -> Instance {
    let bins = vec![
        Bin::new([10]).with_cost(arcpack::Decimal::new(25, 1)),
        Bin::new([7]).with_quantity(2),
    ];
    let items = vec![Item::new([5], 1), Item::new([5], 2), Item::new([4], 1).with_option([3])];
    let mut instance = Instance::new(bins, items);
    instance.merge = true;
    instance
}

fn compile(formulation: Formulation, start: bool) -> Model {
    let mut options = ModelOptions::default();
    (options.formulation, options.start) = (formulation, start);
    Model::compile(&instance(), &options, &Control::default()).unwrap()
}

/// The facts of a free MPS file, sorted, each as `section name name value`.
fn facts_in_file(model: &Model) -> Vec<String> {
    let file = text_of(model, ModelFormat::Mps);
    let (mut facts, mut section) = (Vec::new(), "");
    for line in file.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        match (line.starts_with(' '), section) {
            (false, _) => section = words[0],
            (true, "COLUMNS" | "RHS") => {
                let pairs = words[1..].chunks(2).filter(|pair| pair[1] != "0");
                facts
                    .extend(pairs.map(|pair| format!("{section} {} {}", words[0], pair.join(" "))));
            }
            (true, _) => facts.push(format!("{section} {}", words.join(" "))),
        }
    }
    facts.sort();
    facts
}

fn facts_in_views(model: &Model) -> Vec<String> {
    let rows: Vec<_> = model.constraints().collect();
    let mut facts = vec!["ROWS N Z".to_owned()];
    for row in &rows {
        let (sense, rhs) = match (row.lower, row.upper) {
            (Some(lower), None) => ('G', lower),
            (None, Some(upper)) => ('L', upper),
            (lower, upper) => ('E', lower.filter(|_| lower == upper).unwrap()),
        };
        facts.push(format!("ROWS {sense} {}", row.name));
        facts.extend((rhs != 0).then(|| format!("RHS R {} {rhs}", row.name)));
    }
    for (column, variable) in model.variables().enumerate() {
        assert!(variable.integer);
        let cost = variable.cost;
        facts.extend((!cost.is_zero()).then(|| format!("COLUMNS X{column:x} Z {cost}")));
        facts.push(match variable.upper {
            Some(upper) => format!("BOUNDS UI B X{column:x} {upper}"),
            None => format!("BOUNDS LI B X{column:x} 0"),
        });
    }
    for entry in model.coefficients() {
        facts.push(format!("COLUMNS X{:x} {} {}", entry.column, rows[entry.row].name, entry.value));
    }
    facts.sort();
    facts
}

#[test]
fn the_matrix_is_that_of_the_mps_file() {
    for formulation in [Formulation::Full, Formulation::Simple, Formulation::Patterns] {
        let model = compile(formulation, false);
        assert_eq!(facts_in_views(&model), facts_in_file(&model), "{formulation:?}");
        assert!(model.coefficients().map(|entry| (entry.column, entry.row)).is_sorted());
        assert_eq!(model.arcs().is_some(), formulation != Formulation::Patterns);
        assert_eq!(model.start_values(), None);
    }
}

#[test]
fn the_flow_of_the_start_counts_the_bins_and_pieces_of_its_packing() {
    let model = compile(Formulation::Full, true);
    let arcs: Vec<_> = model.arcs().unwrap().collect();
    let mut values = vec![0.0; model.column_count()];
    let (mut bins, mut pieces) = ([0; 2], [0; 3]);
    for &(column, flow) in model.start_values().unwrap() {
        values[column] = flow as f64;
        match arcs[column].kind {
            ArcKind::Feedback { bin } => bins[bin] += flow,
            ArcKind::Piece { item, .. } => pieces[item] += flow,
            _ => {}
        }
    }
    assert_eq!(pieces, [3, 0, 1]);
    for pattern in model.decode_values(&values).unwrap().patterns {
        bins[pattern.bin] -= pattern.count;
    }
    assert_eq!(bins, [0, 0]);
    assert!(arcs.iter().any(|arc| arc.kind == ArcKind::Piece { item: 2, option: 1 }));
}
