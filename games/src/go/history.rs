//! The ko rules, and the hashes of earlier positions that superko needs.

use pleach_core::Move as _;

use super::Move;
use crate::Colour;

/// Which repetitions are forbidden. Passing is always allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum KoRule {
    /// Only taking a ko straight back.
    Simple,
    /// Any earlier position with the same side to move.
    Situational,
    /// Any earlier position.
    #[default]
    Positional,
}

/// The Zobrist key of a stone. Its lowest bit is 0, to leave room for the side to move.
#[inline(always)]
pub(super) fn key(vertex: Move, colour: Colour) -> u64 {
    use rand_xoshiro::rand_core::{Rng, SeedableRng};
    rand_xoshiro::SplitMix64::seed_from_u64(vertex.encode() << 1 | colour as u64).next_u64() << 1
}

const REMEMBERED: usize = 512;

/// The last 512 positions, the present one included: each one's hash, plus its side to move.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct History {
    pushed: usize,
    #[cfg_attr(feature = "serde", serde(with = "serde_big_array::BigArray"))]
    ring: [u64; REMEMBERED],
}

impl History {
    pub fn new(hash: u64, mover: Colour) -> History {
        let mut history = History { pushed: 0, ring: [0; REMEMBERED] };
        history.push(hash, mover);
        history
    }

    #[inline(always)]
    fn used(&self) -> &[u64] {
        &self.ring[..self.pushed.min(REMEMBERED)]
    }

    #[inline(always)]
    pub fn push(&mut self, hash: u64, mover: Colour) {
        self.ring[self.pushed % REMEMBERED] = hash | mover as u64;
        self.pushed += 1;
    }

    /// Replaces the present position.
    pub fn amend(&mut self, hash: u64, mover: Colour) {
        self.pushed -= 1;
        self.push(hash, mover);
    }

    /// Whether `rule` forbids a move that leads to this position.
    pub fn forbids(&self, rule: KoRule, hash: u64, mover: Colour) -> bool {
        let occurred = |mover: Colour| self.used().contains(&(hash | mover as u64));
        match rule {
            KoRule::Simple => false,
            KoRule::Situational => occurred(mover),
            KoRule::Positional => occurred(mover) || occurred(mover.opponent()),
        }
    }
}

impl Clone for History {
    fn clone(&self) -> Self {
        History { pushed: self.pushed, ring: self.ring }
    }

    /// Copies only what is used, so that a short game pays for a short history.
    #[inline(always)]
    fn clone_from(&mut self, source: &Self) {
        self.pushed = source.pushed;
        self.ring[..source.used().len()].copy_from_slice(source.used());
    }
}
