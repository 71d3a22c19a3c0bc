//! Learning Hex 4x4 from nothing, by self-play. The network is the simplest there is: one linear layer.

use pleach::forest::{Observations, Sample};
use pleach::{Cache, Cause, Forest, Observe};
use pleach_games::hex::Hex;

const INPUTS: usize = 3 * 16;
const ACTIONS: usize = 17;

/// Weights and a bias for each action's logit, and then for the value.
struct Network([[f32; INPUTS + 1]; ACTIONS + 1]);

impl Network {
    fn outputs(&self, planes: &[f32]) -> [f32; ACTIONS + 1] {
        self.0.map(|own| own[INPUTS] + planes.iter().zip(own).map(|(x, w)| x * w).sum::<f32>())
    }

    fn evaluate(&self, batch: Observations<'_, Hex>) -> Result<(), Cause> {
        for (row, planes) in batch.planes.chunks(INPUTS).enumerate() {
            let outputs = self.outputs(planes);
            batch.logits[row * ACTIONS..][..ACTIONS].copy_from_slice(&outputs[..ACTIONS]);
            batch.values[row] = outputs[ACTIONS].tanh();
        }
        Ok(())
    }

    /// One step of gradient descent, towards the search's weights and the game's outcome.
    fn learn(&mut self, sample: &Sample<Hex>, symmetry: usize) {
        let (planes, weights) = sample.turned(symmetry);
        let outputs = self.outputs(&planes);
        let total: f32 = outputs[..ACTIONS].iter().map(|logit| logit.exp()).sum();
        let of_policy =
            outputs.iter().zip(weights).map(|(logit, weight)| weight - logit.exp() / total);
        let errors = of_policy.chain([sample.outcome - outputs[ACTIONS].tanh()]);
        for (own, error) in self.0.iter_mut().zip(errors) {
            own.iter_mut()
                .zip(planes.iter().chain(&[1.0]))
                .for_each(|(w, x)| *w += 0.01 * error * x);
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (start, cache) = (Hex::new(4)?, Cache::new(100_000)?);
    let mut network = Network([[0.0; _]; _]);
    let builder = Forest::builder(vec![start; 128]).cache(cache.clone()).seed(1);
    let mut play = builder.self_play(32)?;

    for round in 1..=8 {
        let games = play.run(400, |batch| network.evaluate(batch))?;
        for sample in games.iter().flat_map(|game| &game.samples) {
            (0..start.symmetries()).for_each(|symmetry| network.learn(sample, symmetry));
        }
        cache.clear(); // Its answers are those of the old network.
        // With best play, only the four cells of the short diagonal win.
        let good =
            games.iter().filter(|game| game.moves[0].cell().is_some_and(|(x, y)| x + y == 3));
        println!(
            "Round {round}: {}% of the games open with a winning move",
            100 * good.count() / games.len()
        );
    }
    let outputs = network.outputs(&[0.0; INPUTS]);
    let best = (0..16).max_by(|&a, &b| outputs[a].total_cmp(&outputs[b]));
    println!(
        "The network opens with {}",
        best.and_then(|action| start.move_of(action)).ok_or("no move")?
    );
    Ok(())
}
