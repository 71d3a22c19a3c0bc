//! Feeding devices, under the tree, root, leaf and block schedulers alike. Those differ only in how a
//! launch is made up:
//!
//! ```text
//!           trees   leaves from each   playouts from each leaf
//! tree      1       blocks             block size
//! leaf      1       1                  blocks x block size
//! block     blocks  1                  block size
//! root      blocks  1                  1
//! ```
//!
//! A thread has two evaluators, and gathers for one while the other's launch runs. Each has half of
//! the thread's blocks, except that under leaf each has them all.

use std::ops::Range;
use std::task::Poll;
use std::time::Instant;

use pleach_core::Descent;

use super::hybrid::Deepener;
use super::pace::Pace;
use crate::devices::{AnyDevice, AnyEvaluator};
use crate::plan::{Plan, share};
use crate::run::Run;
use crate::work::{BatchOf, Hand, WorkOf};
use crate::{Error, Game, Gathered, Heap, LaunchSize, Rewards, Rng, Scheduler};

/// One thread's evaluators.
pub(crate) struct Feed<G> {
    launchers: Vec<Launcher<G>>,
    pub feeding: Feeding<G>,
}

/// [`feed_devices`].
pub(crate) type Feeding<G> =
    fn(&Run<'_>, &dyn WorkOf<G>, &mut [Hand<'_>], &mut [Feed<G>]) -> Result<(), Error>;

/// An evaluator, and what its launches are made of.
struct Launcher<G> {
    evaluator: AnyEvaluator<G>,
    trees: Range<usize>,
    /// From each tree, and from each leaf.
    leaves: u32,
    playouts: u32,
}

impl<G: Game> Feed<G> {
    pub fn open_all(plan: &Plan, devices: &[AnyDevice<G>], root: &G) -> Result<Vec<Self>, Error> {
        let mut next_tree = 0;
        let mut open = |device: &AnyDevice<G>, blocks: usize| {
            let (trees, leaves, playouts) = match plan.scheduler {
                Scheduler::Tree => (0..1, blocks as u32, plan.block_size),
                Scheduler::Leaf => (0..1, 1, blocks as u32 * plan.block_size),
                _ => (next_tree..next_tree + blocks, 1, plan.block_size),
            };
            next_tree = trees.end;
            let size = LaunchSize::new(trees.len() * leaves as usize, playouts, plan.block_size);
            Ok(Launcher { evaluator: (device.open)(root, size)?, trees, leaves, playouts })
        };
        let feed = |(index, device): (_, &AnyDevice<G>)| {
            let own = share(plan.blocks as u64, plan.feeders, index);
            let halves = [0, 1].map(|half| {
                if plan.scheduler == Scheduler::Leaf { own } else { share(own, 2, half) }
            });
            let launchers = halves
                .into_iter()
                .filter(|&blocks| blocks > 0)
                .map(|blocks| open(device, blocks as usize));
            Ok(Feed {
                launchers: launchers.collect::<Result<_, Error>>()?,
                feeding: device.feeding,
            })
        };
        (0..plan.feeders).zip(devices.iter().cycle()).map(feed).collect()
    }

    /// The most leaves that it takes from a tree at once.
    pub fn packet(&self) -> u32 {
        self.launchers.iter().map(|launcher| launcher.leaves).fold(1, u32::max)
    }

    pub fn restart(&mut self, root: &G) -> Result<(), Error> {
        self.launchers.iter_mut().try_for_each(|launcher| launcher.evaluator.restart(root))
    }

    pub fn advance(&mut self, root: &G) -> Result<(), Error> {
        self.launchers.iter_mut().try_for_each(|launcher| launcher.evaluator.advance(root))
    }

    pub fn best_games(&self) -> impl Iterator<Item = G> {
        self.launchers.iter().filter_map(|launcher| launcher.evaluator.best_game())
    }
}

pub(crate) fn feed_devices<G: Game>(
    run: &Run<'_>,
    work: &dyn WorkOf<G>,
    hands: &mut [Hand<'_>],
    feeds: &mut [Feed<G>],
) -> Result<(), Error> {
    let feeds = feeds.iter_mut().map(Some).chain(std::iter::repeat_with(|| None));
    run.on_threads(hands.iter_mut().zip(feeds), |(hand, feed)| {
        let mut deepener = Deepener::new(run, work, hand.thread);
        let Some(Feed { launchers, .. }) = feed else {
            while run.reason().is_none() && deepener.step(run, hand)? {}
            return Ok(());
        };
        let mut flights: Vec<_> =
            launchers.iter_mut().map(|launcher| Flight::new(launcher, work)).collect();
        // Threads start at random among 2^63 streams, too far apart ever to meet.
        let (mut pace, mut stream) = (Pace::default(), hand.rng.next_u64());
        loop {
            for flight in &mut flights {
                while run.reason().is_none() && !flight.land(&mut pace, hand)? {
                    if !deepener.step(run, hand)? {
                        std::thread::yield_now();
                    }
                }
                if run.reason().is_some() {
                    return Ok(());
                }
                flight.gather(run, pace.allowance(run.time_left()), hand)?;
                stream = flight.launch(stream)?;
            }
            if flights.iter().all(|flight| flight.sent.is_empty()) {
                return Ok(());
            }
        }
    })
}

/// A launcher during a run. Dropping it cancels what is in flight.
struct Flight<'a, 't, G: Game> {
    launcher: &'a mut Launcher<G>,
    /// One for each tree.
    batches: Vec<Box<dyn BatchOf<G> + 't>>,
    /// The batches in flight, their playouts, and when they were launched.
    sent: Vec<usize>,
    playouts: u64,
    launched: Instant,
    /// The batch that gathered last. When a launch is held back, the others come first next time.
    turn: usize,
}

impl<'a, 't, G: Game> Flight<'a, 't, G> {
    fn new(launcher: &'a mut Launcher<G>, work: &'t dyn WorkOf<G>) -> Self {
        let batches: Vec<_> =
            launcher.trees.clone().map(|tree| work.open_of(tree, Heap::GROWING)).collect();
        let sent = Vec::with_capacity(batches.len());
        Flight { launcher, batches, sent, playouts: 0, launched: Instant::now(), turn: 0 }
    }

    /// Gathers up to about `allowance` playouts, and at least one leaf if any tree has playouts left.
    fn gather(&mut self, run: &Run<'_>, allowance: u64, hand: &mut Hand<'_>) -> Result<(), Error> {
        let each =
            allowance.clamp(run.plan.block_size.min(128).into(), self.launcher.playouts.into());
        let leaves = (allowance / each).min(self.launcher.leaves.into()) as u32;
        self.playouts = 0;
        for _ in 0..self.batches.len() {
            self.turn = if self.turn + 1 < self.batches.len() { self.turn + 1 } else { 0 };
            let batch = &mut self.batches[self.turn];
            batch.limit_packet(leaves);
            batch.set_block_size(each as u32);
            if let Gathered::Leaves(count) = batch.descend(Descent::Whole, hand, run)? {
                self.sent.push(self.turn);
                self.playouts += count as u64 * u64::from(batch.block_size());
                if self.playouts + each > allowance {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Returns the first stream that is still unused.
    fn launch(&mut self, stream: u64) -> Result<u64, Error> {
        if !self.sent.is_empty() {
            let batches = self.sent.iter().map(|&index| &self.batches[index]);
            let mut leaves = batches
                .flat_map(|batch| batch.positions().iter().map(|leaf| (leaf, batch.block_size())));
            self.launched = Instant::now();
            self.launcher.evaluator.launch(&mut leaves, stream)?;
        }
        Ok(stream.wrapping_add(self.playouts))
    }

    /// Backs the launch up, if it has finished. Returns whether nothing is in flight now.
    fn land(&mut self, pace: &mut Pace, hand: &mut Hand<'_>) -> Result<bool, Error> {
        if !self.sent.is_empty()
            && let Poll::Ready(mut totals) = self.launcher.evaluator.poll()?
        {
            pace.record(self.playouts, self.launched.elapsed());
            for index in self.sent.drain(..) {
                let batch = &mut self.batches[index];
                let own = totals.split_off(..batch.positions().len() * G::Rewards::PLAYERS);
                batch.backup_blocks(own.unwrap_or_default(), hand)?;
            }
        }
        Ok(self.sent.is_empty())
    }
}
