//! A record of what an evaluator returned, to hold a tree's counts against.

use std::convert::Infallible;
use std::sync::{Arc, Mutex};
use std::task::Poll;

use pleach_core::{Evaluator, Game, Leaves, Move, Node, RewardRange, Rng, Turn};

use crate::{Counts, counts};

/// A game that remembers the way from the root.
#[derive(Debug)]
pub struct Traced<G> {
    /// The position.
    pub position: G,
    /// The code of each move.
    path: Vec<u64>,
    /// Whose rewards the root sums, and each node after it.
    viewpoints: Vec<u8>,
}

impl<G: Clone> Clone for Traced<G> {
    #[inline(never)]
    fn clone(&self) -> Self {
        let Traced { position, path, viewpoints } = self;
        Traced { position: position.clone(), path: path.clone(), viewpoints: viewpoints.clone() }
    }

    /// A search does this for each playout, so it keeps its memory.
    #[inline(never)]
    fn clone_from(&mut self, source: &Self) {
        self.position.clone_from(&source.position);
        self.path.clone_from(&source.path);
        self.viewpoints.clone_from(&source.viewpoints);
    }
}

impl<G: Game> Traced<G> {
    /// `position` as the root.
    pub fn new(position: G) -> Self {
        let viewpoint = if let Turn::Player(player) = position.turn() { player } else { 0 };
        Traced { position, path: Vec::new(), viewpoints: vec![viewpoint] }
    }

    /// The codes of the moves from the root.
    pub fn path(&self) -> &[u64] {
        &self.path
    }

    /// Adds one playout from here, with these rewards of 0..1, to each node on the way.
    pub fn add_to(&self, counts: &mut Counts, rewards: &[f32]) {
        add_along(&self.path, &self.viewpoints, counts, rewards);
    }
}

fn add_along(path: &[u64], viewpoints: &[u8], counts: &mut Counts, rewards: &[f32]) {
    for (depth, &viewpoint) in viewpoints.iter().enumerate() {
        let (node, reward) = (&path[..depth], f64::from(rewards[usize::from(viewpoint)]));
        match counts.get_mut(node) {
            Some((visits, sum)) => (*visits, *sum) = (*visits + 1, *sum + reward),
            None => _ = counts.insert(node.to_vec(), (1, reward)),
        }
    }
}

impl<G: Game> Game for Traced<G> {
    type Move = G::Move;
    type Rewards = G::Rewards;

    fn turn(&self) -> Turn {
        self.position.turn()
    }

    fn legal_moves(&self, each: impl FnMut(G::Move)) {
        self.position.legal_moves(each);
    }

    #[inline(never)]
    fn play(&mut self, mv: G::Move) {
        let inherited = self.viewpoints[self.path.len()];
        self.viewpoints.push(if let Turn::Player(player) = self.turn() {
            player
        } else {
            inherited
        });
        self.path.push(mv.encode());
        self.position.play(mv);
    }

    fn rewards(&self) -> G::Rewards {
        self.position.rewards()
    }

    fn reward_range(&self) -> RewardRange {
        self.position.reward_range()
    }

    fn chance_weight(&self, outcome: G::Move) -> f32 {
        self.position.chance_weight(outcome)
    }

    #[inline(never)]
    fn playout(&mut self, rng: &mut impl Rng) -> G::Rewards {
        self.position.clone().playout(rng)
    }
}

/// An evaluator that runs the game's playouts and records them. Clones share the record. Rewards
/// must be 0..1, and lie on the steps of the game's resolution.
#[derive(Clone, Default)]
pub struct Ledger(Arc<Mutex<Counts>>);

impl Ledger {
    /// Panics unless each node under `root` has exactly the visits and rewards recorded for it.
    pub fn assert_equals<G: Game>(&self, root: Node<'_, Traced<G>>) {
        self.assert_equals_sum([root]);
    }

    /// The visits and the rewards recorded for the node after these moves.
    pub fn of(&self, moves: &[impl Move]) -> (u32, f64) {
        let path: Vec<_> = moves.iter().map(|mv| mv.encode()).collect();
        self.0.lock().unwrap().get(&path).copied().unwrap_or_default()
    }

    /// Like [`assert_equals`](Ledger::assert_equals), for the sums over several trees.
    pub fn assert_equals_sum<'t, G: Game>(
        &self,
        roots: impl IntoIterator<Item = Node<'t, Traced<G>>>,
    ) {
        self.assert_equals_counts(roots.into_iter().map(counts).collect());
    }

    fn assert_equals_counts(&self, trees: Vec<Counts>) {
        let (expected, mut found) = (self.0.lock().unwrap(), Counts::new());
        for (path, (visits, sum)) in trees.into_iter().flatten() {
            let all = found.entry(path).or_default();
            *all = (all.0 + visits, all.1 + sum);
        }
        for (path, counts) in expected.iter() {
            assert_eq!(found.get(path), Some(counts), "the node at {path:?}");
        }
        assert_eq!(found.len(), expected.len(), "nodes with visits");
    }
}

impl<G: Game> Evaluator<Traced<G>> for Ledger {
    type Error = Infallible;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Traced<G>>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let (positions, rewards) = leaves.into_parts();
        Traced::playouts(positions, rewards, rng);
        let mut record = self.0.lock().unwrap();
        for (position, rewards) in positions.iter().zip(rewards) {
            position.add_to(&mut record, rewards.as_ref());
        }
        Ok(Poll::Ready(()))
    }
}
