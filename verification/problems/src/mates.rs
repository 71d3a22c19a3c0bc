//! Mates in two and in three, from games that are played here, and found by plain minimax.

use cozy_chess::{Board, GameStatus, Move};
use pleach::problems::{Estimated, Listed};
use pleach::{
    AnyGame, AnySearch, Limits, Proof, Rng, Settings, Turn, Uct, random_below, random_fraction,
};
use pleach_oracles::rng;

use crate::chess::{Chess, material};

const POSITIONS: usize = 100;
const PLAYOUTS: u64 = 100_000;

type Search = AnySearch<Listed<Chess>, Uct, Estimated<fn(&Chess) -> [f32; 2]>>;

fn search(threads: usize, lookahead: bool) -> Search {
    let builder = AnySearch::builder(Chess(Board::default())).estimate(material as _);
    let builder = builder.settings(Settings::default().solver(true)).threads(threads).seed(1);
    builder.lookahead(lookahead).build().unwrap()
}

/// Each legal move, and the board after it. There are none once the game is over.
fn successors(board: &Board) -> impl Iterator<Item = (Move, Board)> {
    let mut moves = Vec::new();
    if board.status() == GameStatus::Ongoing {
        Chess(board.clone()).legal_moves(|mv| moves.push(mv));
    }
    moves.into_iter().map(|mv| {
        let mut next = board.clone();
        next.play_unchecked(mv);
        (mv, next)
    })
}

/// Whether the side to move is mated, now or within so many more of the other's `moves`.
fn is_mated(board: &Board, moves: u32) -> bool {
    match board.status() {
        GameStatus::Ongoing => moves > 0 && successors(board).all(|(_, next)| mates(&next, moves)),
        status => status == GameStatus::Won,
    }
}

/// Whether the side to move mates within so many `moves`.
fn mates(board: &Board, moves: u32) -> bool {
    successors(board).any(|(_, next)| is_mated(&next, moves - 1))
}

/// A game between two who take what they can, with much noise. It gives the first position with a mate in exactly so many `moves` that
/// only one move begins.
fn puzzle(moves: u32, rng: &mut impl Rng) -> Option<Board> {
    let (mut board, noise) = (Board::default(), [0.05, 0.2, 1.0][random_below(3, rng) as usize]);
    for _ in 0..120 {
        let keys = successors(&board).filter(|(_, next)| is_mated(next, moves - 1));
        if keys.take(2).count() == 1 && !mates(&board, moves - 1) {
            return Some(board);
        }
        let mover = board.side_to_move() as usize;
        let worth = |(_, next): (Move, Board)| {
            (material(&Chess(next.clone()))[mover] + noise * random_fraction(rng), next)
        };
        let (_, next) = successors(&board).map(worth).max_by(|a, b| a.0.total_cmp(&b.0))?;
        board = next;
    }
    None
}

/// Checks proofs by the rules alone. Where a mate is too deep for minimax, a search suggests the winner's moves, and every reply is tried.
struct Referee(Search);

impl Referee {
    fn wins(&mut self, board: &Board, moves_left: u32) -> bool {
        (1..=2).any(|moves| mates(board, moves))
            || (moves_left > 0 && {
                self.0.restart(Chess(board.clone())).unwrap();
                let report = self.0.run(Limits::new().playouts(10 * PLAYOUTS)).unwrap();
                let next = successors(board).find(|&(mv, _)| Some(mv) == report.best_move());
                report.proof == Some(Proof::Win)
                    && next.is_some_and(|(_, next)| self.loses(&next, moves_left - 1))
            })
    }

    fn loses(&mut self, board: &Board, moves_left: u32) -> bool {
        match board.status() {
            GameStatus::Ongoing => successors(board).all(|(_, next)| self.wins(&next, moves_left)),
            status => status == GameStatus::Won,
        }
    }

    /// Checks every proof in the tree of a `search`, and counts them.
    fn check(&mut self, search: &Search) -> usize {
        let proved =
            search.listed().walk().min_visits(0).filter_map(|node| Some((node.proof?, node)));
        let check = |(proof, node): (Proof, pleach::Branch<Listed<Chess>>)| {
            let board = &node.position.game().0;
            let holds = match if node.depth == 0 { proof } else { proof.opposite() } {
                Proof::Win => self.wins(board, 20),
                Proof::Loss => self.loses(board, 20),
                Proof::Draw => !mates(board, 3) && !is_mated(board, 2),
            };
            assert!(holds, "{proof:?} is a false proof of {board}");
        };
        proved.map(check).count()
    }
}

pub fn check() {
    let (mut referee, mut proofs) = (Referee(search(1, true)), 0);
    let sacrifice = "4kb1r/p2n1ppp/4q3/4p1B1/4P3/1Q6/PPP2PPP/2KR4 w k - 0 1".parse().unwrap();
    referee.0.restart(Chess(sacrifice)).unwrap();
    let report = referee.0.run(Limits::new().playouts(PLAYOUTS)).unwrap();
    assert_eq!((report.best_move(), report.proof), ("b3b8".parse().ok(), Some(Proof::Win)));

    for (moves, needed) in [(2, POSITIONS), (3, POSITIONS * 9 / 10)] {
        let random = &mut rng(moves.into());
        let games = std::iter::repeat_with(|| puzzle(moves, random));
        let puzzles = Vec::from_iter(games.flatten().take(POSITIONS));
        let [alone, together, plain] =
            [(1, true), (2, true), (1, false)].map(|(threads, lookahead)| {
                let mut search = search(threads, lookahead);
                let is_proved = |board: &&Board| {
                    search.restart(Chess((*board).clone())).unwrap();
                    let proof = search.run(Limits::new().playouts(PLAYOUTS)).unwrap().proof;
                    proofs += if lookahead { referee.check(&search) } else { 0 };
                    proof == Some(Proof::Win)
                };
                puzzles.iter().filter(is_proved).count()
            });
        println!(
            "Mates in {moves}: {alone} of {POSITIONS} are proved on one thread, {together} on two, and {plain} with no look ahead"
        );
        assert!(alone.min(together) >= needed);
        puzzles.iter().for_each(|board| play_out(&mut referee.0, board));
    }
    println!("All {proofs} proofs in those trees hold");
}

/// The search plays both sides, and keeps its tree. Once it has a proof, it must come to mate.
fn play_out(search: &mut Search, board: &Board) {
    search.restart(Chess(board.clone())).unwrap();
    for ply in 0..30 {
        let report = search.run(Limits::new().playouts(PLAYOUTS)).unwrap();
        match report.best_move() {
            _ if ply == 0 && report.proof.is_none() => return,
            Some(best) => search.advance(&[best]).unwrap(),
            None => break,
        }
    }
    let end = search.position();
    let is_won = end.turn() == Turn::Over && end.rewards()[board.side_to_move() as usize] == 1.0;
    assert!(is_won, "the proved mate of {board} was not given");
}
