//! The plan as one SVG picture: what to buy, then each pattern as a bar to scale, or as a bar per
//! dimension, above its list of pieces.

use std::fmt::{self, Formatter};

use rust_decimal::Decimal;

use super::bar::{Bar, Colours, DrawnRun, Segment};
use super::phrases::fill;
use super::plan::{Plan, Run, Setup};
use super::svg::{Canvas, Font, GREY, INK, Rect, WHITE};
use super::table::Table;
use super::words::{self, vector};

const WIDTH: f64 = 880.0;
const MARGIN: f64 = 24.0;
const RIGHT: f64 = WIDTH - MARGIN;
const ROOM: f64 = RIGHT - MARGIN;
const LINE: f64 = 20.0;
const GAP: f64 = 14.0;
/// With several dimensions, the most bars side by side.
const MOST_GAUGES: usize = 4;
/// The most names given for equal pieces or bins.
const MOST_NAMES: usize = 3;

const TITLE: Font = Font::new(20.0).bold();
const GROUP: Font = Font::new(16.0).bold();
const COUNT: Font = Font::new(18.0).bold().flush_right();
const HEADING: Font = Font::new(13.0).bold();
const PLAIN: Font = Font::new(13.0);
const NOTE: Font = Font::new(12.0).in_colour(GREY);
const NAME: Font = Font::new(11.0);
const SIZE: Font = Font::new(12.0).bold();

const FILLS: &str = r##"<defs>
<pattern id="waste" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M3 0V6" stroke="#c3c9d2"/></pattern>
<pattern id="many" width="3" height="8" patternUnits="userSpaceOnUse"><path d="M1.5 0V8" stroke="#1f2937" stroke-opacity="0.25"/></pattern>
</defs>"##;

pub(super) fn write(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    let mut picture = Picture::new(plan);
    picture.warnings();
    picture.header();
    for table in [plan.purchases(), plan.left_out(), plan.extras()] {
        picture.table(&table);
    }
    for section in &plan.sections {
        if plan.has_groups {
            picture.group_heading(&words::group(section.group));
        }
        section.setups.iter().for_each(|setup| picture.setup(setup));
    }
    for table in [plan.offcut_list(), plan.group_totals()] {
        picture.table(&table);
    }
    picture.summary();
    f.write_str(&picture.canvas.finish(&plan.title(), WIDTH, picture.y + MARGIN))
}

struct Picture<'a> {
    plan: &'a Plan<'a>,
    canvas: Canvas,
    colours: Colours<'a>,
    /// The top of what is drawn next.
    y: f64,
    /// Where patterns start, to the right of their counts.
    left: f64,
    /// In one dimension, the capacity that spans a track, and the track's width. Labels that do
    /// not fit in their leftovers stand to the right of it.
    longest: Decimal,
    track: f64,
}

impl<'a> Picture<'a> {
    fn new(plan: &'a Plan<'a>) -> Self {
        let counts = plan.setups().map(|setup| COUNT.width(&times(setup.count())));
        let left = MARGIN + counts.fold(0.0, f64::max) + 12.0;
        let labels = plan.setups().filter_map(|setup| plan.leftover(setup));
        let gutter = labels.map(|label| NOTE.width(&label) + 6.0).fold(0.0, f64::max);
        let mut canvas = Canvas::default();
        canvas.add(format_args!("{FILLS}"));
        let (colours, longest) = (Colours::new(plan), plan.longest_bin());
        Self { plan, canvas, colours, y: MARGIN, left, longest, track: RIGHT - left - gutter }
    }

    fn warnings(&mut self) {
        for warning in &self.plan.warnings {
            let lines = PLAIN.wrap(&format!("Warning: {warning}"), ROOM - 24.0);
            let height = LINE * lines.len() as f64 + 12.0;
            let area = Rect { x: MARGIN, y: self.y, width: ROOM, height };
            self.canvas.rect(area, "#fff7e0", Some(INK));
            for (at, line) in lines.iter().enumerate() {
                self.canvas.text(
                    MARGIN + 12.0,
                    self.y + 6.0 + LINE * (at as f64 + 0.5),
                    PLAIN,
                    line,
                );
            }
            self.y += height + GAP;
        }
    }

    fn header(&mut self) {
        let plan = self.plan;
        self.canvas.text(MARGIN, self.y + 10.0, TITLE, &TITLE.shorten(&plan.title(), ROOM));
        self.y += 26.0;
        let facts = [vec![plan.verdict("bin")], plan.settings()].concat();
        self.y += self.canvas.paragraph(MARGIN, self.y, ROOM, PLAIN, &facts);
        self.y += self.canvas.paragraph(MARGIN, self.y, ROOM, PLAIN, &plan.remarks());
    }

    fn table(&mut self, table: &Table) {
        if !table.is_empty() {
            self.y += GAP;
            self.y += self.canvas.table(MARGIN, self.y, ROOM, table);
        }
    }

    fn group_heading(&mut self, name: &str) {
        self.y += GAP + LINE;
        self.canvas.text(MARGIN, self.y, GROUP, &GROUP.shorten(name, ROOM));
        self.y += GAP;
        self.canvas.rule(MARGIN, self.y, ROOM, INK);
    }

    fn summary(&mut self) {
        if !self.plan.sections.is_empty() {
            self.y += GAP;
            self.y += self.canvas.paragraph(MARGIN, self.y, ROOM, NOTE, &self.plan.summary());
        }
    }

    fn setup(&mut self, setup: &'a Setup) {
        let (plan, instance, room) = (self.plan, self.plan.instance, RIGHT - self.left);
        self.y += GAP;
        let capacity = vector(instance, &instance.bins[setup.pattern.bin].capacity);
        let heading = format!("Pattern {}: {capacity}", setup.number);
        let bins = words::abridged(&words::bins(instance, &setup.bins), MOST_NAMES);
        let heading = if bins.is_empty() { heading } else { format!("{heading} ({bins})") };
        let note = if plan.is_one_dimensional() { plan.account(setup) } else { String::new() };
        let note = NOTE.shorten(&note, 0.6 * room);
        let heading = HEADING.shorten(&heading, room - NOTE.width(&note) - 16.0);
        self.canvas.text(self.left, self.y + LINE / 2.0, HEADING, &heading);
        self.canvas.text(RIGHT, self.y + LINE / 2.0, NOTE.flush_right(), &note);
        self.y += LINE + 2.0;

        let top = self.y;
        if plan.is_one_dimensional() {
            self.cut_bar(setup)
        } else {
            self.gauges(setup)
        }
        self.canvas.text(self.left - 12.0, top.midpoint(self.y), COUNT, &times(setup.count()));
        self.y += 4.0;

        let entry = |run: &Run| {
            let (name, size) = (self.name(run), vector(instance, run.size));
            (self.colours.of(run), format!("{name}: {} {size}", times(run.count)))
        };
        let entries: Vec<_> = setup.runs.iter().map(entry).collect();
        self.y += self.canvas.legend(self.left, self.y, room, &entries);
    }

    fn name(&self, run: &Run) -> String {
        words::abridged(&words::pieces(self.plan.instance, run), MOST_NAMES)
    }

    /// The only dimension, on the scale that all bars share, with its leftover labelled.
    fn cut_bar(&mut self, setup: &'a Setup) {
        let track = Rect { x: self.left, y: self.y, width: self.track, height: 38.0 };
        let bar = Bar::new(self.plan, setup, 0, self.longest);
        self.bar(track, &bar, setup.waste.is_offcut);
        bar.runs.iter().for_each(|run| self.label(track, run));
        if let Some(label) = self.plan.leftover(setup) {
            let leftover = place(track, bar.leftover);
            let (x, y) = centre(leftover);
            if NOTE.width(&label) + 8.0 < leftover.width {
                self.canvas.tag(x, y, NOTE, &label, WHITE);
            } else {
                self.canvas.text(track.x + track.width * bar.width + 6.0, y, NOTE, &label);
            }
        }
        self.y += track.height;
    }

    /// A slim bar per dimension, each to its own scale, under its name and load.
    fn gauges(&mut self, setup: &'a Setup) {
        const HEIGHT: f64 = 32.0;
        let instance = self.plan.instance;
        let capacity = &instance.bins[setup.pattern.bin].capacity;
        let rows = capacity.len().div_ceil(MOST_GAUGES);
        let across = capacity.len().div_ceil(rows);
        let pitch = (RIGHT - self.left + GAP) / across as f64;
        for (d, &capacity) in capacity.iter().enumerate() {
            let x = self.left + pitch * (d % across) as f64;
            let y = self.y + HEIGHT * (d / across) as f64;
            let track = Rect { x, y: y + 15.0, width: pitch - GAP, height: 13.0 };
            let (font, load) = (NAME.in_colour(GREY), setup.pattern.load[d]);
            let load = font.shorten(&fill(instance, d, load, capacity), 0.8 * track.width);
            let name = words::dimension(instance, d);
            self.canvas.text(
                x,
                y + 6.0,
                NAME,
                &NAME.shorten(&name, track.width - font.width(&load)),
            );
            self.canvas.text(x + track.width, y + 6.0, font.flush_right(), &load);
            self.bar(track, &Bar::new(self.plan, setup, d, capacity), false);
        }
        self.y += HEIGHT * rows as f64 - 4.0;
    }

    fn bar(&mut self, track: Rect, bar: &Bar, is_offcut: bool) {
        let whole = Rect { width: track.width * bar.width, ..track };
        self.canvas.rect(whole, if is_offcut { "none" } else { "url(#waste)" }, Some(GREY));
        // What shows of this between the pieces is the kerf.
        self.canvas.rect(place(track, bar.cut), INK, None);
        for DrawnRun { run, whole, pieces } in &bar.runs {
            let (fill, whole) = (self.colours.of(run).pale(), place(track, *whole));
            pieces.iter().for_each(|&piece| self.canvas.rect(place(track, piece), fill, Some(INK)));
            if pieces.is_empty() {
                self.canvas.rect(whole, fill, None);
                self.canvas.rect(whole, "url(#many)", (whole.width >= 2.0).then_some(INK));
            }
        }
        // A trim stays visible however short it is, by reaching above and below the bar.
        for &span in &bar.unusable {
            let Rect { x, y, width, height } = place(track, span);
            self.canvas.rect(Rect { x, y: y - 2.0, width, height: height + 4.0 }, GREY, Some(GREY));
        }
    }

    /// Each piece's size, with as much of its name as is worth reading; or one label for them all.
    fn label(&mut self, track: Rect, DrawnRun { run, whole, pieces }: &DrawnRun) {
        let (size, name) = (self.plan.instance.show(0, run.size[0]), self.name(run));
        let room = pieces.first().map_or(0.0, |piece| track.width * piece.width - 6.0);
        if SIZE.width(&size) > room + 2.0 {
            let (label, whole) = (format!("{} {size}", times(run.count)), place(track, *whole));
            if SIZE.width(&label) + 10.0 <= whole.width {
                let ((x, y), background) = (centre(whole), self.colours.of(run).pale());
                self.canvas.tag(x, y, SIZE, &label, background);
            }
            return;
        }
        for (x, y) in pieces.iter().map(|&piece| centre(place(track, piece))) {
            if NAME.width(&name).min(44.0) <= room {
                self.canvas.text(x, y - 7.0, SIZE.centred(), &size);
                self.canvas.text(x, y + 7.0, NAME.centred(), &NAME.shorten(&name, room));
            } else {
                self.canvas.text(x, y, SIZE.centred(), &size);
            }
        }
    }
}

fn place(track: Rect, span: Segment) -> Rect {
    Rect { x: track.x + track.width * span.start, width: track.width * span.width, ..track }
}

fn centre(area: Rect) -> (f64, f64) {
    (area.x + area.width / 2.0, area.y + area.height / 2.0)
}

/// `1200 ×`.
fn times(count: impl fmt::Display) -> String {
    format!("{count} ×")
}
