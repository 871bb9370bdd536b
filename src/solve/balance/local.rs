//! Local search: exchanges between pairs of bins, and among three where pairs gain nothing.
//!
//! No step raises the largest load, so the search may be stopped anywhere.

use super::exchange::Exchanger;
use super::job::{BalanceJob, LoadedBin, largest_load};
use super::tuning::{FIRST_WIDTH, MOST_WIDTH, WIDTH_STEP};
use crate::error::Result;
use crate::solve::Meter;

pub(super) struct Leveller<'a> {
    exchanger: Exchanger<'a>,
    step: u64,
    /// The rounds in a row in which no pair has gained.
    idle_rounds: usize,
    /// Which bins the next round pairs off.
    turn: usize,
}

impl<'a> Leveller<'a> {
    pub fn new(job: &'a BalanceJob) -> Self {
        Self {
            exchanger: Exchanger::new(job, FIRST_WIDTH),
            step: job.step,
            idle_rounds: 0,
            turn: 0,
        }
    }

    /// Evens pairs until none gains, no load is above `goal`, or the meter reads `until`.
    ///
    /// A round pairs off the bins in order of load: the `i`-th with the `j`-th, where `i + j` is the
    /// same for all pairs, modulo the bins. So the first round joins the heaviest to the lightest,
    /// and as many rounds as there are bins try every pair.
    pub fn even_pairs(
        &mut self,
        bins: &mut [LoadedBin],
        goal: u64,
        until: u64,
        meter: &mut Meter,
    ) -> Result<()> {
        let count = bins.len();
        while meter.spent() < until {
            bins.sort_by_key(|bin| bin.load);
            meter.spend(40 * count)?;
            if bins[count - 1].load <= goal || bins[count - 1].load - bins[0].load <= self.step {
                break;
            }
            if self.idle_rounds >= count && !self.widen() {
                break;
            }
            let mut has_gained = false;
            for heavier in (0..count).rev() {
                let lighter = (2 * count - 1 + self.turn - heavier) % count;
                if lighter < heavier && meter.spent() < until {
                    let (below, rest) = bins.split_at_mut(heavier);
                    has_gained |= self.exchanger.even(&mut below[lighter], &mut rest[0]);
                    meter.spend(std::mem::take(&mut self.exchanger.work))?;
                }
            }
            self.idle_rounds = if has_gained { 0 } else { self.idle_rounds + 1 };
            self.turn = (self.turn + usize::from(!has_gained)) % count;
        }
        Ok(())
    }

    /// Lets an exchange choose from more moves, if some had more and that is affordable.
    fn widen(&mut self) -> bool {
        let exchanger = &mut self.exchanger;
        let is_of_use = exchanger.has_sampled && exchanger.width < MOST_WIDTH;
        if is_of_use {
            (exchanger.width, exchanger.has_sampled) = (exchanger.width + WIDTH_STEP, false);
            (self.idle_rounds, self.turn) = (0, 0);
        }
        is_of_use
    }

    /// Takes up pairs anew, since the bins have changed.
    pub fn restart(&mut self) {
        (self.idle_rounds, self.turn) = (0, 0);
    }

    /// Disturbs two bins and evens them out with a third, until no load is above `goal` or the meter
    /// reads `until`. The three stay so unless their largest load has risen.
    pub fn shake_triples(
        &mut self,
        bins: &mut [LoadedBin],
        goal: u64,
        until: u64,
        meter: &mut Meter,
    ) -> Result<()> {
        let count = bins.len();
        while count > 1 && meter.spent() < until {
            bins.sort_by_key(|bin| bin.load);
            meter.spend(40 * count)?;
            if bins[count - 1].load <= goal {
                break;
            }
            for other in (0..count).rev() {
                // The heaviest bin is in every second triple.
                let rng = &mut self.exchanger.rng;
                let mut chosen = vec![if rng.bool() { count - 1 } else { other }];
                while chosen.len() < count.min(3) {
                    let drawn = rng.u64(..count as u64) as usize;
                    chosen.extend((!chosen.contains(&drawn)).then_some(drawn));
                }
                let mut copies: Vec<_> = chosen.iter().map(|&at| bins[at].clone()).collect();
                let before = largest_load(&copies);
                self.shake(&mut copies);
                if largest_load(&copies) <= before {
                    chosen.into_iter().zip(copies).for_each(|(at, copy)| bins[at] = copy);
                }
                meter.spend(300 + std::mem::take(&mut self.exchanger.work))?;
                if meter.spent() >= until {
                    break;
                }
            }
        }
        Ok(())
    }

    fn shake(&mut self, bins: &mut [LoadedBin]) {
        let [a, b, rest @ ..] = bins else { return };
        if self.exchanger.disturb(a, b)
            && let [c] = rest
        {
            let (heavier, lighter) = if a.load < b.load { (b, a) } else { (a, b) };
            self.exchanger.even(heavier, c);
            self.exchanger.even(lighter, c);
            self.exchanger.even(heavier, c);
        }
    }
}
