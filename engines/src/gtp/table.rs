//! The position that the controller has set up, and the ones before it.

use std::fs::{self, File};

use pleach_games::Colour;
use pleach_games::go::{Go, Rules};
use pleach_records::{Record, Selection, load};

use super::dialect::{after_foreign, after_gesture, give_turn, inherit};
use super::output::Notes;
use crate::kinds::GameKind;
use crate::line::Line;
use crate::moves::Move;
use crate::position::Position;
use crate::setup::Setup;

/// An answer's text, or a refusal's.
pub type Reply = Result<String, String>;

/// A position that can be gone back to, and the move that was made in it.
pub struct Earlier {
    pub line: Line,
    pub mv: Option<(Colour, Move)>,
}

pub struct Table {
    pub setup: Setup,
    pub line: Line,
    pub earlier: Vec<Earlier>,
    /// A record, and how many of its moves led to the earliest position.
    pub record: Option<(Vec<u8>, u32)>,
    /// In Go: what the controller has named for all games to come.
    pub rules: Option<Rules>,
}

impl Table {
    pub fn new(setup: Setup, board: Position) -> Self {
        Table { setup, line: Line::new(board), earlier: Vec::new(), record: None, rules: None }
    }

    pub fn position(&self) -> &Position {
        self.line.position()
    }

    /// Starts from `board`, with nothing to undo.
    pub fn set(&mut self, board: Position) {
        *self = Table { rules: self.rules, ..Table::new(self.setup.clone(), board) };
    }

    /// Goes on to `line`, which `mv` has led to.
    pub fn push(&mut self, line: Line, mv: Option<(Colour, Move)>) {
        self.earlier.push(Earlier { line: std::mem::replace(&mut self.line, line), mv });
    }

    /// In Go: changes the rules of the position, and of all that can be gone back to.
    pub fn amend(&mut self, change: impl Fn(&mut Go)) {
        for line in self.earlier.iter_mut().map(|earlier| &mut earlier.line).chain([&mut self.line])
        {
            if let Position::Go(mut board) = line.position().clone() {
                change(&mut board);
                *line = Line::new(board);
            }
        }
    }

    /// The set-up, with the controller's rules in place of its own.
    fn setup_in_force(&self) -> Setup {
        self.setup.clone().handicap(None).rules(self.rules.or(self.setup.rules))
    }

    pub fn clear(&mut self, width: usize, height: usize) -> Result<(), String> {
        let board = self.setup_in_force().start(self.position().kind(), width).ok();
        let mut board = board.filter(|_| width == height).ok_or("unacceptable size")?;
        inherit(&mut board, self.position(), false);
        self.set(board);
        Ok(())
    }

    /// The position with `colour` to move. In Othello, a blocked player's pass need not have been sent.
    pub fn turned(&self, colour: Colour) -> Line {
        let (mut line, mut board) = (self.line.clone(), self.position().clone());
        match (board.mover(), board.forced_pass()) {
            (Some(mover), _) if mover == colour => (),
            (Some(_), Some(pass)) if board.kind() == GameKind::Othello => line.push(pass),
            _ => {
                give_turn(&mut board, colour);
                line = Line::new(board);
            }
        }
        line
    }

    pub fn play(&mut self, colour: Colour, text: &str) -> Result<(), String> {
        let mut line = self.turned(colour);
        if let Some(board) = after_gesture(line.position(), &text.to_ascii_lowercase()) {
            self.push(Line::new(board?), None);
            return Ok(());
        }
        let mv = Move::parse(line.position().kind(), text)
            .map_err(|cause| format!("syntax error: {cause}"))?;
        if line.play(mv).is_err() {
            // No tree holds such a move.
            line = Line::new(after_foreign(line.position(), mv).ok_or("illegal move")?);
        }
        self.push(line, Some((colour, mv)));
        Ok(())
    }

    pub fn undo(&mut self) -> Result<(), String> {
        if let Some(earlier) = self.earlier.pop() {
            self.line = earlier.line;
            return Ok(());
        }
        let Some((bytes, played @ 1..)) = &self.record else { return Err("cannot undo".into()) };
        let mut position = self.read(bytes, Some(*played)).map_err(|_| "cannot undo")?;
        inherit(&mut position.board, self.position(), true);
        self.line = Line::new(position.board);
        self.record.iter_mut().for_each(|(_, played)| *played = position.moves_played);
        Ok(())
    }

    /// A move beyond the end of the record stands for its end. The protocol has one answer for every
    /// failure, so what is wrong inside a file goes to the `notes`.
    pub fn load(&mut self, file: &str, before_move: Option<u32>, notes: &mut Notes) -> Option<()> {
        // A pipe could block for ever, or be the controller's own.
        fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
        let bytes = File::open(file).and_then(load).map_err(|error| error.to_string());
        let read = bytes.and_then(|bytes| {
            Ok((self.read(&bytes, before_move).or_else(|_| self.read(&bytes, None))?, bytes))
        });
        let (Record { board, moves_played, note, .. }, bytes) =
            read.inspect_err(|cause| notes(file, cause)).ok()?;
        note.iter().for_each(|note| notes(file, note));
        self.set(board);
        self.record = Some((bytes, moves_played));
        Some(())
    }

    fn read(&self, bytes: &[u8], before_move: Option<u32>) -> Result<Record<Position>, String> {
        let record = Position::read(
            self.position().kind(),
            bytes,
            Selection::default().before_move(before_move),
        );
        let mut record = record.map_err(|error| error.to_string())?;
        let setup = if record.has_rules { &self.setup } else { &self.setup_in_force() };
        record.board = setup.apply(record.board).map_err(|error| error.to_string())?;
        Ok(record)
    }
}
