//! What a solution file claims, and what its values turn out to be worth.

use rust_decimal::Decimal;

use super::{Packing, Status};
use crate::error::{Error, ErrorKind, Message};

/// The outcome of checking a solution file against a model.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// What the file's status line says. Nothing has checked it.
    pub claim: Claim,
    /// The best valid packing in the file, or why there is none.
    pub packing: Result<Packing, Rejection>,
    /// Where the file's own words disagree with a valid packing.
    pub notices: Vec<String>,
}

/// A solver's status, in terms that all solvers share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Claim {
    /// The file has no status.
    #[default]
    Silent,
    /// The solver finished. Relaxations, and answers within a default gap, say this too.
    Optimal,
    /// The solver stopped at a limit or a gap, with or without a solution.
    Stopped,
    /// The solver says that it has no solution, and not that none exists.
    NoSolution,
    /// The solver says that no solution exists.
    Infeasible,
}

/// Why a solution file gives no packing.
#[derive(Clone, Debug)]
pub struct Rejection {
    /// The cause, for programs.
    pub reason: Reason,
    /// The cause and the remedy, for people.
    pub error: Error,
}

/// The ways in which a solution file can fail to give a packing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The solver reports that the model is infeasible.
    Infeasible,
    /// The solver stopped with no solution, or wrote no values.
    NoSolution,
    /// The values are not whole. Holds their cost, in the user's units, if they meet every row.
    Fractional(Option<Decimal>),
    /// The values were printed with too few digits.
    DigitsLost,
    /// The file is not text.
    Binary,
    /// The file stops before its end.
    CutShort,
    /// The file's columns are not the model's.
    OtherModel,
    /// The values break a row or a bound, or their packing fails the check.
    Invalid,
    /// The file cannot be opened, is in no known format, or is malformed.
    Unreadable,
    /// arcpack contradicted itself. This says nothing of the file: pass the error on.
    Internal,
}

impl Verdict {
    /// What the solver claimed beside what was checked, for a packing that is not proved optimal.
    pub fn status_notice(&self) -> Option<String> {
        let packing = self.packing.as_ref().ok().filter(|it| it.status != Status::Optimal)?;
        let claimed = match self.claim {
            Claim::Optimal => "the solver calls this packing optimal, within its tolerances",
            Claim::Stopped => "the solver stopped before it had proved this packing optimal",
            Claim::Silent => "the file does not say whether this packing is optimal",
            // A notice already says that the file contradicts itself.
            Claim::NoSolution | Claim::Infeasible => return None,
        };
        let proved = match (packing.bound, packing.worth_bound) {
            (Some(bound), _) => {
                let side = if packing.objective_kind.is_maximized() { "above" } else { "below" };
                format!(", and that none is {side} {bound}")
            }
            (None, Some(worth)) => format!(", and that none is worth more than {worth}"),
            (None, None) => String::new(),
        };
        Some(format!(
            "{claimed}; arcpack proved only that it is valid{proved}, so its status is feasible"
        ))
    }
}

impl Claim {
    /// A word or two for a table cell; `None` if it is silent.
    pub fn label(self) -> Option<&'static str> {
        match self {
            Self::Silent => None,
            Self::Optimal => Some("optimal"),
            Self::Stopped => Some("stopped"),
            Self::NoSolution => Some("no solution"),
            Self::Infeasible => Some("infeasible"),
        }
    }

    /// Classifies the status words of any solver.
    pub(super) fn from_words(words: &str) -> Self {
        /// The first phrase that occurs decides.
        const PHRASES: [(&str, Claim); 13] = [
            ("no integer solution", Claim::NoSolution),
            ("no solution", Claim::NoSolution),
            ("intermediate", Claim::NoSolution),
            ("infeasible", Claim::Infeasible),
            ("integer empty", Claim::Infeasible),
            ("undefined", Claim::NoSolution),
            ("unknown", Claim::NoSolution),
            ("unbounded", Claim::NoSolution),
            ("fail", Claim::NoSolution),
            ("non-optimal", Claim::Stopped),
            ("suboptimal", Claim::Stopped),
            ("tolerance", Claim::Stopped),
            ("optimal", Claim::Optimal),
        ];
        let words = words.to_lowercase();
        PHRASES.iter().find(|(phrase, _)| words.contains(phrase)).map_or(Self::Stopped, |it| it.1)
    }
}

impl Reason {
    /// A few words for a table cell.
    pub fn label(self) -> &'static str {
        match self {
            Self::Infeasible => "infeasible",
            Self::NoSolution => "no solution",
            Self::Fractional(_) => "fractional",
            Self::DigitsLost => "digits lost",
            Self::Binary => "binary file",
            Self::CutShort => "cut short",
            Self::OtherModel => "another model",
            Self::Invalid => "invalid",
            Self::Unreadable => "unreadable",
            Self::Internal => "internal error",
        }
    }

    /// A rejection for this reason. The wrong file, or part of one, is bad input; the rest is a
    /// solver's true output that holds no packing.
    pub(super) fn because(
        self,
        cause: impl Into<Message>,
        remedy: impl Into<Message>,
    ) -> Rejection {
        let kind = match self {
            Self::CutShort | Self::OtherModel | Self::Unreadable => ErrorKind::Input,
            _ => ErrorKind::NoPacking,
        };
        Rejection { reason: self, error: Error::new(kind, cause).help(remedy) }
    }
}

impl Rejection {
    /// For the `error` with which a packing failed its check.
    pub(crate) fn of_check(error: Error) -> Self {
        let is_ours = error.kind() == ErrorKind::Internal;
        Self { reason: if is_ours { Reason::Internal } else { Reason::Invalid }, error }
    }

    pub(super) fn cut_short(evidence: &str) -> Self {
        Reason::CutShort.because(
            format!("the file is cut short: {evidence}"),
            "wait until the solver has finished, check for a full disk, or copy the file again",
        )
    }

    pub(super) fn other_model(evidence: &str) -> Self {
        Reason::OtherModel.because(
            format!("the solution belongs to another model: {evidence}"),
            "give the mapping file that was written together with the model that was solved",
        )
    }

    pub(super) fn help(self, remedy: impl Into<Message>) -> Self {
        self.map(|error| error.help(remedy))
    }

    pub(super) fn map(self, change: impl FnOnce(Error) -> Error) -> Self {
        Self { error: change(self.error), ..self }
    }
}

impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Self {
        rejection.error
    }
}

impl From<Rejection> for Verdict {
    fn from(rejection: Rejection) -> Self {
        Self { claim: Claim::Silent, packing: Err(rejection), notices: Vec::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_qualified_status_is_not_taken_for_the_word_inside_it() {
        for (words, claim) in [
            ("INTEGER OPTIMAL", Claim::Optimal),
            ("optimal with unscaled infeasibilities", Claim::Optimal),
            ("INTEGER NON-OPTIMAL", Claim::Stopped),
            ("Suboptimal solution", Claim::Stopped),
            ("Optimal (within gap tolerance)", Claim::Stopped),
            ("Stopped on time", Claim::Stopped),
            ("Stopped on time (no integer solution - continuous used)", Claim::NoSolution),
            ("INFEASIBLE (INTERMEDIATE)", Claim::NoSolution),
            ("Primal infeasible or unbounded", Claim::Infeasible),
        ] {
            assert_eq!(Claim::from_words(words), claim, "{words}");
        }
    }
}
