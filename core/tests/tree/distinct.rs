//! Distinct leaves where the scratch is small, or the game ends or misbehaves. The fuzz target `distinct` has the rest.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pleach_core::{
    FinalMove, Game, Gathered, Heap, Inline, Puct, Settings, Temperature, Tree, TreeError, Turn,
};
use pleach_oracles::{Line, memory, rng};

#[test]
fn a_line_that_is_longer_than_the_scratch_is_cut_short() {
    let (cycle, random) = (Line { left: None, resolution: 8 }, &mut rng(1));
    let mut tree =
        Tree::new(memory(99), cycle, Puct::default(), Settings::default(), random).unwrap();
    tree.limit_playouts(100);
    let mut batch = tree.batch(Inline::<4, 10, 16>);
    while let Gathered::Leaves(count) = batch.gather_distinct(random).unwrap() {
        assert_eq!(count, 1);
        batch.leaves().set_priors(0, random, |_| 1.0).unwrap();
        batch.leaves().into_parts().1[0] = [0.5];
        batch.backup(random).unwrap();
    }
    drop(batch);
    assert_eq!((tree.root().visits(), tree.max_depth(), tree.check()), (100, 9, Ok(())));
}

/// Three moves at each turn, for ever. It panics on reaching the fifth level.
#[derive(Clone)]
struct Trap(u8);

impl Game for Trap {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        Turn::Player(0)
    }
    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..3).for_each(each);
    }
    fn play(&mut self, _: u8) {
        self.0 += 1;
        assert!(self.0 < 5, "a trap");
    }
    fn rewards(&self) -> [f32; 1] {
        [0.5]
    }
}

#[test]
#[cfg_attr(panic = "abort", ignore = "it catches a panic")]
fn a_panic_while_gathering_or_in_a_prior_leaves_the_counts_true() {
    for bad_prior in [30, u32::MAX] {
        let (random, mut answered) = (&mut rng(1), 0);
        let tree =
            Tree::new(memory(999), Trap(0), Puct::default(), Settings::default(), random).unwrap();
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let mut batch = tree.batch(Inline::<16, 256, 16>);
            while let Gathered::Leaves(count) = batch.gather_distinct(random).unwrap() {
                for leaf in 0..count {
                    let prior = |mv| {
                        if answered < bad_prior { f32::from(1 + mv) } else { panic!("a prior") }
                    };
                    batch.leaves().set_priors(leaf, random, prior).unwrap();
                }
                batch.leaves().into_parts().1.fill([0.5]);
                batch.backup(random).unwrap();
                answered += count as u32;
            }
        }));
        assert!(outcome.is_err() && answered >= 30);
        assert_eq!((tree.root().visits(), tree.check()), (answered, Ok(())));
    }
}

/// Move 0 draws at once. Move 1 starts a game without end, with `width` moves at each turn.
#[derive(Clone)]
struct DrawOrGoOn {
    width: u8,
    first: Option<u8>,
}

impl Game for DrawOrGoOn {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        if self.first == Some(0) { Turn::Over } else { Turn::Player(0) }
    }
    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..if self.first.is_some() { self.width } else { 2 }).for_each(each);
    }
    fn play(&mut self, mv: u8) {
        self.first.get_or_insert(mv);
    }
    fn rewards(&self) -> [f32; 1] {
        [0.5]
    }
}

#[test]
fn a_move_that_ends_the_game_does_not_take_the_visits_of_a_better_one() {
    for (width, value) in [(1, 0.9), (30, 0.9), (30, 0.6)] {
        let (game, random) = (DrawOrGoOn { width, first: None }, &mut rng(1));
        let settings = Settings::default().packet(256);
        let mut tree = Tree::new(memory(99_999), game, Puct::default(), settings, random).unwrap();
        tree.limit_playouts(400);
        let mut batches = [(); 2].map(|()| tree.batch(Heap::GROWING));
        for turn in 0..1000 {
            let batch = &mut batches[turn % 2];
            for leaf in 0..batch.positions().len() {
                batch.leaves().set_priors(leaf, random, |_| 1.0).unwrap();
            }
            batch.leaves().into_parts().1.fill([value]);
            batch.backup(random).unwrap();
            batch.gather_distinct(random).unwrap();
        }
        drop(batches);
        let draw = tree.root().children().find(|child| child.last_move() == Some(0)).unwrap();
        assert!(draw.visits() < 150, "{width} {value}: {}", draw.visits());
        assert_eq!((draw.value(), tree.root().visits(), tree.check()), (Some(0.5), 400, Ok(())));
    }
}

#[test]
fn without_playouts_the_greatest_prior_is_chosen() {
    for seed in 0..9 {
        let (settings, random) = (Settings::default(), &mut rng(seed));
        let tree = Tree::new(memory(99), Trap(0), Puct::default(), settings, random).unwrap();
        tree.set_root_priors(|mv| if mv == 1 { 2.0 } else { 1.0 }).unwrap();
        let drawn = tree.root().sample_child(Temperature::new(0.0).unwrap(), random);
        for child in [drawn, tree.root().best_child(FinalMove::Visits)] {
            assert_eq!(child.unwrap().last_move(), Some(1));
        }
    }
}

/// Each list of its moves differs in length from the last by `change`.
#[derive(Clone)]
struct Fickle {
    moves: Cell<u8>,
    change: i8,
}

impl Game for Fickle {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        Turn::Player(0)
    }
    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..self.moves.replace(self.moves.get().wrapping_add_signed(self.change))).for_each(each);
    }
    fn play(&mut self, _: u8) {}
    fn rewards(&self) -> [f32; 1] {
        [0.5]
    }
}

#[test]
fn moves_that_change_between_two_listings_are_an_error() {
    for change in [-1, 1] {
        let game = Fickle { moves: Cell::new(9), change };
        let tree = Tree::new(memory(99), game, Puct::default(), Settings::default(), &mut rng(1));
        assert_eq!(tree.err(), Some(TreeError::ChangingMoves));
    }
}
