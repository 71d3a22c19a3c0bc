//! Small formulas, against values that are worked out here.

use std::cell::Cell;

use pleach_core::{
    Child, Gumbel, Parent, Playouts, Policy, Puct, Rave, Settings, Temperature, Tree, TreeError,
    Turn, Violation, check_game, random_outcome, random_playout,
};
use pleach_games::hex::Hex;
use pleach_oracles::{Table, Task, memory, rng};

use crate::SCRATCH;

/// RAVE, which compares each of its scores with the documented formula.
#[derive(Clone, Copy)]
struct Audited<'a>(&'a Cell<u32>);

const RAVE: Rave = Rave::new(0.3, 50.0);

impl Policy for Audited<'_> {
    const AMAF: bool = true;
    const TRIES_ALL_FIRST: bool = false;

    fn parent_term(&self, parent: Parent) -> f32 {
        RAVE.parent_term(parent)
    }

    fn score(&self, parent_term: f32, child: Child) -> f32 {
        let (n, m, score) = (child.visits, child.amaf_visits, RAVE.score(parent_term, child));
        let k = m * 50.0 / (m + 50.0);
        let blend = (child.mean * n + child.amaf_mean * k + 0.5) / (n + k + 1.0);
        let expected = blend + 0.3 * (child.parent_visits.ln() / (n + 1.0)).sqrt();
        // A vector's spare lanes may hold anything.
        assert!(child.mean > 1.0 || (score - expected).abs() < 1e-4, "{score} for {child:?}");
        self.0.set(self.0.get() + u32::from(n > 0.0 && m > n));
        score
    }
}

#[test]
fn rave_scores_by_its_formula() {
    let (scored, random) = (Cell::new(0), &mut rng(1));
    let (start, policy) = (Hex::new(4).unwrap(), Audited(&scored));
    let mut tree = Tree::new(memory(1 << 14), start, policy, Settings::default(), random).unwrap();
    tree.limit_playouts(500);
    tree.batch(SCRATCH).search(&mut Playouts, random, || None).unwrap();
    assert!(scored.get() > 1000);
}

#[test]
fn a_playout_tells_weights_that_are_all_zero_from_no_moves() {
    let zeros = Table { turn: Turn::Chance, weights: vec![0.0; 2], ..Table::new(0, &[0.5; 2]) };
    assert_eq!(random_outcome(&zeros, &mut rng(1)), Err(TreeError::ChanceWeights));
    for (mut game, error) in
        [(zeros, TreeError::ChanceWeights), (Table::new(0, &[]), TreeError::NoMoves)]
    {
        assert_eq!(TreeError::require_numbers(&random_playout(&mut game, &mut rng(1))), Err(error));
    }
}

#[test]
fn good_games_conform_whatever_they_earn_along_the_way() {
    let outcomes: [Result<(), Violation>; 2] = [
        check_game(&Table::new(0, &[0.25, 1.0]), 3, &mut rng(1)),
        check_game(&Task::new(1, 0.5), 1, &mut rng(1)),
    ];
    assert_eq!(outcomes, [Ok(()); 2]);
}

#[test]
fn a_pool_needs_room_for_the_policys_notes() {
    let plant = |words: usize| {
        let mut pool = memory(words);
        pool.truncate(words);
        let policy = Gumbel::default().considered(2);
        Tree::new(pool, Table::new(0, &[0.5; 3]), policy, Settings::default(), &mut rng(1))
    };
    // Four slots of five words, and six words of notes.
    assert_eq!(plant(25).err(), Some(TreeError::PoolTooSmall { bytes: 200, needed: 208 }));
    assert_eq!(plant(26).map(|tree| tree.nodes()), Ok(4));
}

#[test]
fn a_temperature_draws_by_a_power_of_the_visits() {
    for (temperature, share) in [(1.0, 0.75), (0.5, 0.9), (0.0, 1.0)] {
        let (temperature, random) = (Temperature::new(temperature).unwrap(), &mut rng(1));
        let mut draw = || temperature.choose([10, 30], |&visits| (visits, None), random);
        let drawn = (0..10_000).filter(|_| draw() == Some(30)).count();
        assert!((drawn as f32 / 10_000.0 - share).abs() < 0.015, "{drawn} at {temperature:?}");
    }
}

#[test]
fn a_node_that_was_reweighed_stays_so_when_it_is_given_other_priors() {
    let (game, random) = (Table::new(0, &[0.5; 3]), &mut rng(1));
    let tree = Tree::new(memory(99), game, Puct::default(), Settings::default(), random).unwrap();
    for is_first in [true, false] {
        let mut batch = tree.batch(SCRATCH);
        batch.gather(random).unwrap();
        let root = batch.waypoints().next().unwrap();
        assert_eq!(root.has_first_priors(), is_first);
        root.reweigh(|_, prior| prior).unwrap();
        drop(batch);
        tree.set_root_priors(f32::from).unwrap();
    }
}
