//! Which stones are dead, and which are in seki.
//!
//! Playouts tell who ends up with each chain. Their blind spot is the sacrifice. Giving up stones kills
//! a group that has one eye space, but loses a seki, and a playout cannot tell which of those it is
//! about to do. So they are run in three ways: with both sides sacrificing, and with each side holding
//! back. A chain is dead only if its side loses it whether it holds back or not.

use pleach_core::Streams;

use super::Go;
use super::area::{Area, surrounded};
use super::tally::Tally;
use crate::Colour;

pub(super) const SIDES: [Colour; 2] = [Colour::Black, Colour::White];

/// A chain is dead if its side keeps less than this share of it, and weak under the next.
const DEAD_BELOW: f32 = 0.5;
const WEAK_BELOW: f32 = 0.7;

pub(super) struct Fates {
    pub lost: Area,
    pub seki: Area,
    /// The playouts in which both sides sacrifice.
    pub bold: Tally,
}

impl Fates {
    pub fn of(position: &Go, playouts: u8) -> Fates {
        let (size, rng) = (position.state.size, &mut Streams::new(position.hash()).take_one());
        let (board, stones) = (Area::board(size), position.areas());
        let bold = Tally::of(position, None, playouts, rng);
        let cautious = SIDES.map(|side| Tally::of(position, Some(side), playouts, rng));
        let share =
            |area, side| bold.share(area, side).max(cautious[side as usize].share(area, side));

        let [mut lost, mut weak, mut sharing] = [Area::NOWHERE; 3];
        for side in SIDES {
            for chain in stones[side as usize].parts() {
                if share(chain, side) < DEAD_BELOW {
                    lost |= chain;
                } else if cautious.iter().any(|tally| tally.seki(chain) > 0.5) {
                    sharing |= chain;
                } else if share(chain, side) < WEAK_BELOW {
                    weak |= chain;
                }
            }
        }

        // Playouts defend a wide territory badly. Weak stones with none of their own, inside walls that
        // are stronger, are dead too. A few stones are no wall.
        let standing = stones.map(|side| side - lost);
        for side in SIDES {
            let (own, walls) = (standing[side as usize], standing[side.opponent() as usize]);
            let eyes = surrounded(board, standing)[side as usize];
            for room in (board - walls).parts().filter(|_| walls.count() >= size.into()) {
                let (inside, wall) = (room & own, room.neighbours() & walls);
                if inside.meets(weak)
                    && (inside - weak).is_empty()
                    && (room & eyes).count() < 2
                    && share(wall, side.opponent()) > share(inside, side)
                {
                    lost |= inside;
                }
            }
        }
        Fates { lost, seki: seki(board, stones.map(|side| side - lost), sharing), bold }
    }
}

/// The groups of `alive` stones that are in seki, given the chains that playouts leave `sharing` a liberty.
/// It takes two: the stones inside a dead group share its liberties too, while their side holds back.
fn seki(board: Area, alive: [Area; 2], sharing: Area) -> Area {
    let (empty, eyes) = (board - (alive[0] | alive[1]), surrounded(board, alive));
    let group = |side: usize| {
        let facing = (sharing & alive[1 - side]).spread(empty).neighbours() & sharing & alive[side];
        // A chain that an eye joins to one in seki is in it too, whether or not the eye is false.
        facing.spread(alive[side] | eyes[side]) & alive[side]
    };
    group(0) | group(1)
}
