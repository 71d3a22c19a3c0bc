//! The tiny game, and the steps that the models are made of.

use std::cell::RefCell;
use std::sync::Arc;

use loom::thread::JoinHandle;
use pleach_core::{
    AtomicU64, Batch, Game, Gathered, Inline, Policy, RewardRange, Settings, Tree, Turn, Uct,
};
use pleach_oracles::{ByPrior, ConstantRng, memory};

/// One player, who always wins in the end. Each level has its own number of moves.
#[derive(Clone, Copy)]
pub struct Tiny {
    widths: &'static [u8],
}

pub const fn tiny(widths: &'static [u8]) -> Tiny {
    Tiny { widths }
}

impl Game for Tiny {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        if self.widths.is_empty() { Turn::Over } else { Turn::Player(0) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..self.widths[0]).for_each(each);
    }

    fn play(&mut self, mv: u8) {
        // The pool starts full of rubbish, so a stale read gives a move that does not exist.
        assert!(mv < self.widths[0], "a child was read before it was written");
        *self = tiny(&self.widths[1..]);
    }

    fn rewards(&self) -> [f32; 1] {
        [1.0]
    }

    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0).with_resolution(1)
    }

    fn move_numbers(&self) -> usize {
        4
    }

    fn move_number(&self, mv: u8) -> Option<usize> {
        Some(mv.into())
    }
}

pub type TinyTree<P = Uct> = Tree<Tiny, P, Vec<AtomicU64>>;
pub type Scratch = Inline<2, 8, 16, 42>;
pub const SCRATCH: Scratch = Inline;

/// With this generator, children keep the order of their moves.
pub fn in_order() -> ConstantRng {
    ConstantRng(u64::MAX)
}

/// Packets of one, and children at the first visit.
pub fn eager() -> Settings {
    Settings::default().packet(1).expand_after(0)
}

pub fn tree(game: Tiny, slots: usize, settings: Settings) -> TinyTree {
    Tree::new(memory(slots), game, Uct::new(0.0), settings, &mut in_order()).unwrap()
}

/// Gathers a packet, and returns its size.
pub fn gather<P: Policy>(batch: &mut Batch<'_, Tiny, P, Scratch>) -> usize {
    match batch.gather(&mut in_order()).unwrap() {
        Gathered::Leaves(count) => count,
        Gathered::Stopped(_) => 0,
    }
}

/// Backs the packet up as wins.
pub fn win<P: Policy>(batch: &mut Batch<'_, Tiny, P, Scratch>) {
    batch.leaves().into_parts().1.fill([1.0]);
    batch.backup(&mut in_order()).unwrap();
}

/// Gathers one packet and backs it up as wins. Returns its size.
pub fn iterate<P: Policy>(batch: &mut Batch<'_, Tiny, P, Scratch>) -> usize {
    let count = gather(batch);
    win(batch);
    count
}

/// Loom's own stacks are too small for the broken variants, which are not optimised.
pub fn spawn<T: Send + 'static>(job: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    loom::thread::Builder::new().stack_size(1 << 15).spawn(job).unwrap()
}

/// Runs `job(batch, index)` on `threads` threads at once, and returns what each returned. The
/// batches are made and dropped outside the race, which keeps the number of schedules down.
pub fn race<G: Game, P: Policy, T: Send + 'static>(
    tree: &Tree<G, P, Vec<AtomicU64>>,
    threads: usize,
    job: impl Fn(&mut Batch<'_, G, P, Scratch>, usize) -> T,
) -> Vec<T> {
    let mut batches: Vec<_> = (0..threads).map(|_| tree.batch(SCRATCH)).collect();
    let (first, others) = batches.split_first_mut().unwrap();
    let start = |(batch, index)| {
        let job = &job;
        let run: Box<dyn FnOnce() -> T + '_> = Box::new(move || job(batch, index));
        // SAFETY: loom has no scoped threads. These are joined below, before what they borrow is
        // dropped; after a panic loom never resumes them. They all run on one real thread.
        let run: Box<dyn FnOnce() -> T + Send> = unsafe { std::mem::transmute(run) };
        spawn(run)
    };
    let others: Vec<_> = others.iter_mut().zip(1..).map(start).collect();
    let first = job(first, 0);
    [first].into_iter().chain(others.into_iter().map(|thread| thread.join().unwrap())).collect()
}

/// A tree in which three threads have each tried to expand a child of the root. The descents are
/// made beforehand, and setting priors expands, so nothing races but the expansions.
pub fn three_expansions(game: Tiny, slots: usize) -> TinyTree<ByPrior> {
    let (words, settings) = (memory((3 * slots).div_ceil(2)), eager().expand_after(9));
    let tree = Tree::new(words, game, ByPrior, settings, &mut in_order()).unwrap();
    assert_eq!(tree.capacity(), slots);
    let pending = [(); 3].map(|()| RefCell::new(tree.batch(SCRATCH)));
    assert!(pending.iter().all(|batch| gather(&mut batch.borrow_mut()) == 1));
    race(&tree, 3, |_, thread| {
        pending[thread].borrow_mut().leaves().set_priors(0, &mut in_order(), |_| 0.5).unwrap();
    });
    drop(pending);
    tree
}

/// Explores every schedule of `model` that has at most this many preemptions.
pub fn explore(preemptions: usize, model: impl Fn() + Send + Sync + 'static) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(preemptions);
    // Each load is a branch, and a whole halving makes thousands.
    builder.max_branches = 5000;
    // The first thread's stack cannot be set, and one more stack for each schedule takes long to map.
    if option_env!("PLEACH_BROKEN_VARIANT").is_none() {
        return builder.check(model);
    }
    let model = Arc::new(model);
    builder.check(move || {
        let model = model.clone();
        spawn(move || model()).join().unwrap();
    });
}

pub fn assert_sound<G: Game, P: Policy>(tree: &Tree<G, P, Vec<AtomicU64>>) {
    if let Err(fault) = tree.check() {
        panic!("the checker found that {fault}");
    }
}
