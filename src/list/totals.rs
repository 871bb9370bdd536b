//! Rows that are no pieces: totals and subtotals, known by their labels and their arithmetic.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::columns::List;
use super::headers::meanings;
use super::vocabulary::{Scope, WordMeaning};
use super::words::words;
use crate::control::Tally;
use crate::error::Result;
use crate::options::{ColumnRole, ListKind};
use crate::table::Row;
use crate::text::counted;

/// What a row of totals is called, in lower case.
const LABELS: &str = "total totals subtotal subtotals sum σ ∑ summe gesamt insgesamt ergebnis \
    zwischenergebnis totaal subtotaal totaux somme totales suma totale totali subtotale somma soma \
    totalt summa delsumma ialt yhteensä razem łącznie ogółem celkem součet spolu ukupno skupaj \
    összesen toplam σύνολο συνολο итого итог всего сумма разом всього общо";
/// So many rows make it too much of a coincidence that a piece has the sums of their numbers.
const ROWS_BEYOND_CHANCE: usize = 4;
/// So does a sum of so many pieces, unless the lengths are round.
const PIECES_BEYOND_CHANCE: f64 = 10.0;

/// How clearly a text calls its row a total.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum TotalLabel {
    /// `Oak total`, but also `Total station`.
    Loose,
    /// `Total`, `Grand total:`, `Total length`.
    Plain,
}

pub(super) fn label(text: &str) -> Option<TotalLabel> {
    static WORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| LABELS.split_whitespace().collect());
    let mut parts = text
        .split(|c: char| !c.is_alphabetic() && c != '∑')
        .filter(|it| !it.is_empty() && text.len() < 80);
    let (first, last) = (parts.next()?, parts.next_back());
    let is_label = |word: &str| {
        let word = word.to_lowercase();
        WORDS.contains(&*word) || word.starts_with("gesamt") || word.ends_with("summe")
    };
    if !is_label(first) && !last.is_some_and(is_label) {
        return None;
    }
    let others: Vec<String> = words(text)
        .into_iter()
        .filter(|it| !["grand", "sub", "sous", "general"].contains(&&**it))
        .collect();
    let is_plain =
        others.len() <= 1 || !meanings(&others).contains(&WordMeaning::Scope(Scope::Other));
    Some(if is_plain { TotalLabel::Plain } else { TotalLabel::Loose })
}

/// The numbers of a row, or the sums of those of several.
#[derive(Default)]
struct Sums {
    rows: usize,
    count: f64,
    /// Per measure, the sum of the cells, and of each cell times its count.
    measures: Vec<[f64; 2]>,
}

/// How a cell compares with the rows above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum SumMatch {
    Sum,
    Blank,
    Other,
}

/// What becomes of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum RowFate {
    Piece,
    LikelyPiece,
    LikelyTotal,
    Total,
}

impl Sums {
    fn add(&mut self, measures: &[Option<f64>], count: Option<f64>) {
        self.rows += 1;
        self.count += count.unwrap_or(0.0);
        self.measures.resize(measures.len(), [0.0; 2]);
        for (sums, measure) in self.measures.iter_mut().zip(measures) {
            sums[0] += measure.unwrap_or(0.0);
            sums[1] += measure.unwrap_or(0.0) * count.unwrap_or(1.0);
        }
    }

    /// Compares a row's measures, and its count. Under a label, a total may be rounded, in a larger
    /// unit, or a number of rows.
    fn compare(
        &self,
        measures: &[Option<f64>],
        count: Option<f64>,
        is_labelled: bool,
    ) -> (SumMatch, SumMatch) {
        let (scales, slack) = if is_labelled {
            (&[1.0, 1000.0, 100.0, 12.0, 0.001][..], 5e-3)
        } else {
            (&[1.0][..], 1e-9)
        };
        let is_near = |a: f64, b: f64, slack: f64| (a - b).abs() <= slack * b.abs();
        let of_measure = |(measure, sums): (&Option<f64>, &[f64; 2])| {
            let is_sum = |it: f64| {
                sums.iter().any(|&sum| scales.iter().any(|scale| is_near(it * scale, sum, slack)))
            };
            measure.map(|it| if is_sum(it) { SumMatch::Sum } else { SumMatch::Other })
        };
        let is_sum =
            |it: f64| is_near(it, self.count, 1e-9) || (is_labelled && it == self.rows as f64);
        let unmatched =
            measures.iter().flatten().next().map_or(SumMatch::Blank, |_| SumMatch::Other);
        (
            measures.iter().zip(&self.measures).filter_map(of_measure).max().unwrap_or(unmatched),
            count.map_or(
                SumMatch::Blank,
                |it| if is_sum(it) { SumMatch::Sum } else { SumMatch::Other },
            ),
        )
    }
}

impl List<'_> {
    /// Drops the rows that sum others: all above, those since the last total, or those of a block.
    pub fn drop_totals(&mut self, tally: &Tally) -> Result<()> {
        let count = self.first(self.count_role());
        let measures: Vec<usize> =
            self.dimensions.iter().copied().chain(self.first(ColumnRole::Cost)).collect();
        let numbers = |list: &Self, row: &Row| {
            let measures: Vec<Option<f64>> =
                measures.iter().map(|&at| list.estimate(row, at)).collect();
            (measures, count.and_then(|at| list.estimate(row, at)))
        };
        let labels: Vec<Option<TotalLabel>> = (self.table.rows.iter())
            .map(|row| tally.work(0, row.span.len()).map(|()| self.label_of(row)))
            .collect::<Result<_>>()?;
        let mut everything = Sums::default();
        if labels.iter().any(Option::is_some) {
            for (row, _) in self.table.rows.iter().zip(&labels).filter(|it| it.1.is_none()) {
                tally.work(0, row.span.len())?;
                let (measures, count) = numbers(self, row);
                everything.add(&measures, count);
            }
        }
        let [mut above, mut run, mut block] = <[Sums; 3]>::default();
        let mut are_kept = Vec::with_capacity(labels.len());
        for (at, label) in labels.into_iter().enumerate() {
            let row = &self.table.rows[at];
            tally.work(0, row.span.len())?;
            let (measures, count) = numbers(self, row);
            let candidates = [&run, &block, &above].into_iter().chain(label.map(|_| &everything));
            let compared =
                candidates.map(|sums| (sums.compare(&measures, count, label.is_some()), sums.rows));
            let (cells, rows) = compared
                .min_by_key(|&((size, count), rows)| {
                    (size.max(count), size.min(count), std::cmp::Reverse(rows))
                })
                .expect("there are three");
            let is_odd = measures[0].is_some_and(|size| size % 100.0 != 0.0 && size % 12.0 != 0.0);
            let is_beyond_chance = rows >= ROWS_BEYOND_CHANCE
                || (rows > 1 && is_odd && count >= Some(PIECES_BEYOND_CHANCE));
            let (verdict, line) =
                (self.verdict(at, label, cells, rows, is_beyond_chance), row.line);
            let is_piece = matches!(verdict, RowFate::Piece | RowFate::LikelyPiece);
            if row.starts_block || !is_piece {
                block = Sums::default();
            }
            let (piece, total) = (("a piece", true), ("a total", false));
            match verdict {
                RowFate::LikelyPiece => {
                    let cause = format!(
                        "line {line} is read as a piece, but has the sums of the rows above it"
                    );
                    self.ask_lines(line..=line, &cause, &[piece, total]);
                }
                RowFate::LikelyTotal => {
                    let cause = format!("line {line} is skipped as a total, but may be a piece");
                    // Without a size it can be none.
                    let offered = if cells.0 == SumMatch::Blank { 1 } else { 2 };
                    self.ask_lines(line..=line, &cause, &[total, piece][..offered]);
                }
                RowFate::Piece | RowFate::Total => {}
            }
            match is_piece {
                true => [&mut above, &mut run, &mut block]
                    .into_iter()
                    .for_each(|sums| sums.add(&measures, count)),
                false => run = Sums::default(),
            }
            are_kept.push(is_piece);
        }
        match are_kept.iter().filter(|&&is_kept| !is_kept).count() {
            0 => {}
            1 => self.table.skipped.push("a row of totals".into()),
            totals => self.table.skipped.push(format!("{} of totals", counted(totals, "row"))),
        }
        let mut are_kept = are_kept.into_iter();
        self.table.rows.retain(|_| are_kept.next() == Some(true));
        self.table.ensure_rows()
    }

    /// The label in a row's name, or anywhere in a row that lacks its name or its size.
    fn label_of(&self, row: &Row) -> Option<TotalLabel> {
        let name =
            self.first(ColumnRole::Name).map(|at| row.cells[at]).filter(|cell| !cell.is_empty());
        let has_size = row.cells[self.dimensions[0]].text().contains(char::is_numeric);
        match name.filter(|name| has_size && name.text().contains(char::is_alphabetic)) {
            // Among thousands of tests, some `test_cart_total` is near a sum by chance.
            Some(name) if self.context.is_balanced => label(&name.text())
                .filter(|&label| label == TotalLabel::Plain && !name.text().contains('_')),
            Some(name) => label(&name.text()).max(label(&row.cells[0].text())),
            None => row.cells.iter().filter_map(|cell| label(&cell.text())).max(),
        }
    }

    /// Judges the row `at`, whose size and count compare so with the sums of so many `rows`.
    fn verdict(
        &self,
        at: usize,
        label: Option<TotalLabel>,
        (size, count): (SumMatch, SumMatch),
        rows: usize,
        is_beyond_chance: bool,
    ) -> RowFate {
        use SumMatch::{Blank, Other, Sum};
        let row = &self.table.rows[at];
        let name = self.first(ColumnRole::Name).or(self.first(ColumnRole::Group));
        let is_nameless = |row: &Row| name.is_none_or(|column| row.cells[column].is_empty());
        let alone_is_nameless = is_nameless(row)
            && self.table.rows[..at].iter().rev().take(2).any(|it| !is_nameless(it));
        let ends_block = self.table.rows.get(at + 1).is_none_or(|next| next.starts_block);
        let has_words = row
            .filled()
            .any(|(at, _)| Some(at) != self.table.headings && self.table.figure(row, at).is_err());
        let has_counts = self.first(self.count_role()).is_some();
        match (label, size, count) {
            _ if row.is_kept.is_some() => RowFate::Piece,
            (Some(TotalLabel::Plain), Blank | Sum, _)
            | (Some(TotalLabel::Loose), Blank, Blank | Sum) => RowFate::Total,
            (Some(TotalLabel::Plain), Other, _) => RowFate::LikelyTotal,
            (Some(TotalLabel::Loose), Sum, Sum | Blank) if rows > 1 => RowFate::Total,
            // A piece would have a count.
            (Some(TotalLabel::Loose), Sum, Blank) if has_counts => RowFate::Total,
            (Some(TotalLabel::Loose), Sum, Sum | Blank) => RowFate::LikelyTotal,
            (None, Blank, Sum) if is_nameless(row) => RowFate::Total,
            (None, Blank, Sum) if rows > 1 && ends_block => RowFate::LikelyTotal,
            (None, Sum, Sum) if alone_is_nameless && rows > 1 => RowFate::Total,
            (None, Sum, Blank) if alone_is_nameless && rows > 1 && (ends_block || has_counts) => {
                RowFate::Total
            }
            // Stock comes in round lengths, which often add up.
            _ if self.kind() == ListKind::Bins => RowFate::Piece,
            (None, Sum, Sum | Blank)
                if alone_is_nameless && (rows > 1 || has_counts && !has_words) =>
            {
                RowFate::LikelyPiece
            }
            (None, Sum, Sum) if is_beyond_chance && name.is_none() && ends_block => RowFate::Total,
            (None, Sum, Sum) if is_beyond_chance && ends_block => RowFate::LikelyTotal,
            (None, Sum, Sum) if rows > 1 => RowFate::LikelyPiece,
            (None, Sum, Blank) if rows > 1 && ends_block && has_counts => RowFate::LikelyTotal,
            (None, Sum, Blank) if rows > 2 && ends_block => RowFate::LikelyPiece,
            _ => RowFate::Piece,
        }
    }
}
