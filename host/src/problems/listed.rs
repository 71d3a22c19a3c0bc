//! The adapter for moves of any type: a move is its place in the list of legal moves.

use std::fmt;
use std::ops::Index;
use std::sync::{Arc, OnceLock};

use super::AnyGame;
use super::adapter::{Adapter, Sealed};
use crate::{
    Error, Game, Move, Policy, RewardRange, Rng, Search, Streams, TreeError, Turn, Violation,
    check_game, random_below,
};

/// The moves of one random game at which a new root's lists of moves are checked.
const CHECKED_MOVES: u32 = 16;

const SAME_ORDER: &str =
    "the same moves must lead to a position with the same legal moves, in the same order";

/// [`check_game`] for an [`AnyGame`]: it plays so many random `games`, and names the first rule that is broken.
pub fn check_any_game<G: AnyGame>(
    start: &G,
    games: u32,
    rng: &mut impl Rng,
) -> Result<(), Violation> {
    for game in 0..games {
        let checked = check_lists(start, start.playout_limit(), rng);
        checked.map_err(|(rule, moves)| Violation::new(rule, game, moves))?;
    }
    check_game(&Listed::new(start.clone()), games, rng)
}

/// Checks what places in a list would hide, through so many `moves` of one random game. An error has the rule, and the moves before it was broken.
fn check_lists<G: AnyGame>(
    start: &G,
    moves: u32,
    rng: &mut impl Rng,
) -> Result<(), (&'static str, u32)> {
    let [mut one, mut other] = [(); 2].map(|()| Listed::new(start.clone()));
    for played in 0..moves {
        let list = one.moves();
        if list != other.moves() {
            return Err((SAME_ORDER, played));
        } else if list.is_empty() {
            break;
        }
        // To compare all pairs of a long list would be slow.
        let nth = random_below(list.len() as u32, rng) as usize;
        if list[nth..]
            .iter()
            .chain(list)
            .take(32)
            .any(|mv| list.iter().filter(|&own| own == mv).count() > 1)
        {
            return Err((
                "no legal move may be listed twice: give equal outcomes one greater chance_weight",
                played,
            ));
        }
        one.play(Nth(nth as u16));
        other.play(Nth(nth as u16));
    }
    Ok(())
}

/// An [`AnyGame`] as a [`Game`]. [`AnySearch`](super::AnySearch) makes one for you.
///
/// Make one yourself for a [match](crate::matches) or a [nested search](crate::nested). A batch
/// evaluator is asked about these too: `position.game()` is your position, and `position[nth]` your move.
#[derive(Clone)]
pub struct Listed<G: AnyGame> {
    game: G,
    /// Listed when they are first wanted. Clones share them.
    moves: OnceLock<Arc<[G::Move]>>,
}

/// A move of a [`Listed`] game: its place among the legal moves, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nth(pub u16);

impl Move for Nth {
    fn encode(self) -> u64 {
        self.0.into()
    }

    fn decode(code: u64) -> Nth {
        Nth(code as u16)
    }
}

impl<G: AnyGame> Listed<G> {
    /// The same position.
    pub fn new(game: G) -> Self {
        Listed { game, moves: OnceLock::new() }
    }

    /// Your position.
    pub fn game(&self) -> &G {
        &self.game
    }

    /// Its legal moves; none once the game is over.
    pub fn moves(&self) -> &[G::Move] {
        self.moves.get_or_init(|| {
            let mut moves = Vec::with_capacity(64);
            if self.game.turn() != Turn::Over {
                self.game.legal_moves(|mv| moves.push(mv));
            }
            moves.into()
        })
    }

    /// The place of `mv`, if it is legal.
    pub fn find(&self, mv: &G::Move) -> Option<Nth> {
        self.moves()
            .iter()
            .position(|own| own == mv)
            .and_then(|place| place.try_into().ok())
            .map(Nth)
    }

    /// Your moves for a `line` that starts here, such as the solution of a nested search.
    ///
    /// # Panics
    ///
    /// If one is not legal.
    pub fn line(&self, line: &[Nth]) -> Vec<G::Move> {
        let mut position = self.clone();
        let name = |&nth: &Nth| {
            let mv = position[nth].clone();
            position.play(nth);
            mv
        };
        line.iter().map(name).collect()
    }
}

impl<G: AnyGame> Index<Nth> for Listed<G> {
    type Output = G::Move;

    fn index(&self, nth: Nth) -> &G::Move {
        self.moves().get(usize::from(nth.0)).expect(SAME_ORDER)
    }
}

impl<G: AnyGame + fmt::Debug> fmt::Debug for Listed<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Listed").field(&self.game).finish()
    }
}

impl<G: AnyGame> Game for Listed<G> {
    type Move = Nth;
    type Rewards = G::Rewards;
    const STEP_REWARDS: bool = G::STEP_REWARDS;

    fn rewards(&self) -> G::Rewards {
        self.game.rewards()
    }

    fn step_rewards(&self) -> G::Rewards {
        self.game.step_rewards()
    }

    fn discount(&self) -> f32 {
        self.game.discount()
    }

    fn reward_range(&self) -> RewardRange {
        self.game.reward_range()
    }

    fn playout_limit(&self) -> u32 {
        self.game.playout_limit()
    }

    fn playout(&mut self, rng: &mut impl Rng) -> G::Rewards {
        self.game.playout(rng)
    }

    fn turn(&self) -> Turn {
        self.game.turn()
    }

    fn legal_moves(&self, each: impl FnMut(Nth)) {
        (0..self.moves().len()).map(|place| Nth(place as u16)).for_each(each);
    }

    /// Most positions of a descent are asked for nothing else, so this keeps no list.
    fn play(&mut self, Nth(wanted): Nth) {
        let mut found = None;
        if let Some(moves) = self.moves.take() {
            found = moves.get(usize::from(wanted)).cloned();
        } else {
            let mut places = 0..;
            self.game.legal_moves(|mv| {
                if places.next() == Some(usize::from(wanted)) {
                    found = Some(mv);
                }
            });
        }
        self.game.play(found.expect(SAME_ORDER));
    }

    fn cache_key(&self) -> Option<u64> {
        self.game.cache_key()
    }

    fn chance_weight(&self, outcome: Nth) -> f32 {
        self.game.chance_weight(&self[outcome])
    }

    fn priors(&self) -> impl FnMut(Nth) -> f32 {
        let mut prior = self.game.priors();
        move |nth| prior(&self[nth])
    }

    fn playout_moves(&mut self, rng: &mut impl Rng, mut each: impl FnMut(Nth)) -> G::Rewards {
        let mut moves = Vec::new();
        let rewards = self.game.clone().playout_moves(rng, |mv| moves.push(mv.clone()));
        for mv in &moves {
            let Some(nth) = self.find(mv) else { return crate::Rewards::all(f32::NAN) };
            each(nth);
            self.play(nth);
        }
        rewards
    }
}

impl<G: AnyGame> Sealed for Listed<G> {}

impl<G: AnyGame> Adapter for Listed<G> {
    type Problem = G;
    type Named = G::Move;

    fn problem(&self) -> &G {
        &self.game
    }

    fn with(&self, game: G) -> Self {
        Listed::new(game)
    }

    /// If the order changed, the tree would take one move for another, and nothing would show it.
    fn prepare(&mut self, seed: u64) -> Result<(), Error> {
        let checked = check_lists(&self.game, CHECKED_MOVES, &mut Streams::new(seed).take_one());
        Ok(checked.map_err(|(rule, _)| TreeError::Mismatch(rule))?)
    }

    fn name(&self, nth: Nth) -> G::Move {
        self[nth].clone()
    }

    fn follow(&mut self, nth: Nth) -> bool {
        self.play(nth);
        true
    }

    fn value(
        &mut self,
        mut estimate: impl FnMut(&G) -> G::Rewards,
        _: &mut impl Rng,
    ) -> G::Rewards {
        if self.turn() == Turn::Over { self.rewards() } else { estimate(&self.game) }
    }

    fn advance<P: Policy, E>(
        search: &mut Search<Self, P, E>,
        moves: &[G::Move],
    ) -> Result<(), Error> {
        let mut position = search.tree().position().clone();
        let find = |(index, mv)| {
            position
                .find(mv)
                .inspect(|&nth| position.play(nth))
                .ok_or(TreeError::IllegalMove { index })
        };
        search.advance(&moves.iter().enumerate().map(find).collect::<Result<Vec<_>, _>>()?)
    }
}
