//! The kernels' own source, run with its blocks, barriers and shuffles, against the Rust references.

use std::collections::{BTreeMap, HashSet};

use pleach::{BlockEvaluator, Device, Game, LaunchSize};
use pleach_games::TunedPlayouts;
use pleach_games::hex::Hex;
use pleach_gpu::{Error, Gpu, GpuPlayouts, HexKernel, Kernel};

use crate::comparison::{self, Rig, SIZES, THREADS, launch};
use crate::stand_in;

struct StandIn;

impl Rig for StandIn {
    fn playouts<K>(&self, kernel: K) -> GpuPlayouts<K> {
        GpuPlayouts::new(Gpu::open(0).unwrap(), kernel)
    }

    fn tracer<G: Game>(
        &self,
        _: &G,
        _: &impl Kernel<G>,
    ) -> impl FnMut(&[(G, u32)], u64) -> Vec<Vec<u64>> {
        |_, _| traces()
    }
}

/// What each thread of the last launch traced, in the order of their streams.
fn traces() -> Vec<Vec<u64>> {
    let mut threads = BTreeMap::<_, Vec<_>>::new();
    stand_in::trace()
        .into_iter()
        .for_each(|(block, thread, code)| threads.entry((block, thread)).or_default().push(code));
    threads.into_values().collect()
}

#[test]
fn hex_equals_the_reference() {
    for (size, playouts) in
        [(11, 100_000), (2, 1000), (7, 5000), (8, 5000), (13, 5000), (16, 1), (19, 1)]
    {
        stand_in::with("trace=1", || comparison::hex(&StandIn, size, (playouts, SIZES)));
    }
}

#[test]
fn othello_equals_the_reference() {
    stand_in::with("trace=1", || comparison::othello(&StandIn));
}

#[test]
fn samegame_equals_the_reference_and_its_best_game_is_replayed() {
    for (grid, penalty, kind, playouts) in [
        ((15, 15, 5), true, TunedPlayouts::HEAVY, 50_000),
        ((15, 15, 5), true, TunedPlayouts::LIGHT, 50_000),
        ((20, 20, 9), true, TunedPlayouts::HEAVY, 1),
        ((6, 3, 2), false, TunedPlayouts::HEAVY, 5000),
        ((1, 20, 3), true, TunedPlayouts::LIGHT, 1000),
    ] {
        stand_in::with("trace=1", || {
            comparison::samegame(&StandIn, grid, (penalty, kind), (playouts, SIZES))
        });
    }
}

#[test]
fn no_thread_and_no_launch_repeats_another_and_no_cell_is_favoured() {
    stand_in::with("trace=1", || {
        let (root, device) =
            (Hex::new(11).unwrap(), GpuPlayouts::new(Gpu::open(0).unwrap(), HexKernel));
        let mut evaluator = device.open(&root, LaunchSize::new(8, 500, THREADS)).unwrap();
        let launches = [0, 4000, 8000, 1 << 32, 1 << 62].map(|first| {
            launch(&mut evaluator, &[(root, 500); 8], first);
            traces()
        });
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
