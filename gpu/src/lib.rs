//! Playouts on GPUs, after Kamil Rocki, *Large Scale Monte Carlo Tree Search on GPU*.
//!
//! A [`Kernel`] gives a game's playout as source text, which is compiled for the GPU that is found. [`GpuPlayouts`] joins
//! the two into a [`Device`](pleach_core::Device) for a search.
//!
//! | GPU | Reaches | Its kernels are in | Needs |
//! |---|---|---|---|
//! | `Adapter` | Any maker's GPU, through wgpu | WGSL | The `wgpu` feature, and a driver for Vulkan, Metal or DirectX 12 |
//! | [`Gpu`] | NVIDIA's GPUs | CUDA C++ | NVIDIA's driver and the NVRTC library, but no toolkit to build |
//!
//! Neither has yet run on a hardware GPU. [`GpuPlayouts::check`] tests them on yours.

#[cfg(feature = "wgpu")]
mod adapter;
mod backend;
mod check;
mod cuda;
mod error;
mod games;
mod kernel;
mod playouts;
mod unroll;

#[cfg(feature = "wgpu")]
pub use adapter::{Adapter, AdapterInfo, AdapterKind, adapters};
pub use backend::Backend;
pub use cuda::{Compiled, Gpu, GpuInfo, Version, compile, gpus};
pub use error::Error;
pub use games::{HexKernel, OthelloKernel, SameGameKernel};
pub use kernel::{Kernel, PlayoutStream, whole_source, whole_wgsl};
pub use playouts::{GpuEvaluator, GpuPlayouts};
