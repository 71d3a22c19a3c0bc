//! The policy that improves on its priors with however few playouts.

use core::hint::select_unpredictable;

use super::halving::Halving;
use super::improvement::{self, Survey};
use super::{Child, Choice, Parent, Policy};
use crate::error::TreeError;
use crate::game::{Game, Rng, Turn};
use crate::math::rank;
use crate::sync::{AtomicU64, Ordering};
use crate::tree::columns::Priors;
use crate::tree::pool::{Pool, ROOT};
use crate::tree::{Columns, Node, Tree};

/// The search of Ivo Danihelka, Arthur Guez, Julian Schrittwieser and David Silver, *Policy Improvement by Planning with
/// Gumbel*. It is for small searches that are led by a network, and needs no range of rewards.
///
/// The root draws some moves by their priors, and halves them in phases by their values. So the number of playouts must
/// be known in advance. Below the root, visits follow the *improved policy*: the priors, shifted towards the
/// better values. That policy at the root is the target for training, and the visits are not.
///
/// The defaults are those of mctx's `gumbel_muzero_policy`. In a loop of your own, call
/// [`Tree::start_halving`] before each search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gumbel {
    pub(super) scale: f32,
    considered: u16,
    pub(super) value_scale: f32,
    pub(super) visit_offset: f32,
    /// The length of a network's row of actions.
    pub(super) actions: u32,
}

impl Gumbel {
    /// With this `scale` of noise at the root, which is finite and not negative. At 1, the default, moves are drawn by
    /// their priors, as self-play needs. At 0 there is no noise, which plays best.
    pub const fn new(scale: f32) -> Self {
        Gumbel { scale, considered: 16, value_scale: 0.1, visit_offset: 50.0, actions: u32::MAX }
    }

    /// The most moves that the root considers: at least 1, and 16 by default.
    #[must_use]
    pub const fn considered(mut self, moves: u16) -> Self {
        self.considered = moves;
        self
    }

    /// How far values outweigh priors: the best move's logit gains `value_scale * (visit_offset + n)` on the worst's,
    /// where `n` is the most visits of any move. It is finite and not negative, and 0.1 by default.
    #[must_use]
    pub const fn value_scale(mut self, value_scale: f32) -> Self {
        self.value_scale = value_scale;
        self
    }

    /// See [`value_scale`](Gumbel::value_scale). It is finite and not negative, and 50 by default.
    #[must_use]
    pub const fn visit_offset(mut self, visit_offset: f32) -> Self {
        self.visit_offset = visit_offset;
        self
    }

    /// For a network that has so many `actions`, legal or not.
    #[must_use]
    #[doc(hidden)]
    pub const fn of_actions(mut self, actions: u32) -> Self {
        self.actions = actions;
        self
    }

    /// The slot of the child of `node` that gets the next playout, when that has had so many `visits`. There are two `words`
    /// of working memory for each child.
    pub(crate) fn choose(
        &self,
        pool: &Pool<'_>,
        node: usize,
        visits: u32,
        words: &mut [u64],
    ) -> usize {
        let halved = if node == ROOT { Halving(pool).next(self, visits) } else { None };
        halved.unwrap_or_else(|| self.most_wanting(pool, node, words))
    }

    /// The child whose share of the visits falls furthest short of its weight.
    #[inline(always)]
    fn most_wanting(&self, pool: &Pool<'_>, node: usize, words: &mut [u64]) -> usize {
        let children = pool.link(node).children();
        let (stats, priors) = (&pool.stats[children.clone()], &pool.priors.0[children.clone()]);
        let tried = &mut words.as_chunks_mut::<2>().0[..children.len()];

        // Of the untried children, only the likeliest can be chosen. No branch could be predicted here.
        let (mut count, mut likeliest, mut untried_priors) = (0, 0, 0.0);
        for ((stats, prior), slot) in stats.iter().zip(priors).zip(children.clone()) {
            let (stats, prior) = (stats.load(Ordering::Relaxed), Priors::of(prior).to_bits());
            let own = u64::from(prior) << 32 | u64::from(!(slot as u32));
            tried[count] = [own, stats];
            let own = select_unpredictable(stats == 0, own, 0);
            count += usize::from(stats != 0);
            likeliest = likeliest.max(own);
            untried_priors += f32::from_bits((own >> 32) as u32);
        }
        let parts = |word: u64| (f32::from_bits((word >> 32) as u32), !(word as u32) as usize);
        let (prior, likeliest) = parts(likeliest);
        let tried = &mut tried[..count];
        if tried.is_empty() {
            return likeliest;
        }

        // The second word of each becomes its mean, and then its weight. Its visits are read again.
        let (mut survey, mut all_visits) = (Survey::new(prior > 0.0), 0);
        for [own, stats] in &mut *tried {
            let mean = pool.moments.mean(parts(*own).1, *stats);
            survey.add(*stats, parts(*own).0, mean);
            all_visits += *stats as u32;
            *stats = mean.unwrap_or(f64::NAN).to_bits();
        }
        let completion = survey.complete(self, pool.estimates.get(node), children.len());
        let untried = completion.weight(1.0, None);
        let mut total = untried * f64::from(untried_priors);
        for [own, mean] in &mut *tried {
            let weight = completion
                .weight(parts(*own).0, Some(f64::from_bits(*mean)).filter(|mean| !mean.is_nan()));
            (*mean, total) = (weight.to_bits(), total + weight);
        }

        let (share, term) =
            (1.0 / total, self.parent_term(Parent { visits: all_visits as f32, variance: 0.0 }));
        let key = |weight: f64, visits: u32, slot: usize| {
            let child =
                Child { prior: (weight * share) as f32, visits: visits as f32, ..Child::UNTRIED };
            u64::from(rank(self.score(term, child))) << 32 | u64::from(!(slot as u32))
        };
        let mut best = if prior > 0.0 { key(untried * f64::from(prior), 0, likeliest) } else { 0 };
        for &[own, weight] in &*tried {
            let slot = parts(own).1;
            best = best.max(key(
                f64::from_bits(weight),
                pool.stats[slot].load(Ordering::Relaxed) as u32,
                slot,
            ));
        }
        parts(best).1
    }
}

impl Default for Gumbel {
    fn default() -> Self {
        Gumbel::new(1.0)
    }
}

impl Policy for Gumbel {
    const PRIORS: bool = true;
    const MOMENTS: bool = true;
    const TRIES_ALL_FIRST: bool = false;
    const COLUMNS: Columns = Columns { squares: false, estimates: true, ..Columns::of::<Self>() };

    /// What one visit is of the share of all the children's.
    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        1.0 / (1.0 + parent.visits)
    }

    /// The search gives a child's weight in the improved policy as its prior.
    #[inline(always)]
    fn score(&self, parent_term: f32, child: Child) -> f32 {
        child.prior - child.visits * parent_term
    }

    fn check(&self) -> Result<(), TreeError> {
        TreeError::require(self.considered > 0, "the moves considered", "1 or more", 0)?;
        TreeError::require_non_negative("the scale of the noise", self.scale)?;
        TreeError::require_non_negative("the scale of the values", self.value_scale)?;
        TreeError::require_non_negative("the visit offset", self.visit_offset)
    }

    #[inline(always)]
    fn columns(&self) -> Columns {
        Columns { notes: Halving::notes(self.considered), ..Self::COLUMNS }
    }

    #[inline(always)]
    fn gumbel(&self) -> Option<Gumbel> {
        Some(*self)
    }

    #[inline(always)]
    fn share(&self, choice: &mut Choice<'_>) -> usize {
        if choice.share.node == ROOT {
            Halving(choice.share.pool).watch(choice.visits);
        }
        let slot = self.choose(choice.share.pool, choice.share.node, choice.visits, choice.words);
        choice.give_to(slot)
    }
}

impl<G: Game, P: Policy, M: AsRef<[AtomicU64]>> Tree<G, P, M> {
    /// Under [`Gumbel`], draws the moves that the root will consider in a search of so many `playouts`. Call it once the
    /// root has its priors. Without it, the root chooses as the other nodes do. Under another policy it does nothing.
    pub fn start_halving(&mut self, playouts: u32, rng: &mut impl Rng) {
        if let Some(policy) = self.choosing_by_gumbel() {
            Halving(&self.pool()).start(&policy, playouts, rng);
        }
    }

    /// The child of the root that has won the [halving](Tree::start_halving) so far, if one was started. That is the
    /// move to play.
    pub fn halving_winner(&self) -> Option<Node<'_, G>> {
        self.winner_if(false)
    }

    /// The same, where the caller knows whether the search `is_whole`, and had one playout at a time.
    #[doc(hidden)]
    pub fn winner_if(&self, is_whole: bool) -> Option<Node<'_, G>> {
        let slot = Halving(&self.pool()).winner(&self.choosing_by_gumbel()?, is_whole)?;
        Some(self.root().at(slot))
    }

    /// Under [`Gumbel`], the weights of the root's [children](Node::children) in the improved policy, in their order. They
    /// sum to 1. It is `None` under another policy, or if no player is to move.
    pub fn improved_policy(&self) -> Option<impl Iterator<Item = f64>> {
        Some(improvement::weights(&self.choosing_by_gumbel()?, self.pool(), ROOT))
    }

    /// What [`Leaves::set_estimate`](crate::Leaves::set_estimate) does for a leaf, for the root.
    pub fn set_root_estimate(&self, value: f32) {
        self.pool().estimates.set(ROOT, value);
    }

    fn choosing_by_gumbel(&self) -> Option<Gumbel> {
        self.policy.gumbel().filter(|_| matches!(self.position().turn(), Turn::Player(_)))
    }
}
