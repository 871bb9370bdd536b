//! A matrix and the arcs of a graph as the bytes of arrays.

use arcpack::{ArcKind, Coefficient, Constraint, Decimal, Error, FlowArc, Variable};

/// Stands in an array of positions where there is none.
const NONE: i32 = -1;

/// The machine's bytes of an array of 32-bit integers or of doubles, which Python gets as `bytes`.
pub type Array = Vec<u8>;

/// Per row its name, and its lower and its upper bound.
pub type Rows = (Vec<String>, Array, Array);

/// The columns in compressed sparse form: costs, upper bounds, starts, rows and values.
pub type SparseColumns = (Array, Array, Array, Array, Array);

pub fn rows(constraints: impl Iterator<Item = Constraint>) -> Rows {
    let (mut names, mut lower, mut upper) = Rows::default();
    for row in constraints {
        names.push(row.name);
        lower.extend(row.lower.map_or(f64::NEG_INFINITY, |it| it as f64).to_ne_bytes());
        upper.extend(row.upper.map_or(f64::INFINITY, |it| it as f64).to_ne_bytes());
    }
    (names, lower, upper)
}

pub fn columns(
    variables: impl Iterator<Item = Variable>,
    entries: impl Iterator<Item = Coefficient>,
) -> arcpack::Result<SparseColumns> {
    let (mut costs, mut uppers, mut starts, mut rows, mut values) = SparseColumns::default();
    let mut entries = entries.peekable();
    let mut count = 0i32;
    starts.extend(count.to_ne_bytes());
    for (column, variable) in variables.enumerate() {
        costs.extend(nearest_float(variable.cost).to_ne_bytes());
        uppers.extend(variable.upper.map_or(f64::INFINITY, |it| it as f64).to_ne_bytes());
        while let Some(entry) = entries.next_if(|entry| entry.column == column) {
            rows.extend((entry.row as i32).to_ne_bytes());
            values.extend((entry.value as f64).to_ne_bytes());
            count = count.checked_add(1).ok_or_else(|| {
                Error::limit("the matrix has too many entries for 32-bit indices")
                    .help("write the model to a file")
            })?;
        }
        starts.extend(count.to_ne_bytes());
    }
    Ok((costs, uppers, starts, rows, values))
}

/// Per arc its tail, head, item, option and bin type.
pub fn arcs(arcs: impl Iterator<Item = FlowArc>) -> [Array; 5] {
    let mut arrays: [Array; 5] = Default::default();
    for arc in arcs {
        let [item, option, bin] = match arc.kind {
            ArcKind::Piece { item, option } => [item as i32, option as i32, NONE],
            ArcKind::Feedback { bin } => [NONE, NONE, bin as i32],
            _ => [NONE; 3],
        };
        let numbers = [arc.tail as i32, arc.head as i32, item, option, bin];
        arrays.iter_mut().zip(numbers).for_each(|(to, it)| to.extend(it.to_ne_bytes()));
    }
    arrays
}

pub fn positions(positions: &[usize]) -> Array {
    positions.iter().flat_map(|&position| (position as i32).to_ne_bytes()).collect()
}

pub fn doubles(array: &[u8]) -> Vec<f64> {
    array.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect()
}

/// The float that a solver would read from the model's file.
fn nearest_float(number: Decimal) -> f64 {
    if number.is_zero() { 0.0 } else { number.to_string().parse().expect("a decimal number") }
}
