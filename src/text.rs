//! Numbers and nouns as messages and reports spell them.

mod cell;

pub use cell::text_cell;

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl TryInto<u128>) -> String {
    let digits = number.try_into().unwrap_or(0).to_string();
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 bin`, `1,200 bins`.
pub fn counted(number: impl TryInto<u128>, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// A size in decimal units, such as `12.3 MB`.
pub fn bytes(size: u64) -> String {
    match size {
        0..1_000 => format!("{size} B"),
        1_000..1_000_000 => format!("{:.1} kB", size as f64 / 1e3),
        1_000_000..1_000_000_000 => format!("{:.1} MB", size as f64 / 1e6),
        _ => format!("{:.1} GB", size as f64 / 1e9),
    }
}

/// `500M`, `1.5GB`, `2GiB`. `K`, `M`, `G` and `T` are powers of 1000, and with `i` of 1024.
#[cfg(feature = "cli")]
pub fn parse_bytes(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = &text[number.len()..];
    let prefix = unit.strip_suffix('b').unwrap_or(unit);
    let (prefix, base) = prefix.strip_suffix('i').map_or((prefix, 1000.0), |it| (it, 1024.0));
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 && (number >= 1e6 || !unit.is_empty()) => {
            Ok((number * f64::powi(base, power as i32)) as u64)
        }
        _ => Err("give a size with its unit, such as 500MB or 4GiB".into()),
    }
}

/// The candidate that `word` most likely misspells, if any is close.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    /// Comparing takes quadratic time, and nobody types a longer name.
    const LONGEST: usize = 200;
    let word = (word.len() <= LONGEST).then(|| word.to_lowercase())?;
    candidates
        .into_iter()
        .filter(|candidate| candidate.len() <= LONGEST)
        .map(|candidate| (strsim::jaro_winkler(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(likeness, _)| likeness > 0.75)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// `text` as one argument of a shell command.
pub fn shell_quoted(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-+./:,@=".contains(c);
    // zsh replaces a word that starts with `=` by the path of a command.
    if text.starts_with(|c| c != '=') && text.chars().all(is_plain) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spells_numbers_and_finds_near_words() {
        assert_eq!([grouped(0), grouped(999), grouped(1_234_567)], ["0", "999", "1,234,567"]);
        assert_eq!([counted(1, "bin"), counted(1200, "bin")], ["1 bin", "1,200 bins"]);
        assert_eq!([bytes(999), bytes(12_340_000)], ["999 B", "12.3 MB"]);
        assert_eq!(nearest("capcity", ["cost", "capacity"]), Some("capacity"));
        assert_eq!(nearest("zebra", ["cost", "capacity"]), None);
    }
}
