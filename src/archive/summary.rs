//! `summary.csv`: a row per record. It is also the list by which a lost record is noticed.

use std::fs;

use super::record::{self, JobFacts, Measured, Record, Sizes};
use super::{Archive, Owner};
use crate::control::{Control, Progress};
use crate::error::{ErrorKind, Result};
use crate::text::text_cell;

pub(super) const FILE: &str = "summary.csv";
const HEADER: &str = "name,model,instance,pick,status,vertices,arcs,rows,columns,nonzeros,bytes,\
    build_seconds,write_seconds,memory_bytes,program,instance_sha256,cause";
/// The columns that records have from version 3 on.
const LATER_HEADER: &str = "items,item_types,capacity,dimensions,build_cpu_seconds";

/// A record's cells under each of the two headers.
pub(super) struct SummaryRow {
    first: String,
    later: String,
    /// Whether the record is of a version that has the later ones.
    has_later: bool,
}

/// The file. An archive of earlier records alone keeps the summary that it has.
pub(super) fn text(rows: &[SummaryRow]) -> String {
    let has_later = rows.iter().any(|row| row.has_later);
    let line = |(first, later): (&str, &str)| match has_later {
        true => format!("{first},{later}\n"),
        false => format!("{first}\n"),
    };
    let rows = rows.iter().map(|row| (&*row.first, &*row.later));
    [(HEADER, LATER_HEADER)].into_iter().chain(rows).map(line).collect()
}

/// How often a run writes the summary before it leaves that to the runs that keep changing it.
const ROUNDS: usize = 4;

/// Makes the summary agree with the records, and returns their names.
///
/// Without locks, a slow shard could put an older summary over a newer one. So each run looks again
/// after it has written, until the summary agrees with the records.
pub(super) fn update(archive: &Archive, owner: Owner, control: &Control) -> Result<Vec<String>> {
    let (path, mut names) = (archive.root.join(FILE), Vec::new());
    for _ in 0..ROUNDS {
        let (mut rows, contents) = (Vec::new(), archive.contents()?);
        names.clear();
        for (done, file) in contents.iter().enumerate() {
            control.checkpoint(Progress::new("writing the summary", done, contents.len()))?;
            match record::name_of(file).map(|name| archive.record(name)) {
                Some(Ok(Some(record))) => {
                    rows.push(row(&record));
                    names.push(record.name);
                }
                // What is damaged or no record at all is for `verify` to report.
                Some(Err(error)) if error.kind() != ErrorKind::Input => return Err(error),
                _ => {}
            }
        }
        let text = text(&rows);
        if fs::read(&path).is_ok_and(|stored| stored == text.as_bytes()) {
            break;
        }
        archive.put(&path, &text, owner)?;
    }
    Ok(names)
}

pub(super) fn row(record: &Record) -> SummaryRow {
    let Record { name, model, instance, program, failure, .. } = record;
    let size = |of: fn(&Sizes) -> Option<u64>| cell(record.sizes.as_ref().and_then(of));
    let measure = |of: fn(&Measured) -> String| cell(record.measured.as_ref().map(of));
    let cells = [
        text_cell(name),
        text_cell(model),
        text_cell(&instance.file),
        cell(instance.pick.as_deref().map(text_cell)),
        failure.as_ref().map_or("done", |failure| failure.kind.label()).into(),
        size(|sizes| sizes.vertices.map(|it| it as u64)),
        size(|sizes| sizes.arcs.map(|it| it as u64)),
        size(|sizes| Some(sizes.rows as u64)),
        size(|sizes| Some(sizes.columns as u64)),
        size(|sizes| Some(sizes.nonzeros)),
        cell(record.files.values().map(|digest| digest.bytes).reduce(u64::saturating_add)),
        measure(|it| format!("{:.6}", it.build_seconds)),
        measure(|it| format!("{:.6}", it.write_seconds)),
        measure(|it| it.memory_bytes.to_string()),
        text_cell(program),
        cell(instance.sha256.as_deref().map(text_cell)),
        cell(failure.as_ref().map(|failure| text_cell(failure.cause()))),
    ];
    let job = record.job.as_ref();
    let later = [
        cell(job.map(|job| job.items)),
        cell(job.map(|job| job.item_types)),
        cell(job.map(JobFacts::capacity_text)),
        cell(job.map(|job| job.dimensions)),
        measure(|it| cell(it.build_cpu_seconds.map(|seconds| format!("{seconds:.6}")))),
    ];
    let has_later = record.experiment.is_some();
    SummaryRow { first: cells.join(","), later: later.join(","), has_later }
}

pub(super) fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// The names of the results that `summary` lists, as far as it can be read.
pub(super) fn names(summary: &[u8]) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(summary);
    let name = |row: csv::StringRecord| Some(row.get(0)?.trim_start_matches('\'').to_owned());
    reader.records().flatten().filter_map(name).filter(|name| name.contains('/')).collect()
}
