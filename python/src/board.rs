//! A position of the four games, with the moves that led to it.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use numpy::PyArray1;
use pleach::{Game, Observe};
use pleach_engines::records::{Names, Selection};
use pleach_engines::{GameKind, Line, Mark, Move, Position, Setup, colour_name, marked_picture};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{OrRaise, invalid};
use crate::reports::{PROOFS, player};

/// Evaluates an expression with `$board` bound to the game's own position.
macro_rules! on_board {
    ($position:expr, $board:ident => $body:expr) => {
        match $position {
            pleach_engines::Position::Hex($board) => $body,
            pleach_engines::Position::Othello($board) => $body,
            pleach_engines::Position::Go($board) => $body,
            pleach_engines::Position::SameGame($board) => $body,
            _ => unreachable!("the package has a class for each game"),
        }
    };
}

pub(crate) use on_board;

#[pyclass(frozen, eq, module = "pleach._native")]
pub struct Board {
    start: Arc<Position>,
    pub line: Line,
}

impl PartialEq for Board {
    fn eq(&self, other: &Board) -> bool {
        self.compared() == other.compared()
    }
}

/// The one of `all` that has this `name`, for the argument that is called `what`.
pub fn named<T: Copy>(
    what: &str,
    name: &str,
    all: &[T],
    name_of: fn(T) -> &'static str,
) -> PyResult<T> {
    all.iter().copied().find(|&each| name_of(each).eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names = Vec::from_iter(all.iter().map(|&each| format!("'{}'", name_of(each))));
        invalid(format!("{what} must be one of {}, not {name:?}", names.join(", ")))
    })
}

/// What the keywords of a start or of a record ask for. Any may be left out.
fn setup(options: &Bound<'_, PyDict>) -> PyResult<Setup> {
    options.iter().try_fold(Setup::new(), |setup, (name, value)| {
        Ok(match name.extract::<&str>()? {
            "swap" => setup.swap(value.extract::<bool>()?),
            "komi" => setup.komi(value.extract::<f32>()?),
            "rules" => setup.rules(Some(value.extract::<&str>()?.parse().map_err(invalid)?)),
            "handicap" => setup.handicap(Some(value.extract()?).filter(|&stones| stones > 0)),
            "colours" => setup.colours(value.extract::<u8>()?),
            "penalty" => setup.penalty(value.extract::<bool>()?),
            "seed" => setup.seed(value.extract::<u64>()?),
            other => return Err(invalid(format!("there is no option {other:?}"))),
        })
    })
}

impl Board {
    fn of(start: Position) -> Board {
        Board { line: Line::new(start.clone()), start: Arc::new(start) }
    }

    pub fn position(&self) -> &Position {
        self.line.position()
    }

    /// The position, without what only tells how it was reached: whether Hex's swap was taken.
    fn compared(&self) -> Cow<'_, Position> {
        match self.position() {
            Position::Hex(hex) => Cow::Owned(hex.with_swap_rule(hex.has_swap_rule()).into()),
            other => Cow::Borrowed(other),
        }
    }

    fn parse(&self, text: &str) -> PyResult<Move> {
        let parsed = Move::parse(self.position().kind(), text);
        parsed.map_err(|cause| invalid(format!("cannot play {text:?}: {cause}")))
    }

    fn to_move(&self) -> PyResult<&Position> {
        Some(self.position())
            .filter(|own| !own.is_over())
            .ok_or_else(|| invalid("the game is over"))
    }
}

#[pymethods]
impl Board {
    #[staticmethod]
    fn start(game: &str, size: usize, options: &Bound<'_, PyDict>) -> PyResult<Board> {
        let game = named("game", game, GameKind::ALL, GameKind::name)?;
        setup(options)?.start(game, size).map(Board::of).or_raise()
    }

    /// The position, and what the reader had to guess.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        record: &[u8],
        game: Option<&str>,
        game_number: Option<u32>,
        move_number: Option<u32>,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<(Board, Option<String>)> {
        let game =
            game.map(|game| named("game", game, GameKind::ALL, GameKind::name)).transpose()?;
        let selection = Selection::default().game(game_number).before_move(move_number);
        let names = Names { game: "game_number", before_move: "move_number" };
        let read = py.detach(|| match game {
            Some(game) => Position::read_for(game, record, selection, names),
            None => Position::read_any_for(record, selection, names),
        });
        let record = read.or_raise()?;
        Ok((Board::of(setup(options)?.apply(record.board).or_raise()?), record.note))
    }

    fn record(&self, py: Python<'_>, names: [String; 2]) -> PyResult<String> {
        py.detach(|| Position::write(&self.start.played(self.line.moves())?.between(names)))
            .or_raise()
    }

    fn play(&self, moves: Vec<String>) -> PyResult<Board> {
        let mut line = self.line.clone();
        for text in moves {
            let played = line.play(self.parse(&text)?);
            played.map_err(|cause| invalid(format!("cannot play {text:?}: {cause}")))?;
        }
        Ok(Board { start: self.start.clone(), line })
    }

    /// A legal move as the list of them spells it. In SameGame, any block stands for its group.
    fn as_listed(&self, text: String) -> PyResult<String> {
        let after = self.play(vec![text])?;
        Ok(match after.position() {
            Position::SameGame(grid) => grid.moves().last().map(ToString::to_string),
            _ => after.line.moves().last().map(Move::to_string),
        }
        .unwrap_or_default())
    }

    fn game(&self) -> &'static str {
        self.position().kind().name()
    }

    fn moves(&self) -> Vec<String> {
        self.line.moves().iter().map(Move::to_string).collect()
    }

    fn legal_moves(&self) -> Vec<String> {
        self.position().list_moves().iter().map(Move::to_string).collect()
    }

    fn turn(&self) -> Option<u8> {
        player(self.position().turn())
    }

    fn winner(&self, py: Python<'_>) -> Option<&'static str> {
        py.detach(|| self.position().winner().map(colour_name))
    }

    fn score(&self, py: Python<'_>) -> Option<f32> {
        py.detach(|| self.position().final_margin().or(self.position().score()))
    }

    fn summary(&self, py: Python<'_>) -> String {
        // Go's dead stones are taken off, as they are for `winner`.
        let status = match py.detach(|| self.position().final_margin()) {
            Some(0.0) => "game over: a draw".into(),
            Some(margin) => {
                let winner = if margin > 0.0 { "Black" } else { "White" };
                format!("game over: {winner} has won by {}", margin.abs())
            }
            None => self.position().status(),
        };
        format!("{}, {status}", self.position().title())
    }

    fn text(&self) -> String {
        self.position().to_string()
    }

    /// Each of the `marks` is a move, its share of the visits, its value and its proof.
    fn picture(&self, marks: Vec<(String, f64, Option<f64>, Option<String>)>) -> PyResult<String> {
        let mark = |(mv, share, value, proof): (String, _, _, Option<String>)| {
            let proof = PROOFS.iter().find(|(_, name)| proof.as_deref() == Some(name));
            Ok(Mark { mv: self.parse(&mv)?, share, value, proof: proof.map(|named| named.0) })
        };
        let marks = marks.into_iter().map(mark).collect::<PyResult<Vec<_>>>()?;
        Ok(marked_picture(self.position(), marks.first().map(|best| best.mv), &marks))
    }

    /// The planes, rows and columns of an observation, and the actions.
    fn layout(&self) -> ((usize, usize, usize), usize) {
        on_board!(self.position(), board => (board.shape().into(), board.actions()))
    }

    fn observation<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f32>>> {
        let ((planes, rows, columns), _) = self.layout();
        let mut numbers = vec![0.0; planes * rows * columns];
        on_board!(self.to_move()?, board => board.observe(&mut numbers));
        Ok(PyArray1::from_vec(py, numbers))
    }

    /// The action of each legal move.
    fn legal_actions(&self) -> Vec<usize> {
        let mut actions = Vec::new();
        if let Ok(position) = self.to_move() {
            on_board!(position, board => board.legal_moves(|mv| actions.push(board.action(mv))));
        }
        actions
    }

    /// For each symmetry, where it takes each number of an observation, and each action.
    fn symmetries(&self) -> Vec<(Vec<usize>, Vec<usize>)> {
        let ((planes, rows, columns), actions) = self.layout();
        on_board!(self.position(), board => Vec::from_iter((0..board.symmetries()).map(|symmetry| (
            (0..planes * rows * columns).map(|index| board.turned_index(symmetry, index)).collect(),
            (0..actions).map(|action| board.turned_action(symmetry, action)).collect(),
        ))))
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.compared().hash(&mut hasher);
        hasher.finish()
    }
}
