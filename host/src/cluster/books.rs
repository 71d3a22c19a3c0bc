//! Which of a tree's playouts are its own.
//!
//! A rank merges only while no thread searches, so no visit is pending. A node's own playouts are then its counts less what was
//! imported.

use super::gains::Sum;
use super::path::Keyed;
use crate::trees::AnyNode;

/// The nodes of one tree that have imported or sent anything. Their ancestors are there too.
pub(super) type Book = Keyed<Entry>;

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub imported: Sum,
    pub sent: Sum,
    /// Whether its children's playouts were sent when its own last were.
    pub has_sent_children: bool,
    /// Whether its children hold all that the last exchange but one brought for them.
    pub is_current: bool,
    /// The key of the child whose mean is raised, or 0.
    pub favourite: u64,
}

pub(super) fn own(book: &Book, node: &AnyNode<'_>, key: u64) -> Sum {
    Sum::of(node) - book.get(&key).map_or(Sum::default(), |entry| entry.imported)
}
