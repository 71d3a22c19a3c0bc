//! What the stand-in pretends to be, the faults that it injects, and what tests can ask of it.

use std::ffi::{CStr, c_char};

use crate::state::{Code, state};

/// Written as `name=value`, with spaces between.
pub struct Options {
    pub devices: i32,
    /// As `cuDriverGetVersion` gives it.
    pub driver: i32,
    pub architecture: i32,
    /// The largest block that any kernel allows.
    pub threads: u32,
    /// The queries that find an event not ready.
    pub late: u32,
    /// `fail=FUNCTION:N:CODE`: its Nth call from now fails with that code.
    pub fail: Option<(String, u32, Code)>,
    /// `crash=N:CODE`: the Nth kernel from now ruins its context, which then gives that code.
    pub crash: Option<(u32, Code)>,
    /// `flip=1`: each kernel's last argument is corrupted.
    pub flip: bool,
    /// `trace=1`: what kernels pass to `TRACE` is kept.
    pub trace: bool,
}

impl Options {
    pub fn read(text: &str) -> Options {
        let parts = |name: &str| {
            let value = text.split(' ').find_map(|word| word.strip_prefix(name)?.strip_prefix('='));
            value.map(|value| value.split(':').collect::<Vec<_>>())
        };
        let number = |text: &str| text.parse::<u32>().expect("an option's value is a number");
        let or = |name, usual| parts(name).map_or(usual, |parts| number(parts[0]));
        Options {
            devices: or("devices", 2) as i32,
            driver: or("driver", 12090) as i32,
            architecture: or("architecture", 80) as i32,
            threads: or("threads", 1024),
            late: or("late", 2),
            fail: parts("fail").map(|parts| (parts[0].into(), number(parts[1]), number(parts[2]))),
            crash: parts("crash").map(|parts| (number(parts[0]), number(parts[1]))),
            flip: or("flip", 0) == 1,
            trace: or("trace", 0) == 1,
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn stand_in_set(options: *const c_char) {
    state().options = Options::read(&unsafe { CStr::from_ptr(options) }.to_string_lossy());
}

/// How often a function has been called, or there has been a `violation` or a `kernel on N`.
#[unsafe(no_mangle)]
unsafe extern "C" fn stand_in_count(name: *const c_char) -> u64 {
    *state().counts.get(&*unsafe { CStr::from_ptr(name) }.to_string_lossy()).unwrap_or(&0)
}

/// Passes each block, thread and code that was traced since the last time to `each`.
#[unsafe(no_mangle)]
extern "C" fn stand_in_trace(each: extern "C" fn(*mut (), u32, u32, u64), context: *mut ()) {
    let trace = std::mem::take(&mut state().trace);
    trace.into_iter().for_each(|(block, thread, code)| each(context, block, thread, code));
}
