//! What a controller can ask.

use std::time::Duration;

use pleach::TimeControl;
use pleach_games::Colour;
use pleach_games::go::{Move, Rules, Status};

/// One line that needs an answer.
#[derive(Debug, PartialEq)]
pub struct Request {
    /// The digits before the command, if any.
    pub id: String,
    /// The command's name, if it is one that we know.
    pub name: Option<&'static str>,
    /// The command, or the text of its refusal.
    pub command: Result<Command, String>,
}

/// A command with its arguments. Moves are left as they were written, since each game has its own.
#[derive(Debug, PartialEq)]
pub enum Command {
    ProtocolVersion,
    Name,
    Version,
    IsKnown(String),
    ListCommands,
    Quit,
    ListGames,
    SetGame(String),
    AnalyzeCommands,
    BoardSize { width: usize, height: usize },
    ClearBoard,
    Komi(f32),
    SetRules(Rules),
    Play(Colour, String),
    Undo,
    ShowBoard,
    LoadSgf { file: String, before_move: Option<u32> },
    PrintSgf(Option<String>),
    FixedHandicap(usize),
    PlaceFreeHandicap(usize),
    SetFreeHandicap(Vec<String>),
    GenMove(Colour, Purpose),
    Analyze(Analysis),
    GenMoveAnalyze(Analysis),
    TimeSettings(Option<TimeControl>),
    ListTimeSettings,
    TimeLeft(Colour, Duration, u32),
    FinalScore,
    FinalStatusList(Status),
}

/// What a move is wanted for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// To be played.
    Play,
    /// To be played, with no pass while the opponent has dead stones.
    CleanUp,
    /// Only to be named.
    Advice,
}

/// What to analyse, and how often to tell.
#[derive(Debug, PartialEq)]
pub struct Analysis {
    /// Who is to move, if the controller says.
    pub colour: Option<Colour>,
    /// The time between lines.
    pub interval: Duration,
    /// The moves to leave out, in Go.
    pub filters: Vec<Filter>,
}

/// An `allow` or an `avoid`.
#[derive(Debug, PartialEq)]
pub struct Filter {
    /// Whether the side may play only these moves, or any but these.
    pub allows: bool,
    /// The side that it binds.
    pub colour: Colour,
    /// Rectangles, by two opposite corners. One vertex is both corners, and so is a pass.
    pub moves: Vec<[Move; 2]>,
    /// It holds for this many moves of both sides.
    pub depth: u32,
}

impl Filter {
    /// Whether `mv` is among its moves.
    pub fn names(&self, mv: Move) -> bool {
        let is_between = |at: u8, a: u8, b: u8| (a.min(b)..=a.max(b)).contains(&at);
        self.moves.iter().any(|&[first, last]| match (mv.cell(), first.cell(), last.cell()) {
            (Some(at), Some(a), Some(b)) => {
                is_between(at.0, a.0, b.0) && is_between(at.1, a.1, b.1)
            }
            _ => mv == first,
        })
    }
}
