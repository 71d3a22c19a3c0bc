//! Sums on the way, and ranks that fall silent.

use std::convert::Infallible;
use std::sync::{Arc, Barrier, RwLock};
use std::task::Poll;
use std::time::Duration;

use pleach::cluster::{Cluster, Gains, Network, Sharing, exchange_in_memory};
use pleach::{Evaluator, Leaves, Limits, Rng, Search};
use pleach_games::hex::Hex;

use super::channels::job;

const OFTEN: Sharing = Sharing::every(Duration::from_millis(1));

fn search(rank: usize) -> Search<Hex> {
    Search::builder(Hex::new(4).unwrap())
        .threads(1)
        .memory(1 << 20)
        .seed(1)
        .rank(rank)
        .build()
        .unwrap()
}

fn add(first: Vec<u8>, second: Vec<u8>) -> Vec<u8> {
    let number = |bytes: Vec<u8>| u64::from_le_bytes(bytes.try_into().unwrap());
    (number(first) + number(second)).to_le_bytes().into()
}

#[test]
fn a_rank_receives_five_messages_at_most_unless_there_are_no_links() {
    for (ranks, has_links, most) in
        [(1, true, 0), (2, true, 1), (6, true, 4), (30, true, 5), (30, false, 30)]
    {
        let received = job(ranks, |network| {
            let own = 1u64 << network.rank();
            let mut cluster =
                Cluster::new(if has_links { network } else { network.without_links() }).unwrap();
            assert_eq!(
                cluster.combine(own.to_le_bytes().into(), add).unwrap(),
                ((1u64 << ranks) - 1).to_le_bytes()
            );
            cluster.traffic().bytes_received
        });
        assert_eq!(received.into_iter().max(), Some(16 * most), "{ranks} ranks");
    }
}

#[test]
fn totals_are_exact_through_three_levels_of_ranks() {
    let reports = job(23, |network| {
        let mut search = search(network.rank());
        Cluster::new(network)
            .unwrap()
            .run(&mut search, OFTEN, Limits::new().playouts(50_001))
            .unwrap()
    });
    let rows = |rank: usize| {
        let mut rows: Vec<_> = reports[rank]
            .moves
            .iter()
            .map(|row| (row.mv.to_string(), row.visits, row.value))
            .collect();
        rows.sort_by(|a, b| a.0.cmp(&b.0));
        (reports[rank].playouts, rows)
    };
    assert_eq!((rows(0).0, rows(0).1.iter().map(|row| row.1).sum()), (50_001, 50_001));
    assert!((1..23).all(|rank| rows(rank) == rows(0)));
}

#[test]
fn all_ranks_break_a_tie_alike() {
    let orders = job(4, |network| {
        let mut search = search(network.rank());
        let report =
            Cluster::new(network).unwrap().run(&mut search, OFTEN, Limits::new().playouts(8));
        Vec::from_iter(report.unwrap().moves.iter().map(|row| row.mv))
    });
    assert!(orders.iter().all(|order| *order == orders[0]), "{orders:?}");
}

#[test]
fn a_rank_that_combines_while_another_searches_gets_an_error() {
    for (combining, has_links) in [(0, true), (1, true), (0, false)] {
        let errors = job(2, |network| {
            let mut search = search(network.rank());
            let mut cluster =
                Cluster::new(if has_links { network } else { network.without_links() }).unwrap();
            if cluster.rank() == combining {
                cluster.combine(vec![0; 8], add).unwrap_err().to_string()
            } else {
                cluster.run(&mut search, OFTEN, Limits::new()).unwrap_err().to_string()
            }
        });
        assert!(errors.iter().all(|error| error.contains("is out of step")), "{errors:?}");
    }
}

#[test]
fn an_exchange_in_memory_gives_the_plain_sum() {
    for ranks in [1, 2, 5, 6, 22] {
        let mut plain = Gains::default();
        let gains = |rank| {
            let mut search = search(rank);
            search.run(Limits::new().playouts(5)).unwrap();
            search.gains(OFTEN)
        };
        let (sum, loads) =
            exchange_in_memory((0..ranks).map(gains).inspect(|own| plain.add(own)).collect());
        assert_eq!(sum, plain);
        let [sent, received] = loads.iter().fold([0; 2], |[sent, received], load| {
            [sent + load.traffic.bytes_sent, received + load.traffic.bytes_received]
        });
        assert!(sent == received && (sent > 0) == (ranks > 1));
    }
}

#[test]
fn a_silent_rank_is_named_by_its_parent_and_all_give_up_for_good() {
    let joined = Barrier::new(7);
    let errors = job(7, |network| {
        let (mut search, mut cluster) = (search(network.rank()), Cluster::new(network).unwrap());
        joined.wait();
        cluster.set_timeout(Duration::from_millis(500));
        (cluster.rank() != 6).then(|| {
            let error = cluster.run(&mut search, OFTEN, Limits::new()).unwrap_err().to_string();
            assert_eq!(cluster.combine(Vec::new(), add).unwrap_err().to_string(), error);
            error
        })
    });
    assert_eq!(errors[1].as_deref(), Some("rank 6 has not answered rank 1 within 500ms"));
    assert_eq!(
        errors[5].as_deref(),
        Some("rank 5 has not heard from all other ranks within 500ms")
    );
}

/// It answers only while nobody holds the lock for writing.
#[derive(Clone)]
struct Gated(Arc<RwLock<()>>);

impl Evaluator<Hex> for Gated {
    type Error = Infallible;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Hex>,
        _: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let _open = self.0.read().unwrap();
        leaves.into_parts().1.fill([0.5; 2]);
        Ok(Poll::Ready(()))
    }
}

#[test]
fn a_rank_whose_threads_hang_is_given_up() {
    for sharing in [OFTEN, Sharing::REDUCE] {
        let gate = Arc::new(RwLock::new(()));
        let errors = job(2, |network| {
            let rank = network.rank();
            let _closed = (rank == 0).then(|| gate.write().unwrap());
            let evaluator = Gated(if rank == 1 { gate.clone() } else { Arc::default() });
            let builder =
                Search::builder(Hex::new(4).unwrap()).evaluator(evaluator).threads(1).rank(rank);
            let (mut search, mut cluster) =
                (builder.build().unwrap(), Cluster::new(network).unwrap());
            cluster.set_timeout(Duration::from_millis(500));
            cluster.run(&mut search, sharing, Limits::new().playouts(1000)).unwrap_err().to_string()
        });
        assert_eq!(errors[0], "rank 1 has not answered rank 0 within 500ms");
    }
}
