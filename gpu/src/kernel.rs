//! What a game gives to be played out on a GPU.

use pleach_core::{Game, Rewards, Rng};
use rand_core::SeedableRng;
use rand_xoshiro::{SplitMix64, Xoroshiro128PlusPlus};

/// A game's playout on a GPU: an encoding of its positions, and one device function.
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
    fn source(&self, root: &G) -> String;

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
    /// The device's `Random`: `next_u64` is its `next`, and `random_below` its `below`.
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

/// Definitions that take no line of their own.
pub(crate) fn constants(values: &[(&str, usize)]) -> String {
    values.iter().map(|(name, value)| format!("constexpr int {name} = {value}; ")).collect()
}
