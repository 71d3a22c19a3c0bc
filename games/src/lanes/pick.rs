//! Picking one of a bitboard's bits at random, in each lane.

use super::Lanes;

/// The number of one of the bits of `word`, or 63 if there are none. `random` is below 2^32, and picks among
/// the bits in order, from the lowest.
#[inline(always)]
pub(crate) fn random_place<L: Lanes>(word: L, random: L) -> L {
    nth_place(word, random.multiply_low(word.count_ones()).shr(32))
}

/// One of the bits of `words`, and all ones in the lanes that have any. The first word's come first in the order.
#[inline(always)]
pub(crate) fn random_bit<L: Lanes, const N: usize>(words: [L; N], random: L) -> ([L; N], L) {
    let zero = L::splat(0);
    let (mut running, mut total) = ([zero; N], zero);
    for word in 0..N {
        total = total.add(words[word].count_ones());
        running[word] = total;
    }
    let rank = random.multiply_low(total).shr(32);
    let (mut holds, mut chosen, mut before, mut was_reached) = ([zero; N], zero, zero, zero);
    for word in 0..N {
        let is_reached = running[word].where_above(rank);
        holds[word] = is_reached.xor(was_reached);
        chosen = chosen.or(words[word].and(holds[word]));
        if word > 0 {
            before = before.or(running[word - 1].and(holds[word]));
        }
        was_reached = is_reached;
    }
    let bit = L::splat(1).shl_each(nth_place(chosen, rank.sub(before)));
    for word in &mut holds {
        *word = word.and(bit);
    }
    (holds, was_reached)
}

/// The number of the bit of `word` that has `rank` of its bits below it. It finds the byte and then the bit, each from eight running
/// counts. After Sebastiano Vigna, *Broadword Implementation of Rank/Select Queries*.
#[inline(always)]
fn nth_place<L: Lanes>(word: L, rank: L) -> L {
    let by_bytes = word.ones_in_bytes().running_sums();
    let place = passed(by_bytes, rank, 3);
    let rank = rank.sub(by_bytes.shl(8).shr_each(place));
    let first_bits = word.shr_each(place).repeat_low_byte().and(L::splat(0xff7f_3f1f_0f07_0301));
    place.add(passed(first_bits.ones_in_bytes(), rank, 0))
}

/// How many of the first seven bytes of `counts` are at most the low byte of `rank`, shifted left by `scale`.
#[inline(always)]
fn passed<L: Lanes>(counts: L, rank: L, scale: u32) -> L {
    let tops = L::splat(0x0080_8080_8080_8080);
    rank.repeat_low_byte().or(tops).sub(counts).and(tops).shr(7 - scale).sum_of_bytes()
}
