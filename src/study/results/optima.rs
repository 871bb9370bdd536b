//! A table of published optima, and the instances that its rows mean.

use std::collections::HashMap;
use std::path::Path;

use rust_decimal::Decimal;

use crate::archive::StoredResult;
use crate::error::{Error, Result};
use crate::io::source::Source;

const MOST_BYTES: u64 = 64_000_000;
const SEPARATORS: [u8; 3] = [b'\t', b';', b','];
const NAME_COLUMNS: [&str; 3] = ["instance", "file", "name"];
const UNKNOWN: [&str; 6] = ["", "-", "?", "na", "n/a", "nan"];

pub(super) struct Optima {
    source: Source,
    /// By the name in the table, each with the byte at which its row starts.
    rows: HashMap<String, (Decimal, usize)>,
}

impl Optima {
    pub fn open(path: &Path) -> Result<Self> {
        let source = Source::open(path, MOST_BYTES)?;
        Ok(Self { rows: read(&source)?, source })
    }

    /// The optimum of each instance that has a row. A row names an instance by the end of its path,
    /// with or without the file's ending.
    pub fn of(&self, results: &[StoredResult]) -> Result<HashMap<String, Decimal>> {
        let (mut optima, mut claimed) = (HashMap::new(), HashMap::new());
        for instance in results.iter().map(StoredResult::instance) {
            let starts = [0].into_iter().chain(instance.match_indices('/').map(|(at, _)| at + 1));
            let mut names = starts
                .map(|at| &instance[at..])
                .flat_map(|it| [it, it.rsplit_once('.').map_or(it, |it| it.0)]);
            let Some(&(optimum, start)) = names.find_map(|name| self.rows.get(name)) else {
                continue;
            };
            if let Some(other) =
                claimed.insert(start, instance.clone()).filter(|it| *it != instance)
            {
                let cause = format!("this row could mean {other} or {instance}");
                return Err(
                    at_row(&self.source, start, cause).help("give the instance's folder too")
                );
            }
            optima.insert(instance.clone(), optimum);
        }
        Ok(optima)
    }
}

/// An error that quotes the row at the byte `start`, or after the line ends there.
fn at_row(source: &Source, start: usize, cause: String) -> Error {
    let row = source.text[start..].trim_start().lines().next().unwrap_or_default();
    source.error_at(source.span_of(row), cause)
}

fn read(source: &Source) -> Result<HashMap<String, (Decimal, usize)>> {
    // A title may stand above the header.
    let table = SEPARATORS.iter().find_map(|&separator| {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).trim(csv::Trim::All).flexible(true);
        let mut records = builder.from_reader(source.text.as_bytes()).into_records();
        let columns = records.by_ref().map_while(Result::ok).find_map(|header| {
            let column = |name: &str| header.iter().position(|it| it.eq_ignore_ascii_case(name));
            Some((NAME_COLUMNS.into_iter().find_map(column)?, column("optimum")?, header.len()))
        })?;
        Some((records, columns))
    });
    let Some((records, (name_at, optimum_at, width))) = table else {
        return Err(Error::input("no line names the columns `instance` and `optimum`")
            .in_file(&source.name)
            .help("separate the columns by commas, semicolons or tabs"));
    };
    let mut rows = HashMap::new();
    for row in records {
        let row = row.map_err(|cause| Error::input(cause.to_string()).in_file(&source.name))?;
        let start = row.position().map_or(0, |it| it.byte() as usize);
        let fault = |cause: String| Err(at_row(source, start, cause));
        if row.iter().skip(width).any(|cell| !cell.is_empty()) {
            return fault("this row has more cells than the header".into());
        }
        let [name, cell] = [name_at, optimum_at].map(|at| row.get(at).unwrap_or_default());
        if UNKNOWN.iter().any(|word| cell.eq_ignore_ascii_case(word)) {
            continue;
        }
        let Ok(optimum) = Decimal::from_str_exact(cell).or_else(|_| Decimal::from_scientific(cell))
        else {
            return fault(format!("expected a number such as 48 or 70.5, or `-`, found `{cell}`"));
        };
        let name = name.replace('\\', "/").trim_start_matches("./").to_owned();
        if let Some((other, _)) = rows.insert(name, (optimum, start)).filter(|it| it.0 != optimum) {
            return fault(format!("an earlier row gives this instance the optimum {other}"));
        }
    }
    Ok(rows)
}
