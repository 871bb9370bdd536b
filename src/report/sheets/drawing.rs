//! One sheet to scale, with its length from left to right and its corner at the top left.
//!
//! Nothing is told by colour alone. A piece is outlined and has its name, its size as it lies, and
//! an arrow if it has a grain. Waste is hatched, and an offcut is white. Each cut has its number in a black
//! disc, and each panel that is cut from the sheet has its letter in the margin.

use rust_decimal::Decimal;

use super::plan::{CutSheet, PanelPlan};
use crate::instance::CutDirection;
use crate::report::svg::{Canvas, Colour, Font, GREY, INK, Rect, WHITE};
use crate::report::words::{self, share};
use crate::solution::{Cut, PlacedPiece, Rectangle};

/// The width of a drawing with its margins, and the greatest height of a sheet in it.
pub(super) const WIDTH: f64 = 832.0;
const TALLEST: f64 = 520.0;
/// Around the sheet, for the numbers of the first cuts and the letters of the panels.
const MARGIN: f64 = 22.0;
/// Between the lines of the hatching.
const HATCH: f64 = 9.0;
const DISC: f64 = 8.5;
/// More cuts than this would hide the pieces, so they are not numbered.
const MOST_NUMBERS: usize = 200;

const NUMBER: Font = Font::new(10.5).bold().centred().in_colour(WHITE);
const LETTER: Font = Font::new(14.0).bold().centred();
/// The sizes of text that are tried on a piece.
const TEXT_SIZES: [f64; 3] = [13.0, 11.0, 9.0];
/// A name is worth shortening to so many times the size of its text.
const SHORTEST_NAME: f64 = 3.5;
/// The room that the arrow of a grain takes.
const ARROW: [f64; 2] = [22.0, 9.0];

impl PanelPlan<'_> {
    /// The length that spans a drawing, so that all sheets have one scale.
    pub fn span(&self) -> Decimal {
        let longest = |d: usize| self.setups().map(|it| it.sides[d]).max().unwrap_or_default();
        let ratio = Decimal::from((WIDTH - 2.0 * MARGIN) as u32) / Decimal::from(TALLEST as u32);
        longest(0).max(longest(1) * ratio)
    }
}

/// Draws `sheet` with its top left margin at `corner`. Returns the height of the drawing.
pub(super) fn draw(
    canvas: &mut Canvas,
    corner: [f64; 2],
    plan: &PanelPlan,
    sheet: &CutSheet,
    span: Decimal,
) -> f64 {
    let origin = corner.map(|it| it + MARGIN);
    let mut drawing = SheetDrawing { canvas, plan, origin, span, taken: Vec::new() };
    let [length, width] = sheet.sides;
    let whole = drawing.place(&Rectangle { x: 0.into(), y: 0.into(), length, width });
    drawing.hatch(whole);
    sheet.cutting.leftovers.iter().for_each(|leftover| drawing.leftover(leftover));
    sheet.pattern.layout.iter().for_each(|piece| drawing.piece(piece));
    sheet.cutting.cuts.iter().for_each(|cut| drawing.line(cut));
    drawing.letters(sheet, whole);
    if sheet.cutting.cuts.len() <= MOST_NUMBERS {
        (1..).zip(&sheet.cutting.cuts).for_each(|(number, cut)| drawing.number(number, cut, whole));
    }
    whole.height + 2.0 * MARGIN
}

struct SheetDrawing<'a> {
    canvas: &'a mut Canvas,
    plan: &'a PanelPlan<'a>,
    /// Where the corner of the sheet lies.
    origin: [f64; 2],
    span: Decimal,
    /// The texts and the numbers so far, which a further number keeps clear of.
    taken: Vec<Rect>,
}

impl SheetDrawing<'_> {
    fn scaled(&self, length: Decimal) -> f64 {
        (WIDTH - 2.0 * MARGIN) * share(length, self.span)
    }

    fn place(&self, area: &Rectangle) -> Rect {
        Rect {
            x: self.origin[0] + self.scaled(area.x),
            y: self.origin[1] + self.scaled(area.y),
            width: self.scaled(area.length),
            height: self.scaled(area.width),
        }
    }

    /// The hatching is one path and no pattern, which browsers would print as a coarse bitmap.
    fn hatch(&mut self, whole: Rect) {
        let Rect { x, y, width, height } = whole;
        let line = |at: u32| {
            let sum = HATCH * f64::from(at);
            let (right, left) = (sum.min(width), (sum - height).max(0.0));
            format!(
                "M{:.1} {:.1}l{:.1} {:.1}",
                x + right,
                y + sum - right,
                left - right,
                right - left
            )
        };
        let lines: String = (1..=((width + height) / HATCH) as u32).map(line).collect();
        self.canvas.add(format_args!(r#"<path d="{lines}" stroke="{GREY}" stroke-width="0.6"/>"#));
        self.canvas.rect(whole, "none", Some(INK));
    }

    fn leftover(&mut self, leftover: &Rectangle) {
        let (area, size) =
            (self.place(leftover), self.plan.bare_size(&[leftover.length, leftover.width]));
        let font = Font::new(11.0).in_colour(GREY);
        if self.plan.is_offcut(leftover) {
            self.canvas.rect(area, WHITE, Some(GREY));
            self.label(area, "offcut to keep", &size, false);
        } else if font.width(&size) + 24.0 < area.width && area.height > 24.0 {
            let [x, y] = area.centre();
            self.canvas.tag(x, y, font, &size, WHITE);
            self.taken.push(Rect::around([x, y], [font.width(&size), 11.0]));
        }
    }

    fn piece(&mut self, piece: &PlacedPiece) {
        let (instance, area) = (self.plan.instance, self.place(&piece.rectangle()));
        self.canvas.rect(area, Colour::nth(piece.item).pale().pale(), Some(INK));
        let (name, size) =
            (words::item(instance, piece.item), self.plan.bare_size(&[piece.length, piece.width]));
        self.label(area, &name, &size, !instance.may_turn(piece.item));
    }

    /// Writes as much of a name and a size as `area` has room for: on two lines or on one, level or
    /// upright, and at last only one of the two. The arrow of a grain is always level.
    fn label(&mut self, area: Rect, name: &str, size: &str, has_grain: bool) {
        let whole = TEXT_SIZES.into_iter().flat_map(|text_size| {
            let wordings = [Wording::TwoLines, Wording::OneLine];
            [false, true]
                .into_iter()
                .flat_map(move |is_upright| wordings.map(|it| (text_size, is_upright, it)))
        });
        let halves = [Wording::SizeAlone, Wording::NameAlone].into_iter();
        let halves =
            halves.flat_map(|it| [false, true].map(|is_upright| (TEXT_SIZES[2], is_upright, it)));
        let caption = whole.chain(halves).find_map(|(text_size, is_upright, wording)| {
            let texts = Vec::new();
            Caption { texts, text_size, is_upright, has_grain }.worded(wording, area, name, size)
        });
        match caption {
            Some(caption) => self.caption(area.centre(), &caption),
            None if has_grain && area.width >= ARROW[0] && area.height >= 6.0 => {
                self.arrow(area.centre())
            }
            // A number would hide so small a piece.
            None => self.taken.push(area),
        }
    }

    fn caption(&mut self, [x, y]: [f64; 2], caption: &Caption) {
        let Caption { ref texts, text_size, is_upright, has_grain } = *caption;
        let (font, pitch) = (Font::new(text_size).centred(), caption.pitch());
        let along = texts.iter().map(|text| font.bold().width(text)).fold(0.0, f64::max);
        let [width, height] = turned([along, pitch * texts.len() as f64], is_upright);
        let (text, arrow) = match caption.has_arrow_beside(texts.len()) {
            true => ([x - ARROW[0] / 2.0, y], [x + width / 2.0, y]),
            false => ([x, y - ARROW[1] / 2.0], [x, y + height / 2.0]),
        };
        let [x, y] = if has_grain { text } else { [x, y] };
        self.taken.push(Rect::around([x, y], [width, height]));
        if is_upright {
            self.canvas.add(format_args!(r#"<g transform="rotate(-90 {x:.1} {y:.1})">"#));
        }
        for (at, text) in texts.iter().enumerate() {
            let down = pitch * (at as f64 - (texts.len() - 1) as f64 / 2.0);
            self.canvas.text(x, y + down, if at == 0 { font.bold() } else { font }, text);
        }
        if is_upright {
            self.canvas.add(format_args!("</g>"));
        }
        if has_grain {
            self.arrow(arrow);
        }
    }

    fn arrow(&mut self, [x, y]: [f64; 2]) {
        self.taken.push(Rect::around([x, y], ARROW));
        self.canvas.add(format_args!(
            r#"<path class="grain" d="M{:.1} {y:.1}m4-3l-4 3 4 3m-4-3h18m-4-3l4 3-4 3" fill="none" stroke="{INK}"/>"#,
            x - 9.0
        ));
    }

    /// Where a cut starts, in the middle of its kerf, and how long it is.
    fn course(&self, cut: &Cut) -> ([f64; 2], f64) {
        let (panel, middle) = (cut.panel, cut.at + self.plan.instance.kerf / Decimal::TWO);
        let [x, y] = cut.direction.orient([cut.direction.orient([panel.x, panel.y])[0], middle]);
        (
            [self.origin[0] + self.scaled(x), self.origin[1] + self.scaled(y)],
            self.scaled(cut.length()),
        )
    }

    /// The earlier its stage, the bolder a cut is drawn.
    fn line(&mut self, cut: &Cut) {
        let ([x, y], length) = self.course(cut);
        let (way, weight) =
            (cut.direction.orient(['h', 'v'])[0], if cut.stage == 1 { 3.0 } else { 1.4 });
        self.canvas.add(format_args!(
            r#"<path d="M{x:.1} {y:.1}{way}{length:.1}" stroke="{INK}" stroke-width="{weight}"/>"#
        ));
    }

    fn letters(&mut self, sheet: &CutSheet, whole: Rect) {
        let Some(first) = sheet.cutting.cuts.first() else { return };
        for (name, strip) in &sheet.sawing.strips {
            let area = self.place(strip);
            let ([x, y], room) = match first.direction {
                CutDirection::Length => {
                    ([whole.x + whole.width + MARGIN / 2.0, area.centre()[1]], area.height)
                }
                CutDirection::Width => {
                    ([area.centre()[0], whole.y + whole.height + MARGIN / 2.0], area.width)
                }
            };
            if room >= 10.0 {
                self.canvas.text(x, y, LETTER, name);
            }
        }
    }

    /// Puts the number of a cut where it first hides nothing: in the margin for the first stage, and
    /// else on the cut. One that finds no room is left out, since the list of cuts has it too.
    fn number(&mut self, number: usize, cut: &Cut, whole: Rect) {
        let (start, length) = self.course(cut);
        let [along, across] = cut.direction.orient(start);
        let in_margin = cut.direction.orient([whole.x, whole.y])[0] - MARGIN / 2.0;
        let first = (2.0 * DISC).min(length / 2.0);
        let on_cut =
            (0..).map(|at| first + DISC * f64::from(at)).take_while(|&it| it <= length - first);
        let places =
            (cut.stage == 1).then_some(in_margin).into_iter().chain(on_cut.map(|it| along + it));
        let radius = if number < 100 { DISC } else { DISC + 2.0 };
        let mut discs =
            places.map(|it| Rect::around(cut.direction.orient([it, across]), [2.0 * radius; 2]));
        let Some(disc) = discs.find(|disc| !self.taken.iter().any(|it| it.overlaps(disc))) else {
            return;
        };
        let [x, y] = disc.centre();
        self.canvas.add(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" stroke="{WHITE}"/>"#
        ));
        self.canvas.text(x, y, NUMBER, &number.to_string());
        self.taken.push(disc);
    }
}

/// The text on a piece.
struct Caption {
    texts: Vec<String>,
    text_size: f64,
    is_upright: bool,
    has_grain: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wording {
    TwoLines,
    OneLine,
    SizeAlone,
    NameAlone,
}

impl Caption {
    /// This caption with its texts, if `area` has room for them.
    fn worded(self, wording: Wording, area: Rect, name: &str, size: &str) -> Option<Self> {
        let font = Font::new(self.text_size).bold();
        let lines = if wording == Wording::TwoLines { 2 } else { 1 };
        let arrow = match () {
            () if !self.has_grain => [0.0; 2],
            () if self.has_arrow_beside(lines) => [ARROW[0], 0.0],
            () => [0.0, ARROW[1]],
        };
        let [along, across] =
            turned([area.width - arrow[0], area.height - arrow[1]], self.is_upright);
        let shortened = |room: f64| {
            (room >= font.width(name).min(SHORTEST_NAME * self.text_size))
                .then(|| font.shorten(name, room))
        };
        let along = along - 3.0;
        let texts = match wording {
            Wording::TwoLines => vec![shortened(along)?, size.into()],
            Wording::OneLine => {
                let rest = format!(" \u{a0}{size}");
                vec![shortened(along - font.width(&rest))? + &rest]
            }
            Wording::SizeAlone => vec![size.into()],
            Wording::NameAlone => vec![shortened(along)?],
        };
        let fits = texts.iter().all(|text| font.width(text) <= along + 0.01);
        (fits && self.pitch() * lines as f64 <= across - 1.0).then_some(Self { texts, ..self })
    }

    fn pitch(&self) -> f64 {
        1.15 * self.text_size
    }

    /// The arrow of a grain stands after one level line, and else below the text.
    fn has_arrow_beside(&self, lines: usize) -> bool {
        lines == 1 && !self.is_upright
    }
}

fn turned([width, height]: [f64; 2], is_upright: bool) -> [f64; 2] {
    if is_upright { [height, width] } else { [width, height] }
}
