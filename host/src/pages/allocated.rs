//! Zeroed memory from the allocator, where none can be mapped.

use std::io;
use std::ops::Range;

use pleach_core::AtomicU64;

pub(super) struct Region(Vec<AtomicU64>);

impl Region {
    pub fn new(bytes: usize) -> io::Result<Region> {
        let mut words = Vec::new();
        words.try_reserve_exact(bytes / 8)?;
        words.resize_with(bytes / 8, AtomicU64::default);
        Ok(Region(words))
    }

    pub fn start(&mut self) -> *const AtomicU64 {
        self.0.as_ptr()
    }

    pub fn make_huge(&self, _bytes: Range<usize>) {}
}

impl std::fmt::Debug for Region {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Region").field("words", &self.0.len()).finish()
    }
}
