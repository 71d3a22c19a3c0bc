//! Choosing among children that are not adjacent, for one playout. The scores are those of `score.rs`, one at a time.

use super::score::{child_of, key};
use super::{Child, Parent, Policy};
use crate::game::Game;
use crate::math::rank;
use crate::sync::Ordering;
use crate::tree::Columns;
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
/// It needs two `words` of working memory for each.
///
/// The rivals differ from playout to playout, so their priors are asked for each time.
#[inline]
pub(crate) fn best<G: Game, P: Policy>(
    tree: &View<'_, G, P>,
    position: &G,
    (rivals, words): (&[u64], &mut [u64]),
    visit_weight: f32,
) -> usize {
    let (pool, packing, policy) = (&tree.pool, tree.shared.packing, tree.policy);
    let Columns { moments: is_raw, priors: has_priors, .. } = policy.columns();
    let (mut least, mut greatest) = (0.0, 1.0);
    if is_raw {
        let (given, seen) = (policy.seen_values(), pool.moments.bounds.get());
        (least, greatest) = (f64::from(given.0.min(seen.0)), f64::from(given.1.max(seen.1)));
    }

    // Each rival is read once: its mean, which is NaN until a playout of it has ended; and its prior's weight above its visits.
    let copies = &mut words.as_chunks_mut::<2>().0[..rivals.len()];
    let mut weigh = has_priors.then(|| position.priors());
    let (mut sum, mut counted, mut weights) = (0.0, 0.0, 0.0);
    for (copy, slot) in copies.iter_mut().zip(rivals.iter().map(|&word| Rival(word).slot())) {
        let stats = pool.stats[slot].load(Ordering::Relaxed);
        let visits = packing.visits(stats);
        if visits == 0 && policy.tries_all_first() {
            return slot;
        }
        let mean = match is_raw {
            true => pool.moments.mean(slot, stats),
            false => Some(packing.sum(stats) / f64::from(visits.max(1))),
        };
        if let Some(mean) = mean.filter(|_| is_raw || P::SIBLING_MEAN) {
            // Unlike `f64::min`, these are one instruction each.
            least = if mean < least { mean } else { least };
            greatest = if mean > greatest { mean } else { greatest };
            (sum, counted) = (sum + mean * f64::from(visits), counted + f64::from(visits));
        }
        let weight = weigh.as_mut().map_or(0.0, |weigh| weigh(pool.last_move(slot)));
        let weight = if weight.is_finite() && weight > 0.0 { weight } else { 0.0 };
        weights += f64::from(weight);
        *copy = [
            mean.unwrap_or(f64::NAN).to_bits(),
            u64::from(weight.to_bits()) << 32 | u64::from(visits),
        ];
    }

    let scale = if greatest > least { 1.0 / (greatest - least) } else { 0.0 };
    let scaled = |mean: f64| ((mean - least) * scale) as f32;
    let sibling_mean = if counted > 0.0 { scaled(sum / counted) } else { 0.0 };
    let siblings = rivals.len() as f32;
    let (each_weight, even_prior) = match has_priors && weights == 0.0 {
        true => (0.0, 1.0 / siblings),
        false => (1.0 / weights.max(f64::MIN_POSITIVE), 0.0),
    };
    let (mut parent, mut best) = ((0, 0.0, 0.0), 0);
    for (index, (&word, &[mean, rest])) in rivals.iter().zip(&*copies).enumerate() {
        if parent.0 != Rival(word).parent_visits() {
            let visits = (Rival(word).parent_visits() as f32 * visit_weight).max(1.0);
            parent = (
                Rival(word).parent_visits(),
                visits,
                policy.parent_term(Parent { visits, variance: 0.0 }),
            );
        }
        let (visits, weight) = (rest as u32, f32::from_bits((rest >> 32) as u32));
        let mean = match f64::from_bits(mean) {
            _ if visits == 0 => 0.0,
            mean if mean.is_nan() => sibling_mean,
            mean => scaled(mean),
        };
        let child = Child {
            visits: visits as f32 * visit_weight,
            mean,
            prior: (f64::from(weight) * each_weight) as f32 + even_prior,
            minimax: mean,
            parent_visits: parent.1,
            siblings,
            sibling_mean: if P::SIBLING_MEAN { sibling_mean } else { 0.0 },
            ..Child::UNTRIED
        };
        best = best.max(key(rank(policy.score(parent.2, child)), index));
    }
    Rival(rivals[child_of(best)]).slot()
}
