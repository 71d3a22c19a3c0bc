//! How the protocol differs from game to game.

use pleach_games::{Colour, go, hex};
use pleach_records::tag;

use super::reading::Filter;
use crate::kinds::GameKind;
use crate::moves::Move;
use crate::position::Position;

/// Whether `game` has the command of this `name`, which some game has.
pub fn has_command(game: GameKind, name: &str) -> bool {
    match name {
        "fixed_handicap"
        | "place_free_handicap"
        | "set_free_handicap"
        | "final_status_list"
        | "kgs-genmove_cleanup"
        | "kgs-rules"
        | "printsgf" => game == GameKind::Go,
        "hexgui-analyze_commands" => game == GameKind::Hex,
        _ => true,
    }
}

/// The answer to `genmove` once the game is over.
pub fn when_over(game: GameKind) -> &'static str {
    if game == GameKind::Hex { "resign" } else { "pass" }
}

/// Lizzie reads only capitals.
pub fn spell(mv: Move) -> String {
    let text = mv.to_string();
    if matches!(mv, Move::Go(_)) && !mv.is_pass() { text.to_ascii_uppercase() } else { text }
}

/// Whose turn it is, or would be if the game went on.
pub fn side_to_move(position: &Position) -> Colour {
    match position {
        Position::Hex(board) => board.to_move(),
        Position::Othello(board) => board.to_move(),
        Position::Go(board) => board.to_move(),
        Position::SameGame(_) => Colour::Black,
    }
}

/// Lets `colour` move out of turn. Players of Go go on after two passes to settle a dispute.
pub fn give_turn(position: &mut Position, colour: Colour) {
    if let Position::Go(board) = position {
        board.resume();
    }
    position.set_to_move(colour);
}

/// Takes over the komi of `other`, and its rules too if it is a position of the `same_game`.
pub fn inherit(position: &mut Position, other: &Position, same_game: bool) {
    if let (Position::Go(board), Position::Go(other)) = (position, other) {
        take_terms(board, other, same_game);
    }
}

/// [`inherit`] in Go.
pub fn take_terms(board: &mut go::Go, other: &go::Go, same_game: bool) {
    board.set_komi(other.komi()).expect("a board's komi is finite");
    if same_game {
        board.set_rules(other.rules());
        board.set_ko_rule(other.ko_rule());
    }
}

/// The position after a move that our rules forbid, if the controller's may allow it.
pub fn after_foreign(position: &Position, mv: Move) -> Option<Position> {
    let (Position::Go(mut board), Move::Go(mv)) = (position.clone(), mv) else { return None };
    board.try_play_leniently(mv).ok().map(|()| board.into())
}

/// The position after `play` with this text, if it is something other than a move of the rules.
pub fn after_gesture(position: &Position, text: &str) -> Option<Result<Position, &'static str>> {
    match position {
        // Whether to allow a swap is the controller's business: the swap rule only lets the engine choose one.
        Position::Hex(board) => {
            let mut swapped = board.with_swap_rule(true);
            let legal = swapped.try_play(hex::Move::SWAP).map_err(|_| "illegal move");
            match text {
                "resign" => Some(Ok(position.clone())),
                "swap-sides" => Some(legal.map(|()| board.with_swap_rule(false).into())),
                _ if text.parse() == Ok(hex::Move::SWAP) => Some(legal.map(|()| swapped.into())),
                _ => None,
            }
        }
        // Match tools end a game with two passes.
        Position::Othello(_) if text == "pass" && position.is_over() => Some(Ok(position.clone())),
        _ => None,
    }
}

/// The position without the moves that an analysis is to leave out.
pub fn filtered(position: &Position, filters: &[Filter]) -> Result<Position, String> {
    let Position::Go(mut board) = position.clone() else {
        return Err("allow and avoid are only for Go".into());
    };
    for filter in filters {
        // A ban of no length only checks the vertex.
        let mut corners = filter.moves.as_flattened().iter();
        corners.try_for_each(|&mv| {
            board.avoid(filter.colour, mv, 0).map_err(|cause| format!("{mv}: {cause}"))
        })?;
        let depth = u8::try_from(filter.depth).unwrap_or(u8::MAX);
        for mv in
            board.vertices().chain([go::Move::PASS]).filter(|&mv| filter.names(mv) != filter.allows)
        {
            board.avoid(filter.colour, mv, depth).expect("the vertex is on the board");
        }
    }
    Ok(board.into())
}

pub fn final_score(position: &Position) -> Option<String> {
    if let Position::Hex(board) = position {
        return board.winner().map(|winner| format!("{}+", tag(winner)));
    }
    let margin = position.agreed_count().map(|(_, margin)| margin);
    let margin = margin.or(position.score().filter(|_| position.is_over()))?;
    Some(
        Colour::ahead_by(margin)
            .map_or("0".into(), |winner| format!("{}+{}", tag(winner), margin.abs())),
    )
}
