//! The evaluator that proves endgames.

use core::convert::Infallible;
use core::ops::Deref;
use core::task::Poll;

use pleach_core::{
    AtomicU64, Evaluator, Game, InstructionSet, Leaves, Node, Proof, Rng, Waypoint, Waypoints, exp,
};

use super::Discs;
use super::endgame::{Endgame, Question};
use super::judgement::judge;
use super::prover::Prover;
use crate::memo::Memo;
use crate::othello::{Move, Othello};

/// An evaluator of Othello that has the [learned value](crate::TunedPlayouts::LEARNED), and gives the
/// [solver](pleach_core::Settings::solver) exact endgames. It needs the feature `learned`.
///
/// It proves each leaf that has only a few empty squares. And once the search has been long enough for that to have a chance, it
/// spends a growing share of the time on proving the moves at the root, the most visited first.
///
/// ```
/// use pleach_core::{AtomicU64, Inline, Minimax, Puct, Settings, Streams, Tree};
/// use pleach_games::othello::{Expert, Othello};
///
/// static POOL: [AtomicU64; 1 << 16] = [const { AtomicU64::new(0) }; _];
/// static MEMO: [AtomicU64; 1 << 12] = [const { AtomicU64::new(0) }; _];
///
/// let (policy, rng) = (Minimax::new(Puct::new(0.33), 0.6), &mut Streams::new(1).take_one());
/// let settings = Settings::default().solver(true).expand_after(1).resolution(6);
/// let mut tree = Tree::new(&POOL, Othello::new(), policy, settings, rng)?;
/// tree.limit_playouts(1000);
/// tree.batch(Inline::<8, 128, 48>).search(&mut Expert::new(&MEMO), rng, || None)?;
/// assert!(tree.root().value().is_some_and(|value| (0.3..0.7).contains(&value)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Expert<M> {
    memory: M,
    work: Work,
}

/// All that does not depend on the type of the memory, and so is compiled once.
#[derive(Clone)]
struct Work {
    limit: InstructionSet,
    prover: Prover,
    task: Option<Task>,
    /// The nodes that the prover may still search.
    credit: f32,
}

/// A move at the root that is being proved.
#[derive(Clone, Copy)]
struct Task {
    root: Othello,
    mv: Move,
    /// Whether the tree search expects it to win.
    is_hopeful: bool,
    /// What is known of the sign of the opponent's final lead.
    least: i32,
    most: i32,
}

impl<M: Deref<Target: AsRef<[AtomicU64]>>> Expert<M> {
    /// One that remembers endgames in `memory`, which **must be all 0 at first**, and which only experts may write. It is a reference or an
    /// `Arc`, so that the clones for several threads share it, and with it their work. Any size will do; 32 MiB suits ten seconds.
    pub fn new(memory: M) -> Self {
        let limit = InstructionSet::WIDEST;
        Expert { memory, work: Work { limit, prover: Prover::default(), task: None, credit: 0.0 } }
    }

    /// The same on no wider an instruction set than `limit`. The results are the same with each.
    #[must_use]
    pub fn up_to(mut self, limit: InstructionSet) -> Self {
        self.work.limit = limit;
        self
    }
}

impl<M: Deref<Target: AsRef<[AtomicU64]>>> Evaluator<Othello> for Expert<M> {
    type Error = Infallible;

    #[inline]
    fn submit(
        &mut self,
        leaves: Leaves<'_, Othello>,
        _: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        self.work.submit(leaves, Memo((*self.memory).as_ref()));
        Ok(Poll::Ready(()))
    }

    #[inline]
    fn examine(&mut self, mut waypoints: Waypoints<'_, Othello>) {
        if waypoints.wants_proofs()
            && let Some(root) = waypoints.next()
        {
            self.work.examine(&root, Memo((*self.memory).as_ref()));
        }
    }
}

impl<M> core::fmt::Debug for Expert<M> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Expert").finish_non_exhaustive()
    }
}

impl Work {
    #[inline(never)]
    fn submit(&self, mut leaves: Leaves<'_, Othello>, memo: Memo<'_>) {
        let mut endgame = Endgame { memo, limit: self.limit, nodes: 0 };
        for index in 0..leaves.positions().len() {
            let (rewards, is_sure) = judge(&leaves.positions()[index], &mut endgame);
            leaves.set_rewards(index, rewards);
            if is_sure {
                leaves.prove(index, rewards);
            }
        }
    }

    /// Gives the prover its share of a packet's time.
    #[inline(never)]
    fn examine(&mut self, root: &Waypoint<'_, Othello>, memo: Memo<'_>) {
        let (position, visits, node) = (root.position(), root.visit_numbers(), root.node());
        self.credit += visits.len() as f32 * nodes_a_visit(&position, &node);
        if self.credit < LEAST_STRETCH {
            return;
        }
        let mut endgame = Endgame { memo, limit: self.limit, nodes: 0 };
        while (endgame.nodes as f32) < self.credit
            && let Some(mut task) = self.task_at(&node, position)
        {
            let mut after = position;
            after.play(task.mv);
            // The opponent is asked first about the end that the search expects.
            let target =
                if task.least + 2 == task.most { (!task.is_hopeful).into() } else { task.most };
            let question = Question { discs: Discs::of(&after), target };
            match self.prover.answer(question, &mut endgame, self.credit as u64) {
                Some(true) => task.least = target,
                Some(false) => task.most = target - 1,
                None => (),
            }
            if task.least == task.most {
                let proof = [Proof::Win, Proof::Draw, Proof::Loss][(task.least + 1) as usize];
                root.prove_moves(|mv| (mv == task.mv).then_some(proof));
            }
            self.task = Some(task).filter(|task| task.least < task.most);
        }
        self.credit = (self.credit - endgame.nodes as f32).min(0.0);
    }

    /// The task in hand unless another thread has done it, or else the most visited move that has no proof. After a win there is none.
    fn task_at(&self, node: &Node<'_, Othello>, root: Othello) -> Option<Task> {
        let is_won = node.children().any(|child| child.proof() == Some(Proof::Win));
        let open = || node.children().filter(|child| !is_won && child.proof().is_none());
        let is_open = |task: &Task| {
            task.root == root && open().any(|child| child.last_move() == Some(task.mv))
        };
        self.task.filter(is_open).or_else(|| {
            let best = open().max_by_key(Node::visits)?;
            let is_hopeful = best.value() > Some(0.5);
            Some(Task { root, mv: best.last_move()?, is_hopeful, least: -1, most: 1 })
        })
    }
}

/// The prover is not started for fewer nodes.
const LEAST_STRETCH: f32 = 2000.0;

/// The nodes that the prover gets for each visit of the `root`.
///
/// It gets none until the tree search has taken a few per cent of the time that a proof is likely to. That grows 2.3 times with each empty
/// square, and is far less if one side is far ahead. Then it gets about as long as the tree search, and more as that has less left to find.
fn nodes_a_visit(position: &Othello, root: &Node<'_, Othello>) -> f32 {
    let (empty, visits) = (Discs::of(position).empty().count_ones() as f32, root.visits() as f32);
    let lead = 2.0 * root.value().unwrap_or(0.5) as f32 - 1.0;
    let hardness = empty - 10.0 * (lead * lead) * (lead * lead) - 16.0;
    let is_due = visits * exp(-0.83 * hardness.max(0.0)) >= 40.0;
    if is_due { 15.0 * (1.0 + visits / 50_000.0).min(16.0) } else { 0.0 }
}
