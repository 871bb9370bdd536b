//! A model row by row, as the LP format needs it: an index of four bytes a coefficient.

use super::program::{BlockKind, Program, Span, for_each_span};

/// The terms of the objective, which is line 0, and of each row `i`, which is line `i + 1`.
///
/// Not every solver reads an empty line, so that gets a costed column with coefficient 0.
pub(super) struct Transpose<'a> {
    program: &'a Program,
    /// Where each line starts in `terms`, and where the last ends.
    pub starts: Vec<usize>,
    pub terms: Vec<PackedTerm>,
}

/// A column, and in the two low bits whether its coefficient is 1, -1 or another.
#[derive(Clone, Copy)]
pub(super) struct PackedTerm(u32);

impl PackedTerm {
    #[inline(always)]
    fn new(column: usize, coefficient: i64) -> Self {
        let kind = match coefficient {
            1 => 0,
            -1 => 1,
            _ => 2,
        };
        Self((column as u32) << 2 | kind)
    }

    #[inline]
    pub fn column(self) -> usize {
        (self.0 >> 2) as usize
    }

    /// `+` or `-` if the coefficient is 1 or -1.
    #[inline]
    pub fn unit_sign(self) -> Option<u8> {
        (self.0 & 2 == 0).then_some(b'+' + 2 * (self.0 & 1) as u8)
    }
}

impl<'a> Transpose<'a> {
    /// An estimate of the bytes that the index takes. An arc has three entries.
    pub fn memory(program: &Program) -> usize {
        let mut terms = 3 * program.columns();
        for block in program.blocks.iter().filter(|it| !matches!(it.kind, BlockKind::Flow(_))) {
            block.columns.clone().for_each(|column| program.entries(column, |_, _| terms += 1));
        }
        size_of::<PackedTerm>() * terms + 2 * size_of::<usize>() * program.rows()
    }

    pub fn new(program: &'a Program) -> Self {
        let mut lengths = vec![0; program.rows() + 1];
        let mut objective = Vec::new();
        for_each_span!(program, span => for column in span.columns() {
            objective.extend(span.column(column).cost.map(|_| PackedTerm::new(column, 0)));
            span.entries(column, |row, _| lengths[row + 1] += 1);
        });
        lengths[0] = objective.len();
        let mut starts = vec![0];
        for (line, length) in lengths.into_iter().enumerate() {
            starts.push(starts[line] + length.max(1));
        }

        let mut terms = vec![PackedTerm(0); starts[starts.len() - 1]];
        starts[..=program.rows()].iter().for_each(|&start| terms[start] = objective[0]);
        terms[..objective.len()].copy_from_slice(&objective);
        let mut ends = starts.clone();
        for_each_span!(program, span => for column in span.columns() {
            span.entries(column, |row, coefficient| {
                terms[ends[row + 1]] = PackedTerm::new(column, coefficient);
                ends[row + 1] += 1;
            });
        });
        let mut transpose = Self { program, starts, terms };
        transpose.group_incarnations();
        transpose
    }

    /// VPSolver lists a demand row incarnation by incarnation. Doing the same numbers the columns
    /// alike, which matters for solution files without names.
    fn group_incarnations(&mut self) {
        let [block] = &self.program.blocks[..] else { return };
        let BlockKind::Flow(flow) = &block.kind else { return };
        let mut labels = vec![0; self.program.linking_rows.len()];
        block.wiring.pieces.iter().for_each(|terms| terms.visit(|row, _| labels[row] += 1));
        // The extra columns follow the arcs.
        let label =
            |term: &PackedTerm| flow.graph.arcs.get(term.column()).map_or(u32::MAX, |it| it.label);
        for (line, _) in self.starts[1..].windows(2).zip(labels).filter(|it| it.1 > 1) {
            self.terms[line[0]..line[1]].sort_by_cached_key(label);
        }
    }

    pub fn coefficient(&self, row: usize, column: usize) -> i64 {
        let mut found = 0;
        self.program.entries(column, |at, coefficient| {
            if at == row {
                found = coefficient;
            }
        });
        found
    }

    /// Each column once, in the order in which the lines first name it.
    pub fn first_appearances(&self) -> Vec<u32> {
        let mut seen = vec![false; self.program.columns()];
        let columns = self.terms.iter().map(|term| term.column());
        let is_new = |&column: &usize| !std::mem::replace(&mut seen[column], true);
        columns.filter(is_new).map(|column| column as u32).collect()
    }
}
