//! How a job is read: its columns, its doubts, and what is wrong or missing.

use std::borrow::Cow;
use std::collections::BTreeMap;

use arcpack::internal::{RULES, ValueType, counted};
use arcpack::{ColumnRole, Control, Decimal, Instance, Item, ListSummary, ObjectiveKind};
use serde::Serialize;
use serde_json::Value;

use crate::failure::{Failure, Side};
use crate::input::FIRST_LINE;
use crate::job::{Job, OwnStock, Pass, Read, Setting};
use crate::questions::{CUTTING_UNIT, LENGTHS, Question};
use crate::sentence::Sentence;
use crate::tables::{self, Tables};

/// The page lists this many parts as they were read.
const PARTS_SHOWN: usize = 200;
/// Each further fault takes another reading.
const MOST_FAULTS: usize = 20;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Reading {
    columns: Vec<Column>,
    /// The rows of the tables, from 0, that are no items or bins.
    skipped: Vec<(Side, usize)>,
    sheets: Vec<String>,
    instances: Vec<String>,
    own_stock: OwnStock,
    /// Whether the job may be one for a saw, if enough of it could be read to tell.
    is_cut: Option<bool>,
    /// Whether its parts are rectangles.
    is_sheets: bool,
    /// The list that is still empty.
    missing: Option<Side>,
    notices: Vec<Sentence>,
    questions: Vec<Question>,
    failures: Vec<Failure>,
    summary: Option<Summary>,
    tables: Option<Tables>,
}

#[derive(Serialize)]
struct Column {
    side: Side,
    /// Its place in the table. A file's columns have none, nor do those that the reader adds.
    place: Option<usize>,
    header: String,
    /// What option `column` calls it.
    key: String,
    role: &'static str,
    unit: String,
    samples: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Summary {
    text: String,
    unit: String,
    /// The unit of the bare numbers under "Cutting".
    cutting_unit: String,
    /// Name, size, quantity and group.
    parts: Vec<[String; 4]>,
    part_count: usize,
    options: BTreeMap<&'static str, String>,
}

pub fn read(job: &Job, control: &Control) -> Reading {
    if job.parts.is_empty() {
        let tables = tables::of_stock_alone(job, control);
        return Reading { missing: Some(Side::Parts), tables, ..Reading::default() };
    }
    let mut read = job.read(control);
    let has_file = job.parts.file.is_some() || job.stock.file.is_some();
    let tables = has_file.then(|| tables::of_job(job, &read, control)).flatten();
    let failures = faults(job, &mut read, control);
    let answers = read.answers();
    let Read { own_stock, pass, questions } = read;
    let is_cut = pass.instance.as_ref().map(is_cut).or_else(|| has_lengths(pass.lists.first()?));
    let has_width = |list: &ListSummary| list.columns.iter().any(|it| it.role == ColumnRole::Width);
    let is_sheets = pass
        .instance
        .as_ref()
        .map_or_else(|| pass.lists.iter().any(has_width), Instance::is_sheets);
    let complete = pass.instance.filter(|instance| !instance.bins.is_empty());
    let skipped = pass.cells.iter().flat_map(|cells| {
        let unused = cells.rows.iter().filter(|row| !row.is_used);
        unused.map(|row| (Side::from(cells.list), row.line.saturating_sub(FIRST_LINE)))
    });
    Reading {
        columns: pass.lists.into_iter().flat_map(|list| columns(job, list)).collect(),
        skipped: skipped.collect(),
        sheets: pass.sheets,
        instances: pass.instances,
        own_stock,
        is_cut: is_cut.map(|is_cut| is_cut || is_sheets),
        is_sheets,
        missing: (job.needs_stock(own_stock) && job.stock.is_empty() && !job.is_balanced())
            .then_some(Side::Stock),
        notices: pass.notices.into_iter().map(Sentence::from).collect(),
        questions,
        failures,
        summary: complete.map(|instance| Summary::of(&instance, &answers)),
        tables,
    }
}

/// What to leave out of a job, so that the reader gets past a fault.
#[derive(PartialEq)]
enum Culprit {
    Control(Box<str>),
    Row(Setting),
}

impl Culprit {
    fn of(failure: &Failure) -> Option<Self> {
        failure.option.clone().map(Self::Control).or_else(|| {
            let place = failure.place.as_ref()?;
            Some(Self::Row(Setting::row(place.side?, place.row? + FIRST_LINE, "skip")))
        })
    }
}

/// The reader stops at the first fault. The others show once its control or its row is left out.
fn faults(job: &Job, read: &mut Read, control: &Control) -> Vec<Failure> {
    let (mut job, mut settings) = (Cow::Borrowed(job), read.answers());
    let mut faults = Vec::from_iter(read.pass.refusal.take());
    while let Some(last) =
        faults.last().and_then(Culprit::of).filter(|_| faults.len() < MOST_FAULTS)
    {
        match last {
            Culprit::Control(name) => job.to_mut().options.retain(|it| it.option != *name),
            Culprit::Row(skip) => settings.push(skip),
        }
        let is_new = |it: Culprit| faults.iter().filter_map(Culprit::of).all(|known| known != it);
        let Pass { refusal, lists, .. } = job.pass(read.own_stock, &settings, control);
        // A faulty control stops the reader before it has looked at the columns.
        if read.pass.lists.is_empty() {
            read.pass.lists = lists;
        }
        match refusal.filter(|next| Culprit::of(next).is_some_and(is_new)) {
            Some(next) => faults.push(next),
            None => break,
        }
    }
    faults
}

fn columns(job: &Job, list: ListSummary) -> impl Iterator<Item = Column> {
    let side = Side::from(list.list);
    let own = job.list(side);
    let is_table = own.file.is_none() && own.name(side) == list.file;
    let mut places = if is_table { own.given_columns() } else { Vec::new() }.into_iter();
    list.columns.into_iter().map(move |column| Column {
        side,
        place: places.next(),
        header: column.header,
        key: column.key,
        role: column.role.name(),
        unit: column.unit.unwrap_or_default(),
        samples: column.cells,
    })
}

impl Summary {
    fn of(instance: &Instance, answers: &[Setting]) -> Self {
        let pieces = instance.items.iter().fold(0u64, |sum, item| sum.saturating_add(item.demand));
        let part = |item: &Item| {
            let sizes: Vec<String> = item.options.iter().map(|it| size(instance, it)).collect();
            let [name, group] = [&item.name, &item.group].map(|it| it.clone().unwrap_or_default());
            [name, sizes.join(" or "), item.demand.to_string(), group]
        };
        // A forgotten kerf is the likeliest mistake, so it stands beside the button.
        let text = match (is_cut(instance), instance.kerf.is_zero()) {
            (false, _) => counted(pieces, "item"),
            (true, true) => format!("{}, no kerf", counted(pieces, "piece")),
            (true, false) => {
                format!("{}, kerf {}", counted(pieces, "piece"), size(instance, &[instance.kerf]))
            }
        };
        let answered = answers.iter().find(|setting| setting.option == CUTTING_UNIT);
        Self {
            text,
            unit: instance.symbol(0).into(),
            cutting_unit: answered.map_or(instance.symbol(0), |it| &it.value).into(),
            parts: instance.items.iter().take(PARTS_SHOWN).map(part).collect(),
            part_count: instance.items.len(),
            options: options(instance),
        }
    }
}

/// Whether the job may be one for a saw: its bins are sheets, or it has one dimension, which may be
/// a length.
fn is_cut(instance: &Instance) -> bool {
    let mut sizes = instance.items.iter().flat_map(|item| &item.options);
    let is_balanced = instance.objective_kind() == ObjectiveKind::LeastLargestLoad;
    instance.is_sheets()
        || !is_balanced
            && sizes.all(|size| size.len() == 1)
            && may_be_length(instance.unit(0).symbol())
}

/// The same for a list of parts that gives no instance.
fn has_lengths(list: &ListSummary) -> Option<bool> {
    let sizes = list.columns.iter().filter_map(|it| Some((it.dimension?, it.unit.as_deref())));
    sizes.map(|(d, unit)| d == 0 && may_be_length(unit.unwrap_or_default())).min()
}

fn may_be_length(symbol: &str) -> bool {
    symbol.is_empty() || LENGTHS.contains(&symbol)
}

pub fn size(instance: &Instance, size: &[Decimal]) -> String {
    let amounts = size.iter().enumerate().map(|(d, &number)| instance.spell(d, number));
    amounts.collect::<Vec<_>>().join(if instance.is_sheets() { " × " } else { ", " })
}

/// The options that the instance sets, as the page's controls spell them.
pub fn options(instance: &Instance) -> BTreeMap<&'static str, String> {
    let shown = RULES.iter().filter_map(|rule| {
        let text = match rule.get(instance) {
            Value::Null => return None,
            Value::String(text) if rule.takes == ValueType::Length => {
                instance.show(0, text.parse().ok()?)
            }
            Value::String(text) => text,
            other => other.to_string(),
        };
        Some((rule.name, text))
    });
    shown.collect()
}
