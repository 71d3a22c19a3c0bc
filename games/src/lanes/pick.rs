//! Picking one of a bitboard's bits at random, in each lane.

use super::Lanes;

/// One of the bits of `words`, or none if there are none. `random` is below 2^32, and picks among
/// the bits in order, from the lowest of the first word.
#[inline(always)]
pub(crate) fn random_bit<L: Lanes, const N: usize>(words: [L; N], random: L) -> [L; N] {
    if N == 1 {
        let rank = random.multiply_low(words[0].count_ones()).shr(32);
        return [nth_bit(words[0], rank).and(words[0]); N];
    }
    let zero = L::splat(0);
    let (mut counts, mut total) = ([zero; N], zero);
    for word in 0..N {
        counts[word] = words[word].count_ones();
        total = total.add(counts[word]);
    }
    let mut rank = random.multiply_low(total).shr(32);
    let (mut holds, mut chosen, mut rank_within) = ([zero; N], zero, zero);
    for word in 0..N {
        let beyond = rank.sub(counts[word]);
        holds[word] = beyond.without(rank).where_negative();
        chosen = chosen.or(words[word].and(holds[word]));
        rank_within = rank_within.or(rank.and(holds[word]));
        rank = beyond;
    }
    let bit = nth_bit(chosen, rank_within);
    for word in &mut holds {
        *word = word.and(bit);
    }
    holds
}

/// The bit of `word` that has `rank` of its bits below it, by halving the span that holds it.
///
/// The steps are written out. LLVM moves instructions past a loop before it unrolls it, and regroups them by vector as
/// it does so. Then the vectors of a pair no longer take turns, which costs Othello a fifth of its speed.
#[inline(always)]
fn nth_bit<L: Lanes>(word: L, mut rank: L) -> L {
    let [twos, fours, eights] = word.small_counts();
    let sixteens = eights.add(eights.shr(8));
    let halves = sixteens.add(sixteens.shr(16));
    let mut place = L::splat(0);
    halve(halves, 32, &mut place, &mut rank);
    halve(sixteens, 16, &mut place, &mut rank);
    halve(eights, 8, &mut place, &mut rank);
    halve(fours, 4, &mut place, &mut rank);
    halve(twos, 2, &mut place, &mut rank);
    halve(word, 1, &mut place, &mut rank);
    L::splat(1).shl_each(place)
}

/// Moves `place` up by `width` if the bit is not in the span there. `counts` has the bits in each such span.
#[inline(always)]
fn halve<L: Lanes>(counts: L, width: u64, place: &mut L, rank: &mut L) {
    let lower = counts.shr_each(*place).and(L::splat(2 * width - 1));
    let stays = rank.sub(lower).where_negative();
    *rank = rank.sub(lower.without(stays));
    *place = place.add(L::splat(width).without(stays));
}
