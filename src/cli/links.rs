//! `arcpack links`: symbolic links under which the program stands in for other commands.

#[cfg(unix)]
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::console::{Console, shell_word};
use crate::text::counted;
use crate::{Error, Result};

/// The names under which the program acts as that subcommand.
pub const NAMES: &[&str] =
    &["vbp2lp", "sol2patterns", "vbp2afg", "afg2lp", "afg2mps", "afg2ampl", "afg2svg", "vbpsol"];

/// The ending under which a file waits while a link has its name.
const SET_ASIDE: &str = "before-arcpack";

const EXAMPLES: &str = "\
Examples:
  arcpack links                       beside the program
  arcpack links venv/bin --force      in place of VPSolver's, which are kept as NAME.before-arcpack
  arcpack links venv/bin --remove     and back";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder for the links [default: the one that holds this program]
    folder: Option<PathBuf>,
    /// Remove the links, and put back the files that --force set aside
    #[arg(long)]
    remove: bool,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let program = console
        .program()
        .map_err(|cause| Error::io("find this program", Path::new("arcpack"), &cause))?;
    let folder = args.folder.unwrap_or_else(|| program.with_file_name(""));
    let places: Vec<LinkPlace> =
        NAMES.iter().map(|name| LinkPlace::new(folder.join(name), &program)).collect();
    let is_ours = |place: &&LinkPlace| place.holds == Holds::OurLink;
    let shown = shell_word(&folder);
    if args.remove {
        for place in places.iter().filter(is_ours) {
            place.restore().map_err(|cause| Error::io("remove the link", &place.path, &cause))?;
        }
        let links = counted(places.iter().filter(is_ours).count(), "link");
        console.say(format_args!("removed {links} from {shown}"));
        return Ok(());
    }

    // Either every name can be had, or nothing changes.
    places.iter().try_for_each(|place| place.ensure_available(console.settings.force))?;
    fs::create_dir_all(&folder).map_err(|cause| Error::io("make it", &folder, &cause))?;
    for place in &places {
        place.link(&program).map_err(|cause| Error::io("make the link", &place.path, &cause))?;
        if place.holds == Holds::Other {
            console.notice(format_args!("kept the old command as {}", shell_word(&place.aside)));
        }
    }
    console.say(format_args!("linked {} in {shown}", NAMES.join(", ")));
    Ok(())
}

/// Where one link goes.
struct LinkPlace {
    path: PathBuf,
    aside: PathBuf,
    holds: Holds,
}

#[derive(PartialEq, Eq)]
enum Holds {
    Nothing,
    /// A link to this program or to another `arcpack`, which may be gone.
    OurLink,
    Other,
}

impl LinkPlace {
    fn new(path: PathBuf, program: &Path) -> Self {
        let holds = match fs::read_link(&path) {
            Ok(target) if target == program || target.ends_with("arcpack") => Holds::OurLink,
            _ if is_taken(&path) => Holds::Other,
            _ => Holds::Nothing,
        };
        Self { aside: path.with_extension(SET_ASIDE), path, holds }
    }

    fn ensure_available(&self, force: bool) -> Result<()> {
        let in_the_way = |path: &Path| Error::input("a file is in the way").in_file(path.display());
        match self.holds {
            Holds::Other if !force => Err(in_the_way(&self.path)
                .help(format!("--force keeps it as NAME.{SET_ASIDE}, and links in its place"))),
            Holds::Other if is_taken(&self.aside) => Err(in_the_way(&self.aside)
                .help("it was set aside earlier; delete it if you no longer need it")),
            _ => Ok(()),
        }
    }

    fn link(&self, program: &Path) -> io::Result<()> {
        match self.holds {
            Holds::Nothing => {}
            Holds::OurLink => fs::remove_file(&self.path)?,
            Holds::Other => fs::rename(&self.path, &self.aside)?,
        }
        symlink(program, &self.path).inspect_err(|_| {
            if self.holds == Holds::Other {
                let _ = fs::rename(&self.aside, &self.path);
            }
        })
    }

    fn restore(&self) -> io::Result<()> {
        if is_taken(&self.aside) {
            fs::rename(&self.aside, &self.path)
        } else {
            fs::remove_file(&self.path)
        }
    }
}

/// Unlike `exists`, true of a link that leads nowhere.
fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

#[cfg(not(unix))]
fn symlink(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::Error::other("links need Unix; the commands all work as `arcpack NAME`"))
}
