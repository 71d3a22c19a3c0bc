//! The evaluator that asks the network about well-visited nodes.

use core::convert::Infallible;
use core::task::Poll;

use pleach_core::{Evaluator, InstructionSet, Leaves, Rng, Waypoint, Waypoints, exp};

use super::network::{KERNEL, Planes};
use super::tables::{MOVES, feature_weights, network};
use crate::TunedPlayouts;
use crate::go::{Go, Move};
use crate::lanes::dispatch_plain;

/// An evaluator of Go that runs [heavy](TunedPlayouts::HEAVY) playouts, and gives each well-visited node better priors, from a small
/// network. It needs the feature `learned`, a policy that has priors, and 200 KiB of stack.
///
/// The network costs as much as a few playouts, so a node has the [game's own priors](pleach_core::Game::priors) until its 24th visit.
/// Any noise or other
/// [priors that the root was given](pleach_core::Tree::set_root_priors) before that are replaced too.
///
/// ```
/// use pleach_core::{AtomicU64, Guided, Inline, Rave, Settings, Streams, Tree, Widening};
/// use pleach_games::go::{Expert, Go};
///
/// static POOL: [AtomicU64; 1 << 17] = [const { AtomicU64::new(0) }; _];
///
/// let policy = Widening::new(Guided::new(Rave::new(0.0, 800.0), 0.11).with_bias(1.6), 0.2);
/// let rng = &mut Streams::new(1).take_one();
/// let mut tree = Tree::new(&POOL, Go::new(9)?, policy, Settings::default(), rng)?;
/// tree.limit_playouts(100);
/// tree.batch(Inline::<4, 128, 96, 256>).search(&mut Expert::new(), rng, || None)?;
/// let best = tree.root().children().max_by_key(|child| child.visits());
/// assert!(best.is_some_and(|child| child.prior() > Some(0.02)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Expert {
    limit: InstructionSet,
}

/// The network is shown a node once it has children and so many visits.
const LEAST_VISITS: u32 = 24;

impl Expert {
    /// One that uses the widest instruction set that it can.
    pub const fn new() -> Self {
        Expert { limit: InstructionSet::WIDEST }
    }

    /// The same with its playouts and its layers on no wider an instruction set than `limit`. The results are the same with each.
    #[must_use]
    pub const fn up_to(self, limit: InstructionSet) -> Self {
        Expert { limit }
    }

    /// The network shares out what the pass leaves, since it does not know the score. It knows no suicide either, so that keeps its 0.
    #[inline(never)]
    fn advise(self, waypoint: &Waypoint<'_, Go>) {
        let position = waypoint.position();
        let (mut planes, mut left) = (Planes::new(position.size()), 0.0);
        let (mut weights, number) = ([f32::NAN; MOVES], |mv| position.state.number(mv));
        let moves =
            waypoint.node().children().filter_map(|child| child.last_move().zip(child.prior()));
        for (mv, prior) in moves.filter(|&(mv, prior)| mv != Move::PASS && prior > 0.0) {
            if left == 0.0 {
                run(self.limit, &position, &mut planes);
            }
            (weights[number(mv)], left) =
                (planes.logit(planes.point(mv, 0), network()), left + prior);
        }
        let best = weights.iter().copied().fold(f32::MIN, f32::max);
        let rated = weights.iter_mut().filter(|weight| !weight.is_nan());
        let total: f32 = rated
            .map(|weight| {
                *weight = exp(*weight - best);
                *weight
            })
            .sum();
        // Another thread may have added moves meanwhile. Like all that were not rated, they keep their priors.
        let weight = |mv, prior| {
            let rated = (mv != Move::PASS).then(|| left / total * weights[number(mv)]);
            rated.filter(|weight| !weight.is_nan()).unwrap_or(prior)
        };
        waypoint.reweigh(weight).ok();
    }
}

#[inline]
fn is_due(waypoint: &Waypoint<'_, Go>) -> bool {
    waypoint.visit_numbers().end >= LEAST_VISITS && waypoint.has_first_priors()
}

/// Fills `planes`, which are all 0, with the network's last numbers for a `position`.
#[inline(never)]
pub(super) fn run(limit: InstructionSet, position: &Go, planes: &mut Planes) {
    planes.describe(position, feature_weights(), 0);
    dispatch_plain(
        limit,
        #[inline(always)]
        || {
            for kernel in network().chunks_exact(KERNEL) {
                let source = planes.clone();
                planes.add_layer(kernel, &source);
            }
        },
    );
}

impl Default for Expert {
    fn default() -> Self {
        Expert::new()
    }
}

impl Evaluator<Go> for Expert {
    type Error = Infallible;

    #[inline]
    fn submit(
        &mut self,
        leaves: Leaves<'_, Go>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        TunedPlayouts::HEAVY.up_to(self.limit).submit(leaves, rng)
    }

    #[inline]
    fn examine(&mut self, waypoints: Waypoints<'_, Go>) {
        for waypoint in waypoints.filter(is_due) {
            self.advise(&waypoint);
        }
    }
}
