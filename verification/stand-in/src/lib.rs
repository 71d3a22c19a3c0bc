//! A stand-in for the CUDA driver, for `verification/run gpu`. It is never shipped.
//!
//! Under the name `libcuda.so` it answers the driver's calls, and runs kernels on the CPU from their
//! own source. It learns that source by also being `libnvrtc.so`, which passes every call on to the
//! real one at `STAND_IN_NVRTC`.
//!
//! It is stricter than a driver. What the documentation forbids, or leaves undefined, is a
//! violation: it is printed, counted, and fails the call. Work is done as late as is allowed.
//! `STAND_IN` holds the [options](options::Options).

#![cfg(target_os = "linux")]
// The exported functions are the driver's own, with its names, its arguments and its contracts.
#![allow(non_snake_case, clippy::too_many_arguments, clippy::undocumented_unsafe_blocks)]

mod contexts;
mod emulator;
mod memory;
mod modules;
mod nvrtc;
mod options;
mod state;
mod streams;
