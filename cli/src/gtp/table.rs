//! The position that the controller has set up, and the ones before it.

use std::fs::{self, File};

use pleach_games::Colour;

use super::Dialect;
use crate::args::PositionFlags;
use crate::games::{forced_pass, load};
use crate::line::Line;
use crate::records::{self, Position, Selection};

/// An answer's text, or a refusal's.
pub type Reply = Result<String, String>;

pub struct Table<'a, B: Dialect> {
    flags: &'a PositionFlags,
    pub line: Line<B>,
    earlier: Vec<Line<B>>,
    /// A record, and how many of its moves led to the earliest position.
    record: Option<(Vec<u8>, u32)>,
}

impl<'a, B: Dialect> Table<'a, B> {
    pub fn new(flags: &'a PositionFlags, board: B) -> Self {
        Table { flags, line: Line::new(board), earlier: Vec::new(), record: None }
    }

    pub fn board(&self) -> &B {
        self.line.board()
    }

    /// Starts from `board`, with nothing to undo.
    pub fn set(&mut self, board: B) {
        *self = Table::new(self.flags, board);
    }

    pub fn push(&mut self, line: Line<B>) {
        self.earlier.push(std::mem::replace(&mut self.line, line));
    }

    /// Changes the rules of the position, and of all that can be gone back to.
    pub fn amend(&mut self, change: impl Fn(&mut B)) {
        for line in self.earlier.iter_mut().chain([&mut self.line]) {
            let mut board = line.board().clone();
            change(&mut board);
            *line = Line::new(board);
        }
    }

    pub fn clear(&mut self, width: usize, height: usize) -> Result<(), String> {
        let mut flags = self.flags.clone();
        flags.handicap = None;
        let board = B::start(width, &flags).and_then(|board| board.with_rules(&flags)).ok();
        let fits = |board: &B| board.dimensions() == (width, height);
        let mut board = board.filter(fits).ok_or("unacceptable size")?;
        board.inherit(self.board());
        self.set(board);
        Ok(())
    }

    /// The position with `colour` to move. A blocked player's pass need not have been sent.
    pub fn turned(&self, colour: Colour) -> Line<B> {
        let (mut line, mut board) = (self.line.clone(), self.board().clone());
        match (board.mover(), forced_pass(&board)) {
            (Some(mover), _) if mover == colour => (),
            (Some(_), Some(pass)) if B::SKIPS_THE_BLOCKED => line.play(pass),
            _ => {
                board.give_turn(colour);
                line = Line::new(board);
            }
        }
        line
    }

    pub fn play(&mut self, colour: Colour, text: &str) -> Result<(), String> {
        let mut line = self.turned(colour);
        if let Some(board) = line.board().after_gesture(&text.to_ascii_lowercase()) {
            line = Line::new(board?);
        } else {
            let mv = text.parse::<B::Move>().map_err(|cause| format!("syntax error: {cause}"))?;
            line.board().clone().try_move(mv).map_err(|_| "illegal move")?;
            line.play(mv);
        }
        self.push(line);
        Ok(())
    }

    pub fn undo(&mut self) -> Result<(), String> {
        if let Some(line) = self.earlier.pop() {
            self.line = line;
            return Ok(());
        }
        let Some((bytes, played @ 1..)) = &self.record else { return Err("cannot undo".into()) };
        let mut position = self.read(bytes, Some(*played)).ok_or("cannot undo")?;
        position.board.inherit(self.board());
        self.line = Line::new(position.board);
        self.record.iter_mut().for_each(|(_, played)| *played = position.moves_played);
        Ok(())
    }

    /// A move beyond the end of the record stands for its end.
    pub fn load(&mut self, file: &str, before_move: Option<u32>) -> Option<()> {
        // A pipe could block for ever, or be the controller's own.
        fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
        let bytes = File::open(file).and_then(load).ok()?;
        let Position { board, moves_played, .. } =
            self.read(&bytes, before_move).or_else(|| self.read(&bytes, None))?;
        self.set(board);
        self.record = Some((bytes, moves_played));
        Some(())
    }

    fn read(&self, bytes: &[u8], before_move: Option<u32>) -> Option<Position<B>> {
        let position = records::read::<B>(bytes, Selection { game: None, before_move }).ok()?;
        Some(Position { board: position.board.with_rules(self.flags).ok()?, ..position })
    }
}
