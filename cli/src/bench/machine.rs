//! What the machine can do, apart from any search.

use std::hint::{black_box, spin_loop};
use std::sync::Barrier;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use pleach::{InstructionSet, dispatch};

use super::finding::{Finding, Shape};
use super::lab::Lab;
use super::lab::doubling_to;
use crate::failure::Failure;
use crate::output::strings;

const SAMPLE: Duration = Duration::from_millis(100);

/// The three arrays of all threads take this together, which is more than caches hold.
const ARRAY_BYTES: u64 = 768 << 20;

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let (flags, range) = (&lab.args.search, lab.range());
    let (threads, set) = (doubling_to(flags.threads()), flags.instruction_set());
    let bytes = ARRAY_BYTES.min(flags.memory.unwrap_or_else(pleach::default_memory));
    let by_threads = |title: &str, method: String, y_label, measure: &dyn Fn(usize) -> f64| {
        Ok::<_, Failure>(Finding {
            title: title.into(),
            method: format!("{method} {range}"),
            x_label: "threads",
            y_label,
            xs: strings(&threads),
            series: strings(&[y_label]),
            cells: lab.medians(&threads, |&threads, _| Ok(measure(threads))),
            ..Finding::default()
        })
    };
    let mut findings = vec![
        by_threads(
            "Arithmetic",
            format!("Multiplying and adding f64 in registers, with {set}."),
            "GFLOP/s",
            &|threads| total_rate(threads, || move || arithmetic(set)) / 1e9,
        )?,
        by_threads(
            "Memory",
            format!("c = a * b + c over {} MiB: three reads and a write.", bytes >> 20),
            "GB/s",
            &|threads| total_rate(threads, || stream(bytes as usize / 24 / threads, set)) / 1e9,
        )?,
    ];
    if pleach::available_threads() > 1 {
        let cases: [fn() -> f64; 3] = [lone_transfer, transfer_in_a_run, unshared_addition];
        findings.push(Finding {
            title: "Cache lines".into(),
            method: format!("Two threads take turns, on cores that the system chooses. {range}"),
            x_label: "cost of",
            y_label: "nanoseconds",
            xs: strings(&["one transfer", "a transfer among many", "an unshared atomic add"]),
            series: strings(&["nanoseconds"]),
            cells: lab.medians(&cases, |case, _| Ok(case() * 1e9)),
            shape: Shape::Bars,
            level: None,
        });
    }
    Ok(findings)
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

fn unshared_addition() -> f64 {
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
