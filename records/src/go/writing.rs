//! Writing a game of Go as SGF.

use pleach_games::Colour;
use pleach_games::go::{Go, Move, Rules};

use super::terms::PRISONERS;
use crate::writing::property;
use crate::{Played, points, tag};

/// The record of `game`, with `moves` in place of its own.
pub fn sgf(game: &Played<Go>, mut moves: Vec<(Colour, Move)>) -> String {
    let margin = game.end().score().abs().to_string();
    let mut game = game.clone();
    // A set-up cannot say that the last move was a pass, so that becomes the first move.
    if game.start.follows_a_pass() {
        let passer = game.start.to_move().opponent();
        game.start.forget_passes();
        game.start.set_to_move(passer);
        moves.insert(0, (passer, Move::PASS));
    }
    let (start, size) = (&game.start, game.start.size());
    let letters = |(column, row): (u8, u8)| {
        String::from_iter([column, size as u8 - 1 - row].map(|index| char::from(b'a' + index)))
    };
    // SGF has a name of its own for one of them.
    let rules =
        if start.rules() == Rules::NewZealand { "NZ".into() } else { start.rules().to_string() };
    let mut own = format!("GM[1]SZ[{size}]KM[{}]RU[{rules}]", start.komi());
    if start.handicap() >= 2 {
        own += &format!("HA[{}]", start.handicap());
        // A reader would give White the turn.
        own += if start.to_move() == Colour::Black { "PL[B]" } else { "" };
    }
    let [black, white] = [Colour::Black, Colour::White].map(|side| start.prisoners(side));
    if (black, white) != (0, 0) {
        own += &format!("{PRISONERS}[{black}:{white}]");
    }
    let stones = points(size).map(|point| (letters(point), start.stone(point.0, point.1)));
    let spell = |&(colour, mv): &(_, Move)| {
        property(tag(colour), &mv.cell().map(letters).unwrap_or_default())
    };
    game.sgf(&own, stones, &margin, &moves.iter().map(spell).collect::<Vec<_>>())
}
