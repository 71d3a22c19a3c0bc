//! Who ends up with each vertex in heavy playouts, and so which stones are dead.

use pleach_core::Rng;

use super::area::Area;
use super::bits::{Bits, with_words};
use super::{Go, MAX_SIZE, Move, heavy};
use crate::Colour;
use crate::lanes::plain_rng;

/// A chain is dead if its side has on average less than this [share](Ownership::share) of it.
/// Playouts can give a seki to either side, so a half would be too much.
const DEAD_BELOW: f32 = 0.3;

/// The outcome of playouts from one position. [`Go::ownership`] makes one.
#[derive(Clone, Debug, PartialEq)]
pub struct Ownership {
    /// For each row and column, the playouts in which Black had the vertex, less White's.
    leads: [[i32; MAX_SIZE]; MAX_SIZE],
    /// Black's wins less White's.
    wins: i32,
    playouts: u16,
}

impl Ownership {
    /// In what share of the playouts `colour` had this vertex. One that neither had counts a half.
    ///
    /// # Panics
    ///
    /// If `vertex` is not on a 19x19 board.
    pub fn share(&self, vertex: Move, colour: Colour) -> f32 {
        self.as_share(self.leads[usize::from(vertex.row)][usize::from(vertex.column)], colour)
    }

    /// The share of the playouts that `colour` won.
    pub fn wins(&self, colour: Colour) -> f32 {
        self.as_share(self.wins, colour)
    }

    fn as_share(&self, lead: i32, colour: Colour) -> f32 {
        0.5 + (lead * colour.sign()) as f32 / (2.0 * f32::from(self.playouts.max(1)))
    }
}

impl Go {
    /// Plays the position out so many times, even if both sides have passed.
    pub fn ownership(&self, playouts: u16, rng: &mut impl Rng) -> Ownership {
        let mut ownership = Ownership { leads: [[0; _]; _], wins: 0, playouts };
        for _ in 0..playouts {
            let margin = heavy::final_areas(&self.state, plain_rng(rng), &mut |vertex, sign| {
                ownership.leads[usize::from(vertex.row)][usize::from(vertex.column)] += sign;
            });
            ownership.wins += i32::from(margin > 0.0) - i32::from(margin < 0.0);
        }
        ownership
    }

    /// Calls `each` for every stone that `ownership`, which is of this position, shows to be dead.
    /// The stones of a chain live or die together. [`count`](Go::count) judges them better.
    pub fn dead_stones(&self, ownership: &Ownership, mut each: impl FnMut(Move)) {
        let size = self.state.size;
        for (colour, stones) in [Colour::Black, Colour::White].into_iter().zip(self.areas()) {
            let mut dead = Area::NOWHERE;
            for chain in stones.parts() {
                let mut shares = 0.0;
                chain.for_each(size, |stone| shares += ownership.share(stone, colour));
                if shares < DEAD_BELOW * chain.count() as f32 {
                    dead |= chain;
                }
            }
            dead.for_each(size, &mut each);
        }
    }

    /// Whose area a vertex is as the board stands, with every stone alive; `None` for neither's.
    pub fn owner(&self, vertex: Move) -> Option<Colour> {
        self.check_on_board(vertex).ok()?;
        let has = with_words!(self.state.size, N => {
            self.stones::<N>().reaches().map(|area| !(area & Bits::of(vertex)).is_empty())
        });
        (has[0] != has[1]).then(|| if has[0] { self.to_move() } else { self.to_move().opponent() })
    }

    /// Whether `mv` fills one of the mover's own eyes, which playouts never do.
    pub fn fills_an_eye(&self, mv: Move) -> bool {
        self.check_on_board(mv).is_ok()
            && with_words!(self.state.size, N => {
                !(self.stones::<N>().eyes(Bits::edge(self.state.size)) & Bits::of(mv)).is_empty()
            })
    }
}
