//! Programs that no formulation makes yet, through the writers, the mapping file and decoding.

use super::*;
use crate::model::formulate::tests::solve;
use crate::{Bin, Control, Decimal, Instance, Item, Model, ModelFormat, ModelOptions};

/// Bars of 10 for three pieces of 4 and one of 6.
fn model() -> Model {
    let instance = Instance::new(vec![Bin::new([10])], vec![Item::new([4], 3), Item::new([6], 1)]);
    Model::compile(&instance, &ModelOptions::default(), &Control::default()).unwrap()
}

fn text(model: &Model, format: ModelFormat) -> String {
    let mut bytes = Vec::new();
    model.write(format, &mut bytes, &Control::default()).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn reopened(model: &Model) -> Model {
    let mapping = text(model, ModelFormat::Mapping);
    let stored = Model::from_mapping("m.afg", mapping.as_bytes(), &Control::default()).unwrap();
    assert_eq!(stored.program, model.program);
    stored
}

#[test]
fn two_blocks_share_linking_rows_in_any_order() {
    let mut model = model();
    let Block { kind, wiring, .. } = model.program.blocks.remove(0);
    // The second block's bins cost 3, and the first row asks for one more of them than of the others.
    let rows = vec![
        Row { name: RowName::Quantity(0), relation: Relation::AtMost, rhs: -1 },
        model.program.linking_rows[1],
        model.program.linking_rows[0],
    ];
    let block = |cost, coefficient| {
        let mut wiring = wiring.clone();
        (wiring.pieces[0].entries, wiring.pieces[1].entries) = (vec![(2, 1)], vec![(1, 1)]);
        (wiring.bins[0].column.cost, wiring.bins[0].entries) = (Some(cost), vec![(0, coefficient)]);
        (kind.clone(), wiring)
    };
    model.program = Program::new(rows, vec![block(1, 1), block(3, -1)], Vec::new(), 0);
    let model = reopened(&model);

    let (objective, values) = solve(&model, true).unwrap();
    assert_eq!(objective.round(), 6.0);
    assert_eq!(model.decode_values(&values).unwrap().objective, Decimal::TWO);
    let mut names: Vec<_> = model.constraints().map(|row| row.name).collect();
    assert_eq!(names[..4], ["Q0", "B1", "B0", "F0"]);
    names.sort();
    assert!(names.is_sorted_by(|a, b| a < b));
    assert!(text(&model, ModelFormat::Lp).contains(" <= -1\nB1:"));
    let (mps, last) = (text(&model, ModelFormat::Mps), model.column_count() - 1);
    assert!(mps.contains(" R Q0 -1\n") && mps.contains(&format!(" UI B X{last:x} ")), "{mps}");
}

#[test]
fn a_block_needs_no_linking_rows() {
    let mut model = model();
    let Block { kind, mut wiring, rows, .. } = model.program.blocks.remove(0);
    wiring.pieces.iter_mut().for_each(|terms| terms.entries.clear());
    model.program = Program::new(Vec::new(), vec![(kind, wiring)], Vec::new(), 0);
    let model = reopened(&model);
    assert_eq!(model.row_count(), rows.len());
    assert!(text(&model, ModelFormat::Lp).contains("Subject To\nF0:"));
    assert_eq!(solve(&model, true).unwrap().0, 0.0);
}
