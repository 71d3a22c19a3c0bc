//! The cache of evaluations.

use std::collections::HashSet;
use std::sync::mpsc;

use pleach::{Builder, Cache, Forest, Game, Move, Observe, Puct, Search, Turn};
use pleach_games::go::{Go, KoRule};
use pleach_games::hex::Hex;
use pleach_oracles::{after_random_moves, counts};

use crate::{made_up, numbers_of, playouts, rng};

#[test]
fn a_forest_asks_about_a_position_once_until_the_cache_is_cleared() {
    let (cache, board) = (Cache::new(1 << 20).unwrap(), Hex::new(3).unwrap());
    let builder = Forest::builder([board; 30]).cache(cache.clone()).seed(1);
    let asked = |value: f32| {
        let (mut forest, mut asked) = (builder.build().unwrap(), Vec::new());
        let outcome = forest.run(playouts(4), |batch| {
            asked.extend_from_slice(batch.positions);
            batch.values.fill(value);
            Ok(())
        });
        assert!(outcome.is_ok() && HashSet::<_>::from_iter(&asked).len() == asked.len());
        (asked.len(), forest.decision(0).value.unwrap())
    };
    // The root has the value for its mover, and four children have it for the other.
    assert_eq!(asked(0.5), (10, -0.3));
    assert_eq!(asked(1.0), (0, -0.3));
    cache.clear();
    assert_eq!(asked(1.0), (10, -0.6));
}

#[test]
fn an_answer_that_is_bad_or_from_before_a_clearing_is_not_kept() {
    let cache = Cache::new(100).unwrap();
    let mut forest = Forest::builder([Hex::new(3).unwrap()]).cache(cache.clone()).build().unwrap();
    let mut is_asked = |value: f32, meanwhile: &dyn Fn()| {
        forest.restart(0, Hex::new(3).unwrap()).unwrap();
        forest.limit(0, 0);
        let Some(batch) = forest.ask().unwrap() else { return false };
        batch.values.fill(value);
        meanwhile();
        assert_eq!(forest.tell().is_err(), value.is_nan());
        true
    };
    assert!(
        is_asked(f32::NAN, &|| ()) && is_asked(0.0, &|| cache.clear()) && is_asked(0.0, &|| ())
    );
    assert!(!is_asked(0.0, &|| ()));
}

#[test]
fn positions_that_differ_only_in_their_legal_moves_are_told_apart() {
    let mut free = Go::new(2).unwrap();
    "a1 b2 b1 a2 a1 b1".split(' ').for_each(|mv| free.play(mv.parse().unwrap()));
    let bound = free.clone();
    free.set_ko_rule(KoRule::Simple);
    assert_eq!(free.cache_key(), bound.cache_key());
    let mut forest =
        Forest::builder([free, bound]).cache(Cache::new(100).unwrap()).build().unwrap();
    forest.run(playouts(0), made_up).unwrap();
    assert_eq!(
        (forest.totals().rows, [0, 1].map(|tree| forest.root(tree).children().len())),
        (2, [2, 1])
    );
}

#[test]
fn a_search_in_batches_is_spared_its_repeats_and_finds_the_same() {
    let search = |builder: Builder<Hex, Puct>| {
        let (calls, log) = mpsc::channel();
        let search = builder.threads(1).seed(1).build_with_batches(16, move |requests| {
            assert!(!requests.is_empty());
            for request in requests {
                let numbers = Vec::from_iter(numbers_of(request.position()).map(f32::abs).take(97));
                request.answer([numbers[0], 1.0 - numbers[0]], |mv| {
                    numbers[mv.encode() as usize % 97].powi(2)
                });
                calls.send(*request.position())?;
            }
            Ok(())
        });
        let mut search = search.unwrap();
        search.run(playouts(2000)).unwrap();
        (counts(search.tree().root()), Vec::from_iter(log.try_iter()))
    };
    let (builder, cache) = (
        Search::builder(after_random_moves(Hex::new(4).unwrap(), 6, &mut rng(1)))
            .policy(Puct::default()),
        Cache::new(1 << 20).unwrap(),
    );
    let (expected, all) = search(builder.clone());
    let distinct = HashSet::<_>::from_iter(&all).len();
    let (found, asked) = search(builder.clone().cache(cache.clone()));
    assert!(found == expected);
    assert!(distinct < all.len() * 9 / 10, "{distinct} of {}", all.len());
    assert!((distinct..distinct + 5).contains(&asked.len()));
    assert!(search(builder.clone().cache(cache.clone())).1.len() < 10);
    cache.clear();
    assert_eq!(search(builder.clone().cache(cache.clone())), (expected, asked));
    assert!(
        builder.cache(cache).build().err().unwrap().to_string().contains("use build_with_batches")
    );
}

/// Take one or two stones; whoever takes the last one wins. Its key is no hash, and does not say who is to move.
#[derive(Clone, Copy)]
struct Nim(u8, u8);

impl Game for Nim {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        if self.0 == 0 { Turn::Over } else { Turn::Player(self.1) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (1..=self.0.min(2)).for_each(each);
    }

    fn play(&mut self, take: u8) {
        *self = Nim(self.0 - take, 1 - self.1);
    }

    fn rewards(&self) -> [f32; 2] {
        [self.1.into(), (1 - self.1).into()]
    }

    fn cache_key(&self) -> Option<u64> {
        Some(self.0.into())
    }
}

impl Observe for Nim {
    fn shape(&self) -> [usize; 3] {
        [0; 3]
    }

    fn observe(&self, _: &mut [f32]) {}

    fn actions(&self) -> usize {
        2
    }

    fn action(&self, take: u8) -> usize {
        usize::from(take) - 1
    }
}

#[test]
fn a_search_takes_no_answer_that_was_for_a_forest_or_for_the_other_player() {
    let search = |builder: Builder<Nim, Puct>| {
        let search = builder.threads(1).seed(1).build_with_batches(1, |requests| {
            let Nim(stones, mover) = *requests[0].position();
            let first_wins = f32::from(stones.is_multiple_of(3) == (mover == 1));
            requests[0].answer([first_wins, 1.0 - first_wins], |_| 1.0);
            Ok(())
        });
        let mut search = search.unwrap();
        search.run(playouts(100)).unwrap();
        counts(search.tree().root())
    };
    let (cache, start) = (Cache::new(1 << 16).unwrap(), Nim(20, 0));
    let mut forest = Forest::builder([start]).cache(cache.clone()).build().unwrap();
    forest.run(playouts(100), made_up).unwrap();
    let builder = Search::builder(start).policy(Puct::default());
    assert_eq!(search(builder.clone().cache(cache)), search(builder));
}

#[test]
fn self_play_goes_on_fairly_once_the_cache_knows_the_whole_game() {
    let builder = Forest::builder([Nim(15, 0); 8]).threads(2).cache(Cache::new(1 << 16).unwrap());
    let mut play = builder.seed(1).self_play(16).unwrap();
    while let Some(batch) = play.ask(500).unwrap() {
        made_up(batch).unwrap();
        play.tell().unwrap();
    }
    assert!((500..700).contains(&play.take(usize::MAX).len()) && play.totals().rows < 100);
}
