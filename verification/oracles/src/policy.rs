//! Priors, and a policy that exists to test them.

use pleach_core::{Child, Parent, Policy, Rng, random_below};

/// Shares the visits in proportion to the priors, through scores that are all negative.
#[derive(Clone, Copy)]
pub struct ByPrior;

impl Policy for ByPrior {
    const PRIORS: bool = true;
    const TRIES_ALL_FIRST: bool = false;

    fn parent_term(&self, parent: Parent) -> f32 {
        parent.visits
    }

    fn score(&self, _: f32, child: Child) -> f32 {
        -(child.visits + 1.0) / child.prior
    }
}

/// Priors for so many `moves`. A random one is the favourite, and each after it has `falloff` of the last.
pub fn made_up_priors<M, R: Rng>(
    moves: usize,
    falloff: f32,
    rng: &mut R,
) -> impl FnMut(M) -> f32 + use<M, R> {
    let mut rank = random_below(moves as u32, rng) as usize;
    move |_| {
        rank = if rank + 1 < moves { rank + 1 } else { 0 };
        if rank < 16 || falloff == 1.0 { falloff.powi(rank.min(16) as i32) } else { 1e-6 }
    }
}
