//! Which columns of the items and of the bins belong together, as a dimension or as a group.

use std::collections::{HashMap, HashSet};

use super::columns::List;
use super::profile::Content;
use super::rules::{self, PossibleRole};
use super::vocabulary::{Scope, Term};
use super::words::tokens;
use crate::error::{Result, message, option};
use crate::options::ColumnRole::{self, Dimension, Group, Ignore, Size};

/// A column of the items, and its fellow among the bins.
type Pair = (usize, usize);

/// Whether the items are slit from rolls, so that their width is the size.
pub(super) fn are_rolls(items: &List, bins: Option<&List>) -> bool {
    let has = |list: &List, term| list.table.headers.iter().any(|header| header.term == term);
    let speaks_of_rolls =
        |list: &List| has(list, Term::Paper) || list.table.headers.iter().any(|it| it.has_rolls);
    let has_only_widths = |bins: &List| {
        let is_across =
            |it: &(usize, PossibleRole)| matches!(bins.term(it.0), Term::Width | Term::Weight);
        has(items, Term::Length)
            && has(bins, Term::Width)
            && bins.size_claims().iter().all(is_across)
    };
    items.undecided().into_iter().any(|at| items.term(at) == Term::Width && items.is_numeric(at))
        && items.first(Size).is_none_or(|at| items.term(at) == Term::Width)
        && (speaks_of_rolls(items)
            || bins.is_some_and(|it| speaks_of_rolls(it) || has_only_widths(it)))
}

/// Finds the size and the capacity, and then whatever else both lists measure.
pub(super) fn take_dimensions(items: &mut List, bins: &mut List) -> Result<()> {
    let (of_items, of_bins) = (items.size_claims(), bins.size_claims());
    let mut answered = answered_pairs(items, bins)?;
    let is_free = |item: usize| answered.iter().all(|pair| pair.0 != item);
    let first = of_items.first().map(|claim| claim.1.rank);
    let likely = of_items.iter().filter(|it| !it.1.is_last_resort() || Some(it.1.rank) == first);
    let size = likely.take(100).filter(|it| is_free(it.0)).find_map(|&(item, claim)| {
        let (bin, is_sure) = capacity_for(items, item, bins, &of_bins)?;
        // Any header is clear enough if both lists have it.
        let is_shared = items.header(item).key == bins.header(bin).key && !claim.is_last_resort();
        Some([(item, claim.is_sure || is_shared), (bin, is_sure || is_shared)])
    });
    let [(item, is_item_sure), (bin, is_bin_sure)] = match size {
        Some(size) => size,
        None if answered.is_empty() => last_resort(items, &of_items, bins, &of_bins)?,
        None => <[usize; 2]>::from(answered.remove(0)).map(|column| (column, true)),
    };
    items.take_size(item, is_item_sure)?;
    bins.take_size(bin, is_bin_sure)?;
    items.context.has_length |= bins.context.has_length && items.header(item).kind().is_none();
    bins.context.has_length = items.context.has_length;
    answered.into_iter().for_each(|pair| assign(items, bins, pair, Dimension));
    for pair in namesakes(items, bins)? {
        weigh(items, bins, pair);
    }
    for pair in synonyms(items, bins) {
        weigh(items, bins, pair);
    }
    let rank = |&(item, _): &Pair| match items.term(item) {
        Term::Size if items.header(item).scope == Scope::Plain => (0, item),
        Term::Weight => (1, item),
        _ => (2, item),
    };
    let mut pairs: Vec<Pair> =
        items.dimensions.iter().copied().zip(bins.dimensions.iter().copied()).collect();
    pairs[1..].sort_by_key(rank);
    (items.dimensions, bins.dimensions) = pairs.into_iter().unzip();
    Ok(())
}

/// The bins' column for the items' `size`, and whether it is sure: one with the same header, or
/// else of the same term, or else a capacity.
fn capacity_for(
    items: &List,
    size: usize,
    bins: &List,
    claims: &[(usize, PossibleRole)],
) -> Option<(usize, bool)> {
    let (own, is_answered) = (items.header(size), items.columns[size].is_answered);
    let is_plain = |term| matches!(term, Term::Length | Term::Width | Term::Weight | Term::Size);
    let nearness = |&(column, claim): &(usize, PossibleRole)| {
        let other = bins.header(column);
        let is_rival = other.term.is_resource() && own.term.is_resource() && other.term != own.term;
        let tests = [
            bins.columns[column].is_answered && !is_rival
                || other.key == own.key && !own.key.is_empty(),
            other.term == own.term && own.is_measure(),
            matches!(other.term, Term::Size | Term::Capacity)
                && (is_plain(own.term) || is_answered),
            is_plain(other.term) && (own.term == Term::Size || is_answered),
        ];
        // A total is no capacity, whatever else matches.
        let is_unlikely = claim.is_last_resort() && own.scope != Scope::Total;
        Some(((is_unlikely, tests.iter().position(|&it| it)?, claim.rank), column, claim.is_sure))
    };
    claims.iter().filter_map(nearness).min().map(|(_, column, is_sure)| (column, is_sure))
}

/// The likeliest size and the likeliest capacity, whose headers have nothing in common.
fn last_resort(
    items: &List,
    of_items: &[(usize, PossibleRole)],
    bins: &List,
    of_bins: &[(usize, PossibleRole)],
) -> Result<[(usize, bool); 2]> {
    let best = |list: &List, claims: &[(usize, PossibleRole)]| {
        let ties = claims.iter().take_while(|it| it.1.rank == claims[0].1.rank);
        let greatest = |it: &(usize, PossibleRole)| list.profile(it.0).greatest;
        ties.max_by(|a, b| greatest(a).total_cmp(&greatest(b))).map(|it| (it.0, it.1.is_sure))
    };
    let remedy = "or give each dimension the same header in both files";
    // A weight is no size for bins that have a length, if anything else could be.
    let wanted = of_bins.first().and_then(|it| bins.header(it.0).kind());
    let mut akin = of_items.to_vec();
    akin.retain(|it| {
        items.header(it.0).kind().zip(wanted).is_none_or(|(own, kind)| own == kind)
            && !it.1.is_last_resort()
    });
    let item =
        best(items, &akin).or(best(items, of_items)).ok_or_else(|| items.no_size().help(remedy))?;
    let (bin, is_sure) = best(bins, of_bins).ok_or_else(|| bins.no_size())?;
    let kinds = items.header(item.0).kind().zip(bins.header(bin).kind());
    Ok([item, (bin, is_sure && kinds.is_none_or(|(a, b)| a == b))])
}

/// The columns that the options call dimensions, each with its fellow: one with the same header,
/// or of the same term, or the next that they call so.
fn answered_pairs(items: &List, bins: &List) -> Result<Vec<Pair>> {
    let fellow = |own: &List, column: usize, other: &List, taken: &[usize]| {
        let free = [other.with_role(Dimension), other.undecided()].concat();
        let nearness = |at: usize| {
            let is_synonym = own.header(column).is_measure() && other.term(at) == own.term(column);
            let (is_answered, header) = (other.columns[at].is_answered, other.header(at));
            let tests = [
                is_synonym && is_answered,
                header.key == own.header(column).key,
                is_synonym,
                is_answered,
            ];
            let is_aside = matches!(header.scope, Scope::Max | Scope::Done);
            Some((tests.iter().position(|&holds| holds)?, is_aside, at))
        };
        let nearest = free.into_iter().filter(|at| !taken.contains(at)).filter_map(nearness).min();
        nearest.map(|it| it.2).ok_or_else(|| {
            let cause = format!("no column goes with the dimension {}", own.table.title(column));
            let remedy = option("column").set_to("HEADER=dimension");
            (other.table.header_error(cause))
                .help(message!("give it the same header, or name it with {}", remedy))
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

fn assign(items: &mut List, bins: &mut List, (item, bin): Pair, role: ColumnRole) {
    items.assign(item, role);
    bins.assign(bin, role);
    if role == Dimension {
        items.dimensions.push(item);
        bins.dimensions.push(bin);
    }
}

/// The undecided columns of numbers that could add up in a bin, or must match it.
fn candidates(list: &List) -> Vec<usize> {
    let suits = |&at: &usize| rules::is_dimension(list.header(at), list.profile(at), list.context);
    list.undecided().into_iter().filter(suits).collect()
}

/// The candidates that have the same header in both lists.
fn namesakes(items: &List, bins: &List) -> Result<Vec<Pair>> {
    let by_key = |list: &List| {
        let mut columns: HashMap<String, Vec<usize>> = HashMap::new();
        for at in candidates(list) {
            columns.entry(list.header(at).key.clone()).or_default().push(at);
        }
        // `memory%` is no twin of `memory`.
        for twins in
            columns.values_mut().filter(|it| it.iter().any(|&at| !list.profile(at).is_percent))
        {
            twins.retain(|&at| !list.profile(at).is_percent);
        }
        columns
    };
    let (of_items, of_bins) = (by_key(items), by_key(bins));
    let mut pairs = Vec::new();
    for item in candidates(items) {
        let key = &items.header(item).key;
        match (&of_items[key][..], of_bins.get(key).map(Vec::as_slice)) {
            (_, None) => {}
            (&[own], Some(&[bin])) => pairs.extend((own == item).then_some((item, bin))),
            (twins @ [_, _, ..], _) => return Err(items.ambiguous(twins, "dimension")),
            (_, Some(twins)) => return Err(bins.ambiguous(twins, "dimension")),
        }
    }
    Ok(pairs)
}

/// The candidates that measure the same under other headers, as `mem` and `RAM` do. What a task
/// requests counts before its limit, and a weight goes with a capacity that nothing else has.
fn synonyms(items: &List, bins: &List) -> Vec<Pair> {
    use Term::{Capacity, Cpu, Disk, Gpu, GpuMemory, Memory, Network, Volume, Weight, Width};
    let best = |list: &List, term, shunned| {
        let own = candidates(list).into_iter().filter(|&at| list.term(at) == term);
        own.min_by_key(|&at| [Scope::Done, shunned].map(|it| list.header(at).scope == it))
    };
    let is_open = |&term: &Term| items.dimensions.iter().all(|&at| items.term(at) != term);
    let pair = |term| {
        let capacity = || best(bins, Capacity, Scope::Total).filter(|_| term == Weight);
        best(items, term, Scope::Max).zip(best(bins, term, Scope::Total).or_else(capacity))
    };
    let terms = [Width, Weight, Volume, Cpu, Memory, Gpu, GpuMemory, Disk, Network];
    terms.into_iter().filter(is_open).filter_map(pair).collect()
}

/// How many numbers of the items' column the bins' column has too, and how many it lacks.
pub(super) fn count_in_stock(items: &List, item: usize, bins: &List, bin: usize) -> (usize, usize) {
    // A side without a unit is in that of its fellow.
    let has_unit = |list: &List, at| list.header(at).unit.or(list.profile(at).unit).is_some();
    let is_converted = has_unit(items, item) && has_unit(bins, bin);
    let key = |list: &List, row, at| {
        let number =
            if is_converted { list.table.estimate(row, at) } else { list.estimate(row, at) };
        number.map(|number| (number * 1e4).round() as i64)
    };
    let stocked: HashSet<i64> =
        bins.table.rows.iter().filter_map(|row| key(bins, row, bin)).collect();
    let needs: Vec<i64> = items.table.rows.iter().filter_map(|row| key(items, row, item)).collect();
    let found = needs.iter().filter(|need| stocked.contains(need)).count();
    (found, needs.len() - found)
}

/// Decides whether a pair of columns of numbers adds up, must match, or means nothing.
fn weigh(items: &mut List, bins: &mut List, (item, bin): Pair) {
    let is_beside = items.context.has_length || items.context.has_rolls;
    let is_compared = is_beside || items.term(item).is_across();
    let (found, lacking) =
        if is_compared { count_in_stock(items, item, bins, bin) } else { (0, 1) };
    let fits = items.profile(item).greatest <= bins.profile(bin).greatest;
    let is_index =
        |list: &List, at| list.profile(at).numbers_rows || at == 0 && list.profile(at).counts_on;
    let is_flat = is_beside || items.term(items.dimensions[0]).is_across();
    let (role, doubt) = match items.term(item) {
        Term::Unknown if is_index(items, item) && is_index(bins, bin) => (Ignore, None),
        Term::Unknown if is_beside && lacking == 0 => {
            (Group, Some("is in both lists, and is read as having to match"))
        }
        Term::Unknown if is_beside => {
            (Dimension, Some("is in both lists, and is read as adding up in a bin"))
        }
        Term::Time => (Dimension, Some("is in both lists, and is read as adding up in a bin")),
        term if term.is_bulk() && is_beside && follows_length(items, item, bins, bin) => {
            (Ignore, None)
        }
        Term::Size | Term::Diameter | Term::Thickness if is_beside => (Group, None),
        Term::Diameter | Term::Thickness if lacking == 0 => (Group, None),
        // Whether these are rectangles is asked later.
        Term::Width | Term::Height if is_flat && (found > 0 || !fits) => (Group, None),
        _ => (Dimension, None),
    };
    assign(items, bins, (item, bin), role);
    if let Some(says) = doubt {
        let other = if role == Group { Dimension } else { Group };
        ask_both(items, item, Some((bins, bin)), says, &[role, other, Ignore]);
    }
}

/// Asks for the role of a column, with answers that reach its `fellow` too if that has its header.
pub(super) fn ask_both(
    items: &mut List,
    column: usize,
    fellow: Option<(&List, usize)>,
    says: &str,
    roles: &[ColumnRole],
) {
    let aimed = items.columns[column].key.clone();
    let is_shared =
        fellow.is_some_and(|(bins, at)| bins.header(at).key == items.header(column).key);
    if let Some(bare) = aimed.strip_prefix("items:").filter(|it| is_shared && !it.starts_with('#'))
    {
        items.columns[column].key = bare.into();
    }
    items.ask_role(column, says, roles);
    items.columns[column].key = aimed;
}

/// Whether each row of the items weighs what its length of some bar does, or a whole number of
/// times that. The weight then sets no limit of its own.
fn follows_length(items: &List, item: usize, bins: &List, bin: usize) -> bool {
    let densities = |list: &List, column: usize| -> Vec<f64> {
        let number = |row, column| list.table.estimate(row, column);
        let density = |row| Some(number(row, column)? / number(row, list.dimensions[0])?);
        list.sampled().filter_map(density).collect()
    };
    let of_bins = densities(bins, bin);
    let is_multiple =
        |ratio: f64| ratio.round() >= 1.0 && (ratio / ratio.round() - 1.0).abs() < 0.03;
    let is_limit = bins.header(bin).scope == Scope::Max || bins.term(bin) == Term::Capacity;
    let follows = |own: &f64| of_bins.iter().any(|bars| is_multiple(own / bars));
    !is_limit && densities(items, item).iter().all(follows)
}

/// Makes a group of the texts that both lists have: a colour, or the kind of a machine. Under an
/// unknown header that is only a doubt.
pub(super) fn take_shared_texts(items: &mut List, bins: &mut List) {
    let texts = |list: &List| {
        let mut columns = list.undecided();
        columns.retain(|&at| {
            !matches!(list.profile(at).content, Content::Empty | Content::Flags | Content::Units)
                && !list.header(at).key.is_empty()
        });
        columns
    };
    let of_bins: HashMap<String, usize> =
        texts(bins).into_iter().map(|at| (bins.header(at).key.clone(), at)).collect();
    let values = |list: &List, column: usize| -> HashSet<Vec<String>> {
        let all = list.sampled().map(|row| tokens(&row.cells[column].text()));
        all.filter(|it| !it.is_empty()).collect()
    };
    for item in texts(items) {
        let Some(&bin) = of_bins.get(&items.header(item).key) else { continue };
        let (needs, stocked) = (values(items, item), values(bins, bin));
        if needs.is_disjoint(&stocked) || needs.union(&stocked).count() < 2 {
            continue;
        }
        match items.term(item) {
            Term::Finish | Term::Material | Term::Grade | Term::Profile | Term::Group => {
                assign(items, bins, (item, bin), Group);
            }
            Term::Unknown | Term::Kind if items.profile(item).content == Content::Text => {
                assign(items, bins, (item, bin), Ignore);
                let says = "has the same values in both lists, but is not used";
                ask_both(items, item, Some((bins, bin)), says, &[Ignore, Group]);
            }
            _ => {}
        }
    }
}
