//! The adapter for a [`Simulator`]: a move is the number of a sample, which seeds the random numbers that draw it.

use pleach_core::Families;
use pleach_core::game::followed_by;

use super::adapter::{Adapter, Sealed};
use super::spread::{Spread, mix};
use super::{AnyBuilder, Simulator};
use crate::{Error, Game, Policy, Rewards, Rng, Search, TreeError, Turn};

/// Set in the code of a playout's step. The rest of such a code is random.
const IN_PLAYOUT: u64 = 1 << 62;

/// The steps of one random episode by which a new root is checked to repeat.
const CHECKED_STEPS: u32 = 16;

/// A [`Simulator`] as a [`Game`], inside an [`AnySearch`](super::AnySearch). A random step is two moves: the action, and then an outcome.
#[derive(Clone)]
pub struct Sampled<S: Simulator> {
    state: S,
    /// A hash of the seed, the number of moves so far, and the outcomes among them.
    key: u64,
    /// An action whose outcome is still to be drawn.
    pending: Option<S::Action>,
    /// Of the last move.
    earned: S::Rewards,
    discount: f32,
    was_random: bool,
    actions: Width,
    outcomes: Width,
}

/// A node with N visits has `factor * (N + 1) ^ exponent` children, rounded up.
#[derive(Clone, Copy)]
struct Width {
    factor: f32,
    exponent: f32,
}

impl Width {
    fn after(self, visits: u32) -> u32 {
        (self.factor * (visits as f32 + 1.0).powf(self.exponent)).ceil() as u32
    }

    fn check(self) -> Result<(), TreeError> {
        let Width { factor, exponent } = self;
        TreeError::require(
            factor > 0.0 && factor <= 1e4,
            "a widening's factor",
            "above 0, and at most 10000",
            factor,
        )?;
        TreeError::require(
            (0.0..1.0).contains(&exponent),
            "a widening's exponent",
            "0 or more, and below 1",
            exponent,
        )
    }
}

impl<S: Simulator, P, E> AnyBuilder<Sampled<S>, P, E> {
    /// A node with N visits tries `factor * (N + 1) ^ exponent` actions, rounded up. They are 2 and 0.35 by default. More actions suit a
    /// short task, or one with many dimensions. Fewer let the tree grow deeper.
    pub fn action_widening(mut self, factor: f32, exponent: f32) -> Self {
        self.0.position.actions = Width { factor, exponent };
        self
    }

    /// The like for the outcomes of a random step. They are 1 and 0.5 by default, so an action's value after 10,000 visits rests on 100 outcomes. Raise them
    /// if rarer ones matter. Where the noise is slight, lower them, and the tree grows deeper.
    pub fn chance_widening(mut self, factor: f32, exponent: f32) -> Self {
        self.0.position.outcomes = Width { factor, exponent };
        self
    }
}

impl<S: Simulator> Sampled<S> {
    pub(super) fn new(state: S) -> Self {
        Sampled {
            state,
            key: 0,
            pending: None,
            earned: Rewards::all(0.0),
            discount: 1.0,
            was_random: false,
            actions: Width { factor: 2.0, exponent: 0.35 },
            outcomes: Width { factor: 1.0, exponent: 0.5 },
        }
    }

    /// The random numbers of the move with this `code`.
    fn numbers(&self, code: u64) -> Spread {
        match code & IN_PLAYOUT {
            0 => Spread::new(self.key, code),
            _ => Spread::new(code, 0),
        }
    }

    fn action(&self, code: u64, rng: &mut Spread) -> S::Action {
        if code & IN_PLAYOUT != 0 {
            return self.state.playout_action(rng);
        }
        let listed = self.state.actions().into_iter().nth(code as usize);
        listed.unwrap_or_else(|| match code {
            0 => self.state.playout_action(rng),
            _ => self.state.sample_action(rng),
        })
    }

    fn step(&mut self, action: &S::Action, rng: &mut Spread) {
        let before = rng.draws();
        self.earned = self.state.step(action, rng);
        (self.discount, self.was_random) = (self.state.discount(), rng.draws() != before);
    }

    /// Makes one move at random, as a playout does, and returns its code.
    fn play_at_random(&mut self, rng: &mut impl Rng) -> u64 {
        let code = IN_PLAYOUT | rng.next_u64() >> 2;
        self.play(code);
        code
    }
}

impl<S: Simulator> Game for Sampled<S> {
    type Move = u64;
    type Rewards = S::Rewards;
    const STEP_REWARDS: bool = true;
    const FAMILIES: Families = Families::Widened;

    fn turn(&self) -> Turn {
        match self.pending {
            Some(_) => Turn::Chance,
            None if self.state.is_over() => Turn::Over,
            None => Turn::Player(self.state.mover()),
        }
    }

    fn legal_moves(&self, each: impl FnMut(u64)) {
        (0..self.width_after(0).into()).chain([Families::MORE]).for_each(each);
    }

    fn priors(&self) -> impl FnMut(u64) -> f32 {
        |code| f32::from(code != Families::MORE)
    }

    fn width_after(&self, visits: u32) -> u32 {
        match self.pending {
            Some(_) => self.outcomes.after(visits),
            None => match self.state.actions().len() {
                0 => self.actions.after(visits),
                listed => listed.try_into().unwrap_or(u32::MAX),
            },
        }
    }

    fn play(&mut self, code: u64) {
        let mut rng = self.numbers(code);
        // Siblings' subtrees meet the same samples, so that luck favours none of them.
        self.key = mix(self.key, if self.pending.is_some() { code } else { 0 });
        if let Some(action) = self.pending.take() {
            return self.step(&action, &mut rng);
        }
        // Inside the tree, a step that turns out to be random is taken back, so that its outcomes can be the action's children.
        let action = self.action(code, &mut rng);
        let before = (code & IN_PLAYOUT == 0).then(|| self.state.clone());
        self.step(&action, &mut rng);
        if let Some(before) = before.filter(|_| self.was_random) {
            (self.state, self.pending) = (before, Some(action));
            (self.earned, self.discount) = (Rewards::all(0.0), 1.0);
        }
    }

    fn rewards(&self) -> S::Rewards {
        Rewards::all(0.0)
    }

    fn step_rewards(&self) -> S::Rewards {
        self.earned
    }

    fn discount(&self) -> f32 {
        self.discount
    }

    fn playout_moves(&mut self, rng: &mut impl Rng, mut each: impl FnMut(u64)) -> S::Rewards {
        let (mut earned, mut weight) = (Rewards::all(0.0), 1.0);
        for _ in 0..self.state.playout_limit().saturating_add(self.pending.is_some().into()) {
            if self.state.is_over() {
                break;
            }
            each(self.play_at_random(rng));
            earned = followed_by(earned, weight, self.earned);
            weight *= self.discount;
        }
        earned
    }
}

impl<S: Simulator> Sealed for Sampled<S> {}

impl<S: Simulator> Adapter for Sampled<S> {
    type Problem = S;
    type Named = S::Action;

    fn problem(&self) -> &S {
        &self.state
    }

    /// The key moves on, so that each root has new samples.
    fn with(&self, state: S) -> Self {
        let Sampled { actions, outcomes, .. } = *self;
        Sampled { key: mix(self.key, Families::MORE), actions, outcomes, ..Sampled::new(state) }
    }

    fn prepare(&mut self, seed: u64) -> Result<(), Error> {
        self.key = mix(self.key, seed);
        self.actions.check().and(self.outcomes.check())?;
        let [mut one, mut other] = [self.clone(), self.clone()];
        let steps = self.state.playout_limit().min(CHECKED_STEPS);
        for step in (0..steps).map(u64::from) {
            if one.state.is_over() {
                break;
            }
            // Those of playouts may all be alike, so these are samples.
            let action = one.state.sample_action(&mut Spread::new(self.key, step));
            let is_same = action == other.state.sample_action(&mut Spread::new(self.key, step));
            for own in [&mut one, &mut other] {
                own.step(&action, &mut Spread::new(seed, step));
            }
            let bits = |own: &Self| {
                Vec::from_iter(own.earned.as_ref().iter().map(|reward| reward.to_bits()))
            };
            if !is_same
                || bits(&one) != bits(&other)
                || one.state.is_over() != other.state.is_over()
            {
                return Err(TreeError::Mismatch(
                    "the simulator gave two results for the same random numbers: take all randomness from rng",
                )
                .into());
            }
        }
        Ok(())
    }

    fn name(&self, code: u64) -> S::Action {
        self.action(code, &mut self.numbers(code))
    }

    fn follow(&mut self, code: u64) -> bool {
        self.play(code);
        !self.was_random
    }

    fn is_sampling(&self) -> bool {
        !self.state.is_over() && self.state.actions().is_empty()
    }

    fn value(
        &mut self,
        mut estimate: impl FnMut(&S) -> S::Rewards,
        rng: &mut impl Rng,
    ) -> S::Rewards {
        (self.earned, self.discount) = (Rewards::all(0.0), 1.0);
        if self.pending.is_some() {
            self.play_at_random(rng);
        }
        let later = if self.state.is_over() { self.rewards() } else { estimate(&self.state) };
        followed_by(self.earned, self.discount, later)
    }

    fn advance<P: Policy, E>(
        search: &mut Search<Self, P, E>,
        actions: &[S::Action],
    ) -> Result<(), Error> {
        let mut end = search.tree().position().clone();
        for (index, action) in actions.iter().enumerate() {
            let listed = || end.state.actions();
            if end.state.is_over() || !(listed().is_empty() || listed().contains(action)) {
                return Err(TreeError::IllegalMove { index }.into());
            }
            end.step(action, &mut end.numbers(0));
            if end.was_random {
                return Err(Error::Unsuited(
                    "the tree cannot be kept past a random step, since it holds only samples of that: restart from the state that came about",
                ));
            }
        }
        for action in actions {
            let root = search.tree().position();
            // Two codes may stand for one action. That of the best sequence comes first, so that the sequence is kept.
            let best = search.best_sequence().and_then(|best| best.moves.first().copied());
            let tried = search.walk().max_depth(1).filter_map(|child| Some(child.last_move?.1));
            let mut codes = best.into_iter().chain(tried);
            let Some(code) = codes.find(|&code| root.name(code) == *action) else {
                return search.restart(root.with(end.state));
            };
            search.advance(&[code])?;
        }
        Ok(())
    }
}
