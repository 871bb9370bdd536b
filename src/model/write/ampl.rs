//! An arc-flow model and its data in the language that AMPL and GNU MathProg share.
//!
//! `A`, `ArcId`, `Flow` and `TotalCost` are named as in VPSolver's files, for the scripts that
//! users run on those.

use super::document::ModelFile;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::instance::{Feature, Features};
use crate::model::{Model, Relation};

/// These files have only arcs, and take every linking row for a demand.
/// LP and MPS render any model, and so need no such list.
const SUPPORTED: Features = Features::VECTOR_PACKING.with(&[Feature::Conflicts, Feature::Groups]);

// The objective names every arc, so that MathProg numbers the columns as the MPS file does.
const MODEL: &str = r#"# An arc-flow model for packing. To give its solution to `arcpack sol2patterns`:
#   GLPK: glpsol --math MODEL --data DATA -w SOLUTION
#   AMPL: printf {(u,v,l) in A} "%d %.17g\n", ArcId[u,v,l], Flow[u,v,l] > SOLUTION;

param NodeCount integer, >= 1;
set V := 0 .. NodeCount - 1;

set Items;
param Demand{Items} >= 0;
param Exact{Items} binary;

set A dimen 3;                        # tail, head, label
param ArcId{A} integer;
param Item{A} integer;                # 0 for a loss arc
param Cost{A};
param Upper{A};                       # -1 for no bound

var Flow{A} INTEGER>= 0;

minimize TotalCost: sum{(u,v,l) in A} Cost[u,v,l] * Flow[u,v,l];

subject to Meet{i in Items: Exact[i] = 1}:
    sum{(u,v,l) in A: Item[u,v,l] = i} Flow[u,v,l] = Demand[i];
subject to Cover{i in Items: Exact[i] = 0}:
    sum{(u,v,l) in A: Item[u,v,l] = i} Flow[u,v,l] >= Demand[i];
subject to Conserve{k in V}:
    sum{(u,k,l) in A} Flow[u,k,l] - sum{(k,v,l) in A} Flow[k,v,l] = 0;
subject to Bound{(u,v,l) in A: Upper[u,v,l] >= 0}:
    Flow[u,v,l] <= Upper[u,v,l];

end;
"#;

pub(super) fn model(model: &Model) -> Result<ModelFile<'_>> {
    graph(model)?;
    let mut document = ModelFile::default();
    document
        .text(MODEL.replace("INTEGER", if model.options.continuous { "" } else { "integer, " }));
    Ok(document)
}

pub(super) fn data(model: &Model) -> Result<ModelFile<'_>> {
    let (graph, program) = (graph(model)?, &model.program);
    let items = program.linking_rows.len();
    let mut document = ModelFile::default();
    document.text(format!("data;\n\nparam NodeCount := {};\n\n", graph.nodes));
    document.text("param: Items: Demand Exact :=\n");
    document.each(items, 10, |item, text| {
        let row = program.row(item);
        let exact = if row.relation == Relation::Equal { b" 1\n" } else { b" 0\n" };
        text.natural(item as u64 + 1).put(b" ").integer(row.rhs).put(exact);
    });
    document.text(";\n\nparam: A: ArcId Item Cost Upper :=\n");
    document.each(program.columns(), 32, move |index, text| {
        let (arc, column) = (graph.arcs[index], program.column(index));
        let mut item = 0;
        program.entries(index, |row, _| item = if row < items { row + 1 } else { item });
        for number in [arc.tail, arc.head, arc.label, index as u32, item as u32] {
            text.natural(number.into()).put(b" ");
        }
        match column.cost {
            Some(cost) => text.show(program.written_cost(cost)).put(b" "),
            None => text.put(b"0 "),
        };
        match column.upper {
            Some(upper) => text.natural(upper).put(b"\n"),
            None => text.put(b"-1\n"),
        };
    });
    document.text(";\n\nend;\n");
    Ok(document)
}

fn graph(model: &Model) -> Result<&Graph> {
    if model.is_block() {
        return Err(Error::usage("AMPL files are not written for a block").help("write LP or MPS"));
    }
    let supported = model.problem.features.require_within(SUPPORTED, "the AMPL format");
    supported.map_err(|error| error.help("write LP or MPS"))?;
    model.graph().filter(|_| model.program.extra_columns.is_empty()).ok_or_else(|| {
        Error::usage("AMPL files are written only for the arc-flow formulations")
            .help("write LP or MPS, or use the formulation `full` or `simple`")
    })
}
