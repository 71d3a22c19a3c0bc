//! What is told of a GPU.

use crate::kinds::Api;

/// A GPU with its driver, as wgpu describes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adapter {
    /// Its maker's name for it.
    pub name: String,
    /// `discrete`, `integrated`, `other` or `software`.
    pub kind: String,
    /// Whether it is no GPU, but a driver that runs on the CPU.
    pub is_software: bool,
    /// `vulkan`, `metal` or `dx12`.
    pub api: &'static str,
    /// Its driver's name and version, where it tells them.
    pub driver: String,
}

/// A GPU as CUDA's driver describes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listed {
    /// Its maker's name for it.
    pub name: String,
    /// Its architecture, such as `sm_86`.
    pub architecture: String,
    /// Its multiprocessors.
    pub multiprocessors: u32,
    /// Its memory.
    pub memory_bytes: u64,
    /// Why it cannot be used, if it cannot.
    pub unusable: Option<String>,
}

/// A kernel that has agreed with the CPU.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// How the GPU was reached.
    pub api: Api,
    /// Its number there.
    pub gpu: usize,
    /// The game, its size, and the kind of playouts.
    pub game: String,
    /// The playouts that were compared.
    pub compared: u64,
    /// Its playouts a second.
    pub rate: f64,
}
