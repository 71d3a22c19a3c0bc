//! Parking a car, by a throttle that takes any value from -1 to 1. It plans anew before each step, first in still air and then in gusts.

use pleach::{AnySearch, Limits, Rng, Simulator, Streams, random_fraction};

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
        let wind = if self.gusts > 0.0 { self.gusts * (2.0 * random_fraction(rng) - 1.0) } else { 0.0 };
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

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let world = &mut Streams::new(1).take_one();
    for gusts in [0.0, 0.2] {
        let (mut car, mut cost) = (Car { place: -3.0, speed: 0.0, steps_left: 8, gusts }, 0.0);
        let mut search = AnySearch::sampled(car.clone()).build()?;
        while let Some(throttle) = search.run(Limits::new().playouts(20_000))?.best_move() {
            cost -= car.step(&throttle, world)[0];
            if gusts == 0.0 {
                search.advance(&[throttle])?; // It keeps what it knows of the next state.
            } else {
                search.restart(car.clone())?;
            }
        }
        println!("With gusts of {gusts}, it ends at {:.1} m, for a cost of {cost:.2}", car.place);
    }
    Ok(())
}
