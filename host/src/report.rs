//! What a search found.

use std::collections::HashMap;
use std::time::Duration;

use crate::cluster::{Merger, Traffic};
use crate::merged::Merged;
use crate::sequence::{Best, Sequence};
use crate::trees::Trees;
use crate::{FinalMove, Proof, Rng, StopReason, Temperature, Turn};

/// The state of a search, at its end or while it runs. `M` is the game's move.
///
/// Values are mean rewards for the player to move, in the game's own range; at a chance event they
/// are those of the [root](crate::Node). Several trees are merged by move.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report<M> {
    /// Whose turn it is at the root.
    pub turn: Turn,
    /// Every legal move, best first. At a chance event, the outcomes, most visited first.
    pub moves: Vec<Candidate<M>>,
    /// The [rule](crate::Builder::final_move) that has ranked a player's moves.
    pub final_move: FinalMove,
    /// The value of the best move, or of the chance event; `None` if it has no playouts or proof.
    pub value: Option<f64>,
    /// How the game ends for the player to move, if the [solver](crate::Settings::solver) has proved it.
    pub proof: Option<Proof>,
    /// The best move, then the most visited answer to it, and so on. A win that the solver's [look ahead](crate::Builder::lookahead) has
    /// proved ends it, since the rest of that line is not in the tree.
    pub main_line: Vec<M>,
    /// The like for the second best move, the third, and so on, as far as
    /// [`Builder::side_lines`](crate::Builder::side_lines) asks.
    pub side_lines: Vec<Vec<M>>,
    /// For one player: the best whole game that any playout from this root has played, in this run or an earlier one. It is often far
    /// longer than the main line, and may begin with another move.
    ///
    /// It is `None` before any playout, and if a game's own playouts [do not tell their moves](crate::Game::playout_moves). With
    /// [estimates](crate::Builder::estimate), only games that end inside the tree count. A batch evaluator's search has none, and
    /// those of a device are in [`Search::best_games`](crate::Search::best_games).
    pub best_sequence: Option<Sequence<M>>,
    /// The playouts of this run. While it runs, pending ones may be counted too.
    pub playouts: u64,
    /// How long this run has taken.
    pub elapsed: Duration,
    /// The nodes of the tree, tried or not.
    pub nodes: usize,
    /// The bytes that the nodes take.
    pub memory_bytes: usize,
    /// The most moves that any playout made inside the tree.
    pub max_depth: u32,
    /// Whether the tree reached its memory cap, and so was pruned or stopped growing.
    pub pool_full: bool,
    /// How often this run has pruned it.
    pub prunings: u64,
    /// How many rewards were outside the game's [range](crate::Game::reward_range), and so were
    /// [clamped](crate::Tree::clamped_rewards), since the root was set. If it is not 0, the range is probably wrong.
    pub clamped_rewards: u64,
    /// The number of threads.
    pub threads: usize,
    /// The number of processes: 1, but in a [cluster](crate::cluster).
    pub ranks: usize,
    /// At the end of a cluster's run, what its exchanges took.
    pub traffic: Option<Traffic>,
    /// The seed of the search.
    pub seed: u64,
    /// Why the run ended; `None` while it runs.
    pub stopped_by: Option<StopReason>,
}

/// One of the moves at the root.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate<M> {
    /// The move.
    pub mv: M,
    /// The playouts that began with it, in this run and earlier ones.
    pub visits: u64,
    /// Their mean reward, or the true one if it is proved; `None` with neither.
    pub value: Option<f64>,
    /// How the game ends after it, for the player who makes it, if that is proved.
    pub proof: Option<Proof>,
    /// The target for training a network: its share of the visits, or under [`Gumbel`](crate::Gumbel) of the improved
    /// policy. Before any playout it is its prior, or an equal share under a policy that has none. Proved wins share all of it.
    pub weight: f64,
}

impl<M: Clone> Report<M> {
    /// The move to play: some legal move even without playouts, and `None` only if the game is over
    /// or chance moves next.
    pub fn best_move(&self) -> Option<M> {
        self.moves.first().filter(|_| self.turn != Turn::Chance).map(|best| best.mv.clone())
    }

    /// A move that is drawn at this `temperature`, for self-play: by the visits, or before any playout by the priors. It is `None` when
    /// [`best_move`](Report::best_move) is. Under [`Gumbel`](crate::Gumbel), play the best move, which is drawn already.
    pub fn sample_move(&self, temperature: Temperature, rng: &mut impl Rng) -> Option<M> {
        let is_searched = self.moves.iter().any(|row| row.visits > 0);
        let count = |row: &Candidate<M>| match is_searched {
            true => row.visits,
            false => Temperature::count_of(row.weight),
        };
        let drawn = temperature.choose(&self.moves, |row| (count(row), row.proof), rng);
        drawn.filter(|_| self.turn != Turn::Chance).map(|row| row.mv.clone())
    }

    /// The same report, with each move turned into another type.
    pub fn map_moves<N>(&self, change: impl Fn(M) -> N) -> Report<N> {
        self.map_lines(&change, &|line| line.iter().cloned().map(&change).collect())
    }

    /// The same report, where `change` turns each move at the root into another type, and `line` each line from there.
    pub(crate) fn map_lines<N>(
        &self,
        change: &dyn Fn(M) -> N,
        line: &dyn Fn(&[M]) -> Vec<N>,
    ) -> Report<N> {
        let sequence = |&Sequence { ref moves, reward, is_finished }: &_| Sequence {
            moves: line(moves),
            reward,
            is_finished,
        };
        let row = |Candidate { mv, visits, value, proof, weight }| Candidate {
            mv: change(mv),
            visits,
            value,
            proof,
            weight,
        };
        Report {
            turn: self.turn,
            moves: self.moves.iter().cloned().map(row).collect(),
            final_move: self.final_move,
            value: self.value,
            proof: self.proof,
            main_line: line(&self.main_line),
            side_lines: self.side_lines.iter().map(|own| line(own)).collect(),
            best_sequence: self.best_sequence.as_ref().map(sequence),
            playouts: self.playouts,
            elapsed: self.elapsed,
            nodes: self.nodes,
            memory_bytes: self.memory_bytes,
            max_depth: self.max_depth,
            pool_full: self.pool_full,
            prunings: self.prunings,
            clamped_rewards: self.clamped_rewards,
            threads: self.threads,
            ranks: self.ranks,
            traffic: self.traffic,
            seed: self.seed,
            stopped_by: self.stopped_by,
        }
    }

    /// The speed of this run.
    pub fn playouts_per_second(&self) -> f64 {
        if self.elapsed.is_zero() { 0.0 } else { self.playouts as f64 / self.elapsed.as_secs_f64() }
    }
}

/// The usual rule where visits are a poor guide.
pub(crate) const LOWER_BOUND: FinalMove = FinalMove::LowerBound { sigma: 3.0 };

/// What a report needs to know of a run, beside its trees.
pub(crate) struct Reporter {
    pub turn: Turn,
    pub final_move: Option<FinalMove>,
    pub threads: usize,
    pub seed: u64,
    pub side_lines: usize,
    pub ranks: usize,
    pub prunings: u64,
}

impl Reporter {
    pub fn rule(&self, merger: &Merger) -> FinalMove {
        // Ranks lean towards moves of their own, and visit a move for a while after others have refuted it.
        self.final_move.unwrap_or(if merger.has_shared() { LOWER_BOUND } else { FinalMove::Visits })
    }

    /// A report whose moves are their codes.
    pub fn report(
        &self,
        trees: &dyn Trees,
        merger: &Merger,
        best: &Best,
        playouts: u64,
        elapsed: Duration,
    ) -> Report<u64> {
        let (root, turn) = (Merged::root(trees, merger), self.turn);
        let figures: Vec<_> = trees.all_figures().collect();
        let final_move = self.rule(merger);
        let rule = if turn == Turn::Chance { FinalMove::Visits } else { final_move };
        let mut children = root.children();
        children.iter_mut().for_each(|(_, child)| child.count_other_ranks(merger));
        if self.ranks > 1 {
            // Each rank has its moves in an order of its own, and all must break a tie alike.
            children.sort_by_key(|&(mv, _)| mv);
        }
        Merged::sort(&mut children, rule);
        let mut proof = root.counts.proof();
        let (winner, improved) = trees.halving().unzip();
        if turn != Turn::Chance {
            let chosen = match winner {
                Some(winner) => children.iter().position(|&(mv, _)| mv == winner),
                None => rule.choose(0..children.len(), |&index| children[index].1.counts),
            };
            chosen.into_iter().for_each(|index| children[..=index].rotate_right(1));
            proof = Proof::of_choice(children.iter().map(|(_, child)| child.counts.proof()));
        }
        let value = match children.first() {
            Some((_, best)) if turn != Turn::Chance => best.counts.value(),
            _ => root.counts.value().filter(|_| turn == Turn::Chance),
        };
        let codes = trees.root(0).children().filter_map(|child| child.last_code());
        let improved: Option<HashMap<_, _>> = improved.map(|weights| codes.zip(weights).collect());
        let visits: u64 = children.iter().map(|(_, child)| child.counts.visits()).sum();
        let is_won =
            |child: &Merged<'_>| turn != Turn::Chance && child.counts.proof() == Some(Proof::Win);
        let wins = children.iter().filter(|(_, child)| is_won(child)).count();
        let weight = |mv, child: &Merged<'_>| match (&improved, child.nodes[0].prior()) {
            (Some(weights), _) => weights[&mv],
            _ if wins > 0 => f64::from(u8::from(is_won(child))) / wins as f64,
            _ if visits > 0 => child.counts.visits() as f64 / visits as f64,
            (_, prior) => prior.map_or(1.0 / children.len() as f64, f64::from),
        };
        let moves = children.iter().map(|&(mv, ref child @ Merged { counts, .. })| Candidate {
            mv,
            visits: counts.visits(),
            value: counts.value(),
            proof: counts.proof(),
            weight: weight(mv, child),
        });
        let moves = moves.collect();
        let mut lines = children.into_iter().take(self.side_lines.saturating_add(1)).map(|first| {
            let line = std::iter::successors(Some(first), |(_, node)| node.next_in_line());
            line.map(|(mv, _)| mv).collect()
        });
        Report {
            turn,
            moves,
            final_move,
            value,
            proof,
            main_line: lines.next().unwrap_or_default(),
            side_lines: lines.collect(),
            best_sequence: best.sequence(),
            playouts,
            elapsed,
            nodes: figures.iter().map(|tree| tree.nodes).sum(),
            memory_bytes: figures.iter().map(|tree| tree.nodes * tree.slot_bytes).sum(),
            max_depth: figures.iter().map(|tree| tree.max_depth).fold(0, u32::max),
            pool_full: self.prunings > 0 || figures.iter().any(|tree| tree.is_full),
            clamped_rewards: figures.iter().map(|tree| tree.clamped_rewards).sum(),
            prunings: self.prunings,
            threads: self.threads,
            seed: self.seed,
            ranks: self.ranks,
            traffic: None,
            stopped_by: None,
        }
    }
}
