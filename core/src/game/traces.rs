//! Who played which move first in each playout of a packet.
//!
//! A word has a bit for each of 64 playouts, so that a move's all-moves-as-first counts over any
//! part of the packet are a mask and a count of ones. For each 64 playouts there are:
//!
//! ```text
//! [ move 0: player 0, player 1 ... | move 1 ... | ... | bit 0 of the rewards: player 0 ... | bit 1 ... ]
//! ```

use core::ops::Range;

/// The bits of a reward in units, at the finest resolution.
const REWARD_BITS: usize = 17;

/// The moves of a packet's playouts, by their [numbers](crate::Game::move_number), which an evaluator
/// records for a policy such as [`Rave`](crate::Rave). A playout with no record still counts with
/// the moves that it made inside the tree.
pub struct Traces<'a> {
    words: &'a mut [u64],
    numbers: usize,
    players: usize,
}

impl<'a> Traces<'a> {
    /// The words of memory that the traces of so many playouts take.
    pub const fn words(playouts: usize, move_numbers: usize, players: usize) -> usize {
        playouts.div_ceil(64) * (move_numbers + REWARD_BITS) * players
    }

    /// Traces in `words`, which must be zero before the first record. What does not fit is not kept.
    #[inline(always)]
    pub fn new(words: &'a mut [u64], move_numbers: usize, players: usize) -> Self {
        Traces { words, numbers: move_numbers, players }
    }

    /// Notes that `player` made the move `number` in the playout of the leaf at index `leaf`, unless
    /// somebody made it earlier.
    #[inline(always)]
    pub fn record(&mut self, leaf: usize, player: u8, number: usize) {
        let row = self.row(leaf / 64, number);
        if let Some(row) = self.words.get_mut(row).filter(|_| number < self.numbers) {
            let taken = row.iter().fold(0, |all, word| all | word);
            if let Some(word) = row.get_mut(usize::from(player)) {
                *word |= 1 << (leaf % 64) & !taken;
            }
        }
    }

    /// Notes a bitboard of moves, in which bit `b` of word `w` is the number `64 * w + b`. No other
    /// player may have any of them.
    #[inline(always)]
    pub fn record_all(&mut self, leaf: usize, player: u8, moves: impl IntoIterator<Item = u64>) {
        let rows = self.row(leaf / 64, 0).start..self.row(leaf / 64, self.numbers).start;
        let rows = self.words.get_mut(rows).filter(|_| usize::from(player) < self.players);
        let rows = rows.unwrap_or_default();
        for (word, mut bits) in moves.into_iter().enumerate() {
            while bits != 0 {
                let number = 64 * word + bits.trailing_zeros() as usize;
                if let Some(mask) = rows.get_mut(number * self.players + usize::from(player)) {
                    *mask |= 1 << (leaf % 64);
                }
                bits &= bits - 1;
            }
        }
    }

    /// Who first made the move `number` in that playout.
    pub fn player(&self, leaf: usize, number: usize) -> Option<u8> {
        let row = self.words.get(self.row(leaf / 64, number)).filter(|_| number < self.numbers)?;
        row.iter().position(|word| word >> (leaf % 64) & 1 == 1).map(|player| player as u8)
    }

    #[inline(always)]
    fn row(&self, chunk: usize, number: usize) -> Range<usize> {
        let start = (chunk * (self.numbers + REWARD_BITS) + number) * self.players;
        start..start + self.players
    }

    /// Notes what `player` earned in a playout, in units.
    #[inline(always)]
    pub(crate) fn set_reward(&mut self, leaf: usize, player: usize, mut units: u32) {
        while units != 0 {
            let row = self.row(leaf / 64, self.numbers + units.trailing_zeros() as usize);
            self.words[row.start + player] |= 1 << (leaf % 64);
            units &= units - 1;
        }
    }

    /// Notes a move that came before all that are recorded of these `leaves`.
    #[inline(always)]
    pub(crate) fn prepend(&mut self, leaves: Range<usize>, player: u8, number: usize) {
        for (chunk, part) in chunks(leaves).filter(|_| number < self.numbers) {
            let row = self.row(chunk, number);
            let row = &mut self.words[row];
            row.iter_mut().for_each(|word| *word &= !part);
            row[usize::from(player)] |= part;
        }
    }

    /// In how many of `leaves` the `player` was first to make the move `number`, and what it earned
    /// in those, in units of at most `resolution` bits.
    #[inline(always)]
    pub(crate) fn count(
        &self,
        leaves: Range<usize>,
        player: u8,
        number: usize,
        resolution: u32,
    ) -> (u32, u64) {
        let (mut playouts, mut units) = (0, 0);
        for (chunk, part) in chunks(leaves).filter(|_| number < self.numbers) {
            let word = |number| self.words[self.row(chunk, number).start + usize::from(player)];
            let made = word(number) & part;
            playouts += made.count_ones();
            for bit in 0..resolution as usize + 1 {
                units += u64::from((made & word(self.numbers + bit)).count_ones()) << bit;
            }
        }
        (playouts, units)
    }
}

/// Each 64 playouts that hold some of `leaves`, and the mask of those.
#[inline(always)]
fn chunks(leaves: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    (leaves.start / 64..leaves.end.div_ceil(64)).map(move |chunk| {
        let from = |leaf: usize| u64::MAX.unbounded_shl(leaf.saturating_sub(64 * chunk) as u32);
        (chunk, from(leaves.start) & !from(leaves.end))
    })
}
