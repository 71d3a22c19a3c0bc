//! Gathering in a tree whose nodes can [get more children](Families): with hidden information, or sampled moves.
//!
//! Each playout of the packet goes down alone, since each may have other moves to choose from. Evaluating, backing up and
//! cancelling are those of `iteration.rs`.

use super::scratch::first_items;
use super::{Batch, Buffer, Scratch};
use crate::game::{Families, Game, MAX_MOVES, Move, Rewards, Rng, Turn, random_outcome};
use crate::policy::Policy;
use crate::policy::scattered::{self, Rival};
use crate::random::shuffle;
use crate::sync::Ordering;
use crate::tree::TreeError;
use crate::tree::columns::Gain;
use crate::tree::expand::{Siblings, list_codes};
use crate::tree::pool::ROOT;
use crate::tree::step::{Fate, Step};
use crate::tree::view::View;

/// A dealt node with so many children gets no more, since each playout reads them all. Its moves seldom come again, and teach little.
const MOST_DEALT: usize = 4096;

impl<G: Game, P: Policy, S: Scratch> Batch<'_, G, P, S> {
    /// Takes each playout of a new packet from the root to its leaf.
    #[inline(never)]
    pub(super) fn send_each(&mut self, rng: &mut impl Rng) -> Result<(), TreeError> {
        for leaf in 0..self.packet.leaves {
            self.packet.enter_root(&self.tree, leaf..leaf + 1);
            self.packet.positions[leaf].start_descent(rng);
            let mut depth = 0;
            while let Some((child, viewpoint)) = self.choose(leaf, rng)?
                && self.go_to(leaf, child, viewpoint)
            {
                depth += 1;
            }
            if depth > self.deepest {
                self.deepest = depth;
                self.tree.shared.reach(depth);
            }
        }
        Ok(())
    }

    /// The child to which a playout goes from the last step, and that child's point of view; `None` if it stays there.
    fn choose(
        &mut self,
        leaf: usize,
        rng: &mut impl Rng,
    ) -> Result<Option<(usize, u8)>, TreeError> {
        let Batch { tree, packet, siblings, .. } = self;
        let step = packet.steps[packet.entered - 1];
        let (Fate::Waiting { visits_before }, node) = (step.fate, step.node as usize) else {
            return Ok(None);
        };
        packet.steps[packet.entered - 1].fate = Fate::Here { visits_before };
        packet.settle(node, leaf..leaf + 1);
        let (position, playouts) = (&packet.positions[leaf], packet.block.playouts(1));
        tree.note_gain(node, position)?;
        let (turn, before) = (position.turn(), visits_before.0);
        let is_young = node != ROOT && before < tree.shared.expand_after;
        if turn == Turn::Over || (is_young && tree.pool.link(node).children().is_empty()) {
            return Ok(None);
        }

        let visits = before + playouts;
        let count = match G::FAMILIES {
            Families::Dealt => dealt(tree, node, position, (visits, playouts), siblings, rng)?,
            _ => widened(tree, node, position.width_after(before), visits, siblings)?,
        };
        let (rivals, words) = siblings.words().split_at_mut(count);
        let mut slots = rivals.iter().map(|&word| Rival(word).slot());
        Ok(match turn {
            _ if rivals.is_empty() => None,
            Turn::Player(player) if usize::from(player) >= G::Rewards::PLAYERS => {
                return Err(TreeError::UnknownPlayer { player, players: G::Rewards::PLAYERS });
            }
            Turn::Player(player) => {
                let weight = if node == ROOT { 1.0 } else { tree.visit_weight() };
                Some((scattered::best(tree, position, (rivals, words), weight), player))
            }
            _ if G::FAMILIES == Families::Dealt => {
                let outcome = random_outcome(position, rng)?;
                slots.find(|&slot| outcome == tree.pool.last_move(slot)).zip(Some(step.viewpoint))
            }
            // Sampled outcomes are equally likely, so they share the visits evenly.
            _ => {
                let stats = |slot: usize| tree.pool.stats[slot].load(Ordering::Relaxed);
                let least = slots.min_by_key(|&slot| tree.shared.packing.visits(stats(slot)));
                least.zip(Some(step.viewpoint))
            }
        })
    }

    /// Takes a playout from the last step to a `child`, through the spare children on the way. Returns false if there is no
    /// room for those steps.
    fn go_to(&mut self, leaf: usize, child: usize, viewpoint: u8) -> bool {
        let Batch { tree, packet, .. } = self;
        let (pool, first) = (&tree.pool, packet.entered);
        // Each later playout needs a step at the root.
        let room = packet.steps.capacity() - (packet.leaves - leaf - 1);
        let mut end = first;
        for family in pool.chain(packet.steps[first - 1].node as usize) {
            let node = if family.contains(&child) { Some(child) } else { pool.spare(family) };
            let steps =
                (end < room).then(|| first_items(&mut packet.steps, end + 1, || Step::BLANK));
            let Some((node, steps)) = node.zip(steps.flatten()) else { return false };
            steps[end] =
                Step { node: node as u32, start: leaf as u16, count: 1, viewpoint, ..Step::BLANK };
            end += 1;
            if node == child {
                break;
            } else if G::STEP_REWARDS {
                pool.gains::<G>().set(node, Gain { rewards: G::Rewards::all(0.0), discount: 1.0 });
            }
        }
        packet.positions[leaf].play(pool.last_move(child));
        packet.enter(tree, end - first);
        // No step is left waiting for a later pass, or passes for a choice among adjacent children.
        packet.steps[first - 1..end - 1].iter_mut().for_each(|step| step.fate = Fate::Chance);
        true
    }
}

/// Starts the words of `siblings` with a [`Rival`] for each move that is legal in `position`, and counts them. Children are made if need be. There are none if one could not be
/// made, since a choice among the rest would favour them. The node has `visits`, with these `playouts`.
fn dealt<G: Game, P>(
    tree: &View<'_, G, P>,
    node: usize,
    position: &G,
    (visits, playouts): (u32, u32),
    siblings: &mut impl Siblings,
    rng: &mut impl Rng,
) -> Result<usize, TreeError> {
    let (pool, count) = (&tree.pool, list_codes(position, &mut [])?);
    let (rivals, rest) = siblings.reserve(count)?.split_at_mut(count);
    let (is_found, rest) = rest.split_at_mut(count);
    let (codes, missing) = rest.split_at_mut(count);
    list_codes(position, codes)?;
    codes.sort_unstable();
    if codes.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err(TreeError::Mismatch(
            "two legal moves of a position are equal, or hash alike: list each once, and give equal cards one greater chance_weight",
        ));
    }
    is_found.fill(0);
    let (mut end, mut found, mut read) = (node, 0, 0);
    loop {
        let link = pool.link(end);
        let mut family = link.children();
        if family.is_empty() && read < MOST_DEALT {
            let lacking = codes.iter().zip(&*is_found).filter(|(_, is_found)| **is_found == 0);
            missing.iter_mut().zip(lacking).for_each(|(place, (code, _))| *place = *code);
            shuffle(count - found, rng, |a, b| missing.swap(a, b));
            family = pool.lengthen::<G>(end, link, &missing[..count - found])?;
        }
        for child in family.clone() {
            if let Ok(index) = codes.binary_search(&pool.last_move::<G::Move>(child).encode())
                && is_found[index] == 0
            {
                (is_found[index], rivals[found]) = (1, child as u64);
                found += 1;
            }
        }
        read += family.len();
        match pool.spare(family.clone()) {
            _ if node == ROOT && (found, family.len()) != (count, count) => {
                return Err(Families::OTHER_MOVES);
            }
            _ if found == count => break,
            Some(spare) => end = spare,
            None => return Ok(0),
        }
    }
    let is_choice = node != ROOT && position.turn() != Turn::Chance;
    for word in &mut *rivals {
        let slot = *word as usize;
        *word = Rival::new(
            slot,
            if is_choice { pool.offers::<G>().add(slot, playouts) } else { visits },
        )
        .0;
    }
    Ok(count)
}

/// Like [`dealt`], for the children of `node` with codes below `width`, or as many of them as could be made. It has these `visits`.
fn widened<G: Game, P>(
    tree: &View<'_, G, P>,
    node: usize,
    width: u32,
    visits: u32,
    siblings: &mut impl Siblings,
) -> Result<usize, TreeError> {
    let (pool, width) = (&tree.pool, (width as usize).clamp(1, MAX_MOVES - 1));
    let (rivals, missing) = siblings.reserve(width)?.split_at_mut(width);
    let (mut end, mut found) = (Some(node), 0);
    while let Some(holder) = end.filter(|_| found < width) {
        let link = pool.link(holder);
        let mut family = link.children();
        if family.is_empty() {
            // The children at least double, so that the chain stays short.
            let missing = &mut missing[..(width - found).max(found)];
            missing.iter_mut().zip(found as u64..).for_each(|(place, code)| *place = code);
            family = pool.lengthen::<G>(holder, link, missing)?;
        }
        for child in family.clone() {
            if pool.last_move::<G::Move>(child).encode() < width as u64 {
                rivals[found] = Rival::new(child, visits).0;
                found += 1;
            }
        }
        end = pool.spare(family);
    }
    Ok(found)
}
