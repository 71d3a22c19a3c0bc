//! Making, searching and changing a tree.

use std::ffi::c_void;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pleach_core::{StopReason, Stream, Streams, TreeError};

use crate::engine::{Engine, Limits, plant};
use crate::memory::Memory;
use crate::pointers::{Out, items, shared, sized};
use crate::status::{Outcome, boundary};
use crate::{PleachGame, PleachOptions, PleachStatus};

/// A search tree.
pub struct PleachTree(Mutex<Planted>);

/// The lock is held only to lend these out, or to change a tree that is not lent. No search holds it.
struct Planted {
    engine: Arc<dyn Engine>,
    streams: Streams,
}

impl PleachTree {
    fn lock(&self) -> MutexGuard<'_, Planted> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn read<T>(&self, read: impl FnOnce(&dyn Engine) -> T) -> T {
        read(&*self.lock().engine)
    }

    /// The tree, which is busy until that is dropped, and a random stream.
    pub(crate) fn lend(&self) -> (Arc<dyn Engine>, Stream) {
        let mut planted = self.lock();
        (planted.engine.clone(), planted.streams.take_one())
    }

    pub(crate) fn stream(&self) -> Stream {
        self.lock().streams.take_one()
    }

    fn change(&self, change: impl FnOnce(&mut dyn Engine, &mut Stream) -> Outcome) -> Outcome {
        let Planted { engine, streams } = &mut *self.lock();
        let busy = || {
            PleachStatus::Busy
                .because("the tree is being searched, or has a batch that is not freed")
        };
        change(Arc::get_mut(engine).ok_or_else(busy)?, &mut streams.take_one())
    }
}

/// Why a search ended. More reasons may be added.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PleachStop {
    /// It has not: a batch can be gathered again.
    None = 0,
    /// The playouts are done.
    Playouts = 1,
    /// The time is up.
    Time = 2,
    /// The caller asked for it.
    Interrupt = 3,
    /// The root has as many visits as a tree can count: 2^28 - 1, or half that with the solver.
    VisitLimit = 4,
    /// The game is over at the root.
    GameOver = 5,
    /// The solver has proved the root.
    Solved = 6,
}

impl From<StopReason> for PleachStop {
    fn from(reason: StopReason) -> PleachStop {
        match reason {
            StopReason::Playouts => PleachStop::Playouts,
            StopReason::Time => PleachStop::Time,
            StopReason::VisitLimit => PleachStop::VisitLimit,
            StopReason::GameOver => PleachStop::GameOver,
            StopReason::Solved => PleachStop::Solved,
            _ => PleachStop::Interrupt,
        }
    }
}

/// # Safety
///
/// The caller's pointers are valid.
unsafe fn new_tree(
    game: *const PleachGame,
    state: *const c_void,
    options: *const PleachOptions,
    memory: Memory,
    tree: *mut *mut PleachTree,
) -> Outcome {
    // SAFETY: promised.
    unsafe {
        let (game, tree) = (sized(game, "game")?, Out::new(tree, "tree")?);
        let options =
            if options.is_null() { PleachOptions::DEFAULT } else { sized(options, "options")? };
        let mut streams = Streams::new(options.seed);
        let engine = plant(game, state, &options, memory, &mut streams.take_one())?;
        tree.set(Box::into_raw(Box::new(PleachTree(Mutex::new(Planted { engine, streams })))));
    }
    Ok(())
}

/// Makes a tree whose root is `state`, with up to `bytes` for its nodes. Once those are used, searches go on
/// without adding any. The game and the state are copied. `options` may be null, for the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_tree_new(
    game: *const PleachGame,
    state: *const c_void,
    options: *const PleachOptions,
    bytes: usize,
    tree: *mut *mut PleachTree,
) -> PleachStatus {
    // SAFETY: the caller's pointers are valid.
    boundary(|| unsafe { new_tree(game, state, options, Memory::allocate(bytes)?, tree) })
}

/// Like pleach_tree_new, with the nodes in your `memory`. That is aligned to 8, may hold anything, and is
/// the tree's until the tree is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_tree_new_in(
    game: *const PleachGame,
    state: *const c_void,
    options: *const PleachOptions,
    memory: *mut c_void,
    bytes: usize,
    tree: *mut *mut PleachTree,
) -> PleachStatus {
    // SAFETY: the caller's pointers are valid.
    boundary(|| unsafe { new_tree(game, state, options, Memory::borrow(memory, bytes)?, tree) })
}

/// Frees a tree, unless it is busy. Null is allowed. No other call on it may begin meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_tree_free(tree: *mut PleachTree) -> PleachStatus {
    boundary(|| {
        if !tree.is_null() {
            // SAFETY: the caller's pointers are valid.
            unsafe { shared(tree, "tree") }?.change(|_, _| Ok(()))?;
            // SAFETY: it came from a box, and nothing else uses it.
            drop(unsafe { Box::from_raw(tree) });
        }
        Ok(())
    })
}

/// Searches on the calling thread, with the game's playouts. To search in parallel, call it from each of
/// your threads.
///
/// It ends when this call has run exactly `playouts`, after `seconds`, or when `interrupted(context)`
/// returns true, which is asked before each packet. For no such limit, pass UINT64_MAX, INFINITY or null.
/// `stop` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_search(
    tree: *const PleachTree,
    playouts: u64,
    seconds: f64,
    interrupted: Option<unsafe extern "C" fn(context: *mut c_void) -> bool>,
    context: *mut c_void,
    stop: *mut PleachStop,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (tree, stop) = unsafe { (shared(tree, "tree")?, Out::optional(stop, "stop")?) };
        TreeError::require(seconds >= 0.0, "seconds", "0 or more", seconds)?;
        let time = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        // SAFETY: the context is the callback's own.
        let interrupted = &|| interrupted.is_some_and(|ask| unsafe { ask(context) });
        let (engine, mut rng) = tree.lend();
        let limits = Limits { playouts, time, start: Instant::now(), interrupted };
        stop.set(engine.search(limits, &mut rng)?.into());
        Ok(())
    })
}

/// Plays `count` moves at the root, unless the tree is busy. What was searched below them is kept, and the
/// rest of the memory is free again. If a move is illegal, nothing changes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_advance(
    tree: *mut PleachTree,
    moves: *const u32,
    count: usize,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (tree, moves) = unsafe { (shared(tree, "tree")?, items(moves, count, "moves")?) };
        tree.change(|engine, rng| engine.advance(moves, rng))
    })
}

/// Forgets every node, and starts again from `state`, unless the tree is busy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_restart(
    tree: *mut PleachTree,
    state: *const c_void,
) -> PleachStatus {
    // SAFETY: the caller's pointers are valid.
    boundary(|| unsafe { shared(tree, "tree")?.change(|engine, rng| engine.restart(state, rng)) })
}

/// Makes room, unless the tree is busy: the least visited nodes lose their children, until at most `nodes`
/// are left, or only the root and its children.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_prune(tree: *mut PleachTree, nodes: usize) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        unsafe { shared(tree, "tree") }?.change(|engine, _| {
            engine.prune(nodes);
            Ok(())
        })
    })
}

/// Gives the root's moves `count` priors, in the order of legal_moves, as pleach_batch_answer does for a
/// leaf. The root is never a leaf, so this is how it gets an evaluator's priors, and any noise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_set_root_priors(
    tree: *mut PleachTree,
    priors: *const f32,
    count: usize,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (tree, priors) = unsafe { (shared(tree, "tree")?, items(priors, count, "priors")?) };
        tree.read(|engine| engine.set_root_priors(priors))
    })
}
