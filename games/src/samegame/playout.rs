//! Light playouts, in which every group is equally likely, and heavy ones. Those hold the commonest
//! colour back for as long as there is another move, so that it gathers into large groups.

use pleach_core::{Rng, Traces, random_below};

use super::groups::{Group, Links};
use super::{MAX_COLOURS, MAX_SIZE, Move, SameGame};
use crate::TunedPlayouts;
use crate::lanes::dispatch_plain;
use crate::tuned::PlayOut;

impl PlayOut for SameGame {
    #[inline]
    fn play_out(
        how: TunedPlayouts,
        positions: &mut [SameGame],
        rewards: &mut [[f32; 1]],
        _: Option<&mut Traces<'_>>,
        rng: &mut impl Rng,
    ) {
        for (position, reward) in positions.iter_mut().zip(rewards) {
            play_to_the_end(how, position, rng);
            *reward = [position.final_score() as f32];
        }
    }

    fn play_out_moves(
        &mut self,
        how: TunedPlayouts,
        rng: &mut impl Rng,
        each: impl FnMut(Move),
    ) -> Option<[f32; 1]> {
        Some(self.tell_playout(how, rng, each))
    }
}

impl SameGame {
    /// Plays it out, and calls `each` for each move of that.
    pub(super) fn tell_playout(
        &mut self,
        how: TunedPlayouts,
        rng: &mut impl Rng,
        each: impl FnMut(Move),
    ) -> [f32; 1] {
        let (before, rewards) = (self.moves().len(), how.run_one(self, rng));
        self.moves()[before..].iter().copied().for_each(each);
        rewards
    }
}

#[inline(never)]
fn play_to_the_end(how: TunedPlayouts, position: &mut SameGame, mut rng: &mut dyn Rng) {
    let commonest = (1..=MAX_COLOURS).max_by_key(|&colour| position.left[usize::from(colour) - 1]);
    let held = commonest.filter(|_| how.is_heavy());
    dispatch_plain(
        how.limit,
        #[inline(always)]
        || loop {
            let links = position.grid.links();
            let mut corners = links.corners();
            if let Some(colour) = held {
                let others = position.grid.except_colour(corners, colour);
                if others.iter().fold(0, |all, rows| all | rows) != 0 {
                    corners = others;
                }
            }
            let Some(group) = random_group(&links, corners, &mut rng) else { return };
            position.remove(&group);
        },
    );
}

/// Draws corners until one is the first block of its group. So every group is equally likely, and
/// only one or two are ever traced.
#[inline(always)]
fn random_group(links: &Links, mut corners: [u32; MAX_SIZE], rng: &mut impl Rng) -> Option<Group> {
    loop {
        let total = corners.iter().map(|rows| rows.count_ones()).sum();
        let rank = (total > 0).then(|| random_below(total, rng))?;
        let (mut column, mut end) = (0, corners[0].count_ones());
        while end <= rank {
            column += 1;
            end += corners[column].count_ones();
        }
        let mut rows = corners[column];
        for _ in rank + 1..end {
            rows &= rows - 1;
        }
        let block = Move { column: column as u8, row: rows.trailing_zeros() as u8 };
        let group = links.group(block);
        if group.first() == block {
            return Some(group);
        }
        corners[column] &= !(1 << block.row);
    }
}
