//! `pleach gtp`: an engine that speaks the Go Text Protocol. docs/engines.md lists its commands.

mod analysis;
mod clocks;
mod dialect;
mod go;
mod handicap;
mod input;
mod moves;
mod table;

use std::time::{Duration, Instant};

use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;

use crate::args::{GameName, GtpArgs, Switch};
use crate::failure::Failure;
use crate::games::set_up;
use crate::gtp_command::{self, Command};
use crate::line::Line;
use crate::output::{self, tame};
use crate::thinker::Thinker;
use clocks::Clocks;
use dialect::Dialect;
use input::Input;
use table::{Reply, Table};

pub fn run(args: &GtpArgs) -> Result<(), Failure> {
    args.position.leave_input_alone()?;
    if args.ponder && args.engine.keep_tree == Switch::Off {
        return Err(Failure::input("--ponder is of no use with --keep-tree off"));
    }
    match args.position.game {
        GameName::Hex => serve::<Hex>(args),
        GameName::Othello => serve::<Othello>(args),
        GameName::Go => serve::<Go>(args),
        GameName::Samegame => Err(Failure::input("GTP is for hex, othello and go")),
    }
}

struct Session<'a, B: Dialect> {
    args: &'a GtpArgs,
    table: Table<'a, B>,
    clocks: Clocks,
    thinker: Thinker<'a, B>,
    /// The position after the engine's last move, and the time that it had for that.
    offered: Option<(Line<B>, Option<Duration>)>,
}

fn serve<B: Dialect>(args: &GtpArgs) -> Result<(), Failure> {
    let (seed, keep_tree) = (args.position.seed, args.engine.keep_tree == Switch::On);
    let mut session = Session::<B> {
        args,
        table: Table::new(&args.position, set_up(&args.position)?.board),
        clocks: Clocks::new(None, args.lag),
        thinker: Thinker::new(&args.search, seed, keep_tree, analysis::SIDE_LINES),
        offered: None,
    };
    // Flags that cannot work are refused now, not at the first move.
    session.thinker.follow(&session.table.line, None)?;
    let mut answered = Instant::now();
    for mut input in input::requests().map_err(pleach::Error::Spawn)? {
        // A request that was sent ahead does not pay for the ones before it.
        input.arrived = input.arrived.max(answered);
        session.answer(&input)?;
        answered = Instant::now();
        if input.request.command != Ok(Command::Quit) {
            session.use_the_wait(&input)?;
        }
    }
    Ok(())
}

fn commands<B: Dialect>() -> impl Iterator<Item = &'static str> {
    let particular =
        |name: &&str| Go::OWN_COMMANDS.contains(name) || Hex::OWN_COMMANDS.contains(name);
    gtp_command::names().filter(move |name| B::OWN_COMMANDS.contains(name) || !particular(name))
}

fn reply(input: &Input, reply: Reply) -> Result<(), Failure> {
    let (mark, text) = reply.map_or_else(|cause| ('?', tame(&cause)), |text| ('=', text));
    output::text(&format!("{mark}{} {text}\n\n", input.request.id))
}

impl<B: Dialect> Session<'_, B> {
    fn answer(&mut self, input: &Input) -> Result<(), Failure> {
        let foreign = input.request.name.is_some_and(|name| commands::<B>().all(|own| own != name));
        match &input.request.command {
            _ if foreign => reply(input, Err("unknown command".into())),
            Err(cause) => reply(input, Err(cause.clone())),
            Ok(command @ (Command::Analyze(analysis) | Command::GenMoveAnalyze(analysis))) => {
                let colour = analysis.colour.unwrap_or(self.table.board().side_to_move());
                match (self.question(colour, &analysis.filters), command) {
                    (Err(cause), _) => reply(input, Err(cause)),
                    (Ok(question), Command::Analyze(_)) => {
                        self.analyse(input, question, analysis.interval)
                    }
                    (Ok(question), _) => {
                        self.move_with_analysis(input, question, colour, analysis.interval)
                    }
                }
            }
            Ok(command) => reply(input, self.carry_out(command, input)),
        }
    }

    fn carry_out(&mut self, command: &Command, input: &Input) -> Reply {
        use Command::*;
        let table = &mut self.table;
        match command {
            ProtocolVersion => return Ok("2".into()),
            Name => return Ok("Pleach".into()),
            Version => return Ok(tame(&self.args.report_version)),
            KnownCommand(name) => return Ok(commands::<B>().any(|own| own == name).to_string()),
            ListCommands => return Ok(commands::<B>().collect::<Vec<_>>().join("\n")),
            ListGames => return Ok(B::TITLE.into()),
            ListTimeSettings => return Ok("none absolute byoyomi canadian fischer".into()),
            ShowBoard => return Ok(picture(&table.line)),
            FinalScore => return table.board().final_score().ok_or("cannot score".into()),
            &GenMove(colour, purpose) => {
                return self.make_move(input, self.question(colour, &[])?, colour, purpose, None);
            }
            Komi(_) | FixedHandicap(_) | PlaceFreeHandicap(_) | SetFreeHandicap(_)
            | FinalStatusList(_) | SetRules(_) | PrintSgf(_) => {
                return B::about_stones(table, command);
            }

            SetGame(game) if !game.eq_ignore_ascii_case(B::TITLE) => {
                return Err("unsupported game".into());
            }
            Quit | SetGame(_) | AnalyzeCommands | Analyze(..) | GenMoveAnalyze(..) => (),
            &BoardSize { width, height } => self.new_game((width, height))?,
            ClearBoard => self.new_game(self.table.board().dimensions())?,
            Play(colour, text) => table.play(*colour, text)?,
            Undo => table.undo()?,
            LoadSgf { file, before_move } => {
                table.load(file, *before_move).ok_or("cannot load file")?
            }
            &TimeSettings(control) => self.clocks = Clocks::new(control, self.args.lag),
            &TimeLeft(colour, left, count) => self.clocks.correct(colour, left, count),
        }
        Ok(String::new())
    }

    fn new_game(&mut self, (width, height): (usize, usize)) -> Result<(), String> {
        self.table.clear(width, height).map(|()| self.clocks.reset())
    }
}

/// The board without colours, and without the blank line that would end the answer.
fn picture<B: Dialect>(line: &Line<B>) -> String {
    let board = line.board();
    let text = format!("{}, {}\n{}", board.title(), board.status(), board.draw(None));
    let plain = anstream::adapter::strip_str(&text).to_string();
    plain.lines().filter(|line| !line.trim().is_empty()).collect::<Vec<_>>().join("\n")
}
