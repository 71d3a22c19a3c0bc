//! Reading a tree.

use core::marker::PhantomData;

use super::columns::Moments;
use super::counts::Kind;
use super::pool::{Pool, ROOT};
use super::stats::Packing;
use super::{Counts, FinalMove, Proof, Temperature};
use crate::game::{Game, RewardRange, Rng, Total};
use crate::sync::Ordering;

/// One node, with its visits and rewards as they stood at one moment.
///
/// Rewards are those of the player who made the move into the node. The root has those of the
/// player to move. If there is none, it has those of the last player to move in an
/// [advanced](crate::Tree::advance) tree, and of player 0 in a new one. A chance outcome has those of its parent.
/// During a search with virtual loss, pending playouts show as visits with the least reward.
pub struct Node<'t, G> {
    pool: Pool<'t>,
    packing: Packing,
    range: RewardRange,
    slot: usize,
    stats: u64,
    /// Present if the tree has moments: the raw sum, and the rest.
    raw: Option<Raw>,
    /// A pointer, so that a chip whose tree has no moments is spared the code.
    read_raw: Option<ReadRaw>,
    game: PhantomData<fn() -> G>,
}

type Raw = (f64, Kind);
type ReadRaw = fn(Moments<'_>, usize, u64, Option<Raw>) -> Raw;

fn read_raw(moments: Moments<'_>, slot: usize, stats: u64, parent: Option<Raw>) -> Raw {
    let variance = moments.of(slot..slot + 1, &[stats]).map_or(0.0, |(_, variance)| variance);
    let parent_variance = match parent {
        Some((_, Kind::Raw { variance, .. })) => variance,
        _ => 0.0,
    };
    let sum = moments.total(slot).map_or(0.0, |total| total.sum);
    (sum, Kind::Raw { finished: Moments::finished(stats), variance, parent_variance })
}

/// A node of one tree, until that is restarted, advanced or pruned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct NodeId(pub(crate) u32);

impl<G> Clone for Node<'_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G> Copy for Node<'_, G> {}

impl<G: Game> Node<'_, G> {
    /// The move into this node; `None` for the root.
    pub fn last_move(&self) -> Option<G::Move> {
        (self.slot != ROOT).then(|| self.pool.last_move(self.slot))
    }
}

impl<'t, G> Node<'t, G> {
    #[inline(always)]
    pub(crate) fn root(pool: Pool<'t>, packing: Packing, range: RewardRange, is_raw: bool) -> Self {
        let read_raw = is_raw.then_some(read_raw as ReadRaw);
        Node { pool, packing, range, slot: ROOT, stats: 0, raw: None, read_raw, game: PhantomData }
            .at(ROOT)
    }

    #[inline]
    pub(crate) fn at(self, slot: usize) -> Self {
        let stats = self.pool.stats[slot].load(Ordering::Relaxed);
        let raw = self.read_raw.map(|read| read(self.pool.moments, slot, stats, self.raw));
        Node { slot, stats, raw, ..self }
    }

    /// The same node with no game in its type, so that code which reads it is compiled once.
    #[doc(hidden)]
    pub fn erased(self) -> Node<'t, ()> {
        let Node { pool, packing, range, slot, stats, raw, read_raw, .. } = self;
        Node { pool, packing, range, slot, stats, raw, read_raw, game: PhantomData }
    }

    /// The [code](crate::Move::encode) of the move into this node; `None` for the root.
    #[doc(hidden)]
    pub fn last_code(&self) -> Option<u64> {
        (self.slot != ROOT).then(|| self.pool.codes.code(self.pool.links, self.slot))
    }

    /// The playouts that passed through this node or started from it.
    pub fn visits(&self) -> u32 {
        self.packing.visits(self.stats)
    }

    /// The sum of those playouts' rewards: scaled to 0..1, or raw if the policy has
    /// [moments](crate::Policy::MOMENTS).
    pub fn reward_sum(&self) -> f64 {
        self.raw.map_or_else(|| self.packing.sum(self.stats), |(sum, _)| sum)
    }

    /// That sum, and under a policy with moments the sum of the squares.
    #[doc(hidden)]
    pub fn total(&self) -> Total {
        let squares = self.pool.moments.total(self.slot).map_or(0.0, |total| total.squares);
        Total { sum: self.reward_sum(), squares }
    }

    /// What names it to [`Tree::set_counts`](crate::Tree::set_counts).
    #[doc(hidden)]
    pub fn id(&self) -> NodeId {
        NodeId(self.slot as u32)
    }

    /// How the game ends from here, if the [solver](crate::Settings::solver) has proved it.
    pub fn proof(&self) -> Option<Proof> {
        self.packing.proof(self.stats)
    }

    /// Its [prior](crate::Child::prior), if the policy has those.
    pub fn prior(&self) -> Option<f32> {
        self.pool.priors.get(self.slot)
    }

    /// Its [all-moves-as-first](crate::Child::amaf_visits) counts, if the policy has those.
    pub fn amaf(&self) -> Option<Counts> {
        let stats = self.pool.amaf.get(self.slot)?;
        Some(Node { stats, ..*self }.counts())
    }

    /// Its [minimax value](crate::Minimax), in the game's own range; `None` unless the policy has those, and while it has none.
    pub fn minimax(&self) -> Option<f64> {
        let value = self.pool.minimax.get(self.slot);
        (value >= 0.0).then(|| self.range.unscale(value.into()))
    }

    /// The mean reward, in the game's own range, or the true one if it is proved; `None` with
    /// neither playouts nor a proof.
    pub fn value(&self) -> Option<f64> {
        self.counts().value()
    }

    /// The variance of the rewards; `None` without playouts, or unless the policy has
    /// [moments](crate::Policy::MOMENTS) and reads a variance.
    pub fn variance(&self) -> Option<f64> {
        self.counts().variance().filter(|_| !self.pool.moments.squares.is_empty())
    }

    /// Its visits and rewards, to rank it by or to merge with those of another tree.
    #[inline]
    pub fn counts(&self) -> Counts {
        let rewards = self.raw.map_or(Kind::Scaled(self.range), |(_, raw)| raw);
        Counts {
            visits: self.visits().into(),
            sum: self.reward_sum(),
            rewards,
            proof: self.proof(),
            prior: self.prior().unwrap_or(0.0),
        }
    }

    /// The legal moves that a [shortlist](crate::Shortlist) has left without children so far. It is 0 under other policies, and at a leaf.
    pub fn missing_moves(&self) -> usize {
        self.pool.children(self.slot).missing
    }

    /// The children, tried or not. They are in random order, but that a [shortlist](crate::Shortlist) comes first.
    pub fn children(&self) -> impl ExactSizeIterator<Item = Node<'t, G>> + use<'t, G> {
        let parent = *self;
        self.pool.children(self.slot).map(move |slot| parent.at(slot))
    }

    /// The children for which `pick` gives something, with that. It is told a child's [code](Node::last_code), and its visits if it has
    /// those or a proof. That is far quicker than to make a node of each.
    #[doc(hidden)]
    #[inline]
    pub fn pick_children<T>(
        &self,
        mut pick: impl FnMut(u64, Option<u32>) -> Option<T>,
    ) -> impl Iterator<Item = (NodeId, T)> {
        let Node { pool, packing, .. } = self;
        pool.children(self.slot).filter_map(move |slot| {
            let stats = pool.stats[slot].load(Ordering::Relaxed);
            let visits = packing.visits(stats);
            let known = (visits > 0 || packing.proof(stats).is_some()).then_some(visits);
            pick(pool.codes.code(pool.links, slot), known)
                .map(|picked| (NodeId(slot as u32), picked))
        })
    }

    /// The child with this name.
    #[doc(hidden)]
    #[inline]
    pub fn child_named(&self, child: NodeId) -> Node<'t, G> {
        self.at(child.0 as usize)
    }

    /// The child that `rule` [chooses](FinalMove::choose); `None` without children.
    pub fn best_child(&self, rule: FinalMove) -> Option<Node<'t, G>> {
        rule.choose(self.children(), Node::counts)
    }

    /// A child that is drawn at this `temperature`; `None` without children. If none has visits, their priors take
    /// the place of those.
    pub fn sample_child(
        &self,
        temperature: Temperature,
        rng: &mut impl Rng,
    ) -> Option<Node<'t, G>> {
        // It comes first, to win any tie.
        let best = self.best_child(FinalMove::Visits)?;
        let others = self.children().filter(|child| child.id() != best.id());
        let children = core::iter::once(best).chain(others);
        let is_searched = self.children().any(|child| child.visits() > 0);
        let count = |child: &Self| match is_searched {
            true => child.visits().into(),
            false => Temperature::count_of(child.prior().unwrap_or(1.0).into()),
        };
        temperature.choose(children, |child| (count(child), child.proof()), rng)
    }

    /// The [best child](Node::best_child) by visits, then its own, and so on while they have visits or are proved to win.
    pub fn main_line(&self) -> impl Iterator<Item = Node<'t, G>> + use<'t, G> {
        let next = |node: &Self| {
            node.best_child(FinalMove::Visits).filter(|child| child.counts().is_known())
        };
        core::iter::successors(next(self), next)
    }
}
