//! Parking a car, by a throttle that takes any value from -1 to 1. It plans anew before each step, first in still air and then in gusts.

use pleach::{AnySearch, Error, Limits, Rng, Simulator, Streams, random_fraction};

/// A car on a straight road, which should come to rest at 0. A step takes one second.
#[derive(Clone, Debug, PartialEq)]
pub struct Car {
    /// In metres.
    pub place: f32,
    /// In metres a second.
    pub speed: f32,
    /// The steps until the episode ends.
    pub steps_left: u32,
    /// The most that the wind adds to the throttle, or takes from it.
    pub gusts: f32,
}

impl Simulator for Car {
    type Action = f32;
    type Rewards = [f32; 1];

    fn is_over(&self) -> bool {
        self.steps_left == 0
    }

    fn sample_action(&self, rng: &mut impl Rng) -> f32 {
        2.0 * random_fraction(rng) - 1.0
    }

    /// It pays for fuel, and for being away from 0.
    fn step(&mut self, throttle: &f32, rng: &mut impl Rng) -> [f32; 1] {
        // A step that draws nothing is known not to be random.
        let wind =
            if self.gusts > 0.0 { self.gusts * (2.0 * random_fraction(rng) - 1.0) } else { 0.0 };
        self.place += self.speed + (throttle + wind) / 2.0;
        self.speed += throttle + wind;
        self.steps_left -= 1;
        [-(throttle * throttle + self.place * self.place / 10.0)]
    }

    /// Beyond the tree it only brakes. That values a state far better than a throttle that is drawn at random.
    fn playout_action(&self, _: &mut impl Rng) -> f32 {
        (-self.speed / 2.0).clamp(-1.0, 1.0)
    }
}

/// Drives the `car` to the end of its episode, with so many `playouts` for each step. Returns the cost.
pub fn drive(
    car: &mut Car,
    playouts: u64,
    (threads, seed): (usize, u64),
    wind: &mut impl Rng,
) -> Result<f32, Error> {
    let mut search = AnySearch::sampled(car.clone()).threads(threads).seed(seed).build()?;
    let mut cost = 0.0;
    loop {
        let report = search.run(Limits::new().playouts(playouts))?;
        let Some(likeliest) = report.best_move() else { return Ok(cost) };
        // Without chance there is a best sequence, and what it earned is certain.
        let throttle = report.best_sequence.map_or(likeliest, |best| best.moves[0]);
        cost -= car.step(&throttle, wind)[0];
        if car.gusts == 0.0 {
            search.advance(&[throttle])?;
        } else {
            search.restart(car.clone())?;
        }
    }
}

fn main() -> Result<(), Error> {
    for gusts in [0.0, 0.2] {
        let mut car = Car { place: -3.0, speed: 0.0, steps_left: 8, gusts };
        let cost = drive(&mut car, 20_000, (2, 1), &mut Streams::new(2).take_one())?;
        println!("With gusts of {gusts}, it ends at {:.1} m, for a cost of {cost:.2}", car.place);
    }
    Ok(())
}
