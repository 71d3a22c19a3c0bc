//! The host's record of the best sequence, which all threads offer to.

#[path = "../../../host/src/sequence.rs"]
mod record;

use std::sync::Arc;

use record::{Best, Sequence};

use crate::setup::{explore, spawn};

/// As a thread's scout does: it looks at the reward to beat, and offers its own a while later.
fn offer(best: &Best, reward: f32) {
    if reward > best.reward() {
        best.offer(
            reward,
            Some(Sequence { moves: vec![reward as u64], reward, is_finished: true }),
        );
    }
}

#[test]
fn the_best_offer_stays_whole() {
    explore(3, || {
        let best = Arc::new(Best::new());
        let own = best.clone();
        let other = spawn(move || [1.0, 3.0].into_iter().for_each(|reward| offer(&own, reward)));
        offer(&best, 2.0);
        other.join().unwrap();
        let kept = best.sequence().map(|kept| (kept.moves, kept.reward));
        assert_eq!(kept, Some((vec![3], 3.0)), "the best sequence was lost");
    });
}
