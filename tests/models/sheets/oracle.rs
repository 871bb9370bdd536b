//! Small jobs of sheets, and their optimum by trying every set of pieces and every cut.
//!
//! It knows nothing of arcpack, so the solver's unit tests use it too.

use std::collections::HashMap;

use fastrand::Rng;

#[derive(Clone, Debug)]
pub struct SmallJob {
    pub sheets: Vec<SmallSheet>,
    pub parts: Vec<SmallPart>,
    pub kerf: u64,
    pub stages: u8,
    /// The sides, 0 or 1, along which the first cuts may run.
    pub first_cuts: Vec<usize>,
    pub is_partial: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct SmallSheet {
    pub size: [u64; 2],
    pub cost: u64,
    pub quantity: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub struct SmallPart {
    pub size: [u64; 2],
    pub demand: u64,
    pub may_turn: bool,
    pub group: usize,
    pub worth: u64,
}

impl SmallJob {
    /// At most seven pieces, each of which fits the first sheet.
    pub fn random(rng: &mut Rng, stages: u8) -> Self {
        let (is_short, has_groups) = (rng.u8(..3) == 0, rng.u8(..5) == 0);
        let sheet = |at| SmallSheet {
            size: [(); 2].map(|()| rng.u64(if at == 0 { 8..13 } else { 4..13 })),
            cost: rng.u64(u64::from(at == 0)..9),
            quantity: (is_short || (at > 0 && rng.bool())).then(|| rng.u64(1..3)),
        };
        let mut sheets: Vec<_> = (0..3).map(sheet).collect();
        sheets.truncate(rng.usize(1..=3));
        let (mut parts, mut pieces) = (Vec::new(), rng.u64(4..=7));
        while pieces > 0 {
            let demand = rng.u64(1..=3).min(pieces);
            parts.push(SmallPart {
                size: [(); 2].map(|()| rng.u64(2..=7)),
                demand,
                may_turn: rng.bool(),
                group: usize::from(has_groups && rng.bool()),
                worth: rng.u64(1..5),
            });
            pieces -= demand;
        }
        let first_cuts = [&[0][..], &[1], &[0, 1]][rng.usize(..3)].to_vec();
        Self {
            sheets,
            parts,
            kerf: rng.u64(..2),
            stages,
            first_cuts,
            is_partial: is_short && rng.bool(),
        }
    }

    /// The least worth that is left out, and the least cost with it.
    pub fn optimum(&self) -> (u64, u64) {
        let pieces = self.parts.iter().flat_map(|&part| (0..part.demand).map(move |_| part));
        let mut cutter =
            Cutter { pieces: pieces.collect(), kerf: self.kerf, known: HashMap::new() };
        let all = (1usize << cutter.pieces.len()) - 1;
        // Per set of pieces, the least cost of cutting just those from the sheets so far.
        let mut costs = vec![None; all + 1];
        costs[0] = Some(0);
        for sheet in &self.sheets {
            let holds = |set| {
                (0..2).any(|group| cutter.members(set).all(|it| it.group == group))
                    && self
                        .first_cuts
                        .iter()
                        .any(|&along| cutter.fits(set, sheet.size, along, self.stages))
            };
            let holds: Vec<bool> = (0..=all).map(holds).collect();
            for _ in 0..sheet.quantity.unwrap_or(7) {
                for set in (1..=all).rev() {
                    let with =
                        subsets(set).filter(|&own| holds[own]).filter_map(|own| costs[set - own]);
                    costs[set] = with.map(|cost| cost + sheet.cost).chain(costs[set]).min();
                }
            }
        }
        let score =
            |set: usize| Some((cutter.members(all - set).map(|it| it.worth).sum(), costs[set]?));
        (0..=all).filter_map(score).min().unwrap()
    }
}

/// Those that are not empty.
fn subsets(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |&subset| Some(subset.wrapping_sub(1) & set))
        .take_while(|&it| it > 0)
}

struct Cutter {
    pieces: Vec<SmallPart>,
    kerf: u64,
    known: HashMap<(usize, [u64; 2], usize, u8), bool>,
}

impl Cutter {
    fn members(&self, set: usize) -> impl Iterator<Item = SmallPart> {
        self.pieces.iter().enumerate().filter(move |(at, _)| set >> at & 1 == 1).map(|it| *it.1)
    }

    /// Whether so many `stages`, the next along this side, free the pieces of `set` from `panel`.
    fn fits(&mut self, set: usize, panel: [u64; 2], along: usize, stages: u8) -> bool {
        let is_within = |SmallPart { size: [a, b], may_turn, .. }| {
            (a <= panel[0] && b <= panel[1]) || (may_turn && b <= panel[0] && a <= panel[1])
        };
        let area: u64 = self.members(set).map(|it| it.size[0] * it.size[1]).sum();
        if area > panel[0] * panel[1] || !self.members(set).all(is_within) {
            return false;
        }
        if set.count_ones() <= 1 || stages == 0 {
            return set.count_ones() <= 1;
        }
        if let Some(&known) = self.known.get(&(set, panel, along, stages)) {
            return known;
        }
        let (across, kerf) = (panel[1 - along], self.kerf);
        let band = |width| if along == 0 { [panel[0], width] } else { [width, panel[1]] };
        // The first band has the first piece, and is as narrow as it can be.
        let first_piece = 1 << set.trailing_zeros();
        let fits = subsets(set).filter(|own| own & first_piece > 0).any(|own| {
            let width = (1..=across).find(|&it| self.fits(own, band(it), 1 - along, stages - 1));
            width.is_some_and(|it| {
                self.fits(set - own, band(across.saturating_sub(it + kerf)), along, stages)
            })
        });
        self.known.insert((set, panel, along, stages), fits);
        fits
    }
}
