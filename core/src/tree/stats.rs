//! A node's reward sum and visit count, packed in one word.
//!
//! ```text
//!  63                      b  b-1                  0
//! [ W: reward sum, in units | N: visits             ]      b = (64 - resolution) / 2
//! [ proof: 2 bits | W       | N                     ]      with the solver, b is one less
//! ```
//!
//! One load gives a W and an N that belong together, and one `fetch_add` changes both. A playout
//! adds at most `2^resolution` to W, so W cannot overflow before N does, and the budget keeps N
//! from overflowing. W and the proof are from the point of view of the player who moved into the node.
//!
//! A tree of raw rewards has no W: `columns/moments.rs` draws its word.

use super::Proof;

const PROOF_SHIFT: u32 = 62;

/// Where a tree's words divide.
#[derive(Clone, Copy)]
pub(crate) struct Packing {
    visit_bits: u32,
    resolution: u32,
    /// The reward that 1 in the word's high half stands for.
    high_unit: f32,
    /// The bits of the high half that are not a proof's.
    high_mask: u32,
}

impl Packing {
    pub fn new(resolution: u32, proves: bool) -> Self {
        let visit_bits = (64 - resolution) / 2 - u32::from(proves);
        Packing {
            visit_bits,
            resolution,
            high_unit: 2.0 / (1 << (visit_bits + resolution - 31)) as f32,
            high_mask: u32::MAX >> (2 * u32::from(proves)),
        }
    }

    /// Whether the words hold proofs.
    #[inline(always)]
    pub fn proves(self) -> bool {
        cfg!(feature = "solver") && self.high_mask != u32::MAX
    }

    #[inline(always)]
    pub fn proof(self, word: u64) -> Option<Proof> {
        Proof::from_code(if self.proves() { word >> PROOF_SHIFT } else { 0 })
    }

    /// Whether any of `words` has a proof.
    #[inline(always)]
    pub fn any_proof(self, words: &[u64]) -> bool {
        self.proves() && words.iter().fold(0, |all, word| all | word) >> PROOF_SHIFT != 0
    }

    /// What to OR into a word that has no other proof.
    #[inline(always)]
    pub fn proof_bits(self, proof: Option<Proof>) -> u64 {
        proof.filter(|_| self.proves()).map_or(0, |proof| (proof as u64) << PROOF_SHIFT)
    }

    #[inline(always)]
    pub fn without_proof(self, word: u64) -> u64 {
        word & (u64::from(self.high_mask) << 32 | u64::from(u32::MAX))
    }

    /// The most visits that a node can hold.
    #[inline(always)]
    pub fn ceiling(self) -> u32 {
        u32::MAX >> (32 - self.visit_bits)
    }

    #[inline(always)]
    pub fn pack(self, units: u64, visits: u32) -> u64 {
        units << self.visit_bits | u64::from(visits)
    }

    #[inline(always)]
    pub fn visits(self, word: u64) -> u32 {
        word as u32 & self.ceiling()
    }

    /// W, in units.
    #[inline(always)]
    pub fn units(self, word: u64) -> u64 {
        self.without_proof(word) >> self.visit_bits
    }

    /// W with rewards scaled to 0..1, exactly.
    pub fn sum(self, word: u64) -> f64 {
        // It lowers the exponent, since a small chip would need a kilobyte of code to multiply.
        let halvings = u64::from(self.resolution) << (f64::MANTISSA_DIGITS - 1);
        f64::from_bits((self.units(word) as f64).to_bits().saturating_sub(halvings))
    }

    /// Whether W is more than N playouts can have earned.
    pub fn has_excess(self, word: u64) -> bool {
        self.units(word) > u64::from(self.visits(word)) << self.resolution
    }

    /// [`sum`](Self::sum) in single precision, from the word's halves. Working in 32 bits
    /// throughout fits twice as many siblings in a vector.
    #[inline(always)]
    pub fn short_sum(self, high: u32, low: u32) -> f32 {
        let fraction = (low & !self.ceiling()) as f32 / (1u64 << 32) as f32;
        ((high & self.high_mask) as f32 + fraction) * self.high_unit
    }
}

#[cfg(test)]
mod tests {
    use super::{Packing, Proof};

    #[test]
    fn a_node_at_the_ceiling_holds_all_wins_at_every_resolution() {
        let proofs = [None, Some(Proof::Loss), Some(Proof::Draw), Some(Proof::Win)];
        for (resolution, proof) in (0..=16).flat_map(|bits| proofs.map(|proof| (bits, proof))) {
            let packing = Packing::new(resolution, proof.is_some());
            let most = packing.ceiling();
            let word =
                packing.pack(u64::from(most) << resolution, most) | packing.proof_bits(proof);
            assert_eq!(packing.proof(word), proof);
            assert_eq!(packing.visits(word), most);
            assert_eq!(packing.sum(word), f64::from(most));
            assert_eq!(packing.short_sum((word >> 32) as u32, word as u32), most as f32);
        }
    }

    #[test]
    fn both_sums_keep_fractions() {
        let packing = Packing::new(8, false);
        let word = packing.pack(3 * 256 + 64, 7);
        assert_eq!(
            (packing.sum(word), packing.short_sum((word >> 32) as u32, word as u32)),
            (3.25, 3.25)
        );
    }
}
