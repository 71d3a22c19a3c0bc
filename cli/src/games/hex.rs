//! Hex on the command line.

use std::ops::RangeInclusive;

use anstyle::AnsiColor;
use pleach_games::hex::{self, Hex};
use pleach_games::{Colour, TunedPlayouts};

use super::drawing::{mark, paint};
use super::{Board, gtp_stones};
use crate::args::{PolicyName, PositionFlags, Tuning};
use crate::failure::Failure;

impl Board for Hex {
    const NAME: &'static str = "hex";
    const SIZES: RangeInclusive<usize> = hex::MIN_SIZE..=hex::MAX_SIZE;
    const USUAL_SIZE: usize = 11;
    const BENCH_PLAYOUTS: u64 = 1 << 20;
    const USUAL_POLICY: PolicyName = PolicyName::Rave;
    const FOR_RAVE: Tuning = Tuning {
        exploration: 0.0,
        prior_weight: 0.1,
        equivalence: 2000.0,
        expand_after: 8,
        packet: 32,
    };
    const FOR_UCT: Tuning = Tuning {
        exploration: 0.2,
        prior_weight: 0.1,
        equivalence: 0.0,
        expand_after: 8,
        packet: 64,
    };
    type Playouts = TunedPlayouts;

    fn start(size: usize, _: &PositionFlags) -> Result<Hex, Failure> {
        Hex::new(size).map_err(Failure::input)
    }

    fn with_rules(self, flags: &PositionFlags) -> Result<Hex, Failure> {
        Ok(self.with_swap_rule(flags.swap))
    }

    fn try_move(&mut self, mv: hex::Move) -> Result<(), String> {
        self.try_play(mv).map_err(|error| match error {
            hex::Error::NoSwapRule => format!("{error}; add --swap"),
            _ => error.to_string(),
        })
    }

    fn set_to_move(&mut self, colour: Colour) {
        Hex::set_to_move(self, colour);
    }

    fn dimensions(&self) -> (usize, usize) {
        (self.size(), self.size())
    }

    /// A rhombus, with each side's edges labelled in its colour.
    fn draw(&self, last: Option<hex::Move>) -> String {
        let black = AnsiColor::Red.on_default().bold();
        let white = AnsiColor::Cyan.on_default().bold();
        let size = self.size();
        let letters: String = ('a'..).take(size).flat_map(|letter| [' ', letter]).collect();
        let mut text = format!("  {}\n", paint(black, &letters));
        for row in 0..size {
            let number = (row + 1).to_string();
            text += &paint(white, &format!("{number:>0$} ", row + 2));
            for column in 0..size {
                text.push(mark(last == Some(hex::Move::at(column as u8, row as u8))));
                text += &match self.stone(column as u8, row as u8) {
                    Some(Colour::Black) => paint(black, "X"),
                    Some(Colour::White) => paint(white, "O"),
                    None => ".".into(),
                };
            }
            text += &format!("  {}\n", paint(white, &number));
        }
        text += &format!("{:1$}{2}\n\n", "", size + 3, paint(black, &letters));
        let (x, o) = (paint(black, "X"), paint(white, "O"));
        text + &format!("{x} Black joins top and bottom; {o} White joins left and right.\n")
    }

    fn gtp_set_up(&self, _: &mut dyn FnMut(&str) -> bool) -> Result<Vec<String>, &'static str> {
        Ok(gtp_stones(self.size(), |column, row| {
            (hex::Move::at(column, row), self.stone(column, row))
        }))
    }

    fn points(&self) -> Option<f32> {
        None
    }
}
