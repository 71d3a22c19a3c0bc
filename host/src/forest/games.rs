//! A forest of a game's positions, whose leaves a network observes.

use super::planes::Planes;
use super::plot::{Plot, Room};
use super::record::Record;
use super::world::World;
use super::{Forest, ForestError};
use crate::{Cause, Error, Limits, Observe, Rewards, StopReason, TreeError, Turn};

/// A batch of positions for a network, with a row for each. Set their `logits` and `values`.
///
/// Each column is one slice, row after row, which a tensor library can use in place. A player is to move in every position,
/// and all is as that player [sees it](Observe).
#[derive(Debug)]
#[non_exhaustive]
pub struct Observations<'a, G> {
    /// The tree that each row is for.
    pub trees: &'a [usize],
    /// Each row's position.
    pub positions: &'a [G],
    /// Each row's [observation](Observe::observe).
    pub planes: &'a [f32],
    /// For each row and [action](Observe::action), whether it is legal.
    pub legal: &'a [bool],
    /// For each row and action, the logarithm of its prior, plus any constant. They are 0 at first, which makes all
    /// equally likely. Those of illegal actions are not read.
    pub logits: &'a mut [f32],
    /// Each row's value, which must be set: from -1 for the mover's least reward to 1 for its greatest, or with
    /// [rewards along the way](crate::Game::STEP_REWARDS) the return. Unless the game is [zero-sum](Observe::ZERO_SUM), a row
    /// has one for each player.
    pub values: &'a mut [f32],
}

impl<G> Observations<'_, G> {
    /// The number of rows: at least 1.
    pub fn rows(&self) -> usize {
        self.trees.len()
    }

    /// Copies a network's output into `logits` and `values`, unless a length is wrong.
    pub fn answer(&mut self, logits: &[f32], values: &[f32]) -> Result<(), Error> {
        ForestError::check_length(
            self.trees,
            "logits",
            logits.len(),
            self.logits.len() / self.rows(),
        )?;
        ForestError::check_length(
            self.trees,
            "values",
            values.len(),
            self.values.len() / self.rows(),
        )?;
        self.logits.copy_from_slice(logits);
        self.values.copy_from_slice(values);
        Ok(())
    }
}

impl<G: Observe + Send> Forest<G> {
    /// Searches until each tree has had the playouts of the `limits`, or another of those is reached. Without a limit of
    /// playouts, each tree goes on to [its own](Forest::limit), so that is how to resume after a stop or an error.
    ///
    /// Each thread fills a batch from its own trees, and calls `evaluate` on it, while the others fill theirs. No two
    /// calls overlap. If one fails, there is no other, and its error comes back as [`Error::InBatch`].
    ///
    /// # Panics
    ///
    /// If the game or `evaluate` does. The trees are true then too, and can be searched on.
    pub fn run(
        &mut self,
        limits: Limits,
        mut evaluate: impl FnMut(Observations<'_, G>) -> Result<(), Cause> + Send,
    ) -> Result<StopReason, Error> {
        self.run_within(&limits, |forest, course| {
            forest.drive(course, &mut |sheet| evaluate(sheet.lend()))
        })
    }

    /// Like [`run`](Forest#method.run), for a network that must stay on this thread. The other threads only gather and back up.
    ///
    /// `progress` is called on this thread too, with the playouts of the run so far. That is about twice for each batch, and
    /// goes on while no leaf needs the network, and while the trees move to more memory. So it can end the run promptly, by a
    /// [`StopHandle`](crate::StopHandle).
    pub fn run_here(
        &mut self,
        limits: Limits,
        mut evaluate: impl FnMut(Observations<'_, G>) -> Result<(), Cause>,
        mut progress: impl FnMut(u64),
    ) -> Result<StopReason, Error> {
        self.run_within(&limits, |forest, course| {
            forest.drive_here(course, &mut |sheet| evaluate(sheet.lend()), &mut progress)
        })
    }

    /// For a loop of your own: the next batch, or `None` once every tree has had its [limit](Forest::limit). Answer it, and then
    /// call [`tell`](Forest::tell). A batch that was not told is cancelled. All the work is done on this thread.
    pub fn ask(&mut self) -> Result<Option<Observations<'_, G>>, Error> {
        Ok(self.next_sheet(&Forest::plain())?.map(Planes::lend))
    }

    /// The position at the root of a `tree`.
    pub fn position(&self, tree: usize) -> &G {
        self.plot(tree).tree.position()
    }

    /// The move of the tree's [decision](Forest::decision).
    pub fn best_move(&self, tree: usize) -> Option<G::Move> {
        self.plot(tree).best_move()
    }

    /// Plays a move or a chance outcome at the root of a `tree`, ends its search, and keeps what is known of the new
    /// position. If the move is illegal, nothing has changed.
    pub fn advance(&mut self, tree: usize, mv: G::Move) -> Result<(), Error> {
        let room = self.room();
        let (position, mut legal) = (self.position(tree), false);
        if position.turn() != Turn::Over {
            position.legal_moves(|other| legal |= other == mv);
        }
        self.change(tree, |plot| {
            if legal { G::advance_in(plot, mv, room) } else { Err(ForestError::IllegalMove) }
        })
    }
}

impl<G: Observe + Send> World for G {
    type Game = G;
    type Own = Option<Box<Record>>;
    type Sheet = Planes<G>;

    fn root_layout(&self) -> [usize; 4] {
        let [planes, rows, columns] = self.shape();
        [planes, rows, columns, self.actions()]
    }

    fn root_position(&self) -> Result<G, ForestError> {
        let for_two = TreeError::Mismatch("only a game for two can be zero-sum");
        if G::ZERO_SUM && G::Rewards::PLAYERS != 2 {
            Err(for_two.into())
        } else {
            Ok(self.detached())
        }
    }

    fn plant_in(&self, _: &mut Plot<G>) {}

    #[inline]
    fn action_of(position: &G, mv: G::Move) -> usize {
        position.action(mv)
    }

    fn move_in(plot: &mut Plot<G>, action: usize) -> Result<G::Move, ForestError> {
        plot.tree.position().move_of(action).ok_or(ForestError::IllegalMove)
    }

    fn advance_in(plot: &mut Plot<G>, mv: G::Move, room: Room) -> Result<(), ForestError> {
        let mut position = plot.tree.position().clone();
        position.play(mv);
        plot.advance(mv, position, room)
    }
}
