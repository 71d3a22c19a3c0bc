//! From the flags to a position of the game that they name.

use std::fs::File;
use std::io;
use std::path::Path;

use pleach::matches::Match;
use pleach_engines::Position;
use pleach_engines::matches::Umpire;
use pleach_records::{Names, Record, load};

use crate::args::PositionFlags;
use crate::failure::Failure;
use crate::output;

pub fn set_up(flags: &PositionFlags) -> Result<Record<Position>, Failure> {
    flags.check()?;
    let (size, setup) = (flags.size(flags.game.sizes())?, flags.setup());
    let mut record = match &flags.position {
        Some(path) => read_file(path, flags)?,
        None => setup.start(flags.game, size.unwrap_or(flags.game.usual_size()))?.into(),
    };
    if let Some(size) = size.filter(|&size| record.board.dimensions() != (size, size)) {
        return Err(Failure::Input(format!(
            "--size is {size}, but the record is of {}",
            record.board.title()
        )));
    }

    record.board = setup.apply(record.board)?;
    let moves = record.board.split_moves(flags.moves.as_deref().unwrap_or_default());
    for (text, number) in moves.iter().zip(1..) {
        let subject = format!("cannot play '{text}', move {number} of --moves");
        record.board.play_text(text).map_err(|cause| Failure::from(cause).of(&subject))?;
        record.moves_played += 1;
    }
    if let Some(colour) = flags.to_move() {
        record.board.set_to_move(colour);
    }
    Ok(record)
}

/// A match from `start`. If the `flags` describe a random grid, each game has its own.
pub fn match_from(start: &Position, flags: &PositionFlags) -> Match<Position> {
    let grids = flags.is_random_grid().then(|| flags.setup());
    Match::new(start.clone()).referee(grids.into_iter().fold(Umpire::new(), Umpire::random_grids))
}

fn read_file(path: &Path, flags: &PositionFlags) -> Result<Record<Position>, Failure> {
    let (name, loaded) = if path == Path::new("-") {
        ("standard input".into(), load(io::stdin()))
    } else {
        (path.display().to_string(), File::open(path).and_then(load))
    };
    let names = Names { game: "--game-number", before_move: "--move-number" };
    let read =
        |bytes: Vec<u8>| Ok(Position::read_for(flags.game, &bytes, flags.selection(), names)?);
    let record = loaded.map_err(Failure::input).and_then(read);
    let record = record.map_err(|cause| cause.of(&format!("cannot read {name}")))?;
    record.note.iter().for_each(|note| output::note(&name, note));
    Ok(record)
}
