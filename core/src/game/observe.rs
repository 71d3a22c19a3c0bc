//! A game as a neural network sees it.

use super::{Game, Rewards, Turn};

/// A game whose positions are planes of numbers, and whose moves are numbered actions. A forest needs it.
///
/// All is **as the player to move sees it**, so that one network serves every side. These methods are
/// asked only of positions in which a player is to move, but for [`shape`](Observe::shape) and
/// [`actions`](Observe::actions), which are the same throughout a game.
///
/// A network's value runs from -1 to 1 over the position's [range](Game::reward_range) of rewards. With
/// [rewards along the way](Game::STEP_REWARDS) there is no range, and a value is the return itself.
pub trait Observe: Game {
    /// Whether the game is for two, and one's value is minus the other's. A network then gives one value for a
    /// position. Otherwise it gives one for each player: the mover's, the next player's, and so on.
    const ZERO_SUM: bool = Self::Rewards::PLAYERS == 2;

    /// The planes, rows and columns of an observation.
    fn shape(&self) -> [usize; 3];

    /// Writes the observation: plane after plane, and row after row. The `planes` are 0 at first.
    fn observe(&self, planes: &mut [f32]);

    /// The number of actions, legal or not.
    fn actions(&self) -> usize;

    /// The number of a legal move. It is below [`actions`](Observe::actions), and no other legal move has it.
    fn action(&self, mv: Self::Move) -> usize;

    /// The legal move that has this number, if there is one.
    fn move_of(&self, action: usize) -> Option<Self::Move> {
        let mut found = None;
        if let Turn::Player(_) = self.turn() {
            self.legal_moves(|mv| found = found.or((self.action(mv) == action).then_some(mv)));
        }
        found
    }

    /// The copy that a tree or a replay starts from. A game whose clones remember what was played from them gives one
    /// that does not, or a start of self-play would remember every game.
    #[doc(hidden)]
    fn detached(&self) -> Self {
        self.clone()
    }

    /// The ways to turn a position into one that plays the same, such as the 8 rotations and reflections of
    /// a square. They multiply a network's training data. Symmetry 0 changes nothing.
    fn symmetries(&self) -> usize {
        1
    }

    /// Where a `symmetry` takes the number at this `index` of an observation, in any position of the game.
    fn turned_index(&self, symmetry: usize, index: usize) -> usize {
        let _ = symmetry;
        index
    }

    /// What a `symmetry` turns an `action` into, in any position of the game.
    fn turned_action(&self, symmetry: usize, action: usize) -> usize {
        let _ = symmetry;
        action
    }
}
