//! The handicap, and its fixed stones as the Go Text Protocol places them.

use super::{Error, Go, Move};
use crate::Colour;

impl Go {
    /// The stones that Black was given at the start; 0 in an even game.
    pub fn handicap(&self) -> u16 {
        self.state.handicap
    }

    /// Says how many stones Black was given, for which White may get
    /// [compensation](super::Rules::compensation). It places none.
    pub fn set_handicap(&mut self, stones: u16) {
        self.state.handicap = stones;
    }

    /// Puts `count` black stones on the star points of an empty board, and gives White the turn.
    ///
    /// Boards from 7x7 take 2 to 4, and odd ones from 9x9 up to 9. The komi stays as it is, and
    /// the [handicap](Go::set_handicap) is set.
    pub fn place_handicap(&mut self, count: usize) -> Result<(), Error> {
        let size = self.size() as u8;
        let most = match size {
            ..7 => 0,
            9.. if size % 2 == 1 => 9,
            _ => 4,
        };
        if !(2..=most).contains(&count) || self.state.stones != [[0; _]; 2] {
            return Err(Error::Handicap { most });
        }
        let near = if size >= 12 { 3 } else { 2 };
        let (far, middle) = (size - 1 - near, size / 2);
        let corners = [(near, near), (far, far), (near, far), (far, near)];
        let sides = [(near, middle), (far, middle), (middle, near), (middle, far)];
        let centre = (count > 4 && count % 2 == 1).then_some((middle, middle));
        let others = corners.into_iter().chain(sides).take(count - usize::from(centre.is_some()));
        for (column, row) in others.chain(centre) {
            self.set_stone(Move::at(column, row), Some(Colour::Black))?;
        }
        self.set_handicap(count as u16);
        self.set_to_move(Colour::White);
        Ok(())
    }
}
