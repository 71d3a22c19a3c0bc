//! NVIDIA's GPUs, through CUDA's driver and NVRTC. Both are loaded when the program runs.

mod compiler;
mod driver;
mod gpu;
mod nvrtc;
mod queue;

pub use compiler::{Compiled, Version, compile};
pub use gpu::{Gpu, GpuInfo, gpus};
