//! The legend as a CSV file. Items, options, bins and dimensions count from 1, as in reports.

use std::fmt::{self, Formatter};

use super::LegendLine;
use crate::instance::Instance;
use crate::model::Model;
use crate::model::write::document::ModelFile;
use crate::text::text_cell;

const HEADER: &str = "name,axis,index,kind,item,item_name,option,bin,bin_name,merged,tail,head,\
                      node,bin_number,dimension,other_item,pieces\n";

pub(in crate::model) fn document(model: &Model) -> ModelFile<'_> {
    let mut document = ModelFile::default();
    document.text(HEADER);
    document.each(model.column_count() + model.row_count(), 64, |line, text| {
        let line = model.legend_line(line);
        text.show(fmt::from_fn(|f| write_line(f, &model.instance, &line)));
    });
    document
}

fn write_line(f: &mut Formatter, instance: &Instance, line: &LegendLine) -> fmt::Result {
    let LegendLine {
        name,
        is_row,
        index,
        kind,
        item,
        option,
        bin,
        merged,
        tail,
        head,
        node,
        bin_number,
        dimension,
        other_item,
        pieces,
    } = line;
    let number = |number: &Option<usize>| number.map(|it| it.to_string()).unwrap_or_default();
    let from_1 = |position: &Option<usize>| number(&position.map(|it| it + 1));
    let text = |name: Option<&str>| name.map(text_cell).unwrap_or_default();
    // A spreadsheet takes numbers with a plus between them for text, in every locale.
    let merged: Vec<_> = merged.iter().map(|twin| (twin + 1).to_string()).collect();
    let piece = |(item, option, copies): &(usize, usize, u64)| {
        format!("{copies}x{}:{}", item + 1, option + 1)
    };
    let cells = [
        from_1(item),
        text(item.and_then(|item| instance.items[item].name.as_deref())),
        from_1(option),
        from_1(bin),
        text(bin.and_then(|bin| instance.bins[bin].name.as_deref())),
        merged.join("+"),
        number(tail),
        number(head),
        number(node),
        from_1(bin_number),
        from_1(dimension),
        from_1(other_item),
        pieces.iter().map(piece).collect::<Vec<_>>().join("+"),
    ];
    let axis = if *is_row { "row" } else { "column" };
    writeln!(f, "{name},{axis},{index},{},{}", kind.word(), cells.join(","))
}
