//! TOML's grammar, parsed on demand.
//!
//! A tree of the document would take some forty times the size of its text. So a [`Node`] only
//! says where a value stands, and the elements of a list are parsed again when they are asked
//! for. `toml_parser` supplies the tokens, and decodes strings and numbers.

use std::borrow::Cow;
use std::ops::Range;

use toml_parser::decoder::{ScalarKind, StringBuilder};
use toml_parser::lexer::{Lexer, TokenKind};
use toml_parser::{Expected, ParseError, Raw, Span};

use crate::control::Tally;
use crate::error::{Error, Result};
use crate::io::source::Source;

/// The deepest nesting of lists and tables that is parsed. An instance needs four levels.
const MAX_DEPTH: usize = 16;

/// The text of a file, and the count of what is made from it.
pub(super) struct Document<'a> {
    pub source: &'a Source,
    pub tally: Tally<'a>,
}

/// A token, or a whole value that starts with a token of this kind.
#[derive(Clone, Copy)]
pub(super) struct Node {
    kind: TokenKind,
    start: usize,
    end: usize,
}

/// A key as written. No table of an instance holds another, so only a key's first part is kept.
pub(super) struct Key<'a> {
    pub name: Cow<'a, str>,
    pub span: Range<usize>,
    /// Whether more parts follow, as in `bins.capacity`.
    pub is_dotted: bool,
}

/// `[key]`, or `[[key]]` for one table of a list.
pub(super) struct Header<'a> {
    pub key: Key<'a>,
    pub span: Range<usize>,
    pub is_list: bool,
}

/// A position in a document.
pub(super) struct Parser<'a> {
    document: &'a Document<'a>,
    lexer: Lexer<'a>,
    /// Where in the text the lexer started.
    base: usize,
    /// The first token not yet taken.
    next: Node,
    /// The lists and inline tables that are open.
    depth: usize,
}

impl Node {
    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }

    pub fn is_list(self) -> bool {
        self.kind == TokenKind::LeftSquareBracket
    }

    pub fn is_table(self) -> bool {
        self.kind == TokenKind::LeftCurlyBracket
    }

    pub fn is_string(self) -> bool {
        self.kind.encoding().is_some()
    }

    fn is_word(self) -> bool {
        self.kind == TokenKind::Atom || self.is_string()
    }
}

impl<'a> Document<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, tally: source.control.tally("reading the instance", source.text.len()) }
    }

    /// A parser at the byte `base` of the text.
    pub fn parser(&'a self, base: usize) -> Parser<'a> {
        let lexer = toml_parser::Source::new(&self.source.text[base..]).lex();
        let next = Node { kind: TokenKind::Eof, start: base, end: base };
        let mut parser = Parser { document: self, lexer, base, next, depth: 0 };
        parser.take();
        parser
    }

    /// A parser just inside the bracket or brace that opens `node`.
    pub fn inside(&'a self, node: Node) -> Parser<'a> {
        let mut parser = self.parser(node.start);
        parser.take();
        parser
    }

    /// Decodes a value that is neither a list nor a table into `text`.
    pub fn scalar(&self, node: Node, text: &mut dyn StringBuilder<'a>) -> Result<ScalarKind> {
        self.decode(node, |raw, fault| raw.decode_scalar(text, fault))
    }

    fn decode<T>(
        &self,
        node: Node,
        decode: impl FnOnce(Raw<'a>, &mut Option<ParseError>) -> T,
    ) -> Result<T> {
        let text = &self.source.text[node.span()];
        let span = Span::new_unchecked(node.start, node.end);
        let mut fault = None;
        let decoded = decode(Raw::new_unchecked(text, node.kind.encoding(), span), &mut fault);
        let Some(fault) = fault else { return Ok(decoded) };
        let span = fault.unexpected().map_or(node.span(), |span| span.start()..span.end());
        let error = self.syntax_error(span, &describe(&fault));
        let is_measure = node.kind == TokenKind::Atom
            && text.starts_with(|c: char| c.is_ascii_digit())
            && text.contains(|c: char| c.is_alphabetic() || "/'\"".contains(c));
        Err(match is_measure {
            true => error.help("put a number with a unit or a fraction in quotes: \"31 7/8 in\""),
            false => error,
        })
    }

    /// An error with a remedy for the slips that people make most.
    pub fn syntax_error(&self, span: Range<usize>, cause: &str) -> Error {
        let text = &self.source.text;
        let line_start = text[..text.floor_char_boundary(span.start)].rfind('\n');
        let line = text[line_start.map_or(0, |at| at + 1)..].lines().next().unwrap_or("");
        let decimal_comma = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
        let error = self.source.error_at(span, format!("this is not valid TOML: {cause}"));
        if line.contains('\u{a0}') {
            error.help("the line holds a no-break space; type a plain one")
        } else if line.contains(['“', '”', '„']) {
            error.help("the line holds typographic quotes; type plain ones")
        } else if line.starts_with("```") {
            error.help("remove the code fence around the instance")
        } else if !line.contains('[') && line.as_bytes().windows(3).any(decimal_comma) {
            error.help("write decimals with a point, and lists in [brackets]")
        } else {
            error
        }
    }
}

fn describe(fault: &ParseError) -> String {
    let expected = fault.expected().unwrap_or_default().iter().filter_map(|it| match it {
        Expected::Literal(text) => Some(format!("`{}`", text.replace('\n', "\\n"))),
        Expected::Description(text) => Some((*text).to_owned()),
        _ => None,
    });
    match &expected.collect::<Vec<_>>()[..] {
        [] => fault.description().to_owned(),
        choices => format!("{}, expected {}", fault.description(), choices.join(", ")),
    }
}

impl<'a> Parser<'a> {
    /// The offset of the first byte not yet taken.
    pub fn offset(&self) -> usize {
        self.next.start
    }

    /// `key = value ⏎`; `None` at the next header, or at the end of the file.
    pub fn line(&mut self) -> Result<Option<(Key<'a>, Node)>> {
        self.skip_blanks()?;
        if matches!(self.next.kind, TokenKind::LeftSquareBracket | TokenKind::Eof) {
            return Ok(None);
        }
        let key = self.key()?;
        self.expect(TokenKind::Equals, "`=` after the key")?;
        self.accept(TokenKind::Whitespace);
        let value = self.value()?;
        self.end_line()?;
        Ok(Some((key, value)))
    }

    /// `[key] ⏎` or `[[key]] ⏎`, where [`Self::line`] stopped; `None` at the end of the file.
    pub fn header(&mut self) -> Result<Option<Header<'a>>> {
        let start = self.offset();
        if !self.accept(TokenKind::LeftSquareBracket) {
            return Ok(None);
        }
        let is_list = self.accept(TokenKind::LeftSquareBracket);
        self.accept(TokenKind::Whitespace);
        let key = self.key()?;
        self.expect(TokenKind::RightSquareBracket, if is_list { "`]]`" } else { "`]`" })?;
        if is_list {
            self.expect(TokenKind::RightSquareBracket, "a second `]`")?;
        }
        let span = start..self.offset();
        self.end_line()?;
        Ok(Some(Header { key, span, is_list }))
    }

    /// `value [,]` in a list; `None` at its `]`, which is left.
    pub fn element(&mut self) -> Result<Option<Node>> {
        self.skip_blanks()?;
        if self.next.kind == TokenKind::RightSquareBracket {
            return Ok(None);
        }
        let value = self.value()?;
        self.separator(TokenKind::RightSquareBracket, "`,` or the `]` that ends the list")?;
        Ok(Some(value))
    }

    /// `key = value [,]` in an inline table; `None` at its `}`, which is left.
    pub fn member(&mut self) -> Result<Option<(Key<'a>, Node)>> {
        self.skip_blanks()?;
        if self.next.kind == TokenKind::RightCurlyBracket {
            return Ok(None);
        }
        let key = self.key()?;
        self.skip_blanks()?;
        self.expect(TokenKind::Equals, "`=` after the key")?;
        self.skip_blanks()?;
        let value = self.value()?;
        self.separator(TokenKind::RightCurlyBracket, "`,` or the `}` that ends the table")?;
        Ok(Some((key, value)))
    }

    /// `word (. word)*`, and the spaces after it.
    fn key(&mut self) -> Result<Key<'a>> {
        let (name, span) = self.word()?;
        let mut is_dotted = false;
        while self.accept(TokenKind::Dot) {
            self.accept(TokenKind::Whitespace);
            self.word()?;
            is_dotted = true;
        }
        Ok(Key { name, span, is_dotted })
    }

    fn word(&mut self) -> Result<(Cow<'a, str>, Range<usize>)> {
        if !self.next.is_word() {
            return Err(self.unexpected("a key"));
        }
        let (word, mut name) = (self.take(), Cow::Borrowed(""));
        self.document.decode(word, |raw, fault| raw.decode_key(&mut name, fault))?;
        self.accept(TokenKind::Whitespace);
        Ok((name, word.span()))
    }

    /// Checks the syntax of a value, and passes over it.
    fn value(&mut self) -> Result<Node> {
        self.document.tally.add(self.offset(), 0)?;
        if self.next.is_list() || self.next.is_table() {
            return self.nested();
        }
        let is_bare = |kind| matches!(kind, TokenKind::Atom | TokenKind::Dot);
        if !self.next.is_word() && !is_bare(self.next.kind) {
            return Err(self.unexpected("a value"));
        }
        // `1.5` is three tokens. Words after a space are taken too, to be refused as one value.
        let mut value = self.take();
        while is_bare(value.kind) {
            self.accept(TokenKind::Whitespace);
            if !is_bare(self.next.kind) {
                break;
            }
            value.end = self.take().end;
        }
        self.document.scalar(value, &mut ()).map(|_| value)
    }

    fn nested(&mut self) -> Result<Node> {
        let opening = self.take();
        if self.depth == MAX_DEPTH {
            let message = format!("lists and tables are nested more than {MAX_DEPTH} deep");
            return Err(self.document.source.error_at(opening.span(), message));
        }
        self.depth += 1;
        if opening.is_list() {
            while self.element()?.is_some() {}
        } else {
            while self.member()?.is_some() {}
        }
        self.depth -= 1;
        Ok(Node { end: self.take().end, ..opening })
    }

    /// Takes a comma, unless `closing` follows.
    fn separator(&mut self, closing: TokenKind, wanted: &str) -> Result<()> {
        self.skip_blanks()?;
        if self.next.kind == closing { Ok(()) } else { self.expect(TokenKind::Comma, wanted) }
    }

    fn end_line(&mut self) -> Result<()> {
        self.accept(TokenKind::Whitespace);
        match self.next.kind {
            TokenKind::Comment | TokenKind::Newline | TokenKind::Eof => Ok(()),
            _ => Err(self.unexpected("the end of the line")),
        }
    }

    /// Takes spaces, comments and line ends.
    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            match self.next.kind {
                TokenKind::Whitespace => {}
                TokenKind::Comment => {
                    self.document.decode(self.next, |raw, fault| raw.decode_comment(fault))?;
                }
                // A `Source` holds no carriage return but before a line feed.
                TokenKind::Newline => self.document.tally.add(self.offset(), 0)?,
                _ => return Ok(()),
            }
            self.take();
        }
    }

    fn take(&mut self) -> Node {
        let taken = self.next;
        if let Some(token) = self.lexer.next() {
            let (start, end) = (self.base + token.span().start(), self.base + token.span().end());
            self.next = Node { kind: token.kind(), start, end };
        }
        taken
    }

    fn accept(&mut self, kind: TokenKind) -> bool {
        let found = self.next.kind == kind;
        if found {
            self.take();
        }
        found
    }

    fn expect(&mut self, kind: TokenKind, wanted: &str) -> Result<()> {
        if self.accept(kind) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        if self.next.kind != TokenKind::Eof {
            return self.document.syntax_error(self.next.span(), &format!("expected {wanted}"));
        }
        let end = self.document.source.text.trim_end().len();
        self.document.syntax_error(end..end, &format!("the file ends where {wanted} should follow"))
    }
}
