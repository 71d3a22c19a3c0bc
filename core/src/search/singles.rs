//! One leaf from each of many trees, for a device that plays a block from each.
//!
//! It is the fast path of a [`Batch`](crate::Batch) for each tree with packets of one leaf, which is its plain twin. The
//! trees share one working memory, and take their steps in turn, so that one's wait for memory is hidden by the others' work.

use std::vec::Vec;

pub use super::trail::{Terms, Trail};
use super::{Heap, Scratch};
use crate::game::{Game, Rewards, Rng, Total};
use crate::policy::Policy;
use crate::policy::choice::SIBLING_WORDS;
use crate::stop::StopReason;
use crate::tree::TreeError;
use crate::tree::block::Block;
use crate::tree::expand::Siblings;

/// The most trees that take their steps in turn.
const ABREAST: usize = 16;

/// What a gathering has found.
#[derive(Default)]
pub struct Found {
    /// Those of all its leaves.
    pub playouts: u64,
    /// Whether any tree is.
    pub is_solved: bool,
    pub is_full: bool,
}

/// Some trees, and their leaves in flight.
pub struct Singles<'t, G, P> {
    trails: Vec<Trail<'t, G, P>>,
    /// The trail that is to gather next. When a gathering is cut short, the others come first next time.
    turn: usize,
    /// Each leaf's trail, and its position. The positions beyond those are spare.
    sent: Vec<usize>,
    positions: Vec<G>,
    siblings: <Heap as Scratch>::Moves<[u64; SIBLING_WORDS]>,
}

impl<'t, G: Game, P: Policy> Singles<'t, G, P> {
    pub fn new(trails: Vec<Trail<'t, G, P>>) -> Self {
        let (sent, positions) =
            (Vec::with_capacity(trails.len()), Vec::with_capacity(trails.len()));
        Singles { trails, turn: 0, sent, positions, siblings: Heap::GROWING.moves() }
    }

    /// Backs up the leaves in flight, whose `totals` are as [`backup_blocks`](crate::Batch::backup_blocks) takes them.
    /// Then each tree that has playouts left gives a leaf that stands for so many `playouts`, until there are `most`.
    ///
    /// A tree does both while it is in the cache. After an error, this can only be dropped.
    #[cfg_attr(debug_assertions, inline(never))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn turn_over(
        &mut self,
        totals: &[Total],
        most: usize,
        playouts: u32,
        rng: &mut impl Rng,
    ) -> Result<Found, TreeError> {
        let Singles { trails, turn, sent, positions, siblings } = self;
        let players = G::Rewards::PLAYERS;
        let totals = totals.get(..sent.len() * players).ok_or(TreeError::RewardNotANumber)?;
        sent.clear();
        let (mut found, wanted) = (Found::default(), Block::new(playouts));
        let mut order = (*turn..trails.len()).chain(0..*turn).peekable();
        while order.peek().is_some() {
            let first = sent.len();
            for index in order.by_ref().take(ABREAST) {
                trails.get(index + ABREAST / 2).map(Trail::prefetch_path);
                let trail = &mut trails[index];
                if let Some(place) = trail.place {
                    let units = &mut siblings.reserve(players)?[..players];
                    trail.back_up(&totals[place as usize * players..][..players], units, rng)?;
                }
                if sent.len() == most {
                    continue;
                }
                *turn = index + 1;
                match trail.begin(wanted, sent.len() as u32) {
                    Ok(start) => {
                        match positions.get_mut(sent.len()) {
                            Some(spare) => spare.clone_from(start),
                            None => positions.push(start.clone()),
                        }
                        sent.push(index);
                    }
                    Err(reason) => found.is_solved |= reason == StopReason::Solved,
                }
            }
            // A bit for each of these leaves that is still on its way.
            let mut going = (1u32 << (sent.len() - first)) - 1;
            while going != 0 {
                let mut waiting = going;
                while waiting != 0 {
                    let bit = waiting.trailing_zeros();
                    let place = first + bit as usize;
                    let goes_on = trails[sent[place]].step(&mut positions[place], siblings, rng)?;
                    (going, waiting) =
                        (going ^ u32::from(!goes_on) << bit, waiting & (waiting - 1));
                }
            }
            for trail in sent[first..].iter().map(|&index| &trails[index]) {
                found.is_full |= trail.arrive();
                found.playouts += u64::from(trail.block.playouts(1));
            }
        }
        Ok(found)
    }

    /// The leaves in flight, each with its playouts.
    #[inline(always)]
    pub fn leaves(&self) -> impl Iterator<Item = (&G, u32)> {
        let playouts = |&trail: &usize| self.trails[trail].block.playouts(1);
        self.positions.iter().zip(self.sent.iter().map(playouts))
    }
}
