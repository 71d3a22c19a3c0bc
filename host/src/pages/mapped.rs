//! Zeroed memory from the system, which is not touched until it is used.

use std::io;
use std::ops::Range;

use memmap2::MmapMut;
use pleach_core::AtomicU64;

#[derive(Debug)]
pub(super) struct Region(MmapMut);

impl Region {
    pub fn new(bytes: usize) -> io::Result<Region> {
        let map = MmapMut::map_anon(bytes)?;
        // Some systems make the pages huge unless they are told not to.
        #[cfg(target_os = "linux")]
        map.advise(memmap2::Advice::NoHugePage).ok();
        Ok(Region(map))
    }

    pub fn start(&mut self) -> *const AtomicU64 {
        self.0.as_mut_ptr().cast()
    }

    pub fn make_huge(&self, _bytes: Range<usize>) {
        #[cfg(target_os = "linux")]
        self.0.advise_range(memmap2::Advice::HugePage, _bytes.start, _bytes.len()).ok();
    }
}
