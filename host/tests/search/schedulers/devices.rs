//! Feeding devices, with one that runs on the CPU and answers late.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::task::Poll;
use std::time::Duration;

use pleach::{
    BlockEvaluator, Builder, Device, Game, LaunchSize, Leaves, Limits, Scheduler, Search,
    StopReason, Total, Tree,
};
use pleach_games::hex::Hex;
use pleach_oracles::{Ledger, Traced, counts, only_move, rng};

type Position = Traced<Hex>;

/// Its first stream, and its leaves' paths and playouts.
type Launch = (u64, Vec<(Vec<u64>, u32)>);

#[derive(Default)]
struct Log {
    launches: Vec<Launch>,
    opened: usize,
    in_flight: usize,
    most_in_flight: usize,
}

#[derive(Clone, Default)]
struct Mock {
    ledger: Ledger,
    log: Arc<Mutex<Log>>,
    /// The polls that a launch takes.
    delay: u64,
    failing_launch: Option<usize>,
    /// Whether it leaves the ledger empty, which is much quicker.
    keeps_no_ledger: bool,
}

struct Stream {
    mock: Mock,
    size: LaunchSize,
    leaves: Vec<(Position, u32)>,
    seed: u64,
    polls: u64,
    totals: Vec<Total>,
}

impl Device<Position> for Mock {
    type Evaluator = Stream;

    fn usual_blocks(&self) -> usize {
        6
    }

    fn open(&self, _: &Position, size: LaunchSize) -> Result<Stream, &'static str> {
        self.log.lock().unwrap().opened += 1;
        Ok(Stream {
            mock: self.clone(),
            size,
            leaves: Vec::new(),
            seed: 0,
            polls: 0,
            totals: Vec::new(),
        })
    }
}

impl BlockEvaluator<Position> for Stream {
    type Error = &'static str;

    fn launch(
        &mut self,
        leaves: &mut dyn Iterator<Item = (&Position, u32)>,
        first: u64,
    ) -> Result<(), &'static str> {
        self.leaves = leaves.map(|(leaf, playouts)| (leaf.clone(), playouts)).collect();
        assert!((1..=self.size.leaves).contains(&self.leaves.len()));
        assert!(
            self.leaves.iter().all(|(_, playouts)| (1..=self.size.playouts).contains(playouts))
        );
        let mut log = self.mock.log.lock().unwrap();
        log.launches.push((
            first,
            self.leaves.iter().map(|(leaf, count)| (leaf.path().to_vec(), *count)).collect(),
        ));
        log.in_flight += 1;
        log.most_in_flight = log.most_in_flight.max(log.in_flight);
        (self.seed, self.polls) = (first, 0);
        if Some(log.launches.len()) == self.mock.failing_launch { Err("lost") } else { Ok(()) }
    }

    fn poll(&mut self) -> Result<Poll<&[Total]>, &'static str> {
        self.polls += 1;
        if self.polls <= self.mock.delay {
            return Ok(Poll::Pending);
        }
        self.mock.log.lock().unwrap().in_flight -= 1;
        let rng = &mut rng(self.seed);
        let totals = self.leaves.iter().flat_map(|(leaf, count)| {
            let mut rewards = vec![[0.0; 2]; *count as usize];
            if self.mock.keeps_no_ledger {
                Hex::playouts(&mut vec![leaf.position; rewards.len()], &mut rewards, rng);
            } else {
                Leaves::new(&mut vec![leaf.clone(); rewards.len()], &mut rewards)
                    .evaluate(&mut self.mock.ledger, rng, || None)
                    .unwrap();
            }
            [0, 1].map(|player| {
                rewards.iter().fold(Total::default(), |all, each| all + Total::of(each[player]))
            })
        });
        self.totals = totals.collect();
        Ok(Poll::Ready(&self.totals))
    }
}

fn builder(scheduler: Scheduler, mock: &Mock) -> Builder<Position, pleach::Uct, Ledger> {
    let builder = Search::builder(Traced::new(Hex::new(6).unwrap())).evaluator(mock.ledger.clone());
    builder.scheduler(scheduler).device(mock.clone()).threads(1).seed(1)
}

fn assert_true_counts(search: &Search<Position, pleach::Uct, Ledger>, mock: &Mock) {
    mock.ledger.assert_equals_sum(search.trees().iter().map(Tree::root));
    search.trees().iter().for_each(|tree| assert_eq!(tree.check(), Ok(())));
}

#[test]
fn counts_are_exact_and_no_stream_is_used_twice() {
    for &scheduler in Scheduler::ON_DEVICES {
        for (threads, devices, hybrid) in
            [(1, 1, false), (5, 1, false), (1, 2, false), (1, 1, true), (4, 2, true)]
        {
            let mock = Mock { delay: 2, ..Mock::default() };
            let builder = (1..devices)
                .fold(builder(scheduler, &mock), |builder, _| builder.device(mock.clone()));
            let mut search = builder.threads(threads).hybrid(hybrid).build().unwrap();
            let opened = mock.log.lock().unwrap().opened;
            for playouts in [0, 1, 129, 20_011] {
                let report = search.run(Limits::new().playouts(playouts)).unwrap();
                assert_eq!(
                    (report.playouts, report.stopped_by),
                    (playouts, Some(StopReason::Playouts))
                );
                assert_true_counts(&search, &mock);
            }
            let log = mock.log.lock().unwrap();
            let streams: Vec<_> = log
                .launches
                .iter()
                .flat_map(|(first, leaves)| {
                    (0..leaves.iter().map(|leaf| u64::from(leaf.1)).sum())
                        .map(|offset| first.wrapping_add(offset))
                })
                .collect();
            assert_eq!(streams.iter().collect::<HashSet<_>>().len(), streams.len());
            assert_eq!((streams.len() < 20_141, log.opened), (hybrid, opened), "{scheduler}");
        }
    }
}

#[test]
fn each_scheduler_makes_up_a_launch_in_its_own_way_and_keeps_two_in_flight() {
    for (scheduler, trees, leaves, playouts) in [
        (Scheduler::Tree, 1, 3, 128),
        (Scheduler::Leaf, 1, 1, 6 * 128),
        (Scheduler::Block, 6, 3, 128),
        (Scheduler::Root, 6, 3, 1),
    ] {
        let tree = || {
            let mock = Mock { delay: 1, ..Mock::default() };
            let mut search = builder(scheduler, &mock).build().unwrap();
            search.run(Limits::new().playouts(30_000)).unwrap();
            let log = mock.log.lock().unwrap();
            let (_, late) = &log.launches[log.launches.len() - 4];
            assert_eq!(
                (search.trees().len(), late.len(), late[0].1, log.most_in_flight),
                (trees, leaves, playouts, 2)
            );
            assert!(
                trees > 1 || late.iter().collect::<HashSet<_>>().len() == leaves,
                "a leaf was sent twice"
            );
            counts(search.tree().root())
        };
        assert!(tree() == tree(), "{scheduler} is not repeatable");
    }
}

#[test]
#[ignore = "long: verification/run long"]
fn the_only_winning_move_is_found() {
    for &scheduler in Scheduler::ON_DEVICES {
        let misses = only_move::misses(1, |board, _| {
            let mock = Mock { keeps_no_ledger: true, ..Mock::default() };
            let builder = Search::builder(Traced::new(board)).evaluator(Ledger::default());
            let builder = builder.device(mock).scheduler(scheduler);
            let builder =
                if scheduler == Scheduler::Root { builder } else { builder.block_size(8) };
            let mut search = builder.blocks(2).threads(1).seed(1).build().unwrap();
            let playouts = only_move::playouts(&board).min(100_000);
            search.run(Limits::new().playouts(playouts)).unwrap().best_move().unwrap()
        });
        assert_eq!(misses, [""; 0], "{scheduler}");
    }
}

#[test]
fn a_launch_that_fails_or_never_ends_is_cancelled() {
    for &scheduler in Scheduler::ON_DEVICES {
        for hybrid in [false, true] {
            let mock = Mock { delay: 1, failing_launch: Some(9), ..Mock::default() };
            let mut search = builder(scheduler, &mock).threads(3).hybrid(hybrid).build().unwrap();
            assert_eq!(search.run(Limits::new()).unwrap_err().to_string(), "lost");
            assert_true_counts(&search, &mock);

            let mock = Mock { delay: u64::MAX, ..Mock::default() };
            let mut search = builder(scheduler, &mock).hybrid(hybrid).build().unwrap();
            let report = search.run(Limits::new().time(Duration::from_millis(10))).unwrap();
            assert!(
                report.stopped_by == Some(StopReason::Time) && (hybrid || report.playouts == 0)
            );
            assert_true_counts(&search, &mock);
        }
    }
}

#[test]
fn under_a_time_limit_the_first_launches_are_small() {
    for &scheduler in Scheduler::ON_DEVICES {
        let mock = Mock::default();
        let mut search = builder(scheduler, &mock).blocks(4000).build().unwrap();
        search.run(Limits::new().time(Duration::from_secs(600)).playouts(20_000)).unwrap();
        let first = &mock.log.lock().unwrap().launches[0].1;
        assert!(first.iter().map(|leaf| leaf.1).sum::<u32>() <= 1024, "{scheduler}");
    }
}

#[test]
fn options_that_cannot_work_are_named() {
    let error = |builder: Builder<_, _, Ledger>| builder.build().err().unwrap().to_string();
    let mock = Mock::default();
    assert!(error(builder(Scheduler::Pipeline, &mock)).ends_with("use tree, root, leaf or block"));
    assert!(error(builder(Scheduler::Root, &mock).block_size(2)).ends_with("tree, leaf, block"));
    assert!(Search::builder(Hex::new(3).unwrap()).hybrid(true).build().is_err());
}
