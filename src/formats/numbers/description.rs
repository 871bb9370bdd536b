//! The small language that describes a file of bare numbers.
//!
//! ```text
//! description = (WORD | WORD "*" | "/" | "(" (WORD | WORD "*" | "/")+ ")" "*")+
//! ```
//!
//! A word takes one number of the file, and `/` is the end of a line. Parentheses repeat for each
//! item or bin type. After the word `dimensions`, `size*` and `capacity*` repeat for each dimension;
//! otherwise `size*` is short for `(size)*`.

use crate::error::{Error, Result, message, option};
use crate::instance::limits;

/// What each number of a file is, in order.
pub(crate) struct NumberLayout {
    pub(super) steps: Vec<Clause>,
}

pub(super) enum Clause {
    Once(Sequence),
    /// Once for each of the `owner`s. If the file does not count them, then up to the end of the
    /// file, or of the line.
    Repeat {
        owner: Option<NumberOwner>,
        runs: Vec<Sequence>,
        ends_with_line: bool,
    },
}

/// Words that follow each other.
#[derive(Default)]
pub(super) struct Sequence {
    /// Each with whether it stands for a number per dimension.
    pub words: Vec<(Keyword, bool)>,
    /// Whether they are on one line, and end it.
    pub is_line: bool,
}

/// What a number belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NumberOwner {
    Bin,
    Item,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Count(NumberOwner),
    Dimensions,
    Capacity,
    Cost,
    Quantity,
    Size,
    Demand,
    Class,
    MaxClasses,
    Balance,
    Name,
    Skip,
}

/// Each word with its spelling, and what messages call it.
const WORDS: [(Keyword, &str, &str); 13] = [
    (Keyword::Count(NumberOwner::Item), "items", "the number of items"),
    (Keyword::Count(NumberOwner::Bin), "bins", "the number of bin types"),
    (Keyword::Dimensions, "dimensions", "the number of dimensions"),
    (Keyword::Capacity, "capacity", "a capacity"),
    (Keyword::Cost, "cost", "a cost"),
    (Keyword::Quantity, "quantity", "a quantity"),
    (Keyword::Size, "size", "a size"),
    (Keyword::Demand, "demand", "a demand"),
    (Keyword::Class, "class", "a class"),
    (Keyword::MaxClasses, "max_classes", "the most classes in a bin"),
    (Keyword::Balance, "balance", "the number of bins to balance"),
    (Keyword::Name, "name", "a name"),
    (Keyword::Skip, "skip", "a number to skip"),
];

impl NumberOwner {
    pub fn noun(self) -> &'static str {
        if self == Self::Bin { "bin type" } else { "item" }
    }

    pub fn limit(self) -> usize {
        if self == Self::Bin { limits::BIN_TYPES } else { limits::ITEMS }
    }
}

impl Keyword {
    pub fn noun(self) -> &'static str {
        WORDS.iter().find(|row| row.0 == self).map_or("", |row| row.2)
    }

    fn owner(self) -> Option<NumberOwner> {
        match self {
            Self::Capacity | Self::Cost | Self::Quantity => Some(NumberOwner::Bin),
            Self::Size | Self::Demand | Self::Class => Some(NumberOwner::Item),
            Self::Count(_)
            | Self::Dimensions
            | Self::MaxClasses
            | Self::Balance
            | Self::Name
            | Self::Skip => None,
        }
    }
}

impl NumberLayout {
    /// If the job `is_balanced` by an option, `text` need have no capacity.
    pub fn parse(text: &str, is_balanced: bool) -> Result<Self> {
        let mut spaced = text.to_lowercase();
        for mark in ["(", ")", "*", "/"] {
            spaced = spaced.replace(mark, &format!(" {mark} "));
        }
        let tokens: Vec<&str> = spaced.split_whitespace().collect();
        let mut parser = Parser { rest: &tokens, seen: Vec::new() };
        let steps =
            parser.steps().and_then(|steps| ensure_sense(&steps, is_balanced).map(|()| steps));
        steps.map(|steps| Self { steps }).map_err(|cause| {
            let words = WORDS.map(|row| row.1).join(", ");
            Error::usage(message!("{} cannot be `{text}`: {cause}", option("numbers")))
                .help("an example is `items capacity (size demand)*`, and `/` ends a line")
                .help(format!("the words are {words}"))
        })
    }
}

struct Parser<'a> {
    rest: &'a [&'a str],
    seen: Vec<Keyword>,
}

impl Parser<'_> {
    fn steps(&mut self) -> Result<Vec<Clause>, String> {
        let mut steps = Vec::new();
        loop {
            steps.extend(self.runs()?.into_iter().map(Clause::Once));
            let runs = match self.rest {
                [] => return Ok(steps),
                ["(", rest @ ..] => {
                    self.rest = rest;
                    let runs = self.runs()?;
                    self.rest = (self.rest.strip_prefix(&[")", "*"]))
                        .ok_or("each `(` needs a `)*`, with no other repetition between them")?;
                    runs
                }
                [word, "*", rest @ ..] if *word != ")" => {
                    self.rest = rest;
                    vec![Sequence { words: vec![(self.word(word)?, false)], is_line: false }]
                }
                _ => return Err("a `)` has no `(`".into()),
            };
            let ends_with_line =
                self.rest.first() == Some(&"/") && !runs.iter().any(|it| it.is_line);
            steps.push(Clause::Repeat { owner: owner_of(&runs)?, runs, ends_with_line });
        }
    }

    /// Takes words and line ends, up to a repetition or the end of one.
    fn runs(&mut self) -> Result<Vec<Sequence>, String> {
        let (mut runs, mut run) = (Vec::new(), Sequence::default());
        loop {
            self.rest = match self.rest {
                ["/", rest @ ..] => {
                    runs.push(Sequence { is_line: true, ..std::mem::take(&mut run) });
                    rest
                }
                [word @ ("size" | "capacity"), "*", rest @ ..]
                    if self.seen.contains(&Keyword::Dimensions) =>
                {
                    run.words.push((self.word(word)?, true));
                    rest
                }
                [] | ["(" | ")", ..] | [_, "*", ..] => break,
                [word, rest @ ..] => {
                    run.words.push((self.word(word)?, false));
                    rest
                }
            };
        }
        runs.extend((!run.words.is_empty()).then_some(run));
        Ok(runs)
    }

    fn word(&mut self, text: &str) -> Result<Keyword, String> {
        let row = WORDS.iter().find(|row| row.1 == text);
        let word = row.ok_or_else(|| format!("`{text}` is not one of its words"))?.0;
        let may_recur =
            matches!(word, Keyword::Size | Keyword::Capacity | Keyword::Name | Keyword::Skip);
        if self.seen.contains(&word) && !may_recur {
            return Err(format!("`{text}` stands twice"));
        }
        if matches!(word, Keyword::Count(owner) if self.seen.iter().any(|it| it.owner() == Some(owner)))
        {
            return Err(format!("`{text}` must come before what it counts; `skip` it"));
        }
        self.seen.push(word);
        Ok(word)
    }
}

fn words(runs: &[Sequence]) -> impl Iterator<Item = Keyword> + Clone {
    runs.iter().flat_map(|run| &run.words).map(|&(word, _)| word)
}

/// What a repetition of `runs` is about; `None` if it only skips.
fn owner_of(runs: &[Sequence]) -> Result<Option<NumberOwner>, String> {
    let owner = words(runs).find_map(Keyword::owner);
    let belongs = |word: Keyword| match word {
        Keyword::Skip => true,
        Keyword::Name => owner.is_some(),
        _ => owner.is_some() && word.owner() == owner,
    };
    if words(runs).next().is_some() && words(runs).all(belongs) {
        return Ok(owner);
    }
    Err("a repetition describes either one item or one bin type".into())
}

fn ensure_sense(steps: &[Clause], is_balanced: bool) -> Result<(), String> {
    let (mut once, mut repeated) = (Vec::new(), Vec::new());
    for step in steps {
        match step {
            Clause::Once(run) => once.extend(words(std::slice::from_ref(run))),
            Clause::Repeat { runs, .. } => repeated.extend(words(runs)),
        }
    }
    let has = |words: &[Keyword], owner| words.iter().any(|word| word.owner() == Some(owner));
    let is_balanced = is_balanced || once.contains(&Keyword::Balance);
    let faults = [
        (
            !repeated.contains(&Keyword::Size) || has(&once, NumberOwner::Item),
            "the items need `(size)*`",
        ),
        (
            !is_balanced && ![&once, &repeated].iter().any(|it| it.contains(&Keyword::Capacity)),
            "it has no `capacity`",
        ),
        (
            has(&once, NumberOwner::Bin)
                && (has(&repeated, NumberOwner::Bin)
                    || once.contains(&Keyword::Count(NumberOwner::Bin))),
            "with several bin types, all their numbers belong in repetitions",
        ),
    ];
    faults.iter().find(|fault| fault.0).map_or(Ok(()), |fault| Err(fault.1.into()))
}
