//! A forest's memory: one reservation, of which each tree has an equal share.
//!
//! It is sized by the playouts that are asked for, and by the first root's legal moves. If a tree needs more, all move to a larger one,
//! so the shares have no effect on a search below the cap. A small one is packed tight, which spares the processor's caches. In a
//! large one, only the pages that a tree reaches take memory.

use std::sync::Arc;

use pleach_core::AtomicU64;

use super::reservation::{DENSE, Reservation};
use crate::Error;

/// One tree's part of the reservation.
pub struct Share {
    pages: Arc<Reservation>,
    start: usize,
    end: usize,
}

impl AsRef<[AtomicU64]> for Share {
    #[inline(always)]
    fn as_ref(&self) -> &[AtomicU64] {
        &self.pages.words()[self.start..self.end]
    }
}

pub(super) struct Ground {
    trees: usize,
    note_words: usize,
    slot_words: usize,
    /// The slots that each tree has now, and the most that it may have.
    pub slots: usize,
    pub most_slots: usize,
}

impl Ground {
    /// With nothing reserved yet.
    pub fn new(trees: usize, cap: u64, note_words: usize, slot_words: usize) -> Ground {
        let words = usize::try_from(cap / 8).unwrap_or(usize::MAX) / trees;
        let most_slots = (words.saturating_sub(note_words) / slot_words).min(u32::MAX as usize);
        Ground { trees, note_words, slot_words, slots: 0, most_slots }
    }

    /// The bytes that the trees take if each has so many `slots`.
    pub fn bytes(&self, slots: usize) -> usize {
        (self.note_words + slots * self.slot_words) * 8 * self.trees
    }

    /// New shares of at least so many `slots`, or as many as there may be; `None` if the old ones are as good.
    pub fn enlarge(
        &mut self,
        slots: usize,
    ) -> Result<Option<impl Iterator<Item = Share> + use<>>, Error> {
        if slots <= self.slots || self.slots == self.most_slots {
            return Ok(None);
        }
        // Moving is slow, so they at least double, and get twice what they need if the rest costs nothing. An odd number of
        // cache lines in a column spreads the roots over the sets of the cache.
        let rounded = |slots: usize| (slots / 16 * 16).saturating_add(24).min(self.most_slots);
        let tight = rounded(slots.max(self.slots.saturating_mul(2)));
        let slots =
            if self.bytes(tight) <= DENSE { tight } else { rounded(slots.saturating_mul(2)) };
        let pages = Arc::new(Reservation::new(self.bytes(slots))?);
        let words = self.bytes(slots) / 8 / self.trees;
        self.slots = slots;
        let share = move |tree: usize| Share {
            pages: pages.clone(),
            start: tree * words,
            end: (tree + 1) * words,
        };
        Ok(Some((0..self.trees).map(share)))
    }
}
