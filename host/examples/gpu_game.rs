//! A game of your own on a GPU: an encoding of its positions, and one device function.
//!
//! ```sh
//! cargo run --release -p pleach --features cuda --example gpu_game
//! ```

use pleach::gpu::{Gpu, GpuPlayouts, Kernel, PlayoutStream};
use pleach::{Game, Limits, RewardRange, Search, Turn, random_playout};

/// Take one to three sticks; whoever takes the last one wins.
#[derive(Clone)]
struct Nim {
    sticks: u8,
    mover: u8,
}

impl Game for Nim {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        if self.sticks == 0 { Turn::Over } else { Turn::Player(self.mover) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (1..=self.sticks.min(3)).for_each(each);
    }

    fn play(&mut self, take: u8) {
        *self = Nim { sticks: self.sticks - take, mover: 1 - self.mover };
    }

    fn rewards(&self) -> [f32; 2] {
        [self.mover.into(), (1 - self.mover).into()]
    }

    /// Whole wins need no fractions, which leaves a tree room for 2^32 playouts and not 2^28.
    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0).with_resolution(0)
    }
}

#[derive(Clone)]
struct NimKernel;

impl Kernel<Nim> for NimKernel {
    fn source(&self, _: &Nim) -> String {
        "__device__ void playout(const u64* state, Random& random, float* rewards) {
            u32 sticks = state[0], mover = state[1];
            for (; sticks > 0; mover = 1 - mover) {
                sticks -= 1 + random.below(sticks < 3 ? sticks : 3);
            }
            rewards[0] = mover;
            rewards[1] = 1 - mover;
        }"
        .into()
    }

    fn words(&self, _: &Nim) -> usize {
        2
    }

    fn encode(&self, nim: &Nim, state: &mut [u64]) {
        state.copy_from_slice(&[nim.sticks.into(), nim.mover.into()]);
    }

    /// Only for the check below.
    fn on_cpu(&self, nim: &mut Nim, stream: PlayoutStream) -> Option<[f32; 2]> {
        Some(random_playout(nim, &mut stream.random()))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (game, playouts) =
        (Nim { sticks: 10, mover: 0 }, GpuPlayouts::new(Gpu::open(0)?, NimKernel));
    let positions: Vec<_> = (0..50).map(|sticks| Nim { sticks, mover: sticks % 2 }).collect();
    println!("{} playouts agree with the CPU", playouts.check(&game, &positions)?);

    let mut search = Search::builder(game).device(playouts).build()?;
    let report = search.run(Limits::new().playouts(300_000))?;
    println!("take {}", report.best_move().ok_or("the game is over")?);
    Ok(())
}
