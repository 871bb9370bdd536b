//! The assignment block as rows and columns, bin by bin.

use super::group::{BinColumn, GroupColumns, GroupItem};
use super::{Assignment, ScaledDimension};
use crate::model::legend::{LegendKind, Meaning};
use crate::model::program::{Column, Relation, Row, RowName, Structure, Wiring};

/// Where the rows of one bin start, by kind.
struct BinRows {
    symmetry: usize,
    capacities: usize,
    links: usize,
    conflicts: usize,
}

impl BinRows {
    fn new(group: &GroupColumns, symmetry: usize) -> Self {
        let links = symmetry + 1 + group.dimensions.len();
        Self { symmetry, capacities: symmetry + 1, links, conflicts: links + group.links.len() }
    }

    fn visit_conflicts(&self, member: &GroupItem, mut visit: impl FnMut(usize, i64)) {
        member.conflicts.iter().for_each(|&conflict| visit(self.conflicts + conflict as usize, 1));
    }
}

impl Assignment {
    /// The type whose empty bins `column` counts. It lies past the groups.
    fn empty_type(&self, column: usize) -> usize {
        self.empties[column - self.end().column]
    }

    /// Visits the capacity rows of a bin, which start at `first`, where `coefficient` is not 0.
    fn visit_capacities(
        &self,
        group: &GroupColumns,
        first: usize,
        coefficient: impl Fn(&ScaledDimension) -> i64,
        mut visit: impl FnMut(usize, i64),
    ) {
        let coefficients = group.dimensions.iter().map(|&d| coefficient(&self.dimensions[d]));
        (first..).zip(coefficients).filter(|it| it.1 != 0).for_each(|(row, it)| visit(row, it));
    }
}

impl Structure for Assignment {
    fn rows(&self) -> usize {
        self.end().row
    }

    fn row(&self, row: usize, number: usize) -> Row {
        let at = self.starts.partition_point(|start| start.row <= row) - 1;
        let (group, offset) = (&self.groups[at], row - self.starts[at].row);
        let rows = BinRows::new(group, row - offset % group.rows_per_bin());
        let (name, rhs) = if row == rows.symmetry {
            (RowName::Symmetry(number), offset == 0)
        } else if row < rows.links {
            (RowName::Capacity(number), false)
        } else if row < rows.conflicts {
            let member = &group.members[group.links[row - rows.links]];
            (RowName::Presence(number), member.presence.is_none())
        } else {
            (RowName::Conflict(number), true)
        };
        Row { name, relation: Relation::AtMost, rhs: rhs.into() }
    }

    fn columns(&self) -> usize {
        self.end().column + self.empties.len()
    }

    fn column(&self, column: usize, wiring: &Wiring) -> Column {
        let Some((at, _, variable)) = self.locate(column) else {
            return wiring.bins[self.empty_type(column)].column;
        };
        let group = &self.groups[at];
        let (cost, upper) = match variable {
            BinColumn::Type(at) => (wiring.bins[group.types[at]].column.cost, 1),
            BinColumn::Presence(_) => (None, 1),
            BinColumn::Pieces(at) => {
                let option = group.options[at];
                (wiring.pieces[option.incarnation].column.cost, option.copies)
            }
        };
        Column { cost, upper: Some(upper) }
    }

    fn entries(
        &self,
        column: usize,
        wiring: &Wiring,
        first_row: usize,
        mut visit: impl FnMut(usize, i64),
    ) {
        let Some((at, bin, variable)) = self.locate(column) else {
            return wiring.bins[self.empty_type(column)].visit(visit);
        };
        let (group, start) = (&self.groups[at], self.starts[at]);
        let rows = BinRows::new(group, first_row + start.row + bin * group.rows_per_bin());
        match variable {
            BinColumn::Type(at) => {
                let room = |it: &ScaledDimension| -it.capacities[group.types[at]].cast_signed();
                wiring.bins[group.types[at]].visit(&mut visit);
                visit(rows.symmetry, 1);
                self.visit_capacities(group, rows.capacities, room, &mut visit);
                if bin as u64 + 1 < group.bins {
                    visit(rows.symmetry + group.rows_per_bin(), -1);
                }
            }
            BinColumn::Presence(at) => {
                let member = &group.members[group.presences[at]];
                if let Some(link) = member.link {
                    visit(rows.links + link, -member.most.cast_signed());
                }
                rows.visit_conflicts(member, visit);
            }
            BinColumn::Pieces(at) => {
                let option = group.options[at];
                let member = &group.members[option.member];
                let weight = |it: &ScaledDimension| it.weights[option.incarnation].cast_signed();
                wiring.pieces[option.incarnation].visit(&mut visit);
                self.visit_capacities(group, rows.capacities, weight, &mut visit);
                if let Some(link) = member.link {
                    visit(rows.links + link, 1);
                }
                if member.presence.is_none() {
                    rows.visit_conflicts(member, visit);
                }
            }
        }
    }

    fn column_meaning(&self, column: usize) -> Meaning<'_> {
        let Some((at, bin, variable)) = self.locate(column) else {
            return Meaning::of_bin(LegendKind::EmptyBins, self.empty_type(column));
        };
        let group = &self.groups[at];
        let meaning = match variable {
            BinColumn::Type(at) => Meaning::of_bin(LegendKind::Open, group.types[at]),
            BinColumn::Presence(at) => {
                Meaning::of_item(LegendKind::Presence, group.members[group.presences[at]].item)
            }
            BinColumn::Pieces(at) => {
                let incarnation = Some(group.options[at].incarnation);
                Meaning { incarnation, ..Meaning::of(LegendKind::Piece) }
            }
        };
        Meaning { bin_number: Some(self.starts[at].bin + bin), ..meaning }
    }

    fn row_meaning(&self, row: usize) -> Meaning<'_> {
        let at = self.starts.partition_point(|start| start.row <= row) - 1;
        let (group, start) = (&self.groups[at], self.starts[at]);
        let bin = (row - start.row) / group.rows_per_bin();
        let rows = BinRows::new(group, start.row + bin * group.rows_per_bin());
        let meaning = if row == rows.symmetry {
            Meaning::of(LegendKind::Symmetry)
        } else if row < rows.links {
            let dimension = Some(group.dimensions[row - rows.capacities]);
            Meaning { dimension, ..Meaning::of(LegendKind::Capacity) }
        } else if row < rows.conflicts {
            Meaning::of_item(LegendKind::Link, group.members[group.links[row - rows.links]].item)
        } else {
            let [item, other] = group.conflicts[row - rows.conflicts].map(|it| it as usize);
            Meaning { other_item: Some(other), ..Meaning::of_item(LegendKind::Conflict, item) }
        };
        Meaning { bin_number: Some(start.bin + bin), ..meaning }
    }

    fn memory(&self) -> usize {
        self.groups.iter().map(GroupColumns::memory).sum()
    }
}
