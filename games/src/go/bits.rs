//! Sets of vertices, as bitboards in lanes.
//!
//! Rows are dealt out to the `N` words in turn, so that the rows above and below are in the words
//! next door, at the same bits, and no row crosses a word. At least one bit is spare after each row.
//!
//! ```text
//! word 0: [ ... | row 2N     | row N     | row 0 ]      N = 2 up to 10x10,
//! word 1: [ ... | row 2N + 1 | row N + 1 | row 1 ]      4 up to 15x15, and 7 above
//! ```

use core::ops::{BitAnd, BitOr, BitXor, Sub};

use super::Move;
use crate::lanes::Lanes;

/// The words of the largest layout.
pub(super) const WORDS: usize = 7;

/// The words of a board of this size.
pub(super) const fn words(size: u8) -> usize {
    match size {
        ..=10 => 2,
        11..=15 => 4,
        _ => WORDS,
    }
}

/// Evaluates an expression with the constant `$n` set to the [`words`] of a size.
macro_rules! with_words {
    ($size:expr, $n:ident => $body:expr) => {
        match $crate::go::bits::words($size) {
            2 => {
                const $n: usize = 2;
                $body
            }
            4 => {
                const $n: usize = 4;
                $body
            }
            _ => {
                const $n: usize = $crate::go::bits::WORDS;
                $body
            }
        }
    };
}

pub(super) use with_words;

#[derive(Clone, Copy)]
pub(super) struct Bits<L, const N: usize>(pub [L; N]);

impl<L: Lanes, const N: usize> Bits<L, N> {
    /// The bits from one row of a word to the next.
    const STRIDE: u32 = match N {
        2 => 11,
        4 => 16,
        _ => 20,
    };

    #[inline(always)]
    pub fn from_fn(mut word: impl FnMut(usize) -> L) -> Self {
        let mut words = [L::splat(0); N];
        // A playout calls this hundreds of times, and unrolling so many loops takes the compiler long.
        macro_rules! set {
            ($($index:literal)*) => {$(
                if const { $index < N } {
                    words[$index] = word($index);
                }
            )*};
        }
        const { assert!(N <= 7) };
        set!(0 1 2 3 4 5 6);
        Bits(words)
    }

    #[inline(always)]
    pub fn up_in(&self, w: usize) -> L {
        if w == 0 { self.0[N - 1].shl(Self::STRIDE) } else { self.0[w - 1] }
    }

    #[inline(always)]
    pub fn down_in(&self, w: usize) -> L {
        if w == N - 1 { self.0[0].shr(Self::STRIDE) } else { self.0[w + 1] }
    }

    /// Each vertex takes the state of the one below it.
    #[inline(always)]
    pub fn up(self) -> Self {
        Self::from_fn(
            #[inline(always)]
            |w| self.up_in(w),
        )
    }

    #[inline(always)]
    pub fn down(self) -> Self {
        Self::from_fn(
            #[inline(always)]
            |w| self.down_in(w),
        )
    }

    #[inline(always)]
    pub fn right(self) -> Self {
        Self::from_fn(
            #[inline(always)]
            |w| self.0[w].shl(1),
        )
    }

    #[inline(always)]
    pub fn left(self) -> Self {
        Self::from_fn(
            #[inline(always)]
            |w| self.0[w].shr(1),
        )
    }

    /// The neighbours of these vertices, some of which are off the board.
    #[inline(always)]
    pub fn neighbours(self) -> Self {
        Self::from_fn(
            #[inline(always)]
            |w| self.neighbours_in(w),
        )
    }

    /// One word of those. Large boards do not fit the registers, so it pays to finish each word before the next.
    #[inline(always)]
    pub fn neighbours_in(&self, w: usize) -> L {
        self.0[w].shl(1).or(self.0[w].shr(1)).or(self.down_in(w)).or(self.up_in(w))
    }

    /// Adds the neighbours that are `within`. What one word gains, the next passes on at once.
    #[inline(always)]
    pub fn grow<const UPWARDS: bool>(&mut self, within: &Self) {
        Self::from_fn(
            #[inline(always)]
            |w| {
                let w = if UPWARDS { w } else { N - 1 - w };
                let (own, within) = (self.0[w], within.0[w]);
                // A carry runs along the whole of a row. The word that has just changed comes last.
                let along = own.or(own.shr(1)).or(within.add(own).xor(within));
                let (ahead, behind) = if UPWARDS {
                    (self.down_in(w), self.up_in(w))
                } else {
                    (self.up_in(w), self.down_in(w))
                };
                self.0[w] = along.or(ahead).or(behind).and(within);
                self.0[w]
            },
        );
    }

    /// Not 0 in the lanes that have a vertex.
    #[inline(always)]
    pub fn folded(self) -> L {
        let mut all = self.0[0];
        for &word in &self.0[1..] {
            all = all.or(word);
        }
        all
    }

    /// All ones in the lanes that have a vertex.
    #[inline(always)]
    pub fn any(self) -> L {
        self.folded().where_nonzero()
    }

    /// All ones in the lanes that have one vertex or none.
    #[inline(always)]
    pub fn at_most_one(self) -> L {
        // A bit that two words share would carry.
        let (all, mut sum) = (self.folded(), L::splat(0));
        for word in self.0 {
            sum = sum.add(word);
        }
        all.and(all.sub(L::splat(1))).or(all.xor(sum)).nonzero().sub(L::splat(1))
    }

    /// Whether no lane has a vertex.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.folded().is_zero()
    }

    /// Empties the lanes in which `mask` is 0.
    #[inline(always)]
    pub fn only(self, mask: L) -> Self {
        self & Bits([mask; N])
    }

    #[inline(always)]
    pub fn count(self) -> L {
        let mut count = L::splat(0);
        for word in self.0 {
            count = count.add(word.count_ones());
        }
        count
    }

    #[inline(always)]
    pub fn lane(self, lane: usize) -> Bits<u64, N> {
        Bits::from_fn(
            #[inline(always)]
            |w| self.0[w].to_array()[lane],
        )
    }

    /// The same vertices in every lane.
    #[inline(always)]
    pub fn splat(one: Bits<u64, N>) -> Self {
        Self::from_fn(
            #[inline(always)]
            |w| L::splat(one.0[w]),
        )
    }
}

impl<const N: usize> Bits<u64, N> {
    #[inline(always)]
    pub fn load(words: &[u64; WORDS]) -> Self {
        Self::from_fn(|w| words[w])
    }

    #[inline(always)]
    pub fn stored(self) -> [u64; WORDS] {
        core::array::from_fn(|w| self.0.get(w).copied().unwrap_or(0))
    }

    /// Every vertex of a board of this size.
    #[inline(always)]
    pub fn board(size: u8) -> Self {
        let mut words = [0; N];
        for row in 0..usize::from(size) {
            words[row % N] |= ((1 << size) - 1) << (row / N * Self::STRIDE as usize);
        }
        Bits(words)
    }

    /// The first line of a board of this size.
    #[inline(always)]
    pub fn edge(size: u8) -> Self {
        let board = Self::board(size);
        board - (board.up() & board.down() & board.left() & board.right())
    }

    /// The vertex of a move that is on the board.
    #[inline(always)]
    pub fn of(mv: Move) -> Self {
        let (row, column) = (usize::from(mv.row), usize::from(mv.column));
        Self::from_fn(|w| u64::from(w == row % N) << (row / N * Self::STRIDE as usize + column))
    }

    /// One of the vertices, if there is any.
    #[cfg(feature = "learned")]
    #[inline(always)]
    pub fn first(self) -> Self {
        let mut found = false;
        Self::from_fn(|w| {
            let lowest = if found { 0 } else { self.0[w] & self.0[w].wrapping_neg() };
            found |= lowest != 0;
            lowest
        })
    }

    /// These vertices, and all of `within` that they reach through it.
    pub fn spread(mut self, within: Self) -> Self {
        loop {
            let more = (self.neighbours() & within) - self;
            if more.is_empty() {
                return self;
            }
            self = self | more;
        }
    }

    /// The vertices, from `a1` along each row.
    #[inline(always)]
    pub fn for_each(self, size: u8, mut each: impl FnMut(Move)) {
        for row in 0..size {
            let slot = u32::from(row) / N as u32;
            let mut columns =
                self.0[usize::from(row) % N] >> (slot * Self::STRIDE) & ((1 << size) - 1);
            while columns != 0 {
                each(Move::at(columns.trailing_zeros() as u8, row));
                columns &= columns - 1;
            }
        }
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $lanes:ident,)*) => {$(
        impl<L: Lanes, const N: usize> $operator for Bits<L, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(#[inline(always)] |w| self.0[w].$lanes(other.0[w]))
            }
        }
    )*};
}

operators!(BitAnd bitand and, BitOr bitor or, BitXor bitxor xor, Sub sub without,);
