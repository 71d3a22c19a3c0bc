//! What stands in for `cuda.rs` in a build without that feature.

use crate::args::SearchBuilder;
use crate::commands::devices::{Checked, Listed};
use crate::failure::Failure;
use crate::games::Board;

const ABSENT: &str = "this build has no CUDA support: build or install pleach with --features cuda";

/// No game has a kernel here.
pub trait OnGpu {}

impl<B> OnGpu for B {}

pub fn attach<B: Board>(
    _: SearchBuilder<B>,
    _: usize,
    _: pleach_games::TunedPlayouts,
) -> Result<SearchBuilder<B>, Failure> {
    Err(Failure::input(ABSENT))
}

pub fn list() -> (Vec<Listed>, Option<String>) {
    (Vec::new(), Some(ABSENT.into()))
}

pub fn check() -> Result<Vec<Checked>, Failure> {
    Err(Failure::input(ABSENT))
}
