//! Seeded lists whose meaning is known. None may be misread without a warning, and one with
//! nothing obscure in it must be read rightly.

use std::collections::{BTreeMap, BTreeSet};

use arcpack::{Choice, Decimal, Instance, Loaded, Warning};
use fastrand::Rng;

use super::{answers, load, options};

const LISTS: u64 = 1500;

/// Headers for the name, the length, the demand, the material, the diameter, the weight, the price
/// and the stock, and the word for a total.
#[rustfmt::skip]
const LANGUAGES: [[&[&str]; 9]; 8] = [
    [&["Part", "Item name", "Description", "Mark"], &["Length", "Cut length", "Len", "Finished Length", "cutLength"], &["Qty", "No. off", "Quantity required", "Pcs", "Nos"], &["Material", "Species", "Section", "Profile", "Grade"], &["Dia", "Diameter", "Ø", "Thickness"], &["Weight (kg)", "Total weight"], &["Price", "Unit cost"], &["On hand", "In stock", "Qty"], &["Total", "TOTAL:", "Sum"]],
    [&["Bezeichnung", "Teil"], &["Länge", "Zuschnittlänge", "Laenge"], &["Anzahl", "Stk.", "Menge"], &["Werkstoff", "Holzart", "Profil"], &["Durchmesser", "Stärke"], &["Gewicht"], &["Preis", "Einzelpreis"], &["Bestand", "Vorrat"], &["Summe", "Gesamt"]],
    [&["Désignation", "Repère"], &["Longueur", "Long."], &["Qté", "Quantité", "Nb"], &["Matière", "Essence"], &["Diamètre", "Épaisseur"], &["Poids"], &["Prix", "Prix unitaire"], &["En stock", "Disponible"], &["Total", "Totaux"]],
    [&["Pieza", "Descripción"], &["Longitud", "Largo"], &["Cantidad", "Uds."], &["Material", "Perfil"], &["Diámetro", "Espesor"], &["Peso"], &["Precio"], &["Existencias"], &["Total", "Suma"]],
    [&["Onderdeel", "Naam"], &["Lengte", "Zaaglengte"], &["Aantal", "Stuks"], &["Materiaal", "Profiel"], &["Dikte"], &["Gewicht"], &["Prijs"], &["Voorraad"], &["Totaal"]],
    [&["Descrizione", "Pezzo"], &["Lunghezza"], &["Quantità", "Pezzi"], &["Materiale", "Profilo"], &["Diametro"], &["Peso"], &["Prezzo"], &["Giacenza"], &["Totale"]],
    [&["Nazwa", "Element"], &["Długość"], &["Ilość", "Szt."], &["Materiał", "Gatunek"], &["Średnica"], &["Masa"], &["Cena"], &["Stan"], &["Razem"]],
    [&["Наименование", "Деталь"], &["Длина"], &["Количество", "Кол-во"], &["Материал", "Профиль"], &["Диаметр"], &["Вес"], &["Цена"], &["Остаток"], &["Итого", "Всего"]],
];
const NAMES: [&str; 8] =
    ["post", "rail, top", "Sprosse", "B1", "étai", "door stile", "7a", "полка"];
const MATERIALS: [[&str; 3]; 4] = [
    ["oak", "Pine", "larch"],
    ["IPE 200", "HEA 100", "RHS 80x40"],
    ["2x4", "2x6", "4x4"],
    ["S235", "S355", "S275"],
];
const HARMLESS: [(&str, [&str; 3]); 5] = [
    ("Notes", ["", "sand first", "see drawing"]),
    ("Room", ["hall", "porch", "hall"]),
    ("Angle", ["45", "90", "22"]),
    ("Due", ["2025-03-01", "2025-03-08", ""]),
    ("Order no", ["1041", "1041", "1077"]),
];

/// What a list means: per name, length in millimetres and material, the demand.
type Meaning = BTreeMap<(String, Decimal, usize), u64>;

struct Writer {
    rng: Rng,
    words: [&'static [&'static str]; 9],
    delimiter: &'static str,
    has_decimal_comma: bool,
    /// Whether anything was written that no reader could be sure of.
    is_obscure: bool,
}

/// How lengths are written.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    Bare,
    Thousands,
    InHeader(&'static str, i64),
    InCells,
    UnitColumn,
    Fractions,
    FeetAndInches,
    TwoColumns,
}

struct Piece {
    name: &'static str,
    /// In millimetres, or in sixteenths of an inch.
    steps: i64,
    demand: u64,
    material: usize,
}

/// A header, its cells, and what stands below it in a row of totals.
struct Column(String, Vec<String>, String);

impl Style {
    fn is_imperial(self) -> bool {
        matches!(self, Self::Fractions | Self::FeetAndInches | Self::TwoColumns)
    }
}

impl Writer {
    fn pick<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.rng.usize(..all.len())]
    }

    fn sometimes(&mut self, one_in: u32) -> bool {
        self.rng.u32(..one_in) == 0
    }

    /// One of the headers for a purpose; if it `may_be_unknown`, now and then one that means nothing.
    fn header(&mut self, purpose: usize, may_be_unknown: bool) -> String {
        if may_be_unknown && self.sometimes(12) {
            self.is_obscure = true;
            return format!("Z{}q", ["a", "w", "y", "k", "j", "v", "x", "z"][purpose]);
        }
        let header = self.pick(self.words[purpose]);
        if self.sometimes(5) { header.to_uppercase() } else { header.into() }
    }

    fn decimal(&self, number: Decimal) -> String {
        number.normalize().to_string().replace('.', if self.has_decimal_comma { "," } else { "." })
    }

    fn inches(&mut self, sixteenths: i64) -> String {
        let (whole, part) = (sixteenths / 16, sixteenths % 16);
        let common = 1 << part.trailing_zeros().min(4);
        match (part, self.rng.u8(..3)) {
            (0, _) => whole.to_string(),
            (8, 0) => format!("{whole}½"),
            (_, 1) => format!("{whole}-{}/{}", part / common, 16 / common),
            _ => format!("{whole} {}/{}", part / common, 16 / common),
        }
    }

    fn lengths(&mut self, style: Style, pieces: &[Piece]) -> Vec<Column> {
        let mut header = self.header(1, matches!(style, Style::Bare | Style::InCells));
        let mut beside = Vec::new();
        let mut cell = |steps: i64| match style {
            Style::Thousands if steps >= 1000 => {
                let separator = if self.has_decimal_comma { "." } else { "," };
                format!("{}{separator}{:03}", steps / 1000, steps % 1000)
            }
            Style::Bare | Style::Thousands => steps.to_string(),
            Style::InHeader(_, per) => self.decimal(Decimal::from(steps) / Decimal::from(per)),
            Style::InCells | Style::UnitColumn => {
                let (unit, per) = self.pick(&[("mm", 1), ("cm", 10), ("m", 1000)]);
                let number = self.decimal(Decimal::from(steps) / Decimal::from(per));
                beside.push(unit.to_owned());
                if style == Style::InCells { format!("{number} {unit}") } else { number }
            }
            Style::Fractions => self.inches(steps) + "\"",
            Style::FeetAndInches => {
                format!("{}'{}{}\"", steps / 192, self.pick(&[" ", "-"]), self.inches(steps % 192))
            }
            Style::TwoColumns => {
                beside.push(self.inches(steps % 192));
                (steps / 192).to_string()
            }
        };
        let cells = pieces.iter().map(|piece| cell(piece.steps)).collect();
        let by_demand = self.rng.bool();
        let sum: i64 =
            pieces.iter().map(|it| it.steps * if by_demand { it.demand as i64 } else { 1 }).sum();
        let total = match style {
            Style::Bare => sum.to_string(),
            Style::InHeader(_, per) => self.decimal(Decimal::from(sum) / Decimal::from(per)),
            _ => String::new(),
        };
        match style {
            Style::InHeader(unit, _) => {
                header += &self.pick(&[" (_)", " [_]", ", _"]).replace('_', unit)
            }
            Style::TwoColumns => header += " (ft)",
            _ => {}
        }
        let mut columns = vec![Column(header, cells, total)];
        match style {
            Style::UnitColumn => columns.push(Column("Unit".into(), beside, String::new())),
            Style::TwoColumns => columns.push(Column("Inches".into(), beside, String::new())),
            _ => {}
        }
        columns
    }

    fn text(&mut self, columns: &[Column], has_totals: bool) -> String {
        let line = |cell: &dyn Fn(&Column) -> &str| {
            let quoted = |cell: &str| match cell.contains(self.delimiter) || cell.contains('"') {
                true => format!("\"{}\"", cell.replace('"', "\"\"")),
                false => cell.to_owned(),
            };
            columns
                .iter()
                .map(|column| quoted(cell(column)))
                .collect::<Vec<_>>()
                .join(self.delimiter)
        };
        let header = line(&|column| &column.0);
        let mut lines: Vec<String> =
            (0..columns[0].1.len()).map(|row| line(&|column| &column.1[row])).collect();
        let totals = has_totals.then(|| line(&|column| &column.2));
        if lines.len() > 1 && self.sometimes(6) {
            let at = self.rng.usize(1..lines.len());
            lines.insert(at, self.pick(&["", "\n_", "_"]).replace('_', &header));
        }
        lines.extend(totals);
        let title = self.pick(&["", "", "Cut list\n", "Job 1041\nHall B\n\n"]);
        format!("{title}{header}\n{}\n", lines.join("\n")).replace('\n', self.pick(&["\n", "\r\n"]))
    }
}

/// A list of items, perhaps one of bins, and what they mean.
struct Job {
    items: String,
    bins: Option<String>,
    meaning: Meaning,
    /// Per material, the length of its bar in millimetres, its cost and its quantity.
    stock: BTreeSet<(usize, Decimal, Decimal, u64)>,
    is_obscure: bool,
    has_decimal_comma: bool,
}

fn generate(seed: u64) -> Job {
    use Style::*;
    let mut rng = Rng::with_seed(seed);
    let (words, delimiter) =
        (LANGUAGES[rng.usize(..LANGUAGES.len())], [",", ";", "\t"][rng.usize(..3)]);
    let has_decimal_comma = delimiter == ";" || (delimiter == "\t" && rng.bool());
    let mut w = Writer { rng, words, delimiter, has_decimal_comma, is_obscure: false };
    let units = [InHeader("mm", 1), InHeader("cm", 10), InHeader("m", 1000)];
    let style = w.pick(
        &[
            &units[..],
            &[Bare, Bare, Thousands, InCells, UnitColumn, Fractions, FeetAndInches, TwoColumns],
        ]
        .concat(),
    );
    let (kinds, count) = (w.rng.usize(1..=3), w.rng.usize(1..=NAMES.len()));
    let pieces: Vec<Piece> = (NAMES[..count].iter())
        .map(|name| Piece {
            name,
            steps: 10 * w.rng.i64(25..300) + 2 * w.rng.i64(0..2),
            demand: w.rng.u64(1..40),
            material: w.rng.usize(..kinds),
        })
        .collect();
    let cells = |cell: &dyn Fn(usize, &Piece) -> String| {
        pieces.iter().enumerate().map(|(at, it)| cell(at, it)).collect::<Vec<_>>()
    };
    let plain = |header: String, cells| vec![Column(header, cells, String::new())];

    let label = if count > 1 && w.sometimes(3) { "" } else { w.pick(words[8]) };
    let mut columns = vec![
        vec![Column(w.header(0, true), cells(&|_, it| it.name.into()), label.into())],
        w.lengths(style, &pieces),
    ];
    let total = pieces.iter().map(|piece| piece.demand).sum::<u64>().to_string();
    columns.push(vec![Column(w.header(2, true), cells(&|_, it| it.demand.to_string()), total)]);
    let is_diameter = w.sometimes(4);
    let materials = if is_diameter { ["12", "16", "20"] } else { w.pick(&MATERIALS) };
    let material_header = if is_diameter { w.header(4, false) } else { w.header(3, true) };
    if kinds > 1 {
        columns.push(plain(material_header.clone(), cells(&|_, it| materials[it.material].into())));
    }
    if w.sometimes(3) {
        let weights = cells(&|_, it| w.decimal(Decimal::new(it.steps / 7, 1)));
        columns.push(plain(w.header(5, false), weights));
    }
    for (header, texts) in HARMLESS {
        if w.sometimes(4) {
            columns.push(plain(header.into(), cells(&|at, _| texts[at % 3].into())));
        }
    }
    w.rng.shuffle(&mut columns);
    if w.sometimes(3) {
        columns.insert(
            0,
            plain(w.pick(&["Pos", "No.", "#", ""]).into(), cells(&|at, _| (at + 1).to_string())),
        );
    }
    let has_totals = w.sometimes(3);
    let items = w.text(&columns.into_iter().flatten().collect::<Vec<_>>(), has_totals);

    let mut stock = BTreeSet::new();
    let bins = w.sometimes(2).then(|| {
        let (unit, per) = if matches!(style, Bare | Thousands) {
            ("mm", 1)
        } else {
            w.pick(&[("mm", 1), ("m", 1000)])
        };
        let is_per_metre = w.sometimes(3);
        let rows: Vec<(usize, i64, i64, u64)> = (0..kinds)
            .map(|kind| (kind, w.pick(&[5400, 6000]), w.rng.i64(5..90), w.rng.u64(200..400)))
            .collect();
        let cost = |length: i64, price: i64| {
            Decimal::from(price) * if is_per_metre { Decimal::new(length, 3) } else { Decimal::ONE }
        };
        let is_needed = |kind: usize| pieces.iter().any(|piece| piece.material == kind);
        stock.extend(
            rows.iter()
                .filter(|it| is_needed(it.0))
                .map(|it| (it.0, it.1.into(), cost(it.1, it.2), it.3)),
        );
        let lengths =
            rows.iter().map(|it| w.decimal(Decimal::from(it.1) / Decimal::from(per))).collect();
        let mut columns = vec![
            Column(format!("{} ({unit})", words[1][0]), lengths, String::new()),
            Column(
                w.header(6, !is_per_metre) + if is_per_metre { " (€/m)" } else { "" },
                rows.iter().map(|it| it.2.to_string()).collect(),
                String::new(),
            ),
            Column(
                w.header(7, true),
                rows.iter().map(|it| it.3.to_string()).collect(),
                String::new(),
            ),
        ];
        columns.extend((kinds > 1).then(|| {
            Column(
                material_header,
                rows.iter().map(|it| materials[it.0].into()).collect(),
                String::new(),
            )
        }));
        w.rng.shuffle(&mut columns);
        w.text(&columns, false)
    });

    let step = if style.is_imperial() { Decimal::new(15875, 4) } else { Decimal::ONE };
    let meaning = pieces
        .iter()
        .map(|it| ((it.name.into(), step * Decimal::from(it.steps), it.material), it.demand))
        .collect();
    let could_be_thousands = style == Thousands
        || (matches!(style, InHeader("m", _) | InCells | UnitColumn) && delimiter == "\t");
    Job {
        items,
        bins,
        meaning,
        stock,
        is_obscure: w.is_obscure || could_be_thousands,
        has_decimal_comma,
    }
}

/// Whether `instance` has the job's pieces, in the same groups, and each group its own stock.
fn is_as_meant(instance: &Instance, job: &Job) -> bool {
    let millimetres = [("cm", 100), ("in", 254), ("m", 10_000)]
        .iter()
        .find(|it| it.0 == instance.unit(0).symbol());
    let millimetres = Decimal::new(millimetres.map_or(10, |it| it.1), 1);
    let mut pieces: Vec<_> = job.meaning.iter().collect();
    let mut materials = BTreeMap::new();
    let all_are_meant = instance.items.iter().all(|item| {
        let is_it = |((name, length, _), demand): &(&(String, Decimal, usize), &u64)| {
            let is_renamed = job.meaning.keys().all(|key| item.name.as_ref() != Some(&key.0));
            (is_renamed || item.name.as_ref() == Some(name))
                && item.options == [[length / millimetres]]
                && item.demand == **demand
        };
        let Some(at) = pieces.iter().position(is_it) else { return false };
        let material = pieces.remove(at).0.2;
        *materials.entry(&item.group).or_insert(material) == material
    });
    let stock = instance.bins.iter().filter_map(|bin| {
        Some((*materials.get(&bin.group)?, bin.capacity[0] * millimetres, bin.cost, bin.quantity?))
    });
    let has_stock = match job.bins {
        Some(_) => stock.collect::<BTreeSet<_>>() == job.stock,
        None => instance.bins[0].capacity[0] * millimetres == 6096.into(),
    };
    let are_groups_apart = materials.values().collect::<BTreeSet<_>>().len() == materials.len();
    all_are_meant && pieces.is_empty() && are_groups_apart && has_stock
}

#[test]
fn no_list_is_misread_without_a_warning() {
    let lists = std::env::var("ARCPACK_LISTS").map_or(LISTS, |count| count.parse().unwrap());
    let (mut faults, mut flagged, mut obscure) = (Vec::new(), 0, 0);
    for seed in 0..lists {
        let job = generate(seed);
        let capacity = job.bins.is_none().then_some(("capacity", "6096mm"));
        let outcome =
            load(&job.items, job.bins.as_deref(), &options(&capacity)).map(|it| it.instance);
        let is_flagged = outcome.as_ref().map_or(true, |instance| !instance.warnings.is_empty());
        let is_right = outcome.as_ref().is_ok_and(|instance| is_as_meant(instance, &job));
        flagged += u64::from(is_flagged);
        obscure += u64::from(job.is_obscure);
        if !(is_right && !is_flagged || job.is_obscure && is_flagged) {
            let said = |it: Instance| {
                format!(
                    "{}\n{}\n{:?}",
                    super::items(&it),
                    super::bins(&it),
                    it.warnings.first().map(|it| &it.message)
                )
            };
            let outcome = outcome.map_or_else(|error| error.to_string(), said);
            faults.push(format!(
                "seed {seed}\n{}{}{outcome}\n",
                job.items,
                job.bins.unwrap_or_default()
            ));
        }
    }
    println!("{lists} lists, {obscure} obscure, {flagged} flagged");
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(25)].join("\n")
    );
    assert!(flagged > 0, "the obscure lists raise warnings");
}

/// What the author of `job` would answer, who knows what each unknown header means.
fn true_answer<'a>(job: &Job, doubt: &'a Warning) -> &'a Choice {
    const FACTS: [&str; 5] = ["Zwq=size", "Zyq=demand", "Zkq=group", "Zxq=cost", "Zzq=quantity"];
    let mark = if job.has_decimal_comma { "comma" } else { "point" };
    let is_true = |choice: &&Choice| {
        choice.value == mark || FACTS.iter().any(|it| choice.value.ends_with(it))
    };
    doubt.choices.iter().find(is_true).unwrap_or(&doubt.choices[0])
}

#[test]
fn true_answers_lead_to_the_job_that_was_meant() {
    let (mut faults, mut asked) = (Vec::new(), 0);
    for (seed, job) in
        (0..LISTS / 2).map(|seed| (seed, generate(seed))).filter(|it| it.1.is_obscure)
    {
        let capacity = job.bins.is_none().then(|| ("capacity".into(), "6096mm".into()));
        let (items, bins) = (job.items.clone().into(), job.bins.clone());
        let mut lists = answers::Job { items, bins, options: Vec::from_iter(capacity) };
        let mut fault = lists.check_answers().err();
        let mut rounds = 0;
        while let Ok(Loaded { instance, .. }) = lists.read() {
            if instance.warnings.is_empty() || rounds == 3 {
                let is_right = instance.warnings.is_empty() && is_as_meant(&instance, &job);
                fault = fault
                    .or((!is_right)
                        .then(|| format!("{:?} {}", lists.options, super::items(&instance))));
                break;
            }
            lists =
                instance.warnings.iter().fold(lists, |lists, it| lists.with(true_answer(&job, it)));
            rounds += 1;
        }
        asked += u64::from(rounds > 0 && lists.read().is_ok());
        faults.extend(
            fault.map(|it| {
                format!("seed {seed}\n{}{}{it}\n", job.items, job.bins.unwrap_or_default())
            }),
        );
    }
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(12)].join("\n")
    );
    assert!(asked > LISTS / 20, "{asked}");
}
