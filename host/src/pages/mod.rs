//! A tree's memory on a host.

#[cfg_attr(target_family = "wasm", path = "allocated.rs")]
mod mapped;

use std::ops::Range;

use mapped::Region;
use pleach_core::AtomicU64;

use crate::Error;

/// The size of a huge page, and the start of each column that is left in small ones.
const HUGE: usize = 2 << 20;
const HEAD: usize = 64 << 10;

/// Memory for a tree, straight from the system. A page is not touched until the tree reaches it, so a
/// large cap does not slow a small search. On Linux the pages are huge where the system allows.
///
/// Untouched pages take no memory, but some limits count them: `ulimit -v`, and on Windows the system's
/// commit limit, which is its memory and its page file together. WebAssembly has no such pages, and clears all of its memory at once.
#[derive(Debug)]
pub struct Pages {
    /// Owns the words, and is never read or written itself.
    region: Region,
    words: *const [AtomicU64],
}

// SAFETY: the pointer is to atomics in a region that this value owns, and both may cross threads.
unsafe impl Send for Pages {}
// SAFETY: likewise.
unsafe impl Sync for Pages {}

impl Pages {
    /// Reserves `bytes`, rounded down to whole words.
    pub fn new(bytes: u64) -> Result<Pages, Error> {
        Pages::check(bytes).and_then(|()| Pages::huge(bytes))
    }

    /// The same, with no look at the machine's limit.
    pub(crate) fn huge(bytes: u64) -> Result<Pages, Error> {
        Pages::small(bytes).inspect(|pages| pages.make_huge(0..bytes as usize))
    }

    /// The same in small pages.
    pub(crate) fn small(bytes: u64) -> Result<Pages, Error> {
        let len = usize::try_from(bytes).unwrap_or(usize::MAX);
        let mut region = Region::new(len).map_err(|cause| Error::Allocation { bytes, cause })?;
        let words = std::ptr::slice_from_raw_parts(region.start(), len / 8);
        Ok(Pages { region, words })
    }

    /// Reserves `bytes` in `count` equal parts, for trees that have so many `columns`.
    ///
    /// A huge page takes longer to clear than a small search does to run, and each column would need one. So the head of
    /// each is left in small pages.
    pub(crate) fn shares(bytes: u64, count: usize, columns: usize) -> Result<Vec<Pages>, Error> {
        Pages::check(bytes)?;
        let len = bytes as usize / count;
        let share = |index: usize| {
            // The roots of many trees would otherwise all want the same set of the cache.
            let stagger = index * 9 * 64 % 4096;
            let spare = if len >= 16 * HUGE { HUGE } else { 0 };
            let mut pages =
                Pages::small((len + spare + stagger) as u64).map_err(|error| match error {
                    Error::Allocation { cause, .. } => Error::Allocation { bytes, cause },
                    other => other,
                })?;
            // Huge pages are aligned, so the words begin where one can follow the head at once.
            let lead = (pages.words.addr() + HEAD).wrapping_neg() % spare.max(1);
            let first = pages.words.cast::<AtomicU64>().wrapping_byte_add(lead + stagger);
            pages.words = std::ptr::slice_from_raw_parts(first, len / 8);
            // A column may start a little before its equal part.
            let starts = (0..columns).map(|column| lead + column * (len / columns));
            starts.for_each(|start| {
                pages.make_huge(start + HEAD..(start + len / columns).saturating_sub(HEAD))
            });
            Ok(pages)
        };
        (0..count).map(share).collect()
    }

    /// Only a hint: without huge pages the search is slower, and no less right.
    fn make_huge(&self, bytes: Range<usize>) {
        if bytes.len() >= HUGE {
            self.region.make_huge(bytes);
        }
    }

    /// Refuses more `bytes` than the machine has.
    pub(crate) fn check(bytes: u64) -> Result<(), Error> {
        let limit = Pages::machine_limit();
        if bytes > limit { Err(Error::MemoryTooLarge { bytes, limit }) } else { Ok(()) }
    }

    /// The most bytes that can be had: the machine's memory, or less if a container, a job's control group
    /// or `ulimit` says so.
    pub fn machine_limit() -> u64 {
        crate::memory_limits::total()
    }
}

impl AsRef<[AtomicU64]> for Pages {
    #[inline]
    fn as_ref(&self) -> &[AtomicU64] {
        // SAFETY: the words are aligned and lie within the region, which is writable, zeroed,
        // and lives as long as `self`. Nothing reaches it but through these atomics.
        unsafe { &*self.words }
    }
}
