//! Added to the scratch copy of the core: each read-modify-write as a load and then a store.

use crate::sync::{AtomicU32, AtomicU64, Ordering};

pub trait Split<T: Copy + Ord + core::ops::BitOr<Output = T>> {
    fn split_fetch_update(
        &self,
        order: Ordering,
        failure: Ordering,
        update: impl FnOnce(T) -> Option<T>,
    ) -> Result<T, T>;
    fn split_fetch_add(&self, value: T, order: Ordering) -> T;
    fn split_fetch_sub(&self, value: T, order: Ordering) -> T;

    fn split_fetch_max(&self, value: T, order: Ordering) -> T {
        self.split_change(order, |old| old.max(value))
    }

    fn split_fetch_or(&self, value: T, order: Ordering) -> T {
        self.split_change(order, |old| old | value)
    }

    fn split_compare_exchange(
        &self,
        seen: T,
        new: T,
        order: Ordering,
        _: Ordering,
    ) -> Result<T, T> {
        self.split_fetch_update(order, order, |old| (old == seen).then_some(new))
    }

    fn split_change(&self, order: Ordering, change: impl FnOnce(T) -> T) -> T {
        self.split_fetch_update(order, order, |old| Some(change(old))).unwrap_or_else(|old| old)
    }
}

macro_rules! split {
    ($($atomic:ty: $integer:ty),*) => {$(
        impl Split<$integer> for $atomic {
            /// The orderings are made no weaker, so that only atomicity is lost.
            fn split_fetch_update(
                &self,
                _: Ordering,
                _: Ordering,
                update: impl FnOnce($integer) -> Option<$integer>,
            ) -> Result<$integer, $integer> {
                let old = self.load(Ordering::Acquire);
                self.store(update(old).ok_or(old)?, Ordering::Release);
                Ok(old)
            }

            fn split_fetch_add(&self, value: $integer, order: Ordering) -> $integer {
                self.split_change(order, |old| old.wrapping_add(value))
            }

            fn split_fetch_sub(&self, value: $integer, order: Ordering) -> $integer {
                self.split_change(order, |old| old.wrapping_sub(value))
            }
        }
    )*};
}

split!(AtomicU32: u32, AtomicU64: u64);
