//! Which groups of items each row of the bins serves.
//!
//! The lists need not describe a material alike. A column of the bins is compared with the items'
//! column of the same meaning. Without one, it is compared with all of them, so `38x89` matches a
//! thickness of 38 and a width of 89. What no column says, the bin's name may: `oak 4 m`.

use std::collections::{HashMap, HashSet};

use super::columns::List;
use super::groups::{Group, Groups, Tokens};
use super::materials::mention;
use super::vocabulary::Term;
use super::words::{is_number, tokens};
use crate::control::Tally;
use crate::error::Result;
use crate::options::ColumnRole;
use crate::table::Row;

/// Whom a row of the bins serves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Served {
    /// It says nothing of a material.
    Any,
    /// One or more groups, by their places.
    Groups(Vec<usize>),
    /// No item is of this material.
    Other(String),
}

/// A column of the bins that makes their group, and the items' facet that it goes with.
#[derive(Clone, Copy)]
struct Criterion {
    column: usize,
    facet: Option<usize>,
}

struct Supply<'l, 'a> {
    bins: &'l List<'a>,
    groups: &'l Groups,
    by_label: HashMap<Tokens, usize>,
    tally: &'l Tally<'l>,
}

/// Whom each row of `bins` serves.
pub(super) fn served(bins: &mut List, groups: &Groups, tally: &Tally) -> Result<Vec<Served>> {
    let by_label =
        groups.groups.iter().enumerate().map(|(at, group)| (tokens(&group.label), at)).collect();
    let supply = Supply { bins, groups, by_label, tally };
    let (mut criteria, mut idle) = (Vec::new(), Vec::new());
    for criterion in supply.criteria() {
        if supply.has_a_say(criterion)? {
            criteria.push(criterion)
        } else {
            idle.push(criterion.column)
        }
    }
    let mut known: HashMap<Vec<_>, Served> = HashMap::new();
    let mut served = Vec::new();
    for row in &bins.table.rows {
        let texts: Vec<_> = criteria.iter().map(|it| row.cells[it.column].text()).collect();
        let own =
            known.get(&texts).cloned().map_or_else(|| supply.by_columns(row, &criteria), Ok)?;
        tally.add(
            0,
            256 + if let Served::Groups(all) = &own { 2 * size_of_val(&**all) } else { 0 },
        )?;
        served.push(known.entry(texts).or_insert(own).clone());
    }
    let name = bins
        .first(ColumnRole::Name)
        .filter(|&at| !bins.columns[at].is_answered && !groups.groups.is_empty());
    let by_name = name.map(|name| supply.by_names(name, &criteria, &mut served)).transpose()?;
    for column in idle {
        bins.assign(column, ColumnRole::Ignore);
        if bins.profile(column).varies
            || bins.term(column) == Term::Material
                && groups.facets.iter().any(|it| it.term == Term::Material)
        {
            bins.doubt(
                column,
                "matches nothing in the items' list, so a piece may go into any of the bins",
                &[ColumnRole::Ignore],
            );
        }
    }
    match name.zip(by_name) {
        Some((_, Names::Matched)) => {
            bins.remarks.push("a bin whose name has the items' group serves only that".into())
        }
        Some((name, Names::Foreign)) => {
            let says = "mentions materials or sections that the items do not, but those bins serve any item";
            bins.doubt(name, says, &[ColumnRole::Name, ColumnRole::Group]);
        }
        _ => {}
    }
    Ok(served)
}

/// What the names of the bins say.
enum Names {
    Nothing,
    Matched,
    /// Materials, but none of the items'.
    Foreign,
}

impl Supply<'_, '_> {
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

    fn tokens(&self, row: &Row, criterion: Criterion) -> Tokens {
        let unit = criterion.facet.and_then(|facet| self.groups.facets[facet].unit);
        self.bins.group_tokens(row, criterion.column, unit)
    }

    /// Whether a column tells the bins apart in a way that concerns the items. It does not if they
    /// have nothing like it, or if each list calls its one material by another name.
    fn has_a_say(&self, criterion: Criterion) -> Result<bool> {
        let Self { bins, groups, .. } = self;
        let mut seen = HashSet::new();
        let mut distinct =
            bins.table.rows.iter().filter(|row| seen.insert(row.cells[criterion.column].text()));
        let is_meant = bins.term(criterion.column) == Term::Group
            || bins.columns[criterion.column].is_answered;
        if groups.groups.is_empty() || is_meant {
            return Ok(!groups.groups.is_empty());
        }
        let mut values = Vec::new();
        for own in
            distinct.by_ref().map(|row| self.tokens(row, criterion)).filter(|own| !own.is_empty())
        {
            self.tally.work(0, 16 * groups.groups.len())?;
            if groups.groups.iter().any(|group| matches(group, &own, criterion.facet)) {
                return Ok(true);
            }
            values.push(own);
        }
        let Some(facet) = criterion.facet else { return Ok(false) };
        let wanted = &groups.groups[0].cells[facet];
        let is_single =
            values.len() == 1 && groups.groups.iter().all(|group| group.cells[facet] == *wanted);
        let is_definite = |tokens: &Tokens| {
            tokens.iter().all(|it| is_number(it)) || mention(&tokens.join(" ")).is_some()
        };
        let overlap = |own: &Tokens| contains(own, wanted) || contains(wanted, own);
        Ok(!is_single || (is_definite(wanted) && is_definite(&values[0]) && !overlap(&values[0])))
    }

    fn by_columns(&self, row: &Row, criteria: &[Criterion]) -> Result<Served> {
        let all = criteria.iter().map(|&it| (it, self.tokens(row, it)));
        let stated: Vec<(Criterion, Tokens)> = all.filter(|it| !it.1.is_empty()).collect();
        match &stated[..] {
            [] => return Ok(Served::Any),
            [(criterion, own)] if self.bins.term(criterion.column) == Term::Group => {
                if let Some(&group) = self.by_label.get(own) {
                    return Ok(Served::Groups(vec![group]));
                }
            }
            _ => {}
        }
        self.tally.work(0, 16 * self.groups.groups.len())?;
        let is_served = |group: &Group| {
            stated.iter().all(|(criterion, own)| match criterion.facet {
                None if self.bins.term(criterion.column) == Term::Group => is_made_of(own, group),
                facet => matches(group, own, facet),
            })
        };
        let served: Vec<usize> = (0..self.groups.groups.len())
            .filter(|&at| is_served(&self.groups.groups[at]))
            .collect();
        let texts = || {
            stated
                .iter()
                .filter_map(|it| self.bins.text(row, it.0.column))
                .collect::<Vec<_>>()
                .join(", ")
        };
        Ok(if served.is_empty() { Served::Other(texts()) } else { Served::Groups(served) })
    }

    /// Narrows what each row serves by its name, in the facets that no column speaks of.
    fn by_names(
        &self,
        column: usize,
        criteria: &[Criterion],
        served: &mut [Served],
    ) -> Result<Names> {
        let groups = &self.groups.groups;
        let is_settled = criteria
            .iter()
            .any(|it| it.facet.is_none() || self.bins.term(it.column) == Term::Group);
        let is_open =
            |&facet: &usize| !is_settled && criteria.iter().all(|it| it.facet != Some(facet));
        let open: Vec<usize> = (0..self.groups.facets.len()).filter(is_open).collect();
        let (mut has_matched, mut foreign) = (false, Vec::new());
        for (at, row) in self.bins.table.rows.iter().enumerate().filter(|_| !open.is_empty()) {
            self.tally.work(0, 16 * groups.len() * open.len())?;
            let mut candidates = match &served[at] {
                Served::Any => (0..groups.len()).collect(),
                Served::Groups(groups) => groups.clone(),
                Served::Other(_) => continue,
            };
            let name = row.cells[column].text();
            let (all, material) =
                (tokens(&name), mention(&name).map(|it| it.material).unwrap_or_default());
            let is_in_name = |cell: &Tokens| match cell.iter().all(|it| is_number(it)) {
                true => contains(&material, cell),
                false => contains(&all, cell) && cell.concat().len() > 1,
            };
            let mut is_named = false;
            for &facet in &open {
                let mentioned =
                    groups.iter().map(|group| &group.cells[facet]).filter(|cell| is_in_name(cell));
                if let Some(longest) = mentioned.map(Vec::len).max() {
                    candidates.retain(|&it| {
                        groups[it].cells[facet].len() == longest
                            && is_in_name(&groups[it].cells[facet])
                    });
                    is_named = true;
                }
            }
            if is_named {
                has_matched = true;
                served[at] = if candidates.is_empty() {
                    Served::Other(name.into())
                } else {
                    Served::Groups(candidates)
                };
            } else if !material.is_empty() && criteria.is_empty() {
                foreign.push((at, material.join(" ")));
            }
        }
        if has_matched {
            foreign.into_iter().for_each(|(at, material)| served[at] = Served::Other(material));
            return Ok(Names::Matched);
        }
        Ok(if foreign.is_empty() { Names::Nothing } else { Names::Foreign })
    }
}

/// Whether a bin's cell describes `group`, in one facet or in any.
fn matches(group: &Group, own: &Tokens, facet: Option<usize>) -> bool {
    let Some(wanted) = facet.map(|facet| &group.cells[facet]) else {
        return is_made_of(own, group) || group.cells.iter().any(|cell| contains(cell, own));
    };
    // `H12` is a diameter of 12.
    let is_same_number = |number: &Tokens, text: &Tokens| {
        number.len() == 1
            && is_number(&number[0])
            && text.len() == 2
            && text[0].len() == 1
            && !is_number(&text[0])
            && text[1] == number[0]
    };
    wanted == own || wanted.is_empty() || is_same_number(own, wanted) || is_same_number(wanted, own)
}

/// Whether `own` consists of cells of `group`, in any order.
fn is_made_of(own: &Tokens, group: &Group) -> bool {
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
