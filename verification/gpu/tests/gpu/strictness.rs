//! The stand-in notices what it claims to. These calls would be undefined on a real driver.

#![allow(clippy::undocumented_unsafe_blocks)]

use std::ffi::{CString, c_void};
use std::ptr::{null_mut, without_provenance_mut};

use cudarc::driver::sys::*;

use crate::stand_in::{self, count};

const KERNELS: &str = r#"
extern "C" __global__ void sound(unsigned* word) { __syncthreads(); *word = 7; }
extern "C" __global__ void split(unsigned* word) { if (threadIdx.x < 32) __syncthreads(); *word = 7; }
extern "C" __global__ void lone(unsigned long long* word) { if (threadIdx.x) *word = __shfl_down_sync(~0U, *word, 1); }
"#;

/// A current context with two streams, and eight bytes on each side.
struct Set {
    module: CUmodule,
    streams: [CUstream; 2],
    host: *mut c_void,
    device: CUdeviceptr,
    other_context: CUcontext,
}

impl Set {
    unsafe fn launch(&self, name: &str, arguments: &[u64]) -> CUresult {
        let (mut function, mut size, mark) =
            (null_mut(), size_of_val(arguments), without_provenance_mut);
        let mut extra = [
            mark(1),
            arguments.as_ptr().cast_mut().cast(),
            mark(2),
            (&raw mut size).cast(),
            mark(0),
        ];
        unsafe {
            cuModuleGetFunction(&mut function, self.module, CString::new(name).unwrap().as_ptr());
            cuLaunchKernel(
                function,
                1,
                1,
                1,
                64,
                1,
                1,
                0,
                self.streams[0],
                null_mut(),
                extra.as_mut_ptr(),
            )
        }
    }
}

/// The violations of `misuse`, and then those of leaving without freeing anything.
fn violations(misuse: impl FnOnce(&Set) -> CUresult) -> [u64; 2] {
    stand_in::set("");
    let (image, start) = (pleach_gpu::compile(KERNELS, 80).unwrap().cubin, count("violation"));
    unsafe {
        let (mut devices, mut contexts) = ([0; 2], [null_mut(); 2]);
        cuInit(0);
        for number in 0..2 {
            cuDeviceGet(&mut devices[number], number as i32);
            cuDevicePrimaryCtxRetain(&mut contexts[number], devices[number]);
        }
        cuCtxPushCurrent_v2(contexts[0]);
        let mut set = Set {
            module: null_mut(),
            streams: [null_mut(); 2],
            host: null_mut(),
            device: 0,
            other_context: contexts[1],
        };
        cuModuleLoadData(&mut set.module, image.as_ptr().cast());
        set.streams.iter_mut().for_each(|stream| _ = cuStreamCreate(stream, 1));
        cuMemHostAlloc(&mut set.host, 8, 0);
        cuMemAlloc_v2(&mut set.device, 8);
        misuse(&set);
        cuStreamSynchronize(set.streams[0]);
        let during = count("violation");
        cuCtxPopCurrent_v2(&mut null_mut());
        devices.into_iter().for_each(|device| _ = cuDevicePrimaryCtxRelease_v2(device));
        [during - start, count("violation") - during]
    }
}

#[test]
fn work_is_done_late_and_a_leak_is_a_violation() {
    let correct = |set: &Set| unsafe {
        set.launch("sound", &[set.device]);
        cuMemcpyDtoHAsync_v2(set.host, set.device, 4, set.streams[0]);
        let early = *set.host.cast::<u32>();
        let result = cuStreamSynchronize(set.streams[0]);
        assert_eq!((early, *set.host.cast::<u32>()), (u32::MAX, 7));
        result
    };
    assert_eq!(violations(correct), [0, 1]);
}

#[test]
fn each_misuse_is_a_violation() {
    let upload = |set: &Set, stream: usize, len| unsafe {
        cuMemcpyHtoDAsync_v2(set.device, set.host, len, set.streams[stream])
    };
    let misuses: [&dyn Fn(&Set) -> CUresult; 11] = unsafe {
        [
            &|set| set.launch("sound", &[set.device, set.device]),
            &|set| set.launch("sound", &[set.host as u64]),
            &|set| set.launch("sound", &[set.device + 8]),
            &|set| set.launch("split", &[set.device]),
            &|set| set.launch("lone", &[set.device]),
            &|set| upload(set, 0, 9),
            &|set| cuMemcpyHtoDAsync_v2(set.device, [0u8; 8].as_ptr().cast(), 8, set.streams[0]),
            &|set| [upload(set, 0, 8), upload(set, 1, 8)][1],
            &|set| (upload(set, 0, 8), set.host.write_bytes(1, 1)).0,
            &|set| [upload(set, 0, 8), cuMemFree_v2(set.device)][1],
            &|set| {
                [
                    cuCtxPushCurrent_v2(set.other_context),
                    upload(set, 0, 8),
                    cuCtxPopCurrent_v2(&mut null_mut()),
                ][1]
            },
        ]
    };
    assert_eq!(misuses.map(|misuse| violations(misuse)[0]), [1; 11]);
}
