//! What can be wrong with one tree of a forest.

use std::fmt;

use crate::{Error, TreeError};

/// The greatest size of a value or a reward. Sums of greater ones could overflow.
const GREATEST: f32 = 1e30;

/// What is wrong in an [`Error::InForest`].
///
/// After a bad answer, the tree is as it was, and its leaf is asked again. After a problem of the game or of memory,
/// its search has ended early. Either way, the other trees have lost nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ForestError {
    /// An answer has a number that will not do, or lacks one.
    Number {
        /// What the number is.
        name: &'static str,
        /// The values that would do.
        allowed: &'static str,
        /// The value given. It is NaN if none was.
        value: f32,
    },
    /// An answer has a column of the wrong length.
    Length {
        /// The column's name.
        column: &'static str,
        /// The numbers given.
        given: usize,
        /// The rows that were asked for.
        rows: usize,
        /// The numbers in each.
        width: usize,
    },
    /// A model's answer has no legal action, though the game goes on.
    NoAction,
    /// The tree has filled its share of the forest's [memory](super::ForestBuilder::memory).
    Full {
        /// The size of that share.
        bytes: usize,
    },
    /// The game broke its contract.
    Game(TreeError),
    /// The game gave a legal move an action that is out of range, or that another has.
    Numbering {
        /// That action.
        action: usize,
        /// The number of actions.
        actions: usize,
    },
    /// A root differs from the forest's first in the shape of its observations, or in its number of actions.
    Layout {
        /// Its planes, rows, columns and actions.
        given: [usize; 4],
        /// The forest's.
        wanted: [usize; 4],
    },
    /// The move to advance by is not legal.
    IllegalMove,
    /// A model's root was advanced again before the step to it was asked for.
    NotStepped,
}

impl ForestError {
    #[cold]
    pub(super) fn in_tree(self, tree: usize) -> Error {
        Error::InForest { tree, problem: self }
    }

    /// Whether the tree would meet it again, whatever the evaluator said.
    pub(super) fn ends_the_search(self) -> bool {
        matches!(
            self,
            ForestError::Full { .. } | ForestError::Game(_) | ForestError::Numbering { .. }
        )
    }

    pub(super) fn check_layout(given: [usize; 4], wanted: [usize; 4]) -> Result<(), ForestError> {
        if given == wanted { Ok(()) } else { Err(ForestError::Layout { given, wanted }) }
    }

    /// Checks a value or a reward.
    #[inline(always)]
    pub(super) fn check_value(name: &'static str, value: f32) -> Result<f32, ForestError> {
        let allowed = "a number from -1e30 to 1e30";
        if value.abs() <= GREATEST {
            Ok(value)
        } else {
            Err(ForestError::Number { name, allowed, value })
        }
    }

    /// Checks the length of a `column` that has a row of this `width` for each of the `trees`. The error names the first
    /// tree whose row is not whole, or else the last.
    pub(super) fn check_length(
        trees: &[usize],
        column: &'static str,
        given: usize,
        width: usize,
    ) -> Result<(), Error> {
        let rows = trees.len();
        if given == rows * width {
            return Ok(());
        }
        Err(ForestError::Length { column, given, rows, width }
            .in_tree(trees[(given / width).min(rows - 1)]))
    }
}

impl From<TreeError> for ForestError {
    fn from(error: TreeError) -> Self {
        ForestError::Game(error)
    }
}

impl fmt::Display for ForestError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layout = |[planes, rows, columns, actions]: [usize; 4]| match planes {
            0 => format!("{actions} actions"),
            _ => format!("{planes} planes of {rows} by {columns}, and {actions} actions"),
        };
        match *self {
            ForestError::Number { name, allowed, value } if value.is_nan() => {
                write!(f, "{name} is NaN, or was never set; it must be {allowed}")
            }
            ForestError::Number { name, allowed, value } => {
                write!(f, "{name} must be {allowed}, not {value:?}")
            }
            ForestError::Length { column, given, rows, width } => {
                write!(f, "{column} has {given} numbers, but must have {rows} by {width}")
            }
            ForestError::NoAction => {
                f.write_str("a state has no legal action: give it one, or end the game there with a discount of 0")
            }
            ForestError::Full { bytes } => write!(
                f,
                "it has filled its {bytes} bytes of the forest's memory: give more, or search fewer trees or playouts"
            ),
            ForestError::Game(error) => error.fmt(f),
            ForestError::Numbering { action, actions } => write!(
                f,
                "a legal move has the action {action}, but each must have one of its own, below {actions}"
            ),
            ForestError::Layout { given, wanted } => {
                write!(f, "it has {}, but the forest has {}", layout(given), layout(wanted))
            }
            ForestError::IllegalMove => f.write_str("that move is not legal at its root"),
            ForestError::NotStepped => {
                f.write_str("the step to its root has not been asked for yet: search it before it is advanced again")
            }
        }
    }
}

impl std::error::Error for ForestError {}
