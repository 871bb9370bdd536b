//! From the page's form to an instance.

use arcpack::internal::{RULES, ValueType, descriptions};
use arcpack::{Control, InputFormat, Instance, Message, Model, Preview, ReadOptions, Warning};
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Result, Side};
use crate::input::Input;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Job {
    pub parts: Input,
    pub stock: Input,
    prefer_own_stock: bool,
    settings: Vec<Setting>,
}

/// The arguments of [`ReadOptions::set`].
#[derive(Serialize, Deserialize)]
pub struct Setting {
    pub option: String,
    pub value: String,
}

impl Setting {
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

/// A job as it was read.
pub struct Read {
    pub instance: Instance,
    pub notices: Vec<Message>,
    /// Its warnings, but for those that a mapping file was stored with.
    pub doubts: Vec<Warning>,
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

impl Job {
    pub fn instance(&self, control: &Control) -> Result<Instance> {
        Ok(self.load(self.own_stock(control), control)?.instance)
    }

    pub fn load(&self, own: OwnStock, control: &Control) -> Result<Read> {
        let (options, mut stored) = (self.options(own)?, 0);
        let loaded = match &self.parts {
            Input::File(file) if file.is_mapping() => {
                Model::from_mapping(&file.name, &file.bytes(), control).and_then(|model| {
                    stored = model.instance().warnings.len();
                    Ok((options.apply(model.instance().clone(), &file.name)?, Vec::new()))
                })
            }
            _ => {
                let (parts, stock) = self.inputs(own)?;
                Instance::load(parts, stock, &options, control).map(|it| (it.instance, it.notices))
            }
        };
        let (mut instance, notices) = loaded.map_err(|error| self.locate(error.into()))?;
        // The reader's options only add to what a file says. The page's controls also take away.
        for rule in RULES {
            if self.settings.iter().any(|it| it.option == rule.name && it.is_default()) {
                rule.reset(&mut instance)?;
            }
        }
        Ok(Read { doubts: instance.warnings[stored..].to_vec(), instance, notices })
    }

    pub fn preview(&self, own: OwnStock, control: &Control) -> Result<Preview> {
        let (parts, stock) = self.inputs(own)?;
        Ok(Instance::preview(parts, stock, &self.options(own)?, control)?)
    }

    pub fn own_stock(&self, control: &Control) -> OwnStock {
        match &self.parts {
            Input::Table { .. } => return OwnStock::None,
            Input::File(file) if file.is_mapping() => return OwnStock::Fixed,
            _ => {}
        }
        // As if the stock were fixed, so that the parts are looked at alone.
        match self.preview(OwnStock::Fixed, control) {
            Ok(it) if !matches!(it.format, InputFormat::Csv | InputFormat::Workbook) => {
                OwnStock::Fixed
            }
            Ok(it) if it.has_bins => OwnStock::Optional,
            _ => OwnStock::None,
        }
    }

    /// Whether the stock is that of the page's second list.
    pub fn needs_stock(&self, own: OwnStock) -> bool {
        own == OwnStock::None || own == OwnStock::Optional && !self.prefer_own_stock
    }

    fn inputs(&self, own: OwnStock) -> Result<(arcpack::Input, Option<arcpack::Input>)> {
        let stock = (self.needs_stock(own) && !self.stock.is_empty())
            .then(|| self.stock.for_library(Side::Stock));
        Ok((self.parts.for_library(Side::Parts)?, stock.transpose()?))
    }

    fn options(&self, own: OwnStock) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        // The page asks the questions itself, and wants no plan before it has the answers.
        options.strict = false;
        for setting in self.settings.iter().filter(|setting| !setting.is_default()) {
            options.set(&setting.option, setting.value.trim())?;
        }
        // Every typed row is meant, even one that happens to be the sum of the others.
        let stock = self.needs_stock(own).then_some(("bins", &self.stock));
        for (list, input) in [("items", &self.parts)].into_iter().chain(stock) {
            for line in (2..).take(input.filled_rows().count()) {
                options.set("row", &format!("{list}:{line}=keep"))?;
            }
        }
        Ok(options)
    }

    /// The list that messages call `name`.
    pub fn side_named(&self, name: &str) -> Option<(Side, &Input)> {
        let lists = [(Side::Parts, &self.parts), (Side::Stock, &self.stock)];
        lists.into_iter().find(|(side, input)| input.name(*side) == name)
    }

    /// Says which list is at fault, and in a typed table which row.
    pub fn locate(&self, mut failure: Failure) -> Failure {
        // Only a file has a menu of formats.
        if !matches!(self.parts, Input::File(_)) {
            failure.remedies.retain(|remedy| !remedy.names("input_format"));
        }
        if let Some(place) = &mut failure.place
            && let Some((side, input)) = self.side_named(&place.file)
        {
            place.side = Some(side);
            if let Input::Table { .. } = input {
                place.row = place.line.take().and_then(|line| input.row_of(line));
                place.excerpt = None;
            }
        }
        failure
    }
}
