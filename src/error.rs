//! The one error type: what went wrong, where, and what to do about it.

mod message;
mod quoting;
mod warning;

use std::ops::Range;
use std::path::Path;
use std::{fmt, io};

use unicode_width::UnicodeWidthStr;

pub(crate) use self::message::{Draft, message, option};
pub use self::message::{Mention, Message, MessagePart};
pub use self::quoting::printable;
pub(crate) use self::quoting::{escape_json, is_unprintable, shortened};
pub use self::warning::{Choice, Warning};
use crate::text::counted;

/// The result of any fallible operation of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An instance, mapping or other input is malformed or makes no sense.
    Input,
    /// A file or stream could not be read or written.
    Io,
    /// The options asked for do not go together.
    Usage,
    /// There is no valid packing to report: infeasible, fractional, no values or a failed check.
    NoPacking,
    /// A limit on memory, time or size was reached.
    Limit,
    /// The caller cancelled the work.
    Interrupted,
    /// arcpack contradicted itself, which is a bug. No result of that call can be trusted, so no
    /// code recovers from this.
    Internal,
}

/// A failure. Its `Display` form gives the file, the line, an excerpt, the cause and a remedy,
/// as far as they are known.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: Message,
    file: Option<String>,
    excerpt: Option<Excerpt>,
    option: Option<&'static str>,
    questions: Vec<Warning>,
    help: Vec<Message>,
    io: Option<io::ErrorKind>,
}

/// Part of one input line, split around the text at fault.
#[derive(Clone, Debug)]
struct Excerpt {
    line: usize,
    /// The column of the cell at fault, in a table that is no text.
    column: Option<usize>,
    before: String,
    marked: String,
    after: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<Message>) -> Self {
        let (file, excerpt, option, questions, help, io) = Default::default();
        let message = message.into().abridged();
        Self(Box::new(Details { kind, message, file, excerpt, option, questions, help, io }))
    }

    /// The stop at `doubts`, with all of them as questions.
    pub fn asking(doubts: &[Warning]) -> Self {
        let count = counted(doubts.len(), "question");
        let mut error = Self::input(format!("{count} to answer before there is a plan"));
        error.0.questions = doubts.into();
        let lenient = option("strict").set_to(false);
        error.help(message!("{} takes the likeliest reading, with a warning", lenient))
    }

    pub(crate) fn input(message: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// An error of the kind [`ErrorKind::Usage`].
    pub fn usage(message: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn no_packing(message: impl Into<Message>) -> Self {
        Self::new(ErrorKind::NoPacking, message)
    }

    /// An error of the kind [`ErrorKind::Limit`].
    pub fn limit(message: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    /// A broken invariant: `contradiction` says what should have been impossible.
    pub(crate) fn internal(contradiction: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Internal, format!("internal error: {contradiction}"))
            .help("this is a bug in arcpack; please report it, with the instance and the options")
    }

    /// `action` completes "cannot ...".
    pub(crate) fn io(action: &str, path: &Path, cause: &io::Error) -> Self {
        Self::stream(action, cause).in_file(path.display())
    }

    /// As [`Error::io`], for a stream without a name.
    pub(crate) fn stream(action: &str, cause: &io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, format!("cannot {action}: {cause}"));
        error.0.io = Some(cause.kind());
        match cause.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                error.help("free some space, write elsewhere, or end a model's name in .gz")
            }
            _ => error,
        }
    }

    /// Names the output that failed, if the fault is the file's and not the job's.
    pub(crate) fn writing(self, path: &Path) -> Self {
        if self.0.io.is_some() { self.in_file(path.display()) } else { self }
    }

    /// Puts what the cause amounts to in front of it.
    pub(crate) fn explaining(mut self, outcome: &str) -> Self {
        self.0.message = message!("{outcome}: {}", &self.0.message);
        self
    }

    /// Whether the reader of an output went away, as `head` does.
    #[cfg(feature = "cli")]
    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.0.io == Some(io::ErrorKind::BrokenPipe)
    }

    /// Adds a line that says what to do next.
    #[must_use]
    pub fn help(mut self, remedy: impl Into<Message>) -> Self {
        self.0.help.push(remedy.into().abridged());
        self
    }

    /// Names the file at fault, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, name: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| name.to_string());
        self
    }

    /// Quotes the line of `text` on which the byte range `span` starts.
    pub(crate) fn at(mut self, text: &[u8], span: Range<usize>) -> Self {
        self.0.excerpt = Some(Excerpt::new(text, span));
        self
    }

    /// Numbers the line that it quotes, for a row that stands in no text.
    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.0.excerpt.iter_mut().for_each(|excerpt| excerpt.line = line);
        self
    }

    /// Says which cell of that row it points at.
    pub(crate) fn in_column(mut self, column: usize) -> Self {
        self.0.excerpt.iter_mut().for_each(|excerpt| excerpt.column = Some(column));
        self
    }

    /// Says that the value of the option called `name` is at fault.
    pub(crate) fn in_option(mut self, name: &'static str) -> Self {
        self.0.option = Some(name);
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause in one line, without place or remedy.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// As [`Error::message`], with the options that it names as data.
    pub fn cause(&self) -> &Message {
        &self.0.message
    }

    /// The input line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
    }

    /// The column at fault in a workbook or a [table](crate::Input::table), counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.excerpt.as_ref()?.column
    }

    /// The name of the file at fault.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The name of the option whose value is at fault, such as `kerf`.
    pub fn option(&self) -> Option<&str> {
        self.0.option
    }

    /// The system's cause of an [`ErrorKind::Io`].
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io
    }

    /// What to do next, a line each.
    pub fn remedies(&self) -> &[Message] {
        &self.0.help
    }

    /// The doubts that stopped the reading of a job. Answer each with one of its choices, and read
    /// again. Empty for any other error.
    pub fn questions(&self) -> &[Warning] {
        &self.0.questions
    }

    /// The `Display` form, with each option as `spell` writes it, such as [`Mention::flag`].
    pub fn spelled(&self, spell: impl Fn(&Mention) -> String) -> String {
        fmt::from_fn(|f| self.write(f, &|message| message.spelled(&spell))).to_string()
    }

    /// The part of the input line that is at fault, between the text before and after it.
    pub fn excerpt(&self) -> Option<(&str, &str, &str)> {
        self.0.excerpt.as_ref().map(|it| (&*it.before, &*it.marked, &*it.after))
    }
}

impl Excerpt {
    /// Bytes kept of each of the three parts, since a whole instance may stand on one line.
    const CONTEXT: usize = 48;

    fn new(text: &[u8], span: Range<usize>) -> Self {
        let start = span.start.min(text.len());
        let line_start = memchr::memrchr(b'\n', &text[..start]).map_or(0, |at| at + 1);
        let line_end = memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |at| start + at);
        let end = span.end.clamp(start, line_end.min(start + Self::CONTEXT));
        let from = line_start.max(start.saturating_sub(Self::CONTEXT));
        let to = line_end.min(end + Self::CONTEXT);
        let shown = |part: &[u8]| printable(&String::from_utf8_lossy(part));
        let ellipsis = |cut: bool| if cut { "..." } else { "" };
        Self {
            line: memchr::memchr_iter(b'\n', &text[..start]).count() + 1,
            column: None,
            before: format!("{}{}", ellipsis(from > line_start), shown(&text[from..start])),
            marked: shown(&text[start..end]),
            after: format!("{}{}", shown(&text[end..to]).trim_end(), ellipsis(to < line_end)),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, &Message::to_string)
    }
}

impl Error {
    fn write(&self, f: &mut fmt::Formatter, spell: &dyn Fn(&Message) -> String) -> fmt::Result {
        let Details { message, file, excerpt, questions, help, .. } = &*self.0;
        let shown = |message: &Message| printable(&spell(message));
        match (file.as_deref().map(printable), excerpt) {
            (Some(file), Some(excerpt)) => write!(f, "{file}:{}: ", excerpt.line)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(excerpt)) => write!(f, "line {}: ", excerpt.line)?,
            (None, None) => {}
        }
        f.write_str(&shown(message))?;
        if let Some(Excerpt { line, before, marked, after, .. }) = excerpt {
            let gutter = " ".repeat(line.to_string().len());
            let (indent, carets) = (" ".repeat(before.width()), "^".repeat(marked.width().max(1)));
            write!(f, "\n  {line} | {before}{marked}{after}\n  {gutter} | {indent}{carets}")?;
        }
        for (number, question) in (1..).zip(questions) {
            write!(f, "\n  {number}. {}", shown(&Message::from(question.located()).abridged()))?;
            for choice in &question.choices {
                write!(f, "\n     {}", shown(&choice.remedy().abridged()))?;
            }
        }
        help.iter().try_for_each(|remedy| write!(f, "\n  help: {}", shown(remedy)))
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shows_file_line_excerpt_and_remedy() {
        let error = Error::input("not whole").at(b"1\n4\t2.5\r\n", 4..7).in_file("a.vbp");
        assert_eq!(
            error.help("round it").to_string(),
            "a.vbp:2: not whole\n  2 | 4 2.5\n    |   ^^^\n  help: round it"
        );
    }

    #[test]
    fn shortens_a_long_line_and_survives_a_span_past_the_end() {
        let text = "7 ".repeat(1000);
        assert!(Error::input("x").at(text.as_bytes(), 900..901).to_string().len() < 200);
        assert_eq!(Error::input("x").at(b"a\n", 5..9).line(), Some(2));
    }
}
