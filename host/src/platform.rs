//! What WebAssembly lacks: threads, and on the web the system's clock and random numbers.

/// Whether threads can be started.
pub(crate) const HAS_THREADS: bool = !cfg!(target_family = "wasm");

cfg_select! {
    all(target_family = "wasm", target_os = "unknown") => {
        pub use web_time::Instant;

        /// 32 bits that differ from call to call.
        pub(crate) fn random_bits() -> u32 {
            (js_sys::Math::random() * 2f64.powi(32)) as u32
        }
    }
    _ => {
        use std::hash::{BuildHasher, RandomState};
        pub use std::time::Instant;

        /// 32 bits that differ from call to call.
        pub(crate) fn random_bits() -> u32 {
            // Forked processes begin with the same keys.
            (RandomState::new().hash_one(HAS_THREADS.then(std::process::id)) >> 32) as u32
        }
    }
}
