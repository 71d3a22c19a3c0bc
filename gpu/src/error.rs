//! What can go wrong with a GPU, and what to do about it.

use std::fmt;

use cudarc::driver::sys::CUresult;

use crate::Version;

/// Why a GPU cannot be used. Nothing falls back to the CPU.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The driver's library was not found.
    NoDriver,
    /// NVRTC's library was not found, or is older than 11.2.
    NoCompiler,
    /// The driver is too old.
    OldDriver {
        /// The newest CUDA that it runs.
        driver: Version,
        /// The CUDA that it must run.
        needed: Version,
    },
    /// NVRTC no longer compiles for this GPU.
    OldGpu {
        /// Its compute capability, such as 61 for 6.1.
        architecture: u32,
        /// NVRTC's version.
        compiler: Version,
    },
    /// There is no GPU of this number.
    NoSuchGpu {
        /// The number asked for.
        number: usize,
        /// How many there are.
        count: usize,
    },
    /// NVRTC refused the source, with this log.
    Compilation(String),
    /// A call of the driver failed.
    Driver {
        /// The function.
        call: &'static str,
        /// The name of the error, such as `CUDA_ERROR_OUT_OF_MEMORY`.
        name: String,
        /// What may help.
        advice: &'static str,
    },
    /// A search was restarted from a position that needs another kernel, as another size of board does.
    OtherKernel,
    /// A launch has more leaves or playouts than its evaluator was opened for.
    LaunchTooLarge,
    /// In a [check](crate::GpuPlayouts::check), the GPU and the CPU differed, as this says.
    Mismatch(String),
    /// A check needs [`Kernel::on_cpu`](crate::Kernel::on_cpu), which this kernel lacks.
    NoTwin,
    /// The kernel has no source in the language of this GPU.
    NoSource {
        /// The method of [`Kernel`](crate::Kernel) that would give it.
        method: &'static str,
    },
    /// wgpu found no adapter at all.
    NoAdapter,
    /// A kernel's WGSL did not compile, with this log.
    Shader(String),
    /// A launch would have more blocks than the adapter allows.
    GridTooLarge {
        /// The blocks of the largest launch.
        blocks: usize,
        /// The threads of each.
        threads: u32,
        /// The most blocks that fit.
        most: usize,
    },
    /// An adapter's device was lost, for this cause. Nothing more runs on it until it is opened again.
    Lost(String),
    /// Something else failed on an adapter, as this says.
    Adapter(String),
}

impl Error {
    pub(crate) fn of_call(call: &'static str, result: CUresult) -> Error {
        use CUresult::*;
        let advice = match result {
            CUDA_ERROR_OUT_OF_MEMORY => "free some of the GPU's memory, or use fewer blocks",
            CUDA_ERROR_NO_DEVICE => "check that nvidia-smi lists a GPU, and CUDA_VISIBLE_DEVICES",
            CUDA_ERROR_STUB_LIBRARY => "take the toolkit's stubs folder off the library path",
            CUDA_ERROR_SYSTEM_DRIVER_MISMATCH | CUDA_ERROR_COMPAT_NOT_SUPPORTED_ON_DEVICE => {
                "the driver's library and its kernel module differ, so reboot or install it again"
            }
            CUDA_ERROR_UNSUPPORTED_PTX_VERSION
            | CUDA_ERROR_NO_BINARY_FOR_GPU
            | CUDA_ERROR_INVALID_IMAGE => {
                "update the driver, or install an NVRTC that is no newer than it"
            }
            CUDA_ERROR_LAUNCH_TIMEOUT => {
                "a display's watchdog ended the kernel, so use fewer blocks"
            }
            CUDA_ERROR_LAUNCH_FAILED
            | CUDA_ERROR_ILLEGAL_ADDRESS
            | CUDA_ERROR_MISALIGNED_ADDRESS => {
                "the kernel crashed, and the program must be started again"
            }
            _ => "see whether nvidia-smi still lists the GPU, and start again",
        };
        // Debug, since Display would call the driver.
        Error::Driver { call, name: format!("{result:?}"), advice }
    }
}

/// Where NVRTC is looked for.
const PATH: &str = if cfg!(windows) { "PATH" } else { "LD_LIBRARY_PATH" };

const ADAPTER_ADVICE: &str = if cfg!(target_os = "linux") {
    "install a Vulkan driver, such as Mesa's; in a container, pass it the GPU"
} else {
    "update the GPU's driver"
};

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::NoDriver => f.write_str(
                "no CUDA driver was found: install NVIDIA's driver, which has libcuda.so; in a container, pass it the GPU",
            ),
            Error::NoCompiler => write!(
                f,
                "no NVRTC of 11.2 or later was found: install the CUDA toolkit, or run 'pip install nvidia-cuda-nvrtc-cu12', and put the folder of its library on {PATH}",
            ),
            Error::OldDriver { driver, needed } => {
                write!(f, "the driver runs CUDA {driver}, and {needed} is needed: update NVIDIA's driver")?;
                if *driver >= Version::OLDEST { write!(f, ", or install NVRTC {driver} and put its folder on {PATH}") } else { Ok(()) }
            }
            Error::OldGpu { architecture, compiler } => write!(
                f,
                "NVRTC {compiler} no longer compiles for sm_{architecture}: install an older NVRTC and put its folder on {PATH}"
            ),
            Error::NoSuchGpu { number, count: 0 } => write!(f, "there is no GPU {number}: the driver lists none"),
            Error::NoSuchGpu { number, count: 1 } => write!(f, "there is no GPU {number}: the only one is 0"),
            Error::NoSuchGpu { number, count } => write!(f, "there is no GPU {number}: give 0 to {}", count - 1),
            Error::Compilation(log) => write!(f, "NVRTC could not compile the kernel: {log}"),
            Error::Driver { call, name, advice } => write!(f, "{call} failed with {name}: {advice}"),
            Error::OtherKernel => f.write_str("this position needs another kernel: build a new search for it"),
            Error::LaunchTooLarge => f.write_str("a launch is larger than its buffers were made for"),
            Error::Mismatch(how) => write!(f, "the GPU and the CPU differ: {how}"),
            Error::NoSource { method } => write!(f, "the kernel has no source for this GPU: implement Kernel::{method}"),
            Error::NoAdapter if std::env::var_os("WGPU_BACKEND").is_some() => {
                f.write_str("no GPU adapter was found for the API that WGPU_BACKEND names: unset it")
            }
            Error::NoAdapter => write!(f, "no GPU adapter was found: {ADAPTER_ADVICE}"),
            Error::Shader(log) => write!(f, "the kernel's WGSL did not compile: {log}"),
            Error::GridTooLarge { blocks, threads, most } => write!(
                f,
                "a launch would have {blocks} blocks of {threads} threads, and this GPU takes at most {most}: use fewer blocks, or a smaller block size"
            ),
            Error::Lost(cause) => write!(
                f,
                "the GPU was lost ({cause}): start again; if a display's watchdog ended a long launch, use fewer blocks"
            ),
            Error::Adapter(cause) => f.write_str(cause),
            Error::NoTwin => f.write_str("the kernel has no on_cpu to be checked against"),
        }
    }
}

impl std::error::Error for Error {}
