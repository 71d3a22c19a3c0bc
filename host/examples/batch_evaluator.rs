//! One game of self-play, as for training a network: PUCT, batches, root noise and a temperature.

use pleach::{Cause, Game, Limits, Puct, Request, Rng, Search, Streams, Temperature};
use pleach_games::hex::Hex;

/// Stands where a network's forward pass would. It likes the centre, and its value is a mean of playouts.
fn network(requests: &mut [Request<Hex>], rng: &mut impl Rng) -> Result<(), Cause> {
    for request in requests {
        let playouts = (0..16).map(|_| request.position().clone().playout(rng)[0]);
        let black = playouts.sum::<f32>() / 16.0;
        let from_centre = |(column, row): (u8, u8)| column.abs_diff(3) + row.abs_diff(3);
        request.answer([black, 1.0 - black], |mv| {
            (-f32::from(mv.cell().map_or(0, from_centre)) / 2.0).exp()
        });
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut streams = Streams::new(pleach::random_seed());
    let (mut for_network, mut for_moves) = (streams.take_one(), streams.take_one());
    let mut search = Search::builder(Hex::new(7)?)
        .policy(Puct::default())
        .root_noise(0.2, 0.25)
        .build_with_batches(32, move |requests| network(requests, &mut for_network))?;

    for number in 1.. {
        let report = search.run(Limits::new().playouts(800))?;
        let temperature = Temperature::new(if number <= 6 { 1.0 } else { 0.0 })?;
        let Some(mv) = report.sample_move(temperature, &mut for_moves) else { break };
        // The shares of the visits are what a network's priors are trained on.
        let visits = report.moves.iter().take(3).map(|row| format!("{} {}", row.mv, row.visits));
        println!("{number}. {mv}    visits: {}", visits.collect::<Vec<_>>().join(", "));
        search.advance(&[mv])?;
    }
    println!(
        "{} wins",
        if search.tree().position().rewards()[0] == 1.0 { "Black" } else { "White" }
    );
    Ok(())
}
