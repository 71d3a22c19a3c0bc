//! Families that begin with a node's likeliest moves, under a [`Shortlist`](crate::Shortlist).
//!
//! A family cannot grow. So a shortlist ends with a *stub*, which is no move, and whose own children are the other moves:
//!
//! ```text
//! node -> [ a  b  c  stub ]       The stub's prior is minus the other moves' share, and its code is their number.
//!                     '--> [ d  e  f  g  h  i ]
//! ```
//!
//! A stub is claimed and given its family as any node is. But no playout enters it: the policy chooses among both families at once.

use core::ops::Range;

use super::children::Children;
use super::columns::Priors;
use super::expand::{Claim, new_family};
use super::pool::Pool;
use super::view::View;
use super::{Columns, TreeError};
use crate::game::{Game, Move, Rng, Turn};
use crate::policy::Policy;
use crate::sync::Ordering;

impl Pool<'_> {
    /// The children of `node`.
    #[inline(always)]
    pub fn children(&self, node: usize) -> Children {
        self.children_from(self.link(node).children())
    }

    /// The children of the node whose link shows this `family`.
    #[inline(always)]
    pub fn children_from(&self, family: Range<usize>) -> Children {
        if family.is_empty() || !self.is_stub(family.end - 1) {
            return Children::whole(family);
        }
        let link = self.link(family.end - 1);
        let missing = if link.children().is_empty() { link.code() as usize } else { 0 };
        Children { first: family.start..family.end - 1, rest: link.children(), missing }
    }

    #[inline(always)]
    pub fn is_stub(&self, slot: usize) -> bool {
        self.has_shortlists && self.priors.get(slot).is_some_and(f32::is_sign_negative)
    }

    /// The part of their parent's priors that `children` have between them.
    #[inline(always)]
    pub fn share_of(&self, children: &Children) -> f32 {
        match children.missing {
            0 => 1.0,
            _ => 1.0 + Priors::of(&self.priors.0[children.first.end]),
        }
    }
}

/// Writes a family of the likeliest `moves` of a `position`, and a stub; or none, if the pool is full. The first `count` of the `words` are
/// the codes of all its moves, and as many again are working memory.
#[inline(always)]
pub(super) fn write<G: Game>(
    pool: &Pool<'_>,
    position: &G,
    (words, count): (&mut [u64], usize),
    moves: usize,
) -> Range<usize> {
    let (codes, keys) = words[..2 * count].split_at_mut(count);
    let mut weigh = Priors::of_game(position);
    for (index, (key, &code)) in keys.iter_mut().zip(&*codes).enumerate() {
        *key = u64::from(!weigh(G::Move::decode(code)).to_bits()) << 32 | index as u64;
    }
    let Some((family, home)) = new_family::<G::Move>(pool, moves + 1) else { return 0..0 };
    share_out(pool, family.clone(), keys);
    for (word, &key) in home.iter().zip(&keys[..moves]) {
        word.store(codes[key as u32 as usize], Ordering::Relaxed);
    }
    pool.links[family.end - 1].store((count - moves) as u64, Ordering::Relaxed);
    family
}

/// Brings the least of the `keys` to the front, in order, and gives the `family` their priors. A key is a move's inverted weight above
/// its place.
fn share_out(pool: &Pool<'_>, family: Range<usize>, keys: &mut [u64]) {
    let (weight, count) = (|key: &u64| f64::from(f32::from_bits(!(key >> 32) as u32)), keys.len());
    let total: f64 = keys.iter().map(weight).sum();
    let (likeliest, ..) = keys.select_nth_unstable(family.len() - 1);
    likeliest.sort_unstable();
    let (words, mut left) = (&pool.priors.0[family], 1.0);
    for (word, key) in words.iter().zip(&*likeliest) {
        let prior = if total > 0.0 { weight(key) / total } else { 1.0 / count as f64 };
        word.store(Priors::word(prior as f32), Ordering::Relaxed);
        left -= prior;
    }
    words[likeliest.len()].store(Priors::word(-(left as f32).abs()), Ordering::Relaxed);
}

/// The moves of the shortlist that `node` is to begin with, if any. Its `position` has `count` in all.
#[inline(always)]
pub(super) fn moves_at<G: Game, P: Policy>(
    tree: &View<'_, G, P>,
    node: usize,
    position: &G,
    count: usize,
) -> Option<usize> {
    let Columns { shortlist, shortlist_visits, .. } = tree.policy.columns();
    let visits = || tree.shared.packing.visits(tree.pool.stats[node].load(Ordering::Relaxed));
    let saves = shortlist > 0 && count > usize::from(shortlist) + 1;
    // The game's priors say nothing of an evaluator's that are still to come.
    let is_given = || tree.shared.is_given_priors.load(Ordering::Relaxed) != 0;
    (saves && visits() < shortlist_visits && !is_given() && position.turn() != Turn::Chance)
        .then_some(shortlist.into())
}

/// The children of a node whose link shows this `family`. They are [completed](complete) first if it has had enough `visits`, or if
/// there is nothing left to search on its shortlist.
#[inline(always)]
pub(crate) fn to_choose_from<G: Game, P: Policy>(
    tree: &View<'_, G, P>,
    family: Range<usize>,
    visits: u32,
    position: &G,
    rng: &mut impl Rng,
) -> Result<Children, TreeError> {
    let Columns { shortlist: 1.., shortlist_visits, .. } = tree.policy.columns() else {
        return Ok(Children::whole(family));
    };
    let children = tree.pool.children_from(family.clone());
    let is_spent = |child| tree.proof(child).is_some() || tree.pool.priors.get(child) == Some(0.0);
    if children.missing == 0 || (visits < shortlist_visits && !children.clone().all(is_spent)) {
        return Ok(children);
    }
    complete(&tree.pool, &children, position, rng)?;
    Ok(tree.pool.children_from(family))
}

/// Gives slots to the moves of `position` that its `children` lack, unless another thread is doing so or the pool is full.
#[inline(never)]
pub(crate) fn complete<G: Game>(
    pool: &Pool<'_>,
    children: &Children,
    position: &G,
    rng: &mut impl Rng,
) -> Result<(), TreeError> {
    let (stub, is_due) = (children.first.end, children.missing > 0 && !pool.cursor.is_full());
    let claim = is_due.then(|| Claim::new(pool, stub, pool.link(stub))).flatten();
    let Some(mut claim) = claim else { return Ok(()) };
    // Most moves are told from those of the shortlist by one bit.
    let bit = |mv: G::Move| 1u64 << (mv.encode().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58);
    let listed = || children.first.clone().map(|child| pool.last_move::<G::Move>(child));
    let bits = listed().fold(0, |bits, mv| bits | bit(mv));
    let is_missing = |mv| bits & bit(mv) == 0 || listed().all(|other| other != mv);
    let rest = claim.write_some(pool, position, children.missing, is_missing, rng)?;
    let (share, mut weigh) = (1.0 - pool.share_of(children), Priors::of_game(position));
    pool.priors.share(Children::whole(rest), share, false, |child| weigh(pool.last_move(child)))
}
