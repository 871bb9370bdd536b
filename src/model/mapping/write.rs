//! Writing the mapping file.

use super::{OPENING, OPTIONAL, trailer};
use crate::graph::Graph;
use crate::instance::Sense;
use crate::model::write::document::ModelFile;
use crate::model::write::text::{ShortText, Text};
use crate::model::{BlockKind, Model};

pub(in crate::model) fn document(model: &Model) -> ModelFile<'_> {
    let mut document = ModelFile::default();
    problem(&mut document, model);
    if model.program.blocks.len() > 1 || !model.program.extra_columns.is_empty() {
        document.text(format!("{OPTIONAL}\n"));
    }
    for block in &model.program.blocks {
        let (document, count) = (&mut document, block.columns.len());
        match &block.kind {
            BlockKind::Flow(flow) => arcs(document, &flow.graph),
            BlockKind::Stage(stage) => arcs(document, &stage.flow.graph),
            BlockKind::Patterns(it) => records(document, count, |at, into| it.record(at, into)),
            BlockKind::Reflect(it) => records(document, count, |at, into| it.record(at, into)),
            BlockKind::Assignment(it) => {
                records(document, it.record_count(), |at, into| it.record(at, into))
            }
        }
    }
    document.text(trailer::opening(model));
    document.seal(trailer::closing);
    document
}

/// The lowered problem, as an `.mvp` file with its options.
fn problem<'a>(document: &mut ModelFile<'a>, model: &'a Model) {
    let problem = &model.problem;
    let (dimensions, bins, items) = (problem.dimensions(), &problem.bins, &problem.items);
    document.text(format!("{OPENING}$INSTANCE{{\n{dimensions}\n{}\n", bins.len()));
    document.each(bins.len(), 4 * dimensions + 8, |bin, text| {
        vector(text, &bins[bin].capacity).put(b" ").integer(bins[bin].cost).put(b" ");
        // More than this many bins could never be used.
        let quantity = bins[bin].quantity.map(|quantity| quantity.try_into().unwrap_or(i64::MAX));
        text.integer(quantity.unwrap_or(-1)).put(b"\n");
    });
    document.text(format!("{}\n", items.len()));
    document.each(problem.incarnations.len(), 4 * dimensions + 8, |index, text| {
        let (earlier, later) = problem.incarnations.split_at(index);
        let item = later[0].item;
        if earlier.last().is_none_or(|previous| previous.item != item) {
            let count = later.iter().take_while(|incarnation| incarnation.item == item).count();
            text.natural(count as u64).put(b" ").natural(items[item].demand).put(b"\n");
        }
        vector(text, &later[0].weight).put(b"\n");
    });
    let senses = items.iter().map(|item| if item.sense == Sense::Equal { "=" } else { ">" });
    document.text(format!(
        "}};\n$VTYPE{{{}}};\n$CTYPE{{{}}};\n$METHOD{{-3}};\n$RELAX{{{}}};\n$BINARY{{{}}};\n\
         #INSTANCE_END#\n",
        if model.options.continuous { 'C' } else { 'I' },
        senses.collect::<Vec<_>>().join(","),
        u8::from(model.instance.directives.relax),
        u8::from(problem.binary),
    ));
}

fn vector<'t, 'b>(text: &'t mut Text<'b>, numbers: &[u64]) -> &'t mut Text<'b> {
    numbers.iter().fold(text, |text, &number| text.put(b" ").natural(number))
}

fn arcs<'a>(document: &mut ModelFile<'a>, graph: &'a Graph) {
    let targets: Vec<String> = graph.targets.iter().map(u32::to_string).collect();
    document.text(format!(
        "#GRAPH_BEGIN#\n$NBTYPES{{{}}};\n$S{{0}};\n$Ts{{{}}};\n$LOSS{{{}}};\n$NV{{{}}};\n\
         $NA{{{}}};\n$ARCS{{\n",
        targets.len(),
        targets.join(","),
        graph.loss,
        graph.nodes,
        graph.arcs.len(),
    ));
    let spelled = |count: usize, end: &[u8; 1]| -> Vec<ShortText> {
        (0..count as u64)
            .map(|number| ShortText::of(|text| _ = text.natural(number).put(end)))
            .collect()
    };
    let (nodes, labels) = (spelled(graph.nodes, b" "), spelled(graph.loss as usize + 1, b"\n"));
    document.section(graph.arcs.len(), 14, move |columns, text| {
        let (nodes, labels) = (&nodes[..], &labels[..]);
        for arc in &graph.arcs[columns] {
            let (tail, head) = (&nodes[arc.tail as usize], &nodes[arc.head as usize]);
            text.short(|text| _ = text.word(tail).word(head).word(&labels[arc.label as usize]));
        }
    });
    document.text("};\n#GRAPH_END#\n");
}

/// Columns that are no arcs of VPSolver's kind: a section that it refuses, not one it misreads.
fn records<'a>(
    document: &mut ModelFile<'a>,
    count: usize,
    record: impl Fn(usize, &mut Vec<u64>) + Sync + 'a,
) {
    document.text(format!("#COLUMNS_BEGIN#\n$NC{{{count}}};\n$COLUMNS{{\n"));
    document.section(count, 32, move |columns, text| {
        let mut numbers = Vec::new();
        for column in columns {
            numbers.clear();
            record(column, &mut numbers);
            vector(text.natural(numbers.len() as u64), &numbers).put(b"\n");
        }
    });
    document.text("};\n#COLUMNS_END#\n");
}
