//! A node's move and the place of its children, packed in one word.
//!
//! ```text
//!  63                32 31        16 15        0
//! [ first child's slot | children   | move code ]
//!         0                 0                      no children yet
//!         1                 0                      claimed: one thread is making them
//!   its own slot     the family's size               first of a family that was given up
//! ```

use core::ops::Range;

use crate::game::moves::MAX_NARROW_CODE;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Link(pub u64);

const _: () = assert!(size_of::<Link>() == 8);

impl Link {
    #[inline(always)]
    pub fn code(self) -> u64 {
        self.0 & MAX_NARROW_CODE
    }

    /// The slots of the children; empty unless they are published.
    #[inline(always)]
    pub fn children(self) -> Range<usize> {
        let first = (self.0 >> 32) as usize;
        first..first + usize::from((self.0 >> 16) as u16)
    }

    #[inline(always)]
    pub fn is_unclaimed(self) -> bool {
        self.0 <= MAX_NARROW_CODE
    }

    /// Whether it shows children, the first of which is before `slot`.
    #[inline(always)]
    pub fn points_before(self, slot: usize) -> bool {
        self.0.wrapping_sub(MAX_NARROW_CODE + 1) < (slot as u64) << 32
    }

    #[inline(always)]
    pub fn claimed(self) -> Link {
        self.with_children(1..1)
    }

    #[inline(always)]
    pub fn with_children(self, slots: Range<usize>) -> Link {
        Link((slots.start as u64) << 32 | (slots.len() as u64) << 16 | self.code())
    }
}
