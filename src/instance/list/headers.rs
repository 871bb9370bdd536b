//! What the header of a column says that it holds.

/// The meaning of a column with one of the usual headers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Name,
    Size,
    Capacity,
    /// The demand of an item, or the stock of a bin type.
    Count,
    Cost,
    Kerf,
    /// How far a piece reaches into the next one: minus the kerf.
    Nesting,
}

/// The usual headers, in order of preference.
const USUAL: &[(Role, &[&str])] = &[
    (Role::Name, &["name", "part name", "item name", "part", "label", "id", "item"]),
    (Role::Size, &["size", "length", "cut length", "part length", "stock length", "x", "weight"]),
    (Role::Capacity, &["capacity"]),
    (Role::Count, &["demand", "quantity", "qty", "count", "copies", "pieces", "pcs"]),
    (Role::Cost, &["cost", "price", "unit cost", "unit price"]),
    (Role::Kerf, &["kerf"]),
    (Role::Nesting, &["nesting length"]),
];

/// Headers that often mean a count, and often something else.
const PERHAPS_COUNTS: &[&str] =
    &["amount", "number", "num", "n", "units", "required", "stock", "in stock", "available"];

const UNITS: &[&str] = &[
    "mm", "cm", "dm", "m", "in", "inch", "inches", "ft", "g", "kg", "t", "lb", "lbs", "l", "kb",
    "mb", "gb", "tb", "mib", "gib", "cores", "pc", "pcs", "pieces", "ea", "each", "units", "eur",
    "usd", "gbp",
];

/// A column's header, as written and as compared.
#[derive(Clone, Debug)]
pub(super) struct Header {
    pub title: String,
    /// Its words in lower case, without the unit: `cut length` for `Cut_Length (mm)`.
    pub key: String,
    pub unit: Option<String>,
    pub role: Option<Role>,
    /// Its place among the usual headers of its role.
    pub rank: usize,
}

impl Header {
    pub fn new(title: &str) -> Self {
        let (name, bracketed) = match title.split_once(['(', '[']) {
            Some((name, rest)) if !name.trim().is_empty() => (name, words(rest)),
            _ => (title, Vec::new()),
        };
        let mut key = words(name);
        let unit = match &bracketed[..] {
            [] if key.len() > 1 => key.pop_if(|last| is_unit(last)),
            [unit] if is_unit(unit) => Some(unit.clone()),
            _ => None,
        };
        let key = key.join(" ");
        let usual = USUAL.iter().find_map(|(role, headers)| {
            Some((*role, headers.iter().position(|header| *header == key)?))
        });
        let (role, rank) = (usual.map(|it| it.0), usual.map_or(usize::MAX, |it| it.1));
        Self { title: title.into(), key, unit, role, rank }
    }

    /// The usual header of `role` that this unusual one may stand for, contains or misspells.
    pub fn resembles(&self, role: Role) -> Option<&'static str> {
        if role == Role::Count && PERHAPS_COUNTS.contains(&self.key.as_str()) {
            return Some("quantity");
        }
        let usual = USUAL.iter().filter(|it| it.0 == role && self.role.is_none());
        usual.flat_map(|it| it.1).copied().find(|usual| {
            let slips = usize::from(usual.len() > 4) + usize::from(usual.len() > 7);
            let near = |word: &str| {
                word.len() <= usual.len() + slips
                    && strsim::damerau_levenshtein(word, usual) <= slips
            };
            self.key.split(' ').any(near)
        })
    }
}

/// Whether `text` names a unit, as `mm` and `[kg]` do.
pub(super) fn is_unit(text: &str) -> bool {
    matches!(&words(text)[..], [word] if UNITS.contains(&word.as_str()))
}

fn words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}
