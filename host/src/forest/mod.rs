//! Many small searches round one network or simulator.
//!
//! One small search cannot fill a batch without spoiling its choices. A [`Forest`] takes a leaf from each of many:
//!
//! ```
//! use pleach::{Forest, Limits};
//! use pleach_games::othello::Othello;
//!
//! let mut forest = Forest::builder([Othello::new(); 512]).build()?;
//! forest.run(Limits::new().playouts(32), |batch| {
//!     // Run the network on batch.planes, and write its output into batch.logits and batch.values.
//!     batch.values.fill(0.0);
//!     Ok(())
//! })?;
//! let actions: Vec<_> = forest.decisions().iter().map(|decision| decision.action).collect();
//! forest.advance_all(&actions)?;
//! # assert_eq!(forest.totals().playouts, 512 * 32);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Build it from | And answer |
//! |---|---|---|
//! | Search positions of a game | Positions that can be [observed](crate::Observe) | [`Observations`] |
//! | Play whole games, for training | The same, as a [`SelfPlay`] | [`Observations`] |
//! | Plan with a model or a simulator, whose states you keep | [`Root`]s | [`Steps`] |

mod builder;
mod decision;
mod desk;
mod driving;
mod edges;
mod games;
mod ground;
mod grove;
mod here;
mod ledger;
mod model;
mod planes;
mod plot;
mod policy;
mod problem;
mod record;
mod reservation;
mod self_play;
mod softmax;
mod turns;
mod world;

use std::fmt;

pub use builder::ForestBuilder;
pub use decision::Decision;
pub use games::Observations;
use ground::{Ground, Share};
use grove::Grove;
pub use model::{Root, Steps};
use plot::{Plot, Room};
pub use policy::ForestPolicy;
pub use problem::ForestError;
pub use record::{Episode, Sample};
pub use self_play::SelfPlay;
pub use world::World;

use crate::noise::Noise;
use crate::{Error, Fault, Move, Node};

/// Many independent searches that share each batch of an evaluator. The [module](self) has an example.
///
/// Hand [`run`](Forest#method.run) a function, or drive the loop yourself:
///
/// ```
/// # let mut forest = pleach::Forest::builder([pleach_games::othello::Othello::new(); 4]).build()?;
/// forest.limit_all(32);
/// while let Some(batch) = forest.ask()? {
///     batch.values.fill(0.0);
///     forest.tell()?;
/// }
/// assert_eq!(forest.decision(0).visits.iter().sum::<u32>(), 32);
/// # Ok::<(), pleach::Error>(())
/// ```
///
/// A method that takes the number of a tree panics if there is no such tree.
pub struct Forest<W: World> {
    /// Tree `n` is in grove `n % groves.len()`.
    groves: Vec<Grove<W>>,
    ground: Ground,
    /// The larger shares of the first trees, which were yet to move when a run was stopped.
    waiting_shares: Vec<Share>,
    layout: [usize; 4],
    seed: u64,
    /// A guess at the children of a node, and the slots that a tree then needs for the searches that have been allowed.
    family: usize,
    wanted_slots: usize,
    /// In the caller's loop: the grove whose batch is to be told, and the one to fill next.
    asked: Option<usize>,
    next_grove: usize,
}

/// What a forest has done since it was built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// The playouts of all trees.
    pub playouts: u64,
    /// The leaves and roots that needed an answer, from the evaluator or the cache.
    pub leaves: u64,
    /// The batches that the evaluator has answered.
    pub batches: u64,
    /// Their rows.
    pub rows: u64,
}

impl<W: World> Forest<W> {
    /// The number of trees.
    pub fn trees(&self) -> usize {
        self.groves.iter().map(|grove| grove.plots.len()).sum()
    }

    /// The number of actions, legal or not.
    pub fn actions(&self) -> usize {
        self.layout[3]
    }

    /// The seed of its random choices.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Gives a `tree` a new search of so many `playouts`, in place of what is left of its last. It keeps its nodes.
    ///
    /// A root that is new is evaluated first, even for 0 playouts, and that counts as none. A tree whose game is over gets
    /// none. A root can count 2^32 - 1 visits, and a search ends there.
    pub fn limit(&mut self, tree: usize, playouts: u64) {
        let (grove, index) = self.place(tree);
        self.groves[grove].wake(index);
        let plot = &mut self.groves[grove].plots[index];
        plot.limit(playouts);
        let (nodes, playouts) = (plot.tree.nodes(), plot.left);
        self.expect(nodes, playouts.into());
    }

    /// [Limits](Forest::limit) every tree.
    pub fn limit_all(&mut self, playouts: u64) {
        (0..self.trees()).for_each(|tree| self.limit(tree, playouts));
    }

    /// Whether a `tree` has yet to finish the search that it was [given](Forest::limit).
    pub fn is_searching(&self, tree: usize) -> bool {
        self.plot(tree).is_searching()
    }

    /// Forgets all that a `tree` has searched, and starts it again from a new `root`. After an error nothing has changed.
    pub fn restart(&mut self, tree: usize, root: W) -> Result<(), Error> {
        ForestError::check_layout(root.root_layout(), self.layout)
            .map_err(|problem| problem.in_tree(tree))?;
        self.change(tree, |plot| plot.restart(&root))
    }

    /// Mixes this `fraction` of Dirichlet noise into the priors of a `tree`'s roots from now on: once for each root, when a
    /// search of it begins. See [`Builder::root_noise`](crate::Builder::root_noise). A fraction of 0 turns it off. Gumbel has noise
    /// of its own, and needs none.
    pub fn root_noise(&mut self, tree: usize, alpha: f32, fraction: f32) -> Result<(), Error> {
        self.plot_mut(tree).noise = Some(Noise::new(alpha, fraction)?).filter(|_| fraction > 0.0);
        Ok(())
    }

    /// What a `tree` has found so far.
    pub fn decision(&self, tree: usize) -> Decision {
        self.plot(tree).decision(self.actions())
    }

    /// Every tree's [decision](Forest::decision), in their order. Each thread reads its own trees.
    pub fn decisions(&mut self) -> Vec<Decision> {
        let (actions, trees) = (self.actions(), self.trees());
        let mut parts = Vec::from_iter(self.groves.iter().map(|_| Vec::new()));
        let read = |grove: &mut Grove<W>, part: &mut Vec<Decision>| {
            *part = grove.plots.iter().map(|plot| plot.decision(actions)).collect();
            Ok(())
        };
        if self.on_each_grove(&mut parts, &read).is_err() {
            // The system has refused a thread.
            return (0..trees).map(|tree| self.decision(tree)).collect();
        }
        let mut parts = Vec::from_iter(parts.into_iter().map(Vec::into_iter));
        (0..trees).filter_map(|tree| parts[tree % self.groves.len()].next()).collect()
    }

    /// [Advances](Forest#method.advance) each tree by its action, and leaves those that have none. Each thread moves its own
    /// trees. If an action is illegal, nothing has changed.
    pub fn advance_all(&mut self, actions: &[Option<usize>]) -> Result<(), Error> {
        let (trees, room, groves) = (self.trees(), self.room(), self.groves.len());
        if actions.len() != trees {
            let problem = ForestError::Length {
                column: "actions",
                given: actions.len(),
                rows: trees,
                width: 1,
            };
            return Err(problem.in_tree(actions.len().min(trees - 1)));
        }
        let mut parts = vec![Vec::new(); groves];
        for (tree, action) in
            actions.iter().enumerate().filter_map(|(tree, &action)| Some((tree, action?)))
        {
            let mv =
                W::move_in(self.plot_mut(tree), action).map_err(|problem| problem.in_tree(tree))?;
            parts[tree % groves].push((tree, mv.encode()));
        }
        self.on_each_grove(&mut parts, &|grove, moves| {
            moves.iter().try_for_each(|&(tree, code)| {
                let outcome =
                    W::advance_in(&mut grove.plots[tree / groves], Move::decode(code), room);
                outcome.map(|()| grove.wake(tree / groves)).map_err(|problem| problem.in_tree(tree))
            })
        })
    }

    /// The root of a `tree`, from which all of it can be read. A node's values are in the game's own units, and its children
    /// are in the order of the legal moves.
    pub fn root(&self, tree: usize) -> Node<'_, W::Game> {
        self.plot(tree).tree.root()
    }

    /// [Checks](crate::Tree::check) the invariants of a `tree`. They hold between any two calls.
    pub fn check(&self, tree: usize) -> Result<(), Fault> {
        self.plot(tree).tree.check()
    }

    /// The bytes that the nodes of all trees take.
    pub fn memory_bytes(&self) -> usize {
        self.plots().map(|plot| plot.tree.memory_bytes()).sum()
    }

    /// What it has done so far.
    pub fn totals(&self) -> Totals {
        self.groves.iter().fold(Totals::default(), |all, Grove { totals, .. }| Totals {
            playouts: all.playouts + totals.playouts,
            leaves: all.leaves + totals.leaves,
            batches: all.batches + totals.batches,
            rows: all.rows + totals.rows,
        })
    }

    /// Notes that a tree of so many `nodes` is to have more `playouts`.
    fn expect(&mut self, nodes: usize, playouts: u64) {
        let families = usize::try_from(playouts).unwrap_or(usize::MAX).saturating_add(1);
        let slots = families.saturating_mul(self.family).saturating_add(nodes);
        self.wanted_slots = self.wanted_slots.max(slots);
    }

    fn searching(&self) -> usize {
        self.plots().filter(|plot| plot.is_searching()).count()
    }

    fn room(&self) -> Room {
        Room { slots: self.ground.most_slots, actions: self.actions() }
    }

    /// Moves the root of a `tree`. If that succeeds, it no longer waits for any answer.
    fn change(
        &mut self,
        tree: usize,
        change: impl FnOnce(&mut Plot<W>) -> Result<(), ForestError>,
    ) -> Result<(), Error> {
        let (grove, index) = self.place(tree);
        let outcome = change(&mut self.groves[grove].plots[index]);
        outcome.map(|()| self.groves[grove].wake(index)).map_err(|problem| problem.in_tree(tree))
    }

    /// The grove of a `tree`, and its index there.
    fn place(&self, tree: usize) -> (usize, usize) {
        let (grove, index) = (tree % self.groves.len(), tree / self.groves.len());
        assert!(
            index < self.groves[grove].plots.len(),
            "there is no tree {tree} among {}",
            self.trees()
        );
        (grove, index)
    }

    fn plot(&self, tree: usize) -> &Plot<W> {
        let (grove, index) = self.place(tree);
        &self.groves[grove].plots[index]
    }

    fn plot_mut(&mut self, tree: usize) -> &mut Plot<W> {
        let (grove, index) = self.place(tree);
        &mut self.groves[grove].plots[index]
    }

    fn plots(&self) -> impl Iterator<Item = &Plot<W>> {
        self.groves.iter().flat_map(|grove| &grove.plots)
    }
}

impl<W: World> fmt::Debug for Forest<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Forest");
        fields.field("trees", &self.trees()).field("threads", &self.groves.len());
        fields.field("seed", &self.seed).field("totals", &self.totals()).finish_non_exhaustive()
    }
}
