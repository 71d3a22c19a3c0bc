//! From the integers that `blocks.wgsl` sums, which it describes, to a queue's [results](crate::backend::Shape).

/// Over more threads, a sum could overflow.
pub(super) const MOST_THREADS: u32 = 256;

/// The sums of each player.
const EACH: usize = 6;

/// Those of one block.
pub(super) fn bytes(players: usize) -> usize {
    4 * (EACH * players + 3)
}

/// Whether every block's sums are those of this `launch`.
pub(super) fn are_of(all: &[u8], players: usize, launch: u32) -> bool {
    all.chunks_exact(bytes(players)).all(|block| block.ends_with(&launch.to_le_bytes()))
}

pub(super) fn decode(all: &[u8], players: usize, results: &mut Vec<u64>) {
    for block in all.chunks_exact(bytes(players)) {
        let (each, best) = block.as_chunks::<4>().0.as_chunks::<EACH>();
        let totals = each.iter().map(|sums| total(sums.map(u32::from_le_bytes)));
        results.extend(totals.clone().map(|[sum, _]| sum.to_bits()));
        results.extend(totals.map(|[_, squares]| squares.to_bits()));
        results.push(
            best[..2]
                .iter()
                .fold(0, |word, &half| word << 32 | u64::from(u32::from_le_bytes(half))),
        );
    }
}

/// The sum of one player's rewards, and that of their squares.
fn total([exponent, high, low, highs, mixed, lows]: [u32; EACH]) -> [f64; 2] {
    // That of an infinite reward, or one that is not a number.
    if exponent == 0xff {
        return [f64::NAN; 2];
    }
    // The last bit of an f32 with this exponent.
    let unit = f64::from_bits((u64::from(exponent) + 1023 - 127 - 23) << 52);
    let sum = (i64::from(high as i32) << 12) + i64::from(low as i32);
    let squares = (i64::from(highs) << 24) + (i64::from(mixed) << 13) + i64::from(lows);
    [sum as f64 * unit, squares as f64 * unit * unit]
}
