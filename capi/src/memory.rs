//! A tree's memory: the caller's, or the library's own.

use std::alloc::{Layout, alloc_zeroed, dealloc};
use std::ffi::c_void;

use pleach_core::AtomicU64;

use crate::status::Outcome;
use crate::{PleachStatus, pointers};

pub struct Memory {
    words: &'static [AtomicU64],
    /// Present if the words are to be freed with the tree.
    owned: Option<Layout>,
}

impl Memory {
    /// The system gives zeroed pages as they are first touched.
    pub fn allocate(bytes: usize) -> Outcome<Memory> {
        if bytes < 8 {
            return Ok(Memory { words: &[], owned: None });
        }
        let refused =
            || PleachStatus::OutOfMemory.because(format_args!("the system refused {bytes} bytes"));
        let layout = Layout::array::<AtomicU64>(bytes / 8).map_err(|_| refused())?;
        // SAFETY: the layout is not empty.
        let start = unsafe { alloc_zeroed(layout) };
        // SAFETY: zeroes are valid words, which last until `drop`, and are never lent for longer.
        let words =
            unsafe { pointers::items(start.cast(), bytes / 8, "") }.map_err(|_| refused())?;
        Ok(Memory { words, owned: Some(layout) })
    }

    /// # Safety
    ///
    /// If `start` passes the checks, `bytes` there are for this alone, as long as it lives.
    pub unsafe fn borrow(start: *mut c_void, bytes: usize) -> Outcome<Memory> {
        pointers::check(start.cast::<AtomicU64>(), "memory")?;
        // SAFETY: promised. A tree writes each word before it reads it.
        let words = unsafe { pointers::items(start.cast(), bytes / 8, "memory") }?;
        Ok(Memory { words, owned: None })
    }
}

impl AsRef<[AtomicU64]> for Memory {
    fn as_ref(&self) -> &[AtomicU64] {
        self.words
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(layout) = self.owned {
            // SAFETY: `allocate` got these words with this layout.
            unsafe { dealloc(std::mem::take(&mut self.words).as_ptr().cast_mut().cast(), layout) }
        }
    }
}
