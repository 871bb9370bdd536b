//! The options of the subcommands that print a packing.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::console::Console;
use super::flags::ReportFlags;
use super::instance_options::InstanceOptions;
use crate::io::name::ending;
use crate::io::output::{ensure_distinct, is_same_file};
use crate::save::{Destination, FileKind};
use crate::text::grouped;
use crate::{ColumnRole, Error, Instance, ListKind, ListSummary, Packing, ReportFormat, Result};

/// The most pieces that VPSolver's format is asked to list one by one.
const MOST_LISTED: u128 = 100_000_000;

/// The endings under which a list in CSV is read back as one. A device has none.
const LIST_ENDINGS: [&str; 3] = ["csv", "txt", ""];

#[derive(clap::Args, Default)]
pub struct ReportOptions {
    /// The kind of report [default: by the ending of the output, else text]
    #[arg(long, value_enum)]
    pub format: Option<ReportFormat>,
    /// Write the report to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    flags: ReportFlags,
    /// Write the stock that is left after the job, with its offcuts, as a list for --bins
    #[arg(long, value_name = "FILE.csv")]
    stock_out: Option<PathBuf>,
}

impl ReportOptions {
    /// A report on standard output.
    pub fn of_format(format: ReportFormat) -> Self {
        Self { format: Some(format), ..Self::default() }
    }

    pub fn format(&self) -> ReportFormat {
        self.format.or_else(|| by_ending(self.output.as_deref()?)).unwrap_or_default()
    }

    /// The files that are written.
    pub fn outputs(&self) -> impl Iterator<Item = &Path> {
        self.output.iter().chain(&self.stock_out).map(PathBuf::as_path)
    }

    /// Where the report goes, unless to standard output.
    pub fn destination(&self) -> Option<Destination> {
        Some(Destination::named(self.output.as_ref()?, FileKind::Report(self.format())))
    }

    fn stock_destination(&self) -> Option<Destination> {
        Some(Destination::named(self.stock_out.as_ref()?, FileKind::StockList))
    }

    /// Refuses an output that cannot be written or would replace one of `inputs`. Call it before
    /// long work.
    pub fn check(&self, inputs: &[&Path], console: &Console) -> Result<()> {
        console.check(self.destination().as_slice(), inputs)?;
        self.check_stock_out(inputs)?;
        console.check(self.stock_destination().as_slice(), &[])
    }

    /// Checks the outputs, reads the instance at `path`, and sets its least offcut.
    ///
    /// The stock that is left may replace the list that it came from, under `--force`, if nothing
    /// in that list would be lost.
    pub fn read_instance(
        &self,
        options: &InstanceOptions,
        path: &Path,
        console: &Console,
    ) -> Result<Instance> {
        let stock_out = self.stock_out.as_deref().filter(|&it| it != "-");
        let replaced =
            options.bins().filter(|bins| stock_out.is_some_and(|it| is_same_file(bins, it)));
        if replaced.is_some() {
            console.check(self.destination().as_slice(), &options.inputs(path))?;
            self.check_stock_out(&[path])?;
        } else {
            self.check(&options.inputs(path), console)?;
        }
        let (mut instance, lists) = options.load(path, console)?;
        self.apply(&mut instance)?;
        if let Some(bins) = replaced {
            ensure_replaceable(bins, &instance, &lists, console.settings.force)?;
        }
        Ok(instance)
    }

    fn check_stock_out(&self, inputs: &[&Path]) -> Result<()> {
        let Some(stock_out) = self.stock_out.as_deref() else { return Ok(()) };
        if !LIST_ENDINGS.contains(&&*ending(stock_out)) {
            let name = stock_out.display();
            return Err(Error::usage(format!(
                "--stock-out writes CSV, but {name} names another format"
            ))
            .help("end the name in .csv"));
        }
        let report = self.output.as_deref().unwrap_or(Path::new("-"));
        ensure_distinct(inputs, &[report, stock_out])
    }

    /// The first that is given of the options about offcuts and the stock that is left.
    fn flag_of_offcuts(&self) -> Option<String> {
        let stock_out = self.stock_out.as_ref().map(|_| "stock_out");
        let name = self.flags.given.first().map(|(name, _)| *name).or(stock_out)?;
        Some(crate::error::option(name).flag())
    }

    /// Refuses the options that need one packing, where the report is a table of many.
    pub fn ensure_table(&self) -> Result<()> {
        self.flag_of_offcuts().map_or(Ok(()), |flag| {
            Err(Error::usage(format!("{flag} is for one packing, not for an archive's results"))
                .help("give the .afg file of one model and its solution"))
        })
    }

    /// Gives `instance` the rules that only a report uses.
    pub fn apply(&self, instance: &mut Instance) -> Result<()> {
        self.format().ensure_shows(instance)?;
        if let Some(flag) = self.flag_of_offcuts().filter(|_| instance.balance.is_some()) {
            return Err(Error::usage(format!("{flag} and --balance do not go together")));
        }
        let has_offcuts = self.flags.given.iter().any(|(name, _)| *name == "min_offcut");
        if has_offcuts && has_several_dimensions(instance) {
            return Err(Error::usage(
                "--min-offcut is a length, but the job has several dimensions",
            )
            .help("leave it out: what a bin has left in several dimensions is no offcut"));
        }
        self.flags.apply(instance)
    }

    /// Writes the report, and only once that is out, the stock that is left.
    pub fn emit(&self, packing: &Packing, instance: &Instance, console: &Console) -> Result<()> {
        let mut instance = Cow::Borrowed(instance);
        if !self.flags.given.is_empty() {
            self.apply(instance.to_mut())?;
        }
        self.format().ensure_shows(&instance)?;
        if self.format() == ReportFormat::Vpsolver {
            ensure_listable(packing)?;
        }
        console.emit(self.destination().as_ref(), packing.report(&instance, self.format()))?;
        let Some(stock_out) = self.stock_destination() else { return Ok(()) };
        console.emit(Some(&stock_out), packing.stock_list(&instance))?;
        if has_several_dimensions(&instance) {
            console.notice("with several dimensions, the stock that is left has no offcuts");
        } else if instance.min_offcut.is_none() {
            console
                .notice("the stock that is left has every leftover; --min-offcut drops the scrap");
        }
        Ok(())
    }
}

fn has_several_dimensions(instance: &Instance) -> bool {
    !instance.is_sheets() && instance.bins.iter().any(|bin| bin.capacity.len() > 1)
}

/// A second run of a job would take its bins from the stock again, so replacing it takes `force`.
fn ensure_replaceable(
    bins: &Path,
    instance: &Instance,
    lists: &[ListSummary],
    force: bool,
) -> Result<()> {
    let refusal = |cause: &str, remedy: &str| {
        let message = format!("--stock-out would replace {}{cause}", bins.display());
        Err(Error::usage(message).help(remedy))
    };
    let columns = lists.iter().filter(|it| it.list == ListKind::Bins).flat_map(|it| &it.columns);
    let mut lost = columns.filter(|it| matches!(it.role, ColumnRole::Ignore | ColumnRole::Include));
    if let Some(column) = lost.next() {
        let cause = format!(", and lose its column \"{}\"", column.header);
        return refusal(&cause, "give the new list another name");
    }
    if !instance.warnings.is_empty() {
        let remedy = "settle the warnings, or give the new list another name";
        return refusal(", although the job was read with a doubt", remedy);
    }
    if force {
        return Ok(());
    }
    refusal("", "give the new list another name, or add --force if this plan is the one to be cut")
}

fn ensure_listable(packing: &Packing) -> Result<()> {
    let placements = packing.patterns.iter().flat_map(|pattern| &pattern.items);
    let pieces: u128 = placements.map(|placement| u128::from(placement.count)).sum();
    if pieces <= MOST_LISTED {
        return Ok(());
    }
    let (pieces, most) = (grouped(pieces), grouped(MOST_LISTED));
    Err(Error::limit(format!("the report would list {pieces} pieces, past the limit of {most}"))
        .help("choose another --format: the others give counts"))
}

/// The format whose name `path` ends in.
pub fn by_ending<T: ValueEnum>(path: &Path) -> Option<T> {
    T::from_str(&ending(path), false).ok()
}
