//! The car, against its best control by Riccati's recursion.

use pleach::{AnySearch, Limits, Simulator};
use pleach_oracles::rng;

use crate::car::Car;

/// The least cost that `car` can expect, and the throttle that begins that. The cost is quadratic and the motion linear, so the cost to come is
/// `a x² + 2 b x v + c v² + d` at each step, where x is the place and v the speed.
fn best(car: &Car) -> (f64, f64) {
    let (x, v, variance) = (f64::from(car.place), f64::from(car.speed), f64::from(car.gusts).powi(2) / 3.0);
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

pub fn check() {
    let env = |name: &str| -> Vec<f32> { std::env::var(name).unwrap().split(',').map(|x| x.parse().unwrap()).collect() };
    for gusts in env("G") { for c in env("C") { for k in env("K") { for a in env("A") { for e in env("E") {
        print!("g {gusts} c {c} k {k} a {a} e {e}:");
        let t = std::time::Instant::now();
        for playouts in [300, 3000, 30000] {
            let (mut cost, mut opt) = (0.0, 0.0);
            for seed in 0..10 {
                let start = Car { place: -3.0, speed: 0.0, steps_left: 8, gusts };
                let (mut car, world) = (start.clone(), &mut rng(seed));
                let mut search = AnySearch::sampled(car.clone()).policy(pleach::Normalised::new(pleach::Uct::new(c))).action_widening(k, a).settings(pleach::Settings::default().expand_after(e as u32)).threads(1).seed(seed).build().unwrap();
                while let Some(throttle) = search.run(Limits::new().playouts(playouts)).unwrap().best_move() {
                    cost -= car.step(&throttle, world)[0];
                    if gusts == 0.0 { search.advance(&[throttle]).unwrap() } else { search.restart(car.clone()).unwrap() }
                }
                let (mut car, world) = (start.clone(), &mut rng(seed));
                while !car.is_over() { opt -= car.step(&(best(&car).1 as f32), world)[0]; }
            }
            print!(" {:.2}%", 100.0 * (cost / opt - 1.0));
        }
        println!("  {:.1?}", t.elapsed());
    }}}}}
}
