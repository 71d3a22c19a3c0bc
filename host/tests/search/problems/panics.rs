//! A panic at every call of a problem's methods. The trees must stay true, and the search must go on.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

use pleach::problems::{Adapter, AnyBuilder};
use pleach::{
    AnyGame, AnySearch, Game, Hidden, Policy, Rng, Settings, Simulator, Turn, random_below,
};
use pleach_oracles::Generated;

use super::playouts;

/// It panics at the call that finds its fuse at 0.
struct Fragile<const PLAYERS: usize>(Generated<PLAYERS>, Arc<AtomicI64>);

impl<const PLAYERS: usize> Fragile<PLAYERS> {
    #[inline(never)]
    fn game(&self) -> Generated<PLAYERS> {
        if self.1.fetch_sub(1, Relaxed) == 0 {
            // This prints nothing, as `panic!` would.
            resume_unwind(Box::new(()));
        }
        self.0
    }
}

impl<const PLAYERS: usize> Clone for Fragile<PLAYERS> {
    fn clone(&self) -> Self {
        Fragile(self.game(), self.1.clone())
    }
}

impl<const PLAYERS: usize> AnyGame for Fragile<PLAYERS> {
    type Move = u16;
    type Rewards = [f32; PLAYERS];

    fn turn(&self) -> Turn {
        self.game().turn()
    }
    fn legal_moves(&self, mut each: impl FnMut(u16)) {
        self.game().legal_moves(|mv| (self.game(), each(mv)).1);
    }
    fn play(&mut self, mv: u16) {
        self.game();
        self.0.play(mv);
    }
    fn rewards(&self) -> [f32; PLAYERS] {
        self.game().rewards()
    }
    fn chance_weight(&self, outcome: &u16) -> f32 {
        self.game().chance_weight(*outcome)
    }
}

impl Hidden for Fragile<2> {
    fn redraw(&mut self, _: u8, rng: &mut impl Rng) {
        let known = |game: &Generated<2>| (game.turn(), pleach_oracles::legal_moves(game));
        let mut guesses = std::iter::repeat_with(|| Generated { seed: rng.next_u64(), ..self.0 });
        let own = known(&self.game());
        self.0 = guesses.find(|guess| known(guess) == own).unwrap();
    }
    fn sees_move(&self, _: u8) -> bool {
        !self.game().seed.is_multiple_of(4)
    }
}

impl Simulator for Fragile<1> {
    type Action = u16;
    type Rewards = [f32; 1];

    fn is_over(&self) -> bool {
        self.game().depth == 0
    }
    fn sample_action(&self, rng: &mut impl Rng) -> u16 {
        random_below(100 * u32::from(self.game().width), rng) as u16
    }
    fn step(&mut self, action: &u16, rng: &mut impl Rng) -> [f32; 1] {
        let noise = if self.game().depth == 3 { random_below(9, rng) as u16 } else { 0 };
        self.0.play(action + noise);
        self.game().rewards()
    }
}

/// Runs, advances, runs and restarts, with a panic at the first call, then at the second, and so on.
fn each_call<const PLAYERS: usize, A, P>(builder: impl Fn(Fragile<PLAYERS>) -> AnyBuilder<A, P>)
where
    A: Adapter<Problem = Fragile<PLAYERS>> + Send + Sync,
    P: Policy + Sync,
{
    let mut games = (0..).map(|seed| Generated { seed, width: 3, depth: 5, chance: true });
    let root = Fragile(games.find(|game| game.turn() != Turn::Chance).unwrap(), Arc::default());
    for calls in 0.. {
        root.1.store(-1, Relaxed);
        let mut search = builder(root.clone()).threads(2).memory(1 << 14).seed(1).build().unwrap();
        root.1.store(calls, Relaxed);
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let best = search.run(playouts(14)).unwrap().best_move().unwrap();
            search.advance(&[best]).ok();
            search.run(playouts(4)).unwrap();
            search.restart(root.clone()).unwrap();
        }));
        let has_blown = root.1.swap(-1, Relaxed) < 0;
        let Err(panic) = outcome else {
            return assert!(!has_blown && calls > 100, "the panic of call {calls} was lost");
        };
        panic.downcast::<()>().unwrap_or_else(|other| resume_unwind(other));
        assert_eq!(search.check(), Ok(()), "call {calls}");
        let report = search.run(playouts(30)).unwrap();
        assert!(report.playouts == 30 || report.proof.is_some(), "call {calls}");
        assert_eq!(search.check(), Ok(()), "call {calls}");
    }
}

#[test]
fn with_moves_of_any_type_and_the_look_ahead_or_a_best_sequence() {
    let settings = Settings::default().expand_after(1);
    each_call::<2, _, _>(|root| AnySearch::builder(root).settings(settings.solver(true)));
    each_call::<1, _, _>(|root| AnySearch::builder(root).settings(settings));
}

#[test]
fn with_hidden_information() {
    each_call(AnySearch::hidden);
}

#[test]
fn with_a_simulator() {
    each_call(AnySearch::sampled);
}
