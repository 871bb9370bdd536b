//! What the header of a column says: its term, what narrows that, and its unit.

use super::materials::is_bar_diameter;
use super::vocabulary::{self, LONGEST_PHRASE, Scope, Term, WordMeaning};
use super::words::{is_number, words};
use crate::instance::unit::{Kind, Measure};
use crate::table::{self, Per, parts};

/// Headers of one letter, as on drawings.
const LETTERS: [(&str, Term); 7] = [
    ("l", Term::Length),
    ("w", Term::Width),
    ("b", Term::Width),
    ("t", Term::Thickness),
    ("h", Term::Height),
    ("d", Term::Diameter),
    ("q", Term::Count),
];

/// Bytes of a header that are kept.
const LONGEST_TITLE: usize = 200;

/// A column's header, as written and as understood.
#[derive(Clone)]
pub(super) struct Header {
    pub title: String,
    /// Its words, without the unit and what is in brackets: `cut length` for `Cut_Length (mm)`.
    pub key: String,
    pub term: Term,
    pub scope: Scope,
    pub unit: Option<Measure>,
    /// Whether the cells are feet and inches without marks, as in `5-11`.
    pub is_feet_and_inches: bool,
    pub per: Option<Per>,
    /// The one word in brackets, if that is no unit that converts: `Mbps`, `min`.
    pub aside: Option<String>,
    /// Whether it speaks of rolls.
    pub has_rolls: bool,
}

impl Header {
    pub fn new(title: &str) -> Self {
        let title = &title[..title.floor_char_boundary(LONGEST_TITLE)];
        let (text, per) = split_rate(title);
        let (name, bracketed) = match text.split_once(['(', '[']) {
            Some((name, rest)) if !name.trim().is_empty() => {
                (name, rest.trim_end_matches([')', ']', ' ']))
            }
            _ => (text, ""),
        };
        let has_currency = title.contains(['€', '$', '£', '¥', '₽']);
        let mut header = Self::of_words(title, name, bracketed, None);
        let expected = header.kind();
        let units: Vec<Measure> =
            parts(bracketed).filter_map(|it| Measure::named(it, expected)).collect();
        if let Some(unit) = first_field_of_clock(bracketed) {
            header = Self::of_words(title, name, "", Some(unit));
        } else if let Some(&unit) =
            units.first().filter(|_| !bracketed.contains(['²', '³', '2', '3']))
        {
            header = Self::of_words(title, name, "", Some(unit));
        } else if let Some((name, unit)) =
            split_unit(name, expected).filter(|_| header.term != Term::Detail)
        {
            header = Self::of_words(title, name, bracketed, Some(unit));
        }
        let mut measures = parts(text).filter_map(|part| Measure::named(part, None));
        if measures.any(|it| it == Measure::Foot) && measures.any(|it| it == Measure::Inch) {
            let is_unit = |part: &&str| Measure::named(part, None).is_some();
            let name = parts(text).filter(|part| !is_unit(part)).collect::<Vec<_>>().join(" ");
            header = Self::of_words(title, &name, "", Some(Measure::Inch));
            header.is_feet_and_inches = true;
        }
        if has_currency && matches!(header.term, Term::Unknown | Term::Unit | Term::Amount) {
            header.term = Term::Cost;
        }
        if header.term == Term::Cost && per.is_none() {
            // `Price (m)` and `Meterpreis`.
            let has_metres = header.key.starts_with("meter") || header.key.starts_with("metre");
            header.per =
                header.unit.take().or(has_metres.then_some(Measure::Metre)).map(Per::Measure);
        }
        Self { per: per.or(header.per), ..header }
    }

    fn of_words(title: &str, name: &str, bracketed: &str, unit: Option<Measure>) -> Self {
        let (name, aside) = (words(name), words(bracketed));
        let (mut meanings, of_aside) = (meanings(&name), meanings(&aside));
        let is_unknown = |meaning: &WordMeaning| *meaning == WordMeaning::Scope(Scope::Other);
        if meanings.iter().all(is_unknown) {
            meanings.extend(&of_aside);
        }
        let terms = || {
            meanings
                .iter()
                .filter_map(|it| if let WordMeaning::Term(it) = it { Some(*it) } else { None })
        };
        let scope = (meanings.iter().chain(of_aside.iter().filter(|it| !is_unknown(it))))
            .filter_map(|it| if let WordMeaning::Scope(it) = it { Some(*it) } else { None })
            .min();
        let key = name.join(" ");
        let letter = LETTERS.iter().find(|letter| letter.0 == key).map(|letter| letter.1);
        let scope = scope.filter(|_| letter.is_none() && key != "x").unwrap_or(Scope::Plain);
        let has = |wanted| terms().any(|term| term == wanted);
        let term = match (letter.or(terms().min()), unit.map(Measure::kind)) {
            (_, Some(Kind::Time)) => Term::Time,
            (Some(Term::Number | Term::Amount), _)
                if matches!(scope, Scope::Total | Scope::Each | Scope::Cut) =>
            {
                Term::Count
            }
            (Some(Term::Number), _) if has(Term::Pieces) || has(Term::Rolls) => Term::Count,
            (Some(Term::Number), _) if has(Term::Part) || has(Term::Item) => Term::Id,
            // `Ø12` heads the lengths or the counts of that diameter.
            (Some(Term::Diameter), _) if name.iter().any(|word| is_bar_diameter(word)) => {
                Term::Unknown
            }
            (Some(Term::Gpu), _) if has(Term::Memory) => Term::GpuMemory,
            (Some(Term::Size), _) if has(Term::Lot) => Term::Lot,
            (Some(term), _) if has(Term::Note) && (Term::Size..=Term::Finish).contains(&term) => {
                Term::Note
            }
            (Some(Term::Size), _) if has(Term::Profile) || has(Term::Section) => Term::Profile,
            (Some(Term::Weight), _) if of_aside.contains(&WordMeaning::Term(Term::Paper)) => {
                Term::Paper
            }
            // Without its `ß`, the German for a measure is that for a mass.
            (Some(Term::Weight), kind) if title.contains('ß') || kind == Some(Kind::Length) => {
                Term::Size
            }
            (Some(Term::Count), Some(Kind::Mass)) => Term::Weight,
            (Some(term), _) => term,
            (None, _) if key == "x" => Term::Size,
            (None, _) if key == "net" => Term::Network,
            (None, _) if key == "core" => Term::Cpu,
            (None, _) if key == "order" => Term::Lot,
            (None, _) if key == "per" => Term::PriceUnit,
            (None, Some(Kind::Length)) if scope != Scope::Other && key.chars().count() != 1 => {
                Term::Length
            }
            (None, Some(Kind::Mass)) => Term::Weight,
            (None, _) => Term::Unknown,
        };
        Self {
            title: title.into(),
            key,
            term,
            scope,
            unit,
            is_feet_and_inches: false,
            per: None,
            aside: (aside.len() == 1).then(|| aside[0].clone()),
            has_rolls: has(Term::Rolls),
        }
    }

    /// The same header above the unit `text`.
    pub fn with_unit(&self, text: &str) -> Self {
        let text = text.trim_matches(['(', ')', '[', ']']);
        let header = match self.title.as_str() {
            "" => Self::new(text),
            title => Self::new(&format!("{title} ({text})")),
        };
        Self { title: if self.title.is_empty() { text } else { &self.title }.into(), ..header }
    }

    /// What its cells measure, if the header says.
    pub fn kind(&self) -> Option<Kind> {
        self.unit.map(Measure::kind).or(match self.term {
            Term::Cpu | Term::Gpu => Some(Kind::Cores),
            Term::Memory | Term::GpuMemory | Term::Disk => Some(Kind::Bytes),
            Term::Weight => Some(Kind::Mass),
            Term::Time => Some(Kind::Time),
            Term::Length | Term::Width | Term::Thickness | Term::Height | Term::Diameter => {
                Some(Kind::Length)
            }
            _ => None,
        })
    }

    /// Whether it names how long something takes, and not a point in time.
    pub fn is_duration(&self) -> bool {
        let words = ["ts", "timestamp", "start", "end", "arrival", "departure", "date", "at"];
        self.term == Term::Time && !self.key.split(' ').any(|word| words.contains(&word))
    }

    pub fn is_known(&self) -> bool {
        self.term != Term::Unknown || !matches!(self.scope, Scope::Other | Scope::Plain)
    }

    /// Whether its cells should be numbers.
    pub fn expects_numbers(&self) -> bool {
        use Term::{Allowance, Cost, Count, Kerf, OnHand, Sets, Size, Trim};
        matches!(self.term, Allowance | Kerf | Trim | Cost | Count | OnHand | Sets)
            || (self.term != Size && self.is_measure())
            || self.term.is_bulk()
    }

    /// Whether it names something that bins have a capacity for.
    pub fn is_measure(&self) -> bool {
        use Term::{Capacity, Length, Size, Volume, Weight, Width};
        self.term.is_resource()
            || matches!(self.term, Length | Size | Width | Weight | Volume | Capacity)
    }
}

impl Term {
    /// Whether machines have it, and their tasks use it up.
    pub fn is_resource(self) -> bool {
        (Self::GpuMemory..=Self::Memory).contains(&self)
    }

    /// Whether it grows with the length of a bar.
    pub fn is_bulk(self) -> bool {
        matches!(self, Self::Weight | Self::Volume | Self::Area)
    }

    /// Whether it says what a bar is made of, or which shape it has.
    pub fn is_material(self) -> bool {
        (Self::Group..=Self::Material).contains(&self) || self.is_across()
    }

    /// Whether it is a measure across a bar.
    pub fn is_across(self) -> bool {
        matches!(self, Self::Diameter | Self::Thickness | Self::Width | Self::Height)
    }
}

/// Hours for `h:mm`, and minutes for `mm:ss`.
fn first_field_of_clock(text: &str) -> Option<Measure> {
    match text.to_lowercase().split_once(':')? {
        ("h" | "hh", "mm" | "mm:ss") => Some(Measure::Hour),
        ("m" | "mm", "ss") => Some(Measure::Minute),
        _ => None,
    }
}

/// Splits the unit from `length_mm`, `Länge in mm`, `memGB` and a lone `Inches`.
fn split_unit(name: &str, expected: Option<Kind>) -> Option<(&str, Measure)> {
    let name = name.trim_end_matches(|c: char| !c.is_alphanumeric() && !"\"'″′".contains(c));
    let last = name.len() - parts(name).next_back()?.len();
    let is_hump = |&(at, c): &(usize, char)| {
        at > last
            && name[..at].ends_with(char::is_lowercase)
            && (c.is_uppercase() || !c.is_alphanumeric())
    };
    let hump = name.char_indices().find(is_hump).map(|it| it.0);
    [last].into_iter().chain(hump).find_map(|at| {
        let (rest, unit) = (&name[..at], Measure::named(&name[at..], expected)?);
        let is_alone = parts(rest).next().is_none();
        let is_letter = name[at..].chars().count() == 1;
        let suits = match unit.kind() {
            Kind::Cores => unit == Measure::Millicore && !is_alone,
            kind if is_alone => kind != Kind::Bytes && (!is_letter || unit == Measure::Metre),
            kind if is_letter => expected == Some(kind) || unit == Measure::Metre,
            kind => expected.is_none_or(|expected| expected == kind),
        };
        let is_word = vocabulary::meaning(&words(&name[at..]).join(" "));
        (suits && (expected.is_some() || !matches!(is_word, Some(WordMeaning::Term(_)))))
            .then_some((rest, unit))
    })
}

/// Splits `Price (per m)` and `kg/m` into what stands before the rate, and what that is for.
/// `Länge/mm` is no rate.
pub(super) fn split_rate(text: &str) -> (&str, Option<Per>) {
    let is_rate =
        |meaning: &WordMeaning| matches!(meaning, WordMeaning::Term(Term::Cost | Term::Weight));
    table::split_rate(text, |before| meanings(&words(before)).iter().any(is_rate))
}

/// The meanings of the longest phrases in `words`, from the left.
pub(super) fn meanings(words: &[String]) -> Vec<WordMeaning> {
    let mut meanings = Vec::new();
    let mut rest = words;
    while let Some(word) = rest.first() {
        let phrase = (1..=LONGEST_PHRASE.min(rest.len()))
            .rev()
            .find_map(|length| Some((length, vocabulary::meaning(&rest[..length].join(" "))?)));
        match phrase {
            Some((_, meaning)) => meanings.push(meaning),
            None => meanings.extend(compound(word)),
        }
        rest = &rest[phrase.map_or(1, |phrase| phrase.0)..];
    }
    meanings
}

/// The meanings of a word that is not in the vocabulary: of its halves, as in `Zuschnittlänge`, or
/// of what it misspells.
fn compound(word: &str) -> Vec<WordMeaning> {
    const UNKNOWN: WordMeaning = WordMeaning::Scope(Scope::Other);
    let halves = word.char_indices().skip(2).take(24).find_map(|(at, _)| {
        let (front, back) = word.split_at(at);
        let WordMeaning::Term(term) = vocabulary::meaning(back)? else { return None };
        let linked = ["n", "s", "en", "e", ""].iter().filter_map(|link| front.strip_suffix(link));
        let known = linked.filter(|it| it.len() > 2).find_map(vocabulary::meaning);
        // Any kind of length is a length, but a discount is no count.
        let stands_alone = back.len() >= 5
            && (term.is_across()
                || matches!(term, Term::Length | Term::Weight | Term::Cost | Term::Detail));
        let is_short = back.len() < 3 && term != Term::Number && term != Term::Id;
        known
            .filter(|_| !is_short)
            .or(stands_alone.then_some(UNKNOWN))
            .map(|it| vec![it, WordMeaning::Term(term)])
    });
    let misspelt =
        || vocabulary::misspelt(word).filter(|_| !is_number(word)).map(WordMeaning::Term);
    halves.unwrap_or_else(|| vec![misspelt().unwrap_or(UNKNOWN)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_term_its_scope_and_its_unit() {
        for (title, expected) in [
            ("Cutting Length (m)", "Length Cut m"),
            ("length_mm", "Length Plain mm"),
            ("Länge in mm", "Length Plain mm"),
            ("Länge/mm", "Length Plain mm"),
            ("Длина, мм", "Length Plain mm"),
            ("Length\"", "Length Plain in"),
            ("Length (ft-in)", "Length Plain in"),
            ("L [cm]", "Length Plain cm"),
            ("Inches", "Length Plain in"),
            ("Zuschnittlänge", "Length Cut "),
            ("Gesamtlaenge [m]", "Length Total m"),
            ("Stangenlänge", "Length Stock "),
            ("Lenght", "Length Plain "),
            ("Length of each bar", "Length Each "),
            ("Length tolerance", "Detail Plain "),
            ("Materialstärke", "Thickness Plain "),
            ("Ø (mm)", "Diameter Plain mm"),
            ("T", "Thickness Plain "),
            ("No. off", "Count Plain "),
            ("Total no.", "Count Total "),
            ("No. of mbrs", "Sets Plain "),
            ("Part #", "Id Plain "),
            ("Order qty", "Count Cut "),
            ("Discount", "Detail Plain "),
            ("Account", "Unknown Other "),
            ("memoryGiB", "Memory Plain GiB"),
            ("CPU requests (m)", "Cpu Cut millicores"),
            ("vCPUs", "Cpu Plain "),
            ("A (mm)", "Unknown Plain mm"),
            ("Weight (g/m²)", "Paper Plain "),
        ] {
            let Header { term, scope, unit, .. } = Header::new(title);
            assert_eq!(
                format!("{term:?} {scope:?} {}", unit.map_or("", Measure::symbol)),
                expected,
                "{title}"
            );
        }
    }

    #[test]
    fn finds_what_a_price_is_for() {
        let per = |measure| Some(Per::Measure(measure));
        for (title, expected) in [
            ("Price (per m)", per(Measure::Metre)),
            ("€/m", per(Measure::Metre)),
            ("Preis pro lfm", per(Measure::Metre)),
            ("Meterpreis", per(Measure::Metre)),
            ("Prix au ml", per(Measure::Metre)),
            ("price_per_linear_foot", per(Measure::Foot)),
            ("Price (EUR/kg)", per(Measure::Kilogram)),
            ("$ per board foot", Some(Per::Bulk)),
            ("Price per bar", None),
            ("Cost/hour", None),
        ] {
            let header = Header::new(title);
            assert_eq!((header.term, header.per), (Term::Cost, expected), "{title}");
        }
    }
}
