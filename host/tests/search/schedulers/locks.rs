//! What each lock keeps apart, under each scheduler that takes one.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::time::Duration;

use pleach::{Builder, Game, Limits, Lock, Rng, Scheduler, Search, Settings, Turn};

/// A game whose moves take a while, and which counts the threads that are making one: at the root, and anywhere.
#[derive(Clone, Default)]
struct Watched {
    depth: u8,
    now: Arc<[AtomicU32; 2]>,
    most: Arc<[AtomicU32; 2]>,
}

impl Game for Watched {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        if self.depth == 3 { Turn::Over } else { Turn::Player(self.depth % 2) }
    }

    fn legal_moves(&self, visit: impl FnMut(u8)) {
        (0..4).for_each(visit);
    }

    fn play(&mut self, _: u8) {
        let places = usize::from(self.depth > 0)..2;
        for place in places.clone() {
            self.most[place].fetch_max(self.now[place].fetch_add(1, SeqCst) + 1, SeqCst);
        }
        std::thread::sleep(Duration::from_micros(100));
        places.for_each(|place| _ = self.now[place].fetch_sub(1, SeqCst));
        self.depth += 1;
    }

    fn rewards(&self) -> [f32; 2] {
        [0.5; 2]
    }

    fn playout(&mut self, _: &mut impl Rng) -> [f32; 2] {
        [0.5; 2]
    }
}

/// Whether threads were ever in the root together, and in the tree together.
fn overlaps(set_up: impl FnOnce(Builder<Watched>) -> Builder<Watched>) -> [bool; 2] {
    let game = Watched::default();
    let settings = Settings::default().packet(1).expand_after(1);
    let mut search =
        set_up(Search::builder(game.clone()).settings(settings).threads(4)).build().unwrap();
    // A thread may start so late that the others have done.
    for _ in 0..3 {
        assert_eq!(search.run(Limits::new().playouts(80)).unwrap().playouts, 80);
    }
    game.most.each_ref().map(|most| most.load(SeqCst) > 1)
}

#[test]
fn a_coarse_lock_lets_one_thread_into_the_tree_and_a_fine_lock_one_into_a_node() {
    let (coarse, fine) = ([false, false], [false, true]);
    for &scheduler in Scheduler::WITH_LOCKS {
        for (lock, expected) in
            [(Lock::None, [true; 2]), (Lock::Coarse, coarse), (Lock::Fine, fine)]
        {
            let found = overlaps(|builder| builder.scheduler(scheduler).lock(lock));
            assert_eq!(found, expected, "{scheduler}, {lock}");
        }
    }
    for (scheduler, expected) in [(Scheduler::CoarseLock, coarse), (Scheduler::FineLock, fine)] {
        assert_eq!(overlaps(|builder| builder.scheduler(scheduler)), expected);
        assert_eq!(overlaps(|builder| builder.scheduler(scheduler).tasks(8)), expected);
    }
}

#[test]
fn a_lock_is_refused_where_it_would_not_be_taken() {
    let refusal = "lock is only for these schedulers: tree, task-threads, task-fifo, task-stealing, task-split";
    let other = "the schedulers coarse-lock and fine-lock name their lock, so they take no other";
    for (scheduler, refusal) in
        [(Scheduler::Root, refusal), (Scheduler::Pipeline, refusal), (Scheduler::CoarseLock, other)]
    {
        let builder = Search::builder(Watched::default()).scheduler(scheduler).lock(Lock::Fine);
        assert_eq!(builder.build().unwrap_err().to_string(), refusal);
    }
    let in_batches = Search::builder(Watched::default()).lock(Lock::Coarse).batch_size(8).build();
    assert!(matches!(in_batches, Err(pleach::Error::NotInBatches)));
}
