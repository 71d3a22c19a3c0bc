//! A position, and the rules.

use pleach_core::{Game, RewardRange, Turn};

use super::{Error, Move, rays};
use crate::Colour;
use crate::colour::rewards_by_margin;
use crate::keys::key_of;
use crate::tuned::light_playouts;

/// A position of Othello. The winner's reward is 1, the loser's 0, and a draw gives each a half.
///
/// Its playouts are uniformly random, and run on the widest SIMD lanes present. Its
/// [heavy](crate::TunedPlayouts::HEAVY) ones take corners, and keep away from the empty ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Othello {
    /// The discs of the side to move.
    pub(super) own: u64,
    pub(super) opposing: u64,
    pub(super) mover: Colour,
}

impl Default for Othello {
    fn default() -> Self {
        Othello::new()
    }
}

impl Othello {
    /// The position that a game starts from.
    pub const fn new() -> Othello {
        Othello { own: 1 << 28 | 1 << 35, opposing: 1 << 27 | 1 << 36, mover: Colour::Black }
    }

    /// Any position, from its squares in the order `a1`, `b1`, ... `h8`.
    pub fn from_squares(squares: &[Option<Colour>; 64], to_move: Colour) -> Othello {
        let discs = |colour| {
            squares.iter().rev().fold(0, |bits, &disc| bits << 1 | u64::from(disc == Some(colour)))
        };
        Othello { own: discs(to_move), opposing: discs(to_move.opponent()), mover: to_move }
    }

    /// Whose turn it is, or would be if the game were not over.
    pub fn to_move(&self) -> Colour {
        self.mover
    }

    /// Gives the turn to `colour`, to set up a position.
    pub fn set_to_move(&mut self, colour: Colour) {
        if colour != self.mover {
            self.play(Move::PASS);
        }
    }

    /// The disc on a square, counted from 0 at the top left; `None` if it is empty or off the board.
    pub fn disc(&self, column: u8, row: u8) -> Option<Colour> {
        let bit = Move::at(column, row)?.bit();
        let sides = [(self.own, self.mover), (self.opposing, self.mover.opponent())];
        sides.into_iter().find(|(discs, _)| discs & bit != 0).map(|(_, colour)| colour)
    }

    /// Black's discs less White's. Once the game is over, the winner gets the empty squares too.
    pub fn score(&self) -> i32 {
        let lead = self.own.count_ones() as i32 - self.opposing.count_ones() as i32;
        let empty =
            if self.turn() == Turn::Over { (self.own | self.opposing).count_zeros() } else { 0 };
        (lead + lead.signum() * empty as i32) * self.mover.sign()
    }

    /// Whether the game goes on, but the side to move can only pass.
    pub fn must_pass(&self) -> bool {
        rays::moves(self.own, self.opposing) == 0 && self.turn() != Turn::Over
    }

    #[inline(never)]
    fn is_stuck(&self) -> bool {
        rays::moves(self.own, self.opposing) == 0 && rays::moves(self.opposing, self.own) == 0
    }

    /// The discs of a colour. Bit `row * 8 + column` is a square.
    #[inline]
    pub fn bitboard(&self, colour: Colour) -> u64 {
        if colour == self.mover { self.own } else { self.opposing }
    }

    /// Plays `mv` if it is legal, and otherwise says why not.
    pub fn try_play(&mut self, mv: Move) -> Result<(), Error> {
        match mv.square().map(|(column, row)| self.disc(column, row)) {
            _ if self.turn() == Turn::Over => return Err(Error::GameOver),
            None if !self.must_pass() => return Err(Error::MayNotPass(self.mover)),
            Some(Some(colour)) => return Err(Error::Occupied(colour)),
            Some(None) if rays::moves(self.own, self.opposing) & mv.bit() == 0 => {
                return Err(Error::TurnsNothing(self.mover));
            }
            _ => self.play(mv),
        }
        Ok(())
    }
}

impl Game for Othello {
    type Move = Move;
    type Rewards = [f32; 2];

    #[inline(always)]
    fn turn(&self) -> Turn {
        let (own, opposing) = (self.own, self.opposing);
        let stuck = !rays::has_a_short_move(own, opposing) && self.is_stuck();
        if stuck { Turn::Over } else { Turn::Player(self.mover as u8) }
    }

    #[inline(always)]
    fn legal_moves(&self, mut each: impl FnMut(Move)) {
        let mut squares = rays::moves(self.own, self.opposing);
        // With no square, the first count of zeros is 64, which is a pass.
        loop {
            each(Move(squares.trailing_zeros() as u8));
            squares &= squares.wrapping_sub(1);
            if squares == 0 {
                break;
            }
        }
    }

    #[inline(always)]
    fn play(&mut self, mv: Move) {
        let turned = rays::turned(mv.0.into(), self.own, self.opposing);
        let (own, opposing) = (self.opposing ^ turned, self.own | turned | mv.bit());
        *self = Othello { own, opposing, mover: self.mover.opponent() };
    }

    fn rewards(&self) -> [f32; 2] {
        rewards_by_margin(self.score() as f32)
    }

    #[inline]
    fn cache_key(&self) -> Option<u64> {
        Some(key_of([self.own, self.opposing, self.mover as u64]))
    }

    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0).with_resolution(1)
    }

    #[cfg(feature = "learned")]
    #[inline(always)]
    fn priors(&self) -> impl FnMut(Move) -> f32 {
        let weights = super::learned::priors(self);
        move |mv| weights[usize::from(mv.0)]
    }

    #[cfg(not(feature = "learned"))]
    #[inline(always)]
    fn priors(&self) -> impl FnMut(Move) -> f32 {
        #[inline(always)]
        |mv| super::priors::weight(self, mv)
    }

    #[inline(always)]
    fn move_numbers(&self) -> usize {
        64
    }

    #[inline(always)]
    fn move_number(&self, mv: Move) -> Option<usize> {
        (mv != Move::PASS).then_some(mv.0.into())
    }

    light_playouts!();
}
