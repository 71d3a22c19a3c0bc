//! A cell's prior is `exp` of a sum of weights, each a signed byte. There is one for each of these:
//!
//! - its six neighbours, and those with the six cells that it could bridge to;
//! - nine cells in each of the six directions;
//! - the step from the last stone, with its neighbours;
//! - its place on the board, early or late in the game;
//! - how much longer each side's way between its edges is through it than at best, with who is ahead, and with its neighbours.

use pleach_core::{Game, InstructionSet, exp};

use super::distances::Distances;
use super::sheet::{EMPTY, POINTS, STEPS, Sheet};
use crate::hex::{Hex, MAX_SIZE, Move};
use crate::lanes::dispatch_plain;
use crate::weights::Format;

/// A weight counts so many units to a factor of e.
pub const UNITS: f32 = 24.0;

const RINGS: usize = 3usize.pow(6);
const SECTORS: usize = 3usize.pow(9);

/// The entries of each table.
const TABLES: [usize; 14] = [
    RINGS,
    RINGS * RINGS,
    SECTORS,
    SECTORS,
    SECTORS,
    SECTORS,
    SECTORS,
    SECTORS,
    (7 * 7 + 1) * RINGS,
    21 * 21,
    11 * 11 * 4,
    11 * 11 * 4 * 4,
    7 * 7 * 7,
    4 * 4 * RINGS,
];

/// The entries of all.
pub const WEIGHTS: usize = {
    let (mut all, mut table) = (0, 0);
    while table < TABLES.len() {
        (all, table) = (all + TABLES[table], table + 1);
    }
    all
};

/// The layout of the file, which has the tables in that order.
pub const FORMAT: Format<WEIGHTS> = Format { letter: b'h', version: 1 };

static BUILT_IN: &[u8; WEIGHTS] = FORMAT.built_in(include_bytes!("../../../weights/hex.bin"));

/// The tables of a file.
#[derive(Clone, Copy)]
pub struct Weights<'a>(pub &'a [u8; WEIGHTS]);

/// For each point, the stones at some `steps` from it, as a number in base 3.
#[inline(always)]
fn numbers<const N: usize>(sheet: &Sheet, steps: [(isize, isize); N], numbers: &mut [u16; POINTS]) {
    for start in sheet.cells().step_by(16) {
        let mut sums = [0u16; 16];
        for step in steps {
            let stones = &sheet.stones[sheet.step(start, step)..][..16];
            for (sum, &stone) in sums.iter_mut().zip(stones) {
                *sum = sum.wrapping_mul(3).wrapping_add(stone.into());
            }
        }
        numbers[start..][..16].copy_from_slice(&sums);
    }
}

/// Calls `each` with every empty cell and the entries of its weights. A board that `is_turned` round has others, which should
/// come to the same.
#[inline(always)]
pub fn features(
    position: &Hex,
    is_turned: bool,
    mut each: impl FnMut(Move, [usize; TABLES.len()]),
) {
    let (sheet, mut planes) = (Sheet::of(position, is_turned), [[0; POINTS]; 8]);
    let sum = |sides: &[usize]| {
        sides.iter().fold((0, 0), |(x, y), side| (x + STEPS[side % 6].0, y + STEPS[side % 6].1))
    };
    numbers(&sheet, STEPS, &mut planes[0]);
    numbers(&sheet, [0, 1, 2, 3, 4, 5].map(|side| sum(&[side, side + 1])), &mut planes[1]);
    for (ahead, plane) in planes[2..].iter_mut().enumerate() {
        let (left, right) = (ahead + 5, ahead + 1);
        let sector: [&[usize]; 9] = [
            &[left],
            &[ahead],
            &[right],
            &[ahead, left],
            &[ahead, ahead],
            &[ahead, right],
            &[ahead, ahead, left],
            &[ahead, ahead, ahead],
            &[ahead, ahead, right],
        ];
        numbers(&sheet, sector.map(sum), plane);
    }
    let (size, last) = (sheet.size, position.last_stone().map(|last| sheet.place(last)));
    let stones = size * size - usize::from(position.empty_cells);
    let (stage, breadth) = ((stones * 12 / (size * size)).min(3), (size / 2).clamp(3, 6) - 3);
    let (distances, far) = (Distances::of(&sheet), size as u8 + 1);
    let mut shortest = [2 * far; 2];
    for point in sheet.cells().filter(|&point| sheet.stones[point] == EMPTY) {
        let [own, opposing] = distances.through(point, far);
        shortest = [shortest[0].min(own), shortest[1].min(opposing)];
    }
    let lead = usize::from((shortest[1] + 3).saturating_sub(shortest[0]).min(6));
    // The five lines at each edge are told apart.
    let line = |at: usize| {
        if 2 * at + 1 == size {
            5
        } else if 2 * at < size {
            at.min(5)
        } else {
            10 - (size - 1 - at).min(5)
        }
    };
    position.legal_moves(
        #[inline(always)]
        |cell| {
            if cell == Move::SWAP {
                return;
            }
            let (across, along) = sheet.place(cell);
            let point = sheet.at(across, along);
            let step = |most: usize| {
                let (x, y) = last.map(|(x, y)| {
                    ((across + most).wrapping_sub(x), (along + most).wrapping_sub(y))
                })?;
                (x.max(y) <= 2 * most).then(|| y * (2 * most + 1) + x)
            };
            let (mut entries, place) = ([0; TABLES.len()], line(across) * 11 + line(along));
            entries.iter_mut().zip(&planes).for_each(|(entry, plane)| *entry = plane[point].into());
            entries[1] += RINGS * entries[0];
            entries[8] = step(3).unwrap_or(7 * 7) * RINGS + entries[0];
            entries[9] = step(10).unwrap_or(0);
            entries[10] = place * 4 + stage;
            entries[11] = entries[10] * 4 + breadth;
            let through = distances.through(point, far);
            let [own, opposing] = [0, 1].map(|side| usize::from(through[side] - shortest[side]));
            entries[12] = (own.min(6) * 7 + opposing.min(6)) * 7 + lead;
            entries[13] = (own.min(3) * 4 + opposing.min(3)) * RINGS + entries[0];
            let mut start = 0;
            for (entry, table) in entries.iter_mut().zip(TABLES) {
                (*entry, start) = (*entry + start, start + table);
            }
            each(cell, entries);
        },
    );
}

impl Weights<'_> {
    /// Those that come with the crate.
    #[inline(always)]
    pub fn built_in() -> Weights<'static> {
        Weights(BUILT_IN)
    }

    /// The weight of each move.
    #[inline(always)]
    pub fn priors(self, position: &Hex) -> impl FnMut(Move) -> f32 {
        let weights = self.weights(position);
        // No playout swaps, so RAVE knows nothing of it, and only its prior can get it tried.
        move |mv| position.move_number(mv).map_or(4.0, |number| weights[number])
    }

    #[inline(never)]
    fn weights(self, position: &Hex) -> [f32; MAX_SIZE * MAX_SIZE] {
        let (mut weights, mut best) = ([f32::MIN; _], i32::MIN);
        dispatch_plain(
            InstructionSet::WIDEST,
            #[inline(always)]
            || {
                features(
                    position,
                    false,
                    #[inline(always)]
                    |cell, entries| {
                        let sum: i32 =
                            entries.into_iter().map(|entry| i32::from(self.0[entry] as i8)).sum();
                        (weights[position.cell(cell.column, cell.row)], best) =
                            (sum as f32, best.max(sum));
                    },
                );
                for weight in &mut weights[..position.move_numbers()] {
                    *weight = exp((*weight - best as f32) * (1.0 / UNITS));
                }
            },
        );
        weights
    }
}
