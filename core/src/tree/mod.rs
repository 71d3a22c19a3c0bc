//! The tree: its nodes in the caller's memory, and how to read, keep, prune and check them.

pub(crate) mod block;
mod budget;
mod chain;
mod check;
pub(crate) mod children;
mod clamping;
pub(crate) mod columns;
mod compact;
mod counts;
pub(crate) mod expand;
mod final_move;
mod import;
mod keep;
pub(crate) mod link;
mod node;
pub(crate) mod pool;
mod proof;
mod settings;
pub(crate) mod shortlist;
pub(crate) mod stats;
pub(crate) mod step;
mod temperature;
pub(crate) mod view;

use budget::Budget;
pub use check::Fault;
use clamping::Clamped;
pub use columns::Columns;
use columns::{Gain, Moments};
pub use counts::Counts;
use expand::Claim;
pub use expand::check_moves;
pub use final_move::FinalMove;
pub use node::{Node, NodeId};
use pool::{Cursor, Pool, ROOT};
pub use proof::Proof;
pub use settings::Settings;
use stats::Packing;
pub use temperature::Temperature;
use view::View;

pub use crate::error::TreeError;
use crate::game::{Game, RewardRange, Rewards, Rng, Turn};
// The one name that comes from a later module: a tree holds its policy, and asks it for its columns.
use crate::policy::Policy;
use crate::stop::StopReason;
pub use crate::sync::AtomicU64;
use crate::sync::{AtomicU32, Ordering};

/// The 8-byte words of memory that one node takes: two, and one more each for
/// [wide moves](crate::Move::WIDE), [priors](Policy::PRIORS), [RAVE](Policy::AMAF) and [minimax values](Policy::MINIMAX), and two for
/// [moments](Policy::MOMENTS). [`Normalised`](crate::Normalised) adds one to those of its policy, and
/// [rewards along the way](Game::STEP_REWARDS) add one or more.
pub const fn slot_words<G: Game, P: Policy>() -> usize {
    P::COLUMNS.slot_words::<G>()
}

/// A search tree that many threads can grow at once, without locks.
///
/// `M` is its memory: anything that lends the same slice of words each time, such as a reference to
/// a `static` array, a `Vec`, or mapped pages. The [crate] page has an example.
pub struct Tree<G, P, M> {
    pub(crate) memory: M,
    pub(crate) shared: Shared<G>,
    pub(crate) policy: P,
}

/// All of a tree but its memory and its policy.
pub(crate) struct Shared<G> {
    pub position: G,
    pub settings: Settings,
    /// The visits that a node must have before it gets children. Pruning raises it.
    pub expand_after: u32,
    pub range: RewardRange,
    pub packing: Packing,
    /// The player whose rewards the root sums.
    pub viewpoint: u8,
    /// The moves at the root; 0 if the game is over.
    pub width: u16,
    pub budget: Budget,
    pub cursor: Cursor,
    pub max_depth: AtomicU32,
    pub clamped: Clamped,
    /// The batches that are not yet dropped.
    pub batches: AtomicU32,
    /// 1 once an evaluator has [given a leaf its priors](crate::Leaves::set_priors). It is read only while no thread searches.
    pub is_given_priors: AtomicU32,
}

impl<G> Shared<G> {
    /// Counts a way into the tree, until it is [closed](Shared::close).
    #[inline(always)]
    pub fn open(&self) {
        self.batches.fetch_add(1, Ordering::Relaxed);
    }

    #[inline(always)]
    pub fn close(&self) {
        self.batches.fetch_sub(1, Ordering::Relaxed);
    }

    /// Hears that a playout has come to this `depth`.
    #[inline(always)]
    pub fn reach(&self, depth: u32) {
        self.max_depth.fetch_max(depth, Ordering::Relaxed);
    }
}

impl<G: Game> Shared<G> {
    /// The `memory` must have room for the root's moves, unless it `is_bare`, or has them already.
    #[inline(always)]
    pub fn new(
        memory: &[AtomicU64],
        is_bare: bool,
        position: G,
        columns: Columns,
        settings: Settings,
    ) -> Result<Self, TreeError> {
        let range = settings.range(&position);
        range.check()?;
        let (viewpoint, moves) = match position.turn() {
            Turn::Player(player) => (player, expand::list_codes(&position, &mut [])?),
            Turn::Chance => (0, expand::list_codes(&position, &mut [])?),
            Turn::Over => (0, 0),
        };
        if usize::from(viewpoint) >= G::Rewards::PLAYERS {
            return Err(TreeError::UnknownPlayer {
                player: viewpoint,
                players: G::Rewards::PLAYERS,
            });
        }
        let (bytes, needed) =
            (memory.len() * 8, columns.bytes::<G>(if is_bare { 1 } else { 1 + moves }));
        if bytes < needed {
            return Err(TreeError::PoolTooSmall { bytes, needed });
        }
        if G::FAMILIES.grow() {
            chain::check::<G>(columns, settings)?;
        }
        if columns.amaf && position.move_numbers() == 0 {
            return Err(TreeError::NoMoveNumbers);
        } else if settings.solver && (G::Rewards::PLAYERS != 2 || columns.moments) {
            return Err(TreeError::NothingToProve);
        } else if G::STEP_REWARDS && !columns.moments {
            return Err(Gain::<G::Rewards>::NEEDS_RAW_REWARDS);
        }
        if columns.minimax {
            let players = G::Rewards::PLAYERS as u32;
            TreeError::require(players == 2, "the number of players under Minimax", "2", players)?;
        }
        let packing = if columns.moments {
            Moments::packing()
        } else {
            Packing::new(range.resolution(), settings.solver)
        };
        Ok(Shared {
            position,
            settings,
            expand_after: settings.expand_after,
            range,
            packing,
            viewpoint,
            width: moves as u16,
            budget: Budget::new(0, u64::MAX, packing.ceiling()),
            cursor: Cursor::new(1),
            max_depth: AtomicU32::new(0),
            clamped: Clamped::new(),
            batches: AtomicU32::new(0),
            is_given_priors: AtomicU32::new(0),
        })
    }
}

impl<G: Game, P: Policy, M: AsRef<[AtomicU64]>> Tree<G, P, M> {
    /// A tree of `position` and its legal moves, which `rng` puts in random order.
    ///
    /// Each node takes [`slot_words`] words of `memory`. The words may hold anything, and are
    /// touched only as the tree grows. Once they are used up, the search goes on without expanding.
    /// A tree has fewer than 2^32 nodes, however much memory it is given.
    #[cfg_attr(debug_assertions, inline(never))]
    pub fn new(
        memory: M,
        position: G,
        policy: P,
        settings: Settings,
        rng: &mut impl Rng,
    ) -> Result<Self, TreeError> {
        settings.check()?;
        policy.check()?;
        let shared = Shared::new(memory.as_ref(), false, position, policy.columns(), settings)?;
        let tree = Tree { memory, shared, policy };
        tree.plant(rng).map(|()| tree)
    }

    /// Forgets every node and the playout limit, and starts again from `position` in the same
    /// memory. After an error nothing has changed.
    pub fn restart(&mut self, position: G, rng: &mut impl Rng) -> Result<(), TreeError> {
        let (columns, settings) = (self.columns(), self.shared.settings);
        self.shared = Shared::new(self.memory.as_ref(), false, position, columns, settings)?;
        self.plant(rng)
    }

    /// Writes the root and its children.
    fn plant(&self, rng: &mut impl Rng) -> Result<(), TreeError> {
        let pool = self.pool();
        pool.clear_root();
        if let Some(mut claim) = Claim::to_expand(&pool, ROOT, self.position()) {
            claim.write_children(&pool, self.position(), rng)?;
        }
        let Some(priors) = self.view().priors() else { return Ok(()) };
        priors.weigh(pool.link(ROOT).children(), self.position(), |child| pool.last_move(child))
    }

    #[inline(always)]
    pub(crate) fn pool(&self) -> Pool<'_> {
        Pool::new::<G>(self.memory.as_ref(), self.columns(), &self.shared.cursor)
    }

    #[inline(always)]
    pub(crate) fn view(&self) -> View<'_, G, P> {
        View { shared: &self.shared, policy: &self.policy, pool: self.pool() }
    }

    /// The columns that its policy reads.
    #[inline(always)]
    #[doc(hidden)]
    pub fn columns(&self) -> Columns {
        self.policy.columns()
    }

    /// Allows exactly `playouts` more playouts, over all batches, in place of any earlier limit.
    /// A new tree has no limit but the [visits it can hold](Tree::visit_ceiling).
    pub fn limit_playouts(&mut self, playouts: u64) {
        let budget = &mut self.shared.budget;
        *budget = Budget::new(budget.claimed(), playouts, self.shared.packing.ceiling());
    }

    /// Gives the moves at the root priors in the ratios of their `weight`s, if the policy has
    /// [priors](Policy::PRIORS). The root is never a leaf, so it gets none of those that an evaluator gives to leaves.
    ///
    /// Weights that are all 0 count as equal. One that is negative or not finite is an error, and
    /// nothing changes.
    pub fn set_root_priors(&self, mut weight: impl FnMut(G::Move) -> f32) -> Result<(), TreeError> {
        let pool = self.pool();
        pool.priors.set(pool.children(ROOT), |child| weight(pool.last_move(child)))
    }

    /// Why no more playouts can start, if none can.
    pub fn exhausted(&self) -> Option<StopReason> {
        self.view().nothing_to_search().or(self.shared.budget.exhausted())
    }

    /// The position at the root.
    pub fn position(&self) -> &G {
        &self.shared.position
    }

    /// The root, from which the whole tree can be read, even during a search.
    pub fn root(&self) -> Node<'_, G> {
        Node::root(self.pool(), self.shared.packing, self.shared.range, self.columns().moments)
    }

    /// The number of nodes, tried or not. Each takes one slot of the pool. A [shortlist](crate::Shortlist) counts as one more.
    pub fn nodes(&self) -> usize {
        self.shared.cursor.used()
    }

    /// The most nodes that the pool can hold.
    pub fn capacity(&self) -> usize {
        self.pool().stats.len()
    }

    /// The bytes that the nodes take.
    pub fn memory_bytes(&self) -> usize {
        self.nodes() * self.slot_bytes()
    }

    /// The bytes that one node takes.
    #[doc(hidden)]
    pub fn slot_bytes(&self) -> usize {
        self.columns().slot_words::<G>() * 8
    }

    /// Whether the tree has stopped growing for want of memory. [`prune`](Tree::prune) makes room.
    pub fn is_full(&self) -> bool {
        self.shared.cursor.is_full()
    }

    /// The most moves that any playout has made inside the tree, since its root was set.
    pub fn max_depth(&self) -> u32 {
        self.shared.max_depth.load(Ordering::Relaxed)
    }

    /// The most visits that the root can hold. There the search stops.
    pub fn visit_ceiling(&self) -> u32 {
        self.shared.packing.ceiling()
    }

    /// Checks the tree's invariants, in one pass over its nodes and with no memory. Every
    /// [`Batch`](crate::Batch) must have been dropped.
    pub fn check(&self) -> Result<(), Fault> {
        check::tree(&self.shared, &self.pool())
    }

    /// Gives the memory back, ready for another tree.
    pub fn into_memory(self) -> M {
        self.memory
    }
}
