//! Proofs that one rank finds, and the others need.

use std::time::Duration;

use pleach::cluster::{Cluster, Gains, Sharing};
use pleach::{Limits, Proof, Search, Settings, StopReason};
use pleach_games::hex::Hex;
use pleach_oracles::{Solver, Table, after_random_moves, assert_proofs_hold, rng};

use super::channels::job;

const OFTEN: Sharing = Sharing::every(Duration::from_millis(1));

#[test]
fn a_root_that_one_rank_solves_stops_them_all() {
    for sharing in [OFTEN, Sharing::REDUCE] {
        let reports = job(3, |network| {
            let mut cluster = Cluster::new(network).unwrap();
            // The other ranks' trees never grow, so they could search for ever.
            let threshold = if cluster.rank() == 1 { 1 } else { u32::MAX };
            let settings = Settings::default().solver(true).expand_after(threshold);
            let builder = Search::builder(Hex::new(3).unwrap()).settings(settings).threads(1);
            let mut search = builder.rank(cluster.rank()).seed(1).build().unwrap();
            cluster.run(&mut search, sharing, Limits::new()).unwrap()
        });
        for report in reports {
            assert_eq!((report.stopped_by, report.value), (Some(StopReason::Solved), Some(1.0)));
            assert_eq!([report.proof, report.moves[0].proof], [Some(Proof::Win); 2]);
        }
    }
}

#[test]
fn a_proof_outranks_any_visits_from_elsewhere() {
    for sharing in [OFTEN, Sharing::REDUCE] {
        let settings = Settings::default().solver(true);
        let build = || {
            Search::builder(Table::new(0, &[0.0, 0.25]))
                .settings(settings)
                .threads(1)
                .build()
                .unwrap()
        };
        let (mut prover, mut hopeful) = (build(), build());
        prover.run(Limits::new().playouts(2)).unwrap();
        hopeful.tree_mut().add_playouts(&[0], 1_000_000, [1.0, 0.0]).unwrap();
        let mut all = prover.gains(sharing);
        all.add(&hopeful.gains(sharing));
        for search in [&mut prover, &mut hopeful] {
            search.absorb(&all, sharing);
            let moves = search.run(Limits::new().playouts(0)).unwrap().moves;
            let rows: Vec<_> = moves.iter().map(|row| (row.mv, row.visits, row.proof)).collect();
            assert_eq!(rows, [(1, 1, None), (0, 1_000_001, Some(Proof::Loss))]);
        }
    }
}

#[test]
fn shared_proofs_stay_true_through_whole_games() {
    let (sharing, mut solver, mut proofs) = (OFTEN.depth(4).fraction(0.0), Solver::default(), 0);
    for seed in 0..40 {
        let start = after_random_moves(Hex::new(4).unwrap(), 6, &mut rng(seed));
        let build = |rank| {
            let builder =
                Search::builder(start).settings(Settings::default().solver(true).expand_after(1));
            builder
                .threads(1)
                .memory(if seed % 2 == 0 { 4 << 10 } else { 1 << 20 })
                .seed(seed)
                .rank(rank)
                .build()
                .unwrap()
        };
        let mut ranks = [0, 1, 2].map(build);
        for round in 0.. {
            let (mut all, mut message) = (Gains::default(), Vec::new());
            for search in &mut ranks {
                search.run(Limits::new().playouts(150)).unwrap();
                search.gains(sharing).write(&mut message);
            }
            all.read(&message).unwrap();
            for search in &mut ranks {
                search.absorb(&all, sharing);
                proofs +=
                    assert_proofs_hold(search.tree().root(), search.tree().position(), &mut solver);
            }
            let (position, report) =
                (*ranks[0].tree().position(), ranks[0].run(Limits::new().playouts(0)).unwrap());
            for row in report.moves.iter().filter(|row| row.proof.is_some()) {
                assert_eq!(
                    row.value,
                    Some(solver.after(&position, row.mv)[position.to_move() as usize].into())
                );
            }
            let Some(mv) = report.best_move() else { break };
            if round % 3 == 2 {
                ranks.iter_mut().for_each(|search| search.advance(&[mv]).unwrap());
            }
        }
    }
    assert!(proofs > 1000);
}
