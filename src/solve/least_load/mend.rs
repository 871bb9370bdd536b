//! Local search that brings bins up to their least loads, by moving and swapping pieces.
//!
//! It starts from bins that keep every other rule, and no step breaks one. A step is taken unless
//! it raises the *penalty*, which is what the bins lack. Under covering, one more bin is to be
//! filled, and the unused pieces lie in a pool. Otherwise a bin may be emptied instead.

use fastrand::Rng;

use super::job::{LoadJob, LoadPattern, summed};
use super::tuning::{MENDED_BINS, POOL_REWARD};
use crate::error::Result;
use crate::solve::meter::Meter;

pub struct Mender {
    /// The root job, with the bins that take no part fixed.
    job: LoadJob,
    bins: Vec<LooseBin>,
    /// Those of them that lack some load.
    short: Vec<usize>,
    /// Per bin type, the bins among them.
    counts: Vec<u64>,
    /// Whether a bin may change its type, which may raise the cost.
    may_retype: bool,
    random: Rng,
}

#[derive(Default)]
struct LooseBin {
    /// `None` for the pool.
    bin: Option<usize>,
    group: usize,
    /// Pairs of cluster and copies, each cluster once, in any order.
    pieces: Vec<(usize, u64)>,
    load: Vec<u128>,
}

impl Mender {
    /// Starts from `bins`, of which some may lack load or be empty. `None` if too many do.
    pub fn new(
        root: &LoadJob,
        bins: &[(LoadPattern, u64)],
        may_retype: bool,
        seed: u64,
    ) -> Option<Self> {
        let (job, counts) = (root.clone(), vec![0; root.windows.len()]);
        let (loose, short, random) = (Vec::new(), Vec::new(), Rng::with_seed(seed));
        let mut mender = Self { job, bins: loose, short, counts, may_retype, random };
        let is_short = |it: &LoadPattern| !root.windows[it.bin].is_reached(&root.load(&it.pieces));
        let (short, mut others): (Vec<_>, Vec<_>) = bins.iter().partition(|it| is_short(&it.0));
        if short.iter().map(|it| u128::from(it.1)).sum::<u128>() > MENDED_BINS.into() {
            return None;
        }
        short.iter().for_each(|(pattern, count)| mender.loosen(pattern, *count));
        let lacks = |&at: &usize| mender.penalty(&mender.bins[at]) > 0.0;
        mender.short = (0..mender.bins.len()).filter(lacks).collect();
        mender.random.shuffle(&mut others);
        let each = (MENDED_BINS / others.len().max(1) as u64).max(1);
        for (at, (pattern, count)) in (0..).zip(others) {
            let loose = if at < MENDED_BINS { each.min(*count) } else { 0 };
            mender.loosen(pattern, loose);
            mender.job.fix(pattern, count - loose);
        }
        if root.is_covering {
            mender.add_pool();
        }
        Some(mender)
    }

    fn loosen(&mut self, LoadPattern { bin, pieces }: &LoadPattern, count: u64) {
        let (group, load) = (self.job.windows[*bin].group, self.job.load(pieces));
        let loose =
            || LooseBin { bin: Some(*bin), group, pieces: pieces.clone(), load: load.clone() };
        self.bins.extend((0..count).map(|_| loose()));
        self.counts[*bin] += count;
    }

    /// The unused pieces that the first bin could take, each in one of its options.
    fn add_pool(&mut self) {
        let (job, group) = (&self.job, self.bins[0].group);
        let mut left: Vec<u64> = job.master.rows.iter().map(|row| row.left).collect();
        for &(cluster, copies) in self.bins.iter().flat_map(|bin| &bin.pieces) {
            left[job.clusters[cluster].row] -= copies;
        }
        let mut clusters: Vec<usize> = (0..job.clusters.len()).collect();
        self.random.shuffle(&mut clusters);
        clusters.retain(|&it| job.clusters[it].group == group);
        let unused = |at: usize| (at, std::mem::take(&mut left[job.clusters[at].row]));
        let pieces = summed(clusters.into_iter().map(unused));
        self.bins.push(LooseBin { bin: None, group, load: job.load(&pieces), pieces });
    }

    /// About the work that it took to set up.
    pub fn size(&self) -> usize {
        self.bins.iter().map(|bin| 200 + 20 * bin.pieces.len()).sum()
    }

    /// Searches until the meter reads `until`. Returns the job with all bins fixed, once none lacks
    /// any load.
    pub fn run(&mut self, until: u64, meter: &mut Meter) -> Result<Option<LoadJob>> {
        while !self.short.is_empty() {
            if meter.spent() >= until {
                return Ok(None);
            }
            meter.spend(150 + 30 * self.job.dimensions())?;
            self.step();
        }
        let mut job = self.job.clone();
        for LooseBin { bin, pieces, .. } in &self.bins {
            if let Some(bin) = *bin {
                job.fix(&LoadPattern { bin, pieces: summed(pieces.iter().copied()) }, 1);
            }
        }
        Ok(Some(job))
    }

    fn step(&mut self) {
        let (random, count) = (&mut self.random, self.bins.len());
        let a = match random.bool() {
            true => self.short[random.usize(..self.short.len())],
            false => random.usize(..count),
        };
        // The last is the pool, if there is one.
        let b = if random.u8(..8) == 0 { count - 1 } else { random.usize(..count) };
        if self.may_retype && random.u8(..16) == 0 {
            self.retype(a);
        } else if a != b && self.bins[a].group == self.bins[b].group {
            self.exchange(a, b);
        } else {
            return;
        }
        for at in [a, b] {
            let is_short = self.bins[at].bin.is_some() && self.penalty(&self.bins[at]) > 0.0;
            match self.short.iter().position(|&it| it == at) {
                Some(place) if !is_short => _ = self.short.swap_remove(place),
                None if is_short => self.short.push(at),
                _ => {}
            }
        }
    }

    fn penalty(&self, LooseBin { bin, load, pieces, .. }: &LooseBin) -> f64 {
        let shares = load.iter().zip(&self.job.spans);
        let size = || shares.map(|(&load, &span)| load as f64 / span.max(1) as f64).sum::<f64>();
        match bin.map(|bin| self.job.windows[bin].deficit(load)) {
            None => -POOL_REWARD * size(),
            Some(deficit) if self.job.is_covering || deficit == 0.0 => deficit,
            Some(_) if pieces.is_empty() => 0.0,
            Some(deficit) => deficit.min(size() + 1e-9),
        }
    }

    /// Moves up to two lots of pieces each way, unless that breaks a rule or raises the penalty.
    fn exchange(&mut self, a: usize, b: usize) {
        let [mut first, mut second] = [a, b].map(|at| std::mem::take(&mut self.bins[at]));
        let before = self.penalty(&first) + self.penalty(&second);
        let (given, taken) = (self.draw(&mut first), self.draw(&mut second));
        let (job, mut moved) = (&self.job, [0, 0]);
        moved[0] = taken.iter().flatten().take_while(|&&lot| first.add(job, lot)).count();
        moved[1] = given.iter().flatten().take_while(|&&lot| second.add(job, lot)).count();
        let is_valid = moved == [taken, given].map(|lots| lots.iter().flatten().count());
        if !is_valid || self.penalty(&first) + self.penalty(&second) > before + 1e-12 {
            for (bin, gained, count, lost) in
                [(&mut first, taken, moved[0], given), (&mut second, given, moved[1], taken)]
            {
                gained.into_iter().flatten().take(count).for_each(|lot| bin.remove(job, lot));
                lost.into_iter().flatten().for_each(|lot| bin.put(job, lot));
            }
        }
        (self.bins[a], self.bins[b]) = (first, second);
    }

    /// Takes up to two random lots out of `bin`. Most are one piece.
    fn draw(&mut self, bin: &mut LooseBin) -> [Option<(usize, u64)>; 2] {
        [3, 1].map(|in_four| {
            if bin.pieces.is_empty() || self.random.u8(..4) >= in_four {
                return None;
            }
            let (cluster, held) = bin.pieces[self.random.usize(..bin.pieces.len())];
            let copies = self.random.u64(1..=held) >> self.random.u32(..=held.ilog2() + 1).min(63);
            bin.remove(&self.job, (cluster, copies.max(1)));
            Some((cluster, copies.max(1)))
        })
    }

    /// Gives a bin that lacks load, or is empty, a random type in stock that holds its pieces.
    fn retype(&mut self, at: usize) {
        let (job, new) = (&self.job, self.random.usize(..self.counts.len()));
        let LooseBin { bin: Some(old), group, ref pieces, ref load } = self.bins[at] else {
            return;
        };
        let window = &job.windows[new];
        let has_room = |&row: &usize| {
            let shares = |&bin: &usize| job.master.bins[bin].rows.contains(&row);
            let users = (0..self.counts.len()).filter(shares);
            users.map(|bin| self.counts[bin]).sum::<u64>() < job.master.rows[row].left
        };
        let is_allowed = window.group == group
            && (pieces.is_empty() || !job.windows[old].is_reached(load))
            && load.iter().zip(&window.most).all(|(&load, &most)| load <= most.into())
            && self.counts[new] < job.master.supply(new)
            && job.master.bins[new].rows.iter().all(has_room);
        if is_allowed {
            self.bins[at].bin = Some(new);
            self.counts[old] -= 1;
            self.counts[new] += 1;
        }
    }
}

impl LooseBin {
    /// Adds `lot`, unless that breaks a rule.
    fn add(&mut self, job: &LoadJob, lot @ (cluster, copies): (usize, u64)) -> bool {
        let is_allowed = self.bin.is_none_or(|bin| {
            job.windows[bin].copies(&self.load, &job.clusters[cluster].weight, copies) == copies
                && job.may_join(&self.pieces, cluster, copies) == copies
        });
        if is_allowed {
            self.put(job, lot);
        }
        is_allowed
    }

    fn put(&mut self, job: &LoadJob, (cluster, copies): (usize, u64)) {
        job.clusters[cluster].add_to(&mut self.load, copies);
        match self.pieces.iter_mut().find(|piece| piece.0 == cluster) {
            Some(piece) => piece.1 += copies,
            None => self.pieces.push((cluster, copies)),
        }
    }

    fn remove(&mut self, job: &LoadJob, (cluster, copies): (usize, u64)) {
        job.clusters[cluster].take_from(&mut self.load, copies);
        let at =
            self.pieces.iter().position(|piece| piece.0 == cluster).expect("a piece that it holds");
        self.pieces[at].1 -= copies;
        if self.pieces[at].1 == 0 {
            self.pieces.swap_remove(at);
        }
    }
}
