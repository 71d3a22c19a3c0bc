//! One stream with its own buffers, which has one launch in flight at a time.

use std::ffi::c_void;
use std::ptr::{null_mut, without_provenance_mut};
use std::slice;

use cudarc::driver::sys::{
    self, CUdeviceptr, CUevent, CUevent_flags, CUresult, CUstream, CUstream_flags,
};

use crate::driver::call;
use crate::gpu::Loaded;
use crate::{Error, Gpu};

/// Words on the device, and as many on the host. Those are pinned, so that copies do not block.
struct Mirror {
    host: *mut c_void,
    device: CUdeviceptr,
    words_a_block: usize,
}

/// The handles are null, or 0, until they are made.
pub(crate) struct Queue {
    gpu: Gpu,
    kernel: Loaded,
    stream: CUstream,
    event: CUevent,
    jobs: Mirror,
    results: Mirror,
    blocks: usize,
    /// Whether the stream may still be using the buffers.
    busy: bool,
}

// SAFETY: it owns its buffers, and the driver lets any thread use the handles.
unsafe impl Send for Queue {}

impl Queue {
    /// A queue for launches of up to `blocks`, at least one, each of which reads `job_words` and
    /// writes `result_words`. Those must be the sizes that `kernel` has.
    pub fn new(
        gpu: &Gpu,
        kernel: Loaded,
        blocks: usize,
        [job_words, result_words]: [usize; 2],
    ) -> Result<Queue, Error> {
        let mirror = |words_a_block| Mirror { host: null_mut(), device: 0, words_a_block };
        let (jobs, results) = (mirror(job_words), mirror(result_words));
        let (stream, event) = (null_mut(), null_mut());
        let mut queue =
            Queue { gpu: gpu.clone(), kernel, stream, event, jobs, results, blocks, busy: false };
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

    /// Waits for a launch that was abandoned, lets `write` fill in the jobs and say how many there
    /// are, and starts a block of `threads` for each.
    pub fn launch(
        &mut self,
        threads: u32,
        write: impl FnOnce(&mut [u64]) -> Result<usize, Error>,
    ) -> Result<(), Error> {
        self.wait()?;
        let (stream, event, jobs, results) = (self.stream, self.event, &self.jobs, &self.results);
        // SAFETY: the words are initialised, and no copy is using them.
        let words = unsafe {
            slice::from_raw_parts_mut(jobs.host.cast(), self.blocks * jobs.words_a_block)
        };
        let blocks = write(words)?;
        assert!(blocks <= self.blocks, "more jobs than the buffer holds");
        if blocks == 0 {
            return Ok(());
        }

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

    /// The buffer of results, once the launch has finished.
    pub fn poll(&mut self) -> Result<Option<&[u64]>, Error> {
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

    fn wait(&mut self) -> Result<(), Error> {
        if self.busy {
            // SAFETY: the context is current, and the stream is alive.
            self.gpu.context().enter(|| unsafe { call!(cuStreamSynchronize(self.stream)) })?;
            self.busy = false;
        }
        Ok(())
    }
}

impl Drop for Queue {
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
