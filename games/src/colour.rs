//! The two sides of a board game.

use core::fmt;

/// A side. Black is player 0 and White is player 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Colour {
    /// Player 0, who starts.
    Black,
    /// Player 1.
    White,
}

impl Colour {
    /// 1 for Black and -1 for White: what turns this side's lead into Black's.
    #[inline(always)]
    pub(crate) const fn sign(self) -> i32 {
        1 - 2 * self as i32
    }

    /// Who is ahead if Black has this margin; `None` if they are level.
    pub fn ahead_by(margin: f32) -> Option<Colour> {
        (margin != 0.0).then_some(if margin > 0.0 { Colour::Black } else { Colour::White })
    }

    /// The other side.
    #[inline(always)]
    #[must_use]
    pub const fn opponent(self) -> Colour {
        match self {
            Colour::Black => Colour::White,
            Colour::White => Colour::Black,
        }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Colour::Black => "Black",
            Colour::White => "White",
        })
    }
}

/// The rewards of a game that ends with this margin for Black: 1 for a win, and a half for a draw.
#[inline(always)]
pub(crate) fn rewards_by_margin(margin: f32) -> [f32; 2] {
    let black = f32::from(u8::from(margin > 0.0) + u8::from(margin >= 0.0)) / 2.0;
    [black, 1.0 - black]
}
