//! The pool: the caller's memory seen as columns of slots, and the cursor that hands them out.
//!
//! ```text
//! [ stats | links | and, for those who use them: wide move codes | priors | AMAF | sums | squares ]
//! ```
//!
//! Each column has one word for each slot. Slot 0 is the root. The children of one node are a family: they
//! are adjacent, and lie after their parent. A slot is written in full before it is published, so the memory may hold anything
//! at first, and is touched only as the tree grows.

use core::ops::Range;

use super::columns::{Amaf, Codes, Columns, Moments, Priors};
use super::link::Link;
use crate::game::Move;
use crate::sync::{AtomicU32, AtomicU64, Ordering, OwnLine};

/// The most slots that a tree uses, however much memory it is given.
const MAX_SLOTS: usize = u32::MAX as usize;

pub(crate) const ROOT: usize = 0;

#[derive(Clone, Copy)]
pub(crate) struct Pool<'t> {
    pub stats: &'t [AtomicU64],
    pub links: &'t [AtomicU64],
    pub codes: Codes<'t>,
    pub priors: Priors<'t>,
    pub amaf: Amaf<'t>,
    pub moments: Moments<'t>,
    pub cursor: &'t Cursor,
}

impl<'t> Pool<'t> {
    #[inline(always)]
    pub fn new<M: Move>(memory: &'t [AtomicU64], columns: Columns, cursor: &'t Cursor) -> Self {
        let slots = MAX_SLOTS.min(memory.len() / columns.slot_words::<M>());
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
            codes: Codes(column(M::WIDE)),
            priors: Priors(column(columns.priors)),
            amaf: Amaf(column(columns.amaf)),
            moments: Moments { sums: column(columns.moments), squares: column(columns.moments) },
            cursor,
        }
    }

    /// Every column. Those that are absent are empty.
    pub fn columns(&self) -> [&'t [AtomicU64]; 7] {
        let Moments { sums, squares } = self.moments;
        [self.stats, self.links, self.codes.0, self.priors.0, self.amaf.0, sums, squares]
    }

    /// The child that `mv` leads to, if `node` has children and that is a legal move.
    pub fn child<M: Move>(&self, node: usize, mv: M) -> Option<usize> {
        self.link(node).children().find(|&child| mv == self.last_move(child))
    }

    /// Makes `slots` untried nodes, but for their moves.
    #[inline(always)]
    pub fn clear(&self, slots: Range<usize>) {
        let Moments { sums, squares } = self.moments;
        for (column, value) in [
            (self.stats, 0),
            (self.codes.bare_links(self.links), 0),
            (self.priors.0, Priors::equal(slots.len())),
            (self.amaf.0, 0),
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

    /// The move into `node`.
    #[inline(always)]
    pub fn last_move<M: Move>(&self, node: usize) -> M {
        self.codes.get(self.links, node)
    }

    /// Claims `count` adjacent slots, or notes that the pool is full.
    #[inline(always)]
    pub fn allocate(&self, count: usize) -> Option<Range<usize>> {
        let capacity = self.stats.len();
        // The cursor moves only if the family fits, so it cannot wrap. Relaxed is enough: the
        // update alone keeps families apart, and the parent's link publishes their contents.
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
    /// 0 until a family fails to fit, and then the root's statistics at that time, made odd.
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

    /// Whether a family has ever failed to fit.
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
