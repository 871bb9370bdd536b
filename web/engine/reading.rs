//! How a job is read: its columns, its doubts, and what is wrong or missing.

use std::collections::BTreeMap;

use arcpack::internal::{RULES, ValueType, counted};
use arcpack::{Control, Decimal, Instance, Item, ListKind, ListSummary, Warning};
use serde::Serialize;
use serde_json::Value;

use crate::failure::{Failure, Side};
use crate::job::{Job, OwnStock, Read, Setting};
use crate::sentence::Sentence;

/// The page lists this many parts as they were read.
const PARTS_SHOWN: usize = 200;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Reading {
    columns: Vec<Column>,
    sheets: Vec<String>,
    instances: Vec<String>,
    own_stock: OwnStock,
    /// The list that is still empty.
    missing: Option<Side>,
    notices: Vec<Sentence>,
    questions: Vec<Question>,
    failure: Option<Failure>,
    summary: Option<Summary>,
}

#[derive(Serialize)]
struct Column {
    side: Side,
    header: String,
    /// What option `column` calls it.
    key: String,
    role: &'static str,
    unit: String,
    samples: Vec<String>,
}

#[derive(Serialize)]
struct Question {
    side: Option<Side>,
    text: String,
    choices: Vec<Choice>,
}

#[derive(Serialize)]
struct Choice {
    label: String,
    setting: Option<Setting>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Summary {
    text: String,
    unit: String,
    /// Name, size, quantity and group.
    parts: Vec<[String; 4]>,
    part_count: usize,
    options: BTreeMap<&'static str, String>,
}

pub fn read(job: &Job, control: &Control) -> Reading {
    if job.parts.is_empty() {
        return Reading { missing: Some(Side::Parts), ..Reading::default() };
    }
    let own_stock = job.own_stock(control);
    let mut reading = Reading { own_stock, ..Reading::default() };
    let mut warnings = Vec::new();
    match job.preview(own_stock, control) {
        Ok(preview) => {
            reading.columns = preview.lists.into_iter().flat_map(columns).collect();
            reading.failure = preview.refusal.map(|error| job.locate(error.into()));
            (reading.sheets, reading.instances) = (preview.sheets, preview.instances);
            warnings = preview.warnings;
        }
        Err(failure) => reading.failure = Some(job.locate(failure)),
    }
    if job.needs_stock(own_stock) && job.stock.is_empty() {
        reading.missing = Some(Side::Stock);
    } else {
        match job.load(own_stock, control) {
            Ok(Read { instance, notices, doubts }) => {
                reading.summary = Some(Summary::of(&instance));
                reading.notices = notices.into_iter().map(Sentence::from).collect();
                (reading.failure, warnings) = (None, doubts);
            }
            Err(failure) => reading.failure = Some(failure),
        }
    }
    reading.questions = warnings.into_iter().map(|warning| question(job, warning)).collect();
    reading
}

fn columns(list: ListSummary) -> impl Iterator<Item = Column> {
    let side = if list.list == ListKind::Items { Side::Parts } else { Side::Stock };
    list.columns.into_iter().map(move |column| Column {
        side,
        header: column.header,
        key: column.key,
        role: column.role.name(),
        unit: column.unit.unwrap_or_default(),
        samples: column.cells,
    })
}

fn question(job: &Job, warning: Warning) -> Question {
    let choice = |choice: arcpack::Choice| Choice {
        label: choice.label,
        setting: Some(Setting { option: choice.option, value: choice.value }),
    };
    let mut choices: Vec<Choice> = warning.choices.into_iter().map(choice).collect();
    if choices.is_empty() {
        choices.push(Choice { label: "right as it was read".into(), setting: None });
    }
    let list = warning.file.as_deref().and_then(|file| job.side_named(file));
    let message =
        list.map_or(warning.message.clone(), |(_, input)| input.in_rows(&warning.message));
    let file = warning.file.map(|file| format!("{file}: ")).unwrap_or_default();
    Question { side: list.map(|(side, _)| side), text: file + &message, choices }
}

impl Summary {
    fn of(instance: &Instance) -> Self {
        let pieces = instance.items.iter().fold(0u64, |sum, item| sum.saturating_add(item.demand));
        let part = |item: &Item| {
            let sizes: Vec<String> = item.options.iter().map(|it| size(instance, it)).collect();
            let [name, group] = [&item.name, &item.group].map(|it| it.clone().unwrap_or_default());
            [name, sizes.join(" or "), item.demand.to_string(), group]
        };
        // A forgotten kerf is the likeliest mistake, so it stands beside the button.
        let kerf = match instance.kerf.is_zero() {
            true => "no kerf".into(),
            false => format!("kerf {}", size(instance, &[instance.kerf])),
        };
        Self {
            text: format!("{}, {kerf}", counted(pieces, "piece")),
            unit: instance.symbol(0).into(),
            parts: instance.items.iter().take(PARTS_SHOWN).map(part).collect(),
            part_count: instance.items.len(),
            options: options(instance),
        }
    }
}

fn size(instance: &Instance, size: &[Decimal]) -> String {
    let amount = |(dimension, &number): (usize, &Decimal)| {
        let text = format!("{} {}", instance.show(dimension, number), instance.symbol(dimension));
        text.trim_end().to_owned()
    };
    size.iter().enumerate().map(amount).collect::<Vec<_>>().join(", ")
}

/// The options that the instance sets, as the page's controls spell them.
fn options(instance: &Instance) -> BTreeMap<&'static str, String> {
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
