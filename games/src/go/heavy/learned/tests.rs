//! The network's inputs, and its layers against plain ones.

extern crate std;

use std::collections::HashSet;
use std::vec::Vec;

use pleach_core::InstructionSet;
use pleach_oracles::{after_random_moves, rng};

use super::expert::run;
use super::network::{CHANNELS, KERNEL, Planes, Weight};
use super::tables::{feature_weights, network};
use crate::go::{Go, Move};

/// The logarithms of the priors, by a sum over every weight for every pair of neighbours.
fn plain_logits(board: &Go) -> Vec<f64> {
    let (all, mut first) = (board.vertices(), Planes::new(board.size()));
    first.describe(board, feature_weights(), 0);
    let start = |vertex| first.numbers[first.point(vertex, 0)].map(f64::from);
    let mut numbers: Vec<_> = all.clone().map(start).collect();
    let kernels = network().chunks_exact(KERNEL);
    let last = kernels.remainder();
    for kernel in kernels {
        let before = numbers.clone();
        for (to, sums) in all.clone().zip(&mut numbers) {
            for (from, source) in all.clone().zip(&before) {
                let step = |to: u8, from: u8| usize::from((to + 1).wrapping_sub(from));
                let (row, column) = (step(to.row, from.row), step(to.column, from.column));
                for channel in (0..CHANNELS).take_while(|_| row < 3 && column < 3) {
                    let weights = &kernel[((row * CHANNELS + channel) * 3 + column) * CHANNELS..];
                    for (sum, weight) in sums.iter_mut().zip(weights) {
                        *sum += source[channel].max(0.0) * f64::from(weight.get());
                    }
                }
            }
        }
    }
    let term = |(number, weight): (&f64, &[u8; 4])| number.max(0.0) * f64::from(weight.get());
    numbers.iter().map(|numbers| numbers.iter().zip(last).map(term).sum()).collect()
}

#[test]
fn the_network_agrees_with_a_plain_one_and_gives_the_same_bits_on_each_instruction_set() {
    for size in [2, 3, 9, 14, 19] {
        let board = after_random_moves(Go::new(size).unwrap(), size * size / 3, &mut rng(1));
        let [fast, portable] = [InstructionSet::WIDEST, InstructionSet::Portable].map(|set| {
            let mut last = Planes::new(size);
            run(set, &board, &mut last);
            Vec::from_iter(board.vertices().map(|mv| last.logit(last.point(mv, 0), network())))
        });
        assert_eq!(fast, portable);
        for (&fast, plain) in fast.iter().zip(plain_logits(&board)) {
            assert!((f64::from(fast) - plain).abs() < 1e-3, "{fast} and {plain} on {size}x{size}");
        }
        assert!(fast.iter().any(|logit| (logit - fast[0]).abs() > 0.1));
    }
}

#[test]
fn the_built_in_weights_are_finite() {
    assert!(network().iter().all(|weight| weight.get().is_finite()));
}

#[test]
fn the_inputs_are_those_that_the_weights_were_fitted_to_in_each_of_eight_symmetries() {
    let mut board = Go::new(5).unwrap();
    let [black, white, empty] = [Move::at(1, 0), Move::at(2, 2), Move::at(4, 3)];
    [black, white].into_iter().for_each(|mv| board.try_play(mv).unwrap());
    let places = HashSet::<_>::from_iter((0..8).map(|symmetry| {
        let mut planes = Planes::new(5);
        planes.describe(&board, feature_weights(), symmetry);
        let positive = |vertex| {
            let numbers = planes.numbers[planes.point(vertex, symmetry)];
            Vec::from_iter((0..CHANNELS).filter(|&channel| numbers[channel] > 0.0))
        };
        // On the board; the move before last; the mover's; three liberties.
        assert_eq!(positive(black), [12, 14, 16, 19]);
        // On the board; the last move; the opponent's; four liberties.
        assert_eq!(positive(white), [12, 13, 23, 27]);
        assert!(matches!(positive(empty)[..], [0, .., 12]));
        planes.point(black, symmetry)
    }));
    assert_eq!(places.len(), 8);
}
