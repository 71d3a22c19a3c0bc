//! Playouts on NVIDIA GPUs, after Kamil Rocki, *Large Scale Monte Carlo Tree Search on GPU*.
//!
//! A [`Kernel`] gives a game's playout as CUDA source, which NVRTC compiles for the [`Gpu`] that is
//! found. [`GpuPlayouts`] joins the two into a [`Device`](pleach_core::Device) for a search. Building
//! needs no CUDA toolkit; running needs the driver and the NVRTC library.
//!
//! This crate has not yet run on a GPU. [`GpuPlayouts::check`] tests it on yours.

mod check;
mod compiler;
mod driver;
mod error;
mod games;
mod gpu;
mod kernel;
mod nvrtc;
mod playouts;
mod queue;

pub use compiler::{Compiled, Version, compile};
pub use error::Error;
pub use games::{HexKernel, OthelloKernel, SameGameKernel};
pub use gpu::{Gpu, GpuInfo, gpus};
pub use kernel::{Kernel, PlayoutStream, whole_source};
pub use playouts::{GpuEvaluator, GpuPlayouts};
