//! Which columns of the items and of the bins belong together, as a dimension or as a group.

use std::collections::{HashMap, HashSet};

use super::columns::List;
use super::profile::Content;
use super::rules::{self, Claim};
use super::vocabulary::{Scope, Term};
use super::words::tokens;
use crate::error::{Result, message, option};
use crate::options::ColumnRole::{self, Dimension, Group, Ignore, Size};

/// Claims to be the size from this rank on are last resorts.
const LAST_RESORTS: u8 = 26;

/// Finds the size and the capacity, and then whatever else both lists measure.
pub(super) fn take_dimensions(items: &mut List, bins: &mut List) -> Result<()> {
    let (of_items, of_bins) = (items.size_claims(), bins.size_claims());
    let answered = answered_pairs(items, bins)?;
    let first = of_items.first().map_or(0, |claim| claim.1.rank);
    let mut likely =
        of_items.iter().filter(|claim| claim.1.rank < LAST_RESORTS.max(first + 1)).take(100);
    let size = likely.find_map(|&(item, claim)| {
        Some(((item, claim.is_sure), capacity_for(items, item, bins, &of_bins)?))
    });
    let mut pairs = answered.into_iter();
    let ((item, is_item_sure), (bin, is_bin_sure)) =
        match size.or_else(|| pairs.next().map(|(item, bin)| ((item, true), (bin, true)))) {
            Some(size) => size,
            None => last_resort(items, &of_items, bins, &of_bins)?,
        };
    items.take_size(item, is_item_sure)?;
    bins.take_size(bin, is_bin_sure)?;
    items.context.has_length |= bins.context.has_length && items.header(item).kind().is_none();
    bins.context.has_length = items.context.has_length;
    pairs.for_each(|pair| add_dimension(items, bins, pair));
    for pair in namesakes(items, bins)? {
        weigh(items, bins, pair);
    }
    for pair in synonyms(items, bins) {
        weigh(items, bins, pair);
    }
    let rank = |&(item, _): &(usize, usize)| match items.term(item) {
        Term::Size if items.header(item).scope == Scope::Plain => 0,
        Term::Weight => 1,
        _ => 2,
    };
    let mut pairs: Vec<_> =
        items.dimensions.iter().copied().zip(bins.dimensions.iter().copied()).collect();
    pairs[1..].sort_by_key(|pair| (rank(pair), pair.0));
    (items.dimensions, bins.dimensions) = pairs.into_iter().unzip();
    Ok(())
}

/// The bins' column for the items' `size`: one with the same header, or else of the same term, or
/// else a capacity.
fn capacity_for(
    items: &List,
    size: usize,
    bins: &List,
    claims: &[(usize, Claim)],
) -> Option<(usize, bool)> {
    let own = items.header(size);
    let is_general = |term| matches!(term, Term::Size | Term::Capacity);
    let is_plain = |term| matches!(term, Term::Length | Term::Width | Term::Weight | Term::Size);
    let nearness = |&(column, claim): &(usize, Claim)| {
        let other = bins.header(column);
        let nearness = match () {
            () if bins.columns[column].is_answered
                || other.key == own.key && !own.key.is_empty() =>
            {
                0
            }
            () if other.term == own.term && own.is_measure() => 1,
            () if is_general(other.term)
                && (is_plain(own.term) || items.columns[size].is_answered) =>
            {
                2
            }
            () if is_plain(other.term)
                && (own.term == Term::Size || items.columns[size].is_answered) =>
            {
                3
            }
            () => return None,
        };
        // A total is no capacity, whatever else matches.
        Some((
            (claim.rank >= LAST_RESORTS && own.scope != Scope::Total, nearness, claim.rank),
            column,
            claim.is_sure,
        ))
    };
    claims.iter().filter_map(nearness).min().map(|(_, column, is_sure)| (column, is_sure))
}

/// The likeliest size and the likeliest capacity, whose headers have nothing in common.
fn last_resort(
    items: &List,
    of_items: &[(usize, Claim)],
    bins: &List,
    of_bins: &[(usize, Claim)],
) -> Result<((usize, bool), (usize, bool))> {
    let best = |list: &List, claims: &[(usize, Claim)]| {
        let ties = claims.iter().take_while(|it| it.1.rank == claims[0].1.rank);
        let greatest = ties
            .clone()
            .max_by(|a, b| list.profile(a.0).greatest.total_cmp(&list.profile(b.0).greatest));
        greatest.map(|&(column, claim)| (column, claim.is_sure && ties.count() == 1))
    };
    let remedy = "or give each dimension the same header in both files";
    let item = best(items, of_items).ok_or_else(|| items.no_size().help(remedy))?;
    let (bin, is_sure) = best(bins, of_bins).ok_or_else(|| bins.no_size())?;
    let kinds = items.header(item.0).kind().zip(bins.header(bin).kind());
    let is_named = bins.header(bin).is_known() || bins.header(bin).unit.is_some();
    let has_height = of_items.iter().any(|it| it.0 != item.0 && items.term(it.0) == Term::Height);
    let item = (item.0, item.1 && !(has_height && items.term(item.0) == Term::Width));
    Ok((item, (bin, is_sure && is_named && kinds.is_none_or(|(a, b)| a == b))))
}

/// The columns that the options call dimensions, each with its fellow: one with the same header,
/// or the next that they call so, or one of the same term.
fn answered_pairs(items: &List, bins: &List) -> Result<Vec<(usize, usize)>> {
    let fellow = |own: &List, column: usize, other: &List, taken: &[usize]| {
        let free = [other.with_role(Dimension), other.undecided()].concat();
        let free = free.into_iter().filter(|at| !taken.contains(at));
        let nearness = |at: usize| {
            let is_synonym = own.header(column).is_measure() && other.term(at) == own.term(column);
            let tests = [
                other.header(at).key == own.header(column).key,
                other.columns[at].is_answered,
                is_synonym,
            ];
            Some((tests.iter().position(|&holds| holds)?, at))
        };
        free.filter_map(nearness).min().map(|it| it.1).ok_or_else(|| {
            let title = own.table.title(column);
            (other.table.header_error(format!("no column goes with the dimension {title}"))).help(
                message!(
                    "give it the same header, or name it with {}",
                    option("column").set_to("HEADER=dimension")
                ),
            )
        })
    };
    let (mut of_items, mut of_bins) = (items.with_role(Dimension), Vec::new());
    for &item in &of_items {
        of_bins.push(fellow(items, item, bins, &of_bins)?);
    }
    for bin in bins.with_role(Dimension) {
        if !of_bins.contains(&bin) {
            of_items.push(fellow(bins, bin, items, &of_items)?);
            of_bins.push(bin);
        }
    }
    Ok(of_items.into_iter().zip(of_bins).collect())
}

fn add_dimension(items: &mut List, bins: &mut List, (item, bin): (usize, usize)) {
    items.assign(item, Dimension);
    items.dimensions.push(item);
    bins.assign(bin, Dimension);
    bins.dimensions.push(bin);
}

/// The undecided columns of numbers that could add up in a bin, or must match it.
fn candidates(list: &List) -> Vec<usize> {
    let is_across = |at: usize| {
        list.is_numeric(at) && matches!(list.term(at), Term::Width | Term::Height | Term::Size)
    };
    let suits = |&at: &usize| {
        rules::is_dimension(list.header(at), list.profile(at), list.context) || is_across(at)
    };
    list.undecided().into_iter().filter(suits).collect()
}

/// The candidates that have the same header in both lists.
fn namesakes(items: &List, bins: &List) -> Result<Vec<(usize, usize)>> {
    let by_key = |list: &List| {
        let mut columns: HashMap<String, Vec<usize>> = HashMap::new();
        candidates(list)
            .into_iter()
            .for_each(|at| columns.entry(list.header(at).key.clone()).or_default().push(at));
        columns
    };
    let (of_items, of_bins) = (by_key(items), by_key(bins));
    let mut pairs = Vec::new();
    for item in candidates(items) {
        let key = &items.header(item).key;
        match (&of_items[key][..], of_bins.get(key).map(Vec::as_slice)) {
            (_, None) => {}
            ([_], Some(&[bin])) => pairs.push((item, bin)),
            (twins @ [_, _, ..], _) => return Err(items.ambiguous(twins, "dimension")),
            (_, Some(twins)) => return Err(bins.ambiguous(twins, "dimension")),
        }
    }
    Ok(pairs)
}

/// The candidates that measure the same under other headers, as `mem` and `RAM` do. What a task
/// requests counts before its limit, and a weight goes with a capacity that nothing else has.
fn synonyms(items: &List, bins: &List) -> Vec<(usize, usize)> {
    use Term::{Capacity, Cpu, Disk, Gpu, Memory, Network, Volume, Weight};
    let best = |list: &List, term, shunned| {
        candidates(list)
            .into_iter()
            .filter(|&at| list.term(at) == term)
            .min_by_key(|&at| list.header(at).scope == shunned)
    };
    let is_open = |&term: &Term| items.dimensions.iter().all(|&at| items.term(at) != term);
    let pair = |term| {
        let capacity = || best(bins, Capacity, Scope::Total).filter(|_| term == Weight);
        best(items, term, Scope::Max).zip(best(bins, term, Scope::Total).or_else(capacity))
    };
    [Weight, Volume, Cpu, Memory, Gpu, Disk, Network]
        .into_iter()
        .filter(is_open)
        .filter_map(pair)
        .collect()
}

/// Decides whether a pair of columns of numbers adds up, must match, or means nothing.
fn weigh(items: &mut List, bins: &mut List, (item, bin): (usize, usize)) {
    let numbers = |list: &List, column| -> Vec<f64> {
        list.sample
            .iter()
            .filter_map(|&at| list.table.estimate(&list.table.rows[at], column))
            .collect()
    };
    let (needs, stocked) = (numbers(items, item), numbers(bins, bin));
    let is_beside = items.context.has_length || items.context.has_rolls;
    let needs_compared = if is_beside || items.term(item).is_across() { &needs[..] } else { &[] };
    let in_stock = needs_compared
        .iter()
        .filter(|need| stocked.iter().any(|it| (*need - it).abs() < 1e-6))
        .count();
    let fit = needs_compared.iter().all(|need| stocked.iter().any(|it| need <= it));
    let counts = |numbers: &[f64]| numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let are_numbered = (items.profile(item).numbers_rows && bins.profile(bin).numbers_rows)
        || (item == 0
            && bin == 0
            && needs.len() > 1
            && stocked.len() > 1
            && counts(&needs)
            && counts(&stocked));
    let (role, doubt): (ColumnRole, &str) = match items.term(item) {
        Term::Unknown if are_numbered => (Ignore, ""),
        Term::Unknown if is_beside && in_stock == needs.len() => {
            (Group, "must be the same for a piece and its bin, as it is read")
        }
        Term::Unknown if is_beside => {
            (Dimension, "is in both lists, and is read as adding up in a bin")
        }
        Term::Weight | Term::Volume | Term::Area
            if is_beside && follows_length(items, item, bins, bin) =>
        {
            (Ignore, "")
        }
        Term::Width | Term::Height | Term::Size if is_beside && (in_stock > 0 || !fit) => return,
        Term::Width | Term::Height | Term::Size if is_beside => {
            (Dimension, "matches no bin, so it is read as adding up in one")
        }
        Term::Diameter | Term::Thickness if in_stock == needs.len() => (Group, ""),
        term if term.is_across()
            && items.term(items.dimensions[0]).is_across()
            && in_stock == needs.len() =>
        {
            (Group, "")
        }
        term if term.is_across() && items.term(items.dimensions[0]).is_across() => {
            (Dimension, "is read as adding up in a bin; pieces are not laid out on a sheet")
        }
        _ => (Dimension, ""),
    };
    if role == Dimension {
        add_dimension(items, bins, (item, bin));
    }
    items.assign(item, role);
    bins.assign(bin, role);
    if !doubt.is_empty() {
        doubt_both(
            items,
            item,
            doubt,
            &[role, if role == Group { Dimension } else { Group }, Ignore],
        );
    }
}

/// Warns about a column that both lists have, with answers that reach both.
fn doubt_both(items: &mut List, column: usize, says: &str, roles: &[ColumnRole]) {
    let key = &mut items.columns[column].key;
    let aimed = std::mem::take(key);
    *key =
        aimed.strip_prefix("items:").filter(|rest| !rest.starts_with('#')).unwrap_or(&aimed).into();
    items.doubt(column, says, roles);
    items.columns[column].key = aimed;
}

/// Whether each row of the items weighs what its length of some bar does, or a whole number of
/// times that. The weight then sets no limit of its own.
fn follows_length(items: &List, item: usize, bins: &List, bin: usize) -> bool {
    let densities = |list: &List, column: usize| -> Vec<f64> {
        let rows = list.sample.iter().map(|&at| &list.table.rows[at]);
        rows.filter_map(|row| {
            Some(list.table.estimate(row, column)? / list.table.estimate(row, list.dimensions[0])?)
        })
        .collect()
    };
    let of_bins = densities(bins, bin);
    let is_multiple =
        |ratio: f64| ratio.round() >= 1.0 && (ratio / ratio.round() - 1.0).abs() < 0.03;
    let is_limit = bins.header(bin).scope == Scope::Max || bins.term(bin) == Term::Capacity;
    !is_limit
        && densities(items, item)
            .iter()
            .all(|own| of_bins.iter().any(|bars| is_multiple(own / bars)))
}

/// Makes a group of the texts that both lists have: a colour, or the kind of a machine. Under an
/// unknown header that is only a doubt.
pub(super) fn take_shared_texts(items: &mut List, bins: &mut List) {
    let is_text = |list: &List, at: usize| {
        !matches!(list.profile(at).content, Content::Empty | Content::Flags | Content::Units)
    };
    let of_bins: HashMap<String, usize> =
        (bins.undecided().into_iter().filter(|&at| is_text(bins, at)))
            .map(|at| (bins.header(at).key.clone(), at))
            .collect();
    let values = |list: &List, column: usize| -> HashSet<Vec<String>> {
        list.sample
            .iter()
            .map(|&at| tokens(&list.table.rows[at].cells[column].text()))
            .filter(|it| !it.is_empty())
            .collect()
    };
    for item in items.undecided() {
        let Some(&bin) = of_bins.get(&items.header(item).key).filter(|_| is_text(items, item))
        else {
            continue;
        };
        let (needs, stocked) = (values(items, item), values(bins, bin));
        if !needs.is_subset(&stocked) || stocked.len() < 2 || items.header(item).key.is_empty() {
            continue;
        }
        match items.term(item) {
            Term::Finish | Term::Material | Term::Grade | Term::Profile | Term::Group => {
                items.assign(item, Group);
                bins.assign(bin, Group);
            }
            Term::Unknown | Term::Kind if items.profile(item).content == Content::Text => {
                doubt_both(
                    items,
                    item,
                    "has the same values in both lists, but is not used",
                    &[Ignore, Group],
                );
            }
            _ => {}
        }
    }
}

/// Warns about what the items need of a bin, and the bins do not say that they have.
pub(super) fn doubt_unpaired(items: &mut List) {
    for column in items.undecided() {
        let term = items.term(column);
        let is_used = items.dimensions.iter().any(|&at| items.term(at) == term);
        let is_size_open =
            !items.context.is_linear && !items.columns[items.dimensions[0]].is_answered;
        let is_need = term.is_resource()
            || (term == Term::Length && is_size_open && items.header(column).scope != Scope::Total);
        if is_need && !is_used && items.is_numeric(column) && items.profile(column).greatest > 0.0 {
            items.assign(column, Ignore);
            let other = if term == Term::Length { Size } else { Dimension };
            items.doubt(
                column,
                "is not used, since the bins have no capacity for it",
                &[Ignore, other],
            );
        }
    }
}
