//! Prints positions of Hex 5x5 in which the mover can win, but most moves lose: `MOVES | WINNING MOVES`.
//!
//! usage: pleach-solved-hex COUNT
//!
//! Each position is 4 to 14 random moves from the start. The solver is exact, and shares no code with the games. It prunes
//! by proof sets, as in Ryan Hayward and others, *Solving 7x7 Hex: Virtual Connections and Game State Reduction*.

use std::collections::HashMap;

use pleach_core::{Rng, random_below};

/// A bit for each cell. A row has one more, which is never set, so that a shift cannot wrap round.
type Cells = u32;

const BOARD: Cells = TOP * LEFT;
const TOP: Cells = 0b11111;
const LEFT: Cells = 1 | 1 << 6 | 1 << 12 | 1 << 18 | 1 << 24;
const SIDES: [[Cells; 2]; 2] = [[TOP, TOP << 24], [LEFT, LEFT << 4]];

fn each(cells: Cells) -> impl Iterator<Item = Cells> {
    let rest = |cells: &Cells| Some(cells & cells.wrapping_sub(1));
    let left = std::iter::successors(Some(cells), rest).take_while(|&cells| cells != 0);
    left.map(|cells| 1 << cells.trailing_zeros())
}

fn name(cell: Cells) -> String {
    format!("{}{}", char::from(b'a' + (cell.ilog2() % 6) as u8), cell.ilog2() / 6 + 1)
}

/// The cells at which a stone of this player would be joined to both of its sides.
fn joining(stones: Cells, player: usize) -> Cells {
    let [near, far] = SIDES[player].map(|mut reached| {
        loop {
            let own = reached & stones;
            let wider = [1, 5, 6].iter().fold(reached, |all, step| all | own << step | own >> step);
            if wider == std::mem::replace(&mut reached, wider) {
                return reached;
            }
        }
    });
    near & far & BOARD
}

/// For each cell, how often it decides the game when the empty ones are shared out at random.
fn importance(own: Cells, empty: Cells, player: usize) -> [u32; 30] {
    let (mut counts, mut bits) = ([0; 30], u64::from(own) << 32 | u64::from(empty));
    for _ in 0..empty.count_ones().pow(2) / 2 {
        bits = bits.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
        let stones = own | empty & (bits >> 32) as Cells;
        let deciding = joining(stones, player) & joining(BOARD & !stones, 1 - player);
        each(deciding & empty).for_each(|cell| counts[cell.ilog2() as usize] += 1);
    }
    counts
}

#[derive(Default)]
struct Solver {
    known: HashMap<[Cells; 2], (bool, Cells)>,
}

impl Solver {
    /// Whether the mover wins a game that goes on, and empty cells that are enough for the winner.
    fn solve(&mut self, own: Cells, other: Cells) -> (bool, Cells) {
        let (empty, player) = (BOARD & !(own | other), mover(own, other));
        if let Some(cell) = each(joining(own, player) & empty).next() {
            return (true, cell);
        } else if let Some(&known) = self.known.get(&[own, other]) {
            return known;
        }
        // A move is worth trying only if it spoils each win that the opponent has been seen to have.
        let threat = each(joining(other, 1 - player) & empty).next();
        let (mut worth_trying, mut found) = (threat.unwrap_or(empty), (false, threat.unwrap_or(0)));
        let ranks = if threat.is_some() { [0; _] } else { importance(own, empty, player) };
        while let Some(cell) = each(worth_trying).max_by_key(|cell| ranks[cell.ilog2() as usize]) {
            let (loses, proof) = self.solve(other, own | cell);
            if !loses {
                found = (true, proof | cell);
                break;
            }
            (worth_trying, found.1) = (worth_trying & proof, found.1 | proof);
        }
        self.known.insert([own, other], found);
        found
    }

    fn winning_moves(&mut self, own: Cells, other: Cells) -> Cells {
        let finishing = joining(own, mover(own, other));
        let wins = |&cell: &Cells| cell & finishing != 0 || !self.solve(other, own | cell).0;
        each(BOARD & !(own | other)).filter(wins).sum()
    }
}

fn mover(own: Cells, other: Cells) -> usize {
    usize::from(own.count_ones() < other.count_ones())
}

/// Random moves that do not end the game, with the mover's stones and the other's. There may be fewer than are asked for.
fn random_moves(count: u32, rng: &mut impl Rng) -> (Vec<Cells>, Cells, Cells) {
    let (mut moves, mut own, mut other) = (Vec::new(), 0, 0);
    for _ in 0..count {
        let free = BOARD & !(own | other | joining(own, mover(own, other)));
        let Some(cell) = each(free).nth(random_below(free.count_ones().max(1), rng) as usize)
        else {
            break;
        };
        (own, other) = (other, own | cell);
        moves.push(cell);
    }
    (moves, own, other)
}

fn main() {
    let count = std::env::args().nth(1).and_then(|count| count.parse().ok());
    let (mut solver, mut rng) = (Solver::default(), pleach_oracles::rng(1));
    let puzzles = std::iter::repeat_with(|| {
        let (moves, own, other) = random_moves(4 + random_below(11, &mut rng), &mut rng);
        if solver.known.len() > 1 << 22 {
            solver.known.clear();
        }
        let good = solver.solve(own, other).0.then(|| solver.winning_moves(own, other))?;
        (2 * good.count_ones() < 25 - moves.len() as u32).then_some((moves, good))
    });
    for (moves, good) in puzzles.flatten().take(count.expect("usage: pleach-solved-hex COUNT")) {
        let moves = Vec::from_iter(moves.into_iter().map(name)).join(" ");
        println!("{moves} | {}", Vec::from_iter(each(good).map(name)).join(" "));
    }
}

#[test]
fn the_winning_moves_are_those_of_minimax() {
    use pleach_core::Game;
    use pleach_games::hex::Hex;
    let (mut solver, mut rng) = (Solver::default(), pleach_oracles::rng(2));
    let (mut minimax, mut mixed) = (pleach_oracles::Solver::default(), 0);
    for _ in 0..100 {
        let (moves, own, other) = random_moves(14, &mut rng);
        let mut position = Hex::new(5).unwrap();
        moves.iter().for_each(|&cell| position.play(name(cell).parse().unwrap()));
        let mut good = minimax.moves(&position);
        good.retain(|(_, value)| value[moves.len() % 2] == 1.0);
        let mut good = Vec::from_iter(good.iter().map(|(mv, _)| mv.to_string()));
        let mut found = Vec::from_iter(each(solver.winning_moves(own, other)).map(name));
        [&mut good, &mut found].into_iter().for_each(|names| names.sort());
        assert_eq!(found, good, "{moves:?}");
        mixed += usize::from((1..11).contains(&good.len()));
    }
    assert!(mixed > 30, "{mixed}");
}
