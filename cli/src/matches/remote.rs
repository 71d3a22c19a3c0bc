//! A GTP program as one side of a game.

use std::time::Duration;

use pleach::StopHandle;
use pleach_games::Colour;

use super::connection::{Connection, forfeit};
use super::player::{Halt, Player};
use crate::failure::Failure;
use crate::games::{Board, colour_name};
use crate::gtp_answer::Answer;
use crate::records::{Ending, excerpt};

/// The program is kept from game to game, and started again after it has broken down.
pub struct Remote<'a> {
    words: &'a [String],
    patience: Duration,
    stop: &'a StopHandle,
    connection: Option<Connection>,
}

impl<'a> Remote<'a> {
    pub fn new(words: &'a [String], patience: Duration, stop: &'a StopHandle) -> Self {
        Remote { words, patience, stop, connection: None }
    }

    fn ask(&mut self, command: &str) -> Result<Answer, Halt> {
        let connection = match self.connection.take() {
            Some(connection) => connection,
            None => Connection::open(self.words).map_err(|error| {
                Failure::Input(format!("cannot start '{}': {error}", self.words[0]))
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
                Err(forfeit(format!("refused '{command}': {}", excerpt(&text))))
            }
        }
    }

    fn set_up<B: Board>(&mut self, board: &B) -> Result<(), Halt> {
        let mut halt = None;
        let commands =
            board.gtp_set_up(&mut |name| match self.ask(&format!("known_command {name}")) {
                Ok(answer) => matches!(answer, Answer::Success(text) if text == "true"),
                Err(cause) => {
                    halt = Some(cause);
                    false
                }
            });
        let commands = halt.map_or(commands.map_err(|cause| Failure::input(cause).into()), Err)?;
        self.require("clear_board")?;
        commands.iter().try_for_each(|command| self.require(command).map(drop))
    }
}

/// Programs disagree on where Hex's swap leaves the stone, so the board is then set up again.
fn is_swap(text: &str) -> bool {
    text == "swap-pieces"
}

impl<B: Board> Player<B> for Remote<'_> {
    fn begin(&mut self, board: &B, _: u64) -> Result<(), Halt> {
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

    fn choose(&mut self, board: &B) -> Result<B::Move, Halt> {
        let mover = board.mover().expect("the game is for two, and not over");
        let text = self.require(&format!("genmove {}", colour_name(mover)))?;
        if text.eq_ignore_ascii_case("resign") {
            return Err(Halt::Loses(Ending::Resigned));
        }
        let illegal = |cause: String| {
            forfeit(format!("played the illegal move '{}': {cause}", excerpt(&text)))
        };
        let mv = text.parse::<B::Move>().map_err(|cause| illegal(cause.to_string()))?;
        let mut after = board.clone();
        after.try_move(mv).map_err(illegal)?;
        if is_swap(&mv.to_string()) {
            self.set_up(&after)?;
        }
        Ok(mv)
    }

    fn hear(&mut self, mover: Colour, mv: B::Move, board: &B) -> Result<(), Halt> {
        let text = mv.to_string();
        let command = format!("play {} {text}", colour_name(mover));
        match text.as_str() {
            text if is_swap(text) => self.set_up(board),
            // Some Othello programs pass by themselves, and refuse to be told.
            "pass" => self.ask(&command).map(drop),
            _ => self.require(&command).map(drop),
        }
    }
}

impl Drop for Remote<'_> {
    fn drop(&mut self) {
        self.connection.take().into_iter().for_each(Connection::quit);
    }
}
