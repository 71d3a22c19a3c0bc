//! Turning the logits of legal moves into priors, for a whole batch at once. One leaf's steps each wait for the last, but
//! those of many leaves overlap.

use std::ops::Range;

use pleach_core::exp;

use super::ForestError;
use crate::InstructionSet;
use crate::dispatch::Available;

/// Logits are worked on this many at a time, in the same order on every instruction set.
const LANES: usize = 16;

pub(super) struct Softmax {
    set: Available,
    /// Each row's logits, and then its priors, in whole vectors.
    numbers: Vec<[f32; LANES]>,
    rows: Vec<Row>,
}

struct Row {
    vectors: Range<usize>,
    count: usize,
    /// The greatest logit, and then what the powers are to be multiplied by. It is not finite if the greatest was not.
    factor: f32,
}

impl Softmax {
    pub fn new() -> Self {
        Softmax {
            set: Available::up_to(InstructionSet::Avx512),
            numbers: Vec::new(),
            rows: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.numbers.clear();
        self.rows.clear();
    }

    /// Adds a row.
    #[inline(always)]
    pub fn push(&mut self, logits: impl ExactSizeIterator<Item = f32>) {
        let (start, count) = (self.numbers.len(), logits.len());
        self.numbers.resize(start + count.div_ceil(LANES).max(1), [f32::NEG_INFINITY; LANES]);
        let own = self.numbers[start..].as_flattened_mut();
        own.iter_mut().zip(logits).for_each(|(own, logit)| *own = logit);
        self.rows.push(Row { vectors: start..self.numbers.len(), count, factor: 0.0 });
    }

    /// Works all the rows out.
    pub fn finish(&mut self) {
        let Softmax { set, numbers, rows } = self;
        set.run(
            #[inline(always)]
            move || {
                // NaN counts as infinity.
                let worst =
                    |number: f32| if number < f32::INFINITY { number } else { f32::INFINITY };
                for row in &mut *rows {
                    row.factor =
                        across(
                            &numbers[row.vectors.clone()],
                            worst,
                            |a, b| if a > b { a } else { b },
                        );
                }
                for row in rows.iter().filter(|row| row.factor.is_finite()) {
                    for vector in &mut numbers[row.vectors.clone()] {
                        for number in vector {
                            *number = exp(*number - row.factor);
                        }
                    }
                }
                for row in rows.iter_mut().filter(|row| row.factor.is_finite()) {
                    row.factor =
                        1.0 / across(&numbers[row.vectors.clone()], |power| power, |a, b| a + b);
                }
            },
        );
    }

    /// The priors of a `row`, unless a logit is NaN or infinitely great. If all are minus infinity, they count as equal.
    #[inline(always)]
    pub fn priors(
        &mut self,
        row: usize,
    ) -> Result<impl ExactSizeIterator<Item = f32> + Clone + use<'_>, ForestError> {
        let row = &mut self.rows[row];
        let numbers = &mut self.numbers[row.vectors.clone()].as_flattened_mut()[..row.count];
        if !row.factor.is_finite() {
            without_a_greatest(numbers)?;
            row.factor = 1.0 / row.count as f32;
        }
        let factor = row.factor;
        Ok(numbers.iter().map(move |power| power * factor))
    }
}

#[cold]
fn without_a_greatest(numbers: &mut [f32]) -> Result<(), ForestError> {
    if let Some(&value) = numbers.iter().find(|logit| logit.is_nan() || **logit == f32::INFINITY) {
        let (name, allowed) = ("the logit of a legal action", "a number, or minus infinity");
        return Err(ForestError::Number { name, allowed, value });
    }
    numbers.fill(1.0);
    Ok(())
}

/// Joins all the numbers, once each has been through `read`.
#[inline(always)]
fn across(
    vectors: &[[f32; LANES]],
    read: impl Fn(f32) -> f32,
    join: impl Fn(f32, f32) -> f32,
) -> f32 {
    #[inline(always)]
    fn halve<const HALF: usize>(all: &[f32], join: impl Fn(f32, f32) -> f32) -> [f32; HALF] {
        std::array::from_fn(|lane| join(all[lane], all[lane + HALF]))
    }
    let mut all = [0.0; LANES];
    for lane in 0..LANES {
        all[lane] = read(vectors[0][lane]);
    }
    for more in &vectors[1..] {
        for lane in 0..LANES {
            all[lane] = join(all[lane], read(more[lane]));
        }
    }
    let [a, b, c, d] = halve::<4>(&halve::<8>(&all, &join), &join);
    join(join(a, c), join(b, d))
}

#[test]
fn it_agrees_with_the_plain_formula_on_every_instruction_set() {
    let rng = &mut crate::Streams::new(1).take_one();
    let mut logit = |_| crate::random_below(2000, rng) as f32 / 100.0 + 500.0;
    let rows = Vec::from_iter((1..70).map(|count| Vec::from_iter((0..count).map(&mut logit))));
    let on = |&set| {
        let mut softmax = Softmax { set: Available::up_to(set), ..Softmax::new() };
        rows.iter().for_each(|logits| softmax.push(logits.iter().copied()));
        softmax.finish();
        Vec::from_iter((0..rows.len()).map(|row| Vec::from_iter(softmax.priors(row).unwrap())))
    };
    let all = Vec::from_iter(InstructionSet::ALL.iter().map(on));
    assert!(all.iter().all(|priors| *priors == all[0]));
    for (priors, logits) in all[0].iter().zip(&rows) {
        let weights = logits.iter().map(|&logit| f64::from(logit - 500.0).exp());
        let total: f64 = weights.clone().sum();
        assert_eq!(priors.len(), logits.len());
        assert!(
            priors
                .iter()
                .zip(weights)
                .all(|(&prior, weight)| (f64::from(prior) * total / weight - 1.0).abs() < 1e-5)
        );
    }
}
