//! What an evaluator said of a node itself, before any playout went beyond it.
//!
//! ```text
//!  63                                  32 31                               0
//! [ the number of its state, in a model  | its value for the player to move ]
//! ```
//!
//! Either half is all ones until it is set. Only the holder of a leaf writes its word.

use crate::sync::{AtomicU64, Ordering};

const LOW: u64 = u32::MAX as u64;

#[derive(Clone, Copy)]
pub(crate) struct Estimates<'t>(pub &'t [AtomicU64]);

impl Estimates<'_> {
    /// The word of a new node.
    pub const NONE: u64 = u64::MAX;

    #[inline(always)]
    pub fn get(self, node: usize) -> Option<f32> {
        let value = f32::from_bits(self.0.get(node)?.load(Ordering::Relaxed) as u32);
        value.is_finite().then_some(value)
    }

    /// Does nothing if the column is absent.
    #[inline(always)]
    pub fn set(self, node: usize, value: f32) {
        if let Some(word) = self.0.get(node) {
            let state = word.load(Ordering::Relaxed) & !LOW;
            word.store(state | u64::from(value.to_bits()), Ordering::Relaxed);
        }
    }

    #[cfg(feature = "std")]
    #[inline(always)]
    pub fn state(self, node: usize) -> Option<u32> {
        Some((self.0[node].load(Ordering::Relaxed) >> 32) as u32).filter(|&state| state != u32::MAX)
    }

    #[cfg(feature = "std")]
    #[inline(always)]
    pub fn set_state(self, node: usize, state: u32) {
        let value = self.0[node].load(Ordering::Relaxed) & LOW;
        self.0[node].store(u64::from(state) << 32 | value, Ordering::Relaxed);
    }
}
