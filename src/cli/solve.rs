//! `arcpack solve`: an instance to its patterns, by the built-in solver or by another.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::console::Console;
use super::flags::{ModelFlags, SolvingFlags};
use super::inspect::ensure_no_options;
use super::instance_options::InstanceOptions;
use super::one_of;
use super::report_options::ReportOptions;
use crate::external::{ExternalSolve, ExternalSolver, KeptFolder, ModelSource};
use crate::io::output::ensure_distinct;

use crate::{Control, Error, Model, ModelFormat, ModelOptions, Result, Status};

pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

const EXAMPLES: &str = "\
Examples:
  arcpack solve cuts.toml                          with the built-in solver
  arcpack solve parts.csv --capacity 6000 --kerf 3 -o plan.svg
  arcpack solve cuts.vbp --solver cbc --reduce --keep run
  arcpack solve cuts.vbp --solver gurobi -- MIPFocus=1

At the time limit, or at Ctrl-C, it gives the best packing so far.";

/// Find the cheapest packing, with the built-in solver or with a MIP solver's command
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instance, in any format that vbp2lp reads. With --solver, a mapping file (.afg) gives
    /// the model that it holds
    instance: PathBuf,
    #[command(flatten)]
    solving: SolvingFlags,
    /// Write the model and run this solver's command from PATH [default: the built-in solver]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = one_of(ExternalSolver::NAMES))]
    solver: Option<ExternalSolver>,
    /// Run that solver in this folder, and keep its model, start, log and solution
    #[arg(long, value_name = "FOLDER", requires = "solver")]
    keep: Option<PathBuf>,
    /// Give that solver no packing to start from, and search for no bound
    #[arg(long, requires = "solver")]
    no_start: bool,
    /// Arguments for that solver, passed as they are
    #[arg(last = true, value_name = "SOLVER ARGUMENTS", requires = "solver")]
    arguments: Vec<OsString>,
    #[command(flatten)]
    report_options: ReportOptions,
    #[command(flatten)]
    instance_options: InstanceOptions,
    #[command(flatten)]
    model_options: ModelFlags,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let external = args.external(console)?;
    args.prepare_outputs(external.as_ref())?;
    // The built-in solver has a packing soon after it has the instance. A pipe may never end.
    if external.is_none()
        && args.instance_options.inputs(&args.instance).iter().all(|it| it.is_file())
    {
        console.read_without_time_limit();
    }
    let mut instance = match external.as_ref().map(|it| &it.model) {
        Some(ModelSource::Stored(model)) => {
            args.report_options.check(&[&args.instance], console)?;
            model.instance().warnings.iter().for_each(|warning| console.warn(warning));
            let mut instance = model.instance().clone();
            args.report_options.apply(&mut instance)?;
            instance
        }
        _ => args.report_options.read_instance(&args.instance_options, &args.instance, console)?,
    };
    args.solving.apply(&mut instance)?;
    if external.is_some() && instance.is_sheets() && instance.stages.is_none() {
        console
            .notice("the written model cuts sheets in two stages; the built-in solver takes three");
        instance = instance.as_modelled();
    }
    let search = |control: &Control| {
        let mut control = control.clone();
        if console.settings.time_limit.is_none() {
            control = control.with_time_limit(DEFAULT_TIME_LIMIT);
        }
        match &external {
            Some(external) => external.run(&instance, &control, &|text| console.notice(text)),
            None => crate::solve(&instance, &control),
        }
    };
    let packing = console.search(search)?;
    args.report_options.emit(&packing, &instance, console)?;

    let seconds = console.started.elapsed().as_secs_f64();
    console.say(match (packing.status, packing.bound, packing.worth_bound) {
        (Status::Optimal, ..) => format!("proved optimal in {seconds:.2} s"),
        (_, Some(bound), None) => {
            format!("took {seconds:.2} s; {}", packing.objective_kind.proved_by(bound))
        }
        (_, Some(bound), Some(_)) => {
            format!(
                "took {seconds:.2} s; no packing is worth more, or as much for less than {bound}"
            )
        }
        (_, None, Some(worth)) => {
            format!("took {seconds:.2} s; no packing is worth more than {worth}")
        }
        (_, None, None) => format!("took {seconds:.2} s"),
    });
    Ok(())
}

impl Args {
    fn external(&self, console: &Console) -> Result<Option<ExternalSolve>> {
        let options = self.model_options.options()?;
        if self.solver.is_none() && options != ModelOptions::default() {
            return Err(Error::usage(
                "the built-in solver makes no model for these options to shape",
            )
            .help("add --solver NAME, or leave out the model options"));
        }
        let Some(solver) = self.solver else { return Ok(None) };
        let model = if ModelFormat::of(&self.instance) == Some(ModelFormat::Mapping) {
            ensure_no_options(&self.instance_options, &self.model_options)?;
            let model = console.work(|control| Model::open(&self.instance, control))?;
            model.ensure_whole_job().map_err(|error| error.in_file(self.instance.display()))?;
            ModelSource::Stored(model.into())
        } else {
            ModelSource::Compile(options)
        };
        Ok(Some(ExternalSolve {
            solver,
            model,
            start: !self.no_start,
            threads: console.settings.threads.map(usize::from),
            arguments: self.arguments.clone(),
            keep: self.keep.clone().map(|path| KeptFolder { path, force: console.settings.force }),
        }))
    }

    /// Fails now, and not after a minute's search, if the solver's files would replace others.
    fn prepare_outputs(&self, external: Option<&ExternalSolve>) -> Result<()> {
        if let Some(folder) = &self.keep {
            fs::create_dir_all(folder).map_err(|cause| Error::io("make it", folder, &cause))?;
        }
        let inputs = self.instance_options.inputs(&self.instance);
        let kept =
            external.and_then(|it| Some(it.keep.as_ref()?.files(it.solver))).unwrap_or_default();
        let kept: Vec<&Path> = kept.iter().map(PathBuf::as_path).collect();
        ensure_distinct(&inputs, &kept)?;
        ensure_distinct(&[], &Vec::from_iter(kept.into_iter().chain(self.report_options.outputs())))
    }
}
