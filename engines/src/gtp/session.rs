//! Answering one command after another.

use std::time::Duration;

use super::clocks::Clocks;
use super::dialect::{final_score, has_command, side_to_move};
use super::go;
use super::input::Input;
use super::output::Output;
use super::reading::{self, Command, Purpose};
use super::table::{Reply, Table};
use super::thinking::{Question, Thinker};
use crate::error::Error;
use crate::position::Position;
use crate::text::tame;

pub struct Session<'a> {
    pub table: Table,
    pub thinker: Thinker,
    pub output: Output<'a>,
    pub lag: Duration,
    pub version: String,
}

impl Session<'_> {
    pub fn answer(&mut self, input: &Input) -> Result<(), Error> {
        let (game, id) = (self.table.position().kind(), &input.request.id);
        let reply = match &input.request.command {
            _ if input.request.name.is_some_and(|name| !has_command(game, name)) => {
                Err("unknown command".into())
            }
            Err(cause) => Err(cause.clone()),
            Ok(command @ (Command::Analyze(analysis) | Command::GenMoveAnalyze(analysis))) => {
                let colour = analysis.colour.unwrap_or(side_to_move(self.table.position()));
                match Question::new(&self.table, colour, &analysis.filters) {
                    Ok(question) => {
                        let moves = matches!(command, Command::GenMoveAnalyze(_));
                        return self.analyse(input, question, analysis.interval, moves);
                    }
                    Err(cause) => Err(cause),
                }
            }
            Ok(command) => self.carry_out(command, input),
        };
        let (mark, text) = reply.map_or_else(|cause| ('?', tame(&cause)), |text| ('=', text));
        self.output.write(&format!("{mark}{id} {text}\n\n"))
    }

    /// An answer that comes line by line, and ends in a move if it `moves`. Once it has begun it is too late to
    /// refuse, so a search that fails ends the session.
    fn analyse(
        &mut self,
        input: &Input,
        question: Question,
        interval: Duration,
        moves: bool,
    ) -> Result<(), Error> {
        let Session { table, thinker, output, .. } = self;
        output.write(&format!("={}\n", input.request.id))?;
        if moves {
            let mv = thinker.make_move(
                table,
                input,
                question,
                Purpose::Play,
                Some((interval, output)),
            )?;
            output.write(&format!("play {mv}\n\n"))
        } else {
            thinker.analyse(input, question, interval, output)?;
            output.write("\n")
        }
    }

    fn carry_out(&mut self, command: &Command, input: &Input) -> Reply {
        use Command::*;
        let (game, table) = (self.table.position().kind(), &mut self.table);
        let mut commands = reading::names().filter(|name| has_command(game, name));
        match command {
            ProtocolVersion => return Ok("2".into()),
            Name => return Ok("Pleach".into()),
            Version => return Ok(tame(&self.version)),
            IsKnown(name) => return Ok(commands.any(|own| own == name).to_string()),
            ListCommands => return Ok(commands.collect::<Vec<_>>().join("\n")),
            ListGames => return Ok(game.title().into()),
            ListTimeSettings => return Ok("none absolute byoyomi canadian fischer".into()),
            ShowBoard => return Ok(picture(table.position())),
            FinalScore => return final_score(table.position()).ok_or("cannot score".into()),
            &GenMove(colour, purpose) => {
                let question = Question::new(table, colour, &[])?;
                let mv = self.thinker.make_move(table, input, question, purpose, None);
                return mv.map_err(|error| error.to_string());
            }
            Komi(_) | FixedHandicap(_) | PlaceFreeHandicap(_) | SetFreeHandicap(_)
            | FinalStatusList(_) | SetRules(_) | PrintSgf(_) => {
                return go::carry_out(table, command);
            }

            SetGame(name) if !name.eq_ignore_ascii_case(game.title()) => {
                return Err("unsupported game".into());
            }
            Quit | SetGame(_) | AnalyzeCommands | Analyze(..) | GenMoveAnalyze(..) => (),
            &BoardSize { width, height } => self.new_game((width, height))?,
            ClearBoard => self.new_game(self.table.position().dimensions())?,
            Play(colour, text) => table.play(*colour, text)?,
            Undo => table.undo()?,
            LoadSgf { file, before_move } => {
                table.load(file, *before_move, self.output.notes).ok_or("cannot load file")?
            }
            &TimeSettings(control) => self.thinker.clocks = Clocks::new(control, self.lag),
            &TimeLeft(colour, left, count) => self.thinker.clocks.correct(colour, left, count),
        }
        Ok(String::new())
    }

    fn new_game(&mut self, (width, height): (usize, usize)) -> Result<(), String> {
        self.table.clear(width, height).map(|()| self.thinker.clocks.reset())
    }
}

/// The board without colours, and without the blank line that would end the answer.
fn picture(position: &Position) -> String {
    let text = format!("{}, {}\n{position}", position.title(), position.status());
    text.lines().filter(|line| !line.trim().is_empty()).collect::<Vec<_>>().join("\n")
}
