//! Users' text in a CSV file, so that it stays text in a spreadsheet.

/// Users' text as a cell. An apostrophe goes before what a spreadsheet would run or rewrite, and
/// before an apostrophe, so that removing one always gives the text back.
pub fn text_cell(text: &str) -> String {
    let guard =
        if text.starts_with('\'') || is_formula(text) || is_rewritten(text) { "'" } else { "" };
    // Some locales split cells at semicolons, and some programs at tabs.
    if text.contains([',', ';', '"', '\t', '\n', '\r']) || text.trim() != text {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Whether `text` would come back as another number or a date, as `007`, `1E5` and `3/4` do.
fn is_rewritten(text: &str) -> bool {
    let numeric = text.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && text.chars().all(|c| c.is_ascii_digit() || ".,:/-+eE% ".contains(c));
    numeric && !text.parse::<u32>().is_ok_and(|number| number.to_string() == text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let cases = [
            ("sill", "sill"),
            ("1001", "1001"),
            ("2 m rail", "2 m rail"),
            ("=1+1", "'=1+1"),
            ("\t@x", "\"'\t@x\""),
            ("'a", "''a"),
            ("007", "'007"),
            ("1E5", "'1E5"),
            ("3/4", "'3/4"),
            ("a;=b", "\"a;=b\""),
            ("5\" pipe", "\"5\"\" pipe\""),
        ];
        for (text, cell) in cases {
            assert_eq!(text_cell(text), cell);
        }
    }
}
