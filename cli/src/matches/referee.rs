//! Playing one game.

use pleach::{Rng, Turn, random_below};
use pleach_games::Colour;

use super::player::{Halt, Player, Searcher};
use crate::games::{Board, ahead_by, forced_pass, legal_moves};
use crate::records::{Ending, Played};

/// A game is counted as it stands after this many moves for each point of its board. Only Go can
/// last so long.
const MOVES_A_POINT: usize = 4;

/// Up to `count` random moves, none of which ends the game or is a pass by choice.
pub fn opening<B: Board>(start: &B, count: u32, rng: &mut impl Rng) -> Vec<B::Move> {
    let mut board = start.clone();
    let next = || {
        let mut moves = legal_moves(&board);
        let forced = moves.len() == 1;
        moves.retain(|&mv| {
            board.after(&[mv]).turn() != Turn::Over && (forced || mv.to_string() != "pass")
        });
        let mv = *moves.get(random_below(moves.len() as u32, rng) as usize)?;
        board.play(mv);
        Some(mv)
    };
    std::iter::from_fn(next).take(count as usize).collect()
}

/// Plays on from the opening in `game.moves`, between Black and White, and fills in the rest.
pub fn play<B: Board>(
    game: &mut Played<B>,
    mut players: [&mut dyn Player<B>; 2],
    seeds: [u64; 2],
) -> Result<(), Halt> {
    let (width, height) = game.start.dimensions();
    let (mut board, mut opening) =
        (game.start.clone(), std::mem::take(&mut game.moves).into_iter());
    let mut asked = Colour::Black;
    let mut moves = || {
        for colour in [Colour::Black, Colour::White] {
            asked = colour;
            players[colour as usize].begin(&board, seeds[colour as usize])?;
        }
        while let Some(mover) = board.mover()
            && game.moves.len() < MOVES_A_POINT * width * height
        {
            // Programs differ on whether they may be asked for a forced pass.
            let given = opening.next().or_else(|| forced_pass(&board));
            asked = mover;
            let mv = given.map_or_else(|| players[mover as usize].choose(&board), Ok)?;
            board.play(mv);
            game.moves.push(mv);
            // A program that fails once the game is over changes nothing.
            for colour in [mover, mover.opponent()] {
                if board.turn() != Turn::Over && (colour != mover || given.is_some()) {
                    asked = colour;
                    players[colour as usize].hear(mover, mv, &board)?;
                }
            }
        }
        Ok(())
    };
    (game.winner, game.ending) = match moves() {
        Ok(()) if board.turn() == Turn::Over => match board.agreed_count() {
            Some((_, margin)) => (ahead_by(margin), Ending::Agreed(margin)),
            None => (board.leader(), Ending::Counted),
        },
        Ok(()) => (board.leader(), Ending::Unfinished),
        Err(Halt::Loses(ending)) => (Some(asked.opponent()), ending),
        Err(other) => return Err(other),
    };
    Ok(())
}

/// Both sides solve the same puzzle, and the higher score wins. The record keeps the better side.
pub fn duel<B: Board>(
    game: &mut Played<B>,
    sides: [Searcher<'_, B>; 2],
    seeds: [u64; 2],
) -> Result<(), Halt> {
    let attempt = |side: usize| {
        let mut attempt = game.clone();
        attempt.moves.extend(sides[side].solve(&game.end(), seeds[side])?);
        Ok::<_, Halt>((attempt.end().points(), attempt.moves))
    };
    let (black, white) = (attempt(0)?, attempt(1)?);
    game.winner = (black.0 != white.0).then_some(if black.0 > white.0 {
        Colour::Black
    } else {
        Colour::White
    });
    game.moves = if black.0 > white.0 {
        black.1
    } else {
        game.names.reverse();
        white.1
    };
    Ok(())
}
