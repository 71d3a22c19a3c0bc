//! Simulators whose answers can be worked out by hand.

use pleach::{AnySearch, Error, Rng, Settings, Simulator, TreeError, Uct, random_fraction};

use super::{assert_refused, each_scheduler, playouts};

/// Each player in turn moves a point by up to 1, and pays its square distance from 0.5 to the others. Then it may be shaken.
#[derive(Clone, Debug, PartialEq)]
struct Aim<const PLAYERS: usize> {
    point: f32,
    steps: u8,
    shake: f32,
}

fn aim<const PLAYERS: usize>(steps: u8, shake: f32) -> Aim<PLAYERS> {
    Aim { point: 0.0, steps, shake }
}

impl<const PLAYERS: usize> Simulator for Aim<PLAYERS> {
    type Action = f32;
    type Rewards = [f32; PLAYERS];

    fn is_over(&self) -> bool {
        self.steps == 0
    }
    fn mover(&self) -> u8 {
        self.steps % PLAYERS as u8
    }
    fn sample_action(&self, rng: &mut impl Rng) -> f32 {
        2.0 * random_fraction(rng) - 1.0
    }
    fn step(&mut self, push: &f32, rng: &mut impl Rng) -> [f32; PLAYERS] {
        self.point +=
            push + if self.shake > 0.0 { self.shake * (random_fraction(rng) - 0.5) } else { 0.0 };
        let (mover, cost) = (usize::from(self.mover()), (self.point - 0.5).powi(2));
        self.steps -= 1;
        std::array::from_fn(|player| if player == mover { -cost } else { cost })
    }
    fn discount(&self) -> f32 {
        0.5
    }
}

#[test]
fn the_best_action_and_its_value_are_found_under_every_scheduler() {
    for shake in [0.0, 1.0] {
        for (scheduler, builder) in each_scheduler!(AnySearch::sampled(aim::<1>(1, shake))) {
            let mut search = builder.build().unwrap();
            let report = search.run(playouts(30_000)).unwrap();
            assert!((report.best_move().unwrap() - 0.5).abs() < 0.12, "{scheduler}");
            // The variance of the shaking is a twelfth.
            assert!(
                (report.value.unwrap() + f64::from(shake) / 12.0).abs() < 0.02,
                "{scheduler}: {:?}",
                report.value
            );
            assert_eq!(report.moves.iter().map(|row| row.visits).sum::<u64>(), 30_000);
            assert_eq!((report.best_sequence.is_some(), search.check()), (shake == 0.0, Ok(())));
        }
    }
}

#[test]
fn a_node_tries_as_many_actions_as_its_visits_let_in() {
    for (factor, exponent, visits, actions) in
        [(1.0, 0.5, 10_000, 100), (3.0, 0.25, 10_000, 30), (5.0, 0.0, 999, 5)]
    {
        let builder =
            AnySearch::sampled(aim::<1>(3, 0.0)).action_widening(factor, exponent).threads(1);
        let report = builder.build().unwrap().run(playouts(visits)).unwrap();
        let mut tried = Vec::from_iter(report.moves.iter().map(|row| row.mv));
        tried.sort_by(f32::total_cmp);
        assert_eq!(tried.len(), actions);
        // They are spread evenly. Independent ones would leave a gap of ln n times the mean, and nearly repeat.
        let mean_gap = 2.0 / actions as f32;
        assert!(
            tried.windows(2).all(|pair| (0.3..2.0).contains(&((pair[1] - pair[0]) / mean_gap)))
        );
    }
}

#[test]
fn each_of_two_players_seeks_its_own_return() {
    // Player 0 could gain by leaving the point out of the other's reach, but that costs more than it earns.
    let mut search = AnySearch::sampled(aim::<2>(2, 0.0)).threads(1).seed(1).build().unwrap();
    let report = search.run(playouts(100_000)).unwrap();
    let [first, second] = report.main_line[..] else { panic!("{:?}", report.main_line) };
    assert!((first - 0.5).abs() < 0.15 && (first + second - 0.5).abs() < 0.1, "{first} {second}");
}

#[test]
fn an_estimate_follows_the_step_that_is_still_to_be_drawn() {
    let builder =
        AnySearch::sampled(aim::<1>(5, 1.0)).settings(Settings::default().expand_after(u32::MAX));
    let estimate = |after: &Aim<1>| [f32::from(after.steps)];
    let report = builder.estimate(estimate).seed(1).build().unwrap().run(playouts(50_000)).unwrap();
    assert!((report.value.unwrap() - (0.5 * 4.0 - 1.0 / 12.0)).abs() < 0.03, "{:?}", report.value);
}

#[test]
fn the_tree_is_kept_past_a_step_that_is_not_random() {
    let mut search = AnySearch::sampled(aim::<2>(4, 0.0)).threads(1).seed(1).build().unwrap();
    // Some are in the root's first family, and some far down its chain.
    for rank in 0..10 {
        search.restart(aim(4, 0.0)).unwrap();
        let chosen = search.run(playouts(5000)).unwrap().moves[rank];
        search.advance(&[chosen.mv]).unwrap();
        let kept = search.run(playouts(0)).unwrap().moves;
        assert_eq!(kept.iter().map(|row| row.visits).sum::<u64>(), chosen.visits - 1);
        assert_eq!(*search.position(), Aim { point: chosen.mv, steps: 3, shake: 0.0 });
        let more = search.run(playouts(3000)).unwrap();
        assert!(
            kept.iter().all(|old| more
                .moves
                .iter()
                .any(|new| new.mv == old.mv && new.visits >= old.visits))
        );
        assert_eq!(search.check(), Ok(()));
    }
    let too_many = search.advance(&[0.1; 4]);
    assert!(matches!(too_many, Err(Error::Tree(TreeError::IllegalMove { index: 3 }))));
    search.advance(&[0.125, 0.25]).unwrap();
    assert_eq!((search.position().steps, search.run(playouts(0)).unwrap().value), (1, None));
}

#[test]
fn past_a_random_step_it_says_that_it_cannot_be() {
    let mut search = AnySearch::sampled(aim::<1>(4, 1.0)).build().unwrap();
    let report = search.run(playouts(5000)).unwrap();
    assert_eq!(report.main_line.len(), 1);
    assert_refused(search.advance(&report.main_line), "cannot be kept past a random step");
    assert_eq!(search.run(playouts(0)).unwrap().moves, report.moves);
}

/// "hold" earns a `sure` reward. "gamble" earns a `prize` by this `chance`, and otherwise the `rest`.
#[derive(Clone, Copy, Debug)]
struct Lottery {
    steps: u8,
    sure: f32,
    prize: f32,
    chance: f32,
    rest: f32,
    /// Whether it has random numbers of its own.
    cheats: bool,
}

impl Simulator for Lottery {
    type Action = &'static str;
    type Rewards = [f32; 1];

    fn is_over(&self) -> bool {
        self.steps == 0
    }
    fn actions(&self) -> Vec<&'static str> {
        vec!["gamble", "hold"]
    }
    fn sample_action(&self, rng: &mut impl Rng) -> &'static str {
        self.actions()[rng.next_u64() as usize % 2]
    }
    fn step(&mut self, action: &&str, rng: &mut impl Rng) -> [f32; 1] {
        self.steps -= 1;
        [match *action {
            _ if self.cheats => pleach::random_seed() as f32,
            "hold" => self.sure,
            _ if random_fraction(rng) < self.chance => self.prize,
            _ => self.rest,
        }]
    }
}

#[test]
fn with_the_defaults_one_unlucky_sample_does_not_settle_a_choice() {
    let coin = Lottery { steps: 1, sure: 0.35, prize: 1.0, chance: 0.5, rest: 0.0, cheats: false };
    let ruin = Lottery { sure: 0.0, prize: -100.0, chance: 0.05, rest: 1.0, ..coin };
    for (lottery, best, value) in
        [(coin, "gamble", 0.5), (Lottery { steps: 4, ..coin }, "gamble", 1.9), (ruin, "hold", 0.0)]
    {
        for seed in 0..20 {
            let mut search = AnySearch::sampled(lottery).threads(1).seed(seed).build().unwrap();
            let report = search.run(playouts(10_000)).unwrap();
            assert_eq!(
                (report.best_move(), report.moves.len()),
                (Some(best), 2),
                "{lottery:?} {seed}"
            );
            assert!((report.value.unwrap() - value).abs() <= value / 8.0, "{lottery:?} {report:?}");
            assert_refused(search.advance(&["fold"]), "not legal");
        }
    }
    assert_refused(
        AnySearch::sampled(Lottery { cheats: true, ..coin }).build(),
        "take all randomness from rng",
    );
}

#[test]
fn a_small_pool_is_pruned_or_stops_growing_and_stays_true() {
    for prune in [true, false] {
        let mut search = AnySearch::sampled(aim::<1>(6, 0.2))
            .threads(3)
            .memory(20_000)
            .prune(prune)
            .build()
            .unwrap();
        let report = search.run(playouts(30_000)).unwrap();
        assert_eq!((report.pool_full, report.prunings > 0, search.check()), (true, prune, Ok(())));
        assert!((report.best_move().unwrap() - 0.5).abs() < 0.5);
    }
}

#[test]
fn what_cannot_work_is_refused() {
    let builder = || AnySearch::sampled(aim::<2>(2, 0.0));
    assert_refused(builder().policy(Uct::default()).build(), "Normalised");
    assert_refused(builder().policy(pleach::Gumbel::default()).build(), "inside Normalised");
    assert_refused(builder().settings(Settings::default().solver(true)).build(), "solver");
    for (factor, exponent) in
        [(0.0, 0.5), (f32::NAN, 0.5), (1e9, 0.5), (1.0, 1.0), (1.0, -0.1), (1.0, f32::NAN)]
    {
        assert_refused(builder().action_widening(factor, exponent).build(), "a widening's");
        assert_refused(builder().chance_widening(factor, exponent).build(), "a widening's");
    }
    assert_refused(
        AnySearch::sampled(aim::<1>(2, f32::INFINITY)).build().unwrap().run(playouts(9)),
        "finite",
    );
}

#[test]
fn a_best_sequence_that_is_followed_keeps_its_true_reward() {
    let mut search = AnySearch::sampled(aim::<1>(40, 0.0)).build().unwrap();
    let mut best = search.run(playouts(100)).unwrap().best_sequence.unwrap();
    for left in (1..40).rev() {
        search.advance(&best.moves[..1]).unwrap();
        best = search.run(playouts(0)).unwrap().best_sequence.unwrap();
        let (mut state, unused) = (search.position().clone(), &mut pleach_oracles::rng(0));
        let earned = Vec::from_iter(best.moves.iter().map(|push| state.step(push, unused)[0]));
        let total = earned.iter().rfold(0.0, |later, own| own + later / 2.0);
        assert!(best.moves.len() == left && (best.reward / total - 1.0).abs() < 1e-5);
    }
}
