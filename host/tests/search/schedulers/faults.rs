//! Games and evaluators that go wrong, or are slow to answer.

use std::convert::Infallible;
use std::sync::atomic::{AtomicI64, Ordering};
use std::task::Poll;

use pleach::{Evaluator, Game, Leaves, Rng, StopHandle, Turn};
use pleach_games::hex::{Hex, Move};

/// Hex, but one call of the method named panics, when the fuse has burnt down.
#[derive(Clone)]
pub struct Fragile<'a>(pub Hex, pub &'static str, pub &'a AtomicI64);

impl Fragile<'_> {
    fn tick(&self, method: &'static str) {
        if method == self.1 && self.2.fetch_sub(1, Ordering::Relaxed) == 0 {
            std::panic::resume_unwind(Box::new(method));
        }
    }
}

impl Game for Fragile<'_> {
    type Move = Move;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        self.tick("turn");
        self.0.turn()
    }

    fn legal_moves(&self, each: impl FnMut(Move)) {
        self.tick("legal_moves");
        self.0.legal_moves(each);
    }

    fn play(&mut self, mv: Move) {
        self.tick("play");
        self.0.play(mv);
    }

    fn rewards(&self) -> [f32; 2] {
        self.0.rewards()
    }

    fn playout(&mut self, rng: &mut impl Rng) -> [f32; 2] {
        self.tick("playout");
        self.0.playout(rng)
    }
}

/// Fails once, when the fuse has burnt down.
#[derive(Clone)]
pub struct Failing<'a>(pub &'a AtomicI64);

impl Evaluator<Hex> for Failing<'_> {
    type Error = &'static str;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Hex>,
        _: &mut impl Rng,
    ) -> Result<Poll<()>, Self::Error> {
        leaves.into_parts().1.fill([0.5; 2]);
        if self.0.fetch_sub(1, Ordering::Relaxed) == 0 {
            Err("no device")
        } else {
            Ok(Poll::Ready(()))
        }
    }
}

/// Answers that Black wins, but only after so many polls.
#[derive(Clone)]
pub struct Late {
    polls: u64,
    left: u64,
}

impl Late {
    pub fn after(polls: u64) -> Late {
        Late { polls, left: 0 }
    }
}

impl Evaluator<Hex> for Late {
    type Error = Infallible;

    fn submit(&mut self, _: Leaves<'_, Hex>, _: &mut impl Rng) -> Result<Poll<()>, Infallible> {
        self.left = self.polls;
        Ok(Poll::Pending)
    }

    fn poll(&mut self, leaves: Leaves<'_, Hex>) -> Result<Poll<()>, Infallible> {
        self.left -= 1;
        if self.left > 0 {
            return Ok(Poll::Pending);
        }
        leaves.into_parts().1.fill([1.0, 0.0]);
        Ok(Poll::Ready(()))
    }
}

/// Stops the run, when the fuse has burnt down.
#[derive(Clone)]
pub struct Stopping<'a>(pub &'a AtomicI64, pub StopHandle);

impl Evaluator<Hex> for Stopping<'_> {
    type Error = &'static str;
    fn submit(
        &mut self,
        leaves: Leaves<'_, Hex>,
        _: &mut impl Rng,
    ) -> Result<Poll<()>, &'static str> {
        if self.0.fetch_sub(1, Ordering::SeqCst) <= 0 {
            self.1.stop();
        }
        leaves.into_parts().1.fill([0.5; 2]);
        Ok(Poll::Ready(()))
    }
}
