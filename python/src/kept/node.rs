//! One position of a game that is written in Python, and all that it has answered so far.

use std::sync::{Arc, OnceLock};

use pleach::{MAX_MOVES, Turn};
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;

use super::terms::Terms;
use crate::errors::{invalid, or_unwind};

pub struct Node {
    pub object: Py<PyAny>,
    pub terms: Arc<Terms>,
    pub turn: Turn,
    moves: OnceLock<Moves>,
    rewards: OnceLock<Box<[f32]>>,
}

pub struct Moves {
    pub objects: Vec<Py<PyAny>>,
    /// Empty where all outcomes are equally likely.
    pub weights: Box<[f32]>,
    children: Box<[OnceLock<Arc<Node>>]>,
    actions: OnceLock<Box<[usize]>>,
}

impl Node {
    pub fn new(object: Bound<'_, PyAny>, terms: Arc<Terms>) -> PyResult<Node> {
        // A class that is not written in Python would never let a signal be handled.
        object.py().check_signals()?;
        let turn = terms.turn(&object.call_method0(intern!(object.py(), "turn"))?)?;
        Ok(Node::unasked(object.unbind(), terms, turn))
    }

    fn unasked(object: Py<PyAny>, terms: Arc<Terms>, turn: Turn) -> Node {
        Node { object, terms, turn, moves: OnceLock::new(), rewards: OnceLock::new() }
    }

    /// The same position, without those that follow it.
    pub fn bare_copy(&self, py: Python<'_>) -> Node {
        Node::unasked(self.object.clone_ref(py), self.terms.clone(), self.turn)
    }

    pub fn moves(&self) -> &Moves {
        self.moves.get_or_init(|| or_unwind(|py| self.ask_moves(py)))
    }

    fn ask_moves(&self, py: Python<'_>) -> PyResult<Moves> {
        let listed = self.object.bind(py).call_method0(intern!(py, "legal_moves"))?;
        let listed = listed.try_iter().map_err(|_| {
            PyTypeError::new_err(format!("legal_moves() must give a sequence, not {listed:?}"))
        })?;
        let objects = listed.take(MAX_MOVES + 1).map(|mv| mv.map(Bound::unbind));
        let objects = objects.collect::<PyResult<Vec<_>>>()?;
        if objects.is_empty() {
            return Err(invalid(
                "legal_moves() gave none, but turn() did not give None: end the game there, or give it a pass move",
            ));
        } else if objects.len() > MAX_MOVES {
            return Err(invalid(format!("legal_moves() gave more than {MAX_MOVES} moves")));
        }
        let has_weights = self.turn == Turn::Chance && self.terms.given.has_weights;
        let weights =
            if has_weights { self.ask_weights(py, objects.len())? } else { Box::default() };
        let children = objects.iter().map(|_| OnceLock::new()).collect();
        Ok(Moves { objects, weights, children, actions: OnceLock::new() })
    }

    fn ask_weights(&self, py: Python<'_>, outcomes: usize) -> PyResult<Box<[f32]>> {
        let answer = self.object.bind(py).call_method0(intern!(py, "chance_weights"))?;
        let weights = answer.extract::<Vec<f64>>().unwrap_or_default();
        let sum: f64 = weights.iter().sum();
        if weights.len() != outcomes
            || !sum.is_normal()
            || weights.iter().any(|&weight| weight < 0.0)
        {
            return Err(invalid(format!(
                "chance_weights() must give {outcomes} finite numbers, none negative and not all 0, but gave {answer:?}"
            )));
        }
        Ok(weights.iter().map(|weight| (weight / sum) as f32).collect())
    }

    /// The position after the legal move at this `index`.
    pub fn child(&self, index: usize, in_playout: bool) -> Arc<Node> {
        let Some(place) = self.moves().children.get(index) else {
            return or_unwind(|_| {
                Err(invalid("the same moves led to different positions: make chance a turn"))
            });
        };
        if let Some(kept) = place.get() {
            return kept.clone();
        }
        let child = Arc::new(or_unwind(|py| self.play(py, index)));
        if !in_playout || self.terms.take_a_spare() {
            place.get_or_init(|| child.clone());
        }
        child
    }

    fn play(&self, py: Python<'_>, index: usize) -> PyResult<Node> {
        const ADVICE: &str = "play() must return the next position, and leave its own as it was";
        let moves = &self.moves().objects;
        let object = self.object.bind(py).call_method1(intern!(py, "play"), (&moves[index],))?;
        if object.is_none() {
            return Err(PyTypeError::new_err(format!("{ADVICE}, but it returned None")));
        }
        // A move may change nothing, and then the position may return itself.
        if object.is(&self.object) || self.terms.take_a_check() {
            let again = Node::new(self.object.bind(py).clone(), self.terms.clone())?;
            if again.turn != self.turn || again.ask_moves(py)?.objects.len() != moves.len() {
                return Err(invalid(format!(
                    "{ADVICE}, but it changed itself, or a part that it shares with its copy"
                )));
            }
        }
        Node::new(object, self.terms.clone())
    }

    pub fn rewards(&self) -> &[f32] {
        let ask = |py: Python<'_>| {
            self.terms
                .scaled("rewards", &self.object.bind(py).call_method0(intern!(py, "rewards"))?)
        };
        self.rewards.get_or_init(|| or_unwind(ask))
    }

    /// The number of each legal move.
    pub fn actions(&self) -> &[usize] {
        let Moves { objects, actions, .. } = self.moves();
        let ask = |py: Python<'_>, mv: &Py<PyAny>| {
            let mut action = mv.bind(py).clone();
            if self.terms.given.has_action {
                action = self.object.bind(py).call_method1(intern!(py, "action"), (action,))?;
            }
            action.extract().map_err(|_| {
                invalid(format!(
                    "a forest needs each move to be a number from 0, or action(move) to give one, not {action:?}"
                ))
            })
        };
        actions.get_or_init(|| or_unwind(|py| objects.iter().map(|mv| ask(py, mv)).collect()))
    }

    fn take_children(&mut self) -> impl Iterator<Item = Arc<Node>> + use<> {
        let children = self.moves.take().map(|moves| moves.children).unwrap_or_default();
        children.into_iter().filter_map(OnceLock::into_inner)
    }
}

/// Without recursion, since a line may be very long.
impl Drop for Node {
    fn drop(&mut self) {
        let mut below = Vec::from_iter(self.take_children());
        while let Some(node) = below.pop() {
            below.extend(
                Arc::into_inner(node).into_iter().flat_map(|mut node| node.take_children()),
            );
        }
    }
}
