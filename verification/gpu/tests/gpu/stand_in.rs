//! Controlling the stand-in driver.

use std::ffi::{CString, c_char};

fn function<F: Copy>(name: &str) -> F {
    // SAFETY: each caller names the type that the stand-in gives the function.
    *unsafe { cudarc::driver::sys::culib().get::<F>(name) }.expect("the driver is the stand-in")
}

pub fn set(options: &str) {
    function::<extern "C" fn(*const c_char)>("stand_in_set")(
        CString::new(options).unwrap().as_ptr(),
    );
}

pub fn count(name: &str) -> u64 {
    function::<extern "C" fn(*const c_char) -> u64>("stand_in_count")(
        CString::new(name).unwrap().as_ptr(),
    )
}

/// The block, the thread and the code of each `TRACE` since the last call.
pub fn trace() -> Vec<(u32, u32, u64)> {
    type All = Vec<(u32, u32, u64)>;
    extern "C" fn push(all: &mut All, block: u32, thread: u32, code: u64) {
        all.push((block, thread, code));
    }
    let mut all = Vec::new();
    function::<extern "C" fn(extern "C" fn(&mut All, u32, u32, u64), &mut All)>("stand_in_trace")(
        push, &mut all,
    );
    all
}

/// Runs `test` with these options. It must break no rule of the driver, and let go of every context.
pub fn with<T>(options: &str, test: impl FnOnce() -> T) -> T {
    set(options);
    let faults = || {
        (
            count("violation"),
            count("cuDevicePrimaryCtxRetain") - count("cuDevicePrimaryCtxRelease_v2"),
        )
    };
    let before = faults();
    let value = test();
    assert_eq!(faults(), before, "violations and holds on contexts, with '{options}'");
    value
}
