//! A plain version of the fast playout, square by square, to test that against.

use pleach_core::Rng;

use super::Othello;
use crate::Colour;
use crate::colour::rewards_by_margin;
use crate::lanes::plain_rng;

type Squares = [Option<Colour>; 64];

/// The rewards of one playout. It draws the same numbers from `rng`, and has the same result, as
/// Othello's own.
pub fn playout(position: &Othello, rng: &mut impl Rng) -> [f32; 2] {
    play_out(position, |_, _| 0, rng)
}

/// The rewards of one heavy playout, likewise.
pub fn heavy_playout(position: &Othello, rng: &mut impl Rng) -> [f32; 2] {
    let dislike = |board: &Squares, square: usize| {
        let (column, row) = (square % 8, square / 8);
        let (corner_column, corner_row) = (column / 4 * 7, row / 4 * 7);
        let open = board[corner_row * 8 + corner_column].is_none();
        match (column.abs_diff(corner_column), row.abs_diff(corner_row)) {
            (0, 0) => 0,
            (0, 1) | (1, 0) if open => 2,
            (1, 1) if open => 3,
            _ => 1,
        }
    };
    play_out(position, dislike, rng)
}

/// How much a playout dislikes a square. It picks among those that it dislikes least.
type Dislike = fn(&Squares, usize) -> u8;

fn play_out(position: &Othello, dislike: Dislike, rng: &mut impl Rng) -> [f32; 2] {
    let mut rng = plain_rng(rng);
    let mut board: Squares =
        core::array::from_fn(|square| position.disc(square as u8 % 8, square as u8 / 8));
    loop {
        let (random, before) = (rng.next_u64(), board);
        take_turn(&mut board, position.to_move(), dislike, random & 0xffff_ffff);
        take_turn(&mut board, position.to_move().opponent(), dislike, random >> 32);
        if board == before {
            return rewards_by_margin(
                board.iter().flatten().map(|disc| disc.sign()).sum::<i32>() as f32
            );
        }
    }
}

fn take_turn(board: &mut Squares, mover: Colour, dislike: Dislike, random: u64) {
    let before = *board;
    let legal = || {
        (0..64)
            .filter_map(|square| Some((dislike(&before, square), after(&before, square, mover)?)))
    };
    let least = legal().map(|(dislike, _)| dislike).min();
    let results = || legal().filter(|&(dislike, _)| Some(dislike) == least).map(|(_, board)| board);
    *board = results().nth(((random * results().count() as u64) >> 32) as usize).unwrap_or(before);
}

/// The board after `mover` plays on `square`, if that is legal.
fn after(board: &Squares, square: usize, mover: Colour) -> Option<Squares> {
    if board[square].is_some() {
        return None;
    }
    let mut next = *board;
    for (right, down) in [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)] {
        let step = |&square: &usize| {
            let (column, row) =
                ((square % 8).wrapping_add_signed(right), (square / 8).wrapping_add_signed(down));
            (column < 8 && row < 8).then(|| row * 8 + column)
        };
        let ray = || core::iter::successors(step(&square), step);
        let run = ray().take_while(|&other| board[other] == Some(mover.opponent())).count();
        if run > 0 && ray().nth(run).is_some_and(|end| board[end] == Some(mover)) {
            ray().take(run).chain([square]).for_each(|other| next[other] = Some(mover));
        }
    }
    next[square].map(|_| next)
}
