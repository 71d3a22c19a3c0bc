//! Gumbel's sequential halving at the root.
//!
//! The m moves that are considered get a playout each, round after round. Each phase has an equal part of the
//! playouts, and the next goes on with the better half of its moves, down to two. Nothing records which those are:
//! the playouts so far tell how many the next move should have had, and it is the best of the moves that have.
//! So threads, and playouts that are cancelled, need no more than the visits that the tree holds anyway.
//!
//! The policy's notes hold what is drawn before the search, and do not change during it:
//!
//! ```text
//! [ playouts | m ]   and for each of the m moves, best first:   [ its key | its slot ] [ its visits before ]
//! ```
//!
//! A move's key is its logit plus its noise.

use super::Gumbel;
use super::improvement::completion;
use crate::game::Rng;
use crate::math::{ln, of_rank, rank};
use crate::random::gumbel_noise;
use crate::sync::{AtomicU64, Ordering};
use crate::tree::columns::Priors;
use crate::tree::pool::{Pool, ROOT};

/// The key of a move whose prior is 0.
const LEAST_KEY: f32 = -1e9;

fn get(word: &AtomicU64) -> u64 {
    word.load(Ordering::Relaxed)
}

fn set(word: &AtomicU64, value: u64) {
    word.store(value, Ordering::Relaxed);
}

/// Where the halving stands after some playouts.
#[derive(Debug, PartialEq)]
struct Round {
    /// The playouts that the next move should have had.
    number: u32,
    /// The playouts that are left of this round, and of its phase.
    left: u32,
    left_of_phase: u32,
}

impl Round {
    #[inline(always)]
    fn after(mut done: u32, playouts: u32, considered: u32) -> Round {
        let phases = considered.next_power_of_two().ilog2();
        let (mut moves, mut number) = (considered, 0);
        loop {
            // The last two moves go on to the end.
            let rounds =
                if moves > 2 { (playouts / (phases * moves)).max(1) } else { u32::MAX / 2 };
            if done < rounds * moves || moves <= 2 {
                let left_of_phase = (rounds * moves).saturating_sub(done);
                return Round {
                    number: number + done / moves,
                    left: moves - done % moves,
                    left_of_phase,
                };
            }
            (done, number, moves) = (done - rounds * moves, number + rounds, (moves / 2).max(2));
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Halving<'a>(pub &'a Pool<'a>);

impl<'a> Halving<'a> {
    pub const fn notes(considered: u16) -> u32 {
        1 + 2 * considered as u32
    }

    /// Draws the moves to consider, for a search of so many `playouts`.
    #[inline]
    pub(super) fn start(self, policy: &Gumbel, playouts: u32, rng: &mut impl Rng) {
        let (pool, mut count) = (self.0, 0);
        let entries = pool.notes[1..].as_chunks::<2>().0;
        for slot in pool.link(ROOT).children() {
            let noise = if policy.scale > 0.0 { policy.scale * gumbel_noise(rng) } else { 0.0 };
            let key = (ln(Priors::of(&pool.priors.0[slot])) + noise).max(LEAST_KEY);
            // With the slot inverted, the first of equals is the greatest.
            let mut entry = u64::from(rank(key)) << 32 | u64::from(!(slot as u32));
            if count < entries.len() {
                set(&entries[count][0], 0);
                count += 1;
            } else if entry < get(&entries[count - 1][0]) {
                continue;
            }
            for [word, _] in &entries[..count] {
                let other = get(word);
                set(word, entry.max(other));
                entry = entry.min(other);
            }
        }
        for [entry, before] in &entries[..count] {
            set(before, (get(&pool.stats[!(get(entry) as u32) as usize]) as u32).into());
        }
        set(&pool.notes[0], u64::from(playouts) << 32 | count as u64);
    }

    /// Each move that is considered: its slot, its key, its word of statistics, and its playouts in this search.
    #[inline(always)]
    fn moves(self) -> impl ExactSizeIterator<Item = (usize, f32, u64, u32)> + Clone + use<'a> {
        let (pool, count) = (self.0, get(&self.0.notes[0]) as u32 as usize);
        pool.notes[1..].as_chunks::<2>().0[..count].iter().map(move |[entry, before]| {
            let (slot, key) = (!(get(entry) as u32) as usize, of_rank((get(entry) >> 32) as u32));
            let stats = get(&pool.stats[slot]);
            (slot, key, stats, (stats as u32).saturating_sub(get(before) as u32))
        })
    }

    /// `None` unless it has been started.
    #[inline(always)]
    fn round(self) -> Option<Round> {
        let (moves, playouts) = (self.moves(), (get(&self.0.notes[0]) >> 32) as u32);
        let (considered, done) = (moves.len() as u32, moves.map(|(.., playouts)| playouts).sum());
        (considered > 0).then(|| Round::after(done, playouts, considered))
    }

    /// The slot of the move with the best key and bonus, among those whose playouts are nearest to `wanted`.
    #[inline(always)]
    fn best(self, policy: &Gumbel, wanted: u32) -> Option<usize> {
        let completion = completion(policy, self.0, ROOT);
        let mut best = (0, 0);
        for (slot, key, stats, playouts) in self.moves() {
            let score = key + completion.bonus(self.0.moments.mean(slot, stats));
            // A move that is ahead comes after all that are behind.
            let nearness = !wanted.wrapping_sub(playouts);
            let own = u64::from(nearness) << 32 | u64::from(rank(score));
            best = if own > best.0 { (own, slot) } else { best };
        }
        Some(best.1).filter(|&slot| slot != ROOT)
    }

    /// The slot of the move that gets the next playout.
    #[inline(always)]
    pub(super) fn next(self, policy: &Gumbel) -> Option<usize> {
        self.best(policy, self.round()?.number)
    }

    /// The slot of the move to play: the best of those that came furthest.
    #[inline]
    pub(super) fn winner(self, policy: &Gumbel) -> Option<usize> {
        self.best(policy, self.moves().map(|(.., playouts)| playouts).max()?)
    }

    /// How many playouts may start together, where another policy would start `fair`. Those of one round have nothing to
    /// learn from each other, and the next phase must wait for this one's values.
    #[inline]
    pub fn leaves(self, fair: u32) -> u32 {
        self.round().map_or(fair, |round| fair.max(round.left).min(round.left_of_phase))
    }
}

#[test]
fn sixteen_moves_are_halved_down_to_two() {
    let numbers = |playouts, considered| {
        (0..playouts).map(move |done| Round::after(done, playouts, considered).number)
    };
    // A quarter of the playouts goes to each of 16, 8, 4 and 2 moves.
    let rounds = [16; 1].into_iter().chain([8; 2]).chain([4; 4]).chain([2; 8]);
    let expected = rounds.zip(0..).flat_map(|(moves, number)| core::iter::repeat_n(number, moves));
    assert!(numbers(64, 16).eq(expected));
    assert!(numbers(9, 5).eq([0, 0, 0, 0, 0, 1, 1, 2, 2]));
    assert!(numbers(3, 1).eq(0..3));
    assert_eq!(Round::after(19, 64, 16), Round { number: 1, left: 5, left_of_phase: 13 });
}
