//! Searches Nim, and exits with the sticks to take from 10. `verification/run library` builds it outside
//! the checkout. Only its start and its abort come from the C library.

#![no_std]
#![no_main]

use pleach_core::{
    AtomicU64, FinalMove, Game, Inline, Playouts, Settings, Streams, Tree, Turn, Uct,
};

/// The sticks, and the moves so far. Whoever takes the last stick wins.
#[derive(Clone)]
struct Nim(u8, u8);

impl Game for Nim {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        if self.0 == 0 { Turn::Over } else { Turn::Player(self.1 % 2) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (1..=self.0.min(3)).for_each(each);
    }

    fn play(&mut self, take: u8) {
        *self = Nim(self.0 - take, self.1 + 1);
    }

    fn rewards(&self) -> [f32; 2] {
        [1, 0].map(|parity| f32::from(self.1 % 2 == parity))
    }
}

fn best_move() -> Option<u8> {
    let (pool, rng) = ([const { AtomicU64::new(0) }; 2048], &mut Streams::new(1).take_one());
    let mut tree = Tree::new(&pool, Nim(10, 0), Uct::default(), Settings::default(), rng).ok()?;
    tree.limit_playouts(20_000);
    tree.batch(Inline::<8, 64, 16>).search(&mut Playouts, rng, || None).ok()?;
    tree.root().best_child(FinalMove::Visits)?.last_move()
}

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    best_move().map_or(-1, i32::from)
}

#[link(name = "c")]
unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    abort()
}

/// A host's ready-made `core` names this, though nothing here unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
