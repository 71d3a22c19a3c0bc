//! Setting a forest up.

use super::ground::Ground;
use super::grove::Grove;
use super::plot::Plot;
use super::world::{Sheet, World};
use super::{Forest, ForestError, ForestPolicy};
use crate::defaults::memory_to_spare;
use crate::noise::Noise;
use crate::{
    Cache, Error, Game, Gumbel, MAX_MOVES, MAX_THREADS, Pages, Policy, TreeError, Turn,
    available_threads, random_seed,
};

/// The options of a [`Forest`], from [`Forest::builder`]. [`build`](ForestBuilder::build) checks them.
#[derive(Clone, Debug)]
#[must_use]
pub struct ForestBuilder<W> {
    pub(super) roots: Vec<W>,
    policy: ForestPolicy,
    batch_size: usize,
    leaves: usize,
    threads: Option<usize>,
    noise: Option<(f32, f32)>,
    cache: Option<Cache>,
    memory: Option<u64>,
    seed: Option<u64>,
}

impl<W: World> Forest<W> {
    /// Starts setting up a forest with a tree for each of the `roots`, which are positions of a game or a model's
    /// [`Root`](super::Root)s. The trees are numbered from 0, in that order.
    pub fn builder(roots: impl IntoIterator<Item = W>) -> ForestBuilder<W> {
        ForestBuilder {
            roots: roots.into_iter().collect(),
            policy: Gumbel::default().into(),
            batch_size: 256,
            leaves: 1,
            threads: None,
            noise: None,
            cache: None,
            memory: None,
            seed: None,
        }
    }
}

impl<W: World> ForestBuilder<W> {
    /// [`Gumbel`], as by default, or [`Puct`](crate::Puct). That scales values by the first position's range of rewards. It
    /// scales them by those that it has seen if it is [`Normalised`](crate::Normalised), or if there is no range.
    pub fn policy(mut self, policy: impl Into<ForestPolicy>) -> Self {
        self.policy = policy.into();
        self
    }

    /// The most rows in a batch: 1 to 1,048,576, and 256 by default.
    pub fn batch_size(mut self, rows: usize) -> Self {
        self.batch_size = rows;
        self
    }

    /// The most leaves that one tree has in a batch: from 1, the default, to the batch size.
    ///
    /// More fill a batch from fewer trees, but are chosen without each other's answers. So a tree gathers at most a quarter as many
    /// as it has had playouts, or under Gumbel one for each move that it considers.
    pub fn leaves(mut self, leaves: usize) -> Self {
        self.leaves = leaves;
        self
    }

    /// The threads of a run, from 1 to [`MAX_THREADS`]. The trees are divided into as many parts, and a batch has
    /// the leaves of only one. The default is as many as can fill theirs, up to one more than
    /// [`available_threads`], since one is always in the evaluator and may only wait there.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Gives every tree [noise](Forest::root_noise), as self-play under PUCT needs.
    pub fn root_noise(mut self, alpha: f32, fraction: f32) -> Self {
        self.noise = Some((alpha, fraction));
        self
    }

    /// No position that this cache holds is asked about, and none twice in a batch. The game must give a
    /// [key](Game::cache_key).
    pub fn cache(mut self, cache: Cache) -> Self {
        self.cache = Some(cache);
        self
    }

    /// The cap on all the trees together, in bytes, which they share equally. It is half of [what can be
    /// had](Pages::machine_limit) by default, and only what the searches need is reserved.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// The seed of all random choices; random by default. Each tree has its own stream. So if the evaluator always gives a
    /// position the same answer, the results do not depend on the threads, the batch size or the cache.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Checks the options and the roots.
    pub fn build(&self) -> Result<Forest<W>, Error> {
        let ForestBuilder { ref roots, batch_size, leaves, .. } = *self;
        let first = roots.first().ok_or(Error::Unsuited("a forest needs at least one root"))?;
        let position = first.root_position().map_err(|problem| problem.in_tree(0))?;
        let (trees, layout @ [.., actions]) = (roots.len(), first.root_layout());
        let require = |holds, name, allowed, value: usize| {
            TreeError::require(holds, name, allowed, value as f64)
        };
        require((1..=1 << 20).contains(&batch_size), "the batch size", "1 to 1048576", batch_size)?;
        require(
            (1..=batch_size).contains(&leaves),
            "the leaves of a tree",
            "1 to the batch size",
            leaves,
        )?;
        require(
            (1..=1 << 24).contains(&actions),
            "the number of actions",
            "1 to 16777216",
            actions,
        )?;
        let most = || MAX_THREADS.min(available_threads() + 1);
        let usual = || (trees.saturating_mul(leaves) / batch_size).clamp(1, most());
        let threads = self.threads.unwrap_or_else(usual);
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(Error::Threads(threads));
        } else if self.cache.is_some() && position.cache_key().is_none() {
            return Err(Cache::NO_KEY);
        }
        let range = (!W::Game::STEP_REWARDS).then(|| position.reward_range());
        let policy = self.policy.fitted(actions, range);
        self.policy.check()?;
        let noise = self.noise.map(|(alpha, fraction)| Noise::new(alpha, fraction)).transpose()?;

        let (columns, cap) = (policy.columns(), self.memory.unwrap_or_else(memory_to_spare));
        Pages::check(cap)?;
        let mut ground =
            Ground::new(trees, cap, columns.notes as usize, columns.slot_words::<W::Game>());
        let least = 1 + actions.min(MAX_MOVES);
        if ground.most_slots < least {
            return Err(TreeError::PoolTooSmall {
                bytes: cap as usize,
                needed: ground.bytes(least),
            }
            .into());
        }
        let shares = ground.enlarge(least)?.expect("nothing was reserved");

        let (threads, seed) = (threads.min(trees), self.seed.unwrap_or_else(random_seed));
        let mut plots: Vec<_> =
            (0..threads).map(|_| Vec::with_capacity(trees.div_ceil(threads))).collect();
        for (number, (root, share)) in roots.iter().zip(shares).enumerate() {
            let plot = ForestError::check_layout(root.root_layout(), layout)
                .and_then(|()| Plot::new(number, root, share, policy, (seed, noise)));
            plots[number % threads].push(plot.map_err(|problem| problem.in_tree(number))?);
        }
        let mut moves = 0;
        if position.turn() != Turn::Over {
            position.legal_moves(|_| moves += 1);
        }
        let family = actions.min(12.max(2 * moves));
        let grove = |plots| {
            Grove::new(
                plots,
                Sheet::new(layout, trees, self.cache.clone()),
                batch_size,
                leaves as u32,
            )
        };
        let groves = plots.into_iter().map(grove).collect();
        Ok(Forest {
            groves,
            ground,
            waiting_shares: Vec::new(),
            layout,
            seed,
            family,
            wanted_slots: 0,
            asked: None,
            next_grove: 0,
        })
    }
}
