//! The pool: the caller's memory seen as columns of slots, and the cursor that hands them out.
//!
//! ```text
//! [ notes | stats | links | wide move codes | priors | AMAF | minimax | sums | squares | estimates | offers | gains ]
//! ```
//!
//! All but the stats and the links are there only for those who use them. The notes are a few words of the
//! policy's own, and each column has one word for each slot.
//!
//! Slot 0 is the root. The children of one node are a family: they are adjacent, and lie after their parent. A slot is
//! written before it is published, so the memory may hold anything at first, and is touched only as the tree grows.

use core::ops::Range;

use super::columns::{
    Amaf, Bounds, Codes, Columns, Estimates, Gains, Minimax, Moments, Offers, Priors,
};
use super::link::Link;
use crate::game::{Game, Move};
use crate::sync::{AtomicU32, AtomicU64, Ordering, OwnLine};

/// The most slots that a tree uses, however much memory it is given.
const MAX_SLOTS: u32 = u32::MAX;

pub(crate) const ROOT: usize = 0;

#[derive(Clone, Copy)]
pub(crate) struct Pool<'t> {
    pub stats: &'t [AtomicU64],
    pub links: &'t [AtomicU64],
    pub codes: Codes<'t>,
    pub priors: Priors<'t>,
    pub amaf: Amaf<'t>,
    pub minimax: Minimax<'t>,
    pub moments: Moments<'t>,
    pub estimates: Estimates<'t>,
    pub notes: &'t [AtomicU64],
    pub cursor: &'t Cursor,
    pub has_shortlists: bool,
    /// Every column that is present.
    all: &'t [AtomicU64],
}

impl<'t> Pool<'t> {
    #[inline(always)]
    pub fn new<G: Game>(mut memory: &'t [AtomicU64], columns: Columns, cursor: &'t Cursor) -> Self {
        let notes = cut(&mut memory, columns.notes > 0, columns.notes as usize);
        let slots =
            u32::try_from(memory.len() / columns.slot_words::<G>()).unwrap_or(MAX_SLOTS) as usize;
        // A cap is often a power of two. A node's words would then all want the same set of the cache,
        // so large columns are made nine lines longer than a whole number of pages.
        let slots = if slots > 1 << 18 { slots - (slots - 72) % 512 } else { slots };
        let rest = &mut &*memory;
        Pool {
            stats: cut(rest, true, slots),
            links: cut(rest, true, slots),
            codes: Codes(cut(rest, G::Move::WIDE, slots)),
            priors: Priors(cut(rest, columns.priors, slots)),
            amaf: Amaf(cut(rest, columns.amaf, slots)),
            minimax: Minimax(cut(rest, columns.minimax, slots)),
            moments: Moments {
                sums: cut(rest, columns.moments, slots),
                squares: cut(rest, columns.squares, slots),
                bounds: Bounds(if columns.bounds { notes } else { &[] }),
            },
            estimates: Estimates(cut(rest, columns.estimates, slots)),
            notes,
            cursor,
            has_shortlists: columns.shortlist > 0,
            all: &memory[..slots * columns.slot_words::<G>()],
        }
    }

    /// Every column that is present.
    #[inline]
    pub fn columns(&self) -> impl Iterator<Item = &'t [AtomicU64]> + use<'t> {
        self.all.chunks(self.stats.len().max(1))
    }

    #[inline(always)]
    pub fn gains<G: Game>(&self) -> Gains<'t> {
        Gains::at_end_of::<G>(self.all, self.stats.len())
    }

    #[inline(always)]
    pub fn offers<G: Game>(&self) -> Offers<'t> {
        Offers::among::<G>(self.all, self.stats.len())
    }

    /// Copies the nodes in use from the `old` memory of the same tree.
    #[cfg(feature = "std")]
    pub fn copy<G: Game>(&self, old: &[AtomicU64], columns: Columns) {
        let (old, used) = (Pool::new::<G>(old, columns, self.cursor), self.cursor.used());
        let pairs = self.columns().zip(old.columns().map(|column| &column[..used]));
        for (to, from) in pairs.chain([(self.notes, old.notes)]) {
            let words = to[..from.len()].iter().zip(from);
            words.for_each(|(to, from)| to.store(from.load(Ordering::Relaxed), Ordering::Relaxed));
        }
    }

    /// Makes the policy's notes 0, as they are for a new root.
    #[inline(always)]
    pub fn clear_notes(&self) {
        self.notes.iter().for_each(|word| word.store(0, Ordering::Relaxed));
    }

    /// The child that `mv` leads to, if `node` has children and that is a legal move.
    pub fn child<M: Move>(&self, node: usize, mv: M) -> Option<usize> {
        self.children(node).find(|&child| mv == self.last_move(child))
    }

    /// Makes `slots` untried nodes, but for their moves.
    #[inline(always)]
    pub fn clear(&self, slots: Range<usize>) {
        let Moments { sums, squares, .. } = self.moments;
        for (column, value) in [
            (self.stats, 0),
            (self.codes.bare_links(self.links), 0),
            (self.priors.0, Priors::equal(slots.len())),
            (self.amaf.0, 0),
            (self.minimax.0, Minimax::NONE),
            (sums, 0),
            (squares, 0),
            (self.estimates.0, Estimates::NONE),
        ] {
            let words = column.get(slots.clone()).unwrap_or_default();
            words.iter().for_each(|word| word.store(value, Ordering::Relaxed));
        }
    }

    /// Makes the root an untried node.
    #[inline(always)]
    pub fn clear_root(&self) {
        self.clear_notes();
        self.clear(ROOT..ROOT + 1);
        self.links[ROOT].store(0, Ordering::Relaxed);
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

    /// Gives `node` untried `children` with these codes and priors, in a tree that no other thread can reach, and that has
    /// room. Its columns are those of [`Gumbel`](crate::Gumbel), and one loop writes them all.
    #[cfg(feature = "std")]
    #[inline(always)]
    pub fn add_family_alone<M: Move>(
        &self,
        node: usize,
        children: impl ExactSizeIterator<Item = (u64, f32)>,
    ) {
        let slots = self.cursor.used()..self.cursor.used() + children.len();
        let part = |column: &'t [AtomicU64]| &column[slots.clone()];
        let (stats, links, codes) =
            (part(self.stats), part(self.links), part(self.codes.home::<M>(self.links)));
        let (priors, sums, estimates) =
            (part(self.priors.0), part(self.moments.sums), part(self.estimates.0));
        for (child, (code, prior)) in (0..slots.len()).zip(children) {
            if M::WIDE {
                links[child].store(0, Ordering::Relaxed);
            }
            codes[child].store(code, Ordering::Relaxed);
            stats[child].store(0, Ordering::Relaxed);
            priors[child].store(Priors::word(prior), Ordering::Relaxed);
            sums[child].store(0, Ordering::Relaxed);
            estimates[child].store(Estimates::NONE, Ordering::Relaxed);
        }
        self.cursor.used.0.store(slots.end as u32, Ordering::Relaxed);
        self.links[node].store(self.link(node).with_children(slots).0, Ordering::Relaxed);
    }

    /// Starts bringing two lines of each of a lone tree's columns into the cache, from this `slot` on.
    #[inline(always)]
    #[cfg(feature = "std")]
    pub fn prefetch(&self, slot: usize) {
        for column in [self.stats, self.links, self.priors.0, self.moments.sums, self.estimates.0] {
            if let Some([first, .., ninth]) = column.get(slot..slot + 9) {
                crate::sync::prefetch(first);
                crate::sync::prefetch(ninth);
            }
        }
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

/// Cuts `len` words off the `rest`, if they are `present`. Inlined, so that what is absent is known to be empty.
#[inline(always)]
fn cut<'t>(rest: &mut &'t [AtomicU64], present: bool, len: usize) -> &'t [AtomicU64] {
    if !present {
        return &[];
    }
    let (words, after) = rest.split_at(len);
    *rest = after;
    words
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
