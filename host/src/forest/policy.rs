//! The policy of a forest, which is a value and no type, so that a game's forest is compiled once.

use pleach_core::policy::Choice;

use crate::{Child, Columns, Gumbel, Normalised, Parent, Policy, Puct, RewardRange, TreeError};

/// What [`ForestBuilder::policy`](super::ForestBuilder::policy) makes of a [`Gumbel`], a [`Puct`], or a
/// [`Normalised`] one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ForestPolicy(Rule);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rule {
    Gumbel(Gumbel),
    /// If it is `in_range`, values are scaled by the game's range, where there is one.
    Puct {
        policy: Normalised<Puct>,
        in_range: bool,
    },
}

impl From<Gumbel> for ForestPolicy {
    fn from(policy: Gumbel) -> Self {
        ForestPolicy(Rule::Gumbel(policy))
    }
}

impl From<Puct> for ForestPolicy {
    fn from(policy: Puct) -> Self {
        ForestPolicy(Rule::Puct { policy: Normalised::new(policy), in_range: true })
    }
}

impl From<Normalised<Puct>> for ForestPolicy {
    fn from(policy: Normalised<Puct>) -> Self {
        ForestPolicy(Rule::Puct { policy, in_range: false })
    }
}

impl ForestPolicy {
    /// The policy for a game of so many `actions`, whose rewards may have a known `range`.
    pub(super) fn fitted(self, actions: usize, range: Option<RewardRange>) -> Self {
        ForestPolicy(match (self.0, range) {
            (Rule::Gumbel(policy), _) => Rule::Gumbel(policy.of_actions(actions as u32)),
            (Rule::Puct { policy, in_range: true }, Some(range)) => {
                Rule::Puct { policy: policy.seen(range.min(), range.max()), in_range: true }
            }
            (other, _) => other,
        })
    }
}

/// Evaluates an expression with `$policy` bound to the policy itself.
macro_rules! on_rule {
    ($rule:expr, $policy:ident => $body:expr) => {
        match &$rule {
            Rule::Gumbel($policy) => $body,
            Rule::Puct { policy: $policy, .. } => $body,
        }
    };
}

#[doc(hidden)]
impl Policy for ForestPolicy {
    const TRIES_ALL_FIRST: bool = false;
    const COLUMNS: Columns = Gumbel::COLUMNS;

    fn parent_term(&self, parent: Parent) -> f32 {
        on_rule!(self.0, policy => policy.parent_term(parent))
    }

    fn score(&self, parent_term: f32, child: Child) -> f32 {
        on_rule!(self.0, policy => policy.score(parent_term, child))
    }

    fn check(&self) -> Result<(), TreeError> {
        on_rule!(self.0, policy => policy.check())
    }

    #[inline(always)]
    fn columns(&self) -> Columns {
        let Columns { notes, bounds, .. } = on_rule!(self.0, policy => policy.columns());
        Columns { notes, bounds, ..Self::COLUMNS }
    }

    #[inline(always)]
    fn gumbel(&self) -> Option<Gumbel> {
        on_rule!(self.0, policy => policy.gumbel())
    }

    // Compiled once for all games.
    #[inline(never)]
    fn share(&self, choice: &mut Choice<'_>) -> usize {
        on_rule!(self.0, policy => policy.share(choice))
    }
}
