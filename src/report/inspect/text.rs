//! An inspection for people: a paragraph or table per topic, none longer than a screen.

use std::fmt::{self, Display, Formatter};

use super::{Inspection, Least, Lowered, ModelSize};
use crate::error::printable;
use crate::report::table::Align::{Left, Right};
use crate::report::table::Table;
use crate::text::{counted, grouped};

/// Longer lists are cut short; the JSON has them whole.
const MOST_ROWS: usize = 12;

impl Display for Inspection {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.write_brief(f)?;
        write!(f, "\n{}\n{}\n{}", self.sizes(), self.stock(), self.lower_bounds())?;
        if !self.stages.is_empty() {
            write!(f, "\n{}", self.graph())?;
        }
        if let Some(ModelSize { rows, columns, nonzeros }) = self.model {
            let (rows, columns) = (counted(rows, "row"), counted(columns, "column"));
            writeln!(f, "\nModel: {rows}, {columns}, {}", counted(nonzeros, "nonzero"))?;
        }
        Ok(())
    }
}

impl Inspection {
    fn write_brief(&self, f: &mut Formatter) -> fmt::Result {
        if let Some(name) = &self.name {
            write!(f, "{}: ", printable(name))?;
        }
        let shape = |items, bins, dimensions| {
            let (bins, dimensions) = (counted(bins, "bin type"), counted(dimensions, "dimension"));
            format!("{}, {bins}, {dimensions}", counted(items, "item"))
        };
        let given = shape(self.items, self.bins.len(), self.dimensions.len());
        writeln!(f, "{} of {given}", counted(self.pieces, "piece"))?;
        let rules = [
            (self.options > self.items).then(|| counted(self.options, "option") + " in all"),
            (!self.kerf.0.is_zero()).then(|| format!("kerf {}", self.kerf)),
            self.max_items.map(|most| format!("at most {} in a bin", counted(most, "piece"))),
            self.binary.then(|| "binary patterns".into()),
            (self.conflicts > 0).then(|| counted(self.conflicts, "conflict")),
        ];
        let rules: Vec<String> = rules.into_iter().flatten().collect();
        if !rules.is_empty() {
            writeln!(f, "With {}", rules.join(", "))?;
        }
        let Lowered { dimensions, bins, items } = self.lowered;
        match shape(items, bins, dimensions) {
            lowered if lowered != given => writeln!(f, "Modelled as {lowered}"),
            _ => Ok(()),
        }
    }

    fn sizes(&self) -> Table {
        let mut table = Table::new(&[
            ("Sizes", Left),
            ("Smallest", Right),
            ("Largest", Right),
            ("Total", Right),
        ]);
        first_rows(&mut table, &self.dimensions, |it| {
            [it.name.clone(), cell(it.smallest), cell(it.largest), cell(it.total)]
        });
        table
    }

    fn stock(&self) -> Table {
        let columns =
            [("Bin type", Left), ("Capacity", Right), ("Cost", Right), ("In stock", Right)];
        let mut table = Table::new(&columns);
        first_rows(&mut table, &self.bins, |bin| {
            let capacity: Vec<String> = bin.capacity.iter().map(ToString::to_string).collect();
            let quantity = bin.quantity.map_or("unlimited".into(), grouped);
            [bin.name.clone(), capacity.join(", "), bin.cost.to_string(), quantity]
        });
        table
    }

    fn lower_bounds(&self) -> Table {
        let mut table = Table::new(&[("Lower bound", Left), ("Bins", Right), ("Cost", Right)]);
        let row = |name: &str, least: &Least| {
            [name.to_owned(), least.bins.map_or("infeasible".into(), grouped), cell(least.cost)]
        };
        first_rows(&mut table, &self.bounds, |bound| row(&bound.argument, &bound.least));
        table.row(&row("together", &self.bound));
        table
    }

    fn graph(&self) -> Table {
        let mut table = Table::new(&[("Graph", Left), ("Vertices", Right), ("Arcs", Right)]);
        for size in &self.stages {
            table.row(&[size.stage.into(), grouped(size.vertices), grouped(size.arcs)]);
        }
        table
    }
}

fn cell(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn first_rows<T, const N: usize>(table: &mut Table, list: &[T], row: impl Fn(&T) -> [String; N]) {
    let shown = if list.len() > MOST_ROWS { MOST_ROWS - 1 } else { list.len() };
    list[..shown].iter().for_each(|entry| table.row(&row(entry)));
    if shown < list.len() {
        let mut more = [const { String::new() }; N];
        more[0] = format!("and {} more", grouped(list.len() - shown));
        table.row(&more);
    }
}
