//! The reader's doubts as questions, and those that only a form raises.
//!
//! In a command, a bare number is written beside the list whose unit it takes. In a form it may have
//! been typed before that list came, and a typed row is meant unless its author says otherwise.

use arcpack::{ColumnRole, Control, Instance, Warning};
use serde::{Deserialize, Serialize};

use crate::failure::Side;
use crate::job::{Job, Read, Setting};

/// The page's own option: the unit of the bare numbers under "Cutting".
pub const CUTTING_UNIT: &str = "cutting_unit";

pub const LENGTHS: [&str; 7] = ["mm", "cm", "dm", "m", "in", "ft", "yd"];

#[derive(Serialize)]
pub struct Question {
    /// The same for as long as the same is asked of the same list.
    pub id: String,
    pub side: Option<Side>,
    text: String,
    pub choices: Vec<Choice>,
    pub chosen: Option<usize>,
}

#[derive(PartialEq, Eq, Serialize)]
pub struct Choice {
    label: String,
    /// Without one, the choice accepts the reading as it is.
    #[serde(skip)]
    setting: Option<Setting>,
}

/// The label of the choice that was made for the question with this id.
#[derive(Clone, Deserialize)]
pub struct Answer {
    question: String,
    choice: String,
}

impl Question {
    fn new(job: &Job, side: Option<Side>, cause: &str, choices: Vec<Choice>) -> Self {
        let id = format!("{}: {cause}", side.map_or("Job", Side::title));
        let answer = job.answers.iter().find(|answer| answer.question == id);
        let chosen = answer.and_then(|it| choices.iter().position(|own| own.label == it.choice));
        let text =
            side.map_or(cause.into(), |side| format!("{}: {cause}", job.list(side).name(side)));
        Self { id, side, text, choices, chosen }
    }

    pub fn setting(&self) -> Option<&Setting> {
        self.choices[self.chosen?].setting.as_ref()
    }

    fn offers(&self, is_wanted: impl Fn(&Setting) -> bool) -> bool {
        self.choices.iter().filter_map(|choice| choice.setting.as_ref()).any(is_wanted)
    }
}

fn choice(label: &str, setting: Setting) -> Choice {
    Choice { label: label.into(), setting: Some(setting) }
}

/// The questions that the last pass of `read` leaves.
pub fn raised(job: &Job, read: &Read, control: &Control) -> Vec<Question> {
    let mut raised: Vec<Question> = read.pass.doubts.iter().map(|it| of_doubt(job, it)).collect();
    let Some(instance) = &read.pass.instance else { return raised };
    let rows = about_skipped_rows(job, read, &raised);
    raised.extend(rows);
    let unit = unit_of_length(instance);
    if let Some(question) = about_cutting(job, unit) {
        raised.retain(|other| !other.offers(|setting| setting.option == "kerf"));
        raised.push(question);
    }
    let is_asked = raised.iter().any(|question| question.side == Some(Side::Stock));
    if let Some(unit) = unit.filter(|&unit| unit != "mm" && !is_asked) {
        raised.extend(about_stock(job, read, unit, control));
    }
    raised
}

fn of_doubt(job: &Job, doubt: &Warning) -> Question {
    let offered = |it: &arcpack::Choice| choice(&it.label, Setting::new(&it.option, &*it.value));
    let mut choices: Vec<Choice> = doubt.choices.iter().map(offered).collect();
    if choices.is_empty() {
        choices.push(Choice { label: "right as it was read".into(), setting: None });
    }
    match doubt.file.as_deref().map(|file| (file, job.side_named(file))) {
        // A sheet of a workbook.
        Some((file, None)) => {
            Question::new(job, None, &format!("{file}: {}", doubt.message), choices)
        }
        list => Question::new(job, list.and_then(|it| it.1), &doubt.message, choices),
    }
}

/// Typed rows that the reader skips without asking.
fn about_skipped_rows(job: &Job, read: &Read, raised: &[Question]) -> Vec<Question> {
    let mut questions = Vec::new();
    for cells in &read.pass.cells {
        let side = Side::from(cells.list);
        let list = job.list(side);
        for row in cells.rows.iter().filter(|row| list.typed && !row.is_used) {
            let [skip, keep] = ["skip", "keep"].map(|fate| Setting::row(side, row.line, fate));
            if !raised.iter().any(|question| question.offers(|it| *it == keep)) {
                let shown: Vec<&str> =
                    row.cells.iter().map(|it| &**it).filter(|it| !it.is_empty()).collect();
                let cause =
                    format!("row {} ({}) looks like a total or a note", row.line, shown.join(", "));
                let choices =
                    vec![choice("no part of the list", skip), choice("a row of the list", keep)];
                questions.push(Question::new(job, Some(side), &cause, choices));
            }
        }
    }
    questions
}

fn unit_of_length(instance: &Instance) -> Option<&str> {
    let has_marks = instance.symbol(0).is_empty() && !instance.unit(0).symbol().is_empty();
    let unit = if has_marks { "in" } else { instance.symbol(0) };
    LENGTHS.contains(&unit).then_some(unit)
}

/// Whether `text` is a number other than 0, and nothing more.
pub fn is_bare(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_digit() || ".,/ ".contains(c))
        && text.contains(|c| ('1'..='9').contains(&c))
}

/// A bare kerf is plainly in the parts' unit only as a decimal beside millimetres, or as a fraction
/// beside inches. Once it is answered, the question stays whatever becomes of the parts.
fn about_cutting(job: &Job, unit: Option<&str>) -> Option<Question> {
    let offered = |unit: &str| choice(unit, Setting::new(CUTTING_UNIT, unit));
    let cause = "a length under “Cutting” has no unit";
    let mut question = Question::new(job, None, cause, LENGTHS.map(offered).into());
    question.text += &unit.map(|unit| format!(", and the parts are in {unit}")).unwrap_or_default();
    let is_in_doubt = |setting: &Setting| {
        let plain = if setting.value.contains('/') { "in" } else { "mm" };
        question.chosen.is_some() || unit.is_some_and(|unit| unit != plain)
    };
    job.options.iter().filter(|it| it.is_bare_length()).any(is_in_doubt).then_some(question)
}

/// Typed stock without a unit, which would hold the parts in millimetres too.
fn about_stock(job: &Job, read: &Read, unit: &str, control: &Control) -> Option<Question> {
    let list =
        read.pass.lists.get(1).filter(|_| job.stock.typed && job.gives_stock(read.own_stock))?;
    let (place, column) = (1..).zip(&list.columns).find(|it| it.1.role == ColumnRole::Size)?;
    if column.unit.is_some() {
        return None;
    }
    let stated = |unit| Setting::column(Side::Stock, place, unit);
    job.pass(read.own_stock, &[read.answers(), vec![stated("mm")]].concat(), control).instance?;
    let cause = format!("\"{}\" has no unit, and the parts are in {unit}", column.header);
    let choices = ["mm", unit].map(|unit| choice(unit, stated(unit)));
    Some(Question::new(job, Some(Side::Stock), &cause, choices.into()))
}
