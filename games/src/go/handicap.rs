//! The handicap, and where its stones go. The fixed ones are as the Go Text Protocol places them.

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

    /// Like [`place_handicap`](Go::place_handicap), for any `count` from 2 that leaves a vertex free. The star
    /// points come first. Each stone after those is as far from the others and from the edge as can be. `each` is
    /// told of the stones in that order.
    pub fn place_free_handicap(
        &mut self,
        count: usize,
        mut each: impl FnMut(Move),
    ) -> Result<(), Error> {
        let (size, most) = (self.state.size, self.size().pow(2) - 1);
        if !(2..=most).contains(&count) || self.occupied().next().is_some() {
            return Err(Error::Handicap { most });
        }
        let fixed = (2..=count.min(9)).rev().find(|&fixed| self.place_handicap(fixed).is_ok());
        self.occupied().for_each(&mut each);
        for _ in fixed.unwrap_or(0)..count {
            let room = |vertex: &Move| {
                let Move { column, row } = *vertex;
                let line = column.min(row).min(size - 1 - column.max(row)) + 1;
                let gaps = self
                    .occupied()
                    .map(|stone| stone.column.abs_diff(column) + stone.row.abs_diff(row));
                (gaps.fold(2 * line - 1, u8::min), line)
            };
            let stone = self.vertices().max_by_key(room).expect("a board has vertices");
            self.set_stone(stone, Some(Colour::Black))?;
            each(stone);
        }
        self.set_handicap(count as u16);
        self.set_to_move(Colour::White);
        Ok(())
    }
}
