//! Nested search across ranks.

use std::time::Duration;

use pleach::cluster::{Cluster, Network};
use pleach::nested::Nested;
use pleach::{Game, Limits, StopHandle, StopReason, Turn};
use pleach_games::samegame::SameGame;
use pleach_oracles::rng;

use super::channels::job;

fn grid(size: usize, seed: u64) -> SameGame {
    SameGame::random(size, size, 3, &mut rng(seed)).unwrap()
}

fn nested(grid: SameGame) -> Nested<SameGame> {
    Nested::new(grid).threads(1).seed(1)
}

#[test]
fn all_ranks_get_one_legal_game_from_exactly_rank_0s_playouts_and_a_seed_repeats_it() {
    for (ranks, playouts) in [(1, 500), (3, 2), (7, 3001)] {
        let run = || {
            job(ranks, |network| {
                let limits = Limits::new().playouts(if network.rank() == 0 { playouts } else { 1 });
                let found = nested(grid(10, 1))
                    .run_in(&mut Cluster::new(network).unwrap(), limits, |_| ())
                    .unwrap();
                (found.moves, found.reward, found.playouts, found.stopped_by)
            })
        };
        let found = run();
        assert!(found.iter().all(|own| *own == found[0]) && found == run());
        let ((moves, reward, spent, reason), mut end) = (&found[0], grid(10, 1));
        moves.iter().for_each(|&mv| _ = end.try_play(mv).unwrap());
        assert_eq!((end.turn(), end.rewards().as_ref()[0]), (Turn::Over, *reward));
        assert_eq!((*spent, *reason), (playouts, Some(StopReason::Playouts)));
    }
}

#[test]
fn ranks_that_see_every_position_between_them_find_the_best_game() {
    for seed in 0..4 {
        let alone = nested(grid(5, seed)).run(Limits::new()).unwrap();
        let found = job(3, |network| {
            nested(grid(5, seed))
                .run_in(&mut Cluster::new(network).unwrap(), Limits::new(), |_| ())
                .unwrap()
        });
        assert_eq!(
            (found[0].reward, found[0].stopped_by),
            (alone.reward, Some(StopReason::Solved))
        );
        assert!(
            found[0].playouts < alone.playouts * 2,
            "{} against {}",
            found[0].playouts,
            alone.playouts
        );
    }
}

#[test]
fn a_stop_a_fault_or_silence_on_one_rank_ends_the_run_on_all() {
    for (case, expected) in [
        ("stop", "Some(Interrupt)"),
        ("threads", "rank 2 failed in its search"),
        ("grid", "rank 2 has another position than rank 0"),
        ("silence", "rank 2 has not answered rank 0 within 500ms"),
    ] {
        let endings = job(3, |network| {
            let (own, stop) = (if network.rank() == 2 { case } else { "" }, StopHandle::new());
            let mut cluster = Cluster::new(network).unwrap();
            (case == "silence").then(|| cluster.set_timeout(Duration::from_millis(500)));
            let search =
                nested(grid(15, u64::from(own == "grid"))).threads(usize::from(own != "threads"));
            let outcome = search.run_in(
                &mut cluster,
                Limits::new().stop_handle(stop.clone()),
                |_| match own {
                    "stop" => stop.stop(),
                    "silence" => std::thread::sleep(Duration::from_secs(1)),
                    _ => (),
                },
            );
            outcome
                .map_or_else(|error| error.to_string(), |found| format!("{:?}", found.stopped_by))
        });
        assert_eq!(endings[0], expected);
    }
}
