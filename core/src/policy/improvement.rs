//! Gumbel's improved policy at one node: the priors, shifted by the children's completed values.
//!
//! ```text
//! mixed  = (the node's estimate + n * its tried children's mean, weighed by their priors) / (1 + n)
//! q      = a child's mean, or `mixed` while it has none
//! bonus  = value_scale * (visit_offset + the most visits of a child) * q scaled to 0..1 among the children
//! weight = prior * exp(bonus), over the sum of those
//! ```
//!
//! Here n is the children's finished playouts. All untried children have the same bonus, so only the tried ones
//! cost a division and a power.

use core::ops::Range;

use super::Gumbel;
use crate::math::exp;
use crate::sync::Ordering;
use crate::tree::columns::{Moments, Priors};
use crate::tree::pool::Pool;

/// Values that differ by less than this are not told apart.
const LEAST_SPREAD: f64 = 1e-8;

/// What turns a mean into its bonus.
#[derive(Clone, Copy)]
pub(super) struct Completion {
    mixed: f64,
    /// The mean whose bonus is 0. It is the best of any child that can be chosen, so that no power overflows.
    best: f64,
    scale: f64,
}

impl Completion {
    #[inline(always)]
    pub fn bonus(self, mean: Option<f64>) -> f32 {
        ((mean.unwrap_or(self.mixed) - self.best) * self.scale) as f32
    }

    /// A child's weight, before it is divided by the sum.
    #[inline(always)]
    pub fn weight(self, prior: f32, mean: Option<f64>) -> f64 {
        f64::from(prior) * f64::from(exp(self.bonus(mean).min(0.0)))
    }
}

/// The sums over a node's children from which its [`Completion`] follows.
pub(super) struct Survey {
    finished: u64,
    weighted: f64,
    weights: f64,
    least: f64,
    greatest: f64,
    best: f64,
    most_visits: u32,
    /// The children that have a mean.
    valued: usize,
    /// Whether any other has a prior above 0.
    open: bool,
}

impl Survey {
    /// `open` is whether any child that will not be [added](Survey::add) has a prior above 0.
    #[inline(always)]
    pub fn new(open: bool) -> Survey {
        let (least, greatest, best) = (f64::MAX, f64::MIN, f64::MIN);
        let (finished, most_visits, valued) = (0, 0, 0);
        Survey {
            finished,
            weighted: 0.0,
            weights: 0.0,
            least,
            greatest,
            best,
            most_visits,
            valued,
            open,
        }
    }

    /// That of all the `children`.
    #[inline(always)]
    pub fn of(pool: &Pool<'_>, children: Range<usize>) -> Survey {
        let mut survey = Survey::new(false);
        let words = pool.stats[children.clone()].iter().zip(&pool.priors.0[children.clone()]);
        for ((stats, prior), slot) in words.zip(children) {
            let stats = stats.load(Ordering::Relaxed);
            survey.add(stats, Priors::of(prior), pool.moments.mean(slot, stats));
        }
        survey
    }

    #[inline(always)]
    pub fn add(&mut self, stats: u64, prior: f32, mean: Option<f64>) {
        // No mean is NaN, and these are quicker than the methods that allow for it.
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        self.most_visits = self.most_visits.max(stats as u32);
        let Some(mean) = mean else {
            self.open |= prior > 0.0;
            return;
        };
        let weight = greater(prior.into(), f32::MIN_POSITIVE.into());
        (self.weighted, self.weights) = (self.weighted + weight * mean, self.weights + weight);
        (self.finished, self.valued) = (self.finished + Moments::finished(stats), self.valued + 1);
        self.least = if mean < self.least { mean } else { self.least };
        self.greatest = greater(mean, self.greatest);
        self.best = greater(if prior > 0.0 { mean } else { f64::MIN }, self.best);
    }

    /// The completion at a node that has this `estimate`, and so many `children`.
    #[inline(always)]
    pub fn complete(self, policy: &Gumbel, estimate: Option<f32>, children: usize) -> Completion {
        if self.valued == 0 {
            return Completion { mixed: 0.0, best: 0.0, scale: 0.0 };
        }
        let (finished, weights) = (self.finished as i64 as f64, self.weights);
        let mixed = match estimate {
            Some(own) => {
                (f64::from(own) * weights + finished * self.weighted) / ((1.0 + finished) * weights)
            }
            None => self.weighted / weights,
        };
        // An action that is not legal counts as untried here, as it does in a network's row of actions.
        let all_valued = self.valued == children && children >= policy.actions as usize;
        let spread = if all_valued {
            self.greatest - self.least
        } else {
            self.greatest.max(mixed) - self.least.min(mixed)
        };
        let height = f64::from(policy.value_scale)
            * (f64::from(policy.visit_offset) + f64::from(self.most_visits));
        let best = if self.open { self.best.max(mixed) } else { self.best };
        Completion { mixed, best, scale: height / spread.max(LEAST_SPREAD) }
    }
}

/// The completion at `node`.
#[inline(always)]
pub(super) fn completion(policy: &Gumbel, pool: &Pool<'_>, node: usize) -> Completion {
    let children = pool.link(node).children();
    Survey::of(pool, children.clone()).complete(policy, pool.estimates.get(node), children.len())
}

/// The weight of each child of `node`, in their order. They sum to 1.
#[inline]
pub(super) fn weights<'t>(
    policy: &Gumbel,
    pool: Pool<'t>,
    node: usize,
) -> impl Iterator<Item = f64> + use<'t> {
    let completion = completion(policy, &pool, node);
    let each = pool.link(node).children().map(move |slot| {
        let mean = pool.moments.mean(slot, pool.stats[slot].load(Ordering::Relaxed));
        completion.weight(Priors::of(&pool.priors.0[slot]), mean)
    });
    let total: f64 = each.clone().sum();
    each.map(move |weight| weight / total)
}
