//! The codes of [wide](Move::WIDE) moves. A narrow move's code is in its node's link.

use crate::game::Move;
use crate::sync::{AtomicU64, Ordering};
use crate::tree::link::Link;

#[derive(Clone, Copy)]
pub(crate) struct Codes<'t>(pub &'t [AtomicU64]);

impl<'t> Codes<'t> {
    /// The move into `node`. It never changes once the node is published.
    #[inline(always)]
    pub fn get<M: Move>(self, links: &[AtomicU64], node: usize) -> M {
        M::decode(if M::WIDE {
            self.0[node].load(Ordering::Relaxed)
        } else {
            Link(links[node].load(Ordering::Relaxed)).code()
        })
    }

    /// The code of that move, for a caller that does not know its type.
    #[inline]
    pub fn code(self, links: &[AtomicU64], node: usize) -> u64 {
        if self.0.is_empty() { self.get::<u16>(links, node).into() } else { self.get(links, node) }
    }

    /// The column in which a new node's code is to be stored.
    #[inline(always)]
    pub fn home<M: Move>(self, links: &'t [AtomicU64]) -> &'t [AtomicU64] {
        if M::WIDE { self.0 } else { links }
    }

    /// The links that storing the codes will not overwrite: all of them, or none.
    #[inline(always)]
    pub fn bare_links(self, links: &'t [AtomicU64]) -> &'t [AtomicU64] {
        if self.0.is_empty() { &[] } else { links }
    }
}
