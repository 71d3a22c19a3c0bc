//! A tree's memory on a host.

use memmap2::MmapMut;
use pleach_core::AtomicU64;
use sysinfo::System;

use crate::Error;

/// Memory for a tree, straight from the system. A page costs nothing until the tree reaches it, so
/// a large cap does not slow a small search. On Linux the pages are huge where the system allows.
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

    /// The most bytes that can be had: the machine's memory, or its container's share of that.
    pub fn machine_limit() -> u64 {
        let addressable = isize::MAX as u64;
        let Ok(mut system) = System::new() else { return addressable };
        system.refresh_memory();
        let container = system.cgroup_limits().map(|limits| limits.total_memory);
        // Where the system does not tell, it reports 0.
        let known = [Some(system.total_memory()), container].into_iter().flatten();
        known.filter(|&bytes| bytes > 0).fold(addressable, u64::min)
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
