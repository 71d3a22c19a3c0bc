//! The kernels against the Rust references, playout by playout, on either back end.

use std::task::Poll;

use pleach::{BlockEvaluator, Device, Game, LaunchSize, Rewards, Rng, Total, Turn, random_below};
use pleach_games::TunedPlayouts;
use pleach_games::hex::{self, Hex};
use pleach_games::othello::{self, Othello};
use pleach_games::samegame::{self, SameGame};
use pleach_gpu::{
    Error, GpuPlayouts, HexKernel, Kernel, OthelloKernel, PlayoutStream, SameGameKernel,
};
use pleach_oracles::{legal_moves, rng};

pub const THREADS: u32 = 128;

/// The playouts of leaves: parts of a warp, parts of a block, and several blocks.
pub const SIZES: &[u32] = &[1, 5, 31, 32, 33, 64, 100, 128, 129, 300];

/// At least so many playouts, in leaves of these sizes.
pub type Amount = (u64, &'static [u32]);

/// A GPU that can tell what each thread did.
pub trait Rig {
    fn playouts<K>(&self, kernel: K) -> GpuPlayouts<K>;

    /// Given the leaves and the first stream of the launch that has just ended, it returns the codes that each thread
    /// traced, in the order of their streams.
    fn tracer<G: Game>(
        &self,
        root: &G,
        kernel: &impl Kernel<G>,
    ) -> impl FnMut(&[(G, u32)], u64) -> Vec<Vec<u64>>;
}

/// Every position of one random game, the last too.
fn random_game<G: Game>(root: &G, rng: &mut impl Rng) -> Vec<G> {
    let next = |position: &G| {
        let (moves, mut next) = (legal_moves(position), position.clone());
        next.play(*moves.get(random_below(moves.len() as u32, rng) as usize)?);
        Some(next)
    };
    std::iter::successors(Some(root.clone()), next).collect()
}

/// Returns the launch's totals.
pub fn launch<G: Game>(
    evaluator: &mut impl BlockEvaluator<G, Error = Error>,
    leaves: &[(G, u32)],
    first: u64,
) -> Vec<Total> {
    evaluator.launch(&mut leaves.iter().map(|(leaf, playouts)| (leaf, *playouts)), first).unwrap();
    loop {
        match evaluator.poll().unwrap() {
            Poll::Ready(totals) => return totals.to_vec(),
            Poll::Pending => std::thread::yield_now(),
        }
    }
}

/// Compares playouts one by one, from every position of whole games, and returns how many. `moves` turns a thread's codes
/// into its moves.
fn compare<G: Game + Send + 'static, K: Kernel<G>>(
    rig: &impl Rig,
    (root, kernel, (playouts, sizes)): (G, K, Amount),
    reference: impl Fn(&G, PlayoutStream) -> G::Rewards,
    mut moves: impl FnMut(&G, &[u64]) -> Vec<G::Move>,
) -> u64 {
    let mut traces = rig.tracer(&root, &kernel);
    let mut evaluator =
        rig.playouts(kernel.clone()).open(&root, LaunchSize::new(400, 300, THREADS)).unwrap();
    let (rng, players, mut done, mut best) = (&mut rng(playouts), G::Rewards::PLAYERS, 0, f32::MIN);
    while done < playouts {
        let (game, mut stream) = (random_game(&root, rng), rng.next_u64());
        let leaves: Vec<_> = game
            .into_iter()
            .map(|leaf| (leaf, sizes[random_below(sizes.len() as u32, rng) as usize]))
            .collect();
        let (totals, threads) = (launch(&mut evaluator, &leaves, stream), traces(&leaves, stream));
        let mut threads = threads.iter();
        for ((leaf, count), totals) in leaves.iter().zip(totals.chunks(players)) {
            let mut sums = vec![Total::default(); players];
            for _ in 0..*count {
                let (codes, expected) =
                    (threads.next().unwrap(), reference(leaf, PlayoutStream(stream)));
                let (codes, rewards) = codes.split_at(codes.len() - players);
                let expected = expected.as_ref();
                assert!(
                    rewards
                        .iter()
                        .copied()
                        .eq(expected.iter().map(|reward| u64::from(reward.to_bits())))
                );

                let mut end = leaf.clone();
                for mv in moves(leaf, codes) {
                    if end.turn() == Turn::Over {
                        break;
                    }
                    let mut is_legal = false;
                    end.legal_moves(|legal| is_legal |= legal == mv);
                    assert!(is_legal, "an illegal move");
                    end.play(mv);
                }
                assert_eq!((end.turn(), end.rewards().as_ref()), (Turn::Over, expected));
                sums.iter_mut()
                    .zip(expected)
                    .for_each(|(sum, &reward)| *sum = *sum + Total::of(reward));
                (stream, done, best) = (stream.wrapping_add(1), done + 1, best.max(expected[0]));
            }
            assert_eq!(totals, sums);
        }
        assert_eq!((threads.next(), totals.len()), (None, leaves.len() * players));
    }
    assert_eq!(
        evaluator.best_game().map(|end| end.rewards().as_ref()[0]),
        (players == 1).then_some(best)
    );
    done
}

pub fn hex(rig: &impl Rig, size: usize, amount: Amount) -> u64 {
    // The codes are Black's stones on the full board. Each side plays its new ones in turn.
    let moves = |leaf: &Hex, black: &[u64]| {
        let size = leaf.size();
        let cell = |index: usize| ((index % size) as u8, (index / size) as u8);
        let empty =
            (0..size * size).filter(|&index| leaf.stone(cell(index).0, cell(index).1).is_none());
        let moves_first = |index: &usize| {
            (black[index / 64] >> (index % 64) & 1 == 1) == (leaf.turn() == Turn::Player(0))
        };
        let (own, other): (Vec<_>, Vec<_>) = empty.partition(moves_first);
        assert!(leaf.turn() == Turn::Over || [other.len(), other.len() + 1].contains(&own.len()));
        let turns =
            (0..size * size).flat_map(|turn| own.get(turn).into_iter().chain(other.get(turn)));
        turns.map(|&index| hex::Move::at(cell(index).0, cell(index).1)).collect()
    };
    let reference =
        |leaf: &Hex, stream: PlayoutStream| hex::reference::playout(leaf, &mut stream.seeds());
    compare(rig, (Hex::new(size).unwrap(), HexKernel, amount), reference, moves)
}

pub fn othello(rig: &impl Rig) -> u64 {
    let mut passes = 0;
    let moves = |_: &Othello, squares: &[u64]| {
        passes += squares.windows(2).filter(|pair| pair[0] == 0 && pair[1] != 0).count();
        let square = |bit: &u64| {
            othello::Move::at(bit.trailing_zeros() as u8 % 8, bit.trailing_zeros() as u8 / 8)
        };
        squares.iter().map(|bit| square(bit).unwrap_or(othello::Move::PASS)).collect()
    };
    let reference = |leaf: &Othello, stream: PlayoutStream| {
        othello::reference::playout(leaf, &mut stream.seeds())
    };
    let compared =
        compare(rig, (Othello::new(), OthelloKernel, (100_000, SIZES)), reference, moves);
    assert!(passes > 1000);
    compared
}

/// Its best game is replayed too.
pub fn samegame(
    rig: &impl Rig,
    (width, height, colours): (usize, usize, u8),
    (penalty, kind): (bool, TunedPlayouts),
    amount: Amount,
) -> u64 {
    let moves = |_: &SameGame, blocks: &[u64]| {
        blocks
            .iter()
            .map(|block| samegame::Move { column: (block / 32) as u8, row: (block % 32) as u8 })
            .collect()
    };
    let root = SameGame::random(width, height, colours, &mut rng(1)).unwrap().with_penalty(penalty);
    let reference = |leaf: &SameGame, stream: PlayoutStream| {
        kind.run_one(&mut leaf.clone(), &mut stream.random())
    };
    compare(rig, (root, SameGameKernel(kind), amount), reference, moves)
}
