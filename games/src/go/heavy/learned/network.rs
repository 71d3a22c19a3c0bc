//! A small convolutional network, which sees how a move's features fit with the rest of the board.
//!
//! Each point has [`CHANNELS`] numbers, which begin as its stone, or as the weights of the features of a move there. Each
//! layer adds to them a weighted sum of the positive numbers at the point and the eight round it. One more such sum, of the
//! point's own numbers, is the logarithm of the move's prior.
//!
//! ```text
//! the weights: [ layer ][ row of the target ][ source channel ][ column of the target ][ target channel ], then [ channel ]
//! ```
//!
//! Most numbers are not positive, so a layer goes through those that are, and adds each one's share to its neighbours. Sums have
//! a fixed order and no fused multiplications, so each instruction set gives the same bits.

use core::ops::Range;

use super::{Feature, Seen, Sink, UNITS, features};
use crate::go::{Go, MAX_SIZE, Move};

/// The numbers at each point.
pub const CHANNELS: usize = 32;
/// So the network sees this many points in each direction.
pub const LAYERS: usize = 10;
/// The numbers at three points in a row.
pub const WINDOW: usize = 3 * CHANNELS;
/// The weights of one layer.
pub const KERNEL: usize = 3 * CHANNELS * WINDOW;
/// The weights of the network.
pub const WEIGHTS: usize = LAYERS * KERNEL + CHANNELS;

/// Rows are a point apart, and there is a row above and below. Layers write to those margins, but never read them.
const POINTS: usize = (MAX_SIZE + 2) * (MAX_SIZE + 1) + 1;

/// The numbers at every point of a board.
#[derive(Clone)]
#[repr(align(64))]
pub struct Planes {
    /// The numbers, by [`Planes::point`].
    pub numbers: [[f32; CHANNELS]; POINTS],
    size: usize,
}

impl Planes {
    /// All 0, for a board of this `size`.
    #[inline(always)]
    pub const fn new(size: usize) -> Planes {
        Planes { numbers: [[0.0; _]; _], size }
    }

    /// The side of the board.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The first numbers of a `position`, which is turned by one of the 8 symmetries. The `weights` are those of the features.
    #[inline(always)]
    pub fn describe(&mut self, position: &Go, weights: &[u8], symmetry: u8) {
        features(position, &mut Inputs { planes: self, weights, symmetry, of_move: [0.0; _] });
    }

    /// Where the numbers of a `vertex` are, under a `symmetry`.
    #[inline(always)]
    pub fn point(&self, vertex: Move, symmetry: u8) -> usize {
        let turned = |at: u8, bit: u8| {
            if symmetry & bit == 0 { usize::from(at) } else { self.size - 1 - usize::from(at) }
        };
        let (across, along) = (turned(vertex.column, 1), turned(vertex.row, 2));
        let (column, row) = if symmetry & 4 == 0 { (across, along) } else { (along, across) };
        (row + 1) * (self.size + 1) + column + 1
    }

    /// Each point that is on the board, with the channels that are positive there.
    #[inline(always)]
    pub fn positive<'a>(&self, list: &'a mut Positives) -> &'a [(usize, Channels)] {
        let mut count = 0;
        for row in 1..=self.size {
            for point in (1..=self.size).map(|column| row * (self.size + 1) + column) {
                let mut bits = 0;
                for (channel, &number) in self.numbers[point].iter().enumerate() {
                    bits |= u32::from(number > 0.0) << channel;
                }
                (list[count], count) = ((point, Channels(bits)), count + 1);
            }
        }
        &list[..count]
    }

    /// The three points below a `point`, at it, or above it, for a `row` of 0, 1 or 2.
    #[inline(always)]
    pub fn window(&self, point: usize, row: usize) -> Range<usize> {
        let start = point + row * (self.size + 1) - self.size - 2;
        start..start + 3
    }

    /// Adds what the layer with this `kernel` makes of the `source`.
    #[inline(always)]
    pub fn add_layer<W: Weight>(&mut self, kernel: &[W], source: &Planes) {
        let list = &mut [(0, Channels(0)); _];
        let positive = source.positive(list);
        for (row, weights) in kernel.as_chunks::<WINDOW>().0.as_chunks().0.iter().enumerate() {
            let weights: &[_; CHANNELS] = weights;
            for &(point, channels) in positive {
                let window = self.window(point, row);
                let window = self.numbers[window].as_flattened_mut();
                let mut sums = [0.0; WINDOW];
                sums.copy_from_slice(window);
                for channel in channels {
                    let number = source.numbers[point][channel];
                    for (sum, weight) in sums.iter_mut().zip(&weights[channel]) {
                        *sum += number * weight.get();
                    }
                }
                window.copy_from_slice(&sums);
            }
        }
    }

    /// The logarithm of the prior at a `point` of the last planes, by the network's last weights.
    #[inline(always)]
    pub fn logit<W: Weight>(&self, point: usize, weights: &[W]) -> f32 {
        let last = self.numbers[point].iter().zip(&weights[LAYERS * KERNEL..]);
        last.map(|(number, weight)| number.max(0.0) * weight.get()).sum()
    }
}

/// Room for [`Planes::positive`].
pub type Positives = [(usize, Channels); MAX_SIZE * MAX_SIZE];

/// A set of channels, as bits.
#[derive(Clone, Copy)]
pub struct Channels(pub u32);

impl Iterator for Channels {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let first = (self.0 != 0).then(|| self.0.trailing_zeros() as usize % CHANNELS)?;
        self.0 &= self.0 - 1;
        Some(first)
    }
}

/// A weight as the trainer has it, or as the file does.
pub trait Weight: Copy {
    /// Its value.
    fn get(self) -> f32;
}

impl Weight for f32 {
    #[inline(always)]
    fn get(self) -> f32 {
        self
    }
}

impl Weight for [u8; 4] {
    #[inline(always)]
    fn get(self) -> f32 {
        f32::from_le_bytes(self)
    }
}

/// Fills in the first numbers. A [`Feature`] has the channel of its own number.
struct Inputs<'a> {
    planes: &'a mut Planes,
    weights: &'a [u8],
    symmetry: u8,
    of_move: [f32; CHANNELS],
}

/// These are 1 or 0: for any point, for the last two moves, and for a chain that is caught in a ladder.
const ON_BOARD: usize = Feature::Pass as usize;
const LATEST: usize = ON_BOARD + 1;
const CAUGHT: usize = LATEST + 2;
/// The mover has so many channels, and then the opponent: for any stone, and for those with 1 to 6 liberties.
const STONES: usize = 7;
const _: () = assert!(CAUGHT + 2 * STONES < CHANNELS);

impl Sink for Inputs<'_> {
    #[inline(always)]
    fn vertex(&mut self, vertex: Move, seen: Seen) {
        let point = self.planes.point(vertex, self.symmetry);
        let numbers = &mut self.planes.numbers[point];
        numbers[ON_BOARD] = 1.0;
        numbers[LATEST..][..2].copy_from_slice(&seen.is_latest.map(f32::from));
        numbers[CAUGHT] = seen.is_caught.into();
        if let Some(is_own) = seen.is_own {
            let stones = &mut numbers[CAUGHT + 1 + usize::from(!is_own) * STONES..][..STONES];
            stones[0] = 1.0;
            stones[usize::from(seen.liberties).min(STONES) % STONES] = 1.0;
        }
    }

    /// Nearly any weight comes out positive, so that the first layer sees it.
    #[inline(always)]
    fn feature(&mut self, index: usize) {
        let (number, weight) =
            (&mut self.of_move[index / Feature::VALUES], self.weights[index] as i8);
        *number = if *number == 0.0 { 1.0 } else { *number } + f32::from(weight) / (3.0 * UNITS);
    }

    /// The patterns know the positions of the training too well, so a network would learn to trust them too much.
    #[inline(always)]
    fn pattern(&mut self, _: u32) -> bool {
        false
    }

    #[inline(always)]
    fn end(&mut self, mv: Move) {
        let numbers = core::mem::take(&mut self.of_move);
        if mv != Move::PASS {
            let point = self.planes.point(mv, self.symmetry);
            self.planes.numbers[point][..ON_BOARD].copy_from_slice(&numbers[..ON_BOARD]);
        }
    }
}
