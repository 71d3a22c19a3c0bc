//! A plain board, vertex by vertex, to test the bitboards against.

use pleach_core::Rng;

use super::playout::MOVES_PER_VERTEX;
use super::{Go, MAX_SIZE, Move, bits};
use crate::Colour;
use crate::colour::rewards_by_margin;
use crate::lanes::plain_rng;

const AREA: usize = MAX_SIZE * MAX_SIZE;
const SIDES: [(isize, isize); 4] = [(1, 0), (-1, 0), (0, 1), (0, -1)];
const DIAGONALS: [(isize, isize); 4] = [(1, 1), (-1, 1), (1, -1), (-1, -1)];

/// The stones of a position, with no side to move and no history.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Board {
    size: usize,
    /// Row by row, with no gaps between the rows.
    stones: [Option<Colour>; AREA],
}

impl Board {
    /// The stones of `position`.
    pub fn of(position: &Go) -> Board {
        let size = position.size();
        let stone = |vertex: usize| position.stone((vertex % size) as u8, (vertex / size) as u8);
        Board { size, stones: core::array::from_fn(stone) }
    }

    /// The board after a stone of `colour` on a vertex of it; `None` if that is taken or suicide.
    pub fn after(&self, mv: Move, colour: Colour) -> Option<Board> {
        let vertex = usize::from(mv.row) * self.size + usize::from(mv.column);
        let mut next = *self;
        if next.stones[vertex].replace(colour).is_some() {
            return None;
        }
        for other in self.near(vertex, SIDES) {
            if next.stones[other] == Some(colour.opponent()) && !next.reaches(other, None) {
                let chain = next.region(other);
                (0..AREA).filter(|&stone| chain[stone]).for_each(|stone| next.stones[stone] = None);
            }
        }
        next.reaches(vertex, None).then_some(next)
    }

    /// The board after a stone of `colour` on an empty vertex where it is suicide, and the stones lost.
    pub fn after_suicide(&self, mv: Move, colour: Colour) -> (Board, usize) {
        let vertex = usize::from(mv.row) * self.size + usize::from(mv.column);
        let mut next = *self;
        next.stones[vertex] = Some(colour);
        let chain = next.region(vertex);
        (0..AREA).filter(|&stone| chain[stone]).for_each(|stone| next.stones[stone] = None);
        (next, chain.iter().filter(|&&within| within).count())
    }

    /// How many stones `colour` has.
    pub fn stones(&self, colour: Colour) -> i32 {
        self.stones.iter().filter(|&&stone| stone == Some(colour)).count() as i32
    }

    /// Black's area less White's.
    pub fn lead(&self) -> i32 {
        (0..self.size.pow(2)).map(|vertex| self.point(vertex)).sum()
    }

    /// 1 if a vertex, counted row by row, is Black's area; -1 if it is White's.
    pub fn point(&self, vertex: usize) -> i32 {
        let reaches = |colour| i32::from(self.reaches(vertex, Some(colour)));
        self.stones[vertex]
            .map_or_else(|| reaches(Colour::Black) - reaches(Colour::White), Colour::sign)
    }

    fn near(
        &self,
        vertex: usize,
        steps: [(isize, isize); 4],
    ) -> impl Iterator<Item = usize> + use<> {
        let size = self.size;
        steps.into_iter().filter_map(move |(right, up)| {
            let (column, row) = (
                (vertex % size).wrapping_add_signed(right),
                (vertex / size).wrapping_add_signed(up),
            );
            (column < size && row < size).then(|| row * size + column)
        })
    }

    /// The chain or the empty region of `start`.
    fn region(&self, start: usize) -> [bool; AREA] {
        let (mut within, mut stack, mut len) = ([false; AREA], [start as u16; AREA], 1);
        within[start] = true;
        while len > 0 {
            len -= 1;
            for other in self.near(stack[len].into(), SIDES) {
                if self.stones[other] == self.stones[start]
                    && !core::mem::replace(&mut within[other], true)
                {
                    stack[len] = other as u16;
                    len += 1;
                }
            }
        }
        within
    }

    /// Whether the region of `start` touches a vertex that holds `goal`.
    fn reaches(&self, start: usize, goal: Option<Colour>) -> bool {
        let touches = |vertex| self.near(vertex, SIDES).any(|other| self.stones[other] == goal);
        touches(start)
            || self
                .region(start)
                .iter()
                .enumerate()
                .any(|(vertex, &within)| within && touches(vertex))
    }

    fn is_eye(&self, vertex: usize, colour: Colour) -> bool {
        let opposed = self
            .near(vertex, DIAGONALS)
            .filter(|&other| self.stones[other] == Some(colour.opponent()));
        let at_edge = self.near(vertex, SIDES).count() < 4;
        self.near(vertex, SIDES).all(|other| self.stones[other] == Some(colour))
            && opposed.count() + usize::from(at_edge) < 2
    }
}

/// The rewards of one playout. It draws the same numbers from `rng`, and has the same result, as
/// Go's own.
pub fn playout(position: &Go, rng: &mut impl Rng) -> [f32; 2] {
    // The playout gains what it adds to the lead in area.
    let gain = played_out(position, rng).lead() - Board::of(position).lead();
    rewards_by_margin(position.score() + gain as f32)
}

/// The board at the end of that playout.
fn played_out(position: &Go, rng: &mut impl Rng) -> Board {
    let (mut rng, mut board, state) = (plain_rng(rng), Board::of(position), position.state);
    let (size, words) = (board.size, bits::words(state.size));
    let move_of = |vertex: usize| Move::at((vertex % size) as u8, (vertex / size) as u8);
    // The order of the bitboards, which deal their rows out to their words.
    let rows = || (0..words).flat_map(|word| (word..size).step_by(words));
    let vertices = || rows().flat_map(|row| row * size..(row + 1) * size);

    let (mut mover, mut passes) = (state.mover, state.passes_towards_the_end());
    let mut banned: [bool; AREA] = core::array::from_fn(|vertex| state.ko == Some(move_of(vertex)));
    let mut moves_left = MOVES_PER_VERTEX * (size * size) as u64;
    while passes < 2 && moves_left > 0 {
        let open = |&vertex: &usize| {
            board.stones[vertex].is_none() && !banned[vertex] && !board.is_eye(vertex, mover)
        };
        let rank = ((rng.next_u64() >> 32) * vertices().filter(open).count() as u64) >> 32;
        let (chosen, before) = (vertices().filter(open).nth(rank as usize), board);
        if let Some(vertex) = chosen {
            let Some(next) = board.after(move_of(vertex), mover) else {
                banned[vertex] = true;
                continue;
            };
            (board, passes) = (next, 0);
        } else {
            passes += 1;
        }
        (mover, moves_left, banned) = (mover.opponent(), moves_left - 1, [false; AREA]);
        // A ko is a move that would bring the last position back.
        for other in chosen.into_iter().flat_map(|vertex| board.near(vertex, SIDES)) {
            banned[other] = before.stones[other].is_some()
                && board.after(move_of(other), mover) == Some(before);
        }
    }
    board
}
