//! Finding GPUs, opening one, and loading kernels on it.

use std::collections::HashMap;
use std::ffi::CStr;
use std::ptr::null_mut;
use std::sync::{Arc, Mutex, PoisonError};

use cudarc::driver::sys::CUdevice_attribute::*;
use cudarc::driver::sys::CUfunction_attribute::CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK;
use cudarc::driver::sys::{CUdevice, CUfunction, CUmodule};

use super::compiler::Compiler;
use super::driver::{self, Context, call};
use super::queue::Stream;
use crate::backend::{Backend, Driver, Language, Queue, Shape};
use crate::{Error, Version};

/// What the driver says of one GPU.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GpuInfo {
    /// Its number, from 0.
    pub number: usize,
    /// Its model.
    pub name: String,
    /// Its compute capability, such as 86 for 8.6.
    pub architecture: u32,
    /// Its streaming multiprocessors.
    pub multiprocessors: u32,
    /// Its memory.
    pub memory_bytes: u64,
    driver: Version,
    device: CUdevice,
}

/// The GPUs of this machine. Listing them needs only the driver.
pub fn gpus() -> Result<Vec<GpuInfo>, Error> {
    let (driver, mut count) = (driver::start()?, 0);
    // SAFETY: the driver has started, and the pointer is to what the call writes.
    unsafe { call!(cuDeviceGetCount(&mut count)) }?;
    // SAFETY: likewise. The name's buffer is longer than the call is told, so it ends with a zero.
    let describe = |number: i32| unsafe {
        let (mut device, mut name, mut bytes) = (0, [0u8; 257], 0);
        call!(cuDeviceGet(&mut device, number))?;
        call!(cuDeviceGetName(name.as_mut_ptr().cast(), 256, device))?;
        call!(cuDeviceTotalMem_v2(&mut bytes, device))?;
        let attribute = |which| {
            let mut value = 0;
            call!(cuDeviceGetAttribute(&mut value, which, device)).map(|()| value as u32)
        };
        Ok(GpuInfo {
            number: number as usize,
            name: CStr::from_ptr(name.as_ptr().cast()).to_string_lossy().into(),
            architecture: 10 * attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)?
                + attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR)?,
            multiprocessors: attribute(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT)?,
            memory_bytes: bytes as u64,
            driver,
            device,
        })
    };
    (0..count).map(describe).collect()
}

impl GpuInfo {
    /// Checks that an NVRTC is there that can compile for this GPU and its driver.
    pub fn usable(&self) -> Result<(), Error> {
        self.compiler().map(drop)
    }

    fn compiler(&self) -> Result<Compiler, Error> {
        Compiler::find(self.architecture, self.driver)
    }
}

/// An open GPU of NVIDIA's. Clones share it, and each kernel is compiled for it only once. Opening takes a good
/// part of a second, so keep it from search to search.
#[derive(Clone)]
pub struct Gpu(Arc<Open>);

struct Open {
    info: GpuInfo,
    /// By their source.
    kernels: Mutex<HashMap<String, Loaded>>,
    context: Context,
}

/// A kernel on a GPU. It is valid while that GPU is open.
#[derive(Clone, Copy)]
pub(crate) struct Loaded {
    module: CUmodule,
    pub function: CUfunction,
    /// The largest block that its registers allow.
    pub most_threads: u32,
}

// SAFETY: the driver lets any thread use these handles.
unsafe impl Send for Loaded {}

impl Gpu {
    /// Opens the GPU of this number, from 0.
    pub fn open(number: usize) -> Result<Gpu, Error> {
        let all = gpus()?;
        let info = all.get(number).cloned().ok_or(Error::NoSuchGpu { number, count: all.len() })?;
        info.usable()?;
        let context = Context::retain(info.device)?;
        Ok(Gpu(Arc::new(Open { info, kernels: Mutex::default(), context })))
    }

    /// What the driver says of it.
    pub fn info(&self) -> &GpuInfo {
        &self.0.info
    }

    pub(crate) fn context(&self) -> &Context {
        &self.0.context
    }

    fn load(&self, source: &str) -> Result<Loaded, Error> {
        let mut kernels = self.0.kernels.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&loaded) = kernels.get(source) {
            return Ok(loaded);
        }
        let image = self.info().compiler()?.image(source)?;
        // An ELF image is read in place, so it gets the alignment of its widest fields.
        let word = |bytes: &[u8]| {
            u64::from_ne_bytes(std::array::from_fn(|at| *bytes.get(at).unwrap_or(&0)))
        };
        let image: Vec<u64> = image.chunks(8).map(word).collect();
        let (mut module, mut function, mut threads) = (null_mut(), null_mut(), 0);
        // SAFETY: the context is current, the image is NVRTC's, and the other pointers are to what
        // the calls write. A module that is unloaded is not kept.
        self.context().enter(|| unsafe {
            call!(cuModuleLoadData(&mut module, image.as_ptr().cast()))?;
            call!(cuModuleGetFunction(&mut function, module, c"play_blocks".as_ptr()))
                .and_then(|()| {
                    call!(cuFuncGetAttribute(
                        &mut threads,
                        CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK,
                        function
                    ))
                })
                .inspect_err(|_| _ = call!(cuModuleUnload(module)))
        })?;
        let loaded = Loaded { module, function, most_threads: threads as u32 };
        kernels.insert(source.into(), loaded);
        Ok(loaded)
    }
}

impl Backend for Gpu {}

impl Driver for Gpu {
    fn language(&self) -> Language {
        Language::Cuda
    }

    /// Eight blocks of 128 threads are enough to keep a multiprocessor busy.
    fn usual_blocks(&self) -> usize {
        8 * self.info().multiprocessors as usize
    }

    fn queue(&self, source: &str, shape: Shape) -> Result<Box<dyn Queue>, Error> {
        Ok(Box::new(Stream::new(self, self.load(source)?, shape)?))
    }
}

impl Drop for Open {
    fn drop(&mut self) {
        for loaded in self.kernels.get_mut().unwrap_or_else(PoisonError::into_inner).values() {
            // SAFETY: every queue holds the GPU open, so no kernel of the module is still running.
            self.context.enter(|| unsafe { call!(cuModuleUnload(loaded.module)) }).ok();
        }
    }
}
