//! From the flags to a position of the game that they name.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

use super::Board;
use crate::args::{GameName, PositionFlags};
use crate::failure::Failure;
use crate::output;
use crate::records::{self, Position, Selection};

/// A command that works on a position of any game.
pub trait OnPosition {
    fn run<B: Board>(&self, position: Position<B>) -> Result<(), Failure>;
}

pub fn run_on(flags: &PositionFlags, command: &impl OnPosition) -> Result<(), Failure> {
    match flags.game {
        GameName::Hex => command.run(set_up::<Hex>(flags)?),
        GameName::Othello => command.run(set_up::<Othello>(flags)?),
        GameName::Go => command.run(set_up::<Go>(flags)?),
        GameName::Samegame => command.run(set_up::<SameGame>(flags)?),
    }
}

/// The same position, unless the flags describe a random grid: then that of `seed`.
pub fn reseeded<B: Board>(position: &B, flags: &PositionFlags, seed: u64) -> Result<B, Failure> {
    if !position.is_puzzle() || flags.position.is_some() || flags.moves.is_some() {
        return Ok(position.clone());
    }
    let mut flags = flags.clone();
    flags.seed = seed;
    Ok(set_up(&flags)?.board)
}

pub fn set_up<B: Board>(flags: &PositionFlags) -> Result<Position<B>, Failure> {
    flags.check()?;
    let size = flags.size(B::SIZES)?;
    let position = match &flags.position {
        Some(path) => read_file(path, flags.selection())?,
        None => {
            let board = B::start(size.unwrap_or(B::USUAL_SIZE), flags)?;
            Position { board, moves_played: 0, names: [None, None], names_rules: false, note: None }
        }
    };
    let Position { board, moves_played, .. } = position;
    if let Some(size) = size.filter(|&size| board.dimensions() != (size, size)) {
        return Err(Failure::Input(format!(
            "--size is {size}, but the record is of {}",
            board.title()
        )));
    }

    let mut board = board.with_rules(flags)?;
    let moves = B::split_moves(flags.moves.as_deref().unwrap_or_default());
    for (text, number) in moves.iter().zip(1..) {
        board.play_text(text).map_err(|cause| {
            Failure::Input(format!("cannot play '{text}', move {number} of --moves: {cause}"))
        })?;
    }
    if let Some(colour) = flags.to_move() {
        board.set_to_move(colour);
    }
    Ok(Position { board, moves_played: moves_played + moves.len() as u32, ..position })
}

/// The bytes of a record, up to just beyond the most that are allowed.
pub fn load(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(records::MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

fn read_file<B: Board>(path: &Path, selection: Selection) -> Result<Position<B>, Failure> {
    let (name, loaded) = if path == Path::new("-") {
        ("standard input".into(), load(io::stdin()))
    } else {
        (path.display().to_string(), File::open(path).and_then(load))
    };
    let position = loaded
        .map_err(|error| error.to_string())
        .and_then(|bytes| records::read(&bytes, selection));
    let position: Position<B> =
        position.map_err(|cause| Failure::Input(format!("cannot read {name}: {cause}")))?;
    position.note.iter().for_each(|note| output::note(&name, note));
    Ok(position)
}
