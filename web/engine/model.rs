//! For modellers: a job's model, and a solver's solution of it.

use arcpack::internal::{SolutionFile, Verdict};
use arcpack::{Control, DrawingFormat, Inspection, Model, ModelFormat, ModelOptions};
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Result};
use crate::figures::Figures;
use crate::host::Download;
use crate::input::File;
use crate::job::{Job, Setting};
use crate::plan::Plan;
use crate::search::watched;

#[derive(Deserialize)]
pub struct Compile {
    job: Job,
    options: Vec<Setting>,
    format: Format,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Lp,
    Mps,
}

#[derive(Serialize)]
pub struct Facts {
    inspection: String,
    /// An SVG picture, if there is a graph and it is small enough.
    graph: Option<String>,
}

fn compile(job: &Job, settings: &[Setting], control: &Control) -> Result<Model> {
    let mut options = ModelOptions::default();
    settings.iter().try_for_each(|it| options.set(&it.option, &it.value))?;
    Ok(Model::compile(&job.instance(control)?, &options, control)?)
}

impl Compile {
    /// Writes the model, and then its mapping file.
    pub fn run(self, control: Control) -> Result<Facts> {
        let control = watched(control, f64::INFINITY, |_| Figures::default());
        let model = compile(&self.job, &self.options, &control)?;
        let format = match self.format {
            Format::Lp => ModelFormat::Lp,
            Format::Mps => ModelFormat::Mps,
        };
        for format in [format, ModelFormat::Mapping] {
            model.write(format, Download::start(), &control)?;
        }
        let inspection = Inspection::of_model(&model).to_string();
        Ok(Facts { inspection, graph: model.draw(DrawingFormat::Svg).ok() })
    }
}

#[derive(Deserialize)]
pub struct Decode {
    job: Job,
    options: Vec<Setting>,
    solution: File,
}

impl Decode {
    /// The model in the job's mapping file. Any other job is compiled again, since the same job and
    /// options give the same model.
    fn model(&self, control: &Control) -> Result<Model> {
        let Some(file) = self.job.parts.file.as_ref().filter(|file| file.is_mapping()) else {
            return compile(&self.job, &self.options, control);
        };
        let model = Model::from_mapping(&file.name, &file.bytes(), control)?;
        if *model.instance() != self.job.instance(control)? {
            let name = &file.name;
            return Err(Failure::input(format!(
                "with these choices, this is no longer the job of {name}; undo them, or open it again"
            )));
        }
        Ok(model)
    }

    pub fn run(self, control: &Control) -> Result<Plan> {
        let model = self.model(control)?;
        let verdict = Verdict::of(&model, SolutionFile::Content(&self.solution.bytes()), control)
            .with_lp_bound(&model);
        let status = verdict.status_notice();
        let packing = verdict.packing.map_err(|it| it.error.in_file(&self.solution.name))?;
        let mut plan = Plan::new(model.instance(), &packing)?;
        plan.notices = status.into_iter().chain(verdict.notices).collect();
        Ok(plan)
    }
}
