//! The lines and corners whose discs have weights, after Michael Buro, *Experiments with Multi-ProbCut and a New
//! High-Quality Evaluation Function for Othello*.
//!
//! A shape occurs in two to eight places, which share one table. Its discs in one place are a number in base 3: a digit
//! is 0 for an empty square, 1 for the mover's disc and 2 for the opponent's.

use super::Discs;
use crate::observing::turned;

/// Each shape's squares, at the top left.
const SHAPES: [&[usize]; 11] = [
    // The inner rows.
    &[8, 9, 10, 11, 12, 13, 14, 15],
    &[16, 17, 18, 19, 20, 21, 22, 23],
    &[24, 25, 26, 27, 28, 29, 30, 31],
    // The diagonals.
    &[0, 9, 18, 27, 36, 45, 54, 63],
    &[1, 10, 19, 28, 37, 46, 55],
    &[2, 11, 20, 29, 38, 47],
    &[3, 12, 21, 30, 39],
    &[4, 13, 22, 31],
    // Two blocks at a corner, and an edge with the two squares that lead to its corners.
    &[0, 1, 2, 8, 9, 10, 16, 17, 18],
    &[0, 1, 2, 3, 4, 8, 9, 10, 11, 12],
    &[9, 0, 1, 2, 3, 4, 5, 6, 7, 14],
];

/// The places of all shapes.
pub const PLACES: usize = 46;
/// Those in whole vectors.
const LANES: usize = 48;

/// Where each shape's table starts, and where the last ends.
const STARTS: [usize; SHAPES.len() + 1] = {
    let (mut starts, mut shape) = ([0; _], 0);
    while shape < SHAPES.len() {
        starts[shape + 1] = starts[shape] + 3usize.pow(SHAPES[shape].len() as u32);
        shape += 1;
    }
    starts
};

/// The entries of all tables.
pub const ENTRIES: usize = STARTS[SHAPES.len()];

/// With a table this long, no number can be out of its bounds, and so none need be checked.
pub const ROOM: usize = STARTS[SHAPES.len() - 1] + (1 << 16);

/// For each square, the value of its digit in each place; and for each place, where its table starts.
const LAYOUT: ([[u16; LANES]; 65], [usize; PLACES]) = {
    let (mut powers, mut starts, mut covered) = ([[0; _]; _], [0; _], [0; PLACES]);
    let (mut place, mut case) = (0, 0);
    while case < 8 * SHAPES.len() {
        let (shape, symmetry) = (SHAPES[case / 8], case % 8);
        let (cover, mut earlier, mut digit) = (cover(shape, symmetry), 0, 0);
        while earlier < place && covered[earlier] != cover {
            earlier += 1;
        }
        if earlier == place {
            while digit < shape.len() {
                powers[turned(8, symmetry, shape[digit])][place] = 3u16.pow(digit as u32);
                digit += 1;
            }
            (starts[place], covered[place]) = (STARTS[case / 8], cover);
            place += 1;
        }
        case += 1;
    }
    assert!(place == PLACES);
    (powers, starts)
};

static POWERS: [[u16; LANES]; 65] = LAYOUT.0;

/// The squares of a `shape` under a `symmetry`.
const fn cover(shape: &[usize], symmetry: usize) -> u64 {
    match shape {
        [] => 0,
        [first, rest @ ..] => 1 << turned(8, symmetry, *first) | cover(rest, symmetry),
    }
}

/// The entry for the same discs in a mirror, which must have the same weights.
pub fn mirrored(entry: usize) -> usize {
    let Some(index) = STARTS.windows(2).position(|table| entry < table[1]) else { return entry };
    let (shape, number) = (SHAPES[index], entry - STARTS[index]);
    let image = |symmetry| {
        let digit = |square: &usize| {
            let place = shape.iter().position(|&other| other == turned(8, symmetry, *square))?;
            Some(number / 3usize.pow(place as u32) % 3)
        };
        shape.iter().rev().try_fold(0, |image, square| Some(3 * image + digit(square)?))
    };
    STARTS[index] + (1..8).filter_map(image).find(|&image| image != number).unwrap_or(number)
}

/// The numbers in all places, as the mover sees them and as the opponent does. A move changes them by a few additions.
#[derive(Clone, Copy)]
pub(super) struct Numbers {
    own: [u16; LANES],
    opposing: [u16; LANES],
}

/// What the `discs` add to each place, as digits of 1.
#[inline(always)]
fn sum(mut discs: u64) -> [u16; LANES] {
    let mut sums = [0u16; LANES];
    // Few moves turn more than three discs, so the branch is mostly predicted. Square 64 adds nothing.
    loop {
        for _ in 0..3 {
            for (sum, power) in sums.iter_mut().zip(&POWERS[discs.trailing_zeros() as usize]) {
                *sum = sum.wrapping_add(*power);
            }
            discs &= discs.wrapping_sub(1);
        }
        if discs == 0 {
            return sums;
        }
    }
}

impl Numbers {
    #[inline(always)]
    pub fn of(discs: Discs) -> Numbers {
        let (mut own, mut opposing) = (sum(discs.own), sum(discs.opposing));
        for (own, opposing) in own.iter_mut().zip(&mut opposing) {
            let both = own.wrapping_add(*opposing);
            (*own, *opposing) = (both.wrapping_add(*opposing), both.wrapping_add(*own));
        }
        Numbers { own, opposing }
    }

    /// After a move on `square` that has `turned` those discs.
    #[inline(always)]
    pub fn with(&self, square: u32, turned: u64) -> Numbers {
        let (turned, placed, mut next) =
            (sum(turned), &POWERS[square as usize % 64], self.passed());
        for lane in 0..LANES {
            let (turned, placed) = (turned[lane], placed[lane]);
            next.own[lane] = next.own[lane].wrapping_add(turned).wrapping_add(placed << 1);
            next.opposing[lane] = next.opposing[lane].wrapping_sub(turned).wrapping_add(placed);
        }
        next
    }

    #[inline(always)]
    pub fn passed(&self) -> Numbers {
        Numbers { own: self.opposing, opposing: self.own }
    }

    /// Calls `each` with the mover's entry in each place.
    #[inline(always)]
    pub fn entries(&self, each: &mut impl FnMut(usize)) {
        // Written out, so that each table's start is a constant.
        macro_rules! in_pairs {
            ($($pair:literal)*) => {$(
                each(const { LAYOUT.1[2 * $pair] } + usize::from(self.own[2 * $pair]));
                each(const { LAYOUT.1[2 * $pair + 1] } + usize::from(self.own[2 * $pair + 1]));
            )*};
        }
        in_pairs!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22);
    }
}

#[test]
fn the_numbers_after_a_move_are_those_of_the_new_position() {
    let mut discs = Discs::of(&crate::othello::Othello::new());
    let mut numbers = Numbers::of(discs);
    while let Some(square) = super::squares(discs.moves()).max_by_key(|square| square * 37 % 64) {
        (numbers, discs) = (numbers.with(square, discs.turned(square)), discs.after(square));
        assert_eq!(
            (numbers.own, numbers.opposing),
            (Numbers::of(discs).own, Numbers::of(discs.passed()).own)
        );
    }
    assert!(discs.empty().count_ones() < 30);
}
