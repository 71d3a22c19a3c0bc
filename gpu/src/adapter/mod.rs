//! Any maker's GPUs, through wgpu: on Vulkan, Metal or DirectX 12.

mod listing;
mod open;
mod queue;
mod sums;

pub use listing::{AdapterInfo, AdapterKind, adapters};
pub use open::Adapter;
