//! The solver's look ahead, for wins that the playouts would be slow to come upon.
//!
//! A sacrifice looks bad to an evaluator, so it gets too few visits for the tree to find what follows. So nodes are also searched
//! exactly, for a win of the player to move, after Hendrik Baier and Mark Winands, *MCTS-Minimax Hybrids*:
//!
//! | When | Looks at |
//! |---|---|
//! | A node gets its children | Its moves, and the lines in which every reply is forced |
//! | Its visits have doubled | All lines, the most forcing first, for as many positions as it has visits. That halves at each level below the root |
//!
//! So the second costs at most four positions for each playout, however deep the tree is.

use crate::{Game, Turn, Waypoint, Waypoints};

/// The positions that a new node may look at, for each of its moves.
const FIRST_LOOK: u64 = 8;

/// The greatest cost of a line. It bounds the recursion, since every other move costs at least 1.
const MOST_COST: u32 = 16;

/// What it costs a line to pass a position in which the defender has so many `replies`.
fn cost(replies: usize) -> u32 {
    match replies {
        0..=1 => 1,
        2..=4 => 2,
        _ => 3,
    }
}

/// Looks ahead from the nodes that are due for it, unless it is told to `stop`.
#[inline(never)]
pub(crate) fn examine<G: Game>(waypoints: Waypoints<'_, G>, stop: &dyn Fn() -> bool) {
    for waypoint in waypoints {
        let visits = waypoint.visit_numbers();
        let doubled = visits.start.checked_next_power_of_two().filter(|next| visits.contains(next));
        if !(waypoint.is_new() || doubled.is_some()) || waypoint.node().proof().is_some() {
            continue;
        }
        let moves = waypoint.node().children().len() + waypoint.node().missing_moves();
        let first_look = FIRST_LOOK * moves as u64;
        let doubled = doubled.map(u64::from).filter(|&visits| visits > first_look);
        let positions = doubled.map_or(0, |visits| visits >> waypoint.depth().min(63));
        let only_forced = positions <= first_look;
        if only_forced && !waypoint.is_new() {
            continue;
        }
        let mut position = waypoint.position();
        position.leave_the_tree();
        let mut prover = Prover {
            waypoint: &waypoint,
            attacker: position.turn(),
            only_forced,
            left: positions.max(first_look),
            is_cut: false,
            moves: Vec::new(),
            stop,
        };
        if let Some(mv) = prover.deepen(&position) {
            waypoint.prove_win(mv);
        }
    }
}

/// A search for a win. Whatever it cannot see to the end counts as no win, so what it finds is a fact.
struct Prover<'a, G: Game> {
    waypoint: &'a Waypoint<'a, G>,
    attacker: Turn,
    only_forced: bool,
    /// The positions that it may still look at.
    left: u64,
    /// Whether a line has been left for its cost.
    is_cut: bool,
    /// The legal moves of each position on the line.
    moves: Vec<G::Move>,
    stop: &'a dyn Fn() -> bool,
}

impl<G: Game> Prover<'_, G> {
    /// The move that wins at the least cost, which keeps a player from putting a win off for ever.
    fn deepen(&mut self, position: &G) -> Option<G::Move> {
        for allowance in 0..=MOST_COST {
            self.is_cut = false;
            let found = self.winning_move(position, allowance);
            if found.is_some() || !self.is_cut || self.left == 0 {
                return found;
            }
        }
        None
    }

    /// A move of the attacker's that wins by lines which cost no more than the `allowance`.
    fn winning_move(&mut self, position: &G, allowance: u32) -> Option<G::Move> {
        let first = self.moves.len();
        position.legal_moves(|mv| self.moves.push(mv));
        let found = (first..self.moves.len())
            .find(|&index| self.wins_after(position, self.moves[index], allowance, true));
        let found = found.map(|index| self.moves[index]);
        self.moves.truncate(first);
        found
    }

    /// Whether the attacker wins once `mv` is played, which may be its `own`.
    fn wins_after(&mut self, position: &G, mv: G::Move, allowance: u32, is_own: bool) -> bool {
        if self.left == 0 || (self.left.is_multiple_of(256) && (self.stop)()) {
            self.left = 0;
            return false;
        }
        self.left -= 1;
        let mut next = position.clone();
        next.play(mv);
        match next.turn() {
            Turn::Over => self.waypoint.is_win(next.rewards()),
            // An extra turn costs what a forced reply does.
            turn if turn == self.attacker => (self.pay(allowance, is_own.into()))
                .is_some_and(|allowance| self.winning_move(&next, allowance).is_some()),
            _ if allowance == 0 && !self.only_forced => self.pay(0, 1).is_some(),
            // The defender is to move, or chance, which must be beaten whatever it brings.
            _ => {
                let first = self.moves.len();
                next.legal_moves(|mv| self.moves.push(mv));
                let replies = first..self.moves.len();
                let is_open = replies.len() == 1 || (replies.len() > 1 && !self.only_forced);
                let left = is_open.then(|| self.pay(allowance, cost(replies.len()))).flatten();
                let wins = left.is_some_and(|left| {
                    { replies }.all(|index| self.wins_after(&next, self.moves[index], left, false))
                });
                self.moves.truncate(first);
                wins
            }
        }
    }

    /// What is left of an `allowance` after this `cost`, if it is enough.
    fn pay(&mut self, allowance: u32, cost: u32) -> Option<u32> {
        self.is_cut |= cost > allowance;
        allowance.checked_sub(cost)
    }
}
