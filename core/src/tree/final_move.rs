//! Choosing the move to play once the search is done.

use core::cmp::Ordering;

use super::counts::Kind;
use super::{Counts, Proof, TreeError};

/// A rule that ranks moves by their counts. Proved wins come first, and proved losses last, after
/// the untried moves. Of moves that are equal in all else, the one with the greater prior is first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum FinalMove {
    /// The most visits, and among equals the best mean.
    #[default]
    Visits,
    /// The best mean, and among equals the most visits.
    Mean,
    /// The best lower confidence bound on the mean: the lower end of Wilson's score interval, which
    /// does not trust a few playouts that happen to agree. Under a policy with
    /// [moments](crate::Policy::MOMENTS), it is the mean less `sigma` standard errors.
    LowerBound {
        /// The width of the interval in standard errors: finite, and not negative. 3 is usual.
        sigma: f32,
    },
}

impl FinalMove {
    /// Checks the rule's parameter.
    #[doc(hidden)]
    pub fn check(self) -> Result<(), TreeError> {
        let FinalMove::LowerBound { sigma } = self else { return Ok(()) };
        TreeError::require_non_negative("sigma", sigma)
    }

    /// The move to play: the first in this [order](FinalMove::order), unless a draw is proved and that
    /// move looks worse.
    #[inline]
    pub fn choose<T>(
        self,
        moves: impl IntoIterator<Item = T>,
        counts: impl Fn(&T) -> Counts,
    ) -> Option<T> {
        let (mut best, mut draw) = (None::<(T, Counts)>, None::<(T, Counts)>);
        for mv in moves {
            let counts = counts(&mv);
            let kept = if counts.proof() == Some(Proof::Draw) { &mut draw } else { &mut best };
            if kept.as_ref().is_none_or(|(_, kept)| self.order(&counts, kept).is_lt()) {
                *kept = Some((mv, counts));
            }
        }
        let beats = |draw: &Counts, best: &Counts| {
            best.value() > draw.value() && self.order(best, draw).is_lt()
        };
        let draw =
            draw.filter(|(_, draw)| best.as_ref().is_none_or(|(_, best)| !beats(draw, best)));
        draw.or(best).map(|(mv, _)| mv)
    }

    /// Orders two siblings, the better one first.
    #[inline]
    pub fn order(self, a: &Counts, b: &Counts) -> Ordering {
        let class = |counts: &Counts| counts.proof().unwrap_or(Proof::Draw);
        let order = class(b).cmp(&class(a)).then_with(|| self.order_by_counts(a, b));
        order.then(b.prior.total_cmp(&a.prior))
    }

    #[inline]
    fn order_by_counts(self, a: &Counts, b: &Counts) -> Ordering {
        let by_visits = b.visits.cmp(&a.visits);
        // The mean is the lower bound of no width.
        let sigma = match self {
            FinalMove::Visits => return by_visits.then(b.sum.total_cmp(&a.sum)),
            FinalMove::Mean => 0.0,
            FinalMove::LowerBound { sigma } => f64::from(sigma),
        };
        let bound = |counts: &Counts| match (counts.value(), counts.rewards, counts.visits as f64) {
            _ if counts.proof() == Some(Proof::Draw) => Proof::Draw.share().into(),
            (None, ..) | (.., 0.0) => f64::NEG_INFINITY,
            (Some(_), Kind::Scaled(_), visits) => wilson_lower(counts.sum, visits, sigma),
            // As in selection, a few playouts that agree are not trusted.
            (Some(mean), Kind::Raw { variance, parent_variance, .. }, visits) => {
                mean - sigma * libm::sqrt(variance.max(parent_variance / visits) / visits)
            }
        };
        bound(b).total_cmp(&bound(a)).then(by_visits)
    }
}

/// It takes every reward to be 0 or 1, which is the most that rewards of that mean can vary.
fn wilson_lower(sum: f64, visits: f64, sigma: f64) -> f64 {
    let square = sigma * sigma;
    let spread = sigma * libm::sqrt(sum * (visits - sum) / visits + square / 4.0);
    (sum + square / 2.0 - spread) / (visits + square)
}

#[cfg(test)]
mod tests {
    #[test]
    fn at_the_lower_bound_the_mean_is_sigma_standard_errors_higher() {
        for (sum, visits, sigma) in [(1.0, 1.0, 3.0), (60.0, 100.0, 1.96), (7.5, 9000.0, 3.0)] {
            let bound = super::wilson_lower(sum, visits, sigma);
            let error = (bound * (1.0 - bound) / visits).sqrt();
            assert!((bound + sigma * error - sum / visits).abs() < 1e-12);
        }
    }
}
