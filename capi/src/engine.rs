//! A tree for any policy and number of players, behind one pointer.

use std::ffi::c_void;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pleach_core::{
    Batch, FinalMove, Game, Gathered, Heap, Node, Playouts, Policy, Puct, SearchError, Stages,
    StopReason, Stream, Temperature, Tree, TreeError, Turn, Uct,
};

use crate::batch::AnyBatch;
use crate::game::State;
use crate::memory::Memory;
use crate::status::Outcome;
use crate::{
    PLEACH_MAX_PLAYERS, PLEACH_PUCT, PLEACH_UCT, PleachGame, PleachNode, PleachOptions,
    PleachStatus,
};

/// cbindgen:ignore
type CTree<const SEATS: usize, P> = Tree<State<SEATS>, P, Memory>;

pub trait Engine: Send + Sync {
    fn search(&self, limits: Limits<'_>, rng: &mut Stream) -> Outcome<StopReason>;
    fn batch(&self) -> Box<dyn AnyBatch + '_>;
    fn set_root_priors(&self, priors: &[f32]) -> Outcome;

    /// The node after `path`, and its children, the best first.
    fn family(&self, path: &[u32]) -> Outcome<(PleachNode, Vec<PleachNode>)>;
    /// The best move, or one that is drawn.
    fn choose(&self, drawn: Option<(Temperature, &mut Stream)>) -> Outcome<u32>;
    /// The nodes, and the most that there is room for.
    fn size(&self) -> (usize, usize);
    fn clamped(&self) -> u64;

    fn advance(&mut self, moves: &[u32], rng: &mut Stream) -> Outcome;
    /// # Safety
    ///
    /// Unless `state` is null, it is a state of the tree's game.
    unsafe fn restart(&mut self, state: *const c_void, rng: &mut Stream) -> Outcome;
    fn prune(&mut self, nodes: usize);
}

/// # Safety
///
/// Unless `state` is null, it is a state of `game`, whose callbacks keep their contracts.
pub unsafe fn plant(
    game: PleachGame,
    state: *const c_void,
    options: &PleachOptions,
    memory: Memory,
    rng: &mut Stream,
) -> Outcome<Arc<dyn Engine>> {
    game.check()?;
    let game = Arc::new(game);
    if game.players <= 2 {
        // SAFETY: promised.
        with_policy(unsafe { State::<2>::copy(game, state) }?, options, memory, rng)
    } else {
        // SAFETY: promised.
        with_policy(
            unsafe { State::<PLEACH_MAX_PLAYERS>::copy(game, state) }?,
            options,
            memory,
            rng,
        )
    }
}

fn with_policy<const SEATS: usize>(
    root: State<SEATS>,
    options: &PleachOptions,
    memory: Memory,
    rng: &mut Stream,
) -> Outcome<Arc<dyn Engine>> {
    let settings = options.settings(&root.game)?;
    let exploration = if options.exploration < 0.0 { None } else { Some(options.exploration) };
    let uct = exploration.map(Uct::new).unwrap_or_default();
    let puct = exploration.map(Puct::new).unwrap_or_default();
    Ok(match options.policy {
        PLEACH_UCT => Arc::new(Tree::new(memory, root, uct, settings, rng)?),
        PLEACH_PUCT => Arc::new(Tree::new(memory, root, puct, settings, rng)?),
        other => {
            let cause = format_args!("the policy must be PLEACH_UCT or PLEACH_PUCT, not {other}");
            return Err(PleachStatus::BadArgument.because(cause));
        }
    })
}

/// When one call's search ends.
pub struct Limits<'a> {
    /// Those that are left.
    pub playouts: u64,
    pub time: Duration,
    pub start: Instant,
    pub interrupted: &'a dyn Fn() -> bool,
}

impl<G: Game, P: Policy> Stages<G, P, Heap, Stream> for Limits<'_> {
    fn stop(&mut self) -> Option<StopReason> {
        if self.playouts == 0 {
            Some(StopReason::Playouts)
        } else if self.start.elapsed() >= self.time {
            Some(StopReason::Time)
        } else {
            (self.interrupted)().then_some(StopReason::Interrupt)
        }
    }

    fn gather(
        &mut self,
        batch: &mut Batch<'_, G, P, Heap>,
        rng: &mut Stream,
    ) -> Result<Gathered, TreeError> {
        batch.limit_packet(self.playouts.try_into().unwrap_or(u32::MAX));
        let gathered = batch.gather(rng)?;
        self.playouts -= batch.positions().len() as u64;
        Ok(gathered)
    }
}

/// The prior of each move, from `priors` in the order of the legal moves. None at all count as equal.
pub fn by_move<G: Game<Move = u32>>(
    position: &G,
    priors: &[f32],
) -> Outcome<impl Fn(u32) -> f32 + use<G>> {
    let (mut pairs, mut count) = (Vec::with_capacity(priors.len()), 0);
    if !priors.is_empty() {
        position.legal_moves(|mv| {
            pairs.extend(priors.get(count).map(|&prior| (mv, prior)));
            count += 1;
        });
    }
    let status =
        if priors.len() < count { PleachStatus::TooSmall } else { PleachStatus::BadArgument };
    status.unless(
        priors.len() == count,
        format_args!("there are {} priors for {count} moves", priors.len()),
    )?;
    priors.iter().try_for_each(|&prior| TreeError::require_non_negative("a prior", prior))?;
    pairs.sort_unstable_by_key(|&(mv, _)| mv);
    Ok(move |mv| pairs.binary_search_by_key(&mv, |&(mv, _)| mv).map_or(0.0, |index| pairs[index].1))
}

fn require_player(position: &impl Game) -> Outcome {
    let cause = match position.turn() {
        Turn::Player(_) => return Ok(()),
        Turn::Chance => "chance moves next",
        Turn::Over => "the game is over",
    };
    Err(PleachStatus::NoMove.because(cause))
}

impl<const SEATS: usize, P: Policy + Send + Sync> Engine for CTree<SEATS, P> {
    fn search(&self, limits: Limits<'_>, rng: &mut Stream) -> Outcome<StopReason> {
        let outcome = Tree::batch(self, Heap::GROWING).search(&mut Playouts, rng, limits);
        outcome.map_err(|SearchError::Tree(error)| error.into())
    }

    fn batch(&self) -> Box<dyn AnyBatch + '_> {
        Box::new(Tree::batch(self, Heap::GROWING))
    }

    fn set_root_priors(&self, priors: &[f32]) -> Outcome {
        require_player(self.position())?;
        Ok(Tree::set_root_priors(self, by_move(self.position(), priors)?)?)
    }

    fn family(&self, path: &[u32]) -> Outcome<(PleachNode, Vec<PleachNode>)> {
        let node = path.iter().enumerate().try_fold(self.root(), |node, (index, &mv)| {
            node.children()
                .find(|child| child.last_move() == Some(mv))
                .ok_or(TreeError::NotInTree { index })
        })?;
        let mut children: Vec<Node<'_, _>> = node.children().collect();
        children.sort_by(|a, b| FinalMove::Visits.order(&a.counts(), &b.counts()));
        Ok((PleachNode::of(&node), children.iter().map(PleachNode::of).collect()))
    }

    fn choose(&self, drawn: Option<(Temperature, &mut Stream)>) -> Outcome<u32> {
        require_player(self.position())?;
        let child = match drawn {
            Some((temperature, rng)) => self.root().sample_child(temperature, rng),
            None => self.root().best_child(FinalMove::Visits),
        };
        Ok(child.and_then(|child| child.last_move()).ok_or(TreeError::NoMoves)?)
    }

    fn size(&self) -> (usize, usize) {
        (self.nodes(), self.capacity())
    }

    fn clamped(&self) -> u64 {
        self.clamped_rewards()
    }

    fn advance(&mut self, moves: &[u32], rng: &mut Stream) -> Outcome {
        Ok(Tree::advance(self, moves, rng)?)
    }

    unsafe fn restart(&mut self, state: *const c_void, rng: &mut Stream) -> Outcome {
        // SAFETY: promised.
        let root = unsafe { State::copy(self.position().game.clone(), state) }?;
        Ok(Tree::restart(self, root, rng)?)
    }

    fn prune(&mut self, nodes: usize) {
        Tree::prune(self, nodes);
    }
}
