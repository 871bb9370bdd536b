//! The files that tell people and solvers what a model's columns are: its legend and its branching
//! priorities. `vbp2lp` writes them with a model, and `inspect` from its mapping file.

use std::path::PathBuf;

use super::one_of;
use crate::save::{Destination, FileKind};
use crate::{ModelFormat, PriorityFormat};

#[derive(clap::Args)]
pub struct GuideFiles {
    /// Write a line for each column and row, with its name, its kind, and its item, option or bin
    /// type
    #[arg(long, value_name = "FILE.csv")]
    legend: Option<PathBuf>,
    /// Write branching priorities: .ord for Gurobi or CPLEX, .csv for CBC, .dir for Xpress
    #[arg(long, value_name = "FILE")]
    priorities: Option<PathBuf>,
    /// The solver that is to read the priorities [default: by the file's ending; .ord is Gurobi's]
    #[arg(long, value_name = "SOLVER", requires = "priorities", value_parser = one_of(PriorityFormat::NAMES))]
    priorities_format: Option<PriorityFormat>,
}

impl GuideFiles {
    pub fn destinations(&self) -> Vec<Destination> {
        let legend = self.legend.iter().map(|path| (path, ModelFormat::Legend));
        let priorities = self.priorities.iter().map(|path| {
            let format = self.priorities_format.unwrap_or_else(|| PriorityFormat::of(path));
            (path, ModelFormat::Priorities(format))
        });
        let files = legend.chain(priorities);
        files.map(|(path, format)| Destination::named(path, FileKind::Model(format))).collect()
    }
}
