//! A game of your own on any maker's GPU: an encoding of its positions, and one function in WGSL.
//!
//! ```sh
//! cargo run --release -p pleach --features wgpu --example wgpu_game
//! ```

use pleach::gpu::{Adapter, GpuPlayouts, Kernel, PlayoutStream};
use pleach::{Game, Limits, Search, Turn, random_playout};

/// Two players add 1 to 10 to a total in turn, and whoever reaches the goal wins.
#[derive(Clone)]
struct Race {
    total: u32,
    mover: u8,
}

const GOAL: u32 = 18;

impl Game for Race {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        if self.total >= GOAL { Turn::Over } else { Turn::Player(self.mover) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (1..=10).for_each(each);
    }

    fn play(&mut self, step: u8) {
        *self = Race { total: self.total + u32::from(step), mover: 1 - self.mover };
    }

    /// Whoever is to move at the end has lost.
    fn rewards(&self) -> [f32; 2] {
        if self.mover == 0 { [0.0, 1.0] } else { [1.0, 0.0] }
    }
}

#[derive(Clone)]
struct RaceKernel;

impl Kernel<Race> for RaceKernel {
    /// A word has 64 bits. WGSL sees it as a `vec2u`, whose `x` is the low half.
    fn words(&self, _: &Race) -> usize {
        1
    }

    fn encode(&self, race: &Race, state: &mut [u64]) {
        state[0] = u64::from(race.total) | u64::from(race.mover) << 32;
    }

    fn wgsl(&self, _: &Race) -> String {
        let playout = "fn playout() -> array<f32, PLAYERS> {
            var total = state(0u).x;
            var mover = state(0u).y;
            while total < GOAL {
                total += 1u + random_below(10u);
                mover = 1u - mover;
            }
            return array(f32(mover), f32(1u - mover));
        }";
        format!("{playout} const GOAL = {GOAL}u;")
    }

    /// Only for the check below. It draws the same numbers as the WGSL does.
    fn on_cpu(&self, race: &mut Race, stream: PlayoutStream) -> Option<[f32; 2]> {
        Some(random_playout(race, &mut stream.random()))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (start, adapter) = (Race { total: 0, mover: 0 }, Adapter::open(0)?);
    println!("on {} ({})", adapter.info().name, adapter.info().kind);

    let playouts = GpuPlayouts::new(adapter, RaceKernel);
    let positions: Vec<_> =
        (0..=GOAL).map(|total| Race { total, mover: total as u8 % 2 }).collect();
    println!("{} playouts agree with the CPU", playouts.check(&start, &positions)?);

    let mut search = Search::builder(start).device(playouts).build()?;
    let report = search.run(Limits::new().playouts(500_000))?;
    println!("add {}", report.best_move().ok_or("the game is over")?);
    Ok(())
}
