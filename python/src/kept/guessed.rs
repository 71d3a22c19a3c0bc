//! A game that is written in Python and has hidden information. Each playout has a deal of its own, so no position is kept for long.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use pleach::{AnyGame, Game, Hidden, RewardRange, Rng, Turn};
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;

use super::{Kept, MOST_PLAYERS, Node};
use crate::errors::or_unwind;

#[derive(Clone)]
pub struct Guessed(pub Kept<MOST_PLAYERS>);

/// A move. Equal moves have one `number` in every deal, but each has its own `index` among a position's legal moves.
#[derive(Clone, Copy)]
pub struct Numbered {
    number: usize,
    pub index: u16,
}

impl PartialEq for Numbered {
    fn eq(&self, other: &Numbered) -> bool {
        self.number == other.number
    }
}

impl Hash for Numbered {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.number.hash(hasher);
    }
}

impl AnyGame for Guessed {
    type Move = Numbered;
    type Rewards = [f32; MOST_PLAYERS];

    fn turn(&self) -> Turn {
        self.0.turn()
    }

    fn legal_moves(&self, mut each: impl FnMut(Numbered)) {
        let Node { terms, .. } = &*self.0.node;
        let numbers: Vec<usize> = or_unwind(|py| {
            terms.given.number_moves.bind(py).call1((&self.0.node.moves().objects,))?.extract()
        });
        numbers.into_iter().zip(0..).for_each(|(number, index)| each(Numbered { number, index }));
    }

    fn play(&mut self, mv: Numbered) {
        self.0.play(mv.index);
    }

    fn rewards(&self) -> Self::Rewards {
        self.0.rewards()
    }

    fn reward_range(&self) -> RewardRange {
        self.0.reward_range()
    }

    fn chance_weight(&self, outcome: &Numbered) -> f32 {
        self.0.chance_weight(outcome.index)
    }

    fn playout(&mut self, rng: &mut impl Rng) -> Self::Rewards {
        self.0.playout(rng)
    }
}

impl Hidden for Guessed {
    fn redraw(&mut self, player: u8, _: &mut impl Rng) {
        let Node { object, terms, .. } = &*self.0.node;
        self.0.node = Arc::new(or_unwind(|py| {
            let guess = object
                .bind(py)
                .call_method1(intern!(py, "redraw"), (player, &terms.given.redraw_rng))?;
            if guess.is_none() {
                return Err(PyTypeError::new_err(
                    "redraw() must return a new position, and leave its own as it was, but it returned None",
                ));
            }
            Node::new(guess, terms.clone())
        }));
        self.0.leave_the_tree();
    }

    fn sees_move(&self, player: u8) -> bool {
        let Node { object, terms, .. } = &*self.0.node;
        !terms.given.has_secret_moves
            || or_unwind(|py| {
                object.bind(py).call_method1(intern!(py, "sees_move"), (player,))?.is_truthy()
            })
    }
}
