//! The CPLEX LP format, in the forms that all solvers read alike.
//!
//! A sign is attached to what follows it, and everything else stands between single spaces: Gurobi
//! and CBC misread anything tighter, and CBC anything looser.

use std::ops::Range;

use super::document::ModelFile;
use super::names::Names;
use super::text::{Digits, Text};
use crate::model::program::{Program, Relation, Span, for_each_span};
use crate::model::transpose::Transpose;

pub(super) fn document<'a>(
    program: &'a Program,
    names: impl Names + 'a,
    is_continuous: bool,
) -> ModelFile<'a> {
    let mut document = ModelFile::default();
    objective_and_rows(&mut document, program, names);
    document.text("Bounds\n");
    for_each_span!(program, span => bounds(&mut document, span, names));
    if !is_continuous {
        integers(&mut document, program, names);
    }
    document.text("End\n");
    document
}

fn objective_and_rows<'a>(
    document: &mut ModelFile<'a>,
    program: &'a Program,
    names: impl Names + 'a,
) {
    let transpose = Transpose::new(program);
    document.section(transpose.terms.len(), 8, move |terms, text| {
        let first = transpose.starts.partition_point(|&start| start <= terms.start) - 1;
        for (line, ends) in transpose.starts.windows(2).enumerate().skip(first) {
            if ends[0] >= terms.end {
                break;
            }
            let part = ends[0].max(terms.start)..ends[1].min(terms.end);
            expression(text, program, names, &transpose, line, part);
        }
    });
}

/// The terms `part` of a line of `transpose`, and its start and end if they are in `part`.
#[inline(always)]
fn expression<N: Names>(
    text: &mut Text,
    program: &Program,
    names: N,
    transpose: &Transpose,
    line: usize,
    part: Range<usize>,
) {
    let (start, end) = (transpose.starts[line], transpose.starts[line + 1]);
    let row = line.checked_sub(1).map(|row| program.row(row));
    if part.start == start {
        match row {
            Some(row) => names.row(text, line - 1, row.name).put(b":"),
            None => text.str("Minimize\nZ:"),
        };
    }
    for (at, &term) in (part.start - start..).zip(&transpose.terms[part.clone()]) {
        if at > 0 && at.is_multiple_of(N::TERMS_PER_LINE) {
            text.put(b"\n");
        }
        let column = term.column();
        if let Some(sign) = term.unit_sign() {
            text.put(&[b' ', sign]);
        } else if row.is_some() {
            text.show(format_args!(" {:+} ", transpose.coefficient(line - 1, column)));
        } else {
            let cost = program.column(column).cost.unwrap_or(0);
            text.show(format_args!(" {:+} ", program.written_cost(cost)));
        }
        names.column(text, column, Digits::hex(column));
    }
    if part.end == end {
        match row {
            Some(row) => text.str(sign(row.relation)).integer(row.rhs).put(b"\n"),
            None => text.str("\nSubject To\n"),
        };
    }
}

fn sign(relation: Relation) -> &'static str {
    match relation {
        Relation::AtLeast => " >= ",
        Relation::Equal => " = ",
        Relation::AtMost => " <= ",
    }
}

fn bounds<'a>(document: &mut ModelFile<'a>, span: impl Span + 'a, names: impl Names + 'a) {
    document.columns(span.columns(), 13, move |column, digits, text| {
        if let Some(upper) = span.column(column).upper {
            text.short(|text| {
                _ = names.column(text, column, digits).put(b" <= ").natural(upper).put(b"\n")
            });
        }
    });
}

fn integers<'a, N: Names + 'a>(document: &mut ModelFile<'a>, program: &'a Program, names: N) {
    let columns = program.columns();
    document.text("General\n");
    document.columns(0..columns, 7, move |column, digits, text| {
        let ends_line = (column + 1).is_multiple_of(N::TERMS_PER_LINE) || column + 1 == columns;
        names.column(text, column, digits).put(if ends_line { b"\n" } else { b" " });
    });
}
