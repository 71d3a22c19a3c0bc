//! Positions and games as text: records, and lists of moves.

use std::path::Path;

use pleach_games::Colour;
use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_records::{Ending, Names, Played, Record, Recorded, Selection, read_file, read_for};

use crate::board::Board;
use crate::error::Error;
use crate::kinds::GameKind;
use crate::moves::Move;
use crate::position::{Position, on_board};

impl Position {
    /// The position at the end of the first game in a file. [`read`](Position::read) can stop sooner, and also
    /// tells what the reader had to guess.
    pub fn from_file(game: GameKind, path: impl AsRef<Path>) -> Result<Position, Error> {
        fn open(game: GameKind, path: &Path) -> Result<Position, Error> {
            let all = Selection::default();
            Ok(match game {
                GameKind::Hex => read_file::<Hex>(path, all)?.board.into(),
                GameKind::Othello => read_file::<Othello>(path, all)?.board.into(),
                GameKind::Go => read_file::<Go>(path, all)?.board.into(),
                GameKind::SameGame => read_file::<SameGame>(path, all)?.board.into(),
            })
        }
        open(game, path.as_ref())
    }

    /// [Reads](pleach_records::read) a record of `game`.
    pub fn read(
        game: GameKind,
        bytes: &[u8],
        selection: Selection,
    ) -> Result<Record<Position>, Error> {
        Position::read_for(game, bytes, selection, Names::default())
    }

    /// The same, for a program that has its own `names` for what is selected.
    #[doc(hidden)]
    pub fn read_for(
        game: GameKind,
        bytes: &[u8],
        selection: Selection,
        names: Names,
    ) -> Result<Record<Position>, Error> {
        Ok(match game {
            GameKind::Hex => read_for(bytes, selection, names)?.map(Position::Hex),
            GameKind::Othello => read_for(bytes, selection, names)?.map(Position::Othello),
            GameKind::Go => read_for(bytes, selection, names)?.map(Position::Go),
            GameKind::SameGame => read_for(bytes, selection, names)?.map(Position::SameGame),
        })
    }

    /// Reads a record of whichever game it is of. If none can read it, the error has each one's reason.
    pub fn read_any(bytes: &[u8], selection: Selection) -> Result<Record<Position>, Error> {
        Position::read_any_for(bytes, selection, Names::default())
    }

    /// The same, for a program that has its own `names` for what is selected.
    #[doc(hidden)]
    pub fn read_any_for(
        bytes: &[u8],
        selection: Selection,
        names: Names,
    ) -> Result<Record<Position>, Error> {
        let (mut records, mut reasons) = (Vec::new(), Vec::new());
        for &game in GameKind::ALL {
            match Position::read_for(game, bytes, selection, names) {
                Ok(record) => records.push(record),
                Err(reason) => reasons.push(reason.to_string()),
            }
        }
        let titles = Vec::from_iter(records.iter().map(|record| record.board.kind().title()));
        match records.pop() {
            Some(mut only) if records.is_empty() => {
                if matches!(&only.board, Position::SameGame(grid) if grid.size().1 == 1) {
                    // Any word or number is that.
                    let guess = "it is taken for a grid of SameGame with one row";
                    let notes = Vec::from_iter(only.note.as_deref().into_iter().chain([guess]));
                    only.note = Some(notes.join("; "));
                }
                Ok(only)
            }
            Some(_) => {
                Err(Error::Invalid(format!("it could be {}: name its game", titles.join(" or "))))
            }
            None if reasons.iter().all(|reason| *reason == reasons[0]) => {
                Err(Error::Invalid(reasons.swap_remove(0)))
            }
            None => {
                let line =
                    |(game, reason): (&GameKind, _)| format!("\n  as {}: {reason}", game.title());
                let lines = String::from_iter(GameKind::ALL.iter().zip(reasons).map(line));
                Err(Error::Invalid(format!("it is no good record of any game{lines}")))
            }
        }
    }

    /// The game of these `moves` from here, as a record has it: with its result if it is over, and without names.
    pub fn played(&self, moves: &[Move]) -> Result<Played<Position>, Error> {
        let end = self.after(moves)?;
        let (winner, ending) = match end.final_margin() {
            Some(margin) => (Colour::ahead_by(margin), Ending::Agreed(margin)),
            None if end.is_over() => (end.leader(), Ending::Over),
            None => (None, Ending::Open),
        };
        Ok(Played::new(self.clone(), moves.to_vec()).ended(winner, ending))
    }

    /// A record of `game`, which [`read`](Position::read) reads back. Its moves must be legal.
    pub fn write(game: &Played<Position>) -> Result<String, Error> {
        fn write<B: Board + Recorded>(start: &B, game: &Played<Position>) -> Result<String, Error> {
            let Played { names, winner, ending, .. } = game.clone();
            let moves = game.moves.iter().map(|&mv| mv.try_into()).collect::<Result<_, _>>()?;
            Ok(B::write(&Played::new(start.clone(), moves).between(names).ended(winner, ending)))
        }
        game.start.after(&game.moves)?;
        on_board!(&game.start, start => write(start, game))
    }

    /// The single moves of a list such as `f6 e7` or, in Othello, `F5d6C3`.
    pub fn split_moves<'a>(&self, text: &'a str) -> Vec<&'a str> {
        match self.kind() {
            GameKind::Othello => pleach_records::moves_in(text).collect(),
            GameKind::SameGame => text.split_whitespace().collect(),
            _ => text
                .split(|c: char| c.is_whitespace() || c == ',')
                .filter(|text| !text.is_empty())
                .collect(),
        }
    }

    /// Plays one move as people write it. In Othello, a forced pass may be left out before it. In SameGame it may
    /// add the size of its group, as published solutions do: `3,0:4`.
    pub fn play_text(&mut self, text: &str) -> Result<(), Error> {
        match (self, text.split_once(':')) {
            (Position::Othello(board), _) => {
                pleach_records::play_written(board, text).map_err(Error::illegal)
            }
            (Position::SameGame(board), Some((block, stated))) => {
                let mut after = board.clone();
                let size = block
                    .parse()
                    .and_then(|block| after.try_play(block))
                    .map_err(Error::illegal)?;
                if stated.parse() != Ok(size) {
                    return Err(Error::IllegalMove(format!("that group has {size} blocks")));
                }
                *board = after;
                Ok(())
            }
            (position, _) => position.try_play(Move::parse(position.kind(), text)?),
        }
    }
}
