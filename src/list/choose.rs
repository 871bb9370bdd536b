//! Which table holds the items and which the bins, of all the tables on all the sheets of a file.

use super::headers::{Header, meanings};
use super::layout::tables;
use super::table::Table;
use super::vocabulary::{Scope, Term, WordMeaning};
use super::words::words;
use crate::control::Tally;
use crate::error::{Error, ErrorKind, Result, Warning};

use crate::options::{ListKind, ReadOptions, RowAnswer, Rows};
use crate::table::{Cell, Document, Row, Sheet};
use crate::text::{counted, nearest};

/// The tables of one sheet.
struct Found<'a> {
    tables: Vec<Table<'a>>,
    /// The one with the best header.
    main: usize,
}

/// Chooses the tables, and keeps the doubts about its choice.
pub(super) struct Chooser<'a> {
    pub options: &'a ReadOptions,
    pub tally: &'a Tally<'a>,
    pub warnings: &'a mut Vec<Warning>,
}

impl Chooser<'_> {
    /// The items in `file`, and the bins too if they are `wanted` and it has them.
    pub fn items<'a>(
        &mut self,
        file: &'a Document,
        wanted: bool,
    ) -> Result<(Table<'a>, Option<Table<'a>>)> {
        let options = self.options;
        let for_bins = options
            .bins_sheet
            .as_deref()
            .filter(|_| wanted)
            .map(|name| named(file, name))
            .transpose()?;
        let (sheet, mut found, others) = self.sheet(
            file,
            ListKind::Items,
            options.sheet.as_deref().filter(|_| file.is_workbook()),
            for_bins,
        )?;
        let has_parts = found.tables.iter().any(|table| table.has_measures() && !table.is_stock());
        let stock = (found
            .tables
            .iter()
            .position(|table| has_parts && table.has_measures() && table.is_stock()))
        .map(|at| found.take(at));
        let mut items = self.join(found, ListKind::Items)?;
        if !wanted {
            items
                .skipped
                .extend(stock.map(|stock| format!("the stock from line {}", stock.head.line)));
            return Ok((items, None));
        }
        let bins = match (for_bins, stock) {
            (None, Some(stock)) => Some(stock),
            (None, None) if !others => None,
            _ => {
                let (_, found, _) =
                    self.sheet(file, ListKind::Bins, options.bins_sheet.as_deref(), Some(sheet))?;
                Some(self.join(found, ListKind::Bins)?)
            }
        };
        Ok((items, bins))
    }

    /// The bins in a `file` of their own. The option `sheet` is for it if the `items` have no sheets.
    pub fn bins<'a>(&mut self, file: &'a Document, items: &Document) -> Result<Table<'a>> {
        let name = self.options.bins_sheet.as_deref().or(self
            .options
            .sheet
            .as_deref()
            .filter(|_| !items.is_workbook()));
        let (_, mut found, _) = self.sheet(file, ListKind::Bins, name, None)?;
        if !found.tables[found.main].is_stock() {
            let stock =
                found.tables.iter().position(|table| table.has_measures() && table.is_stock());
            found.main = stock.unwrap_or(found.main);
        }
        self.join(found, ListKind::Bins)
    }

    /// The sheet for `list`: the one called `name`, or else the first that suits and is not
    /// `taken`. Also says whether another sheet holds stock.
    fn sheet<'a>(
        &mut self,
        file: &'a Document,
        list: ListKind,
        name: Option<&str>,
        taken: Option<usize>,
    ) -> Result<(usize, Found<'a>, bool)> {
        let asked = name.map(|name| named(file, name)).transpose()?;
        let mut candidates = Vec::new();
        for (at, sheet) in
            file.sheets.iter().enumerate().filter(|&(at, _)| Some(at) != taken || Some(at) == asked)
        {
            match tables(sheet, list, self.options, self.tally) {
                Ok((tables, main)) => candidates.push((at, Found { tables, main })),
                Err(error)
                    if error.kind() == ErrorKind::Input
                        && file.sheets.len() > 1
                        && Some(at) != asked => {}
                Err(error) => return Err(error),
            }
        }
        // A list with prices, beside one without, is the stock whatever else it has.
        let is_priced = |found: &Found| found.tables[found.main].has(Term::Cost);
        let is_any_unpriced =
            taken.is_some() || candidates.iter().any(|it| it.1.has_measures() && !is_priced(&it.1));
        let is_stock = |found: &Found| {
            let table = &found.tables[found.main];
            table.is_stock()
                || (is_priced(found)
                    && is_any_unpriced
                    && table.is_named_for() != Some(ListKind::Items))
        };
        let suits =
            |found: &Found| found.has_measures() && is_stock(found) == (list == ListKind::Bins);
        let suitable: Vec<usize> =
            candidates.iter().filter(|it| suits(&it.1)).map(|it| it.0).collect();
        let fallback =
            candidates.iter().find(|it| it.1.has_measures()).or(candidates.first()).map(|it| it.0);
        let Some(chosen) = asked.or(suitable.first().copied()).or(fallback) else {
            return Err(Error::input("no sheet has a list with a header row")
                .in_file(&file.name)
                .help(
                    "add a first row that names the columns, such as Name, Length and Quantity",
                ));
        };
        if asked.is_none() && suitable.len() > 1 {
            self.warnings.push(several_sheets(file, list, &suitable));
        }
        let has_stock = candidates
            .iter()
            .any(|(at, found)| *at != chosen && found.has_measures() && is_stock(found));
        let found = candidates.into_iter().find(|it| it.0 == chosen).expect("it is one of them").1;
        Ok((chosen, found, has_stock))
    }

    /// Makes one table of the main one and those with the same columns. Their titles become headings.
    fn join<'a>(&mut self, mut found: Found<'a>, list: ListKind) -> Result<Table<'a>> {
        let mut main = found.take(found.main);
        let texts =
            |table: &Table<'a>| table.head.cells.iter().map(|it| it.text()).collect::<Vec<_>>();
        let is_earlier =
            |it: &&mut Table<'a>| it.head.line < main.head.line && texts(it) == texts(&main);
        if let Some(first) = found.tables.iter_mut().find(is_earlier) {
            std::mem::swap(first, &mut main);
        }
        let (mut parts, mut unlike) = (Vec::new(), Vec::new());
        for table in found.tables {
            self.tally.work(0, table.headers.len() * main.headers.len())?;
            let is_answered = table.head.is_kept == Some(true);
            let (file, line) = (table.sheet.file(), table.head.line);
            let answer =
                |keep| RowAnswer { list, rows: Rows::Lines(line..=line), keep }.to_string();
            match main.columns_in(&table) {
                Some(columns) => {
                    let is_same = table
                        .headers
                        .iter()
                        .map(|it| &it.key)
                        .eq(main.headers.iter().map(|it| &it.key));
                    let has_own_title = table.title.is_some() && main.title.is_none();
                    if (!is_same || has_own_title) && !is_answered {
                        let message = format!(
                            "the table from line {line} is headed differently, but is read as more of the same list"
                        );
                        let warning =
                            Warning::new(file, message).or("more of the list", "row", answer(true));
                        self.warnings.push(warning.or("something else", "row", answer(false)));
                    }
                    parts.push((table, columns));
                }
                None if is_answered => {
                    return Err(table
                        .header_error("this table has other columns than the main one")
                        .help("give both the same headers"));
                }
                None if table.has_measures()
                    && (list == ListKind::Items || table.is_stock() || !main.is_stock()) =>
                {
                    let message =
                        format!("the table from line {line} has other columns, and is left out");
                    self.warnings.push(Warning::new(file, message).or(
                        "no part of the list",
                        "row",
                        answer(false),
                    ));
                }
                None => unlike.push(line.to_string()),
            }
        }
        if !unlike.is_empty() {
            unlike.truncate(10);
            main.skipped.push(format!("the other table from line {}", unlike.join(", ")));
        }
        if !parts.is_empty() {
            main.append(parts);
        }
        main.ensure_rows().map(|()| main)
    }
}

impl<'a> Found<'a> {
    fn has_measures(&self) -> bool {
        self.tables[self.main].has_measures()
    }

    /// Takes a table out. If it was the main one, the first with a measure follows it.
    fn take(&mut self, at: usize) -> Table<'a> {
        let table = self.tables.remove(at);
        self.main = match self.main {
            main if main == at => self.tables.iter().position(Table::has_measures).unwrap_or(0),
            main => main - usize::from(main > at),
        };
        table
    }
}

impl<'a> Table<'a> {
    fn has(&self, term: Term) -> bool {
        self.headers.iter().any(|header| header.term == term)
    }

    fn has_measures(&self) -> bool {
        !self.rows.is_empty()
            && self.headers.iter().any(|header| header.is_measure() || header.unit.is_some())
    }

    /// The list that its title, or else the name of its sheet, says that it is.
    fn is_named_for(&self) -> Option<ListKind> {
        let title = self.title.map(Cell::text);
        title.as_deref().into_iter().chain(self.sheet.name.as_deref()).find_map(|name| {
            let words = words(name);
            let meanings = meanings(&words);
            let says = |terms: &[Term]| {
                terms.iter().any(|&term| meanings.contains(&WordMeaning::Term(term)))
            };
            let is_machines = words.iter().any(|word| {
                ["nodes", "servers", "hosts", "vms", "bars", "stangen"].contains(&&**word)
            });
            if says(&[Term::Part, Term::Item]) || meanings.contains(&WordMeaning::Scope(Scope::Cut))
            {
                Some(ListKind::Items)
            } else if says(&[Term::OnHand])
                || meanings.contains(&WordMeaning::Scope(Scope::Stock))
                || is_machines
            {
                (words.len() <= 3).then_some(ListKind::Bins)
            } else {
                says(&[Term::Pieces]).then_some(ListKind::Items)
            }
        })
    }

    /// Whether its name or its headers are those of stock.
    pub fn is_stock(&self) -> bool {
        let mut lengths =
            self.headers.iter().filter(|header| header.term == Term::Length).peekable();
        let has_stock_lengths =
            lengths.peek().is_some() && lengths.all(|header| header.scope == Scope::Stock);
        let is_stock_name =
            |header: &Header| header.term == Term::Unknown && header.scope == Scope::Stock;
        let has_demand = self.has(Term::Count) || self.has(Term::Pieces);
        self.is_named_for().map_or_else(
            || {
                self.has(Term::Capacity)
                    || self.headers.first().is_some_and(is_stock_name)
                    || (has_stock_lengths && !self.has(Term::Label))
                    || (!has_demand && (self.has(Term::OnHand) || self.has(Term::Cost)))
            },
            |list| list == ListKind::Bins,
        )
    }

    /// For each column, the one of `other` that holds the same, if all have one.
    fn columns_in(&self, other: &Self) -> Option<Vec<usize>> {
        let is_name = |it: &Header| {
            matches!(
                it.term,
                Term::Name | Term::Part | Term::Item | Term::Label | Term::Description
            )
        };
        let mut free: Vec<usize> = (0..other.headers.len()).collect();
        let columns = self.headers.iter().enumerate().map(|(column, own)| {
            let find = |is_like: &dyn Fn(usize, &Header) -> bool| {
                free.iter().position(|&at| {
                    other.headers[at].unit == own.unit && is_like(at, &other.headers[at])
                })
            };
            let at = find(&|_, it| it.key == own.key)
                .or_else(|| {
                    find(&|_, it| own.is_known() && (it.term, it.scope) == (own.term, own.scope))
                })
                .or_else(|| {
                    find(&|at, it| {
                        is_name(own) && (is_name(it) || (at == column && !it.is_known()))
                    })
                })?;
            Some(free.remove(at))
        });
        columns.collect::<Option<Vec<usize>>>().filter(|_| free.is_empty())
    }

    /// Adds the rows of other tables, each with the order of its columns. If all have titles, those
    /// become rows too.
    fn append(&mut self, others: Vec<(Self, Vec<usize>)>) {
        let are_titled = self.title.is_some() && others.iter().all(|other| other.0.title.is_some());
        let width = self.headers.len();
        let heading = |table: &mut Self| {
            let mut row: Row = table.remarks.pop().filter(|_| are_titled)?;
            row.cells = table.title.into_iter().collect();
            row.resize(width);
            Some(row)
        };
        let mut rows: Vec<Row> = are_titled.then(|| heading(self)).flatten().into_iter().collect();
        self.skipped.push(counted(others.len(), "repeated header"));
        for (mut table, columns) in others {
            rows.extend(heading(&mut table));
            self.remarks.append(&mut table.remarks);
            table.rows.iter_mut().take(1).for_each(|row| row.starts_block = true);
            for mut row in table.rows {
                row.cells = columns.iter().map(|&column| row.cells[column]).collect();
                rows.push(row);
            }
        }
        self.rows.append(&mut rows);
        self.rows.sort_by_key(|row| row.line);
    }
}

/// The place of the sheet called `name` in any case, or else of the one with that number.
fn named(file: &Document, name: &str) -> Result<usize> {
    let names: Vec<&str> =
        file.sheets.iter().filter_map(|sheet: &Sheet| sheet.name.as_deref()).collect();
    let by_number = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < names.len());
    let found =
        names.iter().position(|own| own.trim().to_lowercase() == name.trim().to_lowercase());
    found.or_else(by_number).ok_or_else(|| {
        let error = Error::usage(format!("there is no sheet \"{name}\"")).in_file(&file.name);
        match nearest(name, names.iter().copied()) {
            _ if names.is_empty() => error.help("only a workbook has sheets"),
            Some(near) => error.help(format!("did you mean \"{near}\"?")),
            None => error.help(format!("the sheets are \"{}\"", names.join("\", \""))),
        }
    })
}

fn several_sheets(file: &Document, list: ListKind, sheets: &[usize]) -> Warning {
    let names: Vec<&str> =
        sheets.iter().take(20).filter_map(|&at| file.sheets[at].name.as_deref()).collect();
    let (noun, option) =
        if list == ListKind::Items { ("items", "sheet") } else { ("bins", "bins_sheet") };
    let message = format!(
        "the sheets \"{}\" could each hold the {noun}; only the first is read",
        names.join("\", \"")
    );
    names.iter().fold(Warning::new(&file.name, message), |warning, &name| {
        warning.or(&format!("the sheet \"{name}\""), option, name)
    })
}
