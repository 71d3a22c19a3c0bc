//! The pool: the caller's memory seen as columns of slots, and the cursor that hands them out.
//!
//! ```text
//! [ stats | links | and, for those who use them: wide move codes | priors | AMAF | sums | squares ]
//! ```
//!
//! Each column has one word for each slot. Slot 0 is the root. Siblings are adjacent, and lie after
//! their parent. A slot is written in full before it is published, so the memory may hold anything
//! at first, and is touched only as the tree grows.

use core::ops::Range;

use crate::link::Link;
use crate::moments::Moments;
use crate::sync::{AtomicU32, AtomicU64, Ordering, OwnLine};
use crate::{Game, Move, Policy};

/// The most slots that a tree uses, however much memory it is given.
const MAX_SLOTS: usize = u32::MAX as usize;

pub(crate) const ROOT: usize = 0;

/// The 8-byte words of memory that one node takes: two, and one more each for
/// [wide moves](Move::WIDE), [priors](Policy::PRIORS) and [RAVE](Policy::AMAF), and two for
/// [moments](Policy::MOMENTS).
pub const fn slot_words<G: Game, P: Policy>() -> usize {
    2 + G::Move::WIDE as usize + P::PRIORS as usize + P::AMAF as usize + 2 * P::MOMENTS as usize
}

#[derive(Clone, Copy)]
pub(crate) struct Pool<'t> {
    pub stats: &'t [AtomicU64],
    pub links: &'t [AtomicU64],
    /// Empty unless moves are wide.
    pub codes: &'t [AtomicU64],
    /// Empty unless the policy reads priors.
    pub priors: &'t [AtomicU64],
    /// Empty unless the policy reads all-moves-as-first counts.
    pub amaf: &'t [AtomicU64],
    pub moments: Moments<'t>,
    pub cursor: &'t Cursor,
}

impl<'t> Pool<'t> {
    #[inline(always)]
    pub fn new<G: Game, P: Policy>(memory: &'t [AtomicU64], cursor: &'t Cursor) -> Self {
        let slots = MAX_SLOTS.min(memory.len() / slot_words::<G, P>());
        // A cap is often a power of two. A node's words would then all want the same set of the cache,
        // so large columns are made nine lines longer than a whole number of pages.
        let slots = if slots > 1 << 18 { slots - (slots - 72) % 512 } else { slots };
        let mut rest = memory;
        let mut column = |present: bool| {
            let (column, after) = rest.split_at(if present { slots } else { 0 });
            rest = after;
            column
        };
        Pool {
            stats: column(true),
            links: column(true),
            codes: column(G::Move::WIDE),
            priors: column(P::PRIORS),
            amaf: column(P::AMAF),
            moments: Moments { sums: column(P::MOMENTS), squares: column(P::MOMENTS) },
            cursor,
        }
    }

    /// Every column. Those that are absent are empty.
    pub fn columns(&self) -> [&'t [AtomicU64]; 7] {
        let Moments { sums, squares } = self.moments;
        [self.stats, self.links, self.codes, self.priors, self.amaf, sums, squares]
    }

    /// The child that `mv` leads to, if `node` has children and that is a legal move.
    pub fn child<M: Move>(&self, node: usize, mv: M) -> Option<usize> {
        self.link(node).children().find(|&child| mv == self.last_move(child))
    }

    /// Makes `slots` untried nodes, but for their moves.
    #[inline(always)]
    pub fn clear(&self, slots: Range<usize>) {
        let prior = (1.0 / slots.len() as f32).to_bits().into();
        let Moments { sums, squares } = self.moments;
        let links = if self.codes.is_empty() { &[] } else { self.links };
        for (column, value) in [
            (self.stats, 0),
            (links, 0),
            (self.priors, prior),
            (self.amaf, 0),
            (sums, 0),
            (squares, 0),
        ] {
            let words = column.get(slots.clone()).unwrap_or_default();
            words.iter().for_each(|word| word.store(value, Ordering::Relaxed));
        }
    }

    /// The link of `node`. If it shows children, their slots are ready to be read.
    #[inline(always)]
    pub fn link(&self, node: usize) -> Link {
        // Acquire: partner of the Release in dropping a `Claim`.
        Link(self.links[node].load(Ordering::Acquire))
    }

    /// The move into `node`. It never changes once the node is published.
    #[inline(always)]
    pub fn last_move<M: Move>(&self, node: usize) -> M {
        M::decode(if M::WIDE {
            self.codes[node].load(Ordering::Relaxed)
        } else {
            Link(self.links[node].load(Ordering::Relaxed)).code()
        })
    }

    /// Claims `count` adjacent slots, or notes that the pool is full.
    #[inline(always)]
    pub fn allocate(&self, count: usize) -> Option<Range<usize>> {
        let capacity = self.stats.len();
        // The cursor moves only if the block fits, so it cannot wrap. Relaxed is enough: the
        // update alone keeps blocks apart, and the parent's link publishes their contents.
        let bumped =
            self.cursor.used.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |used| {
                (count <= capacity - used as usize).then(|| used + count as u32)
            });
        if bumped.is_err() {
            let root = self.stats[ROOT].load(Ordering::Relaxed);
            self.cursor.filled_at.store(root | 1, Ordering::Relaxed);
        }
        bumped.ok().map(|first| first as usize..first as usize + count)
    }
}

/// How much of a pool is handed out.
pub(crate) struct Cursor {
    used: OwnLine<AtomicU32>,
    /// 0 until a block fails to fit, and then the root's statistics at that time, made odd.
    filled_at: AtomicU64,
}

impl Cursor {
    /// A cursor that has handed out the first `used` slots.
    pub fn new(used: usize) -> Self {
        Cursor { used: OwnLine(AtomicU32::new(used as u32)), filled_at: AtomicU64::new(0) }
    }

    #[inline(always)]
    pub fn used(&self) -> usize {
        self.used.0.load(Ordering::Relaxed) as usize
    }

    /// Whether a block has ever failed to fit.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.filled_at().is_some()
    }

    /// About what the root's statistics were when the pool filled, if it has.
    #[inline(always)]
    pub fn filled_at(&self) -> Option<u64> {
        Some(self.filled_at.load(Ordering::Relaxed)).filter(|&root| root != 0)
    }
}
