//! A forest's memory: one reservation, of which each tree has an equal share.
//!
//! It is sized by the playouts that are asked for, and by the actions. Its pages are small, and only those that a tree reaches
//! take memory. If a tree needs more, all move to a larger one, so the shares have no effect on a search below the cap.

use std::sync::Arc;

use pleach_core::AtomicU64;

use crate::{Error, Pages};

/// One tree's part of the reservation.
pub struct Share {
    pages: Arc<Pages>,
    start: usize,
    end: usize,
}

impl AsRef<[AtomicU64]> for Share {
    #[inline(always)]
    fn as_ref(&self) -> &[AtomicU64] {
        &Pages::as_ref(&self.pages)[self.start..self.end]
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
        // Moving is slow, and what is not used costs nothing, so they get twice that. An odd number of cache lines in a
        // column spreads the roots over the sets of the cache.
        let slots = (slots.min(self.most_slots) / 8 * 16).saturating_add(24).min(self.most_slots);
        let pages = Arc::new(Pages::small(self.bytes(slots) as u64)?);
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
