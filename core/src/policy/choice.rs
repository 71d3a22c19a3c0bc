//! Sharing a packet among siblings.
//!
//! The children are read and scored once. The best takes up to a sixteenth of its own visits from
//! the packet, and at least one playout; only its score is worked out again, as if its mean stayed
//! the same; and so on until the packet is used up. Young nodes are thus searched one playout at a
//! time, and old ones cost almost nothing.

use super::score::{Scorer, child_of};
use super::tournament::Tournament;
use super::{Parent, Policy};
use crate::game::{Game, Rng};
use crate::random::random_fraction;
use crate::sync::{Ordering, PREFETCHES, prefetch_all};
use crate::tree::block::Block;
use crate::tree::children::Children;
use crate::tree::expand::Siblings;
use crate::tree::pool::Pool;
use crate::tree::stats::Packing;
use crate::tree::step::Step;
use crate::tree::{Proof, TreeError};

/// The working words that each sibling needs.
pub(crate) const SIBLING_WORDS: usize = 4;

/// `count` playouts to be shared among `children`. Each way of sharing sets the `node` and `count`
/// of the first few `parts`, at most one for each child, and returns how many.
pub(crate) struct Share<'a> {
    pub pool: &'a Pool<'a>,
    pub packing: Packing,
    /// The children's parent.
    pub node: usize,
    pub children: Children,
    pub count: u32,
    /// What each of the `count` stands for.
    pub block: Block,
    pub parts: &'a mut [Step],
}

/// A [`Share`] that is to be settled by scores.
#[doc(hidden)]
pub struct Choice<'a> {
    pub(super) share: Share<'a>,
    /// The parent's visits, and what each visit counts for.
    pub(super) visits: u32,
    visit_weight: f32,
    /// [`SIBLING_WORDS`] for each child, in whole vectors.
    pub(super) words: &'a mut [u64],
}

impl Choice<'_> {
    #[cfg_attr(debug_assertions, inline(never))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn by_scores<P: Policy>(&mut self, policy: P) -> usize {
        let (Share { pool, count, .. }, Children { first, rest, .. }) =
            (&self.share, self.children::<P>());
        if PREFETCHES && *count > 1 {
            // The links of the chosen children come next.
            prefetch_all(&pool.links[first.clone()]);
        }
        for (offset, family) in [(0, first.clone()), (first.len(), rest)] {
            for (copy, word) in self.words[offset..].iter_mut().zip(&pool.stats[family]) {
                *copy = word.load(Ordering::Relaxed);
            }
        }
        self.by_copied_scores(policy, self.share.packing)
    }

    /// [`by_scores`](Choice::by_scores), once the `words` start with the children's statistics, in this `packing`.
    #[inline(always)]
    pub(super) fn by_copied_scores<P: Policy>(&mut self, policy: P, packing: Packing) -> usize {
        let children = self.children::<P>();
        let Share { pool, node, count, block, ref mut parts, .. } = self.share;
        let share = Share { pool, packing, node, children, count, block, parts };
        share.by_scores(policy, self.visits, self.visit_weight, self.words)
    }

    /// A policy that has no shortlists is spared the code for a second family.
    #[inline(always)]
    fn children<P: Policy>(&self) -> Children {
        let children = self.share.children.clone();
        if const { P::COLUMNS.shortlist > 0 } { children } else { Children::whole(children.first) }
    }

    /// Has `policy` choose for a packet of one leaf. The code that divides packets is then left out.
    #[inline(always)]
    pub fn for_one_leaf(&mut self, policy: &impl Policy) -> usize {
        self.share.count = 1;
        policy.share(self)
    }

    /// Gives the whole packet to the child in this `slot`.
    #[inline(always)]
    pub(super) fn give_to(&mut self, slot: usize) -> usize {
        let Share { count, ref mut parts, .. } = self.share;
        (parts[0].node, parts[0].count) = (slot as u32, count as u16);
        1
    }
}

impl Share<'_> {
    /// Shares as the policy says. The parent has `visits`, of which about `passed` went on to
    /// its children.
    #[inline(always)]
    pub fn by_policy(
        mut self,
        policy: &impl Policy,
        visits: u32,
        passed: u32,
        visit_weight: f32,
        siblings: &mut impl Siblings,
    ) -> Result<usize, TreeError> {
        if policy.tries_all_first() && self.give_to_untried(self.block.whole(passed) as usize) {
            return Ok(self.count as usize);
        }
        let words = siblings.reserve(self.children.len())?;
        Ok(policy.share(&mut Choice { share: self, visits, visit_weight, words }))
    }

    #[inline(always)]
    fn by_scores<P: Policy>(
        self,
        policy: P,
        visits: u32,
        visit_weight: f32,
        words: &mut [u64],
    ) -> usize {
        let (width, padded) = (self.children.len(), words.len() / SIBLING_WORDS);
        let (stats, rest) = words.split_at_mut(padded);
        let (taken, keys) = rest.split_at_mut(padded);
        let parent = self.parent(&policy, visits, visit_weight, &stats[..width]);
        let scorer = Scorer {
            policy,
            packing: self.packing,
            visit_weight,
            parent_term: policy.parent_term(parent),
            parent_visits: parent.visits,
            sibling_mean: if P::SIBLING_MEAN { self.mean(&stats[..width]) } else { 0.0 },
            drawn_enough: self.drawn_enough(&stats[..width]),
            pool: self.pool,
            children: self.children.clone(),
        };
        scorer.keys(stats, &mut keys[width..width + padded]);

        let mut best = keys[width..2 * width].iter().fold(0, |best, &key| best.max(key));
        if self.block.portion(self.packing.visits(stats[child_of(best)]), self.count) == self.count
        {
            self.parts[0].node = self.children.slot(child_of(best)) as u32;
            self.parts[0].count = self.count as u16;
            return 1;
        }

        let mut ranking = Tournament::new(&mut keys[..2 * width]);
        let mut tally = Tally::new(taken, self.parts);
        let (mut left, block) = (self.count, self.block);
        loop {
            let child = child_of(best);
            let visits = self.packing.visits(stats[child]) + block.playouts(tally.of(child));
            let take = block.portion(visits, left);
            tally.add(child, take);
            left -= take;
            if left == 0 {
                return tally.finish(&self.children);
            }
            let taken = block.playouts(tally.of(child));
            best = ranking.replace(child, scorer.key_after(child, stats[child], taken));
        }
    }

    /// Siblings have no more visits than a word can hold, so their words can simply be added.
    #[inline(always)]
    fn mean(&self, stats: &[u64]) -> f32 {
        let packing = self.packing;
        let all =
            stats.iter().fold(0u64, |all, &word| all.wrapping_add(packing.without_proof(word)));
        packing.short_sum((all >> 32) as u32, all as u32) / packing.visits(all).max(1) as f32
    }

    /// Proved draws teach nothing, so they leave a quarter of the visits to the siblings that are still
    /// to be proved.
    #[inline(always)]
    fn drawn_enough(&self, stats: &[u64]) -> bool {
        let visits = |proof| {
            let words = stats.iter().filter(|&&word| self.packing.proof(word) == proof);
            words.map(|&word| u64::from(self.packing.visits(word))).sum::<u64>()
        };
        self.packing.any_proof(stats) && visits(Some(Proof::Draw)) > 3 * visits(None)
    }

    /// The variance is that of the children together, whose rewards are the chooser's.
    #[inline(always)]
    fn parent(
        &self,
        policy: &impl Policy,
        visits: u32,
        visit_weight: f32,
        stats: &[u64],
    ) -> Parent {
        let moments = policy.columns().moments.then_some(self.pool.moments);
        let moments = moments.and_then(|moments| moments.of(self.children.first.clone(), stats));
        let variance = moments.map_or(0.0, |(_, variance)| variance as f32);
        let visits = (visits + self.block.playouts(self.count - 1)) as f32 * visit_weight;
        Parent { visits: visits.max(1.0), variance }
    }

    /// A shortcut for young nodes: if a run of untried children can take one playout each, nothing
    /// need be scored. `guess` is where that run starts unless playouts were cancelled or raced.
    #[inline(always)]
    fn give_to_untried(&mut self, guess: usize) -> bool {
        let stats = &self.pool.stats[self.children.first.clone()];
        let untried = |child: usize| self.packing.visits(stats[child].load(Ordering::Relaxed)) == 0;
        let run = guess..guess.saturating_add(self.count as usize);
        if run.end > stats.len() || (guess > 0 && untried(guess - 1)) || !run.clone().all(untried) {
            return false;
        }
        for (part, child) in self.parts.iter_mut().zip(run) {
            (part.node, part.count) = ((self.children.first.start + child) as u32, 1);
        }
        true
    }

    /// Lets each playout draw its own outcome of the chance event in `position`.
    pub fn by_chance<G: Game>(
        self,
        position: &G,
        siblings: &mut impl Siblings,
        rng: &mut impl Rng,
    ) -> Result<usize, TreeError> {
        let width = self.children.len();
        let (bounds, taken) = siblings.reserve(width)?[..2 * width].split_at_mut(width);
        let mut total = 0.0;
        for (bound, child) in bounds.iter_mut().zip(self.children.first.clone()) {
            let weight = position.chance_weight(self.pool.last_move(child));
            total += if weight >= 0.0 { f64::from(weight) } else { f64::NAN };
            *bound = total.to_bits();
        }
        if !(total > 0.0 && total.is_finite()) {
            return Err(TreeError::ChanceWeights);
        }
        let mut tally = Tally::new(taken, self.parts);
        for _ in 0..self.count {
            let point = f64::from(random_fraction(rng)) * total;
            tally.add(bounds.partition_point(|&bound| f64::from_bits(bound) <= point), 1);
        }
        Ok(tally.finish(&self.children))
    }
}

/// The playouts that each child has taken, and the children in the order of their first.
struct Tally<'a> {
    taken: &'a mut [u64],
    parts: &'a mut [Step],
    len: usize,
}

impl<'a> Tally<'a> {
    #[inline(always)]
    fn new(taken: &'a mut [u64], parts: &'a mut [Step]) -> Self {
        taken.fill(0);
        Tally { taken, parts, len: 0 }
    }

    #[inline(always)]
    fn of(&self, child: usize) -> u32 {
        self.taken[child] as u32
    }

    #[inline(always)]
    fn add(&mut self, child: usize, playouts: u32) {
        // Written whether or not the child is new, since a branch on that cannot be predicted.
        if let Some(part) = self.parts.get_mut(self.len) {
            part.node = child as u32;
        }
        self.len += usize::from(self.taken[child] == 0);
        self.taken[child] += u64::from(playouts);
    }

    #[inline(always)]
    fn finish(self, children: &Children) -> usize {
        for part in &mut self.parts[..self.len] {
            part.count = self.taken[part.node as usize] as u16;
            part.node = children.slot(part.node as usize) as u32;
        }
        self.len
    }
}
