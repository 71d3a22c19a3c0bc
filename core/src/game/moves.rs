//! How a move is kept in the pool.

/// The most legal moves that a position may have.
pub const MAX_MOVES: usize = u16::MAX as usize;

/// The greatest code of a move that is not [wide](Move::WIDE).
pub(crate) const MAX_NARROW_CODE: u64 = u16::MAX as u64;

/// A move that can be stored as an integer. Unsigned integers are moves already. On a host, `pleach::AnyGame`
/// takes moves of any type, with no code.
///
/// ```
/// #[derive(Clone, Copy, PartialEq, Debug)]
/// struct Slide { from: u8, to: u8 }
///
/// impl pleach_core::Move for Slide {
///     fn encode(self) -> u64 { u16::from_le_bytes([self.from, self.to]).into() }
///     fn decode(code: u64) -> Slide { Slide { from: code as u8, to: (code >> 8) as u8 } }
/// }
/// # use pleach_core::Move;
/// # assert_eq!(Slide::decode(Slide { from: 3, to: 9 }.encode()), Slide { from: 3, to: 9 });
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the move of a `Game`, which is stored as an integer",
    label = "no unsigned integer, and no `Move`",
    note = "for moves of any type, implement `pleach::AnyGame` in place of `Game`, and start with `AnySearch::builder`",
    note = "or implement `Move` for a `Copy` type of your own, with `encode` and `decode`"
)]
pub trait Move: Copy + PartialEq {
    /// Whether a code can need more than 16 bits. Wide moves cost 8 more bytes a slot.
    const WIDE: bool = false;

    /// The code of this move: below 65,536 unless moves are [`WIDE`](Move::WIDE).
    fn encode(self) -> u64;

    /// The move that has this code. Only codes from [`encode`](Move::encode) are passed.
    fn decode(code: u64) -> Self;
}

macro_rules! integer_moves {
    ($($integer:ty)*) => {$(
        impl Move for $integer {
            const WIDE: bool = <$integer>::BITS > 16;

            #[inline(always)]
            fn encode(self) -> u64 {
                self as u64
            }

            #[inline(always)]
            fn decode(code: u64) -> Self {
                code as Self
            }
        }
    )*};
}

integer_moves!(u8 u16 u32 u64 usize);
