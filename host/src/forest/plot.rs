//! One tree of a forest, and how far its search has come.

use super::ground::Share;
use super::world::{MoveOf, World};
use super::{ForestError, ForestPolicy};
use crate::matches::derived_seed;
use crate::noise::Noise;
use crate::{Game, Stream, Streams, Tree, Turn};

/// A kept tree may have as many nodes as so many searches can add. Then it is pruned.
const SEARCHES_KEPT: u64 = 16;

/// Where a tree is in its grove's round.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Idle,
    Queued,
    /// It has leaves in the batch.
    Asked,
}

pub struct Plot<W: World> {
    pub(super) number: usize,
    pub(super) tree: Tree<W::Game, ForestPolicy, Share>,
    pub(super) own: W::Own,
    pub(super) rng: Stream,
    pub(super) place: Place,
    /// The playouts that are left of its search.
    pub(super) left: u32,
    /// Whether that search has yet to [begin](Plot::begin).
    pub(super) is_due: bool,
    /// Whether that has had one leaf at a time, and was not ended early.
    pub(super) is_orderly: bool,
    /// Whether a problem has ended a search since it was restarted.
    pub(super) has_failed: bool,
    pub(super) noise: Option<Noise>,
    root_has_noise: bool,
    /// The playouts that this root has been allowed, and the most that any has since the last restart.
    allowed: u64,
    most_allowed: u64,
}

/// The random numbers of the tree or the game that has this `number`.
pub(super) fn stream(seed: u64, number: u64) -> Stream {
    Streams::new(derived_seed(seed, number)).take_one()
}

impl<W: World> Plot<W> {
    pub(super) fn new(
        number: usize,
        root: &W,
        share: Share,
        policy: ForestPolicy,
        (seed, noise): (u64, Option<Noise>),
    ) -> Result<Self, ForestError> {
        let mut plot = Plot {
            number,
            tree: Tree::bare(share, root.root_position()?, policy)?,
            own: W::Own::default(),
            rng: stream(seed, number as u64),
            place: Place::Idle,
            left: 0,
            is_due: false,
            is_orderly: false,
            has_failed: false,
            noise,
            root_has_noise: false,
            allowed: 0,
            most_allowed: 0,
        };
        root.plant_in(&mut plot);
        Ok(plot)
    }

    #[inline]
    pub(super) fn is_searching(&self) -> bool {
        self.is_due || self.left > 0
    }

    /// Allows a new search of so many `playouts`, as far as the root can count them.
    pub(super) fn limit(&mut self, playouts: u64) {
        let countable = self.tree.visit_ceiling() - self.tree.root().visits();
        (self.left, self.is_due) = (playouts.min(countable.into()) as u32, true);
        self.allowed += u64::from(self.left);
        self.most_allowed = self.most_allowed.max(self.allowed);
    }

    pub(super) fn stop(&mut self) {
        (self.left, self.is_due, self.is_orderly) = (0, false, false);
    }

    /// Begins the search, once the root has its priors.
    #[inline(never)]
    pub(super) fn begin(&mut self) -> Result<(), ForestError> {
        if let Some(noise) = self.noise.filter(|_| !self.root_has_noise)
            && let Turn::Player(_) = self.tree.position().turn()
        {
            let mut priors = noise.mixed_into(self.tree.root().erased(), &mut self.rng).into_iter();
            self.tree.set_root_priors(|_| priors.next().unwrap_or(0.0))?;
            self.root_has_noise = true;
        }
        self.tree.start_halving(self.left, &mut self.rng);
        self.is_due = false;
        Ok(())
    }

    /// After an error nothing has changed.
    pub(super) fn restart(&mut self, root: &W) -> Result<(), ForestError> {
        self.tree.clear(root.root_position()?)?;
        root.plant_in(self);
        self.leave_root();
        (self.most_allowed, self.has_failed) = (0, false);
        Ok(())
    }

    /// Keeps what is below the legal move `mv`, which leads to `position`, within the `room` that a tree can ever have.
    /// After an error nothing has changed.
    pub(super) fn advance(
        &mut self,
        mv: MoveOf<W>,
        position: W::Game,
        room: Room,
    ) -> Result<(), ForestError> {
        self.tree.keep(mv, position)?;
        self.leave_root();
        let enough = (self.most_allowed + 1).saturating_mul(SEARCHES_KEPT * room.actions as u64);
        let most = enough.min(room.slots as u64 / 2) as usize;
        if self.tree.nodes() > most {
            self.tree.prune(most / 2);
        }
        Ok(())
    }

    fn leave_root(&mut self) {
        self.stop();
        (self.root_has_noise, self.allowed) = (false, 0);
    }
}

/// The most slots that a tree can have, and that one playout takes unless it meets chance.
#[derive(Clone, Copy)]
pub struct Room {
    pub slots: usize,
    pub actions: usize,
}
