//! Choosing a move at random, for self-play.

use super::{Proof, TreeError};
use crate::game::Rng;
use crate::random::gumbel_noise;

/// How freely a move is drawn: each has a chance in proportion to `visits ^ (1 / temperature)`.
///
/// At 1 that is its share of the visits, and at 0 the most visited is always drawn. A proved win is never
/// passed over, and a proved loss is drawn only if all moves are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Temperature(f32);

impl Temperature {
    /// It is finite and not negative.
    pub fn new(temperature: f32) -> Result<Self, TreeError> {
        TreeError::require_non_negative("the temperature", temperature)
            .map(|()| Temperature(temperature))
    }

    /// A `share` of 0 to 1, as visits that [`choose`](Temperature::choose) can take.
    #[doc(hidden)]
    pub fn count_of(share: f64) -> u64 {
        (share * (1u64 << 62) as f64) as u64
    }

    /// Draws one of `moves`, whose visits and proofs `counts` gives. If none has visits, it is the first.
    pub fn choose<T>(
        self,
        moves: impl IntoIterator<Item = T>,
        counts: impl Fn(&T) -> (u64, Option<Proof>),
        rng: &mut impl Rng,
    ) -> Option<T> {
        let mut best = None;
        for mv in moves {
            // The greatest logarithm plus Gumbel's noise has those chances, and no power can overflow.
            let noise = gumbel_noise(rng);
            let (visits, proof) = counts(&mv);
            let score = libm::log(visits as f64) + f64::from(self.0) * f64::from(noise);
            let key = (proof.unwrap_or(Proof::Draw), score);
            if best.as_ref().is_none_or(|(best, _)| key > *best) {
                best = Some((key, mv));
            }
        }
        best.map(|(_, mv)| mv)
    }
}
