//! What a search takes from the machine unless it is told otherwise.

use std::hash::{BuildHasher, RandomState};
use std::num::NonZero;

use crate::Pages;
use crate::recent::Recent;

/// The moves that a whole game may have at least, however short its playouts are cut.
pub(crate) const LONG_GAME: u32 = 10_000;

/// The most threads that one search may have.
pub const MAX_THREADS: usize = 1024;

/// The threads that a search has by default: one for each core that this process may use. A change to
/// those may take a second to show.
pub fn available_threads() -> usize {
    static CORES: Recent = Recent::new();
    CORES.get(|| {
        std::thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS) as u64
    }) as usize
}

/// A seed that differs from call to call. It has 32 bits, which are easy to type again and survive
/// any JSON reader.
pub fn random_seed() -> u64 {
    // Forked processes begin with the same keys.
    RandomState::new().hash_one(std::process::id()) >> 32
}

/// The cap on memory that a search has by default: 1 GiB, or half of [what can be had](Pages::machine_limit)
/// if that is less. Under `ulimit -v`, it is at most a third of what is left to map, since threads and a
/// second search need room too.
pub fn default_memory() -> u64 {
    memory_to_spare().min(1 << 30)
}

/// The same, without the bound of 1 GiB.
pub(crate) fn memory_to_spare() -> u64 {
    let mappable = crate::memory_limits::address_space_left().map_or(u64::MAX, |left| left / 3);
    (Pages::machine_limit() / 2).min(mappable)
}
