//! Light playouts, one in each SIMD lane.
//!
//! In each step every lane picks one of its empty vertices that is not an own eye. If that is
//! suicide, the lane bans it and picks again in the next step, so the legal moves are equally likely.
//! A lane with nothing to pick passes. Playouts differ much in length, so a lane that has finished one starts the next at once.

use super::Go;
use super::bits::{Bits, WORDS, with_words};
use super::stones::{Effect, Stones};
use crate::colour::rewards_by_margin;
use crate::in_lanes::{InLanes, Recorder};
use crate::lanes::{LaneRng, Lanes, MAX_LANES, SeedSource, random_bit};
use crate::tuned::light_in_lanes;

/// A playout is scored after this many moves for each vertex, so that ko fights end.
pub(super) const MOVES_PER_VERTEX: u64 = 3;

light_in_lanes!(Go, super::heavy::playouts, super::heavy::playouts);

impl InLanes for Go {
    const SERIAL: bool = false;
    const FEWEST: usize = 3;

    fn shape(&self) -> u8 {
        self.state.size
    }

    #[inline(always)]
    fn play_out<L: Lanes>(
        positions: &[Go],
        rewards: &mut [[f32; 2]],
        record: Recorder<'_>,
        rng: &mut dyn SeedSource,
    ) {
        // Two vectors at once are faster, while their boards fit in the registers.
        with_words!(positions[0].state.size, N => L::apart(
            #[inline(always)]
            || if const { L::COUNT == 1 || N == WORDS } {
                in_words::<L, N>(positions, rewards, record, rng)
            } else {
                in_words::<(L, L), N>(positions, rewards, record, rng)
            }
        ));
    }
}

#[inline(always)]
fn in_words<L: Lanes, const N: usize>(
    positions: &[Go],
    rewards: &mut [[f32; 2]],
    mut record: Recorder<'_>,
    rng: &mut dyn SeedSource,
) {
    let mut games = Games::<L, N>::idle(positions[0].state.size, rng);
    // The position that each lane plays out, and a bit for each lane that has one.
    let (mut indices, mut busy, mut next) = ([0; MAX_LANES], 0, 0);
    loop {
        let going = games.going.top_bits();
        for lane in (0..L::COUNT).filter(|lane| going >> lane & 1 == 0) {
            if busy >> lane & 1 == 1 {
                let (index, stones) = (indices[lane], games.end(lane));
                rewards[index] = finish(&positions[index], index, stones, &mut record);
                busy ^= 1 << lane;
            }
            if let Some(position) = positions.get(next) {
                games.start(L::mask_of(lane), position, rng);
                (indices[lane], busy, next) = (next, busy | 1 << lane, next + 1);
            }
        }
        if busy == 0 {
            return;
        }
        while games.going.top_bits() == busy {
            games.step();
        }
    }
}

/// The rewards of a playout, whose first mover ends with the `own` stones. It takes each side's stones for its moves.
#[inline(never)]
fn finish<const N: usize>(
    Go { state, .. }: &Go,
    index: usize,
    stones: Stones<u64, N>,
    record: &mut Recorder<'_>,
) -> [f32; 2] {
    if let Some(record) = record {
        for (stones, side) in [(stones.own, state.mover), (stones.opposing, state.mover.opponent())]
        {
            let mut numbers = [0; WORDS];
            stones.for_each(state.size, |vertex| {
                numbers[state.number(vertex) / 64] |= 1 << (state.number(vertex) % 64);
            });
            record(index, side, &numbers);
        }
    }
    rewards_by_margin(state.margin(stones.lead() as i32))
}

/// A playout in each lane. A mask is all ones or 0 in each.
struct Games<L, const N: usize> {
    one_board: Bits<u64, N>,
    edge: Bits<L, N>,
    stones: Stones<L, N>,
    banned: Bits<L, N>,
    rng: LaneRng<L>,
    moves_left: L,
    /// Masks: whether the playout goes on, whether its last move was a pass, and whether its mover is not the first one.
    going: L,
    passed: L,
    sides_changed: L,
}

impl<L: Lanes, const N: usize> Games<L, N> {
    #[inline(always)]
    fn idle(size: u8, source: &mut dyn SeedSource) -> Self {
        let (zero, one_board) = (L::splat(0), Bits::board(size));
        let none = Bits([zero; N]);
        Games {
            one_board,
            edge: Bits::splat(Bits::edge(size)),
            stones: Stones { board: Bits::splat(one_board), own: none, opposing: none },
            banned: none,
            rng: LaneRng::for_each(0, source),
            moves_left: zero,
            going: zero,
            passed: zero,
            sides_changed: zero,
        }
    }

    #[inline(always)]
    fn start(&mut self, lane: L, Go { state, .. }: &Go, source: &mut dyn SeedSource) {
        let ko = state.ko.map_or([0; N], |ko| Bits::of(ko).0);
        for (word, ko) in ko.into_iter().enumerate() {
            self.stones.own.0[word].set(lane, state.stones[state.mover as usize][word]);
            self.stones.opposing.0[word].set(lane, state.stones[state.mover as usize ^ 1][word]);
            self.banned.0[word].set(lane, ko);
        }
        self.rng.seed(lane, source);
        self.moves_left.set(lane, MOVES_PER_VERTEX * u64::from(state.size).pow(2));
        self.going.set(lane, u64::from(state.passes < 2).where_nonzero());
        self.passed.set(lane, u64::from(state.passes_towards_the_end()).where_nonzero());
        self.sides_changed.set(lane, 0);
    }

    #[inline(always)]
    fn step(&mut self) {
        let Games { stones, going, banned, passed, .. } = *self;
        let candidates = stones.empty() - (stones.eyes(self.edge) | banned);
        let (stone, has_any) = random_bit(candidates.0, self.rng.next().shr(32));
        let Effect { captured, ko, lives } = stones.effect(Bits(stone));
        let (passes, refused) = (has_any.xor(L::splat(u64::MAX)), has_any.without(lives));
        let moved = refused.xor(L::splat(u64::MAX));
        Bits::<L, N>::from_fn(
            #[inline(always)]
            |w| {
                let (own, opposing) = (stones.own.0[w], stones.opposing.0[w]);
                self.stones.own.0[w] = refused.select(own, opposing.without(captured.0[w]));
                self.stones.opposing.0[w] = refused.select(opposing, own.or(stone[w]));
                self.banned.0[w] = refused.select(banned.0[w].or(stone[w]), ko.0[w]);
                own
            },
        );
        self.sides_changed = self.sides_changed.xor(moved);
        // Adding a mask counts down.
        self.moves_left = self.moves_left.add(moved);
        self.going = going.without(passes.and(passed)).and(self.moves_left.where_nonzero());
        self.passed = passes.or(passed.without(moved));
    }

    /// The stones of one lane, as its first mover sees them.
    #[inline(always)]
    fn end(&self, lane: usize) -> Stones<u64, N> {
        let Stones { own, opposing, .. } = self.stones;
        let exchange = (own ^ opposing).only(self.sides_changed);
        let (own, opposing) = ((own ^ exchange).lane(lane), (opposing ^ exchange).lane(lane));
        Stones { board: self.one_board, own, opposing }
    }
}
