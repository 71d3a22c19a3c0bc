//! Every operation on every kind of lanes, against the one lane of an ordinary register.

use pleach_core::{InstructionSet, Rng, Streams};

use super::{Kernel, Lanes, MAX_LANES, dispatch, random_bit, random_place};

/// Three words, a count for each lane that is below 64, and one that may be far more.
struct Operands([[u64; MAX_LANES]; 5]);

#[inline(always)]
fn results<L: Lanes>([a, b, c, count, large]: [L; 5], shift: u32) -> [L; 29] {
    [
        a.and(b),
        a.or(b),
        a.xor(b),
        a.without(b),
        a.add(b),
        a.sub(b),
        a.multiply_low(b),
        a.shr_each(count),
        a.shl_each(count),
        a.shl_each(large),
        a.shl(shift),
        a.shr(shift),
        a.nonzero(),
        a.where_nonzero(),
        a.where_negative(),
        a.rotate_left(shift),
        a.shr_from(b, shift),
        a.majority(b, c),
        a.count_ones(),
        a.shr(1).where_above(b.shr(1)),
        a.ones_in_bytes(),
        a.repeat_low_byte(),
        a.swap_bytes(),
        a.ones_in_bytes().running_sums(),
        a.ones_in_bytes().sum_of_bytes(),
        random_place(a, b.shr(32)),
        random_bit([a, c], b.shr(32)).0[0],
        random_bit([a, c], b.shr(32)).0[1],
        a.where_negative().select(b, c),
    ]
}

impl Kernel for &Operands {
    const SERIAL: bool = true;

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let (mut vectors, shift) = ([L::splat(0); 5], self.0[3][0].max(1) as u32);
        for (vector, words) in vectors.iter_mut().zip(&self.0) {
            *vector = L::load(words);
        }
        let words = &self.0[0][..L::COUNT];
        assert_eq!(vectors[0].is_zero(), words.iter().all(|&word| word == 0));
        let top_bits = words.iter().rev().fold(0, |bits, word| bits << 1 | (word >> 63) as u32);
        assert_eq!(vectors[0].top_bits(), top_bits);
        for (operation, result) in results(vectors, shift).into_iter().enumerate() {
            for (lane, &word) in result.to_array()[..L::COUNT].iter().enumerate() {
                let operands = self.0.map(|words| words[lane]);
                assert_eq!(
                    word,
                    results(operands, shift)[operation],
                    "{operation} of {operands:x?}"
                );
            }
        }
    }
}

#[test]
fn each_operation_does_in_each_lane_what_it_does_in_one() {
    let rng = &mut Streams::new(1).take_one();
    for round in 0..200 {
        let mut word = |operand| match (operand, rng.next_u32() % 4) {
            (3, _) => rng.next_u64() % 64,
            (4, _) => rng.next_u64() % 512,
            // Some vectors are 0, or nearly so.
            (0, _) if round % 4 == 0 && !rng.next_u32().is_multiple_of(32) => 0,
            (_, 0) => 1 << (rng.next_u32() % 64),
            (_, 1) => u64::MAX.unbounded_shl(rng.next_u32() % 70),
            _ => rng.next_u64(),
        };
        let operands = Operands([0, 1, 2, 3, 4].map(|operand| [(); _].map(|()| word(operand))));
        InstructionSet::ALL.iter().for_each(|&set| dispatch(set, &operands));
    }
}
