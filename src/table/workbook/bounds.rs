//! How much memory calamine will take for a workbook, found before it takes any.

use std::io::{BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::damaged;
use crate::control::{Control, Tally};
use crate::error::{Error, Result};
use crate::instance::limits;
use crate::io::source::too_large;
use crate::text::grouped;

pub(super) const SHEETS: usize = 1_000;
/// Cells in the rectangles that the sheets of an .xls or .ods file span. calamine holds them all,
/// filled or not.
const SPANNED_CELLS: usize = 10_000_000;
/// What calamine keeps of such a cell: its value, its formula, and a copy while it is read.
const BYTES_PER_CELL: usize = 96;
/// What it keeps per byte of the parts of an .xlsx file that it holds whole. Strings and styles
/// take more room as values than as their shortest XML.
const BYTES_PER_STRING_TAG: usize = 56;
const BYTES_PER_OTHER_TAG: usize = 512;

/// The formats that are zip archives.
pub(super) enum Zipped {
    Xlsx,
    Ods,
}

/// Unpacks the XML of an archive without keeping it, to learn its true size, and counts what
/// calamine will hold of it.
pub(super) fn unzip(bytes: &[u8], tally: &Tally) -> Result<Zipped> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut unpacked, mut format) = (0, None);
    let mut piece = vec![0; 1 << 16];
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        tally.add(0, 256 + name.len())?;
        let per_tag = match &*name {
            _ if name.ends_with("sharedstrings.xml") => BYTES_PER_STRING_TAG,
            _ if name.ends_with("styles.xml") && name.contains('/') => BYTES_PER_OTHER_TAG,
            _ if name.ends_with("workbook.xml") || name.ends_with(".rels") => BYTES_PER_STRING_TAG,
            _ => 0,
        };
        match &*name {
            "content.xml" => format = Some(Zipped::Ods),
            _ if name.ends_with("workbook.xml") => format = format.or(Some(Zipped::Xlsx)),
            _ => {}
        }
        // A reader of XML holds each tag and each text whole, so the longest one counts.
        let (mut run, mut longest) = (0, 0);
        while let length @ 1.. = part.read(&mut piece).map_err(damaged)? {
            unpacked += length as u64;
            if unpacked > limits::FILE_BYTES {
                return Err(
                    too_large(limits::FILE_BYTES).help("that is its size once it is unpacked")
                );
            }
            let tags = memchr::memchr_iter(b'<', &piece[..length]).count();
            let merges = memchr::memmem::find_iter(&piece[..length], "mergeCell").count();
            run = if tags == 0 { run + length } else { 0 };
            let held = if per_tag > 0 {
                length + tags * per_tag / 2
            } else {
                3 * run.saturating_sub(longest) + 32 * merges
            };
            longest = longest.max(run);
            tally.add(0, held).and_then(|()| tally.work(0, length))?;
        }
    }
    if let Some(Zipped::Ods) = format {
        count_ods(archive.by_name("content.xml").map_err(damaged)?, tally)?;
    }
    format.ok_or_else(|| {
        Error::input("this is a zip archive, and no .xlsx or .ods workbook")
            .help("unpack it, or save the workbook as .xlsx")
    })
}

/// Counts the rectangles that the sheets of an .ods file span. One tag may stand for a million rows.
fn count_ods(content: impl Read, tally: &Tally) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    reader.config_mut().check_end_names = false;
    reader.config_mut().expand_empty_elements = true;
    let attribute = |tag: &BytesStart, name: &str| {
        let value = tag.attributes().with_checks(false).flatten().find(|it| it.key.0 == name);
        value.map(|it| it.value.trim().parse::<usize>().unwrap_or(usize::MAX))
    };
    let mut buffer = Vec::new();
    // Of the sheets that are done, and of this one: its rows, filled rows and filled columns.
    let (mut spanned, mut counted) = (0usize, 0usize);
    let (mut rows, mut height, mut width) = (0usize, 0usize, 0usize);
    // Of this row, how often it stands and how far it has come; of this cell, how often it stands.
    let (mut row_repeats, mut columns, mut copies) = (1usize, 0usize, 0usize);
    loop {
        buffer.clear();
        let mut text = 0;
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => match tag.name().0 {
                "table:table" if copies == 0 => {
                    spanned = spanned.saturating_add(height.saturating_mul(width));
                    (rows, height, width) = (0, 0, 0);
                }
                "table:table-row" if copies == 0 => {
                    row_repeats = attribute(&tag, "table:number-rows-repeated").unwrap_or(1);
                    (rows, columns) = (rows.saturating_add(row_repeats.max(1)), 0);
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let repeats = attribute(&tag, "table:number-columns-repeated").unwrap_or(1);
                    columns = columns.saturating_add(repeats);
                    let is_filled = |key: &str| key.contains("value") || key == "table:formula";
                    if tag.attributes().with_checks(false).flatten().any(|it| is_filled(it.key.0)) {
                        (height, width) = (rows, width.max(columns));
                        (copies, text) =
                            (repeats.saturating_mul(row_repeats).max(1), tag.len() / 2);
                    } else if columns > repeats {
                        // Empty cells before another are held until the sheet is trimmed.
                        text = (columns - repeats).min(1 << 14).saturating_sub(width)
                            * BYTES_PER_CELL
                            / 2;
                    }
                }
                "text:s" => text = attribute(&tag, "text:c").unwrap_or(1).min(1 << 15),
                _ => {}
            },
            Event::End(tag) if tag.name().0.ends_with("table-cell") => copies = 0,
            Event::Text(own) => text = own.len() + 32,
            Event::Eof => return Ok(()),
            _ => {}
        }
        let cells = spanned.saturating_add(height.saturating_mul(width));
        if cells > SPANNED_CELLS {
            return Err(too_many_cells(cells, tally));
        }
        tally.add(
            0,
            ((cells - counted) * BYTES_PER_CELL)
                .saturating_add(text.saturating_mul(copies.max(1)).saturating_mul(2)),
        )?;
        counted = cells;
    }
}

/// Counts the records of an .xls file and the copies of its shared strings, and gives the number of
/// cells that its sheets may span.
pub(super) fn xls_cells(bytes: &[u8], control: &Control, tally: &Tally) -> Result<usize> {
    const SHARED_STRINGS: u16 = 0x00fc;
    const CONTINUE: u16 = 0x003c;
    const SHARED_LABEL: u16 = 0x00fd;
    /// A record of six bytes can make a cell.
    const BYTES_PER_BYTE: usize = 10;
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    if file.is_stream("EncryptedPackage") {
        return Err(damaged("it has a password"));
    }
    let part = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"));
    let part =
        part.map_err(|_| Error::input("this is a document of another kind, and no .xls workbook"))?;
    if part.len() > bytes.len() as u64 {
        return Err(damaged("it is cut short"));
    }
    let mut held = bytes.len() * BYTES_PER_BYTE;
    tally.add(0, held)?;
    let mut stream = Vec::new();
    part.take(bytes.len() as u64).read_to_end(&mut stream).map_err(damaged)?;
    let (mut rest, mut table, mut is_in_table, mut lengths) =
        (&stream[..], Vec::new(), false, Vec::new());
    while let [a, b, c, d, tail @ ..] = rest {
        let (kind, length) =
            (u16::from_le_bytes([*a, *b]), usize::from(u16::from_le_bytes([*c, *d])));
        let Some((data, tail)) = tail.split_at_checked(length) else { break };
        is_in_table = kind == SHARED_STRINGS || (is_in_table && kind == CONTINUE);
        if is_in_table {
            table.push(data);
        } else if !table.is_empty() {
            lengths = string_lengths(&std::mem::take(&mut table));
        }
        if let (SHARED_LABEL, Some(&[a, b, c, d])) = (kind, data.get(6..10)) {
            let copies =
                2 * lengths.get(u32::from_le_bytes([a, b, c, d]) as usize).copied().unwrap_or(0);
            held = held.saturating_add(copies);
            tally.add(0, copies)?;
        }
        rest = tail;
    }
    limits::at_most(16 * limits::FILE_BYTES, held, "bytes of cells")?;
    let room = control
        .memory_left()
        .map_or(usize::MAX, |left| usize::try_from(left).unwrap_or(usize::MAX));
    Ok((room.saturating_sub(held) / BYTES_PER_CELL).clamp(1 << 10, SPANNED_CELLS))
}

/// The bytes of each string in the records of a table of shared strings. A string may go on in the
/// next record, which then starts with a byte that says how wide its characters are.
fn string_lengths(records: &[&[u8]]) -> Vec<usize> {
    let mut records = records.iter().copied();
    let mut data = records.next().and_then(|first| first.get(8..)).unwrap_or_default();
    let mut lengths = Vec::new();
    let mut next = || {
        if data.is_empty() {
            data = records.next()?;
        }
        let mut take = |count: usize| {
            data.split_off(..count)
                .map(|it| it.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte)))
        };
        let (characters, flags) = (take(2)?, take(1)?);
        let runs = if flags & 8 == 0 { 0 } else { take(2)? };
        let mut extra = (4 * runs).saturating_add(if flags & 4 == 0 { 0 } else { take(4)? });
        let (mut left, mut width) = (characters, 1 + (flags & 1));
        while left * width > data.len() {
            left -= data.len() / width;
            let (flags, rest) = records.next()?.split_first()?;
            (width, data) = (1 + usize::from(flags & 1), rest);
        }
        data = &data[left * width..];
        while extra > data.len() {
            extra -= data.len();
            data = records.next()?;
        }
        data = &data[extra..];
        Some(characters * width)
    };
    lengths.extend(std::iter::from_fn(&mut next));
    lengths
}

/// The error for sheets that span more `cells` than the limit on them, or on memory, allows.
pub(super) fn too_many_cells(cells: usize, tally: &Tally) -> Error {
    let past_limit = || {
        Error::limit(format!(
            "the sheets span {} cells, past the limit of {}",
            grouped(cells),
            grouped(SPANNED_CELLS)
        ))
    };
    let error = if cells > SPANNED_CELLS {
        past_limit()
    } else {
        tally.add(0, cells * BYTES_PER_CELL).err().unwrap_or_else(past_limit)
    };
    error.help("clear any cell far from the list, or save the workbook as .xlsx")
}
