//! The games in which a node's children are not known when it first gets some.

use crate::error::TreeError;

/// How a node comes by its children. Only `pleach`'s own adapters are other than `Fixed`. Their moves are
/// [wide](crate::Move::WIDE), and `tree/chain.rs` has their layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Families {
    /// All at once: they are the legal moves.
    Fixed,
    /// Each descent [draws](crate::Game::start_descent) its own position, and a move gets a child once it has been legal in one.
    Dealt,
    /// The moves have the codes 0, 1, 2 and so on, and [visits let them in](crate::Game::width_after). At the root, the legal moves
    /// are the first few and [`Families::MORE`].
    Widened,
}

impl Families {
    /// The code of a child that is no move, and holds more of its siblings.
    pub const MORE: u64 = u64::MAX;

    /// The root's moves must be the same in every deal.
    pub const OTHER_MOVES: TreeError = TreeError::Mismatch(
        "a redraw changed the turn or the legal moves of the player who searches: it must keep all that this player knows, and equal moves must hash alike",
    );

    /// Whether a node can get more children after its first.
    #[inline(always)]
    pub const fn grow(self) -> bool {
        !matches!(self, Families::Fixed)
    }
}
