//! One rank of a job that uses the library. The first argument says what the job does.

use std::convert::Infallible;
use std::error::Error;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::task::Poll;
use std::time::Duration;

use pleach::cluster::{Cluster, Mpi, Network, Sharing};
use pleach::mpi::topology::{Color, Communicator, SimpleCommunicator};
use pleach::mpi::{self, Threading};
use pleach::{Evaluator, Leaves, Limits, Rng, Search, StopHandle, Uct};
use pleach_oracles::{Ledger, Table, Traced, legal_moves, only_move};

const OFTEN: Sharing = Sharing::every(Duration::from_millis(5));

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let level = if words[0] == "single" { Threading::Single } else { Threading::Funneled };
    let (universe, _) = mpi::initialize_with_threading(level).ok_or("MPI was started twice")?;
    let mut world = universe.world();
    match &*words[0] {
        "off-main" => {
            let join = || Mpi::new(&SimpleCommunicator::world()).map(drop);
            return Ok(std::thread::spawn(join).join().unwrap()?);
        }
        "old" => {
            let mut network = Mpi::new(&world)?;
            network.send(b"Pleach 0.0.1".into());
            // It hangs, as a rank of another version might.
            loop {
                network.poll();
                std::thread::sleep(Duration::from_millis(1));
            }
        }
        "halves" => world = world.split_by_color(Color::with_value(world.rank() % 2)).unwrap(),
        _ => (),
    }
    let cluster = &mut Cluster::new(Mpi::new(&world)?)?;
    match &*words[0] {
        "only-move" | "halves" => {
            for sharing in [Sharing::REDUCE, OFTEN] {
                only_moves(cluster, sharing, words[1].parse()?);
            }
        }
        "empty" => {
            let ranks = cluster.ranks();
            assert_eq!(cluster.gather(Vec::new()), vec![Vec::<u8>::new(); ranks]);
            for speaker in 0..ranks {
                let own = if cluster.rank() == speaker { vec![7] } else { Vec::new() };
                let all = cluster.gather(own);
                assert_eq!((all.concat(), &all[speaker][..]), (vec![7], &[7][..]));
            }
        }
        "learn" => learn(cluster),
        "slow" => slow(cluster, Path::new(&words[1])),
        "panic" => drop(Arms::new([0.5, if cluster.rank() == 1 { -1.0 } else { 0.5 }]).run(
            cluster,
            OFTEN,
            Limits::new(),
            |_| (),
        )),
        other => panic!("no such job: {other}"),
    }
    if cluster.rank() == 0 {
        println!("done on {} ranks", cluster.ranks());
    }
    Ok(())
}

/// Finds a `quarter` of the only moves, and holds the report against what every rank's evaluator returned.
fn only_moves(cluster: &mut Cluster<'_>, sharing: Sharing, quarter: usize) {
    for (board, winning) in only_move::positions().into_iter().skip(quarter).step_by(4) {
        // Under reduce, each rank must see through the traps itself.
        let playouts = only_move::playouts(&board) * cluster.ranks() as u64 + 1;
        let mut search =
            Search::builder(board).threads(1).seed(0).rank(cluster.rank()).build().unwrap();
        let report = cluster.run(&mut search, sharing, Limits::new().playouts(playouts)).unwrap();
        assert_eq!(report.best_move(), Some(winning), "{board:?}");
    }

    let (board, ledger) = (only_move::positions()[0].0, Ledger::default());
    let builder = Search::builder(Traced::new(board)).evaluator(ledger.clone());
    let mut search = builder.threads(2).rank(cluster.rank()).build().unwrap();
    let report = cluster.run(&mut search, sharing, Limits::new().playouts(200_003)).unwrap();
    assert_eq!(report.playouts, 200_003);
    for mv in legal_moves(&board) {
        let (visits, wins) = ledger.of(&[mv]);
        let all = cluster.gather([visits.into(), wins].map(f64::to_le_bytes).concat());
        let sum = |index| {
            all.iter().map(|bytes| f64::from_le_bytes(bytes.as_chunks().0[index])).sum::<f64>()
        };
        let row = report.moves.iter().find(|row| row.mv == mv).unwrap();
        assert_eq!((row.visits as f64, row.value), (sum(0), Some(sum(1) / sum(0))));
    }
}

/// An evaluator of two moves, which has its own idea of them and counts its calls.
#[derive(Clone)]
struct Arms {
    rewards: [f32; 2],
    calls: Arc<[AtomicU64; 2]>,
}

impl Evaluator<Table> for Arms {
    type Error = Infallible;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Table>,
        _: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let (positions, rewards) = leaves.into_parts();
        for (position, reward) in positions.iter().zip(rewards) {
            let arm = usize::from(position.played.unwrap());
            assert!(self.rewards[arm] >= 0.0, "a bug in the evaluator");
            self.calls[arm].fetch_add(1, Relaxed);
            *reward = [self.rewards[arm]; 2];
        }
        Ok(Poll::Ready(()))
    }
}

impl Arms {
    fn new(rewards: [f32; 2]) -> Arms {
        Arms { rewards, calls: Arc::default() }
    }

    /// Runs a search, and shows `watch` this rank's calls now and then. Returns those at the end.
    fn run(
        &self,
        cluster: &mut Cluster<'_>,
        sharing: Sharing,
        limits: Limits,
        mut watch: impl FnMut([u64; 2]),
    ) -> [u64; 2] {
        let calls = || self.calls.each_ref().map(|count| count.load(Relaxed));
        let builder =
            Search::builder(Table::new(0, &[0.5; 2])).policy(Uct::new(0.5)).evaluator(self.clone());
        let mut search = builder.threads(2).rank(cluster.rank()).build().unwrap();
        cluster
            .run_with_progress(&mut search, sharing, limits, Duration::from_millis(5), |_| {
                watch(calls())
            })
            .unwrap();
        calls()
    }
}

/// Rank 1 by itself prefers move 0, and the others know better.
fn learn(cluster: &mut Cluster<'_>) {
    let is_learner = cluster.rank() == 1;
    let arms = || Arms::new(if is_learner { [0.5, 0.4] } else { [0.0, 1.0] });
    let limits = Limits::new().playouts(10_000_000);
    let [first, second] = arms().run(cluster, Sharing::REDUCE, limits, |_| ());
    assert!(!is_learner || first > 100 * second, "alone: {first} and {second}");

    let stop = StopHandle::new();
    let limits = Limits::new().time(Duration::from_secs(60)).stop_handle(stop.clone());
    arms().run(cluster, OFTEN.fraction(0.0), limits, |[first, second]| {
        if is_learner && second > first + 10_000 {
            stop.stop();
        }
    });
    assert!(!is_learner || stop.is_stopped(), "rank 1 never turned to move 1");
}

/// Rank 1 serves no exchange until rank 0 has searched on through many periods, and made `flag`.
fn slow(cluster: &mut Cluster<'_>, flag: &Path) {
    let (rank, stop, stalled) = (cluster.rank(), StopHandle::new(), flag.with_extension("stalled"));
    let (mut last, mut advances) = (0, 0);
    Arms::new([0.5; 2]).run(
        cluster,
        OFTEN,
        Limits::new().stop_handle(stop.clone()),
        |[calls, _]| {
            if rank == 1 {
                std::fs::write(&stalled, "").unwrap();
                while !flag.exists() {
                    std::thread::sleep(Duration::from_millis(5));
                }
            } else if stalled.exists() && std::mem::replace(&mut last, calls) < calls {
                advances += 1;
                if advances == 50 {
                    std::fs::write(flag, "").unwrap();
                    stop.stop();
                }
            }
        },
    );
    assert!(flag.exists());
}
