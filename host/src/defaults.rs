//! What a search takes from the machine unless it is told otherwise.

use std::num::NonZero;

use crate::Pages;
use crate::platform::{HAS_THREADS, random_bits};
use crate::recent::Recent;

/// The moves that a whole game may have at least, however short its playouts are cut.
pub(crate) const LONG_GAME: u32 = 10_000;

/// The most threads that one search may have: 1,024, or 1 in WebAssembly.
pub const MAX_THREADS: usize = if HAS_THREADS { 1024 } else { 1 };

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
    random_bits().into()
}

/// The cap on memory that a search has by default: 1 GiB, or half of [what can be had](Pages::machine_limit)
/// if that is less. Under `ulimit -v`, it is at most a third of what is left to map, since threads and a
/// second search need room too. In WebAssembly, where all of it is taken at once, it is 128 MiB.
pub fn default_memory() -> u64 {
    memory_to_spare().min(if cfg!(target_family = "wasm") { 128 << 20 } else { 1 << 30 })
}

/// The same, without the bound of 1 GiB.
pub(crate) fn memory_to_spare() -> u64 {
    let mappable = crate::memory_limits::address_space_left().map_or(u64::MAX, |left| left / 3);
    (Pages::machine_limit() / 2).min(mappable)
}
