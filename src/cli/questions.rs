//! The questions about a job: asking them at a terminal, and the command line that answers them.

use std::ffi::OsString;
use std::fs;
use std::io::{self, IsTerminal, Write};

use crate::error::{Mention, option, printable};
use crate::options::ValueType;
use crate::text::shell_quoted;
use crate::{Choice, Error, ReadOptions, Result, Warning};

/// The job is read again this often at most, to find the questions that answers lead to.
const MOST_ROUNDS: usize = 8;

/// The arguments of a run, from the subcommand on.
#[derive(Clone)]
pub struct CommandLine(pub Vec<OsString>);

impl CommandLine {
    /// Adds `answer`, in place of any value of its option that it replaces.
    fn answer(&mut self, answer: &Mention) {
        let words = &mut self.0;
        // What follows `--` is no option of ours.
        let end =
            |words: &[OsString]| words.iter().position(|it| it == "--").unwrap_or(words.len());
        if !matches!(answer.takes(), Some(ValueType::Pairs(_) | ValueType::Switch)) {
            let flag = option(&answer.option).flag();
            let gives = |word: &OsString| word.to_string_lossy().split('=').next() == Some(&flag);
            while let Some(at) = words[..end(words)].iter().position(gives) {
                words.drain(at..=at + usize::from(words[at] == *flag));
            }
        }
        let arguments: Vec<OsString> = answer.arguments().into_iter().map(Into::into).collect();
        if !words.windows(arguments.len()).any(|given| given == arguments) {
            let at = end(words);
            words.splice(at..at, arguments);
        }
    }

    /// Gives each question the first of its choices.
    pub fn answer_with_likeliest(&mut self, questions: &[Warning]) {
        questions.iter().for_each(|it| self.answer(&answer_by(it.choices.first())));
    }

    /// Whether a user is there to ask, and the command can then run again. A pipe is read once.
    pub fn can_ask(&self) -> bool {
        let is_pipe = |word: &OsString| {
            word == "-" || fs::metadata(word).is_ok_and(|it| !it.is_file() && !it.is_dir())
        };
        io::stdin().is_terminal() && io::stderr().is_terminal() && !self.0.iter().any(is_pipe)
    }

    /// Asks the questions on the terminal. `None` if its user gives up.
    ///
    /// After an answer that is not the likeliest, the later questions may be others. So they are
    /// left to the next run.
    pub fn ask(&mut self, questions: &[Warning]) -> Option<()> {
        for question in questions {
            let chosen = choose(question)?;
            self.answer(&answer_by(question.choices.get(chosen)));
            if chosen > 0 {
                break;
            }
        }
        Some(())
    }

    /// As it is typed in a shell.
    pub fn text(&self) -> String {
        let words = self.0.iter().map(|word| shell_quoted(&word.to_string_lossy()));
        printable(&["arcpack".into()].into_iter().chain(words).collect::<Vec<_>>().join(" "))
    }
}

/// A doubt that no option settles can only be let pass.
fn answer_by(choice: Option<&Choice>) -> Mention {
    choice.map_or_else(|| option("strict").set_to(false), Choice::mention)
}

/// The position of the choice that the user takes.
fn choose(question: &Warning) -> Option<usize> {
    let mut labels: Vec<&str> = question.choices.iter().map(|choice| &*choice.label).collect();
    if labels.is_empty() {
        labels.push("right as it was read");
    }
    let mut out = io::stderr();
    writeln!(out, "{}", question.located()).ok()?;
    for (number, label) in (1..).zip(&labels) {
        writeln!(out, "  {number}) it is {label}").ok()?;
    }
    loop {
        write!(out, "type a number, or q to stop: ").ok()?;
        let line = io::stdin().lines().next()?.ok().filter(|line| line.trim() != "q")?;
        if let Some(number) = line.trim().parse().ok().filter(|it| (1..=labels.len()).contains(it))
        {
            return Some(number - 1);
        }
    }
}

/// Adds to the questions of `error` those that their likeliest answers lead to, so that all are
/// asked at once.
pub fn with_follow_ups<T>(
    error: Error,
    mut options: ReadOptions,
    load: impl Fn(&ReadOptions) -> Result<T>,
) -> Error {
    let (mut questions, mut answered) = (error.questions().to_vec(), 0);
    for _ in 0..MOST_ROUNDS {
        if answered == questions.len() {
            break;
        }
        let mut likeliest = questions[answered..].iter().filter_map(|it| it.choices.first());
        let set = likeliest.try_for_each(|choice| options.set(&choice.option, &choice.value));
        answered = questions.len();
        let Err(next) = set.and_then(|()| load(&options)) else { break };
        let new = next.questions().iter().filter(|it| !questions.contains(it));
        questions.extend(new.cloned().collect::<Vec<_>>());
    }
    if questions.is_empty() { error } else { Error::asking(&questions) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_replaces_its_option_and_stays_before_the_solvers_arguments() {
        let words = "solve a.csv --kerf 3 --capacity=6 --column a=size -- --kerf".split(' ');
        let mut line = CommandLine(words.map(Into::into).collect());
        let doubt = || Warning::new("a.csv", "");
        line.answer_with_likeliest(&[
            doubt().or("", "kerf", "3mm"),
            doubt().or("", "capacity", "6m"),
            doubt().or("", "column", "b c=ignore"),
            doubt(),
            doubt(),
        ]);
        assert_eq!(
            line.text(),
            "arcpack solve a.csv --column a=size --kerf 3mm --capacity 6m --column 'b c=ignore' \
             --no-strict -- --kerf"
        );
    }
}
