//! The best sequence of a game for one, against a log of every game that was finished.

use std::sync::{Arc, Mutex};

use pleach::{
    AnyGame, AnySearch, Builder, Game, Normalised, Rng, Search, Sequence, Turn, Uct, random_below,
};
use pleach_games::TunedPlayouts;
use pleach_games::samegame::SameGame;
use pleach_oracles::{Generated, rng};

use super::{each_scheduler, playouts};

/// Eight digits, each of which earns a whole number that depends on those before it. Each later one counts for half.
#[derive(Clone, Default)]
struct Digits<const STEPS: bool> {
    moves: Vec<u8>,
    /// Whether its playouts are its own, and do not say what they chose.
    is_silent: bool,
    /// The best total of any game that was finished.
    record: Arc<Mutex<f32>>,
}

fn earned(moves: &[u8]) -> f32 {
    (moves.iter().fold(7, |hash: u32, &mv| (hash * 31 + u32::from(mv)) % 1009) % 256) as f32
}

/// The return of the `moves` after the `first` so many.
fn total(moves: &[u8], first: usize) -> f32 {
    (first..moves.len()).rev().fold(0.0, |later, last| earned(&moves[..=last]) + later / 2.0)
}

impl<const STEPS: bool> Game for Digits<STEPS> {
    type Move = u8;
    type Rewards = [f32; 1];
    const STEP_REWARDS: bool = STEPS;

    fn turn(&self) -> Turn {
        if self.moves.len() < 8 { Turn::Player(0) } else { Turn::Over }
    }
    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..6).for_each(each);
    }
    fn play(&mut self, mv: u8) {
        self.moves.push(mv);
    }
    /// They are far outside the range, which does not hinder this.
    fn rewards(&self) -> [f32; 1] {
        let mut record = self.record.lock().unwrap();
        *record = record.max(total(&self.moves, 0));
        [if STEPS { 0.0 } else { total(&self.moves, 0) }]
    }
    fn step_rewards(&self) -> [f32; 1] {
        [if STEPS { earned(&self.moves) } else { 0.0 }]
    }
    fn discount(&self) -> f32 {
        if STEPS { 0.5 } else { 1.0 }
    }
    fn playout(&mut self, rng: &mut impl Rng) -> [f32; 1] {
        while self.is_silent && self.moves.len() < 8 {
            self.moves.push(random_below(6, rng) as u8 ^ 1);
        }
        self.playout_moves(rng, drop)
    }
}

fn builder<const STEPS: bool>(game: &Digits<STEPS>) -> Builder<Digits<STEPS>, Normalised<Uct>> {
    *game.record.lock().unwrap() = 0.0;
    Search::builder(game.clone()).policy(Normalised::new(Uct::new(2.0))).seed(1)
}

fn is_the_best_of_all_playouts<const STEPS: bool>() {
    let game = Digits::<STEPS>::default();
    for (scheduler, builder) in each_scheduler!(builder(&game)) {
        let mut search = builder.build().unwrap();
        assert_eq!(search.run(playouts(0)).unwrap().best_sequence, None);
        for count in [1, 40, 3000] {
            let best = search.run(playouts(count)).unwrap().best_sequence.unwrap();
            assert_eq!((best.moves.len(), best.is_finished), (8, true), "{scheduler}");
            assert_eq!(
                [best.reward; 2],
                [total(&best.moves, 0), *game.record.lock().unwrap()],
                "{scheduler}"
            );
        }
    }
}

#[test]
fn it_is_the_best_of_all_playouts_under_every_scheduler() {
    is_the_best_of_all_playouts::<false>();
    is_the_best_of_all_playouts::<true>();
}

#[test]
fn it_is_kept_by_its_own_moves_and_by_no_others() {
    let mut search = builder(&Digits::<true>::default()).build().unwrap();
    let best = search.run(playouts(2000)).unwrap().best_sequence.unwrap().moves;
    search.advance(&best[..3]).unwrap();
    let kept = search.best_sequence().unwrap();
    assert_eq!((&kept.moves[..], kept.reward), (&best[3..], total(&best, 3)));
    search.advance(&[(best[3] + 1) % 6]).unwrap();
    assert_eq!(search.best_sequence(), None);
    assert_eq!(search.run(playouts(1)).unwrap().best_sequence.unwrap().moves.len(), 4);
    search.restart(Digits::default()).unwrap();
    assert_eq!(search.best_sequence(), None);
}

#[test]
fn playouts_that_do_not_tell_their_moves_give_none_and_never_a_worse_one() {
    let game = Digits::<false> { is_silent: true, ..Digits::default() };
    assert_eq!(builder(&game).build().unwrap().run(playouts(500)).unwrap().best_sequence, None);
    let two = Generated::<2> { seed: 1, width: 3, depth: 4, chance: false };
    assert_eq!(
        Search::builder(two).build().unwrap().run(playouts(500)).unwrap().best_sequence,
        None
    );
}

#[test]
fn with_estimates_only_games_that_end_in_the_tree_count() {
    let game = Digits::<false> { moves: vec![0; 5], ..Digits::default() };
    for (scheduler, builder) in each_scheduler!(builder(&game).estimate(|_| [1000.0])) {
        let mut search = builder.build().unwrap();
        assert_eq!(search.run(playouts(5)).unwrap().best_sequence, None);
        let Sequence { moves, reward, .. } =
            search.run(playouts(30_000)).unwrap().best_sequence.unwrap();
        let whole = [&game.moves[..], &moves].concat();
        assert_eq!(
            (whole.len(), [reward; 2]),
            (8, [total(&whole, 0), *game.record.lock().unwrap()]),
            "{scheduler}"
        );
    }
}

/// It goes on for ever. Its playouts have three steps, and always go up.
#[derive(Clone)]
struct Climb(i8);

impl AnyGame for Climb {
    type Move = (char, i8);
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        Turn::Player(0)
    }
    fn legal_moves(&self, each: impl FnMut((char, i8))) {
        [('v', -1), ('^', 1)].into_iter().for_each(each);
    }
    fn play(&mut self, (_, step): (char, i8)) {
        self.0 += step;
    }
    fn rewards(&self) -> [f32; 1] {
        [self.0.into()]
    }
    fn playout_moves(&mut self, _: &mut impl Rng, each: impl FnMut(&(char, i8))) -> [f32; 1] {
        [('^', 1); 3].iter().for_each(each);
        self.0 += 3;
        self.rewards()
    }
}

#[test]
fn a_games_own_playouts_tell_its_own_moves() {
    let mut search = AnySearch::builder(Climb(0)).threads(1).build().unwrap();
    let best = search.run(playouts(2)).unwrap().best_sequence.unwrap();
    // It was cut short, so it is not kept.
    search.advance(&best.moves[..1]).unwrap();
    assert_eq!(search.run(playouts(0)).unwrap().best_sequence, None);
    assert_eq!((best.moves, best.reward, best.is_finished), (vec![('^', 1); 4], 4.0, false));
}

#[test]
fn samegame_has_one_under_either_kind_of_playout() {
    let grid = SameGame::random(8, 8, 3, &mut rng(1)).unwrap();
    let light = Search::builder(grid.clone()).build().unwrap().run(playouts(300));
    let heavy = Search::builder(grid.clone())
        .evaluator(TunedPlayouts::HEAVY)
        .build()
        .unwrap()
        .run(playouts(300));
    for report in [light.unwrap(), heavy.unwrap()] {
        let (best, mut end) = (report.best_sequence.unwrap(), grid.clone());
        best.moves.iter().for_each(|&mv| _ = end.try_play(mv).unwrap());
        assert_eq!((end.turn(), end.score() as f32), (Turn::Over, best.reward));
        assert!(f64::from(best.reward) > report.value.unwrap());
    }
}
