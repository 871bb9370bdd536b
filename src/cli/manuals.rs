//! `arcpack manuals`: man pages and shell completions, made from the definitions of `--help`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::Cli;
use super::console::{Console, shell_word};
use crate::io::output::Output;
use crate::text::counted;
use crate::{Error, Result};

/// Where in a `share` folder each shell looks for completions.
const COMPLETIONS: [(Shell, &str); 4] = [
    (Shell::Bash, "bash-completion/completions/arcpack"),
    (Shell::Zsh, "zsh/site-functions/_arcpack"),
    (Shell::Fish, "fish/vendor_completions.d/arcpack.fish"),
    (Shell::PowerShell, "powershell/arcpack.ps1"),
];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  arcpack manuals ~/.local/share")]
pub struct Args {
    /// A `share` folder, in which man/, bash-completion/, zsh/, fish/ and powershell/ are filled
    folder: PathBuf,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let write = |name: &str, content: Vec<u8>| {
        let path = args.folder.join(name);
        let folder = path.parent().unwrap_or(&args.folder);
        fs::create_dir_all(folder).map_err(|cause| Error::io("make it", folder, &cause))?;
        // Every name here is arcpack's own, and an upgrade has to replace the old release's file.
        console.work(|_| Output::write_whole(&path, &content))
    };
    for (shell, name) in COMPLETIONS {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Cli::command(), "arcpack", &mut script);
        write(name, script)?;
    }

    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    let commands: Vec<_> = [&program]
        .into_iter()
        .chain(program.get_subcommands().filter(|it| !it.is_hide_set()))
        .collect();
    for &command in &commands {
        let man = Man::new(command.clone()).source(concat!("arcpack ", env!("CARGO_PKG_VERSION")));
        let name = format!("man/man1/{}", man.get_filename());
        let mut page = Vec::new();
        man.render(&mut page).map_err(|cause| Error::io("write", Path::new(&name), &cause))?;
        write(&name, page)?;
    }
    let (pages, shells) =
        (counted(commands.len(), "man page"), counted(COMPLETIONS.len(), "shell"));
    console.say(format_args!(
        "wrote {pages} and completions for {shells} in {}",
        shell_word(&args.folder)
    ));
    Ok(())
}
