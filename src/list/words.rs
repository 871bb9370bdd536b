//! Text as words that compare equal however people spell them.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// No more of a text than this is looked at.
const MOST_CHARACTERS: usize = 200;

/// The words of `text`, in lower case and without accents: `Cut_Länge2` has `cut`, `lange`, `2`.
///
/// A word also ends where camel case starts another. `#`, `°` and a lone `Ø` are words.
pub(super) fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> =
        text.chars().take(MOST_CHARACTERS).nfkd().filter(|&c| !is_combining_mark(c)).collect();
    let mut words = Vec::new();
    let mut word = String::new();
    for (at, &c) in letters.iter().enumerate() {
        let near = |at: usize, test: fn(char) -> bool| letters.get(at).is_some_and(|&c| test(c));
        let before = at.wrapping_sub(1);
        let is_alone = !near(before, char::is_alphabetic) && !near(at + 1, char::is_alphabetic);
        let sign = match c {
            '⌀' | '∅' => Some('ø'),
            'Ø' | 'ø' | 'Φ' | 'φ' | 'Ф' | 'ф' if is_alone => Some('ø'),
            '#' | '°' => Some(c),
            _ => None,
        };
        let is_hump = c.is_uppercase() && near(before, char::is_lowercase) && word.len() > 1;
        let changes_kind = c.is_numeric() != near(before, char::is_numeric);
        if sign.is_some() || !c.is_alphanumeric() || is_hump || changes_kind {
            words.extend((!word.is_empty()).then(|| std::mem::take(&mut word)));
        }
        match sign {
            Some(sign) => words.push(sign.into()),
            None if c.is_alphanumeric() => c.to_lowercase().for_each(|c| push_folded(&mut word, c)),
            None => {}
        }
    }
    words.extend((!word.is_empty()).then_some(word));
    words
}

/// Spells a letter that has no accent to drop in the nearest plain one, and `ae` as `ä` is.
fn push_folded(word: &mut String, c: char) {
    match c {
        'e' if word.ends_with(['a', 'o', 'u']) => {}
        'ß' => word.push_str("ss"),
        'æ' => word.push('a'),
        'ø' | 'œ' => word.push('o'),
        'ł' => word.push('l'),
        'đ' => word.push('d'),
        'ı' => word.push('i'),
        'ς' => word.push('σ'),
        _ => word.push(c),
    }
}

/// The words and numbers by which the names of two materials are compared: `RHS 80 × 40,0` and
/// `rhs80x40` both have `rhs`, `80`, `40`. Unlike [`words`], it drops no letter and no accent.
pub(super) fn tokens(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.nfkc().flat_map(char::to_lowercase).collect();
    let is_digit = |at: usize| letters.get(at).is_some_and(char::is_ascii_digit);
    let mut tokens: Vec<String> = Vec::new();
    let mut at = 0;
    while at < letters.len() {
        let start = at;
        at += 1;
        if is_digit(start) {
            while is_digit(at) || (is_digit(at + 1) && matches!(letters[at], '.' | ',' | '/')) {
                at += 1;
            }
            let number: String = letters[start..at].iter().collect::<String>().replace(',', ".");
            let is_decimal = number.matches(['.', '/']).eq(["."]);
            let short = number.trim_end_matches('0').trim_end_matches('.');
            tokens.push(if is_decimal { short.into() } else { number });
        } else if letters[start].is_alphabetic() {
            while letters.get(at).is_some_and(|c| c.is_alphabetic()) {
                at += 1;
            }
            let word: String = letters[start..at].iter().collect();
            let follows_number = tokens.last().is_some_and(|last| is_number(last));
            let is_filler = match &*word {
                "x" | "х" | "mm" | "мм" | "mmx" => follows_number,
                "ø" | "φ" | "ф" => true,
                _ => false,
            };
            tokens.extend((!is_filler).then_some(word));
        } else if letters[start] == '+' {
            tokens.push("+".into());
        }
    }
    tokens
}

pub(super) fn is_number(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_a_header_have_the_same_words() {
        for text in ["Cut Länge 2", "cut_laenge2", "CutLänge-2", "CUT LA\u{308}NGE (2)"] {
            assert_eq!(words(text), ["cut", "lange", "2"], "{text}");
        }
        assert_eq!(words("Ø / Højde vCPU №"), ["ø", "hojde", "vcpu", "no"]);
    }

    #[test]
    fn spellings_of_a_material_have_the_same_tokens_and_other_materials_do_not() {
        for text in ["RHS 80x40x2.5", "rhs80 × 40 × 2,50", "RHS 80*40*2.5 mm"] {
            assert_eq!(tokens(text), ["rhs", "80", "40", "2.5"], "{text}");
        }
        for (a, b) in [("4/4", "4x4"), ("S355", "S355+N"), ("100", "10"), ("1.4301", "1.431")] {
            assert_ne!(tokens(a), tokens(b));
        }
    }
}
