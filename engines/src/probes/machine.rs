//! What the machine can do, apart from any search.

use std::hint::{black_box, spin_loop};
use std::sync::Barrier;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use pleach::{InstructionSet, dispatch};

const SAMPLE: Duration = Duration::from_millis(100);

/// The multiplications and additions of `f64` in registers that so many `threads` do in a second.
pub fn arithmetic_rate(threads: usize, set: InstructionSet) -> f64 {
    total_rate(threads, || move || arithmetic(set))
}

/// The bytes a second that so many `threads` move in `c = a * b + c`, over arrays of these `bytes` in all.
pub fn memory_rate(threads: usize, bytes: usize, set: InstructionSet) -> f64 {
    total_rate(threads, || stream(bytes / 24 / threads, set))
}

/// Each thread prepares a piece of work, and repeats it. Returns what they all did in a second.
fn total_rate<W: FnMut() -> f64>(threads: usize, prepare: impl Fn() -> W + Sync) -> f64 {
    let ready = Barrier::new(threads);
    let run = || {
        let mut work = prepare();
        ready.wait();
        let (start, mut done) = (Instant::now(), 0.0);
        while start.elapsed() < SAMPLE {
            done += work();
        }
        (done, start, Instant::now())
    };
    let runs: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> = (0..threads).map(|_| scope.spawn(run)).collect();
        threads.into_iter().filter_map(|thread| thread.join().ok()).collect()
    });
    let span = runs.iter().map(|run| run.2).max().zip(runs.iter().map(|run| run.1).min());
    span.map_or(0.0, |(end, start)| {
        runs.iter().map(|run| run.0).sum::<f64>() / (end - start).as_secs_f64()
    })
}

/// Returns the operations done. There are enough separate sums to keep every unit busy.
fn arithmetic(set: InstructionSet) -> f64 {
    const TURNS: usize = 10_000;
    #[inline(always)]
    fn sums<const N: usize>(step: impl Fn(f64, f64) -> f64) -> f64 {
        let (mut sums, factor) = (black_box([1.0; N]), black_box(0.5));
        for _ in 0..TURNS {
            sums.iter_mut().for_each(|sum| *sum = step(*sum, factor));
        }
        black_box(sums);
        (2 * N * TURNS) as f64
    }
    dispatch(
        set,
        #[inline(always)]
        || match set {
            InstructionSet::Avx512 => sums::<96>(|sum, factor| sum.mul_add(factor, factor)),
            InstructionSet::Avx2 => sums::<48>(|sum, factor| sum.mul_add(factor, factor)),
            _ => sums::<24>(|sum, factor| sum * factor + factor),
        },
    )
}

/// Work that returns the bytes moved.
fn stream(len: usize, set: InstructionSet) -> impl FnMut() -> f64 {
    let [a, b, mut c] = [(); 3].map(|()| vec![1.0f64; len]);
    move || {
        dispatch(
            set,
            #[inline(always)]
            || c.iter_mut().zip(a.iter().zip(&b)).for_each(|(c, (a, b))| *c += a * b),
        );
        (32 * black_box(&c).len()) as f64
    }
}

#[derive(Default)]
#[repr(align(64))]
struct Line(AtomicU64);

/// The seconds of one turn, in which a thread reads `lines`, adds to each, and hands over.
fn turn_time(lines: &[Line]) -> f64 {
    const OVER: u64 = u64::MAX;
    let (turn, start) = (Line::default(), Instant::now());
    let take_turns = |parity| loop {
        // Acquire: partner of the other thread's Release below. Only the cost matters, as no value
        // that is read is used.
        let now = turn.0.load(Ordering::Acquire);
        if now == OVER {
            return 0;
        } else if now % 2 != parity {
            spin_loop();
            continue;
        }
        lines.iter().for_each(|line| _ = black_box(line.0.load(Ordering::Relaxed)));
        lines.iter().for_each(|line| _ = black_box(line.0.fetch_add(1, Ordering::Relaxed)));
        let over = now % 64 == 63 && start.elapsed() > SAMPLE;
        turn.0.store(if over { OVER } else { now + 1 }, Ordering::Release);
        if over {
            return now;
        }
    };
    let turns = thread::scope(|scope| {
        scope.spawn(|| take_turns(0));
        take_turns(1)
    });
    start.elapsed().as_secs_f64() / turns as f64
}

/// The seconds that one transfer takes when the thread must wait for it. A turn has two: the line
/// is read from the other core, and then taken from it.
pub fn lone_transfer() -> f64 {
    turn_time(&[]) / 2.0
}

/// The same for each transfer of a run of adjacent lines, whose waits overlap.
pub fn transfer_in_a_run() -> f64 {
    let lines: [Line; 16] = Default::default();
    turn_time(&lines) / (2 * (lines.len() + 1)) as f64
}

/// The seconds of an atomic addition to a line that no other thread uses.
pub fn unshared_addition() -> f64 {
    let add =
        |line: &Line| (0..1000).for_each(|_| _ = black_box(line.0.fetch_add(1, Ordering::Relaxed)));
    1.0 / total_rate(1, || {
        let line = Line::default();
        move || {
            add(black_box(&line));
            1000.0
        }
    })
}
