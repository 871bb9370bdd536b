//! The paper's table as text, Markdown and LaTeX. Names stay text in each.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::table::{HEADINGS, NAME_COLUMNS, PaperTable};
use crate::error::printable;
use crate::report::table::{Align, Table};

/// The lines of a table that fit a page with its notes, and the height of one in points.
const PAGE_LINES: usize = 36;
const LINE_POINTS: usize = 12;
/// TeX's lengths end at 16,383 points.
const MOST_POINTS: usize = 14_000;

/// Combining marks, with LaTeX's commands for them.
const ACCENTS: [(char, char); 13] = [
    ('\u{300}', '`'),
    ('\u{301}', '\''),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{304}', '='),
    ('\u{306}', 'u'),
    ('\u{307}', '.'),
    ('\u{308}', '"'),
    ('\u{30a}', 'r'),
    ('\u{30b}', 'H'),
    ('\u{30c}', 'v'),
    ('\u{323}', 'd'),
    ('\u{327}', 'c'),
];

impl PaperTable {
    /// The contradictions are left to the warnings, which a terminal shows too.
    pub fn text(&self) -> String {
        let align = |at| if at < NAME_COLUMNS { Align::Left } else { Align::Right };
        let columns: Vec<_> =
            HEADINGS.iter().enumerate().map(|(at, it)| (*it, align(at))).collect();
        let mut table = Table::new(&columns);
        self.blocks.iter().flatten().for_each(|line| table.row(line));
        let notes: String = self.notes.iter().map(|note| printable(note) + "\n").collect();
        format!("{table}\n{notes}")
    }

    pub fn markdown(&self) -> String {
        let rule = "---|".repeat(NAME_COLUMNS) + &"---:|".repeat(HEADINGS.len() - NAME_COLUMNS);
        let mut text = format!("| {} |\n|{rule}\n", HEADINGS.join(" | "));
        for line in self.blocks.iter().flatten() {
            _ = writeln!(text, "| {} |", line.each_ref().map(|cell| markdown(cell)).join(" | "));
        }
        text.push('\n');
        self.remarks().for_each(|remark| _ = writeln!(text, "- {}", markdown(&remark)));
        text
    }

    pub fn latex(&self) -> String {
        let opening = latex_opening(self.blocks.iter().map(|block| block.len() + 1).sum());
        let columns = "l".repeat(NAME_COLUMNS) + &"r".repeat(HEADINGS.len() - NAME_COLUMNS);
        let mut text = format!("{opening}\\noindent\\begin{{tabular}}{{{columns}}}\n\\toprule\n");
        _ = writeln!(text, r"{} \\", HEADINGS.map(latex).join(" & "));
        for block in &self.blocks {
            text += "\\midrule\n";
            for line in block {
                _ = writeln!(text, r"{} \\", line.each_ref().map(|cell| latex(cell)).join(" & "));
            }
        }
        text += "\\bottomrule\n\\end{tabular}\n\\par\\smallskip{\\footnotesize\\raggedright\n";
        self.remarks().for_each(|remark| _ = writeln!(text, r"{}\par", latex(&remark)));
        text + "}}\\arcpackend\n"
    }

    fn remarks(&self) -> impl Iterator<Item = String> {
        let contradictions = self.contradictions.iter().map(|it| format!("Contradiction: {it}."));
        self.notes.iter().cloned().chain(contradictions)
    }
}

/// `\@nodocument` becomes `\relax` at `\begin{document}`. So the file may be `\input` into a paper,
/// and is a document of its own if it is not, with a page that is long enough for its `lines`.
fn latex_opening(lines: usize) -> String {
    let more = (lines.saturating_sub(PAGE_LINES) * LINE_POINTS).min(MOST_POINTS);
    format!(
        r"% Needs \usepackage{{booktabs}}. Use \input on this file, or compile it as it is.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\arcpackend{{}}
\else
  \documentclass{{article}}\usepackage{{booktabs}}\def\arcpackend{{\end{{document}}}}
  \advance\textheight {more}pt \ifdefined\pdfpageheight\advance\pdfpageheight {more}pt \fi
  \begin{{document}}
\fi
{{\small\setlength{{\tabcolsep}}{{3.5pt}}
"
    )
}

fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        escaped.extend(r"\`*_[]<>|&~$#@".contains(c).then_some('\\'));
        escaped.push(c);
    }
    // GitHub makes links of these by itself.
    escaped.replace("://", r"\://").replace("www.", r"www\.")
}

/// In ASCII, with no package and in any font encoding. A character that plain LaTeX lacks is given
/// by its number.
fn latex(text: &str) -> String {
    let (mut escaped, mut last) = (String::new(), None);
    for c in printable(text).nfc() {
        let mut parts = std::iter::once(c).nfd();
        let accent = |mark| ACCENTS.iter().find(|accent| accent.0 == mark).map(|accent| accent.1);
        let piece = match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
            // After `\\` or a rule, these would start an argument.
            '[' | '*' if last.is_none_or(|it| it == ' ') => format!("{{{c}}}"),
            '-' if last == Some('-') => "{}-".into(),
            '"' => r"\texttt{\char34}".into(),
            _ => match (latex_command(c), parts.next(), parts.next().map(accent), parts.next()) {
                (Some(name), ..) => format!("\\{name}{{}}"),
                _ if c.is_ascii() => c.into(),
                (_, Some(base), Some(Some(accent)), None) if base.is_ascii_alphabetic() => {
                    format!("\\{accent}{{{base}}}")
                }
                _ => format!("{{[U+{:04X}]}}", u32::from(c)),
            },
        };
        escaped += &piece;
        last = Some(c);
    }
    escaped
}

fn latex_command(c: char) -> Option<&'static str> {
    Some(match c {
        '\\' => "textbackslash",
        '^' => "textasciicircum",
        '~' => "textasciitilde",
        '<' => "textless",
        '>' => "textgreater",
        '|' => "textbar",
        '`' => "textasciigrave",
        'ß' => "ss",
        'æ' => "ae",
        'Æ' => "AE",
        'œ' => "oe",
        'Œ' => "OE",
        'ø' => "o",
        'Ø' => "O",
        'ł' => "l",
        'Ł' => "L",
        'ı' => "i",
        _ => return None,
    })
}
