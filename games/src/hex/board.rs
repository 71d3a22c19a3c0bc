//! A position, and the rules.

use core::array;
use core::hash::{Hash, Hasher};

use pleach_core::{Game, RewardRange, Turn};

use super::connection::Shape;
use super::{Error, MAX_SIZE, MIN_SIZE, Move, WORDS};
use crate::Colour;
use crate::keys::key_of;
use crate::tuned::light_playouts;

/// A position of Hex. The winner's reward is 1 and the loser's is 0.
///
/// Its playouts are uniformly random, never swap, and run on the widest SIMD lanes present. Its
/// [heavy](crate::TunedPlayouts::HEAVY) ones also answer an intrusion into a bridge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Hex {
    /// A bitboard for each colour.
    pub(super) stones: [[u64; WORDS]; 2],
    pub(super) empty_cells: u16,
    pub(super) size: u8,
    pub(super) mover: Colour,
    /// Two bits for each colour say whether it has a stone on each of its own edges. Without both there
    /// is no need to look for a chain.
    edges: u8,
    swap: Swap,
    last: Last,
}

/// The latest stone, or the swap if none is known. It guides the search, and is no part of the position.
#[derive(Clone, Copy, Debug, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Last(Move);

impl PartialEq for Last {
    fn eq(&self, _: &Last) -> bool {
        true
    }
}

impl Hash for Last {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

const _: () = assert!(size_of::<Hex>() == 104);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Swap {
    Off,
    Unused,
    Used,
}

impl Hex {
    /// An empty board of 2x2 to 19x19, with Black to move and no swap rule.
    pub fn new(size: usize) -> Result<Hex, Error> {
        if !(MIN_SIZE..=MAX_SIZE).contains(&size) {
            return Err(Error::Size(size));
        }
        Ok(Hex::empty(size as u8, Swap::Off))
    }

    fn empty(size: u8, swap: Swap) -> Hex {
        let empty_cells = u16::from(size).pow(2);
        Hex {
            stones: [[0; WORDS]; 2],
            empty_cells,
            size,
            mover: Colour::Black,
            edges: 0,
            swap,
            last: Last(Move::SWAP),
        }
    }

    /// Sets whether White may answer the first move with [`Move::SWAP`].
    #[must_use]
    pub fn with_swap_rule(mut self, on: bool) -> Hex {
        self.swap = if on { Swap::Unused } else { Swap::Off };
        self
    }

    /// Whether the game is played with the swap rule.
    pub fn has_swap_rule(&self) -> bool {
        self.swap != Swap::Off
    }

    /// The side of the board.
    pub fn size(&self) -> usize {
        self.size.into()
    }

    /// Whose turn it is, or would be if the game were not over.
    pub fn to_move(&self) -> Colour {
        self.mover
    }

    /// Gives the turn to `colour`, to set up a position.
    pub fn set_to_move(&mut self, colour: Colour) {
        self.mover = colour;
    }

    /// The stone on a cell, counted from 0 in the north-west; `None` if it is empty or off the board.
    pub fn stone(&self, column: u8, row: u8) -> Option<Colour> {
        let cell = (column < self.size && row < self.size).then(|| self.cell(column, row))?;
        let has =
            |colour: &Colour| self.stones[*colour as usize][cell / 64] >> (cell % 64) & 1 == 1;
        [Colour::Black, Colour::White].into_iter().find(has)
    }

    /// Puts a stone on a cell or clears it, to set up a position.
    pub fn set_stone(&mut self, cell: Move, stone: Option<Colour>) -> Result<(), Error> {
        let (old, size) = (*self, self.size);
        if cell.column.max(cell.row) >= size {
            return Err(Error::OffBoard { size: self.size() });
        }
        *self = Hex::empty(size, old.swap);
        for (column, row) in (0..size).flat_map(|column| (0..size).map(move |row| (column, row))) {
            if let Some(colour) =
                if cell == Move::at(column, row) { stone } else { old.stone(column, row) }
            {
                self.mover = colour;
                self.place(column, row);
            }
        }
        (self.mover, self.last) = (old.mover, Last(Move::SWAP));
        Ok(())
    }

    /// The colour whose edges are joined, if any.
    #[inline]
    pub fn winner(&self) -> Option<Colour> {
        let won =
            |colour: &Colour| self.edges >> (2 * *colour as u8) & 3 == 3 && self.has_chain(*colour);
        [Colour::Black, Colour::White].into_iter().find(won)
    }

    fn has_chain(&self, colour: Colour) -> bool {
        let shape = Shape(self.size);
        // White has a chain exactly if Black would have none even with all the empty cells.
        let black: [u64; WORDS] = match colour {
            Colour::Black => self.stones[0],
            Colour::White => array::from_fn(|word| shape.cells(word) & !self.stones[1][word]),
        };
        shape.joins(black) == (colour == Colour::Black)
    }

    /// The stones of a colour. Cell `row * size + column` is that bit of the words, from the lowest.
    #[inline]
    pub fn bitboard(&self, colour: Colour) -> &[u64] {
        &self.stones[colour as usize][..Shape(self.size).words()]
    }

    /// Plays `mv` if it is legal, and otherwise says why not.
    pub fn try_play(&mut self, mv: Move) -> Result<(), Error> {
        if let Some(winner) = self.winner() {
            return Err(Error::GameOver(winner));
        }
        match mv.cell() {
            None if self.swap == Swap::Off => return Err(Error::NoSwapRule),
            None if !self.can_swap() => return Err(Error::SwapOutOfTurn),
            None => (),
            Some((column, row)) if column.max(row) >= self.size => {
                return Err(Error::OffBoard { size: self.size() });
            }
            Some((column, row)) => {
                if let Some(colour) = self.stone(column, row) {
                    return Err(Error::Occupied(colour));
                }
            }
        }
        self.play(mv);
        Ok(())
    }

    /// The opponent's stone that the mover is to answer.
    #[inline]
    pub(super) fn last_stone(&self) -> Option<Move> {
        let (column, row) = self.last.0.cell()?;
        (self.stone(column, row) == Some(self.mover.opponent())).then_some(self.last.0)
    }

    #[inline(always)]
    pub(super) fn cell(&self, column: u8, row: u8) -> usize {
        usize::from(row) * usize::from(self.size) + usize::from(column)
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn can_swap(&self) -> bool {
        self.swap == Swap::Unused
            && self.mover == Colour::White
            && self.empty_cells + 1 == u16::from(self.size).pow(2)
            && self.stones[1] == [0; WORDS]
    }

    /// Whether White may swap now, or after the first move.
    pub(super) fn swap_is_to_come(&self) -> bool {
        let is_empty = self.empty_cells == u16::from(self.size).pow(2);
        self.can_swap() || (self.swap == Swap::Unused && is_empty && self.mover == Colour::Black)
    }

    /// Puts a stone of the mover's on an empty cell, and passes the turn.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn place(&mut self, column: u8, row: u8) {
        let (cell, side) = (self.cell(column, row), self.mover as usize);
        let line = if self.mover == Colour::Black { row } else { column };
        self.stones[side][cell / 64] |= 1 << (cell % 64);
        self.edges |= (u8::from(line == 0) | u8::from(line + 1 == self.size) << 1) << (2 * side);
        self.last = Last(Move::at(column, row));
        self.empty_cells -= 1;
        self.mover = self.mover.opponent();
    }

    #[cold]
    fn swap_pieces(&mut self) {
        let (black, size) = (self.stones[0], self.size());
        let word = black.iter().position(|&word| word != 0).expect("a swap follows a black stone");
        let cell = word * 64 + black[word].trailing_zeros() as usize;
        *self = Hex { mover: Colour::White, ..Hex::empty(self.size, Swap::Used) };
        self.place((cell / size) as u8, (cell % size) as u8);
    }

    /// Bit `c` says whether column `c` of `row` is empty.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(super) fn empty_columns(&self, row: u8) -> u32 {
        self.columns(row, |word| !(self.stones[0][word] | self.stones[1][word]))
    }

    /// One row of a bitboard.
    #[inline(always)]
    pub(super) fn columns(&self, row: u8, bitboard: impl Fn(usize) -> u64) -> u32 {
        let start = self.cell(0, row);
        let (word, next) = (start / 64, (start / 64 + 1).min(WORDS - 1));
        let both = u128::from(bitboard(next)) << 64 | u128::from(bitboard(word));
        (both >> (start % 64)) as u32 & ((1 << self.size) - 1)
    }
}

/// The rewards of a finished game.
#[inline(always)]
pub(super) fn outcome(black_wins: bool) -> [f32; 2] {
    [u8::from(black_wins).into(), u8::from(!black_wins).into()]
}

impl Game for Hex {
    type Move = Move;
    type Rewards = [f32; 2];

    #[inline(always)]
    fn turn(&self) -> Turn {
        if self.winner().is_some() { Turn::Over } else { Turn::Player(self.mover as u8) }
    }

    #[inline(always)]
    fn legal_moves(&self, mut each: impl FnMut(Move)) {
        for row in 0..self.size {
            let mut columns = self.empty_columns(row);
            while columns != 0 {
                each(Move::at(columns.trailing_zeros() as u8, row));
                columns &= columns - 1;
            }
        }
        if self.can_swap() {
            each(Move::SWAP);
        }
    }

    #[inline(always)]
    fn play(&mut self, mv: Move) {
        if mv == Move::SWAP { self.swap_pieces() } else { self.place(mv.column, mv.row) }
    }

    fn rewards(&self) -> [f32; 2] {
        self.winner().map_or([0.5; 2], |winner| outcome(winner == Colour::Black))
    }

    fn cache_key(&self) -> Option<u64> {
        let rest =
            u32::from_le_bytes([self.size, self.mover as u8, self.swap_is_to_come().into(), 0]);
        let stones = self.bitboard(Colour::Black).iter().chain(self.bitboard(Colour::White));
        Some(key_of(stones.copied().chain([rest.into()])))
    }

    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0).with_resolution(0)
    }

    #[cfg(feature = "learned")]
    #[inline]
    fn priors(&self) -> impl FnMut(Move) -> f32 {
        super::learned::priors::Weights::built_in().priors(self)
    }

    #[cfg(not(feature = "learned"))]
    #[inline]
    fn priors(&self) -> impl FnMut(Move) -> f32 {
        let priors = super::priors::Priors::of(self);
        move |mv| priors.weight(mv)
    }

    #[inline(always)]
    fn move_numbers(&self) -> usize {
        self.size().pow(2)
    }

    #[inline(always)]
    fn move_number(&self, mv: Move) -> Option<usize> {
        mv.cell().map(|(column, row)| self.cell(column, row))
    }

    light_playouts!();
}
