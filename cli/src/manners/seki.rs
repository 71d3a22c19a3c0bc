//! Finding seki, which random playouts would give to either side.

use pleach_games::Colour;
use pleach_games::go::{Go, Move};

use crate::records::points;

type Point = (u8, u8);

/// Fewer stones in atari may be a sacrifice.
const LEAST_STONES: usize = 3;

fn neighbours(board: &Go, (column, row): Point) -> impl Iterator<Item = Point> + use<> {
    let size = board.size() as u8;
    let near = [
        (column + 1, row),
        (column, row + 1),
        (column.wrapping_sub(1), row),
        (column, row.wrapping_sub(1)),
    ];
    near.into_iter().filter(move |&(column, row)| column.max(row) < size)
}

/// The stones of the chain at `start`, and its liberties.
fn chain(board: &Go, start: Point) -> (Vec<Point>, Vec<Point>) {
    let (mut stones, mut liberties, mut next) = (vec![start], Vec::new(), 0);
    while let Some(&stone) = stones.get(next) {
        for near in neighbours(board, stone) {
            let list = match board.stone(near.0, near.1) {
                None => &mut liberties,
                colour if colour == board.stone(start.0, start.1) => &mut stones,
                Some(_) => continue,
            };
            if !list.contains(&near) {
                list.push(near);
            }
        }
        next += 1;
    }
    (stones, liberties)
}

/// Whether `mv` is on a liberty that neither side can fill without putting its own chain in atari.
pub fn is_shared_liberty(board: &Go, mv: Move) -> bool {
    let Some(point) = mv.cell() else { return false };
    let touches =
        |colour| neighbours(board, point).any(|near| board.stone(near.0, near.1) == Some(colour));
    let is_self_atari = |colour| {
        let mut after = board.clone();
        after.forget_passes();
        after.set_to_move(colour);
        let captures = |after: &Go| {
            neighbours(board, point).any(|(x, y)| after.stone(x, y) != board.stone(x, y))
        };
        after.try_play(mv).is_ok() && !captures(&after) && {
            let (stones, liberties) = chain(&after, point);
            stones.len() >= LEAST_STONES && liberties.len() == 1
        }
    };
    let sides = [Colour::Black, Colour::White];
    sides.into_iter().all(touches) && sides.into_iter().all(is_self_atari)
}

/// The stones of the chains that have such a liberty.
pub fn stones(board: &Go) -> Vec<Move> {
    let shared = points(board.size())
        .filter(|&(column, row)| is_shared_liberty(board, Move::at(column, row)));
    let beside = shared
        .flat_map(|point| neighbours(board, point))
        .filter(|near| board.stone(near.0, near.1).is_some());
    beside
        .flat_map(|near| chain(board, near).0)
        .map(|(column, row)| Move::at(column, row))
        .collect()
}
