//! A tree's memory on a host.

use memmap2::MmapMut;
use pleach_core::AtomicU64;

use crate::Error;

/// Memory for a tree, straight from the system. A page is not touched until the tree reaches it, so a
/// large cap does not slow a small search. On Linux the pages are huge where the system allows.
///
/// Untouched pages take no memory, but some limits count them: `ulimit -v`, and on Windows the system's
/// commit limit, which is its memory and its page file together.
#[derive(Debug)]
pub struct Pages {
    /// Owns the words, and is never read or written itself.
    _map: MmapMut,
    words: *const [AtomicU64],
}

// SAFETY: the pointer is to atomics in a map that this value owns, and both may cross threads.
unsafe impl Send for Pages {}
// SAFETY: likewise.
unsafe impl Sync for Pages {}

impl Pages {
    /// Reserves `bytes`, rounded down to whole words.
    pub fn new(bytes: u64) -> Result<Pages, Error> {
        Pages::shares(bytes, 1).map(|mut all| all.remove(0))
    }

    /// The same, in small pages, for many small trees.
    pub(crate) fn small(bytes: u64) -> Result<Pages, Error> {
        let mut map = MmapMut::map_anon(bytes as usize)
            .map_err(|cause| Error::Allocation { bytes, cause })?;
        if std::env::var_os("HUGE").is_some() {
            map.advise(memmap2::Advice::HugePage).ok();
        }
        let words = std::ptr::slice_from_raw_parts(map.as_mut_ptr().cast(), bytes as usize / 8);
        Ok(Pages { _map: map, words })
    }

    /// Reserves `bytes` in `count` equal parts.
    pub(crate) fn shares(bytes: u64, count: usize) -> Result<Vec<Pages>, Error> {
        let limit = Pages::machine_limit();
        if bytes > limit {
            return Err(Error::MemoryTooLarge { bytes, limit });
        }
        let len = bytes as usize / count;
        let share = |_| {
            let mut map = MmapMut::map_anon(len)?;
            // Only a hint: without huge pages the search is slower, and no less right. Many trees
            // would each clear several before their first playout.
            #[cfg(target_os = "linux")]
            if count <= 8 || len >= 64 << 20 {
                map.advise(memmap2::Advice::HugePage).ok();
            }
            let words = std::ptr::slice_from_raw_parts(map.as_mut_ptr().cast(), len / 8);
            Ok(Pages { _map: map, words })
        };
        let shares: Result<_, _> = (0..count).map(share).collect();
        shares.map_err(|cause| Error::Allocation { bytes, cause })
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
        // SAFETY: the map is page-aligned, writable, zeroed by the system, and lives as long as
        // `self`. Nothing reaches it but through these atomics.
        unsafe { &*self.words }
    }
}
