//! The shipped GPU code, with the real NVRTC and the stand-in driver. The tests share that driver,
//! so they run one at a time.

mod assembly;
#[path = "../shared/comparison.rs"]
mod comparison;
mod kernels;
mod program;
mod searches;
mod stand_in;
mod strictness;
