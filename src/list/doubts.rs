//! Warnings about what is not used, but could change the plan.

use std::collections::HashMap;

use super::columns::List;
use super::headers::Header;
use super::materials::{is_bar_diameter, is_place, is_treatment, is_word_of_stock, mention};
use super::profile::Content;
use super::table::quote;
use super::vocabulary::{Scope, Term};
use super::words::tokens;
use crate::instance::Warning;
use crate::instance::unit::Kind;
use crate::options::ColumnRole::{Cost, Demand, Group, Ignore, Include, Name, Size, Trim};
use crate::options::RowAnswer;
use crate::options::{ColumnRole, ListKind, ReadOptions};
use crate::table::{Figure, Row};

/// A column with a whole number as great as this holds order numbers or the like, and no counts.
const GREATEST_COUNT: f64 = 100_000.0;
/// The same, under a header that usually numbers orders.
const GREATEST_LOT: f64 = 100.0;
/// A longer text is a remark, and not the name of a material.
const WORDS_IN_A_LABEL: usize = 3;

impl List<'_> {
    /// Warns about each undecided column that could be what the list lacks, or could part groups.
    pub fn doubt_unused_columns(&mut self, options: &ReadOptions) {
        let lacks_count = self.first(self.count_role()).is_none();
        let lacks_cost = self.first(Cost).is_none() && self.kind() == ListKind::Bins;
        for column in self.undecided() {
            if self.has_enough_warnings() {
                break;
            }
            let doubt =
                self.doubt_of_numbers(column, lacks_count, lacks_cost).or_else(|| {
                    match self.kind() {
                        ListKind::Items => self.doubt_of_items(column),
                        ListKind::Bins => self.doubt_of_bins(column, options),
                    }
                });
            doubt.into_iter().for_each(|(says, roles)| self.doubt(column, &says, &roles));
        }
        if self.kind() == ListKind::Items {
            self.doubt_mentions();
            self.doubt_counts_in_names(lacks_count);
            // In papers on cutting stock, `b` and `d` are the demand.
            let is_letter = |&at: &usize| {
                ["b", "d"].contains(&&*self.header(at).key)
                    && self.profile(at).content == Content::Whole
            };
            if let Some(column) =
                self.with_role(Group).into_iter().find(is_letter).filter(|_| lacks_count)
            {
                self.doubt(
                    column,
                    "is read as a measure across the piece, so each row is one piece",
                    &[Group, Demand],
                );
            }
        }
    }

    fn has_numbers(&self, column: usize) -> bool {
        let is_leg = self.context.has_legs && self.header(column).key.chars().count() == 1;
        let profile = self.profile(column);
        profile.content.is_numeric() && !profile.numbers_rows && profile.greatest > 0.0 && !is_leg
    }

    /// What to say of a column that could be the missing count or cost, and its possible roles.
    fn doubt_of_numbers(
        &self,
        column: usize,
        lacks_count: bool,
        lacks_cost: bool,
    ) -> Option<(String, Vec<ColumnRole>)> {
        let (header, profile) = (self.header(column), self.profile(column));
        let (as_count, as_cost) = match header.term {
            _ if !self.has_numbers(column) || header.unit.is_some() => return None,
            _ if matches!(header.scope, Scope::Done | Scope::Min) => return None,
            Term::Unknown | Term::Amount | Term::Unit => (true, true),
            Term::Number => (!profile.ascends || column > self.dimensions[0], false),
            Term::Lot => (profile.greatest < GREATEST_LOT && self.kind() == ListKind::Items, false),
            Term::Sets | Term::Part | Term::Size => (true, false),
            _ => return None,
        };
        let least = if self.kind() == ListKind::Items { 2.0 } else { 1.0 };
        let is_whole = profile.content == Content::Whole
            && (least..GREATEST_COUNT).contains(&profile.greatest);
        let mut roles = vec![Ignore];
        roles.extend((as_count && is_whole && lacks_count).then_some(self.count_role()));
        roles.extend((as_cost && lacks_cost).then_some(Cost));
        let fate = match *roles.get(1)? {
            Demand => "each row is one piece",
            Cost => "every bin costs 1",
            _ => "it does not limit the stock",
        };
        Some((format!("holds numbers but is not used, so {fate}"), roles))
    }

    fn doubt_of_items(&self, column: usize) -> Option<(String, Vec<ColumnRole>)> {
        let (header, profile) = (self.header(column), self.profile(column));
        let has_numbers = self.has_numbers(column);
        let is_length = header.kind() == Some(Kind::Length)
            || profile.content == Content::Amounts(Kind::Length);
        let texts = || {
            self.sample
                .iter()
                .map(|&at| self.table.rows[at].cells[column].text())
                .filter(|it| !it.is_empty())
        };
        // Where not even the size has a known header, any column that sorts the rows may matter.
        let is_foreign = !self.header(self.dimensions[0]).is_known();
        // Elsewhere it takes bars, and a short label in nearly every row.
        let labels_bars = || {
            let is_label = texts().all(|text| text.split_whitespace().count() <= WORDS_IN_A_LABEL);
            let names_places = profile.names_places || is_place(&header.key);
            self.context.is_linear && profile.is_full && is_label && !names_places
        };
        let may_be_material = match header.term {
            _ if self.context.has_machines || !profile.varies || profile.numbers_rows => false,
            Term::Finish => !texts().any(|text| is_treatment(&text)),
            Term::Id => header.scope == Scope::Stock,
            Term::Unknown | Term::Kind if has_numbers => {
                self.context.has_length && texts().all(|text| is_bar_diameter(&text))
            }
            Term::Kind => {
                header.scope == Scope::Stock
                    || (profile.repeats && texts().all(|text| text.contains(char::is_numeric)))
                    || (self.context.is_linear && texts().any(|text| is_word_of_stock(&text)))
            }
            Term::Unknown => {
                profile.content == Content::Text
                    && (header.scope == Scope::Stock
                        || (profile.repeats && (is_foreign || labels_bars())))
            }
            _ => false,
        };
        let (says, roles): (&str, &[ColumnRole]) = match header.term {
            _ if may_be_material && self.splits_groups(column, |text| Some(tokens(text))) => {
                ("differs between pieces that may share a bin", &[Ignore, Group])
            }
            Term::Unknown if profile.content == Content::Flags && profile.varies => {
                let says = "says yes and no, but the pieces of every row are packed";
                match header.scope {
                    Scope::Cut => (says, &[Ignore, Include]),
                    Scope::Done => (says, &[Ignore]),
                    _ => return None,
                }
            }
            _ if !has_numbers => return None,
            Term::Unknown
                if is_length
                    && profile.varies
                    && self.context.is_linear
                    && header.scope == Scope::Other
                    && !self.is_size_times_count(column) =>
            {
                ("holds lengths but is not used", &[Ignore, Group, Size])
            }
            Term::Allowance | Term::Fraction => {
                ("is not added to the sizes or the demands", &[Ignore])
            }
            Term::Weight
                if self.term(self.dimensions[0]) == Term::Width && self.first(Demand).is_none() =>
            {
                ("is not turned into a number of rolls, so each row is one roll", &[Ignore])
            }
            Term::Unknown
                if texts().count() < self.sample.len()
                    && self.first(Group).is_none()
                    && header.key.split(' ').any(is_bar_diameter) =>
            {
                ("may be a diameter, but pieces of any diameter may share a bin", &[Ignore, Group])
            }
            Term::Trim => ("is not used", &[Ignore, Trim]),
            _ => return None,
        };
        Some((says.into(), roles.into()))
    }

    fn doubt_of_bins(
        &self,
        column: usize,
        options: &ReadOptions,
    ) -> Option<(String, Vec<ColumnRole>)> {
        let header = self.header(column);
        let is_cap = header.term == Term::Pods
            || (header.term == Term::Pieces && header.scope == Scope::Max);
        let says = "may limit the pieces in a bin, but is not used";
        (is_cap && self.has_numbers(column) && !options.gives("max_items"))
            .then(|| (says.into(), vec![Ignore]))
    }

    /// Warns if the names, or other texts, speak of different materials within one group.
    fn doubt_mentions(&mut self) {
        for column in [self.with_role(Name), self.undecided()].concat() {
            let is_open = self.context.is_linear
                && !matches!(self.term(column), Term::Note | Term::Detail | Term::Finish);
            let speaks =
                matches!(self.profile(column).content, Content::Mentions | Content::Materials);
            if is_open && speaks && self.splits_groups(column, |text| Some(mention(text)?.material))
            {
                let role = self.columns[column].role.unwrap_or(Ignore);
                self.doubt(
                    column,
                    "mentions different materials or sections, which may share a bin",
                    &[role, Group],
                );
            }
        }
    }

    /// Warns about names such as `4x post` and `post x4` in a list without a demand.
    fn doubt_counts_in_names(&mut self, lacks_count: bool) {
        let Some(column) = self.first(Name).filter(|_| lacks_count) else { return };
        let is_count = |word: &str| {
            let word = word.trim_matches(['(', ')']);
            word.strip_suffix(['x', '×'])
                .or(word.strip_prefix(['x', '×']))
                .is_some_and(|it| it.parse::<u32>().is_ok())
        };
        let mut names = self.sample.iter().map(|&at| self.table.rows[at].cells[column]);
        if let Some(name) =
            names.find(|name| name.text().contains(' ') && name.text().split(' ').any(is_count))
        {
            let says = format!("has counts such as {}, but each row is one piece", quote(name));
            self.doubt(column, &says, &[Name]);
        }
    }

    /// Whether two rows of one group differ in what `read` finds in `column`.
    fn splits_groups(&self, column: usize, read: impl Fn(&str) -> Option<Vec<String>>) -> bool {
        let groups = self.with_role(Group);
        let mut seen = HashMap::new();
        self.sample.iter().map(|&at| &self.table.rows[at]).any(|row| {
            let group: Vec<Vec<String>> =
                groups.iter().map(|&at| tokens(&row.cells[at].text())).collect();
            let own = read(&row.cells[column].text()).filter(|own| !own.is_empty());
            own.is_some_and(|own| *seen.entry(group).or_insert_with(|| own.clone()) != own)
        })
    }

    /// Warns about rows above the header that look like the list's own, or state a kerf or a trim.
    pub fn doubt_rows_above(&mut self, options: &ReadOptions) {
        let numeric: Vec<usize> =
            self.dimensions.iter().copied().chain(self.first(self.count_role())).collect();
        let is_number = |row: &Row, column: usize| {
            row.cells.get(column).is_some_and(|it| Figure::parse(&it.text(), None).is_ok())
        };
        let is_labelled = |row: &Row| {
            let label = row.filled().next().map(|first| first.1.text()).unwrap_or_default();
            label.ends_with(':') || (numeric.len() == 1 && Header::new(&label).is_known())
        };
        let above: Vec<Row> = std::mem::take(&mut self.table.above)
            .into_iter()
            .filter(|row| row.is_kept.is_none())
            .collect();
        let mut lines = Vec::new();
        for row in &above {
            if !self.doubt_setting(row, options)
                && !is_labelled(row)
                && numeric.iter().all(|&at| is_number(row, at))
            {
                lines.push(row.line);
            }
        }
        if let Some((&first, &last)) = lines.first().zip(lines.last()) {
            let message = format!(
                "line {first} stands above the header and is skipped, but looks like a row of the list"
            );
            self.doubt_lines(
                first..=last,
                &message,
                [(false, "no part of the list"), (true, "a part of it")],
            );
        }
    }

    /// Says whether `row` states a setting, as in `Kerf: 3`, and warns if that is not applied.
    pub fn doubt_setting(&mut self, row: &Row, options: &ReadOptions) -> bool {
        let texts: Vec<String> =
            row.filled().take(12).map(|(_, cell)| cell.text().into_owned()).collect();
        let parts: Vec<&str> = texts
            .iter()
            .flat_map(|text| text.splitn(2, [':', '=']))
            .map(str::trim)
            .filter(|it| !it.is_empty())
            .collect();
        let mut is_setting = false;
        for pair in parts.windows(2) {
            let (header, Ok(figure)) = (Header::new(pair[0]), Figure::parse(pair[1], None)) else {
                continue;
            };
            let (option, is_given) = match (header.term, header.scope) {
                (Term::Kerf, Scope::Plain) => {
                    ("kerf", options.gives("kerf") || self.first(ColumnRole::Kerf).is_some())
                }
                (Term::Trim, Scope::Plain) => ("trim", options.gives("trim")),
                (Term::Length, Scope::Stock) => ("capacity", true),
                _ => continue,
            };
            is_setting = true;
            let number = figure.point.min(figure.comma);
            if !is_given && !number.is_zero() {
                let unit = figure.unit().counted().or(header.unit).map_or("", |unit| unit.symbol());
                let amount = format!("{number}{unit}");
                let message = format!(
                    "line {} states a {option} of {amount}, which is not applied",
                    row.line
                );
                let warning =
                    Warning::new(self.table.sheet.file(), message).or("not needed", option, "0");
                self.warn(warning.or(&format!("the {option}"), option, amount));
            }
        }
        is_setting
    }

    /// Warns about some lines, with two answers: whether they are kept, and what they then are.
    pub fn doubt_lines(
        &mut self,
        lines: std::ops::RangeInclusive<usize>,
        message: &str,
        answers: [(bool, &str); 2],
    ) {
        let warning = answers.iter().fold(
            Warning::new(self.table.sheet.file(), message),
            |warning, &(keep, label)| {
                warning.or(
                    label,
                    "row",
                    RowAnswer { list: self.kind(), lines: lines.clone(), keep }.to_string(),
                )
            },
        );
        self.warn(warning);
    }
}
