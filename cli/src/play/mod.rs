//! `pleach play`: a game against a person in the terminal.

mod saving;
mod typed;

use std::io::{self, IsTerminal};

use pleach_engines::gtp::read_line;
use pleach_engines::{Choice, Line, Player, Position};
use pleach_games::Colour;
use pleach_records::{Ending, Played, Record};
use typed::Typed;

use crate::args::{PlayArgs, Seat};
use crate::backend;
use crate::failure::Failure;
use crate::interrupt::Searches;
use crate::output::{self, counted, list_of_moves, proof_name, spaced};
use crate::progress::SearchBar;
use crate::set_up::set_up;

struct Sitting<'a> {
    args: &'a PlayArgs,
    /// The side that the engine plays, if any.
    engine: Option<Colour>,
    names: [String; 2],
    start: Position,
    line: Line,
    /// The positions in which the player moved or resigned.
    earlier: Vec<Line>,
    resigned: Option<Colour>,
    player: Player,
    searches: Searches,
}

pub fn run(args: &PlayArgs) -> Result<(), Failure> {
    args.position.leave_input_alone()?;
    let Record { board, mut names, .. } = set_up(&args.position)?;
    let engine = match args.seat {
        Some(_) if board.kind().is_puzzle() => {
            return Err(Failure::input("--as is only for hex, othello and go"));
        }
        Some(Seat::Black) => Some(Colour::White),
        Some(Seat::White) => Some(Colour::Black),
        Some(Seat::Both) => None,
        None => board.mover().map(Colour::opponent),
    };
    let own = engine.map_or(Colour::Black, Colour::opponent) as usize;
    names[own] = args.name.clone().or(names[own].take());
    engine.iter().for_each(|&colour| names[colour as usize] = Some("Pleach".into()));
    let mut sitting = Sitting {
        args,
        engine,
        names: names.map(|name| name.unwrap_or("Player".into())),
        start: board.clone(),
        line: Line::new(board),
        earlier: Vec::new(),
        resigned: None,
        player: backend::player(&args.search, &args.engine, args.position.seed),
        searches: Searches::listen()?,
    };
    sitting.player.prepare(&sitting.line)?;
    let side = engine.map_or(String::new(), |engine| format!(" You are {}.", engine.opponent()));
    output::text(&format!("{}.{side} Type a move, or 'help'.\n", sitting.start.title()))?;
    sitting.answer()?;
    sitting.converse()
}

impl Sitting<'_> {
    fn converse(&mut self) -> Result<(), Failure> {
        let mut files = saving::Files::default();
        loop {
            let over = self.is_over();
            let prompt =
                if over { "save, undo or quit".into() } else { self.line.position().status() };
            output::text(&format!("{prompt}> "))?;
            let line = read_line(&mut io::stdin().lock())
                .map_err(|error| Failure::System(format!("cannot read the input: {error}")))?;
            if line.is_none() || !io::stdin().is_terminal() {
                output::text("\n")?;
            }
            let Some(line) = line else { return Ok(()) };
            match typed::read(&String::from_utf8_lossy(&line), self.line.position()) {
                Typed::Move(_) | Typed::Hint | Typed::Resign if over => {
                    output::text("The game is over.\n")?
                }
                Typed::Move(mv) => {
                    self.earlier.push(self.line.clone());
                    self.line.play(mv)?;
                    self.answer()?;
                }
                Typed::Hint => self.hint()?,
                Typed::Undo => self.undo()?,
                Typed::Moves => output::text(&list_of_moves(self.line.position()))?,
                Typed::Board => self.draw()?,
                Typed::Save(file) => output::text(&files.save(&self.record(), file)?)?,
                Typed::Resign => {
                    self.earlier.push(self.line.clone());
                    self.resigned = self.line.position().mover().or(Some(Colour::Black));
                    output::text(&self.result())?;
                }
                Typed::Quit => return Ok(()),
                Typed::Help => output::text(typed::HELP)?,
                Typed::Nothing => (),
                Typed::Slip(answer) => output::text(&(answer + "\n"))?,
            }
        }
    }

    fn is_over(&self) -> bool {
        self.resigned.is_some() || self.line.position().is_over()
    }

    /// Plays the engine's moves and any forced passes, and then draws the board.
    fn answer(&mut self) -> Result<(), Failure> {
        let mut news = String::new();
        while let Some(mover) = self.line.position().mover().filter(|_| self.resigned.is_none()) {
            if let Some(pass) = self.line.position().forced_pass() {
                news += &format!("{mover} has no move, and passes.\n");
                self.line.play(pass)?;
            } else if Some(mover) == self.engine {
                let decision = self.decide()?;
                if decision.resigns {
                    self.resigned = Some(mover);
                } else {
                    news += &format!("{mover} plays {}{}.\n", decision.mv, outlook(&decision));
                    self.line.play(decision.mv)?;
                }
            } else {
                break;
            }
        }
        self.draw()?;
        output::text(&(news + &self.result()))
    }

    fn decide(&mut self) -> Result<Choice, Failure> {
        let flags = &self.args.search;
        let bar = SearchBar::new(flags.playouts, flags.time()).discreet();
        let limits = if self.start.kind().is_puzzle() {
            flags.limits()
        } else {
            flags.limits().until_decided()
        };
        let decision = self.searches.run(|stop| {
            let limits = limits.stop_handle(stop);
            self.player
                .choose_with_progress(&self.line, limits, bar.period(), |report| bar.update(report))
        });
        Ok(decision?)
    }

    fn hint(&mut self) -> Result<(), Failure> {
        let decision = self.decide()?;
        let solution = self.player.solution()?;
        let end = self.line.position().after(&solution)?;
        output::text(&match (solution.first(), end.score()) {
            (Some(first), Some(points)) => {
                format!("Try {first}. It starts a game of {points} points.\n")
            }
            _ => format!("Try {}{}.\n", decision.mv, outlook(&decision)),
        })
    }

    fn undo(&mut self) -> Result<(), Failure> {
        let Some(line) = self.earlier.pop() else {
            return output::text("There is nothing to undo.\n");
        };
        (self.line, self.resigned) = (line, None);
        self.draw()
    }

    fn draw(&self) -> Result<(), Failure> {
        output::text(&format!("\n{}", self.line.position().draw(self.line.moves().last().copied())))
    }

    /// Nothing while the game goes on.
    fn result(&self) -> String {
        let (board, Played { winner, ending, .. }) = (self.line.position(), self.record());
        match (ending, winner) {
            (Ending::Open, _) => String::new(),
            (Ending::Resigned, _) if board.kind().is_puzzle() => "You have given up.\n".into(),
            (Ending::Resigned, Some(winner)) => {
                format!("{} resigns: {winner} has won.\n", winner.opponent())
            }
            (Ending::Agreed(margin), winner) => {
                let dead = board.agreed_count().map(|(dead, _)| dead).unwrap_or_default();
                let list =
                    if dead.is_empty() { String::new() } else { format!(" ({})", spaced(&dead)) };
                let verdict = winner.map_or("a draw".into(), |winner| {
                    format!("{winner} has won by {}", margin.abs())
                });
                format!(
                    "Game over, with {}{list}: {verdict}.\n",
                    counted(dead.len() as u64, "dead stone")
                )
            }
            _ => format!("{}.\n", board.status().replacen("game", "Game", 1)),
        }
    }

    fn record(&self) -> Played<Position> {
        let played = self.start.played(self.line.moves()).expect("each move was checked");
        let played = played.between(self.names.clone());
        let Some(loser) = self.resigned else { return played };
        played.ended(Some(loser.opponent()), Ending::Resigned)
    }
}

/// The chances that the search gives a move, if it looked at it.
fn outlook(decision: &Choice) -> String {
    let mut rows = decision.report.iter().flat_map(|report| &report.moves);
    match rows.find(|row| row.mv == decision.mv).map(|row| (row.proof, row.value)) {
        Some((Some(proof), _)) => format!(", a proved {}", proof_name(proof)),
        Some((None, Some(value))) => format!(", which wins {:.0}% of its playouts", 100.0 * value),
        _ => String::new(),
    }
}
