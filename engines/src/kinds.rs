//! The games, policies, playouts and ways to a GPU that there are to choose from.

use std::fmt;
use std::ops::RangeInclusive;

use pleach_games::{go, hex, othello, samegame};
use pleach_records::Recorded;

/// One of the games that come with Pleach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GameKind {
    /// Hex.
    Hex,
    /// Othello.
    Othello,
    /// Go.
    Go,
    /// SameGame, a puzzle.
    SameGame,
}

impl GameKind {
    /// All of them.
    pub const ALL: &[GameKind] = &[Self::Hex, Self::Othello, Self::Go, Self::SameGame];

    /// Its name in flags and JSON, such as `samegame`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Hex => "hex",
            Self::Othello => "othello",
            Self::Go => "go",
            Self::SameGame => "samegame",
        }
    }

    /// Its name in a sentence, such as `SameGame`.
    pub const fn title(self) -> &'static str {
        match self {
            Self::Hex => hex::Hex::TITLE,
            Self::Othello => othello::Othello::TITLE,
            Self::Go => go::Go::TITLE,
            Self::SameGame => samegame::SameGame::TITLE,
        }
    }

    /// How the name of a record that we write of it should end, such as `sgf`.
    pub const fn extension(self) -> &'static str {
        match self {
            Self::Hex => hex::Hex::EXTENSION,
            Self::Othello => othello::Othello::EXTENSION,
            Self::Go => go::Go::EXTENSION,
            Self::SameGame => samegame::SameGame::EXTENSION,
        }
    }

    /// The sides that its board may have.
    pub const fn sizes(self) -> RangeInclusive<usize> {
        match self {
            Self::Hex => hex::MIN_SIZE..=hex::MAX_SIZE,
            Self::Othello => 8..=8,
            Self::Go => go::MIN_SIZE..=go::MAX_SIZE,
            Self::SameGame => 1..=samegame::MAX_SIZE,
        }
    }

    /// The side that it most often has.
    pub const fn usual_size(self) -> usize {
        match self {
            Self::Hex => 11,
            Self::Othello => 8,
            Self::Go => 19,
            Self::SameGame => 15,
        }
    }

    /// Whether it has one player.
    pub fn is_puzzle(self) -> bool {
        self == Self::SameGame
    }
}

/// A rule for choosing which move to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PolicyKind {
    /// [`pleach::Uct`], led by priors unless their weight is 0.
    Uct,
    /// [`pleach::Rave`], led by priors.
    Rave,
    /// [`pleach::Puct`].
    Puct,
    /// [`pleach::SpMcts`].
    SpMcts,
    /// [`pleach::Sem`].
    Sem,
}

impl PolicyKind {
    /// All of them.
    pub const ALL: &[PolicyKind] = &[Self::Uct, Self::Rave, Self::Puct, Self::SpMcts, Self::Sem];

    /// Its name in flags and JSON, such as `sem`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Uct => "uct",
            Self::Rave => "rave",
            Self::Puct => "puct",
            Self::SpMcts => "sp-mcts",
            Self::Sem => "sem",
        }
    }
}

/// How a leaf is played out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PlayoutKind {
    /// By uniformly random moves.
    Light,
    /// By a few rules of thumb.
    Heavy,
    /// With all that is known of the game. Othello has a learned value in place of playouts; Hex and Go have the heavy ones, and lean
    /// more on their learned priors, which in Go a small network improves. With the solver, Hex proves virtual connections and Othello its endgames.
    Learned,
}

impl PlayoutKind {
    /// All of them.
    pub const ALL: &[PlayoutKind] = &[Self::Light, Self::Heavy, Self::Learned];

    /// Its name in flags and JSON, such as `heavy`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Light => "light",
            Self::Heavy => "heavy",
            Self::Learned => "learned",
        }
    }
}

/// How [`solve`](crate::solve) looks for the best whole game of SameGame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Simulated annealing of whole games. It scores the most on all but small grids.
    Anneal,
    /// [Nested search](pleach::nested), which can tell when no game is better.
    Nested,
}

/// How GPUs are reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Api {
    /// NVIDIA's, through CUDA.
    #[default]
    Cuda,
    /// Any maker's, through Vulkan, Metal or DirectX 12.
    Wgpu,
}

impl Api {
    /// Its name in flags and JSON, and that of its cargo feature.
    pub const fn name(self) -> &'static str {
        match self {
            Api::Cuda => "cuda",
            Api::Wgpu => "wgpu",
        }
    }
}

macro_rules! shown_by_name {
    ($($kind:ty)*) => {$(
        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    )*};
}

shown_by_name!(GameKind PolicyKind PlayoutKind Api);
