//! What one tree of a forest has found.

use super::plot::Plot;
use super::world::{MoveOf, Scale, World};
use crate::{FinalMove, Game, Turn};

/// What one tree of a forest has found. Values are for the player to move, on the evaluator's scale.
///
/// The lists have an entry for each action. They say nothing while the root has not been evaluated, or if no player is to
/// move there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// The action to take: under [`Gumbel`](crate::Gumbel) the winner of the halving, and otherwise the most visited.
    pub action: Option<usize>,
    /// The mean of the root's own value and of all its playouts; `None` with neither.
    pub value: Option<f32>,
    /// The target for training a network: under Gumbel the improved policy, and otherwise the shares of the visits, or the
    /// priors while there are none. They sum to 1, and are 0 for illegal actions.
    pub weights: Vec<f32>,
    /// The playouts that began with each action, kept ones included.
    pub visits: Vec<u32>,
    /// Their mean; NaN for an action that has none.
    pub action_values: Vec<f32>,
}

/// The values of two actions that have none are equal.
impl PartialEq for Decision {
    fn eq(&self, other: &Decision) -> bool {
        let values = |of: &Decision| {
            Vec::from_iter(of.action_values.iter().map(|&value| (!value.is_nan()).then_some(value)))
        };
        (self.action, self.value, &self.weights, &self.visits)
            == (other.action, other.value, &other.weights, &other.visits)
            && values(self) == values(other)
    }
}

impl<W: World> Plot<W> {
    pub(super) fn best_move(&self) -> Option<MoveOf<W>> {
        let (tree, Turn::Player(_)) = (&self.tree, self.tree.position().turn()) else {
            return None;
        };
        if let Some(winner) = tree.winner_if(self.left == 0 && self.is_orderly) {
            return winner.last_move();
        }
        // A kept root has no halving until it is searched.
        let Some(weights) = tree.improved_policy() else {
            return tree.root().best_child(FinalMove::Visits)?.last_move();
        };
        let weighed = tree.root().children().zip(weights);
        weighed.reduce(|best, own| if own.1 > best.1 { own } else { best })?.0.last_move()
    }

    pub(super) fn decision(&self, actions: usize) -> Decision {
        let (position, root) = (self.tree.position(), self.tree.root());
        let (scale, own) = (Scale::of(position), self.tree.root_estimate());
        let count = f64::from(root.visits()) + f64::from(own.is_some());
        let sum = root.reward_sum() + f64::from(own.unwrap_or(0.0));
        let mut decision = Decision {
            action: self.best_move().map(|mv| W::action_of(position, mv)),
            value: (count > 0.0).then(|| scale.value(sum / count)),
            weights: vec![0.0; actions],
            visits: vec![0; actions],
            action_values: vec![f32::NAN; actions],
        };
        let mut improved = self.tree.improved_policy();
        for child in root.children().filter(|_| decision.action.is_some()) {
            let action = W::action_of(position, child.last_move().expect("a child has a move"));
            decision.weights[action] = match improved.as_mut().and_then(Iterator::next) {
                Some(weight) => weight as f32,
                None if root.visits() == 0 => child.prior().unwrap_or(0.0),
                None => child.visits() as f32 / root.visits() as f32,
            };
            decision.visits[action] = child.visits();
            decision.action_values[action] =
                child.value().map_or(f32::NAN, |mean| scale.value(mean));
        }
        decision
    }
}
