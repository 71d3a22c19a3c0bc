//! Gumbel's sequential halving at the root.
//!
//! The m moves that are considered get a playout each, round after round. Each phase has an equal part of the
//! playouts, and the next goes on with the better half of its moves, down to two. Nothing records which those are:
//! the playouts so far tell how many the next move should have had, and it is the best of the moves that have.
//! So playouts that are cancelled need no more than the visits that the tree holds anyway.
//!
//! Threads that choose at once put a move ahead or behind, which would drop it whatever it is worth. Once that
//! [may have happened](Halving::watch), each playout goes to the best move that is not ahead, and not far behind.
//!
//! The policy's notes hold what is drawn before the search. Only the mark of a race is added during it:
//!
//! ```text
//! [ playouts | m ] [ raced | the root's visits before ]   m times [ a move's slot | its visits before ]   m times [ its key ]
//! ```
//!
//! A move's key is its logit plus its noise, and the moves are in the order of their keys.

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

const RACED: u64 = 1 << 32;

#[inline(always)]
fn get(word: &AtomicU64) -> u64 {
    word.load(Ordering::Relaxed)
}

#[inline(always)]
fn set(word: &AtomicU64, value: u64) {
    word.store(value, Ordering::Relaxed);
}

/// Where the halving stands after some playouts.
#[derive(Debug, PartialEq)]
struct Round {
    /// The playouts that the next move should have had.
    number: u32,
    /// That number at the start of its phase.
    first_of_phase: u32,
    /// The playouts that are left of this round, and of its phase.
    left: u32,
    left_of_phase: u32,
    /// Whether it has fewer playouts than the round before. Otherwise all its moves get one, and their order does not matter.
    selects: bool,
}

impl Round {
    /// The playouts that a move had about halfway through the phase before this one.
    #[inline(always)]
    fn enough_after_a_race(&self) -> u32 {
        self.first_of_phase - self.first_of_phase.div_ceil(4)
    }

    #[inline(always)]
    fn after(all_done: u32, playouts: u32, considered: u32) -> Round {
        let phases = considered.next_power_of_two().ilog2();
        let (mut done, mut moves, mut number) = (all_done, considered, 0);
        loop {
            // The last two moves go on to the end.
            let rounds =
                if moves > 2 { (playouts / (phases * moves)).max(1) } else { u32::MAX / 2 };
            if done < rounds * moves || moves <= 2 {
                let (left, left_of_phase) =
                    (moves - done % moves, (rounds * moves).saturating_sub(done));
                let selects =
                    (number > 0 && done < moves) || left > playouts.saturating_sub(all_done);
                return Round {
                    number: number + done / moves,
                    first_of_phase: number,
                    left,
                    left_of_phase,
                    selects,
                };
            }
            (done, number, moves) = (done - rounds * moves, number + rounds, (moves / 2).max(2));
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Halving<'a>(pub &'a Pool<'a>);

impl<'a> Halving<'a> {
    #[inline(always)]
    pub const fn notes(considered: u16) -> u32 {
        2 + 2 * considered as u32
    }

    /// The words of the moves, and of their keys, with room for as many as may be considered.
    #[inline(always)]
    fn lists(self) -> (&'a [AtomicU64], &'a [AtomicU64]) {
        self.0.notes[2..].split_at(self.0.notes.len() / 2 - 1)
    }

    /// Draws the moves to consider, for a search of so many `playouts`.
    #[inline]
    pub(super) fn start(self, policy: &Gumbel, playouts: u32, rng: &mut impl Rng) {
        let (pool, (moves, keys), mut count) = (self.0, self.lists(), 0);
        for slot in pool.link(ROOT).children() {
            let noise = if policy.scale > 0.0 { policy.scale * gumbel_noise(rng) } else { 0.0 };
            let key = (ln(Priors::of(&pool.priors.0[slot])) + noise).max(LEAST_KEY);
            // While they are sorted, the keys carry their slots. Those are inverted, so the first of equals is the greatest.
            let mut entry = u64::from(!(slot as u32)) | u64::from(rank(key)) << 32;
            if count < keys.len() {
                set(&keys[count], 0);
                count += 1;
            } else if entry < get(&keys[count - 1]) {
                continue;
            }
            for word in &keys[..count] {
                let other = get(word);
                set(word, entry.max(other));
                entry = entry.min(other);
            }
        }
        let visits = |slot: u32| u64::from(get(&pool.stats[slot as usize]) as u32);
        for (mv, key) in moves.iter().zip(&keys[..count]) {
            let slot = !(get(key) as u32);
            set(mv, u64::from(slot) << 32 | visits(slot));
            set(key, of_rank((get(key) >> 32) as u32).to_bits().into());
        }
        set(&pool.notes[0], u64::from(playouts) << 32 | count as u64);
        set(&pool.notes[1], visits(ROOT as u32));
    }

    /// Each move that is considered: its slot, its word of statistics, and its playouts in this search.
    #[inline(always)]
    fn moves(self) -> impl Iterator<Item = (usize, u64, u32)> + use<'a> {
        let (pool, count) = (self.0, get(&self.0.notes[0]) as u32 as usize);
        self.lists().0[..count].iter().map(get).map(move |mv| {
            let (slot, stats) = ((mv >> 32) as usize, get(&pool.stats[(mv >> 32) as usize]));
            (slot, stats, (stats as u32).saturating_sub(mv as u32))
        })
    }

    /// The round when the root has had so many `visits`; `None` unless the halving has been started.
    #[inline(always)]
    fn round(self, visits: u32) -> Option<Round> {
        let (plan, before) = (get(&self.0.notes[0]), get(&self.0.notes[1]) as u32);
        let (playouts, considered) = ((plan >> 32) as u32, plan as u32);
        (considered > 0).then(|| Round::after(visits.saturating_sub(before), playouts, considered))
    }

    /// The slot of the move with the best key and bonus, among those whose playouts have the greatest `claim`.
    #[inline]
    fn best(self, policy: &Gumbel, claim: &dyn Fn(u32) -> u32) -> Option<usize> {
        let (completion, mut best) = (completion(policy, self.0, ROOT), (0, ROOT));
        for ((slot, stats, playouts), key) in self.moves().zip(self.lists().1) {
            let key = f32::from_bits(get(key) as u32);
            let score = key + completion.bonus(self.0.moments.mean(slot, stats));
            let own = u64::from(claim(playouts)) << 32 | u64::from(rank(score));
            best = if own > best.0 { (own, slot) } else { best };
        }
        Some(best.1).filter(|&slot| slot != ROOT)
    }

    /// Marks a race, unless the moves have had the playouts that the root's `visits` stand for. Of two threads that choose at
    /// once, the one that reached the root later finds a playout missing.
    #[inline(always)]
    pub(super) fn watch(self, visits: u32) {
        let before = get(&self.0.notes[1]);
        let playouts = || self.moves().fold(0, |sum, (.., own)| own.wrapping_add(sum));
        if before & RACED == 0 && playouts() != visits.wrapping_sub(before as u32) {
            set(&self.0.notes[1], before | RACED);
        }
    }

    #[inline(always)]
    fn has_raced(self) -> bool {
        get(&self.0.notes[1]) & RACED != 0
    }

    /// The slot of the move that gets the next playout, when the root has had so many `visits`.
    #[inline(always)]
    pub(super) fn next(self, policy: &Gumbel, visits: u32) -> Option<usize> {
        let round @ Round { number, selects, .. } = self.round(visits)?;
        if self.has_raced() {
            let enough = round.enough_after_a_race();
            return self.best(policy, &|own| if own > number { 0 } else { 1 + own.min(enough) });
        }
        let due =
            if selects { None } else { self.moves().find(|&(.., playouts)| playouts == number) };
        // After playouts have been cancelled, a move that is ahead comes after all that are behind.
        due.map(|(slot, ..)| slot)
            .or_else(|| self.best(policy, &|playouts| !number.wrapping_sub(playouts)))
    }

    /// The slot of the move to play: the best of those that have reached the last phase. If the search is `whole`, and its
    /// playouts went one by one, the last round chose too, and only its moves are left.
    #[inline]
    pub(super) fn winner(self, policy: &Gumbel, is_whole: bool) -> Option<usize> {
        let last = self.round((get(&self.0.stats[ROOT]) as u32).saturating_sub(1))?;
        let enough = match (self.has_raced(), is_whole) {
            (true, _) => last.enough_after_a_race(),
            (false, true) => u32::MAX,
            (false, false) => last.first_of_phase + 1,
        };
        self.best(policy, &|playouts| playouts.min(enough))
    }

    /// How many playouts may start together, where another policy would start `fair`. Those of one round have nothing to
    /// learn from each other, and the next phase must wait for this one's values.
    #[inline]
    pub fn leaves(self, fair: u32) -> u32 {
        self.round(get(&self.0.stats[ROOT]) as u32)
            .map_or(fair, |round| fair.max(round.left).min(round.left_of_phase))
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
    assert_eq!(
        Round::after(19, 64, 16),
        Round { number: 1, first_of_phase: 1, left: 5, left_of_phase: 13, selects: true }
    );
}
