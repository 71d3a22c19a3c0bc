//! Planning with a simulator: 64 pendulums swing up and balance, with a motor too weak to lift them directly.
//!
//! The trees know only numbers. The states are ours, and each step is simulated once.

use pleach::forest::{Root, Steps};
use pleach::{Cause, Forest, Gumbel, Limits};

const TORQUES: [f32; 3] = [-2.0, 0.0, 2.0];
const DISCOUNT: f32 = 0.95;

/// The angle is 0 at the top.
#[derive(Clone, Copy, Default)]
struct Pendulum {
    angle: f32,
    speed: f32,
}

impl Pendulum {
    /// A tenth of a second later.
    fn after(mut self, action: usize) -> Pendulum {
        for _ in 0..10 {
            self.speed += 0.01 * (10.0 * self.angle.sin() + TORQUES[action]);
            self.angle += 0.01 * self.speed;
        }
        self
    }

    /// A guess at the return: it is best to have just the energy that reaches the top.
    fn value(self) -> f32 {
        -(self.speed.powi(2) / 2.0 + 10.0 * (self.angle.cos() - 1.0)).abs()
    }
}

fn simulate(states: &mut Vec<Pendulum>, steps: Steps<'_>) -> Result<(), Cause> {
    states.resize(steps.states, Pendulum::default());
    for row in 0..steps.rows() {
        let state = states[steps.parents[row]].after(steps.actions[row]);
        states[steps.children[row]] = state;
        steps.rewards[row] = (state.angle.cos() - 1.0) / 2.0;
        steps.discounts[row] = DISCOUNT;
        steps.values[row] = state.value();
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Each root's state has its tree's number. They all hang near the bottom.
    let mut states = Vec::from_iter(
        (0..64).map(|tree| Pendulum { angle: 2.8 + tree as f32 / 100.0, speed: 0.0 }),
    );
    let roots = states.iter().map(|state| Root::new(&[0.0; TORQUES.len()], state.value()));
    let mut forest = Forest::builder(roots).policy(Gumbel::new(0.0)).build()?;

    for tenth in 0..=150 {
        forest.run(Limits::new().playouts(50), |steps| simulate(&mut states, steps))?;
        if tenth % 30 == 0 {
            let roots = (0..forest.trees()).filter_map(|tree| forest.root_state(tree));
            let upright = roots.filter(|&state| states[state].angle.cos() > 0.95).count();
            println!("After {} s, {upright} of {} are upright", tenth / 10, forest.trees());
        }
        let actions = Vec::from_iter(forest.decisions().iter().map(|decision| decision.action));
        forest.advance_all(&actions)?; // Each tree keeps what it knows of its next state.
    }
    Ok(())
}
