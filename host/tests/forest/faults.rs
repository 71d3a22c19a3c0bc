//! Whatever goes wrong, every tree stays true, and the error names its tree.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pleach::forest::{ForestBuilder, ForestError, Observations};
use pleach::{
    Cache, Cause, Error, Forest, Game, Gumbel, Limits, Observe, StopHandle, StopReason, Turn,
};
use pleach_games::hex::Hex;
use pleach_oracles::{Generated, Task};

use crate::{all_counts, assert_sound, knows_nothing, made_up, playouts};

type Dice = Generated<3>;

fn dice() -> ForestBuilder<Dice> {
    let games = (0..12).map(|seed| Generated { seed, width: 6, depth: 12, chance: true });
    Forest::builder(games).threads(3).batch_size(3).seed(1)
}

/// Has the twentieth call go wrong. The forest must then be sound, and end as if nothing had happened. Returns the
/// outcome of the run, and the trees of that call.
fn after_a_fault(
    limits: Limits,
    mut fault: impl FnMut(Observations<'_, Dice>) -> Result<(), Cause> + Send,
) -> (std::thread::Result<Result<StopReason, Error>>, Vec<usize>) {
    let [mut forest, mut untroubled] = [(); 2].map(|()| dice().build().unwrap());
    let (mut calls, mut trees) = (0, Vec::new());
    let evaluate = |batch: Observations<'_, Dice>| {
        calls += 1;
        // The other threads then wait with their batches, and are given each other's.
        std::thread::sleep(std::time::Duration::from_micros(200));
        if calls != 20 {
            return made_up(batch);
        }
        trees = batch.trees.to_vec();
        fault(batch)
    };
    let outcome = catch_unwind(AssertUnwindSafe(|| forest.run(limits.playouts(40), evaluate)));
    assert_sound(&forest);
    assert!(forest.totals().playouts < 12 * 40);
    forest.run(Limits::new(), made_up).unwrap();
    untroubled.run(playouts(40), made_up).unwrap();
    assert_eq!(all_counts(&forest), all_counts(&untroubled));
    (outcome, trees)
}

/// Answers well, and then lets `spoil` change the logits and the values.
fn spoilt(
    batch: Observations<'_, Dice>,
    spoil: impl Fn(&mut [f32], &mut [f32]),
) -> Result<(), Cause> {
    for (row, position) in batch.positions.iter().enumerate() {
        let own = batch.values[3 * row..][..3].iter_mut().chain(&mut batch.logits[6 * row..][..6]);
        own.zip(crate::numbers_of(position)).for_each(|(own, number)| *own = number);
    }
    spoil(batch.logits, batch.values);
    Ok(())
}

#[test]
fn a_bad_number_is_asked_again() {
    for (in_values, bad, words) in [
        (true, f32::NAN, "a value is NaN, or was never set"),
        (true, f32::NEG_INFINITY, "a value must be a number from -1e30 to 1e30, not -inf"),
        (false, f32::NAN, "the logit of a legal action is NaN"),
        (
            false,
            f32::INFINITY,
            "the logit of a legal action must be a number, or minus infinity, not inf",
        ),
    ] {
        let spoil = |logits: &mut [f32], values: &mut [f32]| {
            if in_values { values[5] = bad } else { logits[7] = bad }
        };
        let (outcome, trees) = after_a_fault(Limits::new(), |batch| spoilt(batch, spoil));
        let message = outcome.unwrap().unwrap_err().to_string();
        assert!(message.starts_with(&format!("tree {}: {words}", trees[1])), "{message}");
    }
}

#[test]
fn a_wrong_length_names_the_first_tree_that_lacks_its_row() {
    let (outcome, trees) =
        after_a_fault(Limits::new(), |mut batch| Ok(batch.answer(&[0.0; 18], &[0.0; 4])?));
    let message = format!("tree {}: values has 4 numbers, but must have 3 by 3", trees[1]);
    assert_eq!(outcome.unwrap().unwrap_err().to_string(), message);
}

#[test]
fn an_evaluators_error_or_panic_or_a_stop_loses_nothing() {
    let (outcome, trees) =
        after_a_fault(Limits::new(), |_| Err(std::io::Error::other("no device").into()));
    let error = outcome.unwrap().unwrap_err();
    let message = format!(
        "the evaluator failed on the batch for trees {}, {}, {}: no device",
        trees[0], trees[1], trees[2]
    );
    assert_eq!(error.to_string(), message);
    assert!(matches!(error, Error::InBatch { cause, .. } if cause.is::<std::io::Error>()));

    let (outcome, _) = after_a_fault(Limits::new(), |_| panic!("the network broke"));
    assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"the network broke"));

    let stop = StopHandle::new();
    let (outcome, _) = after_a_fault(Limits::new().stop_handle(stop.clone()), |batch| {
        made_up(batch).map(|()| stop.stop())
    });
    assert_eq!(outcome.unwrap().unwrap(), StopReason::Interrupt);
}

#[test]
fn logits_of_minus_infinity_bar_their_actions_unless_all_are() {
    for policy in crate::policies() {
        let mut forest = Forest::builder([Hex::new(3).unwrap(); 2]).policy(policy).build().unwrap();
        let outcome = forest.run(playouts(100), |batch| {
            batch.values.fill(0.0);
            batch.logits.fill(f32::NEG_INFINITY);
            batch
                .trees
                .iter()
                .position(|&tree| tree == 1)
                .inspect(|row| batch.logits[10 * row + 2] = f32::MIN);
            Ok(())
        });
        assert!(outcome.is_ok() && forest.decision(0).visits[..9].iter().all(|&visits| visits > 0));
        assert!(forest.decision(1).action == Some(2) && forest.decision(1).weights[2] > 0.5);
    }
}

#[test]
fn a_tree_that_fills_its_share_ends_its_search_and_the_others_go_on() {
    let mut forest =
        Forest::builder([Hex::new(5).unwrap(); 4]).threads(2).memory(4 * 20_000).build().unwrap();
    forest.limit_all(10);
    forest.limit(2, 1000);
    let error = forest.run(Limits::new(), made_up).unwrap_err();
    assert!(
        matches!(
            error,
            Error::InForest { tree: 2, problem: ForestError::Full { bytes: 19_000..20_000 } }
        ),
        "{error}"
    );
    forest.run(Limits::new(), made_up).unwrap();
    assert_sound(&forest);
    assert!(
        (15..25).contains(&forest.root(2).visits())
            && forest.totals().playouts == 30 + u64::from(forest.root(2).visits())
    );
    forest.advance(2, forest.best_move(2).unwrap()).unwrap();
    forest.run(playouts(5), made_up).unwrap();
}

/// A game that breaks its contract at depth 2, in one of several ways. Chance has 50 outcomes before each move.
#[derive(Clone, Copy)]
struct Faulty {
    fault: &'static str,
    moves: u8,
}

impl Faulty {
    fn has(&self, fault: &str) -> bool {
        self.fault == fault && self.moves == 2
    }
}

impl Game for Faulty {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        match self.moves % 2 {
            _ if self.has("reward") => Turn::Over,
            0 => Turn::Player(self.has("player").into()),
            _ => Turn::Chance,
        }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..if self.has("moves") { 0 } else { [2, 50][usize::from(self.moves % 2)] })
            .for_each(each);
    }

    fn play(&mut self, _: u8) {
        self.moves += 1;
    }

    fn rewards(&self) -> [f32; 1] {
        [f32::NAN]
    }

    fn chance_weight(&self, _: u8) -> f32 {
        (self.fault != "weights").into()
    }
}

impl Observe for Faulty {
    fn shape(&self) -> [usize; 3] {
        [1; 3]
    }

    fn observe(&self, _: &mut [f32]) {
        assert!(!self.has("panic"), "the game broke");
    }

    fn actions(&self) -> usize {
        2
    }

    fn action(&self, mv: u8) -> usize {
        if self.has("twice") { 0 } else { usize::from(mv) + usize::from(self.has("range")) }
    }
}

#[test]
fn a_game_that_breaks_its_contract_stops_only_its_own_tree() {
    for (fault, words) in [
        ("moves", "has no legal move"),
        ("reward", "not a finite number"),
        ("player", "the turn of player 1"),
        ("twice", "has the action 0, but each must have one of its own, below 2"),
        ("range", "has the action 2"),
        ("panic", ""),
    ] {
        let games = ["", fault, ""].map(|fault| Faulty { fault, moves: 0 });
        let mut forest = Forest::builder(games).leaves(2).seed(1).build().unwrap();
        forest.limit_all(200);
        let resume = |forest: &mut Forest<Faulty>| forest.run(Limits::new(), knows_nothing);
        match catch_unwind(AssertUnwindSafe(|| resume(&mut forest))) {
            Ok(outcome) => {
                let message = outcome.unwrap_err().to_string();
                assert!(message.starts_with("tree 1: ") && message.contains(words), "{message}");
            }
            Err(_) => forest.restart(1, games[0]).inspect(|()| assert_eq!(fault, "panic")).unwrap(),
        }
        assert_sound(&forest);
        resume(&mut forest).unwrap();
        assert_sound(&forest);
        // The outcomes of chance have outgrown the first reservation.
        assert_eq!([0, 1, 2].map(|tree| forest.root(tree).visits()), [200, 0, 200]);
        assert!(forest.memory_bytes() > 3 * 40 * 2 * 2 * 200);
    }
}

#[test]
fn self_play_drops_a_game_that_breaks_its_contract_or_fills_its_tree() {
    let games = ["", "moves", "", "weights"].map(|fault| Faulty { fault, moves: 0 });
    let mut play = Forest::builder(games).seed(1).self_play(0).unwrap().max_moves(4);
    play.limit_games(8);
    let outcomes = Vec::from_iter((0..5).map(|_| play.run(8, knows_nothing)));
    let numbers = outcomes[4].as_ref().unwrap().iter().map(|episode| episode.number);
    assert!(outcomes[..4].iter().all(Result::is_err) && numbers.eq([0, 2, 4, 6]));

    let builder = Forest::builder([Hex::new(5).unwrap()]).memory(20_000);
    let mut play = builder.self_play(100).unwrap();
    play.limit_games(1);
    assert!(play.run(1, made_up).is_err() && play.run(1, made_up).unwrap().is_empty());
}

#[test]
fn bad_options_roots_and_moves_are_refused_by_name() {
    let (small, large) = (Hex::new(3).unwrap(), Hex::new(4).unwrap());
    let builder = || Forest::builder([small; 2]);
    let mut forest = builder().build().unwrap();
    for (error, words) in [
        (Forest::builder([small; 0]).build().err(), "at least one root"),
        (
            Forest::builder([small, large]).build().err(),
            "tree 1: it has 3 planes of 4 by 4, and 17 actions, but",
        ),
        (builder().batch_size(0).build().err(), "the batch size must be"),
        (builder().leaves(257).build().err(), "the leaves of a tree must be"),
        (builder().threads(0).build().err(), "threads must be"),
        (builder().memory(100).build().err(), "100 bytes of memory cannot hold"),
        (builder().memory(u64::MAX).build().err(), "too much"),
        (builder().policy(Gumbel::new(f32::NAN)).build().err(), "the scale of the noise"),
        (builder().policy(Gumbel::default().considered(0)).build().err(), "the moves considered"),
        (builder().root_noise(0.0, 0.5).build().err(), "alpha"),
        (
            Forest::builder([Task::new(1, 0.9)]).cache(Cache::new(1).unwrap()).build().err(),
            "cache_key",
        ),
        (forest.run(Limits::new(), made_up).err(), "needs a limit of playouts"),
        (Cache::new(0).err(), "1 or more"),
        (Cache::new(usize::MAX).err(), "too much"),
        (forest.restart(1, large).err(), "tree 1: it has 3 planes of 4 by 4"),
        (forest.advance_all(&[Some(0)]).err(), "actions has 1 numbers, but must have 2"),
        (forest.advance_all(&[Some(0), Some(9)]).err(), "tree 1: that move is not legal"),
    ] {
        assert!(
            error.as_ref().is_some_and(|error| error.to_string().contains(words)),
            "{error:?}: {words}"
        );
    }
    assert_eq!([0, 1].map(|tree| *forest.position(tree)), [small; 2]);
}
