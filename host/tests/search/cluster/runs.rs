//! Whole runs, with threads that search while the exchanges go on.

use std::convert::Infallible;
use std::task::Poll;
use std::time::{Duration, Instant};

use pleach::cluster::{Cluster, Gains, Network, Sharing};
use pleach::{Evaluator, Leaves, Limits, Rng, Scheduler, Search, StopHandle, StopReason};
use pleach_games::hex::Hex;
use pleach_oracles::{Ledger, Table, Traced, counts};

use super::channels::job;

const OFTEN: Sharing = Sharing::every(Duration::from_millis(1));

fn hex(size: usize) -> Hex {
    Hex::new(size).unwrap()
}

#[test]
fn the_totals_are_what_all_evaluators_returned_under_every_scheduler() {
    for (&scheduler, sharing) in
        Scheduler::ALL.iter().flat_map(|each| [(each, OFTEN), (each, Sharing::REDUCE)])
    {
        let ledger = Ledger::default();
        let reports = job(3, |network| {
            let network =
                if scheduler == Scheduler::Root { network.without_links() } else { network };
            let mut cluster = Cluster::new(network).unwrap();
            let builder =
                Search::builder(Traced::new(hex(4))).evaluator(ledger.clone()).scheduler(scheduler);
            let mut search =
                builder.threads(2).memory(32 << 10).rank(cluster.rank()).seed(1).build().unwrap();
            // Only rank 0's limits count.
            let limits = Limits::new().playouts(if cluster.rank() == 0 { 20_000 } else { 5 });
            cluster.run(&mut search, sharing, limits.clone()).unwrap();
            let report = cluster.run(&mut search, sharing, limits).unwrap();
            search.trees().iter().for_each(|tree| assert_eq!(tree.check(), Ok(())));
            report
        });
        for report in &reports {
            assert_eq!(
                (report.playouts, report.ranks, report.stopped_by),
                (20_000, 3, Some(StopReason::Playouts))
            );
            assert_eq!(report.traffic.unwrap().exchanges, reports[0].traffic.unwrap().exchanges);
            assert_eq!(report.moves.iter().map(|row| row.visits).sum::<u64>(), 40_000);
            for row in &report.moves {
                let (visits, sum) = ledger.of(&[row.mv]);
                assert_eq!(
                    (row.visits, row.value),
                    (visits.into(), Some(sum / f64::from(visits))),
                    "{scheduler}"
                );
            }
        }
    }
}

#[test]
fn ranks_of_one_seed_search_differently() {
    let tree = |rank| {
        let mut search = Search::builder(hex(4)).seed(1).rank(rank).threads(1).build().unwrap();
        search.run(Limits::new().playouts(500)).unwrap();
        counts(search.tree().root())
    };
    assert!(tree(1) == tree(1) && tree(0) != tree(1) && tree(1) != tree(2));
}

#[test]
fn a_thousand_ranks_overflow_no_count_and_leave_each_room_to_search() {
    let build =
        || Search::builder(Table::new(0, &[0.25, 0.75])).threads(1).seed(1).build().unwrap();
    let (mut ours, mut other) = (build(), build());
    for round in 1..=20u64 {
        other.tree_mut().add_playouts(&[0], 1_000_000, [0.25, 0.75]).unwrap();
        other.tree_mut().add_playouts(&[1], 3_000_000, [0.75, 0.25]).unwrap();
        let report = ours.run(Limits::new().playouts(1000)).unwrap();
        assert_eq!(report.stopped_by, Some(StopReason::Playouts));
        let (mut all, theirs): (Gains, _) = (ours.gains(OFTEN), other.gains(OFTEN));
        (0..1000).for_each(|_| all.add(&theirs));
        ours.absorb(&all, OFTEN);

        let (tree, ceiling) = (ours.tree(), ours.tree().visit_ceiling());
        assert_eq!(tree.check(), Ok(()));
        assert!((ceiling / 5..ceiling / 5 * 3).contains(&tree.root().visits()));
        assert!((tree.root().main_line().next().unwrap().value().unwrap() - 0.75).abs() < 1e-6);
        let report = ours.run(Limits::new().playouts(0)).unwrap();
        assert_eq!(report.moves.iter().map(|row| row.visits).sum::<u64>(), round * 4_000_001_000);
    }
}

#[derive(Clone)]
struct Broken(bool);

impl Evaluator<Hex> for Broken {
    type Error = &'static str;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Hex>,
        _: &mut impl Rng,
    ) -> Result<Poll<()>, &'static str> {
        leaves.into_parts().1.fill([0.5; 2]);
        if self.0 { Err("no luck") } else { Ok(Poll::Ready(())) }
    }
}

#[test]
fn a_stop_or_a_failure_on_one_rank_ends_the_run_on_all() {
    for (sharing, fails) in
        [(Sharing::REDUCE, true), (OFTEN, true), (Sharing::every(Duration::MAX), false)]
    {
        let endings = job(3, |network| {
            let (mut cluster, stop) = (Cluster::new(network).unwrap(), StopHandle::new());
            let builder = Search::builder(hex(5)).evaluator(Broken(fails && cluster.rank() == 1));
            let mut search =
                builder.threads(1).memory(1 << 20).rank(cluster.rank()).build().unwrap();
            (cluster.rank() == 2 && !fails).then(|| stop.stop());
            let outcome = cluster.run(&mut search, sharing, Limits::new().stop_handle(stop));
            outcome
                .map_or_else(|error| error.to_string(), |report| format!("{:?}", report.stopped_by))
        });
        let heard = "rank 1 failed in its search";
        assert_eq!(
            endings,
            if fails {
                [heard, "the evaluator failed: no luck", heard]
            } else {
                ["Some(Interrupt)"; 3]
            }
        );
    }
}

#[test]
fn ranks_that_do_not_match_are_refused_on_every_rank() {
    for (size, numbered, sharing, expected) in [
        (4, true, OFTEN, "rank 5 has another position than rank 0"),
        (5, false, OFTEN, "rank 5 built its search without its own number: see Builder::rank"),
        (5, true, OFTEN.fraction(f64::NAN), "the share fraction must be 0 to 1, not NaN"),
    ] {
        // The odd one is two links from rank 0.
        let errors = job(7, |network| {
            let (size, numbered) = if network.rank() >= 5 { (size, numbered) } else { (5, true) };
            let builder =
                Search::builder(hex(size)).threads(1).rank(network.rank() * usize::from(numbered));
            let run = Cluster::new(network).unwrap().run(
                &mut builder.build().unwrap(),
                sharing,
                Limits::new(),
            );
            run.unwrap_err().to_string()
        });
        assert_eq!(errors, [expected; 7]);
    }
}

/// Answers long after the next exchange is due.
#[derive(Clone)]
struct Slow(Instant);

impl Evaluator<Hex> for Slow {
    type Error = Infallible;

    fn submit(&mut self, _: Leaves<'_, Hex>, _: &mut impl Rng) -> Result<Poll<()>, Infallible> {
        self.0 = Instant::now();
        Ok(Poll::Pending)
    }

    fn poll(&mut self, leaves: Leaves<'_, Hex>) -> Result<Poll<()>, Infallible> {
        leaves.into_parts().1.fill([0.5; 2]);
        Ok(if self.0.elapsed().as_millis() < 20 { Poll::Pending } else { Poll::Ready(()) })
    }
}

#[test]
fn an_evaluator_that_is_slower_than_the_period_still_gets_on() {
    for &scheduler in Scheduler::ALL {
        let playouts = job(2, |network| {
            let builder =
                Search::builder(hex(3)).evaluator(Slow(Instant::now())).scheduler(scheduler);
            let mut search = builder.threads(1).rank(network.rank()).build().unwrap();
            let limits = Limits::new().playouts(10).time(Duration::from_secs(20));
            Cluster::new(network).unwrap().run(&mut search, OFTEN, limits).unwrap().playouts
        });
        assert_eq!(playouts, [10, 10], "{scheduler}");
    }
}

#[test]
fn a_rank_that_has_done_its_share_can_still_stop_the_others() {
    let stop = StopHandle::new();
    let reasons = job(2, |network| {
        let (builder, mut limits) =
            (Search::builder(hex(5)).threads(1).rank(network.rank()), Limits::new());
        let mut search = builder.memory(1 << 20).build().unwrap();
        if network.rank() == 0 {
            let full = search.tree().visit_ceiling();
            search.tree_mut().add_playouts(&[], full, [0.0; 2]).unwrap();
            limits = limits.stop_handle(stop.clone());
        }
        let (mut cluster, period) = (Cluster::new(network).unwrap(), Duration::from_millis(50));
        cluster
            .run_with_progress(&mut search, Sharing::REDUCE, limits, period, |_| stop.stop())
            .unwrap()
            .stopped_by
    });
    assert_eq!(reasons, [Some(StopReason::Interrupt); 2]);
}
