//! The plan as one SVG picture: what to buy, then each pattern as a bar to scale, or as a bar per
//! dimension, above its list of pieces.

use std::fmt::{self, Formatter};

use rust_decimal::Decimal;

use super::bar::{Bar, Colours, DrawnRun, Segment};
use super::phrases::fill;
use super::plan::{Plan, Run, Setup};
use super::poster::{GAP, HEADING, LINE, MARGIN, NOTE, Poster, RIGHT};
use super::svg::{Font, GREY, INK, Rect, WHITE};
use super::words::{self, vector};

/// With several dimensions, the most bars side by side.
const MOST_GAUGES: usize = 4;
/// The most names given for equal pieces or bins.
const MOST_NAMES: usize = 3;

const COUNT: Font = Font::new(18.0).bold().flush_right();
const NAME: Font = Font::new(11.0);
const SIZE: Font = Font::new(12.0).bold();

const FILLS: &str = r##"<defs>
<pattern id="waste" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M3 0V6" stroke="#c3c9d2"/></pattern>
<pattern id="many" width="3" height="8" patternUnits="userSpaceOnUse"><path d="M1.5 0V8" stroke="#1f2937" stroke-opacity="0.25"/></pattern>
</defs>"##;

pub(super) fn write(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    let mut picture = Picture::new(plan);
    picture.poster.tables([plan.purchases(), plan.left_out(), plan.extras()]);
    for section in &plan.sections {
        if plan.has_groups {
            picture.poster.group_heading(&words::group(section.group));
        }
        section.setups.iter().for_each(|setup| picture.setup(setup));
    }
    picture.poster.tables([plan.offcut_list(&plan.offcuts()), plan.group_totals()]);
    let summary = if plan.sections.is_empty() { Vec::new() } else { plan.summary() };
    f.write_str(&picture.poster.finish(&summary))
}

struct Picture<'a> {
    plan: &'a Plan<'a>,
    poster: Poster,
    colours: Colours<'a>,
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
        let facts = [vec![plan.verdict("bin")], plan.settings()].concat();
        let mut poster = Poster::new(&plan.warnings, plan.title(), &facts, &plan.remarks());
        poster.canvas.add(format_args!("{FILLS}"));
        let (colours, longest) = (Colours::new(plan), plan.longest_bin());
        Self { plan, poster, colours, left, longest, track: RIGHT - left - gutter }
    }

    fn setup(&mut self, setup: &'a Setup) {
        let (plan, instance, room) = (self.plan, self.plan.instance, RIGHT - self.left);
        self.poster.y += GAP;
        let capacity = vector(instance, &instance.bins[setup.pattern.bin].capacity);
        let heading = format!("Pattern {}: {capacity}", setup.number);
        let bins = words::abridged(&words::bins(instance, &setup.bins), MOST_NAMES);
        let heading = match bins.is_empty() {
            _ if plan.is_balanced() => plan.balanced_bin(setup),
            true => heading,
            false => format!("{heading} ({bins})"),
        };
        let note = if plan.is_one_dimensional() { plan.account(setup) } else { String::new() };
        let note = NOTE.shorten(&note, 0.6 * room);
        let heading = HEADING.shorten(&heading, room - NOTE.width(&note) - 16.0);
        self.poster.canvas.text(self.left, self.poster.y + LINE / 2.0, HEADING, &heading);
        self.poster.canvas.text(RIGHT, self.poster.y + LINE / 2.0, NOTE.flush_right(), &note);
        self.poster.y += LINE + 2.0;

        let top = self.poster.y;
        if plan.is_one_dimensional() {
            self.cut_bar(setup)
        } else {
            self.gauges(setup)
        }
        let (middle, count) = (top.midpoint(self.poster.y), times(setup.count()));
        self.poster.canvas.text(self.left - 12.0, middle, COUNT, &count);
        self.poster.y += 4.0;

        let entry = |run: &Run| {
            let (name, size) = (self.name(run), vector(instance, run.size));
            (self.colours.of(run), format!("{name}: {} {size}", times(run.count)))
        };
        let entries: Vec<_> = setup.runs.iter().map(entry).collect();
        self.poster.y += self.poster.canvas.legend(self.left, self.poster.y, room, &entries);
    }

    fn name(&self, run: &Run) -> String {
        words::abridged(&words::pieces(self.plan.instance, run), MOST_NAMES)
    }

    /// The only dimension, on the scale that all bars share, with its leftover labelled.
    fn cut_bar(&mut self, setup: &'a Setup) {
        let track = Rect { x: self.left, y: self.poster.y, width: self.track, height: 38.0 };
        let bar = Bar::new(self.plan, setup, 0, self.longest);
        self.bar(track, &bar, setup.waste.is_offcut);
        bar.runs.iter().for_each(|run| self.label(track, run));
        if let Some(label) = self.plan.leftover(setup) {
            let leftover = place(track, bar.leftover);
            let [x, y] = leftover.centre();
            if NOTE.width(&label) + 8.0 < leftover.width {
                self.poster.canvas.tag(x, y, NOTE, &label, WHITE);
            } else {
                self.poster.canvas.text(track.x + track.width * bar.width + 6.0, y, NOTE, &label);
            }
        }
        self.poster.y += track.height;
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
            let y = self.poster.y + HEIGHT * (d / across) as f64;
            let track = Rect { x, y: y + 15.0, width: pitch - GAP, height: 13.0 };
            let (font, load) = (NAME.in_colour(GREY), setup.pattern.load[d]);
            let load = font.shorten(&fill(instance, d, load, capacity), 0.8 * track.width);
            let name =
                NAME.shorten(&words::dimension(instance, d), track.width - font.width(&load));
            self.poster.canvas.text(x, y + 6.0, NAME, &name);
            self.poster.canvas.text(x + track.width, y + 6.0, font.flush_right(), &load);
            self.bar(track, &Bar::new(self.plan, setup, d, capacity), false);
        }
        self.poster.y += HEIGHT * rows as f64 - 4.0;
    }

    fn bar(&mut self, track: Rect, bar: &Bar, is_offcut: bool) {
        let whole = Rect { width: track.width * bar.width, ..track };
        self.poster.canvas.rect(whole, if is_offcut { "none" } else { "url(#waste)" }, Some(GREY));
        // What shows of this between the pieces is the kerf.
        self.poster.canvas.rect(place(track, bar.cut), INK, None);
        for DrawnRun { run, whole, pieces } in &bar.runs {
            let (fill, whole) = (self.colours.of(run).pale(), place(track, *whole));
            pieces
                .iter()
                .for_each(|&piece| self.poster.canvas.rect(place(track, piece), fill, Some(INK)));
            if pieces.is_empty() {
                self.poster.canvas.rect(whole, fill, None);
                self.poster.canvas.rect(whole, "url(#many)", (whole.width >= 2.0).then_some(INK));
            }
        }
        // A trim stays visible however short it is, by reaching above and below the bar.
        for &span in &bar.unusable {
            let Rect { x, y, width, height } = place(track, span);
            self.poster.canvas.rect(
                Rect { x, y: y - 2.0, width, height: height + 4.0 },
                GREY,
                Some(GREY),
            );
        }
    }

    /// Each piece's size, with as much of its name as is worth reading; or one label for them all.
    fn label(&mut self, track: Rect, DrawnRun { run, whole, pieces }: &DrawnRun) {
        let (size, name) = (self.plan.instance.show(0, run.size[0]), self.name(run));
        let room = pieces.first().map_or(0.0, |piece| track.width * piece.width - 6.0);
        if SIZE.width(&size) > room + 2.0 {
            let (label, whole) = (format!("{} {size}", times(run.count)), place(track, *whole));
            if SIZE.width(&label) + 10.0 <= whole.width {
                let ([x, y], background) = (whole.centre(), self.colours.of(run).pale());
                self.poster.canvas.tag(x, y, SIZE, &label, background);
            }
            return;
        }
        for [x, y] in pieces.iter().map(|&piece| place(track, piece).centre()) {
            if NAME.width(&name).min(44.0) <= room {
                self.poster.canvas.text(x, y - 7.0, SIZE.centred(), &size);
                self.poster.canvas.text(x, y + 7.0, NAME.centred(), &NAME.shorten(&name, room));
            } else {
                self.poster.canvas.text(x, y, SIZE.centred(), &size);
            }
        }
    }
}

fn place(track: Rect, span: Segment) -> Rect {
    Rect { x: track.x + track.width * span.start, width: track.width * span.width, ..track }
}

/// `1200 ×`.
fn times(count: impl fmt::Display) -> String {
    format!("{count} ×")
}
