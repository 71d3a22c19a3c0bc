//! The pages of a forest, which the next forest of the same thread may use again.
//!
//! To have the system clear and map a page takes longer than a small search takes to fill it. So a program that builds a
//! forest for each move would spend most of its time on that.

use std::cell::RefCell;
use std::collections::VecDeque;

use pleach_core::AtomicU64;

use crate::{Error, Pages};

/// The most bytes that a thread keeps. A reservation within this is also in huge pages, so all of it takes memory.
pub(super) const DENSE: usize = 128 << 20;

thread_local! {
    /// The oldest first.
    static SPARE: RefCell<VecDeque<Pages>> = const { RefCell::new(VecDeque::new()) };
}

/// Words that may hold anything. They are gone only while it is dropped.
pub(super) struct Reservation(Option<Pages>);

fn bytes_of(pages: &Pages) -> usize {
    size_of_val(pages.as_ref())
}

impl Reservation {
    /// At least so many `bytes`, and at most twice that.
    pub fn new(bytes: usize) -> Result<Reservation, Error> {
        let spare = SPARE.try_with(|spare| {
            let spare = &mut *spare.borrow_mut();
            spare.remove(
                spare.iter().position(|pages| (bytes..=2 * bytes).contains(&bytes_of(pages)))?,
            )
        });
        let new =
            || if bytes <= DENSE { Pages::huge(bytes as u64) } else { Pages::small(bytes as u64) };
        spare.ok().flatten().map_or_else(new, Ok).map(|pages| Reservation(Some(pages)))
    }

    #[inline(always)]
    pub fn words(&self) -> &[AtomicU64] {
        self.0.as_ref().map_or(&[], Pages::as_ref)
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        let Some(pages) = self.0.take().filter(|pages| bytes_of(pages) <= DENSE) else { return };
        let keep = |spare: &RefCell<VecDeque<Pages>>| {
            let spare = &mut *spare.borrow_mut();
            spare.push_back(pages);
            while spare.len() > 16 || spare.iter().map(bytes_of).sum::<usize>() > DENSE {
                spare.pop_front();
            }
        };
        // A thread that is ending keeps nothing.
        SPARE.try_with(keep).ok();
    }
}

#[test]
fn a_thread_uses_its_pages_again_and_keeps_only_so_many() {
    let place = |bytes| Reservation::new(bytes).unwrap().words().as_ptr();
    let first = place(40_000);
    assert_eq!([place(40_000), place(30_000)], [first; 2]);
    assert!(place(50_000) != first && place(10_000) != first);
    let large = [(); 3].map(|()| Reservation::new(DENSE / 2).unwrap());
    drop((large, Reservation::new(DENSE + 8).unwrap()));
    assert_eq!(
        SPARE.with_borrow(|spare| Vec::from_iter(spare.iter().map(bytes_of))),
        [DENSE / 2; 2]
    );
}
