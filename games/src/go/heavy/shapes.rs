//! The eight points round a move, and which arrangements of them ask for it.
//!
//! The shapes are hanes, cuts and moves on the edge, after the ideas of Sylvain Gelly, Yizao Wang, Rémi
//! Munos and Olivier Teytaud, *Modification of UCT with Patterns in Monte-Carlo Go*.

use super::{BLACK, EDGE, EMPTY, Stone, other};

/// Two bits for each point, from the lowest: north, east, south, west, and then north-east, south-east,
/// south-west and north-west.
#[derive(Clone, Copy)]
pub(super) struct Ring(pub u16);

impl Ring {
    /// Bit `2 * side` says whether that neighbour holds `stone`.
    #[inline(always)]
    pub fn sides(self, stone: Stone) -> u16 {
        let differing = self.0 ^ (0x55 * u16::from(stone));
        !(differing | differing >> 1) & 0x55
    }

    /// How many of the four neighbours hold `stone`.
    #[inline(always)]
    pub fn beside(self, stone: Stone) -> u16 {
        COUNTS[usize::from(self.0 & 0xff)] >> (4 * stone) & 7
    }

    /// Whether only `stone`'s side is beside the middle, and the opponent has not made that false by
    /// holding two of the diagonals, or one at the edge.
    #[inline(always)]
    pub fn is_eye(self, stone: Stone) -> bool {
        let edge = self.beside(EDGE);
        let opposing = Ring(self.0 >> 8).beside(other(stone));
        (self.beside(stone) + edge == 4) & (opposing + u16::from(edge != 0) < 2)
    }

    /// Whether it is one of the [`SHAPES`], with `mover` to play.
    #[inline(always)]
    pub fn asks(self, mover: Stone) -> bool {
        let (beside, diagonal) = (usize::from(self.0 & 0xff), usize::from(self.0 >> 8));
        TABLE[usize::from(mover - BLACK) % 2][beside][diagonal / 64] >> (diagonal % 64) & 1 == 1
    }
}

/// For each four points, how many hold each kind of stone, in four bits a kind.
static COUNTS: [u16; 256] = {
    let (mut counts, mut field) = ([0; _], 0);
    while field < 4 * 256 {
        let four = field / 4;
        counts[four] += 1 << (4 * (four >> (2 * (field % 4)) & 3));
        field += 1;
    }
    counts
};

/// Who may play a shape's move.
#[derive(Clone, Copy)]
pub(super) enum Side {
    X,
    Either,
}

/// Each is three rows round the move, and holds in any rotation or reflection. `X` and `O` are the two
/// sides, `.` is empty, `#` is off the board, `x` is empty or X, `o` is empty or O, and `?` is anything.
pub(super) const SHAPES: [(Side, &[u8; 11]); 14] = [
    // A hane that encloses a stone, one that cannot be cut, a bend, and one at the head of two stones.
    (Side::Either, b"?.X ?*O ?.X"),
    (Side::Either, b"?.X .*O ?.."),
    (Side::Either, b"?XX .*O ?.?"),
    (Side::X, b"?.X .*O ?.O"),
    // A diagonal attachment.
    (Side::Either, b"... .*O .X."),
    // Cutting or joining a diagonal, unless a hanging connection guards it.
    (Side::Either, b"?OX X*O ???"),
    (Side::Either, b"?OX .*O ?.?"),
    (Side::Either, b"?OX O*O ?O?"),
    // Pushing through a one-point jump, or blocking that.
    (Side::Either, b"xO? x*X xO?"),
    // On the edge: chasing a stone, blocking a cut, blocking a link, descending, and cutting.
    (Side::Either, b"#?? #*. #OX"),
    (Side::Either, b"#o? #*X #O?"),
    (Side::X, b"#?? #*X #?O"),
    (Side::X, b"#?? #*O #xX"),
    (Side::X, b"#X? #*O #OX"),
];

/// For each mover and each four neighbours, a bit for each four diagonal points.
static TABLE: [[[u64; 4]; 256]; 2] = {
    let (mut table, mut case) = ([[[0; 4]; 256]; 2], 0);
    while case < SHAPES.len() * 16 {
        let ((side, shape), symmetry, x) = (SHAPES[case / 16], case % 8, case / 8 % 2);
        let diagonals = matching(shape, [(1, 1), (1, -1), (-1, -1), (-1, 1)], symmetry, x);
        let mut neighbours = matching(shape, [(0, 1), (1, 0), (0, -1), (-1, 0)], symmetry, x);
        let mut word = 0;
        while word < 4 {
            if neighbours[word] == 0 {
                word += 1;
                continue;
            }
            let (beside, mut part) = (64 * word + neighbours[word].trailing_zeros() as usize, 0);
            neighbours[word] &= neighbours[word] - 1;
            while part < 4 {
                table[x][beside][part] |= diagonals[part];
                if matches!(side, Side::Either) {
                    table[1 - x][beside][part] |= diagonals[part];
                }
                part += 1;
            }
        }
        case += 1;
    }
    table
};

/// Whether `stone` fits the point of `shape` that lies so far east and north under one of the eight
/// symmetries, when X stands for `x`.
pub(super) const fn fits(
    shape: &[u8; 11],
    (east, north): (i8, i8),
    symmetry: usize,
    x: Stone,
    stone: Stone,
) -> bool {
    let (east, north) = if symmetry & 1 == 0 { (east, north) } else { (north, east) };
    let east = if symmetry & 2 == 0 { east } else { -east };
    let north = if symmetry & 4 == 0 { north } else { -north };
    match shape[(5 + east - 4 * north) as usize] {
        b'X' => stone == x,
        b'O' => stone == other(x),
        b'x' => stone == x || stone == EMPTY,
        b'o' => stone == other(x) || stone == EMPTY,
        b'.' => stone == EMPTY,
        b'#' => stone == EDGE,
        _ => true,
    }
}

/// A bit for each of the 256 ways to fill four points, if it fits. X is Black if `x` is 0.
const fn matching(shape: &[u8; 11], points: [(i8, i8); 4], symmetry: usize, x: usize) -> [u64; 4] {
    // Each of the first three points makes the set four times as long, and the last picks the word.
    let (mut sets, mut words, mut case) = ([1, 0, 0, 0], [0; 4], 0);
    while case < 16 {
        let (point, stone) = (case / 4, case % 4);
        if fits(shape, points[point], symmetry, BLACK + x as u8, stone as u8) {
            if point < 3 {
                sets[point + 1] |= sets[point] << (stone << (2 * point));
            } else {
                words[stone] = sets[3];
            }
        }
        case += 1;
    }
    words
}
