//! The kernels of the games that come with Pleach. Each one's source, in `kernels/`, describes its state.

use pleach_core::Game;
use pleach_games::Colour;
use pleach_games::TunedPlayouts;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

use crate::kernel::constants;
use crate::unroll::unrolled;
use crate::{Kernel, PlayoutStream};

/// Uniformly random playouts of Hex.
#[derive(Clone, Copy, Debug, Default)]
pub struct HexKernel;

impl Kernel<Hex> for HexKernel {
    fn source(&self, root: &Hex) -> String {
        constants(&[("SIZE", root.size())]) + include_str!("../kernels/hex.cu")
    }

    fn wgsl(&self, root: &Hex) -> String {
        let (size, words) = (root.size(), root.bitboard(Colour::Black).len());
        let bits = (size * size).next_power_of_two().ilog2() as usize;
        let constants = [
            ("SIZE", size),
            ("BOARD", words),
            ("HALVES", 2 * words),
            ("BITS", bits),
            ("DRAWS", 64 / bits),
        ];
        let mask = |name: &str, holds: &dyn Fn(usize) -> bool| {
            let mut halves = vec![0u32; 2 * words];
            (0..size * size)
                .filter(|&cell| holds(cell))
                .for_each(|cell| halves[cell / 32] |= 1 << (cell % 32));
            format!(
                "const {name} = array<u32, HALVES>({});\n",
                format!("{halves:?}").trim_matches(['[', ']'])
            )
        };
        unrolled(include_str!("../kernels/hex.wgsl"), &constants)
            + &mask("CELLS", &|_| true)
            + &mask("INNER", &|cell| cell % size < size - 1)
            + &mask("LAST_ROW", &|cell| cell / size == size - 1)
    }

    fn words(&self, root: &Hex) -> usize {
        2 * root.bitboard(Colour::Black).len() + 1
    }

    fn encode(&self, position: &Hex, state: &mut [u64]) {
        let [black, white] = [Colour::Black, Colour::White].map(|colour| position.bitboard(colour));
        let mover = [u64::from(position.to_move() == Colour::Black)];
        state
            .iter_mut()
            .zip(black.iter().chain(white).chain(&mover))
            .for_each(|(word, value)| *word = *value);
    }

    fn on_cpu(&self, position: &mut Hex, stream: PlayoutStream) -> Option<[f32; 2]> {
        Some(position.playout(&mut stream.seeds()))
    }
}

/// Uniformly random playouts of Othello.
#[derive(Clone, Copy, Debug, Default)]
pub struct OthelloKernel;

impl Kernel<Othello> for OthelloKernel {
    fn source(&self, _: &Othello) -> String {
        include_str!("../kernels/othello.cu").into()
    }

    fn wgsl(&self, _: &Othello) -> String {
        unrolled(include_str!("../kernels/othello.wgsl"), &[])
    }

    fn words(&self, _: &Othello) -> usize {
        3
    }

    fn encode(&self, position: &Othello, state: &mut [u64]) {
        let mover = position.to_move();
        let [own, opposing] = [mover, mover.opponent()].map(|colour| position.bitboard(colour));
        state.copy_from_slice(&[own, opposing, u64::from(mover == Colour::Black)]);
    }

    fn on_cpu(&self, position: &mut Othello, stream: PlayoutStream) -> Option<[f32; 2]> {
        Some(position.playout(&mut stream.seeds()))
    }
}

/// Light or heavy playouts of SameGame.
#[derive(Clone, Copy, Debug)]
pub struct SameGameKernel(pub TunedPlayouts);

impl SameGameKernel {
    fn constants(self, root: &SameGame) -> [(&'static str, usize); 4] {
        let (width, _) = root.size();
        let needs_fourth = (0..width).any(|column| root.bit_planes(column)[3] != 0);
        [
            ("WIDTH", width),
            ("PLANES", 3 + usize::from(needs_fourth)),
            ("HEAVY", usize::from(self.0.is_heavy())),
            ("PENALTY", usize::from(root.has_penalty())),
        ]
    }
}

impl Kernel<SameGame> for SameGameKernel {
    fn source(&self, root: &SameGame) -> String {
        constants(&self.constants(root)) + include_str!("../kernels/samegame.cu")
    }

    fn wgsl(&self, root: &SameGame) -> String {
        unrolled(include_str!("../kernels/samegame.wgsl"), &self.constants(root))
    }

    fn words(&self, root: &SameGame) -> usize {
        2 * root.size().0 + 1
    }

    fn encode(&self, position: &SameGame, state: &mut [u64]) {
        let (columns, points) = state.as_chunks_mut();
        for (column, words) in columns.iter_mut().enumerate() {
            let [a, b, c, d] = position.bit_planes(column).map(u64::from);
            *words = [a | b << 32, c | d << 32];
        }
        points[0] = position.points() as u64;
    }

    fn on_cpu(&self, position: &mut SameGame, stream: PlayoutStream) -> Option<[f32; 1]> {
        Some(self.0.run_one(position, &mut stream.random()))
    }
}
