//! What a batch evaluator is asked, and what it answers.

use crate::{Game, Move, Rewards, TreeError, Turn};

/// One position of a [batch](crate::Builder::build_with_batches), in which a player is to move.
pub struct Request<G: Game> {
    position: G,
    moves: Vec<G::Move>,
    priors: Vec<f32>,
    rewards: G::Rewards,
}

impl<G: Game> Request<G> {
    /// An unanswered request, for testing an evaluator. The game must not be over.
    pub fn new(position: &G) -> Self {
        let rewards = G::Rewards::all(f32::NAN);
        let mut request =
            Request { position: position.clone(), moves: Vec::new(), priors: Vec::new(), rewards };
        request.ask(position);
        request
    }

    /// Makes it a new request, in the same memory.
    pub(crate) fn ask(&mut self, position: &G) {
        self.position.clone_from(position);
        self.rewards = G::Rewards::all(f32::NAN);
        self.moves.clear();
        position.legal_moves(|mv| self.moves.push(mv));
        self.moves.sort_unstable_by_key(|mv| mv.encode());
        self.priors.clear();
        self.priors.resize(self.moves.len(), 1.0);
    }

    /// Whether a tree can take its answer.
    pub(crate) fn check(&self) -> Result<(), TreeError> {
        if self.rewards.as_ref().iter().any(|reward| reward.is_nan()) {
            return Err(TreeError::RewardNotANumber);
        }
        self.priors.iter().try_for_each(|&prior| TreeError::require_non_negative("a prior", prior))
    }

    /// Whether every tree can take its answer.
    pub(crate) fn is_worth_keeping(&self) -> bool {
        self.check().is_ok() && self.rewards.as_ref().iter().all(|reward| reward.is_finite())
    }

    /// Its answer: the rewards, and the priors.
    pub(crate) fn numbers(&self) -> [&[f32]; 2] {
        [self.rewards.as_ref(), &self.priors]
    }

    /// Gives it the [numbers](Request::numbers) of the same position.
    pub(crate) fn set_numbers(&mut self, numbers: &[f32]) {
        let own = self.rewards.as_mut().iter_mut().chain(&mut self.priors);
        own.zip(numbers).for_each(|(own, number)| *own = *number);
    }

    /// The reward that was given for the player to move.
    pub(crate) fn estimate(&self) -> f32 {
        let Turn::Player(mover) = self.position.turn() else { return f32::NAN };
        self.rewards.as_ref().get(usize::from(mover)).copied().unwrap_or(f32::NAN)
    }

    /// The position.
    pub fn position(&self) -> &G {
        &self.position
    }

    /// Its legal moves, in the order of their [codes](Move::encode).
    pub fn moves(&self) -> &[G::Move] {
        &self.moves
    }

    /// Gives what each player can expect from here, in the game's [range](Game::reward_range), and the
    /// prior of each legal move. Only the ratios of the priors matter, and if all are 0 they count as equal.
    ///
    /// The run ends with an error if a reward is NaN or was never given, or a prior is negative or not finite.
    pub fn answer(&mut self, rewards: G::Rewards, mut prior: impl FnMut(G::Move) -> f32) {
        self.rewards = rewards;
        self.priors.iter_mut().zip(&self.moves).for_each(|(weight, &mv)| *weight = prior(mv));
    }

    /// The rewards that were given; NaN until it is answered.
    pub fn rewards(&self) -> G::Rewards {
        self.rewards
    }

    /// The prior that was given to `mv`; 0 if that is not legal.
    pub fn prior(&self, mv: G::Move) -> f32 {
        let index = self.moves.binary_search_by_key(&mv.encode(), |mv| mv.encode());
        index.map_or(0.0, |index| self.priors[index])
    }
}
