//! From the page's form to an instance.

use arcpack::internal::{ListCells, RULES, ValueType, descriptions, survey};
use arcpack::{Control, Instance, ListSummary, Message, Model, ReadOptions, Warning};
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Result, Side};
use crate::identify::is_list;
use crate::input::{FIRST_LINE, File, List};
use crate::questions::{self, Answer, CUTTING_UNIT, Question, is_bare};

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Job {
    /// The name in reports, if a file gave one.
    pub title: Option<String>,
    pub parts: List,
    pub stock: List,
    pub prefer_own_stock: bool,
    pub options: Vec<Setting>,
    pub answers: Vec<Answer>,
}

/// The arguments of [`ReadOptions::set`].
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setting {
    pub option: String,
    pub value: String,
}

impl Setting {
    pub fn new(option: &str, value: impl Into<String>) -> Self {
        Self { option: option.into(), value: value.into() }
    }

    /// States a role or a unit of the column at `place`, from 1.
    pub fn column(side: Side, place: usize, fact: &str) -> Self {
        let list = if side == Side::Parts { "items" } else { "bins" };
        Self::new("column", format!("{list}:#{place}={fact}"))
    }

    /// `fate` is `keep` or `skip`.
    pub fn row(side: Side, line: usize, fate: &str) -> Self {
        let list = if side == Side::Parts { "" } else { "bins:" };
        Self::new("row", format!("{list}{line}={fate}"))
    }

    /// Whether it gives a length of the saw as a number without a unit.
    pub fn is_bare_length(&self) -> bool {
        let is_length =
            RULES.iter().any(|it| it.name == self.option && it.takes == ValueType::Length);
        is_length && is_bare(&self.value)
    }

    /// Whether it asks for the default of a switch, or for none of an option's words.
    fn is_default(&self) -> bool {
        descriptions().any(|it| match it.takes {
            _ if it.name != self.option => false,
            ValueType::Switch => self.value.parse().ok() == it.default.as_bool(),
            ValueType::Word(_) => it.default.is_null() && self.value == "none",
            _ => false,
        })
    }
}

/// Whether the parts come with stock, and whether other stock may replace it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum OwnStock {
    #[default]
    None,
    Optional,
    Fixed,
}

/// What one pass of the library's reader finds.
#[derive(Default)]
pub struct Pass {
    /// It has no bins if the stock is still missing.
    pub instance: Option<Instance>,
    pub refusal: Option<Failure>,
    /// The warnings, but for those that a mapping file was stored with.
    pub doubts: Vec<Warning>,
    pub notices: Vec<Message>,
    pub lists: Vec<ListSummary>,
    pub cells: Vec<ListCells>,
    pub sheets: Vec<String>,
    pub instances: Vec<String>,
}

/// A job as it was read with its answers.
pub struct Read {
    pub own_stock: OwnStock,
    pub pass: Pass,
    /// Those that were answered, and then those that are open.
    pub questions: Vec<Question>,
}

impl Read {
    /// The settings that the answers make.
    pub fn answers(&self) -> Vec<Setting> {
        self.questions.iter().filter_map(Question::setting).cloned().collect()
    }
}

impl Job {
    pub fn instance(&self, control: &Control) -> Result<Instance> {
        let Pass { instance, refusal, .. } = self.read(control).pass;
        let complete = instance.filter(|it| !it.bins.is_empty());
        complete.ok_or_else(|| refusal.unwrap_or_else(|| Failure::input("the job has no stock")))
    }

    /// An answer counts only while its question is asked. So the job is read without any, and then
    /// again with the answers to what was asked, until no answered question is new.
    pub fn read(&self, control: &Control) -> Read {
        let own_stock = self.own_stock(control);
        let mut read = Read { own_stock, pass: Pass::default(), questions: Vec::new() };
        loop {
            read.pass = self.pass(own_stock, &read.answers(), control);
            let mut raised = questions::raised(self, &read, control);
            raised.retain(|new| read.questions.iter().all(|old| old.id != new.id));
            if raised.iter().all(|question| question.chosen.is_none()) {
                read.questions.extend(raised);
                return read;
            }
            read.questions.extend(raised.into_iter().filter(|it| it.chosen.is_some()));
        }
    }

    /// Reads the job once, with `further` settings.
    pub fn pass(&self, own: OwnStock, further: &[Setting], control: &Control) -> Pass {
        let outcome = self.read_options(own, further).and_then(|options| {
            let mut pass = match &self.parts.file {
                Some(file) if file.is_mapping() => read_mapping(file, &options, control)?,
                _ => self.read_lists(own, &options, control)?,
            };
            pass.instance.iter_mut().try_for_each(|instance| self.complete(instance))?;
            Ok(pass)
        });
        let mut pass = outcome.unwrap_or_else(|it| Pass { refusal: Some(it), ..Pass::default() });
        pass.refusal = pass.refusal.map(|failure| self.locate(failure));
        pass
    }

    fn read_lists(&self, own: OwnStock, options: &ReadOptions, control: &Control) -> Result<Pass> {
        let stock = self.gives_stock(own).then(|| self.stock.for_library(Side::Stock));
        let found = survey(self.parts.for_library(Side::Parts), stock, options, control)?;
        Ok(Pass {
            instance: found.instance,
            refusal: found.preview.refusal.map(Failure::from),
            doubts: found.preview.warnings,
            notices: found.notices,
            lists: found.preview.lists,
            cells: found.cells,
            sheets: found.preview.sheets,
            instances: found.preview.instances,
        })
    }

    fn complete(&self, instance: &mut Instance) -> Result<()> {
        instance.name = instance.name.take().or_else(|| self.title.clone());
        // The reader's options only add to what a file says. The page's controls also take away.
        for rule in RULES {
            if self.options.iter().any(|it| it.option == rule.name && it.is_default()) {
                rule.reset(instance)?;
            }
        }
        Ok(())
    }

    fn own_stock(&self, control: &Control) -> OwnStock {
        let Some(file) = &self.parts.file else { return OwnStock::None };
        if file.is_mapping() {
            return OwnStock::Fixed;
        }
        // As if the stock were fixed, so that the parts are looked at alone.
        let options = self.read_options(OwnStock::Fixed, &[]).unwrap_or_default();
        match Instance::preview(file.for_library(), None, &options, control) {
            Ok(it) if !is_list(it.format) => OwnStock::Fixed,
            Ok(it) if it.has_bins => OwnStock::Optional,
            _ => OwnStock::None,
        }
    }

    /// Whether the stock is that of the page's second list.
    pub fn needs_stock(&self, own: OwnStock) -> bool {
        own == OwnStock::None || own == OwnStock::Optional && !self.prefer_own_stock
    }

    /// Whether the loads are to be spread evenly, which needs no stock.
    pub fn is_balanced(&self) -> bool {
        self.options.iter().any(|setting| setting.option == "balance")
    }

    pub fn gives_stock(&self, own: OwnStock) -> bool {
        self.needs_stock(own) && !self.stock.is_empty()
    }

    fn read_options(&self, own: OwnStock, further: &[Setting]) -> Result<ReadOptions> {
        let mut settings = self.options.clone();
        settings.extend(self.parts.all_settings(Side::Parts));
        if self.gives_stock(own) {
            settings.extend(self.stock.all_settings(Side::Stock));
        }
        for setting in further {
            if setting.option == CUTTING_UNIT {
                let bare = settings.iter_mut().filter(|it| it.is_bare_length());
                bare.for_each(|it| it.value = format!("{} {}", it.value.trim(), setting.value));
            } else {
                settings.push(setting.clone());
            }
        }
        let mut options = ReadOptions::default();
        // The page asks the questions itself, and wants no plan before it has the answers.
        options.strict = false;
        for setting in settings.iter().filter(|setting| !setting.is_default()) {
            options.set(&setting.option, setting.value.trim())?;
        }
        Ok(options)
    }

    pub fn list(&self, side: Side) -> &List {
        if side == Side::Parts { &self.parts } else { &self.stock }
    }

    /// The list that messages call `name`.
    pub fn side_named(&self, name: &str) -> Option<Side> {
        [Side::Parts, Side::Stock].into_iter().find(|&side| self.list(side).name(side) == name)
    }

    /// Says which control or which list is at fault, and in a table which cell.
    fn locate(&self, mut failure: Failure) -> Failure {
        failure.option.take_if(|name| self.options.iter().all(|it| it.option != **name));
        failure.place.take_if(|place| failure.option.is_some() && place.line.is_none());
        // Only a file has a menu of formats.
        if self.parts.file.is_none() {
            failure.remedies.retain(|remedy| !remedy.names("input_format"));
        }
        if let Some(place) = &mut failure.place {
            place.side = self.side_named(&place.file);
            let table = place.side.map(|side| self.list(side)).filter(|list| list.file.is_none());
            if let Some(list) = table {
                place.row = place.line.and_then(|line| line.checked_sub(FIRST_LINE));
                place.column = place.column.and_then(|at| list.given_columns().get(at).copied());
                place.excerpt = None;
            }
        }
        failure
    }
}

fn read_mapping(file: &File, options: &ReadOptions, control: &Control) -> Result<Pass> {
    let stored = Model::from_mapping(&file.name, &file.bytes(), control)?.instance().clone();
    let known = stored.warnings.len();
    let instance = options.apply(stored, &file.name)?;
    Ok(Pass {
        doubts: instance.warnings[known..].to_vec(),
        instance: Some(instance),
        ..Pass::default()
    })
}
