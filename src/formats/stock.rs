//! The stock list that a job leaves, read back as the bins of the next one.
//!
//! Other lists are interpreted. This one is arcpack's own, so each row is a bin type and each cell
//! means what was written: no name is taken for a material, and no row for a total.
//!
//! The version is the header of an empty last column, which a spreadsheet keeps when it sorts or
//! saves the list. Version 1 had no such column. It cannot be told from a list that a person typed
//! unless it has an offcut, and is otherwise read as any list is.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use rust_decimal::Decimal;

use crate::control::{Control, Tally};
use crate::error::{Error, Result, message, option};
use crate::instance::reading::Reading;
use crate::instance::unit::{Amount, Measure};
use crate::instance::validate::Subject;
use crate::instance::{Bin, Field, Instance, Unit, limits, number};
use crate::options::{Mark, ReadOptions};
use crate::table::{Cell, CellValue, Document, Row, Separator, Sheet, Suffix};
use crate::text::counted;

/// The header of the last column, before the version.
pub(crate) const TITLE: &str = "arcpack stock list";
/// The newest version of the format.
pub(crate) const VERSION: u32 = 2;
/// The group of a bin type that is kept for the pieces without one.
pub(crate) const NO_GROUP: &str = "(no group)";
pub(crate) const UNLIMITED: &str = "unlimited";
pub(crate) const OFFCUT: &str = "offcut";
/// The dimensions of a stock of sheets. These names tell it from one of vectors.
pub(crate) const SHEET_SIDES: [&str; 2] = ["sheet_length", "sheet_width"];

/// So many rows at the top may hold the header.
const HEADER_ROWS: usize = 20;

/// Whether a file that starts with `bytes` is a stock list of this or an earlier release.
pub(crate) fn is_stock_list(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes.split(|&byte| byte == b'\n').next().unwrap_or(bytes));
    let headers = text.trim_start_matches('\u{feff}').split([',', ';', '\t']);
    version(&headers.map(|header| header.trim().trim_matches('"')).collect::<Vec<_>>()).is_some()
}

/// The version of the list that has these `headers`, as it is written there.
fn version<'a>(headers: &[&'a str]) -> Option<&'a str> {
    let stated = headers.iter().find_map(|header| header.strip_prefix(TITLE));
    let keys: Vec<&str> = headers.iter().map(|header| split_unit(header).0).collect();
    let keys = keys.strip_prefix(&["name"]).unwrap_or(&keys);
    let is_first = matches!(
        keys.strip_prefix(&["group"]).unwrap_or(keys),
        ["capacity", "cost", "quantity"] | ["capacity", "trim", "cost", "quantity"]
    );
    stated.map(str::trim).filter(|_| headers.len() > 1).or(is_first.then_some("1"))
}

/// `capacity (mm)` is `capacity`, in millimetres.
fn split_unit(header: &str) -> (&str, Option<Measure>) {
    let split = header.strip_suffix(')').and_then(|header| header.rsplit_once(" ("));
    let split = split.and_then(|(key, symbol)| Some((key, Some(Measure::named(symbol, None)?))));
    split.unwrap_or((header, None))
}

/// A stock list that has been read.
pub(super) struct StockList<'a> {
    pub sheet: &'a Sheet,
    /// The name and the unit of each dimension. The name is empty if there is only one.
    dimensions: Vec<(String, Option<Measure>)>,
    bins: Vec<Bin>,
    /// Per bin type, the place of its row.
    places: Vec<Range<usize>>,
}

impl<'a> StockList<'a> {
    /// The stock in `document`, if that is a stock list.
    pub fn find(
        document: &'a Document,
        options: &ReadOptions,
        control: &Control,
    ) -> Result<Option<Self>> {
        let tally = control.tally("reading the stock", 0);
        let is_wanted =
            |sheet: &&Sheet| options.bins_sheet.is_none() || sheet.name == options.bins_sheet;
        for sheet in document.sheets.iter().filter(is_wanted) {
            for separator in sheet.separators() {
                let mut rows = sheet.rows(separator, &tally);
                // A title may stand above the header.
                let mut top = rows.by_ref().take(HEADER_ROWS).map_while(Result::ok);
                let Some(header) = top.find(|row| row.lone().is_none()) else { continue };
                let texts: Vec<_> = header.cells.iter().map(|cell| cell.text()).collect();
                let headers: Vec<&str> = texts.iter().map(|text| &**text).collect();
                let Some(version) = version(&headers) else { continue };
                let reader =
                    StockReader { sheet, separator, mark: options.decimal_mark, tally: &tally };
                let has_offcut = |stock: &Self| {
                    stock
                        .bins
                        .iter()
                        .any(|it| it.name.as_deref() == Some(OFFCUT) && it.cost.is_zero())
                };
                return match version.parse() {
                    Ok(1) => Ok(reader.stock(&header, &headers, rows).ok().filter(has_offcut)),
                    Ok(2..=VERSION) => reader.stock(&header, &headers, rows).map(Some),
                    _ => {
                        let message = format!(
                            "the stock list is of version {version}; this release reads 1 to {VERSION}"
                        );
                        let error = Error::input(message)
                            .help("a later version needs a later release of arcpack");
                        Err(sheet.locate_row(header.span, error))
                    }
                };
            }
        }
        Ok(None)
    }

    pub fn is_sheets(&self) -> bool {
        self.dimensions.iter().map(|(name, _)| &**name).eq(SHEET_SIDES)
    }

    /// A list of one bin with the greatest capacities. The reader of lists finds the items' sizes,
    /// and their units, by comparing them with it.
    pub fn outline(&self, control: &Control) -> Result<Document> {
        let header = |(name, measure): &(String, Option<Measure>)| {
            let name = match &**name {
                "" => "capacity".into(),
                name if name.parse::<usize>().is_ok() => format!("size {name}"),
                name => name.into(),
            };
            let unit = measure.map(|measure| format!(" ({})", measure.symbol()));
            CellValue::Text(name + &unit.unwrap_or_default())
        };
        let capacities = (0..self.dimensions.len()).map(|d| CellValue::Number(self.greatest(d)));
        let rows = vec![self.dimensions.iter().map(header).collect(), capacities.collect()];
        Document::of_cells(self.sheet.file().into(), rows, control)
    }

    fn greatest(&self, dimension: usize) -> Decimal {
        self.bins.iter().map(|bin| bin.capacity[dimension]).max().unwrap_or_default()
    }

    /// Takes the place of the [outline](Self::outline) in `reading`.
    pub fn supply(&self, reading: &mut Reading) -> Result<()> {
        let Reading { instance, places, notices, .. } = reading;
        let order = self.order(instance).map_err(|error| error.in_file(self.sheet.file()))?;
        let mut bins = self.bins.clone();
        for bin in &mut bins {
            for (_, field) in bin.fields() {
                if let Field::Vector(vector) = field
                    && !vector.is_empty()
                {
                    *vector = order.iter().map(|&column| vector[column]).collect();
                }
            }
        }
        // The sides of a sheet are counted together, since either may change the unit of both.
        for first in (0..order.len()).step_by(instance.dimensions_like(0).len()) {
            let (alike, mut amounts) = (instance.dimensions_like(first), Vec::new());
            for d in alike.clone() {
                let unit = Unit::new(self.measure(order[d], instance, d), Default::default());
                amounts.extend(numbers_in(&mut bins, d).map(|it| Amount { number: *it, unit }));
            }
            let mut counted = instance.count_in(first, &amounts)?.into_iter();
            for d in alike {
                numbers_in(&mut bins, d).zip(&mut counted).for_each(|(old, new)| *old = new);
            }
        }
        // As within a list, case and spaces do not tell groups apart.
        let key = |group: &str| group.to_lowercase().replace(char::is_whitespace, "");
        let groups = instance.items.iter().filter_map(|item| item.group.as_deref());
        let groups: HashMap<String, &str> = groups.map(|group| (key(group), group)).collect();
        for group in bins.iter_mut().filter_map(|bin| bin.group.as_mut()) {
            if let Some(&spelled) = groups.get(&key(group)) {
                *group = spelled.into();
            }
        }
        places.retain(|(subject, _)| !matches!(subject, Subject::Bin(_)));
        places.extend((0..).map(Subject::Bin).zip(self.places.iter().cloned()));
        instance.bins = bins;
        let file = self.sheet.file();
        let count = counted(self.bins.len(), instance.plain_wording().bin_type);
        notices.retain(|notice| !notice.starts_with(&format!("{file}:")));
        notices.push(format!("{file}: a stock list of {count}").into());
        Ok(())
    }

    /// Per dimension of `instance`, its position in the stock list.
    fn order(&self, instance: &Instance) -> Result<Vec<usize>> {
        if self.is_sheets() && instance.is_sheets() {
            return Ok(vec![0, 1]);
        }
        let key = |name: &str| name.split(['(', '[']).next().unwrap_or(name).trim().to_lowercase();
        let find = |d: usize| {
            let title = instance.dimensions.get(d).map(|title| key(title));
            let is_it = |name: &str| Some(key(name)) == title || name.parse() == Ok(d + 1);
            self.dimensions.iter().position(|(name, _)| name.is_empty() || is_it(name))
        };
        let order: Option<Vec<usize>> = (0..instance.dimension_count()).map(find).collect();
        let is_whole = |order: &Vec<usize>| {
            order.len() == self.dimensions.len() && (0..order.len()).all(|at| order.contains(&at))
        };
        order.filter(is_whole).ok_or_else(|| {
            let names: Vec<&str> = self.dimensions.iter().map(|(name, _)| &**name).collect();
            let dimensions = counted(names.len(), "dimension");
            Error::input(format!(
                "the items do not have the stock's {dimensions} {}",
                names.join(", ")
            ))
            .help("give each dimension the same name in both lists")
        })
    }

    /// What the numbers of a `column` count, which became the dimension `d` of `instance`. If its
    /// header names no unit, it is the one in which the outline was read.
    fn measure(&self, column: usize, instance: &Instance, d: usize) -> Option<Measure> {
        let (counted, read) = (instance.unit(d).counted()?, instance.bins[0].capacity[d]);
        let gives_it = |it: &Measure| it.convert(self.greatest(column), counted) == Some(read);
        let mut likely = [counted].into_iter().chain(counted.kind().usual().iter().copied());
        self.dimensions[column].1.or_else(|| likely.find(gives_it))
    }
}

/// The numbers of `bins` that count the unit of the dimension `d`.
fn numbers_in(bins: &mut [Bin], d: usize) -> impl Iterator<Item = &mut Decimal> {
    bins.iter_mut().flat_map(Bin::fields).flat_map(move |(_, field)| field.amounts(d))
}

struct StockReader<'a, 't> {
    sheet: &'a Sheet,
    separator: Separator,
    /// From the options.
    mark: Option<Mark>,
    tally: &'t Tally<'t>,
}

/// A column of the list.
struct StockColumn<'h> {
    position: usize,
    /// The field of a bin type that it holds.
    key: &'h str,
    measure: Option<Measure>,
}

impl<'a> StockReader<'a, '_> {
    fn stock(
        &self,
        header: &Row,
        headers: &[&str],
        rows: impl Iterator<Item = Result<Row<'a>>>,
    ) -> Result<StockList<'a>> {
        let (columns, dimensions) = self.columns(header, headers)?;
        let (mut bins, mut places) = (Vec::new(), Vec::new());
        for row in rows {
            let row = row?;
            if row.is_comment && row.lone().is_some() {
                continue;
            }
            limits::one_more(limits::BIN_TYPES, bins.len(), "bin types")
                .map_err(|error| self.sheet.locate_row(row.span.clone(), error))?;
            let bin = self.bin(&row, &columns)?;
            self.tally.add(0, 2 * bin.memory())?;
            bins.push(bin);
            places.push(row.span);
        }
        if bins.is_empty() || dimensions.is_empty() {
            let error = Error::input("the stock list has no capacities");
            return Err(self.sheet.locate_row(header.span.clone(), error));
        }
        Ok(StockList { sheet: self.sheet, dimensions, bins, places })
    }

    /// The columns, and the dimensions among them. A dimension's header is `capacity_NAME`, and
    /// the columns of any other vector, such as `used_NAME`, follow the same order.
    #[expect(clippy::type_complexity)]
    fn columns<'h>(
        &self,
        header: &Row,
        headers: &[&'h str],
    ) -> Result<(Vec<StockColumn<'h>>, Vec<(String, Option<Measure>)>)> {
        let (mut columns, mut vectors) = (Vec::<StockColumn>::new(), BTreeMap::<_, Vec<_>>::new());
        let mut blank = Bin::new([0]);
        let fields = blank.fields();
        let first = headers.iter().map(|it| split_unit(it)).find(|it| it.0.starts_with("capacity"));
        for (position, &text) in headers.iter().enumerate() {
            if text.is_empty() || text.starts_with(TITLE) {
                continue;
            }
            let (key, measure) = split_unit(text);
            let mut of_vectors = fields.iter().filter(|field| matches!(field.1, Field::Vector(_)));
            let named = of_vectors
                .find_map(|field| Some((field.0, key.strip_prefix(field.0)?.strip_prefix('_')?)));
            let (key, name) = named.unwrap_or((key, ""));
            let is_new = columns.iter().all(|column| column.key != key);
            let fault = match fields.iter().find(|field| field.0 == key).map(|field| &field.1) {
                Some(Field::Vector(_)) if is_new || !name.is_empty() => {
                    vectors.entry(key).or_default().push((name.to_owned(), measure));
                    None
                }
                Some(Field::Length(_)) if first.is_some_and(|it| it.1 != measure) => {
                    Some("is not in the unit of the capacity")
                }
                Some(_) if is_new => None,
                Some(_) => Some("stands twice"),
                None => Some("is none of a stock list's"),
            };
            if let Some(fault) = fault {
                let error = Error::input(format!("the column \"{text}\" {fault}")).help(format!(
                    "remove it, or remove the column \"{TITLE} {VERSION}\" to make this a list like any other"
                ));
                return Err(self.sheet.locate(header.cells[position], error));
            }
            columns.push(StockColumn { position, key, measure });
        }
        let dimensions = vectors.remove("capacity").unwrap_or_default();
        if let Some((key, _)) = vectors.iter().find(|it| *it.1 != dimensions) {
            let error =
                Error::input(format!("the columns of `{key}` do not match those of the capacity"))
                    .help("give one per capacity, in the same order and unit");
            return Err(self.sheet.locate_row(header.span.clone(), error));
        }
        Ok((columns, dimensions))
    }

    fn bin(&self, row: &Row, columns: &[StockColumn]) -> Result<Bin> {
        let is_stray =
            |(at, _): &(usize, Cell)| columns.binary_search_by_key(at, |it| it.position).is_err();
        if let Some((_, cell)) = row.filled().find(is_stray) {
            let error = Error::input("this cell is in no column of the stock list");
            return Err(self
                .sheet
                .locate(cell, error.help("remove it, or put a name with a comma in quotes")));
        }
        let mut bin = Bin::new([0; 0]);
        for (key, mut field) in bin.fields() {
            for column in columns.iter().filter(|column| column.key == key) {
                let cell = row.cells.get(column.position).copied().unwrap_or(row.blank());
                self.fill(&mut field, cell, column).map_err(|it| self.sheet.locate(cell, it))?;
            }
        }
        if bin.taken().is_none() {
            bin.used.clear();
        }
        Ok(bin)
    }

    fn fill(&self, field: &mut Field, cell: Cell, column: &StockColumn) -> Result<()> {
        let (text, what) = (cell.text(), format!("the {}", column.key));
        if let Some(missing) = cell.missing() {
            return Err(missing.error(&what, cell));
        }
        // The writer puts an apostrophe before text that a spreadsheet would not keep as it is.
        let unguarded = || text.strip_prefix('\'').unwrap_or(&text).to_owned();
        let decimal = || self.decimal(cell, column, &what);
        let count = || number::natural(decimal()?).map_err(|fault| fault.error(&what, &text));
        let is_given = !cell.is_empty();
        match field {
            Field::Group(group) if text == NO_GROUP => **group = Some(String::new()),
            Field::Name(own) | Field::Group(own) => **own = is_given.then(unguarded),
            Field::Vector(vector) if column.key != "capacity" && !is_given => vector.push(0.into()),
            Field::Vector(vector) => vector.push(decimal()?),
            Field::Length(own) | Field::OptionalMoney(own) => {
                **own = is_given.then(decimal).transpose()?;
            }
            Field::Money(money) => **money = decimal()?,
            Field::Count(own) => **own = count()?,
            Field::Limit(_) if text.eq_ignore_ascii_case(UNLIMITED) => {}
            Field::Limit(limit) => {
                **limit = Some(count().map_err(|it| it.help(format!("or write {UNLIMITED}")))?);
            }
            _ => return Err(Error::internal("only items have such a field")),
        }
        Ok(())
    }

    /// A number as a spreadsheet saves it in any country, or as a person adds it.
    fn decimal(&self, cell: Cell, column: &StockColumn, what: &str) -> Result<Decimal> {
        let text = cell.text();
        if text.is_empty() {
            return Err(Error::input(format!("{what} is missing")));
        }
        let kind = column.measure.map(Measure::kind);
        let figure = cell.figure(kind).map_err(|fault| fault.error(what, &text))?;
        let mark = self.mark.or(match self.separator {
            Separator::Comma => Some(Mark::Point),
            Separator::Semicolon if text.contains(',') => Some(Mark::Comma),
            _ => None,
        });
        let number = match mark {
            Some(mark) => figure.with_mark(mark).point,
            None if !figure.is_ambiguous() => figure.point,
            None => {
                let (point, comma) = (figure.point, figure.comma);
                return Err(Error::input(format!("{what} `{text}` may be {point} or {comma}"))
                    .help(message!("say which with {}", option("decimal_mark"))));
            }
        };
        let converted = match (figure.suffix, figure.unit().counted()) {
            (_, Some(own)) => column.measure.and_then(|measure| own.convert(number, measure)),
            (Suffix::None | Suffix::Unit(_) | Suffix::Pieces | Suffix::Money(None), None) => {
                Some(number)
            }
            _ => None,
        };
        converted.ok_or_else(|| {
            Error::input(format!("{what} is `{text}`")).help("give it in the unit of its column")
        })
    }
}
