//! Pig for three. Roll as often as you dare, and hold to bank the sum; a 1 loses it. The first to 50 wins.
//!
//! It has chance, extra turns and positions that repeat, and the search needs to be told of none of them.

use pleach::{Game, Limits, Search, Turn};

const GOAL: u8 = 50;
/// A player's moves. Those of the die are 1 to 6.
const HOLD: u8 = 0;
const ROLL: u8 = 1;

#[derive(Clone)]
struct Pig {
    banked: [u8; 3],
    at_stake: u8,
    player: u8,
    rolling: bool,
}

impl Game for Pig {
    type Move = u8;
    type Rewards = [f32; 3];

    fn turn(&self) -> Turn {
        if self.banked[usize::from(self.player)] + self.at_stake >= GOAL {
            Turn::Over
        } else if self.rolling {
            Turn::Chance
        } else {
            Turn::Player(self.player)
        }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        if self.rolling { 1..=6 } else { HOLD..=ROLL }.for_each(each);
    }

    fn play(&mut self, mv: u8) {
        match (self.rolling, mv) {
            (false, ROLL) => self.rolling = true,
            (true, 2..) => (self.rolling, self.at_stake) = (false, self.at_stake + mv),
            (lost, _) => {
                self.banked[usize::from(self.player)] += if lost { 0 } else { self.at_stake };
                (self.rolling, self.at_stake, self.player) = (false, 0, (self.player + 1) % 3);
            }
        }
    }

    /// A playout that is cut short has no winner.
    fn rewards(&self) -> [f32; 3] {
        [0, 1, 2].map(|player| f32::from(self.turn() == Turn::Over && player == self.player))
    }
}

fn main() -> Result<(), pleach::Error> {
    for at_stake in [2, 35] {
        let position = Pig { banked: [0, 10, 10], at_stake, player: 0, rolling: false };
        let report = Search::builder(position).build()?.run(Limits::new().playouts(200_000))?;
        for row in &report.moves {
            let (name, wins) = (["hold", "roll"][usize::from(row.mv)], row.value.unwrap_or(0.0));
            println!("With {at_stake} at stake, {name} wins {:.0}%", 100.0 * wins);
        }
    }
    Ok(())
}
