//! Giving a node its children.
//!
//! One thread claims the node, allocates a family, writes it, and publishes the link. The others do
//! not wait: to them the node is still a leaf. Children are made in random order, so that the
//! order in which a game lists its moves favours none of them.

use core::ops::Range;

use super::TreeError;
use super::link::Link;
use super::pool::Pool;
use super::shortlist;
use super::view::View;
use crate::game::moves::MAX_NARROW_CODE;
use crate::game::{Game, MAX_MOVES, Move, Rng, Turn};
use crate::policy::Policy;
use crate::random::shuffle;
use crate::sync::{AtomicU64, Ordering};

/// Working memory for the children of one node.
pub(crate) trait Siblings {
    /// The words for `count` siblings, rounded up to whole vectors.
    fn reserve(&mut self, count: usize) -> Result<&mut [u64], TreeError>;
    /// All the words reserved so far.
    fn words(&mut self) -> &mut [u64];
}

/// Expands `node`, whose link was just `link`, generating its moves once, into `siblings`. The game
/// must not be over. Returns their family, or an empty range if the node stays a leaf for now.
#[inline(always)]
pub(crate) fn buffered<G: Game, P: Policy>(
    tree: &View<'_, G, P>,
    node: usize,
    link: Link,
    position: &G,
    siblings: &mut impl Siblings,
    rng: &mut impl Rng,
) -> Result<Range<usize>, TreeError> {
    let pool = &tree.pool;
    if pool.cursor.is_full() {
        return Ok(0..0);
    }
    let Some(mut claim) = Claim::new(pool, node, link) else { return Ok(0..0) };
    let mut count = list_codes(position, siblings.words())?;
    if count > siblings.words().len() {
        siblings.reserve(count)?;
        count = list_codes(position, siblings.words())?;
    }
    let codes = &mut siblings.words()[..count];
    shuffle(count, rng, |a, b| codes.swap(a, b));
    if let Some(moves) = shortlist::moves_at(tree, node, position, count) {
        let family = shortlist::write(pool, position, (siblings.reserve(count)?, count), moves);
        claim.give(family.clone());
        return Ok(family);
    }
    let Some((children, words)) = new_family::<G::Move>(pool, count) else { return Ok(0..0) };
    words.iter().zip(codes).for_each(|(word, code)| word.store(*code, Ordering::Relaxed));
    claim.give(children.clone());
    if let Some(priors) = tree.priors() {
        priors.weigh(children.clone(), position, |child| pool.last_move(child))?;
    }
    Ok(children)
}

/// Counts the legal moves, and writes as many of their codes as fit.
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(crate) fn list_codes<G: Game>(position: &G, codes: &mut [u64]) -> Result<usize, TreeError> {
    let (mut count, mut greatest) = (0, 0);
    position.legal_moves(|mv| {
        if let Some(code) = codes.get_mut(count) {
            *code = mv.encode();
        }
        greatest = mv.encode().max(greatest);
        count += 1;
    });
    check_moves::<G::Move>(count, greatest)
}

/// Returns the `count` of a position's legal moves, unless a family cannot hold them, or their `greatest` code.
#[inline(always)]
#[doc(hidden)]
pub fn check_moves<M: Move>(count: usize, greatest: u64) -> Result<usize, TreeError> {
    match count {
        0 => Err(TreeError::NoMoves),
        moves if moves > MAX_MOVES => Err(TreeError::TooManyMoves { moves, limit: MAX_MOVES }),
        _ if !M::WIDE && greatest > MAX_NARROW_CODE => Err(TreeError::WideMove { code: greatest }),
        _ => Ok(count),
    }
}

/// The sole right to expand one node. Dropping it publishes the children that were written, or, if
/// there are none, gives the right back. So it is after an error or a panic too.
pub(crate) struct Claim<'t> {
    word: &'t AtomicU64,
    /// What the node is to be left with.
    link: Link,
}

impl<'t> Claim<'t> {
    /// Claims `node`, whose link was just `seen`.
    #[inline(always)]
    pub fn new(pool: &Pool<'t>, node: usize, seen: Link) -> Option<Self> {
        let word = &pool.links[node];
        if !seen.is_unclaimed() {
            return None;
        }
        // Relaxed: the winner reads nothing that an earlier claimant wrote, and losers read nothing.
        word.compare_exchange(seen.0, seen.claimed().0, Ordering::Relaxed, Ordering::Relaxed)
            .ok()?;
        Some(Claim { word, link: seen })
    }

    /// Claims `node`, unless its game is over.
    pub fn to_expand(pool: &Pool<'t>, node: usize, position: &impl Game) -> Option<Self> {
        (position.turn() != Turn::Over).then(|| Claim::new(pool, node, pool.link(node)))?
    }

    /// The node is to have the `children` that have been written.
    #[inline(always)]
    pub fn give(&mut self, children: Range<usize>) {
        self.link = self.link.with_children(children);
    }

    /// Leaves the node claimed, until the same batch [resumes](Claim::resume).
    #[inline(always)]
    pub fn hold(self) {
        core::mem::forget(self);
    }

    /// The claim that the caller [held](Claim::hold), unless it has given the node children since.
    pub fn resume(pool: &Pool<'t>, node: usize) -> Option<Self> {
        let link = pool.link(node);
        (link == link.claimed()).then(|| Claim { word: &pool.links[node], link: Link(link.code()) })
    }

    /// Writes the children, with equal priors and no working memory, by generating the moves twice.
    /// Returns their slots: none if the pool is full.
    pub fn write_children<G: Game>(
        &mut self,
        pool: &Pool<'_>,
        position: &G,
        rng: &mut impl Rng,
    ) -> Result<Range<usize>, TreeError> {
        if pool.cursor.is_full() {
            return Ok(0..0);
        }
        self.write_some(pool, position, list_codes(position, &mut [])?, |_| true, rng)
    }

    /// The same for the moves that are `wanted`, of which there are so many.
    #[inline(always)]
    pub fn write_some<G: Game>(
        &mut self,
        pool: &Pool<'_>,
        position: &G,
        moves: usize,
        wanted: impl Fn(G::Move) -> bool,
        rng: &mut impl Rng,
    ) -> Result<Range<usize>, TreeError> {
        let Some((children, words)) = new_family::<G::Move>(pool, moves) else { return Ok(0..0) };
        let (unfinished, mut count) =
            (Unfinished { links: &pool.links[children.clone()], first: children.start }, 0);
        position.legal_moves(|mv| {
            if wanted(mv) {
                words.get(count).inspect(|word| word.store(mv.encode(), Ordering::Relaxed));
                count += 1;
            }
        });
        if count != words.len() {
            return Err(TreeError::ChangingMoves);
        }
        core::mem::forget(unfinished);
        shuffle(count, rng, |a, b| {
            let code = words[a].load(Ordering::Relaxed);
            words[a].store(words[b].load(Ordering::Relaxed), Ordering::Relaxed);
            words[b].store(code, Ordering::Relaxed);
        });
        self.give(children.clone());
        Ok(children)
    }
}

impl Drop for Claim<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        // Release: partner of the Acquire in `Pool::link`.
        self.word.store(self.link.0, Ordering::Release);
    }
}

/// A family whose moves are being written. If the game fails or panics meanwhile, dropping this makes the
/// family its own parent: no playout reaches it, the checker can account for it, and compaction frees it.
struct Unfinished<'t> {
    links: &'t [AtomicU64],
    first: usize,
}

impl Drop for Unfinished<'_> {
    fn drop(&mut self) {
        let mut link = Link(0).with_children(self.first..self.first + self.links.len()).0;
        self.links
            .iter()
            .for_each(|word| word.store(core::mem::take(&mut link), Ordering::Relaxed));
    }
}

/// Allocates `count` untried nodes, which no other thread can see yet. Returns their slots, and the
/// words that the caller must set to the codes of their moves.
#[inline(always)]
pub(super) fn new_family<'t, M: Move>(
    pool: &Pool<'t>,
    count: usize,
) -> Option<(Range<usize>, &'t [AtomicU64])> {
    let slots = pool.allocate(count)?;
    pool.clear(slots.clone());
    Some((slots.clone(), &pool.codes.home::<M>(pool.links)[slots]))
}
