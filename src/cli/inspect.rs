//! `arcpack inspect`: an instance in brief, with bounds and the size of its model.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::flags::ModelFlags;
use super::guides::GuideFiles;
use super::instance_options::InstanceOptions;
use crate::io::output::Output;
use crate::save::ModelFiles;
use crate::{Error, ErrorKind, Inspection, Instance, Model, ModelFormat, ModelOptions, Result};

const EXAMPLES: &str = "\
Examples:
  arcpack inspect cuts.toml
  arcpack inspect cuts.vbp --reduce --format json
  arcpack inspect cuts.afg                           what an existing model was made from
  arcpack inspect cuts.afg --legend cuts.csv         what its columns and rows are";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The kind of description
    #[arg(long, value_enum, default_value = "text")]
    format: InspectFormat,
    #[command(flatten)]
    guides: GuideFiles,
    #[command(flatten)]
    subject: ModelInput,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum InspectFormat {
    Text,
    Json,
}

// A model to look at, given by its instance and options or by its mapping file. A doc comment here
// would replace the summary of each subcommand that takes it.
#[derive(clap::Args)]
pub struct ModelInput {
    /// An instance, or a mapping file (.afg)
    #[arg(value_name = "INSTANCE|GRAPH.afg")]
    path: PathBuf,
    #[command(flatten)]
    instance_options: InstanceOptions,
    #[command(flatten)]
    model_options: ModelFlags,
}

pub fn run(Args { format, guides, subject }: Args, console: &Console) -> Result<()> {
    let outputs = guides.destinations();
    console.check(&outputs, &subject.inputs())?;
    let show = |inspection: Inspection| match format {
        InspectFormat::Text => console.emit(None, inspection.to_string()),
        InspectFormat::Json => console.emit(None, inspection.json()),
    };
    let instance = subject.instance(console)?;
    let without_model = || {
        let instance = instance.as_ref()?;
        console.work(|control| Inspection::of_instance(instance, control)).ok()
    };
    // Once a time limit has ended the build, there is no time left for this.
    let early = console.settings.time_limit.map(|_| without_model());
    match subject.model(instance.as_ref(), console) {
        Ok(model) => {
            let force = console.settings.force;
            console.work(|it| ModelFiles::write(&model, &outputs, force, it)?.commit(it))?;
            let is_taken = outputs.iter().any(|output| Output::is_stdout(&output.path));
            if is_taken { Ok(()) } else { show(Inspection::of_model(&model)) }
        }
        // An instance whose model is too large or has no solution is the one most in need of a look.
        // Sheets in three stages have no model.
        Err(error)
            if matches!(error.kind(), ErrorKind::Limit | ErrorKind::NoPacking)
                || instance.as_ref().is_some_and(Instance::is_sheets) =>
        {
            early.unwrap_or_else(without_model).map_or(Ok(()), show).and(Err(error))
        }
        Err(error) => Err(error),
    }
}

/// Refuses options that are given with a mapping file.
pub fn ensure_no_options(instance: &InstanceOptions, model: &ModelFlags) -> Result<()> {
    if *instance != InstanceOptions::default() || model.options()? != ModelOptions::default() {
        return Err(Error::usage("options cannot change the model that a mapping file holds")
            .help("leave out the options, or give the instance instead"));
    }
    Ok(())
}

impl ModelInput {
    /// The files that no output may replace.
    pub fn inputs(&self) -> Vec<&Path> {
        self.instance_options.inputs(&self.path)
    }

    /// The instance to compile; `None` for a mapping file.
    pub fn instance(&self, console: &Console) -> Result<Option<Instance>> {
        if ModelFormat::of(&self.path) != Some(ModelFormat::Mapping) {
            return self.instance_options.read(&self.path, console).map(Some);
        }
        ensure_no_options(&self.instance_options, &self.model_options)?;
        Ok(None)
    }

    /// The model of what [`Self::instance`] gave.
    pub fn model(&self, instance: Option<&Instance>, console: &Console) -> Result<Model> {
        console.work(|control| match instance {
            Some(instance) => Model::compile(instance, &self.model_options.options()?, control)
                .map_err(|error| error.in_file(self.path.display())),
            None => Model::open(&self.path, control),
        })
    }
}
