//! Light playouts, one in each SIMD lane.
//!
//! In each step every lane picks one of its empty vertices that is not an own eye. If that is
//! suicide, the lane bans it and picks again in the next step, so the legal moves are equally likely.
//! A lane with nothing to pick passes.

use super::Go;
use super::bits::{Bits, WORDS, with_words};
use super::board::State;
use super::stones::Stones;
use crate::colour::rewards_by_margin;
use crate::lanes::{LaneRng, Lanes, SeedSource, random_bit};
use crate::simd_playouts::{InLanes, simd_game};

/// A playout is scored after this many moves for each vertex, so that ko fights end.
pub(super) const MOVES_PER_VERTEX: u64 = 3;

simd_game!(Go);

impl InLanes for Go {
    const SERIAL: bool = false;
    const FEWEST: usize = 3;

    fn shape(&self) -> u8 {
        self.state.size
    }

    #[inline(always)]
    fn play_out<L: Lanes>(positions: &[Go], rewards: &mut [[f32; 2]], rng: &mut dyn SeedSource) {
        // Two vectors at once are faster, while their boards fit in the registers.
        with_words!(positions[0].state.size, N => if L::COUNT == 1 || N == WORDS {
            in_words::<L, N>(positions, rewards, rng)
        } else {
            in_words::<(L, L), N>(positions, rewards, rng)
        });
    }
}

#[inline(always)]
fn in_words<L: Lanes, const N: usize>(
    positions: &[Go],
    rewards: &mut [[f32; 2]],
    rng: &mut dyn SeedSource,
) {
    for (positions, rewards) in positions.chunks(L::COUNT).zip(rewards.chunks_mut(L::COUNT)) {
        let rng = LaneRng::for_each(positions.len(), rng);
        let (stones, sides_changed) = play_to_the_end::<L, N, _>(positions, |go| &go.state, rng);
        let leads = stones.lead().xor(sides_changed).sub(sides_changed);
        for ((reward, position), lead) in rewards.iter_mut().zip(positions).zip(leads.to_array()) {
            *reward = rewards_by_margin(position.state.margin(lead as i32));
        }
    }
}

/// The stones at the end, and all ones in the lanes where the mover is then not the first one.
#[inline(always)]
pub(super) fn play_to_the_end<L: Lanes, const N: usize, T>(
    positions: &[T],
    state: impl Fn(&T) -> &State,
    mut rng: LaneRng<L>,
) -> (Stones<L, N>, L) {
    let size = state(&positions[0]).size;
    let (board, edge) = (Bits::<u64, N>::board(size), Bits::splat(Bits::edge(size)));
    let mut stones = Stones { board: Bits::splat(board), own: edge, opposing: edge };
    let mut banned = edge;
    for word in 0..N {
        let of_side =
            |go: &T, other: usize| state(go).stones[state(go).mover as usize ^ other][word];
        stones.own.0[word] = L::gather(positions, |go| of_side(go, 0));
        stones.opposing.0[word] = L::gather(positions, |go| of_side(go, 1));
        banned.0[word] =
            L::gather(positions, |go| state(go).ko.map_or(0, |ko| Bits::<u64, N>::of(ko).0[word]));
    }

    // Masks are all ones or 0 in each lane, so adding one counts down.
    let mut moves_left = L::gather(positions, |_| MOVES_PER_VERTEX * u64::from(size).pow(2));
    let mut going = L::gather(positions, |go| u64::from(state(go).passes < 2)).where_nonzero();
    let mut passed = L::gather(positions, |go| state(go).passes.into()).where_nonzero();
    let mut sides_changed = L::splat(0);
    while !going.is_zero() {
        let candidates = (stones.empty() - (stones.eyes(edge) | banned)).only(going);
        let stone = Bits(random_bit(candidates.0, rng.next().shr(32)));
        let effect = stones.effect(stone);
        let (moved, passes) = (going.without(effect.suicide), going.without(candidates.any()));

        let (own, opposing) = (stones.own | stone.only(moved), stones.opposing - effect.captured);
        let exchange = (own ^ opposing).only(moved);
        (stones.own, stones.opposing) = (own ^ exchange, opposing ^ exchange);
        banned = effect.ko | (banned | stone).only(effect.suicide);
        sides_changed = sides_changed.xor(moved);
        moves_left = moves_left.add(moved);
        going = going.without(passes.and(passed)).and(moves_left.where_nonzero());
        passed = passes.or(passed.without(moved));
    }
    (stones, sides_changed)
}
