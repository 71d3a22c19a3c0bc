//! The cache lines that workers on one tree pass to each other.
//!
//! A real search is run with the workers interleaved on one thread, and each visit to a node is fed
//! to a model of their caches.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use pleach::{Descent, Gathered, Heap, Pages, StopHandle, Streams, Tree};
use pleach_games::TunedGame;

use crate::any_policy::AnyPolicy;
use crate::kinds::PolicyKind;
use crate::position::{Position, on_board};
use crate::tuning::Tuning;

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
    families: HashMap<usize, (Range<usize>, usize)>,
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
            self.families.insert(node, (made, 0));
        }
        if let Some((children, packets)) = self.families.get_mut(&node) {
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

/// A search by UCT, whose traffic is to be counted.
pub struct Traffic<'a> {
    pub tuning: &'a Tuning,
    pub memory: u64,
    pub playouts: u64,
    pub seed: u64,
    /// At most 64.
    pub workers: usize,
    pub stop: &'a StopHandle,
}

impl Traffic<'_> {
    /// The transfers for each playout: of all lines, and of the busiest one.
    pub fn transfers(&self, position: Position) -> Result<[f64; 2], pleach::Error> {
        on_board!(position, board => transfers_in(board, self))
    }
}

fn transfers_in(board: impl TunedGame, terms: &Traffic<'_>) -> Result<[f64; 2], pleach::Error> {
    let &Traffic { tuning, memory, playouts, seed, workers, stop } = terms;
    let (rng, pages) = (&mut Streams::new(seed).take_one(), Pages::new(memory)?);
    let plain = Tuning { policy: PolicyKind::Uct, prior_weight: 0.0, ..*tuning };
    let (policy, mut evaluator) = (AnyPolicy::new(&plain), tuning.playouts);
    let mut tree = Tree::new(pages, board, policy, tuning.settings, rng)?;
    tree.limit_playouts(playouts);
    let families = HashMap::from([(0, (1..tree.nodes(), 0))]);
    let (tree, caches) =
        (&tree, &RefCell::new(Caches { workers: workers as u64, families, ..Caches::default() }));
    let down = |node: u32| {
        let before = tree.nodes();
        OnDrop(move || caches.borrow_mut().descend(node as usize, before..tree.nodes()))
    };
    let up =
        |node: u32| caches.borrow_mut().touch(Address::Stats(node as usize / SLOTS_A_LINE), true);

    let mut batches: Vec<_> = (0..workers).map(|_| tree.batch(Heap::RESERVED)).collect();
    for worker in (0..workers).cycle().take_while(|_| !stop.is_stopped()) {
        let batch = &mut batches[worker];
        caches.borrow_mut().worker = worker;
        let Ok(_) = batch.leaves().evaluate(&mut evaluator, rng, || None);
        batch.backup_visiting(rng, up)?;
        caches.borrow_mut().touch(Address::Budget, true);
        if let Gathered::Stopped(_) = batch.descend(Descent::Whole, rng, down)? {
            break;
        }
    }
    let (caches, playouts) = (caches.borrow(), f64::from(tree.root().visits()));
    let counts = || caches.lines.values().map(|line| line.transfers);
    Ok([counts().sum(), counts().max().unwrap_or(0)].map(|count| count as f64 / playouts))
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
