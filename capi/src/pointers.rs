//! The caller's pointers, checked as far as they can be.

use crate::PleachStatus;
use crate::status::Outcome;

pub fn check<T>(pointer: *const T, name: &str) -> Outcome {
    PleachStatus::Null.unless(!pointer.is_null(), format_args!("{name} is null"))?;
    let cause = format_args!("{name} must be aligned to {} bytes", align_of::<T>());
    PleachStatus::Misaligned.unless(pointer.is_aligned(), cause)
}

/// # Safety
///
/// If `pointer` passes the checks, it is valid for `'a`.
pub unsafe fn shared<'a, T>(pointer: *const T, name: &str) -> Outcome<&'a T> {
    // SAFETY: checked, and otherwise promised.
    check(pointer, name).map(|()| unsafe { &*pointer })
}

/// A null `pointer` will do for no items.
///
/// # Safety
///
/// If `pointer` passes the checks, `len` items there are valid for `'a`.
pub unsafe fn items<'a, T>(pointer: *const T, len: usize, name: &str) -> Outcome<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check(pointer, name)?;
    let fits = len <= isize::MAX as usize / size_of::<T>();
    PleachStatus::BadArgument
        .unless(fits, format_args!("{name} is longer than any buffer can be"))?;
    // SAFETY: checked, and otherwise promised.
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

/// A place for a result, which is checked before any work is done.
pub struct Out<T>(*mut T);

impl<T> Out<T> {
    /// # Safety
    ///
    /// If `pointer` passes the checks, it can be written for as long as this lives.
    pub unsafe fn new(pointer: *mut T, name: &str) -> Outcome<Out<T>> {
        check(pointer, name).map(|()| Out(pointer))
    }

    /// For a result that the caller need not want.
    ///
    /// # Safety
    ///
    /// As for [`Out::new`].
    pub unsafe fn optional(pointer: *mut T, name: &str) -> Outcome<Out<T>> {
        if pointer.is_null() {
            Ok(Out(pointer))
        } else {
            check(pointer, name).map(|()| Out(pointer))
        }
    }

    pub fn set(self, value: T) {
        if !self.0.is_null() {
            // SAFETY: promised when it was made.
            unsafe { self.0.write(value) }
        }
    }
}

/// Checks the first field of a struct that may grow, before any more of it is read.
pub fn check_size<T>(size: usize, name: &str) -> Outcome {
    let own = size_of::<T>();
    let cause =
        format_args!("the size of {name} must be its sizeof, {own} in this version, not {size}");
    (if size < own { PleachStatus::TooSmall } else { PleachStatus::BadArgument })
        .unless(size == own, cause)
}

/// Copies a struct whose first field is its size.
///
/// # Safety
///
/// If `pointer` passes the checks, as many bytes as that field says are valid, and make a `T`.
pub unsafe fn sized<T: Copy>(pointer: *const T, name: &str) -> Outcome<T> {
    check(pointer, name)?;
    // SAFETY: checked, and the first field is there in every version.
    check_size::<T>(unsafe { pointer.cast::<usize>().read() }, name)?;
    // SAFETY: all of it is there.
    Ok(unsafe { pointer.read() })
}
