//! What a price or a weight is stated for: `€/m`, `per board foot`, `$0.096/hour`.

use crate::instance::unit::{Kind, Measure};

/// The words before the unit in `per metre`.
const PER: [&str; 13] =
    ["per", "pro", "je", "par", "por", "pr", "za", "за", "al", "au", "le", "a", "à"];

/// The times that a price may be for, each with its spellings. The first is its name.
const PERIODS: [&[&str]; 6] = [
    &["second", "s", "sec"],
    &["minute", "min"],
    &["hour", "h", "hr", "hrs", "hourly", "stunde", "std", "heure", "hora", "ora", "uur"],
    &["day", "d", "daily", "tag", "jour", "día", "dag"],
    &["month", "mo", "mth", "monthly", "monat", "mois", "mes", "mese", "maand"],
    &["year", "yr", "yearly", "annually", "jahr", "an", "año", "jaar"],
];

/// The amount of material that a price or a weight is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Per {
    Measure(Measure),
    /// The square of a length.
    Area(Measure),
    /// A volume or a board foot.
    Bulk,
}

/// The words of `text`, in which the marks for feet and inches count as letters.
pub(crate) fn parts(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"\"'″′".contains(c)).filter(|it| !it.is_empty())
}

/// Splits `Price (per m)` and `kg/m` into what stands before the rate, and what that is for. What
/// stands before must be a number, a mass or a currency sign, or else have a rate by `has_rate`:
/// `Länge/mm` has none.
pub(crate) fn split_rate(text: &str, has_rate: impl Fn(&str) -> bool) -> (&str, Option<Per>) {
    let Some((before, per)) = split_per(text) else { return (text, None) };
    let has_mass =
        Measure::named(last_word(before), None).is_some_and(|it| it.kind() == Kind::Mass);
    let is_figure = !before.contains(char::is_alphabetic) && !before.trim().is_empty();
    let is_paper = per == Per::Area(Measure::Metre) && last_word(before) == "g";
    if !is_paper && (has_mass || is_figure || before.contains(['€', '$', '£']) || has_rate(before))
    {
        return (before.trim_end_matches(['(', '[', ' ', '_']), Some(per));
    }
    (text, None)
}

fn split_per(text: &str) -> Option<(&str, Per)> {
    let (mut before, last) = split_last_word(text.trim_end_matches([')', ']', '.', ' ']))?;
    let mut per = match &*last {
        "m2" | "m²" | "м2" | "м²" | "qm" | "sqm" => Per::Area(Measure::Metre),
        "ft2" | "ft²" | "sqft" => Per::Area(Measure::Foot),
        "m3" | "m³" | "м3" | "cbm" | "bf" | "bdft" => Per::Bulk,
        "ml" | "mb" | "bm" | "rm" | "jm" | "пм" => Per::Measure(Measure::Metre),
        "ton" | "to" => Per::Measure(Measure::Tonne),
        _ => Per::Measure(Measure::named(&last, None)?),
    };
    let word = last_word(before).to_lowercase();
    let qualified = match (&*word, per) {
        ("sq" | "square", Per::Measure(side)) => Some(Per::Area(side)),
        ("board" | "bd" | "cubic" | "cu", _) => Some(Per::Bulk),
        ("linear" | "lineal" | "lin" | "running" | "lfd" | "пог", _) => Some(per),
        _ => None,
    };
    if let Some(qualified) = qualified {
        (before, per) = (without_last_word(before), qualified);
    }
    Some((without_per(before)?, per))
}

/// Splits `$0.096/hour` and `$0.096 hourly` into the price and the name of its period.
pub(super) fn split_period(text: &str) -> Option<(&str, &'static str)> {
    let (before, last) = split_last_word(text.trim_end_matches('.'))?;
    let period = PERIODS.iter().find(|spellings| spellings.contains(&&*last))?[0];
    let price = if last.ends_with("ly") { before } else { without_per(before)? };
    Some((price.trim_end(), period))
}

/// `text` without the `/` or the word for "per" that ends it.
fn without_per(text: &str) -> Option<&str> {
    let has_word = || PER.contains(&&*last_word(text).to_lowercase());
    text.trim_end().strip_suffix('/').or_else(|| has_word().then(|| without_last_word(text)))
}

/// What stands before the word that ends `text`, and that word in lower case.
fn split_last_word(text: &str) -> Option<(&str, String)> {
    let last = parts(text).next_back()?;
    Some((text.strip_suffix(last)?, last.to_lowercase()))
}

fn last_word(text: &str) -> &str {
    parts(text).next_back().unwrap_or_default()
}

fn without_last_word(text: &str) -> &str {
    &text[..text.rfind(last_word(text)).unwrap_or_default()]
}
