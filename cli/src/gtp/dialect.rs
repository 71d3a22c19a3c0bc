//! How the protocol differs from game to game.

use pleach::{Game, Turn};
use pleach_games::Colour;
use pleach_games::hex::{self, Hex};
use pleach_games::othello::Othello;

use super::table::{Reply, Table};
use crate::games::{Board, ahead_by};
use crate::gtp_command::{Command, Filter};
use crate::records::tag;

pub trait Dialect: Board {
    /// The commands that no other game has.
    const OWN_COMMANDS: &[&str] = &[];
    /// The answer to `genmove` once the game is over.
    const WHEN_OVER: &str = "pass";
    /// Whether a player who cannot move passes unasked.
    const SKIPS_THE_BLOCKED: bool = false;

    fn side_to_move(&self) -> Colour;

    fn spell(mv: Self::Move) -> String {
        mv.to_string()
    }

    /// Lets `colour` move out of turn.
    fn give_turn(&mut self, colour: Colour) {
        self.set_to_move(colour);
    }

    /// Takes over the komi of `other`, and its rules too if it is a position of the `same_game`.
    fn inherit(&mut self, _other: &Self, _same_game: bool) {}

    /// The position after a move that our rules forbid, if the controller's may allow it.
    fn after_foreign(&self, _mv: Self::Move) -> Option<Self> {
        None
    }

    /// The position without the moves that an analysis is to leave out.
    fn filtered(&self, _filters: &[Filter]) -> Result<Self, String> {
        Err("allow and avoid are only for Go".into())
    }

    /// The position after `play` with this text, if it is something other than a move of the rules.
    fn after_gesture(&self, _text: &str) -> Option<Result<Self, &'static str>> {
        None
    }

    /// Carries out a command about rules, komi, handicap, dead stones or the record.
    fn about_stones(_table: &mut Table<'_, Self>, _command: &Command) -> Reply {
        // Match tools send a komi whatever the game.
        Ok(String::new())
    }

    fn final_score(&self) -> Option<String> {
        let margin = self.agreed_count().map(|(_, margin)| margin);
        let margin = margin.or(self.points().filter(|_| self.turn() == Turn::Over))?;
        let lead = |winner| format!("{}+{}", tag(winner), margin.abs());
        Some(ahead_by(margin).map_or("0".into(), lead))
    }
}

impl Dialect for Hex {
    const OWN_COMMANDS: &[&str] = &["hexgui-analyze_commands"];
    const WHEN_OVER: &str = "resign";

    fn side_to_move(&self) -> Colour {
        self.to_move()
    }

    /// Whether to allow a swap is the controller's business: `--swap` only lets the engine choose one.
    fn after_gesture(&self, text: &str) -> Option<Result<Hex, &'static str>> {
        let mut swapped = self.with_swap_rule(true);
        let legal = swapped.try_play(hex::Move::SWAP).map_err(|_| "illegal move");
        match text {
            "resign" => Some(Ok(*self)),
            "swap-sides" => Some(legal.map(|()| self.with_swap_rule(false))),
            _ if text.parse() == Ok(hex::Move::SWAP) => Some(legal.map(|()| swapped)),
            _ => None,
        }
    }

    fn final_score(&self) -> Option<String> {
        self.winner().map(|winner| if winner == Colour::Black { "B+" } else { "W+" }.into())
    }
}

impl Dialect for Othello {
    const SKIPS_THE_BLOCKED: bool = true;

    fn side_to_move(&self) -> Colour {
        self.to_move()
    }

    /// Match tools end a game with two passes.
    fn after_gesture(&self, text: &str) -> Option<Result<Othello, &'static str>> {
        (text == "pass" && self.turn() == Turn::Over).then_some(Ok(*self))
    }
}
