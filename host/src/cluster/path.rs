//! The name of a node on every rank.
//!
//! ```text
//!  63                                         10 9              0
//! [ a hash of the parent's key and the move     | the ply's end  ]
//! ```

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// The deepest that a shared node can be below the root, and still tell its ply by its key.
pub(super) const MOST_LEVELS: u64 = (1 << 10) - 1;

/// A hash of two numbers. It runs for every move of every shared node, so it is only two multiplications, each folded in half.
#[inline]
pub(super) fn hash(first: u64, second: u64) -> u64 {
    let fold = |word: u64| {
        let product = u128::from(word) * 0xB5AD_4ECE_DA1C_E2A9;
        product as u64 ^ (product >> 64) as u64
    };
    fold(first ^ fold(second ^ 0x6C62_272E_07BB_0143))
}

/// The same moves in another order have another key, so a transposition is never counted twice.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Path {
    pub key: u64,
    /// The moves since the search was built or restarted, which do not change when the root does.
    pub ply: u64,
}

impl Path {
    #[inline]
    pub fn then(self, code: u64) -> Path {
        let (key, ply) = (hash(self.key, code), self.ply + 1);
        Path { key: key & !MOST_LEVELS | ply & MOST_LEVELS, ply }
    }

    /// The ply of a node that is this one or below it.
    pub fn ply_of(self, key: u64) -> u64 {
        self.ply + (key.wrapping_sub(self.ply) & MOST_LEVELS)
    }
}

/// A table by the keys of nodes. Those are random already, and a full hash would be most of the work of merging.
pub(super) type Keyed<T> = HashMap<u64, T, BuildHasherDefault<KeyHasher>>;

#[derive(Default)]
pub(super) struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, _: &[u8]) {
        unreachable!("a key is a u64");
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key ^ key >> 24;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
