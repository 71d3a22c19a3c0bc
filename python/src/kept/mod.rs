//! A game that is written in Python, as a [`Game`].
//!
//! A move is an index into the legal moves. The search replays its moves on each descent, so each position keeps the ones
//! that it has led to, and a replay only follows those links. Rewards are scaled to 0..1 before they are narrowed to `f32`.

mod guessed;
mod node;
mod terms;

use std::sync::Arc;

pub use guessed::{Guessed, Numbered};
use node::Node;
use numpy::PyReadonlyArrayDyn;
use pleach::{Game, Observe, RewardRange, Rng, Turn, random_playout};
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, intern};
use terms::Terms;

use crate::errors::{invalid, or_unwind};
use crate::spoken::Spoken;

pub const MOST_PLAYERS: usize = 16;

/// A position of a game of up to `N` players.
#[derive(Clone)]
pub struct Kept<const N: usize> {
    node: Arc<Node>,
    in_playout: bool,
}

impl<const N: usize> Kept<N> {
    /// From a position and its terms.
    pub fn new(root: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (position, given) = root.extract()?;
        let node = Node::new(position, Arc::new(Terms::new(given, N)))?;
        Ok(Kept { node: Arc::new(node), in_playout: false })
    }

    pub fn object(&self, py: Python<'_>) -> Py<PyAny> {
        self.node.object.clone_ref(py)
    }

    pub fn move_object(&self, py: Python<'_>, mv: u16) -> Py<PyAny> {
        self.node.moves().objects[usize::from(mv)].clone_ref(py)
    }

    pub fn is_hidden(&self) -> bool {
        self.node.terms.given.redraw_rng.is_some()
    }

    /// Plays a `line`, and returns its moves.
    pub fn follow(&mut self, py: Python<'_>, line: &[u16]) -> Vec<Py<PyAny>> {
        let step = |&mv: &u16| {
            let object = self.move_object(py, mv);
            self.play(mv);
            object
        };
        line.iter().map(step).collect()
    }

    /// The legal move that `wanted` is, or else equals.
    pub fn find(&self, wanted: &Bound<'_, PyAny>) -> PyResult<u16> {
        let moves = if self.turn() == Turn::Over { &[][..] } else { &self.node.moves().objects };
        let mut found = moves.iter().position(|own| own.is(wanted));
        let is_same = self.node.terms.given.is_same_move.bind(wanted.py());
        for (index, own) in moves.iter().enumerate() {
            if found.is_none() && is_same.call1((wanted, own))?.is_truthy()? {
                found = Some(index);
            }
        }
        found
            .map(|index| index as u16)
            .ok_or_else(|| invalid(format!("{wanted:?} is not a legal move")))
    }

    /// The reward that a `value` of 0..1 stands for.
    pub fn unscaled(&self, value: f64) -> f64 {
        let (least, greatest) = self.node.terms.given.reward_range;
        least + value * (greatest - least)
    }

    fn padded(rewards: &[f32]) -> [f32; N] {
        std::array::from_fn(|player| rewards.get(player).copied().unwrap_or(0.0))
    }
}

impl<const N: usize> Game for Kept<N> {
    type Move = u16;
    type Rewards = [f32; N];

    fn turn(&self) -> Turn {
        self.node.turn
    }

    fn legal_moves(&self, each: impl FnMut(u16)) {
        (0..self.node.moves().objects.len() as u16).for_each(each);
    }

    fn play(&mut self, mv: u16) {
        self.node = self.node.child(mv.into(), self.in_playout);
    }

    fn rewards(&self) -> [f32; N] {
        Self::padded(self.node.rewards())
    }

    /// The finest units, since a class's range is often wider than it need be. A tree then counts to 2^24.
    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0).with_resolution(16)
    }

    fn chance_weight(&self, outcome: u16) -> f32 {
        self.node.moves().weights.get(usize::from(outcome)).copied().unwrap_or(1.0)
    }

    fn playout_limit(&self) -> u32 {
        self.node.terms.given.playout_limit
    }

    /// A playout of the game's own does not tell its moves.
    fn has_best_sequence(&self) -> bool {
        self.node.terms.given.playout_rng.is_none() && self.node.terms.players() <= 1
    }

    fn leave_the_tree(&mut self) {
        self.in_playout = true;
    }

    fn playout(&mut self, rng: &mut impl Rng) -> [f32; N] {
        let Node { object, terms, turn, .. } = &*self.node;
        let Some(own_rng) = terms.given.playout_rng.as_ref().filter(|_| *turn != Turn::Over) else {
            self.leave_the_tree();
            return random_playout(self, rng);
        };
        Self::padded(&or_unwind(|py| {
            terms.scaled(
                "playout",
                &object.bind(py).call_method1(intern!(py, "playout"), (own_rng,))?,
            )
        }))
    }
}

/// A network's one value is the mover's, and minus that is the other player's, if there is one.
impl Observe for Kept<2> {
    fn shape(&self) -> [usize; 3] {
        [1, 1, self.node.terms.given.observation_size]
    }

    fn observe(&self, planes: &mut [f32]) {
        or_unwind(|py| {
            let numbers = self.node.terms.given.observe.bind(py).call1((&self.node.object,))?;
            crate::columns::copy(&numbers.extract::<PyReadonlyArrayDyn<'_, f32>>()?, planes)
        });
    }

    fn actions(&self) -> usize {
        self.node.terms.given.num_actions
    }

    fn action(&self, mv: u16) -> usize {
        self.node.actions()[usize::from(mv)]
    }

    fn detached(&self) -> Self {
        Kept { node: Arc::new(Python::attach(|py| self.node.bare_copy(py))), in_playout: false }
    }
}

impl Spoken for Kept<2> {
    fn from_root(root: &Bound<'_, PyAny>) -> PyResult<Self> {
        Kept::new(root)
    }

    fn name(&self, py: Python<'_>, mv: u16) -> Py<PyAny> {
        self.move_object(py, mv)
    }

    fn recipe(&self, py: Python<'_>, _: &[u16]) -> PyResult<Py<PyAny>> {
        self.object(py).into_py_any(py)
    }

    /// To take the lock for each call would mean waiting for other threads each time. They get it at each pulse.
    fn working<T: Send>(_: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
        work()
    }
}
