//! What the forests of games and of models have in common.

use std::cmp::Reverse;

use numpy::PyArrayMethods;
use pleach::forest::{ForestBuilder, ForestPolicy, World};
use pleach::{Error, Forest, Game, Gumbel, Limits, Node, Normalised, Puct, StopReason};
use pyo3::prelude::*;

use crate::columns::{Found, Given};
use crate::errors::OrRaise;
use crate::pulse::Pulse;
use crate::reports::{Row, reason_name};

#[pyclass(frozen, module = "pleach._native")]
pub struct Cache(pleach::Cache);

#[pymethods]
impl Cache {
    #[new]
    fn new(py: Python<'_>, positions: usize) -> PyResult<Self> {
        py.detach(|| pleach::Cache::new(positions)).map(Cache).or_raise()
    }

    fn clear(&self) {
        self.0.clear();
    }
}

/// The package's `Gumbel` or `Puct`.
#[derive(FromPyObject)]
enum Policy {
    Gumbel { scale: f32, considered: u16, value_scale: f32, visit_offset: f32 },
    Puct { exploration: f32, noise_alpha: f32, noise_fraction: f32, normalise: bool },
}

/// The package's `Layout`.
#[derive(FromPyObject)]
pub struct Layout {
    policy: Policy,
    threads: usize,
    batch_size: usize,
    leaves: usize,
    memory: Option<u64>,
    cache: Option<Py<Cache>>,
    pub seed: u64,
}

impl Layout {
    pub fn builder<W: World>(&self, roots: Vec<W>) -> ForestBuilder<W> {
        let mut builder = Forest::builder(roots);
        let policy: ForestPolicy = match self.policy {
            Policy::Gumbel { scale, considered, value_scale, visit_offset } => Gumbel::new(scale)
                .considered(considered)
                .value_scale(value_scale)
                .visit_offset(visit_offset)
                .into(),
            Policy::Puct { exploration, noise_alpha, noise_fraction, normalise } => {
                if noise_fraction != 0.0 {
                    builder = builder.root_noise(noise_alpha, noise_fraction);
                }
                let policy = Puct::new(exploration);
                if normalise { Normalised::new(policy).into() } else { policy.into() }
            }
        };
        let builder = self.memory.into_iter().fold(builder, ForestBuilder::memory);
        let builder =
            self.cache.iter().fold(builder, |all, cache| all.cache(cache.get().0.clone()));
        builder
            .policy(policy)
            .threads(self.threads)
            .batch_size(self.batch_size)
            .leaves(self.leaves)
            .seed(self.seed)
    }
}

/// What the trees have found, the playouts of the run, and why it ended.
pub type Outcome<F> = (F, u64, &'static str);

/// One run of a forest.
pub struct Run {
    /// For each tree. With none, each goes on to the limit that it has.
    playouts: Vec<u64>,
    limits: Limits,
    pulse: Pulse,
}

impl Run {
    pub fn new(
        playouts: Option<Given<'_, u64>>,
        seconds: Option<f64>,
        listener: Py<PyAny>,
    ) -> PyResult<Run> {
        let playouts = playouts.map(|given| given.to_vec()).transpose()?.unwrap_or_default();
        let pulse = Pulse::new(listener);
        Ok(Run { playouts, limits: pulse.limits(None, seconds), pulse })
    }

    /// Has the `forest` searched by `run_here`, which is its own method of that name.
    pub fn of<W: World>(
        self,
        forest: &mut Forest<W>,
        run_here: impl FnOnce(&mut Forest<W>, Limits, &mut dyn FnMut(u64)) -> Result<StopReason, Error>,
    ) -> PyResult<Outcome<Found>> {
        let (Run { playouts, limits, mut pulse }, before) = (self, forest.totals().playouts);
        (0..forest.trees()).zip(playouts).for_each(|(tree, playouts)| forest.limit(tree, playouts));
        let reason = run_here(forest, limits, &mut |done| pulse.beat_if_due(done)).or_raise();
        let reason = reason_name(pulse.end().and(reason)?);
        Ok((Found::of(forest.decisions()), forest.totals().playouts - before, reason))
    }
}

/// The nodes from a `root`, whose state is `start`, with the most visited of siblings first. `follow` takes a state and a move,
/// and gives the next state, the move's name and its player. Values go through `scale`.
pub fn walk<G: Game, S>(
    py: Python<'_>,
    (root, start): (Node<'_, G>, S),
    (max_depth, min_visits): (u32, u64),
    follow: impl Fn(&S, G::Move) -> PyResult<(S, Py<PyAny>, Option<u8>)>,
    scale: impl Fn(f64) -> f64,
) -> PyResult<Vec<Row>> {
    let (mut rows, mut due) = (Vec::new(), vec![(root, 0, (start, None, None))]);
    while let Some((node, depth, (state, mv, mover))) = due.pop() {
        py.check_signals()?;
        let (value, prior) = (node.value().map(&scale), node.prior().filter(|_| depth > 0));
        rows.push(Row(depth, mv, mover, node.visits().into(), value, None, prior));
        let wanted =
            |child: &Node<'_, G>| depth < max_depth && u64::from(child.visits()) >= min_visits;
        let mut children = Vec::from_iter(node.children().filter(wanted));
        children.sort_by_key(|child| Reverse(child.visits()));
        for child in children.into_iter().rev() {
            let (next, mv, mover) = follow(&state, child.last_move().expect("a child has a move"))?;
            due.push((child, depth + 1, (next, Some(mv), mover)));
        }
    }
    Ok(rows)
}
