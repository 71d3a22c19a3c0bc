//! Nested search of any puzzle.

use pleach::nested::Nested;
use pleach::{Error, Game, Limits, StopHandle, StopReason, Turn};
use pleach_oracles::{Generated, Line, legal_moves};

/// The order of six towns on a line. The best tour goes from one end to the other.
#[derive(Clone, Default)]
struct Tour(Vec<u8>);

impl Game for Tour {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        if self.0.len() == 6 { Turn::Over } else { Turn::Player(0) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..6).filter(|town| !self.0.contains(town)).for_each(each);
    }

    fn play(&mut self, town: u8) {
        self.0.push(town);
    }

    /// It is for the playouts of a tree search, and must not cut a solution short.
    fn playout_limit(&self) -> u32 {
        2
    }

    fn rewards(&self) -> [f32; 1] {
        [-self.0.windows(2).map(|pair| f32::from(pair[0].abs_diff(pair[1]))).sum::<f32>()]
    }
}

#[test]
fn a_small_puzzle_is_solved_and_a_key_saves_playouts() {
    let plain = Nested::new(Tour::default()).seed(1).threads(2).run(Limits::new()).unwrap();
    let key = |tour: &Tour| {
        let visited: u64 = tour.0.iter().map(|town| 1 << town).sum();
        visited | u64::from(*tour.0.last().unwrap_or(&0)) << 8 | (-tour.rewards()[0] as u64) << 16
    };
    let keyed = Nested::new(Tour::default()).seed(1).key(key).run(Limits::new()).unwrap();
    for found in [&plain, &keyed] {
        assert_eq!((found.reward, found.stopped_by), (-5.0, Some(StopReason::Solved)));
        assert_eq!(Tour(found.moves.clone()).rewards(), [-5.0]);
    }
    // Each sequence of one to six towns gets one playout.
    assert_eq!(plain.playouts, 6 + 30 + 120 + 360 + 720 + 720);
    assert!(keyed.playouts < plain.playouts);
}

#[test]
fn limits_are_met_and_a_seed_repeats_a_search() {
    let in_order = |tour: &mut Tour, moves: &mut Vec<u8>, _: &mut _| {
        moves.extend(legal_moves(tour));
        tour.0.extend(legal_moves(tour));
    };
    let unsearched =
        Nested::new(Tour::default()).playout(in_order).run(Limits::new().playouts(0)).unwrap();
    assert_eq!((unsearched.moves, unsearched.playouts), (vec![0, 1, 2, 3, 4, 5], 0));

    let search = Nested::new(Tour::default()).seed(5).threads(3);
    let [one, two] = [(); 2].map(|()| search.run(Limits::new().playouts(37)).unwrap());
    assert!(one.is_finished);
    assert_eq!(
        (one.playouts, one.stopped_by, one.moves),
        (37, Some(StopReason::Playouts), two.moves)
    );
    let stop = StopHandle::new();
    let stopped =
        search.run_with_progress(Limits::new().stop_handle(stop.clone()), |_| stop.stop()).unwrap();
    assert_eq!((stopped.stopped_by, stopped.moves.len()), (Some(StopReason::Interrupt), 6));
}

#[test]
fn a_game_that_never_ends_is_not_called_solved_and_other_games_are_refused() {
    let limits = Limits::new().playouts(3);
    let endless = Nested::new(Line { left: None, resolution: 1 }).run(limits.clone()).unwrap();
    assert_eq!((endless.stopped_by, endless.is_finished), (Some(StopReason::Playouts), false));

    let for_two = Nested::new(Generated::<2> { seed: 1, width: 3, depth: 3, chance: false })
        .run(limits.clone());
    let with_chance = Nested::new(Generated::<1> { seed: 1, width: 3, depth: 40, chance: true })
        .run(limits.clone());
    assert!(matches!(for_two, Err(Error::Unsuited(cause)) if cause.contains("one player")));
    assert!(matches!(with_chance, Err(Error::Unsuited(cause)) if cause.contains("no chance")));
    assert!(matches!(Nested::new(Tour::default()).threads(0).run(limits), Err(Error::Threads(0))));
}
