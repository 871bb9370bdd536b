//! The options of the subcommands that build a model.

use arcpack::ModelOptions;

#[derive(clap::Args)]
#[command(next_help_heading = "Model options", about = None)]
pub struct ModelArgs {
    /// Drop the arcs that no packing better than our own can use; the optimum stays
    #[arg(long)]
    prune: bool,
    /// Make the variables continuous, which gives the linear relaxation
    #[arg(long)]
    continuous: bool,
}

impl ModelArgs {
    pub fn options(&self) -> ModelOptions {
        let mut options = ModelOptions::default();
        options.prune = self.prune;
        options.continuous = self.continuous;
        options
    }
}
