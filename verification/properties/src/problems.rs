//! The searches of adapters, on small pools: moves of any type with the solver's look ahead, hidden information, and sampled actions.

use pleach::problems::{Adapter, AnyBuilder};
use pleach::{
    AnyGame, AnySearch, Game, Hidden, Limits, Policy, Report, Rng, Scheduler, Settings, Simulator,
    Turn, random_below,
};
use pleach_oracles::{Generated, Solver, legal_moves, rng};

use crate::Choices;

/// A generated game. Its secret changes all that follows the next move.
#[derive(Clone)]
struct Problem<const PLAYERS: usize> {
    game: Generated<PLAYERS>,
    secret: u64,
}

impl<const PLAYERS: usize> AnyGame for Problem<PLAYERS> {
    type Move = (u16, bool);
    type Rewards = [f32; PLAYERS];

    fn turn(&self) -> Turn {
        self.game.turn()
    }

    fn legal_moves(&self, mut each: impl FnMut((u16, bool))) {
        self.game.legal_moves(|mv| each((mv, mv % 2 == 0)));
    }

    fn play(&mut self, (mv, _): (u16, bool)) {
        assert!(legal_moves(&self.game).contains(&mv), "the move is not legal in this deal");
        self.game.play(mv);
        self.game.seed ^= std::mem::take(&mut self.secret);
    }

    fn rewards(&self) -> [f32; PLAYERS] {
        self.game.rewards()
    }

    fn chance_weight(&self, outcome: &(u16, bool)) -> f32 {
        self.game.chance_weight(outcome.0)
    }
}

impl Hidden for Problem<3> {
    fn redraw(&mut self, _: u8, rng: &mut impl Rng) {
        self.secret = random_below(9, rng).into();
    }

    fn sees_move(&self, _: u8) -> bool {
        !self.game.seed.is_multiple_of(5)
    }
}

impl Simulator for Problem<1> {
    type Action = u16;
    type Rewards = [f32; 1];

    fn is_over(&self) -> bool {
        self.game.depth == 0
    }

    fn sample_action(&self, rng: &mut impl Rng) -> u16 {
        random_below(u32::from(self.game.width).pow(3), rng) as u16
    }

    fn step(&mut self, action: &u16, rng: &mut impl Rng) -> [f32; 1] {
        let is_random = self.game.turn() == Turn::Chance;
        self.game.play(action + if is_random { random_below(4, rng) as u16 } else { 0 });
        self.game.rewards()
    }
}

/// Runs and moves in any order. The trees stay true, every playout is reported, proofs are exact, a secret changes nothing, and a best
/// sequence earns what it says.
pub fn problems(bytes: &[u8]) {
    let choose = &mut Choices::new(bytes);
    match choose.among(0..=2) {
        0 => listed(choose),
        1 => hidden(choose),
        _ => sampled(choose),
    }
}

fn problem<const PLAYERS: usize>(choose: &mut Choices<'_>) -> Problem<PLAYERS> {
    let (seed, width) = (choose.among(0..=u16::MAX).into(), choose.among(1..=5));
    Problem {
        game: Generated { seed, width, depth: choose.among(1..=6), chance: choose.yes() },
        secret: 0,
    }
}

/// Up to three packets are in flight, on one thread, so that a finding can be repeated.
fn set_up<A: Adapter, P: Policy>(
    builder: AnyBuilder<A, P>,
    solver: bool,
    choose: &mut Choices<'_>,
) -> AnyBuilder<A, P> {
    let settings =
        Settings::default().packet(choose.among(1..=8)).expand_after(choose.among(0..=3));
    let builder =
        builder.settings(settings.solver(solver).virtual_loss(choose.among(0..=3) > 0)).threads(1);
    let builder = builder.scheduler(Scheduler::Interleaved).tokens(choose.among(1..=3));
    builder.memory(8 * choose.among(40..=2000)).prune(choose.yes()).seed(choose.among(0..=255))
}

fn run<A: Adapter + Send + Sync, P: Policy + Sync>(
    search: &mut AnySearch<A, P>,
    playouts: u64,
) -> Report<A::Named> {
    let visits = |report: &Report<A::Named>| report.moves.iter().map(|row| row.visits).sum::<u64>();
    let before = visits(&search.run(Limits::new().playouts(0)).unwrap());
    let report = search.run(Limits::new().playouts(playouts)).unwrap();
    assert_eq!(search.check(), Ok(()));
    assert!(
        report.playouts == playouts
            || report.proof.is_some()
            || report.moves.is_empty()
            || report.turn == Turn::Chance
    );
    // Pruning may take a sampled root's least visited moves.
    assert!(visits(&report) == before + report.playouts || report.prunings > 0);
    report
}

fn listed(choose: &mut Choices<'_>) {
    let (root, mut solver) = (problem::<2>(choose), Solver::default());
    let mut search = set_up(AnySearch::builder(root), true, choose).build().unwrap();
    while search.position().turn() != Turn::Over {
        let moves = run(&mut search, choose.among(0..=600)).moves;
        for node in search.listed().walk().min_visits(0) {
            // A chance outcome has its parent's point of view, which the walk does not tell.
            if let (Some(proof), Some((Turn::Player(mover), _))) = (node.proof, node.last_move) {
                let exact = solver.value(&node.position.game().game)[usize::from(mover)];
                assert!(
                    (exact - f32::from(proof as u8 - 1) / 2.0).abs() < 1e-6,
                    "{proof:?}, but worth {exact}"
                );
            }
        }
        search.advance(&[moves[choose.among(0..=moves.len() - 1)].mv]).unwrap();
    }
}

fn hidden(choose: &mut Choices<'_>) {
    let root = problem::<3>(choose);
    let (options, is_chance) =
        ([(); 16].map(|()| choose.among(0..=u8::MAX)), root.turn() == Turn::Chance);
    let reports = [1, 2].map(|secret| {
        let choose = &mut Choices::new(&options);
        let built = set_up(AnySearch::hidden(Problem { secret, ..root }), false, choose).build();
        assert_eq!(built.is_err(), is_chance);
        let mut search = built.ok()?;
        Some([(); 3].map(|()| run(&mut search, choose.among(0..=300)).moves))
    });
    assert_eq!(reports[0], reports[1]);
}

fn sampled(choose: &mut Choices<'_>) {
    let builder = AnySearch::sampled(problem::<1>(choose));
    let mut width =
        || (f32::from(choose.among(1..=8u8)) / 2.0, f32::from(choose.among(0..=9u8)) / 10.0);
    let (actions, outcomes) = (width(), width());
    let builder =
        builder.action_widening(actions.0, actions.1).chance_widening(outcomes.0, outcomes.1);
    let mut search = set_up(builder, false, choose).build().unwrap();
    while !search.position().is_over() {
        let (report, mut state) =
            (run(&mut search, choose.among(0..=300)), search.position().clone());
        if let Some(best) = &report.best_sequence {
            let mut end = state.clone();
            let earned: f32 =
                best.moves.iter().map(|action| end.step(action, &mut rng(0))[0]).sum();
            assert_eq!((earned, end.is_over()), (best.reward, true));
        }
        let (action, is_random) = (
            report.moves[choose.among(0..=report.moves.len() - 1)].mv,
            state.turn() == Turn::Chance,
        );
        state.step(&action, &mut rng(0));
        assert_eq!(search.advance(&[action]).is_err(), is_random);
        if is_random {
            search.restart(state.clone()).unwrap();
        }
        assert_eq!(search.position().game, state.game);
    }
}
