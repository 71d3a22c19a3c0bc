//! What is told of a GPU.

/// A GPU as the driver describes it.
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
    /// The number of the GPU.
    pub gpu: usize,
    /// The game, its size, and the kind of playouts.
    pub game: String,
    /// The playouts that were compared.
    pub compared: u64,
    /// Its playouts a second.
    pub rate: f64,
}
