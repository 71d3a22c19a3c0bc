//! Turning leaves into rewards.

use core::convert::Infallible;
use core::mem::ManuallyDrop;
use core::task::Poll;

use super::{Waypoints, solver};
use crate::game::{Game, RewardRange, Rewards, Rng, Traces};
use crate::stop::StopReason;
use crate::sync::{AtomicU32, Ordering};
use crate::tree::children::Children;
use crate::tree::expand::Claim;
use crate::tree::pool::Pool;
use crate::tree::stats::Packing;
use crate::tree::step::Step;
use crate::tree::{Proof, TreeError};

/// Turns a batch of leaves into rewards: by playouts, a heuristic, a network or another device.
///
/// For a plain function of the position, [`Estimate`](crate::Estimate) is easier and safer: an evaluator is
/// also handed finished games, and must give those their own [rewards](Game::rewards).
///
/// An evaluator that answers at once needs only [`submit`](Evaluator::submit).
pub trait Evaluator<G: Game> {
    /// Why an evaluation can fail.
    type Error;

    /// Starts on `leaves`. Returns `Ready` once every reward is set, or `Pending` to be polled.
    ///
    /// An earlier batch that is still unanswered has been cancelled: drop its answer.
    fn submit(
        &mut self,
        leaves: Leaves<'_, G>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Self::Error>;

    /// Sets the rewards of the batch last submitted, if they have arrived.
    ///
    /// [`Leaves::evaluate`] polls again at once, unless it is told to stop. So
    /// wait a little here rather than return `Pending` immediately.
    fn poll(&mut self, leaves: Leaves<'_, G>) -> Result<Poll<()>, Self::Error> {
        let _ = leaves;
        Ok(Poll::Ready(()))
    }

    /// Looks at the nodes that a packet has passed, before its leaves are submitted. This is the place for
    /// work that is too dear for every leaf: wait until a node has had enough [visits](crate::Waypoint::visit_numbers), and
    /// then try to [prove its moves](crate::Waypoint::prove_moves), or give them [better priors](crate::Waypoint::reweigh).
    ///
    /// The search cannot stop meanwhile, so do long work in parts. It is not called for [blocks](crate::Batch::set_block_size) of playouts.
    ///
    /// ```
    /// use core::{convert::Infallible, task::Poll};
    /// use pleach_core::{Evaluator, Game, Leaves, Playouts, Proof, Rng, Waypoints};
    /// use pleach_games::hex::Hex;
    ///
    /// /// Runs playouts, and looks for a move that wins at once at each node's 20th visit.
    /// struct Finisher;
    ///
    /// impl Evaluator<Hex> for Finisher {
    ///     type Error = Infallible;
    ///
    ///     fn submit(&mut self, leaves: Leaves<'_, Hex>, rng: &mut impl Rng) -> Result<Poll<()>, Infallible> {
    ///         Playouts.submit(leaves, rng)
    ///     }
    ///
    ///     fn examine(&mut self, waypoints: Waypoints<'_, Hex>) {
    ///         for waypoint in waypoints.filter(|waypoint| waypoint.visit_numbers().contains(&20)) {
    ///             let position = waypoint.position();
    ///             waypoint.prove_moves(|mv| {
    ///                 let mut after = position;
    ///                 after.play(mv);
    ///                 after.winner().map(|_| Proof::Win)
    ///             });
    ///         }
    ///     }
    /// }
    /// ```
    #[inline(always)]
    fn examine(&mut self, waypoints: Waypoints<'_, G>) {
        let _ = waypoints;
    }

    /// For one player: plays a `position` out again, as [`Game::playout_moves`] does. Given the leaves of a call of
    /// [`submit`](Evaluator::submit) in order, and its random numbers, it must give the same rewards. It is `None` for an evaluator
    /// that runs no playouts, whose search then reports only sequences that end inside the tree.
    fn playout_moves(
        &mut self,
        position: &mut G,
        rng: &mut impl Rng,
        each: impl FnMut(G::Move),
    ) -> Option<G::Rewards> {
        let _ = (position, rng, each);
        None
    }
}

/// The evaluator that runs the game's own [playouts](Game::playouts).
#[derive(Clone, Copy, Debug, Default)]
pub struct Playouts;

impl<G: Game> Evaluator<G> for Playouts {
    type Error = Infallible;

    #[inline(always)]
    fn submit(
        &mut self,
        leaves: Leaves<'_, G>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        match leaves.into_traced_parts() {
            (positions, rewards, None) => G::playouts(positions, rewards, rng),
            (positions, rewards, Some(mut traces)) => {
                G::traced_playouts(positions, rewards, &mut traces, rng);
            }
        }
        Ok(Poll::Ready(()))
    }

    fn playout_moves(
        &mut self,
        position: &mut G,
        rng: &mut impl Rng,
        each: impl FnMut(G::Move),
    ) -> Option<G::Rewards> {
        Some(position.playout_moves(rng, each))
    }
}

/// The positions that a batch has gathered, one for each playout, and the rewards to be set for
/// them. Unless they are [distinct](crate::Batch::gather_distinct), a position may occur more than once,
/// and its game may be over.
pub struct Leaves<'a, G: Game> {
    pub(crate) positions: &'a mut [G],
    pub(crate) rewards: &'a mut [G::Rewards],
    pub(crate) places: Option<Places<'a>>,
    /// The words of the traces and the game's move numbers, if the policy reads them.
    pub(crate) traces: Option<(&'a mut [u64], usize)>,
}

/// Where leaves are in their tree.
#[derive(Clone, Copy)]
pub(crate) struct Places<'a> {
    pub pool: Pool<'a>,
    pub nodes: &'a [u32],
    /// Whether their batch holds a claim on each.
    pub distinct: bool,
    /// What a proof needs. The steps tell each node's point of view.
    pub steps: &'a [Step],
    pub packing: &'a Packing,
    pub range: &'a RewardRange,
    pub is_given_priors: &'a AtomicU32,
}

impl<'a, G: Game> Leaves<'a, G> {
    /// Positions that belong to no tree, and so take no priors.
    ///
    /// # Panics
    ///
    /// Unless there is one reward for each position.
    pub fn new(positions: &'a mut [G], rewards: &'a mut [G::Rewards]) -> Self {
        assert!(positions.len() == rewards.len(), "there must be a reward for each position");
        rewards.fill(G::Rewards::all(f32::NAN));
        Leaves { positions, rewards, places: None, traces: None }
    }

    /// Submits the leaves, and polls until the answer comes. If `stop` gives a reason first, that
    /// is returned, and the rewards are not to be used.
    #[inline(always)]
    pub fn evaluate<E: Evaluator<G>>(
        mut self,
        evaluator: &mut E,
        rng: &mut impl Rng,
        mut stop: impl FnMut() -> Option<StopReason>,
    ) -> Result<Option<StopReason>, E::Error> {
        let mut answer = evaluator.submit(self.borrow(), rng)?;
        while answer.is_pending() {
            if let Some(reason) = stop() {
                return Ok(Some(reason));
            }
            answer = evaluator.poll(self.borrow())?;
        }
        Ok(None)
    }

    #[inline(always)]
    fn borrow(&mut self) -> Leaves<'_, G> {
        let traces = self.traces.as_mut().map(|(words, numbers)| (&mut **words, *numbers));
        Leaves { positions: self.positions, rewards: self.rewards, places: self.places, traces }
    }

    /// The positions.
    #[inline]
    pub fn positions(&self) -> &[G] {
        self.positions
    }

    /// The positions, which may now be changed, and their rewards, which must all be set.
    #[inline]
    pub fn into_parts(self) -> (&'a mut [G], &'a mut [G::Rewards]) {
        (self.positions, self.rewards)
    }

    /// The [parts](Leaves::into_parts), and where to record the moves of their playouts if the policy
    /// [reads them](crate::Policy::AMAF).
    #[inline]
    pub fn into_traced_parts(self) -> (&'a mut [G], &'a mut [G::Rewards], Option<Traces<'a>>) {
        let traces =
            self.traces.map(|(words, numbers)| Traces::new(words, numbers, G::Rewards::PLAYERS));
        (self.positions, self.rewards, traces)
    }

    /// Notes what the evaluator makes of the leaf at `index`, for the player to move there. [`Gumbel`](crate::Gumbel)
    /// values that leaf's untried moves by it, and otherwise by the tried ones alone. Other policies ignore it.
    /// It is on the scale of the rewards, and NaN stands for none. Like all methods that take an `index`, it panics if there is no such leaf.
    pub fn set_estimate(&self, index: usize, value: f32) {
        if let Some(Places { pool, nodes, .. }) = self.places {
            pool.estimates.set(nodes[index] as usize, value);
        }
    }

    /// Tells the [solver](crate::Settings::solver) that perfect play from the leaf at `index` ends with these
    /// `rewards`, as a table of endgames might know. The leaf's own reward must still be set.
    ///
    /// A proof must be a fact. The search believes it, and never takes it back. Nothing happens if the solver is off,
    /// or the rewards are no win, loss or draw, or the leaves [belong to no tree](Leaves::new), as under a scheduler of blocks.
    pub fn prove(&self, index: usize, rewards: G::Rewards) {
        let Some(Places { pool, nodes, steps, packing, range, .. }) = self.places else { return };
        let step = packing
            .proves()
            .then(|| steps.iter().rfind(|step| step.node == nodes[index]))
            .flatten();
        if let Some(step) = step
            && let Some(proof) = Proof::of_end(rewards, step.viewpoint, *range)
        {
            solver::set(&pool.stats[step.node as usize], *packing, proof);
        }
    }

    /// Sets the reward of the leaf at `index`, and leaves its position and its place in the tree at hand.
    #[inline]
    pub fn set_rewards(&mut self, index: usize, rewards: G::Rewards) {
        self.rewards[index] = rewards;
    }

    /// Gives the leaf at `index` children now, with priors in the ratios of their `weight`s. Call it
    /// before the position is changed.
    ///
    /// Weights that are all 0 count as equal. One that is negative or not finite is an error, and
    /// leaves new children with equal priors. Nothing happens if the game is over, the pool is full, or
    /// another thread is just making those children. Under a policy without
    /// [priors](crate::Policy::PRIORS), only [distinct](crate::Batch::gather_distinct) leaves get
    /// children this way.
    pub fn set_priors(
        &self,
        index: usize,
        rng: &mut impl Rng,
        mut weight: impl FnMut(G::Move) -> f32,
    ) -> Result<(), TreeError> {
        let Some(Places { pool, nodes, distinct, is_given_priors, .. }) = self.places else {
            return Ok(());
        };
        // Other threads read its cache line, so it is written only once.
        if !pool.priors.0.is_empty() && is_given_priors.load(Ordering::Relaxed) == 0 {
            is_given_priors.store(1, Ordering::Relaxed);
        }
        let (node, position) = (nodes[index] as usize, &self.positions[index]);
        let weight = |child| weight(pool.last_move(child));
        if distinct {
            // Until it has children, the node must stay claimed, whatever goes wrong.
            let Some(mut claim) = Claim::resume(&pool, node).map(ManuallyDrop::new) else {
                return Ok(());
            };
            let children = claim.write_children(&pool, position, rng)?;
            let _published = (!children.is_empty()).then(|| ManuallyDrop::into_inner(claim));
            pool.priors.set(Children::whole(children), weight)
        } else if pool.priors.0.is_empty() {
            Ok(())
        } else if let Some(mut claim) = Claim::to_expand(&pool, node, position) {
            pool.priors.set(Children::whole(claim.write_children(&pool, position, rng)?), weight)
        } else {
            let children = pool.children(node);
            pool.priors.share(children.clone(), pool.share_of(&children), false, weight)
        }
    }
}
