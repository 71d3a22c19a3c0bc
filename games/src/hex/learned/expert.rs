//! Proving and pruning the moves of well-visited nodes.

use core::convert::Infallible;
use core::ops::Deref;
use core::task::Poll;

use pleach_core::{AtomicU64, Evaluator, Game, InstructionSet, Leaves, Rng, Waypoint, Waypoints};

use super::ledger::Ledger;
use super::outlook::Outlook;
use super::study::Study;
use crate::hex::{Hex, MAX_SIZE};
use crate::{Colour, TunedPlayouts};

/// An evaluator of Hex that runs the [heavy playouts](TunedPlayouts::HEAVY), and gives the
/// [solver](pleach_core::Settings::solver) what virtual connections prove. It needs the feature `learned`.
///
/// It examines the root, and each node that has had from 16 to a few hundred visits, by the room on the board. A move is proved won if it
/// joins the mover's edges by a connection that cannot be cut, and lost if it leaves the opponent such a move. Moves on dead and captured cells, and others
/// that cannot be better than some other move, are [given the prior 0](Waypoint::reweigh), so use it with [`Widening`](pleach_core::Widening).
///
/// Connections are looked for once no more than 128 cells are empty. That takes 200 KiB of stack.
///
/// ```
/// use pleach_core::{AtomicU64, Guided, Inline, Proof, Rave, Settings, Streams, Tree, Widening};
/// use pleach_games::hex::{Expert, Hex};
///
/// static POOL: [AtomicU64; 1 << 16] = [const { AtomicU64::new(0) }; _];
/// static TABLE: [AtomicU64; 1 << 12] = [const { AtomicU64::new(0) }; _];
///
/// let policy = Widening::new(Guided::new(Rave::new(0.0, 600.0), 0.055).with_bias(2.4), 0.25);
/// let (settings, rng) = (Settings::default().solver(true), &mut Streams::new(1).take_one());
/// let mut tree = Tree::new(&POOL, Hex::new(5)?, policy, settings, rng)?;
/// tree.limit_playouts(1000);
/// tree.batch(Inline::<8, 128, 32, 128>).search(&mut Expert::new(&TABLE), rng, || None)?;
/// assert_eq!(tree.root().proof(), Some(Proof::Win));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Expert<M> {
    memory: M,
    playouts: TunedPlayouts,
    /// The root that it has last seen.
    root: Option<Hex>,
}

impl<M: Deref<Target: AsRef<[AtomicU64]>>> Expert<M> {
    /// One that remembers in `memory` what it has found of each position, for when other moves lead there too. It is a reference or an
    /// `Arc`, so that the clones for several threads share it. Any size will do; 4 MiB suits ten seconds.
    pub const fn new(memory: M) -> Self {
        Expert { memory, playouts: TunedPlayouts::HEAVY, root: None }
    }

    /// The same on no wider an instruction set than `limit`. The results are the same with each.
    #[must_use]
    pub fn up_to(self, limit: InstructionSet) -> Self {
        Expert { playouts: self.playouts.up_to(limit), ..self }
    }
}

impl<M: Deref<Target: AsRef<[AtomicU64]>>> Evaluator<Hex> for Expert<M> {
    type Error = Infallible;

    #[inline]
    fn submit(
        &mut self,
        leaves: Leaves<'_, Hex>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        self.playouts.submit(leaves, rng)
    }

    #[inline]
    fn examine(&mut self, waypoints: Waypoints<'_, Hex>) {
        if waypoints.wants_proofs() {
            examine(waypoints, &mut self.root, Ledger((*self.memory).as_ref()));
        }
    }
}

impl<M> core::fmt::Debug for Expert<M> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Expert").finish_non_exhaustive()
    }
}

/// Looks at each node whenever its visits have doubled.
#[inline(never)]
fn examine(waypoints: Waypoints<'_, Hex>, root: &mut Option<Hex>, ledger: Ledger<'_>) {
    let mut least = 0;
    for waypoint in waypoints {
        let (visits, mut is_new) = (waypoint.visit_numbers(), false);
        if waypoint.is_root() {
            let position = waypoint.position();
            is_new = root.replace(position) != Some(position) || visits.start == 0;
            // Connections take longer on an emptier board.
            least = (u32::from(position.empty_cells.min(160)).pow(3) / 6000).max(16);
        }
        // In a cluster, most doublings fall to other ranks.
        let is_overdue =
            (visits.start ^ visits.end) >= least.next_power_of_two() && waypoint.has_first_priors();
        if is_new || is_overdue || visits.start.checked_ilog2() != visits.end.checked_ilog2() {
            let mut is_due = is_new || visits.end >= least;
            let mut next = Some(waypoint);
            while let Some(waypoint) = next.filter(|waypoint| decides(waypoint, ledger, is_due)) {
                (next, is_due) = (waypoint.parent(), true);
            }
        }
    }
}

/// Proves and sets aside what moves it can, if that `is_due` or the position is known. Returns whether it is decided.
fn decides(waypoint: &Waypoint<'_, Hex>, ledger: Ledger<'_>, is_due: bool) -> bool {
    let position = waypoint.position();
    // A first move that would win is then taken over, so connections say nothing of it.
    let is_before_a_swap = position.swap_is_to_come() && position.mover == Colour::Black;
    if is_before_a_swap || !is_due && Outlook::find(&position, ledger).is_none() {
        return false;
    }
    let (study, node) = (Study::of(position), waypoint.node());
    waypoint.reweigh(|mv, prior| if study.is_inferior(mv) { 0.0 } else { prior }).ok();
    // A shortlist lacks moves, and the position is not lost until those are too.
    let mut proofs = [None; MAX_SIZE * MAX_SIZE];
    for child in node.children() {
        let number = child.last_move().and_then(|mv| position.move_number(mv));
        number.inspect(|&number| proofs[number] = child.proof());
    }
    study.update(ledger, &proofs).is_some_and(|outlook| {
        waypoint.prove_moves(|mv| study.proof(outlook, mv));
        outlook.is_decided()
    })
}
