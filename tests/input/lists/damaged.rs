//! Seeded lists that are read with no question, each damaged with one unknown column, row or number
//! format. The job stays the same, or the reader stops. It must stop where the damage means
//! something, and must not where it is known to be harmless.

use arcpack::{Control, Input, Instance, Result};
use fastrand::Rng;

use super::files::zipped;
use super::{bins, items, options};

const LISTS: u64 = 500;

/// A table, of which the first row is the header.
#[derive(Clone, Debug, Default)]
struct Sheet {
    rows: Vec<Vec<String>>,
    /// Lines above the header.
    title: Option<String>,
    /// A column and its number format, and a hidden row. Either makes it a workbook.
    format: Option<(usize, &'static str)>,
    hidden: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Effect {
    Harmless,
    Unknown,
    Meaningful,
}

/// The items, and the bins or else bars of 6000. The last two columns are a size and a count.
fn sound(rng: &mut Rng) -> Vec<Sheet> {
    let count = rng.usize(4..9);
    let mut sheet = |header: &str, count: usize, row: &dyn Fn(usize, &mut Rng) -> String| {
        let rows = [header.into()].into_iter().chain((0..count).map(|at| row(at, rng)));
        let rows = rows.map(|row: String| row.split(',').map(String::from).collect()).collect();
        Sheet { rows, ..Sheet::default() }
    };
    let part = |at, rng: &mut Rng| format!("p{at},{},{}", 7 * rng.u32(60..400), rng.u32(2..30));
    let bar = |at, rng: &mut Rng| {
        format!("b{at},{},{},{}", rng.u32(9..60), 3000 + 600 * at, rng.u32(2..9))
    };
    let pod = |at, rng: &mut Rng| {
        format!("p{at},{}m,{},{}", 50 * rng.u32(1..30), 128 * rng.u32(1..40), rng.u32(2..30))
    };
    let node = |at, rng: &mut Rng| {
        format!("n{at},0.{},{},{},{}", rng.u32(11..99), 2 << at, 8192 << at, rng.u32(2..9))
    };
    match count % 3 {
        0 => vec![sheet("Part,Length,Qty", count, &part)],
        1 => vec![
            sheet("Part,Length,Qty", count, &part),
            sheet("Name,Price,Length,On hand", 4, &bar),
        ],
        _ => vec![
            sheet("pod,cpu,memory (MiB),replicas", count, &pod),
            sheet("name,price,cpu,memory (MiB),available", 4, &node),
        ],
    }
}

fn add_column(sheet: &mut Sheet, rng: &mut Rng) -> Effect {
    let word: String = (0..5).map(|_| char::from(*rng.choice(b"bdfjkqvxz").unwrap())).collect();
    let unknown = rng
        .choice([word.clone(), word.to_uppercase(), format!("{word} 2"), String::new()])
        .unwrap();
    let kind = rng.u8(..9);
    let cell = |at: usize, rng: &mut Rng| match kind {
        0 => [5, 2, 2, 7][at % 4].to_string(),
        1 => (11 * rng.u32(20..90) + 1).to_string(),
        2 => format!("{}.{}", rng.u32(1..9), rng.u32(11..99)),
        3 => ["merbau", "jarrah"][at % 2].into(),
        4 => ["yes", "no"][at % 2].into(),
        5 => if at == 2 { "640" } else { "" }.into(),
        6 => format!("2025-03-{:02}", rng.u32(1..4)),
        7 => format!("see the drawing of {} first", rng.u32(..)),
        _ => String::new(),
    };
    let place = rng.usize(1..=sheet.rows[0].len());
    sheet.rows[0].insert(place, unknown);
    sheet.rows[1..].iter_mut().enumerate().for_each(|(at, row)| row.insert(place, cell(at, rng)));
    if kind < 6 { Effect::Meaningful } else { Effect::Harmless }
}

fn add_row(sheet: &mut Sheet, rng: &mut Rng) -> Effect {
    let (width, length) = (sheet.rows[0].len(), sheet.rows.len());
    let row = |first: &str, count: String| {
        [vec![first.into()], vec![String::new(); width - 2], vec![count]].concat()
    };
    let counts: u32 =
        sheet.rows[1..].iter().map(|row| row[width - 1].parse::<u32>().unwrap()).sum();
    let (at, new, effect) = match rng.u8(..8) {
        0 => (length, row("Check every size on site.", String::new()), Effect::Harmless),
        1 => (length, row("Total", counts.to_string()), Effect::Harmless),
        2 => (rng.usize(1..length), row("", String::new()), Effect::Harmless),
        3 => (rng.usize(2..length), row("zqv", String::new()), Effect::Unknown),
        4 => (rng.usize(1..=length), row("zqv", "97".into()), Effect::Meaningful),
        5 => (0, sheet.rows[1].clone(), Effect::Meaningful),
        6 => {
            sheet.title = rng.choice(["Kerf: 3", "Make 997 sets", "Hall x997"]).map(String::from);
            return Effect::Meaningful;
        }
        _ => {
            sheet.hidden = Some(rng.usize(1..length));
            return Effect::Meaningful;
        }
    };
    sheet.rows.insert(at, new);
    effect
}

fn add_format(sheet: &mut Sheet, rng: &mut Rng) -> Effect {
    let formats = [
        ("#,##0.00", Effect::Harmless),
        ("[Red]0_)", Effect::Harmless),
        ("0.0E+00", Effect::Unknown),
        ("0&quot; zqv&quot;", Effect::Meaningful),
        ("0.0,", Effect::Meaningful),
        ("yyyy-mm-dd", Effect::Meaningful),
    ];
    let (format, effect) = rng.choice(formats).unwrap();
    sheet.format = Some((sheet.rows[0].len() - rng.usize(1..=2), format));
    effect
}

impl Sheet {
    fn saved(&self) -> Vec<u8> {
        if self.format.is_none() && self.hidden.is_none() {
            let lines = self.title.iter().cloned().chain(self.rows.iter().map(|row| row.join(",")));
            return lines.map(|line| line + "\n").collect::<String>().into();
        }
        let (column, format) = self.format.unwrap_or((0, "General"));
        let cell = |(at, text): (usize, &String)| match text.parse::<f64>() {
            Ok(_) => format!("<c s=\"{}\"><v>{text}</v></c>", u8::from(at == column)),
            Err(_) => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
        };
        let row = |(at, row): (usize, &Vec<String>)| {
            let cells: String = row.iter().enumerate().map(cell).collect();
            format!(
                "<row r=\"{}\" hidden=\"{}\">{cells}</row>",
                at + 1,
                u8::from(self.hidden == Some(at))
            )
        };
        let rows: String = self.rows.iter().enumerate().map(row).collect();
        const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        let link = |kind: &str, target: &str| {
            format!(
                "<Relationships><Relationship Id=\"r\" Type=\"{KIND}/{kind}\" Target=\"{target}\"/></Relationships>"
            )
        };
        let parts = [
            ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
            ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/a.xml")),
            (
                "xl/workbook.xml",
                format!(
                    "<workbook xmlns:r=\"{KIND}\"><sheets><sheet name=\"a\" r:id=\"r\"/></sheets></workbook>"
                ),
            ),
            (
                "xl/styles.xml",
                format!(
                    "<styleSheet><numFmts><numFmt numFmtId=\"164\" formatCode=\"{format}\"/></numFmts><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"164\"/></cellXfs></styleSheet>"
                ),
            ),
            (
                "xl/worksheets/a.xml",
                format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
            ),
        ];
        zipped(&parts.map(|(name, content)| (name.into(), content)))
    }
}

/// The job as text, if nothing stops the reader.
fn read(sheets: &[Sheet]) -> Result<String> {
    let capacity = (sheets.len() == 1).then_some(("capacity", "6000"));
    let mut options = options(&capacity);
    options.strict = true;
    let stock = sheets.get(1).map(|sheet| Input::bytes("bins.csv", sheet.saved()));
    let parts = Input::bytes("items.csv", sheets[0].saved());
    let instance = Instance::load(parts, stock, &options, &Control::default())?.instance;
    Ok(format!("{}\n{}", items(&instance), bins(&instance)))
}

#[test]
fn damage_leaves_the_job_as_it_is_or_stops_the_reader() {
    let (mut faults, mut stopped) = (Vec::new(), 0);
    for seed in 0..LISTS {
        let mut rng = Rng::with_seed(seed);
        let mut sheets = sound(&mut rng);
        let Ok(job) = read(&sheets) else {
            faults.push(format!("seed {seed}, undamaged: {:?}", read(&sheets)));
            continue;
        };
        let damage = rng.choice([add_column, add_column, add_row, add_format]).unwrap();
        let which = rng.usize(..sheets.len());
        let effect = damage(&mut sheets[which], &mut rng);
        let outcome = read(&sheets);
        stopped += u64::from(outcome.is_err());
        let is_right = match &outcome {
            Ok(damaged) => *damaged == job && effect != Effect::Meaningful,
            Err(_) => effect != Effect::Harmless,
        };
        faults.extend(
            (!is_right)
                .then(|| format!("seed {seed}, {effect:?}: {:?}\n{outcome:?}", sheets[which])),
        );
    }
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(12)].join("\n")
    );
    assert!((LISTS / 4..LISTS).contains(&stopped), "{stopped}");
}
