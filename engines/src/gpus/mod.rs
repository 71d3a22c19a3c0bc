//! The GPUs of this machine, which [`Options::gpus`](crate::Options::gpus) names by their place in the [`list`].
//! Without the `cuda` feature there are none.

#[cfg_attr(not(feature = "cuda"), path = "no_cuda.rs")]
mod cuda;
mod listing;

pub(crate) use cuda::OnGpu;
pub use cuda::{check, list};
pub use listing::{Checked, Listed};
