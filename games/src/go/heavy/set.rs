//! Collections of a field's points.

use core::ops::{BitOrAssign, Deref, Index, IndexMut};

/// More than the points of the largest field, frame and all.
const POINTS: usize = 512;

/// A value for each point. Indices wrap round, which costs less than checking them.
#[derive(Clone)]
pub(super) struct Map<T>(pub [T; POINTS]);

impl<T> Index<usize> for Map<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, point: usize) -> &T {
        &self.0[point % POINTS]
    }
}

impl<T> IndexMut<usize> for Map<T> {
    #[inline(always)]
    fn index_mut(&mut self, point: usize) -> &mut T {
        &mut self.0[point % POINTS]
    }
}

/// Points of the board, as bits. Iterating takes them out, the lowest first.
#[derive(Clone, Copy)]
pub(super) struct Set<const N: usize>([u64; N]);

impl<const N: usize> Set<N> {
    pub const NONE: Self = Set([0; N]);

    /// The word of a point. Neither way needs a check or a division.
    #[inline(always)]
    fn word(point: usize) -> usize {
        if N.is_power_of_two() { point / 64 % N } else { (point / 64).min(N - 1) }
    }

    /// Adds the point, and returns whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, point: usize) -> bool {
        let new = !self.contains(point);
        self.0[Self::word(point)] |= 1 << (point % 64);
        new
    }

    /// Takes the point out, and returns whether it was there.
    #[inline(always)]
    pub fn remove(&mut self, point: usize) -> bool {
        let had = self.contains(point);
        self.0[Self::word(point)] &= !(1 << (point % 64));
        had
    }

    /// Changes whether it has the point if `wanted`, without a branch.
    #[inline(always)]
    pub fn toggle_if(&mut self, wanted: bool, point: usize) {
        self.0[Self::word(point)] ^= u64::from(wanted) << (point % 64);
    }

    /// Adds the point if `wanted`, without a branch.
    #[inline(always)]
    pub fn insert_if(&mut self, wanted: bool, point: usize) {
        self.0[Self::word(point)] |= u64::from(wanted) << (point % 64);
    }

    /// Adds these points if `wanted`, without a branch.
    #[inline(always)]
    pub fn extend_if(&mut self, wanted: bool, other: &Self) {
        let mask = u64::from(wanted).wrapping_neg();
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more & mask);
    }

    #[inline(always)]
    pub fn contains(&self, point: usize) -> bool {
        self.0[Self::word(point)] >> (point % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn size(&self) -> u16 {
        self.0.iter().map(|word| word.count_ones() as u16).sum()
    }
}

impl<const N: usize> BitOrAssign for Set<N> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(word, more)| *word |= more);
    }
}

impl<const N: usize> Iterator for Set<N> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let (index, word) = self.0.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
        let point = 64 * index + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some(point)
    }
}

/// A few points in order. Any beyond the sixteenth are dropped.
#[derive(Default)]
pub(super) struct List {
    points: [u16; 16],
    len: usize,
}

impl List {
    #[inline(always)]
    pub fn push(&mut self, point: usize) {
        self.push_if(true, point);
    }

    /// Adds the point if `wanted`, without a branch on that.
    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, point: usize) {
        if let Some(slot) = self.points.get_mut(self.len) {
            (*slot, self.len) = (point as u16, self.len + usize::from(wanted));
        }
    }

    /// Takes out the point at `index`, and puts the last in its place.
    #[inline(always)]
    pub fn take(&mut self, index: usize) -> usize {
        self.len -= 1;
        let last = self.points[self.len];
        core::mem::replace(&mut self.points[index], last).into()
    }
}

impl Deref for List {
    type Target = [u16];

    #[inline(always)]
    fn deref(&self) -> &[u16] {
        &self.points[..self.len]
    }
}
