//! A command of the user's own, with placeholders for a run's files and settings.
//!
//! It is split into words once, and no shell ever sees it. A placeholder stands for a number or for
//! a fixed file name, so no name of an instance, a model or a folder can become part of a command.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::external::find_program;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Placeholder {
    Model,
    Lp,
    Solution,
    Start,
    Seed,
    TimeLimit,
    Threads,
    Memory,
}

const NAMES: [(&str, Placeholder); 8] = [
    ("model", Placeholder::Model),
    ("lp", Placeholder::Lp),
    ("solution", Placeholder::Solution),
    ("start", Placeholder::Start),
    ("seed", Placeholder::Seed),
    ("time_limit", Placeholder::TimeLimit),
    ("threads", Placeholder::Threads),
    ("memory", Placeholder::Memory),
];

#[derive(PartialEq, Eq)]
enum WordPart {
    Text(String),
    Placeholder(Placeholder),
}

/// The words of a command. The first is its program.
pub(super) struct Template(Vec<Vec<WordPart>>);

impl Template {
    pub fn parse(words: &[String]) -> Result<Self, String> {
        let template = Self(words.iter().map(|word| parts(word)).collect::<Result<_, _>>()?);
        if !matches!(template.0.first().map(Vec::as_slice), Some([WordPart::Text(_)])) {
            return Err("the command does not start with a program".into());
        }
        if !template.has(Placeholder::Model) && !template.has(Placeholder::Lp) {
            return Err("the command has neither {model} nor {lp}, so it would get no model".into());
        }
        Ok(template)
    }

    pub fn has(&self, placeholder: Placeholder) -> bool {
        self.0.iter().flatten().any(|part| *part == WordPart::Placeholder(placeholder))
    }

    /// Its words, with each placeholder's `value`.
    pub fn fill(&self, value: impl Fn(Placeholder) -> String) -> Vec<String> {
        let text = |part: &WordPart| match part {
            WordPart::Text(text) => text.clone(),
            WordPart::Placeholder(placeholder) => value(*placeholder),
        };
        self.0.iter().map(|word| word.iter().map(text).collect()).collect()
    }

    /// Its program: from `folder` if that is given by a path, and else from `PATH`.
    pub fn program(&self, folder: &Path) -> Result<PathBuf> {
        let name = self.fill(|_| String::new()).swap_remove(0);
        if !name.contains(std::path::is_separator) {
            return find_program(&name);
        }
        which::which(folder.join(&name)).map_err(|_| {
            Error::new(ErrorKind::Io, format!("`{name}` is no program that can be run"))
                .help("its path starts at the study's folder, and the file must be executable")
        })
    }

    /// The arguments among the `filled` words. The command runs elsewhere, so a word that is the
    /// path of a file from `folder`, such as `solve.py`, becomes its absolute path.
    pub fn arguments(&self, filled: &[String], folder: &Path) -> Vec<OsString> {
        let argument = |(parts, word): (&Vec<WordPart>, &String)| {
            let may_be_path = matches!(parts[..], [WordPart::Text(_)]) && word.contains(['.', '/']);
            let path = folder.join(word);
            if may_be_path && path.is_file() { path.into() } else { word.into() }
        };
        self.0.iter().zip(filled).skip(1).map(argument).collect()
    }
}

/// `{name}` is a placeholder, and `{{name}}` is the text `{name}`. Other braces are text.
fn parts(word: &str) -> Result<Vec<WordPart>, String> {
    let (mut parts, mut text, mut rest) = (Vec::new(), String::new(), word);
    while let Some(next) = rest.chars().next() {
        let doubled = rest.strip_prefix('{').and_then(braced);
        if let Some((name, after)) =
            doubled.and_then(|(name, it)| Some((name, it.strip_prefix('}')?)))
        {
            text += &format!("{{{name}}}");
            rest = after;
        } else if let Some((name, after)) = braced(rest) {
            let Some(&(_, placeholder)) = NAMES.iter().find(|known| known.0 == name) else {
                let known = NAMES.map(|(name, _)| format!("{{{name}}}")).join(" ");
                return Err(format!(
                    "`{{{name}}}` is none of the placeholders {known}; as text, write `{{{{{name}}}}}`"
                ));
            };
            parts.extend((!text.is_empty()).then(|| WordPart::Text(std::mem::take(&mut text))));
            parts.push(WordPart::Placeholder(placeholder));
            rest = after;
        } else {
            text.push(next);
            rest = &rest[next.len_utf8()..];
        }
    }
    parts.extend((!text.is_empty()).then_some(WordPart::Text(text)));
    Ok(parts)
}

/// The name in the braces that `text` starts with, and what follows them.
fn braced(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('{')?;
    let end = inside.find(|c: char| !c.is_ascii_alphabetic() && c != '_').filter(|&end| end > 0)?;
    Some((&inside[..end], inside[end..].strip_prefix('}')?))
}
