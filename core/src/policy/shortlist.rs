//! Giving a young node slots for its likeliest moves only.

use super::{Child, Parent, Policy};
use crate::error::TreeError;
use crate::tree::Columns;

/// Another policy, whose young nodes have children only for the moves with the highest [priors](crate::Game::priors). Most nodes stay
/// young and never try more than a few moves, so where there are many, this saves most of a tree's memory.
///
/// A node gets its other moves once it has had enough visits, or all on its shortlist are [proved](crate::Proof) or have a prior of 0, if the pool has room. Until then,
/// [`Node::missing_moves`](crate::Node::missing_moves) counts them, and they gain no [all-moves-as-first](Policy::AMAF) counts. The root
/// has all its moves, and so has each new node once an evaluator has [given priors](crate::Leaves::set_priors).
///
/// It goes round all other policies. The one inside must read priors and no [minimax values](crate::Minimax), and may not
/// [try all moves first](Policy::TRIES_ALL_FIRST).
///
/// ```
/// use pleach_core::{AtomicU64, Inline, Playouts, Puct, Settings, Shortlist, Streams, Tree};
/// use pleach_games::hex::Hex;
///
/// static POOL: [AtomicU64; 1 << 16] = [const { AtomicU64::new(0) }; _];
///
/// let (policy, rng) = (Shortlist::new(Puct::default(), 12), &mut Streams::new(1).take_one());
/// let mut tree = Tree::new(&POOL, Hex::new(7)?, policy, Settings::default(), rng)?;
/// tree.limit_playouts(1000);
/// tree.batch(Inline::<8, 64, 64>).search(&mut Playouts, rng, || None)?;
/// assert!(tree.root().children().any(|child| child.children().len() == 12));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shortlist<P> {
    policy: P,
    moves: u16,
    visits: u32,
}

impl<P> Shortlist<P> {
    /// A young node has so many `moves`: at least 1. About 12 suit learned priors.
    pub const fn new(policy: P, moves: u16) -> Self {
        Shortlist { policy, moves, visits: 100 }
    }

    /// The visits for which a node is young; 100 by default. At 0 every node has all its moves.
    #[must_use]
    pub const fn until_visits(mut self, visits: u32) -> Self {
        self.visits = visits;
        self
    }
}

impl<P: Policy> Policy for Shortlist<P> {
    const PRIORS: bool = true;
    const AMAF: bool = P::AMAF;
    const SIBLING_MEAN: bool = P::SIBLING_MEAN;
    const TRIES_ALL_FIRST: bool = false;
    const COLUMNS: Columns = Columns { shortlist: 1, ..Columns::of::<Self>() };

    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        self.policy.parent_term(parent)
    }

    #[inline(always)]
    fn score(&self, parent_term: f32, child: Child) -> f32 {
        self.policy.score(parent_term, child)
    }

    fn check(&self) -> Result<(), TreeError> {
        const {
            assert!(
                P::PRIORS && !P::TRIES_ALL_FIRST,
                "a shortlist needs a policy that priors lead"
            );
            assert!(
                !P::MOMENTS && !P::MINIMAX,
                "a shortlist goes with neither MOMENTS nor MINIMAX"
            );
            must_be_outermost::<P>();
        };
        TreeError::require(self.moves > 0, "a shortlist's moves", "at least 1", self.moves)?;
        self.policy.check()
    }

    #[inline(always)]
    fn columns(&self) -> Columns {
        // Never 0, so that the compiler knows that there are shortlists.
        Columns { shortlist: self.moves.max(1), shortlist_visits: self.visits, ..Self::COLUMNS }
    }
}

/// A policy round `P` would ignore its shortlist.
pub(super) const fn must_be_outermost<P: Policy>() {
    assert!(P::COLUMNS.shortlist == 0, "Shortlist goes round the other policies, not inside them");
}
