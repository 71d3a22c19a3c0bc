//! Calling the driver: its errors, its start, and making a context current.
//!
//! These are cudarc's raw calls. Its safe layer cannot tell a failed event from one that is not
//! ready, and its pinned memory is slow to read.

use std::sync::OnceLock;

use cudarc::driver::sys::{self, CUcontext, CUdevice};

use crate::{Error, Version};

/// Calls a function of the driver, and names it in the error. It must be in an `unsafe` block.
macro_rules! call {
    ($function:ident($($argument:expr),* $(,)?)) => {
        match cudarc::driver::sys::$function($($argument),*) {
            cudarc::driver::sys::CUresult::CUDA_SUCCESS => Ok(()),
            result => Err($crate::Error::of_call(stringify!($function), result)),
        }
    };
}
pub(crate) use call;

/// Starts the driver, and returns the newest CUDA that it runs. No other call may come first, as
/// cudarc panics where the library or a function is missing.
pub fn start() -> Result<Version, Error> {
    static PRESENT: OnceLock<bool> = OnceLock::new();
    let mut number = 0;
    // SAFETY: loading the driver runs nothing unsound, and every version of it has these two calls.
    unsafe {
        if !PRESENT.get_or_init(|| sys::is_culib_present()) {
            return Err(Error::NoDriver);
        }
        call!(cuDriverGetVersion(&mut number))?;
        let driver = Version(number as u32 / 1000, number as u32 % 1000 / 10);
        if driver < Version::OLDEST {
            return Err(Error::OldDriver { driver, needed: Version::OLDEST });
        }
        call!(cuInit(0)).map(|()| driver)
    }
}

/// A hold on a device's primary context, which other libraries in the process share.
pub struct Context {
    device: CUdevice,
    raw: CUcontext,
}

// SAFETY: the driver lets any threads use a context, also at once.
unsafe impl Send for Context {}
// SAFETY: likewise.
unsafe impl Sync for Context {}

impl Context {
    /// The driver must have [started](start).
    pub fn retain(device: CUdevice) -> Result<Context, Error> {
        let mut raw = std::ptr::null_mut();
        // SAFETY: the pointer is to what the call writes.
        unsafe { call!(cuDevicePrimaryCtxRetain(&mut raw, device)) }
            .map(|()| Context { device, raw })
    }

    /// Runs `work` with this context current, and then gives the thread back the one that it had.
    pub fn enter<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        struct Entered;
        impl Drop for Entered {
            fn drop(&mut self) {
                // SAFETY: this pops what `enter` pushed on this thread.
                unsafe { call!(cuCtxPopCurrent_v2(&mut std::ptr::null_mut())) }.ok();
            }
        }
        // SAFETY: the context is retained for as long as `self` lives.
        unsafe { call!(cuCtxPushCurrent_v2(self.raw)) }?;
        let _entered = Entered;
        work()
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: this releases the one hold that `retain` took.
        unsafe { call!(cuDevicePrimaryCtxRelease_v2(self.device)) }.ok();
    }
}
