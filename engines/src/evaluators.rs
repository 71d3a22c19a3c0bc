//! What values the leaves of each game's search.

use std::convert::Infallible;
use std::sync::Arc;
use std::task::Poll;

use pleach::{Evaluator, Leaves, Pages, Rng, Waypoints};
use pleach_games::{TunedGame, TunedPlayouts};

use crate::error::Error;
use crate::kinds::PlayoutKind;
use crate::tuning::Tuning;

/// Playouts alone, or a game's expert, which also examines the tree.
#[derive(Clone)]
pub enum Judge<E> {
    Playouts(TunedPlayouts),
    Expert(E),
}

impl<E> Judge<E> {
    /// The one that the `tuning` asks for.
    pub fn of(tuning: &Tuning, expert: impl FnOnce() -> Result<E, Error>) -> Result<Self, Error> {
        match tuning.playout {
            PlayoutKind::Learned => expert().map(Judge::Expert),
            _ => Ok(Judge::Playouts(tuning.playouts)),
        }
    }
}

/// So much of a table comes on top of the cap, so that a small cap is the tree's alone.
const SPARE: u64 = 4 << 20;

/// An expert's table: a sixteenth of the `memory`, and at `most` so many bytes. The tree may have what is left in `memory`.
pub fn table(memory: &mut u64, most: u64) -> Result<Arc<Pages>, Error> {
    let bytes = (*memory / 16).clamp(4 << 10, most);
    // A cap that is too large stays whole, so that the error names the user's own figure.
    if *memory <= Pages::machine_limit() {
        *memory -= bytes.saturating_sub(SPARE);
    }
    Ok(Arc::new(Pages::new(bytes)?))
}

impl<G: TunedGame, E: Evaluator<G, Error = Infallible>> Evaluator<G> for Judge<E> {
    type Error = Infallible;

    #[inline]
    fn submit(
        &mut self,
        leaves: Leaves<'_, G>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        match self {
            Judge::Playouts(playouts) => playouts.submit(leaves, rng),
            Judge::Expert(expert) => expert.submit(leaves, rng),
        }
    }

    #[inline]
    fn examine(&mut self, waypoints: Waypoints<'_, G>) {
        if let Judge::Expert(expert) = self {
            expert.examine(waypoints);
        }
    }
}

#[test]
fn a_tree_and_a_table_together_pass_the_cap_by_4_mib_at_most() {
    for (cap, tree) in [(1, 1), (64, 64), (256, 244), (1024, 996)] {
        let mut memory = cap << 20;
        table(&mut memory, 32 << 20).unwrap();
        assert_eq!(memory, tree << 20);
    }
}

#[test]
fn a_cap_beyond_the_machine_is_left_as_it_was_given() {
    let mut memory = 1 << 60;
    table(&mut memory, 32 << 20).unwrap();
    assert_eq!(memory, 1 << 60);
}
