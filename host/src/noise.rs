//! Dirichlet noise in the priors of the root, for self-play.

use std::collections::HashMap;

use rand_distr::{Distribution, Gamma};

use crate::trees::AnyNode;
use crate::{Stream, TreeError};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Noise {
    gamma: Gamma<f64>,
    alpha: f64,
    fraction: f64,
}

impl Noise {
    pub fn new(alpha: f32, fraction: f32) -> Result<Noise, TreeError> {
        let positive = alpha.is_finite() && alpha > 0.0;
        TreeError::require(positive, "the noise's alpha", "a finite number above 0", alpha)?;
        let within = (0.0..=1.0).contains(&fraction);
        TreeError::require(within, "the noise's fraction", "0 to 1", fraction)?;
        let gamma = Gamma::new(f64::from(alpha) + 1.0, 1.0).expect("the shape is positive");
        Ok(Noise { gamma, alpha: alpha.into(), fraction: fraction.into() })
    }

    /// `count` shares that sum to 1. Each is a draw of Gamma(alpha), which is one of Gamma(alpha + 1) times
    /// a uniform one to the power 1 / alpha. A small alpha makes them all underflow, but for their logarithms.
    fn draw(&self, count: usize, rng: &mut Stream) -> Vec<f64> {
        let mut logarithm = || {
            let uniform: f64 = rand_distr::OpenClosed01.sample(rng);
            self.gamma.sample(rng).ln() + uniform.ln() / self.alpha
        };
        let logarithms: Vec<_> = (0..count).map(|_| logarithm()).collect();
        let greatest = logarithms.iter().copied().fold(f64::MIN, f64::max);
        let weights = logarithms.iter().map(|logarithm| (logarithm - greatest).exp());
        let total: f64 = weights.clone().sum();
        weights.map(|weight| weight / total).collect()
    }

    /// The priors of the root's children with noise in them, in their order.
    pub fn mixed_into(&self, root: AnyNode<'_>, rng: &mut Stream) -> Vec<f32> {
        let noise = self.draw(root.children().len(), rng);
        let mixed = |(child, noise): (AnyNode<'_>, f64)| {
            let prior = f64::from(child.prior().unwrap_or(0.0));
            ((1.0 - self.fraction) * prior + self.fraction * noise) as f32
        };
        root.children().zip(noise).map(mixed).collect()
    }

    /// The same, by the codes of their moves.
    pub fn by_code(&self, root: AnyNode<'_>, rng: &mut Stream) -> HashMap<u64, f32> {
        let codes = root.children().filter_map(|child| child.last_code());
        codes.zip(self.mixed_into(root, rng)).collect()
    }
}
