//! One stream with its own buffers, which has one launch in flight at a time.

use std::ffi::c_void;
use std::ptr::{null_mut, without_provenance_mut};
use std::slice;

use cudarc::driver::sys::{
    self, CUdeviceptr, CUevent, CUevent_flags, CUresult, CUstream, CUstream_flags,
};

use super::driver::call;
use super::gpu::Loaded;
use crate::backend::{Queue, Shape};
use crate::{Error, Gpu};

/// Words on the device, and as many on the host. Those are pinned, so that copies do not block.
struct Mirror {
    host: *mut c_void,
    device: CUdeviceptr,
    words_a_block: usize,
}

/// The handles are null, or 0, until they are made.
pub(super) struct Stream {
    gpu: Gpu,
    kernel: Loaded,
    stream: CUstream,
    event: CUevent,
    jobs: Mirror,
    results: Mirror,
    threads: u32,
    blocks: usize,
    /// Whether the stream may still be using the buffers.
    busy: bool,
}

// SAFETY: it owns its buffers, and the driver lets any thread use the handles.
unsafe impl Send for Stream {}

impl Stream {
    /// The `shape` must be the one that `kernel` has.
    pub fn new(gpu: &Gpu, kernel: Loaded, shape: Shape) -> Result<Stream, Error> {
        let (threads, blocks) = shape.grid(kernel.most_threads);
        let mirror = |words_a_block| Mirror { host: null_mut(), device: 0, words_a_block };
        let (jobs, results) = (mirror(shape.job_words()), mirror(shape.result_words()));
        let (stream, event) = (null_mut(), null_mut());
        let mut queue = Stream {
            gpu: gpu.clone(),
            kernel,
            stream,
            event,
            jobs,
            results,
            threads,
            blocks,
            busy: false,
        };
        // SAFETY: the context is current, and the pointers are to what the calls write. The host's
        // words are zeroed within the size that they were given.
        gpu.context().enter(|| unsafe {
            let (mut stream, mut event) = (null_mut(), null_mut());
            call!(cuStreamCreate(&mut stream, CUstream_flags::CU_STREAM_NON_BLOCKING as u32))?;
            queue.stream = stream;
            call!(cuEventCreate(&mut event, CUevent_flags::CU_EVENT_DISABLE_TIMING as u32))?;
            queue.event = event;
            for mirror in [&mut queue.jobs, &mut queue.results] {
                let bytes =
                    blocks.checked_mul(8 * mirror.words_a_block).ok_or(Error::LaunchTooLarge)?;
                let (mut host, mut device) = (null_mut(), 0);
                call!(cuMemHostAlloc(&mut host, bytes, 0))?;
                mirror.host = host;
                host.write_bytes(0, bytes);
                call!(cuMemAlloc_v2(&mut device, bytes))?;
                mirror.device = device;
            }
            Ok(())
        })?;
        Ok(queue)
    }

    fn wait(&mut self) -> Result<(), Error> {
        if self.busy {
            // SAFETY: the context is current, and the stream is alive.
            self.gpu.context().enter(|| unsafe { call!(cuStreamSynchronize(self.stream)) })?;
            self.busy = false;
        }
        Ok(())
    }
}

impl Queue for Stream {
    fn threads(&self) -> u32 {
        self.threads
    }

    fn jobs(&mut self) -> Result<&mut [u64], Error> {
        self.wait()?;
        // SAFETY: the words are initialised, and no copy is using them.
        Ok(unsafe {
            slice::from_raw_parts_mut(self.jobs.host.cast(), self.blocks * self.jobs.words_a_block)
        })
    }

    fn start(&mut self, blocks: usize) -> Result<(), Error> {
        assert!(blocks <= self.blocks, "more jobs than the buffer holds");
        let Stream { stream, event, ref jobs, ref results, threads, .. } = *self;
        // Unlike a list of pointers, a packed buffer has a size for the driver to check.
        let mut arguments: [CUdeviceptr; 2] = [jobs.device, results.device];
        let mut size = size_of_val(&arguments);
        let mark = |number: u32| without_provenance_mut(number as usize);
        let mut extra = [
            mark(sys::CU_LAUNCH_PARAM_BUFFER_POINTER_AS_INT),
            (&raw mut arguments).cast(),
            mark(sys::CU_LAUNCH_PARAM_BUFFER_SIZE_AS_INT),
            (&raw mut size).cast(),
            mark(sys::CU_LAUNCH_PARAM_END_AS_INT),
        ];
        let (function, bytes) =
            (self.kernel.function, |mirror: &Mirror| 8 * blocks * mirror.words_a_block);
        self.busy = true;
        // SAFETY: the context is current. The copies and the kernel stay within the buffers, run in
        // this order, and are waited for before the buffers are touched or freed.
        self.gpu
            .context()
            .enter(|| unsafe {
                call!(cuMemcpyHtoDAsync_v2(jobs.device, jobs.host, bytes(jobs), stream))?;
                call!(cuLaunchKernel(
                    function,
                    blocks as u32,
                    1,
                    1,
                    threads,
                    1,
                    1,
                    0,
                    stream,
                    null_mut(),
                    extra.as_mut_ptr()
                ))?;
                call!(cuMemcpyDtoHAsync_v2(results.host, results.device, bytes(results), stream))?;
                call!(cuEventRecord(event, stream))
            })
            // After an error the event is an earlier launch's, so it must not be asked.
            .inspect_err(|_| _ = self.wait())
    }

    fn poll(&mut self) -> Result<Option<&[u64]>, Error> {
        if self.busy {
            // SAFETY: the context is current, and the event is alive.
            self.busy =
                self.gpu.context().enter(|| match unsafe { sys::cuEventQuery(self.event) } {
                    CUresult::CUDA_SUCCESS => Ok(false),
                    CUresult::CUDA_ERROR_NOT_READY => Ok(true),
                    failure => Err(Error::of_call("cuEventQuery", failure)),
                })?;
        }
        let len = self.blocks * self.results.words_a_block;
        // SAFETY: the words are initialised, and no copy is writing them.
        Ok((!self.busy).then(|| unsafe { slice::from_raw_parts(self.results.host.cast(), len) }))
    }
}

impl Drop for Stream {
    /// A call that fails here has nothing to free: the context is lost, with all that was in it.
    fn drop(&mut self) {
        self.wait().ok();
        // SAFETY: the context is current, the stream is idle, and each handle that was made is
        // freed once.
        let free = || unsafe {
            for mirror in [&self.jobs, &self.results] {
                _ = (mirror.device != 0).then(|| call!(cuMemFree_v2(mirror.device)));
                _ = (!mirror.host.is_null()).then(|| call!(cuMemFreeHost(mirror.host)));
            }
            _ = (!self.event.is_null()).then(|| call!(cuEventDestroy_v2(self.event)));
            _ = (!self.stream.is_null()).then(|| call!(cuStreamDestroy_v2(self.stream)));
            Ok(())
        };
        self.gpu.context().enter(free).ok();
    }
}
