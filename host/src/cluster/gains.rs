//! What ranks tell each other about their trees.

use std::ops::{Add, AddAssign, Sub};

use pleach_core::Total;

use crate::Proof;
use crate::trees::AnyNode;

/// In a message, the proof is the top two bits of the visits.
const PROOF_SHIFT: u32 = 62;
const MOST_VISITS: u64 = (1 << PROOF_SHIFT) - 1;

/// Finished playouts, what they earned, in 64 bits, and what they proved.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sum {
    pub visits: u64,
    pub total: Total,
    pub proof: Option<Proof>,
}

impl Sum {
    pub fn of(node: &AnyNode<'_>) -> Sum {
        Sum { visits: node.visits().into(), total: node.total(), proof: node.proof() }
    }

    pub fn is_empty(self) -> bool {
        self.visits == 0 && self.proof.is_none()
    }

    /// The playouts alone, to count towards a parent's.
    pub fn unproved(self) -> Sum {
        Sum { proof: None, ..self }
    }

    /// Fewer playouts with the same mean. They are rounded down, so that a parent still has at least
    /// its children's.
    pub fn shrunk(self, halvings: u32) -> Sum {
        let visits = self.visits >> halvings;
        let share = visits as f64 / self.visits.max(1) as f64;
        Sum {
            visits,
            total: Total { sum: self.total.sum * share, squares: self.total.squares * share },
            proof: self.proof,
        }
    }
}

impl Add for Sum {
    type Output = Sum;

    fn add(self, other: Sum) -> Sum {
        let visits = (self.visits + other.visits).min(MOST_VISITS);
        Sum { visits, total: self.total + other.total, proof: self.proof.or(other.proof) }
    }
}

impl AddAssign for Sum {
    fn add_assign(&mut self, other: Sum) {
        *self = *self + other;
    }
}

impl Sub for Sum {
    type Output = Sum;

    fn sub(self, other: Sum) -> Sum {
        let (ours, theirs) = (self.total, other.total);
        let total = Total { sum: ours.sum - theirs.sum, squares: ours.squares - theirs.squares };
        // Without playouts, what is left of raw sums is rounding.
        let visits = self.visits.saturating_sub(other.visits);
        let total = if visits == 0 { Total::default() } else { total };
        Sum { visits, total, proof: self.proof.filter(|_| other.proof.is_none()) }
    }
}

/// The playouts that the shared nodes have gained since the last exchange.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gains(
    /// In the order of their keys, each once.
    Vec<(u64, Sum)>,
);

impl Gains {
    /// The bytes of each node in a message: its key, its visits with its proof, and two sums.
    pub const NODE_BYTES: usize = 32;

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no node.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds those of another rank.
    pub fn add(&mut self, other: &Gains) {
        self.extend(other.nodes());
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = (u64, Sum)> {
        self.0.iter().copied()
    }

    /// Nodes that come in order take a linear time, since the sort only merges the two runs.
    pub(crate) fn extend(&mut self, nodes: impl IntoIterator<Item = (u64, Sum)>) {
        self.0.extend(nodes);
        self.0.sort_by_key(|&(key, _)| key);
        self.0.dedup_by(|later, first| {
            if later.0 == first.0 {
                first.1 += later.1;
            }
            later.0 == first.0
        });
    }

    /// Appends the nodes to a message.
    pub fn write(&self, message: &mut Vec<u8>) {
        for (key, Sum { visits, total, proof }) in self.nodes() {
            let visits = visits | proof.map_or(0, |proof| proof as u64) << PROOF_SHIFT;
            let words = [key, visits, total.sum.to_bits(), total.squares.to_bits()];
            message.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        }
    }

    /// Adds the nodes that [`write`](Gains::write) wrote; `None` if `bytes` is something else.
    pub fn read(&mut self, bytes: &[u8]) -> Option<()> {
        let (nodes, []) = bytes.as_chunks::<{ Gains::NODE_BYTES }>() else { return None };
        let read = |node: &[u8; _]| {
            let [key, visits, sum, squares] = words(node)?;
            let total = Total { sum: f64::from_bits(sum), squares: f64::from_bits(squares) };
            (total.sum.is_finite() && total.squares.is_finite()).then_some(())?;
            let (proof, visits) = (Proof::from_code(visits >> PROOF_SHIFT), visits & MOST_VISITS);
            Some((key, Sum { visits, total, proof }))
        };
        self.extend(nodes.iter().map(read).collect::<Option<Vec<_>>>()?);
        Some(())
    }
}

/// The first `N` words of a message.
pub(crate) fn words<const N: usize>(bytes: &[u8]) -> Option<[u64; N]> {
    bytes.as_chunks().0.first_chunk().map(|words| words.map(u64::from_le_bytes))
}
