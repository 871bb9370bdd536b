//! The cutting plan: each pattern as a bar to scale, or as a bar per dimension, above its cut list.
//!
//! Equal pieces too narrow to tell apart are drawn as one striped block, so the size of the
//! picture follows the number of patterns and not the counts. The cut list is always complete.

use std::fmt::{self, Formatter};

use rust_decimal::Decimal;

use super::svg::{Colour, Font, GREY, INK, Rect, Sheet, WHITE};
use super::totals::Totals;
use super::words;
use crate::instance::Instance;
use crate::solution::{Packing, Pattern, Placement};
use crate::text::{counted, grouped};

const WIDTH: f64 = 880.0;
const MARGIN: f64 = 24.0;
const RIGHT: f64 = WIDTH - MARGIN;
const LINE: f64 = 20.0;
/// Pieces narrower than this are not drawn one by one.
const NARROWEST: f64 = 5.0;

const TITLE: Font = Font::new(20.0).bold();
const COUNT: Font = Font::new(18.0).bold().flush_right();
const HEADING: Font = Font::new(13.0).bold();
const NOTE: Font = Font::new(12.0).in_colour(GREY);
const NAME: Font = Font::new(11.0);
const SIZE: Font = Font::new(12.0).bold();

const FILLS: &str = r##"<defs>
<pattern id="waste" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M3 0V6" stroke="#c3c9d2"/></pattern>
<pattern id="many" width="3" height="8" patternUnits="userSpaceOnUse"><path d="M1.5 0V8" stroke="#1f2937" stroke-opacity="0.25"/></pattern>
</defs>"##;

pub(super) fn write(f: &mut Formatter, instance: &Instance, packing: &Packing) -> fmt::Result {
    let title = instance.name.as_deref().unwrap_or(match instance.dimension_count() {
        1 => "Cutting plan",
        _ => "Packing plan",
    });
    let mut plan = Plan::new(instance, packing);
    plan.header(title, packing);
    for (number, pattern) in (1..).zip(&packing.patterns) {
        plan.pattern(number, pattern);
    }
    f.write_str(&plan.sheet.finish(title, WIDTH, plan.y + MARGIN))
}

struct Plan<'a> {
    instance: &'a Instance,
    sheet: Sheet,
    /// Per item.
    colours: Vec<Colour>,
    /// The top of what is drawn next.
    y: f64,
    /// Where patterns start, to the right of their counts.
    left: f64,
    /// Per dimension, the largest capacity in use, which spans the sheet.
    longest: Vec<Decimal>,
    /// With several dimensions, the room for their names before the bars and their loads after.
    gutters: (f64, f64),
}

impl<'a> Plan<'a> {
    fn new(instance: &'a Instance, packing: &Packing) -> Self {
        let (patterns, dimensions) = (|| packing.patterns.iter(), 0..instance.dimension_count());
        let longest = |d: usize| {
            patterns()
                .map(|pattern| instance.bins[pattern.bin].capacity[d])
                .max()
                .unwrap_or_default()
        };
        let counts = patterns().map(|pattern| COUNT.width(&times(pattern.count)));
        let names = dimensions.clone().map(|d| NOTE.width(&words::dimension(instance, d)));
        let loads = patterns().flat_map(|pattern| {
            dimensions.clone().map(move |d| NOTE.width(&usage(instance, pattern, d)))
        });
        let mut sheet = Sheet::default();
        sheet.add(format_args!("{FILLS}"));
        Self {
            instance,
            sheet,
            colours: colours(instance, packing),
            y: MARGIN,
            left: MARGIN + counts.fold(0.0, f64::max) + 12.0,
            gutters: (names.fold(0.0, f64::max).min(130.0) + 8.0, loads.fold(0.0, f64::max) + 8.0),
            longest: dimensions.map(longest).collect(),
        }
    }

    fn header(&mut self, title: &str, packing: &Packing) {
        let instance = self.instance;
        let totals = Totals::new(instance, packing);
        self.sheet.text(MARGIN, self.y + 10.0, TITLE, &TITLE.shorten(title, RIGHT - MARGIN));
        self.y += 26.0;

        let mut facts = vec![words::verdict(packing, &totals), counted(totals.pieces, "piece")];
        if let [material] = totals.material.as_slice() {
            let share = words::percent(material.waste, material.capacity);
            facts.push(format!("waste {} ({share})", material.waste));
        }
        if !instance.kerf.is_zero() {
            facts.push(format!("kerf {}", instance.kerf.normalize()));
        }
        self.y += self.sheet.paragraph(MARGIN, self.y, RIGHT - MARGIN, Font::new(13.0), &facts);
        if instance.bins.len() > 1 {
            let used = totals.used.iter().enumerate().filter(|&(_, &used)| used > 0);
            let stock = used.map(|(bin, &used)| format!("{} {}", times(used), self.bin(bin)));
            let stock: Vec<String> = stock.collect();
            self.y += self.sheet.paragraph(MARGIN, self.y, RIGHT - MARGIN, NOTE, &stock);
        }
    }

    /// `offcut (2210)`.
    fn bin(&self, bin: usize) -> String {
        let capacity = words::list(&self.instance.bins[bin].capacity);
        format!("{} ({capacity})", words::bin(self.instance, bin))
    }

    fn pattern(&mut self, number: usize, pattern: &Pattern) {
        let (instance, room) = (self.instance, RIGHT - self.left);
        let placements = words::longest_first(instance, pattern);
        let one_bar = self.longest.len() == 1;
        self.y += 14.0;

        let (bin, note) = match one_bar {
            true => (self.bin(pattern.bin), words::load_and_waste(instance, pattern)),
            false => (words::bin(instance, pattern.bin), counted(pattern.pieces(), "piece")),
        };
        let heading = format!("Pattern {number}: {bin}");
        let heading = HEADING.shorten(&heading, room - NOTE.width(&note) - 16.0);
        self.sheet.text(self.left, self.y + LINE / 2.0, HEADING, &heading);
        self.sheet.text(RIGHT, self.y + LINE / 2.0, NOTE.flush_right(), &note);
        self.y += LINE + 2.0;

        let top = self.y;
        if one_bar {
            let track = Rect { x: self.left, y: top, width: room, height: 38.0 };
            self.bar(track, pattern, &placements, 0);
            self.y += track.height + 4.0;
        } else {
            (0..self.longest.len()).for_each(|d| self.gauge(pattern, &placements, d));
        }
        let middle = top.midpoint(self.y - 4.0);
        self.sheet.text(self.left - 12.0, middle, COUNT, &times(pattern.count));

        let entry = |placement: &Placement| {
            let size = words::list(words::size(instance, placement));
            let name = words::piece(instance, placement.item, placement.option);
            (self.colours[placement.item], format!("{} {name} ({size})", times(placement.count)))
        };
        let entries: Vec<_> = placements.iter().map(entry).collect();
        self.y += self.sheet.key(self.left, self.y, room, &entries);
    }

    /// One of several dimensions: its name, a slim bar, and its load.
    fn gauge(&mut self, pattern: &Pattern, placements: &[Placement], d: usize) {
        let (before, after) = self.gutters;
        let x = self.left + before;
        let track = Rect { x, y: self.y, width: (RIGHT - after - x).max(50.0), height: 18.0 };
        let middle = track.y + track.height / 2.0;
        let name = NOTE.shorten(&words::dimension(self.instance, d), before - 7.0);
        self.sheet.text(self.left, middle, NOTE, &name);
        self.bar(track, pattern, placements, d);
        self.sheet.text(RIGHT, middle, NOTE.flush_right(), &usage(self.instance, pattern, d));
        self.y += track.height + 4.0;
    }

    /// Dimension `d` of a bin, on a track that the longest bin would fill.
    fn bar(&mut self, track: Rect, pattern: &Pattern, placements: &[Placement], d: usize) {
        let (instance, longest) = (self.instance, self.longest[d]);
        let scaled = |length: Decimal| track.width * words::share(length, longest);
        let kerf = if d == 0 { instance.kerf } else { Decimal::ZERO };
        let bar = Rect { width: scaled(instance.bins[pattern.bin].capacity[d]), ..track };
        let used = (bar.width - scaled(pattern.waste[d])
            + scaled(kerf) * pattern.pieces().saturating_sub(1) as f64)
            .clamp(0.0, bar.width);
        let rest = Rect { x: bar.x + used, width: bar.width - used, ..bar };
        self.sheet.rect(rest, "url(#waste)", Some(GREY));
        // What shows of this between the pieces is the kerf.
        self.sheet.rect(Rect { width: used, ..bar }, INK, None);

        let mut x = bar.x;
        for placement in placements {
            let size = words::size(instance, placement)[d];
            let first = Rect { x, width: scaled(size), ..bar };
            self.run(first, scaled(kerf), placement, size);
            x += (first.width + scaled(kerf)) * placement.count as f64;
        }
        if used > 0.0 {
            self.sheet.rect(Rect { width: used, ..bar }, "none", Some(INK));
        }
        if self.longest.len() == 1 {
            // Parting the last piece from the rest takes one more cut.
            let left =
                pattern.waste[0].saturating_sub(kerf.saturating_mul(pattern.pieces().into()));
            let label = format!("{} left", left.normalize());
            if left > Decimal::ZERO && NOTE.width(&label) + 8.0 < rest.width {
                let (x, y) = centre(rest);
                self.sheet.tag(x, y, NOTE, &label, WHITE);
            }
        }
    }

    /// The equal pieces of `placement`, starting at `first`, with `gap` between them.
    fn run(&mut self, first: Rect, gap: f64, placement: &Placement, size: Decimal) {
        let fill = self.colours[placement.item].pale();
        let pitch = first.width + gap;
        let all = Rect { width: (pitch * placement.count as f64 - gap).max(0.0), ..first };
        let name = words::piece(self.instance, placement.item, placement.option);
        let length = size.normalize().to_string();
        let labelled = SIZE.width(&length) + 4.0 <= first.width;
        if first.width >= NARROWEST {
            for copy in 0..placement.count {
                let piece = Rect { x: first.x + pitch * copy as f64, ..first };
                self.sheet.rect(piece, fill, Some(INK));
                if labelled {
                    self.label(piece, &length, &name);
                }
            }
        } else if !size.is_zero() {
            self.sheet.rect(all, fill, None);
            self.sheet.rect(all, "url(#many)", (all.width >= 2.0).then_some(INK));
        }
        let label = format!("{} {length}", times(placement.count));
        if !labelled && SIZE.width(&label) + 10.0 <= all.width {
            let (x, y) = centre(all);
            self.sheet.tag(x, y, SIZE, &label, fill);
        }
    }

    /// The size of a piece, with as much of its name below as is worth reading.
    fn label(&mut self, piece: Rect, size: &str, name: &str) {
        let ((x, y), room) = (centre(piece), piece.width - 6.0);
        if self.longest.len() == 1 && NAME.width(name).min(44.0) <= room {
            self.sheet.text(x, y - 7.0, SIZE.centred(), size);
            self.sheet.text(x, y + 7.0, NAME.centred(), &NAME.shorten(name, room));
        } else {
            self.sheet.text(x, y, SIZE.centred(), size);
        }
    }
}

/// A colour per item, such that items that share a bin differ for as long as the palette lasts.
fn colours(instance: &Instance, packing: &Packing) -> Vec<Colour> {
    let mut homes = vec![Vec::new(); instance.items.len()];
    for (at, pattern) in packing.patterns.iter().enumerate() {
        pattern.items.iter().for_each(|placement| homes[placement.item].push(at));
    }
    let mut taken = vec![[false; Colour::COUNT]; packing.patterns.len()];
    let choose = |(item, homes): (usize, &Vec<usize>)| {
        let mut candidates = (item..item + Colour::COUNT).map(|index| index % Colour::COUNT);
        let free = candidates.find(|&index| homes.iter().all(|&at| !taken[at][index]));
        let index = free.unwrap_or(item % Colour::COUNT);
        homes.iter().for_each(|&at| taken[at][index] = true);
        Colour::nth(index)
    };
    homes.iter().enumerate().map(choose).collect()
}

fn centre(area: Rect) -> (f64, f64) {
    (area.x + area.width / 2.0, area.y + area.height / 2.0)
}

/// `1,200 ×`.
fn times(count: impl Into<u128>) -> String {
    format!("{} ×", grouped(count.into()))
}

/// `3.5 of 4 (87.5%)`.
fn usage(instance: &Instance, pattern: &Pattern, d: usize) -> String {
    let (load, capacity) = (pattern.load[d], instance.bins[pattern.bin].capacity[d]);
    format!("{} of {} ({})", load.normalize(), capacity.normalize(), words::percent(load, capacity))
}
