//! The working memory of one batch, which the caller supplies.

use core::ops::DerefMut;

use crate::game::MAX_MOVES;
use crate::policy::choice::SIBLING_WORDS;
use crate::policy::score::LANES;
use crate::tree::TreeError;
use crate::tree::expand::Siblings;

/// A list with a fixed capacity, which starts empty and only grows.
#[doc(hidden)]
pub trait Buffer<T>: DerefMut<Target = [T]> {
    /// The most items that it can hold.
    fn capacity(&self) -> usize;

    /// Appends copies of `value` until it has `len` items: more than now, and within its capacity.
    fn grow(&mut self, len: usize, value: T);
}

/// No other crate can name it, so [`Scratch`] can gain buffers.
pub trait Sealed {}

/// Makes the buffers of a [`Batch`](crate::Batch). Their capacities bound what it can gather. It is
/// [`Inline`], or with `std`, `Heap`.
pub trait Scratch: Sealed {
    /// Holds an item for each playout of a packet. A packet is cut down to fit.
    type Leaves<T: Clone>: Buffer<T>;
    /// Holds an item for each node that a packet passes. Once it is full, the playouts start from
    /// where they are.
    type Steps<T: Clone>: Buffer<T>;
    /// Holds an item for each legal move of one position, in multiples of 16. A position with more
    /// is an [error](crate::TreeError::TooManyMoves).
    type Moves<T: Clone>: Buffer<T>;
    /// Holds the [words](crate::Traces::words) of a packet's traces, if the policy reads them. A packet
    /// is cut down to fit.
    type Traces: Buffer<u64>;

    /// An empty buffer for a packet of up to `packet` playouts.
    fn leaves<T: Clone>(&self, packet: usize) -> Self::Leaves<T>;
    /// An empty buffer for steps.
    fn steps<T: Clone>(&self) -> Self::Steps<T>;
    /// An empty buffer for moves.
    fn moves<T: Clone>(&self) -> Self::Moves<T>;
    /// An empty buffer for traces, of which a whole packet's take so many `words`.
    fn traces(&self, words: usize) -> Self::Traces;
}

/// Buffers inside the batch itself, for use without an allocator. The parameters are the capacities
/// of [`Scratch::Leaves`], [`Scratch::Steps`], [`Scratch::Moves`] and [`Scratch::Traces`].
#[derive(Clone, Copy, Debug)]
pub struct Inline<
    const LEAVES: usize,
    const STEPS: usize,
    const MOVES: usize,
    const TRACES: usize = 0,
>;

impl<const L: usize, const S: usize, const M: usize, const T: usize> Sealed for Inline<L, S, M, T> {}

impl<const LEAVES: usize, const STEPS: usize, const MOVES: usize, const TRACES: usize> Scratch
    for Inline<LEAVES, STEPS, MOVES, TRACES>
{
    type Traces = heapless::Vec<u64, TRACES>;
    type Leaves<T: Clone> = heapless::Vec<T, LEAVES>;
    type Steps<T: Clone> = heapless::Vec<T, STEPS>;
    type Moves<T: Clone> = heapless::Vec<T, MOVES>;

    fn leaves<T: Clone>(&self, _packet: usize) -> Self::Leaves<T> {
        const { assert!(LEAVES > 0, "LEAVES must be at least 1") };
        heapless::Vec::new()
    }

    fn steps<T: Clone>(&self) -> Self::Steps<T> {
        const { assert!(STEPS > LEAVES, "STEPS must be more than LEAVES") };
        heapless::Vec::new()
    }

    fn moves<T: Clone>(&self) -> Self::Moves<T> {
        const { assert!(MOVES > 0 && MOVES.is_multiple_of(16), "MOVES must be 16, 32, 48...") };
        heapless::Vec::new()
    }

    fn traces(&self, _words: usize) -> Self::Traces {
        heapless::Vec::new()
    }
}

impl<T: Clone, const N: usize> Buffer<T> for heapless::Vec<T, N> {
    #[inline(always)]
    fn capacity(&self) -> usize {
        N
    }

    fn grow(&mut self, len: usize, value: T) {
        self.resize(len, value).ok();
    }
}

/// The first `len` items of `buffer`, which is grown with `filler` if need be. `None` if they do
/// not fit.
#[inline(always)]
pub(crate) fn first_items<T>(
    buffer: &mut impl Buffer<T>,
    len: usize,
    filler: impl FnOnce() -> T,
) -> Option<&mut [T]> {
    if buffer.len() < len && len <= buffer.capacity() {
        buffer.grow(len, filler());
    }
    buffer.get_mut(..len)
}

impl<B: Buffer<[u64; SIBLING_WORDS]>> Siblings for B {
    #[inline(always)]
    fn reserve(&mut self, count: usize) -> Result<&mut [u64], TreeError> {
        let limit = MAX_MOVES.min(self.capacity() / LANES * LANES);
        first_items(self, count.next_multiple_of(LANES), || [0; SIBLING_WORDS])
            .map(|siblings| siblings.as_flattened_mut())
            .ok_or(TreeError::TooManyMoves { moves: count, limit })
    }

    #[inline(always)]
    fn words(&mut self) -> &mut [u64] {
        self.as_flattened_mut()
    }
}
