//! The frame of a plan as one SVG picture: its titles, its tables and its closing lines, from the
//! top down.

use super::svg::{Canvas, Font, GREY, INK, Rect};
use super::table::Table;

const WIDTH: f64 = 880.0;
pub(super) const MARGIN: f64 = 24.0;
pub(super) const RIGHT: f64 = WIDTH - MARGIN;
pub(super) const ROOM: f64 = RIGHT - MARGIN;
pub(super) const LINE: f64 = 20.0;
pub(super) const GAP: f64 = 14.0;

const TITLE: Font = Font::new(20.0).bold();
const GROUP: Font = Font::new(16.0).bold();
const PLAIN: Font = Font::new(13.0);
pub(super) const HEADING: Font = Font::new(13.0).bold();
pub(super) const NOTE: Font = Font::new(12.0).in_colour(GREY);

pub(super) struct Poster {
    pub canvas: Canvas,
    /// The top of what is drawn next.
    pub y: f64,
    title: String,
}

impl Poster {
    /// Starts with the warnings, the title, and a paragraph each of `facts` and of `remarks`.
    pub fn new(warnings: &[String], title: String, facts: &[String], remarks: &[String]) -> Self {
        let mut poster = Self { canvas: Canvas::default(), y: MARGIN, title };
        warnings.iter().for_each(|warning| poster.warning(warning));
        poster.canvas.text(MARGIN, poster.y + 10.0, TITLE, &TITLE.shorten(&poster.title, ROOM));
        poster.y += 26.0;
        poster.paragraph(PLAIN, facts);
        poster.paragraph(PLAIN, remarks);
        poster
    }

    fn warning(&mut self, warning: &str) {
        let lines = PLAIN.wrap(&format!("Warning: {warning}"), ROOM - 24.0);
        let height = LINE * lines.len() as f64 + 12.0;
        self.canvas.rect(Rect { x: MARGIN, y: self.y, width: ROOM, height }, "#fff7e0", Some(INK));
        for (at, line) in lines.iter().enumerate() {
            self.canvas.text(MARGIN + 12.0, self.y + 6.0 + LINE * (at as f64 + 0.5), PLAIN, line);
        }
        self.y += height + GAP;
    }

    pub fn paragraph(&mut self, font: Font, phrases: &[String]) {
        self.y += self.canvas.paragraph(MARGIN, self.y, ROOM, font, phrases);
    }

    /// Draws those of `tables` that have rows.
    pub fn tables(&mut self, tables: impl IntoIterator<Item = Table>) {
        for table in tables.into_iter().filter(|table| !table.is_empty()) {
            self.y += GAP;
            self.y += self.canvas.table(MARGIN, self.y, ROOM, &table);
        }
    }

    pub fn group_heading(&mut self, name: &str) {
        self.y += GAP + LINE;
        self.canvas.text(MARGIN, self.y, GROUP, &GROUP.shorten(name, ROOM));
        self.y += GAP;
        self.canvas.rule(MARGIN, self.y, ROOM, INK);
    }

    /// The whole document, which ends with the `summary` if there is one.
    pub fn finish(mut self, summary: &[String]) -> String {
        if !summary.is_empty() {
            self.y += GAP;
            self.paragraph(NOTE, summary);
        }
        self.canvas.finish(&self.title, WIDTH, self.y + MARGIN)
    }
}
