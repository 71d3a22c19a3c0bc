//! Loading kernels, and launching them with arguments that fit their PTX.

use std::ffi::{CStr, c_char};
use std::sync::Arc;

use crate::emulator::Emulated;
use crate::memory::Side;
use crate::nvrtc::{self, Program};
use crate::state::{Failure, Handle, Outcome, State, driver_calls, known, put, require};
use crate::streams::{Operation, stream};

const NO_BINARY_FOR_GPU: u32 = 209;
const UNSUPPORTED_PTX_VERSION: u32 = 222;
const NOT_FOUND: u32 = 500;
const LAUNCH_OUT_OF_RESOURCES: u32 = 701;

/// It has one function, whose handle is the module's plus 1.
pub struct Module {
    program: Program,
    /// Once it has been looked up: its code, and the number of its parameters.
    function: Option<(Arc<Emulated>, usize)>,
}

/// The type of each parameter of a kernel.
fn signature<'a>(ptx: &'a str, name: &str) -> Option<Vec<&'a str>> {
    let list = ptx.split_once(&format!(".entry {name}("))?.1.split_once(')')?.0;
    list.split(',').map(|parameter| parameter.split_whitespace().nth(1)).collect()
}

fn function_of(state: &mut State, handle: Handle) -> Outcome<(Arc<Emulated>, usize)> {
    let module = state.current()?.modules.get(&handle.wrapping_sub(1));
    known(module.and_then(|module| module.function.clone()), "function in this context")
}

/// The packed buffer of arguments in `extra`.
unsafe fn packed(mut extra: *const usize) -> Outcome<(*const usize, usize)> {
    let (mut buffer, mut size) = (None, None);
    loop {
        match unsafe { *extra } {
            0 => return known(buffer.zip(size), "buffer of arguments with its size"),
            1 => buffer = Some(unsafe { *extra.add(1) } as *const usize),
            2 => size = Some(unsafe { *(*extra.add(1) as *const usize) }),
            _ => return known(None, "mark in extra"),
        }
        extra = unsafe { extra.add(2) };
    }
}

driver_calls! {
    fn cuModuleLoadData(state, target: *mut Handle, image: *const u8) {
        state.current()?;
        let (program, is_ptx) = known(unsafe { nvrtc::program_of(image) }, "image from NVRTC")?;
        let (built, present) = (program.architecture(), state.options.architecture);
        let (compiler, driver) = (nvrtc::version(), state.options.driver);
        if is_ptx && compiler > driver {
            return Err(Failure::Code(UNSUPPORTED_PTX_VERSION));
        } else if built > present || !is_ptx && (built / 10 != present / 10 || compiler / 1000 > driver / 1000) {
            return Err(Failure::Code(NO_BINARY_FOR_GPU));
        }
        state.count(if is_ptx { "ptx" } else { "cubin" });
        let handle = state.new_handle();
        state.current()?.modules.insert(handle, Module { program, function: None });
        unsafe { put(target, handle) }
    }

    fn cuModuleUnload(state, handle: Handle) {
        let context = state.current()?;
        require(context.streams.values().all(|stream| stream.waiting.is_empty()), "unloaded while a stream has work")?;
        known(context.modules.remove(&handle), "module in this context").map(drop)
    }

    fn cuModuleGetFunction(state, target: *mut Handle, handle: Handle, name: *const c_char) {
        let module = known(state.current()?.modules.get_mut(&handle), "module in this context")?;
        let name = unsafe { CStr::from_ptr(name) }.to_string_lossy();
        let types = signature(&module.program.ptx, &name).ok_or(Failure::Code(NOT_FOUND))?;
        require(types.iter().all(|&kind| kind == ".u64"), "the stand-in passes only pointers")?;
        module.function = Some((Emulated::of(&module.program.source, &name), types.len()));
        unsafe { put(target, handle + 1) }
    }

    fn cuFuncGetAttribute(state, value: *mut u32, attribute: u32, function: Handle) {
        function_of(state, function)?;
        require(attribute == 0, "no such attribute here")?;
        unsafe { put(value, state.options.threads) }
    }

    fn cuLaunchKernel(
        state, function: Handle, blocks: u32, grid_y: u32, grid_z: u32, threads: u32, block_y: u32,
        block_z: u32, shared: u32, on: Handle, pointers: *const usize, extra: *const usize,
    ) {
        let (kernel, parameters) = function_of(state, function)?;
        require([grid_y, grid_z, block_y, block_z, shared + 1] == [1; 5], "a launch that is not flat")?;
        require((1..1 << 31).contains(&blocks) && (1..=1024).contains(&threads), "a size out of range")?;
        if threads > state.options.threads {
            return Err(Failure::Code(LAUNCH_OUT_OF_RESOURCES));
        }
        require(pointers.is_null() && !extra.is_null(), "arguments whose number cannot be checked")?;
        let (buffer, size) = unsafe { packed(extra) }?;
        require(size == 8 * parameters, "the arguments do not fit the kernel's signature")?;
        let arguments = unsafe { std::slice::from_raw_parts(buffer, parameters) }.to_vec();
        for &address in &arguments {
            state.current()?.claim(on, Side::Device, address, 1)?;
        }
        stream(state, on)?.waiting.push_back(Operation::Kernel { kernel, blocks, threads, arguments });
        Ok(())
    }
}
