//! Keys for tables of positions.

/// A hash of some `words`.
#[inline]
pub(crate) fn key_of(words: impl IntoIterator<Item = u64>) -> u64 {
    words.into_iter().fold(0x243f_6a88_85a3_08d3, |hash, word| {
        // Each step can be undone, so positions that differ in one word differ in their keys.
        let mixed = (hash ^ word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(32)
    })
}
