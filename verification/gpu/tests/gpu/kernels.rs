//! The kernels' own source, run with its blocks, barriers and shuffles, against the Rust references.

use std::collections::{BTreeMap, HashSet};
use std::task::Poll;

use pleach::{BlockEvaluator, Device, Game, LaunchSize, Rewards, Rng, Total, Turn, random_below};
use pleach_games::TunedPlayouts;
use pleach_games::hex::{self, Hex};
use pleach_games::othello::{self, Othello};
use pleach_games::samegame::{self, SameGame};
use pleach_gpu::{
    Error, Gpu, GpuPlayouts, HexKernel, Kernel, OthelloKernel, PlayoutStream, SameGameKernel,
};
use pleach_oracles::{legal_moves, rng};

use crate::stand_in;

const THREADS: u32 = 128;

/// Every position of one random game, the last too.
fn random_game<G: Game>(root: &G, rng: &mut impl Rng) -> Vec<G> {
    let next = |position: &G| {
        let (moves, mut next) = (legal_moves(position), position.clone());
        next.play(*moves.get(random_below(moves.len() as u32, rng) as usize)?);
        Some(next)
    };
    std::iter::successors(Some(root.clone()), next).collect()
}

/// What each thread of a launch traced, in the order of their streams, and the launch's totals.
fn launch<G: Game>(
    evaluator: &mut impl BlockEvaluator<G, Error = Error>,
    leaves: &[(G, u32)],
    first: u64,
) -> (Vec<Vec<u64>>, Vec<Total>) {
    evaluator.launch(&mut leaves.iter().map(|(leaf, playouts)| (leaf, *playouts)), first).unwrap();
    let totals = loop {
        if let Poll::Ready(totals) = evaluator.poll().unwrap() {
            break totals.to_vec();
        }
    };
    let mut threads = BTreeMap::<_, Vec<_>>::new();
    stand_in::trace()
        .into_iter()
        .for_each(|(block, thread, code)| threads.entry((block, thread)).or_default().push(code));
    (threads.into_values().collect(), totals)
}

/// Compares at least `playouts` one by one. `moves` turns a thread's codes into its moves.
fn compare<G: Game + Send + 'static, K: Kernel<G>>(
    (root, kernel, playouts): (G, K, u64),
    reference: impl Fn(&G, PlayoutStream) -> G::Rewards,
    mut moves: impl FnMut(&G, &[u64]) -> Vec<G::Move>,
) {
    stand_in::with("trace=1", || {
        let device = GpuPlayouts::new(Gpu::open(0).unwrap(), kernel);
        let mut evaluator = device.open(&root, LaunchSize::new(400, 300, THREADS)).unwrap();
        let (rng, players, mut done, mut best) =
            (&mut rng(playouts), G::Rewards::PLAYERS, 0, f32::MIN);
        while done < playouts {
            let (game, mut stream) = (random_game(&root, rng), rng.next_u64());
            let sizes = [1, 5, 31, 32, 33, 64, 100, 128, 129, 300];
            let leaves: Vec<_> = game
                .into_iter()
                .map(|leaf| (leaf, sizes[random_below(10, rng) as usize]))
                .collect();
            let (threads, totals) = launch(&mut evaluator, &leaves, stream);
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
                    (stream, done, best) =
                        (stream.wrapping_add(1), done + 1, best.max(expected[0]));
                }
                assert_eq!(totals, sums);
            }
            assert_eq!((threads.next(), totals.len()), (None, leaves.len() * players));
        }
        assert_eq!(
            evaluator.best_game().map(|end| end.rewards().as_ref()[0]),
            (players == 1).then_some(best)
        );
    });
}

#[test]
fn hex_equals_the_reference() {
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
    for (size, playouts) in
        [(11, 100_000), (2, 1000), (7, 5000), (8, 5000), (13, 5000), (16, 1), (19, 1)]
    {
        let reference =
            |leaf: &Hex, stream: PlayoutStream| hex::reference::playout(leaf, &mut stream.seeds());
        compare((Hex::new(size).unwrap(), HexKernel, playouts), reference, moves);
    }
}

#[test]
fn othello_equals_the_reference() {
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
    compare((Othello::new(), OthelloKernel, 100_000), reference, moves);
    assert!(passes > 1000);
}

#[test]
fn samegame_equals_the_reference_and_its_best_game_is_replayed() {
    let moves = |_: &SameGame, blocks: &[u64]| {
        blocks
            .iter()
            .map(|block| samegame::Move { column: (block / 32) as u8, row: (block % 32) as u8 })
            .collect()
    };
    for ((width, height, colours), penalty, kind, playouts) in [
        ((15, 15, 5), true, TunedPlayouts::HEAVY, 50_000),
        ((15, 15, 5), true, TunedPlayouts::LIGHT, 50_000),
        ((20, 20, 9), true, TunedPlayouts::HEAVY, 1),
        ((6, 3, 2), false, TunedPlayouts::HEAVY, 5000),
        ((1, 20, 3), true, TunedPlayouts::LIGHT, 1000),
    ] {
        let root =
            SameGame::random(width, height, colours, &mut rng(1)).unwrap().with_penalty(penalty);
        let reference = |leaf: &SameGame, stream: PlayoutStream| {
            kind.run_one(&mut leaf.clone(), &mut stream.random())
        };
        compare((root, SameGameKernel(kind), playouts), reference, moves);
    }
}

#[test]
fn no_thread_and_no_launch_repeats_another_and_no_cell_is_favoured() {
    stand_in::with("trace=1", || {
        let (root, device) =
            (Hex::new(11).unwrap(), GpuPlayouts::new(Gpu::open(0).unwrap(), HexKernel));
        let mut evaluator = device.open(&root, LaunchSize::new(8, 500, THREADS)).unwrap();
        let launches = [0, 4000, 8000, 1 << 32, 1 << 62]
            .map(|first| launch(&mut evaluator, &[(root, 500); 8], first).0);
        let boards: HashSet<_> =
            launches.concat().iter().map(|codes| [codes[0], codes[1]]).collect();
        assert_eq!(boards.len(), 20_000);
        // Black gets 61 of 121 cells, which is 10,083 of these boards with a deviation of 71.
        for cell in 0..121 {
            let black =
                boards.iter().filter(|board| board[cell / 64] >> (cell % 64) & 1 == 1).count();
            assert!(black.abs_diff(10_083) < 4 * 71, "cell {cell}: {black}");
        }
        assert_eq!(
            evaluator.launch(&mut [(&root, 500); 9].into_iter(), 0),
            Err(Error::LaunchTooLarge)
        );
    });
}
