//! A task with a reward at each step and a discount, and its exact solution.

use pleach_core::{Game, Observe, Rng, Turn};
use rand_core::SeedableRng;
use rand_xoshiro::SplitMix64;

const STATES: usize = 64;

/// One player wanders for ever among 64 states, with 3 actions in each. One action is better than the others by 1 to 2,
/// and it is often not the one that earns most at once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Task {
    /// Decides where the actions lead, and what they earn.
    pub seed: u64,
    /// What later rewards count for.
    pub discount: f32,
    /// Multiplies every reward.
    pub scale: f32,
    /// Where the player is.
    pub state: usize,
    earned: f32,
}

impl Task {
    /// The number of actions.
    pub const ACTIONS: usize = 3;

    /// In state 0, with a scale of 1.
    pub fn new(seed: u64, discount: f32) -> Task {
        Task { seed, discount, scale: 1.0, state: 0, earned: 0.0 }
    }

    fn draw(&self, question: usize, state: usize) -> usize {
        let seed = self.seed << 32 | (question * STATES + state) as u64;
        SplitMix64::seed_from_u64(seed).next_u32() as usize
    }

    /// The value of each action in each state, by value iteration.
    pub fn solve(&self) -> Vec<[f32; Task::ACTIONS]> {
        let mut values = vec![[0.0f64; Task::ACTIONS]; STATES];
        for _ in 0..(12.0 / (1.0 - self.discount.abs())) as usize {
            let best = |own: &[f64; Task::ACTIONS]| own.iter().copied().fold(f64::MIN, f64::max);
            let of = |state, action: usize| {
                let mut after = Task { state, ..*self };
                after.play(action as u8);
                f64::from(after.earned) + f64::from(self.discount) * best(&values[after.state])
            };
            values =
                (0..STATES).map(|state| std::array::from_fn(|action| of(state, action))).collect();
        }
        values.into_iter().map(|own| own.map(|value| value as f32)).collect()
    }
}

impl Game for Task {
    type Move = u8;
    type Rewards = [f32; 1];
    const STEP_REWARDS: bool = true;

    fn turn(&self) -> Turn {
        Turn::Player(0)
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..Task::ACTIONS as u8).for_each(each);
    }

    fn play(&mut self, action: u8) {
        let (action, before) = (usize::from(action), self.state);
        self.state = self.draw(action, before) % STATES;
        let fraction = |question, state| (self.draw(question, state) % 1024) as f32 / 1024.0;
        let is_best = self.draw(3, before) % Task::ACTIONS == action;
        let regret = if is_best { 0.0 } else { 1.0 + fraction(4 + action, before) };
        let [here, there] = [before, self.state].map(|state| 4.0 * fraction(7, state));
        self.earned = self.scale * (here - self.discount * there - regret);
    }

    fn rewards(&self) -> [f32; 1] {
        [0.0]
    }

    fn step_rewards(&self) -> [f32; 1] {
        [self.earned]
    }

    fn discount(&self) -> f32 {
        self.discount
    }

    fn playout_limit(&self) -> u32 {
        3
    }
}

impl Observe for Task {
    fn shape(&self) -> [usize; 3] {
        [1, 1, STATES]
    }

    fn observe(&self, planes: &mut [f32]) {
        planes[self.state] = 1.0;
    }

    fn actions(&self) -> usize {
        Task::ACTIONS
    }

    fn action(&self, mv: u8) -> usize {
        mv.into()
    }
}
