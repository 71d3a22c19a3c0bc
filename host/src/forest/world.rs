//! What differs between a forest of a game's positions and one of a model's states.

use pleach_core::search::alone::{Alone, Passed};

use super::plot::{Plot, Room};
use super::{ForestError, ForestPolicy};
use crate::{Cache, Game};

pub type MoveOf<W> = <<W as World>::Game as Game>::Move;
pub type RewardsOf<W> = <<W as World>::Game as Game>::Rewards;
pub type TreeOf<'t, W> = Alone<'t, <W as World>::Game, ForestPolicy>;

/// What the trees of a [`Forest`](crate::Forest) start from: the position of any game that can be
/// [observed](crate::Observe) and sent to another thread, or a model's [`Root`](super::Root). No other crate can implement it.
pub trait World: Sized {
    /// The game that a tree holds. For a model it is a stand-in, whose moves are the actions.
    type Game: Game + Send;
    /// What else a tree needs.
    #[doc(hidden)]
    type Own: Default + Send;
    #[doc(hidden)]
    type Sheet: Sheet<Self>;

    /// The planes, rows and columns of an observation, and the actions.
    #[doc(hidden)]
    fn root_layout(&self) -> [usize; 4];

    /// The position that its tree starts from, unless it is a bad root.
    #[doc(hidden)]
    fn root_position(&self) -> Result<Self::Game, ForestError>;

    /// Gives a tree that was just cleared what else is known of its root.
    #[doc(hidden)]
    fn plant_in(&self, plot: &mut Plot<Self>);

    #[doc(hidden)]
    fn action_of(position: &Self::Game, mv: MoveOf<Self>) -> usize;

    /// The move by which an `action` would advance a tree, if it can.
    #[doc(hidden)]
    fn move_in(plot: &mut Plot<Self>, action: usize) -> Result<MoveOf<Self>, ForestError>;

    /// Advances a tree by a legal move.
    #[doc(hidden)]
    fn advance_in(plot: &mut Plot<Self>, mv: MoveOf<Self>, room: Room) -> Result<(), ForestError>;
}

/// What turns an evaluator's value into a reward, and back.
#[derive(Clone, Copy)]
pub struct Scale {
    middle: f32,
    half: f32,
}

impl Scale {
    #[inline(always)]
    pub fn of<G: Game>(position: &G) -> Scale {
        if G::STEP_REWARDS {
            return Scale { middle: 0.0, half: 1.0 };
        }
        let range = position.reward_range();
        let half = (range.max() - range.min()) / 2.0;
        Scale { middle: range.min() + half, half }
    }

    #[inline(always)]
    pub fn reward(self, value: f32) -> f32 {
        self.middle + value * self.half
    }

    #[inline]
    pub fn value(self, reward: f64) -> f32 {
        ((reward - f64::from(self.middle)) / f64::from(self.half)) as f32
    }
}

/// A leaf that has been reached, or a root that has no children.
pub struct Reached<'a, 't, W: World> {
    pub number: usize,
    pub tree: &'a TreeOf<'t, W>,
    pub own: &'a mut W::Own,
    pub path: &'a [Passed],
    pub mover: u8,
}

/// What a [`Sheet`] makes of a leaf.
pub struct Asked<Q> {
    pub question: Q,
    /// The most children that the answer can give it.
    pub children: usize,
    /// Whether the evaluator must answer.
    pub waits: bool,
}

/// The columns of one batch.
pub trait Sheet<W: World>: Send {
    type Question: Copy + Send;

    /// For a forest of so many `trees`.
    fn new(layout: [usize; 4], trees: usize, cache: Option<Cache>) -> Self;

    fn clear(&mut self);

    /// The tree of each row.
    fn trees(&self) -> &[usize];

    /// A copy of `root`, for the next descent to play on.
    fn position(&mut self, root: &W::Game) -> &mut W::Game;

    /// Asks about the leaf that this position has reached; `None` if the game turns out to have ended there, with
    /// nothing more to earn.
    fn ask(
        &mut self,
        leaf: Reached<'_, '_, W>,
    ) -> Result<Option<Asked<Self::Question>>, ForestError>;

    /// Reads the rows that have been answered, before any is told.
    fn read(&mut self);

    /// Checks the answer, gives the leaf at `node` its children, and returns what it is worth.
    fn tell(
        &mut self,
        question: &Self::Question,
        tree: &TreeOf<'_, W>,
        node: u32,
    ) -> Result<RewardsOf<W>, ForestError>;

    /// Reuses the memory of this question and all later ones, which were answered without a row.
    fn forget(&mut self, first: &Self::Question) {
        let _ = first;
    }
}
