//! A batch's working memory on a host.

use core::ops::{Deref, DerefMut};
use std::vec::Vec;

use super::{Buffer, Scratch};
use crate::game::MAX_MOVES;

/// Working memory for [`Tree::batch`](crate::Tree::batch), from the heap. It needs the `std` feature.
///
/// It has room for any packet, for any number of legal moves that a tree can hold, and for 262,144
/// steps down the tree in one packet.
#[derive(Clone, Copy, Debug)]
pub struct Heap {
    reserves: bool,
}

impl Heap {
    /// All is reserved at once, so the search never allocates, and touched only as it is needed.
    pub const RESERVED: Heap = Heap { reserves: true };

    /// Memory is allocated as it is first needed. For thousands of batches that is far quicker.
    pub const GROWING: Heap = Heap { reserves: false };

    /// The most steps in one packet.
    pub(super) const STEPS: usize = 1 << 18;

    /// If the system refuses, the capacity is 0, which a batch reports as an error.
    fn buffer<T>(self, capacity: usize) -> HeapBuffer<T> {
        let mut items = Vec::new();
        let refused = self.reserves && items.try_reserve_exact(capacity).is_err();
        HeapBuffer(items, if refused { 0 } else { capacity })
    }
}

impl super::scratch::Sealed for Heap {}

impl Scratch for Heap {
    type Leaves<T: Clone> = HeapBuffer<T>;
    type Steps<T: Clone> = HeapBuffer<T>;
    type Moves<T: Clone> = HeapBuffer<T>;
    type Traces = HeapBuffer<u64>;

    fn leaves<T: Clone>(&self, packet: usize) -> HeapBuffer<T> {
        self.buffer(packet)
    }

    fn steps<T: Clone>(&self) -> HeapBuffer<T> {
        self.buffer(Heap::STEPS)
    }

    fn moves<T: Clone>(&self) -> HeapBuffer<T> {
        self.buffer(MAX_MOVES + 1)
    }

    fn traces(&self, words: usize) -> HeapBuffer<u64> {
        self.buffer(words)
    }
}

/// A vector, and the most items that it may have.
#[derive(Debug)]
pub struct HeapBuffer<T>(Vec<T>, usize);

impl<T: Clone> Buffer<T> for HeapBuffer<T> {
    #[inline(always)]
    fn capacity(&self) -> usize {
        self.1
    }

    #[cold]
    fn grow(&mut self, len: usize, value: T) {
        self.0.resize(len, value);
    }
}

impl<T> Deref for HeapBuffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for HeapBuffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
