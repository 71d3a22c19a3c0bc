//! Problems whose actions or chance can only be sampled.

use crate::{Rewards, Rng};

/// A problem that can be stepped, but whose actions, or whose chance, cannot be listed.
/// [`AnySearch::sampled`](super::AnySearch::sampled) searches it.
///
/// A node draws more actions as it gets more visits, and a random step more outcomes. That is double progressive widening, after Adrien
/// Couëtoux and others, *Continuous Upper Confidence Trees*. A value is a return: the sum of the rewards from there on.
///
/// For one player, episodes that end, and steps that are not random, act by the report's [best sequence](crate::Report::best_sequence). What that earned is
/// certain, whereas the best move goes by means, which exploring has lowered.
///
/// The tree holds no states. It repeats a step by passing the same random numbers, so take all randomness from `rng`.
///
/// ```
/// use pleach::{AnySearch, Limits, Rng, Simulator, random_fraction};
///
/// /// One throw at a mark 3 m away, in a gusty wind.
/// #[derive(Clone)]
/// struct Throw { is_made: bool }
///
/// impl Simulator for Throw {
///     type Action = f32;
///     type Rewards = [f32; 1];
///
///     fn is_over(&self) -> bool {
///         self.is_made
///     }
///     fn sample_action(&self, rng: &mut impl Rng) -> f32 {
///         10.0 * random_fraction(rng)
///     }
///     fn step(&mut self, metres: &f32, rng: &mut impl Rng) -> [f32; 1] {
///         self.is_made = true;
///         let wind = random_fraction(rng);
///         [-(metres + wind - 3.0).abs()]
///     }
/// }
///
/// let mut search = AnySearch::sampled(Throw { is_made: false }).build()?;
/// let metres = search.run(Limits::new().playouts(100_000))?.best_move().unwrap();
/// assert!((metres - 2.5).abs() < 0.5);
/// # Ok::<(), pleach::Error>(())
/// ```
pub trait Simulator: Clone {
    /// An action, such as a force.
    type Action: Clone + PartialEq;
    /// One reward for each player: `[f32; 1]` for a single agent. They need no range.
    type Rewards: Rewards;

    /// Whether the episode has ended. To plan a fixed time ahead, count the steps in your state.
    fn is_over(&self) -> bool;

    /// Draws an action that is worth trying here. The better these are, the fewer playouts you need.
    fn sample_action(&self, rng: &mut impl Rng) -> Self::Action;

    /// Takes an action, and returns what each player earns by it. The step counts as random if it draws from `rng`.
    fn step(&mut self, action: &Self::Action, rng: &mut impl Rng) -> Self::Rewards;

    /// All the actions, where they are few, always in the same order. The tree then tries those, and draws none. It is empty unless you
    /// replace it.
    fn actions(&self) -> Vec<Self::Action> {
        Vec::new()
    }

    /// The action of a playout, beyond the tree, and the first that each node tries. A rough controller gives far better values than the
    /// default, which is a sample.
    fn playout_action(&self, rng: &mut impl Rng) -> Self::Action {
        self.sample_action(rng)
    }

    /// The player who acts, as an index into the rewards.
    fn mover(&self) -> u8 {
        0
    }

    /// What later rewards count for after the last step, from -1 to 1.
    fn discount(&self) -> f32 {
        1.0
    }

    /// The number of steps after which a playout is cut short. If episodes never end, choose it so that the discount leaves little by then.
    fn playout_limit(&self) -> u32 {
        10_000
    }
}
