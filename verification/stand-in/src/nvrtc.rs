//! Passing NVRTC's calls on to the real one, and noting which source each image came from.

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char};
use std::sync::{LazyLock, Mutex};

use libloading::Library;

use crate::state::Handle;

#[derive(Clone, Default)]
pub struct Program {
    pub source: String,
    pub ptx: String,
    cubin: Vec<u8>,
}

impl Program {
    pub fn architecture(&self) -> i32 {
        let target =
            self.ptx.lines().find_map(|line| line.strip_prefix(".target sm_")?.parse().ok());
        target.expect("PTX names its target")
    }
}

static OPEN: Mutex<BTreeMap<Handle, String>> = Mutex::new(BTreeMap::new());
static COMPILED: Mutex<Vec<Program>> = Mutex::new(Vec::new());
static REAL: LazyLock<Library> = LazyLock::new(|| {
    let path = std::env::var("STAND_IN_NVRTC").expect("STAND_IN_NVRTC names the real library");
    unsafe { Library::new(&path) }.expect("the real NVRTC loads")
});

/// Exports each function, which calls the real one and then, if that succeeded, its own body.
macro_rules! pass_on {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) $after:block)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $kind),*) -> u32 {
            let real = unsafe { REAL.get::<unsafe extern "C" fn($($kind),*) -> u32>(stringify!($name)) };
            let code = unsafe { real.expect("NVRTC has it")($($argument),*) };
            if code == 0 $after
            code
        }
    )*};
}

pass_on! {
    fn nvrtcVersion(major: *mut i32, minor: *mut i32) {}
    fn nvrtcGetNumSupportedArchs(count: *mut i32) {}
    fn nvrtcGetSupportedArchs(list: *mut i32) {}
    fn nvrtcDestroyProgram(program: *mut Handle) {}
    fn nvrtcGetProgramLogSize(program: Handle, size: *mut usize) {}
    fn nvrtcGetProgramLog(program: Handle, log: *mut u8) {}
    fn nvrtcGetPTXSize(program: Handle, size: *mut usize) {}
    fn nvrtcGetPTX(program: Handle, ptx: *mut u8) {}
    fn nvrtcGetCUBINSize(program: Handle, size: *mut usize) {}
    fn nvrtcGetCUBIN(program: Handle, cubin: *mut u8) {}

    fn nvrtcCreateProgram(program: *mut Handle, source: *const c_char, name: usize, count: i32, headers: usize, names: usize) {
        let (program, source) = unsafe { (*program, CStr::from_ptr(source)) };
        OPEN.lock().unwrap().insert(program, source.to_string_lossy().into());
    }

    fn nvrtcCompileProgram(program: Handle, count: i32, options: usize) {
        let source = OPEN.lock().unwrap()[&program].clone();
        let ptx = String::from_utf8(output(program, nvrtcGetPTXSize, nvrtcGetPTX)).expect("PTX is text");
        let cubin = output(program, nvrtcGetCUBINSize, nvrtcGetCUBIN);
        COMPILED.lock().unwrap().push(Program { source, ptx, cubin });
    }
}

type Getter<T> = unsafe extern "C" fn(Handle, *mut T) -> u32;

fn output(program: Handle, size: Getter<usize>, bytes: Getter<u8>) -> Vec<u8> {
    let mut len = 0;
    unsafe { size(program, &mut len) };
    let mut output = vec![0; len];
    unsafe { bytes(program, output.as_mut_ptr()) };
    output
}

/// In the form of `cuDriverGetVersion`.
pub fn version() -> i32 {
    let (mut major, mut minor) = (0, 0);
    unsafe { nvrtcVersion(&mut major, &mut minor) };
    1000 * major + 10 * minor
}

/// The program that `image` came from, and whether it is the PTX, with its final zero.
pub unsafe fn program_of(image: *const u8) -> Option<(Program, bool)> {
    // An image has no length, so it is read only up to the first difference.
    let is = |bytes: &[u8]| {
        !bytes.is_empty()
            && bytes.iter().enumerate().all(|(at, &byte)| unsafe { *image.add(at) } == byte)
    };
    let compiled = COMPILED.lock().unwrap();
    let found =
        compiled.iter().rev().find(|program| is(program.ptx.as_bytes()) || is(&program.cubin));
    found.map(|program| (program.clone(), is(program.ptx.as_bytes())))
}
