//! Moves that an analysis is to leave out.

use super::{Go, MAX_SIZE, Move};
use crate::Colour;

/// A side's vertices and its pass.
const MOVES: usize = MAX_SIZE * MAX_SIZE + 1;

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Bans {
    /// The moves that have yet to be played before the last ban ends.
    left: u8,
    /// For each side's moves: it is banned while `left` is above `longest` less this.
    #[cfg_attr(feature = "serde", serde(with = "serde_big_array::BigArray"))]
    lengths: [u8; 2 * MOVES],
    longest: u8,
}

fn index(colour: Colour, mv: Move) -> usize {
    let vertex = |(column, row)| usize::from(row) * MAX_SIZE + usize::from(column);
    colour as usize * MOVES + mv.cell().map_or(MOVES - 1, vertex)
}

impl Bans {
    pub const NONE: Bans = Bans { left: 0, lengths: [0; _], longest: 0 };

    #[inline(always)]
    pub fn any(&self) -> bool {
        self.left > 0
    }

    pub fn holds(&self, colour: Colour, mv: Move) -> bool {
        self.lengths[index(colour, mv)] > self.longest - self.left
    }

    #[inline(always)]
    pub fn count_a_move(&mut self) {
        self.left = self.left.saturating_sub(1);
    }
}

impl Clone for Bans {
    fn clone(&self) -> Self {
        Bans { ..*self }
    }

    /// A position without bans pays for one byte.
    #[inline(always)]
    fn clone_from(&mut self, source: &Self) {
        self.left = source.left;
        if source.any() {
            (self.lengths, self.longest) = (source.lengths, source.longest);
        }
    }
}

impl Go {
    /// Leaves `mv` out of the [legal moves](pleach_core::Game::legal_moves) of `colour` for the next
    /// `moves` moves of both sides, so that a search looks elsewhere. A side with nothing left passes.
    /// The rules and the playouts do not change.
    pub fn avoid(&mut self, colour: Colour, mv: Move, moves: u8) -> Result<(), super::Error> {
        if mv != Move::PASS {
            self.check_on_board(mv)?;
        }
        let bans = &mut self.bans;
        let past = if bans.any() { bans.longest - bans.left } else { u8::MAX };
        if past > 0 {
            bans.lengths.iter_mut().for_each(|length| *length = length.saturating_sub(past));
        }
        let length = &mut bans.lengths[index(colour, mv)];
        *length = moves.max(*length);
        bans.left = moves.max(bans.left);
        bans.longest = bans.left;
        Ok(())
    }
}
