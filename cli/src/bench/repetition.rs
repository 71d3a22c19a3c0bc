//! The share of a launch's playouts that repeat another, as in section 4.3 of Rocki's thesis.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};

use pleach::{Game, Move, Rng, Streams, random_below};
use pleach_engines::Position;

use super::finding::Finding;
use super::lab::Lab;
use crate::failure::Failure;
use crate::output::{counted, strings};

/// One block, a small grid, and the thesis's largest.
const PLAYOUTS: [usize; 3] = [128, 1024, 14_336];
const MOVES_LEFT: [usize; 8] = [2, 4, 6, 8, 10, 12, 16, 24];

/// A hash of the moves of one uniformly random game.
fn playout(mut position: Position, rng: &mut impl Rng) -> u64 {
    let mut hasher = DefaultHasher::new();
    for _ in 0..position.playout_limit() {
        let moves = position.list_moves();
        let Some(&mv) = moves.get(random_below(moves.len() as u32, rng) as usize) else { break };
        hasher.write_u64(mv.encode());
        position.play(mv);
    }
    hasher.finish()
}

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let cases: Vec<_> =
        PLAYOUTS.iter().flat_map(|&playouts| MOVES_LEFT.map(|left| (playouts, left))).collect();
    let share = |&(playouts, left): &(usize, usize), round| {
        let rng = &mut Streams::new(lab.seed(round)).take_one();
        let game = lab.board.random_game(rng);
        let position = &game[game.len().saturating_sub(left + 1)];
        let all = (0..playouts)
            .take_while(|_| !lab.stop.is_stopped())
            .map(|_| playout(position.clone(), rng));
        Ok(100.0 - 100.0 * all.collect::<HashSet<_>>().len() as f64 / playouts as f64)
    };
    Ok(vec![Finding {
        title: "Repeated playouts".into(),
        method: format!(
            "Uniformly random moves, from so far before the end of each round's own random game. {}",
            lab.range()
        ),
        x_label: "moves left",
        y_label: "per cent that repeat an earlier one",
        xs: strings(&MOVES_LEFT),
        series: PLAYOUTS.map(|playouts| counted(playouts as u64, "playout")).into(),
        cells: lab.medians(&cases, share),
        ..Finding::default()
    }])
}
