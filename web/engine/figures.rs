//! How far a search has come, for people to read.

use arcpack::internal::spell_area;
use arcpack::{Decimal, Instance, Minimize, ObjectiveKind, Packing, Progress, Status};
use serde::{Deserialize, Serialize};

/// What a search has proved. It may be more than when it found its last packing.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Bounds {
    objective: Option<Decimal>,
    worth: Option<Decimal>,
}

impl Bounds {
    pub fn of(progress: &Progress) -> Self {
        Self { objective: progress.bound, worth: progress.worth_bound }
    }

    pub fn tighten(self, packing: &mut Packing) {
        packing.worth_bound = packing.worth_bound.into_iter().chain(self.worth).min();
        // In a partial job, a bound on the objective holds only for packings of the most worth.
        if packing.worth == packing.worth_bound {
            packing.bound = packing.objective_kind.tighter(packing.bound, self.objective);
            if packing.bound == Some(packing.objective) {
                packing.status = Status::Optimal;
            }
        }
    }
}

/// The best so far, its bound and their gap, each after its label.
#[derive(Default, Serialize)]
pub struct Figures(Vec<(&'static str, String)>);

impl Figures {
    /// They are of the worth while a plan of more worth may exist, and then of the objective.
    pub fn of(instance: &Instance, packing: &Packing) -> Self {
        let Packing { objective, bound, worth, worth_bound, .. } = *packing;
        let (kind, objectives) = (packing.objective_kind, [Some(objective), bound]);
        let has_values = instance.items.iter().any(|item| item.value.is_some());
        let (labels, numbers, are_sizes) = match (worth != worth_bound, has_values) {
            (true, true) => {
                (["Value so far", "No plan is worth over"], [worth, worth_bound], false)
            }
            (true, false) => (["Placed so far", "No plan places over"], [worth, worth_bound], true),
            _ if kind == ObjectiveKind::MostBins => {
                (["Most filled so far", "No plan fills over"], objectives, false)
            }
            _ if kind == ObjectiveKind::LeastLargestLoad => {
                (["Largest load so far", "No plan gets it under"], objectives, true)
            }
            _ if instance.minimize == Minimize::Material => {
                (["Least material so far", "No plan takes under"], objectives, true)
            }
            _ => (["Best cost so far", "No plan costs under"], objectives, false),
        };
        let plain = |number: Decimal| number.normalize().to_string();
        let shown = |number| match are_sizes {
            true if instance.is_sheets() => spell_area(instance, number),
            true => instance.spell(0, number),
            false => plain(number),
        };
        let mut progress = Progress::default();
        (progress.best, progress.bound) = (Some(objective), bound);
        (progress.worth, progress.worth_bound) = (worth, worth_bound);
        // Rounded up, so that only a closed gap reads as 0%.
        let gap = progress.gap_in_percent().and_then(|percent| {
            let hundredths = percent.checked_mul(Decimal::ONE_HUNDRED)?.ceil();
            Some(("Gap", format!("{}%", plain(hundredths / Decimal::ONE_HUNDRED))))
        });
        let known = labels.into_iter().zip(numbers).filter_map(|it| Some((it.0, shown(it.1?))));
        Self(known.chain(gap).collect())
    }
}
