//! A Vulkan driver that passes every call on to the one at the path `FAULTY_REAL`. So a test has a second adapter, named
//! "Faulty", which can fail as a real GPU does.
//!
//! | Environment variable | Effect |
//! |---|---|
//! | `FAULTY=CALL:N:CODE`, or [`faulty_set`] | The Nth call of that name does nothing, and returns this code. If that is a lost device, the later ones do too |
//! | `FAULTY_DISCRETE` | It says that it is a discrete GPU |

#![cfg(target_os = "linux")]

use std::ffi::{CStr, c_char};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex};

/// Every function that is wrapped takes at most six integers or pointers, which are passed in registers.
type Function = unsafe extern "C" fn(usize, usize, usize, usize, usize, usize) -> i32;
type Finder = unsafe extern "C" fn(usize, *const c_char) -> Option<Function>;

const DEVICE_LOST: i32 = -4;

/// The functions that are wrapped. The first three are changed, and the others can fail.
const NAMES: [&str; 12] = [
    "vkGetDeviceProcAddr",
    "vkGetPhysicalDeviceProperties",
    "vkGetPhysicalDeviceProperties2",
    "vkCreateDevice",
    "vkCreateComputePipelines",
    "vkCreateBuffer",
    "vkAllocateMemory",
    "vkQueueSubmit",
    "vkGetSemaphoreCounterValue",
    "vkWaitSemaphores",
    "vkCmdDispatch",
    "vkQueueWaitIdle",
];
const WRAPPERS: [Function; NAMES.len()] = [
    DEVICE_FINDER,
    properties::<1>,
    properties::<2>,
    failing::<3>,
    failing::<4>,
    failing::<5>,
    failing::<6>,
    failing::<7>,
    failing::<8>,
    failing::<9>,
    failing::<10>,
    failing::<11>,
];
// SAFETY: the loader calls it by its own type.
const DEVICE_FINDER: Function = unsafe { std::mem::transmute(device_finder as Finder) };
static REAL: [AtomicUsize; NAMES.len()] = [const { AtomicUsize::new(0) }; _];

static DRIVER: LazyLock<libloading::Library> = LazyLock::new(|| {
    // SAFETY: it is a Vulkan driver, which is made to be loaded so.
    unsafe { libloading::Library::new(std::env::var("FAULTY_REAL").unwrap()) }.unwrap()
});

/// The call that is to fail, how many of its calls come before that, and the code.
static FAULT: LazyLock<Mutex<Option<(String, i64, i32)>>> =
    LazyLock::new(|| Mutex::new(parse(&std::env::var("FAULTY").unwrap_or_default())));

fn parse(text: &str) -> Option<(String, i64, i32)> {
    let [name, time, code] = text.split(':').collect::<Vec<_>>().try_into().ok()?;
    Some((name.into(), time.parse::<i64>().unwrap() - 1, code.parse().unwrap()))
}

/// Replaces the fault. With no text there is none.
///
/// # Safety
///
/// `text` is a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn faulty_set(text: *const c_char) {
    // SAFETY: as the caller says.
    *FAULT.lock().unwrap() = parse(unsafe { CStr::from_ptr(text) }.to_str().unwrap());
}

/// # Safety
///
/// As Vulkan's loader calls it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vk_icdNegotiateLoaderICDInterfaceVersion(version: *mut u32) -> i32 {
    type Negotiate = unsafe extern "C" fn(*mut u32) -> i32;
    // SAFETY: that is the function's type.
    unsafe { DRIVER.get::<Negotiate>("vk_icdNegotiateLoaderICDInterfaceVersion").unwrap()(version) }
}

/// # Safety
///
/// As Vulkan's loader calls it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vk_icdGetInstanceProcAddr(
    instance: usize,
    name: *const c_char,
) -> Option<Function> {
    // SAFETY: that is the function's type, and the name is a C string.
    unsafe {
        wrapped(DRIVER.get::<Finder>("vk_icdGetInstanceProcAddr").unwrap()(instance, name), name)
    }
}

/// `name` is a C string.
unsafe fn wrapped(real: Option<Function>, name: *const c_char) -> Option<Function> {
    // SAFETY: as the caller says.
    let name = unsafe { CStr::from_ptr(name) }.to_str().ok()?.trim_end_matches("KHR");
    let Some(index) = NAMES.iter().position(|&each| each == name) else { return real };
    REAL[index].store(real? as usize, Relaxed);
    Some(WRAPPERS[index])
}

/// `F` is the type of the function that has been [`wrapped`] at this index.
unsafe fn real<F>(index: usize) -> F {
    // SAFETY: as the caller says.
    unsafe { std::mem::transmute_copy(&REAL[index].load(Relaxed)) }
}

unsafe extern "C" fn device_finder(device: usize, name: *const c_char) -> Option<Function> {
    // SAFETY: that is the function's type, and the name is a C string.
    unsafe { wrapped(real::<Finder>(0)(device, name), name) }
}

/// The start of `VkPhysicalDeviceProperties`.
#[repr(C)]
struct Properties {
    versions_and_ids: [u32; 4],
    kind: u32,
    name: [u8; 7],
}

unsafe extern "C" fn properties<const INDEX: usize>(
    device: usize,
    all: usize,
    _: usize,
    _: usize,
    _: usize,
    _: usize,
) -> i32 {
    // SAFETY: the call has filled the structure. In its second version, a type and a pointer come first.
    let properties = unsafe {
        real::<Function>(INDEX)(device, all, 0, 0, 0, 0);
        &mut *((all + 16 * (INDEX - 1)) as *mut Properties)
    };
    properties.name = *b"Faulty\0";
    if std::env::var_os("FAULTY_DISCRETE").is_some() {
        properties.kind = 2;
    }
    0
}

unsafe extern "C" fn failing<const INDEX: usize>(
    a: usize,
    b: usize,
    c: usize,
    d: usize,
    e: usize,
    f: usize,
) -> i32 {
    static QUEUE: AtomicUsize = AtomicUsize::new(0);
    let mut fault = FAULT.lock().unwrap();
    if NAMES[INDEX] == "vkQueueSubmit" {
        QUEUE.store(a, Relaxed);
    }
    if let Some((name, before, code)) = &mut *fault {
        *before -= i64::from(name == NAMES[INDEX]);
        let is_now = *before == -1 && name == NAMES[INDEX];
        if is_now && *code == DEVICE_LOST {
            // SAFETY: a lost device runs nothing more, so the real one must finish. Its queue was the last to be used, and
            // the lock keeps other calls from it.
            unsafe { real::<Function>(NAMES.len() - 1)(QUEUE.load(Relaxed), 0, 0, 0, 0, 0) };
        }
        if is_now || *before < 0 && *code == DEVICE_LOST {
            return *code;
        }
    }
    // SAFETY: the arguments are passed on as they came.
    unsafe { real::<Function>(INDEX)(a, b, c, d, e, f) }
}
