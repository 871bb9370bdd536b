//! A sheet's cuts as steps at the saw: which panel to take, where to set the fence, and what comes off.
//!
//! A part that must be cut again is a *panel*, and has a name. Those of the sheet are `A`, `B` and
//! so on, those of `A` are `A1` and `A2`, and those of `A1` are `A1.1` and `A1.2`. What stays on the
//! saw for the next cut keeps its name.

use std::collections::{HashMap, HashSet};

use rust_decimal::Decimal;

use crate::instance::CutDirection;
use crate::solution::{Cut, CuttingPlan, PlacedPiece, Rectangle};

pub(super) struct Sawing {
    pub steps: Vec<SawStep>,
    /// The panels that are cut from the sheet itself.
    pub strips: Vec<(String, Rectangle)>,
    /// The places of the pieces in the layout, in the order in which they come off the saw.
    pub pieces: Vec<usize>,
}

/// One cut, or several in a row that give equal pieces or panels with one setting of the fence.
pub(super) struct SawStep {
    /// The number of its first cut, from 1.
    pub number: usize,
    pub count: usize,
    /// The name of the panel on the saw; empty for the sheet.
    pub panel: String,
    pub direction: CutDirection,
    /// From the panel's edge to the blade.
    pub fence: Decimal,
    /// How far the saw travels in one cut.
    pub length: Decimal,
    /// What lies between the fence and the blade.
    pub near: Option<Sawn>,
    /// What lies beyond the last cut, unless that stays on the saw.
    pub far: Option<Sawn>,
}

/// What comes off the saw.
pub(super) enum Sawn {
    Piece(PlacedPiece),
    /// The names of one panel, or of several that are equally wide.
    Panels(Vec<String>),
    Leftover(Rectangle),
}

/// A rectangle as the key of a map.
type Corners = [Decimal; 4];

fn key(area: &Rectangle) -> Corners {
    [area.x, area.y, area.length, area.width]
}

impl Sawing {
    pub fn new(cutting: &CuttingPlan, layout: &[PlacedPiece], kerf: Decimal) -> Self {
        let mut sawing = Self { steps: Vec::new(), strips: Vec::new(), pieces: Vec::new() };
        let pieces: HashMap<Corners, usize> =
            layout.iter().enumerate().map(|(at, piece)| (key(&piece.rectangle()), at)).collect();
        let cut_again: HashSet<Corners> = cutting.cuts.iter().map(|cut| key(&cut.panel)).collect();
        let mut names = HashMap::<Corners, String>::new();
        let mut parts_of = HashMap::<String, usize>::new();
        for (at, cut) in cutting.cuts.iter().enumerate() {
            let panel = names.get(&key(&cut.panel)).cloned().unwrap_or_default();
            let (fence, [near, far]) = divide(cut, kerf);
            let next = cutting.cuts.get(at + 1).filter(|next| next.stage == cut.stage);
            let stays = far.filter(|&far| next.is_some_and(|next| next.panel == far));
            names.extend(stays.map(|far| (key(&far), panel.clone())));
            let mut sawn = |area: Rectangle| {
                if let Some(&piece) = pieces.get(&key(&area)) {
                    sawing.pieces.push(piece);
                    return Sawn::Piece(layout[piece]);
                }
                if !cut_again.contains(&key(&area)) {
                    return Sawn::Leftover(area);
                }
                let parts = parts_of.entry(panel.clone()).or_default();
                let name = name_of_part(&panel, *parts);
                *parts += 1;
                sawing.strips.extend(panel.is_empty().then(|| (name.clone(), area)));
                names.insert(key(&area), name.clone());
                Sawn::Panels(vec![name])
            };
            let (near, far) = (near.map(&mut sawn), far.filter(|_| stays.is_none()).map(sawn));
            let (direction, length) = (cut.direction, cut.length());
            sawing.add(SawStep {
                number: at + 1,
                count: 1,
                panel,
                direction,
                fence,
                length,
                near,
                far,
            });
        }
        // A piece that fills its sheet takes no cut.
        if cutting.cuts.is_empty() {
            sawing.pieces.extend(0..layout.len());
        }
        sawing
    }

    fn add(&mut self, step: SawStep) {
        let is_same_setting = |last: &&mut SawStep| {
            last.far.is_none()
                && (&last.panel, last.direction, last.fence)
                    == (&step.panel, step.direction, step.fence)
        };
        let Some(last) = self.steps.last_mut().filter(is_same_setting) else {
            return self.steps.push(step);
        };
        match (&mut last.near, &step.near) {
            (Some(Sawn::Piece(before)), Some(Sawn::Piece(next))) if before.item == next.item => {}
            (Some(Sawn::Panels(before)), Some(Sawn::Panels(next))) => {
                before.extend_from_slice(next)
            }
            _ => return self.steps.push(step),
        }
        (last.count, last.far) = (last.count + 1, step.far);
    }
}

/// How far from its panel's edge a cut is, and what lies before and beyond its kerf.
fn divide(cut: &Cut, kerf: Decimal) -> (Decimal, [Option<Rectangle>; 2]) {
    let Cut { direction, panel, at, .. } = *cut;
    let [along, edge] = direction.orient([panel.x, panel.y]);
    let [length, width] = direction.orient([panel.length, panel.width]);
    let part = |start: Decimal, end: Decimal| {
        let ([x, y], [length, width]) =
            (direction.orient([along, start]), direction.orient([length, end - start]));
        (start < end).then_some(Rectangle { x, y, length, width })
    };
    ((at - edge).max(Decimal::ZERO), [part(edge, at), part(at + kerf, edge + width)])
}

/// The name of the part `index`, from 0, of the panel called `parent`.
fn name_of_part(parent: &str, index: usize) -> String {
    match parent.chars().last() {
        None => {
            let before = (index >= 26).then(|| name_of_part("", index / 26 - 1));
            format!("{}{}", before.unwrap_or_default(), char::from(b'A' + (index % 26) as u8))
        }
        Some('A'..='Z') => format!("{parent}{}", index + 1),
        Some(_) => format!("{parent}.{}", index + 1),
    }
}
