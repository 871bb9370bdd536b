//! The command line. Each subcommand parses its arguments, calls the library and prints.

mod batch;
mod console;
mod convert;
mod draw;
mod flags;
mod guides;
mod inspect;
mod instance_options;
pub mod limits;
mod links;
mod manuals;
mod progress;
mod questions;
mod relax;
mod report_options;
mod reproduce;
mod results;
mod signals;
mod sol2patterns;
mod solutions;
mod solve;
mod study;
mod vbp2lp;
mod verify;
mod vpsolver;
mod watchdog;
mod workers;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};

use self::console::Console;
use self::questions::CommandLine;
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  arcpack solve cuts.toml                   patterns, with no other solver
  arcpack vbp2lp cuts.vbp                   writes cuts.lp and cuts.afg
  cbc cuts.lp -solve -solution cuts.sol     or any other MIP solver
  arcpack sol2patterns cuts.afg cuts.sol    its solution as patterns

Exit status: 0 done; 1 bad input, a question or I/O; 2 bad usage;
3 no valid packing; 4 a limit was reached.";

/// Compiles bin packing, cutting stock and vector packing instances into arc-flow models, and
/// solvers' solutions back into bins.
#[derive(Parser)]
#[command(name = "arcpack", bin_name = "arcpack", version, propagate_version = true)]
#[command(after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    settings: console::Settings,
}

// Building the options of every subcommand would take longer than writing a small model. So the
// summaries stand here, where the list of subcommands finds them.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Compile an instance into an LP or MPS model, and the mapping file that decodes its solutions
    Vbp2lp(vbp2lp::Args),
    /// Read a solver's solution back into checked bin patterns
    Sol2patterns(sol2patterns::Args),
    /// Find the cheapest packing, with the built-in solver or with a MIP solver's command
    Solve(solve::Args),
    /// Solve the linear relaxation: its value, a price for each item, and fractional patterns
    Relax(relax::Args),
    /// Describe an instance: its sizes, simple lower bounds, and the size of its graph and model
    Inspect(inspect::Args),
    /// Draw a small arc-flow graph, with items coloured and loss arcs dashed
    Draw(draw::Args),
    /// Write an instance in another format, unless that would change its meaning
    Convert(convert::Args),
    /// Build many instances under several settings into an archive that can be verified
    Batch(batch::Args),
    /// Build an experiment's archive, and run its solvers on every model
    Study(study::Args),
    /// Tabulate and plot the runs of a study, and report what they contradict
    Results(results::Args),
    /// Name every missing, changed or stray file of an archive, and check its solutions again
    Verify(verify::Args),
    /// Make one result of an archive again, with its runs, and say what agrees
    Reproduce(reproduce::Args),
    /// Make links named vbp2lp and sol2patterns, and as VPSolver's commands
    Links(links::Args),
    /// Write man pages and shell completions
    Manuals(manuals::Args),
    #[command(flatten)]
    Vpsolver(vpsolver::Command),
    #[command(flatten)]
    Worker(workers::Command),
}

/// Runs the command, and returns its exit status. `program` is the file that runs it, where that
/// is not the process's executable, as in the Python package.
pub fn main(arguments: Vec<OsString>, program: Option<PathBuf>) -> u8 {
    hide_caught_panics();
    let mut line = CommandLine(with_subcommand(arguments).into_iter().skip(1).collect());
    loop {
        let Cli { command, settings } = parse(&line).unwrap_or_else(|error| error.exit());
        limits::save_addresses();
        let console = Console::new(settings, program.clone());
        // The limits of these are those of each job, and none may end the others.
        if !matches!(
            command,
            Command::Batch(_)
                | Command::Study(_)
                | Command::Results(_)
                | Command::Verify(_)
                | Command::Reproduce(_)
                | Command::Worker(_)
        ) {
            console.start_watchdog();
        }
        let outcome = run(command, &console);
        let questions = outcome.as_ref().err().map_or(&[][..], Error::questions).to_vec();
        let mut likeliest = line.clone();
        likeliest.answer_with_likeliest(&questions);
        if questions.is_empty() {
            return console.finish(outcome);
        }
        if parse(&likeliest).is_err() {
            let remedy = "this subcommand takes no answers; give them to `arcpack convert` first";
            return console.finish(outcome.map_err(|error| error.help(remedy)));
        }
        // The limits start again with the answers.
        console.stop_watchdog();
        if line.can_ask() && line.ask(&questions).is_some() {
            let _ = writeln!(io::stderr(), "with these answers, the command is:\n{}", line.text());
            continue;
        }
        let remedy = "or answer with the likeliest reading, if it is right:";
        let status = console.finish(outcome.map_err(|error| error.help(remedy)));
        let _ = writeln!(io::stderr(), "{}", likeliest.text());
        return status;
    }
}

fn parse(CommandLine(words): &CommandLine) -> Result<Cli, clap::Error> {
    Cli::try_parse_from([&"arcpack".into()].into_iter().chain(words))
}

fn run(command: Command, console: &Console) -> Result<()> {
    match command {
        Command::Vbp2lp(args) => vbp2lp::run(args, console),
        Command::Sol2patterns(args) => sol2patterns::run(args, console),
        Command::Solve(args) => solve::run(args, console),
        Command::Relax(args) => relax::run(args, console),
        Command::Inspect(args) => inspect::run(args, console),
        Command::Draw(args) => draw::run(args, console),
        Command::Convert(args) => convert::run(args, console),
        Command::Batch(args) => batch::run(args, console),
        Command::Study(args) => study::run(args, console),
        Command::Results(args) => results::run(args, console),
        Command::Reproduce(args) => reproduce::run(args, console),
        Command::Verify(args) => verify::run(args, console),
        Command::Links(args) => links::run(args, console),
        Command::Manuals(args) => manuals::run(args, console),
        Command::Vpsolver(command) => vpsolver::run(command, console),
        Command::Worker(command) => workers::run(command, console),
    }
}

/// A damaged workbook can make calamine panic. The library catches that and returns an error, which
/// says all that the user needs.
fn hide_caught_panics() {
    let show = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("calamine-")) {
            show(panic);
        }
    }));
}

/// When the program is run through a link, the link's name is the subcommand.
fn with_subcommand(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let called = arguments.first().and_then(|program| Path::new(program).file_stem());
    if let Some(name) = links::NAMES.iter().find(|&&name| called == Some(name.as_ref())) {
        arguments.insert(1, name.into());
    }
    arguments
}

/// Parses one of `choices` by its word, and lists the words in `--help`.
fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(word, _)| word)).map(|given| {
        let chosen = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(&given));
        chosen.expect("clap passes only listed words").1
    })
}
