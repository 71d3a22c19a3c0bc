//! Games with hidden information, after Peter Cowling, Edward Powley and Daniel Whitehouse, *Information Set Monte Carlo Tree Search*.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use pleach_core::Families;
use pleach_core::game::followed_by;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::SeedableRng;

use super::AnyGame;
use super::adapter::{Adapter, Sealed};
use super::any_game::random_move;
use crate::{Error, Game, Policy, RewardRange, Rewards, Rng, Search, TreeError, Turn};

/// A game in which a player cannot see all of the position, such as the others' cards.
/// [`AnySearch::hidden`](super::AnySearch::hidden) searches it for the player to move. Its moves must be `Hash`.
///
/// Each playout starts from a new guess at what that player cannot see, and all go down one tree. So one move is chosen for all
/// guesses together, as the player must choose it. The search does not converge to an equilibrium: it does not bluff on
/// purpose or hide what it knows, and it takes the others to act alike whatever they hold.
///
/// ```
/// use pleach::{AnyGame, AnySearch, Hidden, Limits, Rng, Turn, random_below};
///
/// /// A prize is behind one of three doors. Open one, or settle for half of it.
/// #[derive(Clone)]
/// struct Doors { prize: u32, won: Option<f32> }
///
/// impl AnyGame for Doors {
///     type Move = Option<u32>;
///     type Rewards = [f32; 1];
///
///     fn turn(&self) -> Turn {
///         if self.won.is_some() { Turn::Over } else { Turn::Player(0) }
///     }
///     fn legal_moves(&self, each: impl FnMut(Option<u32>)) {
///         [None, Some(0), Some(1), Some(2)].into_iter().for_each(each)
///     }
///     fn play(&mut self, door: Option<u32>) {
///         self.won = Some(door.map_or(0.5, |door| f32::from(door == self.prize)));
///     }
///     fn rewards(&self) -> [f32; 1] {
///         [self.won.unwrap_or(0.0)]
///     }
/// }
///
/// impl Hidden for Doors {
///     fn redraw(&mut self, _player: u8, rng: &mut impl Rng) {
///         self.prize = random_below(3, rng);
///     }
/// }
///
/// let mut search = AnySearch::hidden(Doors { prize: 2, won: None }).build()?;
/// assert_eq!(search.run(Limits::new().playouts(10_000))?.best_move(), Some(None));
/// # Ok::<(), pleach::Error>(())
/// ```
pub trait Hidden: AnyGame<Move: Hash> {
    /// Replaces all that `player` cannot see by a random guess, which agrees with all that this player has seen.
    ///
    /// The guess must owe nothing to what it replaces. So deal from the cards that the player has not seen, in a fixed order, and do not
    /// shuffle the hands as they lie. You may weigh the guesses by what the others' moves suggest. The search cannot tell if a guess keeps a secret, or
    /// changes what the player knows, unless that changes the player's legal moves.
    fn redraw(&mut self, player: u8, rng: &mut impl Rng);

    /// Whether `player` will see which move is made here, by chance or by another player. Say no for a card that is dealt to
    /// someone else, or laid face down. The search then makes that move at random, and plans nothing that depends on it.
    ///
    /// If only some of the moves here are secret, split such a move in two: that a card is laid face down, and then which card it is.
    ///
    /// A card that `player` draws should be a chance outcome, so that later moves can depend on it.
    fn sees_move(&self, player: u8) -> bool {
        let _ = player;
        true
    }
}

/// A [`Hidden`] game as a [`Game`], inside an [`AnySearch`](super::AnySearch). A move is a hash, which is the same in every deal.
#[derive(Clone)]
pub struct Dealt<G: Hidden> {
    game: G,
    /// The player who searches.
    observer: u8,
    /// As the tree sees it: a move that the observer does not see is chance, with one outcome.
    turn: Turn,
    is_seen: bool,
    /// The legal moves, or the one that is not seen, and their codes.
    moves: Vec<G::Move>,
    codes: Vec<u64>,
    /// What was earned since the root, and what later rewards count for. A move may earn more in one deal than in another, so the tree cannot keep those.
    earned: G::Rewards,
    weight: f32,
    /// For the moves that are not seen. There is none until the position is a guess.
    rng: Option<SplitMix64>,
}

impl<G: Hidden> Dealt<G> {
    pub(super) fn new(game: G) -> Self {
        let (turn, rng) = (game.turn(), None);
        let observer = if let Turn::Player(mover) = turn { mover } else { 0 };
        let (moves, codes) = (Vec::new(), Vec::new());
        let (earned, weight) = (Rewards::all(0.0), 1.0);
        let mut dealt =
            Dealt { game, observer, turn, is_seen: true, moves, codes, earned, weight, rng };
        dealt.list();
        dealt
    }

    /// The return since the root, if the position is worth `later`.
    fn total(&self, later: G::Rewards) -> G::Rewards {
        if G::STEP_REWARDS && !later.as_ref()[0].is_nan() {
            followed_by(self.earned, self.weight, later)
        } else {
            later
        }
    }

    /// Brings all else into line with the `game`.
    fn list(&mut self) {
        let Dealt { game, moves, codes, rng, .. } = self;
        self.turn = game.turn();
        moves.clear();
        codes.clear();
        if self.turn == Turn::Over {
            return;
        }
        self.is_seen = rng.is_none()
            || self.turn == Turn::Player(self.observer)
            || game.sees_move(self.observer);
        if self.is_seen {
            game.legal_moves(|mv| moves.push(mv));
            let hasher = BuildHasherDefault::<DefaultHasher>::new();
            // A child's rewards are its mover's, who may differ from deal to deal. The top bit is clear, so that no code is a spare child's.
            let mover = if let Turn::Player(mover) = self.turn { Some(mover) } else { None };
            return codes.extend(moves.iter().map(|mv| hasher.hash_one((mover, mv)) >> 1));
        }
        // After an error there is no move, or a code without one, and the search finds the same error.
        let drawn = random_move(game, self.turn, moves, rng.as_mut().expect("it is a guess"));
        codes.extend((drawn != Err(TreeError::NoMoves)).then_some(0));
        moves.clear();
        moves.extend(drawn);
        self.turn = Turn::Chance;
    }

    fn place(&self, code: u64) -> usize {
        self.codes.iter().position(|&own| own == code).expect("the move is legal in this deal")
    }
}

impl<G: Hidden> Game for Dealt<G> {
    type Move = u64;
    type Rewards = G::Rewards;
    /// So that the policy must need no range.
    const STEP_REWARDS: bool = G::STEP_REWARDS;
    const FAMILIES: Families = Families::Dealt;

    fn turn(&self) -> Turn {
        self.turn
    }

    fn legal_moves(&self, each: impl FnMut(u64)) {
        self.codes.iter().copied().for_each(each);
    }

    fn play(&mut self, code: u64) {
        let mv = self.moves.swap_remove(self.place(code));
        self.game.play(mv);
        if G::STEP_REWARDS {
            self.earned = self.total(self.game.step_rewards());
            self.weight *= self.game.discount();
        }
        self.list();
    }

    fn rewards(&self) -> G::Rewards {
        self.total(self.game.rewards())
    }

    /// These two are only for the search to refuse, in a game that has forgotten `STEP_REWARDS`.
    fn step_rewards(&self) -> G::Rewards {
        if G::STEP_REWARDS { Rewards::all(0.0) } else { self.game.step_rewards() }
    }

    fn discount(&self) -> f32 {
        if G::STEP_REWARDS { 1.0 } else { self.game.discount() }
    }

    fn reward_range(&self) -> RewardRange {
        self.game.reward_range()
    }

    fn playout(&mut self, rng: &mut impl Rng) -> G::Rewards {
        let later = self.game.playout(rng);
        self.total(later)
    }

    fn chance_weight(&self, code: u64) -> f32 {
        match self.is_seen {
            true => self.game.chance_weight(&self.moves[self.place(code)]),
            false => self.moves.len() as f32,
        }
    }

    /// Those of the true position might tell its secrets.
    fn priors(&self) -> impl FnMut(u64) -> f32 {
        let mut prior = self.rng.is_some().then(|| self.game.priors());
        move |code| prior.as_mut().map_or(1.0, |prior| prior(&self.moves[self.place(code)]))
    }

    fn start_descent(&mut self, rng: &mut impl Rng) {
        self.game.redraw(self.observer, rng);
        self.rng = Some(SplitMix64::seed_from_u64(rng.next_u64()));
        self.list();
        if self.turn != Turn::Player(self.observer) {
            // The search then says that the legal moves have changed.
            (self.turn, self.codes) = (Turn::Player(self.observer), vec![Families::MORE]);
        }
    }

    fn has_best_sequence(&self) -> bool {
        false
    }
}

impl<G: Hidden> Sealed for Dealt<G> {}

impl<G: Hidden> Adapter for Dealt<G> {
    type Problem = G;
    type Named = G::Move;

    fn problem(&self) -> &G {
        &self.game
    }

    fn with(&self, game: G) -> Self {
        Dealt::new(game)
    }

    /// One trial finds most redraws that are wrong. The search checks each of its own.
    fn prepare(&mut self, seed: u64) -> Result<(), Error> {
        match self.turn {
            Turn::Over => Ok(()),
            Turn::Chance => Err(Error::Unsuited(
                "a search with hidden information is for the player to move, but chance is to move",
            )),
            Turn::Player(_) => {
                let mut guess = self.clone();
                guess.start_descent(&mut SplitMix64::seed_from_u64(seed));
                let [own, other] = [&self.codes, &guess.codes].map(BTreeSet::from_iter);
                if own == other { Ok(()) } else { Err(Families::OTHER_MOVES.into()) }
            }
        }
    }

    fn name(&self, code: u64) -> G::Move {
        self.moves[self.place(code)].clone()
    }

    fn follow(&mut self, _: u64) -> bool {
        false
    }

    fn value(
        &mut self,
        mut estimate: impl FnMut(&G) -> G::Rewards,
        _: &mut impl Rng,
    ) -> G::Rewards {
        if self.turn == Turn::Over { self.rewards() } else { self.total(estimate(&self.game)) }
    }

    fn advance<P: Policy, E>(_: &mut Search<Self, P, E>, _: &[G::Move]) -> Result<(), Error> {
        Err(Error::Unsuited(
            "a search with hidden information cannot keep its tree, which holds what one player knew: restart it from the new position",
        ))
    }
}
