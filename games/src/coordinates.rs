//! The moves of the games that name a cell by a letter and a number.

/// Defines `Move`: a cell, or one other move with these names, of which the first is written.
macro_rules! cell_move {
    ($(#[$doc:meta])* letters: $letters:literal, $(#[$other_doc:meta])* $other:ident: $names:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct Move {
            pub(super) row: u8,
            pub(super) column: u8,
        }

        impl Move {
            $(#[$other_doc])*
            pub const $other: Move = Move { row: u8::MAX, column: u8::MAX };

            /// A stone on this cell, counted from 0 at `a1`.
            #[inline(always)]
            pub const fn at(column: u8, row: u8) -> Move {
                Move { row, column }
            }

            /// The column and the row; `None` for the move that is not a cell.
            pub fn cell(self) -> Option<(u8, u8)> {
                (self != Move::$other).then_some((self.column, self.row))
            }
        }

        impl pleach_core::Move for Move {
            #[inline(always)]
            fn encode(self) -> u64 {
                u64::from(self.row) << 8 | u64::from(self.column)
            }

            #[inline(always)]
            fn decode(code: u64) -> Move {
                Move { row: (code >> 8) as u8, column: code as u8 }
            }
        }

        impl core::fmt::Display for Move {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let Some((column, row)) = self.cell() else { return f.write_str($names[0]) };
                let letter = $letters.as_bytes().get(usize::from(column)).unwrap_or(&b'?');
                // Each type that is formatted costs a chip flash, and most programs print a `u32` anyway.
                core::fmt::Write::write_char(f, char::from(*letter))?;
                write!(f, "{}", u32::from(row) + 1)
            }
        }

        impl core::fmt::Debug for Move {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                core::fmt::Display::fmt(self, f)
            }
        }

        impl core::str::FromStr for Move {
            type Err = super::Error;

            /// Reads a move of a board of any size.
            fn from_str(text: &str) -> Result<Move, Self::Err> {
                if $names.iter().any(|name| text.eq_ignore_ascii_case(name)) {
                    return Ok(Move::$other);
                }
                let cell = $crate::coordinates::read($letters, text);
                cell.map(|(column, row)| Move::at(column, row)).ok_or(super::Error::Spelling)
            }
        }
    };
}

pub(crate) use cell_move;

/// The column and the row, from 0, of one of `letters` followed by a number from 1.
pub(crate) fn read(letters: &str, text: &str) -> Option<(u8, u8)> {
    let [letter, b'1'..=b'9', ..] = text.as_bytes() else { return None };
    let column = letters.bytes().position(|known| known == letter.to_ascii_lowercase())?;
    Some((column as u8, text[1..].parse::<u8>().ok()? - 1))
}
