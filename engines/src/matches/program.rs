//! A GTP program as one side of a game.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use pleach::matches::{Halt, Player, Referee, Side};
use pleach::{StopHandle, Turn};
use pleach_games::{Colour, hex};
use pleach_records::excerpt;

use super::connection::Connection;
use super::{set_up, umpire};
use crate::error::Error;
use crate::gtp::answer::Answer;
use crate::moves::Move;
use crate::position::Position;
use crate::text::colour_name;

/// A GTP program as one side of a match. If it dies, hangs or plays an illegal move, it forfeits the game, and is
/// started again for the next. It is killed when the match ends.
#[derive(Clone, Debug)]
#[must_use]
pub struct Program {
    words: Vec<OsString>,
    patience: Duration,
}

impl Program {
    /// The program at `path`, with its `arguments`. No shell reads them.
    pub fn new(
        path: impl AsRef<Path>,
        arguments: impl IntoIterator<Item: Into<OsString>>,
    ) -> Program {
        let words = [path.as_ref().into()].into_iter().chain(arguments.into_iter().map(Into::into));
        Program { words: words.collect(), patience: Duration::from_secs(30) }
    }

    /// How long it may take over an answer; 30 s by default.
    pub fn timeout(mut self, time: Duration) -> Program {
        self.patience = time;
        self
    }

    /// Refuses a `start` that GTP has no way to tell of.
    pub fn check(&self, start: &Position) -> Result<(), Error> {
        set_up::commands(start, &mut |_| true).map(drop)
    }
}

impl Side<Position> for Program {
    fn referee(&self) -> Option<&dyn Referee<Position>> {
        Some(umpire::USUAL)
    }

    fn player<'a>(&'a self, stop: &'a StopHandle) -> Box<dyn Player<Position> + 'a> {
        Box::new(Remote { words: &self.words, patience: self.patience, stop, connection: None })
    }
}

/// The running program, which is kept from game to game.
struct Remote<'a> {
    words: &'a [OsString],
    patience: Duration,
    stop: &'a StopHandle,
    connection: Option<Connection>,
}

impl Remote<'_> {
    fn ask(&mut self, command: &str) -> Result<Answer, Halt> {
        let connection = match self.connection.take() {
            Some(connection) => connection,
            None => Connection::open(self.words).map_err(|error| {
                Error::Invalid(format!("cannot start '{}': {error}", self.words[0].display()))
            })?,
        };
        let answer = connection.ask(command, self.patience, self.stop)?;
        self.connection = Some(connection);
        Ok(answer)
    }

    fn require(&mut self, command: &str) -> Result<String, Halt> {
        match self.ask(command)? {
            Answer::Success(text) => Ok(text),
            Answer::Refusal(text) => {
                Err(Halt::Forfeits(format!("refused '{command}': {}", excerpt(&text))))
            }
        }
    }

    fn set_up(&mut self, board: &Position) -> Result<(), Halt> {
        let mut halt = None;
        let commands =
            set_up::commands(board, &mut |name| match self.ask(&format!("known_command {name}")) {
                Ok(answer) => matches!(answer, Answer::Success(text) if text == "true"),
                Err(cause) => {
                    halt = Some(cause);
                    false
                }
            });
        let commands = halt.map_or(commands.map_err(Halt::from), Err)?;
        self.require("clear_board")?;
        commands.iter().try_for_each(|command| self.require(command).map(drop))
    }
}

/// Programs disagree on where Hex's swap leaves the stone, so the board is then set up again.
const SWAP: Move = Move::Hex(hex::Move::SWAP);

impl Player<Position> for Remote<'_> {
    fn begin(&mut self, board: &Position, _: u64) -> Result<(), Halt> {
        set_up::commands(board, &mut |_| true)?;
        let (size, _) = board.dimensions();
        let plain = format!("boardsize {size}");
        // Some Hex programs want both sides of the board.
        if let Answer::Refusal(_) = self.ask(&plain)?
            && let Answer::Refusal(_) = self.ask(&format!("{plain} {size}"))?
        {
            self.require(&plain)?;
        }
        self.set_up(board)
    }

    fn choose(&mut self, board: &Position) -> Result<Move, Halt> {
        let mover = board.mover().expect("the game is for two, and not over");
        let text = self.require(&format!("genmove {}", colour_name(mover)))?;
        if text.eq_ignore_ascii_case("resign") {
            return Err(Halt::Resigns);
        }
        let illegal = |cause: Error| {
            Halt::Forfeits(format!("played the illegal move '{}': {cause}", excerpt(&text)))
        };
        let mv = Move::parse(board.kind(), &text).map_err(illegal)?;
        let mut after = board.clone();
        after.try_play(mv).map_err(illegal)?;
        if mv == SWAP {
            self.set_up(&after)?;
        }
        Ok(mv)
    }

    fn hear(&mut self, mover: Turn, mv: Move, board: &Position) -> Result<(), Halt> {
        let mover = if mover == Turn::Player(0) { Colour::Black } else { Colour::White };
        let command = format!("play {} {mv}", colour_name(mover));
        match mv {
            SWAP => self.set_up(board),
            // Some Othello programs pass by themselves, and refuse to be told.
            _ if mv.is_pass() => self.ask(&command).map(drop),
            _ => self.require(&command).map(drop),
        }
    }
}

impl Drop for Remote<'_> {
    fn drop(&mut self) {
        self.connection.take().into_iter().for_each(Connection::quit);
    }
}
