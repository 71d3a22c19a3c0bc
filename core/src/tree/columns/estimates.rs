//! What an evaluator said of a node itself, before any playout went beyond it.
//!
//! ```text
//!  63                                  40 39                32 31                       0
//! [ the number of its state, in a model  | the player to move | its value for that player ]
//! ```
//!
//! Each part is all ones until it is set, and only a forest sets the first two. Only the holder of a leaf writes its word.

use core::ops::Range;

use crate::sync::{AtomicU64, Ordering};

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
        self.set_part(node, 0..32, value.to_bits());
    }

    #[inline(always)]
    fn set_part(self, node: usize, bits: Range<u32>, part: u32) {
        if let Some(word) = self.0.get(node) {
            let mask = u64::MAX >> (64 - bits.len()) << bits.start;
            word.store(
                word.load(Ordering::Relaxed) & !mask | u64::from(part) << bits.start,
                Ordering::Relaxed,
            );
        }
    }
}

#[cfg(feature = "std")]
impl Estimates<'_> {
    /// The number of states that can be told apart.
    pub const STATES: u32 = (1 << 24) - 1;

    #[inline(always)]
    pub fn mover(self, node: usize) -> Option<u8> {
        Some((self.0[node].load(Ordering::Relaxed) >> 32) as u8).filter(|&mover| mover != u8::MAX)
    }

    #[inline(always)]
    pub fn set_mover(self, node: usize, mover: u8) {
        self.set_part(node, 32..40, mover.into());
    }

    #[inline(always)]
    pub fn state(self, node: usize) -> Option<u32> {
        Some((self.0[node].load(Ordering::Relaxed) >> 40) as u32)
            .filter(|&state| state != Self::STATES)
    }

    #[inline(always)]
    pub fn set_state(self, node: usize, state: u32) {
        self.set_part(node, 40..64, state);
    }
}
