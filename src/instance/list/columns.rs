//! Which column holds what. Where two could, the answer is an error and not a guess.

use super::headers::Role;
use super::table::Table;
use crate::error::{Error, Result};
use crate::text::counted;

/// The columns of a table that are used.
#[derive(Debug)]
pub(super) struct Columns {
    pub name: Option<usize>,
    /// The size or capacity, per dimension.
    pub dimensions: Vec<usize>,
    pub count: Option<usize>,
    pub cost: Option<usize>,
    pub kerf: Option<usize>,
}

impl Columns {
    pub fn of_items(table: &Table, dimensions: Vec<usize>) -> Result<Self> {
        let kerf = [Role::Kerf, Role::Nesting].into_iter().flat_map(|role| table.columns(role));
        Ok(Self {
            name: name(table, &dimensions),
            count: only(table, Role::Count, "demand", &dimensions)?,
            cost: None,
            kerf: single(table, &kerf.collect::<Vec<_>>(), "kerf")?,
            dimensions,
        })
    }

    pub fn of_bins(table: &Table, dimensions: Vec<usize>) -> Result<Self> {
        Ok(Self {
            name: name(table, &dimensions),
            count: only(table, Role::Count, "quantity", &dimensions)?,
            cost: only(table, Role::Cost, "cost", &dimensions)?,
            kerf: None,
            dimensions,
        })
    }

    /// Those that hold numbers.
    pub fn numeric(&self) -> impl Iterator<Item = usize> + Clone {
        self.dimensions.iter().copied().chain(self.count).chain(self.cost).chain(self.kerf)
    }

    /// Says which columns are used for what, and which are not. `nouns` are the words for a
    /// dimension and for the count.
    pub fn describe(&self, table: &Table, nouns: [&str; 2]) -> String {
        let uses = [
            ("name", self.name.as_slice()),
            (nouns[0], &self.dimensions),
            (nouns[1], self.count.as_slice()),
            ("cost", self.cost.as_slice()),
            ("kerf", self.kerf.as_slice()),
        ];
        let mut parts: Vec<String> = (uses.iter().filter(|(_, columns)| !columns.is_empty()))
            .map(|(noun, columns)| format!("{noun} from {}", table.titles(columns)))
            .collect();
        let is_used = |column: &usize| uses.iter().any(|(_, columns)| columns.contains(column));
        let ignored: Vec<usize> = (0..table.headers.len()).filter(|it| !is_used(it)).collect();
        if !ignored.is_empty() {
            parts.push(format!("ignored {}", table.titles(&ignored)));
        }
        if !table.skipped.is_empty() {
            parts.push(format!("skipped {}", table.skipped.join(" and ")));
        }
        parts.join("; ")
    }
}

/// The column with the best of the usual headers, or else the first that holds text.
fn name(table: &Table, dimensions: &[usize]) -> Option<usize> {
    let is_text = |&column: &usize| {
        table.headers[column].role.is_none()
            && !dimensions.contains(&column)
            && !table.is_numeric(column)
            && table.rows.iter().all(|row| !row[column].is_empty())
    };
    table.columns(Role::Name).first().copied().or_else(|| (0..table.headers.len()).find(is_text))
}

/// The column of `role`. To ignore one that only looks like it would change the answer.
fn only(table: &Table, role: Role, noun: &str, dimensions: &[usize]) -> Result<Option<usize>> {
    let found = single(table, &table.columns(role), noun)?;
    let spare = (0..table.headers.len()).filter(|at| found.is_none() && !dimensions.contains(at));
    let mut lookalikes = spare.filter_map(|at| Some((at, table.headers[at].resembles(role)?)));
    match lookalikes.find(|&(column, _)| table.is_numeric(column)) {
        Some((column, usual)) => Err(table
            .header_error(format!("{} may or may not be the {noun}", table.title(column)))
            .help(format!("if it is, call it \"{usual}\"; if not, remove it or add that column"))),
        None => Ok(found),
    }
}

fn single(table: &Table, columns: &[usize], noun: &str) -> Result<Option<usize>> {
    if columns.len() > 1 {
        let message = format!("each of {} could be the {noun}", table.titles(columns));
        return Err(table.header_error(message).help("rename or remove all but one"));
    }
    Ok(columns.first().copied())
}

/// The columns that could be a dimension: sizes, and numbers under an unusual header.
fn measures(table: &Table) -> Vec<usize> {
    let is_measure = |&column: &usize| match table.headers[column].role {
        Some(role) => role == Role::Size,
        None => !table.headers[column].key.is_empty() && table.is_numeric(column),
    };
    (0..table.headers.len()).filter(is_measure).collect()
}

/// Refuses a table in which nothing could be a size.
pub(super) fn ensure_size(items: &Table) -> Result<()> {
    if measures(items).is_empty() { Err(no_size(items)) } else { Ok(()) }
}

/// The columns of `items` that a capacity of `count` numbers stands for, from left to right.
pub(super) fn for_capacity(items: &Table, count: usize) -> Result<Vec<usize>> {
    let mut sizes = items.columns(Role::Size);
    sizes.sort_unstable();
    let measures = measures(items);
    if let Some(columns) = [&sizes, &measures].into_iter().find(|it| it.len() == count) {
        return Ok(columns.clone());
    }
    ensure_size(items)?;
    let (numbers, candidates) = (counted(count, "number"), items.titles(&measures));
    Err(items
        .header_error(format!("the capacity has {numbers}, and the sizes could be {candidates}"))
        .help("give a capacity for each, or name those that count in the header of a --bins file"))
}

/// Per dimension, its column in `items` and in `bins`: the size, then what else they share.
pub(super) fn shared(items: &Table, bins: &Table) -> Result<(Vec<usize>, Vec<usize>)> {
    let (of_items, of_bins) = (measures(items), measures(bins));
    let mut pairs = Vec::new();
    for &item in &of_items {
        let header = &items.headers[item];
        let namesakes = |table: &Table, columns: &[usize]| {
            let same = columns.iter().copied().filter(|&at| table.headers[at].key == header.key);
            single(table, &same.collect::<Vec<_>>(), &format!("dimension {}", header.key))
        };
        if let Some(bin) = namesakes(bins, &of_bins)? {
            namesakes(items, &of_items)?;
            pairs.push((item, bin));
        }
    }
    pairs.extend(size_and_capacity(items, bins, &pairs)?);
    if pairs.is_empty() {
        return Err(match items.columns(Role::Size)[..] {
            [] => no_size(items).help("or give each dimension the same header in both files"),
            _ => bins.header_error("no column holds the capacity").help("call it \"capacity\""),
        });
    }
    pairs.sort_by_key(|&(item, _)| items.headers[item].rank);
    for &(item, bin) in &pairs {
        if let (Some(a), Some(b)) = (&items.headers[item].unit, &bins.headers[bin].unit)
            && a != b
        {
            let (item, bin) = (items.title(item), bins.title(bin));
            let message = format!("{bin} is in {b}, but {item} of the items is in {a}");
            return Err(bins.header_error(message).help("use one unit in both files"));
        }
    }
    Ok(pairs.into_iter().unzip())
}

/// The size and the capacity, where they go by different headers.
fn size_and_capacity(
    items: &Table,
    bins: &Table,
    shared: &[(usize, usize)],
) -> Result<Option<(usize, usize)>> {
    let mut sizes = items.columns(Role::Size);
    let none_shared = !shared.iter().any(|pair| sizes.contains(&pair.0));
    sizes.retain(|&size| shared.iter().all(|pair| pair.0 != size));
    let mut capacities = bins.columns(Role::Capacity);
    if capacities.is_empty() && none_shared {
        capacities = bins.columns(Role::Size);
    }
    if sizes.is_empty() || capacities.is_empty() {
        return Ok(None);
    }
    Ok(single(items, &sizes, "size")?.zip(single(bins, &capacities, "capacity")?))
}

fn no_size(items: &Table) -> Error {
    items
        .header_error("no column holds the size")
        .help("call it \"size\", \"length\" or \"weight\"")
}
