//! A thread that stops for ever stops no other.

use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use pleach_core::{Game, Inline, Playouts, Rng, Settings, StopReason, Tree, Turn, Uct};
use pleach_games::hex::{Hex, Move};
use pleach_oracles::{memory, rng};

thread_local! {
    /// Where this thread says that it is frozen, and waits to be thawed.
    static FREEZER: Cell<Option<(Sender<()>, Receiver<()>)>> = const { Cell::new(None) };
}

/// Hex whose playouts list no moves, so that only an expansion does, while it holds its claim.
#[derive(Clone)]
struct Freezing(Hex);

impl Game for Freezing {
    type Move = Move;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        self.0.turn()
    }

    fn legal_moves(&self, each: impl FnMut(Move)) {
        if let Some((frozen, thaw)) = FREEZER.take() {
            frozen.send(()).unwrap();
            thaw.recv().unwrap();
        }
        self.0.legal_moves(each);
    }

    fn play(&mut self, mv: Move) {
        self.0.play(mv);
    }

    fn rewards(&self) -> [f32; 2] {
        self.0.rewards()
    }

    fn playout(&mut self, rng: &mut impl Rng) -> [f32; 2] {
        self.0.playout(rng)
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "it needs threads")]
fn others_finish_the_budget_while_one_thread_is_frozen_in_an_expansion() {
    const PLAYOUTS: u32 = 50_000;
    let (game, settings) = (Freezing(Hex::new(4).unwrap()), Settings::default().expand_after(1));
    let mut tree = Tree::new(memory(1 << 20), game, Uct::new(2.0), settings, &mut rng(0)).unwrap();
    tree.limit_playouts(PLAYOUTS.into());
    // Not scoped threads, since a failure must not wait for them.
    let tree = &*Box::leak(Box::new(tree));
    let search =
        move |seed| tree.batch(Inline::<8, 256, 16>).search(&mut Playouts, &mut rng(seed), || None);

    let ((say_frozen, frozen), (thaw, await_thaw)) = (mpsc::channel(), mpsc::channel());
    let sleeper = thread::spawn(move || {
        FREEZER.set(Some((say_frozen, await_thaw)));
        search(1)
    });
    frozen.recv().unwrap();

    let (report, reports) = mpsc::channel();
    for (seed, report) in (2..5).zip(std::iter::repeat(report)) {
        thread::spawn(move || report.send(search(seed)));
    }
    for _ in 2..5 {
        let outcome = reports.recv_timeout(Duration::from_secs(300)).expect("a thread is waiting");
        assert_eq!(outcome, Ok(StopReason::Playouts));
    }
    assert_eq!(tree.root().visits(), PLAYOUTS);
    // The others went on using the claimed node, as a leaf.
    let leaves = || tree.root().children().filter(|child| child.children().len() == 0);
    assert_eq!(leaves().map(|leaf| leaf.visits() > 100).collect::<Vec<_>>(), [true]);

    thaw.send(()).unwrap();
    assert_eq!(sleeper.join().unwrap(), Ok(StopReason::Playouts));
    assert_eq!((leaves().count(), tree.root().visits(), tree.check()), (0, PLAYOUTS, Ok(())));
}
