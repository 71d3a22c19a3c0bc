//! Pleach's side of `peer.py`, which says what each command reads and prints.

use std::error::Error;
use std::io::{self, Read, Write};
use std::time::Instant;

use pleach::forest::Root;
use pleach::{Forest, Game, Gumbel, Limits, Observe};
use pleach_games::othello::Othello;

/// Searches the first states of a model that is given as tables.
fn plan([states, actions, roots, playouts]: [usize; 4]) -> Result<(), Box<dyn Error>> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let numbers =
        Vec::from_iter(bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)));
    let [next, rewards, discounts, logits, legal, values] =
        [0, 1, 2, 3, 4, 5].map(|table| &numbers[table * states * actions..]);
    let legal = Vec::from_iter(legal.iter().map(|&legal| legal != 0.0));
    let row = |state: usize| state * actions..(state + 1) * actions;

    let root = |state| Root::new(&logits[row(state)], values[state]).legal(&legal[row(state)]);
    let mut forest = Forest::builder((0..roots).map(root)).policy(Gumbel::new(0.0)).build()?;
    let mut by_number = Vec::from_iter(0..roots);
    forest.run(Limits::new().playouts(playouts as u64), |steps| {
        by_number.resize(steps.states, 0);
        for step in 0..steps.rows() {
            let edge = by_number[steps.parents[step]] * actions + steps.actions[step];
            let state = next[edge] as usize;
            by_number[steps.children[step]] = state;
            (steps.rewards[step], steps.discounts[step]) = (rewards[edge], discounts[edge]);
            steps.values[step] = values[state];
            steps.logits[row(step)].copy_from_slice(&logits[row(state)]);
            steps.legal[row(step)].copy_from_slice(&legal[row(state)]);
        }
        Ok(())
    })?;

    let mut out = Vec::new();
    for decision in forest.decisions() {
        let (action, value) =
            decision.action.zip(decision.value).ok_or("a root was not searched")?;
        let visits = decision.visits.iter().map(|&visits| visits as f32);
        let all = [action as f32, value].into_iter().chain(visits).chain(decision.weights);
        out.extend(all.flat_map(f32::to_le_bytes));
    }
    Ok(io::stdout().write_all(&out)?)
}

/// Plays the first moves of some games of Othello, once to warm up, and then so many times.
fn othello(
    [games, moves, playouts, repeats]: [usize; 4],
    keeps: bool,
) -> Result<(), Box<dyn Error>> {
    let mut forest =
        Forest::builder(vec![Othello::new(); games]).threads(1).batch_size(games).build()?;
    let (mut start, mut before) = (Instant::now(), 0);
    for repeat in 0..=repeats {
        if repeat == 1 {
            (start, before) = (Instant::now(), forest.totals().playouts);
        }
        (0..games).try_for_each(|tree| forest.restart(tree, Othello::new()))?;
        for _ in 0..moves {
            forest.run(Limits::new().playouts(playouts as u64), |batch| {
                batch.values.fill(0.0);
                Ok(())
            })?;
            let actions = Vec::from_iter(forest.decisions().iter().map(|decision| decision.action));
            if keeps {
                forest.advance_all(&actions)?;
                continue;
            }
            for (tree, action) in actions.into_iter().enumerate() {
                let mut position = *forest.position(tree);
                if let Some(mv) = action.and_then(|action| position.move_of(action)) {
                    position.play(mv);
                    forest.restart(tree, position)?;
                }
            }
        }
    }
    println!("{}", (forest.totals().playouts - before) as f64 / start.elapsed().as_secs_f64());
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let (command, numbers) = arguments.split_first().ok_or("give a command")?;
    let numbers: Vec<usize> =
        numbers.iter().map(|number| number.parse()).collect::<Result<_, _>>()?;
    let numbers = numbers.try_into().map_err(|_| "give four numbers")?;
    match command.as_str() {
        "plan" => plan(numbers),
        "afresh" | "kept" => othello(numbers, command == "kept"),
        _ => Err("the commands are plan, afresh and kept".into()),
    }
}
