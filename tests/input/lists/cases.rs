//! The lists in `cases/*.txt`, each with what it must be read as.
//!
//! | A line that starts with | Is |
//! |---|---|
//! | `## ` | The title of a new case |
//! | `$ ` | Its options, with `|` between them |
//! | `-- bins` | The end of the items' list and the start of the bins' |
//! | `= ` | The items; or after `bins`, `unit`, `kerf`, `trim` or `layout`, those |
//! | `? ` | Words of a warning. There must be no other |
//! | `! ` | Words of the refusal |

use arcpack::{Control, Input, Instance, ReadOptions};

use super::answers::Job;
use super::{load, options};
use crate::common::project;

#[derive(Default)]
struct Case<'a> {
    options: Vec<(&'a str, &'a str)>,
    items: String,
    bins: Option<String>,
    facts: Vec<&'a str>,
    warnings: Vec<&'a str>,
    refusal: Option<&'a str>,
}

impl<'a> Case<'a> {
    fn parse(text: &'a str) -> Self {
        let mut case = Self::default();
        for line in text.trim_end().lines().skip(1) {
            match line.split_at_checked(2) {
                Some(("$ ", all)) => {
                    case.options.extend(all.split(" | ").filter_map(|it| it.split_once('=')))
                }
                Some(("= ", fact)) => case.facts.push(fact),
                Some(("? ", words)) => case.warnings.push(words),
                Some(("! ", words)) => case.refusal = Some(words),
                _ if line == "-- bins" => case.bins = Some(String::new()),
                _ => case.bins.as_mut().unwrap_or(&mut case.items).extend([line, "\n"]),
            }
        }
        case
    }

    fn read(&self, options: &ReadOptions) -> arcpack::Result<Instance> {
        Ok(load(&self.items, self.bins.as_deref(), options)?.instance)
    }

    fn check(&self) -> Result<(), String> {
        let instance = match (self.read(&options(&self.options)), self.refusal) {
            (Err(error), Some(words)) if error.to_string().contains(words) => return Ok(()),
            (Err(error), _) => return Err(error.to_string()),
            (Ok(instance), Some(_)) => return Err(format!("read as {}", super::items(&instance))),
            (Ok(instance), None) => instance,
        };
        assert!(!self.facts.is_empty(), "a case says what is read");
        for &fact in &self.facts {
            let units =
                || instance.units.iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
            let found = match fact.split(' ').next() {
                Some("bins") => format!("bins {}", super::bins(&instance)),
                Some("unit") => format!("unit {}", units()),
                Some("kerf") => format!("kerf {}", instance.kerf),
                Some("trim") => format!("trim {}", instance.trim),
                Some("layout") => format!("layout {:?}", instance.layout),
                _ => super::items(&instance),
            };
            if found != fact {
                return Err(format!("expected {fact}\n   found {found}"));
            }
        }
        let warnings: Vec<String> = instance.warnings.iter().map(ToString::to_string).collect();
        let is_raised = |words: &&str| warnings.iter().any(|warning| warning.contains(words));
        if warnings.len() != self.warnings.len() || !self.warnings.iter().all(is_raised) {
            return Err(format!("warned {warnings:#?}"));
        }
        let pair = |&(name, value): &(&str, &str)| (name.into(), value.into());
        let options = self.options.iter().map(pair).collect();
        Job { items: self.items.clone().into(), bins: self.bins.clone(), options }
            .check_answers()
            .map(drop)
    }
}

fn check_all(file: &str) {
    let text = std::fs::read_to_string(project(&format!("tests/data/list-cases/{file}"))).unwrap();
    let fault = |case: &str| {
        Some(format!("## {}\n{}\n", case.lines().next()?, Case::parse(case).check().err()?))
    };
    let faults: Vec<String> = text.split("## ").skip(1).filter_map(fault).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn columns_get_their_roles() {
    check_all("columns.txt");
}

#[test]
fn rows_are_accounted_for() {
    check_all("rows.txt");
}

#[test]
fn units_convert_exactly() {
    check_all("units.txt");
}

#[test]
fn groups_find_their_stock() {
    check_all("groups.txt");
}

#[test]
fn rectangles_are_recognised_or_asked_about() {
    check_all("sheets.txt");
}

#[test]
fn ordinary_lists_raise_no_question() {
    check_all("quiet.txt");
}

#[test]
fn what_is_not_accounted_for_is_asked_about() {
    check_all("doubts.txt");
}

#[test]
fn many_groups_find_the_bins_that_name_them_in_little_memory() {
    let rows = |row: &dyn Fn(usize) -> String| (0..5000).map(row).collect::<String>();
    let items = "Material,Grade,Length\n".to_owned() + &rows(&|at| format!("steel,lot{at},1000\n"));
    let bins = "Name,Material,Length,Qty\n".to_owned()
        + &rows(&|at| format!("bar lot{at},steel,6000,1\n"));
    let (items, bins) = (Input::bytes("a.csv", items), Input::bytes("b.csv", bins));
    let control = Control::default().with_max_memory(40_000_000);
    let instance =
        Instance::load(items, Some(bins), &ReadOptions::default(), &control).unwrap().instance;
    assert_eq!(instance.bins.len(), 5000);
    assert!(instance.bins.iter().zip(&instance.items).all(|(bin, item)| bin.group == item.group));
}
