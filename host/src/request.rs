//! What a batch evaluator is asked, and what it answers.

use std::sync::atomic::{AtomicU32, Ordering};

use crate::{Game, Move, Rewards, TreeError, Turn};

/// One position of a [batch](crate::Builder::build_with_batches), in which a player is to move.
pub struct Request<G: Game> {
    position: G,
    moves: Vec<G::Move>,
    /// The rewards, and then the prior of each move.
    numbers: Vec<Number>,
}

/// An `f32` that can be set while its request is borrowed. A `Cell` would stop threads from sharing requests. Relaxed is
/// enough, since the search reads an answer only once it has the request to itself again.
struct Number(AtomicU32);

impl Number {
    fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Ordering::Relaxed))
    }

    fn set(&self, value: f32) {
        self.0.store(value.to_bits(), Ordering::Relaxed);
    }
}

impl<G: Game> Request<G> {
    /// An unanswered request, for testing an evaluator. The game must not be over.
    pub fn new(position: &G) -> Self {
        let mut request =
            Request { position: position.clone(), moves: Vec::new(), numbers: Vec::new() };
        request.ask(position);
        request
    }

    /// Makes it a new request, in the same memory.
    pub(crate) fn ask(&mut self, position: &G) {
        self.position.clone_from(position);
        self.moves.clear();
        self.position.legal_moves(|mv| self.moves.push(mv));
        self.moves.sort_unstable_by_key(|mv| mv.encode());
        self.numbers.clear();
        for (count, unset) in [(G::Rewards::PLAYERS, f32::NAN), (self.moves.len(), 1.0)] {
            self.numbers.extend((0..count).map(|_| Number(unset.to_bits().into())));
        }
    }

    /// Whether a tree can take its answer.
    pub(crate) fn check(&self) -> Result<(), TreeError> {
        TreeError::require_numbers(self.rewards().as_ref())?;
        self.priors().try_for_each(|prior| TreeError::require_non_negative("a prior", prior))
    }

    /// Whether every tree can take its answer.
    pub(crate) fn is_worth_keeping(&self) -> bool {
        self.check().is_ok() && self.rewards().as_ref().iter().all(|reward| reward.is_finite())
    }

    /// The priors of its answer, in the order of its moves.
    pub(crate) fn priors(&self) -> impl ExactSizeIterator<Item = f32> + Clone {
        self.numbers[G::Rewards::PLAYERS..].iter().map(Number::get)
    }

    /// Its answer: the rewards, and then the priors.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = f32> {
        self.numbers.iter().map(Number::get)
    }

    /// Gives it the [numbers](Request::numbers) of the same position.
    pub(crate) fn set_numbers(&self, numbers: impl IntoIterator<Item = f32>) {
        self.numbers.iter().zip(numbers).for_each(|(own, number)| own.set(number));
    }

    /// The reward that was given for the player to move.
    pub(crate) fn estimate(&self) -> f32 {
        let Turn::Player(mover) = self.position.turn() else { return f32::NAN };
        self.rewards().as_ref().get(usize::from(mover)).copied().unwrap_or(f32::NAN)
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
    /// The function `prior` may read the request, as for its position.
    ///
    /// The run ends with an error if a reward is NaN or was never given, or a prior is negative or not finite.
    pub fn answer(&self, rewards: G::Rewards, prior: impl FnMut(G::Move) -> f32) {
        let priors = self.moves.iter().copied().map(prior);
        self.set_numbers(rewards.as_ref().iter().copied().chain(priors));
    }

    /// The rewards that were given; NaN until it is answered.
    pub fn rewards(&self) -> G::Rewards {
        let mut rewards = G::Rewards::all(0.0);
        rewards.as_mut().iter_mut().zip(self.numbers()).for_each(|(reward, own)| *reward = own);
        rewards
    }

    /// The prior that was given to `mv`; 0 if that is not legal.
    pub fn prior(&self, mv: G::Move) -> f32 {
        let index = self.moves.binary_search_by_key(&mv.encode(), |mv| mv.encode());
        index.map_or(0.0, |index| self.numbers[G::Rewards::PLAYERS + index].get())
    }
}
