//! What a move looks like before it is searched.

use pleach_core::Game;

use super::corners::{self, CORNERS};
use super::{Move, Othello, rays};

pub(super) fn weight(position: &Othello, mv: Move) -> f32 {
    let (diagonal, beside) = corners::next_to_empty(position.own | position.opposing);
    let mut after = *position;
    after.play(mv);
    let answers = rays::moves(after.own, after.opposing);
    let features = [
        (mv.bit() & CORNERS, 8.0),
        (mv.bit() & diagonal, 0.125),
        (mv.bit() & beside, 0.5),
        (answers & CORNERS, 0.25),
    ];
    let place: f32 =
        features.into_iter().filter(|&(has, _)| has != 0).map(|(_, factor)| factor).product();
    // Each answer that it leaves counts against it.
    (0..answers.count_ones()).fold(place, |weight, _| weight * 0.7)
}
