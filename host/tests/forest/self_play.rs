//! Whole games, for training.

use pleach::forest::{Episode, ForestBuilder};
use pleach::{Cache, Forest, Game, Gumbel, Observe, Puct, StopHandle, Temperature, Turn};
use pleach_games::othello::Othello;
use pleach_oracles::{Generated, Task};

use crate::{assert_sound, knows_nothing, made_up};

fn assert_repeatable<G>(builder: ForestBuilder<G>, games: usize)
where
    G: Observe<Move: std::fmt::Debug> + Send + Sync + PartialEq + std::fmt::Debug,
{
    let play = |builder: ForestBuilder<G>| {
        let mut play = builder.self_play(12).unwrap();
        let episodes =
            [play.run(3, made_up).unwrap(), play.run(games - 3, made_up).unwrap()].concat();
        assert_sound(play.forest());
        (episodes, play.totals())
    };
    let (expected, _) = play(builder.clone().threads(1).seed(1));
    assert!(expected.iter().map(|episode| episode.number).eq(0..games as u64));
    for (threads, batch_size) in [(1, 5), (2, 256), (7, 4)] {
        let builder = builder.clone().threads(threads).batch_size(batch_size).seed(1);
        let (episodes, totals) = play(builder.clone());
        assert!(episodes == expected && totals.rows == totals.leaves);
        for positions in [1 << 16, 50] {
            let (episodes, totals) = play(builder.clone().cache(Cache::new(positions).unwrap()));
            assert!(episodes == expected && totals.rows < totals.leaves);
        }
    }
    assert!(play(builder.seed(2)).0 != expected);
}

#[test]
fn a_seed_gives_the_same_games_on_any_threads_with_the_cache_on_or_off() {
    let othello = Forest::builder([Othello::new(); 14]);
    assert_repeatable(othello.clone(), 20);
    assert_repeatable(othello.policy(Puct::default()).root_noise(0.5, 0.25).leaves(3), 20);
    let dice = Generated::<3> { seed: 3, width: 9, depth: 14, chance: true };
    assert_repeatable(Forest::builder([dice; 14]).leaves(4), 60);
    println!(
        "figure: 100 games of self-play are the same on 1, 2 and 7 threads, with no cache, a large one and a tiny one"
    );
}

fn assert_true<G: Observe + PartialEq>(start: &G, episode: &Episode<G>) {
    let (mut position, mut samples, rewards) =
        (start.clone(), episode.samples.iter(), episode.end.rewards());
    for &mv in &episode.moves {
        if let Turn::Player(mover) = position.turn() {
            let sample = samples.next().unwrap();
            let mut outcomes =
                Vec::from_iter(rewards.as_ref().iter().map(|reward| 2.0 * reward - 1.0));
            outcomes.rotate_left(mover.into());
            assert!(
                sample.position == position && position.move_of(position.action(mv)) == Some(mv)
            );
            assert!(sample.mv == mv);
            assert_eq!((sample.outcome, sample.outcomes.as_ref()), (outcomes[0], &outcomes[..]));
            let legal = sample
                .weights
                .iter()
                .enumerate()
                .filter(|&(action, _)| position.move_of(action).is_some());
            assert!(
                (legal.map(|(_, weight)| weight).sum::<f32>() - 1.0).abs() < 1e-5
                    && sample.value.abs() <= 1.0
            );
        }
        position.play(mv);
    }
    assert!(samples.next().is_none() && position == episode.end && position.turn() == Turn::Over);
}

#[test]
fn samples_have_their_games_positions_and_outcomes() {
    let mut play = Forest::builder([Othello::new(); 3]).self_play(8).unwrap();
    play.run(5, made_up).unwrap().iter().for_each(|episode| assert_true(&Othello::new(), episode));

    let starts = Vec::from_iter((0..5).map(|seed| Generated::<3> {
        seed,
        width: 5,
        depth: 9,
        chance: true,
    }));
    let mut play = Forest::builder(starts.clone()).threads(2).self_play(8).unwrap();
    while let Some(batch) = play.ask(40).unwrap() {
        made_up(batch).unwrap();
        play.tell().unwrap();
    }
    let episodes = play.take(40);
    assert_eq!(episodes.len(), 40);
    episodes
        .iter()
        .zip(starts.iter().cycle())
        .for_each(|(episode, start)| assert_true(start, episode));
}

#[test]
fn a_turned_sample_is_that_of_the_turned_position() {
    let mut play = Forest::builder([Othello::new()]).self_play(8).unwrap().max_moves(2);
    let sample = play.run(1, made_up).unwrap().remove(0).samples.remove(1);
    let (planes, weights) = sample.turned(0);
    assert!(weights == sample.weights && planes.iter().sum::<f32>() == 5.0);
    // Symmetry 5 is a quarter turn, which is not its own inverse.
    let (turned, turned_weights) = sample.turned(5);
    for (row, column) in (0..64).map(|cell| (cell / 8, cell % 8)) {
        let (from, to) = (8 * row + column, 8 * (7 - column) + row);
        assert_eq!(
            [turned[to], turned[64 + to], turned_weights[to]],
            [planes[from], planes[64 + from], weights[from]]
        );
    }
}

#[test]
fn an_endless_task_is_cut_short_and_its_outcomes_are_returns() {
    let mut play = Forest::builder([Task::new(1, 0.5)]).self_play(4).unwrap().max_moves(3);
    let episode = play.run(1, knows_nothing).unwrap().remove(0);
    let [first, second, third] =
        [episode.samples[1].position, episode.samples[2].position, episode.end]
            .map(|own| own.step_rewards()[0]);
    let outcomes = Vec::from_iter(episode.samples.iter().map(|sample| sample.outcome));
    assert_eq!(outcomes, [first + (second + third / 2.0) / 2.0, second + third / 2.0, third]);
}

#[test]
fn puct_draws_its_first_moves_and_gumbel_only_by_its_noise() {
    let kinds = |builder: ForestBuilder<Othello>, moves| {
        let play = builder.seed(1).self_play(16).unwrap().max_moves(8);
        let episodes =
            play.temperature(Temperature::new(1.0).unwrap(), moves).run(30, made_up).unwrap();
        std::collections::HashSet::<_>::from_iter(episodes.into_iter().map(|episode| episode.moves))
            .len()
    };
    let builder = Forest::builder([Othello::new(); 4]);
    assert_eq!(kinds(builder.clone().policy(Gumbel::new(0.0)), 8), 1);
    assert_eq!(kinds(builder.clone().policy(Puct::default()), 0), 1);
    assert!((2..=4).contains(&kinds(builder.clone().policy(Puct::default()), 1)));
    assert!(kinds(builder.policy(Puct::default()), 8) > 20);
}

#[test]
fn no_game_is_lost_to_a_limit_a_stop_or_an_error() {
    let builder = Forest::builder([Othello::new(); 6]).threads(2).seed(1);
    let expected = builder.self_play(6).unwrap().run(12, made_up).unwrap();

    let (mut play, stop) = (builder.self_play(6).unwrap(), StopHandle::new());
    play.limit_games(2);
    let mut episodes = play.run(5, made_up).unwrap();
    let searched: usize = episodes.iter().map(|episode| 6 * episode.samples.len()).sum();
    assert_eq!((episodes.len(), play.totals().playouts), (2, searched as u64));

    play.limit_games(u64::MAX);
    play.set_stop_handle(stop.clone());
    assert!(play.run(10, |batch| made_up(batch).map(|()| stop.stop())).unwrap().is_empty());
    play.set_stop_handle(StopHandle::new());
    let mut calls = 0;
    while episodes.len() < 12 {
        let outcome = play.run(1, |batch| {
            calls += 1;
            match calls % 50 {
                0 => Err("out of memory".into()),
                25 => Ok(()),
                _ => made_up(batch),
            }
        });
        episodes.extend(outcome.into_iter().flatten());
    }
    assert!(episodes == expected && calls > 500);
}
