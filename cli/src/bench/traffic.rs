//! The cache lines that workers on one tree pass to each other, and the speedup that this predicts.
//!
//! A real search is run with the workers interleaved on one thread, and each visit to a node is fed
//! to a model of their caches. The prediction knows nothing of memory bandwidth, page faults or
//! distant cores, all of which make a large machine slower.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use pleach::{Descent, Gathered, Heap, Pages, Streams, Tree, Uct};

use super::finding::{Estimate, Finding};
use super::lab::{Lab, Usual, limits};
use super::machine;
use pleach_engines::{PolicyKind, Position};
use pleach_games::TunedGame;
use pleach_games::samegame::SameGame;

use crate::args::SearchFlags;
use crate::failure::Failure;
use crate::output::strings;

const WORKERS: [usize; 6] = [2, 4, 8, 16, 24, 64];
const SLOTS_A_LINE: usize = 8;
/// The lines in a core's own cache. One that was written longer ago is a miss for one thread too.
const CACHE_LINES: u64 = 16_384;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Address {
    Stats(usize),
    Links(usize),
    Budget,
    Cursor,
}

#[derive(Default)]
struct Line {
    /// A bit for each worker that has a copy.
    holders: u64,
    written: u64,
    transfers: u64,
}

#[derive(Default)]
struct Caches {
    lines: HashMap<Address, Line>,
    /// Each node's children, and the packets that have passed to them.
    blocks: HashMap<usize, (Range<usize>, usize)>,
    clock: u64,
    workers: u64,
    worker: usize,
}

impl Caches {
    fn touch(&mut self, address: Address, writes: bool) {
        let (line, own) = (self.lines.entry(address).or_default(), 1 << self.worker);
        self.clock += 1;
        let recent = line.written > 0 && self.clock - line.written < CACHE_LINES * self.workers;
        let elsewhere = if writes { line.holders != own } else { line.holders & own == 0 };
        line.transfers += u64::from(recent && elsewhere);
        line.holders |= own;
        if writes {
            (line.holders, line.written) = (own, self.clock);
        }
    }

    /// A visit on the way down, during which the slots `made` were handed out.
    fn descend(&mut self, node: usize, made: Range<usize>) {
        self.touch(Address::Stats(node / SLOTS_A_LINE), true);
        self.touch(Address::Links(node / SLOTS_A_LINE), !made.is_empty());
        if !made.is_empty() {
            self.touch(Address::Cursor, true);
            for line in lines_of(&made) {
                self.touch(Address::Stats(line), true);
                self.touch(Address::Links(line), true);
            }
            self.blocks.insert(node, (made, 0));
        }
        if let Some((children, packets)) = self.blocks.get_mut(&node) {
            *packets += 1;
            // While some are untried, the children are not scored.
            let scored = if *packets > children.len() { lines_of(children) } else { 0..0 };
            scored.for_each(|line| self.touch(Address::Stats(line), false));
        }
    }
}

fn lines_of(slots: &Range<usize>) -> Range<usize> {
    slots.start / SLOTS_A_LINE..slots.end.div_ceil(SLOTS_A_LINE)
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// The transfers for each playout: of all lines, and of the busiest one.
fn transfers(lab: &Lab<'_>, flags: &SearchFlags, workers: usize) -> Result<[f64; 2], Failure> {
    match lab.board.clone() {
        Position::Hex(board) => transfers_in(board, lab, flags, workers),
        Position::Othello(board) => transfers_in(board, lab, flags, workers),
        Position::Go(board) => transfers_in(board, lab, flags, workers),
        other => transfers_in(SameGame::try_from(other)?, lab, flags, workers),
    }
}

fn transfers_in(
    board: impl TunedGame,
    lab: &Lab<'_>,
    flags: &SearchFlags,
    workers: usize,
) -> Result<[f64; 2], Failure> {
    let (rng, tuning) =
        (&mut Streams::new(lab.seed(0)).take_one(), flags.tuning(lab.board.kind())?);
    let pages = Pages::new(flags.memory.unwrap_or_else(pleach::default_memory))?;
    let (policy, mut evaluator) = (Uct::new(tuning.exploration), tuning.playouts);
    let mut tree =
        Tree::new(pages, board, policy, tuning.settings, rng).map_err(pleach::Error::Tree)?;
    tree.limit_playouts(flags.playouts.unwrap_or_default());
    let blocks = HashMap::from([(0, (1..tree.nodes(), 0))]);
    let (tree, caches) =
        (&tree, &RefCell::new(Caches { workers: workers as u64, blocks, ..Caches::default() }));
    let down = |node: u32| {
        let before = tree.nodes();
        OnDrop(move || caches.borrow_mut().descend(node as usize, before..tree.nodes()))
    };
    let up =
        |node: u32| caches.borrow_mut().touch(Address::Stats(node as usize / SLOTS_A_LINE), true);

    let mut batches: Vec<_> = (0..workers).map(|_| tree.batch(Heap::RESERVED)).collect();
    for worker in (0..workers).cycle().take_while(|_| !lab.stop.is_stopped()) {
        let batch = &mut batches[worker];
        caches.borrow_mut().worker = worker;
        let Ok(_) = batch.leaves().evaluate(&mut evaluator, rng, || None);
        batch.backup_visiting(rng, up).map_err(pleach::Error::Tree)?;
        caches.borrow_mut().touch(Address::Budget, true);
        if let Gathered::Stopped(_) =
            batch.descend(Descent::Whole, rng, down).map_err(pleach::Error::Tree)?
        {
            break;
        }
    }
    let (caches, playouts) = (caches.borrow(), f64::from(tree.root().visits()));
    let counts = || caches.lines.values().map(|line| line.transfers);
    Ok([counts().sum(), counts().max().unwrap_or(0)].map(|count| count as f64 / playouts))
}

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    if pleach::available_threads() < 2 {
        return Err(Failure::input("traffic needs two cores, to time a transfer between them"));
    }
    let flags = lab.equal(Usual::Playouts(4 * lab.playouts()))?.alone();
    let flags = SearchFlags { policy: Some(PolicyKind::Uct), ..flags };
    let seconds = lab.rounds(&[0, 1, 2], |case, round| {
        Ok(match case {
            0 => 1.0 / lab.search(&flags, round)?.playouts_per_second(),
            1 => machine::lone_transfer(),
            _ => machine::transfer_in_a_run(),
        })
    });
    let counted = WORKERS.iter().map(|&workers| {
        Ok(Some(transfers(lab, &flags, workers)?).filter(|_| !lab.stop.is_stopped()))
    });
    let counted: Vec<_> = counted.collect::<Result<_, Failure>>()?;

    let count = |kind: usize| {
        counted.iter().map(move |counts| Estimate::median(&[1000.0 * (*counts)?[kind]]))
    };
    // Each worker pays for its transfers, and the busiest line serves one worker at a time.
    let predicted = |cost: usize, factor: f64| {
        let seconds = &seconds;
        WORKERS.iter().zip(&counted).map(move |(&workers, counts)| {
            let [all, busiest] = (*counts)?;
            let rounds = seconds[0].iter().zip(&seconds[1]).zip(&seconds[cost]);
            let speedups = rounds.map(|((playout, lone), each)| {
                (workers as f64 * playout / (playout + all * each * factor))
                    .min(playout / (busiest * lone * factor))
            });
            Estimate::median(&speedups.collect::<Vec<_>>())
        })
    };
    let finding = || Finding { x_label: "workers", xs: strings(&WORKERS), ..Finding::default() };
    Ok(vec![
        Finding {
            title: "Cache-line transfers".into(),
            method: format!(
                "Counted in a model of the caches, over one search of {} under uct.",
                limits(&flags)
            ),
            y_label: "transfers for 1,000 playouts",
            series: strings(&["all lines", "the busiest line"]),
            cells: count(0).chain(count(1)).collect(),
            ..finding()
        },
        Finding {
            title: "Predicted speedup, not measured".into(),
            method: format!(
                "From those counts, one thread's speed, and the cost of a transfer here. {}",
                lab.range()
            ),
            y_label: "times the speed of one thread",
            series: strings(&[
                "if transfers overlap",
                "if each is waited for",
                "and takes 5 times as long",
            ]),
            cells: predicted(2, 1.0).chain(predicted(1, 1.0)).chain(predicted(1, 5.0)).collect(),
            ..finding()
        },
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_moves_only_when_another_worker_has_or_wrote_it_lately() {
        let mut caches = Caches { workers: 2, ..Caches::default() };
        let mut moved = |worker, writes, wait| {
            (caches.worker, caches.clock) = (worker, caches.clock + wait);
            caches.touch(Address::Budget, writes);
            std::mem::take(&mut caches.lines.get_mut(&Address::Budget).unwrap().transfers)
        };
        let steps = [
            (0, true, 0),
            (0, true, 0),
            (1, false, 0),
            (1, false, 0),
            (0, false, 0),
            (1, true, 0),
            (0, false, 2 * CACHE_LINES),
        ];
        assert_eq!(
            steps.map(|(worker, writes, wait)| moved(worker, writes, wait)),
            [0, 0, 1, 0, 0, 1, 0]
        );
    }
}
