//! Choosing among children that are not adjacent, for one playout. The scores are those of `score.rs`, one at a time.

use super::{Child, Parent, Policy};
use crate::game::Game;
use crate::math::rank;
use crate::sync::Ordering;
use crate::tree::view::View;

/// A child that may be chosen, in one word of working memory.
///
/// ```text
///  63                                  32 31   0
/// [ what counts as its parent's visits   | slot ]
/// ```
#[derive(Clone, Copy)]
pub(crate) struct Rival(pub u64);

impl Rival {
    #[inline(always)]
    pub fn new(slot: usize, parent_visits: u32) -> Rival {
        Rival(u64::from(parent_visits) << 32 | slot as u64)
    }

    #[inline(always)]
    pub fn slot(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline(always)]
    fn parent_visits(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// The slot of the best of the `rivals`, which are moves of `position`, and the first of equals. Each visit counts for `visit_weight`.
///
/// The rivals differ from playout to playout, so their priors are asked for each time.
#[inline]
pub(crate) fn best<G: Game, P: Policy>(
    tree: &View<'_, G, P>,
    position: &G,
    rivals: &[u64],
    visit_weight: f32,
) -> usize {
    let (pool, packing, policy) = (&tree.pool, tree.shared.packing, tree.policy);
    let is_raw = policy.columns().moments;
    // With raw rewards, a child has no mean until a playout of it has ended.
    let read = |rival: Rival| {
        let stats = pool.stats[rival.slot()].load(Ordering::Relaxed);
        let visits = packing.visits(stats);
        let mean = match is_raw {
            true => pool.moments.mean(rival.slot(), stats),
            false => Some(packing.sum(stats) / f64::from(visits.max(1))),
        };
        (visits, mean)
    };
    let rivals = rivals.iter().map(|&word| Rival(word));

    let (mut least, mut greatest, mut sum, mut weight) = (0.0, 1.0, 0.0, 0.0);
    if is_raw {
        let (given, seen) = (policy.seen_values(), pool.moments.bounds.get());
        (least, greatest) = (f64::from(given.0.min(seen.0)), f64::from(given.1.max(seen.1)));
    }
    for (visits, mean) in rivals.clone().filter(|_| is_raw || P::SIBLING_MEAN).map(read) {
        let Some(mean) = mean else { continue };
        (least, greatest) = (least.min(mean), greatest.max(mean));
        (sum, weight) = (sum + mean * f64::from(visits), weight + f64::from(visits));
    }
    let scale = if greatest > least { 1.0 / (greatest - least) } else { 0.0 };
    let scaled = |mean: f64| (((mean - least) * scale) as f32).clamp(0.0, 1.0);
    let sibling_mean = if weight > 0.0 { scaled(sum / weight) } else { 0.0 };

    let mut weigh = policy.columns().priors.then(|| position.priors());
    let mut weight_of = |rival: Rival| {
        let weight = weigh.as_mut().map(|weigh| weigh(pool.last_move(rival.slot())));
        weight.filter(|weight| weight.is_finite() && *weight > 0.0).map_or(0.0, f64::from)
    };
    let weights: f64 = rivals.clone().map(&mut weight_of).sum();

    let (siblings, mut parent, mut best) = (rivals.len() as f32, (0, 0.0), None);
    for rival in rivals {
        let (visits, mean) = read(rival);
        if visits == 0 && policy.tries_all_first() {
            return rival.slot();
        }
        let parent_visits = (rival.parent_visits() as f32 * visit_weight).max(1.0);
        if parent.0 != rival.parent_visits() {
            let term = policy.parent_term(Parent { visits: parent_visits, variance: 0.0 });
            parent = (rival.parent_visits(), term);
        }
        let mean = if visits == 0 { 0.0 } else { mean.map_or(sibling_mean, scaled) };
        let prior = match weights {
            _ if !policy.columns().priors => 0.0,
            0.0 => 1.0 / siblings,
            _ => (weight_of(rival) / weights) as f32,
        };
        let child = Child {
            prior,
            visits: visits as f32 * visit_weight,
            mean,
            minimax: mean,
            parent_visits,
            siblings,
            sibling_mean: if P::SIBLING_MEAN { sibling_mean } else { 0.0 },
            ..Child::UNTRIED
        };
        let own = rank(policy.score(parent.1, child));
        if best.is_none_or(|(best, _)| own > best) {
            best = Some((own, rival.slot()));
        }
    }
    best.expect("there is a rival").1
}
