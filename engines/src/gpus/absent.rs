//! What stands in for `present.rs` in a build with neither `cuda` nor `wgpu`.

use pleach::Builder;
use pleach_games::TunedPlayouts;

use super::listing::{Adapter, Checked, Listed};
use crate::error::Error;
use crate::kinds::Api;

pub trait OnGpu: Sized {
    fn attach(
        _: Builder<Self>,
        (api, _): (Api, usize),
        _: TunedPlayouts,
    ) -> Result<Builder<Self>, Error> {
        Err(Error::NoGpuSupport(api))
    }
}

impl<B> OnGpu for B {}

/// wgpu's adapters, the best first, or why there are none.
pub fn adapters() -> Result<Vec<Adapter>, Error> {
    Err(Error::NoGpuSupport(Api::Wgpu))
}

/// CUDA's GPUs, and why none can be used if that is so.
pub fn list() -> (Vec<Listed>, Option<String>) {
    (Vec::new(), Some(Error::NoGpuSupport(Api::Cuda).to_string()))
}

/// Compares every kernel with the CPU on every usable GPU, and measures it.
pub fn check() -> Result<Vec<Checked>, Error> {
    Err(Error::invalid(format!(
        "{}; {}",
        Error::NoGpuSupport(Api::Cuda),
        Error::NoGpuSupport(Api::Wgpu)
    )))
}
