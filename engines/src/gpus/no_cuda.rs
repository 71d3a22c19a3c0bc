//! What stands in for `cuda.rs` in a build without that feature.

use pleach::Builder;
use pleach_games::TunedPlayouts;

use super::listing::{Checked, Listed};
use crate::error::Error;

pub trait OnGpu: Sized {
    fn attach(_: Builder<Self>, _: usize, _: TunedPlayouts) -> Result<Builder<Self>, Error> {
        Err(Error::NoCuda)
    }
}

impl<B> OnGpu for B {}

/// The GPUs, and why none can be used if that is so.
pub fn list() -> (Vec<Listed>, Option<String>) {
    (Vec::new(), Some(Error::NoCuda.to_string()))
}

/// Compares every kernel with the CPU on every usable GPU, and measures it.
pub fn check() -> Result<Vec<Checked>, Error> {
    Err(Error::NoCuda)
}
