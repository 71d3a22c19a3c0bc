//! Runs that stay on the caller's thread, or borrow their network.

use std::time::Duration;

use pleach::{
    Builder, Cache, Cause, Game, Limits, Puct, Request, Scheduler, Search, StopReason, Temperature,
};
use pleach_games::hex::Hex;
use pleach_oracles::{Table, counts, rng};

use super::{assert_refused, playouts};

fn hex() -> Builder<Hex, Puct> {
    Search::builder(Hex::new(5).unwrap()).policy(Puct::default()).threads(1).seed(1)
}

#[test]
fn a_run_here_grows_the_tree_of_one_thread_through_prunings() {
    let [mut here, mut there] =
        [4, 1].map(|threads| hex().threads(threads).memory(1 << 14).build().unwrap());
    assert!(here.run_here(playouts(20_000)).unwrap().prunings > 0);
    there.run(playouts(20_000)).unwrap();
    assert!(counts(here.tree().root()) == counts(there.tree().root()));
    assert_refused(
        hex().scheduler(Scheduler::Root).build().unwrap().run_here(playouts(1)),
        "tree scheduler",
    );
}

#[test]
fn a_run_here_sees_that_its_move_is_decided() {
    let mut search = Search::builder(Table::new(0, &[0.0, 1.0])).build().unwrap();
    let mut limits = [20, 200, 2000]
        .map(|time| Limits::new().time(Duration::from_millis(time)).until_decided())
        .into_iter();
    assert!(
        limits
            .any(|limits| search.run_here(limits).unwrap().stopped_by == Some(StopReason::Decided))
    );
}

/// It reads each request while it answers it.
fn network(requests: &mut [Request<Hex>]) -> Result<(), Cause> {
    for request in requests {
        let key = || request.position().cache_key().unwrap();
        let black = (key() % 9) as f32 / 8.0;
        request.answer([black, 1.0 - black], |mv| {
            (key() >> (pleach::Move::encode(mv) % 50) & 7) as f32
        });
    }
    Ok(())
}

#[test]
fn a_borrowed_network_grows_the_tree_that_an_owned_one_does() {
    let builder = || hex().cache(Cache::new(1 << 14).unwrap());
    let (mut owner, mut borrower) = (
        builder().build_with_batches(16, network).unwrap(),
        builder().batch_size(16).build().unwrap(),
    );
    let mut asked = 0;
    for _ in 0..2 {
        owner.run(playouts(3000)).unwrap();
        let report = borrower.run_with_batches(playouts(3000), |requests| {
            asked += requests.len();
            network(requests)
        });
        assert_eq!(report.unwrap().playouts, 3000);
        assert!(counts(owner.tree().root()) == counts(borrower.tree().root()));
    }
    assert!((2000..5950).contains(&asked), "the cache should spare some: {asked}");
    assert_refused(borrower.run(playouts(1)), "use run_with_batches");
    assert_refused(borrower.run_here(playouts(1)), "batch evaluator");
    assert_refused(hex().build().unwrap().run_with_batches(playouts(1), network), "batch_size");
}

#[test]
fn without_playouts_a_move_is_drawn_by_the_priors() {
    let builder = Search::builder(Table::new(0, &[0.5; 4])).policy(Puct::default());
    let search = builder.build_with_batches(4, |requests| {
        requests[0].answer([0.5; 2], f32::from);
        Ok(())
    });
    let (mut search, random) = (search.unwrap(), &mut rng(1));
    let report = search.run(playouts(0)).unwrap();
    for (temperature, weights) in
        [(1.0, [0.0, 1.0, 2.0, 3.0]), (0.5, [0.0, 1.0, 4.0, 9.0]), (0.0, [0.0, 0.0, 0.0, 1.0])]
    {
        let (temperature, mut shares) = (Temperature::new(temperature).unwrap(), [0.0f32; 4]);
        for _ in 0..5000 {
            let child = search.tree().root().sample_child(temperature, random).unwrap();
            for mv in [report.sample_move(temperature, random), child.last_move()] {
                shares[usize::from(mv.unwrap())] += 1e-4;
            }
        }
        let total: f32 = weights.iter().sum();
        assert!(
            shares.iter().zip(weights).all(|(share, weight)| (share - weight / total).abs() < 0.02)
        );
    }
}
