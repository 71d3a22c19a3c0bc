//! A table of what is known of positions, which threads share.
//!
//! An entry is five words: two sets of cells, and a seal, which is a hash of those and of the position's key, with a flag in it. So the entry of
//! another position, or one that is half written, is told by its seal, and all accesses are Relaxed. A race can lose what a thread has
//! learned, which only costs time.

use core::sync::atomic::Ordering::Relaxed;

use pleach_core::AtomicU64;

use crate::keys::key_of;

/// With too few words for an entry, nothing is kept.
#[derive(Clone, Copy)]
pub(crate) struct Ledger<'a>(pub &'a [AtomicU64]);

impl<'a> Ledger<'a> {
    fn entry(self, key: u64) -> Option<&'a [AtomicU64; 5]> {
        let entries = self.0.as_chunks().0;
        entries.get(((u128::from(key) * entries.len() as u128) >> 64) as usize)
    }

    pub fn find(self, key: u64) -> Option<(bool, [u128; 2])> {
        let [a, b, c, d, seal] = self.entry(key)?.each_ref().map(|word| word.load(Relaxed));
        let set = |low, high| u128::from(low) | u128::from(high) << 64;
        let flag = seal ^ key_of([key, a, b, c, d]);
        (flag < 2).then(|| (flag == 1, [set(a, b), set(c, d)]))
    }

    /// It takes the place of what was there.
    pub fn note(self, key: u64, flag: bool, [one, other]: [u128; 2]) {
        let [a, b, c, d] = [one, one >> 64, other, other >> 64].map(|set| set as u64);
        let words = [a, b, c, d, key_of([key, a, b, c, d]) ^ u64::from(flag)];
        for (word, value) in self.entry(key).into_iter().flatten().zip(words) {
            word.store(value, Relaxed);
        }
    }
}
