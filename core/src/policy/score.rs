//! Scoring siblings, many at a time.
//!
//! A child's key is its score above its inverted index, so that one integer maximum finds the best
//! child, and the first of equals.

use super::{Child, Policy};
use crate::math::rank;
use crate::tree::children::Children;
use crate::tree::pool::Pool;
use crate::tree::stats::Packing;
use crate::tree::{Columns, Proof};

/// Scores are worked out this many at a time, which is one or two vector registers.
pub(crate) const LANES: usize = 16;

/// Scores the children of one node.
pub(crate) struct Scorer<'a, P> {
    pub policy: P,
    pub packing: Packing,
    pub parent_term: f32,
    pub parent_visits: f32,
    pub sibling_mean: f32,
    /// Whether proved draws have had their share of the visits.
    pub drawn_enough: bool,
    /// What each visit counts for; see `View::visit_weight`.
    pub visit_weight: f32,
    pub pool: &'a Pool<'a>,
    pub children: Children,
}

/// What the extra columns hold of one child.
#[derive(Clone, Copy)]
struct Extras {
    prior: f32,
    /// The halves of the all-moves-as-first word.
    amaf: (u32, u32),
    /// NaN if it has none.
    minimax: f32,
    mean: f32,
    variance: f32,
}

impl<P: Policy> Scorer<'_, P> {
    const COLUMNS: Columns = Columns::of::<P>();

    /// Sets the key of each child from its `stats`. Both are whole multiples of [`LANES`] long.
    #[inline(always)]
    pub fn keys(&self, stats: &[u64], keys: &mut [u64]) {
        let chunks = keys.as_chunks_mut::<LANES>().0.iter_mut().zip(stats.as_chunks::<LANES>().0);
        for (chunk, (keys, stats)) in chunks.enumerate() {
            // Kept apart from the 64-bit work before and after it, the scoring gets whole vectors.
            let (mut high, mut low, mut ranks) = ([0; LANES], [0; LANES], [0; LANES]);
            let (mut priors, mut amaf) = ([0.0; LANES], [0; LANES]);
            let (mut means, mut variances) = ([0.0; LANES], [0.0; LANES]);
            let mut minimax = [f32::NAN; LANES];
            let Children { first: slots, rest, .. } =
                self.children.part(chunk * LANES..(chunk + 1) * LANES);
            for (offset, slots) in [(0, slots.clone()), (slots.len(), rest)] {
                if Self::COLUMNS.priors {
                    self.pool.priors.read(slots.clone(), &mut priors[offset..]);
                }
                if Self::COLUMNS.amaf {
                    self.pool.amaf.read(slots, &mut amaf[offset..]);
                }
            }
            if Self::COLUMNS.minimax {
                self.pool.minimax.read(slots.clone(), &mut minimax);
            }
            if Self::COLUMNS.moments {
                for (lane, slot) in (0..LANES).zip(slots) {
                    (means[lane], variances[lane]) = self.pool.moments.of_child(slot, stats[lane]);
                }
            }
            for lane in 0..LANES {
                (high[lane], low[lane]) = ((stats[lane] >> 32) as u32, stats[lane] as u32);
            }
            for lane in 0..LANES {
                let extras = Extras {
                    prior: priors[lane],
                    amaf: ((amaf[lane] >> 32) as u32, amaf[lane] as u32),
                    minimax: minimax[lane],
                    mean: means[lane],
                    variance: variances[lane],
                };
                ranks[lane] = self.rank(high[lane], low[lane], 0, extras);
            }
            for lane in 0..LANES {
                keys[lane] = key(ranks[lane], chunk * LANES + lane);
            }
        }
        let stats = &stats[..self.children.len()];
        if self.packing.any_proof(stats) {
            for (child, (key, &stats)) in keys.iter_mut().zip(stats).enumerate() {
                if self.packing.proof(stats).is_some() {
                    *key = self.key_after(child, stats, 0);
                }
            }
        }
    }

    /// The key of a child that has `stats`, once it has `taken` more visits at the same mean.
    #[inline(always)]
    pub fn key_after(&self, child: usize, stats: u64, taken: u32) -> u64 {
        let extras = self.extras(child, stats);
        let rank = match self.packing.proof(stats) {
            None => self.rank((stats >> 32) as u32, stats as u32, taken, extras),
            Some(proof) => self.proved_rank(proof, self.packing.visits(stats) + taken, extras),
        };
        key(rank, child)
    }

    /// A draw is scored at its true value.
    #[cold]
    fn proved_rank(&self, proof: Proof, visits: u32, extras: Extras) -> u32 {
        match proof {
            Proof::Loss => 0,
            Proof::Draw if self.drawn_enough => 1,
            Proof::Draw => self.rank_of(
                visits,
                proof.share(),
                Extras { amaf: (0, 0), minimax: f32::NAN, ..extras },
            ),
            Proof::Win => u32::MAX,
        }
    }

    #[inline(always)]
    fn extras(&self, child: usize, stats: u64) -> Extras {
        let (slot, Pool { priors, amaf, moments, .. }) = (self.children.slot(child), self.pool);
        let prior = Self::COLUMNS.priors.then(|| priors.get(slot)).flatten().unwrap_or(0.0);
        let amaf = Self::COLUMNS.amaf.then(|| amaf.get(slot)).flatten().unwrap_or(0);
        let (mean, variance) =
            if Self::COLUMNS.moments { moments.of_child(slot, stats) } else { (0.0, 0.0) };
        let minimax = if Self::COLUMNS.minimax { self.pool.minimax.get(slot) } else { f32::NAN };
        Extras { prior, amaf: ((amaf >> 32) as u32, amaf as u32), minimax, mean, variance }
    }

    /// The score, as an integer that sorts the same way.
    #[inline(always)]
    fn rank(&self, high: u32, low: u32, taken: u32, extras: Extras) -> u32 {
        let (known, mean) = self.unpack(high, low);
        self.rank_of(known + taken, if Self::COLUMNS.moments { extras.mean } else { mean }, extras)
    }

    /// The visits and the mean that the halves of a word hold.
    #[inline(always)]
    fn unpack(&self, high: u32, low: u32) -> (u32, f32) {
        let visits = self.packing.visits(low.into());
        (visits, self.packing.short_sum(high, low) / visits.max(1) as f32)
    }

    #[inline(always)]
    fn rank_of(&self, visits: u32, mean: f32, extras: Extras) -> u32 {
        let Extras { prior, amaf: (high, low), minimax, variance, .. } = extras;
        let minimax = if Self::COLUMNS.minimax && minimax >= 0.0 { minimax } else { mean };
        let (amaf_visits, amaf_mean) =
            if Self::COLUMNS.amaf { self.unpack(high, low) } else { (0, 0.0) };
        let [visits, amaf_visits] = [visits as f32 * self.visit_weight, amaf_visits as f32];
        let (siblings, sibling_mean) =
            ((self.children.len() + self.children.missing) as f32, self.sibling_mean);
        let child = Child {
            visits,
            mean,
            variance,
            prior,
            parent_visits: self.parent_visits,
            siblings,
            sibling_mean,
            amaf_visits,
            amaf_mean,
            minimax,
        };
        let score = self.policy.score(self.parent_term, child);
        rank(if P::TRIES_ALL_FIRST && visits == 0.0 { f32::INFINITY } else { score })
    }
}

#[inline(always)]
pub(super) fn key(rank: u32, child: usize) -> u64 {
    u64::from(rank) << 32 | u64::from(!(child as u32))
}

/// The index of the child that has this key.
#[inline(always)]
pub(crate) fn child_of(key: u64) -> usize {
    !(key as u32) as usize
}
