//! A shortcut for the arcs of a graph in free MPS, which are nearly all of a large file.
//!
//! All arcs of one label have the same bound and the same linking entry, so those are spelled once.
//! A piece of the file that has any other kind of column is left to [`mps`](super::mps), which
//! defines the text.
//!
//! ```text
//!  X2 F1 -1 F2b 1        X2 B6 1        UI B X2 100
//! ```

use std::sync::Arc;

use super::document::Shortcut;
use super::text::{Digits, SHORT, ShortText, Text};
use crate::graph::SOURCE;
use crate::model::program::{Block, BlockKind, Terms};

/// The entries of the columns of `block`. `rows` has the name of each row, after a space.
pub(super) fn entries<'a>(block: &'a Block, rows: &Arc<[ShortText]>) -> Option<Shortcut<'a>> {
    let linking_entry = |terms: &Terms| match (&terms.entries[..], terms.column.cost) {
        ([], None) => Some(ShortText::EMPTY),
        (&[(row, 1)], None) => {
            Some(ShortText::of(|text| _ = text.word(&rows[row as usize]).put(b" 1\n")))
        }
        _ => None,
    };
    let (all_rows, first_row) = (rows.clone(), block.rows.start);
    per_label(
        block,
        linking_entry,
        #[inline(always)]
        move |[tail, head], digits, entry, text| {
            let [tail, head] = [&all_rows[first_row + tail], &all_rows[first_row + head]];
            text.digits(b" X", digits).word(tail).put(b" -1").word(head).put(b" 1\n");
            text.digits_if(!entry.is_empty(), b" X", digits).word(entry);
        },
    )
}

/// The bounds of the columns of `block`. `kind_and_bound` gives the two ends of a line.
pub(super) fn bounds<'a>(
    block: &'a Block,
    kind_and_bound: impl Fn(Option<u64>) -> Option<(&'static [u8; 5], u64)>,
) -> Option<Shortcut<'a>> {
    let ends = |terms: &Terms| {
        let (kind, bound) = kind_and_bound(terms.column.upper).filter(|it| it.1 < 10u64.pow(13))?;
        Some((*kind, ShortText::of(|text| _ = text.put(b" ").natural(bound).put(b"\n"))))
    };
    per_label(
        block,
        ends,
        #[inline(always)]
        |_, digits, (kind, bound), text| _ = text.put(kind).digits(b" X", digits).word(bound),
    )
}

/// Has `render` write each arc of a graph from its two nodes, the digits of its name, and what
/// `spell` made of its label. It gives up at a feedback arc, and at a label that has no spelling.
fn per_label<'a, T: Sync + 'a>(
    block: &'a Block,
    spell: impl Fn(&Terms) -> Option<T>,
    render: impl Fn([usize; 2], Digits, &T, &mut Text) + Sync + 'a,
) -> Option<Shortcut<'a>> {
    let BlockKind::Flow(flow) = &block.kind else { return None };
    let (spelled, first) =
        (Vec::from_iter(block.wiring.pieces.iter().map(spell)), block.columns.start);
    Some(Box::new(move |part, room| {
        let (arcs, spelled) = (&flow.graph.arcs[part.clone()], &spelled[..]);
        let mut names = Digits::count_hex(first + part.start..usize::MAX);
        let mut len = 0;
        for arc in arcs {
            let label = spelled[arc.label as usize].as_ref().filter(|_| arc.head != SOURCE)?;
            let (line, (_, digits)) = (room.get_mut(len..len + SHORT)?, names.next()?);
            let nodes = [arc.tail as usize, arc.head as usize];
            len += Text::write(line, |text| render(nodes, digits, label, text));
        }
        Some(len)
    }))
}
