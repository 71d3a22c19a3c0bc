//! Evaluators that answer late, fail, or give priors.

use std::task::Poll;

use pleach_core::{
    AtomicU64, Evaluator, FinalMove, Game, Leaves, Playouts, Policy, Rng, SearchError, Settings,
    StopReason, Tree, TreeError, Uct,
};
use pleach_games::hex::{Hex, Move};
use pleach_oracles::{ByPrior, counts, memory, rng};

use crate::SCRATCH;

fn tree<P: Policy>(policy: P) -> Tree<Hex, P, Vec<AtomicU64>> {
    let (board, settings) = (Hex::new(5).unwrap(), Settings::default());
    let mut tree = Tree::new(memory(1 << 18), board, policy, settings, &mut rng(1)).unwrap();
    tree.limit_playouts(3000);
    tree
}

/// Runs its playouts at once, but keeps the rewards back until the third poll.
#[derive(Default)]
struct Late {
    answer: Vec<[f32; 2]>,
    polls: u32,
    /// Fails once it has been given more playouts than this.
    patience: Option<usize>,
}

impl Evaluator<Hex> for Late {
    type Error = &'static str;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Hex>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Self::Error> {
        let mut positions = leaves.positions().to_vec();
        (self.answer, self.polls) = (vec![[0.0; 2]; positions.len()], 0);
        Hex::playouts(&mut positions, &mut self.answer, rng);
        Ok(Poll::Pending)
    }

    fn poll(&mut self, leaves: Leaves<'_, Hex>) -> Result<Poll<()>, Self::Error> {
        self.polls += 1;
        if self.polls < 3 {
            return Ok(Poll::Pending);
        }
        if let Some(patience) = &mut self.patience {
            *patience = patience.checked_sub(self.answer.len()).ok_or("lost the device")?;
        }
        leaves.into_parts().1.copy_from_slice(&self.answer);
        Ok(Poll::Ready(()))
    }
}

#[test]
fn late_answers_give_the_same_tree_as_prompt_ones() {
    let (prompt, late) = (tree(Uct::default()), tree(Uct::default()));
    prompt.batch(SCRATCH).search(&mut Playouts, &mut rng(2), || None).unwrap();
    late.batch(SCRATCH).search(&mut Late::default(), &mut rng(2), || None).unwrap();
    assert_eq!(late.root().visits(), 3000);
    assert_eq!(counts(late.root()), counts(prompt.root()));
}

#[test]
fn a_stop_cancels_the_packet_whose_answer_is_pending() {
    let tree = tree(Uct::default());
    let (mut batch, mut asked) = (tree.batch(SCRATCH), 0);
    // Each packet asks once before it is gathered, and once before each poll.
    let stop = || {
        asked += 1;
        (asked == 2 * 4 + 3).then_some(StopReason::Time)
    };
    assert_eq!(batch.search(&mut Late::default(), &mut rng(2), stop), Ok(StopReason::Time));
    assert_eq!(tree.root().visits(), 2);
}

#[test]
fn a_failure_comes_back_with_only_finished_playouts_counted() {
    let (tree, mut failing) =
        (tree(Uct::default()), Late { patience: Some(1000), ..Late::default() });
    let mut batch = tree.batch(SCRATCH);
    let outcome = batch.search(&mut failing, &mut rng(2), || None);
    assert_eq!(outcome, Err(SearchError::Evaluator("lost the device")));
    assert_eq!(tree.root().visits() as usize, 1000 - failing.patience.unwrap());
    drop(batch);
    assert_eq!(tree.check(), Ok(()));
}

#[test]
fn a_reward_left_unset_is_an_error() {
    let (tree, random) = (tree(Uct::default()), &mut rng(2));
    let mut batch = tree.batch(SCRATCH);
    batch.gather(random).unwrap();
    batch.leaves().into_parts().1[0] = [1.0, 0.0];
    batch.backup(random).unwrap();
    batch.gather(random).unwrap();
    assert_eq!(batch.backup(random), Err(TreeError::RewardNotANumber));
    assert_eq!(tree.root().visits(), 1);
}

/// Gives all the prior to the first empty cell.
struct InReadingOrder;

impl Evaluator<Hex> for InReadingOrder {
    type Error = TreeError;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Hex>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, TreeError> {
        for (index, position) in leaves.positions().iter().enumerate() {
            let first = pleach_oracles::legal_moves(position).first().copied();
            leaves.set_priors(index, rng, |mv| if Some(mv) == first { 1.0 } else { 0.0 })?;
        }
        leaves.into_parts().1.fill([0.5; 2]);
        Ok(Poll::Ready(()))
    }
}

#[test]
fn the_caller_and_an_evaluator_can_replace_the_games_priors() {
    let tree = tree(ByPrior);
    tree.set_root_priors(|_| 0.04).unwrap();
    tree.batch(SCRATCH).search(&mut InReadingOrder, &mut rng(2), || None).unwrap();
    assert_eq!(tree.check(), Ok(()));
    assert!(tree.root().children().all(|child| (110..=130).contains(&child.visits())));

    let corner = tree.root().children().find(|child| child.last_move() == Some(Move::at(4, 4)));
    let answer = corner.unwrap().best_child(FinalMove::Visits).unwrap();
    assert_eq!(answer.visits(), corner.unwrap().visits() - 1);
    let line: Vec<_> =
        corner.unwrap().main_line().filter_map(|node| node.last_move()).take(3).collect();
    assert_eq!(line, [Move::at(0, 0), Move::at(1, 0), Move::at(2, 0)]);
}

#[test]
fn the_caller_sets_the_priors_of_the_root() {
    let (tree, centre) = (tree(ByPrior), Move::at(2, 2));
    tree.set_root_priors(|mv| if mv == centre { 76.0 } else { 1.0 }).unwrap();
    tree.batch(SCRATCH).search(&mut Playouts, &mut rng(2), || None).unwrap();
    let best = tree.root().best_child(FinalMove::Visits).unwrap();
    assert_eq!(best.last_move(), Some(centre));
    assert!((2200..2400).contains(&best.visits()));
}
