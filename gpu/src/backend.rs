//! What CUDA and wgpu each do in their own way. All else is written once, above these traits.

use std::panic::{RefUnwindSafe, UnwindSafe};

use pleach_core::LaunchSize;

use crate::Error;

/// An open GPU: a [`Gpu`](crate::Gpu) through CUDA, or with the `wgpu` feature an `Adapter`.
pub trait Backend: Driver {}

/// No other crate can name this, and so none can implement [`Backend`].
pub trait Driver: Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    fn language(&self) -> Language;

    /// See [`Device::usual_blocks`](pleach_core::Device::usual_blocks).
    fn usual_blocks(&self) -> usize;

    /// Compiles a whole `source`, unless it has already, and makes the buffers for its launches.
    fn queue(&self, source: &str, shape: Shape) -> Result<Box<dyn Queue>, Error>;
}

#[derive(Clone, Copy)]
pub enum Language {
    Cuda,
    #[cfg(feature = "wgpu")]
    Wgsl,
}

/// The sizes of a queue's launches. Each block of threads reads one job, and gives one result:
///
/// ```text
/// job     [ first stream | playouts | the state's words ... ]
/// result  [ each player's sum ... | each player's squares ... | best ]
/// ```
///
/// The sums are `f64`. With one player, `best` is the best reward, as an integer that sorts the same way, above the
/// inverted number of the first thread that got it.
#[derive(Clone, Copy)]
pub struct Shape {
    pub size: LaunchSize,
    pub state_words: usize,
    pub players: usize,
}

impl Shape {
    /// The words of a job that come before its state.
    pub const HEADER: usize = 2;

    pub fn job_words(self) -> usize {
        Shape::HEADER + self.state_words
    }

    pub fn result_words(self) -> usize {
        2 * self.players + 1
    }

    /// The threads of a block, in whole warps of 32, where there may be up to `most`. And the blocks of the largest
    /// launch: a leaf that has more playouts than those threads takes several.
    pub fn grid(self, most: u32) -> (u32, usize) {
        let LaunchSize { leaves, playouts, block_size, .. } = self.size;
        let threads = block_size.clamp(1, most / 32 * 32).next_multiple_of(32);
        (threads, leaves.saturating_mul(playouts.div_ceil(threads) as usize).max(1))
    }
}

/// Buffers that are allocated once, with one launch in flight at a time.
pub trait Queue: Send + UnwindSafe + RefUnwindSafe {
    /// Those of each block.
    fn threads(&self) -> u32;

    /// Waits for a launch that was abandoned, and lends the room for jobs.
    fn jobs(&mut self) -> Result<&mut [u64], Error>;

    /// Starts a block for each of the first so many [`jobs`](Queue::jobs), at least one. It does not wait.
    fn start(&mut self, blocks: usize) -> Result<(), Error>;

    /// The results, and perhaps some old ones after them, once the launch has finished.
    fn poll(&mut self) -> Result<Option<&[u64]>, Error>;
}
