//! What sets each scheduler apart.

use std::collections::HashSet;
use std::convert::Infallible;
use std::sync::{Arc, Mutex};
use std::task::Poll;
use std::thread::{self, ThreadId};

use pleach::{Builder, Evaluator, Leaves, Limits, Playouts, Rng, Scheduler, Search, Sem, Settings};
use pleach_games::hex::Hex;
use pleach_games::samegame::SameGame;
use pleach_oracles::{Traced, counts, rng};

fn builder(scheduler: Scheduler, threads: usize) -> Builder<Traced<Hex>> {
    Search::builder(Traced::new(Hex::new(7).unwrap())).scheduler(scheduler).threads(threads).seed(1)
}

/// The thread of one call of the evaluator, and the path to each of its leaves.
type Call = (ThreadId, Vec<Vec<u64>>);

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<Call>>>);

impl Evaluator<Traced<Hex>> for Log {
    type Error = Infallible;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Traced<Hex>>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let paths = leaves.positions().iter().map(|leaf| leaf.path().to_vec()).collect();
        self.0.lock().unwrap().push((thread::current().id(), paths));
        Playouts.submit(leaves, rng)
    }
}

fn calls(builder: Builder<Traced<Hex>>, playouts: u64) -> Vec<Call> {
    let log = Log::default();
    builder.evaluator(log.clone()).build().unwrap().run(Limits::new().playouts(playouts)).unwrap();
    log.0.lock().unwrap().clone()
}

fn trees(builder: Builder<Traced<Hex>>) -> Vec<pleach_oracles::Counts> {
    let mut search = builder.build().unwrap();
    search.run(Limits::new().playouts(9000)).unwrap();
    search.trees().iter().map(|tree| counts(tree.root())).collect()
}

#[test]
fn with_one_packet_in_flight_these_are_the_plain_search() {
    let textbook = Settings::default().packet(1).expand_after(1);
    let one = |scheduler| builder(scheduler, 1).settings(textbook);
    let expected = trees(one(Scheduler::Tree));
    for other in [
        one(Scheduler::CoarseLock),
        one(Scheduler::FineLock),
        one(Scheduler::Root),
        one(Scheduler::Pipeline).tokens(1),
        one(Scheduler::Interleaved).tokens(1),
        one(Scheduler::Leaf).block_size(1),
        one(Scheduler::Block).blocks(1).block_size(1),
        one(Scheduler::TaskThreads),
        one(Scheduler::TaskFifo),
        one(Scheduler::TaskStealing),
        one(Scheduler::TaskSplit),
    ] {
        assert!(trees(other.clone()) == expected, "{other:?}");
    }
    assert!(trees(one(Scheduler::Interleaved).tokens(2)) != expected);
}

#[test]
fn root_leaf_and_block_repeat_themselves_on_many_threads() {
    for (scheduler, count) in [(Scheduler::Root, 3), (Scheduler::Leaf, 1), (Scheduler::Block, 6)] {
        let first = trees(builder(scheduler, 3));
        assert!(first == trees(builder(scheduler, 3)), "{scheduler}");
        assert_eq!(first.len(), count);
        assert!(first.windows(2).all(|pair| pair[0] != pair[1]), "the trees are alike");
    }
}

#[test]
fn a_report_merges_the_trees_by_move() {
    let grid = SameGame::random(6, 6, 3, &mut rng(1)).unwrap();
    let builder = Search::builder(grid).policy(Sem::default()).scheduler(Scheduler::Root);
    let mut search = builder.threads(3).build().unwrap();
    let report = search.run(Limits::new().playouts(5000)).unwrap();
    for row in &report.moves {
        let children = search.trees().iter().flat_map(|tree| tree.root().children());
        let nodes: Vec<_> = children.filter(|child| child.last_move() == Some(row.mv)).collect();
        let visits: f64 = nodes.iter().map(|node| f64::from(node.visits())).sum();
        let mean = nodes.iter().map(|node| node.reward_sum()).sum::<f64>() / visits;
        assert_eq!((nodes.len(), row.visits as f64, row.value), (3, visits, Some(mean)));

        let squares = nodes.iter().map(|node| {
            f64::from(node.visits()) * (node.variance().unwrap() + node.value().unwrap().powi(2))
        });
        let variance = squares.sum::<f64>() / visits - mean * mean;
        let mut merged = nodes[0].counts();
        nodes[1..].iter().for_each(|node| merged.merge(&node.counts()));
        assert!((merged.variance().unwrap() - variance).abs() < 1e-6 * (1.0 + variance));
    }
    assert!(report.moves.is_sorted_by(|a, b| a.visits >= b.visits));
    assert_eq!(report.nodes, search.trees().iter().map(|tree| tree.nodes()).sum());
}

#[test]
fn leaf_shares_one_leaf_among_the_threads() {
    let calls = calls(builder(Scheduler::Leaf, 3).block_size(10), 3000);
    assert_eq!(calls.len(), 300);
    for descent in calls.chunks(3) {
        assert!(descent.iter().all(|(_, paths)| *paths == vec![descent[0].1[0].clone(); 10]));
    }
}

#[test]
fn block_sends_the_leaves_of_several_trees_together() {
    let calls = calls(builder(Scheduler::Block, 1).blocks(4).block_size(16), 6400);
    assert_eq!(calls.len(), 100);
    for (_, paths) in calls {
        assert!(paths.chunks(16).all(|block| block == vec![block[0].clone(); 16]));
        assert!(paths.len() == 64 && paths.iter().any(|path| *path != paths[0]));
    }
}

#[test]
fn a_task_takes_no_more_than_its_grain() {
    for &scheduler in Scheduler::WITH_TASKS {
        let calls = calls(builder(scheduler, 2).tasks(500), 5000);
        assert_eq!(calls.iter().map(|(_, paths)| paths.len()).max(), Some(10));
        let threads: HashSet<_> = calls.iter().map(|(thread, _)| thread).collect();
        let own_threads = scheduler == Scheduler::TaskThreads;
        assert!(if own_threads { threads.len() == 500 } else { threads.len() <= 2 });
    }
}

#[test]
fn interleaved_keeps_a_descent_pending_for_each_token() {
    /// Without virtual loss, descents go the same way until the first is backed up.
    fn first_moves(tokens: usize) -> usize {
        let settings = Settings::default().packet(1).virtual_loss(false);
        let calls = calls(builder(Scheduler::Interleaved, 1).tokens(tokens).settings(settings), 40);
        calls.iter().take_while(|(_, paths)| *paths == calls[0].1).count()
    }
    assert_eq!([1, 8, 20].map(first_moves), [1, 8, 20]);
}

#[test]
fn a_failed_restart_changes_nothing() {
    let mut search = Search::builder(Hex::new(3).unwrap()).memory(1000).build().unwrap();
    search.run(Limits::new().playouts(100)).unwrap();
    assert!(search.restart(Hex::new(11).unwrap()).is_err());
    assert_eq!((search.tree().root().visits(), search.tree().position().size()), (100, 3));
}
