//! What every answer to every question must do.

use arcpack::{Choice, ErrorKind, Instance, ListKind, Loaded, Result, Warning};

use super::{bins, items, load, options};

/// Lists, and the options to read them with.
#[derive(Clone, Default)]
pub struct Job {
    pub items: Vec<u8>,
    pub bins: Option<String>,
    pub options: Vec<(String, String)>,
}

impl Job {
    pub fn read(&self) -> Result<Loaded> {
        load(&self.items, self.bins.as_deref(), &options(&self.options))
    }

    pub fn with(&self, choice: &Choice) -> Self {
        let mut job = self.clone();
        job.options.push((choice.option.clone(), choice.value.clone()));
        job
    }

    /// Tries each answer by itself, and all the first ones together. Gives the number of answers.
    pub fn check_answers(&self) -> Result<usize, String> {
        let Ok(before) = self.read() else { return Ok(0) };
        let doubts = &before.instance.warnings;
        for doubt in doubts {
            for choice in &doubt.choices {
                let fault = |fault| format!("{doubt}\nafter {choice}: {fault}");
                self.check_answer(&before, doubt, choice).map_err(fault)?;
            }
        }
        let mut confirmed = doubts.iter().fold(self.clone(), |job, it| job.with(&it.choices[0]));
        confirmed.options.push(("strict".into(), "true".into()));
        let after = confirmed.read().map_err(|error| format!("once confirmed: {error}"))?;
        match plan(&after.instance) == plan(&before.instance) {
            true => Ok(doubts.iter().map(|doubt| doubt.choices.len()).sum()),
            false => Err(format!("once confirmed: {:?}", plan(&after.instance))),
        }
    }

    fn check_answer(
        &self,
        before: &Loaded,
        doubt: &Warning,
        choice: &Choice,
    ) -> Result<(), String> {
        let (job, is_first) = (self.with(choice), *choice == doubt.choices[0]);
        let after = match job.read() {
            Ok(after) => after,
            // An answer may show that the job cannot be done, but must itself be understood.
            Err(error)
                if !is_first && error.kind() == ErrorKind::Input && error.line() > Some(1) =>
            {
                return Ok(());
            }
            // Stock that has no width is no sheets.
            Err(error)
                if !is_first
                    && choice.option == "layout"
                    && error.to_string().contains("the width") =>
            {
                return Ok(());
            }
            Err(error) => return Err(error.to_string()),
        };
        let open = &after.instance.warnings;
        if open.iter().any(|other| other.choices.contains(choice)) {
            return Err("it is asked again".into());
        }
        if is_first && plan(&after.instance) != plan(&before.instance) {
            return Err(format!("it does not confirm the reading: {:?}", plan(&after.instance)));
        }
        if !is_as_described(choice, &before.instance, &after) {
            return Err(format!("it is not so: {:?}", plan(&after.instance)));
        }
        // Another doubt may go only if this answer decides it, or leaves it nothing to change.
        for other in before.instance.warnings.iter().filter(|&other| other != doubt) {
            let is_open =
                open.iter().any(|it| it.choices.iter().any(|own| other.choices.contains(own)));
            // A total is known by its arithmetic, which other sizes or counts may complete.
            let is_total =
                !is_first && other.message.contains("as a total") && choice.option == "column";
            // Another layout gives every column another meaning.
            let is_relaid = before.instance.layout != after.instance.layout;
            let is_decided =
                is_total || is_relaid || other.choices.iter().any(|own| overlap(own, choice));
            let is_idle = |own: &Choice| {
                job.with(own).read().is_ok_and(|it| plan(&it.instance) == plan(&after.instance))
            };
            if !is_open && !is_decided && !other.choices.iter().all(is_idle) {
                return Err(format!("it hides: {other}"));
            }
        }
        Ok(())
    }
}

/// The job, without the names of its items and groups.
fn plan(instance: &Instance) -> (String, String, String) {
    let mut plain = instance.clone();
    let mut groups = Vec::new();
    for item in &mut plain.items {
        groups.extend((!groups.contains(&item.group)).then(|| item.group.clone()));
        item.name = None;
    }
    let number = |group: &Option<String>| {
        let place =
            groups.iter().position(|own| own == group).map_or("other".into(), |at| at.to_string());
        group.as_ref().map(|_| place)
    };
    plain
        .items
        .iter_mut()
        .for_each(|item| item.group = number(&item.group).filter(|_| groups.len() > 1));
    plain.bins.iter_mut().for_each(|bin| (bin.name, bin.group) = (None, number(&bin.group)));
    (items(&plain), bins(&plain), format!("{} {}", instance.kerf, instance.trim))
}

/// Whether two answers speak of one column, or give two columns a role that only one can have.
fn overlap(first: &Choice, second: &Choice) -> bool {
    let parts =
        [first, second].map(|it| it.value.rsplit_once('=').filter(|_| it.option == "column"));
    let [Some((own, own_role)), Some((other, other_role))] = parts else { return first == second };
    own == other
        || (own_role == other_role
            && ["size", "dimension", "demand", "quantity", "cost", "include"].contains(&own_role))
}

fn is_as_described(choice: &Choice, before: &Instance, after: &Loaded) -> bool {
    let instance = &after.instance;
    let rows =
        |it: &Instance| it.items.iter().map(|it| it.demand).sum::<u64>() + it.bins.len() as u64;
    let (subject, word) = choice.value.rsplit_once('=').unwrap_or(("", &choice.value));
    match (&*choice.option, word) {
        ("column", "as-is") => plan(instance) == plan(before),
        ("column", "empty:above") => {
            instance.items.iter().skip_while(|it| it.group.is_none()).all(|it| it.group.is_some())
        }
        ("column", "empty:none") => {
            instance.items.iter().any(|it| it.group.is_none())
                || instance.bins.iter().any(|it| it.group.is_none() || it.quantity == Some(0))
        }
        ("column", _) => {
            let mut columns =
                after.lists.iter().flat_map(|list| list.columns.iter().map(|it| (list.list, it)));
            let (list, column) =
                columns.find(|it| it.1.key == subject || it.1.header == subject).unwrap();
            let is_filled = |cell: &String| !cell.is_empty();
            let first = column.cells.first().filter(|it| is_filled(it)).map_or("", String::as_str);
            match word {
                "demand" if column.role.name() == word => {
                    first.parse::<u64>().ok().is_none_or(|count| instance.items[0].demand >= count)
                }
                "group" if list == ListKind::Items => {
                    instance.items.iter().any(|it| it.group.is_some())
                }
                _ => column.role.name() == word || column.unit.as_deref() == Some(word),
            }
        }
        ("row", "skip") => rows(instance) <= rows(before),
        ("row", _) => rows(instance) >= rows(before),
        ("supply", "one") => instance.bins.iter().all(|bin| bin.quantity.is_some()),
        ("supply", _) => instance.bins.iter().any(|bin| bin.quantity.is_none()),
        ("bytes", _) => {
            instance.units.iter().any(|it| it.to_string().contains("iB")) || word == "decimal"
        }
        ("unit", _) => instance.symbol(0) == word,
        ("kerf", _) => instance.measure(0, word).is_ok_and(|kerf| kerf == instance.kerf),
        ("trim", _) => instance.measure(0, word).is_ok_and(|trim| trim == instance.trim),
        ("max_items", _) => instance.max_items == word.parse().ok(),
        ("layout", _) => instance.is_sheets() == (word == "sheets"),
        ("capacity", _) => (word.split([',', 'x']).zip(&instance.bins[0].capacity).enumerate())
            .all(|(d, (text, &number))| instance.measure(d, text).is_ok_and(|it| it == number)),
        // The label is the number that the cell then has.
        ("decimal_mark", _) => choice.label.parse::<arcpack::Decimal>().ok().is_none_or(|number| {
            let has =
                |it: &arcpack::Item| it.options[0].contains(&number) || number == it.demand.into();
            instance.items.iter().any(has) || !instance.units.is_empty()
        }),
        (option, _) => panic!("no check for an answer with {option}"),
    }
}
