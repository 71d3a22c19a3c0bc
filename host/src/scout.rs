//! Finding the moves of a playout that beats the [best](Best) so far, in a game for one.
//!
//! Playouts record nothing. A new best is rare, so it is simply played again, from the same random numbers.

use pleach_core::Stream;

use crate::sequence::{Best, Sequence};
use crate::{Batch, Evaluator, Game, Heap, Move, Policy, Turn};

/// What the moves from the root to a leaf have earned, and what the leaf's own reward counts for.
#[derive(Clone, Copy)]
pub(crate) struct Earnings {
    earned: f32,
    weight: f32,
}

impl Earnings {
    const NONE: Earnings = Earnings { earned: 0.0, weight: 1.0 };

    fn add(&mut self, reward: f32, discount: f32) {
        (self.earned, self.weight) = (self.earned + self.weight * reward, self.weight * discount);
    }
}

/// The codes of the moves from the root to a `leaf` of a batch.
pub(crate) fn path<G: Game, P: Policy>(batch: &Batch<'_, G, P, Heap>, leaf: usize) -> Vec<u64> {
    let own = batch.moves_made().filter(|(leaves, ..)| leaves.contains(&leaf));
    own.map(|(_, mv, ..)| mv.encode()).collect()
}

/// Replaces `all` by the earnings of each of a batch's leaves.
pub(crate) fn earnings<G: Game, P: Policy>(batch: &Batch<'_, G, P, Heap>, all: &mut Vec<Earnings>) {
    all.clear();
    all.resize(batch.positions().len(), Earnings::NONE);
    if G::STEP_REWARDS {
        for (leaves, _, rewards, discount) in batch.moves_made() {
            all[leaves].iter_mut().for_each(|leaf| leaf.add(rewards.as_ref()[0], discount));
        }
    }
}

/// What is left of the `best` once these `moves` have been played from `root`. One that was cut short is dropped, since it would be
/// shorter than the playouts that it is compared with.
pub(crate) fn after<G: Game>(best: &Best, root: &G, moves: &[G::Move]) -> Best {
    let (kept, codes) = (Best::new(), Vec::from_iter(moves.iter().map(|mv| mv.encode())));
    let sequence = best.sequence().filter(|own| own.is_finished && own.moves.starts_with(&codes));
    let Some(mut sequence) = sequence else { return kept };
    sequence.moves.drain(..codes.len());
    if G::STEP_REWARDS {
        // To take off what has been earned would magnify the rounding by each discount.
        let (mut position, mut rest) = (root.clone(), Earnings::NONE);
        moves.iter().for_each(|&mv| position.play(mv));
        for &code in &sequence.moves {
            position.play(Move::decode(code));
            rest.add(position.step_rewards().as_ref()[0], position.discount());
        }
        sequence.reward = rest.earned + rest.weight * position.rewards().as_ref()[0];
    }
    kept.offer(sequence.reward, Some(sequence));
    kept
}

/// One thread's watch on its evaluator.
pub(crate) struct Scout {
    /// No better than the best reward of all threads.
    bar: f32,
    /// Whether the evaluator runs playouts, once that is known.
    plays_out: Option<bool>,
    /// Of the leaves that are being evaluated: the random numbers, and whose games were over. Only an evaluator without playouts needs the latter.
    rng: Option<Stream>,
    ended: Vec<bool>,
    /// Those of each leaf, for the caller to set.
    pub earnings: Vec<Earnings>,
}

impl Scout {
    pub fn new() -> Scout {
        let (ended, earnings) = (Vec::new(), Vec::new());
        Scout { bar: f32::NEG_INFINITY, plays_out: None, rng: None, ended, earnings }
    }

    /// Call it just before the `leaves` are evaluated.
    pub fn prepare<G: Game>(&mut self, leaves: &[G], rng: &Stream) {
        self.rng = Some(rng.clone());
        if self.plays_out != Some(true) {
            self.ended.clear();
            self.ended.extend(leaves.iter().map(|leaf| leaf.turn() == Turn::Over));
        }
    }

    /// The leaf with the best return, and that return, if it beats the `best`.
    pub fn find<G: Game>(&mut self, rewards: &[G::Rewards], best: &Best) -> Option<Find> {
        let mut found = None;
        for (leaf, (rewards, earnings)) in rewards.iter().zip(&self.earnings).enumerate() {
            let own = rewards.as_ref()[0];
            let total = earnings.earned + earnings.weight * own;
            let bar = found.map_or(self.bar, |found: Find| found.total);
            if total > bar && (self.plays_out != Some(false) || self.ended[leaf]) {
                found = Some(Find { leaf, own, total });
            }
        }
        let found = found?;
        self.bar = best.reward();
        (found.total > self.bar).then_some(found)
    }

    /// Plays the leaves out again, up to the one that was `found`, and offers that to the `best`. `path` gives the codes
    /// of the moves from the `root` to each. Returns false if the evaluator turns out to run no playouts, so that another
    /// leaf is to be found.
    #[cold]
    pub fn repeat<G: Game>(
        &mut self,
        found: Find,
        (root, path): (&G, &dyn Fn(usize) -> Vec<u64>),
        evaluator: &mut impl Evaluator<G>,
        best: &Best,
    ) -> bool {
        let Find { leaf, own, total: reward } = found;
        let mut sequence = Some(Sequence { moves: path(leaf), reward, is_finished: true });
        let mut rng = self.rng.take().filter(|_| self.plays_out != Some(false));
        for leaf in 0..=leaf {
            let Some(rng) = &mut rng else { break };
            let (mut position, mut moves) = (root.clone(), path(leaf));
            moves.iter().for_each(|&code| position.play(Move::decode(code)));
            position.leave_the_tree();
            let rewards = evaluator.playout_moves(&mut position, rng, |mv| moves.push(mv.encode()));
            self.plays_out = Some(rewards.is_some());
            let Some(rewards) = rewards else { return false };
            sequence = (rewards.as_ref()[0] == own).then(|| Sequence {
                moves,
                reward,
                is_finished: position.turn() == Turn::Over,
            });
        }
        best.offer(reward, sequence);
        self.bar = reward;
        true
    }
}

/// A leaf whose playout is the best so far.
#[derive(Clone, Copy)]
pub(crate) struct Find {
    leaf: usize,
    /// Its own reward, and its return from the root.
    own: f32,
    total: f32,
}
