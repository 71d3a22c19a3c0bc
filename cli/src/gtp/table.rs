//! The position that the controller has set up, and the ones before it.

use std::fs::{self, File};

use pleach_games::Colour;
use pleach_games::go::Rules;

use super::Dialect;
use crate::args::PositionFlags;
use crate::games::{forced_pass, load};
use crate::line::Line;
use crate::output;
use crate::records::{self, Position, Selection};

/// An answer's text, or a refusal's.
pub type Reply = Result<String, String>;

/// A position that can be gone back to, and the move that was made in it.
pub struct Step<B: Dialect> {
    pub line: Line<B>,
    pub mv: Option<(Colour, B::Move)>,
}

pub struct Table<'a, B: Dialect> {
    pub flags: &'a PositionFlags,
    pub line: Line<B>,
    pub earlier: Vec<Step<B>>,
    /// A record, and how many of its moves led to the earliest position.
    pub record: Option<(Vec<u8>, u32)>,
    /// In Go: what the controller has named for all games to come.
    pub rules: Option<Rules>,
}

impl<'a, B: Dialect> Table<'a, B> {
    pub fn new(flags: &'a PositionFlags, board: B) -> Self {
        Table { flags, line: Line::new(board), earlier: Vec::new(), record: None, rules: None }
    }

    pub fn board(&self) -> &B {
        self.line.board()
    }

    /// Starts from `board`, with nothing to undo.
    pub fn set(&mut self, board: B) {
        *self = Table { rules: self.rules, ..Table::new(self.flags, board) };
    }

    /// Goes on to `line`, which `mv` has led to.
    pub fn push(&mut self, line: Line<B>, mv: Option<(Colour, B::Move)>) {
        self.earlier.push(Step { line: std::mem::replace(&mut self.line, line), mv });
    }

    /// Changes the rules of the position, and of all that can be gone back to.
    pub fn amend(&mut self, change: impl Fn(&mut B)) {
        for line in self.earlier.iter_mut().map(|step| &mut step.line).chain([&mut self.line]) {
            let mut board = line.board().clone();
            change(&mut board);
            *line = Line::new(board);
        }
    }

    /// The flags, with the controller's rules in place of theirs.
    fn flags_in_force(&self) -> PositionFlags {
        let mut flags = self.flags.clone();
        (flags.handicap, flags.rules) = (None, self.rules.or(flags.rules));
        flags
    }

    pub fn clear(&mut self, width: usize, height: usize) -> Result<(), String> {
        let flags = self.flags_in_force();
        let board = B::start(width, &flags).and_then(|board| board.with_rules(&flags)).ok();
        let fits = |board: &B| board.dimensions() == (width, height);
        let mut board = board.filter(fits).ok_or("unacceptable size")?;
        board.inherit(self.board(), false);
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
            self.push(Line::new(board?), None);
            return Ok(());
        }
        let mv = text.parse::<B::Move>().map_err(|cause| format!("syntax error: {cause}"))?;
        if line.board().clone().try_move(mv).is_ok() {
            line.play(mv);
        } else {
            // No tree holds such a move.
            line = Line::new(line.board().after_foreign(mv).ok_or("illegal move")?);
        }
        self.push(line, Some((colour, mv)));
        Ok(())
    }

    pub fn undo(&mut self) -> Result<(), String> {
        if let Some(step) = self.earlier.pop() {
            self.line = step.line;
            return Ok(());
        }
        let Some((bytes, played @ 1..)) = &self.record else { return Err("cannot undo".into()) };
        let mut position = self.read(bytes, Some(*played)).map_err(|_| "cannot undo")?;
        position.board.inherit(self.board(), true);
        self.line = Line::new(position.board);
        self.record.iter_mut().for_each(|(_, played)| *played = position.moves_played);
        Ok(())
    }

    /// A move beyond the end of the record stands for its end. The protocol has one answer for every
    /// failure, so what is wrong inside a file goes to standard error.
    pub fn load(&mut self, file: &str, before_move: Option<u32>) -> Option<()> {
        // A pipe could block for ever, or be the controller's own.
        fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
        let bytes = File::open(file).and_then(load).map_err(|error| error.to_string());
        let read = bytes.and_then(|bytes| {
            Ok((self.read(&bytes, before_move).or_else(|_| self.read(&bytes, None))?, bytes))
        });
        let (Position { board, moves_played, note, .. }, bytes) =
            read.inspect_err(|cause| output::note(file, cause)).ok()?;
        note.inspect(|note| output::note(file, note));
        self.set(board);
        self.record = Some((bytes, moves_played));
        Some(())
    }

    fn read(&self, bytes: &[u8], before_move: Option<u32>) -> Result<Position<B>, String> {
        let position = records::read::<B>(bytes, Selection { game: None, before_move })?;
        let flags = if position.names_rules { self.flags } else { &self.flags_in_force() };
        let board = position.board.with_rules(flags).map_err(|failure| failure.into_text())?;
        Ok(Position { board, ..position })
    }
}
