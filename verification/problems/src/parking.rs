//! The car, against its best control by Riccati's recursion.

use pleach::{Simulator, Stream, random_fraction};
use pleach_oracles::rng;

use crate::car::{Car, drive};

const EPISODES: u64 = 16;

/// The least cost that `car` can expect, and the throttle that begins that. The cost is quadratic and the motion linear, so the cost to come is
/// `a x² + 2 b x v + c v² + d` at each step, where x is the place and v the speed.
fn best(car: &Car) -> (f64, f64) {
    let (x, v, variance) =
        (f64::from(car.place), f64::from(car.speed), f64::from(car.gusts).powi(2) / 3.0);
    let (mut a, mut b, mut c, mut d, mut throttle) = (0.0, 0.0, 0.0, 0.0, 0.0);
    for _ in 0..car.steps_left {
        a += 0.1;
        // A throttle of u adds `push u² + 2 (p x + q v) u` to the cost of coasting.
        let (push, p, q) = (1.0 + a / 4.0 + b + c, a / 2.0 + b, a / 2.0 + 1.5 * b + c);
        (d, throttle) = (d + (push - 1.0) * variance, -(p * x + q * v) / push);
        (a, b, c) = (a - p * p / push, a + b - p * q / push, a + 2.0 * b + c - q * q / push);
    }
    (a * x * x + 2.0 * b * x * v + c * v * v + d, throttle)
}

/// By how much the cost of `driver` is above the least, in percent, over episodes with their own starts and winds.
fn excess(gusts: f32, driver: impl Fn(&mut Car, u64, &mut Stream) -> f32) -> f32 {
    let (mut cost, mut least) = (0.0, 0.0);
    for seed in 100..100 + EPISODES {
        let mut wind = rng(seed);
        let (place, speed) = (-2.0 - random_fraction(&mut wind), random_fraction(&mut wind) - 0.5);
        let start = Car { place, speed, steps_left: 8, gusts };
        cost += driver(&mut start.clone(), seed, &mut wind.clone());
        let own = steer(&mut start.clone(), &mut wind, |car| best(car).1 as f32);
        assert!(
            gusts > 0.0 || (f64::from(own) / best(&start).0 - 1.0).abs() < 1e-4,
            "the recursion is wrong"
        );
        least += own;
    }
    100.0 * (cost / least - 1.0)
}

/// The cost of an episode with the throttle that `control` gives.
fn steer(car: &mut Car, wind: &mut Stream, control: impl Fn(&Car) -> f32) -> f32 {
    let step = |_| {
        let throttle = control(car);
        assert!(throttle.abs() <= 1.0, "the search could not match this control");
        -car.step(&throttle, wind)[0]
    };
    (0..8).map(step).sum()
}

pub fn check() {
    for gusts in [0.0, 0.2] {
        let braking =
            excess(gusts, |car, _, wind| steer(car, wind, |car| car.playout_action(&mut rng(0))));
        let searched = |playouts, threads| {
            excess(gusts, |car, seed, wind| drive(car, playouts, (threads, seed), wind).unwrap())
        };
        let [few, more, most] = [300, 3000, 30_000].map(|playouts| searched(playouts, 1));
        let together = searched(30_000, 2);
        println!(
            "The car in gusts of {gusts}: {few:.1}%, {more:.1}% and {most:.1}% above the least cost with 300, 3,000 and 30,000 playouts \
             a step; {together:.1}% on two threads; its playouts alone, {braking:.0}%"
        );
        assert!(few > more && more > most);
        // In gusts the search goes by means, and comes less near.
        assert!(most.max(together) < if gusts == 0.0 { 2.0 } else { braking / 10.0 });
    }
}
