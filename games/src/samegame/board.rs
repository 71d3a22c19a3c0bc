//! A position, and the rules.

use pleach_core::{Game, RewardRange, Rng, Turn, random_below};

use super::groups::{Grid, Group};
use super::{Error, MAX_COLOURS, MAX_SIZE, Move};
use crate::TunedPlayouts;
use crate::keys::key_of;

pub(super) const CLEARING_BONUS: i32 = 1000;

/// A position of SameGame, with the moves that led to it. The one player's reward is the score.
///
/// A playout leaves the position at its end, so that a good one's [moves](SameGame::moves) can be
/// kept. Search it with a policy that needs no tight range of rewards, such as `Sem` or `SpMcts`.
/// Its [heavy](TunedPlayouts::HEAVY) playouts hold the commonest colour back.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SameGame {
    pub(super) grid: Grid,
    /// The blocks left of each colour, from colour 1.
    pub(super) left: [u16; MAX_COLOURS as usize],
    points: i32,
    width: u8,
    height: u8,
    penalty: bool,
    played: u8,
    #[cfg_attr(feature = "serde", serde(with = "serde_big_array::BigArray"))]
    moves: [Move; MAX_SIZE * MAX_SIZE / 2],
}

#[inline(always)]
pub(super) fn worth(blocks: u16) -> i32 {
    (i32::from(blocks) - 2).pow(2)
}

impl SameGame {
    /// A grid in which `colour(block)` is each block's colour, from 1, or 0 where there is none.
    pub fn new(
        width: usize,
        height: usize,
        mut colour: impl FnMut(Move) -> u8,
    ) -> Result<SameGame, Error> {
        if ![width, height].iter().all(|side| (1..=MAX_SIZE).contains(side)) {
            return Err(Error::Size { width, height });
        }
        let mut game = SameGame {
            grid: Grid::default(),
            left: [0; _],
            points: 0,
            width: width as u8,
            height: height as u8,
            penalty: true,
            played: 0,
            moves: [Move { column: 0, row: 0 }; _],
        };
        for block in (0..width as u8)
            .flat_map(|column| (0..height as u8).map(move |row| Move { column, row }))
        {
            let support = match block {
                Move { column: 0, row: 0 } => None,
                Move { column, row: 0 } => Some(Move { column: column - 1, row: 0 }),
                Move { column, row } => Some(Move { column, row: row - 1 }),
            };
            match colour(block) {
                0 => (),
                colour if colour > MAX_COLOURS => return Err(Error::Colours(colour)),
                _ if support.is_some_and(|other| game.colour(other).is_none()) => {
                    return Err(Error::Unsettled(block));
                }
                colour => {
                    game.grid.add(block, colour);
                    game.left[usize::from(colour) - 1] += 1;
                }
            }
        }
        Ok(game)
    }

    /// A full grid in which each block has one of `colours` at random.
    pub fn random(
        width: usize,
        height: usize,
        colours: u8,
        rng: &mut impl Rng,
    ) -> Result<SameGame, Error> {
        if !(1..=MAX_COLOURS).contains(&colours) {
            return Err(Error::Colours(colours));
        }
        SameGame::new(width, height, |_| 1 + random_below(colours.into(), rng) as u8)
    }

    /// Sets whether blocks that are left at the end cost points. They do by default.
    #[must_use]
    pub fn with_penalty(mut self, on: bool) -> SameGame {
        self.penalty = on;
        self
    }

    /// The columns and the rows that the grid began with.
    pub fn size(&self) -> (usize, usize) {
        (self.width.into(), self.height.into())
    }

    /// The colour of a block, from 1; `None` if there is no block there.
    pub fn colour(&self, block: Move) -> Option<u8> {
        let within = block.column < self.width && block.row < self.height;
        within.then(|| self.grid.colour(block)).filter(|&colour| colour > 0)
    }

    /// The points so far, with the bonus or the penalty once the game is over.
    pub fn score(&self) -> i32 {
        if self.turn() == Turn::Over { self.final_score() } else { self.points }
    }

    /// The points of the moves so far, without the bonus or the penalty.
    pub fn points(&self) -> i32 {
        self.points
    }

    /// Whether points are deducted for the blocks that are left.
    pub fn has_penalty(&self) -> bool {
        self.penalty
    }

    /// One of the columns, in four planes: bit `r` of plane `p` is bit `p` of the colour in row `r`.
    #[inline]
    pub fn bit_planes(&self, column: usize) -> [u32; 4] {
        self.grid.planes(column.min(MAX_SIZE))
    }

    /// The blocks that are left.
    pub fn blocks(&self) -> usize {
        self.left.iter().map(|&blocks| usize::from(blocks)).sum()
    }

    /// Whether no block is left.
    pub fn is_cleared(&self) -> bool {
        self.left == [0; _]
    }

    /// The moves played so far.
    pub fn moves(&self) -> &[Move] {
        &self.moves[..self.played.into()]
    }

    /// Removes the group of `block` and returns its size, or says why that is not a move.
    pub fn try_play(&mut self, block: Move) -> Result<usize, Error> {
        self.colour(block).ok_or(Error::NoBlock)?;
        let group = self.grid.links().group(block);
        if group.size() < 2 {
            return Err(Error::Alone);
        }
        self.remove(&group);
        Ok(group.size().into())
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, group: &Group) {
        let (first, size) = (group.first(), group.size());
        self.left[usize::from(self.grid.colour(first)) - 1] -= size;
        self.points += worth(size);
        self.moves[usize::from(self.played)] = first;
        self.played += 1;
        self.grid.remove(group);
    }

    /// What the blocks left would be worth, if each colour were one group.
    fn worth_left(&self) -> i32 {
        self.left.iter().filter(|&&blocks| blocks > 0).map(|&blocks| worth(blocks)).sum()
    }

    pub(super) fn final_score(&self) -> i32 {
        let bonus = if self.is_cleared() { CLEARING_BONUS } else { 0 };
        self.points + bonus - if self.penalty { self.worth_left() } else { 0 }
    }
}

impl Game for SameGame {
    type Move = Move;
    type Rewards = [f32; 1];

    #[inline]
    fn turn(&self) -> Turn {
        if self.grid.links().corners() == [0; _] { Turn::Over } else { Turn::Player(0) }
    }

    fn legal_moves(&self, mut each: impl FnMut(Move)) {
        let links = self.grid.links();
        for (mut rows, column) in links.corners().into_iter().zip(0..) {
            while rows != 0 {
                let block = Move { column, row: rows.trailing_zeros() as u8 };
                if links.group(block).first() == block {
                    each(block);
                }
                rows &= rows - 1;
            }
        }
    }

    #[inline]
    fn play(&mut self, block: Move) {
        self.remove(&self.grid.links().group(block));
    }

    fn rewards(&self) -> [f32; 1] {
        [self.score() as f32]
    }

    fn cache_key(&self) -> Option<u64> {
        let rest = [
            self.points as u32,
            u32::from_le_bytes([self.width, self.height, self.penalty.into(), 0]),
        ];
        let columns = (0..self.width.into()).flat_map(|column| self.grid.planes(column));
        Some(key_of(columns.chain(rest).map(u64::from)))
    }

    /// True bounds, but far wider than the scores that occur.
    fn reward_range(&self) -> RewardRange {
        // A colour's last block costs 1, though its last two would cost nothing.
        let least = self.points - self.worth_left() - i32::from(MAX_COLOURS);
        RewardRange::new(least as f32, (self.points + self.worth_left() + CLEARING_BONUS) as f32)
    }

    #[inline]
    fn playout(&mut self, rng: &mut impl Rng) -> [f32; 1] {
        TunedPlayouts::LIGHT.run_one(self, rng)
    }

    fn playout_moves(&mut self, rng: &mut impl Rng, each: impl FnMut(Move)) -> [f32; 1] {
        self.tell_playout(TunedPlayouts::LIGHT, rng, each)
    }
}
