//! One game and its player, for the page's worker. `page/types.d.ts` describes the JSON.

use std::time::Duration;

use pleach_engines::games::{Colour, hex::Hex, othello::Othello};
use pleach_engines::{Limits, Line, Move, Options, Player, Position};
use serde_json::json;
use wasm_bindgen::prelude::*;

/// A game in progress.
#[wasm_bindgen]
pub struct Table {
    game: Line,
    player: Player,
}

#[wasm_bindgen]
impl Table {
    /// A new game of `hex`, which is 9x9, or of `othello`.
    #[wasm_bindgen(constructor)]
    pub fn new(game: &str) -> Result<Table, JsError> {
        let game = match game {
            "hex" => Line::new(Hex::new(9)?),
            "othello" => Line::new(Othello::new()),
            _ => return Err(JsError::new(&format!("the game is hex or othello, not {game}"))),
        };
        Ok(Table { game, player: Player::new(Options::new()) })
    }

    /// Plays a move, such as `e5` or `pass`.
    pub fn play(&mut self, mv: &str) -> Result<(), JsError> {
        Ok(self.game.play(Move::parse(self.game.position().kind(), mv)?)?)
    }

    /// Searches for so many more `milliseconds`, and gives the move that it would play and the visits of each.
    pub fn think(&mut self, milliseconds: u32) -> Result<String, JsError> {
        let limits = Limits::new().time(Duration::from_millis(milliseconds.into()));
        let decision = self.player.choose(&self.game, limits)?;
        let moves = decision.report.iter().flat_map(|report| &report.moves);
        let visits =
            serde_json::Map::from_iter(moves.map(|row| (row.mv.to_string(), row.visits.into())));
        let is_sure = decision.report.as_ref().is_none_or(|report| report.proof.is_some());
        Ok(json!({ "best": decision.mv.to_string(), "visits": visits, "sure": is_sure })
            .to_string())
    }

    /// The position.
    pub fn board(&self) -> String {
        let position = self.game.position();
        let name = |colour: Option<Colour>| colour.map(|colour| colour.to_string().to_lowercase());
        let size = position.dimensions().0 as u8;
        let stone = |column, row| match position {
            Position::Hex(board) => name(board.stone(column, row)),
            Position::Othello(board) => name(board.disc(column, row)),
            _ => None,
        };
        let row = |row| Vec::from_iter((0..size).map(|column| stone(column, row)));
        json!({
            "game": position.kind().to_string().to_lowercase(),
            "rows": Vec::from_iter((0..size).map(row)),
            "legal": Vec::from_iter(position.list_moves().iter().map(Move::to_string)),
            "mover": name(position.mover()),
            "status": position.status(),
        })
        .to_string()
    }
}
