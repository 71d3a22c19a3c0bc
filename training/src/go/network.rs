//! The weights of Go's network, by gradient descent with Adam: Diederik Kingma and Jimmy Ba, *Adam: A Method for Stochastic Optimization*.

use std::array;

use anyhow::{Result, ensure};
use pleach::matches::legal_moves;
use pleach::{Stream, dispatch, random_below};
use pleach_core::{InstructionSet, exp};
use pleach_games::go::Move;
use pleach_games::go::learned::network::{
    CHANNELS, Channels, KERNEL, LAYERS, Planes, WEIGHTS, WINDOW,
};

use super::Labelled;
use crate::jobs::{Jobs, fraction};
use crate::report::report_figures;

const STEPS: usize = 50_000;
/// Each step has so many parts, which threads share, of so many positions.
const PARTS: usize = 4;
const POSITIONS: usize = 8;
/// The greatest step. It is reached after a fiftieth of them, and then falls to 0.
const RATE: f32 = 0.004;
/// What pulls each weight towards 0, as a share of the step.
const DECAY: f32 = 0.05;

/// The network's part of the file, fitted to `examples`, given the weights of the `features`. Those `held_back` only show how well.
pub fn train(
    examples: &[Labelled<'_>],
    held_back: &[Labelled<'_>],
    features: &[u8],
    jobs: Jobs,
) -> Result<Vec<u8>> {
    let mut weights = first_weights(&mut jobs.rng());
    let (mut moments, steps) = (vec![[0.0f32; 2]; WEIGHTS], jobs.scaled(STEPS));
    let mut fading = 1.0;
    for step in 0..steps {
        let part = |stack: &mut Stack, _, rng: &mut Stream| {
            let mut slopes = Floats::zeros();
            for _ in 0..POSITIONS {
                let labelled = &examples[random_below(examples.len() as u32, rng) as usize];
                let guesses =
                    stack.guess(labelled, features, random_below(8, rng) as u8, &weights.0);
                stack.add_slopes(&guesses, &weights.0, &mut slopes.0);
            }
            slopes
        };
        let parts = jobs.stage(step as u64).run(PARTS, Stack::default, part);
        let done = (step as f32 + 0.5) / steps as f32;
        let rate = RATE * (50.0 * done).min(1.0 - done);
        fading *= 0.99;
        for (index, (weight, [mean, square])) in weights.0.iter_mut().zip(&mut moments).enumerate()
        {
            // A little is added, since a dead channel's moments would fade into subnormal numbers, which are slow.
            let slope = parts.iter().fold(1e-12, |sum, slopes| sum + slopes.0[index]);
            *mean += 0.1 * (slope - *mean);
            *square += 0.01 * (slope * slope - *square);
            *weight -=
                rate * (*mean / ((*square / (1.0 - fading)).sqrt() + 1e-6) + DECAY * *weight);
        }
    }
    ensure!(weights.0.iter().all(|weight| weight.is_finite()), "the network's fit has diverged");
    for (size, _) in super::GAMES {
        let (stack, mut score) = (&mut Stack::default(), Score::default());
        for labelled in held_back.iter().filter(|labelled| labelled.game.size == size) {
            score.add(&stack.guess(labelled, features, 0, &weights.0));
        }
        let Score { positions, hits, loss } = score;
        report_figures(
            &format!("{size}x{size}, by the network"),
            hits / positions,
            loss / positions,
        );
    }
    Ok(weights.0.iter().flat_map(|weight| weight.to_le_bytes()).collect())
}

/// A number for each weight. Vectors are far faster if none crosses a cache line.
#[derive(Clone)]
#[repr(align(64))]
struct Floats([f32; WEIGHTS]);

impl Floats {
    fn zeros() -> Box<Floats> {
        Box::new(Floats([0.0; _]))
    }
}

fn first_weights(rng: &mut Stream) -> Box<Floats> {
    let mut weights = Floats::zeros();
    for (index, weight) in weights.0.iter_mut().enumerate() {
        *weight = (fraction(rng) - 0.5) * if index < LAYERS * KERNEL { 0.08 } else { 0.4 };
    }
    weights
}

/// What the network and its teacher make of a move. A pass has none.
struct Guess {
    point: usize,
    chance: f32,
    target: f32,
}

/// The cross-entropy, in nats, times the sum of the targets.
fn loss(guesses: &[Guess]) -> f32 {
    guesses.iter().map(|guess| -guess.target * guess.chance.ln()).sum()
}

/// The planes before each layer, and after the last.
#[derive(Default)]
struct Stack(Vec<Planes>);

impl Stack {
    fn guess(
        &mut self,
        labelled: &Labelled<'_>,
        features: &[u8],
        symmetry: u8,
        weights: &[f32],
    ) -> Vec<Guess> {
        let position = labelled.position();
        let mut first = Planes::new(position.size());
        first.describe(&position, features, symmetry);
        let stones = legal_moves(&position).into_iter().filter(|&mv| mv != Move::PASS);
        let guess = |mv| Guess {
            point: first.point(mv, symmetry),
            chance: 0.0,
            target: labelled.chance(mv),
        };
        let mut guesses: Vec<_> = stones.map(guess).collect();
        self.forward(first, weights, &mut guesses);
        guesses
    }

    /// Gives each of the `guesses` its chance.
    fn forward(&mut self, first: Planes, weights: &[f32], guesses: &mut [Guess]) {
        self.0.clear();
        self.0.push(first);
        for (layer, kernel) in weights.chunks_exact(KERNEL).enumerate() {
            self.0.extend_from_within(layer..);
            let (before, after) = self.0.split_at_mut(layer + 1);
            dispatch(
                InstructionSet::WIDEST,
                #[inline(always)]
                || after[0].add_layer(kernel, &before[layer]),
            );
        }
        guesses
            .iter_mut()
            .for_each(|guess| guess.chance = self.0[LAYERS].logit(guess.point, weights));
        let best = guesses.iter().fold(f32::MIN, |best, guess| best.max(guess.chance));
        guesses.iter_mut().for_each(|guess| guess.chance = exp((guess.chance - best).max(-30.0)));
        let total: f32 = guesses.iter().map(|guess| guess.chance).sum();
        guesses.iter_mut().for_each(|guess| guess.chance /= total);
    }

    /// Adds the slopes of the cross-entropy of the last `guesses`, by each weight.
    fn add_slopes(&self, guesses: &[Guess], weights: &[f32], slopes: &mut [f32]) {
        let (last, total) =
            (&self.0[LAYERS], guesses.iter().map(|guess| guess.target).sum::<f32>());
        // The slopes by the numbers after the layer in hand. They stay 0 in the margins.
        let mut above = Planes::new(last.size());
        for &Guess { point, chance, target } in guesses {
            let error = chance * total - target;
            for (channel, &number) in last.numbers[point].iter().enumerate() {
                if number > 0.0 {
                    slopes[LAYERS * KERNEL + channel] += error * number;
                    above.numbers[point][channel] = error * weights[LAYERS * KERNEL + channel];
                }
            }
        }
        let layers = weights.chunks_exact(KERNEL).zip(slopes.chunks_exact_mut(KERNEL));
        for ((kernel, slopes), source) in layers.zip(&self.0).rev() {
            let mut below = above.clone();
            dispatch(
                InstructionSet::WIDEST,
                #[inline(always)]
                || undo_layer(source, kernel, &above, &mut below, slopes),
            );
            above = below;
        }
    }
}

/// From the slopes `above` a layer, adds those by its `kernel` to `slopes`, and those by its `source` to `below`.
#[inline(always)]
fn undo_layer(
    source: &Planes,
    kernel: &[f32],
    above: &Planes,
    below: &mut Planes,
    slopes: &mut [f32],
) {
    let list = &mut [(0, Channels(0)); _];
    let positive = source.positive(list);
    let (kernel, slopes) = (kernel.as_chunks::<WINDOW>().0, slopes.as_chunks_mut::<WINDOW>().0);
    for (row, (kernel, slopes)) in
        kernel.chunks(CHANNELS).zip(slopes.chunks_mut(CHANNELS)).enumerate()
    {
        for &(point, channels) in positive {
            let mut window = [0.0; WINDOW];
            window.copy_from_slice(above.numbers[above.window(point, row)].as_flattened());
            for channel in channels {
                let number = source.numbers[point][channel];
                for (slope, above) in slopes[channel].iter_mut().zip(&window) {
                    *slope += number * above;
                }
                below.numbers[point][channel] += dot(&kernel[channel], &window);
            }
        }
    }
}

/// The order of the sum is one that vectors can keep.
#[inline(always)]
fn dot(left: &[f32; WINDOW], right: &[f32; WINDOW]) -> f32 {
    let mut lanes = [0.0f32; 16];
    for (left, right) in left.as_chunks::<16>().0.iter().zip(right.as_chunks::<16>().0) {
        lanes = array::from_fn(|lane| lanes[lane] + left[lane] * right[lane]);
    }
    let half: [f32; 8] = array::from_fn(|lane| lanes[lane] + lanes[lane + 8]);
    half.iter().sum()
}

/// How well the moves of some positions are guessed.
#[derive(Default)]
struct Score {
    positions: f64,
    hits: f64,
    loss: f64,
}

impl Score {
    /// A position in which the teacher would rather pass does not count.
    fn add(&mut self, guesses: &[Guess]) {
        let total: f32 = guesses.iter().map(|guess| guess.target).sum();
        if total < 0.5 {
            return;
        }
        let first = |by: fn(&Guess) -> f32| {
            guesses.iter().max_by(|a, b| by(a).total_cmp(&by(b))).map(|guess| guess.point)
        };
        self.positions += 1.0;
        self.hits += f64::from(first(|guess| guess.chance) == first(|guess| guess.target));
        self.loss += f64::from(loss(guesses) / total);
    }
}

#[test]
fn the_slopes_are_those_of_the_loss() {
    let rng = &mut Jobs { seed: 1, threads: 1, scale: 1.0 }.rng();
    let (weights, mut first, mut guesses) = (first_weights(rng), Planes::new(3), Vec::new());
    for (at, target) in (0..).zip([0.1, 0.0, 0.0, 0.5, 0.0, 0.0, 0.0, 0.2, 0.0]) {
        let point = first.point(Move::at(at % 3, at / 3), 0);
        first.numbers[point].fill_with(|| fraction(rng) - 0.3);
        guesses.push(Guess { point, chance: 0.0, target });
    }
    let (mut stack, mut slopes) = (Stack::default(), Floats::zeros());
    stack.forward(first.clone(), &weights.0, &mut guesses);
    stack.add_slopes(&guesses, &weights.0, &mut slopes.0);
    // Each layer's weights, and the last ones, take a small step in a random direction.
    for start in (0..WEIGHTS).step_by(KERNEL) {
        let part = start..WEIGHTS.min(start + KERNEL);
        let steps: Vec<_> = part.clone().map(|_| (fraction(rng) - 0.5) * 1e-3).collect();
        let [up, down] = [1.0, -1.0].map(|sign| {
            let mut moved = weights.clone();
            moved.0[start..]
                .iter_mut()
                .zip(&steps)
                .for_each(|(weight, step)| *weight += sign * step);
            stack.forward(first.clone(), &moved.0, &mut guesses);
            loss(&guesses)
        });
        let expected: f32 =
            slopes.0[part].iter().zip(&steps).map(|(slope, step)| slope * step).sum();
        let found = (up - down) / 2.0;
        assert!(
            (found - expected).abs() < 0.05 * expected.abs(),
            "{found} and {expected} at {start}"
        );
    }
}
