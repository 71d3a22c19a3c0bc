//! The only source of atomics in this crate, so that loom can replace them all.

#[cfg(loom)]
pub use loom::sync::atomic::{AtomicU32, AtomicU64, Ordering};
#[cfg(not(loom))]
pub use portable_atomic::{AtomicU32, AtomicU64, Ordering};

/// Keeps a much-written value off the cache lines of its neighbours. Small chips have no such
/// lines to spare the memory for.
#[cfg_attr(target_pointer_width = "64", repr(align(128)))]
pub(crate) struct OwnLine<T>(pub T);

/// Whether [`prefetch`] does anything. Loom has no cache, and is spared the loads that find the words.
pub(crate) const PREFETCHES: bool = !cfg!(loom)
    && cfg!(any(all(target_arch = "x86_64", target_feature = "sse"), target_arch = "aarch64"));

/// Starts bringing a word into the cache, and does not wait.
#[inline(always)]
pub(crate) fn prefetch(_word: &AtomicU64) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    safe_arch::prefetch_t0(_word);
    #[cfg(target_arch = "aarch64")]
    branches::prefetch_read_data::<_, 0>(_word);
}

/// The same for each cache line of `words`.
#[inline(always)]
pub(crate) fn prefetch_all(words: &[AtomicU64]) {
    for line in words.chunks(8) {
        prefetch(&line[0]);
    }
}
