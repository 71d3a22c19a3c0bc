//! Setting a GTP engine up, and running it.

use std::fmt;
use std::io::{BufRead, Write};
use std::time::Duration;

use pleach::Instant;
use pleach::Limits;

use super::analysis::SIDE_LINES;
use super::clocks::Clocks;
use super::input;
use super::output::{Notes, Output};
use super::reading::Command;
use super::session::Session;
use super::table::Table;
use super::thinking::Thinker;
use crate::error::Error;
use crate::player::Player;
use crate::position::Position;
use crate::setup::Setup;

/// A GTP engine. The [module](super) has an example.
///
/// Its controller can read and write files through `loadsgf` and `printsgf`, so serve only one that you trust.
#[must_use]
pub struct Server {
    start: Position,
    player: Player,
    setup: Option<Setup>,
    limits: Limits,
    ponders: bool,
    lag: Duration,
    version: String,
    notes: Box<Notes>,
}

impl Server {
    /// An engine for the game of `start`, which is the position until the controller sets another.
    pub fn new(start: impl Into<Position>, player: Player) -> Server {
        Server {
            start: start.into(),
            player,
            setup: None,
            limits: Limits::new(),
            ponders: false,
            lag: Duration::from_millis(50),
            version: env!("CARGO_PKG_VERSION").into(),
            notes: Box::new(|_, _| ()),
        }
    }

    /// The rules of the games that the controller starts or loads. By default they are those of the first
    /// position, unless a record names its own.
    pub fn setup(mut self, setup: Setup) -> Server {
        self.setup = Some(setup);
        self
    }

    /// The most time and playouts that a move may take, whatever the clock allows. With neither and no clock, a
    /// move takes a second.
    pub fn limits(mut self, limits: Limits) -> Server {
        self.limits = limits;
        self
    }

    /// Whether it searches while the opponent thinks; not by default.
    pub fn ponder(mut self, on: bool) -> Server {
        self.ponders = on;
        self
    }

    /// What a move costs on the clock beyond the search, such as a network's round trip; 50 ms by default.
    pub fn lag(mut self, lag: Duration) -> Server {
        self.lag = lag;
        self
    }

    /// The answer to `version`; this crate's by default.
    pub fn version(mut self, text: impl Into<String>) -> Server {
        self.version = text.into();
        self
    }

    /// Tells `notes` the name of a file and a remark, whenever `loadsgf` has had to guess or has failed. The
    /// protocol has no way to say why.
    pub fn notes(mut self, notes: impl FnMut(&str, &str) + Send + 'static) -> Server {
        self.notes = Box::new(notes);
        self
    }

    /// Answers `commands` until `quit` or their end. They are read on a thread of their own, so that a search hears
    /// of the next line.
    pub fn serve(
        self,
        commands: impl BufRead + Send + 'static,
        mut answers: impl Write,
    ) -> Result<(), Error> {
        self.run(Box::new(commands), &mut answers)
    }

    fn run(self, commands: Box<dyn BufRead + Send>, answers: &mut dyn Write) -> Result<(), Error> {
        let Server { start, mut player, setup, limits, ponders, lag, version, mut notes } = self;
        if start.kind().is_puzzle() {
            return Err(Error::invalid("GTP is for hex, othello and go"));
        }
        let (swap, rules) = match (&start, &setup) {
            (Position::Hex(board), None) => (Some(board.has_swap_rule()), None),
            (Position::Go(board), None) => (None, Some(board.rules())),
            _ => (None, None),
        };
        let table = Table { rules, ..Table::new(setup.unwrap_or(Setup::new().swap(swap)), start) };
        player.options.side_lines.get_or_insert(SIDE_LINES);
        // Options that cannot work are refused now, not at the first move.
        player.prepare(&table.line)?;
        let thinker =
            Thinker { player, clocks: Clocks::new(None, lag), limits, ponders, offered: None };
        let mut session = Session {
            table,
            thinker,
            output: Output { answers, notes: &mut *notes },
            lag,
            version,
        };
        let mut answered = Instant::now();
        for mut input in input::requests(commands).map_err(pleach::Error::Spawn)? {
            // A request that was sent ahead does not pay for the ones before it.
            input.arrived = input.arrived.max(answered);
            session.answer(&input)?;
            answered = Instant::now();
            if input.request.command != Ok(Command::Quit) {
                session.thinker.use_the_wait(&session.table.line, &input.superseded)?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("game", &self.start.title()).finish_non_exhaustive()
    }
}
