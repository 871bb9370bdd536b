//! One HTML page with the table and both plots. It loads nothing, and has no script.

use std::fmt::Write;

use super::StudyResults;
use super::table::{HEADINGS, NAME_COLUMNS};
use crate::report::{HTML_HEAD, escape};

const OPENING: &str = r#"<title>Results of a study</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; width: 100%; border-block: 2px solid; font-variant-numeric: tabular-nums }
tbody { border-top: 1px solid }
th, td { padding: .15rem .5rem; text-align: left; overflow-wrap: anywhere }
.number { text-align: right; white-space: nowrap }
.notes { font-size: .85rem; color: #444; padding-left: 1.1rem }
.contradictions { border-left: 4px solid #b3261e; overflow-wrap: anywhere }
svg { max-width: 100%; height: auto; break-inside: avoid }
</style>
</head>
<body>
<h1>Results of a study</h1>
"#;

impl StudyResults {
    pub(super) fn page(&self) -> String {
        let (table, times) = (self.paper_table(), self.solving_times());
        let mut page = format!("{HTML_HEAD}\n{OPENING}");
        if !table.contradictions.is_empty() {
            page += "<h2>Contradictions</h2>\n";
            page += &list("contradictions", &table.contradictions);
            page += "<h2>Table</h2>\n";
        }
        _ = writeln!(page, "<table>\n<thead>{}</thead>", line("th", &HEADINGS));
        for block in &table.blocks {
            let lines: String = block.iter().map(|cells| line("td", cells)).collect();
            _ = writeln!(page, "<tbody>\n{lines}</tbody>");
        }
        page += "</table>\n";
        page += &list("notes", &table.notes);
        _ = writeln!(
            page,
            "<h2>Performance profile</h2>\n<p>Dolan and Moré's: the share of the instances that each \
             setting solves within a factor of the quickest. {}</p>\n{}\
             <h2>Cactus plot</h2>\n<p>The time within which each setting solves so many of the same \
             instances.</p>\n{}</body>\n</html>",
            escape(&times.method()),
            times.profile(),
            times.cactus()
        );
        page
    }
}

fn line(tag: &str, cells: &[impl AsRef<str>]) -> String {
    let cell = |(at, text): (usize, &str)| {
        let class = if at < NAME_COLUMNS { "" } else { r#" class="number""# };
        format!("<{tag}{class}>{}</{tag}>", escape(text))
    };
    format!(
        "<tr>{}</tr>\n",
        cells.iter().map(AsRef::as_ref).enumerate().map(cell).collect::<String>()
    )
}

fn list(class: &str, entries: &[String]) -> String {
    let entries: String = entries.iter().map(|it| format!("<li>{}</li>\n", escape(it))).collect();
    format!("<ul class=\"{class}\">\n{entries}</ul>\n")
}
