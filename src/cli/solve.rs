//! `arcpack solve`: an instance to its patterns, by the built-in solver or by another.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::console::Console;
use super::flags::{ModelFlags, SolvingFlags};
use super::inspect::ensure_no_options;
use super::instance_options::InstanceOptions;
use super::one_of;
use super::report_options::ReportOptions;
use crate::external::{ExternalSolve, ExternalSolver, KeptFolder, ModelSource};
use crate::io::output::ensure_distinct;
use crate::report::{spell_cost, spell_worth};

use crate::{Error, Instance, Model, ModelFormat, ModelOptions, Packing, Result, Status};

const EXAMPLES: &str = "\
Examples:
  arcpack solve cuts.toml                          with the built-in solver
  arcpack solve parts.csv --capacity 6000 --kerf 3 -o plan.svg
  arcpack solve cuts.vbp --solver cbc --reduce --keep run
  arcpack solve cuts.vbp --solver gurobi -- MIPFocus=1

At the time limit, or at Ctrl-C, it gives the best packing so far.";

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
    let packing = console.search(|control| match &external {
        Some(external) => external.run(&instance, control, &|text| console.notice(text)),
        None => crate::solve(&instance, control),
    })?;
    args.report_options.emit(&packing, &instance, console)?;

    console.say(closing_line(&instance, &packing, console.seconds()));
    Ok(())
}

/// The time, and what is proved.
fn closing_line(instance: &Instance, packing: &Packing, seconds: f64) -> String {
    let proof = match (packing.bound.map(|it| spell_cost(instance, it)), packing.worth_bound) {
        _ if packing.status == Status::Optimal => {
            return format!("proved optimal in {seconds:.2} s");
        }
        (Some(bound), None) => packing.objective_kind.proved_by(bound),
        (Some(bound), Some(_)) => {
            format!("no packing is worth more, or as much for less than {bound}")
        }
        (None, Some(worth)) => {
            format!("no packing is worth more than {}", spell_worth(instance, worth))
        }
        (None, None) => return format!("took {seconds:.2} s"),
    };
    format!("took {seconds:.2} s; {proof}")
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Control, Item};

    #[test]
    fn the_closing_line_gives_a_load_in_its_unit() {
        let mut instance = Instance::balanced(vec![Item::new([100], 3)], 2);
        instance.units = vec!["s".parse().unwrap()];
        let solved = crate::solve(&instance, &Control::default()).unwrap();
        let packing = Packing { status: Status::Feasible, bound: Some(150.into()), ..solved };
        let expected = "took 1.00 s; no packing has a largest load below 2m30s";
        assert_eq!(closing_line(&instance, &packing, 1.0), expected);
    }
}
