//! A drawing as SVG: a heading, the graph, and a legend.

use super::Drawing;
use super::layout::{GraphLayout, Spacing, label_place};
use crate::report::svg::{Canvas, Colour, Font, GREY, INK, WHITE};
use crate::text::counted;

const MARGIN: f64 = 24.0;
const LEAST_WIDTH: f64 = 480.0;
const RADIUS: f64 = 14.0;
const ARROW: f64 = 8.0;
/// The slope that no arc exceeds at a node, so that it clears the nodes above and below.
const STEEPEST: f64 = 1.3;
const SPACING: Spacing = Spacing { node: 2.0 * RADIUS + 22.0, label: 24.0, waypoint: 11.0 };

const TITLE: Font = Font::new(16.0).bold();
const NOTE: Font = Font::new(12.0).in_colour(GREY);
const NODE: Font = Font::new(12.0).centred();
const LABEL: Font = Font::new(11.0).bold();

type Position = (f64, f64);

pub(super) fn render(drawing: &Drawing) -> String {
    let arcs = drawing.arcs.iter().map(|(_, arc)| {
        (arc.tail as usize, arc.head as usize, drawing.item_styles.contains_key(&arc.label))
    });
    let layout = GraphLayout::new(drawing.nodes.len(), &arcs.collect::<Vec<_>>(), SPACING);
    // A tall graph gets wider columns, or its arcs would be too steep to follow.
    let labels = drawing.item_styles.values().map(|style| LABEL.width(&style.label));
    let step = (40.0 + labels.fold(0.0, f64::max)).max(layout.height() / 7.0);
    let span = step * (layout.column_count() - 1) as f64;
    let width = (span + 2.0 * (MARGIN + RADIUS)).max(LEAST_WIDTH);
    let (room, top) = (width - 2.0 * MARGIN, MARGIN + 50.0);
    let place = |&point: &usize| {
        let point = &layout.points[point];
        ((width - span) / 2.0 + step * point.column as f64, top + point.y)
    };

    let mut canvas = Canvas::default();
    canvas.text(MARGIN, MARGIN + 8.0, TITLE, &TITLE.shorten(&drawing.title, room));
    let (nodes, arcs) = (counted(drawing.nodes.len(), "node"), counted(drawing.arcs.len(), "arc"));
    let facts = format!("{nodes} and {arcs}, without feedback arcs. Loss arcs are dashed.");
    canvas.text(MARGIN, MARGIN + 30.0, NOTE, &facts);

    let routes = || drawing.arcs.iter().zip(&layout.routes);
    for ((column, arc), route) in routes() {
        let dashed = !drawing.item_styles.contains_key(&arc.label);
        let route = route.iter().map(place).collect();
        arrow(&mut canvas, *column, route, drawing.colour(arc), dashed);
    }
    for ((_, arc), route) in routes() {
        if let Some(style) = drawing.item_styles.get(&arc.label) {
            let (x, y) = place(&route[label_place(route)]);
            canvas.tag(x, y, LABEL.in_colour(style.colour), &style.label, WHITE);
        }
    }
    for (index, name) in drawing.nodes.iter().enumerate() {
        node(&mut canvas, place(&index), name, drawing.is_terminal(index));
    }

    let mut y = top + layout.height() + 10.0;
    let item_styles =
        drawing.item_styles.values().map(|style| (style.colour, style.description.clone()));
    y += canvas.legend(MARGIN, y, room, &item_styles.collect::<Vec<_>>());
    y += canvas.paragraph(MARGIN, y, room, NOTE, &drawing.targets);
    canvas.finish(&drawing.title, width, y + MARGIN)
}

fn node(canvas: &mut Canvas, (x, y): Position, name: &str, terminal: bool) {
    let (fill, font) = if terminal { (INK, NODE.bold().in_colour(WHITE)) } else { (WHITE, NODE) };
    canvas.add(format_args!(
        r#"<circle cx="{x:.1}" cy="{y:.1}" r="{RADIUS}" fill="{fill}" stroke="{INK}" stroke-width="1.3"/>"#
    ));
    canvas.text(x, y, font, name);
}

/// A smooth curve along `route`, from rim to rim of its nodes. Its tooltip names its column.
fn arrow(
    canvas: &mut Canvas,
    column: usize,
    mut route: Vec<Position>,
    colour: Colour,
    dashed: bool,
) {
    let last = route.len() - 1;
    let (tail, head) = (route[0], route[last]);
    let (leaving, arriving) =
        (direction(tail, route[1], route[2]), direction(head, route[last - 1], route[last - 2]));
    let along = |from: Position, (dx, dy): Position, by: f64| (from.0 + dx * by, from.1 + dy * by);
    route[0] = along(tail, leaving, RADIUS);
    route[last] = along(head, arriving, RADIUS + ARROW);
    let slope = |at: usize| match at {
        0 => leaving.1 / leaving.0,
        _ if at == last => arriving.1 / arriving.0,
        _ => monotone_slope(route[at - 1], route[at], route[at + 1]),
    };
    let coordinates = |(x, y): Position| format!("{x:.1} {y:.1}");
    let curves = (0..last).map(|at| {
        let (from, to) = (route[at], route[at + 1]);
        let third = (to.0 - from.0) / 3.0;
        let handles =
            [along(from, (1.0, slope(at)), third), along(to, (1.0, slope(at + 1)), -third)];
        format!("C{} {} {}", coordinates(handles[0]), coordinates(handles[1]), coordinates(to))
    });
    let curve = format!("M{}{}", coordinates(route[0]), curves.collect::<String>());
    let barb =
        |side: f64| coordinates(along(route[last], (-arriving.1, arriving.0), side * ARROW / 2.6));
    let tip =
        format!("M{}L{}L{}Z", coordinates(along(head, arriving, RADIUS)), barb(1.0), barb(-1.0));
    let style = if dashed { r#"stroke-dasharray="4 3""# } else { r#"stroke-width="1.6""# };
    canvas.add(format_args!(
        r#"<g><title>X{column:x}</title><path d="{curve}" fill="none" stroke="{colour}" {style}/><path d="{tip}" fill="{colour}"/></g>"#
    ));
}

/// The unit vector in which an arc leaves `node` to bend evenly through `next` towards `beyond`.
fn direction(node: Position, next: Position, beyond: Position) -> Position {
    let across = next.0 - node.0;
    let rise = 1.5 * (next.1 - node.1) - 0.5 * across * monotone_slope(node, next, beyond);
    let slope = STEEPEST * (rise / across / STEEPEST).tanh();
    let length = slope.hypot(1.0).copysign(across);
    (1.0 / length, slope / length)
}

/// The slope at `b` of a curve through three points that never overshoots them: the harmonic
/// mean of the two chords' slopes, or 0 at a turn.
fn monotone_slope(a: Position, b: Position, c: Position) -> f64 {
    let (before, after) = ((b.1 - a.1) / (b.0 - a.0), (c.1 - b.1) / (c.0 - b.0));
    if before * after > 0.0 { 2.0 * before * after / (before + after) } else { 0.0 }
}
