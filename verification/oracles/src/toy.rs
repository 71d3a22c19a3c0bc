//! Games that exist to test one thing.

use pleach_core::{Game, Observe, RewardRange, Rng, Turn};
use rand_core::SeedableRng;
use rand_xoshiro::SplitMix64;

/// A game tree drawn from a seed. Any of the players may move at any node, so there are extra turns.
/// Rewards are quarters of 0..1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Generated<const PLAYERS: usize> {
    /// Decides everything from here on.
    pub seed: u64,
    /// The most moves in a position.
    pub width: u16,
    /// The most moves still to be played.
    pub depth: u8,
    /// Whether some turns are chance events.
    pub chance: bool,
}

impl<const PLAYERS: usize> Generated<PLAYERS> {
    fn hash(&self, question: u64) -> u64 {
        SplitMix64::seed_from_u64(self.seed ^ question.rotate_left(40)).next_u64()
    }
}

impl<const PLAYERS: usize> Game for Generated<PLAYERS> {
    type Move = u16;
    type Rewards = [f32; PLAYERS];

    fn turn(&self) -> Turn {
        match self.hash(1) % (PLAYERS as u64 + u64::from(self.chance)) {
            _ if self.depth == 0 => Turn::Over,
            player if player < PLAYERS as u64 => Turn::Player(player as u8),
            _ => Turn::Chance,
        }
    }

    fn legal_moves(&self, each: impl FnMut(u16)) {
        let fewer = self.hash(2) % u64::from(self.width.div_ceil(2));
        (0..self.width - fewer as u16).for_each(each);
    }

    fn play(&mut self, mv: u16) {
        self.seed = self.hash(1000 + u64::from(mv));
        self.depth = self.depth.saturating_sub(1 + u8::from(self.hash(3).is_multiple_of(8)));
    }

    /// Two players share 1 between them; otherwise the rewards are unrelated.
    fn rewards(&self) -> [f32; PLAYERS] {
        let reward = |player: usize| (self.hash(10 + player as u64) % 5) as f32 / 4.0;
        std::array::from_fn(|p| if (p, PLAYERS) == (1, 2) { 1.0 - reward(0) } else { reward(p) })
    }

    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0).with_resolution(2)
    }

    fn chance_weight(&self, outcome: u16) -> f32 {
        (1 + outcome % 3).into()
    }

    fn cache_key(&self) -> Option<u64> {
        Some(self.hash(self.depth.into()))
    }
}

/// A network sees nothing of it but its depth.
impl<const PLAYERS: usize> Observe for Generated<PLAYERS> {
    fn shape(&self) -> [usize; 3] {
        [1; 3]
    }

    fn observe(&self, planes: &mut [f32]) {
        planes[0] = self.depth.into();
    }

    fn actions(&self) -> usize {
        self.width.into()
    }

    fn action(&self, mv: u16) -> usize {
        mv.into()
    }
}

/// A game of one move, with everything about it given in its fields, even if that breaks the rules.
#[derive(Clone, Debug)]
pub struct Table {
    /// Who makes the move.
    pub turn: Turn,
    /// Each move's rewards.
    pub rewards: Vec<[f32; 2]>,
    /// Each move's weight as a chance outcome.
    pub weights: Vec<f32>,
    /// The range of the rewards.
    pub range: RewardRange,
    /// The move that was made.
    pub played: Option<u16>,
}

impl Table {
    /// Player `mover` picks one of `rewards`, of 0..1, and the other player gets the rest.
    pub fn new(mover: u8, rewards: &[f32]) -> Table {
        let both = |&own: &f32| if mover == 0 { [own, 1.0 - own] } else { [1.0 - own, own] };
        Table {
            turn: Turn::Player(mover),
            rewards: rewards.iter().map(both).collect(),
            weights: vec![1.0; rewards.len()],
            range: RewardRange::new(0.0, 1.0),
            played: None,
        }
    }
}

impl Game for Table {
    type Move = u16;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        if self.played.is_some() { Turn::Over } else { self.turn }
    }

    fn legal_moves(&self, each: impl FnMut(u16)) {
        (0..self.rewards.len()).map(|mv| mv as u16).for_each(each);
    }

    fn play(&mut self, mv: u16) {
        self.played = Some(mv);
    }

    fn rewards(&self) -> [f32; 2] {
        self.played.map_or([0.5; 2], |mv| self.rewards[usize::from(mv)])
    }

    fn reward_range(&self) -> RewardRange {
        self.range
    }

    fn chance_weight(&self, outcome: u16) -> f32 {
        self.weights[usize::from(outcome)]
    }
}

/// One player has one move in each position, and gets 1 on reaching the end.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// The moves to the end; `None` if the game goes round for ever.
    pub left: Option<u32>,
    /// The resolution of its rewards.
    pub resolution: u32,
}

impl Game for Line {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        if self.left == Some(0) { Turn::Over } else { Turn::Player(0) }
    }

    fn legal_moves(&self, mut each: impl FnMut(u8)) {
        each(0);
    }

    fn play(&mut self, _: u8) {
        self.left = self.left.map(|left| left - 1);
    }

    fn rewards(&self) -> [f32; 1] {
        [if self.left == Some(0) { 1.0 } else { 0.5 }]
    }

    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0).with_resolution(self.resolution)
    }
}
