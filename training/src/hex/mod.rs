//! Hex's priors, which are fitted to the visits of its own searches. Each round searches with the priors of the one before.

mod self_play;

use anyhow::Result;
use pleach::Stream;
use pleach::learning::{Example, Fit, Trainer};
use pleach_games::hex::learned::priors::{FORMAT, UNITS, WEIGHTS, Weights, features};

use crate::jobs::{Jobs, shuffle};
use crate::report::{byte, report};
use self_play::Labelled;

/// The games of each round.
const ROUNDS: [usize; 4] = [150, 450, 1000, 1800];

/// The file of weights.
pub fn train(jobs: Jobs) -> Result<Vec<u8>> {
    let (mut file, mut examples) = (file_of(&vec![0.0; WEIGHTS]), Vec::new());
    for (round, games) in ROUNDS.into_iter().enumerate() {
        let (jobs, weights) = (
            jobs.stage(round as u64),
            Weights(FORMAT.tables(&file).expect("the file was just made")),
        );
        let games = jobs.run(
            jobs.scaled(games),
            || (),
            |(), number, rng| self_play::play(weights, number, rng),
        );
        let fresh: Vec<_> =
            games.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        // The newest come first, so the twentieth that is held back is of those.
        examples.splice(..0, fresh);
        let (held_back, taught) = examples.split_at(examples.len() / 20);
        let mut trainer = fit(taught, &mut jobs.rng())?;
        report(&format!("round {}", round + 1), test(&mut trainer, held_back)?);
        file = file_of(trainer.weights());
    }
    Ok(file)
}

fn describe(labelled: &Labelled, is_turned: bool, example: &mut Example) {
    example.clear();
    features(&labelled.position, is_turned, |mv, entries| {
        let visits = labelled
            .visits
            .iter()
            .find(|&&(other, _)| other == mv)
            .map_or(0, |&(_, visits)| visits);
        example.add_move(visits as f32, entries.map(|entry| entry as u32));
    });
}

/// One pass, in which each position is seen from both sides of the board.
fn fit(examples: &[Labelled], rng: &mut Stream) -> Result<Trainer> {
    let (mut trainer, mut example) = (Trainer::new(WEIGHTS), Example::new());
    let mut order: Vec<_> =
        examples.iter().flat_map(|labelled| [(labelled, false), (labelled, true)]).collect();
    shuffle(&mut order, rng);
    for (labelled, is_turned) in order {
        describe(labelled, is_turned, &mut example);
        trainer.learn(&example)?;
    }
    Ok(trainer)
}

fn test(trainer: &mut Trainer, examples: &[Labelled]) -> Result<Fit> {
    let (mut fit, mut example) = (Fit::default(), Example::new());
    for labelled in examples {
        describe(labelled, false, &mut example);
        fit += trainer.test(&example)?;
    }
    Ok(fit)
}

fn file_of(weights: &[f32]) -> Vec<u8> {
    FORMAT.header().into_iter().chain(weights.iter().map(|&weight| byte(weight, UNITS))).collect()
}
