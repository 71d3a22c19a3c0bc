//! What a game gives to be played out on a GPU.

use pleach_core::{Game, Rewards, Rng};
use rand_core::SeedableRng;
use rand_xoshiro::{SplitMix64, Xoroshiro128PlusPlus};

use crate::Error;
use crate::backend::Language;
use crate::unroll::unrolled;

/// A game's playout on a GPU: an encoding of its positions, and one function. Give that in [WGSL](Kernel::wgsl) for an
/// `Adapter`, in [CUDA C++](Kernel::source) for a [`Gpu`](crate::Gpu), or in both.
///
/// The function does all that a playout on the CPU does: it keeps to any [limit](Game::playout_limit) of moves, and adds
/// up any [rewards on the way](Game::STEP_REWARDS). Its rewards must lie within the game's [range](Game::reward_range), since
/// a search sees only the sum of a block, and clamps and counts that as one.
pub trait Kernel<G: Game>: Clone + Send + Sync + 'static {
    /// CUDA C++ for `root` and the positions that follow it. It must define
    ///
    /// ```cpp
    /// __device__ void playout(const u64* state, Random& random, float* rewards)
    /// ```
    ///
    /// which plays the encoded `state` out once, and sets each player's reward within the game's
    /// range. The game may be over already. It can use `u32`, `u64`, `PLAYERS`, `WORDS`,
    /// `random.next()`, `random.below(bound)` and `nth_bit(word, rank)`, and no header.
    fn source(&self, root: &G) -> String {
        let _ = root;
        String::new()
    }

    /// WGSL for `root` and the positions that follow it. It must define
    ///
    /// ```wgsl
    /// fn playout() -> array<f32, PLAYERS>
    /// ```
    ///
    /// which plays the encoded position out once, and returns each player's reward within the game's range. The game may be
    /// over already. WGSL has no 64-bit integers, so a word is a `vec2u`, whose `x` is the low half. The source can use these,
    /// and must not define them, nor `play_blocks`, nor any name that begins with `pleach_` or `PLEACH_`:
    ///
    /// | Name | Is |
    /// |---|---|
    /// | `PLAYERS`, `WORDS` | Constants of type `u32` |
    /// | `state(index)` | A word of the [encoded](Kernel::encode) position |
    /// | `random_next()` | A random word |
    /// | `random_below(bound)` | A random `u32` from 0 up to but not including `bound` |
    /// | `shift_up(word, by)`, `shift_down(word, by)` | A word shifted by 1 to 31 bits |
    /// | `nth_bit(half, rank)` | The place of the set bit of a `u32` that has `rank` set bits below it |
    fn wgsl(&self, root: &G) -> String {
        let _ = root;
        String::new()
    }

    /// The words of an encoded position, at least 1.
    fn words(&self, root: &G) -> usize;

    /// Sets all the [`words`](Kernel::words) of `state`.
    fn encode(&self, position: &G, state: &mut [u64]);

    /// The same playout on the CPU, draw for draw, if there is one. With it the kernel can be
    /// [checked](crate::GpuPlayouts::check). For one player it must leave `position` at the end of
    /// the game, and then a search keeps the best game that the GPU found.
    fn on_cpu(&self, position: &mut G, stream: PlayoutStream) -> Option<G::Rewards> {
        let _ = (position, stream);
        None
    }
}

/// The number of one playout's random stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlayoutStream(pub u64);

impl PlayoutStream {
    /// The device's generator. Its `next_u64` gives what `random_next()` does in WGSL and `random.next()` in CUDA, and
    /// [`random_below`](pleach_core::random_below) draws from it as they do.
    pub fn random(self) -> impl Rng {
        let seeds = &mut self.seeds();
        let seed = u128::from(seeds.next_u64() | 1) | u128::from(seeds.next_u64()) << 64;
        Xoroshiro128PlusPlus::from_seed(seed.to_le_bytes())
    }

    /// The generator whose first two numbers seed that one, as they seed a playout of `pleach-games`
    /// in a SIMD lane.
    pub fn seeds(self) -> impl Rng {
        SplitMix64::seed_from_u64(self.0.wrapping_mul(2).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }
}

/// All that NVRTC is given for `kernel`. Errors are reported with the lines of the game's own source.
pub fn whole_source<G: Game>(kernel: &impl Kernel<G>, root: &G) -> String {
    let sizes = constants(&[("PLAYERS", G::Rewards::PLAYERS), ("WORDS", kernel.words(root))]);
    let parts = [
        ("prelude.cu", include_str!("../kernels/prelude.cu")),
        ("game.cu", &kernel.source(root)),
        ("blocks.cu", include_str!("../kernels/blocks.cu")),
    ];
    sizes + &parts.map(|(name, text)| format!("\n#line 1 \"{name}\"\n{text}")).concat()
}

/// The whole WGSL module for `kernel`. The game's own source comes first, so errors are reported with its lines.
pub fn whole_wgsl<G: Game>(kernel: &impl Kernel<G>, root: &G) -> String {
    let sizes = [("PLAYERS", G::Rewards::PLAYERS), ("WORDS", kernel.words(root))];
    let blocks = unrolled(include_str!("../kernels/blocks.wgsl"), &sizes);
    [&kernel.wgsl(root), include_str!("../kernels/prelude.wgsl"), &blocks].join("\n")
}

impl Language {
    /// All that is compiled for `kernel`.
    pub(crate) fn whole<G: Game>(self, kernel: &impl Kernel<G>, root: &G) -> Result<String, Error> {
        match self {
            Language::Cuda if kernel.source(root).is_empty() => {
                Err(Error::NoSource { method: "source" })
            }
            Language::Cuda => Ok(whole_source(kernel, root)),
            #[cfg(feature = "wgpu")]
            Language::Wgsl if kernel.wgsl(root).is_empty() => {
                Err(Error::NoSource { method: "wgsl" })
            }
            #[cfg(feature = "wgpu")]
            Language::Wgsl => Ok(whole_wgsl(kernel, root)),
        }
    }
}

/// CUDA definitions that take no line of their own.
pub(crate) fn constants(values: &[(&str, usize)]) -> String {
    values.iter().map(|(name, value)| format!("constexpr int {name} = {value}; ")).collect()
}
