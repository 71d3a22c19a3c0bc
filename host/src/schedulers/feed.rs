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
use std::time::Duration;

use pleach_core::Descent;
use pleach_core::search::singles::{Singles, Terms};

use super::hybrid::Deepener;
use super::pace::Pace;
use crate::devices::{AnyDevice, AnyEvaluator};
use crate::plan::{Plan, share};
use crate::pointed::Pointed;
use crate::run::Run;
use crate::work::{BatchOf, Hand, WorkOf};
use crate::{Error, Game, Heap, LaunchSize, MAX_PARTS, Rng, Scheduler};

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
        let policy = work.policy(run.set);
        let mut flights: Vec<_> = launchers
            .iter_mut()
            .map(|launcher| Flight::new(launcher, run, work, &policy))
            .collect();
        // Threads start at random among 2^63 streams, too far apart ever to meet.
        let (mut pace, mut stream) = (Pace::default(), hand.rng.next_u64());
        let mut idle = 0;
        for turn in (0..flights.len()).cycle() {
            let flight = &mut flights[turn];
            while !flight.turn_over(run, &mut pace, hand)? {
                if run.reason().is_some() {
                    return Ok(());
                } else if !deepener.step(run, hand)? {
                    std::thread::yield_now();
                }
            }
            stream = flight.launch(stream)?;
            idle = if flight.playouts == 0 { idle + 1 } else { 0 };
            if idle == flights.len() {
                break;
            }
        }
        Ok(())
    })
}

/// A launcher during a run. Dropping it cancels what is in flight.
struct Flight<'a, 't, G: Game> {
    launcher: &'a mut Launcher<G>,
    source: Source<'t, G>,
    /// The playouts of its latest launch, and the run's time when they were gathered, if that has a limit.
    playouts: u64,
    launched: Duration,
}

enum Source<'t, G> {
    /// Many leaves of the one tree.
    Packet(Box<dyn BatchOf<G> + 't>),
    Singles(Singles<'t, G, Pointed<'t>>),
}

impl<'a, 't, G: Game> Flight<'a, 't, G> {
    fn new(
        launcher: &'a mut Launcher<G>,
        run: &Run<'_>,
        work: &'t dyn WorkOf<G>,
        policy: &'t Pointed<'t>,
    ) -> Self {
        let source = if run.plan.scheduler == Scheduler::Tree {
            Source::Packet(work.open_of(0, Heap::GROWING))
        } else {
            let Plan { scheduler, following, feeders, hybrid, .. } = *run.plan;
            let is_owned = !hybrid && (scheduler != Scheduler::Leaf || feeders == 1);
            let trail = |tree| work.trail(tree, policy, Terms { following, is_owned });
            Source::Singles(Singles::new(launcher.trees.clone().map(trail).collect()))
        };
        Flight { launcher, source, playouts: 0, launched: Duration::ZERO }
    }

    /// Backs the latest launch up, and gathers the next: what the `pace` allows, and at least one leaf if the run goes on and
    /// any tree has playouts left. Returns false if that launch has not finished.
    fn turn_over(
        &mut self,
        run: &Run<'_>,
        pace: &mut Pace,
        hand: &mut Hand<'_>,
    ) -> Result<bool, Error> {
        let Launcher { evaluator, leaves, playouts, .. } = self.launcher;
        let polled = if self.playouts == 0 { Poll::Ready(&[][..]) } else { evaluator.poll()? };
        let Poll::Ready(totals) = polled else { return Ok(false) };
        // Under leaf, each look at the clock is a twentieth of the work.
        let time = run.limits.time.map(|limit| (run.start.elapsed(), limit));
        let left = time.map(|(now, limit)| limit.saturating_sub(now));
        let goes_on = !run.is_stopped() && !run.is_paused() && left != Some(Duration::ZERO);
        if let Some((now, _)) = time {
            pace.record(self.playouts, now - std::mem::replace(&mut self.launched, now));
        }
        let allowance = pace.allowance(left);
        let each = allowance.clamp(run.plan.block_size.min(128).into(), (*playouts).into());
        let (most, each) = ((allowance / each).clamp(1, MAX_PARTS as u64) as u32, each as u32);
        self.playouts = match &mut self.source {
            Source::Packet(batch) => {
                batch.backup_blocks(totals, hand)?;
                batch.limit_packet(most.min(*leaves));
                batch.set_block_size(each);
                if goes_on {
                    batch.descend(Descent::Whole, hand, run)?;
                }
                batch.positions().len() as u64 * u64::from(batch.block_size())
            }
            Source::Singles(singles) => {
                let most = if goes_on { most as usize } else { 0 };
                let found = run.set.run_narrow(
                    #[inline(always)]
                    || singles.turn_over(totals, most, each, hand.rng),
                )?;
                run.heed(found.is_solved, found.is_full);
                found.playouts
            }
        };
        Ok(true)
    }

    /// Returns the first stream that is still unused.
    fn launch(&mut self, stream: u64) -> Result<u64, Error> {
        let evaluator = &mut self.launcher.evaluator;
        match &self.source {
            _ if self.playouts == 0 => (),
            Source::Packet(batch) => {
                let block = batch.block_size();
                evaluator
                    .launch(&mut batch.positions().iter().map(|leaf| (leaf, block)), stream)?;
            }
            Source::Singles(singles) => evaluator.launch(&mut singles.leaves(), stream)?,
        }
        Ok(stream.wrapping_add(self.playouts))
    }
}
