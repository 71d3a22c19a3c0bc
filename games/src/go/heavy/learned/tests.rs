//! The network against a plain one.

extern crate std;

use std::vec::Vec;

use pleach_core::InstructionSet;
use pleach_oracles::{after_random_moves, rng};

use super::expert::run;
use super::network::{CHANNELS, KERNEL, Planes, Weight};
use super::tables::{feature_weights, network};
use crate::go::{Go, Move};

fn vertices(size: usize) -> impl Iterator<Item = Move> + Clone {
    (0..size * size).map(move |at| Move::at((at % size) as u8, (at / size) as u8))
}

/// The logarithms of the priors, by a sum over every weight for every pair of neighbours.
fn plain_logits(first: &Planes) -> Vec<f64> {
    let all = vertices(first.size());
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
            Vec::from_iter(vertices(size).map(|mv| last.logit(last.point(mv, 0), network())))
        });
        assert_eq!(fast, portable);
        let mut first = Planes::new(size);
        first.describe(&board, feature_weights(), 0);
        for (&fast, plain) in fast.iter().zip(plain_logits(&first)) {
            assert!((f64::from(fast) - plain).abs() < 1e-3, "{fast} and {plain} on {size}x{size}");
        }
        assert!(fast.iter().any(|logit| (logit - fast[0]).abs() > 0.1));
    }
}
