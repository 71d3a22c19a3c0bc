//! Games of every shape, under every scheduler and with a batch evaluator, against exact values.

use std::hash::Hash;

use pleach::{
    Builder, Game, Limits, Puct, Report, RewardRange, Scheduler, Search, Settings, Turn, Uct,
};
use pleach_oracles::{Generated, Line, Solver, Table, counts, legal_moves, rng};

trait Searchable: Game<Move = u16> + Send + Sync + 'static {}

impl<G: Game<Move = u16> + Send + Sync + 'static> Searchable for G {}

/// A game whose rewards are multiplied by `scale`, and then have `offset` added.
#[derive(Clone)]
struct Scaled<const PLAYERS: usize> {
    game: Generated<PLAYERS>,
    scale: f32,
    offset: f32,
}

fn unscaled<const PLAYERS: usize>(game: Generated<PLAYERS>) -> Scaled<PLAYERS> {
    Scaled { game, scale: 1.0, offset: 0.0 }
}

impl<const PLAYERS: usize> Game for Scaled<PLAYERS> {
    type Move = u16;
    type Rewards = [f32; PLAYERS];

    fn turn(&self) -> Turn {
        self.game.turn()
    }
    fn legal_moves(&self, each: impl FnMut(u16)) {
        self.game.legal_moves(each);
    }
    fn play(&mut self, mv: u16) {
        self.game.play(mv);
    }
    fn chance_weight(&self, outcome: u16) -> f32 {
        self.game.chance_weight(outcome)
    }
    fn rewards(&self) -> [f32; PLAYERS] {
        self.game.rewards().map(|reward| self.scale * reward + self.offset)
    }
    fn reward_range(&self) -> RewardRange {
        RewardRange::new(self.offset, self.offset + self.scale).with_resolution(2)
    }
}

fn builder<G: Game>(game: G) -> Builder<G> {
    let builder = Search::builder(game).policy(Uct::new(1.0)).memory(32 << 20).seed(1);
    builder.settings(Settings::default().expand_after(1)).threads(2)
}

fn in_batches<G: Searchable>(game: G, threads: usize) -> Search<G, Puct> {
    let (builder, mut random) = (builder(game).threads(threads).policy(Puct::new(3.0)), rng(1));
    let search = builder.build_with_batches(16, move |requests| {
        for request in requests {
            assert!(matches!(request.position().turn(), Turn::Player(_)));
            request.answer(request.position().clone().playout(&mut random), |_| 1.0);
        }
        Ok(())
    });
    search.unwrap()
}

/// The report of each way to search.
fn reports(game: &impl Searchable, playouts: u64) -> Vec<(&'static str, Report<u16>)> {
    let limits = || Limits::new().playouts(playouts);
    let scheduled = Scheduler::ALL.iter().map(|&scheduler| {
        let builder = builder(game.clone()).scheduler(scheduler);
        let blocks = Scheduler::WITH_BLOCKS.contains(&scheduler).then_some(2);
        let builder = blocks.into_iter().fold(builder, Builder::block_size);
        (scheduler.name(), builder.build().unwrap().run(limits()).unwrap())
    });
    scheduled.chain([("batches", in_batches(game.clone(), 2).run(limits()).unwrap())]).collect()
}

/// Whether no player anywhere is torn between moves that differ for anyone. Max-n is unique only then.
fn is_clear<G: Game + Hash + Eq>(position: &G, solver: &mut Solver<G>) -> bool {
    let best = solver.value(position);
    solver.moves(position).into_iter().all(|(mv, value)| {
        let (mut next, best, value) = (position.clone(), best.as_ref(), value.as_ref());
        next.play(mv);
        let worse = |player: usize| value == best || value[player] < best[player] - 0.1;
        !matches!(position.turn(), Turn::Player(player) if !worse(player.into()))
            && is_clear(&next, solver)
    })
}

/// Checks the first few games that `suit`, and in which the first move matters.
fn assert_best_moves<const PLAYERS: usize>(
    chance: bool,
    suit: impl Fn(&Generated<PLAYERS>) -> bool,
) {
    let (mut solver, mut checked) = (Solver::default(), 0);
    for game in (0..100_000).map(|seed| Generated::<PLAYERS> { seed, width: 3, depth: 3, chance }) {
        let Turn::Player(mover) = game.turn() else { continue };
        let (moves, exact) = (solver.moves(&game), solver.value(&game));
        let best: Vec<_> = moves.iter().filter(|(_, value)| *value == exact).collect();
        if best.len() == 1 && suit(&game) && is_clear(&game, &mut solver) {
            for (name, report) in reports(&unscaled(game), 30_000) {
                assert_eq!(report.best_move(), Some(best[0].0), "{name} {game:?}");
                let error = report.value.unwrap() - f64::from(exact[usize::from(mover)]);
                assert!(error.abs() < 0.05, "{name} {game:?} {error}");
            }
            checked += 1;
            if checked == 8 {
                return;
            }
        }
    }
    panic!("only {checked} games suit");
}

fn turns_after<G: Game>(game: &G) -> Vec<Turn> {
    let turn_after = |mv| {
        let mut next = game.clone();
        next.play(mv);
        next.turn()
    };
    legal_moves(game).into_iter().map(turn_after).collect()
}

#[test]
fn a_game_with_extra_turns_gets_the_minimax_move() {
    assert_best_moves::<2>(false, |game| {
        [0, 1].iter().all(|&player| turns_after(game).contains(&Turn::Player(player)))
    });
}

#[test]
fn three_players_get_the_max_n_move() {
    assert_best_moves::<3>(false, |game| {
        [0, 1, 2].iter().all(|&player| turns_after(game).contains(&Turn::Player(player)))
    });
}

#[test]
fn a_game_with_chance_gets_the_expectimax_move() {
    assert_best_moves::<2>(true, |game| turns_after(game).contains(&Turn::Chance));
    assert_best_moves::<3>(true, |game| turns_after(game).contains(&Turn::Chance));
}

#[test]
fn a_gamble_at_the_root_converges_to_its_expectation() {
    let gamble =
        Table { turn: Turn::Chance, weights: vec![90.0, 10.0], ..Table::new(0, &[1.0, 0.0]) };
    for (name, report) in reports(&gamble, 100_000) {
        assert!((report.value.unwrap() - 0.9).abs() < 0.015, "{name}");
        assert_eq!(report.best_move(), None);
    }
}

#[test]
fn rewards_times_1000_plus_an_offset_give_the_same_search() {
    fn searched(game: impl Searchable) -> [(f64, pleach_oracles::Counts); 2] {
        let limits = || Limits::new().playouts(5000);
        let (mut plain, mut batched) =
            (builder(game.clone()).threads(1).build().unwrap(), in_batches(game, 1));
        [
            (plain.run(limits()).unwrap().value.unwrap(), counts(plain.tree().root())),
            (batched.run(limits()).unwrap().value.unwrap(), counts(batched.tree().root())),
        ]
    }
    for game in (0..5).map(|seed| Generated::<3> { seed, width: 5, depth: 8, chance: true }) {
        let large = searched(Scaled { game, scale: 1000.0, offset: -7777.0 });
        for (small, large) in searched(unscaled(game)).into_iter().zip(large) {
            assert!(small.1.len() > 100 && small.1 == large.1);
            assert!((1000.0 * small.0 - 7777.0 - large.0).abs() < 1e-6);
        }
    }
}

#[test]
fn the_one_good_move_among_thousands_is_found() {
    let mut rewards = [0.0; 3000];
    rewards[2345] = 1.0;
    let game = Table::new(1, &rewards);
    let mut search = builder(game.clone()).policy(Uct::new(0.2)).build().unwrap();
    assert_eq!(search.run(Limits::new().playouts(5000)).unwrap().best_move(), Some(2345));
    assert_eq!(
        in_batches(game, 2).run(Limits::new().playouts(5000)).unwrap().best_move(),
        Some(2345)
    );
}

#[test]
fn a_cycle_is_searched_in_batches_one_node_at_a_time() {
    let builder = builder(Line { left: None, resolution: 8 }).policy(Puct::default());
    let search = builder.build_with_batches(8, |requests| {
        assert_eq!(requests.len(), 1);
        requests[0].answer([0.25], |_| 1.0);
        Ok(())
    });
    let mut search = search.unwrap();
    let report = search.run(Limits::new().playouts(200)).unwrap();
    assert_eq!((report.playouts, report.max_depth, report.value), (200, 200, Some(0.25)));
    assert_eq!(search.walk().last().map(|node| (node.depth, node.visits)), Some((200, 1)));
}
