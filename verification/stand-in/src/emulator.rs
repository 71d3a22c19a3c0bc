//! Running a kernel's own source on the CPU, with a coroutine for each thread of a block.
//!
//! A warp runs as far as it can before the next starts, and blocks take their warps in opposite
//! orders, so a missing barrier gives wrong sums. Undefined behaviour in the C++ ends the process.

use std::cell::{Cell, RefCell};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::Command;
use std::sync::Arc;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use libloading::Library;

const WARP: usize = 32;

/// A block, a thread, and what it passed to `TRACE`.
pub type Traced = (u32, u32, u64);

/// `Emulator` in emulate.h.
#[repr(C)]
struct Host {
    thread: Cell<u32>,
    block: Cell<u32>,
    threads: u32,
    barrier: extern "C" fn(),
    shuffle_down: extern "C" fn(u32, u64, u32) -> u64,
    trace: extern "C" fn(u64),
}

/// Why a thread is not running.
#[derive(Clone, Copy, PartialEq)]
enum Wait {
    Barrier,
    Shuffle { mask: u32, bits: u64, distance: u32 },
    Ended,
}

type Thread = Coroutine<u64, Wait, (), DefaultStack>;
type Entry = unsafe extern "C" fn(*const Host, *const *mut u8);

thread_local! {
    static RUNNING: Cell<*const Yielder<u64, Wait>> = const { Cell::new(std::ptr::null()) };
    static CODES: RefCell<Vec<u64>> = const { RefCell::new(Vec::new()) };
    static STACKS: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
}

fn suspend(wait: Wait) -> u64 {
    let own = RUNNING.get();
    let value = unsafe { &*own }.suspend(wait);
    RUNNING.set(own);
    value
}

extern "C" fn barrier() {
    suspend(Wait::Barrier);
}

extern "C" fn shuffle_down(mask: u32, bits: u64, distance: u32) -> u64 {
    suspend(Wait::Shuffle { mask, bits, distance })
}

extern "C" fn trace(code: u64) {
    CODES.with_borrow_mut(|codes| codes.push(code));
}

pub struct Emulated {
    entry: Entry,
    _library: Library,
}

impl Emulated {
    /// Compiles the kernel `name` of `source`, or finds it in the folder `STAND_IN_CACHE`.
    pub fn of(source: &str, name: &str) -> Arc<Emulated> {
        let text = format!("{}\n{source}\nENTRY({name})\n", include_str!("emulate.h"));
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        let folder = std::env::var("STAND_IN_CACHE").expect("STAND_IN_CACHE names a folder");
        let path = format!("{folder}/{:016x}.so", hasher.finish());
        if !std::path::Path::new(&path).exists() {
            let [cpp, built] =
                ["cpp", "new"].map(|ending| format!("{path}.{}.{ending}", std::process::id()));
            std::fs::write(&cpp, text).expect("the cache can be written");
            let flags =
                "-std=c++17 -O1 -shared -fPIC -fsanitize=undefined -fno-sanitize-recover=all -o";
            let status = Command::new("c++").args(flags.split(' ')).args([&built, &cpp]).status();
            assert!(status.is_ok_and(|status| status.success()), "c++ could not compile {cpp}");
            std::fs::rename(built, &path).expect("the cache can be written");
        }
        let library = unsafe { Library::new(&path) }.expect("the kernel loads");
        let entry = *unsafe { library.get::<Entry>("run_thread") }.expect("it has an entry");
        Arc::new(Emulated { entry, _library: library })
    }

    pub fn run(
        &self,
        blocks: u32,
        threads: u32,
        arguments: &[*mut u8],
        traced: bool,
    ) -> Result<Vec<Traced>, &'static str> {
        let host = Host {
            thread: Cell::new(0),
            block: Cell::new(0),
            threads,
            barrier,
            shuffle_down,
            trace,
        };
        let (entry, pointers, mut all) =
            (self.entry, (&raw const host, arguments.as_ptr()), Vec::new());
        for block in 0..blocks {
            host.block.set(block);
            let start = |_| {
                let stack =
                    STACKS.with_borrow_mut(Vec::pop).or_else(|| DefaultStack::new(256 << 10).ok());
                Thread::with_stack(stack.expect("there is memory for a stack"), move |own, _| {
                    RUNNING.set(own);
                    unsafe { entry(pointers.0, pointers.1) }
                })
            };
            let mut threads: Vec<_> = (0..threads).map(start).collect();
            let outcome = run_block(threads.len(), block % 2 == 1, |thread, value| {
                host.thread.set(thread as u32);
                let wait = match threads[thread].resume(value) {
                    CoroutineResult::Yield(wait) => wait,
                    CoroutineResult::Return(()) => Wait::Ended,
                };
                CODES.with_borrow_mut(|codes| {
                    all.extend(
                        codes.drain(..).filter(|_| traced).map(|code| (block, thread as u32, code)),
                    )
                });
                wait
            });
            if let Err(what) = outcome {
                // Their stacks hold C++ frames, which cannot be unwound.
                std::mem::forget(threads);
                return Err(what);
            }
            STACKS.with_borrow_mut(|stacks| {
                stacks.extend(threads.into_iter().map(Thread::into_stack))
            });
        }
        Ok(all)
    }
}

fn run_block(
    threads: usize,
    backwards: bool,
    mut resume: impl FnMut(usize, u64) -> Wait,
) -> Result<(), &'static str> {
    let mut warps: Vec<_> =
        (0..threads).step_by(WARP).map(|first| first..threads.min(first + WARP)).collect();
    if backwards {
        warps.reverse();
    }
    loop {
        let mut waits = Vec::with_capacity(threads);
        for warp in &warps {
            let mut lanes: Vec<_> = warp.clone().map(|thread| resume(thread, 0)).collect();
            while lanes.iter().any(|wait| matches!(wait, Wait::Shuffle { .. })) {
                let values = shuffled(&lanes)
                    .ok_or("a shuffle that not all of a warp's 32 threads reached")?;
                lanes
                    .iter_mut()
                    .zip(warp.clone().zip(values))
                    .for_each(|(wait, (thread, value))| *wait = resume(thread, value));
            }
            waits.extend(lanes);
        }
        if waits.iter().all(|&wait| wait == Wait::Ended) {
            return Ok(());
        } else if waits.contains(&Wait::Ended) {
            return Err("a barrier that not all of a block's threads reached");
        }
    }
}

/// What each lane gets. One whose source is beyond the warp keeps its own value.
fn shuffled(lanes: &[Wait]) -> Option<[u64; WARP]> {
    let (mut offered, mut distances) = ([0; WARP], [0; WARP]);
    for lane in 0..WARP {
        let &Wait::Shuffle { mask: u32::MAX, bits, distance } = lanes.get(lane)? else {
            return None;
        };
        (offered[lane], distances[lane]) = (bits, distance as usize);
    }
    Some(std::array::from_fn(|lane| *offered.get(lane + distances[lane]).unwrap_or(&offered[lane])))
}
