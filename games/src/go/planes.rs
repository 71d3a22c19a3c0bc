//! Go as a network sees it.

use pleach_core::{Move as _, Observe};

use super::bits::{Bits, with_words};
use super::{Go, Move};
use crate::keys::key_of;
use crate::observing::{turned, turned_action};

/// The points of komi that a plane's 1 stands for.
const KOMI_SCALE: f32 = 10.0;

/// There are five planes, with `a1` first:
///
/// 1. The mover's stones.
/// 2. The opponent's.
/// 3. The vertex that simple ko forbids. Superko shows only in the legal actions.
/// 4. Ones, if the last move was a pass.
/// 5. Everywhere, a tenth of the points that the mover gets beside its area: komi, and what the rules add for handicap stones or
///    prisoners. They are negative if the opponent gets them.
///
/// An action is a vertex of a plane, or the number after those for a pass. There are 8 symmetries.
impl Observe for Go {
    fn shape(&self) -> [usize; 3] {
        [5, self.size(), self.size()]
    }

    fn observe(&self, planes: &mut [f32]) {
        let (state, cells) = (&self.state, self.size().pow(2));
        for (plane, side) in planes.chunks_mut(cells).zip([state.mover, state.mover.opponent()]) {
            let (stones, set) =
                (&state.stones[side as usize], |vertex| plane[self.action(vertex)] = 1.0);
            with_words!(state.size, N => Bits::<u64, N>::load(stones).for_each(state.size, set));
        }
        if let Some(vertex) = state.ko {
            planes[2 * cells + self.action(vertex)] = 1.0;
        }
        if self.follows_a_pass() {
            planes[3 * cells..4 * cells].fill(1.0);
        }
        planes[4 * cells..].fill(state.deduction() * -state.mover.sign() as f32 / KOMI_SCALE);
    }

    fn actions(&self) -> usize {
        self.size().pow(2) + 1
    }

    #[inline]
    fn action(&self, mv: Move) -> usize {
        let (column, row) = mv.cell().unwrap_or((0, self.state.size));
        usize::from(row) * self.size() + usize::from(column)
    }

    fn symmetries(&self) -> usize {
        8
    }

    fn turned_index(&self, symmetry: usize, index: usize) -> usize {
        turned(self.size(), symmetry, index)
    }

    fn turned_action(&self, symmetry: usize, action: usize) -> usize {
        turned_action(self.size(), symmetry, action)
    }
}

impl Go {
    /// It covers the observation, the mover and the rules, and nothing else of the history.
    pub(super) fn observed_key(&self) -> u64 {
        let state = &self.state;
        let ko = state.ko.unwrap_or(Move::PASS).encode();
        let small = [state.size, state.mover as u8, state.passes, state.rules as u8];
        let rest =
            u64::from(u32::from_le_bytes(small)) << 32 | u64::from(state.deduction().to_bits());
        key_of([state.hash, ko, rest])
    }
}
