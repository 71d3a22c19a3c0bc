//! The reasons for which a search ends.

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The playout limit was met.
    Playouts,
    /// The time was up.
    Time,
    /// The caller asked for it.
    Interrupt,
    /// The root has as many visits as a node [can hold](crate::RewardRange::with_resolution).
    VisitLimit,
    /// The game is over at the root, so there is nothing to search.
    GameOver,
    /// The best move could not be overtaken in the time that was left.
    Decided,
    /// The [solver](crate::Settings::solver) has proved the root.
    Solved,
}
