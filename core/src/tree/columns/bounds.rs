//! The least and the greatest rewards that a tree has backed up since its root was set. They are no column, but two notes:
//!
//! ```text
//! [ the rank of the greatest ] [ the rank of minus the least ]
//! ```
//!
//! Both only rise, from 0 for none. Each thread shows them what it adds to a node, and never a node's mean. A mean can be
//! wrong for a moment, and a bound would stay wrong.

use crate::math::{of_rank, rank};
use crate::sync::{AtomicU64, Ordering};

#[derive(Clone, Copy)]
pub(crate) struct Bounds<'t>(pub &'t [AtomicU64]);

impl Bounds<'_> {
    pub const NOTES: u32 = 2;

    /// Does nothing if the tree has none.
    #[inline(always)]
    pub fn widen(self, reward: impl FnOnce() -> f32) {
        let [greatest, least] = self.0 else { return };
        let reward = reward();
        for (note, own) in [(greatest, rank(reward).into()), (least, rank(-reward).into())] {
            if own > note.load(Ordering::Relaxed) {
                note.fetch_max(own, Ordering::Relaxed);
            }
        }
    }

    /// The least and the greatest. Each is NaN while there is none.
    #[inline(always)]
    pub fn get(self) -> (f32, f32) {
        let read = |note: usize| of_rank(self.0[note].load(Ordering::Relaxed) as u32);
        (-read(1), read(0))
    }
}
