//! Games that break their contract further on than any tree reaches.

use pleach::problems::Listed;
use pleach::{
    AnyGame, AnySearch, Error, Game, Normalised, Rave, Search, TreeError, Turn, Uct, check_game,
};
use pleach_oracles::rng;

use super::{each_scheduler, playouts};

/// After 50 moves comes a `last` turn, with so many `moves` of this `weight`.
#[derive(Clone, Copy)]
struct Stuck {
    played: u8,
    last: Turn,
    moves: u8,
    weight: f32,
}

macro_rules! rules {
    () => {
        type Move = u8;
        type Rewards = [f32; 2];

        fn turn(&self) -> Turn {
            *[self.last, Turn::Over]
                .get(usize::from(self.played).wrapping_sub(50))
                .unwrap_or(&Turn::Player(0))
        }
        fn legal_moves(&self, each: impl FnMut(u8)) {
            (0..if self.played == 50 { self.moves } else { 9 }).for_each(each);
        }
        fn play(&mut self, _: u8) {
            self.played += 1;
        }
        fn rewards(&self) -> [f32; 2] {
            [0.5; 2]
        }
    };
}

impl Game for Stuck {
    rules!();

    fn chance_weight(&self, _: u8) -> f32 {
        self.weight
    }
    fn move_numbers(&self) -> usize {
        9
    }
}

impl AnyGame for Stuck {
    rules!();

    fn chance_weight(&self, _: &u8) -> f32 {
        self.weight
    }
}

#[test]
fn a_playout_that_cannot_go_on_is_the_error_that_it_is_in_the_tree() {
    let bad_weights = [0.0, -1.0, f32::NAN, f32::INFINITY]
        .map(|weight| (Turn::Chance, 2, weight, TreeError::ChanceWeights));
    let no_moves = [Turn::Player(1), Turn::Chance].map(|last| (last, 0, 1.0, TreeError::NoMoves));
    for (last, moves, weight, expected) in no_moves.into_iter().chain(bad_weights) {
        let game = Stuck { played: 0, last, moves, weight };
        let check = |error: Option<Error>| {
            assert!(matches!(error, Some(Error::Tree(own)) if own == expected), "{error:?}")
        };
        for (_, builder) in each_scheduler!(Search::builder(game)) {
            let mut search = builder.build().unwrap();
            check(search.run(playouts(20)).err());
            assert!(
                search.trees().iter().all(|tree| tree.check().is_ok() && tree.root().visits() == 0)
            );
        }
        check(
            Search::builder(game)
                .policy(Rave::default())
                .build()
                .unwrap()
                .run_here(playouts(9))
                .err(),
        );
        check(
            Search::builder(game)
                .policy(Normalised::new(Uct::default()))
                .build()
                .unwrap()
                .run_here(playouts(9))
                .err(),
        );
        check(AnySearch::builder(game).build().unwrap().run_here(playouts(9)).err());
        let words = if moves == 0 { "has a legal move" } else { "chance weights" };
        for verdict in
            [check_game(&game, 1, &mut rng(1)), check_game(&Listed::new(game), 1, &mut rng(1))]
        {
            assert!(verdict.unwrap_err().rule.contains(words));
        }
    }
}
