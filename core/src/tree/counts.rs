//! What the playouts through a node earned, apart from any tree.

use super::Proof;
use crate::game::{RewardRange, Total};

/// The visits and rewards of a [node](crate::Node::counts), or of the same move in several trees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counts {
    pub(crate) visits: u64,
    /// Scaled to 0..1, unless the rewards are raw.
    pub(crate) sum: f64,
    pub(crate) rewards: Kind,
    pub(crate) proof: Option<Proof>,
    /// It breaks ties; 0 if the policy has none.
    pub(crate) prior: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Scaled(RewardRange),
    /// Under a policy with moments. The variances are 0 while no playout has finished.
    Raw {
        finished: u64,
        variance: f64,
        parent_variance: f64,
    },
}

impl Counts {
    /// See [`Node::visits`](crate::Node::visits).
    pub fn visits(&self) -> u64 {
        self.visits
    }

    /// See [`Node::proof`](crate::Node::proof).
    #[inline]
    pub fn proof(&self) -> Option<Proof> {
        self.proof.filter(|_| cfg!(feature = "solver"))
    }

    /// Whether it belongs in a main line: it has visits, or is proved to win.
    #[inline]
    #[doc(hidden)]
    pub fn is_known(&self) -> bool {
        self.visits > 0 || self.proof() == Some(Proof::Win)
    }

    /// The same counts with a proof that was found elsewhere, if they have none.
    #[must_use]
    #[doc(hidden)]
    pub fn or_proved(self, proof: Option<Proof>) -> Counts {
        Counts { proof: self.proof.or(proof), ..self }
    }

    /// See [`Node::value`](crate::Node::value).
    pub fn value(&self) -> Option<f64> {
        match self.rewards {
            Kind::Scaled(range) => {
                let mean = (self.visits > 0).then(|| self.sum / self.visits as f64);
                self.proof()
                    .map(|proof| proof.share().into())
                    .or(mean)
                    .map(|mean| range.unscale(mean))
            }
            Kind::Raw { finished, .. } => (finished > 0).then(|| self.sum / finished as f64),
        }
    }

    /// See [`Node::variance`](crate::Node::variance).
    pub fn variance(&self) -> Option<f64> {
        match self.rewards {
            Kind::Raw { finished: 1.., variance, .. } => Some(variance),
            _ => None,
        }
    }

    /// The counts of the same move with other playouts, whose [total](crate::Node::total) is given.
    #[must_use]
    #[doc(hidden)]
    pub fn with(mut self, visits: u64, total: Total) -> Counts {
        (self.visits, self.sum) = (visits, total.sum);
        if let Kind::Raw { finished, variance, .. } = &mut self.rewards {
            let [mean, square] = [total.sum, total.squares].map(|sum| sum / visits.max(1) as f64);
            (*finished, *variance) = (visits, (square - mean * mean).max(0.0));
        }
        self
    }

    /// Adds the playouts and the proof of `other`, which comes from a tree of the same game and policy.
    pub fn merge(&mut self, other: &Counts) {
        let gap = self.value().zip(other.value()).map_or(0.0, |(ours, theirs)| ours - theirs);
        self.proof = self.proof.or(other.proof);
        (self.visits, self.sum) = (self.visits + other.visits, self.sum + other.sum);
        if let Kind::Raw { finished, variance, parent_variance } = &mut self.rewards
            && let Kind::Raw { finished: more @ 1.., variance: theirs, parent_variance: above } =
                other.rewards
        {
            *finished += more;
            let share = more as f64 / *finished as f64;
            *variance += share * (theirs - *variance + (1.0 - share) * gap * gap);
            *parent_variance += share * (above - *parent_variance);
        }
    }
}
