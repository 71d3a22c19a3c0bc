//! Games of every shape, and games that break the rules.

use std::hash::Hash;

use pleach_core::{
    AtomicU64, FinalMove, Game, Inline, Move, Playouts, RewardRange, SearchError, Settings, Tree,
    TreeError, Turn, Uct, random_playout, slot_words,
};
use pleach_oracles::{Generated, Line, Solver, Table, memory, rng};

use crate::SCRATCH;

fn searched<G: Game>(game: G, playouts: u64) -> Result<Tree<G, Uct, Vec<AtomicU64>>, TreeError> {
    let (random, settings) = (&mut rng(1), Settings::default().expand_after(1));
    let mut tree = Tree::new(memory(1 << 14), game, Uct::new(1.0), settings, random)?;
    tree.limit_playouts(playouts);
    let outcome = tree.batch(SCRATCH).search(&mut Playouts, random, || None);
    assert_eq!(tree.check(), Ok(()));
    outcome.map(|_| tree).map_err(|SearchError::Tree(error)| error)
}

fn assert_plays_best<G: Game + Hash + Eq>(game: G) {
    let Turn::Player(mover) = game.turn() else { return };
    let own = |rewards: G::Rewards| rewards.as_ref()[usize::from(mover)];
    let (mut solver, tree) = (Solver::default(), searched(game.clone(), 60_000).unwrap());
    let chosen = tree.root().best_child(FinalMove::Visits).unwrap().last_move().unwrap();
    assert!(own(solver.value(&game)) - own(solver.after(&game, chosen)) < 0.02);
}

#[test]
fn one_or_two_players_with_extra_turns_and_chance_get_the_best_move() {
    for (seed, chance) in (0..40).zip([false, true].into_iter().cycle()) {
        assert_plays_best(Generated::<1> { seed, width: 3, depth: 4, chance });
        assert_plays_best(Generated::<2> { seed, width: 3, depth: 4, chance });
    }
}

#[test]
fn chance_outcomes_are_drawn_by_their_weights_in_the_tree_and_in_playouts() {
    let gamble = Table {
        turn: Turn::Chance,
        weights: vec![0.0, 9.0, 1.0],
        ..Table::new(0, &[0.5, 0.0, 1.0])
    };
    let tree = searched(gamble.clone(), 100_000).unwrap();
    assert!((tree.root().value().unwrap() - 0.1).abs() < 0.004);
    assert!(
        tree.root().children().any(|child| (child.last_move(), child.visits()) == (Some(0), 0))
    );

    let random = &mut rng(1);
    let sum: f32 = (0..100_000).map(|_| random_playout(&mut gamble.clone(), random)[0]).sum();
    assert!((sum / 100_000.0 - 0.1).abs() < 0.004);
}

#[test]
fn playouts_pick_evenly_among_more_moves_than_they_keep() {
    let (game, random, mut picks) = (Table::new(0, &[0.5; 300]), &mut rng(1), [0; 300]);
    for _ in 0..60_000 {
        let mut position = game.clone();
        random_playout(&mut position, random);
        picks[usize::from(position.played.unwrap())] += 1;
    }
    assert!(picks.iter().all(|count| (140..260).contains(count)), "{picks:?}");
}

#[test]
fn a_game_that_goes_round_for_ever_ends_its_playouts_and_its_descents() {
    let (cycle, random) = (Line { left: None, resolution: 8 }, &mut rng(1));
    let settings = Settings::default().expand_after(0);
    let mut tree = Tree::new(memory(1000), cycle, Uct::default(), settings, random).unwrap();
    tree.limit_playouts(100);
    tree.batch(Inline::<4, 50, 16>).search(&mut Playouts, random, || None).unwrap();
    assert_eq!((tree.root().visits(), tree.root().value()), (100, Some(0.5)));
    assert_eq!((tree.max_depth(), tree.check()), (49, Ok(())));
}

/// Two moves deep. The second move, whose code is given, is made by the player given.
#[derive(Clone)]
struct Second<M> {
    depth: u8,
    player: u8,
    moves: Vec<M>,
    last: Option<M>,
}

impl<M: Move> Game for Second<M> {
    type Move = M;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        [Turn::Player(0), Turn::Player(self.player), Turn::Over][usize::from(self.depth)]
    }

    fn legal_moves(&self, mut each: impl FnMut(M)) {
        if self.depth == 0 { each(M::decode(0)) } else { self.moves.iter().copied().for_each(each) }
    }

    fn play(&mut self, mv: M) {
        (self.depth, self.last) = (self.depth + 1, Some(mv));
    }

    fn rewards(&self) -> [f32; 1] {
        [if self.last.as_ref() == self.moves.last() { 1.0 } else { 0.0 }]
    }
}

fn second<M>(player: u8, moves: Vec<M>) -> Second<M> {
    Second { depth: 0, player, moves, last: None }
}

#[test]
fn wide_moves_keep_all_their_bits() {
    assert_eq!(slot_words::<Second<u64>, Uct>(), 3);
    let tree = searched(second(0, vec![1 << 40, 7, u64::MAX]), 500).unwrap();
    let line: Vec<_> = tree.root().main_line().filter_map(|node| node.last_move()).collect();
    assert_eq!(line, [0, u64::MAX]);
    assert!(tree.root().erased().main_line().filter_map(|node| node.last_code()).eq(line));
}

#[test]
fn a_broken_contract_is_an_error_that_leaves_the_tree_sound() {
    #[derive(Clone, Copy, PartialEq)]
    struct Narrow(u64);
    impl Move for Narrow {
        fn encode(self) -> u64 {
            self.0
        }
        fn decode(code: u64) -> Self {
            Narrow(code)
        }
    }
    fn error(game: impl Game) -> Option<TreeError> {
        searched(game, 100).err()
    }

    assert_eq!(error(second::<u16>(0, vec![])), Some(TreeError::NoMoves));
    assert_eq!(error(Table::new(0, &[])), Some(TreeError::NoMoves));
    assert_eq!(
        error(second(0, vec![Narrow(1 << 16)])),
        Some(TreeError::WideMove { code: 1 << 16 })
    );
    assert_eq!(
        error(second(3, vec![0u16])),
        Some(TreeError::UnknownPlayer { player: 3, players: 1 })
    );
    assert_eq!(
        error(Table::new(2, &[0.5])),
        Some(TreeError::UnknownPlayer { player: 2, players: 2 })
    );
    assert_eq!(error(Table::new(0, &[f32::NAN])), Some(TreeError::RewardNotANumber));
    for (moves, limit) in [(321, 320), (2000, 320), (65_536, 65_535)] {
        let game = second(0, (0..moves).map(|mv| mv as u16).collect());
        assert_eq!(error(game), Some(TreeError::TooManyMoves { moves, limit }));
    }
    for weights in [[0.0, 0.0], [2.0, -1.0], [1.0, f32::NAN], [1.0, f32::INFINITY]] {
        let game =
            Table { turn: Turn::Chance, weights: weights.into(), ..Table::new(0, &[0.5; 2]) };
        assert_eq!(error(game), Some(TreeError::ChanceWeights));
    }
    for (min, max) in [(1.0, 1.0), (1.0, 0.0), (0.0, f32::INFINITY)] {
        let game = Table { range: RewardRange::new(min, max), ..Table::new(0, &[0.5]) };
        assert_eq!(error(game), Some(TreeError::RewardRange { min, max }));
    }
    let too_fine = error(Line { left: Some(1), resolution: 17 }).unwrap();
    assert_eq!(too_fine.to_string(), "the resolution must be 0 to 16 bits, not 17");
}
