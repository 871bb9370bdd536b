//! The options of the subcommands that read an instance.

use std::path::{Path, PathBuf};

use super::console::Console;
use crate::{Input, InputFormat, Instance, ListSummary, Minimize, Model, ReadOptions, Result};

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Instance options", about = None)]
pub struct InstanceOptions {
    /// The instance's format [default: by its ending, or else by its content]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    input_format: Option<InputFormat>,
    /// For an item list: the capacity of a bin, such as 6000, 6m or 8ft, with commas between
    /// dimensions
    #[arg(long, value_name = "AMOUNT", value_delimiter = ',', allow_negative_numbers = true)]
    capacity: Vec<String>,
    /// For an item list: a list of bin types, with capacities, costs and quantities
    #[arg(long, value_name = "FILE.csv", conflicts_with = "capacity")]
    bins: Option<PathBuf>,
    /// The width that a cut between two pieces takes away, such as 3, 3mm or 1/8
    #[arg(long, value_name = "WIDTH", allow_negative_numbers = true)]
    kerf: Option<String>,
    /// The length that is lost at each end of a bar
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    trim: Option<String>,
    /// If not everything fits, pack the most worth, and then at the least cost
    #[arg(long)]
    partial: bool,
    /// What a bin costs: its price, or its capacity in the first dimension [default: cost]
    #[arg(long, value_name = "WHAT", ignore_case = true)]
    minimize: Option<Minimize>,
    /// The most pieces in one bin
    #[arg(long, value_name = "N")]
    max_items: Option<u64>,
    /// Put at most one piece of each item in a bin
    #[arg(long)]
    binary: bool,
    /// Merge identical items and identical bin types of a .vbp or .mvp file, as in other formats
    #[arg(long)]
    pub merge: bool,
    /// The instance to take from a file that holds several
    #[arg(long, value_name = "NAME")]
    pick: Option<String>,
    #[command(flatten)]
    list: ListOptions,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "List options", about = None)]
struct ListOptions {
    /// Say what a column holds: name, size, demand, group, dimension, cost, quantity, ignore,
    /// value, max_demand, multiplier, kerf, trim, unit or include. May be repeated
    #[arg(long, value_name = "HEADER=ROLE", allow_hyphen_values = true)]
    column: Vec<String>,
    /// Keep or skip a row by its line, as in 7=skip, 7-9=keep or bins:3=skip. May be repeated
    #[arg(long, value_name = "LINE=keep|skip")]
    row: Vec<String>,
    /// The unit of sizes that name none, such as mm or in
    #[arg(long, value_name = "UNIT")]
    unit: Option<String>,
    /// The decimal mark in numbers such as 1.200 [default: as the other numbers show]
    #[arg(long, value_name = "point|comma")]
    decimal_mark: Option<String>,
    /// The sheet of a workbook that holds the items
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The sheet that holds the bins: in the --bins file, or else in the items' workbook
    #[arg(long, value_name = "NAME", conflicts_with = "capacity")]
    bins_sheet: Option<String>,
    /// The code page of the text, such as windows-1251 [default: Unicode, or else detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Refuse an instance about which there is a warning
    #[arg(long)]
    strict: bool,
}

impl InstanceOptions {
    /// The files that reading `path` reads, which no output may replace.
    pub fn inputs<'a>(&'a self, path: &'a Path) -> Vec<&'a Path> {
        [path].into_iter().chain(self.bins()).collect()
    }

    /// The list of bins, if one is given.
    pub fn bins(&self) -> Option<&Path> {
        self.bins.as_deref()
    }

    /// Reads the instance, and prints its notices and warnings. A mapping file gives the instance
    /// that its model was made from.
    pub fn read(&self, path: &Path, console: &Console) -> Result<Instance> {
        Ok(self.load(path, console)?.0)
    }

    /// As [`InstanceOptions::read`], and also says how the lists were read, if it came from any.
    pub fn load(&self, path: &Path, console: &Console) -> Result<(Instance, Vec<ListSummary>)> {
        let options = self.options()?;
        let name = path.to_string_lossy().to_lowercase();
        let is_mapping = name.trim_end_matches(".gz").ends_with(".afg");
        let (instance, lists) = if is_mapping && self.input_format.is_none() {
            let model = console.work(|control| Model::open(path, control))?;
            (options.apply(model.instance().clone(), &path.to_string_lossy())?, Vec::new())
        } else {
            let input = Input::path(path);
            let loaded = console.read(|control| Instance::load(input, None, &options, control))?;
            loaded.notices.iter().for_each(|notice| console.notice(notice));
            (loaded.instance, loaded.lists)
        };
        instance.warnings.iter().for_each(|warning| console.warn(warning));
        Ok((instance, lists))
    }

    fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions {
            input_format: self.input_format,
            bins: self.bins.clone(),
            partial: self.partial,
            minimize: self.minimize,
            max_items: self.max_items,
            binary: self.binary,
            merge: self.merge,
            pick: self.pick.clone(),
            sheet: self.list.sheet.clone(),
            bins_sheet: self.list.bins_sheet.clone(),
            strict: self.list.strict,
            ..ReadOptions::default()
        };
        let capacity = (!self.capacity.is_empty()).then(|| self.capacity.join(","));
        for (name, values) in [
            ("capacity", capacity.as_slice()),
            ("kerf", self.kerf.as_slice()),
            ("trim", self.trim.as_slice()),
            ("column", &self.list.column),
            ("row", &self.list.row),
            ("unit", self.list.unit.as_slice()),
            ("decimal_mark", self.list.decimal_mark.as_slice()),
            ("encoding", self.list.encoding.as_slice()),
        ] {
            values.iter().try_for_each(|value| options.set(name, value))?;
        }
        Ok(options)
    }
}
