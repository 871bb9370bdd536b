//! Which groups of items each row of the bins serves.
//!
//! The lists need not describe a material alike. A column of the bins is compared with the items'
//! column of the same meaning. Without one, it is compared with all of them, so `38x89` matches a
//! thickness of 38 and a width of 89. What no column says, the bin's name may: `oak 4 m`.
//!
//! A row is compared only with the groups that have its rarest token, so the work grows with the
//! matches, and not with the groups times the rows.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::columns::List;
use super::groups::{Group, Groups, NameTokens};
use super::materials::mention;
use super::vocabulary::Term;
use super::words::{is_number, tokens};
use crate::control::Tally;
use crate::error::Result;
use crate::instance::Wording;
use crate::options::ColumnRole;
use crate::table::Row;

/// What the material of stock is called that serves any group, in lower case.
const WILDCARDS: [&str; 6] = ["any", "all", "default", "other", "others", "alle"];
/// No more tokens of a name than this are looked at.
const TOKENS_IN_A_NAME: usize = 24;

/// Whom a row of the bins serves.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Served {
    /// It says nothing of a material.
    Any,
    /// One or more groups, by their places in ascending order.
    Groups(Rc<[usize]>),
    /// No item is of this material.
    Other(String),
}

/// A column of the bins that makes their group, and the items' facet that it goes with.
#[derive(Clone, Copy)]
struct Criterion {
    column: usize,
    facet: Option<usize>,
}

struct Matcher<'l, 'a> {
    bins: &'l List<'a>,
    groups: &'l Groups,
    by_label: HashMap<NameTokens, usize>,
    /// The groups that have a token in any cell.
    by_token: HashMap<&'l str, Vec<usize>>,
    /// Per facet, the groups that have a cell there.
    by_cell: Vec<HashMap<&'l [String], Vec<usize>>>,
    tally: &'l Tally<'l>,
}

/// Whom each row of `bins` serves.
pub(super) fn served(bins: &mut List, groups: &Groups, tally: &Tally) -> Result<Vec<Served>> {
    let matcher = Matcher::new(bins, groups, tally)?;
    let (mut criteria, mut idle) = (Vec::new(), Vec::new());
    for criterion in matcher.criteria() {
        if matcher.has_a_say(criterion)? { &mut criteria } else { &mut idle }.push(criterion);
    }
    let (mut known, mut served) = (HashMap::<_, Served>::new(), Vec::new());
    for row in &bins.table.rows {
        let texts: Vec<_> = criteria.iter().map(|it| row.cells[it.column].text()).collect();
        let own =
            known.get(&texts).cloned().map_or_else(|| matcher.by_columns(row, &criteria), Ok)?;
        tally.add(0, 256)?;
        served.push(known.entry(texts).or_insert(own).clone());
    }
    let name = bins.first(ColumnRole::Name);
    let name = name.filter(|&at| !bins.columns[at].is_answered && !groups.groups.is_empty());
    let names = name.map(|name| matcher.by_names(name, &criteria, &mut served)).transpose()?;
    let Wording { bin, item, group, .. } = bins.wording();
    for Criterion { column, .. } in idle {
        bins.assign(column, ColumnRole::Ignore);
        let is_material = |term| term == Term::Material;
        let is_renamed =
            is_material(bins.term(column)) && groups.facets.iter().any(|it| is_material(it.term));
        if bins.profile(column).varies || is_renamed {
            let says = format!(
                "matches nothing in the {item}s' list, so a piece may go into any of the {bin}s"
            );
            bins.ask_role(column, &says, &[ColumnRole::Ignore]);
        }
    }
    match name.zip(names) {
        Some((_, BinNames::Matched)) => bins
            .assumptions
            .push(format!("a {bin} whose name has the {item}s' {group} serves only that")),
        Some((name, BinNames::Foreign)) => {
            let says = format!(
                "mentions materials or sections that the {item}s do not, but those {bin}s serve any {item}"
            );
            bins.ask_role(name, &says, &[ColumnRole::Name, ColumnRole::Group]);
        }
        _ => {}
    }
    Ok(served)
}

/// What the names of the bins say.
enum BinNames {
    Nothing,
    Matched,
    /// Materials, but none of the items'.
    Foreign,
}

impl<'l, 'a> Matcher<'l, 'a> {
    fn new(bins: &'l List<'a>, groups: &'l Groups, tally: &'l Tally<'l>) -> Result<Self> {
        let (by_label, by_token) = Default::default();
        let by_cell = vec![HashMap::new(); groups.facets.len()];
        let mut matcher = Self { bins, groups, by_label, by_token, by_cell, tally };
        for (at, group) in groups.groups.iter().enumerate() {
            tally.add(0, 128 * (group.cells.len() + group.cells.iter().flatten().count()))?;
            matcher.by_label.insert(tokens(&group.label), at);
            for (by_cell, cell) in matcher.by_cell.iter_mut().zip(&group.cells) {
                by_cell.entry(&cell[..]).or_default().push(at);
            }
            for token in group.cells.iter().flatten() {
                matcher.by_token.entry(token).or_default().push(at);
            }
        }
        Ok(matcher)
    }

    fn criteria(&self) -> Vec<Criterion> {
        let mut free: Vec<usize> = (0..self.groups.facets.len()).collect();
        let columns = self.bins.with_role(ColumnRole::Group);
        let mut criteria: Vec<Criterion> =
            columns.into_iter().map(|column| Criterion { column, facet: None }).collect();
        for is_by_key in [true, false] {
            for criterion in criteria.iter_mut().filter(|it| it.facet.is_none()) {
                let header = self.bins.header(criterion.column);
                let is_fellow = |&at: &usize| {
                    let facet = &self.groups.facets[at];
                    if is_by_key { facet.key == header.key } else { facet.term == header.term }
                };
                criterion.facet = free.iter().position(is_fellow).map(|at| free.remove(at));
            }
        }
        criteria
    }

    /// What a row states under `criterion`. A wildcard states nothing, unless a group is called so.
    fn tokens(&self, row: &Row, criterion: Criterion) -> NameTokens {
        let unit = criterion.facet.and_then(|facet| self.groups.facets[facet].unit);
        let own = self.bins.group_tokens(row, criterion.column, unit);
        let is_wildcard =
            |word: &str| WILDCARDS.contains(&word) && !self.by_token.contains_key(word);
        if matches!(&own[..], [word] if is_wildcard(word)) { Vec::new() } else { own }
    }

    /// Two lists of groups, which have all that [`matches`] `own`.
    fn candidates(&self, own: &NameTokens, facet: Option<usize>) -> [&[usize]; 2] {
        let needed = if is_lettered(own) { &own[1..] } else { own };
        let having = |token: &String| self.by_token.get(&**token).map_or(&[][..], Vec::as_slice);
        let open = facet.and_then(|facet| self.by_cell[facet].get(&[][..]));
        let rarest = needed.iter().map(having).min_by_key(|groups| groups.len());
        [rarest.unwrap_or_default(), open.map_or(&[], Vec::as_slice)]
    }

    /// Whether a column tells the bins apart in a way that concerns the items. It does not if they
    /// have nothing like it, or if each list calls its one material by another name.
    fn has_a_say(&self, criterion: Criterion) -> Result<bool> {
        let (bins, groups, column) = (self.bins, &self.groups.groups, criterion.column);
        if groups.is_empty() || bins.term(column) == Term::Group || bins.columns[column].is_answered
        {
            return Ok(!groups.is_empty());
        }
        let (mut seen, mut values) = (HashSet::new(), Vec::new());
        let distinct = bins.table.rows.iter().filter(|row| seen.insert(row.cells[column].text()));
        for own in distinct.map(|row| self.tokens(row, criterion)).filter(|own| !own.is_empty()) {
            let [having, open] = self.candidates(&own, criterion.facet);
            self.tally.work(0, 16 * having.len())?;
            if having.iter().chain(open).any(|&at| matches(&groups[at], &own, criterion.facet)) {
                return Ok(true);
            }
            values.push(own);
        }
        let Some(facet) = criterion.facet else { return Ok(false) };
        let wanted = &groups[0].cells[facet];
        let is_single = values.len() == 1 && self.by_cell[facet].len() == 1;
        let is_definite = |tokens: &NameTokens| {
            tokens.iter().all(|it| is_number(it)) || mention(&tokens.join(" ")).is_some()
        };
        let overlap = |own: &NameTokens| contains(own, wanted) || contains(wanted, own);
        Ok(!is_single || (is_definite(wanted) && is_definite(&values[0]) && !overlap(&values[0])))
    }

    fn by_columns(&self, row: &Row, criteria: &[Criterion]) -> Result<Served> {
        let all = criteria.iter().map(|&it| (it, self.tokens(row, it)));
        let stated: Vec<(Criterion, NameTokens)> = all.filter(|it| !it.1.is_empty()).collect();
        let is_whole = |criterion: &Criterion| self.bins.term(criterion.column) == Term::Group;
        if let [(criterion, own)] = &stated[..]
            && let Some(&group) = self.by_label.get(own).filter(|_| is_whole(criterion))
        {
            return Ok(Served::Groups([group].into()));
        }
        let candidates =
            stated.iter().map(|(criterion, own)| self.candidates(own, criterion.facet));
        let Some(fewest) = candidates.min_by_key(|it| it[0].len() + it[1].len()) else {
            return Ok(Served::Any);
        };
        let is_served = |group: &Group| {
            stated.iter().all(|(criterion, own)| match criterion.facet {
                None if is_whole(criterion) => is_made_of(own, group),
                facet => matches(group, own, facet),
            })
        };
        let texts = stated.iter().filter_map(|it| self.bins.text(row, it.0.column));
        let other = || texts.collect::<Vec<_>>().join(", ");
        self.those_of(fewest.concat(), |at| is_served(&self.groups.groups[at]), other)
    }

    /// The `candidates` that are served, or else the `other` material.
    fn those_of(
        &self,
        mut candidates: Vec<usize>,
        is_served: impl Fn(usize) -> bool,
        other: impl FnOnce() -> String,
    ) -> Result<Served> {
        self.tally.work(0, 16 * candidates.len())?;
        candidates.retain(|&at| is_served(at));
        candidates.sort_unstable();
        candidates.dedup();
        self.tally.add(0, size_of_val(&*candidates))?;
        Ok(if candidates.is_empty() {
            Served::Other(other())
        } else {
            Served::Groups(candidates.into())
        })
    }

    /// Narrows what each row serves by its name, in the facets that no column speaks of.
    fn by_names(
        &self,
        column: usize,
        criteria: &[Criterion],
        served: &mut [Served],
    ) -> Result<BinNames> {
        let is_whole =
            |it: &Criterion| it.facet.is_none() || self.bins.term(it.column) == Term::Group;
        let is_open =
            |&facet: &usize| criteria.iter().all(|it| it.facet != Some(facet) && !is_whole(it));
        let open: Vec<usize> = (0..self.groups.facets.len()).filter(is_open).collect();
        let (mut has_matched, mut foreign) = (false, Vec::new());
        for (at, row) in self.bins.table.rows.iter().enumerate().filter(|_| !open.is_empty()) {
            if matches!(served[at], Served::Other(_)) {
                continue;
            }
            self.tally.work(0, 256 * open.len())?;
            let name = row.cells[column].text();
            let (all, material) =
                (tokens(&name), mention(&name).map(|it| it.material).unwrap_or_default());
            let named = open.iter().map(|&facet| self.named_in(facet, &all, &material));
            let mut demands: Vec<Vec<&[usize]>> = named.filter(|it| !it.is_empty()).collect();
            if demands.is_empty() {
                foreign.extend(
                    (!material.is_empty() && criteria.is_empty()).then(|| (at, material.join(" "))),
                );
                continue;
            }
            if let Served::Groups(groups) = &served[at] {
                demands.push(vec![groups]);
            }
            demands.sort_by_key(|lists| lists.iter().map(|it| it.len()).sum::<usize>());
            let is_served = |group| {
                demands.iter().all(|lists| lists.iter().any(|it| it.binary_search(&group).is_ok()))
            };
            served[at] = self.those_of(demands[0].concat(), is_served, || name.to_string())?;
            has_matched = true;
        }
        if has_matched {
            foreign.into_iter().for_each(|(at, material)| served[at] = Served::Other(material));
            return Ok(BinNames::Matched);
        }
        Ok(if foreign.is_empty() { BinNames::Nothing } else { BinNames::Foreign })
    }

    /// The groups of each of the longest cells of `facet` that a name has. Bare numbers count only
    /// in the part of it that names a `material`.
    fn named_in(&self, facet: usize, name: &[String], material: &[String]) -> Vec<&[usize]> {
        let name = &name[..name.len().min(TOKENS_IN_A_NAME)];
        let are_numbers = |cell: &[String]| cell.iter().all(|it| is_number(it));
        let of_length = |length: usize| {
            let words = name
                .windows(length)
                .filter(|it| !are_numbers(it) && (length > 1 || it[0].len() > 1));
            let cells = words.chain(material.windows(length).filter(|it| are_numbers(it)));
            cells
                .filter_map(|cell| self.by_cell[facet].get(cell))
                .map(Vec::as_slice)
                .collect::<Vec<_>>()
        };
        (1..=name.len()).rev().map(of_length).find(|it| !it.is_empty()).unwrap_or_default()
    }
}

/// Whether a text is a letter and a number, as `H12` is for a diameter of 12.
fn is_lettered(text: &NameTokens) -> bool {
    matches!(&text[..], [letter, number] if letter.len() == 1 && !is_number(letter) && is_number(number))
}

/// Whether a bin's cell describes `group`, in one facet or in any.
fn matches(group: &Group, own: &NameTokens, facet: Option<usize>) -> bool {
    let Some(wanted) = facet.map(|facet| &group.cells[facet]) else {
        return is_made_of(own, group) || group.cells.iter().any(|cell| contains(cell, own));
    };
    let is_same_number =
        |number: &NameTokens, text: &NameTokens| is_lettered(text) && text[1..] == *number;
    wanted == own || wanted.is_empty() || is_same_number(own, wanted) || is_same_number(wanted, own)
}

/// Whether `own` consists of cells of `group`, in any order.
fn is_made_of(own: &NameTokens, group: &Group) -> bool {
    let mut rest = own.clone();
    for cell in group.cells.iter().filter(|cell| !cell.is_empty()) {
        if let Some(at) = rest.windows(cell.len()).position(|part| part == cell) {
            rest.drain(at..at + cell.len());
        }
    }
    rest.is_empty()
}

fn contains(whole: &[String], part: &[String]) -> bool {
    !part.is_empty() && whole.windows(part.len()).any(|window| window == part)
}
